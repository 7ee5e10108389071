"""What sections 2 and 3 say in passing."""

from lyapunov import (
    Arithmetic,
    Disproof,
    Obtain,
    Proof,
    Term,
    all_of,
    claim,
    equal,
    exists,
    for_all,
    hypothesis,
    implies,
    norm2,
    number,
    variable,
)
from lyapunov.lemmas import real_powers as laws
from lyapunov.papers.apidopoulos import bounds, findings
from lyapunov.papers.apidopoulos.setting import SOURCE, Geometry, U


@claim("apidopoulos.remarks", "The remarks of sections 2 and 3", SOURCE)
def remarks(proof: Proof) -> None:
    at = Geometry(proof)
    F, L = at.F, at.L
    b, beta, lower, p, higher, K = proof.parameters("b β β′ p p′ K")
    proof.assume(b > 0, beta >= 1, p >= 1, K > 0)
    rate, critical = bounds.theorem31_exponent(b, beta), bounds.critical_friction(beta)
    example = at.quadratic() | {beta: 2, K: number(1) / 2, p: 2}

    proof.conclude(
        "Section 2, a convex function satisfies H(1)",
        at.flat_at(U, number(1)),
        by=F.convexity(at.star, U),
    )
    proof.conclude(
        "Lemma 2.1, point 1",
        implies(all_of(at.flatness(beta), lower >= 1, lower <= beta), at.flatness(lower)),
        by=[hypothesis(at.flatness(beta)).of(U), F.minimality(U)],
        example=example,
    )
    r = variable("r")
    by = [laws.power_increases(r, 1, higher - p), laws.power_of_sum(r, p, higher - p)]
    by += [laws.power_positive(r, p), laws.power_positive(1, higher - p)]
    proof.conclude(
        "Section 2, L(p) gives L(p′) at distances r ≤ 1",
        implies(all_of(higher > p, r > 0, r <= 1), K * r**higher <= K * r**p),
        by=[by, laws.power_of_product(1, 1, higher - p)],
    )
    power = variable("q")
    by = [laws.power_of_sum(r, power - 1, 1), laws.power_positive(r, power)]
    flat = r**power <= 1 / beta * (power * r ** (power - 1)) * r
    proof.conclude(
        "Section 2, |x|^q satisfies H(β) exactly if β ≤ q",
        implies((r > 0) & (power > 1), implies(flat, beta <= power) & implies(beta <= power, flat)),
        by=Arithmetic(by),
        note="r is |x|, and the derivative is written out.",
    )
    proof.conclude("Table 1, the first two rows meet", implies(equal(b, critical), equal(rate, 2)))
    proof.conclude(
        "Section 3.1, flatness improves on 2b/3, and lowers the critical b",
        implies(beta > 1, (rate > 2 * b / 3) & (critical < 3)),
    )
    proof.conclude(
        "Section 3.1, the exponents for β = 1 and for quadratics",
        implies(equal(beta, 1), equal(rate, 2 * b / 3)) & implies(equal(beta, 2), equal(rate, b)),
    )
    proof.conclude(
        "Section 3.1, the β of Lemma 2.4 is in ]1, 2]",
        implies(K <= L / 2, (1 + K / (2 * L) > 1) & (1 + K / (2 * L) <= 2)),
    )
    flat_rate = bounds.theorem32_exponent(p)
    proof.conclude(
        "Section 3.1, Theorem 3.2 improves on 2 and on 2/(p − 2)",
        implies(p > 2, (flat_rate > 2) & (flat_rate > 2 / (p - 2))),
    )
    proof.step(
        "Section 3.1, the exponent called optimal for gradient descent is at least 1",
        implies(p > 2, 2 / (p - 2) >= 1),
        repair=implies(p > 2, (p / (p - 2) >= 1) & (flat_rate > p / (p - 2))),
        example=example | {p: 6},
        finding=findings.GRADIENT_EXPONENT,
        note="Convexity alone gives the exponent 1, so 2/(p − 2) cannot be optimal for p > 4. "
        "Presumably p/(p − 2) is meant, and Theorem 3.2 improves on that too. Only the exponents "
        "are compared here.",
    )
    proof.conclude(
        "Figure 2, the blue b is below the range of Theorem 3.2",
        implies(p > 2, (p + 1) / (p - 2) < bounds.theorem32_friction(p)),
    )
    _lojasiewicz(proof, at, K)
    for label, statement in (
        ("Section 2, a root that is convex", "H(β) holds if (F − F*)^(1/β) is convex."),
        ("Lemma 2.1, point 2", "H(β) gives F(x) − F* ≤ M‖x − x*‖^β near x*."),
        ("Lemma 2.2", "L(p) holds near the whole set of minimisers, if that is compact."),
        ("(2.2), for other p", "L(p) gives the Łojasiewicz inequality with θ = 1 − 1/p."),
        ("Section 2, the growth of |x|^q", "It satisfies L(p) exactly if p ≥ q."),
        ("Lemma 2.3", "H(β) and L(p) together need p ≥ β."),
        ("Remark 1", "Least squares needs no unique minimiser, as x_n stays in x_0 + Im A*."),
        ("Remark 2", "Convex piecewise linear-quadratic terms give L(2)."),
    ):
        proof.cited(label, statement, "It is no part of this verdict.", is_conclusion=False)


def _lojasiewicz(proof: Proof, at: Geometry, K: Term) -> None:
    """For p = 2, with (2.2) squared. The way back may lose any constant and any radius."""
    F, star = at.F, at.star
    steep = for_all(U, implies(at.inside(U), K * F.gap(U) <= norm2(F.gradient(U))))
    constant, radius, s = variable("K′"), variable("ε"), variable("s")
    near = for_all(U, implies(norm2(U - star) < radius**2, constant * norm2(U - star) <= F.gap(U)))
    somehow = exists(constant, radius, all_of(constant > 0, radius > 0, near))
    forward = implies(at.growth(K, 2), steep)
    printed = forward & implies(steep, somehow)

    along, across = variable("e", "vector"), variable("v", "vector")
    valley = for_all(s, equal(F.gap(star + s * along), 0))
    # These values steer the search to u1² itself.
    rises = [equal(F.gap(star + 3 * across), 9), equal(F.gap(star - 3 * across), 9)]
    absurd = [hypothesis(near).of(star + radius / 2 * along), hypothesis(valley).of(radius / 2)]
    by = [2 * K * F.convexity(star, U), K * hypothesis(at.growth(K, 2)).of(U)]
    proof.conclude(
        "(2.2), L(2) is equivalent to the Łojasiewicz inequality",
        printed,
        repair=forward,
        repair_by=by,
        disproof=Disproof(
            [steep, valley, equal(norm2(along), 1), *rises],
            Obtain(
                hypothesis(printed.args[1]), Obtain(hypothesis(somehow.args[1]), Arithmetic(absurd))
            ),
        ),
        example={at.L: 2, at.eta: 1, K: 1, U: (0, 0), along: (0, 1), across: (1, 1)},
        finding=findings.LOJASIEWICZ,
        note="The theorems that assume L(p) also assume a unique minimiser, so none is affected.",
    )
