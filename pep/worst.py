"""The certified worst case of a method after a given number of steps."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from lyapunov.certificates import Verdict, check
from lyapunov.certificates.document import choice, integer, typed
from lyapunov.certificates.objective import Objective
from lyapunov.certificates.problem import MAX_ITERATIONS, Problem, Trace
from lyapunov.certificates.run import ORIGIN
from lyapunov.errors import InputError
from pep.certified import Certified
from pep.lower.attained import EFFORTS, MEETING, best_instance, exceeds
from pep.lower.instance import Instance
from pep.options import Options, positive
from pep.sdp import DEFAULT_SOLVER, require_solver
from pep.search.optimum import PAIRS, Optimum, Search, UnboundedError
from pep.search.primal import Primal
from pep.search.program import Attempt
from pep.search.rounding import certificates, with_room
from pep.stated.bounds import StatedBound, proved_bounds
from solvers.methods import Fista, MonotoneFista

NO_FINITE_BOUND = "no finite bound"


@dataclass(frozen=True)
class WorstCase(Certified):
    """The answer to a `problem`. Without a certificate it has no bound, and a `reason`.

    `estimate` is the program's value in floating point, if the solver came near enough.
    `complete` says that the solver's worst run also met the inequalities that were left out.
    Those two and `primal` are evidence. Only `bound` and `upper` are proved.
    `instance` is the run that attains `lower`, and `stated_bounds` are the theorems that apply.
    """

    problem: Problem = field(repr=False)
    bound: Fraction | None = None
    reason: str | None = None
    estimate: float | None = None
    complete: bool = False
    verdict: Verdict | None = field(default=None, repr=False)
    certificate: dict[str, Any] | None = field(default=None, repr=False)
    primal: Primal | None = field(default=None, repr=False, compare=False)
    instance: Instance | None = None
    stated_bounds: tuple[StatedBound, ...] = ()

    @property
    def lower(self) -> float | None:
        """Attained on a function of the class. Rounding in the run never takes it past `upper`."""
        if self.instance is None:
            return None
        return self.instance.value if self.upper is None else min(self.instance.value, self.upper)

    @property
    def tight(self) -> bool:
        """Whether `lower` and `upper` meet, to a relative 1e-5."""
        if self.lower is None or self.upper is None:
            return False
        return self.lower >= self.upper * (1 - MEETING)

    @property
    def stated(self) -> float | None:
        """The least of the `stated_bounds`."""
        return self.stated_bounds[0].value if self.stated_bounds else None

    def to_json(self) -> dict[str, Any]:
        return {
            "upper": self.upper,
            "certified": self.certified,
            "lower": self.lower,
            "stated": self.stated,
            "tight": self.tight,
            "instance": self.instance and self.instance.to_json(),
            "stated_bounds": [dataclasses.asdict(bound) for bound in self.stated_bounds],
            "bound": None if self.bound is None else str(self.bound),
            "reason": self.reason,
            "estimate": self.estimate,
            "complete": self.complete,
            "statement": self.verdict.statement if self.verdict else None,
            "trusted": list(self.verdict.trusted) if self.verdict else [],
        }


def worst_case(
    method: Any,
    *,
    iterations: int,
    solver: str = DEFAULT_SOLVER,
    pairs: str = "auto",
    attain: str = "auto",
    **options: Any,
) -> WorstCase:
    """Bound the metric after `iterations` steps, over a whole class, and check the bound exactly.

    The keywords are the flags of `python -m pep worst-case`, with `function_class` for `--class`.
    Raises InputError for bad input. A failure to certify is a result, with its `reason`.
    """
    problem = pose(method, iterations=iterations, **options)
    result = bracket(problem, solver, pairs, attain)
    return dataclasses.replace(result, stated_bounds=proved_bounds(problem, method))


def bracket(problem: Problem, solver: str, pairs: str, attain: str) -> WorstCase:
    """The upper and the lower bound. A certificate that a run contradicts is not reported.

    Such a run has verified steps and an excess that rounding does not explain: `best_instance`
    drops any other. So it points to a fault in what the checker trusts.
    """
    choice(attain, "effort to attain the bound", EFFORTS)
    result = certify(problem, solver, pairs)
    instance = best_instance(problem, result.upper, result.primal, attain)
    if instance and result.upper is not None and exceeds(problem, instance.value, result.upper):
        values = f"{instance.value:.9g}, above the checked bound {result.upper:.9g}"
        result = WorstCase(problem, reason=f"a run attains {values}; one of the two is at fault")
    return dataclasses.replace(result, instance=instance)


def stated_bounds(method: Any, *, iterations: int, **options: Any) -> tuple[StatedBound, ...]:
    """The proved bounds that apply, from the least, with the keywords of `worst_case`.

    No program is solved, so the method may also be a `MonotoneFista`.
    """
    # A method that branches cannot be posed. Its plain form asks about the same terms.
    posed = Fista(method.step_size) if type(method) is MonotoneFista else method
    return proved_bounds(pose(posed, iterations=iterations, **options), method)


def pose(
    method: Any,
    *,
    iterations: int,
    metric: str = "gap",
    initial: str = "gap",
    iterate: str = "last",
    initial_bound: Any = None,
    tighten: bool = False,
    **options: Any,
) -> Problem:
    """The problem that the options of `worst_case` describe."""
    count = int(iterations) if isinstance(iterations, np.integer) else iterations
    integer(count, "the number of iterations", 0, MAX_ITERATIONS)
    setting = Options.given(method=method, **options)
    objective = setting.objective()
    if initial_bound is None and not objective.homogeneous:
        initial_bound = 1
    bound = None if initial_bound is None else positive(initial_bound, "the initial bound")
    probes = _probes(objective) if typed(tighten, "tighten", bool) else ()
    built = setting.build_method(count)
    return Problem(objective, built, count, metric, initial, iterate, bound, probes)


def _probes(objective: Objective) -> tuple[tuple[Fraction, Fraction], ...]:
    """The point where growth comes nearest to the quadratic that bounds F from above."""
    if not objective.smooth or objective.geometry is None:
        raise InputError("tightening is for a smooth F with growth or a condition like it")
    L, mu = objective.smoothness, objective.mu
    return ((1 / (L - mu), mu / (L - mu)),) if mu < L else ((1 / L, Fraction(0)),)


def certify(problem: Problem, solver: str = DEFAULT_SOLVER, pairs: str = "auto") -> WorstCase:
    """The upper bound alone: search in floating point, round, and ask the exact checker."""
    solver = require_solver(solver)
    choice(pairs, "choice of pairs", PAIRS)
    trace = Trace(problem)
    try:
        with np.errstate(all="ignore"):
            return _searched(trace, solver, pairs)
    except UnboundedError:
        return WorstCase(problem, reason=f"{NO_FINITE_BOUND}: {_why_unbounded(trace)}")
    except (OverflowError, np.linalg.LinAlgError):
        return WorstCase(problem, reason="the run leaves the range of floating point")


def _searched(trace: Trace, solver: str, pairs: str) -> WorstCase:
    problem, search = trace.problem, Search(trace, solver)
    optimum = search.optimum(pairs)
    result = WorstCase(problem, complete=optimum.complete, primal=optimum.primal)
    cause = None
    for attempt in _attempts_to_round(search, optimum):
        for certificate in certificates(trace, attempt):
            verdict = check(certificate)
            if verdict.valid:
                return dataclasses.replace(
                    result,
                    bound=Fraction(certificate["bound"]),
                    estimate=attempt.optimum if attempt.error < 1e-5 else None,
                    verdict=verdict,
                    certificate=certificate,
                )
            cause = verdict.cause
    return dataclasses.replace(result, reason=_why_uncertified(trace, optimum, cause))


def _attempts_to_round(search: Search, optimum: Optimum) -> Iterator[Attempt]:
    """From the lowest bound. Other attempts are only worked on if the last one disappoints."""
    *others, last = optimum.attempts
    first = with_room(last, search.solver)
    if first is not None and first.error < 1e-4:
        yield first
        first = None
    others = sorted((a for a in others if a is not last), key=lambda a: a.error)[:2]
    others.append(search.cautious_attempt())
    ready = [first, *(with_room(attempt, search.solver) for attempt in others)]
    yield from sorted((attempt for attempt in ready if attempt), key=lambda a: a.value)


def _why_unbounded(trace: Trace) -> str:
    if trace.metric is None:
        return "the iterate is not a proximal point, so F may have no subgradient there"
    if trace.problem.metric == "distance" and trace.problem.initial == "gap":
        return "in this class a small gap does not limit the distance to a minimiser"
    return "no inequality limits the metric; for instance, h may be infinite at the iterate"


def _why_uncertified(trace: Trace, optimum: Optimum, cause: str | None) -> str:
    objective, solution = trace.problem.objective, optimum.attempts[-1].solution
    # Started at a minimiser, a run is left with its multiples of the origin and of the tilts.
    left = (atom for site in trace.iterates for atom in site.offset.terms)
    if objective.homogeneous and any(atom.startswith((ORIGIN, "tilt")) for atom in left):
        return f"{NO_FINITE_BOUND} was found: the method can move away from a minimiser"
    if cause is not None:
        return f"the exact checker rejected the rounded solution: {cause}"
    if 0 < objective.mu < objective.smoothness / 10**12:
        return f"the solver failed: kappa below 1e-12 is past its accuracy ({solution.report})"
    if solution.status == "infeasible" and not objective.smooth:
        return f"{NO_FINITE_BOUND} was found: in floating point there is none ({solution.report})"
    if solution.status == "unbounded":
        return f"the solver failed: it finds no run that meets the inequalities ({solution.report})"
    if solution.x is None:
        return f"the solver failed ({solution.report})"
    return f"the solution leaves no room for rounding ({solution.report})"
