"""Lemmas A.3 to A.5: sequences of numbers."""

from typing import Any

from lyapunov import (
    Cases,
    Disproof,
    Fact,
    Have,
    Induction,
    Obtain,
    Proof,
    Take,
    Term,
    absolute,
    all_of,
    claim,
    equal,
    exists,
    exp,
    for_all,
    hypothesis,
    implies,
    log,
    maximum,
    number,
    variable,
)
from lyapunov.lemmas import real_powers as laws
from lyapunov.lemmas.exponentials import exp_laws
from lyapunov.lemmas.orders import Constant, of_order
from lyapunov.papers.apidopoulos import findings
from lyapunov.papers.apidopoulos.products import Running, product_order, termwise, unrolled
from lyapunov.papers.apidopoulos.setting import SOURCE


@claim("apidopoulos.lemmaA.3", "Lemma A.3", SOURCE)
def lemma_a3(proof: Proof) -> None:
    u, v = proof.sequence("u"), proof.sequence("v")
    a, n = proof.sequence("a", coefficient=True), proof.index("n", start=1)
    signs = all_of(u[n] >= 0, v[n] >= 0, a[n] >= 0, ~equal(a[n], 0))
    recursion = for_all(n, implies(n >= 1, signs & (u[n + 1] <= a[n] * u[n] + v[n])))
    proof.assume(recursion)
    _, bound, by = unrolled(proof, n, 1, recursion, u, a, v)
    proof.conclude(
        "(A.14)",
        bound,
        by=by,
        example={u: lambda k: k, v: lambda k: 1, a: lambda k: 1},
        note="The text cites this lemma. Here it is proved. The hypothesis is (A.13).",
    )


@claim("apidopoulos.lemmaA.4", "Lemma A.4", SOURCE)
def lemma_a4(proof: Proof) -> None:
    a, c, C0 = proof.parameters("a c C_0")
    (first,), n, u = proof.parameters("n_0", "integer"), proof.index("n", 1), proof.sequence("u")

    def from_first(formula: Term) -> Term:
        return for_all(n, implies(n >= first, formula))

    def excess(i: Term) -> Term:
        return c / i + a / i**2

    def factor(i: Term) -> Term:
        return 1 + c / i + a / i**2

    proof.assume(C0 > 0, a > 0, first >= 1, from_first(factor(n) > 0))
    positive, A = hypothesis(from_first(factor(n) > 0)).of, variable("A")
    P = Running(proof.product, factor, first)
    logs, plain, harmonic, ratios, shifted = (
        Running(proof.total, part, first)
        for part in (
            lambda i: log(factor(i)),
            excess,
            lambda i: c / i,
            lambda i: excess(i) / factor(i),
            lambda i: c / (i + c),
        )
    )

    def bounds_on_log(i: Term) -> list[Fact]:
        return [positive(i), laws.log_bounds(factor(i))]

    def through_exp(i: Term) -> list[Fact]:
        return [positive(i), laws.exp_of_log(factor(i)), exp_laws(logs[i - 1], log(factor(i)))]

    x = variable("x")
    proof.step(
        "(A.16), the inequality quoted",
        implies(x > -1, (x / (1 + x) <= log(1 + x)) & (log(1 + x) <= x)),
        by=laws.log_bounds(1 + x),
    )
    with proof.assuming(n >= first):
        proof.step("(A.15)", equal(P[n], exp(logs[n])), termwise(n, first, [P, logs], through_exp))
        proof.step(
            "(A.16), first inequality",
            logs[n] <= plain[n],
            by=termwise(n, first, [logs, plain], bounds_on_log),
        )
        proof.step(
            "(A.17), first inequality",
            logs[n] >= ratios[n],
            by=termwise(n, first, [logs, ratios], bounds_on_log),
        )
        proof.step(
            "(A.17), second inequality",
            ratios[n] >= shifted[n],
            by=termwise(n, first, [ratios, shifted], positive),
            repair=implies(first + c > 0, ratios[n] >= shifted[n]),
            example={c: -2, a: 2},
            finding=findings.DENOMINATOR_IN_A17,
            note="Positive factors do not make i + c positive. The lemma needs only (A.16).",
        )
    kept = Have(
        plain[n] <= 2 * a - a / n + harmonic[n], termwise(n, first, [plain, harmonic], lambda i: [])
    )
    proof.step(
        "(A.16), second inequality",
        exists(A, (A > 0) & from_first(plain[n] <= A + harmonic[n])),
        by=Take(2 * a, Have(from_first(plain[n] <= 2 * a + harmonic[n]), kept)),
    )

    def drift(total: Running, shift: Any, sign: int) -> tuple[Term, Have]:
        """A bound on sign (total − c log(n + shift)), which falls but for a summable term."""

        def level(i: Term, value: Term) -> Term:
            return sign * (value - c * log(i + shift)) + 2 * absolute(c) / (i + shift)

        ends = (n + shift, n + 1 + shift)[::sign]
        base = [total.start, total.step(first - 1)]
        step = [total.step(n), laws.log_tangent(ends[0], ends[1], c)]
        bound = level(first, c / (first + shift))
        return bound, Have(level(n, total[n]) <= bound, Induction(n, first, base, step))

    bound, falls = drift(harmonic, 0, 1)
    bound = maximum(bound, 1)
    proof.step(
        "(A.16), third inequality",
        exists(A, (A > 0) & from_first(harmonic[n] <= A + c * log(n))),
        by=Take(bound, Have(from_first(harmonic[n] <= bound + c * log(n)), falls)),
    )
    with proof.assuming(first + c > 0):
        bound, falls = drift(shifted, c, -1)
        above = from_first(shifted[n] >= A + c * log(n + c))
        at_first = [hypothesis(above).of(first), shifted.start, shifted.step(first - 1)]
        printed = exists(A, (A > 0) & above)
        proof.step(
            "(A.17), third inequality",
            printed,
            repair=exists(A, above),
            repair_by=Take(-bound, falls),
            disproof=Disproof([equal(c, 0)], Obtain(hypothesis(printed), at_first)),
            finding=findings.CONSTANT_IN_A17,
            note="The constant A′ cannot always be positive. Its sign does not matter.",
        )
        proof.step(
            "(A.17), fourth inequality",
            implies(n >= first, c * log(n + c) >= c * log(n)),
            by=[laws.log_concave(n, n + c), laws.log_concave(n + c, n)],
        )

    upper, _ = product_order(proof, "(A.18)", n, n, c, a, first, P, positive)
    below = from_first(u[n + 1] <= C0 * P[n])
    # With c = 2 and a = 1 the product telescopes.
    telescoping = {
        c: 2,
        a: 1,
        first: 1,
        u: lambda k: 0,
        P.sequence.symbols[0]: lambda k: (k + 2) ** 2,
    }
    proof.conclude(
        "(A.19)",
        implies(below, of_order(n, u[n + 1], n**c)),
        by=Constant(lambda K: C0 * K, [upper], below, [n >= first]),
        example=telescoping,
    )


