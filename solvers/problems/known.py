"""Problems with quadratic growth whose L, mu, F* and minimisers are known in closed form."""

from typing import Any

import numpy as np

from solvers.arrays import EPSILON, Array, inner, norm, squared_norm
from solvers.inputs import as_array, as_count, as_number, check_fits
from solvers.problems.base import KnownProblem
from solvers.problems.calls import guarded, is_built_in
from solvers.problems.linear import LeastSquares
from solvers.problems.penalties import L1, Ball, Box, Constraint, Penalty


class BoxDistance(KnownProblem):
    """1/2 sum of curvature_i * dist(x_i, [lower_i, upper_i])^2.

    L is the largest curvature and mu the smallest that is not 0.
    """

    def __init__(self, lower: Any, upper: Any, curvatures: Any = 1.0) -> None:
        self.curvatures = as_array("curvatures", curvatures, real=True)
        if (self.curvatures < 0).any() or not self.curvatures.any():
            raise ValueError("curvatures must not be negative, and not all 0")
        self._box = Box(lower, upper)
        positive = self.curvatures[self.curvatures > 0]
        super().__init__(L=positive.max(), mu=positive.min())

    def f(self, x: Array) -> float:
        offset = x - self._box.project(x)
        return inner(offset, self.curvatures * offset) / 2

    def gradient(self, x: Array) -> Array:
        return self.curvatures * (x - self._box.project(x))

    def project(self, x: Array) -> Array:
        return np.where(self.curvatures > 0, self._box.project(x), x)

    def check(self, x: Array) -> None:
        check_fits("curvatures", self.curvatures, x)
        self._box.check(x)


class DiagonalQuadratic(BoxDistance):
    """1/2 sum of curvature_i * (x_i - center_i)^2. A curvature of 0 gives a line of minimisers."""

    def __init__(self, curvatures: Any, center: Any = 0.0) -> None:
        self.center = as_array("center", center, real=True)
        super().__init__(self.center, self.center, curvatures)


class DiagonalLasso(DiagonalQuadratic):
    """A diagonal quadratic with positive curvatures, plus weight ||x||_1."""

    def __init__(self, curvatures: Any, center: Any, weight: Any) -> None:
        super().__init__(curvatures, center)
        if not self.curvatures.all():
            raise ValueError("curvatures must be positive")
        self.penalty = penalty = L1(weight)
        center, threshold = np.broadcast_arrays(self.center, penalty.weight / self.curvatures)
        self._minimiser = L1(threshold).prox(center, 1)
        self._subgradient = -self.gradient(self._minimiser)
        self.minimum = self.value(self._minimiser)
        self._weight = penalty.weight

    def project(self, x: Array) -> Array:
        return self._minimiser.copy()

    def gap(self, x: Array) -> float:
        # A sum of non-negative terms: F(x) - F* itself would lose a small gap to cancellation.
        offset = x - self._minimiser
        slope = np.where(
            self._minimiser, self._weight * np.sign(self._minimiser), self._subgradient
        )
        kink = np.sum(self._weight * np.abs(x) - slope * x)
        return inner(offset, self.curvatures * offset) / 2 + float(kink)

    def duality_gap(self, x: Array) -> float | None:
        # The solution of the dual is known too, so the gap is exact.
        return max(self.gap(x), 0.0) if is_built_in(self) else None

    def check(self, x: Array) -> None:
        if x.shape != self._minimiser.shape:
            raise ValueError(f"x0 has shape {x.shape}, but the data has {self._minimiser.shape}")


class BallDistance(KnownProblem):
    """curvature/2 * dist(x, ball)^2, with L = mu = curvature."""

    def __init__(self, radius: float = 1.0, center: Any = 0.0, curvature: float = 1.0) -> None:
        curvature = as_number("curvature", curvature, above=0)
        super().__init__(L=curvature, mu=curvature)
        self._ball = Ball(radius, center)

    def f(self, x: Array) -> float:
        return self.L / 2 * squared_norm(x - self.project(x))

    def gradient(self, x: Array) -> Array:
        return self.L * (x - self.project(x))

    def project(self, x: Array) -> Array:
        return self._ball.project(x)

    def check(self, x: Array) -> None:
        self._ball.check(x)


