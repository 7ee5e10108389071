"""A duality gap bounds the error of F, and a run with a large one is no success."""

import numpy as np
import pytest

import solvers
from tests.solvers.cases import ADAPTIVE, Simplex, gaussian

pytestmark = pytest.mark.filterwarnings("error")

A, B = gaussian(9, 6), gaussian(9, seed=1)
WITH_GAP = {
    "lasso": solvers.Lasso(A, B, np.linspace(0.1, 2, 6)),
    "complex": solvers.Lasso(gaussian(9, 6, complex_valued=True), 1j * B, 0.5),
    "columns": solvers.Lasso(A[:, :3], gaussian(9, 2, seed=2), 0.5),
    "tikhonov": solvers.Tikhonov(A, B, 2),
    "elastic-net": solvers.LeastSquares(A, B, penalty=solvers.L1(0.5), ridge=0.1),
    "box": solvers.LeastSquares(A, B, penalty=solvers.Box(-0.1, 0.2)),
    "ball": solvers.LeastSquares(A, B, penalty=solvers.Ball(0.3, 1)),
    "own-with-ridge": solvers.LeastSquares(A, B, penalty=Simplex(), ridge=0.5),
    "logistic-l1": solvers.Logistic(A, B > 0, penalty=solvers.L1(0.3)),
    "logistic-ridge": solvers.Logistic(A, B > 0, ridge=0.3),
    "logistic-ball": solvers.Logistic(A, B > 0, penalty=solvers.Ball(0.5)),
    "inpainting": solvers.Inpainting(B[:6], B[3:] > 0, 0.2),
    "diagonal": solvers.DiagonalLasso(np.linspace(0.1, 2, 6), B[:6], 0.3),
}


@pytest.mark.parametrize("name", WITH_GAP)
def test_the_gap_bounds_the_error_and_closes(name):
    problem, x0 = WITH_GAP[name], np.zeros((3, 2) if name == "columns" else 6)
    best = solvers.minimize(problem, x0)
    assert best.success and 0 <= best.duality_gap <= 1e-7 * best.fun
    for steps in range(1, 8):
        early = solvers.minimize(problem, x0 + 3, "gradient", max_iter=steps)
        assert early.duality_gap >= early.fun - best.fun - 1e-12
        assert early.duality_gap == pytest.approx(problem.duality_gap(early.x), abs=1e-12)


def test_the_gap_is_the_primal_value_less_the_dual_one():
    x = gaussian(6, seed=3)
    lasso, residual = solvers.Lasso(A, B, 0.5), B - A @ x
    u = residual * 0.5 / np.abs(A.T @ residual).max()
    assert lasso.duality_gap(x) == pytest.approx(lasso.value(x) - (u @ B - u @ u / 2))
    logistic, labels = WITH_GAP["logistic-l1"], np.sign(B)
    p = 1 / (1 + np.exp(labels * (A @ x)))
    p *= 0.3 / np.abs(A.T @ (labels * p)).max()
    dual = -np.sum(p * np.log(p) + (1 - p) * np.log(1 - p))
    assert logistic.duality_gap(x) == pytest.approx(logistic.value(x) - dual)


class NonNegativeL1(solvers.L1):
    def prox(self, x, step):
        return np.maximum(x - step * self.weight, 0)


@pytest.mark.parametrize(
    "penalty", [None, solvers.Box(lower=0), solvers.L1(np.arange(6)), Simplex(), NonNegativeL1(1)]
)
def test_no_gap_is_reported_where_none_is_known(penalty):
    result = solvers.minimize(solvers.LeastSquares(A, B, penalty=penalty), np.zeros(6))
    assert result.success and "duality_gap" not in result


WIDE, PLANTED = gaussian(20, 40), np.eye(40)[3] - 2 * np.eye(40)[7]


def weakly_penalised(weight):
    lasso, ridge = (
        kind(WIDE, WIDE @ PLANTED, weight) for kind in (solvers.Lasso, solvers.Tikhonov)
    )
    yield lasso, PLANTED
    yield ridge, PLANTED
    yield solvers.Inpainting(np.full(40, 5.0), np.arange(40) % 2, weight), np.full(40, 5.0)
    if weight > 1e-13:
        # These have no gap, so the weight must show above the rounding of x.
        yield solvers.Lasso(WIDE, lasso.b, weight * (np.arange(40) > 0)), PLANTED
        yield solvers.Custom(lasso.f, lasso.gradient, penalty=lasso.penalty, L=lasso.L), PLANTED


@pytest.mark.parametrize("method", ["free-fista", "gradient-restart"])
@pytest.mark.parametrize("weight", [1e-9, 1e-11, 1e-16])
def test_a_tiny_weight_is_no_success_far_from_the_minimum(method, weight):
    for problem, better in weakly_penalised(weight):
        result = solvers.minimize(problem, np.ones(40), method, max_iter=300)
        assert not result.success or result.fun <= (1 + 1e-6) * problem.value(better)


def test_the_message_says_that_the_gap_is_the_obstacle():
    result = solvers.minimize(solvers.Lasso(WIDE, WIDE @ PLANTED, 1e-10), PLANTED + 1, max_iter=500)
    assert result.status == 1 and "duality gap" in result.message


def test_a_flat_direction_inside_a_box_is_no_success():
    problem = solvers.LeastSquares(np.diag([1, 1e-8]), [1, 1e-3], penalty=solvers.Box(-1e6, 1e6))
    assert not solvers.minimize(problem, np.zeros(2), "gradient-restart", max_iter=100).success


@pytest.mark.parametrize("method", ADAPTIVE)
def test_a_gap_that_cannot_close_does_not_spoil_a_right_answer(method):
    exact = np.linalg.lstsq(A, B)[0]
    for problem, expected in [
        (solvers.Lasso(A, B, 1e-15), exact),
        (solvers.Lasso(A, A @ exact, 1e-10), exact),
        (solvers.Tikhonov(A, B, 1e-30), exact),
        (solvers.LeastSquares(A, B, penalty=solvers.Ball(1e15)), exact),
        (solvers.LeastSquares(A, A @ exact, penalty=solvers.Box(-9, 9)), exact),
        (solvers.Tikhonov(A, 0 * B, 1), 0),
    ]:
        result = solvers.minimize(problem, np.ones(6), method, max_iter=1000)
        assert result.success
        np.testing.assert_allclose(result.x, expected, atol=1e-8)
