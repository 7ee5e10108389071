"""Rates that real functions attain, in floating point. No certified rate can be below them."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog

from lyapunov import classes
from lyapunov.certificates.objective import Objective
from lyapunov.certificates.recorded import Call, RecordedMethod
from pep.rates.discrete import condition_ratio
from pep.recording import record
from solvers.methods import Method

_CURVATURES = 33
_SPIRAL_BISECTIONS = 13
_LAGS_TRIED = 4000
_MOST_LAGS = 10**5
_ROUNDS = 6


class Attained(NamedTuple):
    """F(x_n) - F* decays no faster than rate^n along some trajectory on this kind of function."""

    rate: float
    function: str


def attained_rate(objective: Objective, method: Method) -> Attained:
    """The slowest decay found, on quadratics and on spirals."""
    quadratic = rate_on_quadratics(objective, method)
    spiral = _rate_on_spirals(objective, record(method, 1), quadratic) if quadratic < 1 else 0
    if spiral > quadratic:
        return Attained(spiral, "a spiral with f = 0, started with a velocity")
    return Attained(quadratic, "a quadratic")


def rate_on_quadratics(objective: Objective, method: Method) -> float:
    """The largest squared spectral radius of a step, over a grid of quadratics of the class."""
    recorded = record(method, 1)
    rates = [0.0]
    for curvatures in _quadratics(objective):

        def gain(call: Call, curvatures: dict[str, np.ndarray] = curvatures) -> np.ndarray:
            default = "f" if call.step_size is None else "h"
            curvature = curvatures.get(call.term or default, np.zeros(_CURVATURES))
            return (
                curvature if call.step_size is None else 1 / (1 + float(call.step_size) * curvature)
            )

        with np.errstate(all="ignore"):
            matrices = _step_matrices(recorded, gain)
            finite = np.isfinite(matrices).all()
            rates.append(np.abs(np.linalg.eigvals(matrices)).max() ** 2 if finite else math.inf)
    return float(max(rates))


def _quadratics(objective: Objective) -> Iterator[dict[str, np.ndarray]]:
    """Curvatures by term: one term runs over its range, and the others stay at their least."""
    least = {name: float(getattr(term, "mu", 0)) for name, term in objective.terms.items()}
    for name, term in objective.terms.items():
        if isinstance(term, classes.LipschitzConvex | classes.Indicator):
            continue
        low = least[name] + max(float(objective.mu) - sum(least.values()), 0)
        high = float(getattr(term, "L", low))
        if low <= high:
            fixed = {other: np.full(_CURVATURES, value) for other, value in least.items()}
            yield fixed | {name: np.linspace(low, high, _CURVATURES)}


def _step_matrices(method: RecordedMethod, gain: Callable[[Call], np.ndarray]) -> np.ndarray:
    """One step as a stack of matrices, when each call multiplies its point by a gain."""
    size, (step,) = len(method.initial), method.steps
    known = np.broadcast_to(np.eye(size), (_CURVATURES, size, size))
    for call in step.calls:
        answer = gain(call)[:, None] * (np.array(call.point, dtype=float) @ known)
        known = np.concatenate([known, answer[:, None]], axis=1)
    return np.array(step.state, dtype=float) @ known


def _rate_on_spirals(objective: Objective, method: RecordedMethod, known: float) -> float:
    """The slowest spiral above a rate that is already attained; 0 if there is none.

    A spiral is x_n = (c_j z_j^n), with |z_j|² = rate, in a sum of complex planes, with values
    W rate^n. If these samples and the subgradients that the step implies are convex together, and
    W >= mu/2 ||x_0||², their convex envelope is an h with quadratic growth.
    """
    (step,), size = method.steps, len(method.initial)
    proximal = [j for j, call in enumerate(step.calls) if call.step_size is not None]
    grows = type(objective.geometry) is classes.QuadraticGrowth
    kinds = {name: type(term) for name, term in objective.terms.items()}
    if not grows or kinds.pop("h", None) is not classes.Convex or len(proximal) != 1:
        return 0
    call, answer = step.calls[proximal[0]], size + proximal[0]
    state = np.array(step.state, dtype=float)
    reported = np.array_equal(state[0], np.eye(state.shape[1])[answer])
    if not reported or call.term not in (None, "h") or set(kinds.values()) - {classes.SmoothConvex}:
        return 0
    if any(other.term == "h" for other in step.calls if other is not call):
        # The other calls are taken to answer 0, which a subgradient of h does not.
        return 0

    def subgradients(z: np.ndarray) -> np.ndarray:
        """At the proximal point 1, in units of mu, when each step multiplies the state by z."""
        before = np.linalg.inv(z[:, None, None] * np.eye(size) - state[:, :size]) @ state[:, answer]
        asked = before @ np.array(call.point[:size], dtype=float)
        return (asked - 1) / float((call.step_size or 1) * objective.mu)

    turn = min(math.pi, 6 * math.sqrt(condition_ratio(objective)))
    angles = np.concatenate([np.linspace(0, turn, 80), np.linspace(turn, math.pi, 16)])
    found, fast, slow = 0.0, 1 - known, (1 - known) / 64
    for _ in range(_SPIRAL_BISECTIONS):
        speed = math.sqrt(fast * slow)
        z = math.sqrt(1 - speed) * np.exp(1j * angles)
        if _is_spiral(_Spiral(z, subgradients(z), speed)):
            found, fast = 1 - speed, speed
        else:
            slow = speed
    return found


class _Spiral(NamedTuple):
    """In each plane, the factor z of a step and the subgradient at the point 1."""

    z: np.ndarray
    subgradients: np.ndarray
    speed: float

    @property
    def horizon(self) -> int:
        """The lag at which the points have shrunk by e^16."""
        return math.ceil(-32 / math.log1p(-self.speed))

    def excess(self, lags: np.ndarray) -> np.ndarray:
        """Row k, times the weights and W, is how far the tangent at x_0 passes above x_k."""
        powers = np.expm1(np.log(self.z) * lags[:, None])
        change = np.expm1(math.log1p(-self.speed) * lags[:, None])
        return np.hstack([(self.subgradients.conj() * powers).real, -change])

    def failing_lags(self, weights: np.ndarray, value: float) -> np.ndarray | None:
        """Lags at which the subgradient at x_0 is none. Empty only if it is one at every lag.

        This is the optimality condition of every proximal step. None if it cannot be decided.
        """
        amplitudes, turns = weights * np.abs(self.subgradients), np.abs(np.log(self.z))
        decay, tried = math.log1p(-self.speed), _lags(self.horizon, _LAGS_TRIED)
        lags = np.sort(np.append(tried, 0))
        while len(lags) <= _MOST_LAGS:
            excess = self.excess(lags) @ np.append(weights, value)
            if excess.max() > 0:
                return lags[excess > 0]
            # Between two lags, a term rises above its chord by what its size and curvature allow.
            widths, radii = np.diff(lags), np.exp(decay / 2 * lags[:-1])
            rise = radii * (np.minimum((widths[:, None] * turns) ** 2 / 8, 2) @ amplitudes)
            rise += value * (radii * widths * decay) ** 2 / 8
            unsure = (widths > 1) & (np.maximum(excess[:-1], excess[1:]) + rise > 0)
            if not unsure.any():
                # Past the horizon, the terms that turn are too small to matter.
                left = amplitudes.sum() * math.exp(decay / 2 * self.horizon)
                room = min(weights @ self.subgradients.real - value, value)
                return lags[:0] if left <= room else None
            lags = np.union1d(lags, lags[:-1][unsure] + widths[unsure] // 2)
        return None


def _is_spiral(spiral: _Spiral) -> bool:
    """Whether weights |c_j|² and a value W make x_0 convex against every x_k.

    The program holds a few lags k. Its answer is verified, and the lags that fail are added.
    """
    z, subgradients, speed = spiral
    lags = _lags(spiral.horizon, 40)
    for _ in range(_ROUNDS):
        rows = spiral.excess(lags)
        result = linprog(
            np.append(np.zeros(len(z) + 1), -1),
            A_ub=np.column_stack([rows / np.abs(rows[:, -1:]), np.ones(len(lags))]),
            b_ub=np.zeros(len(lags)),
            A_eq=[np.append(np.ones(len(z)), [0, 0])],
            b_eq=[1],
            bounds=[(0, None)] * len(z) + [(0.5, None), (None, 1)],
            # The simplex method can stall on these nearly parallel rows.
            options={"maxiter": 2000, "time_limit": 1},
        )
        if result.status != 0 or result.fun > 0:
            return False
        # The solver keeps to its bounds only nearly.
        planes = np.flatnonzero(result.x[: len(z)] > 0)
        weights = result.x[planes]
        value = max(result.x[len(z)], weights.sum() / 2)
        failing = _Spiral(z[planes], subgradients[planes], speed).failing_lags(weights, value)
        if failing is None or not len(failing):
            return failing is not None
        rows = spiral.excess(failing)[:, [*planes, -1]]
        worst = failing[np.argmax(rows @ np.append(weights, value) / np.abs(rows[:, -1]))]
        lags = np.append(lags, [*failing[:: len(failing) // 30 + 1], worst])
    return False


def _lags(horizon: float, count: int) -> np.ndarray:
    """Whole numbers of both signs up to the horizon; all of them if it is at most the count."""
    spread = [np.geomspace(1, horizon, count), np.linspace(1, horizon, count)]
    forward = np.unique(np.concatenate(spread).round())
    return np.concatenate([forward, -forward])
