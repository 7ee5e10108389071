"""Random points of a region, which rule out most bad guesses before z3 is asked."""

import math
import operator
import random
from typing import Any

from lyapunov.kernel.normal_form import Algebra, Sign
from lyapunov.kernel.ratio import Ratio, monomials
from lyapunov.kernel.signs import Answer, Region
from lyapunov.kernel.terms import RELATIONS, Term, bare

POINTS = 12
ATTEMPTS = 40
DRAWS_PER_ATOM = 25
MAX_SAMPLED_TERMS = 5000
_TOLERANCE = 1e-9

Monomials = list[tuple[float, list[tuple[int, int]]]]


class SampledRegion(Region):
    """Answers "unsat" when no sample is a counter-model. It only orders the search: never give it
    to a rule. Where the region is too thin to sample, it asks z3 after all."""

    def __init__(self, algebra: Algebra, premises: list[Term]) -> None:
        super().__init__(algebra, premises)
        self._formulas = premises
        self._slacks = {r: algebra.slack(r).ratio for each in premises for r in _relations(each)}
        self._points: list[list[float]] | None = None
        self._monomials: dict[int, tuple[Any, Monomials]] = {}

    def counter_model(self, what: Sign | Term) -> Answer:
        if (
            not isinstance(what, Sign)
            or what.ratio.is_constant
            or len(what.ratio) > MAX_SAMPLED_TERMS
            or not self._sample()
        ):
            return super().counter_model(what)
        values = [self._ratio(what.ratio, point) for point in self._sample()]
        if what.relation == "=":
            fails = any(abs(value) > _TOLERANCE for value in values)
        else:
            fails = what.relation != "!=" and any(value < -_TOLERANCE for value in values)
        return Answer("sat" if fails else "unsat", {})

    def _sample(self) -> list[list[float]]:
        if self._points is None or (
            self._points and len(self._points[0]) < len(self.algebra.atoms)
        ):
            generator, due = random.Random(0), self._premises_by_last_atom()
            self._points = []
            for attempt in range(ATTEMPTS):
                if len(self._points) == POINTS or attempt > 6 + 4 * len(self._points):
                    break
                if point := self._point(generator, due):
                    self._points.append(point)
        return self._points

    def _premises_by_last_atom(self) -> dict[int, list[Term]]:
        due: dict[int, list[Term]] = {}
        for formula in self._formulas:
            ratios = [self._slacks[relation] for relation in _relations(formula)]
            polynomials = [part for ratio in ratios for part in (ratio.top, ratio.bottom)]
            atoms = [
                atom for p in polynomials for _, powers in self._compiled(p) for atom, _ in powers
            ]
            due.setdefault(max(atoms, default=0), []).append(formula)
        return due

    def _point(self, generator: random.Random, due: dict[int, list[Term]]) -> list[float] | None:
        point: list[float] = []
        for atom in range(len(self.algebra.atoms)):
            for _ in range(DRAWS_PER_ATOM):
                point[atom:] = [self._draw(generator, atom, point)]
                if all(self._holds(formula, point) for formula in due.get(atom, ())):
                    break
            else:
                return None
        return point

    def _draw(self, generator: random.Random, atom: int, point: list[float]) -> float:
        for op, operands, _ in self.algebra.definitions.get(atom, ()):
            try:
                values = [self._ratio(operand, point[:atom]) for operand in operands]
            except IndexError:
                continue  # Its square is given in atoms that are still to be drawn.
            return max(values) if op == "max" else math.sqrt(abs(values[0]))
        size = math.exp(generator.gauss(0, 1.5))
        return (
            -size if generator.random() < 0.2 and atom not in self.algebra.inner_products else size
        )

    def _holds(self, formula: Term, point: list[float]) -> bool:
        formula = bare(formula)
        if formula.op in RELATIONS:
            slack = self._ratio(self._slacks[formula], point)
            return abs(slack) <= _TOLERANCE if formula.op == "=" else slack >= 0
        truths = [self._holds(part, point) for part in formula.args]
        if formula.op in ("not", "implies"):
            return operator.le(*truths) if formula.op == "implies" else not truths[0]
        return all(truths) if formula.op == "and" else any(truths)

    def _ratio(self, ratio: Ratio, point: list[float]) -> float:
        """The value, or 0 where rounding could have made its sign."""
        try:
            top, bottom = (
                [
                    c * math.prod(point[atom] ** e for atom, e in powers)
                    for c, powers in self._compiled(p)
                ]
                for p in (ratio.top, ratio.bottom)
            )
            return 0 if abs(sum(top)) < _TOLERANCE * sum(map(abs, top)) else sum(top) / sum(bottom)
        except (OverflowError, ZeroDivisionError):
            return 0

    def _compiled(self, polynomial: Any) -> Monomials:
        # Keeping the polynomial keeps its identity from being reused.
        key = id(polynomial)
        if key not in self._monomials:
            compiled = [(_float(c), powers) for c, powers in monomials(polynomial)]
            self._monomials[key] = polynomial, compiled
        return self._monomials[key][1]


def _float(number: Any) -> float:
    try:
        return int(number.p) / int(number.q)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def _relations(formula: Term) -> list[Term]:
    formula = bare(formula)
    return (
        [formula]
        if formula.op in RELATIONS
        else [r for part in formula.args for r in _relations(part)]
    )
