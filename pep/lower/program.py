"""The worst-case program of a subclass. Its samples can always be interpolated."""

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from lyapunov import classes
from lyapunov.certificates.forms import Scalar, Vector
from lyapunov.certificates.objective import Objective
from lyapunov.certificates.problem import Problem, Trace
from lyapunov.certificates.rationals import exact
from lyapunov.certificates.run import Run, Site
from lyapunov.classes import Inequality, Sample
from lyapunov.classes.base import squared_norm, tangent
from lyapunov.errors import InputError
from pep.lower.shapes import Shape, Shapes
from pep.sdp import DEFAULT_SOLVER
from pep.search.optimum import Search, UnboundedError
from pep.search.primal import Primal

# Against the solver's error of about 1e-9.
_MARGIN = Fraction(3, 10**7)


@dataclass(frozen=True)
class _WithoutTies(classes.LipschitzConvex):
    """At each sample its own tangent is the highest by a margin, so a run takes that slope."""

    margin: Fraction

    def interpolation(self, a: Sample, b: Sample) -> Inequality:
        change = Vector() if a.gradient is None else a.gradient - b.gradient
        return Inequality(tangent(b, a.point) + self.margin * squared_norm(change), a.value)


def _growth(run: Run, name: str, shape: Shape, site: Site) -> Scalar:
    """The parabola of curvature L that touches the term at the site stays above its growth."""
    offset = shape.growth * (site.point - run.minimiser.point)
    slack = site.values[name] - offset @ (site.point - run.minimiser.point) / 2
    if shape.L:
        slack -= squared_norm(site.gradients[name] - offset) / (2 * (shape.L - shape.growth))
    return slack


def _clearance(run: Run, name: str, site: Site, depth: Fraction) -> Scalar:
    """At the minimiser, the site's tangent is lower than it must be by depth ||gradient||^2."""
    allowed = run.terms[name].interpolation(run.minimiser.sample(name), site.sample(name))
    return allowed.slack - depth * squared_norm(site.gradients[name])


def worst_samples(
    problem: Problem, shapes: Shapes, pairs: str, clearance: Fraction = Fraction(0)
) -> tuple[Primal, float] | None:
    """Those of a worst run on the sum of these terms, which has one minimiser, and its value.

    A long program leaves far pairs out, and then an early tangent can cover a late sample. A
    `clearance` keeps each tangent away from the minimiser, at a small cost to the value.
    """
    growth = sum(shape.growth for shape in shapes.values())
    floored = {n: s for n, s in shapes.items() if s.growth > s.least and not s.is_rigid}
    geometry = classes.QuadraticGrowth(growth) if floored and growth else None
    try:
        objective = Objective({name: shape.kind for name, shape in shapes.items()}, geometry, True)
        trace = Trace(replace(problem, objective=objective, probes=()))
        run = trace.run
        for name, shape in floored.items():
            for site in run.sites.values():
                if name in site.values and not site.is_minimiser:
                    trace.hypotheses[f"floor {name} {site.label}"] = _growth(run, name, shape, site)
                if clearance and growth and name in site.gradients and not site.is_minimiser:
                    row = _clearance(run, name, site, clearance / growth)
                    trace.hypotheses[f"clearance {name} {site.label}"] = row
        if "f" in shapes and (limit := getattr(shapes["f"].kind, "M", None)):
            size = Fraction(problem.initial_bound or 1)
            value = size if problem.initial == "gap" else Fraction(size**0.5) * limit
            run.terms["f"] = _WithoutTies(exact(limit), exact(_MARGIN * value / limit**2))
        with np.errstate(all="ignore"):
            search = Search(trace, DEFAULT_SOLVER)
            primal = search.optimum(pairs).primal
            return None if primal is None else (primal, primal.scalar(search.metric))
    except (UnboundedError, InputError, OverflowError, np.linalg.LinAlgError):
        return None
