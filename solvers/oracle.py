"""The points and the oracle that a method is given in a numerical run.

A method only adds and scales its points, so a point can carry its image A x along. Each iterate
then costs one product with A and each gradient one with its adjoint, and values of F cost none.
"""

import math
import numbers
import sys
from fractions import Fraction
from typing import Any

import numpy as np

from solvers import terms
from solvers.arrays import EPSILON, Array, inner, norm, squared_norm
from solvers.methods.base import Number
from solvers.problems.base import Problem
from solvers.problems.calls import guarded, is_built_in, number_from
from solvers.problems.linear import LinearModel
from solvers.problems.penalties import Constraint

# An image that has been through more operations than this is recomputed, so it cannot drift.
_MAX_AGE = 64


class RunPoint:
    """An array, with what has been computed about it so far."""

    __slots__ = ("age", "array", "f", "gradient", "h", "image", "is_proximal")
    # Makes a numpy scalar on the left defer to __rmul__.
    __array_ufunc__ = None

    def __init__(self, array: Array, image: Array | None = None, age: int = 0) -> None:
        self.array = array
        self.image = image if age <= _MAX_AGE else None
        self.age = age
        self.f: float | None = None
        self.h: float | None = None
        self.gradient: Array | None = None
        self.is_proximal = False

    def __add__(self, other: "RunPoint") -> "RunPoint":
        if isinstance(other, RunPoint):
            return self._combine(np.add, other)
        # `sum` starts from 0.
        return self if isinstance(other, numbers.Real) and other == 0 else NotImplemented

    __radd__ = __add__

    def __sub__(self, other: "RunPoint") -> "RunPoint":
        return self._combine(np.subtract, other)

    def __mul__(self, factor: Number) -> "RunPoint":
        factor = float(factor)
        image = None if self.image is None else factor * self.image
        return RunPoint(factor * self.array, image, self.age + 1)

    __rmul__ = __mul__

    def __truediv__(self, divisor: Number) -> "RunPoint":
        return self * (1 / divisor)

    def __neg__(self) -> "RunPoint":
        return self * -1

    def __matmul__(self, other: "RunPoint") -> float:
        return inner(self.array, other.array)

    def _combine(self, operation: Any, other: "RunPoint") -> "RunPoint":
        array = operation(self.array, other.array)
        if self.image is None or other.image is None:
            return RunPoint(array)
        return RunPoint(array, operation(self.image, other.image), max(self.age, other.age) + 1)


