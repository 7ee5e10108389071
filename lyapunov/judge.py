"""The verdict on one formula. "Proved" needs a fact for it whose hypotheses are all in force."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

from lyapunov.kernel.normal_form import Rejected
from lyapunov.kernel.rules import Fact
from lyapunov.kernel.terms import Symbol, Term
from lyapunov.phrase import joined, phrase
from lyapunov.setting.base import Structure
from lyapunov.setting.definedness import defined_by, defined_where, true_and_defined
from lyapunov.tactics.context import Context, has_kind
from lyapunov.tactics.defined import prove_condition
from lyapunov.tactics.prover import prove
from lyapunov.tactics.readable import explanation
from lyapunov.witness.refutation import (
    Witness,
    can_hold,
    contradict,
    describe,
    parts_of,
    refute,
    variables_of,
)
from lyapunov.witness.search import Search


class Disproof(NamedTuple):
    """For a statement that no single evaluation refutes, such as "there exists a constant".

    `by` derives 0 < 0 from the statement and `where`. An example of `where` is then a witness.
    """

    where: Sequence[Term]
    by: Any


class Outcome(NamedTuple):
    """A fact, or why there is none."""

    fact: Fact | None
    reason: str = ""
    residual: Term | None = None
    # The proofs that the formula's terms are defined.
    defined: Sequence[Fact] = ()


@dataclass(frozen=True)
class Judge:
    """The hypotheses in force at a step, and an example that the step offers."""

    structures: Sequence[Structure]
    assumptions: Sequence[Term]
    hints: Mapping[Any, Any] = field(default_factory=dict)
    # The claim's own sequences, and the facts of its earlier steps.
    sequences: Sequence[Symbol] = ()
    earlier: Sequence[Fact] = ()

    @property
    def context(self) -> Context:
        granted = tuple(each for structure in self.structures for each in structure.hypotheses)
        return Context(granted, sequences=tuple(self.sequences)).assuming(*self.assumptions)

    def attempt(self, goal: Term, by: Any, *, needs_example: bool = False) -> Outcome:
        """Try to prove the goal, and refuse a proof from hypotheses that nothing meets."""
        context = self.context
        outcome = _examined(context, goal, lambda: prove(context, goal, by))
        if outcome.fact is None:
            return outcome
        try:
            outcome = outcome._replace(defined=self._definedness(goal, by))
        except Rejected as error:
            return Outcome(
                None, f"a term is defined only where {error}, which does not follow here"
            )
        taken = variables_of(self.structures, self.assumptions)
        for conditions in dict.fromkeys(tuple(each) for each, _ in parts_of(goal, taken)):
            if contradict(assumed := [*self.assumptions, *conditions]):
                return Outcome(None, "the hypotheses contradict each other")
            if needs_example and not can_hold(self.structures, assumed, self.hints):
                return Outcome(
                    None, "no example was found that meets the hypotheses; give one as example="
                )
        return outcome

    def _definedness(self, goal: Term, by: Any) -> list[Fact]:
        """Proofs that the truth of the goal rests on no undefined term. Raises `Rejected`."""
        met = (
            each for formula in self.assumptions for each in defined_by(formula, self.structures)
        )
        context = self.context.assuming(*met)
        proofs = []
        for condition in defined_where(goal, self.structures):
            search = partial(
                prove_condition, context, condition, self.structures, [by, self.earlier]
            )
            fact, missing, *_ = _examined(context, condition, search)
            if fact is None:
                whole = true_and_defined(goal, self.structures)
                if fact := _examined(context, whole, partial(prove, context, whole, by)).fact:
                    return [fact]
                raise Rejected(missing)
            proofs.append(fact)
        return proofs

    def witness(self, goal: Term, disproof: Disproof | None = None) -> Witness | None:
        if disproof is None:
            return refute(self.structures, self.assumptions, goal, self.hints)
        narrowed = replace(self, assumptions=[*self.assumptions, *disproof.where])
        if narrowed.attempt(~goal, disproof.by).fact is None:
            return None
        model = Search(self.structures, narrowed.assumptions, self.hints).find()
        if model is None:
            return None
        where = joined(" and ", disproof.where) or "the hypotheses hold"
        return describe(
            self.structures, model, phrase("here ", where, ", and from that the negation is proved")
        )


def _examined(context: Context, goal: Term, tactic: Callable[[], Fact]) -> Outcome:
    """The tactics are not trusted, so their result is examined here."""
    try:
        fact = tactic()
    except (Rejected, ZeroDivisionError) as error:
        return Outcome(None, explanation(error), getattr(error, "residual", None))
    if type(fact) is not Fact or fact.claim != goal:
        return Outcome(None, "the tactic proved something else")
    others = fact.hypotheses.difference(context.accepted)
    if gaps := sorted(each.head.name for each in others if has_kind(each, "gap")):
        return Outcome(None, f"it rests on {', '.join(gaps)}, which is not proved")
    for hypothesis in others:
        if not has_kind(hypothesis, "lemma"):
            return Outcome(None, f"it rests on {hypothesis}, which is not a hypothesis")
    return Outcome(fact)
