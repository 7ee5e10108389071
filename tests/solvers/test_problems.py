import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.fft import dct, dctn
from scipy.optimize import lsq_linear
from scipy.sparse.linalg import LinearOperator, aslinearoperator

import solvers
from tests.solvers.cases import gaussian, iterates

A, B = gaussian(9, 6), gaussian(9, seed=1)
CURVATURES = np.array([0.1, 0.2, 0.5, 1, 2, 3])
KNOWN = {
    "rank-deficient": solvers.RankDeficientLeastSquares.random(9, 6, 3, 0.05),
    "diagonal": solvers.DiagonalQuadratic(CURVATURES - 0.1, B[:6]),
    "box": solvers.BoxDistance(-1, [0, 1, 2, np.inf, 0, 0], CURVATURES),
    "ball": solvers.BallDistance(2, B[:6], 3),
    "diagonal-lasso": solvers.DiagonalLasso(CURVATURES, B[:6], 0.3),
    "cone": solvers.SlowCone(0.3, radius=2, minimisers=solvers.Box(-1, 0)),
    "square": solvers.NormPower(2),
    "power": solvers.NormPower(3, radius=100),
    "huber": solvers.Huber(2),
    "ghadimi": solvers.GhadimiExample(),
    "stiff-ghadimi": solvers.GhadimiExample(1),
}
PROBLEMS = KNOWN | {
    "tikhonov": solvers.Tikhonov(A, B, 2),
    "lasso": solvers.Lasso(A, B, CURVATURES),
    "logistic": solvers.Logistic(A, B > 0, ridge=0.1, penalty=solvers.Ball(2, 1)),
    "inpainting": solvers.Inpainting(B[:6], B[3:] > 0, 0.2),
}
points = st.lists(st.floats(-4, 4), min_size=6, max_size=6).map(np.array)


@pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)
@settings(max_examples=25)
@given(x=points, y=points, step=st.floats(0.01, 10))
def test_f_is_convex_and_L_smooth_and_the_prox_is_that_of_h(problem, x, y, step):
    divergence = problem.f(x) - problem.f(y) - problem.gradient(y) @ (x - y)
    change = problem.gradient(x) - problem.gradient(y)
    assert divergence >= change @ change / (2 * problem.L) - 1e-9
    h, u = problem.penalty, problem.penalty.prox(x, step)
    for other in (y, h.prox(y, step), u + 1e-3 * y):
        assert h.value(other) >= h.value(u) + (x - u) @ (other - u) / step - 1e-9
    assert np.isfinite(h.value(u))


@pytest.mark.parametrize("problem", KNOWN.values(), ids=KNOWN)
@settings(max_examples=25)
@given(x=points, y=points)
def test_known_minimisers_and_growth(problem, x, y):
    nearest = problem.project(x)
    assert problem.value(nearest) == pytest.approx(problem.minimum, abs=1e-12)
    assert problem.gap(x) == pytest.approx(problem.value(x) - problem.minimum, abs=1e-10)
    assert (x - nearest) @ (problem.project(y) - nearest) <= 1e-10
    assert problem.gap(x) >= (problem.mu or 0) / 2 * problem.distance(x) ** 2 - 1e-10


def test_known_constants_are_the_stated_ones():
    problem = KNOWN["rank-deficient"]
    assert (problem.L, problem.mu) == pytest.approx((1, 0.05))
    assert (KNOWN["diagonal"].L, KNOWN["diagonal"].mu) == pytest.approx((2.9, 0.1))
    matrix = gaussian(4, 7, complex_valued=True)
    nearest = solvers.RankDeficientLeastSquares(matrix, B[:4]).project(np.zeros(7))
    np.testing.assert_allclose(nearest, np.linalg.pinv(matrix) @ B[:4])


def test_the_examples_are_the_printed_ones():
    assert solvers.GhadimiExample().gradient(np.array([-2, -0.5, 1])).tolist() == [-55, -2.5, 50]
    assert solvers.Huber(1 / 5).f(np.array([3, 4])) == pytest.approx(5 / 5 - 1 / 50)
    assert solvers.NormPower(3).f(np.array([3, 4])) == pytest.approx(125)


def test_the_cone_attains_the_composite_worst_case():
    problem = solvers.SlowCone(1 / 100)
    xs = iterates(problem, [1.0], "vfista", 10, momentum=0.9)
    ratios = [problem.gap(xs[n]) / problem.gap(xs[0]) for n in (1, 5, 10)]
    assert ratios == pytest.approx([0.995, 0.9342795, 0.7930947], abs=1e-7)


@pytest.mark.parametrize("complex_valued", [False, True])
@pytest.mark.parametrize("wrap", [sparse.csr_array, sparse.coo_matrix, aslinearoperator, list])
@pytest.mark.parametrize(("targets", "shape"), [((9,), (6,)), ((3, 3), (2, 3)), ((9, 2), (6, 2))])
def test_every_kind_of_data_and_shape(complex_valued, wrap, targets, shape):
    matrix, b = gaussian(9, 6, complex_valued=complex_valued), gaussian(*targets, seed=1)
    result = solvers.minimize(solvers.Tikhonov(wrap(matrix), b, 2), np.zeros(shape), "vfista")
    adjoint = matrix.conj().T
    exact = np.linalg.solve(adjoint @ matrix + 2 * np.eye(6), adjoint @ b.reshape(9, -1))
    np.testing.assert_allclose(result.x, exact.reshape(shape), atol=1e-8)


