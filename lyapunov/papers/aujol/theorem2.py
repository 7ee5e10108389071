"""Theorem 2 (section 5.2), and Lemma 5 (appendix A.6)."""

from typing import Any

from lyapunov import (
    Fact,
    Have,
    Proof,
    Term,
    all_of,
    claim,
    equal,
    exp,
    geometric,
    implies,
    maximum,
    norm,
    norm2,
    number,
    power_sign,
    variable,
)
from lyapunov.lemmas.exponentials import big_o, root_order
from lyapunov.papers.aujol import bounds, findings
from lyapunov.papers.aujol.lemmas import lemma2, lemma3
from lyapunov.papers.aujol.setting import SOURCE, Iterates, root_of_kappa, triangle_step
from lyapunov.papers.aujol.slow_steps import too_slow


def _energy(proof: Proof, it: Iterates, alpha: Term, lam: Term) -> Any:
    """(61)."""
    return proof.define(
        "E",
        lambda n: (
            it.w[n]
            + alpha * norm2(it.move(n) + lam * it.offset(n))
            + lam * (1 - alpha) ** 2 * it.h[n]
        ),
    )


@claim("lemma5", "Lemma 5", SOURCE)
def lemma5(proof: Proof) -> None:
    alpha, lam = proof.parameters("α λ")
    proof.assume(alpha > 0, lam > 0)
    it = Iterates(proof, alpha)
    n, w, h, delta, gamma = it.n, it.w, it.h, it.delta, it.gamma
    E = _energy(proof, it, alpha, lam)
    decrease, distance = proof.use(lemma3)

    change, weight = E[n + 1] - E[n], alpha + lam * alpha + (1 - alpha) ** 2
    rise, last_rise = h[n + 1] - h[n], h[n] - h[n - 1]
    right = w[n + 1] - w[n] + lam * weight * rise + alpha * (1 + lam) * delta[n + 1]
    right = right - lam * alpha * last_rise - alpha * (1 + lam) * delta[n]
    right = right - lam * alpha * gamma[n + 1] + lam * alpha * gamma[n]
    right = right + 2 * lam * alpha * it.behind(n + 1) - 2 * lam * alpha * it.behind(n)
    s99 = proof.step("(99)", equal(change, right))

    right = lam * weight * rise + (alpha + lam * alpha - 1) * delta[n + 1] - lam * alpha * last_rise
    right = right - alpha * (1 + lam - alpha) * delta[n] + lam * alpha * gamma[n]
    s100 = proof.step(
        "(100)",
        change <= right - 2 * lam * alpha * it.behind(n),
        by=[s99, decrease, it.projections(n + 1)],
    )

    right = (
        -lam * w[n + 1] + lam * (alpha + alpha**2) * delta[n] + lam * alpha * last_rise - lam * rise
    )
    right = right - lam * gamma[n + 1] - lam * alpha * gamma[n] + 2 * lam * alpha * it.behind(n)
    s101 = proof.step("(101)", right - 2 * lam * it.ahead(n + 1) >= 0, by=distance)

    def bound(coefficient: Term) -> Term:
        right = -lam * w[n + 1] + coefficient * rise + (lam * alpha + alpha - 1) * delta[n + 1]
        return change <= right - alpha * (1 - alpha - lam * alpha) * delta[n]

    s102 = proof.step("(102)", bound(lam * (weight - 1)), by=[s100, s101, it.projections(n + 1)])
    s67 = proof.conclude("(67)", bound(lam * alpha * (lam + alpha - 1)), by=s102)

    nu = variable("ν")
    proof.step(
        "(68), for any ν > 0",
        implies(nu > 0, _combined(it, E, alpha, lam, nu)),
        by=[1 * s67, it.projections(n + 1)],
        note="Theorem 2 uses it with the choice (69), for which its second term vanishes.",
    )


def _combined(it: Iterates, E: Any, alpha: Term, lam: Term, nu: Term) -> Term:
    """(68)."""
    n, h, delta = it.n, it.h, it.delta
    right = (nu - lam) * it.w[n + 1] + lam * alpha * (lam + alpha - 1 + nu) * (h[n + 1] - h[n])
    right = right + ((1 + lam) * alpha * (1 + nu) - 1) * delta[n + 1]
    right = right - alpha * (1 - alpha - lam * alpha) * delta[n]
    right = right + nu * (lam * (lam * alpha + (1 - alpha) ** 2)) * h[n + 1]
    return E[n + 1] - E[n] + nu * E[n + 1] <= right


