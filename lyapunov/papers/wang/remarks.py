"""The checkable statements of the introduction and the conclusions."""

from lyapunov import (
    Convex,
    Fact,
    Have,
    Induction,
    Proof,
    SmoothConvex,
    Take,
    Term,
    claim,
    equal,
    implies,
    norm2,
    power_sign,
    power_step,
)
from lyapunov.lemmas.exponentials import big_o
from lyapunov.papers.wang import bounds
from lyapunov.papers.wang.convex import first_energy
from lyapunov.papers.wang.energy import Known, dissipation
from lyapunov.papers.wang.setting import SOURCE, Iterates
from lyapunov.papers.wang.strongly_convex import corollary41
from solvers.methods import Fista


@claim("wang.apm", "Section 1, (APM) has the rate O(1/k²)", SOURCE)
def apm(proof: Proof) -> None:
    L, s = proof.parameters("L s")
    F = proof.objective(SmoothConvex(L), Convex(), h_name="g")
    proof.assume(*bounds.theorem31_conditions(s, L).args)
    run, k = proof.run(Fista(s), F, names={"x": "y", "y": "x"}), proof.index("k")
    x, y, t, star = run.y, run.x, run.t, F.minimiser
    # t_k (t_k - 1) is t_{k-1}², and 0 at k = 0.
    E = proof.define(
        "E",
        lambda k: (
            2 * s * t[k] * (t[k] - 1) * F.gap(y[k]) + norm2(y[k] + t[k] * (x[k] - y[k]) - star)
        ),
    )
    growth = proof.step(
        "(2), t_k ≥ (k + 2)/2",
        t[k] >= (k + 2) / 2,
        by=Induction(k, base=run.start, step=run.step(k)),
    )
    descents = [t[k] * (t[k] - 1) * run.descent(k, y[k]), t[k] * run.descent(k, star)]
    decrease = proof.step(
        "(APM), the energy decreases", E[k + 1] <= E[k], by=[descents, run.step(k), growth]
    )
    distance = norm2(x[0] - star)
    below = proof.step(
        "(APM), the energy, for every k",
        E[k] <= distance,
        by=Induction(k, base=run.start, step=1 * decrease),
    )
    gap = F.gap(y[k + 1])
    rate = proof.conclude(
        "(APM), the bound of Theorem 3.1",
        gap <= bounds.theorem31_bound(s, t[k]) * distance,
        by=[below.at(k=k + 1), run.step(k), growth],
        note="The text quotes the order from its reference [6]. The proof here is ours.",
    )
    proof.conclude(
        "(APM), in terms of k", gap <= bounds.remark31_bound(s, k) * distance, by=[1 * rate, growth]
    )


@claim("wang.remarks", "Sections 1 and 5", SOURCE)
def remarks(proof: Proof) -> None:
    it = Iterates(proof)
    k, L, mu, gap = it.k, it.L, it.mu, it.F.gap(it.y[it.k + 1])
    proof.assume(mu > 0, equal(it.s, 1 / (2 * L)))
    known, (corollary,) = Known(proof, it), proof.use(corollary41)

    (alpha,) = proof.parameters("α")
    now, following = ((index + alpha - 1) / (alpha - 1) for index in (k, k + 1))
    proof.conclude(
        "Section 1, the common choice of t_k",
        implies(alpha > 1, equal((now - 1) / following, k / (k + alpha))),
    )
    proved, announced = mu / (4 * L + 5 * mu), mu / (4 * L)
    proof.conclude(
        "Section 1, ρ ∼ μ/(4L)",
        (proved / announced <= 1) & (proved / announced >= 1 - 5 * announced),
    )
    _explicit_bound(proof, it, known)

    def order(rho: Term) -> Term:
        return big_o(gap, 1 / k**2 / (1 + rho) ** k, k, start=1)

    signs = [known.growth, power_sign(1 + proved, k, 1, strict=True)]
    proof.step(
        "Section 5, the rate that Corollary 4.1 gives",
        order(proved),
        by=Take(
            4 * L * (1 + proved) * it.first_distance,
            [1 * corollary, signs, power_step(1 + proved, k - 1)],
        ),
    )
    proof.conclude(
        "Section 5, the linear rate",
        order(announced),
        by=_announced_order(proof, it, known),
        reading="y_0 = x_0, and the step is 1/(2L)",
        note="The step is read as 1/(2L). Corollary 4.1 has 4L + 5μ in place of 4L, so the "
        "printed rate is proved with the energy V, which is not in the text.",
    )


