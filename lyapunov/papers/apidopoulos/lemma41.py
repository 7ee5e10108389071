"""Section 4.2: the energy, and Lemma 4.1 with its proof in appendix B."""

from typing import Any

from lyapunov import Fact, Proof, Term, claim, equal, implies, norm2, variable
from lyapunov.papers.apidopoulos import findings
from lyapunov.papers.apidopoulos.descent import ONLY_NEAR, lemma_a1
from lyapunov.papers.apidopoulos.setting import SOURCE, Energy, Iterates


def recursion(it: Iterates, E: Energy, c: Term, of_w: Term, of_delta: Term, of_h: Term) -> Term:
    """An inequality of the shape of (4.16)."""
    n, twice, t = it.n, 2 * it.gamma, it.t[it.n]
    right = twice * c / t * E[n] + twice * of_w * it.w[n] + of_delta * it.delta[n]
    return twice * (E[n + 1] - E[n]) <= right + of_h / t * it.h[n - 1]


def constants(lam: Term, b: Term, beta: Term) -> tuple[Term, Term, Term, Term]:
    """c, A_1, A_2 and A_3."""
    return (
        2 * (lam + 1 - b),
        2 * b - (beta + 2) * lam,
        (2 * lam + 1 - b) * (1 - b),
        -2 * lam * (lam + 1 - b) * (2 * lam + 1 - b),
    )


def repaired_recursion(it: Iterates, E: Energy) -> Term:
    """(4.16), with the coefficient of w_n that (B.17) derives."""
    c, A1, A2, A3 = constants(E.lam, it.b, it.beta)
    of_w = A1 * it.t[it.n] + 1 - 2 * E.lam * it.beta * (E.lam + 1 - it.b)
    return recursion(it, E, c, of_w, A2, A3)


@claim("apidopoulos.lemma4.1", "Lemma 4.1", SOURCE)
def lemma41(proof: Proof) -> None:
    it = Iterates(proof)
    lam, free_xi = proof.parameters("λ ξ")
    proof.assume(lam >= 0)
    n, b, beta, twice = it.n, it.b, it.beta, 2 * it.gamma
    t, w, delta, h = it.t[n], it.w[n], it.delta[n], it.h[n - 1]
    E = Energy(proof, it, lam, free_xi)
    change = twice * (E[n + 1] - E[n])
    k = proof.define("k", lambda n: it.t[n] ** 2 - lam * beta * it.t[n - 1] - it.t[n - 1] ** 2)
    _section_4_2(proof, it, E)
    s16 = _until_b16(proof, it, E, k[n + 1])

    chosen, quadratic = equal(free_xi, lam * (lam + 1 - b)), it.quadratic() | {beta: 2}
    c, A1, A2, A3 = constants(lam, b, beta)
    with proof.assuming(it.flat, chosen):

        def line(of_w: Term) -> Term:
            return twice * of_w * w + twice * c / t * E[n] + A2 * delta + A3 / t * h

        printed, mended = line(k[n + 1] - c * t), line(k[n + 1] - c * (t + lam * beta))
        first = proof.step(
            "(B.17), first line",
            change <= printed,
            by=s16,
            repair=change <= mended,
            example=quadratic,
            finding=findings.TERM_IN_B17,
            note="The term λβ of (B.16) is dropped here, and is back in the next line.",
        )
        last = line((2 * b - (beta + 2) * lam) * t + 1 - 2 * lam * beta * (lam + 1 - b))
        second = proof.step(
            "(B.17), second line",
            equal(printed, last),
            repair=equal(mended, last),
            example=quadratic,
            finding=findings.TERM_IN_B17,
        )
        derived = repaired_recursion(it, E)
        s17 = proof.step("(B.17), last line", derived, by=[first, second])

    proof.step(
        "(4.16), with the coefficient of (B.17) and H(β) local",
        implies(chosen, derived),
        by=s17,
        repair=implies(chosen & it.flat, derived),
        example=it.huber() | {beta: 2},
        finding=findings.FLAT_ONLY_NEAR,
        note=ONLY_NEAR,
    )
    printed = recursion(it, E, c, A1 * it.t[n + 1] - 2 * lam * beta * (lam + 1 - b), A2, A3)
    proof.conclude(
        "(4.16)",
        implies(chosen, printed),
        by=s17,
        repair=implies(chosen & it.flat, derived),
        example=quadratic,
        finding=findings.COEFFICIENT_IN_4_16,
        note="(B.17) gives A_1 t_n + 1 where A_1 t_{n+1} is printed. The later proofs use the "
        "former. The witness has H(β) everywhere, and the repair asks for it at y_n.",
    )


