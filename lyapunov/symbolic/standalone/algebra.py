"""Expansion. A formula becomes a ratio of sympy's polynomials in its atoms."""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache, reduce
from math import prod
from typing import Any

import sympy

inner, maximum = sympy.Function("inner"), sympy.Function("maximum")


class Failure(Exception):
    """Something that should hold does not."""


class TooManyAtoms(Exception):
    """The ring needs more generators."""


def generators(polynomial: Any) -> list[int]:
    return [i for i, powers in enumerate(zip(*polynomial, strict=True)) if any(powers)]


@lru_cache(maxsize=4096)
def factored(polynomial: Any) -> tuple[Any, dict[Any, int]]:
    """The leading coefficient, and monic factors with their powers.

    In more than five variables only the common powers are taken out, as factoring is slow.
    """
    ring, common = polynomial.ring, tuple(map(min, zip(*polynomial, strict=True)))
    factors = {ring.gens[i]: power for i, power in enumerate(common) if power}
    if len(polynomial) > 1:
        rest = polynomial.quo_term((common, polynomial.LC))
        small = ring.clone(symbols=tuple(ring.symbols[i] for i in generators(rest)))
        found = rest.set_ring(small).factor_list()[1] if small.ngens <= 5 else [(rest, 1)]
        factors |= {factor.set_ring(ring).monic(): power for factor, power in found}
    return polynomial.LC, factors


class Ratio:
    """A polynomial over a product of factors, none of which divides it."""

    def __init__(self, top: Any, bottom: Any = ()) -> None:
        self.top, self.bottom = top, Counter(bottom)
        for factor in self.bottom:
            while self.bottom[factor] and (quotient := _quotient(self.top, factor)) is not None:
                self.top = quotient
                self.bottom[factor] -= 1
        self.bottom = +self.bottom

    def over(self, bottom: Counter[Any]) -> Any:
        """The numerator that goes with a multiple of the denominator."""
        return prod((f**power for f, power in (bottom - self.bottom).items()), start=self.top)

    def __add__(self, other: "Ratio") -> "Ratio":
        bottom = self.bottom | other.bottom
        return Ratio(self.over(bottom) + other.over(bottom), bottom)

    def __neg__(self) -> "Ratio":
        negated = Ratio(-self.top)
        negated.bottom = self.bottom
        return negated

    def __sub__(self, other: "Ratio") -> "Ratio":
        return self + -other

    def __mul__(self, other: "Ratio") -> "Ratio":
        return Ratio(self.top * other.top, self.bottom + other.bottom)

    def __pow__(self, n: int) -> "Ratio":
        one = Ratio(self.top.ring.one)
        if n >= 0:
            return prod([self] * n, start=one)
        if not self.top:
            raise Failure("a denominator is zero")
        leading, factors = factored(self.top)
        return Ratio(one.over(self.bottom).quo_ground(leading), factors) ** -n

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Ratio) and (self.top, self.bottom) == (other.top, other.bottom)

    def __hash__(self) -> int:
        return hash(frozenset(self.top.items()))


def _quotient(polynomial: Any, factor: Any) -> Any:
    """polynomial / factor, or None as soon as a leading term shows that there is a remainder."""
    quotient, leading = polynomial.ring.zero, factor.LT
    while polynomial:
        part = (polynomial if len(factor) == 1 else polynomial.leading_term()).quo_term(leading)
        if not part:
            return None
        quotient, polynomial = quotient + part, polynomial - part * factor
    return quotient


@lru_cache
def polynomials(size: int) -> Any:
    return sympy.ring(sympy.symbols(f"v:{size}"), sympy.QQ)[0]


