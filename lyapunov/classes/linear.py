"""Linear operators and quadratic functions.

An affine combination of their samples is a sample. So the inequality that `spectral` names, a
quadratic form in the difference of two samples, holds for any combination of such differences.
"""

from dataclasses import dataclass
from typing import Any

from lyapunov.classes.base import Equality, Inequality, Sample
from lyapunov.classes.operators import Lipschitz
from lyapunov.classes.smooth import SmoothStronglyConvex


def _between(mu: Any, L: Any, a: Sample, b: Sample) -> Inequality:
    shift, change = a.point - b.point, a.gradient - b.gradient
    return Inequality(0, (change - mu * shift) @ (L * shift - change))


def adjointness(a: Sample, of_adjoint: Sample) -> Inequality:
    return Equality(a.image @ of_adjoint.point, a.point @ of_adjoint.image)


@dataclass(frozen=True)
class Linear(Lipschitz):
    words = "linear, of norm at most {L}"
    spectral = "lipschitz"


@dataclass(frozen=True)
class SkewLinear(Linear):
    words = "linear and skew-symmetric, of norm at most {L}"

    def skewness(self, a: Sample, b: Sample) -> Inequality:
        return Equality(a.image @ b.point, -(a.point @ b.image))


@dataclass(frozen=True)
class SymmetricLinear:
    words = "linear and symmetric, with its spectrum from {mu} to {L}"
    spectral = "spectrum"
    L: Any
    mu: Any

    def symmetry(self, a: Sample, b: Sample) -> Inequality:
        return adjointness(a, b)

    def spectrum(self, a: Sample, b: Sample) -> Inequality:
        return _between(self.mu, self.L, a, b)


@dataclass(frozen=True)
class Quadratic(SmoothStronglyConvex):
    words = "quadratic, with curvatures from {mu} to {L}"
    spectral = "spectrum"

    def trapezoid(self, a: Sample, b: Sample) -> Inequality:
        return Equality(a.value - b.value, (a.gradient + b.gradient) @ (a.point - b.point) / 2)

    def spectrum(self, a: Sample, b: Sample) -> Inequality:
        return _between(self.mu, self.L, a, b)
