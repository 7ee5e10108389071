"""Operators. A sample is a point and an `image` of it, of which there may be several."""

from dataclasses import dataclass
from typing import Any

from lyapunov.classes.base import Inequality, Sample, squared_norm


def _product(a: Sample, b: Sample) -> Any:
    return (a.image - b.image) @ (a.point - b.point)


@dataclass(frozen=True)
class Monotone:
    words = "maximally monotone"

    def monotonicity(self, a: Sample, b: Sample) -> Inequality:
        return Inequality(0, _product(a, b))


@dataclass(frozen=True)
class StronglyMonotone:
    words = "maximally {mu}-strongly monotone"
    mu: Any

    def strong_monotonicity(self, a: Sample, b: Sample) -> Inequality:
        return Inequality(self.mu * squared_norm(a.point - b.point), _product(a, b))


@dataclass(frozen=True)
class Cocoercive:
    words = "{beta}-cocoercive"
    beta: Any

    def cocoercivity(self, a: Sample, b: Sample) -> Inequality:
        return Inequality(self.beta * squared_norm(a.image - b.image), _product(a, b))


@dataclass(frozen=True)
class Comonotone:
    """Cocoercive with a constant of either sign. A negative one is weaker than monotonicity."""

    words = "maximally {modulus}-comonotone"
    modulus: Any

    def comonotonicity(self, a: Sample, b: Sample) -> Inequality:
        return Cocoercive(self.modulus).cocoercivity(a, b)


@dataclass(frozen=True)
class Lipschitz:
    words = "{L}-Lipschitz"
    L: Any

    def lipschitz(self, a: Sample, b: Sample) -> Inequality:
        reach = self.L * self.L * squared_norm(a.point - b.point)
        return Inequality(squared_norm(a.image - b.image), reach)


@dataclass(frozen=True)
class Nonexpansive:
    words = "non-expansive"

    def nonexpansiveness(self, a: Sample, b: Sample) -> Inequality:
        return Inequality(squared_norm(a.image - b.image), squared_norm(a.point - b.point))