def for_energy(recursion: Fact, E: Energy) -> Fact:
    """The conclusion of Lemma 4.1, for the λ and ξ of this energy."""
    return recursion.at({variable("λ"): E.lam, variable("ξ"): E.xi})


def _section_4_2(proof: Proof, it: Iterates, E: Energy) -> None:
    n, x, lam, xi, twice = it.n, it.x, E.lam, E.xi, 2 * it.gamma
    t, w, delta, h = it.t[n], it.w[n], it.delta[n], it.h
    y = x[n] + n / (n + it.b) * it.move(n)
    proof.step("(1.5)", equal(x[n + 1], y - it.gamma * it.F.gradient(y)), by=it.run.step(n))
    proof.step("(4.11)", equal(it.alpha[n], n / (n + it.b)))
    value = (t**2 + lam * it.beta * t) * w
    rest = t**2 * delta + lam * t * (h[n] - h[n - 1]) + (lam**2 + xi) * h[n - 1]
    proof.step("(4.13)", equal(E[n], value + 1 / twice * rest))
    u, v = variable("u", "vector"), variable("v", "vector")
    proof.step("(4.14)", norm2(u) <= 2 * norm2(u + v) + 2 * norm2(v))
    first = twice * value + (t**2 / 2 + lam * t) * delta + (xi - lam**2) * h[n - 1]
    proof.step("(4.15), first line", twice * E[n] >= first)
    second = twice * t**2 * w + t**2 / 2 * delta + (xi - lam**2) * h[n - 1]
    proof.step("(4.15), second line", first >= second, by=it.above_minimum(n))


def _until_b8(proof: Proof, it: Iterates, lam: Term, k: Term) -> list[Fact]:
    F, x, n, star, beta, twice = it.F, it.x, it.n, it.star, it.beta, 2 * it.gamma
    w, delta, h, alpha = it.w, it.delta, it.h, it.alpha[n]
    t, T = it.t[n], it.t[n + 1]
    u, v, z = (variable(name, "vector") for name in "uvz")
    values: dict[Term, Any] = {variable("y", "vector"): it.y, variable("x", "vector"): x[n]}
    _, _, a9, a10 = proof.use(lemma_a1, values)

    proof.step("(B.1)", equal(norm2(u - z) - norm2(v - z), norm2(u - v) + 2 * ((u - v) @ (v - z))))
    closer = norm2(x[n] + alpha * it.move(n) - star) - h[n + 1]
    s2 = proof.step(
        "(B.2)",
        twice * w[n + 1] <= 1 / beta * closer,
        by=[a10, it.run.step(n)],
        repair=implies(it.flat, twice * w[n + 1] <= 1 / beta * closer),
        example=it.huber() | {beta: 2},
        finding=findings.FLAT_ONLY_NEAR,
        note=ONLY_NEAR,
    )
    with proof.assuming(it.flat):
        left, ahead = twice * lam * beta * T * w[n + 1], it.move(n + 1) @ (x[n] - star)
        now = 2 * lam * n * (it.move(n) @ (x[n] - star))
        common = lam * T * (h[n] - h[n + 1]) + now
        proof.step(
            "(B.3)",
            left <= common + lam * T * alpha * delta[n],
            by=s2,
            derived=left <= common + lam * T * alpha**2 * delta[n],
            finding=findings.SQUARE_IN_B3,
            note="Developing the square gives α_n², which (B.4) uses.",
        )
        first = common + lam * n**2 / T * delta[n]
        second = -lam * T * delta[n + 1] + lam * n**2 / T * delta[n] + now - 2 * lam * T * ahead
        s4 = [
            proof.step("(B.4), first line", left <= first, by=s2),
            proof.step("(B.4), second line", equal(first, second)),
        ]
        s5 = proof.step(
            "(B.5)",
            twice * (F(x[n + 1]) - F(x[n])) <= alpha**2 * delta[n] - delta[n + 1],
            by=[a9, it.run.step(n)],
        )
        s6 = proof.step(
            "(B.6)", twice * T**2 * (w[n + 1] - w[n]) <= n**2 * delta[n] - T**2 * delta[n + 1], s5
        )
        following, lost = (T**2 + lam * beta * T) * w[n + 1], -(T**2 + lam * T) * delta[n + 1]
        right = lost + (n**2 + lam * n**2 / T) * delta[n] + now - 2 * lam * T * ahead
        s7 = proof.step("(B.7)", twice * (following - T**2 * w[n]) <= right, by=[s4, s6])
        left, first = twice * (following - (t**2 + lam * beta * t) * w[n]), twice * k * w[n] + right
        second = twice * k * w[n] + lost + (n**2 + 2 * lam * n + lam * n**2 / T) * delta[n]
        second = second + 2 * lam * n * (it.move(n) @ (x[n - 1] - star)) - 2 * lam * T * ahead
        return [
            proof.step("(B.8), first line", left <= first, by=s7),
            proof.step("(B.8), second line", equal(first, second)),
        ]


