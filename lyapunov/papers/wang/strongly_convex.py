"""Section 4: the linear rate under strong convexity."""

from lyapunov import (
    Have,
    Induction,
    Proof,
    claim,
    equal,
    implies,
    minimum,
    norm2,
    power_sign,
    power_step,
    variable,
)
from lyapunov.papers.wang import bounds
from lyapunov.papers.wang.convex import first_energy
from lyapunov.papers.wang.energy import Known, proposition21
from lyapunov.papers.wang.setting import SOURCE, Iterates


@claim("wang.proposition4.1", "Proposition 4.1", SOURCE)
def proposition41(proof: Proof) -> None:
    it = Iterates(proof)
    F, x, y, phi, k, s, L, mu = it.F, it.x, it.y, it.phi, it.k, it.s, it.L, it.mu
    proof.assume(mu > 0)
    known, t, G = Known(proof, it), it.t[k + 1], it.G[k + 1]
    ahead, offset = x[k + 1] - y[k + 1], x[k + 1] - F.minimiser

    proof.step("(13), φ_{k+1}", equal(phi[k + 1], (t - 1) * ahead + offset - t * s * G))
    distances = (t - 1) ** 2 * norm2(ahead) + 2 * norm2(offset)
    s13 = proof.step("(13)", norm2(phi[k + 1]) / 2 <= distances + 2 * t**2 * norm2(s * G))
    middle = G @ offset - mu / 2 * norm2(offset) - s * (2 - s * L) / 2 * norm2(G)
    s9 = proof.step(
        "(13), the display after it",
        F.gap(y[k + 2]) <= middle,
        by=known.descent(k + 1, F.minimiser),
    )
    young = proof.step(
        "(13), the display after it, second line",
        middle <= (1 - mu * s * (2 - s * L)) / (2 * mu) * norm2(G),
    )
    weight = t**2 / 2 * (4 + (1 - mu * s * (2 - s * L)) / (mu * s))
    proof.conclude(
        "Proposition 4.1",
        it.E[k + 1] <= distances + weight * norm2(s * G),
        by=[1 * s13, s * t**2 * s9, s * t**2 * young],
        reading="y_0 = x_0",
    )


@claim("wang.theorem4.1", "Theorem 4.1", SOURCE)
def theorem41(proof: Proof) -> None:
    it = Iterates(proof)
    F, y, t, E, k, s, L, mu = it.F, it.y, it.t, it.E, it.k, it.s, it.L, it.mu
    proof.assume(*bounds.theorem41_conditions(s, L, mu).args[1:])
    (rho,) = proof.parameters("ρ")
    proof.assume(equal(rho, bounds.theorem41_rho(s, L, mu)))
    known = Known(proof, it)
    decrease, monotone, _ = proof.use(proposition21)
    (above,) = proof.use(proposition41)

    first = mu * s * (1 - s * L) / (1 + mu * s * (s * L + 2))
    local = proof.define(
        "ρ′",
        lambda k: minimum(
            first, minimum(mu * s * t[k + 1] / (2 * (t[k + 1] - 1)), mu * s * t[k + 1] / 4)
        ),
    )
    compared = proof.step(
        "Theorem 4.1, the comparison",
        E[k + 1] - E[k] <= -local[k] * E[k + 1],
        by=[1 * decrease, local[k] * above, known.next_growth],
        note="The text's ρ depends on k here, so it is written ρ′_k.",
    )
    uniform = proof.step(
        "Theorem 4.1, if t_{k+1} ≥ 2", implies(t[k + 1] >= 2, local[k] >= rho) & (rho > 0)
    )
    proof.step("Theorem 4.1, t_2 ≥ 2", t[2] >= 2, by=known.growth.at(k=2))
    with proof.assuming(k >= 1):
        positive = Have(E[k + 1] >= 0, F.minimality(y[k + 2]))
        contraction = proof.step(
            "Theorem 4.1, one step from k = 1 on",
            E[k + 1] * (1 + rho) <= E[k],
            by=[1 * compared, positive, uniform, known.next_growth],
        )
        power, sign = (1 + rho) ** (k - 1), power_sign(1 + rho, k, 1, strict=True)
        decay = proof.step(
            "Theorem 4.1, for every k ≥ 1",
            power * E[k] <= E[1],
            by=Induction(k, 1, step=[contraction, power_step(1 + rho, k - 1), sign]),
        )
        chain = proof.step(
            "Theorem 4.1, the energy",
            (E[k] <= E[1] / power) & (E[1] / power <= E[0] / power),
            by=[decay, monotone.at(k=0), sign],
            note="(1 + ρ)^(−k+1) is written as a quotient.",
        )
        middle = E[k] / (s * t[k] ** 2)
        last = proof.step(
            "Theorem 4.1, last display",
            (F.gap(y[k + 1]) <= middle) & (middle <= E[0] / (s * t[k] ** 2) / power),
            by=[chain, known.growth, sign],
        )
    start = first_energy(proof, it, known, "Theorem 4.1, E_0")
    proof.conclude(
        "Theorem 4.1",
        implies(
            k >= 1, F.gap(y[k + 1]) <= bounds.theorem41_bound(s, rho, t[k], k) * it.first_distance
        ),
        by=[last, start, known.growth, sign],
        reading="y_0 = x_0, and ρ is the minimum in its lower bound",
        note="The text has ρ ≥ min{…}. That is read as 'for some such ρ', and ρ is the minimum.",
    )


@claim("wang.corollary4.1", "Corollary 4.1", SOURCE)
def corollary41(proof: Proof) -> None:
    it = Iterates(proof)
    k, s, L, mu = it.k, it.s, it.L, it.mu
    proof.assume(mu > 0, equal(s, 1 / (2 * L)), k >= 1)
    known, rho = Known(proof, it), mu / (4 * L + 5 * mu)
    (theorem,) = proof.use(theorem41, {variable("ρ"): rho})
    value = proof.step("Corollary 4.1, the value of ρ", equal(rho, bounds.theorem41_rho(s, L, mu)))
    proof.conclude(
        "Corollary 4.1",
        it.F.gap(it.y[k + 1]) <= bounds.corollary41_bound(L, mu, it.t[k], k) * it.first_distance,
        by=[theorem, value, known.growth, power_sign(1 + rho, k, 1, strict=True)],
        reading="y_0 = x_0",
    )
