"""Conditions on the whole objective F around its set of minimisers, which is closed and convex.

`a` is a sample of F, and `nearest` is the sample at the projection of `a.point` on that set.
"""

from dataclasses import dataclass
from typing import Any

from lyapunov.classes.base import Inequality, Sample, squared_norm, tangent


def minimality(a: Sample, minimiser: Sample) -> Inequality:
    return Inequality(minimiser.value, a.value)


def projection(point: Any, nearest: Any, other_minimiser: Any) -> Inequality:
    """Seen from the projection of a point, every other minimiser is at an obtuse angle."""
    return Inequality((point - nearest) @ (other_minimiser - nearest), 0)


@dataclass(frozen=True)
class QuadraticGrowth:
    """F - F* is at least mu/2 times the squared distance to the minimisers."""

    words = "of quadratic growth {mu}"
    mu: Any

    def growth(self, a: Sample, nearest: Sample) -> Inequality:
        distance = squared_norm(a.point - nearest.point)
        return Inequality(self.mu / 2 * distance, a.value - nearest.value)


@dataclass(frozen=True)
class QuasiStronglyConvex:
    """The inequality of strong convexity, between a point and its projection only."""

    words = "{mu}-quasi-strongly convex"
    mu: Any

    def quasi_strong_convexity(self, a: Sample, nearest: Sample) -> Inequality:
        curvature = self.mu / 2 * squared_norm(a.point - nearest.point)
        return Inequality(tangent(a, nearest.point) + curvature, nearest.value)


@dataclass(frozen=True)
class PolyakLojasiewicz:
    """Every (sub)gradient has a squared norm of at least 2 mu (F - F*)."""

    words = "{mu}-Polyak–Łojasiewicz"
    mu: Any

    def lojasiewicz(self, a: Sample, nearest: Sample) -> Inequality:
        return Inequality(2 * self.mu * (a.value - nearest.value), squared_norm(a.gradient))


@dataclass(frozen=True)
class Flat:
    """The flatness condition H(beta). With beta = 1 it is star-convexity."""

    words = "flat of order {beta}"
    beta: Any

    def flatness(self, a: Sample, minimiser: Sample) -> Inequality:
        slope = a.gradient @ (a.point - minimiser.point)
        return Inequality(a.value - minimiser.value, slope / self.beta)


@dataclass(frozen=True)
class RestrictedSecant:
    """Strong monotonicity of the gradient, between a point and a minimiser only."""

    words = "of restricted secant constant {mu} at every minimiser"
    mu: Any

    def secant(self, a: Sample, minimiser: Sample) -> Inequality:
        offset = a.point - minimiser.point
        return Inequality(self.mu * squared_norm(offset), a.gradient @ offset)


@dataclass(frozen=True)
class ErrorBound:
    """The Lipschitz bound on the gradient, between a point and a minimiser only."""

    words = "of upper error bound {L} at every minimiser"
    L: Any

    def error_bound(self, a: Sample, minimiser: Sample) -> Inequality:
        reach = self.L * self.L * squared_norm(a.point - minimiser.point)
        return Inequality(squared_norm(a.gradient), reach)
