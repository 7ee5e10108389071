"""Functions with an L-Lipschitz gradient.

Each `interpolation` is the condition under which finitely many samples come from a function of
the class (Taylor, Hendrickx and Glineur). It needs the gradient at both samples.
"""

from dataclasses import dataclass
from typing import Any

from lyapunov.classes.base import Inequality, Sample, squared_norm, tangent
from lyapunov.classes.convex import Convex, StronglyConvex


@dataclass(frozen=True)
class Smooth:
    """L-smooth, not necessarily convex."""

    words = "{L}-smooth"
    L: Any

    def smoothness(self, a: Sample, b: Sample) -> Inequality:
        curvature = self.L / 2 * squared_norm(a.point - b.point)
        return Inequality(a.value, tangent(b, a.point) + curvature)

    def lower_parabola(self, b: Sample, point: Any) -> Any:
        """A lower bound on the value at the point."""
        return tangent(b, point) - self.L / 2 * squared_norm(point - b.point)

    def descent(self, a: Sample, minimiser: Sample) -> Inequality:
        """A gradient step from `a` cannot go below the minimum."""
        return Inequality(squared_norm(a.gradient) / (2 * self.L), a.value - minimiser.value)

    def interpolation(self, a: Sample, b: Sample) -> Inequality:
        shift, change = a.point - b.point, a.gradient - b.gradient
        excess = squared_norm(change + self.L * shift) / (4 * self.L)
        return Inequality(tangent(b, a.point) + excess, a.value + self.L / 2 * squared_norm(shift))


@dataclass(frozen=True)
class SmoothConvex(Smooth, Convex):
    """Convex and L-smooth."""

    words = "convex and {L}-smooth"

    def cocoercivity(self, a: Sample, b: Sample) -> Inequality:
        excess = squared_norm(a.gradient - b.gradient) / (2 * self.L)
        return Inequality(tangent(b, a.point) + excess, a.value)

    def interpolation(self, a: Sample, b: Sample) -> Inequality:
        return self.cocoercivity(a, b)


@dataclass(frozen=True)
class SmoothStronglyConvex(SmoothConvex):
    """L-smooth and mu-strongly convex, with 0 <= mu <= L."""

    words = "{mu}-strongly convex and {L}-smooth"
    mu: Any

    def strong_convexity(self, a: Sample, b: Sample) -> Inequality:
        return StronglyConvex(self.mu).strong_convexity(a, b)

    def interpolation(self, a: Sample, b: Sample) -> Inequality:
        """Cocoercivity of f - mu/2 ||x||^2, times 1 - mu/L so that it holds at mu = L too."""
        change = a.gradient - b.gradient - self.mu * (a.point - b.point)
        above_model = (1 - self.mu / self.L) * self.strong_convexity(a, b).slack
        return Inequality(squared_norm(change) / (2 * self.L), above_model)
