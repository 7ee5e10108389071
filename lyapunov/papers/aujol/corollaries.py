"""Corollaries 1 and 2 of Theorem 2."""

from lyapunov import (
    Obtain,
    Proof,
    Take,
    Term,
    all_of,
    claim,
    equal,
    exp,
    for_all,
    implies,
    maximum,
    norm,
    number,
    variable,
)
from lyapunov.lemmas.exponentials import big_o, exp_increases, exp_laws, exponential_order
from lyapunov.papers.aujol import bounds, findings
from lyapunov.papers.aujol.cubic import cubic_limit, lemma6
from lyapunov.papers.aujol.setting import SOURCE, Iterates, root_of_kappa
from lyapunov.papers.aujol.theorem2 import theorem2


@claim("corollary1", "Corollary 1", SOURCE)
def corollary1(proof: Proof) -> None:
    q, kappa = root_of_kappa(proof)
    omega, tau, rival, other = proof.parameters("ω τ ω′ τ′")
    proof.assume(omega > 0, omega < 1 / q, tau > 0)
    it = Iterates(proof, proof.define("α", 1 - omega * q), kappa)
    F, x, n = it.F, it.x, it.n
    C = proof.define("C", bounds.theorem2_constant(tau, omega, q))
    sigma = proof.define("σ", tau - tau**2 * q)
    values, steps = proof.use(theorem2)

    proof.step(
        "(25), τ has no maximum over all pairs",
        implies(
            (q <= 1) & (tau >= 3 / q),
            (bounds.cubic(tau, number(0), q) > 0) & (bounds.cubic(tau, 1 / q, q) < 0),
        ),
        note="The cubic changes sign in ω for every large τ, so no pair is the one that the "
        "corollary asks for. Table 2 and the limits take the maximum over the pairs with τ < ω.",
    )
    is_root = equal(bounds.cubic(tau, omega, q), 0)
    is_pair = all_of(rival > 0, rival < 1 / q, equal(bounds.cubic(other, rival, q), 0))
    printed = is_root & for_all(rival, other, implies(is_pair, other <= tau))
    repaired = is_root & bounds.theorem2_repair(tau, omega)
    bound = F.gap(x[n]) <= C * (1 - sigma * q) ** n * F.gap(x[0])
    proof.conclude(
        "(26)",
        implies(printed, bound),
        by=values,
        repair=implies(repaired, bound),
        finding=findings.LARGE_ROOTS,
        reading="ω < 1/√κ, as in Theorem 2",
        note="As printed it speaks of no pair, so nothing refutes it. The repair holds for every "
        "pair with τ < ω, and so for the best of them.",
    )
    order = big_o(norm(it.move(n)), exp(-sigma / 2 * q * n), n)
    proof.conclude(
        "(27)",
        implies(printed, order),
        by=Obtain(steps, Take(variable("K"))),
        repair=implies(repaired, order),
        finding=findings.LARGE_ROOTS,
    )
    *_, reached, limits = proof.use(cubic_limit)
    proof.conclude("Corollary 1, the limits", reached.claim & limits.claim, by=[reached, limits])


@claim("corollary2", "Corollary 2", SOURCE)
def corollary2(proof: Proof) -> None:
    q, kappa = root_of_kappa(proof)
    (theta,) = proof.parameters("θ")
    proof.assume(*bounds.corollary2_conditions(theta, q, kappa).args)
    it = Iterates(proof, proof.define("α", 1 - theta), kappa)
    F, x, n = it.F, it.x, it.n
    omega = proof.define("ω", theta / q)
    root = proof.define("τ′", 2 / (3 * theta) * q)
    tau = proof.define("τ", bounds.corollary2_tau(theta, q))
    sharper = 2 / (3 * theta) * (1 - 2 / (3 * theta) * kappa)
    (negative,) = proof.use(lemma6, {variable("ω"): omega})
    values, steps = proof.use(theorem2, {variable("ω"): omega, variable("τ"): root})

    s83 = proof.step(
        "(83), at τ′ = 2/(3ω)",
        all_of(equal(2 / (3 * omega), root), bounds.cubic(root, omega, q) <= 0, root < omega),
        by=negative,
        note="This τ′ is below ω, so the repaired Theorem 2 applies.",
    )
    constant = bounds.theorem2_constant(root, omega, q) * F.gap(x[0])
    rate = bounds.theorem2_rate(root, q)

    def gap_order(coefficient: Term) -> Term:
        return big_o(F.gap(x[n]), exp(-coefficient * kappa * n), n)

    proof.conclude(
        "(28)",
        gap_order(tau),
        by=exponential_order(F.gap(x[n]), constant, rate, tau * kappa, n, [s83, values]),
        derived=gap_order(sharper),
        repair_by=exponential_order(F.gap(x[n]), constant, rate, sharper * kappa, n, [s83, values]),
        finding=findings.EXPONENT_IN_28,
    )
    K, slow, fast = variable("K"), -tau / 2 * kappa * n, -sharper / 2 * kappa * n
    weaker = Take(maximum(K, 0), [exp_increases(fast, slow), exp_laws(fast)])
    proof.conclude("(29)", big_o(norm(it.move(n)), exp(slow), n), by=[s83, Obtain(steps, weaker)])
