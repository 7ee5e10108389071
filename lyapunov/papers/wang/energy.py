"""Section 2: what both branches of (M-APM) have in common, and the decrease of the energy."""

from lyapunov import (
    Fact,
    Induction,
    Proof,
    Term,
    all_of,
    claim,
    equal,
    implies,
    norm2,
    sqrt,
    variable,
)
from lyapunov.papers.wang.setting import SOURCE, Iterates


@claim("wang.preliminaries", "Section 2.1, (4) and (5)", SOURCE)
def preliminaries(proof: Proof) -> None:
    it = Iterates(proof)
    F, x, y, z, t, G, k, s = it.F, it.x, it.y, it.z, it.t, it.G, it.k, it.s
    accepts, rejects = it.branches
    in_both_branches = it.in_each_branch()

    s2 = proof.step(
        "(2)",
        equal(t[0], 1) & equal(t[k + 1], (1 + sqrt(1 + 4 * t[k] ** 2)) / 2),
        by=[it.run.start, in_both_branches],
    )
    growth = proof.conclude(
        "(2), t_k ≥ (k + 2)/2",
        t[k] >= (k + 2) / 2,
        by=Induction(k, base=it.run.start, step=s2),
        note="The text uses t_k ≥ 1 and t_k → ∞ without display.",
    )
    proof.conclude(
        "(2), t_k² = t_{k+1}(t_{k+1} − 1)", equal(t[k] ** 2, t[k + 1] * (t[k + 1] - 1)), by=s2
    )
    proof.step(
        "(M-APM), second line",
        implies(accepts, equal(y[k + 1], z[k])) & implies(rejects, equal(y[k + 1], y[k])),
        by=it.run.step(k),
        note="The text leaves y_0 open. It is read as x_0.",
    )
    proof.step("(M-APM) is monotone", F(y[k + 1]) <= F(y[k]), by=in_both_branches)
    proof.conclude("(M-APM), F(y_{k+1}) ≤ F(z_k)", F(y[k + 1]) <= F(z[k]), by=in_both_branches)
    inertia = (t[k] - 1) / t[k + 1] * (y[k + 1] - y[k]) + t[k] / t[k + 1] * (z[k] - y[k + 1])
    third = proof.step(
        "(M-APM), third line", equal(x[k + 1], y[k + 1] + inertia), by=in_both_branches
    )

    u, v = variable("u", "vector"), variable("v", "vector")
    proof.conclude(
        "(4)",
        F(u - s * it.mapping(u)) <= F(v) + it.model_gain(u, v, it.mapping(u)),
        by=F.descent(u, v, s),
        note="The text's x and y are u and v here. It quotes (4) from its reference [4].",
    )
    proof.step("(3), z_k = x_k − s G_s(x_k)", equal(z[k], x[k] - s * G[k]))
    left = t[k + 1] * (z[k + 1] - y[k + 1]) - t[k] * (z[k] - y[k]) + (y[k + 1] - y[k])
    proof.conclude("(5)", equal(left, -s * t[k + 1] * G[k + 1]), by=[third, growth.at(k=k + 1)])
    proof.conclude(
        "(5), solved for x_{k+1}",
        equal(x[k + 1], y[k + 1] + (t[k] * (z[k] - y[k]) - (y[k + 1] - y[k])) / t[k + 1]),
        by=[third, growth.at(k=k + 1)],
    )


class Known:
    """The conclusions of the preliminaries, by name."""

    def __init__(self, proof: Proof, it: Iterates) -> None:
        self._it = it
        facts = proof.use(preliminaries)
        self.growth, self.recurrence, self.monotone, self._s4, self.s5, solved = facts
        self.next_growth = self.growth.at(k=it.k + 1)
        # Rewriting x_{k+1} is how a step uses (5).
        self.next_point = [solved, self.next_growth]

    def s4(self, x: Term, y: Term) -> Fact:
        return self._s4.at(u=x, v=y)

    def descent(self, index: Term | int, point: Term) -> list[Fact]:
        """(4) at x_index and the point, with F(y_{index+1}) <= F(z_index)."""
        return [self.s4(self._it.x[index], point), self.monotone.at(k=index)]


