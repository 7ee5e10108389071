"""Sequences defined by a start and a step: the runs of methods, sums and products."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from lyapunov.errors import InputError
from lyapunov.kernel import rules
from lyapunov.kernel.rules import Fact
from lyapunov.kernel.terms import (
    Symbol,
    Term,
    apart_from,
    rebound,
    substitute,
    subterms,
    term,
    variable,
)
from lyapunov.language import all_of, equal, for_all, implies, named
from lyapunov.printing import HIDDEN
from lyapunov.setting.base import Structure
from lyapunov.setting.notation import printed_letters
from lyapunov.witness.model import Model, Undefined

# A variable that no proof file can have met before.
STEP_NUMBER = variable("step number", "integer")
MAX_UNROLLED_STEPS = 200


class Branch(NamedTuple):
    """Where the condition holds, each sequence at k + 1 is its update."""

    condition: Term | None
    updates: Mapping[Symbol, Term]


class Recurrence(Structure):
    """Sequences that exist whatever the parameters are, since each step reads only the past.

    The branches are written in `step_number` and in placeholders, which `current` maps to the
    sequences' present values. Their conditions exclude each other. Every other variable in them
    becomes an argument of the sequences, so use `symbols` and not the symbols that were passed.
    """

    def __init__(
        self,
        title: str,
        first: int,
        initial: Mapping[Term, Term],
        branches: Sequence[Branch],
        current: Mapping[Term, Term],
        step_number: Term = STEP_NUMBER,
    ) -> None:
        self.first, self._step_number = first, step_number
        drafts = list(branches[0].updates)
        written = [each for branch in branches for each in branch.updates.values()]
        written += [branch.condition for branch in branches if branch.condition is not None]
        names = {each.name for each in drafts}
        if any(node.op == "apply" and node.head.name in names for node in subterms(*written)):
            raise InputError(f"a step of {title} may read only the values that it is given")
        defined = (
            node
            for node in subterms(*initial.values())
            if node.op == "apply" and node.head.name in names
        )
        free_values = {each[first] for each in drafts}.difference(initial)
        if not free_values.issuperset(defined):
            raise InputError(f"the first values of {title} cannot depend on values that it defines")

        free = frozenset().union(*(each.free for each in (*written, *initial.values())))
        free -= {each.head for each in (step_number, *current)}
        closure = tuple(sorted(free, key=lambda each: (each.name, each.sort)))
        closed = {
            each: replace(
                each,
                closure=closure,
                origin=first if closure and each[first] not in initial else None,
            )
            for each in drafts
        }
        self.symbols = list(closed.values())
        self.parameters = self.symbols[0].parameters
        taken = printed_letters(*written, *initial.values(), besides=[step_number, *current])
        name = next((name for name in "kji" if name not in taken), "k′")
        self.k = apart_from(variable(name, "integer"), free)
        self._initial = {
            rebound(left, self.symbols): rebound(right, self.symbols)
            for left, right in initial.items()
        }
        self._current = {
            old: substitute(rebound(new, self.symbols), {step_number: self.k})
            for old, new in current.items()
        }
        self._branches = [
            Branch(
                None if condition is None else self.at(condition, self.k),
                {closed[symbol]: self.at(update, self.k) for symbol, update in updates.items()},
            )
            for condition, updates in branches
        ]
        steps = all_of(*map(self._equations, self._branches))
        self.step_formula = self._definition(
            f"the step of {title}", for_all(self.k, implies(self.k >= first, steps))
        )
        starts = [equal(left, right) for left, right in self._initial.items()]
        self.start_formula = self._definition(f"the start of {title}", all_of(*starts))
        declared = [self.step_formula, self.start_formula]
        # The variable of an enclosing definition has no value of its own.
        self._declared = [] if any(HIDDEN in each.name for each in closure) else declared
        general = [for_all(*self.parameters, each) for each in declared if closure]
        self.hypotheses = [*self._declared, *general]

    def _definition(self, title: str, formula: Term) -> Term:
        return named(Symbol(title, kind="definition"), formula, *self.parameters)

    def at(self, written: Term, index: Any) -> Term:
        """A term in the placeholders, at the step of this index."""
        current = {old: substitute(new, {self.k: index}) for old, new in self._current.items()}
        return substitute(written, {**current, self._step_number: index})

    @property
    def computations(self) -> tuple[list[Term], list[Term]]:
        """The terms of the start, and the equations of each branch of step `k`."""
        return [*self._initial.values()], [*map(self._equations, self._branches)]

    def definitions(
        self, symbol: Symbol, index: int, parameters: Sequence[Term]
    ) -> list[tuple[Term | None, Term]]:
        """For each branch, its condition and the value at the index. Empty for a free value."""
        given = dict(zip(self.parameters, parameters, strict=False))
        if symbol[index] in self._initial:
            return [(None, substitute(self._initial[symbol[index]], given))]
        given[self.k] = term(index - 1)
        return [
            (
                None if condition is None else substitute(condition, given),
                substitute(updates[symbol], given),
            )
            for condition, updates in (self._branches if index > self.first else ())
        ]

    @property
    def start(self) -> Fact:
        """The equations for the first values."""
        return rules.assume(self.start_formula)

    def step(self, index: Any) -> Fact:
        """The equations that give the values at index + 1."""
        guarded = rules.assume(self.step_formula).of(index)
        return rules.detach(guarded, rules.assume(term(index) >= self.first))

    @property
    def readable_step(self) -> Term:
        """The step, with each new value on the left."""
        steps = all_of(*(self._equations(branch, turn=False) for branch in self._branches))
        return for_all(self.k, implies(self.k >= self.first, steps))

    def _equations(self, branch: Branch, turn: bool = True) -> Term:
        # A proximal point is renamed to the iterate, so that residuals show the iterate.
        equations = all_of(
            *(
                equal(update, symbol[self.k + 1])
                if turn and update.op == "apply" and update.head.name == "prox"
                else equal(symbol[self.k + 1], update)
                for symbol, update in branch.updates.items()
            )
        )
        return equations if branch.condition is None else implies(branch.condition, equations)

    def interpret(self, model: Model) -> dict[Symbol, Callable[..., Any]]:
        return {symbol: partial(self._unrolled, model, symbol) for symbol in self.symbols}

    def must_be_checked(self, model: Model) -> list[Term]:
        """All of them if an example sets more than the free first values."""
        free = {symbol[self.first] for symbol in self.symbols} - self._initial.keys()
        set_by_hand = [hint for hint in model.hints if getattr(hint, "head", hint) in self.symbols]
        return [] if free.issuperset(set_by_hand) else self._declared

    def _unrolled(self, model: Model, symbol: Symbol, value: Any, *parameters: Any) -> Any:
        index = model.whole(value)
        if index == self.first and symbol[index] not in self._initial:
            return model.free_value(symbol[index])
        if parameters:
            model = model.binding(dict(zip(self.parameters, parameters, strict=True)))
        if symbol[index] in self._initial:
            return model.value(self._initial[symbol[index]])
        if not self.first < index <= self.first + MAX_UNROLLED_STEPS:
            raise Undefined
        for earlier in range(self.first + 1, index - 1):
            # This keeps the recursion shallow.
            model.applied(symbol, (model.number(earlier), *map(model.value, self.parameters)))
        local = model.binding({self.k: model.number(index - 1)})
        for condition, updates in self._branches:
            if condition is None or local.decides(condition):
                return local.value(updates[symbol])
        raise Undefined


class ScalarSequence(Recurrence):
    """One sequence: `s[n]`, `s.start` and `s.step(n)`. The update is a term in k and `present`."""

    def __init__(
        self, symbol: Symbol, first: int, initial: Any, k: Term, present: Term, update: Term
    ) -> None:
        start, branch = {symbol[first]: term(initial)}, Branch(None, {symbol: update})
        super().__init__(symbol.name, first, start, [branch], {present: symbol[k]}, k)

    def __getitem__(self, index: Any) -> Term:
        return self.symbols[0][index]

    __iter__ = None
