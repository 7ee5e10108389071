"""When a run has converged: a small gradient mapping at the iterate, and a small duality gap."""

import math

import numpy as np

from solvers.arrays import EPSILON, Array, norm
from solvers.oracle import RunOracle, RunPoint
from solvers.problems.linear import LinearModel

# A test costs a gradient, so unless the iterates stop moving it is made only this often.
_PERIOD = 50
# Iterates that tend to exactly 0 never get down to their own rounding.
_LEAST_TOLERANCE = 1e-150
# A duality gap is of first order in the residual and F - F* of second, so less is asked of it.
_LEAST_GAP = 1e-6
# Under a weak penalty, the rounding of the gradient alone keeps the gap above that.
_SETTLED_GAP = 1e-3


class StoppingTest:
    """Passes when the residual is at most tol times its scale, or is down to rounding.

    A weak penalty moves x so slowly that the residual is small far from the minimum. So the
    duality gap must be small too, or without one, the residual beside the penalty's own pull.
    """

    def __init__(self, oracle: RunOracle, x0: RunPoint, step_size: float, tol: float) -> None:
        self._oracle = oracle
        self._tol, self._share = max(tol, _LEAST_TOLERANCE), max(tol, _LEAST_GAP)
        self.residual = self._move(x0, step_size) / step_size
        # Why the last test failed in spite of a small residual.
        self.objection = ""
        self._has_gap = oracle.duality_gap(x0) is not None
        self._x0 = self._origin = x0
        is_linear = isinstance(oracle.problem, LinearModel)
        if (is_linear or self._has_gap) and x0.array.any():
            self._origin = oracle.point(np.zeros_like(x0.array))
        # The size of the data: unlike the first residual, it does not reward a bad start.
        scale = norm(oracle.slope(self._origin)) if is_linear else 0.0
        # A far start has a huge gradient, which must not make a wrong point look converged.
        self._scale = scale or min(max(self.residual, norm(oracle.slope(x0))), 1.0)
        self._threshold = self._tol * self._scale
        self._last_tested = 0
        self._pause = 1

    def is_due(self, iteration: int, moved: float, step_size: float) -> bool:
        """Whether a test is worth its cost, after a step of length `moved`."""
        waited = iteration - self._last_tested
        if waited < _PERIOD:
            if waited < self._pause or moved > self._threshold * step_size:
                return False
            self._pause *= 2
        self._last_tested = iteration
        return True

    def passes(self, x: RunPoint, step_size: float) -> bool:
        """Measure `residual` at x, and judge it."""
        self.objection = ""
        slope = norm(self._oracle.slope(x))
        move = self._move(x, step_size)
        reach, force = 1e3 * max(norm(x.array), move), max(self._scale, 1e-6 * slope)
        if not self._oracle.problem.is_smooth and math.inf > step_size * force > reach > 0:
            # Over a huge step the mapping is small anywhere, or x is lost in the rounding of the
            # gradient step. A shorter step can only enlarge the mapping.
            step_size = reach / force
            move = self._move(x, step_size)
        self.residual = move / step_size
        rounding = EPSILON * (norm(x.array) + step_size * slope)
        if not math.isfinite(move + rounding):
            return False
        small = move + rounding <= self._threshold * step_size
        if small and not self._objects(x, step_size, settled=False):
            return True
        settled = move <= 32 * rounding and (small or self._has_effect(x, step_size))
        return settled and not self._objects(x, step_size, settled=True)

    def _objects(self, x: RunPoint, step_size: float, settled: bool) -> bool:
        """Whether F may be far from its minimum. `settled` says the residual is all rounding."""
        self.objection = ""
        if self._has_gap:
            if not self._gap_is_small(x, settled):
                self.objection = "the residual is small, but the duality gap is not"
        elif not (settled or self._oracle.problem.is_smooth or self._is_balanced(x, step_size)):
            self.objection = "the residual is small, but not beside the pull of the penalty"
        return bool(self.objection)

    def _gap_is_small(self, x: RunPoint, settled: bool) -> bool:
        oracle = self._oracle
        value, at_origin = oracle.value(x), oracle.f(self._origin)
        if not math.isfinite(value):
            return False
        if not at_origin or oracle.regulariser(x) <= self._share * value:
            # The minimum may be 0. And where the regulariser is idle, as a wide box or a tiny
            # ridge is, the gap can stay large at a point that is right to every digit.
            if settled:
                return True
            value = max(value, self._tol * (at_origin or oracle.f(self._x0)))
        share = max(self._share, _SETTLED_GAP) if settled else self._share
        return (oracle.duality_gap(x) or 0.0) <= share * value

    def _is_balanced(self, x: RunPoint, step_size: float) -> bool:
        """At a minimiser the gradient of f cancels the subgradient of h, however small they are."""
        f = self._oracle.f(x)
        if not self._share * abs(f) < abs(self._oracle.value(x) - f) < math.inf:
            return True
        pull = (x.array - self._landing(x, step_size)) / step_size - self._oracle.slope(x)
        return self.residual <= self._share * norm(pull)

    def _landing(self, x: RunPoint, step_size: float) -> Array:
        forward = x.array - step_size * self._oracle.slope(x)
        return self._oracle.prox_of_h(forward, step_size) if np.isfinite(forward).all() else forward

    def _move(self, x: RunPoint, step_size: float) -> float:
        if self._oracle.problem.is_smooth:
            return step_size * norm(self._oracle.slope(x))
        return norm(x.array - self._landing(x, step_size))

    def _has_effect(self, x: RunPoint, step_size: float) -> bool:
        """A step that is too short to move any point leaves x fixed too, and shows nothing."""
        size, slope = norm(x.array), norm(self._oracle.slope(x))
        if not slope:
            return self._move(x, max(step_size, 1.0)) <= 32 * EPSILON * size
        if step_size * slope >= 1e-6 * size:
            return True
        nudge = 1e-3 * x.array * np.random.default_rng(0).standard_normal(np.shape(x.array))
        # A projection moves a point at any step, so two steps are compared.
        return any(
            math.inf
            > norm(self._landing(near, step_size) - self._landing(near, step_size / 2))
            >= 5e-7 * norm(nudge)
            for near in (RunPoint(x.array + nudge), RunPoint(x.array - nudge))
        )
