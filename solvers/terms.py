"""What a method may ask of a named term of F, beyond the gradient of f and the prox of h."""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from solvers.arrays import Array, squared_norm
from solvers.problems.base import Problem
from solvers.problems.calls import array_from, guarded, number_from
from solvers.problems.custom import Custom
from solvers.problems.penalties import L1, Constraint, Zero
from solvers.problems.piecewise import PiecewiseSum

# `solvers.minimize`, which is handed in because the run loop is built on this module.
Minimize: TypeAlias = Callable[..., Any]


def is_split(problem: Problem) -> bool:
    """Whether f is itself a sum of named terms, as in a `PiecewiseSum`."""
    return not set(_named(problem)) <= {"f", "h"}


def term_gradient(problem: Problem, name: str, x: Array) -> Array:
    """A subgradient of the term at x."""
    term = _term(problem, name)
    if hasattr(term, "gradient"):
        return guarded(term, "gradient")(x)
    if type(term) is L1:
        return term.weight * np.sign(x)
    if not isinstance(term, Zero | Constraint):
        raise ValueError(f"the method asks for a subgradient of {name}: give it a `gradient(x)`")
    if guarded(term, "value", number_from)(x):
        raise ValueError(f"the method asks for a subgradient of {name} outside its constraint")
    return np.zeros_like(x)


def term_prox(
    problem: Problem, name: str, x: Array, step: float, minimize: Minimize | None
) -> Array:
    """The proximal point of step times the term at x."""
    term = _term(problem, name)
    if term is not problem:
        return guarded(term, "prox")(x, step)
    if hasattr(problem, "prox_f"):
        return array_from("prox_f", problem.prox_f, x, step)
    if minimize is None:
        raise ValueError("the method asks for the prox of f: give the problem a `prox_f`")
    return _solved_prox(problem, x, step, minimize)


def _named(problem: Problem) -> dict[str, Any]:
    return problem.terms if isinstance(problem, PiecewiseSum) else {}


def _term(problem: Problem, name: str) -> Any:
    terms = {"f": Zero() if is_split(problem) else problem, "h": problem.penalty} | _named(problem)
    if not isinstance(name, str) or name not in terms:
        raise ValueError(
            f"the method asks for the term {name!r}, but this problem has {', '.join(terms)}"
        )
    return terms[name]


def _solved_prox(problem: Problem, x: Array, step: float, minimize: Minimize) -> Array:
    """The prox of f has no closed form, so a run of its own finds it, down to rounding."""
    if not math.isfinite(squared_norm(x)):
        return x
    f, gradient = guarded(problem, "f", number_from), guarded(problem, "gradient")
    inner = Custom(
        lambda u: step * f(u) + squared_norm(u - x) / 2, lambda u: step * gradient(u) + (u - x)
    )
    failure = "the method asks for the prox of f, which was not found: give the problem a `prox_f`"
    if not math.isfinite(inner.f(x)):
        raise ValueError(f"{failure} (f is not finite at its argument)")
    result = minimize(inner, x, tol=1e-14)
    if not result.success:
        raise ValueError(f"{failure} ({result.message})")
    return result.x
