"""The classical rates of FISTA and V-FISTA. The proofs and the constants are ours."""

from lyapunov import (
    Convex,
    Induction,
    Proof,
    SmoothStronglyConvex,
    Take,
    claim,
    exp,
    geometric,
    norm2,
)
from lyapunov.lemmas.exponentials import big_o, exponential_order
from lyapunov.papers.aujol.setting import root_of_kappa
from lyapunov.papers.talk import bounds
from lyapunov.papers.talk.setting import SOURCE, composite
from solvers.methods import FistaAlpha, VFista


@claim("talk.fista", "FISTA has the rate O(1/k²)", SOURCE)
def fista(proof: Proof) -> None:
    L, s, alpha = proof.parameters("L s α")
    F = composite(proof, L)
    proof.assume(*bounds.fista_conditions(s, L, alpha).args)
    run, k = proof.run(FistaAlpha(s, alpha), F), proof.index("k", start=1)
    x, star = run.x, F.minimiser
    t = proof.define("t", lambda k: (k + alpha - 2) / (alpha - 1))
    E = proof.define(
        "E",
        lambda k: (
            2 * s * t[k] ** 2 * F.gap(x[k]) + norm2(x[k - 1] + t[k] * (x[k] - x[k - 1]) - star)
        ),
    )

    distance, later = norm2(x[0] - star), t[k + 1]
    start = proof.step("The first step", E[1] <= distance, by=[run.descent(0, star), run.start])
    descents = [later * (later - 1) * run.descent(k, x[k]), later * run.descent(k, star)]
    decrease = proof.step(
        "The energy decreases", E[k + 1] <= E[k], by=[descents, F.minimality(x[k])]
    )
    below = proof.step(
        "The energy, for every k",
        E[k] <= distance,
        by=Induction(k, 1, base=start.at({k: 1}), step=decrease),
    )
    bound = proof.conclude(
        "The explicit bound", F.gap(x[k]) <= bounds.fista_bound(s, alpha, k) * distance, by=below
    )
    proof.conclude(
        "First-order methods, FISTA",
        big_o(F.gap(x[k]), 1 / k**2, k, start=1),
        by=Take((alpha - 1) ** 2 * distance / (2 * s), 1 * bound),
        reading="s ≤ 1/L",
        note="The slide has α = 3, which gives the momentum (k − 1)/(k + 2).",
    )


@claim("talk.vfista-strongly-convex", "V-FISTA under strong convexity", SOURCE)
def vfista_strongly_convex(proof: Proof) -> None:
    q, kappa = root_of_kappa(proof)
    (L,) = proof.parameters("L")
    proof.assume(q <= 1)
    mu = proof.define("μ", kappa * L)
    F = proof.objective(SmoothStronglyConvex(L, mu), Convex())
    run, k = proof.run(VFista(1 / L, bounds.vfista_momentum(q)), F), proof.index("k")
    x, star = run.x, F.minimiser
    E = proof.define(
        "E", lambda k: F.gap(x[k]) + L / 2 * norm2(x[k] - x[k - 1] + q * (x[k - 1] - star))
    )

    descents = [L / 2 * (1 - q) * run.descent(k, x[k]), L / 2 * q * run.descent(k, star)]
    decrease = proof.step("The energy decreases", E[k + 1] <= (1 - q) * E[k], by=descents)
    decay = proof.step(
        "The energy, for every k",
        (E[k] <= (1 - q) ** k * E[0]) & ((1 - q) ** k >= 0),
        by=geometric(E, 1 - q, k, by=decrease),
    )
    first = F.gap(x[0]) + mu / 2 * norm2(x[0] - star)
    bound = proof.conclude(
        "The explicit bound",
        F.gap(x[k]) <= bounds.vfista_bound(q, k) * first,
        by=[decay, run.start],
    )
    proof.conclude(
        "Recall, V-FISTA under strong convexity",
        big_o(F.gap(x[k]), exp(-q * k), k),
        by=exponential_order(F.gap(x[k]), first, 1 - q, q, k, bound),
        reading="f is strongly convex, and the momentum is (1 − √κ)/(1 + √κ)",
        note="The table names no momentum. It is read as (1 − √κ)/(1 + √κ), with the strong "
        "convexity in f.",
    )
