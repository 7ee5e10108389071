"""The rules of inference: the only code that makes a `Fact`.

    assume        φ ⊢ φ                          square       ⊢ ‖v‖² ≥ 0
    combine       the main rule                  deduce       real arithmetic, by z3
    discharge     from φ ⊢ ψ, ⊢ φ ⇒ ψ            detach       from φ ⇒ ψ and φ, ψ
    conjoin       from φ and ψ, φ ∧ ψ            conjuncts    the other way
    generalize    from φ, ∀x φ                   specialize   from ∀x φ, φ(t)
    exhibit       from φ(t), ∃x φ                choose       from ∃x φ and φ ⊢ ψ, ψ
    instantiate   put terms for variables        rename       change abbreviations
    induction     over the integers from a on    discreteness ⊢ a ≤ b or a ≥ b + 1
    join          from φ or χ, φ ⊢ ψ and χ ⊢ ψ, ψ
    rebind        put sequences for their namesakes

There is no rule for axioms. A class's inequalities, a method's recurrence and the lemmas of
analysis are hypotheses, and a fact carries those that it rests on.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, NoReturn, final

from lyapunov.errors import InputError
from lyapunov.kernel.combination import check_combination
from lyapunov.kernel.normal_form import Algebra, Rejected
from lyapunov.kernel.signs import Region
from lyapunov.kernel.terms import (
    Symbol,
    Term,
    bare,
    make,
    rebound,
    substitute,
    term,
    unfolded,
    variable,
)


@final
class Fact:
    """`claim` holds wherever all the `hypotheses` do."""

    __slots__ = ("claim", "hypotheses", "reason")
    claim: Term
    hypotheses: frozenset[Term]
    reason: Reason

    def __new__(cls, *args: Any, **keywords: Any) -> NoReturn:
        raise TypeError("only the checker's rules make a fact")

    def __init_subclass__(cls) -> NoReturn:
        raise TypeError("only the checker's rules make a fact")

    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise AttributeError("a fact cannot be changed")

    def __repr__(self) -> str:
        return f"⊢ {self.claim}"

    def _repr_latex_(self) -> str:
        return self.claim._repr_latex_()

    def __rmul__(self, multiplier: Any) -> Weighted:
        return Weighted(term(multiplier), self)

    __mul__ = __rmul__

    def at(self, values: Mapping[Term, Any] | None = None, /, **by_name: Any) -> Fact:
        """The same fact for other values of its variables: `fact.at(n=n + 1)`."""
        free = self.claim.free.union(*(each.free for each in self.hypotheses))
        known = {symbol.name: variable(symbol.name, symbol.sort) for symbol in free}
        for name in by_name.keys() - known.keys():
            raise InputError(f"{name} is not a variable of {self.claim}")
        return instantiate(self, {**(values or {}), **{known[k]: v for k, v in by_name.items()}})

    def of(self, *values: Any) -> Fact:
        """A fact that begins with "for all", at the given values."""
        return specialize(self, values[0]).of(*values[1:]) if values else self


class Weighted(NamedTuple):
    multiplier: Term
    fact: Fact


class Reason(NamedTuple):
    """The rule that made a fact, and its premises. It is a record, which no rule reads."""

    rule: str
    premises: tuple[Fact, ...] = ()
    weighted: tuple[Weighted, ...] = ()
    equations: tuple[Fact, ...] = ()


def _fact(by: str | Reason, claim: Term, *premises: Fact, hypotheses: Iterable[Term] = ()) -> Fact:
    if not all(type(premise) is Fact for premise in premises):
        raise Rejected("a premise is not a fact")
    if term(claim).sort != "formula":
        raise InputError(f"{claim} is not a formula")
    maker: Any = object.__new__
    fact: Fact = maker(Fact)
    inherited = frozenset(hypotheses).union(*(premise.hypotheses for premise in premises))
    object.__setattr__(fact, "claim", claim)
    object.__setattr__(fact, "hypotheses", inherited)
    object.__setattr__(fact, "reason", by if isinstance(by, Reason) else Reason(by, premises))
    return fact


def _without(fact: Fact, *discharged: Term) -> frozenset[Term]:
    return _fact("", fact.claim, fact).hypotheses.difference(discharged)


def _parts(formula: Term, op: str) -> tuple[Term, ...]:
    if bare(formula).op != op:
        raise Rejected(f"{formula} is not of the form {op!r}")
    return bare(formula).args


def _require_same(proved: Term, needed: Term) -> None:
    if proved != needed and unfolded(proved) != unfolded(needed):
        raise Rejected(f"{needed} is needed, but {proved} was shown")


def _require_arbitrary(unknown: Term, formulas: Iterable[Term]) -> None:
    if unknown.op != "variable":
        raise Rejected(f"{unknown} is not a variable")
    for formula in formulas:
        if unknown.head in formula.free:
            raise Rejected(f"{unknown} is not arbitrary: it occurs in {formula}")


def assume(formula: Term) -> Fact:
    return _fact("assume", term(formula), hypotheses=[term(formula)])


def square(vector: Term) -> Fact:
    return _fact("square", vector @ vector >= 0)


def combine(
    goal: Term, weighted: Sequence[Weighted], given: Sequence[Fact], equations: Sequence[Fact] = ()
) -> Fact:
    """The goal by the main rule, with signs decided where the `given` facts hold."""
    region = _region(given, equations)
    if any(term(multiplier).sort not in ("real", "integer") for multiplier, _ in weighted):
        raise InputError("a multiplier must be a number")
    pairs = [(region.algebra.value(multiplier), fact.claim) for multiplier, fact in weighted]
    check_combination(region, goal, pairs)
    reason = Reason("combine", tuple(given), tuple(weighted), tuple(equations))
    return _fact(reason, goal, *given, *equations, *(fact for _, fact in weighted))


def deduce(goal: Term, given: Sequence[Fact], equations: Sequence[Fact] = ()) -> Fact:
    _region(given, equations).require(goal)
    return _fact(Reason("deduce", tuple(given), (), tuple(equations)), goal, *given, *equations)


def _region(given: Sequence[Fact], equations: Sequence[Fact]) -> Region:
    return Region(Algebra(fact.claim for fact in equations), (fact.claim for fact in given))


def discharge(condition: Term, fact: Fact) -> Fact:
    claim = make("implies", condition, fact.claim)
    return _fact(Reason("discharge", (fact,)), claim, hypotheses=_without(fact, condition))


def detach(implication: Fact, fact: Fact) -> Fact:
    condition, consequence = _parts(implication.claim, "implies")
    _require_same(fact.claim, condition)
    return _fact("detach", consequence, implication, fact)


def conjoin(*facts: Fact) -> Fact:
    return _fact("conjoin", make("and", *(fact.claim for fact in facts)), *facts)


def conjuncts(fact: Fact) -> list[Fact]:
    return [_fact("conjuncts", part, fact) for part in _parts(fact.claim, "and")]


def join(disjunction: Fact, branches: Sequence[Fact]) -> Fact:
    cases = _parts(disjunction.claim, "or")
    if not cases or len(cases) != len(branches):
        raise Rejected("each case needs one branch")
    hypotheses: set[Term] = set()
    for case, branch in zip(cases, branches, strict=True):
        _require_same(branch.claim, branches[0].claim)
        hypotheses |= _without(branch, case)
    reason = Reason("join", (disjunction, *branches))
    return _fact(reason, branches[0].claim, disjunction, hypotheses=hypotheses)


def generalize(unknown: Term, fact: Fact) -> Fact:
    _require_arbitrary(unknown, fact.hypotheses)
    return _fact("generalize", make("forall", unknown, fact.claim), fact)


def specialize(fact: Fact, value: Any) -> Fact:
    unknown, body = _parts(fact.claim, "forall")
    return _fact("specialize", substitute(body, {unknown: value}), fact)


def exhibit(goal: Term, value: Any, fact: Fact) -> Fact:
    unknown, body = _parts(goal, "exists")
    _require_same(fact.claim, substitute(body, {unknown: value}))
    return _fact("exhibit", goal, fact)


def choose(existence: Fact, chosen: Term, fact: Fact) -> Fact:
    """`fact` may assume the body of `existence` for `chosen`, and nothing else about it."""
    unknown, body = _parts(existence.claim, "exists")
    rest = _without(fact, substitute(body, {unknown: chosen}))
    _require_arbitrary(chosen, [existence.claim, fact.claim, *rest])
    if chosen.sort != unknown.sort:
        raise Rejected(f"{chosen} is not of the sort of {unknown}")
    return _fact(Reason("choose", (existence, fact)), fact.claim, existence, hypotheses=rest)


def instantiate(fact: Fact, values: Mapping[Term, Any]) -> Fact:
    hypotheses = [substitute(each, values) for each in _without(fact)]
    return _fact(
        Reason("instantiate", (fact,)), substitute(fact.claim, values), hypotheses=hypotheses
    )


def rebind(fact: Fact, symbols: Sequence[Symbol]) -> Fact:
    hypotheses = [rebound(each, symbols) for each in _without(fact)]
    return _fact(Reason("rebind", (fact,)), rebound(fact.claim, symbols), hypotheses=hypotheses)


def rename(fact: Fact, formula: Term) -> Fact:
    _require_same(fact.claim, formula)
    return _fact("rename", formula, fact)


def induction(goal: Term, n: Term, start: Term, base: Fact, step: Fact) -> Fact:
    """The goal for n >= start. `step` shows it for n + 1 and may assume the goal and n >= start."""
    if n.sort != "integer" or start.sort != "integer":
        raise Rejected("induction runs over integers")
    rest = _without(step, goal, n >= start)
    _require_arbitrary(n, [start, *rest])
    _require_same(base.claim, substitute(goal, {n: start}))
    _require_same(step.claim, substitute(goal, {n: n + 1}))
    return _fact(Reason("induction", (base, step)), goal, base, hypotheses=[n >= start, *rest])


def discreteness(a: Any, b: Any) -> Fact:
    a, b = term(a), term(b)
    if a.sort != "integer" or b.sort != "integer":
        raise Rejected(f"{a} and {b} are not both integers")
    return _fact("discreteness", (a <= b) | (a >= b + 1))