class RunOracle:
    """A problem as a `SumOracle`, with the further questions that adaptive methods ask.

    A run reaches the problem only through here, so a user's code never holds one of its arrays.
    """

    def __init__(self, problem: Problem, minimize: terms.Minimize | None = None) -> None:
        self.problem, self._minimize = problem, minimize
        # A subclass with its own f or gradient is no longer what the images assume.
        self._model = problem if isinstance(problem, LinearModel) and is_built_in(problem) else None
        self._f, self._gradient = guarded(problem, "f", number_from), guarded(problem, "gradient")
        self._h = guarded(problem.penalty, "value", number_from)
        self.prox_of_h = guarded(problem.penalty, "prox")
        self._is_split = terms.is_split(problem)
        self._asked: set[str | None] = set()
        self.values = 0
        self.gradients = 0
        self.last_gradient_at: Array = np.zeros(())

    def point(self, array: Array) -> RunPoint:
        """A point with a freshly computed image."""
        return RunPoint(array, None if self._model is None else self._model.image(array))

    def gradient(self, x: RunPoint, term: str | None = None) -> RunPoint:
        self.last_gradient_at = x.array
        if self._is_split:
            self._refuse_ambiguity(term)
        if term is None or (term == "f" and not self._is_split):
            return RunPoint(self.slope(x))
        return RunPoint(terms.term_gradient(self.problem, term, x.array))

    def prox(self, x: RunPoint, step: Number, term: str | None = None) -> RunPoint:
        step = _number(step)
        if step < 0:
            raise ValueError("a proximal step needs a positive step size")
        if term is not None and term != "h":
            return self.point(terms.term_prox(self.problem, term, x.array, step, self._minimize))
        result = self.point(self.prox_of_h(x.array, step))
        result.is_proximal = True
        return result

    def sqrt(self, number: Number) -> float:
        return math.sqrt(_number(number))

    def slope(self, x: RunPoint) -> Array:
        """The gradient of the whole smooth part at x."""
        if x.gradient is None:
            self.gradients += 1
            if self._model is None:
                x.gradient = self._gradient(x.array)
            else:
                x.gradient = self._model.gradient(x.array, _image(self._model, x))
        return x.gradient

    def f(self, x: RunPoint) -> float:
        """The smooth part at x."""
        if x.f is None:
            self.values += 1
            if self._model is None:
                x.f = self._f(x.array)
            else:
                x.f = self._model.f(x.array, _image(self._model, x))
        return x.f

    def h(self, x: RunPoint) -> float:
        """The penalty at x. A proximal point is in its domain, whatever rounding did to it."""
        if x.h is None:
            is_projected = x.is_proximal and isinstance(self.problem.penalty, Constraint)
            x.h = 0.0 if is_projected else self._h(x.array)
            if x.is_proximal and x.h == math.inf and np.isfinite(x.array).all():
                x.h = self._h(self.prox_of_h(x.array, sys.float_info.min))
        return x.h

    def value(self, x: RunPoint) -> float:
        """F(x)."""
        return self.f(x) + self.h(x)

    def regulariser(self, x: RunPoint) -> float:
        """h(x), with the ridge if there is one."""
        return self.h(x) + (self._model.ridge / 2 * squared_norm(x.array) if self._model else 0)

    def duality_gap(self, x: RunPoint) -> float | None:
        """It costs no product beyond the gradient at x."""
        if self._model is None:
            return self.problem.duality_gap(np.array(x.array))
        return self._model.duality_gap(x.array, _image(self._model, x), self.slope(x))

    def is_defined(self, x: RunPoint) -> bool:
        """Whether f and its gradient are finite at x."""
        try:
            # The losses of a linear model are finite everywhere.
            finite = self._model is not None or math.isfinite(self.f(x))
            return finite and math.isfinite(norm(self.slope(x)))
        except ArithmeticError:
            return False

    def rise(self, old: RunPoint, new: RunPoint) -> float:
        """F(new) - F(old), or 0 if that is lost in the rounding of F."""
        rise = self.value(new) - self.value(old)
        noise = 16 * EPSILON * (abs(self.f(new)) + abs(self.h(new)))
        return 0.0 if abs(rise) <= noise < math.inf else rise

    def curvature(self, y: RunPoint, x: RunPoint, limit: float) -> float | None:
        """The least L for which f(x) <= f(y) + <gradient(y), x - y> + L/2 ||x - y||^2.

        None if x and y differ by rounding alone, and infinite if f is not finite at x. A result
        above `limit` is checked with more care.
        """
        if self._model is None and not math.isfinite(self.f(x)):
            return math.inf
        move = x.array - y.array
        length = squared_length(move, y.array)
        if length == 0:
            return None
        if length == math.inf:
            return math.inf
        if self._model is not None:
            images = _image(self._model, x), _image(self._model, y)
            return 2 * self._model.divergence(move, *images) / length
        slope = self.slope(y)
        divergence = self.f(x) - self.f(y) - inner(slope, move)
        reliable = divergence > 1e-10 * abs(self.f(y))
        if not math.isfinite(divergence) or (reliable and 2 * divergence <= limit * length):
            return 2 * divergence / length
        # Gradients keep the digits that values lose. By convexity the divergence lies between 0
        # and this secant; for a quadratic it is half of it.
        secant = inner(self.slope(x) - slope, move)
        return (2 * divergence if reliable and divergence <= secant else secant) / length

    def _refuse_ambiguity(self, term: str | None) -> None:
        """With no name, a worst case asks the term f alone, and a run all the terms but h."""
        self._asked.add(term)
        if None in self._asked and not self._asked <= {None, "h"}:
            raise ValueError('f is a sum here, so name the term of every gradient, as in term="f"')


def _number(value: Number) -> float:
    """As in a worst case, a number may be written "1/3"."""
    return float(Fraction(value) if isinstance(value, str) else value)


def squared_length(move: Array, origin: Array) -> float:
    """||move||^2, or 0 if the move is lost in the rounding of its origin."""
    length = squared_norm(move)
    return 0.0 if length <= (64 * EPSILON) ** 2 * squared_norm(origin) < math.inf else length


def _image(model: LinearModel, x: RunPoint) -> Array:
    if x.image is None:
        x.image, x.age = model.image(x.array), 0
    return x.image
