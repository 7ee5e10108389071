"""Witnesses against a statement, and examples for its hypotheses."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from lyapunov.kernel.normal_form import Algebra, Rejected
from lyapunov.kernel.signs import Region
from lyapunov.kernel.terms import (
    FALSE,
    RELATIONS,
    Symbol,
    Term,
    apart_from,
    bare,
    has_quantifier,
    substitute,
    subterms,
    term,
    variable,
)
from lyapunov.phrase import Phrase, joined, phrase
from lyapunov.tactics.context import is_about_parameters
from lyapunov.tactics.readable import ratio_term
from lyapunov.witness.arithmetic import Floats, Undefined
from lyapunov.witness.model import Model
from lyapunov.witness.search import Search


class Witness(NamedTuple):
    """Exact values and functions that meet every hypothesis, and what fails for them.

    Its strings are phrases where they hold formulas, so that a report can typeset them.
    """

    values: Mapping[str, str]
    functions: Sequence[str]
    failure: str

    def in_words(self) -> Phrase:
        given = [phrase(name, " = ", value) for name, value in self.values.items()]
        listed = joined(", ", [*given, *self.functions])
        return phrase(listed, ": " * bool(listed), self.failure)

    def __str__(self) -> str:
        return str(self.in_words())


def parts_of(goal: Term, taken: frozenset[Symbol]) -> Iterator[tuple[list[Term], Term]]:
    """The goal as pairs of conditions and what it says under them, with "for all" stripped."""
    goal = bare(goal)
    if goal.op == "and":
        for part in goal.args:
            yield from parts_of(part, taken)
    elif goal.op == "implies":
        for conditions, consequence in parts_of(goal.args[1], taken | goal.free):
            yield [goal.args[0], *conditions], consequence
    elif goal.op == "forall":
        bound, fresh = goal.args[0], apart_from(goal.args[0], taken | goal.free)
        yield from parts_of(substitute(goal.args[1], {bound: fresh}), taken | {fresh.head})
    else:
        yield [], goal


def variables_of(structures: Sequence[Any], assumptions: Sequence[Term]) -> frozenset[Symbol]:
    granted = (each for structure in structures for each in structure.hypotheses)
    return frozenset().union(*(each.free for each in (*assumptions, *granted)))


def refute(
    structures: Sequence[Any], assumptions: Sequence[Term], goal: Term, hints: Mapping[Any, Any]
) -> Witness | None:
    parts = list(parts_of(goal, variables_of(structures, assumptions)))
    for conditions, consequence in parts:
        if has_quantifier(consequence):
            continue
        if model := Search(structures, [*assumptions, *conditions, ~consequence], hints).find():
            which = phrase("in ", consequence, ", ") if len(parts) > 1 else ""
            witness = describe(structures, model, phrase(which, _failure(model, consequence)))
            return _trimmed(witness, [*conditions, consequence], assumptions)
    return None


def can_hold(
    structures: Sequence[Any], assumptions: Sequence[Term], hints: Mapping[Any, Any]
) -> bool:
    """Whether something meets the assumptions. Those about parameters alone are left to z3."""
    is_doubtful = any(structure.may_be_empty for structure in structures)
    if all(map(is_about_parameters, assumptions)) and not is_doubtful:
        algebra = Algebra()
        answer = Region(algebra, assumptions).counter_model(FALSE)
        whole = all(
            v.lstrip("-").isdigit()
            for p, v in answer.values.items()
            if algebra.atoms[p].sort == "integer"
        )
        # z3 may give any value to a function, and any truth value to what is undefined.
        literal = all(atom.op in ("variable", "sqrt", "max") for atom in algebra.atoms)
        if answer.status == "unsat" or (
            answer.status == "sat" and whole and literal and _is_defined(assumptions)
        ):
            return answer.status == "sat"
    return Search(structures, assumptions, hints).find() is not None


def contradict(assumptions: Sequence[Term]) -> bool:
    """Whether arithmetic alone shows that the assumptions cannot all hold."""
    try:
        return Region(Algebra(), assumptions).proves(FALSE)
    except Rejected:
        return True


def _is_defined(assumptions: Sequence[Term]) -> bool:
    algebra = Algebra()
    region = Region(algebra, assumptions)
    return all(map(region.proves, algebra.conditions))


def describe(structures: Sequence[Any], model: Model, failure: str) -> Witness:
    functions = [line for structure in structures for line in structure.describe(model)]
    described = " ".join(functions)
    for hint, formula in model.hints.items():
        if isinstance(hint, Symbol) and f"{hint.name}(" not in described:
            places = [
                variable("k" if hint.subscript else name)
                for name in "uvw"[: formula.__code__.co_argcount]
            ]
            functions.append(phrase(hint(*places), " = ", term(formula(*places))))
    return Witness(
        {phrase(node): _shown(value) for node, value in model.drawn.items()}, functions, failure
    )


def _trimmed(witness: Witness, formulas: list[Term], assumptions: Sequence[Term]) -> Witness:
    """A statement about variables alone needs no function, and only the variables near it."""
    if any(node.op == "apply" for node in subterms(*formulas)):
        return witness
    own = frozenset().union(*(each.free for each in formulas))
    near = {symbol.name for each in assumptions if each.free & own for symbol in each.free}
    shown = {str(variable(name)) for name in near | {symbol.name for symbol in own}}
    values = {name: value for name, value in witness.values.items() if name in shown}
    return witness._replace(values=values, functions=[])


def _failure(model: Model, formula: Term) -> str:
    if formula.op not in RELATIONS:
        return phrase(formula, " is false")
    left, right = (_shown(model.value(side)) for side in formula.args)
    return phrase("the left side is ", left, " and the right side is ", right)


def _shown(value: Any) -> str:
    if isinstance(value, tuple):
        listed = joined(", ", map(_shown, value))
        return listed if len(value) == 1 else phrase("(", listed, ")")
    if isinstance(value, Term):
        algebra = Algebra()
        value = ratio_term(algebra, algebra.value(value).ratio)
    exact = phrase(term(value), text=str(value))
    if len(exact) <= 24 or (isinstance(value, Term) and value.free):
        return exact
    try:
        return f"about {Model(Floats(), 1, 0, {}).value(term(value)):.10g}"
    except Undefined:
        return exact