class Algebra:
    """An atom is a variable, a function's value, a root, or the inner product of two vector atoms.

    Functions are unknown, so two values are one atom only if their arguments expand alike.
    """

    def __init__(self, size: int, equations: Iterable[Any] = ()) -> None:
        self.ring = polynomials(size)
        self.atoms: list[Any] = []
        self.vectors: list[int] = []
        self.products: dict[int, tuple[int, int]] = {}
        self.squares: dict[int, Ratio] = {}
        self._positions: dict[Any, int] = {}
        self._replacements: dict[int, Ratio] = {}
        self._known: dict[Any, Ratio] = {}
        for equation in equations:
            self._rewrite_with(equation)

    def _rewrite_with(self, equation: Any) -> None:
        """From now on, replace an atom or its square by the equation's right side."""
        if not isinstance(equation, sympy.Eq):
            raise Failure(f"{equation} is no equation")
        left, right = map(self.value, equation.args)
        for atom in generators(left.top):
            if left == self.generator(atom):
                self._replacements[atom] = right
            elif left == self.generator(atom) ** 2:
                self.squares[atom] = right
        self._known.clear()

    def generator(self, atom: int) -> Ratio:
        return Ratio(self.ring.gens[atom])

    def slack(self, relation: Any) -> Ratio:
        """The side that the relation calls larger, minus the other."""
        left, right = map(self.value, relation.args)
        return self.reduced(right - left if relation.rel_op in ("<=", "<") else left - right)

    def value(self, node: Any) -> Ratio:
        if node not in self._known:
            self._known[node] = self.reduced(self._expanded(node))
        return self._known[node]

    def _expanded(self, node: Any) -> Ratio:
        if node.is_Rational:
            return Ratio(self.ring(sympy.QQ(node.p, node.q)))
        if node.is_Number:
            raise Failure(f"{node} is not exact")
        args = [self.value(arg) for arg in _operands(node)]
        if node.is_Add or node.is_Mul:
            return reduce(Ratio.__add__ if node.is_Add else Ratio.__mul__, args)
        if node.is_Pow and (exponent := whole_number(args[1])) is not None:
            return args[0] ** exponent
        if node.func == inner:
            return self._inner(*args)
        # A sequence starts from a value that does not depend on its parameters.
        if hasattr(node, "origin") and args[0] == Ratio(self.ring(node.origin)):
            args = args[:1]
        atom = self._position((node if node.is_Symbol else node.func, *args), node)
        if is_root(node):
            self.squares[atom] = args[0]
        return self._replacements.get(atom, self.generator(atom))

    def _position(self, key: Any, node: Any) -> int:
        if key not in self._positions:
            if len(self.atoms) == self.ring.ngens:
                raise TooManyAtoms
            self._positions[key] = len(self.atoms)
            # Vectors are the symbols and functions that are declared not to commute.
            declared = node if node.is_Symbol else node.func
            if declared.is_commutative is False:
                self.vectors.append(len(self.atoms))
            self.atoms.append(node)
        return self._positions[key]

    def _inner(self, left: Ratio, right: Ratio) -> Ratio:
        total, right_parts = self.ring.zero, self._components(right.top)
        for a, left_part in self._components(left.top):
            for b, right_part in right_parts:
                pair = min(a, b), max(a, b)
                atom = self._positions.get(pair)
                if atom is None:
                    atom = self._position(pair, inner(*(self.atoms[i] for i in pair)))
                    self.products[atom] = pair
                total += left_part * right_part * self.ring.gens[atom]
        return Ratio(total, left.bottom + right.bottom)

    def _components(self, vector: Any) -> list[tuple[int, Any]]:
        if any(sum(powers[i] for i in self.vectors) != 1 for powers in vector):
            raise Failure("an inner product takes vectors")
        return [(i, vector.coeff_wrt(i, 1)) for i in generators(vector) if i in self.vectors]

    def reduced(self, ratio: Ratio) -> Ratio:
        """The ratio with the known squares of atoms written out."""
        for atom in sorted(self.squares, reverse=True):
            below = sum(factor.degree(atom) * power for factor, power in ratio.bottom.items())
            if ratio.top.degree(atom) > 1 or below > 1:
                bottom = Ratio(self.ring.one).over(ratio.bottom)
                ratio = self._lowered(ratio.top, atom) * self._lowered(bottom, atom) ** -1
        return ratio

    def _lowered(self, polynomial: Any, atom: int) -> Ratio:
        total = Ratio(self.ring.zero)
        for degree in {powers[atom] for powers in polynomial}:
            part = polynomial.coeff_wrt(atom, degree) * self.ring.gens[atom] ** (degree % 2)
            total += Ratio(part) * self.squares[atom] ** (degree // 2)
        return total


def _operands(node: Any) -> list[Any]:
    """Those of a long sum are found without recursion, as it is a deep tree."""
    args = list(node.args[::-1])
    while node.is_Add and args[-1].is_Add:
        args += args.pop().args[::-1]
    return args[::-1]


def is_root(node: Any) -> bool:
    return bool(node.is_Pow and node.exp == sympy.S.Half)


def is_number(ratio: Ratio) -> bool:
    return bool(ratio.top.is_ground and not ratio.bottom)


def whole_number(ratio: Ratio) -> int | None:
    """The ratio as an exponent that is small enough to multiply out."""
    value = ratio.top.LC
    is_whole = is_number(ratio) and value.denominator == 1
    return int(value.numerator) if is_whole and abs(value) <= 64 else None


def expanding(work: Any, equations: Iterable[Any]) -> Any:
    """`work(algebra)`, in a ring that is large enough. A small one is quicker."""
    size = 16
    while True:
        try:
            return work(Algebra(size, equations))
        except TooManyAtoms:
            size *= 3
