"""The truth of a formula in a world. Its defined parts must settle it, in any order.

A quantifier is sampled, which gives `LIKELY` or `UNLIKELY` unless one sample settles it. Where
certainty is wanted, z3 is asked about the formula with the world's numbers and functions put in.
"""

from enum import IntEnum
from functools import lru_cache

import z3

from tests.generated.reader.scope import SIGNS
from tests.generated.reader.values import (
    ZERO,
    Infinite,
    Symbolic,
    Undefined,
    Unknown,
    coordinates,
    sign,
    smt,
    vector,
)
from tests.generated.reader.worlds import is_vector

_SMT = {"≤": "<=", "<": "<", "≥": ">=", ">": ">", "=": "=", "≠": "distinct"}
_Z3_STEPS = 200_000


class Truth(IntEnum):
    FALSE = -2
    UNLIKELY = -1
    UNKNOWN = 0
    LIKELY = 1
    TRUE = 2


def truth(tree, scope, wanted, local=None):
    """Raises `Undefined` only if that is certain. z3 is asked only for the `wanted` answer."""
    kind = tree[0]
    if kind == "not":
        return Truth(-truth(tree[1], scope, -wanted, local))
    if kind == "⇒":
        return truth(("or", ("not", tree[1]), tree[2]), scope, wanted, local)
    if kind in ("and", "or"):
        return _connected(tree, scope, wanted, local)
    if kind in ("∀", "∃"):
        return _quantified(tree, scope, wanted)
    try:
        return _atom(tree, scope, local)
    except Unknown:
        return Truth.UNKNOWN


def _connected(tree, scope, wanted, local):
    decisive, best = (Truth.FALSE, min) if tree[0] == "and" else (Truth.TRUE, max)
    seen, undefined = [], None
    for part in tree[1:]:
        try:
            seen.append(truth(part, scope, wanted, local))
        except Undefined as error:
            undefined = error
        if decisive in seen:
            return decisive
    if undefined and all(each == -decisive for each in seen):
        raise undefined
    return best([*seen, Truth.UNKNOWN] if undefined else seen)


def _differences(tree, scope, local=None):
    return coordinates(scope.value(tree[1], local) - scope.value(tree[2], local))


def _atom(tree, scope, local):
    if tree[0] == "finite":
        try:
            scope.value(tree[1], local)
        except Infinite:
            return Truth.FALSE
        except Unknown:
            if not scope.world.objective.is_finite:
                raise
        return Truth.TRUE
    holds = all(sign(each) in SIGNS[tree[0]] for each in _differences(tree, scope, local))
    return Truth.TRUE if holds else Truth.FALSE


def _quantified(tree, scope, wanted):
    kind, name, is_whole, body = tree
    decisive, seen = Truth.FALSE if kind == "∀" else Truth.TRUE, set()
    for value in scope.world.samples(name, is_whole):
        try:
            seen.add(truth(body, scope.binding({name: value}), wanted))
        except Undefined:
            # Then ∀ is not true. It may yet be false, which would make its negation true.
            if kind == "∀" and wanted == Truth.TRUE:
                return Truth.UNKNOWN
            if kind == "∀":
                raise
        if decisive in seen:
            return decisive
    if wanted == -decisive and _is_impossible(tree, scope, decisive == Truth.TRUE):
        return Truth(wanted)
    if kind == "∀":
        return min(Truth.LIKELY, *(seen - {Truth.UNKNOWN} or {Truth.UNKNOWN}))
    return max([Truth.UNLIKELY, *seen])


def _is_impossible(tree, scope, outcome):
    try:
        return _is_unsatisfiable(_may_be(tree, scope, outcome, must_be_total=not outcome))
    except Unknown:
        return False


def _may_be(tree, scope, outcome, must_be_total):
    """SMT-LIB that holds wherever the formula has this outcome, and perhaps elsewhere too."""
    kind = tree[0]
    if kind == "not":
        return _may_be(tree[1], scope, not outcome, must_be_total)
    if kind == "⇒":
        return _may_be(("or", ("not", tree[1]), tree[2]), scope, outcome, must_be_total)
    if kind in ("and", "or"):
        parts = " ".join(_may_be(each, scope, outcome, must_be_total) for each in tree[1:])
        return f"({'and' if (kind == 'and') == outcome else 'or'} {parts})"
    if kind in ("∀", "∃"):
        return _may_be_quantified(tree, scope, outcome, must_be_total)
    try:
        if kind == "finite":
            return str((_atom(tree, scope, None) == Truth.TRUE) == outcome).lower()
        parts = [smt(f"({_SMT[kind]} # #)", each, ZERO) for each in _differences(tree, scope)]
    except (Undefined, Unknown) as error:
        if must_be_total:
            raise Unknown from None
        return "true" if isinstance(error, Unknown) else "false"
    if must_be_total and any(each.is_partial for each in parts):
        raise Unknown
    holds = f"(and {' '.join(each.text for each in parts)})"
    return holds if outcome else f"(not {holds})"


def _may_be_quantified(tree, scope, outcome, must_be_total):
    kind, name, is_whole, body = tree
    is_universal = (kind == "∀") == outcome
    if is_universal and is_whole:
        # Fewer instances ask for less. An existential integer is a real, which asks for less too.
        scopes = (scope.binding({name: each}) for each in scope.world.samples(name, is_whole))
        return f"(and {' '.join(_may_be(body, each, outcome, must_be_total) for each in scopes)})"
    size = scope.world.dimension if is_vector(name) else 1
    # A marker for each enclosing quantifier gives the unknowns distinct names.
    depth = sum(each.startswith("?") for each in scope.bound)
    unknowns = [Symbolic(f"v{depth}_{i}") for i in range(size)]
    value = vector(unknowns)
    if name.startswith("√"):
        value = smt("(ite (>= # 0.0) # (- #))", value, value, value)
    inside = _may_be(body, scope.binding({name: value, f"?{depth}": None}), outcome, must_be_total)
    declared = "".join(f"({each.text} Real)" for each in unknowns)
    return f"({'forall' if is_universal else 'exists'} ({declared}) {inside})"


@lru_cache(maxsize=4096)
def _is_unsatisfiable(text):
    last = ("simplify", "nlqsat") if "forall" in text else ("snf", "qfnra-nlsat")
    solver = z3.Then("simplify", "blast-term-ite", *last).solver()
    solver.set("rlimit", _Z3_STEPS)
    solver.from_string(f"(assert {text})")
    return solver.check() == z3.unsat
