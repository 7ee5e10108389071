"""A run of the proximal gradient method that is slower than exp(−κk), at κ = 1/2.

In the complex plane f = 0, L = 1 and x_k = ρ^k. h is the maximum of |u|²/4 and of the planes
through (x_k, |x_k|²/4) with the slopes x_{k−1} − x_k. These are its proximal steps if no plane
passes above another of the points, which by similarity is to be shown for the plane at 1.
"""

from fractions import Fraction
from typing import Any

from lyapunov import (
    Disproof,
    Have,
    Induction,
    Obtain,
    Proof,
    Take,
    Term,
    all_of,
    equal,
    exp,
    floor,
    for_all,
    geometric,
    hypothesis,
    implies,
    maximum,
    number,
    power_sign,
    power_step,
    variable,
)
from lyapunov.lemmas.exponentials import big_o, exp_laws
from lyapunov.lemmas.floors import floor_laws
from lyapunov.papers.talk import findings
from lyapunov.papers.talk.setting import euler_bounds
from lyapunov.tactics.context import Context
from lyapunov.tactics.prover import prove

RATIO = Fraction(32, 42), Fraction(7, 42)
# ρ^j is tried for each j from −1 to this. The others are too near to 0, or too far, to matter.
_LAST = 20


def spiral(proof: Proof, L: Term, mu: Term, s: Term, k: Term) -> None:
    rate = RATIO[0] ** 2 + RATIO[1] ** 2
    _planes_stay_below(proof, rate)
    where = all_of(equal(L, 1), equal(mu, number(1) / 2), equal(s, 1))
    gaps = proof.define("G", lambda k: number(rate) ** k / 4)
    gap, K = gaps[k], variable("K")
    order = big_o(gap, exp(-mu / L * k), k)
    printed = implies(where, order)

    half = -number(1) / 2
    root = Have(
        exp(half) <= number("0.6075"), [euler_bounds(), exp_laws(half, half), exp_laws(1, -1)]
    )
    step = [power_step(number(rate), k), exp_laws(half, half * k), root]
    above = proof.step(
        "A spiral, its gaps",
        number(rate) ** k >= (1 + k / 1000) * exp(half * k),
        by=Induction(k, base=exp_laws(0), step=step),
    )
    late = floor(4000 * maximum(K, 0)) + 1
    absurd = [hypothesis(order.args[1]).of(late), above.at(k=late), exp_laws(half * late)]
    proved = number(2) / 3
    below = geometric(
        gaps, proved, k, by=[power_step(number(rate), k), power_sign(number(rate), k)]
    )
    proof.conclude(
        "First-order methods, the proximal gradient method, on a spiral",
        printed,
        repair=implies(where, big_o(gap, proved**k, k)),
        repair_by=Take(gaps[0], Have(gap <= proved**k * gaps[0], below)),
        disproof=Disproof(
            [where], Obtain(hypothesis(printed), [absurd, floor_laws(4000 * maximum(K, 0))])
        ),
        finding=findings.FIRST_ORDER,
        note="G_k is the gap of the run x_k = ρ^k in the complex plane, with "
        "ρ = (32 + 7i)/42 and f = 0. h is the maximum of ‖u‖²/4 and of the planes through "
        "(x_k, ‖x_k‖²/4) with the slopes x_{k−1} − x_k. It has infinitely many pieces, so the "
        "checker proves its inequalities and the gaps, but not that they define such an h.",
    )


def _planes_stay_below(proof: Proof, rate: Fraction) -> None:
    inverse = RATIO[0] / rate, -RATIO[1] / rate
    excess = proof.define(
        "D", lambda a, b: (1 - a**2 - b**2) / 4 + (inverse[0] - 1) * (a - 1) + inverse[1] * b
    )
    a, b, j = proof.sequence("a"), proof.sequence("b"), variable("j", "integer")

    def turned(x: Any, y: Any) -> tuple[Any, Any]:
        return RATIO[0] * x - RATIO[1] * y, RATIO[1] * x + RATIO[0] * y

    def is_at(j: Any, point: tuple[Any, Any]) -> Term:
        return equal(a[j], point[0]) & equal(b[j], point[1])

    turns = for_all(j, is_at(j + 1, turned(a[j], b[j])))
    with proof.assuming(is_at(-1, inverse), turns):
        context, point, below = Context().assuming(is_at(-1, inverse), turns), inverse, []
        known = hypothesis(is_at(-1, inverse))
        for i in range(-1, _LAST + 1):
            below.append(prove(context, excess(a[i], b[i]) <= 0, known))
            point = turned(*point)
            known = prove(context, is_at(i + 1, point), [known, hypothesis(turns).of(i)])
        proof.step(
            "A spiral, the plane at 1 and the nearest points",
            all_of(*(excess(a[i], b[i]) <= 0 for i in range(-1, _LAST + 1))),
            by=below,
            note="ρ^j is (a_j, b_j), and D is the height of that plane above ‖u‖²/4.",
        )
    u, v = variable("u"), variable("v")
    is_far = (u**2 + v**2 <= number(rate) ** (_LAST + 1)) | (u**2 + v**2 >= 1 / number(rate) ** 2)
    proof.step("A spiral, the plane at 1 and all other points", implies(is_far, excess(u, v) <= 0))
