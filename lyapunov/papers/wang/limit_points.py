"""Theorem 3.2: the limit points of all three sequences are minimisers."""

from typing import Any

from lyapunov import (
    Fact,
    Have,
    Induction,
    Obtain,
    Proof,
    Term,
    absolute,
    claim,
    equal,
    hypothesis,
    norm,
    norm2,
    variable,
)
from lyapunov.kernel.terms import bare
from lyapunov.lemmas.limits import monotone_limit, tends_to_zero
from lyapunov.lemmas.norms import norm_sign, triangle
from lyapunov.lemmas.scalars import below_absolute, instance, least_bound, like_reciprocal
from lyapunov.papers.wang.convex import lemma31, theorem31
from lyapunov.papers.wang.energy import Known, proposition21
from lyapunov.papers.wang.separation import READING, Separation
from lyapunov.papers.wang.setting import SOURCE, Iterates
from lyapunov.tactics.eventually import LargeEnough

EPSILON = variable("ε")


@claim("wang.lemma3.2", "Lemma 3.2", SOURCE)
def lemma32(proof: Proof) -> None:
    proof.cited(
        "Lemma 3.2",
        "If ζ_k > 0, the sum of the 1/ζ_k diverges, and u_{k+1} + ζ_k (u_{k+1} − u_k) tends to a "
        "real c, then u_k tends to c.",
        "The text quotes it from its reference [7]. No proof here rests on it.",
    )


@claim("wang.theorem3.2", "Theorem 3.2", SOURCE)
def theorem32(proof: Proof) -> None:
    it = Iterates(proof)
    x, y, z, t, k = it.x, it.y, it.z, it.t, it.k
    proof.assume(equal(it.mu, 0))
    known, (xi, M, B) = Known(proof, it), it.anchors(proof)
    on_xi, on_y, _, apart, _ = proof.use(lemma31)
    _, _, values_fall, of_y = proof.use(theorem31)
    u = proof.define("u", lambda k: z[k] - (1 - 1 / t[k]) * y[k])
    with proof.assuming(it.s < 1 / it.L):
        s12 = _summable_steps(proof, it, known)
        _towards_lemma32(proof, it, known, u, s12)

    def vanishes(label: str, vector: Term, constant: Term, by: Any, note: str = "") -> Fact:
        """‖vector‖² tends to 0, where `by` gives ‖vector‖ <= constant/t_k."""
        a, b, c, d = map(variable, "abcd")
        premises = [a >= 0, a <= b / d, d >= (c + 2) / 2, c >= 1]
        squared = instance(a**2 <= 2 * b**2 / c, premises, norm(vector), constant, k, t[k])
        by = [known.growth, Have(norm(vector) <= constant / t[k], by), norm_sign(vector), squared]
        return proof.step(
            f"Theorem 3.2, {label} tends to 0",
            tends_to_zero(norm2(vector), k),
            by=[known.growth, like_reciprocal(norm2(vector), 2 * constant**2, k, by)],
            note=note,
        )

    vanishes(
        "u_k",
        u[k],
        M,
        [triangle(1 / t[k], xi[k], 0, xi[k]), on_xi],
        note="The text uses Lemma 3.2. Since u_k = ξ_k/t_k, Lemma 3.1 gives this at once.",
    )
    close = [triangle(1 / t[k], xi[k], 1 / t[k], -y[k]), on_xi, on_y]
    of_z = vanishes("z_k − y_k", z[k] - y[k], M + B, close)
    close += [triangle(1, x[k] - z[k], 1, z[k] - y[k]), apart.at(k=k - 1)]
    of_x = vanishes("x_k − y_k", x[k] - y[k], 3 * M + B, close)

    separation = Separation(proof, it, known, "Theorem 3.2", values_fall)
    note = f"{READING} The text asks s < 1/L, and the conclusion holds for s = 1/L too."
    proof.conclude(
        "Theorem 3.2, for y_k",
        separation.statement(y),
        by=of_y,
        reading="y_0 = x_0, and limit points are excluded by a separating hyperplane",
        note=note,
    )
    for name, sequence, approaches in (("z_k", z, of_z), ("x_k", x, of_x)):
        by = separation.proof_for(sequence, approaches)
        proof.conclude(f"Theorem 3.2, for {name}", separation.statement(sequence), by=by)


