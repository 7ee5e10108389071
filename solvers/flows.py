"""The differential equations behind the methods, integrated by scipy."""

from collections.abc import Callable, Iterable
from copy import copy
from typing import Any, NamedTuple

import numpy as np

from solvers.arrays import Array
from solvers.equations import GradientFlow, HeavyBallFlow
from solvers.inputs import as_array, as_number, check_fits
from solvers.problems.base import Problem, checked_start
from solvers.problems.calls import guarded

_INTEGRATOR_DEFAULTS = (("method", "DOP853"), ("rtol", 1e-10), ("atol", 1e-12))


class _Path(NamedTuple):
    t: Array
    x: Array
    velocity: Array


class Flow(_Path):
    """x[i] and velocity[i] are the position and its derivative at the time t[i].

    The attributes below are those of `solve_ivp`, if `events` or `dense_output` asked for them.
    """

    t_events: list[Array] | None = None
    y_events: list[Array] | None = None
    sol: Callable[[Any], Array] | None = None


def gradient_flow(problem: Problem, x0: Any, times: Any, **integrator: Any) -> Flow:
    """x' + grad F(x) = 0, with x(times[0]) = x0. Keywords go to `scipy.integrate.solve_ivp`."""
    t, start, gradient = _checked(problem, x0, times)

    def velocity(x: Array) -> Array:
        return GradientFlow().velocity(gradient(x))

    solution, x = _integrate(lambda _, x: velocity(x), start, t, integrator)
    return _flow(solution, x, np.array([velocity(position) for position in x]))


def heavy_ball_flow(
    problem: Problem, x0: Any, times: Any, friction: Any, v0: Any = 0.0, **integrator: Any
) -> Flow:
    """x'' + friction x' + grad F(x) = 0, with x = x0 and x' = v0 at times[0].

    The friction is a number, or a function of the time.
    """

    def checked(value: Any) -> float:
        return as_number("friction", value, at_least=0)

    equation = HeavyBallFlow(
        (lambda time: checked(friction(time))) if callable(friction) else checked(friction)
    )
    t, start, gradient = _checked(problem, x0, times)

    def acceleration(time: float, x: Array, v: Array) -> Array:
        return equation.acceleration(time, v, gradient(x))

    return _second_order(acceleration, start, v0, t, integrator)


def vanishing_damping_flow(
    problem: Problem, x0: Any, times: Any, alpha: float = 3.0, v0: Any = 0.0, **integrator: Any
) -> Flow:
    """x'' + (alpha/t) x' + grad F(x) = 0, with x = x0 and x' = v0 at times[0].

    It may start at t = 0, but only at rest.
    """
    alpha = as_number("alpha", alpha, above=0)
    t, start, gradient = _checked(problem, x0, times)
    if t[0] < 0 or (t[0] == 0 and as_array("v0", v0).any()):
        raise ValueError("vanishing damping starts at a time above 0, or at rest at time 0")
    equation = HeavyBallFlow(lambda time: alpha / time)

    def acceleration(time: float, x: Array, v: Array) -> Array:
        if time == 0:
            # There v/t tends to the acceleration itself.
            return -gradient(x) / (1 + alpha)
        return equation.acceleration(time, v, gradient(x))

    return _second_order(acceleration, start, v0, t, integrator)


def _checked(problem: Problem, x0: Any, times: Any) -> tuple[Array, Array, Callable[..., Array]]:
    start = checked_start(problem, x0)
    if not problem.is_smooth:
        raise ValueError("a flow needs a differentiable F, so h must be 0")
    t = as_array("times", times, real=True).copy()
    if t.ndim != 1 or len(t) < 2 or (np.diff(t) <= 0).any():
        raise ValueError("times must be two or more increasing numbers, the first being the start")
    gradient = guarded(problem, "gradient")
    first = as_array("the gradient at x0", gradient(start))
    return t, start.astype(np.result_type(start, first)), gradient


def _second_order(
    acceleration: Callable[[float, Array, Array], Array],
    x0: Array,
    v0: Any,
    t: Array,
    integrator: dict[str, Any],
) -> Flow:
    velocity = as_array("v0", v0)
    check_fits("v0", velocity, x0)
    start = np.array([x0, np.broadcast_to(velocity, x0.shape)])
    solution, path = _integrate(
        lambda time, z: np.array([z[1], acceleration(time, *z)]), start, t, integrator
    )
    return _flow(solution, path[:, 0], path[:, 1])


def _flow(solution: Any, x: Array, velocity: Array) -> Flow:
    # A terminal event cuts the times short.
    flow = Flow(solution.t, x, velocity)
    flow.t_events, flow.y_events, flow.sol = solution.t_events, solution.y_events, solution.sol
    return flow


def _integrate(
    derivative: Callable[[float, Array], Array], start: Array, t: Array, integrator: dict[str, Any]
) -> tuple[Any, Array]:
    from scipy.integrate import solve_ivp

    # Not every integrator takes complex numbers, so all of them get real and imaginary parts.
    def flat(z: Array) -> Array:
        return np.array(z, dtype=start.dtype).ravel().view(float)

    def shaped(y: Array) -> Array:
        return np.ascontiguousarray(y).view(start.dtype).reshape(start.shape)

    def right_side(time: float, y: Array) -> Array:
        if y.ndim == 2:
            return np.column_stack([right_side(time, column) for column in y.T])
        return flat(derivative(time, shaped(y)))

    options = _options(integrator)
    with np.errstate(over="ignore", invalid="ignore"):
        solution = solve_ivp(right_side, (t[0], t[-1]), flat(start), t_eval=t, **options)
    if not (solution.success and np.isfinite(solution.y).all()):
        raise ValueError(f"the flow cannot be followed up to t = {t[-1]:g}: {solution.message}")
    return solution, np.array([shaped(y) for y in solution.y.T])


def _options(given: dict[str, Any]) -> dict[str, Any]:
    """The keywords for `solve_ivp`, with `args` bound to the user's own functions."""
    for name in ("fun", "t_span", "y0", "t_eval"):
        if name in given:
            raise ValueError(f"{name} cannot be given: it comes from the problem, x0 and times")
    options = dict(_INTEGRATOR_DEFAULTS) | given
    args, events = options.pop("args", None), options.get("events")
    if not isinstance(args, tuple | list | None):
        raise ValueError("args must be a tuple, such as (value,)")
    if args and events is None and not callable(options.get("jac")):
        raise ValueError("args go to `events` and `jac` only: bind the problem's own in Custom")

    def bound(function: Any) -> Callable[[float, Array], Any]:
        def call(time: float, y: Array) -> Any:
            return copy(function(time, y.copy(), *(args or ())))

        for name in ("terminal", "direction"):
            if hasattr(function, name):
                setattr(call, name, getattr(function, name))
        return call

    if events is not None:
        events = list(events) if isinstance(events, Iterable) else [events]
        if not all(map(callable, events)):
            raise ValueError("events must be a function of (t, y), or a list of them")
        options["events"] = [bound(event) for event in events]
    if callable(options.get("jac")):
        options["jac"] = bound(options["jac"])
    return options