@pytest.mark.parametrize("dtype", [np.float32, np.int8, bool])
def test_narrow_types_are_computed_in_double_precision(dtype):
    matrix = (40 * A).astype(dtype)
    for wrap in (np.array, sparse.csc_array):
        result = solvers.minimize(solvers.LeastSquares(wrap(matrix), B), np.zeros(6, dtype))
        assert result.success and result.x.dtype == float
        assert result.fun == pytest.approx(
            solvers.RankDeficientLeastSquares(matrix, B).minimum, rel=1e-12
        )


@pytest.mark.parametrize(
    "matrix",
    [
        A,
        gaussian(1, 200),
        gaussian(150, 100),
        gaussian(80, 120, complex_valued=True),
        np.eye(100),
        np.diff(np.eye(300)),
        np.ones((100, 100)),
    ],
)
def test_the_estimate_of_L_is_tight_and_from_above(matrix):
    L = solvers.LeastSquares(matrix, np.ones(len(matrix))).L
    assert 1 - 1e-12 <= L / np.linalg.norm(matrix, 2) ** 2 <= 1.002


def test_constraints():
    boxed = solvers.minimize(solvers.LeastSquares(A, B, penalty=solvers.Box(0, 0.2)), np.ones(6))
    np.testing.assert_allclose(boxed.x, lsq_linear(A, B, (0, 0.2), "bvls").x, atol=1e-8)
    problem = solvers.LeastSquares(A, B, penalty=solvers.Ball(0.1))
    x = solvers.minimize(problem, np.ones(6)).x
    descent = -problem.gradient(x)
    np.testing.assert_allclose(x, 0.1 * descent / np.linalg.norm(descent), atol=1e-9)


def test_inpainting_is_a_lasso_in_the_coefficients():
    image, mask = gaussian(4, 5), gaussian(4, 5, seed=1) > -0.5
    T = np.kron(dct(np.eye(4), axis=0, norm="ortho"), dct(np.eye(5), axis=0, norm="ortho"))
    lasso = solvers.Lasso(T.T[mask.ravel()], image[mask], 0.1)
    expected = solvers.minimize(lasso, np.zeros((4, 5)))
    pair = (lambda x: T @ x.ravel(), lambda c: (T.T @ c).reshape(4, 5))
    for transform in (None, T, aslinearoperator(T), pair):
        problem = solvers.Inpainting(np.where(mask, image, np.nan), mask, 0.1, transform)
        result = solvers.minimize(problem, np.zeros((4, 5)))
        np.testing.assert_allclose(dctn(result.x, norm="ortho"), expected.x, atol=1e-7)
        assert result.fun == pytest.approx(expected.fun)


def test_logistic_loss_does_not_overflow():
    problem = solvers.Logistic([[1], [1]], [0, 1])
    with np.errstate(over="raise", invalid="raise"):
        assert (problem.f([1e4]), problem.gradient([1e4])) == (1e4, [1])
    assert solvers.minimize(problem, [1e3]).x == pytest.approx(0, abs=1e-8)


def test_callables_may_write_in_place():
    buffer = np.empty(6)

    def gradient(x):
        x -= B[:6]
        return np.multiply(CURVATURES, x, out=buffer)

    def prox(x, step):
        return np.maximum(x, 0, out=x)

    f = solvers.DiagonalQuadratic(CURVATURES, B[:6]).f
    result = solvers.minimize(solvers.Custom(f, gradient, lambda x: 0, prox), np.ones(6))
    np.testing.assert_allclose(result.x, np.maximum(B[:6], 0), atol=1e-8)


def run(problem, x0=(1.0, 2.0)):
    return solvers.minimize(problem, x0, "monotone-fista")


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: solvers.Lasso(A, B, -1), "weight must not be negative"),
        (lambda: solvers.Lasso(B, B, 1), "A must be a matrix"),
        (lambda: solvers.Lasso("A", B, 1), "A must be an array of numbers"),
        (lambda: solvers.Lasso([], B, 1), "A is empty"),
        (lambda: solvers.Lasso(sparse.csr_array([[np.nan]]), [1], 1), "A contains NaN"),
        (lambda: solvers.Lasso(LinearOperator((9, 6), A.dot), B, 1), "needs an adjoint"),
        (lambda: solvers.Lasso(LinearOperator((9, 6), A.dot, (2 * A.T).dot), B, 1), "adjoint"),
        (lambda: solvers.LeastSquares(A, B, penalty=abs), "must be a Penalty"),
        (lambda: solvers.Logistic(A, B), "labels"),
        (lambda: solvers.Box(1, 0), "empty"),
        (lambda: solvers.Ball(-1), "radius"),
        (lambda: solvers.NormPower(1.5), "p must be at least 2"),
        (lambda: solvers.DiagonalQuadratic([0, 0]), "curvatures"),
        (lambda: solvers.Inpainting(A, B > 0, 1), "mask has shape"),
        (lambda: solvers.Inpainting(A, A, 1), "mask must hold"),
        (lambda: solvers.Inpainting(B, B > 0, 1, 2 * np.eye(9)), "orthogonal"),
        (lambda: solvers.Custom(sum, abs, prox=abs), "both of the callables"),
        (lambda: run(sum), "must be a Problem"),
        (lambda: run(solvers.NormPower(3)), "L is not known"),
        (lambda: run(solvers.Custom(sum, sum, L=1)), "gradient returned shape"),
        (lambda: run(solvers.Custom(abs, abs, L=1)), "f must return one real number"),
        (lambda: run(solvers.Lasso(np.eye(2), [1, 1], [1, 1, 1])), "weight has shape"),
        (lambda: run(solvers.LeastSquares([[1j]], [1], penalty=solvers.Box()), [1]), "real"),
    ],
)
def test_bad_problems_are_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
