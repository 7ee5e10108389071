"""The run loop: a method's own steps, on arrays."""

import math
import numbers
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import count, islice
from typing import TYPE_CHECKING, Any

import numpy as np

from solvers.adaptive.backtracking import guess_L
from solvers.arrays import Array, norm
from solvers.catalogue import Settings, build
from solvers.inputs import as_count, as_number
from solvers.methods import Method, MonotoneFista
from solvers.methods.base import State
from solvers.oracle import RunOracle, RunPoint
from solvers.problems.base import Problem, checked_start
from solvers.progress import ProgressBar
from solvers.stopping import StoppingTest

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

_CONVERGED = 0, "converged"
_ITERATION_LIMIT = 1, "reached max_iter before the tolerance"
_DIVERGED = 2, "diverged: the step size may be too long, or L too small"
_STOPPED = 3, "stopped by the callback"
# The square of a longer step overflows.
_FARTHEST = 1e154


@dataclass(frozen=True)
class Iterate:
    """What a callback is given. `x` and `fun` are computed only if they are read."""

    nit: int
    _point: RunPoint
    _oracle: RunOracle

    @property
    def x(self) -> Array:
        return np.array(self._point.array)

    @property
    def fun(self) -> float:
        return self._oracle.value(self._point)


def trajectory(
    problem: Problem, x0: Any, method: str | Method | MonotoneFista, iterations: int, **options: Any
) -> list[State]:
    """The states 0 to `iterations` of a method, with arrays for points and no stopping test."""
    iterations = as_count("iterations", iterations)
    given = _settings(problem, x0, iterations, options)
    built = build(method, given)
    states = enumerate(islice(_states(built, given), iterations + 1))
    return [_with_arrays(built.named_state(state, k)) for k, state in states]


def minimize(
    problem: Problem,
    x0: Any,
    method: str | Method | MonotoneFista = "free-fista",
    *,
    tol: float = 1e-10,
    max_iter: int = 10_000,
    callback: Callable[[Iterate], Any] | None = None,
    history: bool = False,
    progress: bool = False,
    **options: Any,
) -> "OptimizeResult":
    """Minimise F = f + h from x0, with a method of `METHOD_NAMES` or a `Method` object.

    The run succeeds when the gradient mapping at x is at most `tol` times its scale, or is down
    to rounding, and the duality gap, if there is one, is small beside F. With `tol=0` it takes all
    `max_iter` steps. `callback` is given an `Iterate` after each step and may raise
    StopIteration. `history` keeps F(x_0), F(x_1), ... in the result.
    The options are `L`, `mu`, `step_size`, `average` and the method's own: see docs/solvers.md.
    """
    tol, max_iter = as_number("tol", tol, at_least=0), as_count("max_iter", max_iter)
    if callback is not None and not callable(callback):
        raise ValueError("callback must be callable")
    # Overflow is how divergence shows; it is reported in the result.
    with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
        run = _Run(method, _settings(problem, x0, max_iter, options), tol, history)
        bar = ProgressBar(max_iter) if progress else None
        status, message = run.until(max_iter, callback, bar)
        if bar:
            bar.close(run.nit, run.test.residual)
        return run.result(status, message)