def dissipation(it: Iterates) -> Term:
    """The right side of Proposition 2.1."""
    x, y, k, s, t = it.x, it.y, it.k, it.s, it.t[it.k + 1]
    right = -(1 - s * it.L) * t**2 / 2 * norm2(s * it.G[k + 1])
    right = right - it.mu * s * t * (t - 1) / 2 * norm2(x[k + 1] - y[k + 1])
    return right - it.mu * s * t / 2 * norm2(x[k + 1] - it.F.minimiser)


@claim("wang.proposition2.1", "Proposition 2.1", SOURCE)
def proposition21(proof: Proof) -> None:
    it = Iterates(proof)
    F, x, y, t, G, phi, E, k, s = it.F, it.x, it.y, it.t, it.G, it.phi, it.E, it.k, it.s
    known, star = Known(proof, it), F.minimiser
    t1, sG, ahead, offset = t[k + 1], s * G[k + 1], x[k + 1] - y[k + 1], x[k + 1] - star

    proof.step(
        "(6), the two forms of φ_k",
        equal(phi[k], (t[k] - 1) * (x[k] - y[k]) - s * t[k] * G[k] + (x[k] - star)),
    )
    squares, change = norm2(phi[k + 1]) / 2 - norm2(phi[k]) / 2, phi[k + 1] - phi[k]
    values = s * t1**2 * F.gap(y[k + 2]) - s * t[k] ** 2 * F.gap(y[k + 1])
    s7 = proof.step("(7)", equal(E[k + 1] - E[k], squares + values))
    proof.step("(8), the change of φ", equal(change, -s * t1 * G[k + 1]), by=known.next_point)
    proof.step("(8), its square", equal(norm2(change), t1**2 * norm2(sG)), by=known.next_point)
    crossed = -t1 * (t1 - 1) * (sG @ ahead) - t1 * (sG @ offset)
    first = ((t1 - 1) * ahead + offset) @ (-s * t1 * G[k + 1]) + t1**2 * norm2(sG)
    proof.step(
        "(8), the inner product",
        all_of(equal(phi[k + 1] @ change, first), equal(first, crossed + t1**2 * norm2(sG))),
        by=known.next_point,
    )
    proof.step(
        "(8), the difference of squares", equal(squares, phi[k + 1] @ change - norm2(change) / 2)
    )
    s8 = proof.step("(8)", equal(squares, crossed + t1**2 / 2 * norm2(sG)), by=known.next_point)

    previous = proof.step(
        "(9), the display before it",
        F(y[k + 2]) <= F(y[k + 1]) + it.model_gain(x[k + 1], y[k + 1], G[k + 1]),
        by=known.descent(k + 1, y[k + 1]),
    )
    s9 = proof.step(
        "(9)",
        F.gap(y[k + 2]) <= it.model_gain(x[k + 1], star, G[k + 1]),
        by=known.descent(k + 1, star),
    )
    left_over = -s * (t[k] ** 2 - t1 * (t1 - 1)) * F.gap(y[k + 1])
    combined = proof.step(
        "Proposition 2.1, last display",
        E[k + 1] - E[k] <= left_over + dissipation(it),
        by=[s7, s8, s * t1 * (t1 - 1) * previous, s * t1 * s9, known.next_growth],
    )
    decrease = proof.conclude(
        "Proposition 2.1",
        E[k + 1] - E[k] <= dissipation(it),
        by=[1 * combined, known.recurrence],
        reading="y_0 = x_0",
    )
    step = proof.conclude("Remark 2.2", E[k + 1] <= E[k], by=[1 * decrease, known.next_growth])
    proof.conclude("Remark 2.2, E_k ≤ E_0", E[k] <= E[0], by=Induction(k, step=1 * step))