class RankDeficientLeastSquares(LeastSquares, KnownProblem):
    """1/2 ||A x - b||^2 for a dense A of any rank, with its constants from an SVD."""

    def __init__(self, A: Any, b: Any) -> None:
        matrix = as_array("A", A)
        super().__init__(matrix, b)
        left, singular, right = np.linalg.svd(matrix, full_matrices=False)
        rank = int(np.sum(singular > singular[0] * max(matrix.shape) * EPSILON))
        if rank == 0:
            raise ValueError("A is 0, so F has no constant of growth")
        self.given_L, self.mu = float(singular[0] ** 2), float(singular[rank - 1] ** 2)
        self._row_space = right[:rank]
        self._shortest = (right[:rank].conj().T / singular[:rank]) @ (
            left[:, :rank].conj().T @ self.b
        )
        self.minimum = self.f(self._shortest)

    @classmethod
    def random(
        cls, rows: int, columns: int, rank: int, kappa: float, seed: int = 0
    ) -> "RankDeficientLeastSquares":
        """L = 1 and mu = kappa, with the eigenvalues between them spaced geometrically."""
        rows, columns = as_count("rows", rows, 1), as_count("columns", columns, 1)
        rank, kappa = as_count("rank", rank, 2), as_number("kappa", kappa, above=0)
        if rank > min(rows, columns) or kappa > 1:
            raise ValueError("rank must be at most rows and columns, and kappa at most 1")
        random = np.random.default_rng(seed)
        left, right = (np.linalg.qr(random.standard_normal((n, rank)))[0] for n in (rows, columns))
        singular = np.sqrt(np.geomspace(1, kappa, rank))
        return cls((left * singular) @ right.T, random.standard_normal(rows))

    def project(self, x: Array) -> Array:
        excess = self._row_space.conj().T @ (self._row_space @ self._offset(x))
        return x - excess.reshape(np.shape(x))

    def gap(self, x: Array) -> float:
        return squared_norm(self.image(self._offset(x))) / 2

    def _offset(self, x: Array) -> Array:
        return np.reshape(x, self._shortest.shape) - self._shortest


class _ConeThenParabola(Penalty):
    def __init__(self, mu: float, radius: float, minimisers: Constraint) -> None:
        self._mu, self._radius, self._minimisers = mu, radius, minimisers
        self._project = guarded(minimisers, "project")

    def value(self, x: Array) -> float:
        distance = norm(x - self._project(x))
        return self._mu / 2 * distance * max(distance, self._radius)

    def prox(self, x: Array, step: float) -> Array:
        nearest = self._project(x)
        distance = norm(x - nearest)
        on_cone = distance - step * self._mu * self._radius / 2
        if on_cone <= 0:
            return nearest
        if on_cone <= self._radius:
            return nearest + on_cone / distance * (x - nearest)
        return nearest + max(self._radius / distance, 1 / (1 + step * self._mu)) * (x - nearest)

    def check(self, x: Array) -> None:
        self._minimisers.check(x)


class SlowCone(KnownProblem):
    """f = 0 and h = mu/2 * d * max(d, radius), where d is the distance to the `minimisers`.

    Within the radius, h has the least slope that quadratic growth allows. A run from d = radius
    is therefore at or near the worst case of a proximal method until it reaches the minimisers.
    These are a Box or a Ball, and the origin by default. Any L is valid, since f = 0.
    """

    def __init__(
        self, mu: float, L: float = 1.0, radius: float = 1.0, minimisers: Constraint | None = None
    ) -> None:
        if minimisers is not None and not isinstance(minimisers, Constraint):
            raise ValueError("minimisers must be a Box, a Ball or another Constraint")
        self._minimisers = Ball(0) if minimisers is None else minimisers
        mu, radius = as_number("mu", mu, above=0), as_number("radius", radius, at_least=0)
        super().__init__(_ConeThenParabola(mu, radius, self._minimisers), L, mu)

    def f(self, x: Array) -> float:
        return 0.0

    def gradient(self, x: Array) -> Array:
        return np.zeros_like(x)

    def project(self, x: Array) -> Array:
        return guarded(self._minimisers, "project")(x)
