"""The proof of points 1 and 2(iii) of Theorem 3.1: from the order of the energy to the rates."""

from functools import partial
from operator import mul
from typing import NamedTuple

from lyapunov import (
    Arithmetic,
    Disproof,
    Fact,
    Have,
    Induction,
    Proof,
    Term,
    absolute,
    equal,
    for_all,
    hypothesis,
    norm,
    norm2,
    number,
)
from lyapunov.lemmas.orders import (
    Constant,
    Impossible,
    over_square,
    root_of_order,
)
from lyapunov.papers.apidopoulos import findings
from lyapunov.papers.apidopoulos.setting import Energy, Iterates, U
from lyapunov.tactics.eventually import LargeEnough, body_at


class Rates(NamedTuple):
    """The orders of w_n, of δ_n and of its root."""

    gap: Fact
    squared_move: Fact
    move: Fact

    @property
    def stated(self) -> Term:
        return self.gap.claim & self.move.claim


def _rates(proof: Proof, it: Iterates, label: str, gap: Fact, move: Fact, half: Term) -> Rates:
    """From the orders of t_n² w_n and t_n² δ_n, for the rate n^(-2 half)."""
    n, t = it.n, it.t[it.n]
    orders = [
        proof.step(
            f"{label}, the order of {value}",
            it.order(value, n ** -(2 * half)),
            by=over_square(known, n, t, -(2 * half)),
        )
        for value, known in ((it.w[n], gap), (it.delta[n], move))
    ]
    root = proof.step(
        f"{label}, the order of the step",
        it.order(norm(it.move(n)), n**-half),
        by=root_of_order(orders[1], n, -half),
    )
    return Rates(orders[0], orders[1], root)


def point_1(proof: Proof, it: Iterates, E: Energy, s19: Fact, c: Term) -> Rates:
    """b < 1 + 2/β, from (4.19)."""
    n, lam, xi, twice, gap = it.n, E.lam, E.xi, 2 * it.gamma, it.above_minimum(it.n)
    t, w, delta, h = it.t[n], it.w[n], it.delta[n], it.h[n - 1]
    proof.step("(4.19), ξ is positive", xi > 0)
    rest = 1 / twice * (E.v[n] + lam * t * delta + xi * h)
    proof.step("(4.19), the energy", equal(E[n], (t**2 + lam * it.beta * t) * w + rest))
    above = proof.step("(4.19), the energy bounds the gap", E[n] >= t**2 * w, by=gap)
    s20 = proof.step("(4.20), first inequality", h <= twice / xi * E[n], by=gap)
    distance = proof.step(
        "(4.20)", it.order(h, t**c), by=Constant(lambda K: twice / xi * K, [s19], s20)
    )
    first = twice * E[n] - twice * t**2 * w + (lam**2 - xi) * h
    size = absolute(lam**2 - xi)
    s21 = [
        proof.step("(4.21), first inequality", t**2 / 2 * delta <= first, by=gap),
        proof.step("(4.21), second inequality", first <= twice * E[n] + size * h, by=gap),
    ]
    of_gap = proof.step(
        "(4.19), for the gap", it.order(t**2 * w, t**c), by=Constant(lambda K: K, [s19], above)
    )
    of_move = proof.step(
        "(4.21), with (4.19) and (4.20)",
        it.order(t**2 * delta, t**c),
        by=Constant(
            lambda K, M: 2 * twice * K + 2 * size * M, [s19, distance], [2 * each for each in s21]
        ),
    )
    return _rates(proof, it, "(3.1)", of_gap, of_move, it.b * it.beta / (it.beta + 2))


