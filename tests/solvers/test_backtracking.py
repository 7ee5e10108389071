"""However the step became tiny, it grows back."""

import math

import numpy as np
import pytest
from scipy.special import kl_div

import solvers
from tests.solvers.cases import BACKTRACKING, Simplex, gaussian

pytestmark = [
    pytest.mark.filterwarnings("error"),
    pytest.mark.parametrize("method", BACKTRACKING),
]

COUNTS = np.array([2.0, 0.5, 7.0])
BLUR = np.abs(gaussian(12, 3)) + 3 * np.eye(12, 3)
DATA = BLUR @ COUNTS


def poisson(outside=None, **options):
    def f(x):
        rates = BLUR @ x
        return outside if outside and rates.min() <= 0 else np.sum(rates - DATA * np.log(rates))

    return solvers.Custom(f, lambda x: BLUR.T @ (1 - DATA / (BLUR @ x)), **options)


def entropy(**options):
    return solvers.Custom(
        lambda x: kl_div(x, COUNTS).sum(), lambda x: np.log(x / COUNTS), **options
    )


def assert_reaches(expected, problem, x0, method, max_iter=3000, **options):
    result = solvers.minimize(problem, x0, method, max_iter=max_iter, **options)
    assert result.success
    np.testing.assert_allclose(result.x, expected, atol=1e-7)


@pytest.mark.parametrize("start", [1e-10, 1e-5, 1, 1e5, 1e10, (1e-6, 1e6, 1)])
@pytest.mark.parametrize("loss", [poisson, entropy])
def test_starts_across_twenty_orders_of_magnitude(method, loss, start):
    assert_reaches(COUNTS, loss(penalty=solvers.Box(lower=0)), np.ones(3) * start, method)


@pytest.mark.parametrize("start", [1e-10, 1e-6, 1, 1e4])
@pytest.mark.parametrize("loss", [poisson, entropy])
def test_the_same_with_only_the_domain_of_f_as_a_constraint(method, loss, start):
    assert_reaches(COUNTS, loss(), np.full(3, start), method, max_iter=10_000)


@pytest.mark.parametrize("outside", [math.inf, -math.inf, math.nan])
def test_whatever_f_says_outside_its_domain(method, outside):
    assert_reaches(COUNTS, poisson(outside), np.full(3, 1e3), method, step_size=1e9)


@pytest.mark.parametrize("start", [60, 400, -60, -1e6, -1e20])
@pytest.mark.parametrize("penalty", [None, solvers.L1(0.5)], ids=["smooth", "l1"])
def test_an_exponential_from_its_steep_and_its_flat_side(method, penalty, start):
    problem = solvers.Custom(
        lambda x: np.sum(np.exp(x) - 2 * x), lambda x: np.exp(x) - 2, penalty=penalty
    )
    assert_reaches(math.log(1.5 if penalty else 2), problem, [start], method, max_iter=10_000)


def test_a_trial_value_that_raises_an_overflow(method):
    problem = solvers.Custom(lambda x: math.exp(x) - 2 * x, lambda x: math.exp(x) - 2)
    assert_reaches(math.log(2), problem, -5.0, method, step_size=1e6)


@pytest.mark.parametrize("options", [{"L": 1e30}, {"L": 1e200}, {"L": 1e-40, "rho": 0.95}])
def test_a_first_guess_that_is_absurd(method, options):
    A, b = gaussian(30, 5), gaussian(30, seed=1)
    problem = solvers.Lasso(A, b, 2)
    expected = solvers.minimize(problem, np.zeros(5), "gradient").x
    for start in (0, 1):
        assert_reaches(expected, problem, np.full(5, start), method, **options)


def test_no_curvature_at_the_start(method):
    assert_reaches(0, solvers.Huber(1e-3), np.full(2, 1e15), method)


def test_the_step_stops_growing_at_a_vertex(method):
    cost = gaussian(50)
    problem = solvers.Custom(lambda x: cost @ x, lambda x: cost, penalty=Simplex())
    result = solvers.minimize(problem, np.full(50, 0.02), method, tol=0, max_iter=1000)
    assert result.success and result.fun == pytest.approx(cost.min(), rel=1e-12)


def test_a_function_without_a_minimum_is_no_success(method):
    problem = solvers.Custom(np.sum, np.ones_like)
    assert not solvers.minimize(problem, np.ones(2), method, max_iter=1000).success
