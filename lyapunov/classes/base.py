"""What the function classes speak of.

A class is a set of named inequalities between samples. They use only `+`, `-`, `*`, `/` and `@`
(the inner product), so one text serves the terms of a proof, the rational forms of a certificate
and plain arrays. The names of an inequality's samples say where it holds: `(a)` and `(a, b)`
anywhere, `(a, minimiser)` at every minimiser, and `(a, nearest)` at the minimiser nearest to `a`.
A class of the library also has `words`, which a statement prints with the constants put in.
"""

from typing import Any, NamedTuple


class Sample(NamedTuple):
    """A point, with the value and a (sub)gradient of a function there."""

    point: Any
    value: Any
    gradient: Any = None

    @property
    def image(self) -> Any:
        """What an operator gives at the point. An operator's sample has no value."""
        return self.gradient


class Inequality(NamedTuple):
    """smaller <= larger."""

    smaller: Any
    larger: Any

    @property
    def slack(self) -> Any:
        """The quantity that the inequality says is non-negative."""
        return self.larger - self.smaller


class Equality(Inequality):
    """smaller = larger."""

    __slots__ = ()


def squared_norm(vector: Any) -> Any:
    return vector @ vector


def tangent(b: Sample, point: Any) -> Any:
    """The linear model of the function around b, at the point."""
    return b.value + b.gradient @ (point - b.point)
