"""A step that a worst case accepts runs on arrays too, and its replay keeps its names."""

import inspect
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
import pytest

import pep
import solvers
from lyapunov.certificates.recorded import RecordedMethod
from lyapunov.certificates.run import Run
from pep.recording import record
from solvers.methods import Method, Position
from solvers.methods.base import SumOracle
from solvers.oracle import RunOracle
from tests.solvers.cases import Simplex, gaussian

A, B = gaussian(9, 3), gaussian(9, seed=1)
LASSO = solvers.Lasso(A, B, 0.5)


class Split(NamedTuple):
    w: Any
    x: Any


class DouglasRachford(Method):
    def start(self, x0):
        return Split(x0, x0)

    def step(self, state, oracle, k):
        first = oracle.prox(state.w, "1/4", term="f")
        second = oracle.prox(2 * first - state.w, Fraction(1, 4), term="h")
        return Split(state.w + second - first, second)


class Stepping(Method):
    def __init__(self, update):
        self.update = update

    def start(self, x0):
        return Position(x0)

    def step(self, state, oracle, k):
        return Position(self.update(state.x, oracle))


@pytest.mark.parametrize("oracle", [RunOracle, Run])
@pytest.mark.parametrize("question", ["gradient", "prox", "sqrt"])
def test_the_oracles_take_the_same_arguments(oracle, question):
    ours, wanted = (inspect.signature(getattr(o, question)).parameters for o in (oracle, SumOracle))
    assert [(p.name, p.default) for p in ours.values()] == [
        (p.name, p.default) for p in wanted.values()
    ]


@pytest.mark.parametrize(
    "problem",
    [
        LASSO,
        solvers.Lasso(gaussian(9, 3, complex_valued=True), B, 0.5),
        solvers.Logistic(A, B > 0, penalty=solvers.Ball(0.3)),
        solvers.Custom(LASSO.f, LASSO.gradient, penalty=solvers.Box(lower=0)),
    ],
)
def test_douglas_rachford_finds_the_minimiser(problem):
    result = solvers.minimize(problem, np.zeros(3), DouglasRachford())
    assert result.success
    np.testing.assert_allclose(result.x, solvers.minimize(problem, np.zeros(3)).x, atol=1e-8)


def test_a_problem_may_give_the_prox_of_f():
    class Solved(solvers.Lasso):
        def prox_f(self, x, step):
            return np.linalg.solve(np.eye(3) + step * A.T @ A, x + step * A.T @ B)

    given, found = (
        solvers.minimize(problem, np.ones(3), DouglasRachford(), tol=0, max_iter=3).x
        for problem in (Solved(A, B, 0.5), LASSO)
    )
    np.testing.assert_allclose(given, found, atol=1e-12)


def test_a_subgradient_of_h_and_a_sum_of_points():
    method = Stepping(lambda x, o: x - sum(o.gradient(x, term) for term in "fh") / o.sqrt("100"))
    x0 = np.array([1.0, -2.0, 0.5])
    for each in (method, record(method, 1)):
        x = solvers.trajectory(LASSO, x0, each, 1)[1].x
        np.testing.assert_allclose(x, x0 - (LASSO.gradient(x0) + 0.5 * np.sign(x0)) / 10)


PIECES = solvers.PiecewiseSum(
    {name: solvers.MaxAffine([[0.0] * 3], curvature=c) for name, c in {"f": 1, "g": 2}.items()}
)


def test_each_term_of_a_sum_answers_for_itself():
    method = Stepping(lambda x, o: o.prox(x - o.gradient(x, "f") / 4, 1, "g"))
    np.testing.assert_allclose(solvers.trajectory(PIECES, np.ones(3), method, 1)[1].x, 1 / 4)


class Opaque(solvers.Penalty):
    value, prox = LASSO.penalty.value, LASSO.penalty.prox


@pytest.mark.parametrize(
    ("problem", "update", "cause"),
    [
        (LASSO, lambda x, o: o.gradient(x, term="g"), "term 'g', but this problem has f, h"),
        (LASSO, lambda x, o: o.prox(x, 1, term="g"), "term 'g'"),
        (LASSO, lambda x, o: o.prox(x, -1), "positive step"),
        (PIECES, lambda x, o: o.gradient(x) + o.gradient(x, "g"), "name the term of every"),
        (solvers.LeastSquares(A, B, penalty=Opaque()), lambda x, o: o.gradient(x, "h"), "give it"),
        (solvers.LeastSquares(A, B, penalty=Simplex()), lambda x, o: o.gradient(x, "h"), "outside"),
    ],
)
def test_what_a_problem_cannot_answer_is_named(problem, update, cause):
    with pytest.raises(ValueError, match=cause):
        solvers.minimize(problem, np.ones(3), Stepping(update))


class Ledger(NamedTuple):
    slopes: list
    x: Any
    count: int


class MeanGradient(Method):
    step_size = (Fraction(1, 20), Fraction(1, 30))

    def start(self, x0):
        return Ledger([], x0, 0)

    def step(self, state, oracle, k):
        slopes = [*state.slopes, oracle.gradient(state.x)]
        return Ledger(slopes, state.x - self.step_size[k % 2] * sum(slopes) / (k + 1), k + 1)


def test_a_recording_replays_with_the_users_fields():
    problem, recorded = solvers.LeastSquares(A, B), record(MeanGradient(), 4)
    runs = (solvers.trajectory(problem, np.ones(3), m, 4) for m in (MeanGradient(), recorded))
    for own, replayed in zip(*runs, strict=True):
        assert type(replayed) is Ledger and replayed.count == own.count
        np.testing.assert_allclose([replayed.x, *replayed.slopes], [own.x, *own.slopes])
    assert solvers.minimize(problem, np.ones(3), MeanGradient(), max_iter=4).nit == 4
    assert RecordedMethod.from_json(recorded.to_json()) == recorded


def test_a_worst_case_replays_with_the_users_fields():
    question = {"function_class": "convex", "initial": "distance", "attain": "quick"}
    instance = pep.worst_case(DouglasRachford, iterations=2, **question).instance
    own, replayed = (
        solvers.trajectory(instance.problem, instance.x0, method, 3)[-1]
        for method in (DouglasRachford(), instance.method)
    )
    assert type(replayed) is Split
    np.testing.assert_allclose(replayed, own, atol=1e-12)
