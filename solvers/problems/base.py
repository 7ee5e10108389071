"""What a problem is: F = f + h, with f smooth and convex and h a penalty."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

from solvers.arrays import Array, norm
from solvers.inputs import as_array, as_number
from solvers.problems.calls import guarded, number_from
from solvers.problems.penalties import Penalty, Zero


class Problem(ABC):
    """Minimise F = f + h. `mu` is a constant of quadratic growth of F, or None if none is known."""

    def __init__(
        self, penalty: Penalty | None = None, L: float | None = None, mu: float | None = None
    ) -> None:
        if penalty is not None and not isinstance(penalty, Penalty):
            raise ValueError(f"penalty must be a Penalty such as L1, Box or Ball, not {penalty!r}")
        self.penalty = Zero() if penalty is None else penalty
        self.given_L = None if L is None else as_number("L", L, above=0)
        self.mu = None if mu is None else as_number("mu", mu, above=0)

    @abstractmethod
    def f(self, x: Array) -> float:
        """The smooth part."""

    @abstractmethod
    def gradient(self, x: Array) -> Array:
        """The gradient of f, in the shape of x."""

    def value(self, x: Array) -> float:
        """F(x)."""
        f, h = guarded(self, "f", number_from), guarded(self.penalty, "value", number_from)
        return f(x) + h(x)

    def duality_gap(self, x: Array) -> float | None:
        """An upper bound on F(x) - F*, up to rounding. None if this problem has no duality gap."""
        return None

    @property
    def is_smooth(self) -> bool:
        """Whether h = 0."""
        return isinstance(self.penalty, Zero)

    @cached_property
    def L(self) -> float:
        """A Lipschitz constant of the gradient of f: the one given, or else an estimate."""
        return self._estimate_L() if self.given_L is None else self.given_L

    def check(self, x: Array) -> None:
        """Raise a ValueError if x cannot be an iterate."""
        self.penalty.check(x)

    def _estimate_L(self) -> float:
        raise ValueError("L is not known: give L or step_size, or use the method 'free-fista'")


class KnownProblem(Problem):
    """A problem whose L, mu, minimum F* and set of minimisers are known in closed form."""

    minimum: float = 0.0

    @abstractmethod
    def project(self, x: Array) -> Array:
        """The nearest minimiser."""

    def gap(self, x: Array) -> float:
        """F(x) - F*."""
        return self.value(x) - self.minimum

    def distance(self, x: Array) -> float:
        """The distance from x to the minimisers (not squared)."""
        return norm(x - guarded(self, "project")(x))


def checked_start(problem: Problem, x0: Any) -> Array:
    """A private copy of x0, if it fits the problem."""
    if not isinstance(problem, Problem):
        raise ValueError("problem must be a Problem: wrap callables in solvers.Custom")
    start = as_array("x0", x0).copy()
    problem.check(start)
    return start
