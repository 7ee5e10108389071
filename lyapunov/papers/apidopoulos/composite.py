"""Corollaries 3.2 and 3.3: the scheme (3.14) for F = f + g."""

from typing import Any

from lyapunov import Cases, Fact, Proof, Term, claim, for_all, hypothesis, implies, norm, number
from lyapunov.lemmas.orders import Constant
from lyapunov.papers.apidopoulos.convex_case import ConvexCase
from lyapunov.papers.apidopoulos.locality import SHARE, below_chord, sublevel_set_is_near, vanishing
from lyapunov.papers.apidopoulos.rates import Rates
from lyapunov.papers.apidopoulos.setting import SOURCE, Iterates, U
from lyapunov.papers.apidopoulos.sums import Sums, point_2_ii, small_order
from lyapunov.papers.apidopoulos.theorem31 import cite_convergence
from lyapunov.tactics.eventually import LargeEnough

REPLAYED = "The steps of Lemma 4.2 and Theorem 3.1 are checked again for this F, with β = 1."


def _setting(proof: Proof) -> tuple[Iterates, Term, Fact]:
    """The run, K_2, and the convexity of g, which the class grants only at proximal points."""
    it = Iterates(proof, flat=False, composite=True)
    (K,) = proof.parameters("K_2")
    convex = for_all(U, SHARE, below_chord(it.F.h, it.star))
    proof.assume(K > 0, convex)
    return it, K, hypothesis(convex).of(U, SHARE)


@claim("apidopoulos.corollary3.2", "Corollary 3.2, the rates and the sums", SOURCE)
def corollary32(proof: Proof) -> None:
    it, K, convex = _setting(proof)
    n, b, x, w, delta = it.n, it.b, it.x[it.n], it.w, it.delta
    example = it.quadratic() | {K: number(1) / 2}
    case, sums = ConvexCase(proof, it), Sums(proof, it)
    low, (known, high) = case.below_three(), case.from_three()

    def conclude(label: str, condition: Term, rates: Rates, exponents: Any, *by: Fact) -> None:
        exponent, half = exponents
        for name, formula, order in (
            ("the gap", it.order(w[n], n**-exponent), rates.gap),
            ("the step", it.order(norm(it.move(n)), n**-half), rates.move),
        ):
            proof.conclude(
                f"{label}, {name}",
                implies(condition, formula),
                by=[case.flat, *by, Constant(lambda K: K, [order])],
                example=example,
                note=REPLAYED if label == "(3.15)" else "",
            )

    conclude("(3.15)", b < 3, low, (2 * b / 3, b / 3))
    conclude("(3.16)", b >= 3, high, (2, 1))

    twice = 2 * it.gamma
    falls = proof.step(
        "Lemma A.2, for this F",
        w[n + 1] + delta[n + 1] / twice <= w[n] + delta[n] / twice,
        by=it.run.descent(n, x),
    )
    with case.replay.assuming(b > 3, case.flat.claim):
        _, _, finite = point_2_ii(case.replay, known, sums)
        small = small_order(case.replay, sums, finite, falls)
    proof.conclude("(3.17)", implies(b > 3, sums.finite), [case.flat, finite], example=example)
    proof.conclude(
        "(3.17), the small o", implies(b > 3, sums.small), [case.flat, small], example=example
    )
    cite_convergence(proof, "Corollary 3.2, point 2(ii), the iterates")

    gaps = vanishing(proof, it, case, low, high, "gap")
    with proof.assuming(it.growth(K, 2)) as growth:
        near = sublevel_set_is_near(proof, it, K, 2, convex)
        grows = proof.step(
            "L(2) reaches x_n",
            it.for_large_n(it.grows_at(x, K, 2)),
            by=LargeEnough([gaps.of(K * (it.eta / 2) ** 2), near.of(x), growth.of(x)]),
        )
    conclude("(3.18)", (b >= 3) & it.growth(K, 2), case.under_growth(K), (2 * b / 3, b / 3), grows)


@claim("apidopoulos.corollary3.3", "Corollary 3.3, given that the LASSO satisfies L(2)", SOURCE)
def corollary33(proof: Proof) -> None:
    it, K, _ = _setting(proof)
    proof.assume(it.growth(K, 2))
    low, *_, high, _ = proof.use(corollary32)
    proof.cited(
        "Section 3.2, the generalised LASSO",
        "With a unique minimiser it satisfies L(2).",
        "The text refers to Bolte, Nguyen, Peypouquet and Suter. Here L(2) is a hypothesis.",
        is_conclusion=False,
    )
    proof.conclude(
        "Corollary 3.3",
        it.order(it.w[it.n], it.n ** -(2 * it.b / 3)),
        by=Cases({it.b < 3: low, it.b >= 3: high}),
        example=it.quadratic() | {K: number(1) / 2},
        added="L(2), which the text cites for the LASSO",
    )
