"""A user's method as data: the coefficients that its steps were seen to use."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from lyapunov.certificates import document
from lyapunov.certificates.objective import term_name
from lyapunov.certificates.rationals import shown
from lyapunov.errors import InputError
from solvers.methods.base import Method, Number, Point, State

MAX_MEMORY = 64
MAX_CALLS = 16
MAX_COEFFICIENTS = 100_000
COEFFICIENT_DIGITS = 200

# Coefficients of the vectors of the state, then of the answers that the step has had so far.
Combination: TypeAlias = tuple[Fraction, ...]


class Call(NamedTuple):
    """A gradient at `point`, or a proximal step from it if there is a `step_size`."""

    term: str | None
    point: Combination
    step_size: Fraction | None


class Step(NamedTuple):
    """The questions to the oracle, then the next state. Its first vector is the iterate."""

    calls: tuple[Call, ...]
    state: tuple[Combination, ...]

    @property
    def size(self) -> int:
        """At least the number of its coefficients."""
        return (len(self.calls) + len(self.state)) * len(self.state[0])


class Memory(NamedTuple):
    """The state of a recorded method."""

    x: Point
    others: tuple[Point, ...]


@dataclass(frozen=True)
class RecordedMethod(Method):
    """Starts from multiples of x_0 and takes the `steps` in turn, over again when they run out."""

    label: str
    initial: Combination
    steps: tuple[Step, ...]
    # Gives a replay the user's own states. It is for display, and no part of a certificate.
    naming: Callable[[Memory, int], State] | None = field(default=None, compare=False, repr=False)

    def start(self, x0: Point) -> Memory:
        x, *others = (_combine((weight,), [x0]) for weight in self.initial)
        return Memory(x, tuple(others))

    def step(self, state: Memory, oracle: Any, k: Number) -> Memory:
        calls, following = self.steps[int(k) % len(self.steps)]
        known = [state.x, *state.others]
        for term, point, step_size in calls:
            x, which = _combine(point, known), {"term": term} if term else {}
            if step_size is None:
                known.append(oracle.gradient(x, **which))
            else:
                known.append(oracle.prox(x, step_size, **which))
        x, *others = (_combine(combination, known) for combination in following)
        return Memory(x, tuple(others))

    def named_state(self, state: Memory, k: int) -> State:
        return self.naming(state, k) if self.naming else state

    def require_length(self, iterations: int) -> None:
        """Refuse steps that are never taken, and a cycle of them that makes too much work."""
        if len(self.steps) > max(iterations, 1):
            raise InputError("the method has more recorded steps than there are iterations")
        if sum(self.steps[k % len(self.steps)].size for k in range(iterations)) > MAX_COEFFICIENTS:
            raise InputError(f"the run is past the limit of {MAX_COEFFICIENTS} coefficients")

    def to_json(self) -> dict[str, Any]:
        steps = [
            {
                "calls": [
                    {"term": term, "point": _texts(point), "prox": size and str(size)}
                    for term, point, size in step.calls
                ],
                "state": [_texts(combination) for combination in step.state],
            }
            for step in self.steps
        ]
        return {"label": self.label, "start": _texts(self.initial), "steps": steps}

    @staticmethod
    def from_json(data: Any) -> "RecordedMethod":
        document.record(data, "the recorded method", ("label", "start", "steps"))
        label = document.typed(data["label"], "the method's label", str)
        if not (label.isascii() and label.replace("-", "_").isidentifier() and len(label) <= 40):
            raise InputError(f"a method's label is one word of at most 40 letters: {shown(label)}")
        size = len(_listed(data["start"], "the start", 1, MAX_MEMORY))
        initial = _combination(data["start"], size)
        steps, count = [], 0
        for entry in _listed(data["steps"], "the list of steps", 1, MAX_COEFFICIENTS):
            steps.append(step := _step(entry, size))
            count += step.size
            if count > MAX_COEFFICIENTS:
                raise InputError(f"the method is past the limit of {MAX_COEFFICIENTS} coefficients")
            size = len(step.state)
        return RecordedMethod(label, initial, tuple(steps))


def _combine(weights: Combination, vectors: Sequence[Point]) -> Point:
    if len(weights) != len(vectors):
        raise InputError("the recorded steps cannot be repeated: the state changes its size")
    if weights.count(0) == len(weights) - 1 and 1 in weights:
        return vectors[weights.index(1)]
    # Arrays take floats, and forms take the exact numbers.
    convert = float if hasattr(vectors[0], "dtype") else Fraction
    parts = (convert(w) * vector for w, vector in zip(weights, vectors, strict=True) if w)
    return sum(parts, 0 * vectors[0])


def _texts(combination: Combination) -> list[str]:
    return [str(weight) for weight in combination]


def _listed(data: Any, name: str, least: int, most: int) -> list[Any]:
    if not least <= len(document.typed(data, name, list)) <= most:
        wanted = least if least == most else f"from {least} to {most}"
        raise InputError(f"{name} must have {wanted} entries, not {len(data)}")
    return data


def _coefficient(data: Any) -> Fraction:
    return document.number(data, "a coefficient of the method", COEFFICIENT_DIGITS)


def _combination(data: Any, size: int) -> Combination:
    return tuple(map(_coefficient, _listed(data, "a list of coefficients", size, size)))


def _step(data: Any, size: int) -> Step:
    document.record(data, "a step", ("calls", "state"))
    calls: list[Call] = []
    for call in _listed(data["calls"], "a step's list of calls", 0, MAX_CALLS):
        document.record(call, "a call", ("term", "point", "prox"))
        term = None if call["term"] is None else term_name(call["term"])
        step_size = None if call["prox"] is None else _coefficient(call["prox"])
        if step_size is not None and step_size <= 0:
            raise InputError("a proximal step needs a positive step size")
        calls.append(Call(term, _combination(call["point"], size + len(calls)), step_size))
    state = _listed(data["state"], "the state", 1, MAX_MEMORY)
    return Step(tuple(calls), tuple(_combination(row, size + len(calls)) for row in state))
