"""Theorem 1 (section 5.1), and Lemma 4 (appendix A.5)."""

from typing import Any

from lyapunov import (
    Fact,
    Proof,
    Term,
    all_of,
    claim,
    equal,
    exp,
    geometric,
    implies,
    norm,
    norm2,
    number,
    sqrt,
)
from lyapunov.lemmas.exponentials import big_o, root_order
from lyapunov.papers.aujol import bounds, findings
from lyapunov.papers.aujol.lemmas import lemma2, lemma3
from lyapunov.papers.aujol.setting import SOURCE, Iterates, root_of_kappa, triangle_step


def _energy(proof: Proof, it: Iterates, lam: Term) -> Any:
    return proof.define("E", lambda n: it.w[n] + norm2(it.move(n) + lam * it.offset(n - 1)))


def _rewritten_energy(it: Iterates, lam: Term) -> Term:
    """The right side of (45)."""
    n, h = it.n, it.h
    distances = it.w[n] + (1 - lam) * it.delta[n] + lam * (h[n] - h[n - 1]) + lam**2 * h[n - 1]
    return distances + lam * it.gamma[n] + 2 * lam * it.ahead(n)


@claim("lemma4", "Lemma 4", SOURCE)
def lemma4(proof: Proof) -> None:
    q, kappa = root_of_kappa(proof)
    proof.assume(kappa <= 3)
    it = Iterates(proof, momentum=None)
    n, w, h = it.n, it.w, it.h
    lam = proof.define("λ", 1 / sqrt(3) * q)
    E = _energy(proof, it, lam)

    rewritten = proof.step("A.5, display 1", equal(E[n], _rewritten_energy(it, lam)))
    lower = proof.step(
        "A.5, display 2", E[n] >= w[n] + lam * (h[n] - h[n - 1]), by=[rewritten, it.projections(n)]
    )
    proof.conclude(
        "(51)",
        h[n] - h[n - 1] <= sqrt(3) / q * (E[n] - w[n]),
        by=lower,
        added="κ ≤ 3",
        note="The lemma names no bound on κ. Its proof needs λ ≤ 1, which is κ ≤ 3, and it is used "
        "for κ ≤ 1/3.",
    )