def point_2_iii(
    proof: Proof, it: Iterates, E: Energy, s19: Fact, c: Term, K: Term, growing: Fact
) -> Rates:
    """b ≥ 1 + 2/β, from (4.19). `growing` is the inequality of L(2) at x_n for large n."""
    n, lam, xi, gamma, twice = it.n, E.lam, E.xi, it.gamma, 2 * it.gamma
    t, w, delta, h = it.t[n], it.w[n], it.delta[n], it.h
    weight, size, half = t**2 + lam * it.beta * t, absolute(xi - lam**2), number(1) / 2
    value, grows = twice * weight * w, it.grows_at(it.x[n], K, 2)
    proof.step(
        "(4.22), the energy",
        equal(twice * E[n], value + E.v[n] + lam * t * delta - absolute(xi) * h[n - 1]),
    )
    proof.step(
        "(4.22), the two inequalities used",
        (E.v[n] >= t**2 / 2 * delta - lam**2 * h[n - 1]) & (h[n - 1] <= 2 * delta + 2 * h[n]),
    )
    of_delta = half + lam / t - 2 * size / t**2
    first = value + (half + lam / t) * t**2 * delta + (xi - lam**2) * h[n - 1]
    second = value + of_delta * t**2 * delta - 2 * size * h[n]
    s22 = [
        proof.step("(4.22), first line", twice * E[n] >= first),
        proof.step("(4.22), second line", first >= second),
    ]
    shallow = it.quadratic() | {it.L: number(1) / 200, gamma: 100, K: number(1) / 400}
    shallow |= {it.beta: 2, it.b: 2}
    settled = of_delta >= number(1) / 4
    late = proof.step("(4.22), the threshold", it.for_large_n(settled), LargeEnough([], [settled]))
    with proof.assuming(settled, grows):
        third = value + t**2 / 4 * delta - 2 * size * h[n]
        s22.append(proof.step("(4.22), third line", second >= third))
        printed = (weight - 2 * size / K) * w + t**2 / 4 * delta
        kept = weight - size / (gamma * K)
        sharp = proof.step(
            "(4.22), the display that follows",
            E[n] >= printed,
            by=[1 / twice * each for each in s22],
            repair=E[n] >= kept * w + t**2 / (8 * gamma) * delta,
            example=shallow,
            finding=findings.FACTOR_AFTER_4_22,
            note="(4.22) bounds 2γE_n, and the division by 2γ is missing in two terms.",
        )
        factor = 1 + lam * it.beta / t - 2 * (size / K) / t**2
        proof.step(
            "(4.22), the display that follows, equality",
            equal(printed, factor * t**2 * w + t**2 / 4 * delta),
        )
    printed = it.for_large_n(E[n] >= t**2 / 2 * w + t**2 / 4 * delta)
    by = LargeEnough([late, 0 * growing, 1 * sharp, it.above_minimum(n)], [2 * kept >= t**2])
    lower = proof.step(
        "(4.22), the bound for large n",
        printed,
        by=by,
        repair=it.for_large_n(E[n] >= t**2 / 2 * w + t**2 / (8 * gamma) * delta),
        disproof=_on_a_shallow_quadratic(it, printed),
        example=shallow,
        finding=findings.FACTOR_AFTER_4_22,
    )
    of_gap, of_move = (
        proof.step(
            f"(4.22), with (4.19), for {value}",
            it.order(t**2 * value, t**c),
            by=Constant(partial(mul, factor), [s19], [lower, it.above_minimum(n)]),
        )
        for value, factor in ((w, number(2)), (delta, 8 * gamma))
    )
    return _rates(proof, it, "(3.5)", of_gap, of_move, it.b * it.beta / (it.beta + 2))


def _on_a_shallow_quadratic(it: Iterates, bound: Term) -> Disproof:
    """There the iterates never come to rest, and the bound cannot hold twice in a row."""
    F, n, h, printed = it.F, it.n, it.h, hypothesis(bound)
    gradient = for_all(U, equal(F.gradient(U), (U - it.star) / 200))
    value = for_all(U, equal(F(U), F.minimum + norm2(U - it.star) / 400))
    where = [equal(it.gamma, 100), equal(it.beta, 2), equal(it.b, 2), gradient, value, h[1] > 0]
    step = [it.run.step(n), hypothesis(gradient).of(it.y)]
    values = [hypothesis(value).of(it.x[k]) for k in (n, n + 1)]
    moving = h[n] + h[n - 1] > 0
    never_still = Have(moving, Induction(n, 1, step=[step, number(1) / 1000 * hypothesis(moving)]))
    still = Have(
        (h[n] + h[n - 1]) / 100 <= 0,
        [step, values, [1 * hypothesis(body_at(printed, k)) for k in (n, n + 1)]],
    )
    by = LargeEnough([printed, Arithmetic([still, never_still])], at=(0, 1))
    return Disproof(where, Impossible(n, by))
