"""Each status of Clarabel and cvxpy is read as what it means."""

import clarabel
import numpy as np
import pytest
from cvxpy import settings
from scipy import sparse

from pep import sdp

SOLVERS = ["clarabel", "cvxpy-clarabel", "scs"]


def program(cost, floor):
    """Minimise cost * x, with diag(1, 2 - x) semidefinite and x at least the floor, if any."""
    matrix = sparse.csc_matrix([[float(floor is not None)], [0], [0], [-1]])
    return sdp.Program(np.array([cost]), matrix, np.array([-(floor or 0.0), 1, 0, 2]), 1, (2,))


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("floor", "status"), [(1, "solved"), (3, "infeasible"), (None, "unbounded")]
)
def test_the_three_outcomes(solver, floor, status):
    solution = sdp.solve(program(1.0, floor), solver)
    assert solution.status == status
    assert solution.x == (pytest.approx([1], abs=1e-6) if status == "solved" else None)


@pytest.mark.parametrize("solver", SOLVERS[:2])
def test_a_solver_that_stops_at_its_limit_hands_back_its_point(solver, monkeypatch):
    monkeypatch.setattr(sdp, "_clarabel_options", lambda tolerance: {"max_iter": 1})
    solution = sdp.solve(program(1.0, 1), solver)
    assert solution.status == "inaccurate" and solution.x is not None
    assert solution.report.endswith(("MaxIterations", "user_limit"))


def test_only_a_status_that_says_nothing_is_a_failure():
    names = {name for name in dir(clarabel.SolverStatus) if not name.startswith("_")}
    names |= {*settings.SOLUTION_PRESENT, *settings.INF_OR_UNB, *settings.ERROR}
    assert names - sdp._STATUSES.keys() == {
        *("Unsolved", "NumericalError", "CallbackTerminated"),
        *("solver_error", "infeasible_or_unbounded"),
    }
    assert {sdp._STATUSES[name] for name in ("AlmostDualInfeasible", "unbounded_inaccurate")} == {
        "unbounded"
    }
