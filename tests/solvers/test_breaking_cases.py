"""Cases that break solvers of this kind, each for every method that it applies to."""

import numpy as np
import pytest
from scipy.sparse.linalg import LinearOperator

import solvers
from tests.solvers.cases import (
    ADAPTIVE,
    BACKTRACKING,
    COMPOSITE,
    SLOW,
    accuracy,
    gaussian,
    iterates,
    problem_for,
)

pytestmark = pytest.mark.filterwarnings("error")
every_method = pytest.mark.parametrize("method", solvers.METHOD_NAMES)
composite_methods = pytest.mark.parametrize("method", COMPOSITE)
backtracking_methods = pytest.mark.parametrize("method", BACKTRACKING)

TALL, WIDE, B = gaussian(30, 5), gaussian(12, 30), gaussian(30, seed=1)
MU = np.linalg.eigvalsh(TALL.T @ TALL)[0]


@every_method
@pytest.mark.parametrize("tol", [0, 1e-10])
def test_a_start_at_the_minimiser_stays_there(method, tol):
    exact = np.linalg.lstsq(TALL, B)[0]
    for problem, start in [
        (solvers.DiagonalQuadratic([1, 0.1], [2, -3]), [2, -3]),
        (solvers.DiagonalQuadratic([1, 0.1]), [0, 0]),
        (solvers.LeastSquares(TALL, B, mu=MU), exact),
        (solvers.LeastSquares(TALL, TALL @ exact, mu=MU), exact),
    ]:
        result = solvers.minimize(problem, start, method, tol=tol, max_iter=100)
        assert result.success and result.nit == (1 if tol else 100)
        np.testing.assert_allclose(result.x, start, atol=1e-13)


@composite_methods
@pytest.mark.parametrize("factor", [1, 3])
@pytest.mark.parametrize("start", [0, 0.1])
def test_a_weight_at_or_above_the_critical_one_gives_zero(method, factor, start):
    problem = solvers.Lasso(TALL, B, factor * np.abs(TALL.T @ B).max(), mu=MU)
    result = solvers.minimize(problem, np.full(5, start), method, tol=0, max_iter=300)
    assert np.abs(result.x).max() <= (accuracy(method) if start and factor == 1 else 1e-16)
    assert result.fun == pytest.approx(B @ B / 2, rel=accuracy(method))


@composite_methods
def test_a_wide_lasso_stays_converged(method):
    problem = solvers.Lasso(WIDE, B[:12], 2.5, mu=2)
    best = solvers.minimize(problem, np.zeros(30), tol=1e-14)
    start = best.x if method in SLOW else np.zeros(30)
    result = solvers.minimize(problem, start, method, tol=0, max_iter=4000, history=True)
    assert result.nit == 4000
    np.testing.assert_allclose(result.history[1500:], best.fun, rtol=1e-13)
    np.testing.assert_allclose(result.x, best.x, atol=1e-10)


@composite_methods
def test_the_soft_threshold_in_one_dimension(method):
    own = solvers.Custom(lambda x: (x - 3) ** 2 / 2, lambda x: x - 3, penalty=solvers.L1(2), L=1)
    for problem, start in [(solvers.Lasso([[1]], [3], 2), [0]), (own, -5)]:
        result = solvers.minimize(problem, start, method, mu=1, max_iter=1000)
        assert result.x.shape == np.shape(start) and result.success == (method not in SLOW)
        assert result.x == pytest.approx(1, abs=accuracy(method))
        assert result.fun == pytest.approx(4, abs=accuracy(method))


class PairedL1(solvers.Penalty):
    """The complex l1 norm, on real parts stacked above imaginary parts."""

    def __init__(self, weight):
        self.weight = weight

    def value(self, x):
        return self.weight * np.hypot(*x).sum()

    def prox(self, x, step):
        return x * (1 - step * self.weight / np.maximum(np.hypot(*x), step * self.weight))


