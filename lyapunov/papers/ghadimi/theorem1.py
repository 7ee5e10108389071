"""Theorem 1, and the paragraph after it on the best momentum (section 3)."""

from typing import Any

from lyapunov import (
    Fact,
    Have,
    Induction,
    Proof,
    SmoothConvex,
    Term,
    all_of,
    claim,
    equal,
    implies,
    norm2,
    number,
    sqrt,
)
from lyapunov.papers.ghadimi import bounds
from lyapunov.papers.ghadimi.setting import (
    AT_REST,
    SOURCE,
    Least,
    Means,
    above_gradient,
    below_tangent,
    summation,
)
from solvers.methods import Gradient, HeavyBall


@claim("ghadimi.theorem1", "Theorem 1", SOURCE)
def theorem1(proof: Proof) -> None:
    L, alpha, beta, lam = proof.parameters("L α β λ")
    proof.assume(L > 0, bounds.theorem1_conditions(alpha, beta, L))
    F = proof.objective(SmoothConvex(L))
    run = proof.run(HeavyBall(alpha, beta), F)
    x, k, T = run.x, proof.index("k"), proof.index("T")
    means, least = Means(proof, F, x, T), Least(proof, F, x)
    p = proof.define("p", lambda k: beta / (1 - beta) * (x[k] - x[k - 1]))
    s8, s9 = _expansion(proof, run, p, k)
    g, s, start = F.gradient(x[k]), alpha / (1 - beta), norm2(x[0] - F.minimiser)
    memory = 2 * alpha * beta / (1 - beta) ** 2

    def distance(k: Any) -> Term:
        return norm2(x[k] + p[k] - F.minimiser)

    def energy(k: Any) -> Term:
        return memory * F.gap(x[k - 1]) + distance(k)

    after, before = proof.total(lambda k: energy(k + 1)), proof.total(energy)
    s11 = means.convexity_step()
    balanced = (lam > 0) & (lam <= 1)
    with proof.assuming(balanced):
        right = distance(k) - 2 * alpha * (1 - lam) / (L * (1 - beta)) * norm2(g)
        right -= 2 * alpha * lam / (1 - beta) * F.gap(x[k])
        right -= alpha * lam / (L * (1 - beta)) * norm2(g)
        right -= memory * (F(x[k]) - F(x[k - 1]))
        weights = 2 * s * (1 - lam), 2 * s * lam, memory
        substituted = proof.step(
            "(9), put into (8)",
            distance(k + 1) <= right + s**2 * norm2(g),
            by=[s8, [weight * fact for weight, fact in zip(weights, s9, strict=True)]],
        )
        last = s * (s - (2 - lam) / L) * norm2(g)
        left = 2 * s * (lam + beta / (1 - beta)) * F.gap(x[k]) + distance(k + 1)
        s10 = proof.step("(10)", left <= energy(k) + last, by=substituted)

    with proof.assuming(balanced, alpha <= (2 - lam) * (1 - beta) / L):
        dropped = proof.step("(10), its last term", last <= 0)
        first, later = ([s10.at(k=i), dropped.at(k=i)] for i in (0, T + 1))
        gaps = 2 * alpha * lam / (1 - beta) * means.gaps[T]
        proof.step(
            "(10), summed",
            gaps + after[T] <= before[T],
            by=summation(T, [means.gaps, after, before], first, later),
        )
        initial = memory * F.gap(x[0]) + start
        with_energy = summation(T, [means.gaps], [run.start, first], later)
        telescoped = proof.step(
            "(10), telescoped",
            gaps <= initial,
            by=[Have(gaps + energy(T + 1) <= initial, with_energy), F.minimality(x[T])],
            note=AT_REST,
        )
        right = beta / (lam * (1 - beta)) * F.gap(x[0]) + (1 - beta) / (2 * alpha * lam) * start
        s12 = proof.step("(12)", F.gap(means.mean[T]) <= 1 / (T + 1) * right, by=[telescoped, s11])
        best = proof.step(
            "(12), for the best iterate",
            least.gap[T] <= 1 / (T + 1) * right,
            by=[telescoped, least.below_mean(means.gaps, T)],
        )
    smooth = proof.step(
        "(12), the initial gap",
        F.gap(x[0]) <= L / 2 * start,
        by=[F.smoothness(x[0], F.minimiser), F.stationarity()],
    )

    choices = 1, 2 - alpha * L / (1 - beta)
    cases = [
        *zip(("first", "second"), bounds.theorem1_cases(alpha, beta, L, T), choices, strict=True)
    ]
    for line, (condition, factor), choice in cases:
        proof.conclude(
            f"(6), {line} line",
            implies(condition, F.gap(means.mean[T]) <= factor * start),
            by=[s12.at({lam: choice}), smooth],
            reading="x₋₁ = x₀",
            note=f"λ = {choice}.",
        )
    for line, (condition, factor), choice in cases:
        proof.conclude(
            f"(6), {line} line, for the best iterate",
            implies(condition, least.gap[T] <= factor * start),
            by=[best.at({lam: choice}), smooth],
            note="The remark after the theorem, with the constant of its O(1/T) written out.",
        )