@claim("apidopoulos.lemmaA.5", "Lemma A.5", SOURCE)
def lemma_a5(proof: Proof) -> None:
    C, alpha, u, z = proof.parameters("C α u z")
    proof.assume(C > 0, alpha > 0, alpha < 1, u >= 0, z >= 0, u <= C + z * u**alpha)
    q = 1 / (1 - alpha)
    threshold, printed = (2 * z) ** q, (2**alpha * z) ** q

    with proof.assuming(z > 0):
        by = [laws.power_of_product(2, z, q), laws.power_of_product(2**alpha, z, q)]
        by += [laws.power_positive(2, alpha), laws.power_of_power(2, alpha, q)]
        same = proof.step(
            "(A.21), the second case",
            equal(threshold, 2 * printed),
            by=[by, laws.power_of_sum(2, alpha * q, 1)],
        )
        with proof.assuming(u >= threshold):
            positive = proof.step("(A.21), u is positive", u > 0, laws.power_positive(2 * z, q))
            by = [positive, laws.power_positive(2 * z, q), laws.power_of_power(2 * z, q, 1 - alpha)]
            by += [laws.power_increases(threshold, u, 1 - alpha)]
            half = proof.step(
                "(A.21), the first case, in the text",
                1 - z * u ** (alpha - 1) >= number(1) / 2,
                by=[by, laws.power_of_sum(u, alpha - 1, 1 - alpha)],
            )
            middle = u * (1 - z * u ** (alpha - 1))
            small = proof.step(
                "(A.21), the first case",
                (u / 2 <= middle) & (middle <= C),
                by=[positive, half, laws.power_of_sum(u, alpha - 1, 1)],
            )
    proof.conclude(
        "(A.21)",
        u <= 2 * maximum(C, printed),
        by=Cases({z <= 0: [], (z > 0) & (u >= threshold): small, (z > 0) & (u < threshold): same}),
        note="The lemma speaks of each n alone, so u and z stand for u_n and z_n.",
    )
