"""Functions made of finitely many pieces, which is what worst cases are attained on.

Each proximal point, projection and gradient meets its optimality condition up to rounding, or
else a FloatingPointError is raised.
"""

import math
from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np

from solvers.arrays import EPSILON, Array, inner, norm, squared_norm
from solvers.inputs import as_array, as_number
from solvers.problems.base import Problem
from solvers.problems.penalties import Constraint, Penalty
from solvers.problems.simplex import cheapest_weights, falling_root, summed_length

# The share of its terms' size by which an optimality condition may be missed.
_ROUNDING = 1e-12


def _rows(name: str, data: Any) -> Array:
    rows = as_array(name, data, real=True)
    if rows.ndim != 2:
        raise ValueError(f"{name} must be a matrix, with one row for each")
    return rows


def _check_length(x: Array, length: int) -> None:
    if x.shape != (length,) or np.iscomplexobj(x):
        raise ValueError(f"x0 must be a real vector of length {length}")


def _require_optimal(miss: float, size: float) -> None:
    if miss > _ROUNDING * size + np.finfo(float).tiny:
        raise FloatingPointError("no proximal point was found that meets its optimality condition")


class MaxAffine(Penalty):
    """<tilt, x> + curvature/2 ||x||^2 + P(x), for a convex P that is least at 0.

    P(x) is the largest of floor/2 ||x||^2 and the <slope_i, x> - offset_i, where no offset is
    negative. With a `smoothing` K, it is the Moreau envelope of that, whose gradient is
    K-Lipschitz. So the shape of the function follows from its constants, whatever the slopes are.
    """

    def __init__(
        self,
        slopes: Any,
        offsets: Any = 0.0,
        *,
        floor: float = 0.0,
        smoothing: float | None = None,
        curvature: float = 0.0,
        tilt: Any = 0.0,
    ) -> None:
        self.slopes = _rows("slopes", slopes)
        try:
            self.offsets, self.tilt = (
                np.broadcast_to(as_array(name, data, real=True), size)
                for name, data, size in zip(
                    ("offsets", "tilt"), (offsets, tilt), self.slopes.shape, strict=True
                )
            )
        except ValueError as error:
            raise ValueError(f"offsets and tilt must be numbers that fit: {error}") from None
        if (self.offsets < 0).any():
            raise ValueError("offsets must not be negative")
        self.floor = as_number("floor", floor, at_least=0)
        self.smoothing = None if smoothing is None else as_number("smoothing", smoothing, above=0)
        self.curvature = as_number("curvature", curvature)
        self._width = 0.0 if self.smoothing is None else 1 / self.smoothing
        # The floor implies the piece 0. With it, a proximal point near the origin is well posed.
        self._slopes = np.vstack([np.zeros_like(self.tilt), self.slopes])
        self._offsets = np.append(0.0, self.offsets)
        self._lengths = np.linalg.norm(self._slopes, axis=1)

    def value(self, x: Array) -> float:
        return inner(self.tilt, x) + self.excess(x)

    def excess(self, x: Array) -> float:
        """The value without the tilt."""
        slope = self._subgradient(x, self._width) if self._width else 0 * x
        z = x - self._width * slope
        top = max(self._heights(z).max(), self.floor / 2 * squared_norm(z))
        return float(top + self._width / 2 * squared_norm(slope) + self.curvature / 2 * inner(x, x))

    def gradient(self, x: Array) -> Array:
        """Without smoothing, that of a highest piece."""
        return self.tilt + self.curvature * x + self._subgradient(x, self._width)

    def prox(self, x: Array, step: float) -> Array:
        if self.curvature < 0:
            raise ValueError("a proximal step needs a curvature that is not negative")
        shrink = 1 / (1 + step * self.curvature)
        x, step = shrink * (x - step * self.tilt), shrink * step
        return x - step * self._subgradient(x, step + self._width)

    def check(self, x: Array) -> None:
        _check_length(x, len(self.tilt))

    def _heights(self, x: Array) -> Array:
        return self._slopes @ x - self._offsets

    def _subgradient(self, x: Array, step: float) -> Array:
        """The u that is a subgradient of the unsmoothed P at x - step u."""
        if not math.isfinite(norm(x)):
            # The run has diverged, which its loop reports.
            return self.floor * x
        return self._verified(x, step, *self._mixture(x, step))

    def _mixture(self, x: Array, step: float) -> tuple[Array, float]:
        """The weights of the affine pieces among themselves, and the share of the floor."""

        @cache
        def weights(share: float) -> Array:
            """For (1 - share) * the highest affine piece + share * the floor."""
            shrink = 1 / (1 + step * share * self.floor)
            heights, reach = self._heights(shrink * x), shrink * step * (1 - share)
            if reach > 0:
                return cheapest_weights(self._slopes, -heights / reach)
            return np.eye(1, len(heights), int(np.argmax(heights)))[0]

        def floor_above(share: float) -> float:
            z = x - step * self._mixed(x, step, weights(share), share)
            return self.floor / 2 * squared_norm(z) - self._heights(z).max()

        if not self.floor:
            return weights(0.0), 0.0
        share = 1.0 if floor_above(1.0) >= 0 else falling_root(floor_above, 1.0)
        return weights(share), share

    def _mixed(self, x: Array, step: float, weights: Array, share: float) -> Array:
        """The u that is this mixture of the pieces' gradients at x - step u."""
        shrink = 1 / (1 + step * share * self.floor)
        return shrink * (share * self.floor * x + (1 - share) * (weights @ self._slopes))

    def _verified(self, x: Array, step: float, weights: Array, share: float) -> Array:
        """A mixture is a subgradient if all its weight is on pieces that are highest."""
        u = self._mixed(x, step, weights, share)
        z = x - step * u
        heights = np.append(self._heights(z), self.floor / 2 * squared_norm(z))
        # z is a difference, so it is known only to the last places of what was subtracted.
        extent = np.abs(x) + step * summed_length(weights, self._lengths)
        sizes = np.abs(self._slopes) @ extent + self._offsets
        sizes = np.append(sizes, self.floor * inner(np.abs(z) + EPSILON * extent, extent))
        top, shares = np.argmax(heights), np.append((1 - share) * weights, share)
        _require_optimal(shares @ (heights[top] - heights), shares @ sizes + sizes[top])
        return u


