"""The rates of the proximal gradient method. The proofs and the constants are ours."""

from lyapunov import (
    Induction,
    Proof,
    Take,
    claim,
    equal,
    exp,
    geometric,
    implies,
    norm2,
    power_step,
)
from lyapunov.lemmas.exponentials import big_o
from lyapunov.papers.talk import bounds, findings
from lyapunov.papers.talk.setting import SOURCE, composite
from lyapunov.papers.talk.spiral import spiral
from solvers.methods import Gradient


@claim("talk.forward-backward", "The proximal gradient method has the rate O(1/k)", SOURCE)
def forward_backward(proof: Proof) -> None:
    L, s = proof.parameters("L s")
    F = composite(proof, L)
    proof.assume(*bounds.step_conditions(s, L).args)
    run, k = proof.run(Gradient(s), F), proof.index("k")
    x, star = run.x, F.minimiser
    E = proof.define("E", lambda k: 2 * s * k * F.gap(x[k]) + norm2(x[k] - star))

    descents = [k * run.descent(k, x[k]), 1 * run.descent(k, star)]
    decrease = proof.step("The energy decreases", E[k + 1] <= E[k], by=descents)
    below = proof.step("The energy, for every k", E[k] <= E[0], by=Induction(k, step=decrease))
    distance = norm2(x[0] - star)
    bound = proof.conclude(
        "The explicit bound",
        implies(k >= 1, F.gap(x[k]) <= bounds.forward_backward_bound(s, k) * distance),
        by=below,
    )
    proof.conclude(
        "Convergence guarantees",
        big_o(F.gap(x[k]), 1 / k, k, start=1),
        by=Take(distance / (2 * s), bound),
        reading="a small step is s ≤ 1/L",
        note="'s sufficiently small' is read as s ≤ 1/L.",
    )


@claim("talk.forward-backward-growth", "The proximal gradient method under growth", SOURCE)
def forward_backward_growth(proof: Proof) -> None:
    L, mu, s = proof.parameters("L μ s")
    proof.assume(L > 0, mu > 0, *bounds.step_conditions(s, L).args)
    k = proof.index("k")
    # The objective comes after the spiral, so that its witness shows no other function.
    spiral(proof, L, mu, s, k)
    F = composite(proof, L, mu)
    run = proof.run(Gradient(s), F)
    x, rate, nearest = run.x, bounds.forward_backward_rate(s, mu), F.projection(run.x[k])
    E = proof.define("E", lambda k: norm2(x[k] - F.projection(x[k])))

    step = proof.step(
        "One step",
        2 * s * F.gap(x[k + 1]) + E[k + 1] <= E[k],
        by=[run.descent(k, nearest), F.is_minimal(nearest), F.obtuse(x[k + 1], nearest)],
    )
    shrinks = proof.step(
        "The distance shrinks", E[k + 1] <= rate * E[k], by=[step, F.growth(x[k + 1])]
    )
    decay = proof.conclude(
        "The distance, for every k",
        (E[k] <= rate**k * E[0]) & (rate**k >= 0),
        by=geometric(E, rate, k, by=shrinks),
    )
    gap, first = F.gap(x[k]), F.gap(x[0])
    later = [step, decay, F.growth(x[0]), power_step(rate, k)]
    bound = proof.conclude(
        "The explicit bound",
        gap <= bounds.forward_backward_growth_bound(s, mu, k) * first,
        by=Induction(k, base=F.minimality(x[0]), step=later),
    )
    proof.conclude(
        "First-order methods, the proximal gradient method",
        implies(equal(s, 1 / L) & (mu <= L), big_o(gap, exp(-mu / L * k), k)),
        repair=implies(equal(s, 1 / L) & (mu <= L), big_o(gap, rate**k, k)),
        repair_by=Take((1 + 1 / (mu * s)) * first, bound),
        finding=findings.FIRST_ORDER,
        reading="the step is 1/L, and μ ≤ L",
        note="The two rates agree to first order in μ/L. The spiral above is slower than printed.",
    )
