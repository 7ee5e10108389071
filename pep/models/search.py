"""The search for a certificate of a sampled model: reduce, solve with a margin, round and check."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np

from lyapunov.certificates import Verdict, check
from lyapunov.certificates.model import MAX_SHEARS
from lyapunov.certificates.sampled import Sampled
from lyapunov.certificates.sampled_json import Reader, problem_json
from lyapunov.errors import InputError
from pep import sdp
from pep.certified import Certified
from pep.models import reduction
from pep.models.export import cvxpy_problem
from pep.models.face import Face, whole_face
from pep.models.program import Attempt, Program
from pep.models.rounding import certificate

MAX_VECTORS = 120
MAX_ROUNDS = 6
_MARGINS = (1e-8, 3e-7, 1e-5)
_ACCURATE = 1e-5
_UNBOUNDED = "no finite bound was found: in floating point, nothing limits the metric"


@dataclass(frozen=True)
class Maximum(Certified):
    """The answer for a model. Without a certificate it has no bound, and a `reason`.

    `estimate` is the program's value in floating point, which is evidence only.
    """

    problem: Sampled = field(repr=False)
    bound: Fraction | None = None
    reason: str | None = None
    estimate: float | None = None
    verdict: Verdict | None = field(default=None, repr=False)
    certificate: dict[str, Any] | None = field(default=None, repr=False)

    def to_cvxpy(self) -> Any:
        """The program as a `cvxpy.Problem`, to maximise over the Gram matrix and the values."""
        return cvxpy_problem(whole_face(self.problem))


def search(problem: Sampled, solver: str = sdp.DEFAULT_SOLVER) -> Maximum:
    solver = sdp.require_solver(solver)
    Reader().problem(problem_json(problem))  # What the checker would refuse is refused now.
    face = whole_face(problem)
    if len(face.live) > MAX_VECTORS:
        raise InputError(f"the model is past the limit of {MAX_VECTORS} independent vectors")
    try:
        with np.errstate(all="ignore"):
            return _searched(Maximum(problem, reason=_UNBOUNDED), face, solver)
    except (OverflowError, np.linalg.LinAlgError):
        return Maximum(problem, reason="the model leaves the range of floating point")


def _searched(best: Maximum, face: Face | None, solver: str) -> Maximum:
    tried: list[tuple[Program, Attempt]] = []
    while face is not None and len(tried) < MAX_ROUNDS and (program := _simplified(face)):
        first = program.attempt(np.ones(len(program.face.live)), program.size, _MARGINS[0], solver)
        best = _better(best, program, first)
        if _is_accurate(best, first):
            return best
        tried.append((program, first))
        face = reduction.by_solver(program, solver)
    # A reduction is a guess, so the larger faces get their turn too.
    for program, first in reversed(tried):
        best = _rescaled(best, program, first, solver)
        if best.certified:
            break
    return best


def _simplified(face: Face) -> Program | None:
    """None if no metric can have a share."""
    while any(isinstance(block.name, int) for block in face.blocks):
        program = Program(face)
        smaller = reduction.by_signs(program) or reduction.by_invariance(program)
        if smaller is None or len(smaller.shears) >= MAX_SHEARS - MAX_ROUNDS:
            return program
        face = smaller
    return None


def _rescaled(best: Maximum, program: Program, attempt: Attempt, solver: str) -> Maximum:
    """Solve again in the scale of the worst case, with ever more room."""
    lengths, size = np.ones(len(program.face.live)), program.size
    if attempt.weights is None:
        attempt = program.attempt(lengths, size, 0, solver)
    for margin in (_MARGINS[0], *_MARGINS):
        if attempt.weights is not None:
            squares = abs(np.diag(attempt.gram))
            lengths = np.sqrt(np.maximum(squares, max(1e-4 * squares.max(initial=0), 1e-12)))
            size = max(abs(attempt.value - attempt.cost), 1e-9 * program.size)
        elif attempt.solution.status in ("infeasible", "unbounded") and margin == _MARGINS[0]:
            break
        attempt = program.attempt(lengths, size, margin, solver)
        best = _better(best, program, attempt)
        if _is_accurate(best, attempt) or (best.certified and margin > _MARGINS[0]):
            return best
    if best.certified or best.estimate is not None:
        return best
    reasons = {
        "infeasible": _UNBOUNDED,
        "unbounded": "in floating point, the hypotheses contradict each other",
    }
    reason = reasons.get(attempt.solution.status, "the solver failed")
    return replace(best, reason=f"{reason} ({attempt.solution.report})")


def _better(best: Maximum, program: Program, attempt: Attempt) -> Maximum:
    if attempt.weights is None or (best.upper is not None and best.upper <= attempt.value):
        return best
    estimate = float(attempt.value - attempt.cost)
    if (found := certificate(best.problem, program, attempt.weights)) is not None:
        try:
            verdict = check(found)
        except InputError as error:
            return best if best.certified else replace(best, reason=str(error), estimate=estimate)
        if verdict.valid:
            return Maximum(best.problem, Fraction(found["bound"]), None, estimate, verdict, found)
    if best.certified or attempt.cost > 1e-3 * abs(attempt.value):
        return best
    return replace(best, reason="the solution leaves no room for rounding", estimate=estimate)


def _is_accurate(best: Maximum, attempt: Attempt) -> bool:
    if best.upper is None or attempt.weights is None:
        return False
    return bool(
        best.upper - (attempt.value - attempt.cost) <= _ACCURATE * abs(best.upper)
        or best.upper == 0
    )
