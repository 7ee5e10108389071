"""Closed convex functions, not necessarily smooth. Only `b` needs a subgradient."""

from dataclasses import dataclass
from typing import Any

from lyapunov.classes.base import Equality, Inequality, Sample, squared_norm, tangent


@dataclass(frozen=True)
class Convex:
    """Proper, closed and convex."""

    words = "convex"

    def convexity(self, a: Sample, b: Sample) -> Inequality:
        return Inequality(tangent(b, a.point), a.value)

    def interpolation(self, a: Sample, b: Sample) -> Inequality:
        """The strongest inequality of the class between two samples."""
        return self.convexity(a, b)


@dataclass(frozen=True)
class StronglyConvex(Convex):
    """Convex after subtracting mu/2 ||x||^2."""

    words = "{mu}-strongly convex"
    mu: Any

    def strong_convexity(self, a: Sample, b: Sample) -> Inequality:
        curvature = self.mu / 2 * squared_norm(a.point - b.point)
        return Inequality(tangent(b, a.point) + curvature, a.value)

    def interpolation(self, a: Sample, b: Sample) -> Inequality:
        return self.strong_convexity(a, b)


@dataclass(frozen=True)
class LipschitzConvex(Convex):
    """Convex, with subgradients of norm at most M."""

    words = "convex and {M}-Lipschitz"
    M: Any

    def bounded_gradient(self, a: Sample) -> Inequality:
        return Inequality(squared_norm(a.gradient), self.M * self.M)


@dataclass(frozen=True)
class Indicator(Convex):
    """0 on a closed convex set, +infinity elsewhere. Its samples lie in the set, with value 0."""

    words = "the indicator of a closed convex set of diameter at most {diameter}"
    diameter: Any = None

    def vanishing(self, a: Sample) -> Inequality:
        return Equality(a.value, 0)

    def bounded_domain(self, a: Sample, b: Sample) -> Inequality:
        """Granted when the diameter is given."""
        return Inequality(squared_norm(a.point - b.point), self.diameter * self.diameter)


@dataclass(frozen=True)
class Support(Convex):
    """The support function of a closed convex set. Its subgradients are points of that set."""

    words = "a support function"

    def homogeneity(self, a: Sample) -> Inequality:
        return Equality(a.value, a.gradient @ a.point)


@dataclass(frozen=True)
class QuadraticallyBounded(Convex):
    """QG⁺: convex, with f − f* at most L/2 times the squared distance to the minimisers."""

    words = "convex and {L}-quadratically upper bounded (QG⁺)"
    L: Any

    def upper_bound(self, a: Sample, minimiser: Sample) -> Inequality:
        excess = squared_norm(a.gradient) / (2 * self.L)
        return Inequality(tangent(a, minimiser.point) + excess, minimiser.value)


@dataclass(frozen=True)
class WeaklyConvex:
    """Closed, and convex after adding rho/2 ||x||^2."""

    words = "{rho}-weakly convex"
    rho: Any

    def interpolation(self, a: Sample, b: Sample) -> Inequality:
        return StronglyConvex(-self.rho).strong_convexity(a, b)
