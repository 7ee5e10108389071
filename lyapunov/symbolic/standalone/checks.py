"""The two kinds of inference that compute, and the report on them."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from textwrap import shorten
from typing import Any, NamedTuple

import sympy

from lyapunov.symbolic.standalone.algebra import (
    Algebra,
    Failure,
    Ratio,
    expanding,
    inner,
    is_number,
    is_root,
    whole_number,
)
from lyapunov.symbolic.standalone.signs import ALLOWED, Region, Signs, definitions, sign_of


def norm2(vector: Any) -> Any:
    return inner(vector, vector)


def abbreviation(body: Callable[..., Any]) -> Callable[..., Any]:
    """Python would divide two of its own integers in floating point."""
    return lambda *args: body(*(sympy.Integer(a) if isinstance(a, int) else a for a in args))


def sequence(function: Any, *parameters: Any) -> Callable[..., Any]:
    """A function of an index and of parameters, which are these unless others are given."""
    return lambda index, *others: function(index, *(others or parameters))


def logic(word: str) -> Callable[..., Any]:
    return lambda *parts: (word, *parts)


all_of, any_of, implies, negation = map(logic, ("and", "or", "implies", "not"))
for_all, exists = map(logic, ("for all", "exists"))


def compared(value: Any, relation: str) -> Any:
    return sympy.Rel(value, 0, relation, evaluate=False)


def without_negation(formula: Any, is_negated: bool = False) -> Any:
    """The formula in "and" and "or" only. What is quantified is left out, as None."""
    if not isinstance(formula, tuple):
        return formula.negated if is_negated else formula
    word, *parts = formula
    if word in ("for all", "exists"):
        return None
    if word == "not":
        return without_negation(parts[0], not is_negated)
    if word == "implies":
        word, parts = "or", [negation(parts[0]), parts[1]]
    word = {"and": "or", "or": "and"}[word] if is_negated else word
    return (word, *(without_negation(part, is_negated) for part in parts))


def side_conditions(algebra: Algebra, *roots: Any) -> list[Any]:
    """Each denominator is not 0 and each radicand is not negative, even where they cancel."""
    found, seen, stack = [], set(), list(roots)
    while stack:
        node = stack.pop()
        if node in seen:
            continue
        seen.add(node)
        stack += node.args
        if is_root(node):
            if not (node.base.func == inner and len(set(node.base.args)) == 1):
                found.append(compared(node.base, ">="))
        elif node.is_Pow and (whole_number(algebra.value(node.exp)) or 0) < 0:
            found.append(compared(node.base, "!="))
    return found


class Premises:
    """Decides formulas from the given ones. A premise counts once it is shown to be defined."""

    def __init__(self, algebra: Algebra, given: Sequence[Any]) -> None:
        self.algebra, self.given = algebra, given
        self._region: Region | None = None

    def statement(self, relation: Any) -> tuple[Ratio, Signs]:
        return self.algebra.slack(relation), ALLOWED[relation.rel_op]

    @property
    def region(self) -> Region:
        if self._region is None:
            waiting = [(each, *self.statement(each)) for each in _conjuncts(all_of(*self.given))]
            waiting += definitions(self.algebra)
            admitted: list[tuple[Ratio, Signs]] = []
            self._region = Region(self.algebra, [])
            while ready := [each for each in waiting if self._is_defined(each[0])]:
                waiting = [each for each in waiting if not any(each is r for r in ready)]
                admitted = [*admitted, *(each[1:] for each in ready)]
                self._region = Region(self.algebra, admitted)
        return self._region

    def _is_defined(self, node: Any) -> bool:
        return all(map(self.has_sign, side_conditions(self.algebra, node)))

    def has_sign(self, relation: Any) -> bool:
        slack, allowed = self.statement(relation)
        if is_number(slack) and sign_of(slack.top.LC) <= allowed:
            return True
        return self.region.shows(slack, allowed)

    def show(self, formula: Any) -> bool:
        """Whether a formula without negation is defined and true."""
        if not isinstance(formula, tuple):
            return formula is not None and self._is_defined(formula) and self.has_sign(formula)
        word, *parts = formula
        if word == "and":
            return all(map(self.show, parts))
        if not parts:
            return self.region.is_empty()
        # The last alternative must hold where the others fail.
        failing = [negation(part) for part in parts[:-1] if part is not None]
        elsewhere = Premises(self.algebra, [*self.given, *failing])
        return any(map(self.show, parts[:-1])) or (
            all(map(self._is_defined, _relations(all_of(*parts[:-1]))))
            and elsewhere.show(parts[-1])
        )


def _conjuncts(formula: Any) -> Iterator[Any]:
    stack = [without_negation(formula)]
    while stack:
        part = stack.pop()
        if isinstance(part, tuple):
            stack += part[:0:-1] if part[0] == "and" else []
        elif part is not None:
            yield part


def _relations(formula: Any) -> list[Any]:
    if isinstance(formula, tuple):
        return [each for part in formula[1:] for each in _relations(part)]
    return [] if formula is None else [formula]


class Outcome(NamedTuple):
    identities: int
    signs_checked: int
    unshown: list[Any]


class Combination(NamedTuple):
    """slack(goal) = sum(multiplier * slack(fact)) + sum(coefficient * |vector|^2) + rest.

    Then the multipliers of inequalities, the coefficients and the rest are not negative where
    `given` holds. `form` adds a semidefinite matrix on some vectors, and `vanishing` adds
    multiples whose coefficients are 0 there.
    """

    label: str
    goal: Any
    facts: Sequence[tuple[Any, Any]] = ()
    squares: Sequence[tuple[Any, Any]] = ()
    rest: Any = sympy.S.Zero
    form: tuple[Sequence[Any], Sequence[Sequence[Any]]] = ((), ())
    vanishing: Sequence[tuple[Any, Any]] = ()
    rewrite: Sequence[Any] = ()
    given: Sequence[Any] = ()
    on_z3: Sequence[Any] = ()

    def check(self, algebra: Algebra) -> Outcome:
        value, (vectors, matrix) = algebra.value, self.form
        terms = [(c, norm2(vector)) for c, vector in self.squares] + list(self.vanishing)
        for u, row in zip(vectors, matrix, strict=True):
            terms += [(entry, inner(u, v)) for v, entry in zip(vectors, row, strict=True)]
        left = algebra.slack(self.goal) - value(self.rest)
        for multiplier, fact in self.facts:
            left -= value(multiplier) * algebra.slack(fact)
        for coefficient, quantity in terms:
            left -= value(coefficient) * value(quantity)
        if algebra.reduced(left).top:
            raise Failure("the identity does not hold")
        if any(matrix[i][j] != matrix[j][i] for i, j in combinations(range(len(matrix)), 2)):
            raise Failure("the form is not symmetric")

        written = [self.goal, self.rest, *(part for pair in [*self.facts, *terms] for part in pair)]
        needed = [*self._signs(), *side_conditions(algebra, *written, *self.rewrite)]
        premises = Premises(algebra, self.given)

        def key(formula: Any) -> frozenset[Any]:
            return frozenset(map(premises.statement, _relations(formula)))

        checked, unshown = 0, {}
        for meaning, formula in {key(each): each for each in needed}.items():
            if any(map(premises.has_sign, _relations(formula))):
                checked += not any(is_number(ratio) for ratio, _ in meaning)
            else:
                unshown[meaning] = formula
        listed = {key(without_negation(each)) for each in self.on_z3}
        return Outcome(1, checked, [each for k, each in unshown.items() if k not in listed])

    def _signs(self) -> Iterator[Any]:
        relation, matrix = "==" if self.goal.rel_op == "==" else ">=", self.form[1]
        if any(each.rel_op == "!=" for each in [self.goal, *(fact for _, fact in self.facts)]):
            raise Failure("only equations and inequalities can be combined")
        signed = [multiplier for multiplier, fact in self.facts if fact.rel_op != "=="]
        signed += [coefficient for coefficient, _ in self.squares] + [self.rest]
        for size in range(1, len(matrix) + 1):
            for rows in combinations(range(len(matrix)), size):
                signed.append(_determinant([[matrix[i][j] for j in rows] for i in rows]))
        yield from (compared(each, relation) for each in signed)
        yield from (compared(coefficient, "==") for coefficient, _ in self.vanishing)
        if self.goal.rel_op in ("<", ">"):
            margins = [m for m, fact in self.facts if fact.rel_op in ("<", ">")] + [self.rest]
            yield any_of(*(compared(each, ">") for each in margins))


def _determinant(matrix: list[list[Any]]) -> Any:
    minors = ([row[:j] + row[j + 1 :] for row in matrix[1:]] for j in range(len(matrix)))
    parts = ((-1) ** j * matrix[0][j] * _determinant(minor) for j, minor in enumerate(minors))
    return sympy.Add(*parts) if matrix else sympy.S.One


class Deduction(NamedTuple):
    """The goal holds where `given` does. It counts as one sign."""

    label: str
    goal: Any
    rewrite: Sequence[Any] = ()
    given: Sequence[Any] = ()
    rests_on_z3: bool = False

    @property
    def on_z3(self) -> list[Any]:
        return [self.goal] * self.rests_on_z3

    def check(self, algebra: Algebra) -> Outcome:
        if self.rests_on_z3:
            return Outcome(0, 0, [])
        goal, premises = without_negation(self.goal), Premises(algebra, self.given)
        slacks = [algebra.slack(each) for each in _relations(goal)]
        if premises.show(all_of(*side_conditions(algebra, *self.rewrite), goal)):
            return Outcome(0, not all(map(is_number, slacks)), [])
        return Outcome(0, 0, [self.goal])


def in_words(formula: Any) -> str:
    if isinstance(formula, tuple):
        return f"{formula[0]}({', '.join(map(in_words, formula[1:]))})"
    sides = [str(side.doit()) for side in formula.args]
    return shorten(
        f" {formula.rel_op} ".join(sides) if sides else str(formula), 200, placeholder=" ..."
    )


def recheck(proofs: Sequence[tuple[str, Callable[[], Any]]], left_out: Sequence[str]) -> int:
    """Check each inference, print what is left to z3, and return the exit status."""
    counts: Counter[str] = Counter()
    for name, write in proofs:
        # Nothing is simplified as it is written, so x/x keeps its denominator.
        with sympy.evaluate(False):
            inferences = list(write())
        print(f"{name!r}: {len(inferences)} inferences")
        for inference in inferences:
            try:
                identities, signs, unshown = expanding(inference.check, inference.rewrite)
                if unshown:
                    raise Failure(f"no certificate shows {in_words(unshown[0])}")
            except Failure as failure:
                counts["failures"] += 1
                print(f"  FAILS, in {inference.label!r}: {failure}")
                continue
            counts.update(identities=identities, signs=signs, z3=len(inference.on_z3))
            for formula in inference.on_z3:
                print(f"  rests on z3, in {inference.label!r}: {in_words(formula)}")
    for name in left_out:
        print(f"Not re-checked: {name!r}")
    print(
        f"{counts['identities']} identities and {counts['signs']} signs hold. "
        f"{counts['z3']} signs rest on z3. {counts['failures']} inferences fail."
    )
    return 1 if counts["failures"] or not proofs else 0
