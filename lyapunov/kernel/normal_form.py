"""The normal form of a term: a rational function of atoms, and the conditions for it to be valid.

An atom is a variable, an application, a square root, a maximum, or the inner product of two vector
atoms. A vector is linear in the vector atoms. Wherever its conditions hold, a term has the value of
its normal form. Nothing is known of it elsewhere.
"""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mpoly_ctx

from lyapunov.kernel.limits import TooLarge, product, require_digits, require_within, total
from lyapunov.kernel.ratio import Ratio, coefficients
from lyapunov.kernel.terms import Term, bare, make
from lyapunov.kernel.walk import chain, parts_first

MAX_ATOMS = 192
MAX_EXPONENT = 64
MAX_STORED_TERMS = 1_000_000


class Rejected(Exception):
    """The checker does not accept an inference."""


class Sign(NamedTuple):
    """The statement `ratio relation 0`, and what the ratio is to the reader."""

    ratio: Ratio
    relation: str
    role: str


class Value(NamedTuple):
    ratio: Ratio
    conditions: frozenset[int] = frozenset()


class Definition(NamedTuple):
    """Where the conditions hold, the atom is the operands' "sqrt" or "max", or has that square."""

    op: str
    operands: tuple[Ratio, ...]
    conditions: frozenset[int]


