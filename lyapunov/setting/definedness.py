"""The condition under which every term of a formula has a value.

The checker's rules hold whatever number an undefined term is taken to be, and a substitution can
bring one in. So a formula counts as proved only together with this condition.
"""

from collections.abc import Iterator, Sequence

from lyapunov.kernel.normal_form import Algebra, Rejected
from lyapunov.kernel.terms import (
    BINDERS,
    RELATIONS,
    Term,
    bare,
    make,
    substitute,
    subterms,
    term,
    unfolded,
    variable,
)
from lyapunov.language import EXP, FLOOR, LOG, all_of, equal, for_all, implies
from lyapunov.setting.base import Structure
from lyapunov.setting.recurrence import Recurrence
from lyapunov.tactics.eventually import eventual_parts


def defined_where(formula: Term, structures: Sequence[Structure]) -> list[Term]:
    """Conditions that give the formula a truth value, reading "and", "or" and ⇒ from the left."""
    formula = bare(formula)
    if formula.op in RELATIONS:
        return term_conditions(formula, structures)
    if found := eventual_parts(formula):
        # What holds from some index on need only be defined from some index on.
        (threshold, law), (n, body) = formula.args, found
        inner = defined_where(body, structures)
        later = for_all(n, implies(law.args[1].args[0], all_of(*inner)))
        return [make("exists", threshold, later)] if inner else []
    if formula.op in BINDERS:
        bound, inner = formula.args[0], defined_where(formula.args[1], structures)
        return [for_all(bound, each) if bound.head in each.free else each for each in inner]
    conditions: list[Term] = []
    for position, part in enumerate(formula.args):
        inner = [each for each in defined_where(part, structures) if each not in conditions]
        before = [~each if formula.op == "or" else each for each in formula.args[:position]]
        conditions += [implies(all_of(*before), all_of(*inner))] if before and inner else inner
    return conditions


def true_and_defined(
    formula: Term, structures: Sequence[Structure], is_asserted: bool = True
) -> Term:
    """A formula that holds only where this one holds by its defined parts alone.

    With `is_asserted` false: one that fails only where this one fails by them alone.
    """
    formula = bare(formula)
    if formula.op in RELATIONS:
        conditions = term_conditions(formula, structures)
        if not conditions:
            return formula
        return (
            all_of(*conditions, formula) if is_asserted else implies(all_of(*conditions), formula)
        )
    parts = [
        part
        if part.sort != "formula"
        else true_and_defined(
            part, structures, is_asserted != (position == 0 and formula.op in ("not", "implies"))
        )
        for position, part in enumerate(formula.args)
    ]
    return make(formula.op, *parts)


def defined_by(hypothesis: Term, structures: Sequence[Structure]) -> list[Term]:
    """What is defined because the hypothesis is met."""
    hypothesis = bare(hypothesis)
    if hypothesis.op == "and":
        return [each for part in hypothesis.args for each in defined_by(part, structures)]
    # A sequence's conditions are those of its earlier steps, and there may be none.
    plain = [each for each in structures if not isinstance(each, Recurrence)]
    return term_conditions(hypothesis, plain) if hypothesis.op in RELATIONS else []


def term_conditions(root: Term, structures: Sequence[Structure]) -> list[Term]:
    """The conditions of each operation in a term or a relation, the inner ones first."""
    found = [each for node in subterms(root) for each in _own_conditions(node, structures)]
    return list(dict.fromkeys(each for each in reversed(found) if not _is_evident(each)))


def has_unchecked_steps(sequence: Recurrence, structures: Sequence[Structure]) -> bool:
    """Whether a step has a condition that only the values of sequences decide."""
    return not all(
        _is_plain(each) for part in _of_definition(sequence, structures) for each in part
    )


def _own_conditions(node: Term, structures: Sequence[Structure]) -> Iterator[Term]:
    if node.op == "/":
        yield ~equal(node.args[1], 0)
    elif node.op == "sqrt":
        yield node.args[0] >= 0
    elif node.op == "power":
        base, exponent = node.args
        if _is_whole(exponent):
            yield (exponent >= 0) | ~equal(base, 0)
        else:
            yield (base > 0) | ((base >= 0) & (exponent >= 0))
    elif node.op == "apply" and node.head == LOG:
        yield node.args[0] > 0
    elif node.op == "apply":
        for each in structures:
            yield from each.conditions_of(node)
            if isinstance(each, Recurrence) and node.head in each.symbols:
                yield from _of_sequence(each, node, structures)


def _of_sequence(
    sequence: Recurrence, value: Term, structures: Sequence[Structure]
) -> Iterator[Term]:
    """The conditions that its definition can be asked for, at the arguments of this value."""
    if value.head.closure and len(value.args) == 1:
        return
    last = variable("last index", value.args[0].sort)
    given = dict(zip([last, *sequence.parameters], value.args, strict=True))
    k, others = sequence.k, structures[: structures.index(sequence)]
    of_start, of_step = _of_definition(sequence, others)
    yield from (substitute(each, given) for each in of_start if _is_plain(each))
    for each in filter(_is_plain, of_step):
        guarded = for_all(k, implies((k >= sequence.first) & (k + 1 <= last), each))
        yield substitute(guarded if k.head in each.free else each, given)


def _of_definition(
    sequence: Recurrence, structures: Sequence[Structure]
) -> tuple[list[Term], list[Term]]:
    """The conditions of its start, and of its step number `sequence.k`."""
    starts, steps = sequence.computations
    of_start = [each for start in starts for each in term_conditions(start, structures)]
    return of_start, [each for step in steps for each in defined_where(step, structures)]


def _is_whole(exponent: Term) -> bool:
    """Whether it is an integer by its form, or a constant such as 4/2."""
    if exponent.sort == "integer" or exponent.free:
        return exponent.sort == "integer"
    try:
        ratio = Algebra().value(exponent).ratio
    except Rejected:
        return False
    return ratio.is_constant and (not ratio or ratio.top.leading_coefficient().q == 1)


def _is_plain(condition: Term) -> bool:
    return all(n.op != "apply" or n.head in (EXP, LOG, FLOOR) for n in subterms(condition))


def _is_evident(condition: Term) -> bool:
    """Whether a glance settles it. This only saves questions to z3."""
    condition = unfolded(condition)
    if condition.op == "or":
        return any(map(_is_evident, condition.args))
    if condition.op == "not" and condition.args[0].op == "=":
        left, right = condition.args[0].args
        return left.op == right.op == "number" and left != right
    if condition.op not in (">=", ">") or condition.args[1] != term(0):
        return False
    left = condition.args[0]
    if left.op == "inner":
        return condition.op == ">=" and left.args[0] == left.args[1]
    return left.op == "number" and (left.head > 0 or (left.head == 0 and condition.op == ">="))
