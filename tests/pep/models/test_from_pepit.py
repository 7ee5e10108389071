"""PEPit's own examples, run from the installed package. The benchmark runs them all."""

import PEPit
import pytest
from PEPit.functions import SmoothConvexFunction, SmoothStronglyConvexFunction

import pep
from benchmarks.pepit_examples import NAMES, agrees, posed
from lyapunov import InputError
from pep.models.pepit import sampled_from_pepit

# Parsing an example again repeats the warnings about its docstrings.
pytestmark = pytest.mark.filterwarnings("ignore:invalid escape sequence")
SOLVED = [
    "accelerated_proximal_gradient",  # Rounded coefficients break the invariance under shifts.
    "composite_convex_minimization.three_operator_splitting",  # The program has no interior.
    "bregman_proximal_point",
    "proximal_gradient_quadratics",
    "gradient_descent_lc",
    "gradient_descent_qg_convex",
    "subgradient_method_rsi_eb",
    "gradient_exact_line_search",
    "gradient_descent_quadratic_lojasiewicz_naive",
    "gradient_descent_lyapunov_1",
    "sgd_overparametrized",
    "krasnoselskii_mann_constant_step_sizes",
]


def test_every_example_is_posed():
    assert len(NAMES) >= 96
    assert all(sampled_from_pepit(posed(name, shift=-100)).metrics for name in NAMES)


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
@pytest.mark.parametrize("ending", SOLVED)
def test_an_example_is_certified_and_agrees(ending):
    problem = posed(next(name for name in NAMES if f".{name}".endswith(f".{ending}")))
    result = pep.from_pepit(problem)
    assert agrees(result, problem.solve(solver="CLARABEL", verbose=0)), result


def test_the_problem_is_left_as_it_was():
    problem = posed("unconstrained_convex_minimization.cyclic_coordinate_descent", shift=-7)

    def state():
        owners = [
            problem,
            *PEPit.Function.list_of_functions,
            *PEPit.BlockPartition.list_of_partitions,
        ]
        sizes = [
            len(v) for each in owners for v in vars(each).values() if isinstance(v, list | dict)
        ]
        return sizes, PEPit.Point.counter, PEPit.Expression.counter, PEPit.Constraint.counter

    before = state()
    assert pep.from_pepit(problem).certified
    assert state() == before


def test_a_scripts_own_constraint_is_named_in_the_statement():
    problem = PEPit.PEP()
    f = problem.declare_function(SmoothConvexFunction, L=1)
    best, x = f.stationary_point(name="xs"), problem.set_initial_point(name="x0")
    problem.add_constraint((x - best) ** 2 <= 1, name="near")
    with pytest.raises(InputError, match="no performance metric"):
        pep.from_pepit(problem)
    problem.set_performance_metric(f(x) - f(best))
    assert "[1. near] 1 − ‖−x0 + xs‖² ≥ 0" in pep.from_pepit(problem).verdict.statement
    PEPit.PEP()
    with pytest.raises(InputError, match="forgotten"):
        pep.from_pepit(problem)


@pytest.mark.parametrize("L", [1e-7, 2e6, 1e14])
def test_a_small_coefficient_is_not_taken_for_rounding(L):
    problem = PEPit.PEP()
    f = problem.declare_function(SmoothStronglyConvexFunction, L=L, mu=L / 10)
    best, x = f.stationary_point(), problem.set_initial_point()
    problem.set_initial_condition((x - best) ** 2 <= 1)
    problem.set_performance_metric((x - f.gradient(x) / L - best) ** 2)
    assert pep.from_pepit(problem).upper == pytest.approx(0.81, rel=1e-4)
