"""FISTA whose step size follows the local curvature, downwards and upwards."""

import math
import sys
from dataclasses import dataclass
from typing import NamedTuple

from solvers.adaptive.base import Adaptive
from solvers.arrays import norm
from solvers.methods.base import Number, Oracle, Point, forward_backward
from solvers.methods.fista import next_t
from solvers.oracle import RunOracle, RunPoint

# A step that changes the same way this many times running is off by orders of magnitude, so from
# then on it doubles or halves.
_PATIENCE = 64
_LONGEST = 1e300


class BacktrackingState(NamedTuple):
    """Two iterates, t_k, the step size that made x, and the one to try next.

    `easy` counts the latest steps in a row that had room to spare or were too short to measure.
    `y` is the point that x came from.
    """

    x: Point
    previous: Point
    t: Number
    step_size: Number
    next_step_size: Number
    easy: int = 0
    y: Point = None


@dataclass(frozen=True)
class BacktrackingFista(Adaptive):
    """A rejected step shrinks by the factor rho; one with room to spare grows by 1/delta."""

    step_size: Number
    rho: Number = 0.5
    delta: Number = 0.98

    def start(self, x0: Point) -> BacktrackingState:
        return BacktrackingState(x0, x0, 0, self.step_size, self.step_size)

    def restart(self, state: BacktrackingState) -> BacktrackingState:
        """No momentum, and the step size learnt so far."""
        return state._replace(previous=state.x, t=0)

    def trial(
        self, state: BacktrackingState, oracle: Oracle, step_size: Number
    ) -> tuple[Point, BacktrackingState]:
        """The point y and the next state for one step size, on which t, y and the prox depend."""
        t, y = _extrapolated(state, oracle, step_size)
        x = forward_backward(y, oracle, step_size)
        return y, BacktrackingState(x, state.x, t, step_size, step_size)

    def choose(self, state: BacktrackingState, oracle: RunOracle) -> BacktrackingState:
        step_size, rejected, at_rest = state.next_step_size, 0, False
        while step_size >= sys.float_info.min:
            t, y = _extrapolated(state, oracle, step_size)
            if not oracle.is_defined(y):
                if at_rest or state.y is None:
                    break
                # The momentum has left the domain of f, which no shorter step would mend.
                state = self.restart(state._replace(x=_inside(state, oracle), easy=0))
                at_rest = True
                continue
            try:
                x = forward_backward(y, oracle, step_size)
                curvature = oracle.curvature(y, x, limit=1 / step_size)
            except ArithmeticError:
                curvature = math.inf
            if curvature is None or curvature * step_size <= 1:
                easy, longer = 0, step_size
                if self.delta < 1 and (curvature is None or curvature * step_size <= self.rho):
                    easy = 1 if rejected else state.easy + 1
                    moved = None if curvature is None else x
                    longer = min(self._longer(step_size, easy, y, moved, oracle), _LONGEST)
                return BacktrackingState(x, state.x, t, step_size, longer, easy, y)
            rejected += 1
            step_size *= self.rho if rejected < _PATIENCE else min(self.rho, 0.5)
        raise FloatingPointError("backtracking found no step size: is f smooth and finite here?")

    def _longer(
        self, step_size: float, easy: int, y: RunPoint, x: RunPoint | None, oracle: RunOracle
    ) -> float:
        """The next step after an easy one from y to x. x is None if rounding hides the move."""
        if x is None:
            # Either the run has converged or the step is too short to move y. A probe tells which.
            fitting = _fitting_step(oracle, y) if easy % _PATIENCE == 1 else 0.0
            return fitting if fitting > 1e3 * step_size else step_size
        if easy < _PATIENCE:
            return step_size / self.delta
        if norm(x.array - y.array) < 1e-10 * step_size * norm(oracle.slope(y)):
            # The prox undoes the gradient step. A longer one would only feed it rounding errors.
            return step_size
        return step_size / min(self.delta, 0.5)


def _extrapolated(
    state: BacktrackingState, oracle: Oracle, step_size: Number
) -> tuple[Number, Point]:
    t = next_t(state.t * oracle.sqrt(state.step_size / step_size), oracle)
    return t, state.x + (state.t - 1) / t * (state.x - state.previous)


def _inside(state: BacktrackingState, oracle: RunOracle) -> RunPoint:
    """x, or a point behind it if it lies on the edge, where f is finite but its gradient is not."""
    return state.x if oracle.is_defined(state.x) else (state.x + state.y) / 2


def _probe(oracle: RunOracle, x: RunPoint) -> tuple[float, float]:
    """The length of a short move down the gradient that stays in the domain, and its curvature."""
    gradient = oracle.slope(x)
    if norm(gradient):
        for share in (1e-3, 1e-6, 1e-9, 1e-12):
            length = share * (norm(x.array) or 1.0)
            nearby = RunPoint(x.array - length * (gradient / norm(gradient)))
            if oracle.is_defined(nearby):
                return length, norm(oracle.slope(nearby) - gradient) / length
    return 0.0, math.nan


def _fitting_step(oracle: RunOracle, x: RunPoint) -> float:
    """The step that suits the curvature at x, and goes no further than the probe went."""
    slope = norm(oracle.slope(x))
    if not slope:
        return 1.0
    length, curvature = _probe(oracle, x)
    return length / max(slope, curvature * length) if length else 0.0


def guess_L(oracle: RunOracle, x: RunPoint) -> float:
    """The curvature of f along its gradient at x, or 1 where that says nothing."""
    curvature = _probe(oracle, x)[1]
    return curvature if 1e-100 < curvature < _LONGEST else 1.0