@every_method
def test_a_complex_problem_matches_its_real_embedding(method):
    A, b = gaussian(10, 16, complex_valued=True), gaussian(10, seed=1, complex_valued=True)
    problem = problem_for(method, A, b, 0.7, mu=0.5)
    embedded = solvers.LeastSquares(
        np.block([[A.real, -A.imag], [A.imag, A.real]]),
        np.concatenate([b.real, b.imag]),
        penalty=None if problem.is_smooth else PairedL1(0.7),
        ridge=problem.ridge,
        mu=0.5,
    )
    # From step 65 on, backtracking tries steps above 1.6/L. They multiply the rounding errors along
    # the steepest direction, until those are large enough for its test to see and to reject.
    steps = 64 if method in BACKTRACKING else 90
    ours = solvers.trajectory(problem, np.zeros(16), method, steps)
    real = solvers.trajectory(embedded, np.zeros((2, 16)), method, steps)
    for state, twin in zip(ours, real, strict=True):
        np.testing.assert_allclose(state.x, twin.x[0] + 1j * twin.x[1], atol=1e-9)
        assert getattr(state, "restarts", 0) == getattr(twin, "restarts", 0)
    assert getattr(ours[-1], "restarts", 1) > 0
    if method in BACKTRACKING:
        end = solvers.minimize(embedded, np.zeros((2, 16)), method).x
        np.testing.assert_allclose(
            solvers.minimize(problem, np.zeros(16), method).x, end[0] + 1j * end[1], atol=1e-7
        )


@backtracking_methods
@pytest.mark.parametrize("error", [1e-3, 1e-20, 1e3])
def test_backtracking_recovers_from_a_wrong_L(method, error):
    lasso = solvers.Lasso(TALL, B, 2)
    own = solvers.Custom(lasso.f, lasso.gradient, lasso.penalty.value, lasso.penalty.prox)
    expected = solvers.minimize(lasso, np.zeros(5), "gradient").x
    for problem in (lasso, own):
        result = solvers.minimize(problem, np.ones(5), method, L=error * lasso.L)
        assert result.success
        np.testing.assert_allclose(result.x, expected, atol=1e-8)


def test_backtracking_recomputes_the_prox_at_the_step_it_accepts():
    lasso, x0 = solvers.Lasso(TALL, B, 2), np.ones(5)
    first = solvers.trajectory(lasso, x0, "backtracking-fista", 1, L=lasso.L / 1000)[1]
    assert 0.5 <= first.step_size * lasso.L < 10
    expected = iterates(lasso, x0, "gradient", 1, step_size=first.step_size)[1]
    np.testing.assert_allclose(first.x, expected, atol=1e-14)


@backtracking_methods
def test_backtracking_survives_values_that_are_all_rounding(method):
    log_cosh = solvers.Custom(lambda x: np.log(np.cosh(x)).sum(), np.tanh)
    offset = solvers.Custom(lambda x: 1e12 + x @ ([1, 30] * x) / 2, lambda x: [1, 30] * x)
    for problem in (log_cosh, offset):
        result = solvers.minimize(problem, [1.0, -2.0], method)
        assert result.success and np.abs(result.x).max() < 1e-8