@claim("theorem2", "Theorem 2", SOURCE)
def theorem2(proof: Proof) -> None:
    from lyapunov.papers.aujol.derived import cubic_from_energy

    q, kappa = root_of_kappa(proof)
    omega, tau = proof.parameters("ω τ")
    *ranges, cubic_holds = bounds.theorem2_conditions(tau, omega, q).args
    proof.assume(*ranges)
    alpha = proof.define("α", 1 - omega * q)
    it = Iterates(proof, alpha, kappa)
    F, x, n, w, h, delta = it.F, it.x, it.n, it.w, it.h, it.delta
    nu = proof.define("ν", tau * q)
    lam = proof.define("λ", 1 - alpha - nu)
    E = _energy(proof, it, alpha, lam)
    change = E[n + 1] - E[n] + nu * E[n + 1]

    cubic_from_energy(proof, it, E, q, omega, tau)
    proof.step("(69)", equal(lam, (omega - tau) * q))
    with proof.assuming(lam > 0):
        s68 = _up_to_68(proof, it, E, alpha, lam, nu)

        def collected(last_move: Term) -> Term:
            next_move = omega * tau + (omega - tau) ** 2 + omega * tau * (omega - tau) * q
            right = (2 * tau - omega) * q * w[n + 1] - next_move * kappa * delta[n + 1]
            return (
                change
                <= right - (1 - omega * q) * last_move * q * delta[n] + distance * q**3 * h[n + 1]
            )

        distance = tau * (omega - tau) * (omega - tau + omega * tau * q)
        printed, derived = tau + (omega - tau) * q, tau + omega * (omega - tau) * q
        in_68 = alpha * (1 - alpha - lam * alpha)
        proof.step(
            "(70), the coefficient of δ_n",
            equal(in_68, (1 - omega * q) * printed * q),
            repair=equal(in_68, (1 - omega * q) * derived * q),
            example={q: number(1) / 10, omega: number(3) / 2, tau: number(2) / 5},
            finding=findings.COEFFICIENT_IN_70,
            note="The left side is the coefficient in (68).",
        )
        s70 = proof.step(
            "(70)",
            collected(printed),
            by=s68,
            repair=collected(derived),
            example=_down_a_slope(it, q, omega, tau),
            finding=findings.COEFFICIENT_IN_70,
        )
        proof.step("(70), as printed if ω ≥ 1", implies(omega >= 1, collected(printed)), by=s70)

    with proof.assuming(omega > 2 * tau):
        s71 = proof.step(
            "(71)", change <= -(omega - 2 * tau) * q * w[n + 1] + distance * q**3 * h[n + 1], by=s70
        )
        s72 = proof.step(
            "(72)",
            change <= (distance - omega + 2 * tau) * q**3 * h[n + 1],
            by=[s71, it.growth(n + 1)],
        )
        needed = all_of(*proof.conditions(change <= 0, by=[s70, it.growth(n + 1)]))
        proof.step(
            "(73)",
            implies(needed, cubic_holds) & implies(cubic_holds, needed),
            note="The first condition is computed from the energy. "
            "The second is the printed one, (21).",
        )
        proof.step(
            "(21), the coefficient in (72)",
            equal(bounds.cubic(tau, omega, q), distance - omega + 2 * tau),
        )
        with proof.assuming(cubic_holds):
            s74 = proof.step("(74)", change <= 0, by=s72)

    repaired = cubic_holds & bounds.theorem2_repair(tau, omega)
    automatic = proof.step(
        "(74), the remark that follows",
        implies(cubic_holds, omega > 2 * tau),
        repair=implies(repaired, omega > 2 * tau),
        finding=findings.LARGE_ROOTS,
        note="The cubic is also negative between its two large roots, where λ < 0.",
    )

    rate, exponent = bounds.theorem2_rate(tau, q), tau * q * (1 - tau * q) / 2
    bound = F.gap(x[n]) <= bounds.theorem2_bound(tau, omega, q, n) * F.gap(x[0])
    order = big_o(norm(it.move(n)), exp(-exponent * n), n)
    with proof.assuming(cubic_holds, omega > 2 * tau):
        s62 = proof.step("(62)", change <= 0, by=s74)
        above = proof.step("(78), the energy bounds the gap", w[n] <= E[n])
        s63 = proof.step(
            "(63)",
            E[n] <= (1 - nu + nu**2) ** n * E[0],
            by=geometric(E, rate, n, by=[s62, above, it.above_minimum(n)]),
        )
        s75 = proof.step(
            "(75)", (E[n] <= rate**n * E[0]) & (rate**n >= 0), by=[s63, power_sign(rate, n)]
        )
        excess = (omega - tau) ** 2 + (omega - tau) * omega * tau * q
        s76 = proof.step(
            "(76)",
            equal(E[0], w[0] + lam * (lam * alpha + (1 - alpha) ** 2) * h[0])
            & equal(E[0], w[0] + excess * kappa * h[0]),
            by=it.run.start,
        )
        s77 = proof.step(
            "(77)", E[0] <= bounds.theorem2_constant(tau, omega, q) * w[0], by=[s76, it.growth(0)]
        )
        s78 = proof.step("(78)", bound, by=[above, s75, s77])

        b = proof.define("b", lambda n: norm2(lam * it.offset(n) + it.move(n)))
        triangle_step(proof, "(79), the inequality quoted")
        s79 = proof.step(
            "(79)",
            delta[n] <= 2 * b[n] + 2 / lam**2 * h[n],
            derived=delta[n] <= 2 * b[n] + 2 * lam**2 * h[n],
            finding=findings.INVERTED_WEIGHT,
        )
        s80 = proof.step(
            "(80)", delta[n] <= 2 * b[n] + 2 / (lam**2 * kappa) * w[n], by=[s79, it.growth(n)]
        )
        weight = 2 / alpha + 2 / (lam**2 * kappa)
        parts = [Have(alpha * b[n] <= E[n], it.above_minimum(n)), above]
        s81 = proof.step("(81)", delta[n] <= weight * E[n], by=[s80, parts])
        s82 = proof.step(
            "(82)", order, by=root_order(delta[n], weight * E[0], rate, exponent, n, [s81, s75])
        )

    proof.conclude(
        "(19)",
        implies(cubic_holds, bound),
        by=[automatic, s78],
        repair=implies(repaired, bound),
        finding=findings.LARGE_ROOTS,
    )
    proof.conclude(
        "(20)",
        implies(cubic_holds, order),
        by=[automatic, s82],
        repair=implies(repaired, order),
        finding=findings.LARGE_ROOTS,
        **too_slow(it, implies(cubic_holds, order), q, omega, tau),
    )


