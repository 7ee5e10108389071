"""The displays in the printed proof of Theorem 3.2 that speak of the run, from (4.30) on."""

from lyapunov import (
    Cases,
    Fact,
    Have,
    Proof,
    absolute,
    equal,
    for_all,
    hypothesis,
    implies,
    maximum,
    norm,
    number,
    variable,
)
from lyapunov.lemmas import real_powers as laws
from lyapunov.lemmas.orders import Constant, shifted_power
from lyapunov.papers.apidopoulos import bounds, findings
from lyapunov.papers.apidopoulos.lemma43 import FlatSetting
from lyapunov.papers.apidopoulos.products import product_order, unrolled
from lyapunov.tactics.context import Context
from lyapunov.tactics.eventually import LargeEnough
from lyapunov.tactics.prover import prove


def _root_of_growth() -> Fact:
    """K r^p ≤ w gives r² ≤ K^(−2/p) w^(2/p)."""
    r, w, K, p = map(variable, "rwKp")
    context = Context().assuming(r >= 0, K > 0, p > 2, w >= 0, K * r**p <= w)
    by = [laws.power_positive(r, p), laws.power_increases(K * r**p, w, 2 / p)]
    by += [laws.power_of_product(K, r**p, 2 / p), laws.power_of_power(r, p, 2 / p)]
    cases = {
        r <= 0: laws.power_nonnegative(w, 2 / p),
        r > 0: [by, laws.power_of_sum(K, 2 / p, -2 / p)],
    }
    return prove(
        context,
        r**2 <= K ** (-2 / p) * w ** (2 / p),
        [laws.power_positive(K, -2 / p), Cases(cases)],
    )


def part_1(proof: Proof, setting: FlatSetting, s29: Fact) -> None:
    it, E, d, C, n = setting.it, setting.E, setting.d, setting.C, setting.it.n
    t, (first,) = it.t[n], proof.parameters("n_0", "integer")
    H = proof.define("H", lambda n: setting.other / (2 * it.gamma * it.t[n] ** 2) * it.h[n - 1])
    z = proof.define("z", lambda n: 1 - d / it.t[n] + C / it.t[n] ** 2)
    one_step = (z[n] > 0) & (E[n + 1] <= z[n] * E[n] + H[n])
    proof.step(
        "(4.30)",
        it.for_large_n(one_step),
        by=LargeEnough(s29, [z[n] > 0]),
        note="With it, z_n > 0, which Lemma A.3 needs. Its proof does not use u_n ≥ 0.",
    )
    recursion = for_all(n, implies(n >= first, one_step))
    with proof.assuming(first >= 1, recursion):
        P, bound, by = unrolled(proof, n, first, recursion, E, z.__getitem__, H.__getitem__)
        proof.step("(4.31)", implies(n >= first, bound), by)
        product_order(proof, "(4.32)", n, t, -d, C, first, P, hypothesis(recursion).of)
    least = variable("C_1")
    with proof.assuming(first >= 1, least > 0, least * t**-d <= P[n]):
        by = [laws.power_of_sum(t, d, -d), laws.power_positive(t, -d)]
        proof.step("(4.33), first line, for each term", 1 / P[n] <= t**d / least, by)
    most, bracket = variable("C_2"), variable("Q")
    with proof.assuming(first >= 1, P[n] <= most * t**-d, bracket >= 0):
        proof.step(
            "(4.33), first line, for the factor in front",
            P[n] * bracket <= most * t**-d * bracket,
            by=bracket * hypothesis(P[n] <= most * t**-d),
            note="Q is the bracket, and E_{n_0} can be negative. So C_1 is read as small enough to "
            "make Q ≥ 0. The sums in (4.33) and (4.35) are checked only term by term.",
        )
    proof.step(
        "(4.33), second line, for each term",
        equal(t**d * H[n], setting.other / (2 * it.gamma) * t ** (d - 2) * it.h[n - 1]),
        by=laws.power_of_sum(t, d - 2, 2),
    )


