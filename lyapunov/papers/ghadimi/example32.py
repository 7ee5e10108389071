"""Example (32) as a family in L and mu, the run of Heavy Ball on it, and two runs that cycle.

Its points are numbers, not vectors of any dimension.
"""

import operator
from dataclasses import dataclass
from functools import reduce
from typing import Any

from lyapunov import (
    Induction,
    Proof,
    Term,
    absolute,
    all_of,
    equal,
    implies,
    maximum,
    minimum,
    number,
    variable,
)
from lyapunov.classes import Sample
from lyapunov.kernel.terms import Symbol
from lyapunov.papers.ghadimi import bounds
from lyapunov.setting.base import Line
from lyapunov.setting.recurrence import STEP_NUMBER, Branch, Recurrence
from solvers.methods import HeavyBall
from solvers.methods.base import Motion

# With this step and the momentum _ROOT^2, each outer piece has the double root -_ROOT.
_ROOT, _STEP = number(4) / 5, number(81) / 1250
# The cycle that they make, in units of (50 - mu)/84050. It lies on the outer pieces.
_CYCLE = (1144, -2096, -2825, 415)


def _clipped(u: Term) -> Term:
    return minimum(maximum(u, -1), 0)


@dataclass(frozen=True)
class _LineOracle:
    gradient: Any

    def prox(self, u: Term, step: Term) -> Term:
        return u


class Example:
    """φ has the curvature mu on [-1, 0] and L elsewhere. `s` is made by the method's own step."""

    def __init__(self, proof: Proof, method: HeavyBall, L: Term, mu: Term) -> None:
        self.L, self.mu, self._method = L, mu, method
        self.value = proof.define(
            "φ",
            lambda u: L / 2 * (u - _clipped(u)) ** 2 + mu * _clipped(u) * (u - _clipped(u) / 2),
        )
        self.gradient = proof.define("φ′", lambda u: L * u - (L - mu) * _clipped(u))
        proof.setting.reserve("s")
        s = Symbol("s", kind="coefficient", subscript=True)
        present = Motion(variable("present x"), variable("present previous"))
        oracle: Any = _LineOracle(self.gradient)
        self.run = run = Recurrence(
            "HeavyBall on φ",
            0,
            {s[-1]: method.start(s[0]).previous},
            [Branch(None, {s: method.step(present, oracle, STEP_NUMBER).x})],
            {present.x: s[STEP_NUMBER], present.previous: s[STEP_NUMBER - 1]},
        )
        (self.s,) = run.symbols
        title = "The numbers s are the iterates of HeavyBall on φ:"
        proof.setting.add(run, [Line(title, run.step_formula), Line("from", run.start_formula)])

    def sample(self, u: Term) -> Sample:
        return Sample(u, self.value(u), self.gradient(u))

    def setting(self, mu: Any, alpha: Term, beta: Term) -> Term:
        """L = 50, with these values for the rest."""
        unknowns = self.L, self.mu, self._method.step_size, self._method.momentum
        return all_of(*map(equal, unknowns, (50, mu, alpha, beta)))


def membership(proof: Proof, example: Example) -> None:
    u, v = map(variable, "uv")
    f, g, L, mu = example.value, example.gradient, example.L, example.mu
    printed = (u < -1, 50 * u + 45), ((u >= -1) & (u < 0), 5 * u), (u >= 0, 50 * u)
    proof.step(
        "(32)",
        implies(
            equal(L, 50) & equal(mu, 5),
            all_of(*(implies(where, equal(g(u), slope)) for where, slope in printed)),
        ),
    )
    excess = f(v) - f(u) - g(u) * (v - u)
    proof.conclude(
        "(32), the class",
        (mu / 2 * (u - v) ** 2 <= excess) & (excess <= L / 2 * (u - v) ** 2),
        note="Definition 1, for the whole family. It makes φ′ the derivative of φ, and by "
        "Theorem 4 every tuning in (25) converges on it, as in Figure 3.",
    )


def cycles(proof: Proof, example: Example, k: Term) -> None:
    """What the example is meant to show is true: (31) does not guarantee convergence."""
    run, s, flatter = example.run, example.s, number(50) / 81
    alpha, beta = bounds.polyak_tuning(50, flatter)

    def trapped(label: str, mu: Any, start: Term, entry: int, radius: Term) -> None:
        """From the index `entry` on, the run stays in four parallelograms around the cycle."""
        cycle = [(50 - mu) * number(point) / 84050 for point in _CYCLE]

        def near(phase: int) -> Term:
            error, earlier = s[k] - cycle[phase], s[k - 1] - cycle[phase - 1]
            mixed = absolute(error + _ROOT * earlier)
            return (absolute(earlier) <= radius) & (mixed <= (1 - _ROOT) * radius)

        where = example.setting(mu, _STEP, _ROOT**2) & equal(s[0], start)
        first = [run.start, [run.step(i) for i in range(entry)]]
        with proof.assuming(where, k >= entry):
            stays = proof.step(
                f"{label}, near a cycle",
                reduce(operator.or_, map(near, range(len(cycle)))),
                by=Induction(k, entry, first, run.step(k)),
            )
        away = implies(where & (k >= entry), absolute(s[k]) >= number(1) / 25)
        proof.conclude(label, away, by=stays, example={s[0]: start})

    trapped("(32), with another tuning in (31)", 5, number(9) / 20, 3, number(1) / 10)
    trapped("(32), with Polyak's tuning for μ = 50/81", flatter, number(1) / 2, 1, number(1) / 5)
    proof.conclude(
        "(32), the tuning of these two runs",
        all_of(
            bounds.local_conditions(_STEP, _ROOT**2, number(50)),
            equal(alpha, _STEP),
            equal(beta, _ROOT**2),
        ),
        note="It meets (31), and is Polyak's for L = 50 and μ = 50/81. So (31) does not "
        "guarantee convergence on the class, as the text says.",
    )
