"""From a goal and what a step says under `by`, to a fact."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from lyapunov.errors import InputError
from lyapunov.kernel import rules
from lyapunov.kernel.normal_form import Rejected
from lyapunov.kernel.rules import Fact, Weighted
from lyapunov.kernel.terms import Term, bare, has_quantifier, subterms, term, unfolded
from lyapunov.tactics.context import Context, cut, is_about_parameters, is_domain_condition, pieces
from lyapunov.tactics.instances import granted_instance, in_own_terms
from lyapunov.tactics.relation import Stuck, prove_relation


class Tactic(ABC):
    """A way to reduce a goal to others."""

    @abstractmethod
    def apply(self, context: Context, goal: Term, shared: list[Any]) -> Fact:
        """Prove the goal. `shared` is the rest of `by`, for use in every part of the proof."""


class Have(NamedTuple):
    """An intermediate result, proved where the step that names it stands."""

    goal: Term
    by: Any = ()


class Gathered(NamedTuple):
    context: Context
    weighted: list[Weighted]
    # The hypotheses that kept named facts from being used.
    lacking: list[Term]


def prove(context: Context, goal: Term, by: Any = ()) -> Fact:
    """A fact that claims the goal, from hypotheses in force. Raises `Rejected` if none is found."""
    goal = term(goal)
    if goal.sort != "formula":
        raise InputError(f"{goal} is not a formula")
    items = list(flattened(by))
    tactics = [item for item in items if isinstance(item, Tactic)]
    op, args = goal.op, goal.args
    if op == "named":
        return rules.rename(prove(context, args[0], items), goal)
    if op == "implies":
        return rules.discharge(args[0], prove(context.assuming(args[0]), args[1], items))
    if op == "forall":
        return rules.generalize(args[0], prove(context.forgetting(args[0]), args[1], items))
    if op == "not" and not is_about_parameters(goal):
        absurd = rules.discharge(args[0], prove(context.assuming(args[0]), term(0) < 0, items))
        return rules.deduce(
            goal, [absurd, *(f for f in context.facts if is_about_parameters(f.claim))]
        )
    if tactics:
        return tactics[0].apply(context, goal, [item for item in items if item is not tactics[0]])
    context, weighted, lacking = gather(context, items, goal)
    try:
        return _prove_from(context, goal, weighted)
    except Stuck as stuck:
        if not lacking:
            raise
        needs = "; ".join(dict.fromkeys(map(str, lacking)))
        raise Stuck(f"a fact that it uses needs {needs}, which does not follow here") from stuck


def gather(context: Context, by: Any, goal: Term) -> Gathered:
    """Bring the named facts into the context, as far as their hypotheses can be met there."""
    weighted: list[Weighted] = []
    # Each entry is a fact, its multiplier if it has one, and whether it was named.
    pending: list[tuple[Fact, Term | None, bool]] = []
    for item in flattened(by):
        if isinstance(item, Weighted):
            pending.append((item.fact, item.multiplier, True))
        elif not isinstance(item, Have):
            pending.append((rules.assume(item) if isinstance(item, Term) else item, None, True))
    context, pending = _absorb(context, pending, weighted, goal)
    for have in (item for item in flattened(by) if isinstance(item, Have)):
        pending.append((prove(context, have.goal, have.by), None, True))
        context, pending = _absorb(context, pending, weighted, goal)
    lacking = []
    for fact, _, _ in pending:
        for hypothesis in context.open_hypotheses(fact):
            lacking.append(hypothesis)
            fact = rules.discharge(hypothesis, fact)
        context = context.knowing(fact)
    return Gathered(context, weighted, lacking)


def settle(context: Context, fact: Fact) -> Fact:
    """The fact, with each hypothesis not in force replaced by its proof, if one is found."""
    fact = in_own_terms(context, fact)
    for hypothesis in context.open_hypotheses(fact):
        try:
            support = _support(context, hypothesis)
        except (Rejected, ZeroDivisionError):
            continue
        fact = cut(fact, support)
    return fact


def _absorb(
    context: Context,
    pending: list[tuple[Fact, Term | None, bool]],
    weighted: list[Weighted],
    goal: Term,
) -> tuple[Context, list[tuple[Fact, Term | None, bool]]]:
    while True:
        waiting, queue, known = [], list(pending), len(context.facts)
        while queue:
            fact, multiplier, was_named = queue.pop(0)
            fact = settle(context, fact)
            if context.open_hypotheses(fact):
                waiting.append((fact, multiplier, was_named))
                continue
            for piece in pieces(fact):
                claim = bare(piece.claim)
                if claim.op == "implies":
                    queue.append(
                        (rules.detach(piece, rules.assume(claim.args[0])), multiplier, False)
                    )
                elif claim.op == "forall" and claim.args[0].head in goal.free:
                    queue.append((piece.of(claim.args[0]), multiplier, False))
                elif multiplier is not None:
                    weighted.append(Weighted(multiplier, piece))
                    continue
                context = context.knowing(piece)
        pending = waiting
        if not pending or len(context.facts) == known:
            return context, pending


def _support(context: Context, hypothesis: Term) -> Fact:
    # An implication that waits for a quantified condition would send the search back here.
    ready = (fact for fact in context.facts if fact.claim == hypothesis or not _waits(fact.claim))
    context = replace(context, facts=tuple(ready))
    if hypothesis.op == "named" and not _already_known(context, hypothesis):
        if instance := granted_instance(context, hypothesis):
            return instance
        # A class or a run, written with other parameters: restate the one that is in force.
        twins = [
            each for each in context.accepted if (each.op, each.head) == ("named", hypothesis.head)
        ]
        return prove(context, hypothesis, twins)
    return _prove_from(context, hypothesis, [])


def _waits(formula: Term) -> bool:
    conditions = [node.args[0] for node in subterms(formula) if node.op == "implies"]
    return has_quantifier(*conditions)


def _already_known(context: Context, goal: Term) -> Fact | None:
    """The goal, if it is a fact or a hypothesis in force, up to abbreviations."""
    wanted = unfolded(goal)
    for fact in (*context.facts, *map(rules.assume, context.accepted)):
        alike = bare(fact.claim).op == wanted.op
        if alike and (fact.claim == goal or unfolded(fact.claim) == wanted):
            return rules.rename(fact, goal)
    return None


def _prove_from(context: Context, goal: Term, weighted: list[Weighted]) -> Fact:
    if goal.op == "and":
        return rules.conjoin(*(_prove_from(context, part, weighted) for part in goal.args))
    if fact := _already_known(context, goal):
        return fact
    if is_domain_condition(goal):
        if fact := granted_instance(context, goal):
            return fact
        raise Stuck(f"nothing says that {goal}")
    if goal.op in ("named", "implies", "forall"):
        return prove(context, goal, [*context.facts, *weighted])
    return prove_relation(goal, context.facts, weighted)


def flattened(by: Any) -> Iterator[Any]:
    if isinstance(by, Fact | Weighted | Have | Tactic | Term):
        yield by
    elif isinstance(by, list | tuple):
        for item in by:
            yield from flattened(item)
    elif hasattr(by, "free_symbols"):
        yield term(by)
    else:
        raise InputError(
            f"`by` takes facts, multiples of facts and tactics, not a {type(by).__name__}"
        )
