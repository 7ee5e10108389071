"""What a method is: a start, and a step that only adds, scales and asks an oracle."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple, Protocol, TypeAlias

# An array in a run, a symbolic vector in a proof or a worst-case program.
Point: TypeAlias = Any
# A float in a run, an exact rational in a worst-case program, a term in a proof.
Number: TypeAlias = Any
# A named tuple of points and numbers. Its field `x` is the iterate that bounds speak of.
State: TypeAlias = Any


class Oracle(Protocol):
    """All that a step may ask about F = f + h."""

    def gradient(self, x: Point) -> Point:
        """The gradient of f at x."""

    def prox(self, x: Point, step: Number) -> Point:
        """The proximal point of step * h at x; x itself when h = 0."""

    def sqrt(self, number: Number) -> Number:
        """The square root, in the arithmetic that the caller works in."""


class SumOracle(Oracle, Protocol):
    """The oracle of a run or a worst case, where F may be a sum of more terms than f and h."""

    def gradient(self, x: Point, term: str | None = None) -> Point:
        """The gradient of the named term at x, or a subgradient if it is not smooth."""

    def prox(self, x: Point, step: Number, term: str | None = None) -> Point:
        """The proximal point of step times the named term at x."""


class Method(ABC):
    """A first-order method, written once for runs, proofs and worst cases."""

    @abstractmethod
    def start(self, x0: Point) -> State:
        """The state before the first step."""

    @abstractmethod
    def step(self, state: State, oracle: Oracle, k: Number) -> State:
        """The state after step k, counted from 0."""

    def named_state(self, state: State, k: int) -> State:
        """The state after k steps as `trajectory` shows it, if that is not how it is kept."""
        return state


class Position(NamedTuple):
    """The state of a method without memory."""

    x: Point


class Motion(NamedTuple):
    """The state of a method that remembers one iterate."""

    x: Point
    previous: Point


def forward_backward(y: Point, oracle: Oracle, step_size: Number) -> Point:
    """A gradient step on f from y, then a proximal step on h."""
    return oracle.prox(y - step_size * oracle.gradient(y), step_size)
