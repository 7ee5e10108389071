"""Polyak's tuning converges for mu = 5 and L = 50: on example (32), and on the whole class."""

import operator
from collections.abc import Callable
from typing import Any

from lyapunov import (
    Disproof,
    Fact,
    Have,
    Induction,
    Proof,
    Take,
    Term,
    geometric,
    hypothesis,
    implies,
    norm2,
    number,
    power_sign,
    power_step,
    sqrt,
    variable,
)
from lyapunov.classes import Sample
from lyapunov.lemmas.limits import tends_to_zero
from lyapunov.papers.ghadimi import bounds, findings
from lyapunov.papers.ghadimi.example32 import Example

# The energy adds this form in (x_k, x_{k-1}, ∇f(x_{k-1})/50) to the gap at k - 1. It was found by a
# semidefinite program and rounded, as were the multipliers.
_FORM = ((38, -32, 49), (-32, 30, -48), (49, -48, 61))
_RATE = number(9) / 10
_TUNING = bounds.polyak_tuning(50, 5)


def _energy(x: Term, earlier: Sample, times: Callable[[Term, Term], Term]) -> Term:
    parts = x, earlier.point, earlier.gradient / 50
    pairs = ((i, j) for i in range(3) for j in range(i, 3))
    form = sum((2 - (i == j)) * _FORM[i][j] * times(parts[i], parts[j]) for i, j in pairs)
    return earlier.value + form


def _multipliers(now: Any, earlier: Any, optimum: Any) -> list[tuple[Term, Any, Any]]:
    """The interpolation inequalities from which the energy falls."""
    return [
        (number(1), earlier, now),
        (number(23) / 45, optimum, now),
        (number(2) / 5, now, optimum),
    ]


def _slack(a: Sample, b: Sample) -> Term:
    """That of the class's interpolation inequality, on the line."""
    shift = a.point - b.point
    excess = a.value - b.value - b.gradient * shift - number(5) / 2 * shift**2
    return number(9) / 10 * excess - (a.gradient - b.gradient - 5 * shift) ** 2 / 100


def _decrease(proof: Proof, example: Example, V: Any, k: Term) -> Fact:
    """The energy falls on the line. z3 is given plain numbers for φ and φ′, and a single root."""
    alpha, beta = (44 - 8 * sqrt(10)) / 405, (161 - 44 * sqrt(10)) / 81
    now, earlier = (Sample(*(variable(f"{name}_{i}") for name in "uvg")) for i in (1, 0))
    optimum, (u, v) = Sample(*map(number, (0, 0, 0))), map(variable, "uv")
    following = now.point - alpha * now.gradient + beta * (now.point - earlier.point)
    loss = _RATE * _energy(now.point, earlier, operator.mul) - _energy(following, now, operator.mul)
    form = proof.step(
        "(32), a non-negative form",
        sum(m * _slack(a, b) for m, a, b in _multipliers(now, earlier, optimum)) <= loss,
    )
    samples = example.sample(example.s[k]), example.sample(example.s[k - 1])
    values = dict(zip((*now, *earlier), (*samples[0], *samples[1]), strict=True))
    with proof.assuming(example.setting(5, alpha, beta)):
        interpolation = proof.step(
            "(32), the interpolation inequality", _slack(example.sample(u), example.sample(v)) >= 0
        )
        used = [
            m * interpolation.at(u=a.point, v=b.point)
            for m, a, b in _multipliers(*samples, optimum)
        ]
        return proof.step(
            "(32), an energy for Polyak's tuning",
            V[k + 1] <= _RATE * V[k],
            by=[example.run.step(k), 1 * form.at(values), used],
        )


def on_the_example(proof: Proof, example: Example, k: Term) -> None:
    run, s, tuned = example.run, example.s, example.setting(5, *_TUNING)
    V = proof.define("V", lambda k: _energy(s[k], example.sample(s[k - 1]), operator.mul))
    converges, scale = tends_to_zero(s[k], k), 16 * s[0] ** 2
    proof.step(
        "(32), Polyak's tuning meets (31) but not (25)",
        bounds.local_conditions(*_TUNING, number(50)) & (_TUNING[0] > number(2) / 50),
    )
    decrease = _decrease(proof, example, V, k)
    with proof.assuming(tuned):
        above = proof.step("(32), the energy against the iterate", 6 * s[k] ** 2 <= V[k])
        first = proof.step("(32), the energy at the start", V[0] <= 96 * s[0] ** 2, by=run.start)
        bound = V[k] <= 6 * scale * _RATE**k
        step = [1 * decrease, _RATE * hypothesis(bound), power_step(_RATE, k)]
        decay = proof.step(
            "(32), the rate",
            s[k] ** 2 <= scale * _RATE**k,
            by=[Have(bound, Induction(k, base=first, step=step)), above],
        )
        step = [power_step(_RATE, k), power_sign(_RATE, k)]
        harmonic = Have((k + 10) * _RATE**k <= 10, Induction(k, step=step))
        limit = proof.step(
            "(32), the limit",
            converges,
            by=Take(10 * scale / variable("ε") ** 2, [decay, harmonic]),
        )
    in_range = (s[0] < -number("0.8")) | (s[0] > number("0.15"))
    proof.conclude(
        "(32), Polyak's tuning does not converge",
        implies(tuned & in_range, ~converges),
        repair=implies(tuned, converges),
        repair_by=limit,
        disproof=Disproof([tuned, s[0] > number("0.15")], limit),
        example={s[0]: 1},
        finding=findings.EXAMPLE_CONVERGES,
        reading="x₋₁ = x₀",
        note="The authors' tests may have used other constants. The claim has two runs that cycle.",
    )


def on_the_class(proof: Proof, run: Any, tuned: Term, k: Term) -> None:
    """No other function with mu = 5 and L = 50 would serve, in any dimension."""
    F, x, star = run.objective, run.x, run.objective.minimiser

    def centred(u: Term) -> Sample:
        return Sample(u - star, F.gap(u), F.gradient(u))

    E = proof.define("E", lambda k: _energy(x[k] - star, centred(x[k - 1]), operator.matmul))
    with proof.assuming(tuned):
        used = [m * F.interpolation(a, b) for m, a, b in _multipliers(x[k], x[k - 1], star)]
        decrease = proof.step(
            "(32), the same energy on the whole class",
            E[k + 1] <= _RATE * E[k],
            by=[run.step(k), F.stationarity(), used],
        )
        above = proof.step(
            "(32), that energy against the distance",
            6 * norm2(x[k] - star) <= E[k],
            by=[F.interpolation(x[k - 1], star), F.stationarity()],
        )
        used = [F.smoothness(x[0], star), number(5) / 2 * F.cocoercivity(x[0], star)]
        first = proof.step(
            "(32), that energy at the start",
            E[0] <= 96 * norm2(x[0] - star),
            by=[run.start, F.stationarity(), used],
        )
    proof.conclude(
        "(32), no function with these constants serves",
        implies(tuned, norm2(x[k] - star) <= 16 * _RATE**k * norm2(x[0] - star)),
        by=[above, first, geometric(E, _RATE, k, by=decrease)],
    )
