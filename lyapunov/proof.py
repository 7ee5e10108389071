"""A claim, and the proof that is written for it step by step."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from lyapunov.errors import InputError, unknown_name
from lyapunov.hints import missing_facts
from lyapunov.judge import Disproof, Judge
from lyapunov.kernel import rules
from lyapunov.kernel.normal_form import Rejected
from lyapunov.kernel.rules import Fact
from lyapunov.kernel.terms import Symbol, Term, bare, free_variables, term
from lyapunov.language import for_all, named
from lyapunov.model import Model
from lyapunov.presentation import claim_markdown
from lyapunov.repairs import require_related
from lyapunov.results import ClaimResult, Finding, StepResult
from lyapunov.setting.base import Line
from lyapunov.setting.ranges import finite_everywhere, ranged, root_signs, with_root_signs
from lyapunov.tactics.conditions import sufficient_conditions
from lyapunov.witness.refutation import contradict


class Accepted(NamedTuple):
    """An inference that the checker accepted, kept so that tests can try variants of it."""

    label: str
    judge: Judge
    goal: Term
    by: Any


class Proof(Model):
    """Declare the setting, give the steps, and `conclude`. Each step is checked at once."""

    def __init__(self, id: str = "claim", title: str = "", source: str = "") -> None:
        super().__init__()
        self.id, self.title, self.source = id, title or id, source
        self.accepted: list[Accepted] = []
        self._steps: list[StepResult] = []
        self._facts: list[tuple[str, Fact]] = []
        self._defined: dict[Fact, None] = {}
        self._uses: list[ClaimResult] = []
        self._conclusions: list[Fact] = []
        self._rested_on: set[Term] = set()
        self._local: list[Term] = []
        self._checked: dict[Claim, Proof] = {}

    def assume(self, *formulas: Term) -> Fact:
        if any(step.witness for step in self._steps):
            raise InputError(
                "a hypothesis cannot follow a refuted step: state it first, or use `assuming`"
            )
        str(formulas)  # Refuses what is too large to print.
        fact = super().assume(*formulas)
        if self._conclusions and contradict(self.setting.assumptions):
            raise InputError("the hypotheses contradict each other")
        return fact

    @contextmanager
    def assuming(self, *formulas: Term) -> Iterator[Fact]:
        """Steps in this block may use the formulas. Using such a step later means meeting them."""
        facts = [rules.assume(with_root_signs(formula)) for formula in formulas]
        depth = len(self._local)
        for fact in facts:
            self._local += [fact.claim, *finite_everywhere(fact.claim, self.setting.structures)]
        try:
            yield facts[0] if len(facts) == 1 else rules.conjoin(*facts)
        finally:
            del self._local[depth:]

    def step(self, label: str, formula: Term, by: Any = (), **details: Any) -> Fact:
        """Check a formula as printed, and return it, or its repair, as a fact.

        by         the facts to use, with or without multipliers, and at most one tactic
        repair     what to prove instead if the formula does not hold as printed
        derived    what the derivation gives, where the formula differs from that harmlessly
        repair_by  the facts for `repair` or `derived`, if other than `by`
        note       a remark for the reader
        example    values that a witness, or an example of the hypotheses, should take
        disproof   a `Disproof`, where evaluating the formula cannot refute it
        weight     how much it matters if the step fails: "statement", "gap", "slip" or "reading"
        finding    a `Finding`, to give a weight and a summary that several steps share
        reading    how the text was read, if it leaves a choice. The verdict's line says it.
        added      a hypothesis that the text does not state, in words. Likewise.
        """
        return self._judge(label, formula, by, False, **details)

    def conclude(self, label: str, formula: Term, by: Any = (), **details: Any) -> Fact:
        """A step that is a statement of the claim, whose verdict is that of its conclusions."""
        if self._local:
            raise InputError("a conclusion cannot stand inside `assuming`: write implies(...)")
        self._conclusions.append(self._judge(label, formula, by, True, **details))
        return self._conclusions[-1]

    def cited(
        self, label: str, statement: Term | str, note: str = "", *, is_conclusion: bool = True
    ) -> None:
        """A statement that the source gives without proof. It yields no fact."""
        formula = None if isinstance(statement, str) else term(statement)
        note = note if formula is not None else f"{statement} {note}".strip()
        step = StepResult(
            label, "cited", "unknown", formula, (*self._local,), is_conclusion, note=note
        )
        self._steps.append(step)

    def use(self, other: Claim, values: Mapping[Term, Any] | None = None) -> list[Fact]:
        """The conclusions of another claim, with terms put for its variables.

        They keep that claim's hypotheses, which are shown from this one's where they are used.
        """
        proof = other.check(self._checked)
        result = proof.result
        self._uses.append(result)
        note = f"Checked as the claim {result.id}."
        step = StepResult(result.title, result.verdict, result.as_printed, note=note)
        self._steps.append(replace(step, readings=result.readings, added=result.added_hypotheses))
        return [rules.rebind(fact.at(values or {}), self._sequences) for fact in proof._conclusions]

    def conditions(self, formula: Term, by: Any = ()) -> list[Term]:
        """Conditions on the parameters that, with those in force, let `by` prove the formula."""
        try:
            return sufficient_conditions(
                self._current({}, term(formula)).context, term(formula), by
            )
        except Rejected as error:
            raise InputError(str(error)) from None

    @property
    def result(self) -> ClaimResult:
        assumptions = self.setting.assumptions
        concluded = [
            step.formula for step in self._steps if step.is_conclusion and step.formula is not None
        ]
        lines = self.setting.statement(concluded)
        # The runs are definitions and the assumptions are in the statement. The rest is trusted.
        used = self._rested_on.difference(assumptions)
        trusted = [
            Line(f"{each.head.name}:", bare(each))
            for each in used
            if each.op == "named" and each.head.kind not in ("gap", "definition")
        ]
        trusted.sort(key=str)
        return ClaimResult(
            self.id,
            self.title,
            self.source,
            lines,
            self.notation.equations,
            [*self._steps],
            trusted,
            facts=[*self._facts],
            uses=[*self._uses],
        )

    def _repr_markdown_(self) -> str:
        return claim_markdown(self.result)

    @property
    def _sequences(self) -> list[Symbol]:
        defined = (symbol for each in self.setting.structures for symbol in each.symbols)
        return [*self.setting.arbitrary, *defined]

    def _current(
        self, hints: Mapping[Any, Any], *formulas: Term, local: Sequence[Term] = ()
    ) -> Judge:
        structures = [*self.setting.structures]
        assumptions = [*self.setting.assumptions, *self._local, *local]
        granted = (each for structure in structures for each in structure.hypotheses)
        assumptions += root_signs([*assumptions, *granted, *formulas])
        hints = {key if isinstance(key, Symbol) else term(key): hints[key] for key in hints}
        earlier = [*(fact for _, fact in self._facts), *self._defined]
        return Judge(structures, assumptions, hints, self._sequences, earlier)

    def _ranged(self, formula: Any) -> tuple[Term, list[Term]]:
        """The formula as it is checked and printed, and the conditions that it is stated under."""
        if term(formula).sort != "formula":
            raise InputError(f"{formula} is not a formula")
        formula, conditions, standing = ranged(term(formula), self.setting.structures)
        self._assume_finite(standing)
        known = [*self.setting.assumptions, *self._local]
        return formula, [each for each in conditions if each not in known]

    def _judge(
        self,
        label: str,
        formula: Term,
        by: Any,
        is_conclusion: bool,
        *,
        repair: Term | None = None,
        derived: Term | None = None,
        repair_by: Any = None,
        note: str = "",
        example: Mapping[Any, Any] | None = None,
        disproof: Disproof | None = None,
        weight: str | None = None,
        finding: Finding | None = None,
        reading: str = "",
        added: str = "",
        **unknown: Any,
    ) -> Fact:
        for name in unknown:
            raise unknown_name("keyword", name, ("by", *(Proof._judge.__kwdefaults__ or ())))
        str(formula)  # Refuses what is too large to print, before any work on it.
        formula, finite = self._ranged(formula)
        other = repair if repair is not None else derived
        if other is not None:
            other, more = self._ranged(other)
            finite = list(dict.fromkeys([*finite, *more]))
            require_related(formula, other)
        written = [formula] if other is None else [formula, other]
        judge = self._current(example or {}, *written, local=finite)
        self.notation.admit(*written, *judge.assumptions)
        step = StepResult(
            str(label),
            "proved",
            "proved",
            formula,
            (*self._local, *finite),
            is_conclusion,
            note=note,
            location=_caller(),
            finding=_finding(weight, finding),
            readings=(str(reading),) if reading != "" else (),
            added=(str(added),) if added != "" else (),
        )

        def attempt(goal: Term, reasons: Any) -> Any:
            outcome = judge.attempt(goal, reasons, needs_example=is_conclusion)
            if outcome.fact is not None:
                self.accepted.append(Accepted(step.label, judge, goal, reasons))
                self._facts.append((step.label, outcome.fact))
                self._defined.update(dict.fromkeys(outcome.defined))
                self._rested_on.update(*(f.hypotheses for f in (outcome.fact, *outcome.defined)))
            return outcome

        fact, reason, residual, _ = attempt(formula, by)
        second = None if other is None else attempt(other, by if repair_by is None else repair_by)
        if fact is None:
            witness = judge.witness(formula, disproof)
            if witness is None and other is None:
                reason += missing_facts(judge, formula, by)
            if witness:
                self.setting.fix_meanings(formula)
            verdict: Any = "refuted" if witness else "unknown"
            step = replace(step, verdict=verdict, as_printed=verdict, witness=witness)
            step = replace(step, reason=reason, residual=residual, correction=other)
            if second is not None and second.fact is not None:
                fact, step = second.fact, replace(step, verdict="corrected")
            elif second is not None:
                step = replace(
                    step,
                    reason=f"{reason}. The repair fails: {second.reason}",
                    residual=second.residual,
                )
        elif second is not None and second.fact is not None:
            step = replace(step, derived=other)
        elif second is not None:
            raise InputError(f"{label} holds as printed, but its variant does not: {second.reason}")
        self._steps.append(step)
        return fact if fact is not None else _gap(step.label, formula if other is None else other)


@dataclass(frozen=True)
class Claim:
    """A proof that is checked when it is asked for."""

    id: str
    title: str
    source: str
    write: Callable[[Proof], None]

    def check(self, checked: dict[Claim, Proof] | None = None) -> Proof:
        """Run the proof. Claims that share `checked` are run once however often they are used."""
        checked = {} if checked is None else checked
        if self not in checked:
            proof = Proof(self.id, self.title, self.source)
            proof._checked = checked
            self.write(proof)
            checked[self] = proof
        return checked[self]


def claim(id: str, title: str = "", source: str = "") -> Callable[[Callable[[Proof], None]], Claim]:
    """Make a claim of a function that writes its proof."""
    return lambda write: Claim(id, title or id, source, write)


def _gap(label: str, formula: Term) -> Fact:
    """The formula as a hypothesis that marks whatever uses it, so that later steps can be tried."""
    unknowns = free_variables(formula)
    closed = named(Symbol(label, kind="gap"), for_all(*unknowns, formula))
    return rules.rename(rules.assume(closed).of(*unknowns), formula)


def _finding(weight: str | None, finding: Finding | None) -> Finding | None:
    if finding is not None and (weight is not None or not isinstance(finding, Finding)):
        raise InputError("give either weight='slip' or finding=Finding('slip', 'What is wrong.')")
    return finding if weight is None else Finding(weight)


def _caller() -> str:
    frame = inspect.currentframe()
    while frame is not None and frame.f_code.co_filename == __file__:
        frame = frame.f_back
    return "" if frame is None else f"{frame.f_code.co_filename}:{frame.f_lineno}"
