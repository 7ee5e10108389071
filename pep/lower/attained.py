"""The search for the instance that attains most, from the cheapest candidates to the dearest."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from lyapunov.certificates.problem import Problem
from pep.lower.coordinates import largest_coordinate
from pep.lower.instance import Instance, names_terms, replayed
from pep.lower.interpolation import interpolants
from pep.lower.line import on_the_line
from pep.lower.program import worst_samples
from pep.lower.shapes import Shapes, plain_shapes, subclasses
from pep.search.primal import Primal

EFFORTS = ("none", "quick", "auto", "thorough")
# The bounds meet if they are this close, relatively.
MEETING = 1e-5
# A higher dimension must gain this much, relatively.
_WORTHWHILE = 1e-6
_ROUNDING, _TRACE = 1e-6, 1e-12
# A run contradicts a bound if these shifts of its start change its excess by less than this share.
_SHIFTS, _STEADY = (1e-15, 1e-14, 1e-13, 1e-12), 1e-2
_POWERS_OF_L = {"distance": 0, "gap": 1, "gradient": 2}
_MOST_ITERATIONS = {"quick": -1, "auto": 100, "thorough": 300}
# Past this, far pairs are costly.
_SHORT_RUN = 25
# A run with ties needs every pair, at a cost that grows as about the sixth power of its length.
_MOST_WITH_TIES, _MOST_WITH_TIES_IF_THOROUGH = 40, 64
# A clearance costs some of the value, so it is tried only if this share is still missing.
_SHORTFALL = 0.1
_CLEARANCES = (Fraction(1, 30), Fraction(1, 15), Fraction(1, 10), Fraction(1, 4))


class _Program(NamedTuple):
    """In words, the shapes of all the terms, and those of them that the program keeps."""

    description: str
    shapes: Shapes
    kept: Shapes


def exceeds(problem: Problem, attained: float, bound: float) -> bool:
    """By more than rounding, which leaves a trace even where a run should end at exactly 0."""
    power = _POWERS_OF_L[problem.metric] - _POWERS_OF_L[problem.initial]
    size = float(problem.objective.smoothness or 1) ** power * float(problem.initial_bound or 1)
    return attained > bound * (1 + _ROUNDING) + _TRACE * size


class _Best:
    """The best instance so far."""

    def __init__(self, problem: Problem, upper: float | None) -> None:
        self.problem = problem
        self.upper = math.inf if upper is None else upper
        self.instance: Instance | None = None

    def gains(self, value: float) -> bool:
        return self.instance is None or value > self.instance.value * (1 + _WORTHWHILE)

    def take(self, candidates: Iterable[Instance | None], goal: float = math.inf) -> None:
        """Until the best is as good as the goal, or as the upper bound."""
        goal = min(goal, self.upper)
        for found in candidates if self.gains(goal) else ():
            if found and self.gains(found.value) and not self._is_noise(found):
                self.instance = found
            if not self.gains(goal):
                return

    def _is_noise(self, found: Instance) -> bool:
        """Whether it is above the checked bound for no better reason than rounding."""
        if found.value <= self.upper * (1 + _ROUNDING):
            return False
        if not exceeds(self.problem, found.value, self.upper):
            return True
        # What a method makes of rounding errors changes when they do. A fault in the bound stays.
        terms, steady = found.problem.terms, _STEADY * (found.value - self.upper)
        again = (replayed(self.problem, terms, found.x0 * (1 - shift), "") for shift in _SHIFTS)
        return any(run is None or abs(run.value - found.value) > steady for run in again)


def best_instance(
    problem: Problem, upper: float | None, primal: Primal | None, effort: str
) -> Instance | None:
    """`primal` is a worst run of the problem's own program. The search stops near `upper`."""
    best = _Best(problem, upper)
    choices = [] if effort == "none" else list(subclasses(problem.objective))
    for name, shapes in choices:
        best.take(on_the_line(problem, name, shapes))
    if not choices or primal is None or problem.iterations > _MOST_ITERATIONS[effort]:
        return best.instance
    exact, thorough = _is_exact(problem), effort == "thorough"
    if _has_ties(problem):
        best.take(largest_coordinate(problem, choices[0][1]))
    if exact:
        best.take(interpolants(problem, choices[0][1], primal, "an interpolant of a worst run"))
    if thorough or not exact:
        for program in _programs(problem, choices, thorough):
            _interpolate(problem, program, best, thorough)
    return best.instance


def _interpolate(problem: Problem, program: _Program, best: _Best, thorough: bool) -> None:
    """Try the cheapest program first. The others are for when a run falls short of its value."""
    short = problem.iterations <= _SHORT_RUN
    tries = [("neighbours", Fraction(0))]
    most = _MOST_WITH_TIES_IF_THOROUGH if thorough else _MOST_WITH_TIES
    if _has_ties(problem) and problem.iterations <= most:
        # With one pair left out, another tangent can be highest, and the run leaves its samples.
        tries.append(("all", Fraction(0)))
    elif short or thorough:
        tries.append(("all" if short and thorough else "auto", Fraction(0)))
    if problem.objective.mu:
        tries += [("neighbours", clearance) for clearance in _CLEARANCES]
    promised = best.upper
    for pairs, clearance in tries:
        if not best.gains(promised * (1 - (_SHORTFALL if clearance else MEETING / 2))):
            return
        samples = worst_samples(problem, program.kept, pairs, clearance)
        if samples is None:
            return
        primal, promised = samples
        best.take(interpolants(problem, program.shapes, primal, program.description), promised)


def _has_ties(problem: Problem) -> bool:
    """Whether the method asks for a subgradient, of which a function may have many."""
    return hasattr(problem.objective.terms.get("f"), "M")


def _is_exact(problem: Problem) -> bool:
    """Whether a function through the samples of the problem's own program repeats their run."""
    objective = problem.objective
    return objective.geometry is None and objective.convex and not _has_ties(problem)


def _programs(
    problem: Problem, choices: list[tuple[str, Shapes]], thorough: bool
) -> Iterator[_Program]:
    objective, whole = problem.objective, []
    for name, shapes in choices:
        others = [other for other in shapes if other != name]
        needed = any(shapes[other].growth for other in others) or names_terms(problem.method)
        alone = others and objective.homogeneous and not needed and not _is_exact(problem)
        if alone and shapes[name].curves and not shapes[name].is_rigid:
            description = f"an interpolant of a worst run with {' = '.join(others)} = 0"
            yield _Program(description, shapes, {name: shapes[name]})
        convex = all(shape.least >= 0 for shape in shapes.values())
        if (thorough or not alone) and shapes not in whole and (convex or not others):
            whole.append(shapes)
    for shapes in whole:
        plain = plain_shapes(objective)
        grown = [
            name for name in shapes if shapes[name].growth > plain[name].growth and len(shapes) > 1
        ]
        where = "".join(f" in which {name} has the growth" for name in grown)
        yield _Program(f"an interpolant of a worst run{where}", shapes, shapes)
