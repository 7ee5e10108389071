"""Semidefinite programs, handed to Clarabel directly or to any other solver through cvxpy."""

import signal
import warnings
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

import clarabel
import numpy as np
from scipy import sparse

from lyapunov.certificates.document import typed
from lyapunov.certificates.rationals import shown
from lyapunov.errors import InputError

DEFAULT_SOLVER = "clarabel"
_THROUGH_CVXPY = "cvxpy-"

Status = Literal["solved", "inaccurate", "infeasible", "unbounded", "failed"]

# Clarabel's names, then cvxpy's. A solver that stops at a limit still hands back its last point.
_NAMES: dict[Status, tuple[str, ...]] = {
    "solved": ("Solved", "optimal"),
    "inaccurate": (
        *("AlmostSolved", "InsufficientProgress", "MaxIterations", "MaxTime"),
        *("optimal_inaccurate", "user_limit"),
    ),
    "infeasible": (
        *("PrimalInfeasible", "AlmostPrimalInfeasible"),
        *("infeasible", "infeasible_inaccurate"),
    ),
    "unbounded": ("DualInfeasible", "AlmostDualInfeasible", "unbounded", "unbounded_inaccurate"),
}
_STATUSES = {name: status for status, names in _NAMES.items() for name in names}
_SCS_INTERRUPTED = -5