def _expansion(proof: Proof, run: Any, p: Any, k: Term) -> tuple[Fact, list[Fact]]:
    """(7) to (9)."""
    F, x, alpha, beta = run.objective, run.x, run.method.step_size, run.method.momentum
    g, s, star, L = F.gradient(x[k]), alpha / (1 - beta), F.minimiser, F.f_class.L
    proof.step("(3)", equal(x[k + 1], x[k] - alpha * g + beta * (x[k] - x[k - 1])), by=run.step(k))
    middle = 1 / (1 - beta) * x[k + 1] - beta / (1 - beta) * x[k]
    proof.step(
        "(7), the step of x + p",
        equal(x[k + 1] + p[k + 1], middle) & equal(middle, x[k] + p[k] - s * g),
        by=run.step(k),
    )
    new, old = norm2(x[k + 1] + p[k + 1] - star), norm2(x[k] + p[k] - star)
    proof.step(
        "(8), first line",
        equal(new, old - 2 * s * ((x[k] + p[k] - star) @ g) + s**2 * norm2(g)),
        by=run.step(k),
    )
    slope, carried = (x[k] - star) @ g, (x[k] - x[k - 1]) @ g
    expanded = old - 2 * s * slope - 2 * alpha * beta / (1 - beta) ** 2 * carried + s**2 * norm2(g)
    s8 = proof.step("(8)", equal(new, expanded), by=run.step(k))
    tangent = below_tangent(F, x[k])
    return s8, [
        proof.step(
            "(9), first line", 1 / L * norm2(g) <= slope, by=[tangent, above_gradient(F, x[k])]
        ),
        proof.step("(9), second line", F.gap(x[k]) + 1 / (2 * L) * norm2(g) <= slope, by=tangent),
        proof.step(
            "(9), third line", F(x[k]) - F(x[k - 1]) <= carried, by=F.convexity(x[k - 1], x[k])
        ),
    ]


@claim("ghadimi.best-beta", "The best β for Theorem 1", SOURCE)
def best_beta(proof: Proof) -> None:
    L, alpha, beta = proof.parameters("L α β")
    proof.assume(L > 0, bounds.short_step(alpha, L))
    F = proof.objective(SmoothConvex(L))
    run = proof.run(HeavyBall(alpha, beta), F)
    descent = proof.run(Gradient(alpha), F, names={"x": "w"})
    x, w, T = run.x, descent.x, proof.index("T")
    proof.total(lambda k: F.gap(x[k]))  # Theorem 1 rests on the definition of this sum.
    least = Least(proof, F, x)
    best = proof.define("β*", 1 - sqrt(alpha * L))
    factor = 1 / (2 * (T + 1)) * ((2 * sqrt(alpha * L) - alpha * L) / alpha)
    *_, short_steps, _ = proof.use(theorem1)

    (is_short, value), _ = bounds.theorem1_cases(alpha, best, L, T)
    attained = proof.conclude(
        "Section 3, (6) at β*",
        all_of(bounds.theorem1_conditions(alpha, best, L), is_short, equal(value, factor)),
        note="α is the text's fixed ᾱ.",
    )
    cases = bounds.theorem1_cases(alpha, beta, L, T)
    proof.conclude(
        "Section 3, β* minimises (6)",
        implies(
            bounds.theorem1_conditions(alpha, beta, L),
            all_of(*(implies(condition, factor <= other) for condition, other in cases)),
        ),
    )
    proof.conclude(
        "Section 3, the bound at β*",
        implies(equal(beta, best), least.gap[T] <= factor * norm2(x[0] - F.minimiser)),
        by=[attained, short_steps],
    )

    plain = bounds.theorem2_bound(alpha, T)
    (_, without_momentum), _ = bounds.theorem1_cases(alpha, number(0), L, T)
    proof.conclude(
        "Section 3, against β = 0",
        all_of(
            equal(without_momentum, plain),
            implies(alpha < 1 / L, factor < plain),
            implies(equal(alpha, 1 / L), equal(factor, plain)),
        ),
        reading="“always smaller” is for ᾱ < 1/L",
        note="“Always smaller” is read for ᾱ < 1/L, as the text goes on to treat ᾱ = 1/L.",
    )
    start = norm2(w[0] - F.minimiser)
    energy = 2 * alpha * (T + 1) * F.gap(w[T]) + norm2(w[T + 1] - F.minimiser)
    falls = Have(F(w[T + 1]) <= F(w[T]), [descent.step(T), F.smoothness(w[T + 1], w[T])])

    def progress(k: Any) -> Have:
        closer = norm2(w[k] - F.minimiser) - norm2(w[k + 1] - F.minimiser)
        return Have(2 * alpha * F.gap(w[k]) <= closer, [descent.step(k), below_tangent(F, w[k])])

    proof.conclude(
        "Section 3, the gradient method",
        F.gap(w[T]) <= plain * start,
        by=Have(energy <= start, Induction(T, base=progress(0), step=[falls, progress(T + 1)])),
        note="(6) speaks of the mean. The bound holds for the last iterate, as "
        "printed, since f falls.",
    )
