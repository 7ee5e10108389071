"""Simple functions and operators for examples, with every oracle in closed form.

A function is c/2 ‖u‖², perhaps straight beyond a knee, or the indicator of a point. An operator is
a multiple of the identity plus, in the plane, of a quarter turn. Each is checked against its class.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

from lyapunov import classes
from lyapunov.classes.reading import constants
from lyapunov.kernel.terms import Symbol, Term, term, variable
from lyapunov.phrase import joined, phrase
from lyapunov.witness.model import Model, Undefined

Vector = tuple[Any, ...]
_SHARES = (1, 0, Fraction(1, 2), Fraction(1, 10), Fraction(9, 10))
# The parts of a vector of length at most 1, along u and across it.
_TURNS = ((1, 0), (0, 1), (-1, 0), (Fraction(3, 5), Fraction(4, 5)), (Fraction(1, 2), 0), (0, 0))


class SimpleMap:
    def __init__(self, model: Model, name: str, kinds: Sequence[Any], is_function: bool) -> None:
        self._model, self._is_function = model, is_function
        self.is_indicator = any(isinstance(each, classes.Indicator) for each in kinds)
        given = [pair for each in kinds for pair in constants(each).items() if pair[1] is not None]
        values = [(constant, model.value(term(value))) for constant, value in given]

        def extreme(wanted: str, default: Any, sign: int = 1) -> Any:
            found = [sign * value for constant, value in values if constant == wanted]
            return sign * reduce(model.arithmetic.maximum, found) if found else default

        def drawn(what: str, options: Sequence[Any]) -> Any:
            return model.draw(f"{name} {what}", options)

        low = extreme("mu", model.number(0))
        beta = None if is_function else extreme("beta", None)
        high = extreme("L", low + 1 if beta is None else 1 / beta, -1)
        self._slope = low + model.number(drawn("slope", _SHARES)) * (high - low)
        self._turn, self._limit = model.number(0), extreme("M", None, -1)
        if any(isinstance(each, classes.Support) for each in kinds):
            self._slope = model.number(0)
        elif is_function and self._limit is None and drawn("knee", (0, 0, 1)):
            self._limit = model.number(1)
        elif not is_function:
            along, across = map(model.number, drawn("turn", _TURNS))
            self._turn = across * self._slope if model.dimension == 2 else self._turn
            self._slope *= 0 if any(isinstance(c, classes.SkewLinear) for c in kinds) else along

    def value(self, point: Vector) -> Any:
        if self.is_indicator:
            return self._model.number(0)
        slopes = self.image(point)
        if self._limit is None:
            return sum(u * g for u, g in zip(point, slopes, strict=True)) / 2
        return sum(u * g - g * g / (2 * self._slope) for u, g in zip(point, slopes, strict=True))

    def contains(self, point: Vector) -> Any:
        return self._model.arithmetic.compare("=", sum(u * u for u in point), self._model.number(0))

    def image(self, point: Vector) -> Vector:
        return tuple(map(self._clipped, self._turned(point, self._slope, self._turn)))

    def adjoint(self, point: Vector) -> Vector:
        return self._turned(point, self._slope, -self._turn)

    def resolvent(self, point: Vector, step: Any) -> Vector:
        if self.is_indicator:
            return self.zero()
        along, across = 1 + step * self._slope, step * self._turn
        if self._limit is not None:
            return tuple(u - step * self._clipped(self._slope * u / along) for u in point)
        size = along * along + across * across
        return self._turned(point, along / size, -across / size)

    def zero(self) -> Vector:
        return self._model.zero

    def linear_minimiser(self, direction: Vector) -> Vector:
        return self.zero() if self.is_indicator else tuple(-d / self._slope for d in direction)

    def line_search(self, point: Vector, direction: Vector) -> Vector:
        """On the real line, where the minimiser is 0, and along a direction that is not 0."""
        if self._model.dimension != 1 or (not isinstance(direction[0], Term) and not direction[0]):
            raise Undefined
        return self.zero()

    def error(self, point: Vector, tolerance: Any) -> Vector:
        return (tolerance, *self.zero()[1:])

    def step_error(self, point: Vector, step: Any, tolerance: Any) -> Vector:
        return self.error(point, tolerance)

    def relative_error(self, point: Vector, tolerance: Any) -> Vector:
        return tuple(tolerance * each for each in self.image(point))

    def described(self, symbol: Symbol) -> str:
        if self.is_indicator:
            return f"{symbol.name} is the indicator of the point 0"
        names = ["u"] if self._model.dimension == 1 else ["u1", "u2"]
        point = tuple(map(variable, names))
        if self._is_function:
            return phrase(symbol(*point), " = ", term(self.value(point)))
        return phrase(symbol(*point), " = (", joined(", ", [*map(term, self.image(point))]), ")")

    def _turned(self, point: Vector, along: Any, across: Any) -> Vector:
        if len(point) != 2:
            return tuple(along * u for u in point)
        return along * point[0] - across * point[1], along * point[1] + across * point[0]

    def _clipped(self, slope: Any) -> Any:
        if self._limit is None:
            return slope
        larger = self._model.arithmetic.maximum
        return -larger(-larger(slope, -self._limit), -self._limit)
