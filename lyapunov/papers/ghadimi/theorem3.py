"""Theorem 3: Nesterov's method with a constant momentum (section 3.1)."""

from typing import Any

from lyapunov import Fact, Have, Proof, SmoothConvex, Term, claim, equal, implies, norm2
from lyapunov.papers.ghadimi import bounds, findings
from lyapunov.papers.ghadimi.setting import (
    SOURCE,
    Means,
    above_gradient,
    below_tangent,
    summation,
)
from solvers.methods import Nesterov


@claim("ghadimi.theorem3", "Theorem 3", SOURCE)
def theorem3(proof: Proof) -> None:
    L, beta = proof.parameters("L β")
    proof.assume(L > 0, bounds.theorem3_conditions(beta))
    F = proof.objective(SmoothConvex(L))
    run = proof.run(Nesterov(1 / L, beta), F)
    x, y, k, T = run.x, run.y, proof.index("k"), proof.index("T")
    means, star = Means(proof, F, x, T), F.minimiser
    p = proof.define(
        "p", lambda k: beta / (1 - beta) * (x[k] - x[k - 1] + 1 / L * F.gradient(x[k - 1]))
    )
    memory, start = beta / (1 - beta) ** 2, norm2(x[0] - star)

    def distance(k: Any) -> Term:
        return norm2(x[k] + p[k] - star)

    def energy(k: Any) -> Term:
        return memory * F.gap(x[k - 1]) + L / 2 * distance(k)

    def slack(k: Any) -> Term:
        """The last term of (18), times L/2."""
        return memory / (2 * L) * norm2(F.gradient(x[k - 1]))

    after, before = proof.total(lambda k: energy(k + 1)), proof.total(energy)
    proof.step(
        "(4)",
        equal(y[k + 1], x[k] - 1 / L * F.gradient(x[k]))
        & equal(x[k + 1], y[k + 1] + beta * (y[k + 1] - y[k])),
        by=run.step(k),
        note="The text leaves the start open. It is read as y₀ = x₀.",
    )
    with proof.assuming(k >= 1):
        s18 = _later_steps(proof, run, p, k)
    later, first_step = s18.at(k=T + 1), [run.start, run.step(0)]
    gaps, push = 1 / (1 - beta) * means.gaps[T], 1 / (L * (1 - beta)) * F.gradient(x[0])
    spent, initial = 1 / (1 - beta) * F.gap(x[0]) + energy(1), memory * F.gap(x[0]) + L / 2 * start

    # (17) at k = 0 speaks of an x_{-1}, which (4) ties to y_0.
    one_start = equal(y[0], x[-1] - 1 / L * F.gradient(x[-1]))
    with proof.assuming(one_start) as tied:
        at_rest = Have(equal(x[0], y[0]) & equal(x[0], one_start.args[1]), [run.start, tied])
        proof.step(
            "(17), the step of x + p at k = 0",
            equal(x[1] + p[1], x[0] + p[0] - push) & equal(p[0], 0),
            by=[at_rest, run.step(0)],
        )
        at_zero = proof.step(
            "(18), k = 0",
            2 / L * spent <= 2 / L * (energy(0) - slack(0)),
            by=[at_rest, run.step(0), below_tangent(F, x[0]), F.cocoercivity(x[-1], x[0])],
        )
        proof.step(
            "(18), summed",
            gaps + after[T] <= before[T],
            by=summation(T, [means.gaps, after, before], at_zero, later),
        )
        collapsed = Have(
            gaps + energy(T + 1) <= energy(0), summation(T, [means.gaps], at_zero, later)
        )
        from_the_sum = proof.step(
            "(18), what the sum gives",
            gaps <= memory * F.gap(x[-1]) + L / 2 * start,
            by=[collapsed, at_rest, F.minimality(x[T])],
        )

    first = Have(spent - slack(1) <= initial, [first_step, below_tangent(F, x[0])])
    with_energy = summation(T, [means.gaps], first, later)
    telescoped = proof.step(
        "(18), telescoped",
        gaps <= initial,
        by=[
            Have(gaps + energy(T + 1) - slack(T + 1) <= initial, with_energy),
            above_gradient(F, x[T]),
        ],
        derived=implies(one_start, from_the_sum.claim),
        repair_by=from_the_sum,
        finding=findings.TWO_STARTS,
        note="It is proved here with the last term of (18) kept in the energy, which needs no x₋₁.",
    )
    proof.conclude(
        "(16)",
        F.gap(means.mean[T]) <= bounds.theorem3_bound(beta, L, T, F.gap(x[0]), start),
        by=[telescoped, means.convexity_step()],
        reading="y₀ = x₀",
    )


def _later_steps(proof: Proof, run: Any, p: Any, k: Term) -> Fact:
    """From (17) to (18), for k >= 1."""
    F, x, beta = run.objective, run.x, run.method.momentum
    L, star, g, earlier = F.f_class.L, F.minimiser, F.gradient(x[k]), F.gradient(x[k - 1])
    steps = [Have(equal(run.y[k], x[k - 1] - 1 / L * earlier), run.step(k - 1)), run.step(k)]
    middle = 1 / (1 - beta) * x[k + 1] + beta / (1 - beta) * (1 / L * g - x[k])
    proof.step(
        "(17), the step of x + p",
        equal(x[k + 1] + p[k + 1], middle) & equal(middle, x[k] + p[k] - 1 / (L * (1 - beta)) * g),
        by=steps,
    )
    new, old = norm2(x[k + 1] + p[k + 1] - star), norm2(x[k] + p[k] - star)
    pull, memory = 2 / (L * (1 - beta)), 2 * beta / (L * (1 - beta) ** 2)
    square, cross = 1 / (L**2 * (1 - beta) ** 2), beta / (L**2 * (1 - beta) ** 2)
    proof.step(
        "(17), the distance, first line",
        equal(new, old - pull * ((x[k] + p[k] - star) @ g) + square * norm2(g)),
        by=steps,
    )
    tail = -2 * cross * (earlier @ g) + square * norm2(g)
    expanded = proof.step(
        "(17), the distance, second line",
        equal(new, old - pull * ((x[k] - star) @ g) - memory * ((x[k] - x[k - 1]) @ g) + tail),
        by=steps,
    )
    right = old - pull * F.gap(x[k]) - 1 / (L**2 * (1 - beta)) * norm2(g)
    right -= memory * (F(x[k]) - F(x[k - 1])) + cross * norm2(g - earlier)
    bounded = proof.step(
        "(17), the distance, third line",
        new <= right + tail,
        by=[expanded, below_tangent(F, x[k]), F.cocoercivity(x[k - 1], x[k])],
        note="This takes cocoercivity between the two iterates, which is more than the "
        "last line of (9).",
    )
    return proof.step(
        "(18)",
        2 / (L * (1 - beta) ** 2) * F.gap(x[k]) + new
        <= memory * F.gap(x[k - 1]) + old - cross * norm2(earlier),
        by=bounded,
    )
