"""Turning a user's method into data, by watching it combine symbolic vectors."""

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from lyapunov.certificates.forms import Vector
from lyapunov.certificates.methods import map_vectors, vectors_of
from lyapunov.certificates.rationals import rational, square_root
from lyapunov.certificates.recorded import Call, Combination, Memory, RecordedMethod, Step
from lyapunov.errors import InputError
from solvers.methods import Method
from solvers.methods.base import State

# Floats leave 0.3333333333333333 for 1/3, and weights that sum to 1 only nearly. Such a method
# depends on where the origin is and has no finite bound, so errors this small are taken out.
FLOAT_ERROR = Fraction(1, 10**14)
_SIMPLE, _FROM_A_FLOAT, _LONGEST = 10**5, 10**12, 10**60


def _keeping_exact(operation: Callable[[Any, Any], Any]) -> Callable[[int, Any], Any]:
    def apply(self: int, other: Any) -> Any:
        result = operation(int(self), int(other) if isinstance(other, int) else other)
        return Count(result) if type(result) is int else result

    return apply


class Count(int):
    """The number of a step. It can index a list, and k/(k + 2) stays exact."""

    __add__ = __radd__ = _keeping_exact(operator.add)
    __mul__ = __rmul__ = _keeping_exact(operator.mul)
    __sub__ = _keeping_exact(operator.sub)
    __rsub__ = _keeping_exact(lambda a, b: b - a)
    __mod__ = _keeping_exact(operator.mod)
    __floordiv__ = _keeping_exact(operator.floordiv)
    __pow__ = _keeping_exact(operator.pow)  # type: ignore[assignment]
    __truediv__ = _keeping_exact(lambda a, b: Fraction(a) / b)
    __rtruediv__ = _keeping_exact(lambda a, b: b / Fraction(a))


def _tidied(number: Any) -> Fraction:
    exact = rational(number, "a coefficient of the method")
    if exact.denominator < _FROM_A_FLOAT:
        return exact
    simple = exact.limit_denominator(_SIMPLE)
    if abs(simple - exact) <= FLOAT_ERROR * abs(exact):
        return simple
    return exact.limit_denominator(_LONGEST)


class _Recorder:
    """The oracle of one step. A vector's weight is how far it moves when the origin moves by 1."""

    def __init__(self, k: int) -> None:
        self.k = k
        self.names: list[str] = []
        self.weights: list[Fraction] = []
        self.calls: list[Call] = []

    def fresh(self, weight: Fraction | int) -> Vector:
        self.names.append(f"{self.k}.{len(self.names)}")
        self.weights.append(Fraction(weight))
        return Vector.atom(self.names[-1])

    def combination(self, vector: Any) -> Combination:
        if not isinstance(vector, Vector):
            raise InputError(f"the method gives a {type(vector).__name__} where a point is needed")
        if not set(vector.terms) <= set(self.names):
            raise InputError("the method must keep its vectors in its state, in tuples or lists")
        row = [_tidied(vector.terms.get(name, 0)) for name in self.names]
        weight = self.weight(tuple(row))
        if 0 < abs(error := weight - round(weight)) <= FLOAT_ERROR * sum(map(abs, row)):
            largest = max(range(len(row)), key=lambda i: abs(row[i] * self.weights[i]))
            row[largest] -= error / self.weights[largest]
        return tuple(row)

    def weight(self, combination: Combination) -> Fraction:
        return sum(map(operator.mul, combination, self.weights), Fraction(0))

    def gradient(self, x: Vector, term: str | None = None) -> Vector:
        self.calls.append(Call(term, self.combination(x), None))
        return self.fresh(0)

    def prox(self, x: Vector, step: Any, term: str | None = None) -> Vector:
        self.calls.append(Call(term, self.combination(x), _tidied(step)))
        return self.fresh(1)

    def sqrt(self, number: Any) -> Fraction:
        return square_root(rational(number, "the argument of a square root"))


@dataclass(frozen=True)
class _Slot:
    """The place of a vector in a `Memory`, where x comes first."""

    index: int


@dataclass(frozen=True)
class _Naming:
    """The user's states as they were recorded, with a slot for each vector."""

    layouts: tuple[State, ...]

    def __call__(self, memory: Memory, k: int) -> State:
        vectors, seen = (memory.x, *memory.others), k < len(self.layouts)

        def filled(part: Any) -> Any:
            if isinstance(part, _Slot):
                return vectors[part.index]
            if not isinstance(part, tuple | list):
                # Past the recording the steps repeat, but a counter or a t_k is not known.
                return part if seen else None
            items = [filled(item) for item in part]
            return type(part)(*items) if hasattr(part, "_fields") else type(part)(items)

        return filled(self.layouts[k if seen else 1 + (k - 1) % (len(self.layouts) - 1)])


def _layout(state: State, recorder: _Recorder) -> State:
    return map_vectors(state, lambda atom: _Slot(recorder.names.index(next(iter(atom.terms)))))


def _renewed(
    state: State, last: _Recorder, k: int
) -> tuple[tuple[Combination, ...], State, _Recorder]:
    """The state's coefficients with x first, and the same state with an atom for each vector."""
    vectors = vectors_of(state)
    places = iter(range(len(vectors)))
    numbered = map_vectors(state, lambda _: Vector.atom(str(next(places))))
    if not isinstance(getattr(numbered, "x", None), Vector) or not isinstance(state, tuple):
        raise InputError("a method's state must be a named tuple whose field x is the iterate")
    order = sorted(range(len(vectors)), key=lambda place: str(place) not in numbered.x.terms)
    rows = tuple(last.combination(vectors[place]) for place in order)
    recorder = _Recorder(k)
    atoms = {str(p): recorder.fresh(last.weight(row)) for p, row in zip(order, rows, strict=True)}
    return rows, map_vectors(numbered, lambda place: atoms[next(iter(place.terms))]), recorder


def record(method: Method, iterations: int, label: str | None = None) -> RecordedMethod:
    """The first steps of a method, as one step if they all have the same coefficients."""
    steps = []
    try:
        recorder = _Recorder(-1)
        start, state, recorder = _renewed(method.start(recorder.fresh(1)), recorder, 0)
        layouts = [_layout(state, recorder)]
        for k in range(max(iterations, 1)):
            calls = recorder.calls
            rows, state, recorder = _renewed(
                method.step(state, recorder, Count(k)), recorder, k + 1
            )
            steps.append(Step(tuple(calls), rows))
            layouts.append(_layout(state, recorder))
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        raise InputError(
            f"the method cannot be run on symbolic vectors: {type(error).__name__}: {error}"
        ) from error
    label = label or re.sub("^[^A-Za-z]+|[^A-Za-z0-9_]", "", type(method).__name__)[:40] or "method"
    kept = steps[:1] if all(step == steps[0] for step in steps) else steps
    recorded = RecordedMethod(label, tuple(row[0] for row in start), tuple(kept))
    # Reading it back applies the limits that the checker will apply.
    return replace(RecordedMethod.from_json(recorded.to_json()), naming=_Naming(tuple(layouts)))
