"""Lemma 4.3, with its proof in appendix B."""

from lyapunov import Proof, Take, Term, all_of, claim, equal, exists, maximum, number, variable
from lyapunov.papers.apidopoulos import bounds, findings
from lyapunov.papers.apidopoulos.lemma41 import constants, for_energy, lemma41, recursion
from lyapunov.papers.apidopoulos.locality import Reach
from lyapunov.papers.apidopoulos.setting import SOURCE, Energy, Iterates
from lyapunov.tactics.eventually import LargeEnough


class FlatSetting:
    """The hypotheses and the energy of Lemma 4.3 and Theorem 3.2."""

    def __init__(self, proof: Proof) -> None:
        self.it = it = Iterates(proof)
        self.K, self.p = K, p = proof.parameters("K_p p")
        beta = it.beta
        proof.assume(K > 0, beta > 2, p >= beta, it.b >= bounds.theorem32_friction(beta))
        proof.assume(it.growth(K, p))
        self.d = proof.define("d", 4 / (beta - 2))
        self.E = Energy(proof, it, proof.define("λ", 2 / (beta - 2)))
        self.C, self.other = variable("C"), variable("C′")
        self.example = it.quartic() | {beta: 4, p: 4, K: 4, it.gamma: number(1) / 48, it.b: 3}

    def decay(self, of_energy: Term, of_h: Term) -> Term:
        """(4.28), with a constant for each of its two places."""
        it, E, n = self.it, self.E, self.it.n
        t, twice = it.t[n], 2 * it.gamma
        right = (
            twice * (-(4 / (it.beta - 2)) + of_energy / t) * (E[n] / t) + of_h / t**2 * it.h[n - 1]
        )
        return it.for_large_n(twice * (E[n + 1] - E[n]) <= right)


@claim("apidopoulos.lemma4.3", "Lemma 4.3", SOURCE)
def lemma43(proof: Proof) -> None:
    setting = FlatSetting(proof)
    it, E, d = setting.it, setting.E, setting.d
    n, b, beta, lam, twice, gap = it.n, it.b, it.beta, E.lam, 2 * it.gamma, it.above_minimum(it.n)
    t, w, delta, h = it.t[n], it.w[n], it.delta[n], it.h[n - 1]
    least, middle, change = (
        bounds.theorem32_friction(beta),
        beta / (beta - 2),
        twice * (E[n + 1] - E[n]),
    )
    (s416,) = proof.use(lemma41)
    flat, _ = Reach(proof, it, setting.K, setting.p).from_growth()
    B1, B2, B3 = map(proof.define, ("B_1", "B_2", "B_3"), constants(lam, b, beta)[1:])

    proof.step(
        "(B.32), the values of ξ, B_1, B_2 and B_3",
        all_of(
            equal(E.xi, 2 / (beta - 2) * (middle - b)),
            equal(B1, 2 * (b - least)),
            equal(B2, (b - 1) * (b - least)),
            equal(B3, -(4 / (beta - 2)) * (b - least) * (b - middle)),
        ),
    )
    rest = E.v[n] + lam * t * delta + lam * (lam + 1 - b) * h
    proof.step("(B.33)", equal(twice * E[n], twice * (t**2 + lam * beta * t) * w + rest))
    right = twice * B1 * E[n] / t - twice * lam * beta * B1 * w - lam * B1 * delta - B1 * E.v[n] / t
    proof.step("(B.34)", equal(twice * B1 * t * w + B3 / t * h, right))
    of_w = 1 - 4 * beta / (beta - 2) * (middle - b)
    first, second = (
        proof.define("B′_1", of_w - lam * beta * B1),
        proof.define("B′_2", B2 - lam * B1),
    )
    proof.step(
        "(B.35), the values of B′_1 and B′_2",
        equal(first, least**2) & equal(second, (b - least) ** 2),
    )
    B = proof.define("B′", maximum(first, second))
    of_h = 4 * (b - 1) * B / (beta - 2)

    with proof.assuming(it.flat):
        s32 = proof.step(
            "(B.32)", recursion(it, E, 2 * (middle - b), B1 * t + of_w, B2, B3), for_energy(s416, E)
        )
        lost = -twice * d / t * E[n]
        s35 = proof.step("(B.35)", change <= lost + twice * first * w + second * delta, 1 * s32)
        s36 = proof.step("(B.36)", change <= lost + twice * B * w + B * delta, [1 * s35, gap])
        s37 = proof.step("(B.37)", E.bound_on_move(), by=gap)
        line = lost + twice * 2 * B / t**2 * E[n] - twice * B * w + of_h * h / t**2
        s38 = proof.step("(B.38), first line", change <= line, by=[1 * s36, B * s37])
    C = maximum(2 * B, of_h)
    last = proof.step(
        "(B.38), second line",
        it.for_large_n(line <= lost + twice * C / t**2 * E[n] + C * h / t**2),
        by=LargeEnough(twice * B * gap),
        repair=it.for_large_n(line <= lost + twice * 2 * B / t**2 * E[n] + of_h * h / t**2),
        finding=findings.ONE_CONSTANT,
        note="Since ξ < 0, E_n can be negative, and then its coefficient cannot be raised.",
    )

    C, other = setting.C, setting.other
    by = LargeEnough([0 * flat, 1 * s38, 1 * last])
    proof.conclude(
        "(4.28)",
        exists(C, (C > 0) & setting.decay(C, C)),
        by=Take(maximum(2 * B, of_h), by),
        repair=exists(C, other, all_of(C > 0, other > 0, setting.decay(C, other))),
        repair_by=Take(2 * B, Take(of_h, by)),
        example=setting.example,
        finding=findings.ONE_CONSTANT,
        note="The proof gives two constants, as section 4.1 announces, and Theorem 3.2 needs no "
        "more. Whether one constant will do is left open.",
    )
