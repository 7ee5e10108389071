"""A user's maps may reuse buffers, write in place, lose digits, and mix real with complex."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import nnls
from scipy.sparse.linalg import LinearOperator

import solvers
from tests.solvers.cases import COMPOSITE, Simplex, gaussian, iterates

pytestmark = pytest.mark.filterwarnings("error")

A, B = gaussian(12, 6), gaussian(12, seed=1)
LASSO = solvers.Lasso(A, B, 0.5, mu=1)


def careless(function):
    """The same map, but it spoils its argument and always returns the same buffer."""
    buffers = {}

    def call(x, *arguments):
        result = np.array(function(x, *arguments))
        x[...] = np.nan
        buffer = buffers.setdefault((result.shape, result.dtype), result)
        buffer[...] = result
        return buffer

    return call


def subclass(base, **maps):
    return type("Own", (base,), {name: staticmethod(careless(m)) for name, m in maps.items()})


def careless_problems():
    """Each with a problem of the library that it equals."""
    known, h, box = {"L": LASSO.L, "mu": 1}, LASSO.penalty, solvers.Box(lower=0)
    penalty = subclass(solvers.Penalty, value=h.value, prox=h.prox)()
    yield solvers.LeastSquares(A, B, penalty=penalty, **known), LASSO
    yield subclass(solvers.Problem, f=LASSO.f, gradient=LASSO.gradient)(h, **known), LASSO
    yield subclass(solvers.Lasso, f=LASSO.f, gradient=LASSO.gradient)(0 * A, B, 0.5, **known), LASSO
    yield solvers.Custom(*map(careless, (LASSO.f, LASSO.gradient, h.value, h.prox)), **known), LASSO
    operator = LinearOperator(A.shape, careless(A.dot), careless(A.T.dot), dtype=float)
    yield solvers.Lasso(operator, B, 0.5, mu=1), LASSO
    own = subclass(solvers.Constraint, project=box.project)()
    yield tuple(solvers.LeastSquares(A, B, penalty=each, **known) for each in (own, box))
    yield tuple(solvers.SlowCone(0.1, minimisers=each) for each in (own, box))
    T = np.linalg.qr(A[:6])[0]
    transforms = (careless(T.dot), careless(T.T.dot)), T
    yield tuple(solvers.Inpainting(B[:6], B[6:] > 0, 0.1, each, mu=0.1) for each in transforms)


@pytest.mark.parametrize("method", COMPOSITE)
def test_careless_maps_give_the_same_run(method):
    x0 = gaussian(6, seed=2)
    for own, plain in careless_problems():
        ours, expected = (iterates(problem, x0, method, 15, L=plain.L) for problem in (own, plain))
        np.testing.assert_allclose(ours, expected, atol=1e-11)
        assert own.value(ours[-1]) == pytest.approx(plain.value(expected[-1]))


def test_a_reused_buffer_is_no_early_success():
    own = subclass(solvers.Constraint, project=lambda x: np.maximum(x, 0))()
    result = solvers.minimize(solvers.LeastSquares(A, B, penalty=own), np.zeros(6))
    assert result.success and own.value(-np.ones(6)) == np.inf
    np.testing.assert_allclose(result.x, nnls(A, B)[0], atol=1e-8)


def test_an_operator_with_one_buffer_and_several_columns():
    operator = LinearOperator(A.shape, careless(A.dot), careless(A.T.dot), dtype=float)
    targets = gaussian(12, 3, seed=2)
    result = solvers.minimize(solvers.LeastSquares(operator, targets), np.zeros((6, 3)))
    np.testing.assert_allclose(result.x, np.linalg.lstsq(A, targets)[0], atol=1e-8)


def test_a_careless_gradient_in_a_flow():
    plain, times = solvers.LeastSquares(A, B), [0, 0.1, 0.2]
    own = subclass(solvers.Problem, f=plain.f, gradient=plain.gradient)()
    for flow in (solvers.gradient_flow, solvers.vanishing_damping_flow):
        ours, expected = (flow(problem, np.ones(6), times) for problem in (own, plain))
        np.testing.assert_allclose(ours[1:], expected[1:], atol=1e-9)


class ZeroSum(solvers.Constraint):
    def project(self, x):
        return x - x.mean()


@pytest.mark.parametrize("method", ["free-fista", "monotone-fista", "function-restart", "fista"])
@pytest.mark.parametrize("shift", [1e3, 1e7])
def test_a_projection_of_a_large_input_is_feasible(method, shift):
    base = np.random.default_rng(0).random(200)
    strict = {
        "h": lambda x: 0 if abs(x.sum() - 1) < 1e-13 else np.inf,
        "prox": lambda x, step: Simplex().project(x),
    }
    for center, expected, options in [
        (base, Simplex().project(base), {"penalty": Simplex()}),
        (base, Simplex().project(base), strict),
        (base, base - base.mean(), {"penalty": ZeroSum()}),
        (0.1 + 0 * base, 0, {"penalty": ZeroSum()}),
    ]:
        c = center + shift
        problem = solvers.Custom(
            lambda x, c=c: np.sum((x - c) ** 2) / 2, lambda x, c=c: x - c, L=1, **options
        )
        result = solvers.minimize(problem, np.full(200, 1 / 200), method, max_iter=200)
        assert result.success and np.isfinite(result.fun)
        np.testing.assert_allclose(result.x, expected, atol=1e-13 * shift)


@pytest.mark.parametrize(
    "constraint",
    [Simplex(), solvers.Ball(1e-3, 1e3), solvers.Box(0, 1), solvers.Hull(gaussian(5, 50))],
    ids=lambda constraint: type(constraint).__name__,
)
def test_a_constraint_accepts_its_own_output_and_no_point_outside(constraint):
    noise = 0.1 * gaussian(50, seed=4)
    assert constraint.value(constraint.project(noise + 1e4)) == 0
    for shift in (1e4, 1e8, 1e12):
        nearest = constraint.prox(noise + shift, 1)
        assert constraint.value(nearest) == 0 and constraint.value(nearest + 1e-5) == np.inf


def test_a_ball_projects_a_point_whose_square_overflows():
    np.testing.assert_allclose(solvers.Ball().project(np.array([3e200, 4e200])), [0.6, 0.8])


def operator_forms(shape, forward, adjoint):
    for dtype in (float, complex):
        yield LinearOperator(shape, forward, adjoint, dtype=dtype)
    yield SimpleNamespace(shape=shape, matvec=forward, rmatvec=adjoint)


@pytest.mark.parametrize("shape", [(7, 10), (10, 7), (70, 100), (100, 70)])
@pytest.mark.parametrize("kind", ["real-unknowns", "real-data", "complex", "conjugating"])
def test_L_of_an_operator_between_real_and_complex_spaces(kind, shape):
    M = gaussian(*shape, complex_valued=True)
    H = M.conj().T
    forward, adjoint, equivalent = {
        "real-unknowns": (M.dot, lambda u: (H @ u).real, np.vstack([M.real, M.imag])),
        "real-data": (lambda x: (M @ x).real, H.dot, np.hstack([M.real, -M.imag])),
        "complex": (M.dot, H.dot, M),
        "conjugating": (lambda x: M @ x.conj(), lambda u: (H @ u).conj(), M),
    }[kind]
    b = forward(gaussian(shape[1], seed=1))
    for operator in operator_forms(shape, forward, adjoint):
        problem = solvers.LeastSquares(operator, b)
        assert 1 - 1e-12 <= problem.L / np.linalg.norm(equivalent, 2) ** 2 <= 1.002
    result = solvers.minimize(problem, np.zeros(shape[1]), "gradient-restart")
    assert result.success and np.iscomplexobj(result.x) == (kind != "real-unknowns")
    np.testing.assert_allclose(forward(result.x), b, atol=1e-6)


def test_operators_that_do_not_fit_their_data_are_refused():
    M = gaussian(5, 3, complex_valued=True)
    to_complex = LinearOperator((5, 3), M.dot, lambda u: (M.conj().T @ u).real, dtype=complex)
    with pytest.raises(ValueError, match="takes real unknowns"):
        solvers.minimize(solvers.LeastSquares(to_complex, M[:, 0]), 1j * np.ones(3))
    with pytest.raises(ValueError, match="not the adjoint"):
        solvers.LeastSquares(LinearOperator((5, 3), M.dot, M.T.dot, dtype=float), np.ones(5))
    with pytest.raises(ValueError, match="real A"):
        solvers.minimize(solvers.Logistic(to_complex, np.ones(5)), np.zeros(3))