def part_2(proof: Proof, setting: FlatSetting) -> Fact:
    """(4.34) and (4.37) to (4.39). Returns the second line of (4.37)."""
    it, E, K, p, C, m = setting.it, setting.E, setting.K, setting.p, setting.C, variable("m")
    n, b, lam, twice, gap = it.n, it.b, E.lam, 2 * it.gamma, it.above_minimum(it.n)
    t, w, delta, h = it.t[n], it.w[n], it.delta[n], it.h
    example, grows = setting.example | {it.x[1]: number(1) / 2}, it.grows_at(it.x[n], K, p)
    root = _root_of_growth().at(r=norm(it.x[n] - it.star), w=w, K=K, p=p)
    with proof.assuming(grows):
        for label, note in (
            ("(4.34)", "The index i − 1 is written n. The witness fails at every point near x*."),
            ("(4.49)", "K_2 is read as K_p."),
        ):
            s34 = proof.step(
                label,
                h[n] <= K**-1 * w ** (2 / p),
                by=[gap, 1 * root],
                repair=h[n] <= K ** (-2 / p) * w ** (2 / p),
                example=example,
                finding=findings.POWER_OF_K,
                note=note,
            )

    proof.step("(4.37), the signs of λ and ξ", (lam > 0) & (E.xi < 0))
    value = twice * (t**2 + lam * it.beta * t) * w + E.v[n] + lam * t * delta
    proof.step("(4.37), first line", equal(twice * E[n], value - absolute(E.xi) * h[n - 1]))
    s37 = proof.step("(4.37), second line", E.lower_bound(), by=gap)
    proof.step("(4.38), the inequality used", h[n - 1] <= 2 * h[n] + 2 * delta)
    of_h = 2 * lam * (b - 1)
    right = twice * E[n] + of_h * h[n]
    s38 = proof.step("(4.38)", twice * t**2 * w + (t**2 / 2 - of_h) * delta <= right, 1 * s37)
    late = t**2 / 2 >= of_h
    proof.step("(4.38), the threshold", it.for_large_n(late), LargeEnough(signs=[late]))
    # The text states the next two for large n, so a failure at one n would not refute them.
    large = it.for_large_n
    after = proof.step(
        "(4.38), the display that follows",
        large(t**2 * w <= right),
        by=LargeEnough(1 * s38, [late]),
        repair=large(twice * t**2 * w <= right),
        finding=findings.FACTOR_AFTER_4_38,
    )
    with proof.assuming(C > 0, large(grows), large(twice * E[n] <= C * t**-m)):
        known = [0 * hypothesis(large(grows)), 1 * hypothesis(large(twice * E[n] <= C * t**-m))]
        proof.step(
            "(4.39)",
            large(t**2 * w <= C * t**-m + of_h / K * w ** (2 / p)),
            by=LargeEnough([known, 1 * after, of_h * s34]),
            repair=large(twice * t**2 * w <= C * t**-m + of_h * K ** (-2 / p) * w ** (2 / p)),
            finding=findings.FACTOR_AFTER_4_38,
            note="It carries the slip of (4.34) too. Both change constants only.",
        )
    return s37


def orders_on_the_way(proof: Proof, setting: FlatSetting, theorem: Fact) -> None:
    """The orders of w_n that the bootstrap passes through, from the one at which it ends."""
    it, m, best = setting.it, variable("m"), bounds.theorem32_exponent(setting.p)
    n, t = it.n, it.t[it.n]
    exponent = maximum(0, m - 4 / (setting.p - 2)) - m - 2
    r = variable("r")
    by = [laws.power_increases(1, t, r), laws.power_of_product(1, 1, r), laws.power_positive(1, r)]
    large = Have(t**r >= 1, Cases({equal(r, 0): [], r > 0: by}))
    slower = prove(
        Context().assuming(t >= 1, r >= 0, setting.p > 2),
        t**-best <= t ** (r - best),
        [large, laws.power_of_sum(t, -best, r), laws.power_positive(t, -best)],
    ).at(r=exponent + best)
    proof.step(
        "(4.42), (4.51) and (4.53)",
        it.order(it.w[n], t**exponent),
        by=Constant(
            lambda K: 2 * K, [theorem], lambda K: [shifted_power(n, t, -best), 2 * K * slower]
        ),
        note="These follow from the theorem for any m, and with them (4.43), (4.44), (4.48) and "
        "(4.52). The orders (4.36) and (4.50) of the energy are not checked, and not used.",
    )
