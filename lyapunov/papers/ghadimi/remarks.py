"""The checkable statements of the running text."""

from typing import Any

from lyapunov import (
    Have,
    Proof,
    SmoothStronglyConvex,
    Term,
    absolute,
    all_of,
    claim,
    equal,
    geometric,
    implies,
    maximum,
    minimum,
    norm2,
    number,
    sqrt,
    variable,
)
from lyapunov.papers.ghadimi import bounds, polyak
from lyapunov.papers.ghadimi.example32 import Example, cycles, membership
from lyapunov.papers.ghadimi.setting import SOURCE
from solvers.methods import Gradient, HeavyBall


@claim("ghadimi.remarks", "The running text", SOURCE)
def remarks(proof: Proof) -> None:
    L, mu, alpha, beta = proof.parameters("L μ α β")
    proof.assume(mu > 0, mu <= L)
    k, method = proof.index("k"), HeavyBall(alpha, beta)
    _factors(proof, L, mu, alpha)
    _huber(proof)
    _regions(proof, L, mu, alpha, beta)
    example = Example(proof, method, L, mu)
    membership(proof, example)
    polyak.on_the_example(proof, example, k)
    cycles(proof, example, k)
    F = proof.objective(SmoothStronglyConvex(L, mu))
    tuned = example.setting(5, *bounds.polyak_tuning(50, 5))
    polyak.on_the_class(proof, proof.run(method, F), tuned, k)
    _gradient_method(proof, proof.run(Gradient(alpha), F, names={"x": "w"}), k)


def _factors(proof: Proof, L: Term, mu: Term, alpha: Term) -> None:
    """The convergence factors that section 2 compares."""
    gradient, nesterov = (L - mu) / (L + mu), 1 - sqrt(mu / L)
    polyak = (sqrt(L) - sqrt(mu)) / (sqrt(L) + sqrt(mu))
    proof.conclude(
        "(2), no step has a better factor",
        maximum(absolute(1 - alpha * mu), absolute(1 - alpha * L)) >= gradient,
        note="The left side is the larger of the factors on the quadratics of curvature μ and L.",
    )
    proof.cited(
        "(3), Polyak's factor",
        "Near the minimiser of a twice differentiable f, the best factor is (√L − √μ)/(√L + √μ).",
        is_conclusion=False,
    )
    proof.cited(
        "(4), Nesterov's factor",
        "With β = (√L − √μ)/(√L + √μ), the method converges with the factor 1 − √(μ/L).",
        is_conclusion=False,
    )
    proof.conclude(
        "Section 2, the order of the three factors",
        implies(mu < L, all_of(polyak < gradient, nesterov < gradient, polyak < nesterov)),
        reading="“always smaller” is for μ < L",
        note="Read for μ < L. At μ = L all three are 0.",
    )


def _huber(proof: Proof) -> None:
    """(15) depends on two points only through their norms r and r′ and their inner product p."""
    c, r, other, p = proof.parameters("c r r′ p")

    f = proof.define("H", lambda r: minimum(r, 1 / c) * (r - minimum(r, 1 / c) / 2))
    points = all_of(c > 0, r >= 0, other >= 0, p <= r * other, -p <= r * other)
    distance = r**2 + other**2 - 2 * p
    outer, inner = equal(f(r), 1 / c * r - 1 / (2 * c**2)), equal(f(r), r**2 / 2)
    proof.step(
        "(15)",
        implies((c > 0) & (r >= 0), implies(r >= 1 / c, outer) & implies(r <= 1 / c, inner)),
        note="f(x) = H(‖x‖). Two points have the norms r and r′, and the inner product p.",
    )
    nearest = maximum(r - 1 / c, 0)
    proof.conclude(
        "(15), a Moreau envelope",
        implies(
            points,
            (f(r) <= other / c + distance / 2) & equal(f(r), nearest / c + (r - nearest) ** 2 / 2),
        ),
    )
    excess = f(other) - f(r) - (p - r**2) / maximum(1, c * r)
    proof.conclude(
        "(15), the class",
        implies(points, (excess >= 0) & (excess <= distance / 2)),
        note="Definition 1 with L = 1, for the gradient x/max(1, c‖x‖).",
    )
    L, momentum = variable("L"), number("0.5")
    proof.step(
        "Figure 1, its parameters and (5)",
        equal(1 / L, 2 * (1 - momentum) / L) & ~bounds.theorem1_conditions(1 / L, momentum, L),
        note="The experiment's α = 1/L and β = 0.5 lie on the edge that (5) excludes, "
        "so Theorem 1 gives no bound for that run.",
    )
    proof.cited(
        "(19)",
        "The Cesàro average of this other method converges at the rate O(1/k).",
        note="The text counts two gradients for each step. As printed, both lines take ∇f(x_k).",
        is_conclusion=False,
    )