class _Run:
    def __init__(self, method: Any, given: Settings, tol: float, history: bool) -> None:
        self._given, self._oracle, self._tol = given, given.oracle, tol
        self._method = build(method, given)
        self._states = _states(self._method, given)
        self._state = next(self._states)
        self._history = [self._oracle.value(self._state.x)] if history else None
        self.nit = 0
        self.test = StoppingTest(self._oracle, given.x0, self._step_size(), tol)

    def until(
        self, max_iter: int, callback: Callable[[Iterate], Any] | None, bar: ProgressBar | None
    ) -> tuple[int, str]:
        while self.nit < max_iter:
            try:
                moved = self._advance()
            except (FloatingPointError, OverflowError) as error:
                return _DIVERGED[0], str(error)
            if not moved < _FARTHEST:
                return _DIVERGED
            if bar:
                bar.update(self.nit, self.test.residual)
            if callback is not None:
                try:
                    callback(Iterate(self.nit, self._state.x, self._oracle))
                except StopIteration:
                    self._converged()
                    return _STOPPED
            due = self._tol > 0 and self.test.is_due(self.nit, moved, self._step_size())
            if due and self._converged():
                return _CONVERGED
        if self._converged():
            return _CONVERGED
        status, message = _ITERATION_LIMIT
        return status, f"{message}: {self.test.objection}" if self.test.objection else message

    def result(self, status: int, message: str) -> "OptimizeResult":
        from scipy.optimize import OptimizeResult

        fun = self._oracle.value(self._state.x)
        if status == _CONVERGED[0] and not math.isfinite(fun):
            status, message = _DIVERGED[0], f"F is {fun} at the last iterate"
        result = OptimizeResult(
            x=np.array(self._state.x.array),
            fun=fun,
            nit=self.nit,
            success=status == _CONVERGED[0],
            status=status,
            message=message,
            residual=math.nan if status == _DIVERGED[0] else self.test.residual,
            step_size=self._step_size(),
            nfev=self._oracle.values,
            njev=self._oracle.gradients,
        )
        if status != _DIVERGED[0] and (gap := self._oracle.duality_gap(self._state.x)) is not None:
            result.duality_gap = gap
        for name in ("restarts", "kappa"):
            if (value := _find(self._state, name, "inner")) not in (None, math.inf):
                result[name] = value
        if self._history is not None:
            result.history = np.array(self._history)
        return result

    def _advance(self) -> float:
        """Take one step and return its length. A step that is not finite is not kept."""
        state = next(self._states)
        moved = norm(state.x.array - self._state.x.array)
        if moved < _FARTHEST:
            self._state = state
            self.nit += 1
            if self._history is not None:
                self._history.append(self._oracle.value(state.x))
        return moved

    def _converged(self) -> bool:
        return self.test.passes(self._state.x, self._step_size())

    def _step_size(self) -> float:
        step_size = _find(self._state, "step_size", "inner")
        step_size = step_size or _find(self._method, "step_size", "method")
        return float(step_size) if step_size and step_size > 0 else self._default_step_size

    @cached_property
    def _default_step_size(self) -> float:
        """For the stopping test of a method that shows no step size of its own."""
        try:
            return self._given.step_size
        except ValueError:
            return 1 / guess_L(self._oracle, self._given.x0)


def _settings(problem: Problem, x0: Any, iterations: int, options: dict[str, Any]) -> Settings:
    array = checked_start(problem, x0)
    oracle = RunOracle(problem, minimize)
    start = oracle.point(array)
    if not math.isfinite(oracle.f(start) + norm(oracle.slope(start))):
        raise ValueError("f or its gradient is not finite at x0")
    return Settings(oracle, start, iterations, options)


def _states(method: Method, given: Settings) -> Iterator[State]:
    state = method.start(given.x0)
    for k in count():
        if not isinstance(getattr(state, "x", None), RunPoint):
            raise ValueError(f"a state of {type(method).__name__} must hold its iterate in `x`")
        yield state
        state = method.step(state, given.oracle, k)


def _find(wrapper: Any, name: str, link: str) -> Any:
    """A number in a state or a method, or in the one that it wraps."""
    while wrapper is not None and not hasattr(wrapper, name):
        wrapper = getattr(wrapper, link, None)
    value = getattr(wrapper, name, None)
    # This runs at every step, and the abstract class is slow to ask.
    return value if isinstance(value, (float, type(None), numbers.Real)) else None


def _with_arrays(state: Any) -> Any:
    if isinstance(state, RunPoint):
        return np.array(state.array)
    if isinstance(state, list):
        return [_with_arrays(item) for item in state]
    if isinstance(state, tuple):
        fields = [_with_arrays(field) for field in state]
        return type(state)(*fields) if hasattr(state, "_fields") else tuple(fields)
    return state