def _down_a_slope(it: Iterates, q: Term, omega: Term, tau: Term) -> dict[Any, Any]:
    """Against (70): the run gains speed where f is linear, and x_3 is the minimiser."""

    def beyond(u: Term, radius: int) -> Term:
        return maximum(u - radius, 0) - maximum(-u - radius, 0)

    F, values = it.F, {it.L: 1, q: number(1) / 2, omega: number(1) / 5, tau: number(1) / 20}
    return values | {
        it.n: 2,
        it.x[0]: number("5.61"),
        F.f: lambda u: (u**2 - beyond(u, 1) ** 2 + beyond(u, 6) ** 2) / 2,
        F.gradient: lambda u: u - beyond(u, 1) + beyond(u, 6),
        F.h: lambda u: 0,
        F.proximal_map: lambda u, s: u,
    }


def _up_to_68(proof: Proof, it: Iterates, E: Any, alpha: Term, lam: Term, nu: Term) -> Fact:
    """(64) to (68). They hold for any parameters, and are taken with the choice (69)."""
    n, w, h, delta = it.n, it.w, it.h, it.delta
    identity, _ = proof.use(lemma2)
    (s67,) = proof.use(lemma5, {variable("α"): alpha, variable("λ"): lam})

    announced = (
        w[n] + alpha * norm2(lam * it.offset(n) + it.move(n)) + lam * (1 - alpha) ** 2 * h[n]
    )
    proof.step("(41), at least the gap", announced >= w[n])
    proof.step("(61), the same as (41)", equal(E[n], announced))
    weight = lam * (lam * alpha + (1 - alpha) ** 2)
    crossed = 2 * alpha * lam * (it.offset(n) @ it.move(n))
    s64 = proof.step("(64)", equal(E[n], w[n] + weight * h[n] + alpha * delta[n] + crossed))
    kept = w[n] + weight * h[n] + lam * alpha * (h[n] - h[n - 1]) + (1 + lam) * alpha * delta[n]
    s65 = proof.step(
        "(65)",
        equal(E[n], kept - lam * alpha * it.gamma[n] + 2 * lam * alpha * it.behind(n)),
        by=[s64, identity],
    )
    s66 = proof.step("(66)", E[n] <= kept, by=[s65, it.projections(n)])
    return proof.step("(68)", _combined(it, E, alpha, lam, nu), by=[s67, s66.at(n=n + 1)])
