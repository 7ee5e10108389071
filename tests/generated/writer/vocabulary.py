"""What a generated proof file imports: the public language, and classes and methods of its own."""

# ruff: noqa: F401, F403, F405
from dataclasses import dataclass

from lyapunov import *
from lyapunov.classes import Inequality
from lyapunov.lemmas.exponentials import exp_laws
from lyapunov.lemmas.floors import floor_laws
from lyapunov.lemmas.real_powers import log_bounds, power_nonnegative, power_positive
from solvers.equations import GradientFlow, HeavyBallFlow
from solvers.methods import Fista, Gradient, HeavyBall, MonotoneFista, ProximalPoint, VFista

K, C = variable("K"), variable("C")
m, w = variable("m", "integer"), variable("w", "vector")
half = number(1) / 2


@dataclass(frozen=True)
class LipschitzGradient:
    L: object

    def lipschitz(self, a, b):
        return Inequality(norm2(a.gradient - b.gradient), self.L**2 * norm2(a.point - b.point))


@dataclass(frozen=True)
class BelowParabola:
    height: object

    def below_parabola(self, a, minimiser):
        return Inequality(a.value - minimiser.value, self.height * norm2(a.point - minimiser.point))


@dataclass(frozen=True)
class LongStepAt(Gradient):
    """Tests the step number, as a method with a special last step does."""

    special: object

    def step(self, state, oracle, k):
        return Gradient(self.step_size * (2 if k == self.special else 1)).step(state, oracle, k)


def keeps_the_better(method, F):
    def branching(state, oracle, k):
        z = method.candidate(state, oracle)
        return F(z) <= F(state.x), method.accept(state, z, oracle), method.reject(state, z, oracle)

    return branching
