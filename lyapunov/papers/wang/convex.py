"""Section 3: the rate in the convex case, and the boundedness of the iterates."""

from lyapunov import (
    Fact,
    Have,
    Induction,
    Proof,
    claim,
    equal,
    maximum,
    norm,
    norm2,
)
from lyapunov.lemmas.limits import tends_to_zero
from lyapunov.lemmas.norms import norm_sign, shorter, triangle
from lyapunov.lemmas.scalars import below_maximum, least_bound, like_reciprocal
from lyapunov.papers.wang import bounds
from lyapunov.papers.wang.energy import Known, proposition21
from lyapunov.papers.wang.separation import READING, Separation
from lyapunov.papers.wang.setting import SOURCE, Iterates


def first_energy(proof: Proof, it: Iterates, known: Known, label: str) -> Fact:
    """E_0 <= ‖x_0 - x*‖²/2, which Theorem 3.1 shows for μ = 0 and Theorem 4.1 recalls."""
    by = [it.run.start, known.descent(0, it.F.minimiser)]
    return proof.step(label, it.E[0] <= it.first_distance / 2, by=by)


@claim("wang.theorem3.1", "Theorem 3.1", SOURCE)
def theorem31(proof: Proof) -> None:
    it = Iterates(proof)
    F, x, y, t, G, E, k, s, L = it.F, it.x, it.y, it.t, it.G, it.E, it.k, it.s, it.L
    proof.assume(equal(it.mu, 0))
    known, (_, _, monotone) = Known(proof, it), proof.use(proposition21)
    offset, middle = x[0] - F.minimiser, E[k] / (s * t[k] ** 2)

    chain = proof.step(
        "Theorem 3.1, display 1",
        (F.gap(y[k + 1]) <= middle) & (middle <= E[0] / (s * t[k] ** 2)),
        by=[monotone, known.growth],
    )
    expanded = norm2(s * G[0]) / 2 + norm2(offset) / 2 - s * (G[0] @ offset) + s * F.gap(y[1])
    first = proof.step(
        "Theorem 3.1, display 2",
        equal(E[0], norm2(s * G[0] - offset) / 2 + s * F.gap(y[1])) & equal(E[0], expanded),
        by=it.run.start,
    )
    s9 = proof.step(
        "Theorem 3.1, display 3",
        G[0] @ offset >= F.gap(y[1]) + s * (2 - s * L) / 2 * norm2(G[0]),
        by=known.descent(0, F.minimiser),
        note="This is (9) at k = −1, where its proof holds too.",
    )
    middle = -(1 - s * L) / 2 * norm2(s * G[0]) + norm2(offset) / 2
    start = proof.step(
        "Theorem 3.1, display 4", (E[0] <= middle) & (middle <= norm2(offset) / 2), by=[first, s9]
    )
    rate = proof.conclude(
        "Theorem 3.1",
        F.gap(y[k + 1]) <= bounds.theorem31_bound(s, t[k]) * it.first_distance,
        by=[chain, start, known.growth],
        reading="y_0 = x_0",
    )
    explicit = proof.conclude(
        "Remark 3.1",
        F.gap(y[k + 1]) <= bounds.remark31_bound(s, k) * it.first_distance,
        by=[1 * rate, known.growth],
        note="The rate O(1/k²), with its constant.",
    )
    by = [explicit.at(k=k - 1), F.minimality(y[k])]
    values_fall = proof.conclude(
        "Theorem 3.1, the values tend to F*",
        tends_to_zero(F.gap(y[k]), k),
        by=like_reciprocal(F.gap(y[k]), it.first_distance / s, k, by),
    )
    separation = Separation(proof, it, known, "Theorem 3.1", values_fall)
    proof.conclude(
        "Theorem 3.1, the limit points",
        separation.statement(y),
        by=separation.proof_for(y),
        reading="limit points are excluded by a separating hyperplane",
        note=READING,
    )