def _regions(proof: Proof, L: Term, mu: Term, alpha: Term, beta: Term) -> None:
    """(5) lies in (25), which lies in (31)."""
    s5, s31 = bounds.theorem1_conditions(alpha, beta, L), bounds.local_conditions(alpha, beta, L)
    s25, room = bounds.theorem4_conditions(alpha, beta, L, mu), 1 - alpha * L / 2
    limit, stable = bounds.theorem4_momentum_limit(alpha, L, mu), (alpha > 0) & (alpha < 2 / L)
    proof.conclude("(25) is wider than (5)", implies(s5, s25) & implies(stable, room < limit))
    proof.conclude(
        "(25) and (5), as α tends to 2/L",
        implies(stable, (mu / L <= limit) & (limit <= mu / L + sqrt(room)))
        & implies(s5, beta < room),
        note="1 − αL/2 tends to 0, so the bounds on β tend to μ/L and to 0.",
    )
    proof.conclude("(25) is narrower than (31)", implies(s25, s31) & implies(stable, limit <= 1))
    h, re, im = proof.parameters("h ξ η")
    trace = 1 + beta - alpha * h
    is_root = equal(re**2 - im**2 - trace * re + beta, 0) & equal(2 * re * im - trace * im, 0)
    proof.conclude(
        "(31)",
        implies(all_of(s31, h >= mu, h <= L, is_root), re**2 + im**2 < 1),
        reading="(31) is local stability",
        note="Read as local stability, as in section 2: for each curvature h, every root ξ + iη "
        "of z² − (1 + β − αh) z + β lies inside the unit circle.",
    )


def _gradient_method(proof: Proof, run: Any, k: Term) -> None:
    F, w, alpha = run.objective, run.x, run.method.step_size
    L, mu, star = F.f_class.L, F.f_class.mu, F.minimiser
    D = proof.define("D", lambda k: norm2(w[k] - star))
    spare, rate = alpha * (2 - alpha * (L + mu)), (1 - alpha * mu) ** 2
    used = [
        [alpha**2 * L * F.interpolation(*pair), spare * F.strong_convexity(*pair)]
        for pair in ((w[k], star), (star, w[k]))
    ]
    with proof.assuming(alpha > 0, alpha <= 2 / (L + mu)):
        one = Have(D[k + 1] <= rate * D[k], [run.step(k), F.stationarity(), used])
        decay = proof.step(
            "(2), for α ≤ 2/(L + μ)", D[k] <= rate**k * D[0], by=geometric(D, rate, k, by=one)
        )
    proof.conclude(
        "(2), the factor (L − μ)/(L + μ)",
        implies(equal(alpha, 2 / (L + mu)), D[k] <= (((L - mu) / (L + mu)) ** 2) ** k * D[0]),
        by=decay,
    )
    proof.conclude(
        "Section 4, the gradient method's factor 1 − αμ",
        implies(bounds.short_step(alpha, L), D[k] <= rate**k * D[0]),
        by=decay,
        note="It coincides with the closing rate as a number. Here it is the factor of the "
        "distance, and there that of f − f*, which is like the squared distance.",
    )
