"""Lemmas A.1 and A.2: one gradient step."""

from lyapunov import Proof, Term, claim, equal, hypothesis, implies, norm2, variable
from lyapunov.papers.apidopoulos import bounds, findings
from lyapunov.papers.apidopoulos.setting import SOURCE, Geometry, Iterates

ONLY_NEAR = (
    "Definition 2.1 grants H(β) only near a minimiser. The repair asks for its inequality at the "
    "point of the gradient, so it holds everywhere if H(β) is global."
)


@claim("apidopoulos.lemmaA.1", "Lemma A.1", SOURCE)
def lemma_a1(proof: Proof) -> None:
    at = Geometry(proof)
    F, L, star = at.F, at.L, at.star
    gamma, beta = proof.parameters("γ β")
    proof.assume(gamma > 0, beta >= 1, at.flatness(beta))
    x, y = proof.parameters("x y", "vector")
    z, gradient = variable("z", "vector"), F.gradient(y)
    T = proof.define("T", y - gamma * gradient)
    moved, huber = norm2(T - y), at.huber() | {beta: 2, gamma: 1}

    def closer(u: Term) -> Term:
        return norm2(y - u) - norm2(T - u)

    s3 = proof.step(
        "(A.3)",
        F(z) <= F(y) + gradient @ (z - y) + L / 2 * norm2(z - y),
        by=F.smoothness(z, y),
        note="T stands for T_γ(y) = y − γ∇F(y), as in (1.2). The appendix omits the ∇.",
    )
    first = F(y) - F(x) + gradient @ (T - y) + L / 2 * moved
    second = gradient @ (T - x) + L / 2 * moved
    third = 1 / gamma * ((y - T) @ (T - x)) + L / 2 * moved
    fourth = 1 / (2 * gamma) * closer(x) + (L / 2 - 1 / (2 * gamma)) * moved
    s4 = [
        proof.step("(A.4), first line", F(T) - F(x) <= first, by=s3.at(z=T)),
        proof.step("(A.4), second line", first <= second, by=F.convexity(x, y)),
        proof.step("(A.4), third line", equal(second, third)),
        proof.step("(A.4), fourth line", equal(third, fourth)),
    ]
    proof.step("(A.5)", equal((y - T) @ (T - x), (closer(x) - moved) / 2))
    s1 = proof.conclude(
        "(A.1)",
        2 * gamma * (F(T) - F(x)) <= closer(x) + (gamma * L - 1) * moved,
        by=s4,
        example={beta: 2},
    )

    rest, flat = gradient @ (T - y) + L / 2 * moved, at.flat_at(y, beta)
    s6 = proof.step(
        "(A.6)", F.gap(T) <= F.gap(y) + gradient @ (T - y) + L / 2 * moved, by=s3.at(z=T)
    )
    bound = F.gap(T) <= 1 / beta * (gradient @ (y - star)) + rest
    s7 = proof.step(
        "(A.7)",
        bound,
        by=s6,
        repair=implies(flat, bound),
        example=huber,
        finding=findings.FLAT_ONLY_NEAR,
        note=ONLY_NEAR,
    )
    with proof.assuming(flat):
        printed = 1 / (beta * gamma) * ((y - T) @ (T - star)) + (L / 2 - 1 / gamma) * moved
        mended = printed + 1 / (beta * gamma) * moved
        last = 1 / (2 * beta * gamma) * closer(star)
        last = last + (L / 2 - 1 / gamma + 1 / (2 * beta * gamma)) * moved
        s8 = [
            proof.step(
                "(A.8), first line",
                F.gap(T) <= printed,
                by=s7,
                repair=F.gap(T) <= mended,
                example={beta: 2},
                finding=findings.TERM_IN_A8,
                note="Writing y − x* as (T − x*) + (y − T) leaves one more term.",
            ),
            proof.step(
                "(A.8), second line",
                equal(printed, last),
                repair=equal(mended, last),
                example={beta: 2},
                finding=findings.TERM_IN_A8,
                note="The right side is correct: it counts the term that the first line lacks.",
            ),
        ]
    bound = 2 * gamma * F.gap(T) <= 1 / beta * closer(star) + (gamma * L + 1 / beta - 2) * moved
    s2 = proof.conclude(
        "(A.2)",
        bound,
        by=s8,
        repair=implies(flat, bound),
        example=huber,
        finding=findings.FLAT_ONLY_NEAR,
        note=ONLY_NEAR,
    )
    proof.step(
        "(A.2), for y near x*",
        implies(at.inside(y), bound),
        by=[s2, hypothesis(at.flatness(beta)).of(y)],
    )

    short = bounds.step_condition(gamma, L)
    bound = 2 * gamma * (F(T) - F(x)) <= closer(x)
    proof.conclude("(A.9)", implies(short, bound), by=s1, example={beta: 2})
    bound = 2 * gamma * F.gap(T) <= 1 / beta * closer(star)
    proof.conclude(
        "(A.10)",
        implies(short, bound),
        by=s2,
        repair=implies(short & flat, bound),
        example=huber,
        finding=findings.FLAT_ONLY_NEAR,
    )


@claim("apidopoulos.lemmaA.2", "Lemma A.2", SOURCE)
def lemma_a2(proof: Proof) -> None:
    it = Iterates(proof, flat=False)
    F, x, n, gamma, alpha, delta = it.F, it.x, it.n, it.gamma, it.alpha, it.delta
    U = proof.define("U", lambda n: it.w[n] + delta[n] / (2 * gamma))

    change, right = F(x[n + 1]) - F(x[n]), alpha[n] ** 2 * delta[n] - delta[n + 1]
    s11 = proof.step(
        "(A.11)",
        change <= right,
        by=it.run.descent(n, x[n]),
        repair=2 * gamma * change <= right,
        finding=findings.FACTOR_IN_A11,
    )
    loss = (1 - alpha[n] ** 2) * delta[n] / (2 * gamma)
    s12 = proof.step("(A.12)", U[n + 1] <= U[n] - loss, by=s11)
    proof.conclude(
        "Lemma A.2",
        U[n + 1] <= U[n],
        by=s12,
        reading="γ ≤ 1/L, as in the scheme (1.4)",
        note="The lemma repeats only γ > 0, and its proof names γ ≤ 1/L. H(β) is not needed.",
    )
