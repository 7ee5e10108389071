"""Theorem 2: time-varying steps (section 3)."""

from lyapunov import Induction, Proof, SmoothConvex, claim, equal, norm2
from lyapunov.papers.ghadimi import bounds
from lyapunov.papers.ghadimi.setting import SOURCE, below_tangent
from solvers.methods import TimeVaryingHeavyBall


@claim("ghadimi.theorem2", "Theorem 2", SOURCE)
def theorem2(proof: Proof) -> None:
    L, alpha = proof.parameters("L α_0")
    proof.assume(L > 0, bounds.short_step(alpha, L))
    F = proof.objective(SmoothConvex(L))
    run = proof.run(TimeVaryingHeavyBall(alpha), F)
    x, k, T = run.x, proof.index("k"), proof.index("T")
    p = proof.define("p", lambda k: k * (x[k] - x[k - 1]))
    g, star = F.gradient(x[k]), F.minimiser

    proof.step(
        "(13)",
        equal(x[k + 1], x[k] - alpha / (k + 2) * g + k / (k + 2) * (x[k] - x[k - 1])),
        by=run.step(k),
        note="Printed for k ≥ 1. The proof uses it at k = 0 too, so the first step is "
        "read as α₀/2.",
    )
    proof.step(
        "(14), the step of x + p",
        equal(x[k + 1] + p[k + 1], x[k] + p[k] - alpha * g),
        by=run.step(k),
    )
    decrease = proof.step(
        "(14), one step",
        2 * alpha * (k + 1) * F.gap(x[k]) + norm2(x[k + 1] + p[k + 1] - star)
        <= 2 * alpha * k * F.gap(x[k - 1]) + norm2(x[k] + p[k] - star),
        by=[run.step(k), below_tangent(F, x[k]), F.convexity(x[k - 1], x[k])],
        note="The text refers to the inequalities in (8). They are those of (9).",
    )
    start = norm2(x[0] - star)
    summed = proof.step(
        "(14), summed",
        2 * alpha * (T + 1) * F.gap(x[T]) + norm2(x[T + 1] + p[T + 1] - star) <= start,
        by=Induction(T, base=decrease.at(k=0), step=decrease.at(k=T + 1)),
    )
    proof.conclude(
        "(14)",
        F.gap(x[T]) <= bounds.theorem2_bound(alpha, T) * start,
        by=summed,
        reading="x₋₁ = x₀, and (13) holds at k = 0 too",
    )