class Hull(Constraint):
    """The convex hull of some points."""

    def __init__(self, points: Any) -> None:
        self.points = _rows("points", points)

    def project(self, x: Array) -> Array:
        # Seen from a far x, the points would lose the digits that tell them apart.
        far = norm(x - self.points[0]) > 10 * norm(self.points - self.points[0])
        centre = self.points[0] if far else x
        moved = self.points - centre
        nearest = cheapest_weights(moved, moved @ (centre - x)) @ self.points
        # From the nearest point, every vertex is at an obtuse angle to x.
        edges, away = self.points - nearest, x - nearest
        size = norm(edges) * self._size(x) + norm(away) * norm(self.points)
        _require_optimal((edges @ away).max(), size)
        return nearest

    def check(self, x: Array) -> None:
        _check_length(x, self.points.shape[1])

    def _size(self, x: Array) -> float:
        return norm(x) + norm(self.points)


class PiecewiseSum(Problem):
    """F is the sum of named terms, each a `MaxAffine` or a `Hull`.

    The term "h" is the penalty, and f is the sum of the others.
    """

    def __init__(
        self, terms: Mapping[str, MaxAffine | Hull], L: float | None = None, mu: float | None = None
    ) -> None:
        super().__init__(terms.get("h"), L, mu)
        self.terms = dict(terms)
        self._others = [term for name, term in terms.items() if name != "h"]

    def f(self, x: Array) -> float:
        return float(sum(term.value(x) for term in self._others))

    def gradient(self, x: Array) -> Array:
        return sum((t.gradient(x) for t in self._others if isinstance(t, MaxAffine)), 0 * x)

    def gap(self, x: Array) -> float:
        """F(x) - F(0), with the tilts summed first: they often cancel, and would take digits."""
        affine = [term for term in self.terms.values() if isinstance(term, MaxAffine)]
        sets = [term for term in self.terms.values() if isinstance(term, Hull)]
        linear = inner(sum((term.tilt for term in affine), 0 * x), x)
        return linear + sum(term.excess(x) for term in affine) + sum(s.value(x) for s in sets)

    def check(self, x: Array) -> None:
        for term in self.terms.values():
            term.check(x)