class Algebra:
    """The atoms of one inference, and the equations that it rewrites with."""

    def __init__(self, equations: Iterable[Term] = ()) -> None:
        self.ring = fmpq_mpoly_ctx.get(("v", MAX_ATOMS), "lex")
        self.atoms: list[Term] = []
        self.inner_products: dict[int, tuple[int, int]] = {}
        self.definitions: dict[int, list[Definition]] = {}
        self.conditions: list[Sign] = []
        self._vectors: list[int] = []
        self._positions: dict[Hashable, int] = {}
        self._condition_positions: dict[tuple[str, str], int] = {}
        self._replacements: dict[int, Value] = {}
        self._squares: dict[int, Ratio] = {}
        # The conditions of those squares, which all but a plain variable may then rest on.
        self._standing: frozenset[int] = frozenset()
        self._known: dict[Term, Value] = {}
        self._stored_terms = 0
        for equation in equations:
            self._rewrite_with(bare(equation))

    def constant(self, numerator: int, denominator: int = 1) -> Ratio:
        return Ratio(self.ring.constant(fmpq(numerator, denominator)))

    def value(self, node: Term) -> Value:
        if node in self._known:
            return self._known[node]
        for part in parts_first(node, self._known, self._operands):
            try:
                self._known[part] = value = self._evaluate(bare(part))
            except ZeroDivisionError:
                raise Rejected(f"{part} divides by zero") from None
            self._stored_terms += len(value.ratio)
            require_within(MAX_STORED_TERMS, self._stored_terms, "one step expands to", "terms")
        return self._known[node]

    def slack(self, relation: Term) -> Value:
        """The side that the relation calls larger, minus the other."""
        relation = bare(relation)
        smaller, larger = map(self.value, relation.args)
        if relation.op in (">=", ">", "="):
            smaller, larger = larger, smaller
        conditions = smaller.conditions | larger.conditions
        return Value(self.reduced(larger.ratio - smaller.ratio), conditions)

    def reduced(self, ratio: Ratio) -> Ratio:
        """The ratio with the known squares of atoms written out."""
        for atom in sorted(self._squares, reverse=True):
            if any(
                part.derivative(atom).derivative(atom) != 0 for part in (ratio.top, ratio.bottom)
            ):
                ratio = self._lowered(ratio.top, atom) / self._lowered(ratio.bottom, atom)
        return ratio

    def _lowered(self, polynomial: Any, atom: int) -> Ratio:
        result = self.constant(0)
        # The highest power first, so that one which is too large is refused at once.
        for degree, coefficient in reversed([*enumerate(coefficients(polynomial, atom))]):
            if coefficient:
                rest = Ratio(coefficient * self.ring.gen(atom) ** (degree % 2))
                result += self._squares[atom] ** (degree // 2) * rest
        return result

    def _rewrite_with(self, equation: Term) -> None:
        """Use `atom = term`, or `atom^2 = term` if it needs no more conditions than the atom."""
        if equation.op != "=":
            raise Rejected(f"{equation} is no equation, so it cannot rewrite")
        left, right = map(self.value, equation.args)
        conditions = left.conditions | right.conditions
        for atom in range(len(self.atoms)) if left.ratio.bottom.is_one() else ():
            if left.ratio.top == self.ring.gen(atom):
                self._replacements[atom] = Value(right.ratio, conditions)
            elif left.ratio.top == self.ring.gen(atom) ** 2 and conditions <= left.conditions:
                self._standing |= conditions
                self._squares[atom] = right.ratio
                definition = Definition("square", (right.ratio,), conditions)
                self.definitions.setdefault(atom, []).append(definition)
        self._known.clear()
        self._stored_terms = 0

    def _operands(self, node: Term) -> Sequence[Term]:
        """The operands of a sum are all its summands: its partial sums are not worth keeping."""
        if bare(node) in self._known:
            return ()
        first, *sums = chain(bare(node), self._known)
        return [first, *(each.args[1] for each in sums)] if sums else first.args

    def _sum(self, node: Term) -> Value:
        first, *sums = chain(node, self._known)
        ratio, conditions = self._known[first]
        for each in sums:
            summand, more = self._known[each.args[1]]
            ratio = self.reduced(ratio + summand if each.op == "+" else ratio - summand)
            conditions |= more
        return Value(ratio, conditions)

    def _evaluate(self, node: Term) -> Value:
        if node in self._known:
            return self._known[node]
        if node.op in ("+", "-"):
            return self._sum(node)
        if node.op == "number":
            require_digits(max(map(int.bit_length, node.head.as_integer_ratio())), "a number")
            return Value(self.constant(node.head.numerator, node.head.denominator))
        values = [self._known[arg] for arg in node.args]
        args = [value.ratio for value in values]
        conditions = frozenset().union(*(value.conditions for value in values))
        if node.op == "neg":
            return Value(-args[0], conditions)
        if node.op == "*":
            ratio = args[0] * args[1]
        elif node.op == "/":
            ratio = args[0] / args[1]
            conditions |= self._condition(args[1], "!=", "the denominator")
        elif node.op == "inner":
            ratio = self._inner(*args)
        elif node.op == "power" and (exponent := _small_integer(args[1])) is not None:
            ratio = args[0] ** abs(exponent)
            if exponent < 0:
                ratio = self.constant(1) / ratio
                conditions |= self._condition(args[0], "!=", "the base of a negative power")
        else:
            return self._atom(node, args, conditions)
        return Value(self.reduced(ratio), conditions)

    def _atom(self, node: Term, args: list[Ratio], conditions: frozenset[int]) -> Value:
        # The sorts keep f(0) apart from f of the zero vector.
        key = tuple(
            (part.sort == "vector", arg.key) for part, arg in zip(node.args, args, strict=True)
        )
        if node.op == "apply" and (origin := node.head.origin) is not None:
            key = key[:1] if args[0].key == self.constant(origin).key else key
        atom = self._position((node.op, node.head, key), node)
        if node.args or atom in self._replacements or atom in self._squares:
            conditions |= self._standing
        if node.op == "sqrt":
            radicand = bare(node.args[0])
            if not (radicand.op == "inner" and radicand.args[0] == radicand.args[1]):
                conditions |= self._condition(args[0], ">=", "the radicand")
            self._squares[atom] = args[0]
        if node.op in ("sqrt", "max"):
            definition = Definition(node.op, tuple(args), conditions)
            self.definitions.setdefault(atom, []).append(definition)
        ratio, more = self._replacements.get(atom, Value(Ratio(self.ring.gen(atom))))
        return Value(ratio, conditions | more)

    def _position(self, key: Hashable, node: Term) -> int:
        if key not in self._positions:
            if len(self.atoms) == MAX_ATOMS:
                raise TooLarge(f"one step speaks of more than {MAX_ATOMS} quantities: split it")
            self._positions[key] = len(self.atoms)
            if node.sort == "vector":
                self._vectors.append(len(self.atoms))
            self.atoms.append(node)
        return self._positions[key]

    def _inner(self, left: Ratio, right: Ratio) -> Ratio:
        result = self.ring.constant(0)
        right_parts = self._components(right)
        for a, left_part in self._components(left):
            for b, right_part in right_parts:
                pair = min(a, b), max(a, b)
                atom = self._positions.get(pair)
                if atom is None:
                    atom = self._position(pair, make("inner", self.atoms[a], self.atoms[b]))
                    self.inner_products[atom] = pair
                result = total(result, product(left_part, right_part) * self.ring.gen(atom))
        return Ratio(result, product(left.bottom, right.bottom))

    def _components(self, vector: Ratio) -> list[tuple[int, Any]]:
        parts = ((atom, vector.top.derivative(atom)) for atom in self._vectors)
        return [(atom, part) for atom, part in parts if not part.is_zero()]

    def _condition(self, ratio: Ratio, relation: str, role: str) -> frozenset[int]:
        if ratio.is_constant and ratio and ratio.top.leading_coefficient() > 0:
            return frozenset()
        key = ratio.key, relation
        if key not in self._condition_positions:
            self._condition_positions[key] = len(self.conditions)
            self.conditions.append(Sign(ratio, relation, role))
        return frozenset([self._condition_positions[key]])


def _small_integer(ratio: Ratio) -> int | None:
    if not ratio.is_constant:
        return None
    value = ratio.top.leading_coefficient() if ratio else fmpq(0)
    return int(value.p) if value.q == 1 and abs(value) <= MAX_EXPONENT else None