@claim("theorem1", "Theorem 1", SOURCE)
def theorem1(proof: Proof) -> None:
    q, kappa = root_of_kappa(proof)
    alpha, lam = proof.parameters("α λ")
    proof.assume(alpha > 0)
    it = Iterates(proof, alpha, kappa)
    F, x, n, w, h, delta = it.F, it.x, it.n, it.w, it.h, it.delta
    E = _energy(proof, it, lam)
    a1 = proof.define("a_1", alpha * (alpha + lam) - (1 - lam) ** 2)
    a2 = proof.define("a_2", alpha * lam - lam * (1 - lam) + (1 - lam) * lam**2)
    a3 = proof.define("a_3", lam**3)
    main_terms = a1 * delta[n] + a2 * (h[n] - h[n - 1]) + a3 * h[n]
    with proof.assuming(lam > 0, lam <= 1):
        preliminary = _preliminary_work(proof, it, E, main_terms, alpha, lam)

    root3, rate = sqrt(3), bounds.theorem1_rate(q)
    hypotheses = equal(alpha, bounds.theorem1_momentum(q)) & bounds.theorem1_conditions(q)
    chosen = {lam: 1 / root3 * q}
    (distances,) = proof.use(lemma4)
    with proof.assuming(hypotheses, equal(lam, chosen[lam])):
        proof.step("Section 5.1.2, the parameters", equal(alpha, 1 - number(5) / 3 * lam))
        change, loss = E[n + 1] - rate * E[n], 1 / (3 * root3) * q * E[n]
        shifted = E[n + 1] - (1 - lam) * E[n] + (2 / (3 * root3) - 1 / root3) * q * E[n]
        s49 = proof.step(
            "(49)", equal(change, shifted) & (change <= main_terms - loss), by=preliminary
        )
        a2_value, a3_value = kappa / (3 * root3) * (1 / root3 - q), q**3 / (3 * root3)
        proof.step(
            "Section 5.1.2, the coefficients",
            all_of(
                equal(a1, -lam / 3 * (1 - lam / 3)),
                equal(a1, q / 27 * (q - 3 * root3)),
                equal(a3, a3_value),
                equal(a2, lam**2 * (number(1) / 3 - lam)),
                equal(a2, a2_value),
                a1 <= 0,
                a2 >= 0,
            ),
        )
        s50 = proof.step(
            "(50)", change <= a2_value * (h[n] - h[n - 1]) + a3_value * h[n] - loss, by=s49
        )
        spare = q / 3 * (1 / root3 - q)
        s52 = proof.step(
            "(52)", change <= a3_value * h[n] - spare * w[n] - kappa / 3 * E[n], by=[s50, distances]
        )
        middle = (q / (3 * root3) - spare) * w[n] - kappa / 3 * E[n]
        s53 = proof.step(
            "(53)",
            (change <= middle) & (middle <= kappa / 3 * w[n] - kappa / 3 * E[n]),
            by=[s52, it.growth(n)],
        )
        s54 = proof.step("(54)", change <= 0, by=s53)
        proof.step(
            "(44), with τ = 2/(3√3)", E[n + 1] - (1 - 2 / (3 * root3) * q) * E[n] <= 0, by=s54
        )
        decay = proof.step(
            "(54), for every n",
            (E[n] <= rate**n * E[0]) & (rate**n >= 0),
            by=geometric(E, rate, n, by=s54),
        )
        start = proof.step(
            "Section 5.1.2, the initial energy",
            equal(E[0], w[0] + lam**2 * h[0]) & (E[0] <= number(4) / 3 * w[0]),
            by=[it.run.start, it.growth(0)],
        )
        bound = F.gap(x[n]) <= bounds.theorem1_bound(q, n) * F.gap(x[0])
        s55 = proof.step("(55)", bound, by=[decay, start])

        b = proof.define("b", lambda n: norm2(it.move(n) + lam * it.offset(n - 1)))
        triangle_step(proof, "(56), the inequality quoted")
        s56 = proof.step(
            "(56)",
            delta[n] <= 2 * b[n] + 2 / lam**2 * h[n - 1],
            derived=delta[n] <= 2 * b[n] + 2 * lam**2 * h[n - 1],
            finding=findings.INVERTED_WEIGHT,
        )
        weight = 2 / (lam**2 * kappa)
        s57 = proof.step(
            "(57)",
            delta[n] <= 2 * E[n] + weight * w[n - 1],
            by=[s56, it.growth(n - 1), it.above_minimum(n)],
        )
        with proof.assuming(n >= 1):
            s58 = proof.step(
                "(58)", delta[n] <= (2 * rate + weight) * E[n - 1], by=[s57, s54.at(n=n - 1)]
            )
            s59 = proof.step(
                "(59)",
                delta[n] <= (2 * rate + weight) * rate ** (n - 1) * E[0],
                by=[s58, decay.at(n=n - 1)],
            )
        # (59) at n + 1 bounds the step that leaves x_n, so the order is stated for that one.
        exponent = q / (3 * root3)
        order = big_o(norm(it.move(n + 1)), exp(-exponent * n), n)
        constant = (2 * rate + weight) * E[0]
        s60 = proof.step(
            "(60)", order, by=root_order(delta[n + 1], constant, rate, exponent, n, s59.at(n=n + 1))
        )

    proof.conclude("(17)", implies(hypotheses, bound), by=s55.at(chosen))
    proof.conclude(
        "(18)",
        implies(hypotheses, order),
        by=s60.at(chosen),
        note="The index is shifted by one, which changes only the constant K.",
    )


def _preliminary_work(
    proof: Proof, it: Iterates, E: Any, main_terms: Term, alpha: Term, lam: Term
) -> Fact:
    """Section 5.1.1, for any momentum."""
    n, w, h, delta, gamma = it.n, it.w, it.h, it.delta, it.gamma
    _, identity = proof.use(lemma2)
    descents = proof.use(lemma3)

    announced = w[n] + norm2(lam * it.offset(n - 1) + it.move(n))
    proof.step("(40), at least the gap", announced >= w[n])
    proof.step("(43), the same as (40)", equal(E[n], announced))
    s45 = proof.step("(45)", equal(E[n], _rewritten_energy(it, lam)), by=identity)
    right = alpha * (alpha + lam) * delta[n] - (1 - lam) * delta[n + 1]
    right = right + alpha * lam * (h[n] - h[n - 1]) + lam * (h[n] - h[n + 1])
    right = right - lam * gamma[n + 1] - alpha * lam * gamma[n] + 2 * alpha * lam * it.behind(n)
    s46 = proof.step(
        "(46)", w[n + 1] - (1 - lam) * w[n] <= right - 2 * lam * it.ahead(n + 1), by=descents
    )
    X = proof.define(
        "X*",
        lambda n: (
            -lam * (1 - lam + alpha) * gamma[n]
            + 2 * alpha * lam * it.behind(n)
            - 2 * lam * (1 - lam) * it.ahead(n)
        ),
    )
    change = E[n + 1] - (1 - lam) * E[n]
    s47 = proof.step("(47)", change <= main_terms + X[n], by=[s45, s46])
    sign = proof.step("(47), the sign of X*", X[n] <= 0, by=it.projections(n))
    return proof.step("(48)", change <= main_terms, by=[s47, sign])
