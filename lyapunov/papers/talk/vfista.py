"""The two theorems on V-FISTA, as the slides print them."""

from lyapunov import Proof, claim, exp, implies, sqrt, variable
from lyapunov.lemmas.exponentials import big_o, exponential_order
from lyapunov.papers.aujol import bounds as paper
from lyapunov.papers.aujol.findings import LARGE_ROOTS
from lyapunov.papers.aujol.setting import Iterates, root_of_kappa
from lyapunov.papers.aujol.theorem1 import theorem1
from lyapunov.papers.aujol.theorem2 import theorem2
from lyapunov.papers.improved import bounds as ours
from lyapunov.papers.improved.theorems import improved
from lyapunov.papers.talk.setting import SOURCE


@claim("talk.vfista", "Main results: V-FISTA", SOURCE)
def main_result(proof: Proof) -> None:
    q, kappa = root_of_kappa(proof)
    proof.assume(q <= 1)
    friction, decay = 5 / (3 * sqrt(3)) * q, 2 / (3 * sqrt(3)) * q
    alpha = proof.define("α", 1 - friction)
    it = Iterates(proof, alpha, kappa)
    n, gap, first = it.n, it.F.gap(it.x[it.n]), it.F.gap(it.x[0])
    order = big_o(gap, exp(-decay * n), n)

    s17, _ = proof.use(theorem1, {variable("α"): alpha})
    with proof.assuming(paper.theorem1_conditions(q)):
        proof.step(
            "Main results: V-FISTA, for κ ≤ 1/3",
            order,
            by=exponential_order(gap, 4 * first / 3, paper.theorem1_rate(q), decay, n, s17),
        )
    # Growth with μ is growth with any smaller constant, and the friction is below √κ.
    bound, *_ = proof.use(improved, {q: friction})
    theorem = ours.improved(friction)
    proof.conclude(
        "Main results: V-FISTA",
        order,
        by=exponential_order(gap, theorem.constant * first, theorem.rate, decay, n, bound),
        reading="μ ≤ L",
        note="The slide leaves out the condition κ ≤ 1/3 of the paper's Theorem 1. It is read for "
        "κ ≤ 1, where it follows from the claim `improved`.",
    )


@claim("talk.vfista-bound", "An ugly bound", SOURCE)
def ugly_bound(proof: Proof) -> None:
    q, kappa = root_of_kappa(proof)
    omega, tau = proof.parameters("ω τ")
    proof.assume(omega > 0, omega < 1 / q)
    it = Iterates(proof, proof.define("α", 1 - omega * q), kappa)
    values, _ = proof.use(theorem2)

    constant = 1 + (omega - tau) ** 2 + (omega - tau) * omega * tau * q
    factor = constant * (1 - tau * q + tau**2 * kappa) ** it.n
    bound = it.F.gap(it.x[it.n]) <= factor * it.F.gap(it.x[0])
    cubic = (1 - omega * q) * tau**3 - omega * (2 - omega * q) * tau**2 + (omega**2 + 2) * tau
    printed = cubic - omega <= 0
    proof.conclude(
        "An ugly bound",
        implies(printed, bound),
        by=values,
        repair=implies(printed & (tau > 0) & paper.theorem2_repair(tau, omega), bound),
        finding=LARGE_ROOTS,
        note="This is the paper's Theorem 2, and it needs the same repair: τ < ω. The paper's "
        "τ > 0 is restored too.",
    )
