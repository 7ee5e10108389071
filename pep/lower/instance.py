"""A function and a start, and what the method of a problem does there."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

import solvers
from lyapunov.certificates.objective import Objective
from lyapunov.certificates.problem import Problem
from lyapunov.classes import Smooth
from solvers.arrays import Array, squared_norm
from solvers.methods.base import Method, Number, Point, State
from solvers.oracle import RunPoint
from solvers.problems.piecewise import Hull, MaxAffine, PiecewiseSum

_SHORT_STEP = 1e-6

# From the name of a metric and a point to its value there.
Quantities: TypeAlias = Callable[[str, Array], Any]


@dataclass(frozen=True)
class Instance:
    """`solvers.trajectory(problem, x0, method, n)` attains `value`, in floating point.

    The problem is in the class by its construction. It is least at the origin, where it is 0.
    """

    value: float
    description: str
    problem: PiecewiseSum = field(repr=False, compare=False)
    x0: Array = field(repr=False, compare=False)
    method: Method = field(repr=False)

    @property
    def dimension(self) -> int:
        return len(self.x0)

    def to_json(self) -> dict[str, Any]:
        """Each term as the name of its class in `solvers`, and the keywords that build it."""
        terms = {
            name: {"class": type(term).__name__}
            | {key: np.asarray(data).tolist() for key, data in vars(term).items() if key[0] != "_"}
            for name, term in self.problem.terms.items()
        }
        summary = {"description": self.description, "dimension": self.dimension}
        return summary | {"x0": self.x0.tolist(), "terms": terms}


class TermOracle:
    """Answers for each term by its name. A term that F lacks is 0."""

    def __init__(self, terms: Mapping[str, Any]) -> None:
        self._terms = terms

    def gradient(self, x: Point, term: str | None = None) -> Point:
        function: Any = self._terms.get(term or "f")
        return RunPoint(
            function.gradient(x.array) if hasattr(function, "gradient") else 0 * x.array
        )

    def prox(self, x: Point, step: Number, term: str | None = None) -> Point:
        function = self._terms.get(term or "h")
        return x if function is None else RunPoint(function.prox(x.array, float(step)))

    def sqrt(self, number: Number) -> float:
        return math.sqrt(number)

    def least_subgradient(self, objective: Objective, x: Array) -> Array:
        """The gradient mapping of a short step, which is never longer than any subgradient of F.

        With two terms that are not smooth there is no such mapping, and the answer is NaN.
        """
        rough = [name for name, kind in objective.terms.items() if not isinstance(kind, Smooth)]
        smooth = (term.gradient(x) for name, term in self._terms.items() if name not in rough)
        gradient = sum(smooth, 0 * x)
        if len(rough) != 1:
            return gradient * (math.nan if rough else 1)
        step = _SHORT_STEP / float(objective.smoothness or 1)
        return (x - self._terms[rough[0]].prox(x - step * gradient, step)) / step


@dataclass(frozen=True)
class OnTerms(Method):
    """A method with the oracle of its terms. The run loop's own oracle knows only f and h."""

    method: Method
    oracle: TermOracle

    def start(self, x0: Point) -> State:
        return self.method.start(x0)

    def step(self, state: State, oracle: Any, k: Number) -> State:
        return self.method.step(state, self.oracle, k)

    def named_state(self, state: State, k: int) -> State:
        return self.method.named_state(state, k)


def names_terms(method: Method) -> bool:
    return any(call.term for step in getattr(method, "steps", ()) for call in step.calls)


def is_plain(problem: Problem) -> bool:
    """Whether the run loop's own oracle can answer the method."""
    return set(problem.objective.terms) <= {"f", "h"} and not names_terms(problem.method)


def quantities(
    problem: Problem,
    oracle: TermOracle,
    gap: Callable[[Array], Any],
    square: Callable[[Array], Any],
) -> Quantities:
    """For a minimiser at the origin."""

    def quantity(name: str, x: Array) -> Any:
        if name == "gap":
            return gap(x)
        return square(x if name == "distance" else oracle.least_subgradient(problem.objective, x))

    return quantity


def measured(problem: Problem, iterates: list[Array], quantity: Quantities) -> tuple[Any, Any]:
    """The metric and the initial quantity of a run."""
    if problem.iterate == "best":
        metric = np.min([quantity(problem.metric, x) for x in iterates], axis=0)
    else:
        counted = problem.averaged if problem.iterate == "average" else [-1]
        metric = quantity(problem.metric, np.mean([iterates[k] for k in counted], axis=0))
    return metric, quantity(problem.initial, iterates[0])


def replayed(
    problem: Problem, terms: Mapping[str, MaxAffine | Hull], x0: Array, description: str
) -> Instance | None:
    """Run the method through `solvers`, whose terms verify every answer. None if the run fails."""
    objective, oracle = problem.objective, TermOracle(terms)
    whole = PiecewiseSum(terms, float(objective.smoothness or 1), float(objective.mu) or None)
    method = OnTerms(problem.method, oracle)
    try:
        with np.errstate(over="raise", invalid="raise"):
            if problem.initial_bound is not None:
                x0 = _within_bound(problem, whole, x0)
            states = solvers.trajectory(whole, x0, method, problem.iterations)
            quantity = quantities(problem, oracle, whole.gap, squared_norm)
            metric, initial = measured(problem, [state.x for state in states], quantity)
    except (ArithmeticError, ValueError):
        # Overflow, a start outside a set, or an answer that is not optimal.
        return None
    if not 0 < initial < math.inf or not math.isfinite(metric):
        return None
    value = max(float(metric / initial if problem.initial_bound is None else metric), 0.0)
    return Instance(value, description, whole, x0, problem.method if is_plain(problem) else method)


def _within_bound(problem: Problem, whole: PiecewiseSum, x0: Array) -> Array:
    """Move the start towards the minimiser until it meets the initial bound."""
    bound = float(problem.initial_bound or 1) * (1 - 1e-14)
    for _ in range(100):
        size = whole.gap(x0) if problem.initial == "gap" else squared_norm(x0)
        if size <= bound * (1 + 5e-15):
            return x0
        x0 = x0 * (bound / size) ** (1 if problem.initial == "gap" else 0.5)
    return 0 * x0
