"""The non-smooth part h: penalties and constraints, each with its proximal map."""

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from solvers.arrays import EPSILON, Array, inner, norm
from solvers.inputs import as_array, as_number, check_fits
from solvers.problems.calls import guarded, is_built_in


class Penalty(ABC):
    """A closed convex function h whose proximal map is known."""

    @abstractmethod
    def value(self, x: Array) -> float:
        """h(x), which may be infinite."""

    @abstractmethod
    def prox(self, x: Array, step: float) -> Array:
        """The minimiser of step * h(u) + ||u - x||^2 / 2."""

    def check(self, x: Array) -> None:  # noqa: B027
        """Raise a ValueError if x cannot be an argument of h."""

    def _conjugate(self, v: Array) -> tuple[float, float] | None:
        """The largest share s <= 1 for which h*(s v) is finite, and that value.

        None if h* is not known, or is infinite at almost every v so that it gives no duality gap.
        """
        return None


class Zero(Penalty):
    """h = 0."""

    def value(self, x: Array) -> float:
        return 0.0

    def prox(self, x: Array, step: float) -> Array:
        return x


class L1(Penalty):
    """weight * ||x||_1, with one weight or one for each entry. A complex entry has its modulus."""

    def __init__(self, weight: Any) -> None:
        self.weight = as_array("weight", weight, real=True)
        if (self.weight < 0).any():
            raise ValueError("weight must not be negative")

    def value(self, x: Array) -> float:
        return float(np.sum(self.weight * np.abs(x)))

    def prox(self, x: Array, step: float) -> Array:
        threshold = step * self.weight
        if np.iscomplexobj(x):
            return np.sign(x) * np.maximum(np.abs(x) - threshold, 0)
        return x - np.clip(x, -threshold, threshold)

    def check(self, x: Array) -> None:
        check_fits("weight", self.weight, x)

    def _conjugate(self, v: Array) -> tuple[float, float] | None:
        if not self.weight.all():
            return None
        return 1 / max(float(np.max(np.abs(v) / self.weight)), 1.0), 0.0


class Constraint(Penalty):
    """The indicator of a closed convex set: 0 on it and infinite outside."""

    @abstractmethod
    def project(self, x: Array) -> Array:
        """The nearest point of the set."""

    def value(self, x: Array) -> float:
        # A projection or an average of feasible points can land just outside by rounding. A user's
        # projection has errors that grow with its input, whose size is not known here.
        slack = 1e3 * EPSILON if is_built_in(self) else math.sqrt(EPSILON)
        return 0.0 if norm(x - guarded(self, "project")(x)) <= slack * self._size(x) else math.inf

    def prox(self, x: Array, step: float) -> Array:
        project = guarded(self, "project")
        nearest = project(x)
        # A second projection takes out the rounding errors of a large input.
        return project(nearest) if math.inf > norm(x) > 100 * self._size(nearest) else nearest

    def _size(self, x: Array) -> float:
        return norm(x)


class Box(Constraint):
    """lower <= x <= upper, entry by entry. A bound may be infinite."""

    def __init__(self, lower: Any = -math.inf, upper: Any = math.inf) -> None:
        self.lower = as_array("lower", lower, real=True, finite=False)
        self.upper = as_array("upper", upper, real=True, finite=False)
        try:
            empty = (self.lower > self.upper) | np.isposinf(self.lower) | np.isneginf(self.upper)
        except ValueError:
            raise ValueError("lower and upper have different shapes") from None
        if empty.any():
            raise ValueError("the box is empty: no number lies between lower and upper")

    def project(self, x: Array) -> Array:
        if np.iscomplexobj(x):
            raise ValueError("a box needs real iterates")
        return np.clip(x, self.lower, self.upper)

    def prox(self, x: Array, step: float) -> Array:
        return self.project(x)

    def check(self, x: Array) -> None:
        check_fits("lower", self.lower, x)
        check_fits("upper", self.upper, x)

    def _conjugate(self, v: Array) -> tuple[float, float] | None:
        if np.iscomplexobj(v) or not np.isfinite(self.upper - self.lower).all():
            return None
        return 1.0, inner(v, np.where(v > 0, self.upper, self.lower))


class Ball(Constraint):
    """||x - center|| <= radius."""

    def __init__(self, radius: float = 1.0, center: Any = 0.0) -> None:
        self.radius = as_number("radius", radius, at_least=0)
        self.center = as_array("center", center)

    def project(self, x: Array) -> Array:
        offset = x - self.center
        distance = norm(offset)
        return x if distance <= self.radius else self.center + self.radius / distance * offset

    def prox(self, x: Array, step: float) -> Array:
        return self.project(x)

    def check(self, x: Array) -> None:
        check_fits("center", self.center, x)

    def _conjugate(self, v: Array) -> tuple[float, float] | None:
        return 1.0, inner(v, np.broadcast_to(self.center, v.shape)) + self.radius * norm(v)

    def _size(self, x: Array) -> float:
        return norm(x) + self.radius