@every_method
@pytest.mark.parametrize("max_iter", [5, 2000])
def test_a_divergent_step_is_no_success(method, max_iter):
    problem = problem_for(method, TALL, B, 1, mu=MU)
    options = {"step_size": 1000 / problem.L, "max_iter": max_iter // (20 if method in SLOW else 1)}
    result = solvers.minimize(problem, np.ones(5), method, **options)
    assert result.success == (method in BACKTRACKING and max_iter > 5)
    assert np.isfinite(result.x).all()


@every_method
def test_a_step_too_short_to_move_is_no_success(method):
    problem = problem_for(method, TALL, B, 1, mu=MU)
    boxed = solvers.LeastSquares(TALL, B, penalty=solvers.Box(-1, 1), mu=MU)
    for stuck in (problem, boxed, solvers.SlowCone(1)) if method in COMPOSITE else (problem,):
        result = solvers.minimize(stuck, np.ones(5), method, step_size=1e-25, max_iter=400)
        assert result.success == (method in BACKTRACKING)
        assert result.success == (result.fun < stuck.value(np.ones(5)) / 2)


@composite_methods
def test_a_huge_step_inside_a_box_is_no_success(method):
    problem = solvers.LeastSquares(TALL, B, penalty=solvers.Box(-1, 1), mu=MU)
    result = solvers.minimize(problem, np.ones(5), method, step_size=1e14, max_iter=200)
    assert result.success == (method in BACKTRACKING)


@every_method
def test_nan_that_appears_during_a_run_is_no_success(method):
    def gradient(x):
        return np.where(x > 1, np.nan, x - 2)

    problem = solvers.Custom(lambda x: np.sum(gradient(x) ** 2) / 2, gradient, L=1, mu=0.5)
    assert not solvers.minimize(problem, [0.0], method, max_iter=50).success
    with pytest.raises(ValueError, match="not finite at x0"):
        solvers.minimize(problem, [5.0], method)


@every_method
def test_nan_and_wrong_shapes_are_refused(method):
    spoilt = np.where(TALL > 2, np.nan, TALL)
    for A, b, x0, cause in [
        (spoilt, B, np.zeros(5), "A contains NaN"),
        (LinearOperator((30, 5), spoilt.dot, spoilt.T.dot), B, np.zeros(5), "A contains NaN"),
        (TALL, B + np.inf, np.zeros(5), "b contains NaN or infinity"),
        (TALL, B, np.full(5, np.nan), "x0 contains NaN"),
        (TALL, B[:7], np.zeros(5), "30 rows"),
        (TALL, B, np.zeros(30), "x0 has shape"),
        (TALL, np.ones((30, 2)), np.zeros((2, 5)), "x0 has shape"),
    ]:
        with pytest.raises(ValueError, match=cause):
            solvers.minimize(problem_for(method, A, b, 1, mu=MU), x0, method)


@every_method
def test_the_inputs_are_not_modified(method):
    inputs = [TALL.copy(), B.copy(), np.ones(5)]

    def scribble(step):
        step.x[:] = np.nan

    problem = problem_for(method, *inputs[:2], 1, mu=MU)
    for max_iter in (0, 30):
        result = solvers.minimize(problem, inputs[2], method, max_iter=max_iter, callback=scribble)
        assert np.isfinite(result.x).all()
        result.x[:] = 7
    for given, original in zip(inputs, [TALL, B, np.ones(5)], strict=True):
        assert given.flags.writeable and np.array_equal(given, original)


@pytest.mark.parametrize("method", ["free-fista", "gradient-restart"])
@pytest.mark.parametrize(("data", "unknown"), [(1e-9, 1), (1e9, 1), (1, 1e-9), (1, 1e9)])
def test_the_answer_does_not_depend_on_units(method, data, unknown):
    expected = solvers.minimize(solvers.Lasso(TALL, B, 2), np.zeros(5), "gradient").x
    problem = solvers.Lasso(data / unknown * TALL, data * B, 2 * data**2 / unknown)
    result = solvers.minimize(problem, np.zeros(5), method, max_iter=200)
    assert result.success
    np.testing.assert_allclose(result.x / unknown, expected, atol=1e-8)


@pytest.mark.parametrize("method", ADAPTIVE)
def test_acceleration_survives_values_that_no_longer_change(method):
    problem = solvers.RankDeficientLeastSquares.random(30, 20, 10, 1e-4)
    x0 = np.zeros(20)
    flat = solvers.Custom(lambda x: 1e20 + problem.f(x), problem.gradient, L=1)
    assert solvers.minimize(flat, x0, method, tol=1e-8, max_iter=4000).success


def test_a_far_start_does_not_loosen_the_tolerance():
    result = solvers.minimize(solvers.LeastSquares(TALL, B), np.full(5, 1e12))
    np.testing.assert_allclose(result.x, np.linalg.lstsq(TALL, B)[0], atol=1e-8)


@composite_methods
def test_a_zero_matrix_and_an_infeasible_start(method):
    problem = solvers.LeastSquares(np.zeros((3, 2)), np.ones(3), penalty=solvers.Box(1, 2), mu=1)
    result = solvers.minimize(problem, [5.0, -5.0], method, max_iter=300)
    assert result.success and result.fun == 1.5


@backtracking_methods
def test_a_far_start_does_not_loosen_the_test(method):
    steep = solvers.Custom(f=lambda x: np.sum(np.cosh(x - 1)), gradient=lambda x: np.sinh(x - 1))
    result = solvers.minimize(steep, [40.0], method=method)
    assert result.success and result.x == pytest.approx([1], abs=1e-6)


def test_tiny_data_does_not_underflow_into_success():
    problem = solvers.LeastSquares(np.diag([1.0, 2.0]), np.array([1e-170, 2e-170]))
    result = solvers.minimize(problem, np.zeros(2), method="gradient")
    assert not result.success or result.x * 1e170 == pytest.approx([1, 1], rel=1e-5)