def _until_b16(proof: Proof, it: Iterates, E: Energy, k: Term) -> Fact:
    x, n, b, star, beta, twice = it.x, it.n, it.b, it.star, it.beta, 2 * it.gamma
    w, delta, h, lam, xi, v = it.w, it.delta, it.h, E.lam, E.xi, E.v
    t, T, change = it.t[n], it.t[n + 1], twice * (E[n + 1] - E[n])
    cross, ahead = it.move(n) @ (x[n - 1] - star), it.move(n + 1) @ (x[n] - star)
    s8 = _until_b8(proof, it, lam, k)

    with proof.assuming(it.flat):
        proof.step(
            "(B.9)",
            equal(k, (n + b) ** 2 - lam * beta * (n + b - 1) - (n + b - 1) ** 2)
            & equal(k, (2 - lam * beta) * (n + b - 1) + 1)
            & equal(k, (2 - lam * beta) * t + 1),
        )
        developed = T**2 * delta[n + 1] + 2 * lam * T * ahead + lam**2 * h[n]
        developed = developed - t**2 * delta[n] - 2 * lam * t * cross - lam**2 * h[n - 1]
        collected = T**2 * delta[n + 1] - t**2 * delta[n] + lam**2 * (h[n] - h[n - 1])
        collected = collected + 2 * lam * T * ahead - 2 * lam * t * cross
        proof.step("(B.10)", equal(v[n + 1] - v[n], developed) & equal(developed, collected))

        values = (T**2 + lam * beta * T) * w[n + 1] - (t**2 + lam * beta * t) * w[n]
        right = twice * values + v[n + 1] - v[n] + xi * (h[n] - h[n - 1])
        right = right + lam * (T * delta[n + 1] - t * delta[n])
        proof.step("(B.11), first line", equal(change, right))
        kept, of_delta = twice * k * w[n], n**2 - t**2 + 2 * lam * n - lam * t + lam * n**2 / T
        right = kept + (lam**2 + xi) * (h[n] - h[n - 1]) + of_delta * delta[n]
        s11 = proof.step("(B.11), second line", change <= right + 2 * lam * (n - t) * cross, by=s8)
        proof.step(
            "(B.12), the identity quoted",
            equal(h[n] - h[n - 1], delta[n] + cross),
            repair=equal(h[n] - h[n - 1], delta[n] + 2 * cross),
            example=it.quadratic() | {beta: 2},
            finding=findings.FACTOR_IN_B12,
        )
        right = kept + (of_delta + lam**2 + xi) * delta[n]
        right = right + 2 * (lam**2 + xi + lam * n - lam * t) * cross
        s12 = proof.step("(B.12)", change <= right, by=s11)

        slope = lam + 1 - b

        def bound(rest: Term) -> Term:
            of_delta = 2 * slope * t + slope**2 + rest + xi
            return kept + of_delta * delta[n] + 2 * (xi + lam * slope) * cross

        first = bound(lam * (1 - 2 * b) + lam * b**2 / T)
        s13 = [
            proof.step("(B.13), first line", change <= first, by=s12),
            proof.step("(B.13), second line", first <= bound(lam * (1 - b))),
        ]
        right = twice * (t**2 + lam * beta * t) * w[n] + (lam**2 + xi) * h[n - 1]
        right = right + (t**2 + lam * t) * delta[n] + 2 * lam * t * cross
        proof.step("(B.14)", equal(twice * E[n], right))
        right = twice / t * E[n] - twice * (t + lam * beta) * w[n] - (lam**2 + xi) / t * h[n - 1]
        proof.step("(B.15)", equal(t * delta[n], right - 2 * lam * cross - lam * delta[n]))
        right = twice * 2 * slope / t * E[n] + twice * (k - 2 * slope * (t + lam * beta)) * w[n]
        right = right + (slope**2 + lam * (1 - b) - 2 * lam * slope + xi) * delta[n]
        right = right - 2 * slope * (lam**2 + xi) / t * h[n - 1] + 2 * (xi - lam * slope) * cross
        return proof.step("(B.16)", change <= right, by=s13)
