"""A small quadratic program over the simplex, solved by scipy's active-set least squares.

On nearly equal columns `nnls` can return a wrong answer with no warning, and on columns of very
different sizes a rough one. So each answer is measured, and improved until rounding is reached.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import TypeAlias

import numpy as np

from solvers.arrays import EPSILON, Array, norm

# The weight of the costs beside the points, in the least squares that stand in for a linear term.
_LIFT = 0.25
_SETTLED = 100 * EPSILON
_ROUNDS = 4

# From A and b to the x >= 0 that minimises ||Ax - b||.
_LeastSquares: TypeAlias = Callable[[Array, Array], Array]


def cheapest_weights(points: Array, costs: Array) -> Array:
    """The convex combination w that minimises ||w @ points||^2/2 + w @ costs, or the best found."""
    first = int(np.argmin(costs))
    best, lengths = np.eye(1, len(points), first)[0], np.linalg.norm(points, axis=1)

    def measured(weights: Array) -> tuple[Array, float]:
        """The partial derivatives above their least, and the duality gap over its terms' size."""
        derivatives = points @ (weights @ points) + costs
        lowest = np.argmin(derivatives)
        excess = derivatives - derivatives[lowest]
        sizes = lengths * summed_length(weights, lengths) + np.abs(costs)
        return excess, weights @ excess / (weights @ sizes + sizes[lowest] or 1)

    least = measured(best)[1]
    centre, excess, size = 0 * points[first], costs - costs[first], norm(points[first])
    for solve in (_lawson_hanson, _bounded_variables) * _ROUNDS:
        if not least > _SETTLED:
            break
        try:
            weights = _lifted_weights((points - centre) / size, excess / size / size, solve)
        except RuntimeError:
            # Out of iterations.
            continue
        excess, gap = measured(weights)
        if gap < least:
            best, least = weights, gap
        # Next comes the same program, seen from this answer and at the scale of its error.
        centre, size = weights @ points, math.sqrt(2 * weights @ excess)
    return best


def summed_length(weights: Array, lengths: Array) -> float:
    """The size of the terms of a combination. A weight is not known to its own last places."""
    return float((weights + math.sqrt(EPSILON) * (weights > 0)) @ lengths)


def _lifted_weights(points: Array, costs: Array, solve: _LeastSquares) -> Array:
    """For costs that are not negative, and a least value of at most 1/2."""
    if not costs.any():
        return _least_norm_weights(points, solve)

    @cache
    def weights(level: float) -> Array:
        """With (cost - level)^2 added to the objective, which is idle once the two are equal."""
        lifted = np.column_stack([points, _LIFT * (costs - level) + 1 / _LIFT])
        return _least_norm_weights(lifted, solve)

    return weights(falling_root(lambda level: weights(level) @ costs - level, 0.5))


def _least_norm_weights(points: Array, solve: _LeastSquares) -> Array:
    """The convex combination of the rows that is nearest to the origin."""
    # On the cone over the simplex, the same direction is the best one whatever the sum is.
    size = np.linalg.norm(points, axis=1).min() or 1
    system = np.vstack([points.T / size, np.ones(len(points))])
    weights = solve(system, np.eye(1, len(system), len(system) - 1)[0])
    return weights / weights.sum()


def _lawson_hanson(system: Array, target: Array) -> Array:
    from scipy.optimize import nnls

    return nnls(system, target, maxiter=30 * system.shape[1])[0]


def _bounded_variables(system: Array, target: Array) -> Array:
    from scipy.optimize import lsq_linear

    lengths = np.linalg.norm(system, axis=0)
    found = lsq_linear(system / lengths, target, (0, np.inf), "bvls", tol=EPSILON)
    return np.maximum(found.x, 0) / lengths


def falling_root(function: Callable[[float], float], end: float) -> float:
    """Where a decreasing function crosses 0 in [0, end], or else the nearer end."""
    from scipy.optimize import brentq

    known = cache(function)
    if known(0.0) <= 0:
        return 0.0
    if known(end) >= 0:
        return end
    return brentq(known, 0.0, end, xtol=EPSILON, disp=False)