def _announced_order(proof: Proof, it: Iterates, known: Known) -> Take:
    """V falls by 1 - ρ. That beats 1/(1 + ρ) by the factor 1 - ρ², which pays for k²."""
    F, x, y, k, L = it.F, it.x, it.y, it.k, it.L
    rho = it.mu / (4 * L)
    weight, shift = (1 - rho) * L, 2 / rho**2
    V = proof.define("V", lambda k: F.gap(y[k]) + weight * norm2(x[k] - y[k]))
    inertia = proof.step(
        "Section 5, the momentum is at most 1",
        norm2(x[k + 1] - y[k + 1]) <= norm2(it.z[k] - y[k]),
        by=it.in_each_branch(known.growth),
    )
    descents = [(1 - rho) * known.s4(x[k], y[k]), rho * known.s4(x[k], F.minimiser)]
    falls = proof.step(
        "Section 5, another energy",
        V[k + 1] <= (1 - rho) * V[k],
        by=[descents, 1 * known.monotone, weight * inertia],
    )
    positive, sign = Have(V[k] >= 0, F.minimality(y[k])), power_sign(1 + rho, k, strict=True)
    step = [falls, positive, power_step(1 + rho, k), sign]
    decay = proof.step(
        "Section 5, that energy for every k",
        (k + shift) ** 2 * (1 + rho) ** k * V[k] <= shift**2 * V[0],
        by=Induction(k, step=step),
    )
    below = Have(F.gap(y[k + 1]) <= V[k], [falls, positive])
    return Take(shift**2 * V[0], [decay, below, positive, sign])


def _explicit_bound(proof: Proof, it: Iterates, known: Known) -> None:
    """The energy (6) contracts faster once the gradient at z_k is taken into account."""
    F, E, k, s, L, mu = it.F, it.E, it.k, it.s, it.L, it.mu
    x, y, z, t, star = it.x[k + 1], it.y[k + 1], it.z[k + 1], it.t[k + 1], F.minimiser
    forward, factor = x - s * F.gradient(x), 1 + mu / (4 * L)
    subgradient = it.G[k + 1] + F.gradient(z) - F.gradient(x)
    monotone, spare = known.monotone.at(k=k + 1), norm2(subgradient - L * (x - z)) / (2 * L)

    def sharper_descent(point: Term) -> Fact:
        by = [
            F.cocoercivity(x, z),
            F.strong_convexity(point, x),
            F.prox_optimality(forward, s, point),
        ]
        bound = F(point) + it.model_gain(x, point, it.G[k + 1]) - spare
        return proof.step(
            f"Section 5, (4) sharpened, at {point}", F(it.y[k + 2]) <= bound, by=[by, monotone]
        )

    descents = [s * t * (t - 1) * sharper_descent(y), s * t * sharper_descent(star)]
    decrease = proof.step(
        "Section 5, Proposition 2.1 sharpened",
        E[k + 1] - E[k] <= dissipation(it) - s * t**2 * spare,
        by=[descents, known.next_point, known.recurrence],
    )
    value = proof.step(
        "Section 5, the gap by a subgradient at z_{k+1}",
        F.gap(it.y[k + 2]) <= norm2(subgradient) / (2 * mu),
        by=[F.strong_convexity(star, z), F.prox_optimality(forward, s, star), monotone],
    )
    start = first_energy(proof, it, known, "Section 5, E_0")
    with proof.assuming(bounds.conclusions_conditions(L, mu)):
        contraction = proof.step(
            "Section 5, one step",
            factor * E[k + 1] <= E[k],
            by=[1 * decrease, (factor - 1) * s * t**2 * value, known.next_growth],
        )
        sign = power_sign(factor, k, strict=True)
        decay = Induction(k, base=start, step=[contraction, power_step(factor, k), sign])
        proof.step(
            "Section 5, the explicit bound",
            F.gap(it.y[k + 1]) <= bounds.conclusions_bound(L, mu, it.t[k], k) * it.first_distance,
            by=[sign, known.growth, Have(factor**k * E[k] <= it.first_distance / 2, decay)],
        )
