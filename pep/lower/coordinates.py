"""A Lipschitz function that is hard for every subgradient method, and needs no program."""

import math
from collections.abc import Iterator

import numpy as np

from lyapunov.certificates.problem import Problem
from pep.lower.instance import Instance, replayed
from pep.lower.line import flattest
from pep.lower.shapes import Shapes


def largest_coordinate(problem: Problem, shapes: Shapes) -> Iterator[Instance | None]:
    """Each subgradient shows one coordinate, so n steps leave one of n + 1 as it was."""
    size = problem.iterations + 1
    x0 = np.full(size, math.sqrt(float(problem.initial_bound or 1) / size))
    terms = {name: flattest(shape, size, 0) for name, shape in shapes.items()}
    terms["f"] = shapes["f"].function(float(shapes["f"].kind.M) * np.eye(size))
    yield replayed(problem, terms, x0, "the largest coordinate")
