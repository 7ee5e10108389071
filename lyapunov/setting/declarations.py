"""The words with which a proof states its hypotheses and its notation."""

from collections.abc import Callable, Mapping
from typing import Any

from lyapunov.errors import InputError
from lyapunov.kernel import rules
from lyapunov.kernel.normal_form import Algebra
from lyapunov.kernel.rules import Fact
from lyapunov.kernel.signs import Region
from lyapunov.kernel.terms import Sort, Symbol, Term, term, unfolded, variable
from lyapunov.language import all_of, for_all
from lyapunov.setting.base import Line, Setting
from lyapunov.setting.definedness import has_unchecked_steps
from lyapunov.setting.notation import Notation
from lyapunov.setting.objective import Objective
from lyapunov.setting.ranges import finite_everywhere, with_root_signs
from lyapunov.setting.recurrence import Recurrence, ScalarSequence
from lyapunov.setting.run import Branching, Run
from lyapunov.setting.running import running
from lyapunov.tactics.context import is_about_parameters


class Declarations:
    """Whatever is declared here is printed in the statement of the claim."""

    def __init__(self) -> None:
        self.setting = Setting()
        self.notation = Notation(self.setting.traced)

    def parameters(self, names: str, sort: Sort = "real") -> list[Term]:
        """Arbitrary real numbers, integers or vectors: `L, mu = proof.parameters("L mu")`."""
        self.setting.reserve(*names.split())
        return [variable(name, sort) for name in names.split()]

    def index(self, name: str = "n", start: int = 0) -> Term:
        """An arbitrary integer from `start` on."""
        (index,) = self.parameters(name, "integer")
        self.setting.assume(index >= start)
        return index

    def sequence(self, name: str, sort: Sort = "real", *, coefficient: bool = False) -> Symbol:
        """An arbitrary sequence. Multipliers may depend on it if it is a `coefficient`."""
        self.setting.reserve(name)
        symbol = Symbol(name, sort, "coefficient" if coefficient else "", subscript=True)
        self.setting.arbitrary.append(symbol)
        return symbol

    def assume(self, *formulas: Term) -> Fact:
        """Add hypotheses to the claim."""
        facts = [rules.assume(with_root_signs(formula)) for formula in formulas]
        for fact in facts:
            self.setting.assume(fact.claim)
            self._assume_finite(finite_everywhere(fact.claim, self.setting.structures))
        return facts[0] if len(facts) == 1 else rules.conjoin(*facts)

    def _assume_unless_known(self, conditions: list[Term]) -> None:
        for condition in conditions:
            region = Region(Algebra(), filter(is_about_parameters, self.setting.assumptions))
            if not region.proves(condition):
                self.assume(condition)

    def _assume_finite(self, conditions: list[Term]) -> None:
        for condition in conditions:
            if condition not in self.setting.assumptions:
                self.setting.assume(condition)

    def define(self, name: str, body: Any) -> Any:
        """An abbreviation: a term for a term, and for a function a family: E[n] or P(a, b)."""
        self.setting.reserve(name, is_abbreviation=True)
        if callable(body):
            return self.notation.family(name, body)
        return self.notation.abbreviation(name, body)

    def objective(
        self, f: Any = None, h: Any = None, *shapes: Any, unique: bool = False, h_name: str = "h"
    ) -> Objective:
        """F = f + h from function classes, with conditions such as `QuadraticGrowth(mu)` on F."""
        self.setting.reserve("f", "∇f", "F", "x*")
        objective = Objective(f, h, shapes, unique, h_name)
        self._assume_unless_known(objective.parameter_conditions())
        self.setting.add(objective, objective.lines())
        return objective

    def run(
        self,
        method: Any,
        objective: Objective,
        *,
        first: int = 0,
        names: Mapping[str, str] | None = None,
        branching: Branching | None = None,
    ) -> Run:
        """The iterates of a method from any x at index `first`. `names` renames its fields."""
        if not hasattr(method, "start"):
            raise InputError(f"{method!r} is not a method such as Gradient(step_size)")
        try:
            run = Run(method, objective, first, names or {}, branching, self.setting.assumptions)
        except TypeError as error:
            raise InputError(
                f"a step in a proof may use only arithmetic and the oracle: {error}"
            ) from None
        self.setting.reserve(*(symbol.name for symbol in run.symbols))
        self._add(run, run.lines())
        return run

    def recursion(
        self,
        name: str,
        initial: Any,
        update: Callable[[Term, Term], Any],
        *,
        first: int = 0,
        coefficient: bool = False,
    ) -> ScalarSequence:
        """The sequence with s[first] = initial and s[k + 1] = update(k, s[k])."""
        sort: Sort = "vector" if term(initial).sort == "vector" else "real"
        symbol = Symbol(name, sort, "coefficient" if coefficient else "", subscript=True)
        (k, present), body = self.setting.traced(update, ("k", "integer"), (name, sort))
        sequence = ScalarSequence(symbol, first, initial, k, present, body)
        self.setting.reserve(name)
        definition = Line("Let", all_of(sequence.start_formula, sequence.readable_step))
        self._add(sequence, [definition])
        return sequence

    def total(self, summand: Callable[[Term], Any], first: int = 0) -> ScalarSequence:
        """The sums S[n] of summand(k) over k = first, ..., n, with S[first - 1] = 0."""
        return self._running("+", summand, first)

    def product(self, factor: Callable[[Term], Any], first: int = 0) -> ScalarSequence:
        """The products P[n] of factor(k) over k = first, ..., n, with P[first - 1] = 1."""
        return self._running("*", factor, first)

    def _running(self, op: str, part: Callable[[Term], Any], first: int) -> ScalarSequence:
        (k,), body = self.setting.traced(part, ("k", "integer"))
        sequence = running(op, body, k, first)
        for other in self.setting.structures:
            if isinstance(other, ScalarSequence) and other.symbols == sequence.symbols:
                if unfolded(other.step_formula) == unfolded(sequence.step_formula):
                    return other
                raise InputError(f"{sequence.symbols[0].name} stands for two different things")
        self._add(sequence, [])
        return sequence

    def _add(self, sequence: Recurrence, lines: list[Line]) -> None:
        if has_unchecked_steps(sequence, self.setting.structures):
            name = ", ".join(each.name for each in sequence.symbols)
            lines = [*lines, Line(f"An undefined step of {name} may give any value.")]
        self.setting.add(sequence, lines)
        if lines:  # A sum shows its terms wherever it stands.
            whole = for_all(*sequence.parameters, sequence.start_formula & sequence.step_formula)
            self._assume_finite(finite_everywhere(whole, self.setting.structures))
