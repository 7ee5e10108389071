"""Theorem 3.1 and Corollary 3.1. The proofs are in `rates`, `supercritical` and `sums`."""

from typing import Any

from lyapunov import (
    Fact,
    Induction,
    Proof,
    Term,
    claim,
    for_all,
    hypothesis,
    implies,
    number,
    variable,
)
from lyapunov.lemmas.orders import Constant, shifted_power
from lyapunov.papers.apidopoulos import bounds, findings
from lyapunov.papers.apidopoulos.descent import lemma_a2
from lyapunov.papers.apidopoulos.lemma41 import for_energy, lemma41
from lyapunov.papers.apidopoulos.lemma42 import Regimes, lemma42
from lyapunov.papers.apidopoulos.locality import NEEDS_A_LEVEL, Reach
from lyapunov.papers.apidopoulos.rates import point_1, point_2_iii
from lyapunov.papers.apidopoulos.setting import SOURCE, Energy, U, subcritical_energy
from lyapunov.papers.apidopoulos.sums import Sums, point_2_ii, small_order
from lyapunov.papers.apidopoulos.supercritical import Supercritical


def cite_convergence(proof: Proof, label: str) -> None:
    proof.cited(
        label,
        "The iterates converge to a minimiser.",
        "The text refers to Chambolle and Dossal for the proof. It is no part of this verdict.",
        is_conclusion=False,
    )


def _conclude(
    proof: Proof, regimes: Regimes, label: str, condition: Term, formula: Term, by: Any
) -> None:
    """A statement that needs H(β) on a sublevel set."""
    proof.conclude(
        label,
        implies(condition, formula),
        by=by,
        repair=implies(condition & regimes.on_a_level, formula),
        example=regimes.example,
        finding=findings.REACHING_THE_BALL,
        note=NEEDS_A_LEVEL,
    )


@claim("apidopoulos.theorem3.1", "Theorem 3.1", SOURCE)
def theorem31(proof: Proof) -> None:
    regimes = Regimes(proof)
    it, K, critical = regimes.it, regimes.K, regimes.critical
    n, b, t = it.n, it.b, it.t[it.n]
    (start,) = proof.parameters("n_0", "integer")
    E = subcritical_energy(proof, it)
    c = proof.define("c", 2 - bounds.theorem31_exponent(b, it.beta))
    (s416,) = proof.use(lemma41)
    _, first_case, _, second_case = proof.use(lemma42)
    reach = Reach(proof, it, K, 2)
    flat, (_, grows) = reach.from_sublevel_set(regimes.level), reach.from_growth()

    everywhere = for_all(U, it.flat_at(U, it.beta))
    proof.step(
        "A global H(β) holds on every sublevel set",
        implies(everywhere, regimes.on_a_level),
        by=hypothesis(everywhere).of(U),
    )

    def s19(case: str, order: Fact) -> Fact:
        by = Constant(lambda K: 2 * K, [order], shifted_power(n, t, c))
        return proof.step(f"(4.19), case {case}", it.order(E[n], t**c), by)

    with proof.assuming(b < critical, regimes.on_a_level):
        below = point_1(proof, it, E, s19("i", first_case), c)
    with proof.assuming(b >= critical, regimes.growth):
        growing = point_2_iii(proof, it, E, s19("ii", second_case), c, K, grows)

    other, sums = Energy(proof, it, b - 1, mark="′"), Sums(proof, it)
    with proof.assuming(b >= critical, flat.claim):
        known = Supercritical(proof, it, other, for_energy(s416, other))
        with proof.assuming(b >= 2):
            bounded, moves = known.bounded_iterates()
        with proof.assuming(b > critical):
            s26, one_step, finite = point_2_ii(proof, known, sums)
    _products_and_sums(proof, regimes, known, start, s26, one_step)

    _conclude(proof, regimes, "(3.1)", b < critical, below.stated, [below.gap, below.move])
    _conclude(proof, regimes, "(3.2)", b >= critical, known.gap.claim, [flat, known.gap])
    _conclude(
        proof,
        regimes,
        "(3.3)",
        (b >= critical) & (b >= 2),
        bounded.claim & moves.move.claim,
        [flat, bounded, moves.move],
    )
    _conclude(proof, regimes, "(3.4)", b > critical, sums.finite, [flat, finite])
    cite_convergence(proof, "Theorem 3.1, point 2(ii), the iterates")
    proof.conclude(
        "(3.5)",
        implies((b >= critical) & regimes.growth, growing.stated),
        by=[growing.gap, growing.move],
        example=regimes.example,
        reading="the convergence of the iterates is cited, and left out",
        note="The local hypotheses are enough here. L(2) makes the minimiser unique.",
    )


