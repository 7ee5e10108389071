"""Proofs that the terms of a formula are defined, from whatever a step has at hand."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import fields, is_dataclass
from fractions import Fraction
from functools import reduce
from typing import Any

from lyapunov.kernel import rules
from lyapunov.kernel.normal_form import Rejected
from lyapunov.kernel.rules import Fact, Weighted
from lyapunov.kernel.signs import SignFails
from lyapunov.kernel.terms import RELATIONS, Term, bare, substitute, subterms, term
from lyapunov.language import EXP, FLOOR, maximum
from lyapunov.lemmas.exponentials import exp_laws
from lyapunov.lemmas.floors import floor_laws
from lyapunov.lemmas.real_powers import power_nonnegative, power_positive
from lyapunov.setting.base import Structure
from lyapunov.setting.objective import Objective
from lyapunov.tactics.context import Context, is_about_parameters
from lyapunov.tactics.prover import Have, gather, prove, settle
from lyapunov.tactics.relation import Stuck, linked_to, rewriting_equations

# An index from which the usual expressions in n, such as 1/log(n), are defined.
_LATE = term(3)
_MAX_CUTS = 6


def prove_condition(
    context: Context, goal: Term, structures: Sequence[Structure], known: Any
) -> Fact:
    """A condition of `defined_where`, from the context, and failing that with `known` too."""

    def part(context: Context, goal: Term) -> Fact:
        return prove_condition(context, goal, structures, named)

    named = list(_named_in(known))
    for fact in (each for each in reversed(named) if isinstance(each, Fact) and each.claim == goal):
        if not context.open_hypotheses(settled := settle(context, fact)):
            return settled
    op, args = goal.op, goal.args
    if op == "and":
        return rules.conjoin(*(part(context, each) for each in args))
    if op == "implies":
        return rules.discharge(args[0], part(context.assuming(args[0]), args[1]))
    if op == "forall":
        return rules.generalize(args[0], part(context.forgetting(args[0]), args[1]))
    if op == "exists":
        late = _threshold(args[1].args[0], named)
        return rules.exhibit(goal, late, part(context, substitute(args[1], {args[0]: late})))
    for by in _ever_more(context, goal, structures, named):
        try:
            return _arithmetic(gather(context, by, goal).context, goal)
        except (Rejected, ZeroDivisionError):
            continue
    raise Stuck(str(goal))


def _threshold(n: Term, named: list[Any]) -> Term:
    """An index beyond all from which the known facts hold."""
    facts = (each for each in named if isinstance(each, Fact))
    bounds = {each for fact in facts for each in fact.hypotheses if each.op == ">="}
    starts = (each.args[1] for each in sorted(bounds, key=str) if each.args[0] == n)
    return reduce(
        maximum, (each for each in starts if each.free and n.head not in each.free), _LATE
    )


def _ever_more(
    context: Context, goal: Term, structures: Sequence[Structure], named: list[Any]
) -> Iterator[list[Any]]:
    yield []
    related = [
        each
        for each in named
        if _may_settle(each.claim if isinstance(each, Fact) else each.goal, goal)
    ]
    facts: list[Any] = [*_usual_signs(goal, structures), *_instances(context, goal)]
    facts += (
        each for each in related if isinstance(each, Fact) and is_about_parameters(each.claim)
    )
    yield facts
    if more := [each for each in related if isinstance(each, Fact) and each not in facts]:
        yield (facts := [*facts, *more])
    yield from ([*facts, each] for each in related if isinstance(each, Have))


def _may_settle(formula: Term, goal: Term) -> bool:
    """Whether a relation in the formula speaks of what the goal does, and is no harder."""
    applied = {node.head for node in subterms(goal) if node.op == "apply"}
    for relation in (node for node in subterms(term(formula)) if node.op in RELATIONS):
        if is_about_parameters(relation) or not is_about_parameters(goal):
            heads = {node.head for node in subterms(relation) if node.op == "apply"}
            if heads & applied if applied else relation.free & goal.free:
                return True
    return False


def _usual_signs(goal: Term, structures: Sequence[Structure]) -> Iterator[Fact]:
    """The signs of the gaps, exponentials, integer parts and powers in the goal."""
    for node in reversed(list(subterms(goal))):
        if node.op == "power" and node.args[1].op != "number":
            yield from (power_positive(*node.args), power_nonnegative(*node.args))
        elif node.op == "apply" and node.head == EXP:
            yield exp_laws(node.args[0])
        elif node.op == "apply" and node.head == FLOOR:
            yield floor_laws(node.args[0])
        elif node.op == "apply":
            objectives = (each for each in structures if isinstance(each, Objective))
            yield from (F.minimality(node.args[0]) for F in objectives if node.head in (F.f, F.h))


def _instances(context: Context, goal: Term) -> Iterator[Fact]:
    """What is assumed for all indices, at the indices in the goal."""
    indices = [node for node in subterms(goal) if node.sort == "integer" and node.free]
    for fact in context.facts:
        if bare(fact.claim).op == "forall" and bare(fact.claim).args[0].sort == "integer":
            yield from map(fact.of, indices)


def _arithmetic(context: Context, goal: Term) -> Fact:
    region = linked_to([f for f in context.facts if is_about_parameters(f.claim)], [goal])
    if is_about_parameters(goal):
        return _over_the_integers(goal, region)
    for enough in goal.args if goal.op == "or" else [goal]:
        try:
            return rules.deduce(goal, [prove(context, enough)])
        except Rejected:
            continue
    return rules.deduce(goal, context.facts)


def _over_the_integers(goal: Term, region: list[Fact]) -> Fact:
    """z3 reads integers as reals, so cut off each fraction at which it says that the goal fails."""
    for _ in range(_MAX_CUTS):
        try:
            return rules.deduce(goal, region, rewriting_equations(region))
        except SignFails as error:
            values = ((error.algebra.atoms[p], v) for p, v in error.answer.values.items())
            cuts = [
                rules.discreteness(atom, math.floor(Fraction(value.rstrip("…"))))
                for atom, value in values
                if atom.sort == "integer" and not value.lstrip("-").isdigit()
            ]
            if not cuts:
                raise
            region = [*region, *cuts]
    raise Stuck(str(goal))


def _named_in(by: Any) -> Iterator[Any]:
    """Every fact and intermediate result under `by`, inside tactics too."""
    if isinstance(by, Fact | Have):
        yield by
    if isinstance(by, Weighted):
        yield by.fact
    elif isinstance(by, dict):
        yield from _named_in(list(by.values()))
    elif isinstance(by, list | tuple):
        yield from (each for item in by for each in _named_in(item))
    elif is_dataclass(by) and not isinstance(by, Term):
        yield from _named_in([getattr(by, each.name) for each in fields(by)])
