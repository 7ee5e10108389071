from functools import partial

import numpy as np
import pytest
from scipy.special import gamma, jv

import solvers

CURVATURES = np.array([0.0, 0.3, 2.0])
QUADRATIC = solvers.DiagonalQuadratic(CURVATURES)
X0 = np.array([1.0, -2.0, 0.5])
TIMES = np.linspace(0, 12, 61)


def test_gradient_flow_is_the_exponential():
    flow = solvers.gradient_flow(QUADRATIC, X0, TIMES)
    exact = X0 * np.exp(-np.outer(TIMES, CURVATURES))
    np.testing.assert_allclose(flow.x, exact, atol=1e-9)
    np.testing.assert_allclose(flow.velocity, -CURVATURES * exact, atol=1e-9)


@pytest.mark.parametrize("friction", [0.1, 1.5, 4.0])
def test_heavy_ball_flow_is_the_damped_oscillator(friction):
    v0 = np.array([0.5, 1.0, -1.0])
    flow = solvers.heavy_ball_flow(QUADRATIC, X0, TIMES, friction, v0)
    spread = np.sqrt(friction**2 - 4 * CURVATURES + 0j)
    slow, fast = (spread - friction) / 2, (-spread - friction) / 2
    first = (v0 - fast * X0) / spread * np.exp(np.outer(TIMES, slow))
    second = (slow * X0 - v0) / spread * np.exp(np.outer(TIMES, fast))
    np.testing.assert_allclose(flow.x, first + second, atol=1e-8)
    np.testing.assert_allclose(flow.velocity, slow * first + fast * second, atol=1e-8)


@pytest.mark.parametrize("alpha", [0.5, 3, 10])
def test_vanishing_damping_is_a_bessel_function(alpha):
    order, t = (alpha - 1) / 2, TIMES[1:]
    exact = gamma(order + 1) * (2 / t) ** order * jv(order, t)
    flow = solvers.vanishing_damping_flow(solvers.DiagonalQuadratic(1), 1, TIMES, alpha)
    np.testing.assert_allclose(flow.x[1:], exact, atol=1e-8)
    resumed = solvers.vanishing_damping_flow(
        solvers.DiagonalQuadratic(1), flow.x[1], t, alpha, flow.velocity[1]
    )
    np.testing.assert_allclose(resumed.x, exact, atol=1e-8)


@pytest.mark.parametrize(
    "problem",
    [solvers.BallDistance(0.5), solvers.NormPower(4), solvers.Huber(0.2), solvers.GhadimiExample()],
    ids=lambda problem: type(problem).__name__,
)
def test_energies_decrease(problem):
    for flow, mass in [
        (solvers.gradient_flow(problem, X0, TIMES), 0),
        (solvers.heavy_ball_flow(problem, X0, TIMES, 0.7), 1),
        (solvers.vanishing_damping_flow(problem, X0, TIMES), 1),
    ]:
        energy = [problem.gap(x) for x in flow.x] + mass * np.sum(flow.velocity**2, axis=1) / 2
        assert np.diff(energy).max() <= 1e-10 and energy[-1] < energy[0] / 4
    values = np.array([problem.gap(x) for x in flow.x])
    anchored = TIMES**2 * values + np.sum((2 * flow.x + TIMES[:, None] * flow.velocity) ** 2, 1) / 2
    assert np.diff(anchored).max() <= 1e-8


@pytest.mark.parametrize("method", ["DOP853", "LSODA"])
def test_complex_data_and_matrix_iterates(method):
    b = np.array([[1j, 2], [3, -1j]])
    problem = solvers.LeastSquares(1j * np.eye(2), b)
    flow = solvers.gradient_flow(problem, np.zeros((2, 2)), [0, 1], method=method)
    np.testing.assert_allclose(flow.x[-1], -1j * b * (1 - np.exp(-1)), atol=1e-8)


FLOWS = [
    solvers.gradient_flow,
    partial(solvers.heavy_ball_flow, friction=1),
    solvers.vanishing_damping_flow,
]


@pytest.mark.parametrize("follow", FLOWS)
@pytest.mark.parametrize("method", ["DOP853", "LSODA"])
def test_a_terminal_event_cuts_the_flow_short(follow, method):
    def reached(t, y, level):
        y -= level
        return y[2]

    reached.terminal = True
    flow = follow(
        QUADRATIC, X0, TIMES, method=method, events=reached, args=(0.1,), dense_output=True
    )
    t, x, velocity = flow
    assert 1 < len(t) == len(x) == len(velocity) < len(TIMES)
    np.testing.assert_allclose(x, follow(QUADRATIC, X0, t).x, atol=1e-7)
    [[when]], [[where]] = flow.t_events, flow.y_events
    assert t[-1] <= when < TIMES[len(t)]
    assert [where[2], flow.sol(when)[2]] == pytest.approx([0.1, 0.1])


@pytest.mark.parametrize("follow", FLOWS)
@pytest.mark.parametrize(
    "options",
    [
        {"vectorized": True},
        {"vectorized": True, "method": "BDF"},
        {"args": (), "first_step": 1e-3, "max_step": 0.1, "method": "RK45"},
        {"events": [lambda t, y: t - 0.5], "method": "LSODA", "min_step": 0},
    ],
)
def test_keywords_of_the_integrator_leave_the_flow_alone(follow, options):
    flow = follow(QUADRATIC, X0, TIMES[:6], **options)
    np.testing.assert_allclose(flow.x, follow(QUADRATIC, X0, TIMES[:6]).x, atol=1e-7)


def test_args_reach_the_jacobian():
    options = {"method": "Radau", "jac": lambda t, y, c: -np.diag(c), "args": (CURVATURES,)}
    flow = solvers.gradient_flow(QUADRATIC, X0, [0, 1], **options)
    np.testing.assert_allclose(flow.x[-1], X0 * np.exp(-CURVATURES), atol=1e-8)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: solvers.gradient_flow(QUADRATIC, X0, TIMES, args=(1,)), "args go to `events`"),
        (lambda: solvers.gradient_flow(QUADRATIC, X0, TIMES, args=1), "must be a tuple"),
        (lambda: solvers.gradient_flow(QUADRATIC, X0, TIMES, t_eval=TIMES), "t_eval cannot"),
        (lambda: solvers.gradient_flow(QUADRATIC, X0, TIMES, events=1), "events must be"),
        (lambda: solvers.gradient_flow(solvers.SlowCone(1), X0, TIMES), "h must be 0"),
        (lambda: solvers.gradient_flow(QUADRATIC, X0, [1, 0]), "increasing"),
        (lambda: solvers.gradient_flow(QUADRATIC, X0, 5), "two or more"),
        (lambda: solvers.heavy_ball_flow(QUADRATIC, X0, TIMES, -1), "friction"),
        (lambda: solvers.heavy_ball_flow(QUADRATIC, X0, TIMES, 1, [1, 2]), "v0 has shape"),
        (lambda: solvers.vanishing_damping_flow(QUADRATIC, X0, TIMES, v0=1), "at rest"),
        (
            lambda: solvers.gradient_flow(solvers.Custom(sum, lambda x: x * np.nan), X0, TIMES),
            "NaN",
        ),
        (
            lambda: solvers.gradient_flow(solvers.Custom(sum, lambda x: -(x**3)), X0, TIMES),
            "cannot be followed",
        ),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