@claim("wang.lemma3.1", "Lemma 3.1", SOURCE)
def lemma31(proof: Proof) -> None:
    it = Iterates(proof)
    F, x, y, z, t, E, k = it.F, it.x, it.y, it.z, it.t, it.E, it.k
    proof.assume(equal(it.mu, 0))
    known, (_, _, monotone) = Known(proof, it), proof.use(proposition21)
    xi, M, B = it.anchors(proof)
    star = F.minimiser

    energy = proof.step(
        "Lemma 3.1, display 1",
        (norm2(it.phi[k]) <= 2 * E[k]) & (2 * E[k] <= 2 * E[0]),
        by=[monotone, F.minimality(y[k + 1])],
    )
    near = proof.step("Lemma 3.1, display 3", norm2(xi[k] - star) <= 2 * E[0], by=energy)
    start = first_energy(proof, it, known, "Lemma 3.1, E_0")
    within = Have(norm2(xi[k] - star) <= it.first_distance, [near, start])
    bounded = proof.conclude(
        "Lemma 3.1, ξ_k is bounded",
        norm(xi[k]) <= M,
        by=[within, shorter(xi[k] - star, x[0] - star), triangle(1, xi[k] - star, 1, star)],
        reading="y_0 = x_0",
        note="The text takes any M > 0 with this property. Here M is explicit, and may be 0.",
    )
    weight = 1 - 1 / t[k]
    proof.step("(10), z_k", equal(z[k], weight * y[k] + 1 / t[k] * xi[k]), by=known.growth)
    mean, larger = weight * norm(y[k]) + 1 / t[k] * M, maximum(norm(y[k]), M)
    s10 = proof.step(
        "(10)",
        (norm(z[k]) <= mean) & (mean <= larger),
        by=[triangle(weight, y[k], 1 / t[k], xi[k]), bounded, known.growth, below_maximum(larger)],
    )
    either = maximum(norm(z[k]), norm(y[k]))
    kept = Have(norm(y[k + 1]) <= either, it.in_each_branch(below_maximum(either)))
    step = proof.step(
        "(10), the display after it",
        kept.goal & (either <= larger),
        by=[
            kept,
            Have(norm(z[k]) <= larger, [s10, known.growth]),
            below_maximum(larger),
            least_bound(either, larger),
        ],
    )
    on_y = proof.conclude(
        "Lemma 3.1, y_k is bounded",
        norm(y[k]) <= B,
        by=[below_maximum(B), Induction(k, step=[step, least_bound(larger, B)])],
    )
    last = proof.step(
        "(10), the display after it, last inequality",
        larger <= B,
        by=[on_y, below_maximum(B), least_bound(larger, B)],
    )
    on_z = proof.conclude(
        "Lemma 3.1, z_k is bounded", norm(z[k]) <= B, by=[s10, last, known.growth]
    )

    change = xi[k + 1] - xi[k]
    proof.step("(11)", equal(change, t[k + 1] * (z[k + 1] - x[k + 1])), by=known.next_point)
    proof.step(
        "(11), for z_{k+1}", equal(z[k + 1], x[k + 1] + 1 / t[k + 1] * change), by=known.next_point
    )
    apart = proof.conclude(
        "(11), in norm",
        norm(x[k + 1] - z[k + 1]) <= 2 * M / t[k + 1],
        by=[
            triangle(1 / t[k + 1], xi[k], 1 / t[k + 1], -xi[k + 1]),
            bounded,
            bounded.at(k=k + 1),
            known.next_point,
        ],
    )
    later = proof.step(
        "(11), last display",
        norm(x[k + 1]) <= norm(z[k + 1]) + 2 * M / t[k + 1],
        by=[apart, triangle(1, z[k + 1], 1, x[k + 1] - z[k + 1]), known.next_growth],
    )
    signs = [below_maximum(B), Have(M >= 0, [bounded, norm_sign(xi[k])])]
    onward = [later, on_z.at(k=k + 1), known.next_growth]
    proof.conclude(
        "Lemma 3.1, x_k is bounded",
        norm(x[k]) <= B + 2 * M,
        by=[signs, Induction(k, base=it.run.start, step=onward)],
    )