def _products_and_sums(
    proof: Proof, regimes: Regimes, known: Supercritical, start: Term, s26: Fact, one_step: Fact
) -> None:
    """The displays that multiply or add up the one-step inequalities."""
    it, E, C = regimes.it, known.E, variable("C")
    n, b, t, w, h, delta, twice = it.n, it.b, it.t, it.w, it.h, it.delta, 2 * it.gamma

    def from_index(first: Any, formula: Term) -> Term:
        return for_all(n, implies(n >= first, formula))

    product = proof.product(lambda i: 1 + 1 / t[i] ** 2, first=1)
    with proof.assuming(b >= regimes.critical, flat := from_index(1, it.flat)):
        base = [product.start, product.step(0), hypothesis(flat).of(1), known.one_step.at(n=1)]
        step = [product.step(n), hypothesis(flat).of(n + 1), known.one_step.at(n=n + 1)]
        proof.step(
            "(4.24), the product that follows",
            E[n + 1] <= E[1] * product[n],
            by=Induction(n, 1, base, step),
        )

    slow = from_index(start, t[n] * h[n] - t[n - 1] * h[n - 1] <= C)
    with proof.assuming(b >= 2, C > 0, start >= 1, slow, n >= start):
        summed = t[start] * h[start] + C * n
        first = proof.step(
            "(4.25), summed",
            t[n] * h[n] <= summed,
            by=Induction(n, start, step=hypothesis(slow).of(n + 1)),
        )
        proof.step("(4.25), summed, in t_n", t[n] * h[n] <= t[start] * h[start] + C * t[n], first)

    rate = it.beta * (b - regimes.critical)
    late = from_index(start, it.flat & (rate / 2 * t[n] <= rate * t[n] - 1))
    T = proof.total(lambda i: t[i] * w[i], first=1)
    with proof.assuming(b > regimes.critical, start >= 1, late, n >= start):
        total = rate / 2 * (T[n] - T[start - 1])

        def term_at(k: Term) -> list[Any]:
            return [hypothesis(late).of(k), 1 * s26.at(n=k), T.step(k - 1), it.above_minimum(k)]

        kept = proof.step(
            "(4.27), with the last energy",
            total + E[n + 1] <= E[start],
            by=Induction(n, start, term_at(start), term_at(n + 1)),
        )
        by = [kept, known.s23.at(n=n + 1), it.above_minimum(n + 1)]
        proof.step("(4.27)", total <= E[start], by)

    moves = proof.total(lambda i: (2 * t[i] - b + 1) * delta[i], first=2)
    gaps = proof.total(lambda i: (2 * t[i] + 1) * w[i], first=2)
    left, right, first_gap = (b - 1) * moves[n], twice * gaps[n], t[2] ** 2 * w[1]
    last = t[n + 1] ** 2 * (twice * w[n + 1] + delta[n + 1])
    with proof.assuming(b > regimes.critical):
        base = [moves.start, gaps.start, it.run.start, t[2] ** 2 * one_step.at(n=1)]
        step = [moves.step(n), gaps.step(n), t[n + 2] ** 2 * one_step.at(n=n + 1)]
        kept = proof.step(
            "(4.27), second display after, with the last terms",
            left + last <= right + twice * first_gap,
            by=Induction(n, 1, base, step),
        )
        proof.step(
            "(4.27), second display after",
            left <= right + first_gap,
            by=[kept, it.above_minimum(n + 1)],
            repair=left <= right + twice * first_gap,
            example=regimes.example
            | {it.L: number(1) / 100, regimes.K: number(1) / 200, it.gamma: 100, b: 10},
            finding=findings.FACTOR_AFTER_4_27,
            note="The last term lacks the factor 2γ. Each inequality is weighted by t_{n+1}².",
        )


@claim("apidopoulos.corollary3.1", "Corollary 3.1", SOURCE)
def corollary31(proof: Proof) -> None:
    regimes = Regimes(proof)
    it, sums = regimes.it, Sums(proof, regimes.it)
    _, _, _, s34, _ = proof.use(theorem31)
    (falls,) = proof.use(lemma_a2)
    with proof.assuming(it.b > regimes.critical, regimes.on_a_level):
        finite = [
            proof.step(f"(3.4), {which} sum", each, by=s34)
            for which, each in zip(("first", "second"), sums.finite.args, strict=True)
        ]
        small = small_order(proof, sums, finite, falls)
    _conclude(proof, regimes, "(3.6)", it.b > regimes.critical, sums.small, small)
    cite_convergence(proof, "Corollary 3.1, the iterates")