def _summable_steps(proof: Proof, it: Iterates, known: Known) -> Fact:
    """Up to (12), and the limit after it."""
    F, t, G, E, k, s = it.F, it.t, it.G, it.E, it.k, it.s
    decrease, monotone, _ = proof.use(proposition21)
    weight = (1 - s * it.L) / 2
    drop = proof.step(
        "Theorem 3.2, display 1",
        E[k + 1] - E[k] <= -weight * t[k + 1] ** 2 * norm2(s * G[k + 1]),
        by=decrease,
    )
    positive = proof.step("Theorem 3.2, E_k ≥ 0", E[k] >= 0, by=F.minimality(it.y[k + 1]))
    S = proof.total(lambda k: t[k + 1] ** 2 * norm2(s * G[k + 1]))
    telescoped = Induction(k, base=S.start, step=[S.step(k - 1), drop])
    proof.step(
        "Theorem 3.2, display 2",
        weight * S[k - 1] <= E[0],
        by=[Have(weight * S[k - 1] + E[k] <= E[0], telescoped), positive],
        note="The bound on the series is read as one on every partial sum.",
    )

    converges = monotone_limit(E[k], k, 0, 0)
    falls, exists_limit = bare(converges.claim).args
    limit, settles = exists_limit.args
    length = norm(s * t[k + 1] * G[k + 1])
    a, b = variable("a"), variable("b")
    by = [
        hypothesis(settles).of(weight * EPSILON**2 / 2),
        below_absolute(E[k] - limit),
        below_absolute(E[k + 1] - limit),
        drop,
        instance(absolute(a) <= b, [a**2 <= b**2, b > 0], length, EPSILON),
    ]
    s12 = proof.step(
        "(12)",
        tends_to_zero(length, k),
        by=[
            Obtain(converges, LargeEnough(by, at=(0, 1))),
            Have(falls, [monotone, positive.at(k=k + 1)]),
        ],
    )
    proof.step("(12), s G_s(x_{k+1})", equal(s * G[k + 1], it.x[k + 1] - it.z[k + 1]))
    proof.step(
        "(12), the limit after it",
        tends_to_zero(norm(t[k] * (it.x[k] - it.z[k])), k),
        by=LargeEnough(s12.of(EPSILON), at=(-1,)),
    )
    return s12


def _towards_lemma32(proof: Proof, it: Iterates, known: Known, u: Any, s12: Fact) -> None:
    """The three limits that lead to Lemma 3.2, and its hypotheses on ζ_k."""
    t, k = it.t, it.k
    signs, change = [known.growth, known.next_growth], t[k + 1] * u[k + 1] - t[k] * u[k]
    proof.step(
        "(12) in (5)", equal(change, -it.s * t[k + 1] * it.G[k + 1]), by=[known.next_point, signs]
    )
    first = proof.step(
        "(12) in (5), the limit",
        tends_to_zero(norm(change), k),
        by=LargeEnough([s12.of(EPSILON), known.next_point, signs]),
    )

    rise, increment = norm(u[k + 1]) - norm(u[k]), t[k + 1] - t[k]
    mixed = increment * norm(u[k + 1]) + t[k] * rise
    both_ways = [
        triangle(1 / t[k + 1], change, t[k] / t[k + 1], u[k]),
        triangle(1 / t[k], -change, t[k + 1] / t[k], u[k + 1]),
    ]
    by = [first.of(EPSILON), signs, both_ways, below_absolute(norm(change))]
    second = proof.step(
        "(12) in (5), the limit of the norms",
        tends_to_zero(mixed, k),
        by=LargeEnough([by, least_bound(absolute(mixed), EPSILON)]),
    )
    increments = proof.step(
        "Theorem 3.2, the increments of t_k",
        (2 * increment >= 1) & (increment <= 1),
        by=[signs, known.recurrence],
    )
    divided = norm(u[k + 1]) + t[k] / increment * rise
    by = [second.of(EPSILON / 2), signs, increments, below_absolute(mixed)]
    proof.step(
        "(12) in (5), the limit for Lemma 3.2",
        tends_to_zero(divided, k),
        by=LargeEnough([by, least_bound(absolute(divided), EPSILON)]),
    )
    linear = Have(t[k] <= k + 1, Induction(k, base=it.run.start, step=increments))
    proof.step(
        "Theorem 3.2, the hypotheses of Lemma 3.2",
        increment / t[k] >= 1 / (2 * (k + 1)),
        by=[linear, increments, signs],
        note="So ζ_k = t_k/(t_{k+1} − t_k) is positive, and the sum of the 1/ζ_k diverges.",
    )