@dataclass(frozen=True)
class Program:
    """Minimise cost @ x subject to `offset + matrix @ x` lying in a cone.

    Its first `linear` rows are non-negative. Then, for each size in `blocks`, come the rows of a
    positive semidefinite matrix, laid out by `pack`. Its last `equations` rows are 0.
    """

    cost: np.ndarray
    matrix: Any
    offset: np.ndarray
    linear: int
    blocks: tuple[int, ...]
    equations: int = 0

    def split(self, rows: np.ndarray) -> tuple[np.ndarray, list[np.ndarray]]:
        """The linear part and the symmetric matrices in a vector of rows."""
        ends = np.cumsum([self.linear, *(size * (size + 1) // 2 for size in self.blocks)])
        linear, *packed = np.split(rows[: ends[-1]], ends[:-1])
        return linear, [unpack(part, size) for part, size in zip(packed, self.blocks, strict=True)]


@dataclass(frozen=True)
class Solution:
    """Floating-point evidence, never a bound. `dual` has an entry for each row of the program."""

    status: Status
    report: str
    x: np.ndarray | None = None
    dual: np.ndarray | None = None


@cache
def triangle(size: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The row, column and weight of each packed entry. The weights keep inner products."""
    columns, rows = np.tril_indices(size)
    return rows, columns, np.where(rows == columns, 1, np.sqrt(2))


def pack(matrix: np.ndarray) -> np.ndarray:
    """The upper triangle of a symmetric matrix, or of each one in a stack, column by column."""
    rows, columns, weights = triangle(matrix.shape[-1])
    return matrix[..., rows, columns] * weights


def unpack(packed: np.ndarray, size: int) -> np.ndarray:
    rows, columns, weights = triangle(size)
    matrix = np.empty((size, size))
    matrix[rows, columns] = matrix[columns, rows] = packed / weights
    return matrix


def packed_products(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Row i is the packed symmetric part of the outer product of left[i] and right[i]."""
    rows, columns, weights = triangle(left.shape[1])
    return (left[:, rows] * right[:, columns] + left[:, columns] * right[:, rows]) * (weights / 2)


def require_solver(name: str) -> str:
    """The solver's name in lower case, once it is known to be installed and to take SDPs."""
    solver = typed(name, "the solver", str).lower()
    if solver == DEFAULT_SOLVER:
        return solver
    from cvxpy.reductions.solvers.defines import INSTALLED_CONIC_SOLVERS, SOLVER_MAP_CONIC

    able = [
        installed.lower()
        for installed in INSTALLED_CONIC_SOLVERS
        if any("PSD" in cone.__name__ for cone in SOLVER_MAP_CONIC[installed].SUPPORTED_CONSTRAINTS)
    ]
    if solver.removeprefix(_THROUGH_CVXPY) not in able:
        raise InputError(
            f"the solver {shown(name)} is not installed or does not solve SDPs; "
            f"these do: {', '.join(sorted(able))}"
        )
    return solver


def solve(
    program: Program,
    solver: str = DEFAULT_SOLVER,
    tolerance: float = 1e-9,
    regularisation: float = 1e-8,
) -> Solution:
    """Solve with a solver that `require_solver` has accepted. A failure is a status."""
    if not (np.isfinite(program.matrix.data).all() and np.isfinite(program.offset).all()):
        return Solution("failed", "the program's coefficients overflow floating point")
    if solver == DEFAULT_SOLVER:
        status, report, x, dual = _with_clarabel(program, tolerance, regularisation)
    else:
        name = solver.removeprefix(_THROUGH_CVXPY).upper()
        status, report, x, dual = _with_cvxpy(program, name, tolerance)
    if status not in ("solved", "inaccurate"):
        return Solution(status, report)
    if not (np.isfinite(x).all() and np.isfinite(dual).all()):
        return Solution("failed", f"{report}, with numbers that are not finite")
    return Solution(status, report, x, dual)


def _clarabel_options(tolerance: float) -> dict[str, Any]:
    tolerances = dict.fromkeys(("tol_feas", "tol_gap_abs", "tol_gap_rel"), tolerance)
    return tolerances | {"chordal_decomposition_enable": False, "max_threads": 1}


def _with_clarabel(
    program: Program, tolerance: float, regularisation: float
) -> tuple[Status, str, Any, Any]:
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.static_regularization_constant = regularisation
    for option, value in _clarabel_options(tolerance).items():
        setattr(settings, option, value)
    cones = [clarabel.NonnegativeConeT(program.linear)]
    cones += [clarabel.PSDTriangleConeT(size) for size in program.blocks]
    cones += [clarabel.ZeroConeT(program.equations)] * bool(program.equations)
    quadratic = sparse.csc_matrix((len(program.cost),) * 2)
    constraints = sparse.csc_matrix(-program.matrix)
    try:
        result = clarabel.DefaultSolver(
            quadratic, program.cost, constraints, program.offset, cones, settings
        ).solve()
    except BaseException as error:
        # A panic in Rust arrives as an exception that does not derive from Exception.
        if type(error).__name__ != "PanicException":
            raise
        return "failed", f"Clarabel stopped: {error}", None, None
    status = _STATUSES.get(str(result.status), "failed")
    return status, f"Clarabel: {result.status}", np.array(result.x), np.array(result.z)


def _solve_interruptibly(problem: Any, name: str, options: dict[str, Any]) -> None:
    """SCS catches Ctrl-C and returns a status, which `problem.solve` would call a failure."""
    data, chain, inverse = problem.get_problem_data(name, solver_opts=options)
    while True:
        raw = chain.solve_via_data(problem, data, solver_opts=dict(options))
        if name != "SCS" or raw["info"]["status_val"] != _SCS_INTERRUPTED:
            break
        # Python's handler gets the signal after all. If it lets the program go on, so do we.
        signal.raise_signal(signal.SIGINT)
    problem.unpack_results(raw, chain, inverse)


def _with_cvxpy(program: Program, name: str, tolerance: float) -> tuple[Status, str, Any, Any]:
    # Importing cvxpy takes longer than most solves, so the default path does without it.
    import cvxpy

    x = cvxpy.Variable(len(program.cost))
    matrix, start = sparse.csr_matrix(program.matrix), program.linear
    constraints = [matrix[:start] @ x + program.offset[:start] >= 0]
    for size in program.blocks:
        rows, columns, weights = triangle(size)
        where = np.empty((size, size), dtype=int)
        where[rows, columns] = where[columns, rows] = np.arange(len(rows))
        picked, scale = start + where.ravel(), 1 / weights[where.ravel()]
        entries = sparse.diags(scale) @ matrix[picked] @ x + scale * program.offset[picked]
        constraints.append(cvxpy.reshape(entries, (size, size), order="C") >> 0)
        start += len(rows)
    if program.equations:
        constraints.append(matrix[start:] @ x + program.offset[start:] == 0)
    options = {
        "SCS": {"eps_abs": tolerance, "eps_rel": tolerance, "max_iters": 20_000},
        "CLARABEL": _clarabel_options(tolerance),
    }
    problem = cvxpy.Problem(cvxpy.Minimize(program.cost @ x), constraints)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Solution may be inaccurate")
            _solve_interruptibly(problem, name, options.get(name, {}))
    except cvxpy.SolverError:
        return "failed", f"{name} stopped with an error", None, None
    status, report = _STATUSES.get(problem.status, "failed"), f"{name}: {problem.status}"
    if x.value is None or any(constraint.dual_value is None for constraint in constraints):
        return "failed" if status in ("solved", "inaccurate") else status, report, None, None
    duals = [np.atleast_1d(constraints[0].dual_value)]
    duals += [
        pack(np.atleast_2d(constraint.dual_value))
        for constraint in constraints[1:][: len(program.blocks)]
    ]
    # cvxpy adds the multiplier of an equation where it subtracts that of a cone.
    duals += [-np.atleast_1d(constraints[-1].dual_value)] * bool(program.equations)
    return status, report, x.value, np.concatenate(duals)
