"""The search for an example in which given formulas hold."""

import random
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import chain
from typing import Any, NamedTuple

from lyapunov.kernel.limits import TooLarge
from lyapunov.kernel.normal_form import Algebra, Rejected
from lyapunov.kernel.signs import Region
from lyapunov.kernel.terms import (
    FALSE,
    Symbol,
    Term,
    bare,
    has_quantifier,
    subterms,
    variable,
)
from lyapunov.tactics.context import is_about_parameters
from lyapunov.witness.arithmetic import Exact, Floats, Undefined
from lyapunov.witness.model import Model

RANDOM_TRIALS = 400
MAX_EXACT_CHECKS = 12
SOLVER_SECONDS = 3
_SIMPLE = (
    "1 1/2 2 0 1/10 3 1/4 3/2 1/3 4 9/10 5 1/5 10 3/4 2/3 1/100 5/2 20 9 100 1/20 19/10 -1 -1/2"
)
_REALS = tuple(map(Fraction, _SIMPLE.split()))
_INTEGERS = tuple(map(Fraction, (0, 1, 2, 3, 1, 2, 4, 5, 8)))


class Candidate(NamedTuple):
    values: Mapping[Any, Any]
    dimension: int = 1
    seed: int = 0
    plain: frozenset[str] = frozenset()


class Search:
    """`structures` give meanings to symbols. `hints` fix variables, first values and symbols."""

    def __init__(
        self, structures: Sequence[Any], formulas: Sequence[Term], hints: Mapping[Any, Any]
    ) -> None:
        self._structures, self._hints = structures, hints
        self._formulas = [part for formula in formulas for part in _conjuncts(formula)]
        self._plain = [f for f in self._formulas if not has_quantifier(f)]
        self._region = [formula for formula in self._plain if is_about_parameters(formula)]
        granted = [each for structure in structures for each in structure.hypotheses]
        free = frozenset().union(*(each.free for each in (*self._formulas, *granted)))
        nodes = subterms(*self._formulas, *granted)
        scalars = (n for n in nodes if n.op == "variable" and n.head in free and n.sort != "vector")
        self._unknowns = [node for node in scalars if node not in hints]

    def find(self) -> Model | None:
        """An exact example in which the checker proves every formula and every hypothesis."""
        promising = filter(
            self._seems_to_hold, chain(self._random_candidates(), self._solved_candidates())
        )
        for _, candidate in zip(range(MAX_EXACT_CHECKS), promising, strict=False):
            for choice in (self._simplified(candidate), candidate):
                if model := self._confirmed(choice):
                    return model
        return None

    def _model(self, candidate: Candidate, arithmetic: Floats | Exact) -> Model:
        model = Model(
            arithmetic, candidate.dimension, candidate.seed, {**candidate.values, **self._hints}
        )
        model.plain = candidate.plain
        for structure in self._structures:
            model.meanings.update(structure.interpret(model))
        return model

    def _seems_to_hold(self, candidate: Candidate) -> bool:
        try:
            return all(map(self._model(candidate, Floats()).value, (*self._region, *self._plain)))
        except (Undefined, ZeroDivisionError):
            return False

    def _confirmed(self, candidate: Candidate) -> Model | None:
        try:
            model = self._model(candidate, Exact())
            granted = [
                each for structure in self._structures for each in structure.must_be_checked(model)
            ]
            return model if all(map(model.establishes, (*self._formulas, *granted))) else None
        except (Undefined, ZeroDivisionError):
            return None

    def _random_candidates(self) -> Iterator[Candidate]:
        generator = random.Random(0)
        spelt_out = any(isinstance(hint, Symbol) for hint in self._hints)
        sizes = {len(value) for value in self._hints.values() if isinstance(value, list | tuple)}
        misses = 0
        for trial in range(RANDOM_TRIALS):
            values = self._point_of_region(generator)
            misses += values is None
            if misses > 20 + trial // 2:
                return
            if values is not None:
                is_early = trial < RANDOM_TRIALS // 8
                dimension = max(sizes, default=1 if spelt_out or trial < RANDOM_TRIALS // 2 else 2)
                yield Candidate(values, dimension, 0 if is_early else trial)

    def _point_of_region(self, generator: random.Random) -> dict[Term, Any] | None:
        """Draw the unknowns one by one, each until the conditions that it completes hold."""
        values: dict[Term, Any] = {}
        left = {unknown.head for unknown in self._unknowns}
        for unknown in self._unknowns:
            left.remove(unknown.head)
            due = [f for f in self._region if unknown.head in f.free and f.free.isdisjoint(left)]
            options = [
                bare(f).args[1] for f in due if bare(f).op == "=" and bare(f).args[0] == unknown
            ]
            pool = _INTEGERS if unknown.sort == "integer" else _REALS
            options = [each for each in options if unknown.head not in each.free]
            shuffled: list[Any] = generator.sample(pool, len(pool))
            for option in options or shuffled:
                values[unknown] = option
                if self._meets(due, values):
                    break
            else:
                return None
        return values

    def _meets(self, formulas: list[Term], values: dict[Term, Any]) -> bool:
        model = Model(Floats(), 1, 0, {**values, **self._hints})
        try:
            return all(map(model.value, formulas))
        except Undefined:
            # It may speak of a sequence that only the whole example defines.
            return any(node.op == "apply" for node in subterms(*formulas))

    def _solved_candidates(self) -> Iterator[Candidate]:
        """Let z3 choose the parameters, for the simplest function and the first few indices."""
        reals = {u: variable(f"?{u}") for u in self._unknowns if u.sort == "real"}
        indices = [unknown for unknown in self._unknowns if unknown.sort == "integer"]
        for index in range(3 if indices else 1):
            fixed = dict.fromkeys(indices, index)
            try:
                model = self._model(Candidate({**reals, **fixed}), Exact())
                truths = [model.value(formula) for formula in self._plain]
                if any(truth is False for truth in truths):
                    continue
                algebra = Algebra()
                open_ones = [truth for truth in truths if isinstance(truth, Term)]
                found = Region(algebra, open_ones, SOLVER_SECONDS).counter_model(FALSE)
            except (Undefined, Rejected, TooLarge, ZeroDivisionError):
                continue
            if found.status == "sat":
                chosen = {
                    algebra.atoms[p]: Fraction(v.rstrip("…")) for p, v in found.values.items()
                }
                yield Candidate(
                    {**{u: chosen.get(stand_in, 1) for u, stand_in in reals.items()}, **fixed}
                )

    def _simplified(self, candidate: Candidate) -> Candidate:
        """The candidate with the simplest values that keep it promising."""
        candidate = self._with_plain_draws(candidate)
        for unknown in self._unknowns * 2:
            present = candidate.values[unknown]
            for option in _INTEGERS if unknown.sort == "integer" else _REALS:
                if isinstance(present, Term) or option == present:
                    break
                simpler = candidate._replace(values={**candidate.values, unknown: option})
                if self._seems_to_hold(simpler):
                    candidate = simpler
                    break
        return self._with_plain_draws(candidate)

    def _with_plain_draws(self, candidate: Candidate) -> Candidate:
        """Its function and its points, with each feature taken away that it can do without."""
        model = self._model(candidate, Floats())
        for formula in self._plain:
            model.value(formula)
        for what in model.unusual:
            simpler = candidate._replace(plain=candidate.plain | {what})
            if self._seems_to_hold(simpler):
                candidate = simpler
        return candidate


def _conjuncts(formula: Term) -> list[Term]:
    if bare(formula).op != "and":
        return [formula]
    return [part for each in bare(formula).args for part in _conjuncts(each)]
