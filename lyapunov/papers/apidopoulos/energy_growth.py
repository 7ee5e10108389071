"""The proof of Lemma 4.2 in appendix B, (B.18) to (B.30)."""

from typing import Any, NamedTuple

from lyapunov import Cases, Fact, Proof, Term, all_of, equal, hypothesis, implies, maximum, number
from lyapunov.lemmas.orders import Gronwall
from lyapunov.papers.apidopoulos import bounds, findings
from lyapunov.papers.apidopoulos.lemma41 import constants, recursion
from lyapunov.papers.apidopoulos.setting import Energy, Iterates
from lyapunov.tactics.eventually import LargeEnough


class Control(NamedTuple):
    """(B.29), and E_n = O(t_n^c)."""

    one_step: Fact
    order: Fact


class EnergyGrowth:
    """The energy with λ = 2b/(β + 2). `s416` is the repaired (4.16) for it.

    The facts assume the inequality of H(β) at y_n for large n, and in case ii that of L(2) at x_n.
    """

    def __init__(self, proof: Proof, it: Iterates, E: Energy, s416: Fact) -> None:
        self.proof, self.it, self.E = proof, it, E
        b, beta, lam, n, twice = it.b, it.beta, E.lam, it.n, 2 * it.gamma
        t, w, h = it.t[n], it.w[n], it.h[n - 1]
        share, change = b * beta / (beta + 2), twice * (E[n + 1] - E[n])
        self.c = c = proof.define("c", 2 - bounds.theorem31_exponent(b, beta))
        rate, _, A2, A3 = constants(lam, b, beta)
        A1 = proof.define("A′_1", 1 - 2 * beta * lam * (lam + 1 - b))
        A2, A3 = proof.define("A_2", A2), proof.define("A_3", A3)
        self.A, self.A3 = A, _ = proof.define("A", maximum(A1, A2)), A3

        proof.step(
            "(B.18), the value of ξ",
            equal(E.xi, 2 * b * beta / (beta + 2) ** 2 * (1 + 2 / beta - b)),
        )
        proof.step(
            "(B.18), the values of c, A′_1 and A_2",
            all_of(
                equal(rate, c),
                equal(A1, 1 - 4 * b * beta / (beta + 2) * (1 - share)),
                equal(A2, (beta - 2) / (beta + 2) * b**2 - 2 * beta / (beta + 2) * b + 1),
                equal(A2, (b - 1) * ((beta - 2) / (beta + 2) * b - 1)),
            ),
        )
        last = 1 - (beta - 2) * b / (beta + 2)
        proof.step(
            "(B.18), the value of A_3",
            equal(A3, -(2 * b / (beta + 2)) * (1 - share) * last),
            repair=equal(A3, -(4 * b / (beta + 2)) * (1 - share) * last),
            example=it.quadratic() | {beta: 2},
            finding=findings.FACTOR_IN_B18,
            note="2λ is 4b/(β + 2). Only the sign of A_3 is used.",
        )
        critical = bounds.critical_friction(beta)
        proof.step("(B.18), the signs", implies(b <= critical, (A1 >= 0) & (A3 <= 0)))
        with proof.assuming(it.flat):
            s18 = proof.step("(B.18)", recursion(it, E, c, A1, A2, A3), by=s416)
            self.s19 = proof.step(
                "(B.19)", recursion(it, E, c, A, A, A3), by=[1 * s18, it.above_minimum(n)]
            )
            proof.step("(B.20)", E.lower_bound(), by=it.above_minimum(n))
            s21 = proof.step("(B.21)", E.bound_on_move(), by=it.above_minimum(n))
            of_h = 4 * b * (b - 1) * A / ((beta + 2) * t) + A3
            second = twice * c / t * E[n] + twice * 2 * A / t**2 * E[n] + of_h * h / t
            first = twice * (A - 2 * A) * w + second
            s22 = proof.step("(B.22), first line", change <= first, by=[1 * self.s19, A * s21])
            s22_second = proof.step("(B.22), second line", first <= second, it.above_minimum(n))

        flat = it.for_large_n(it.flat)
        with proof.assuming(A3 < 0, flat):
            printed = 2 * b * (b - 1) * A / ((beta + 2) * t) + A3 <= 0
            proof.step(
                "(B.23)",
                it.for_large_n(printed),
                by=LargeEnough(signs=[printed]),
                derived=it.for_large_n(of_h <= 0),
                repair_by=LargeEnough(signs=[of_h <= 0]),
                finding=findings.FACTOR_IN_B23,
                note="The coefficient in (B.22) has 4b.",
            )
            self.for_negative = proof.step(
                "(B.23), the display that follows",
                it.for_large_n(change <= twice * (c / t + 2 * A / t**2) * E[n]),
                by=LargeEnough([0 * hypothesis(flat), 1 * s22, 1 * s22_second], [of_h <= 0]),
            )

    def first_case(self) -> Control:
        """b < 1 + 2/β."""
        proof, it, E, n = self.proof, self.it, self.E, self.it.n
        with proof.assuming(it.b < bounds.critical_friction(it.beta), it.for_large_n(it.flat)):
            negative = proof.step("(B.23), A_3 is negative", self.A3 < 0)
            positive = proof.step("(B.29), case i, E_n ≥ 0", E[n] >= 0, by=it.above_minimum(n))
            return self._point_2("i", LargeEnough([negative, self.for_negative, positive]))

    def second_case(self, K: Term) -> Control:
        """b ≥ 1 + 2/β, with the constant K of L(2)."""
        proof, it, E, A, A3, c = self.proof, self.it, self.E, self.A, self.A3, self.c
        b, beta, lam, n, gamma, twice = it.b, it.beta, E.lam, it.n, it.gamma, 2 * it.gamma
        t, w, delta, h = it.t[n], it.w[n], it.delta[n], it.h[n]
        flat, grows = it.for_large_n(it.flat), it.for_large_n(it.grows_at(it.x[n], K, 2))
        change, critical = twice * (E[n + 1] - E[n]), bounds.critical_friction(beta)
        large, growing = it.for_large_n, hypothesis(grows)

        with proof.assuming(b >= critical, flat, grows):
            proof.step(
                "(B.24), the sign of A_3",
                implies((beta > 2) & (b * (beta - 2) <= beta + 2), A3 >= 0),
            )
            of_delta = number(1) / 2 + lam / t - 2 * lam * (b - 1) / t**2
            first = twice * (t**2 + lam * beta * t) * w + t**2 * of_delta * delta
            first = first - 2 * lam * (b - 1) * h
            s25 = proof.step("(B.25), first line", twice * E[n] >= first)
            second = twice * t**2 * w + t**2 / 2 * delta - 2 * lam * (b - 1) * h
            s25_second = proof.step(
                "(B.25), second line",
                large(first >= second),
                by=LargeEnough(it.above_minimum(n), [2 * of_delta >= 1]),
                note="Read for n large enough, as the text says of (B.26).",
            )
            bound = 4 * gamma * E[n] / t**2 - 4 * gamma * w + 4 * lam * (b - 1) / t**2 * h
            s26 = proof.step("(B.26)", large(delta <= bound), LargeEnough([s25, s25_second]))
            positive = proof.step(
                "(B.29), case ii, E_n ≥ 0",
                large(E[n] >= 0),
                by=LargeEnough(
                    [t**2 / (4 * gamma) * s26, t**2 * growing], [gamma * K * t**2 >= lam * (b - 1)]
                ),
            )
            with proof.assuming(A3 >= 0):
                common = twice * A * w + twice * c / t * E[n]
                first = common + (A + 2 * A3 / t) * delta + 2 * A3 / t * h
                s24 = proof.step(
                    "(B.24), first line",
                    large(change <= first),
                    LargeEnough([0 * hypothesis(flat), 1 * self.s19]),
                )
                s24_second = proof.step(
                    "(B.24), second line",
                    large(first <= common + 2 * A * delta + 2 * A3 / t * h),
                    by=LargeEnough(signs=[2 * A3 / t <= A]),
                    note="Read for n large enough, as the lemma says.",
                )
                kept = twice * c / t * E[n] + twice * 4 * A / t**2 * E[n]
                of_h = 2 * (8 * b * (b - 1) * A / ((beta + 2) * t) + A3)
                s27 = proof.step(
                    "(B.27)",
                    large(change <= twice * (A - 4 * A) * w + kept + of_h * h / t),
                    by=LargeEnough([1 * s24, 1 * s24_second, 2 * A * s26]),
                )
                of_w = 2 / K * (8 * b * (b - 1) * A / ((beta + 2) * t**2) + A3 / t) - 6 * gamma * A
                printed = twice * c / t * E[n] + twice * 2 * (beta + 2) * A / t**2 * E[n]
                proof.step(
                    "(B.28)",
                    large(change <= of_w * w + printed),
                    by=LargeEnough([1 * s27, of_h / (K * t) * growing, positive]),
                    derived=large(change <= of_w * w + kept),
                    repair_by=LargeEnough([1 * s27, of_h / (K * t) * growing]),
                    finding=findings.FACTOR_IN_B28,
                    note="(B.27) gives 4A, which the text then uses. 2(β + 2)A is larger.",
                )
                sign = proof.step(
                    "(B.28), the display that follows",
                    large(of_w <= 0),
                    by=LargeEnough(signs=[of_w <= 0]),
                )
            by = [1 / twice * s27, of_h / (twice * K * t) * growing]
            cases = {
                A3 >= 0: LargeEnough([by, sign, -of_w / twice * it.above_minimum(n)]),
                A3 < 0: LargeEnough([1 / twice * self.for_negative, 2 * A / t**2 * positive]),
            }
            return self._point_2("ii", Cases(cases))

    def _point_2(self, case: str, by: Any) -> Control:
        proof, it, E, c, n = self.proof, self.it, self.E, self.c, self.it.n
        t, a = it.t[n], 4 * self.A
        s29 = proof.step(
            f"(B.29), case {case}",
            it.for_large_n(E[n + 1] - E[n] <= a / t**2 * E[n] + c / t * E[n]),
            by=by,
        )
        s30 = proof.step(
            f"(B.30), case {case}",
            it.for_large_n(E[n + 1] <= (1 + c / t + a / t**2) * E[n]),
            by=LargeEnough(1 * s29),
        )
        order = proof.step(
            f"(B.31), the order that it gives in case {case}",
            it.order(E[n], t**c),
            by=Gronwall(a, 1 * s30),
        )
        return Control(s29, order)
