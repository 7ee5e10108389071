"""Signs, factor by factor. A factor's sign is given, or is found from its real roots if it has one
variable, or is that of each of its terms, perhaps after division by a given factor."""

from functools import lru_cache, reduce
from itertools import pairwise, product
from math import prod
from operator import mul
from typing import Any

import sympy

from lyapunov.symbolic.standalone.algebra import (
    Algebra,
    Ratio,
    factored,
    generators,
    is_number,
    is_root,
    maximum,
)

T = sympy.Symbol("t")
# A set of signs holds those of -1, 0 and 1 that a quantity may have.
Signs = frozenset[int]
ANY, ZERO = frozenset({-1, 0, 1}), frozenset({0})
ALLOWED = {"==": ZERO, "!=": ANY - ZERO, ">=": ANY - {-1}, ">": frozenset({1})}
ALLOWED |= {"<=": ALLOWED[">="], "<": ALLOWED[">"]}


def sign_of(number: Any) -> Signs:
    return frozenset({1 if number > 0 else -1 if number < 0 else 0})


def times(*factors: Signs) -> Signs:
    result = frozenset({1})
    for signs in factors:
        result = frozenset(a * b for a, b in product(result, signs))
    return result


def raised(signs: Signs, power: int) -> Signs:
    return frozenset(sign**power for sign in signs)


def plus(*terms: Signs) -> Signs:
    seen = frozenset().union(*terms) - ZERO
    if len(seen) == 2:
        return ANY
    return seen | ZERO if all(0 in signs for signs in terms) else seen


@lru_cache(maxsize=4096)
def simple_roots(polynomial: Any) -> tuple[Any, Any]:
    """A polynomial with the same roots, all simple, and its multiple over the rationals."""
    poly = sympy.Poly(polynomial, T, extension=True).sqf_part()
    return poly.as_expr(), (poly.norm() if poly.domain.is_Algebraic else poly).set_domain(sympy.QQ)


@lru_cache(maxsize=4096)
def signs_on_a_line(target: Any, given: frozenset[tuple[Any, Signs]]) -> Signs:
    """The signs of a polynomial in t where others have given signs, by isolating all roots."""
    polys = {target, *(poly for poly, _ in given)}
    simple = {poly: simple_roots(poly) for poly in {T, *polys} if poly != 0}
    whole, width = reduce(mul, (each[1] for each in simple.values())).sqf_part(), sympy.S.One
    roots = whole.intervals(sqf=True)
    while any(left[1] >= right[0] for left, right in pairwise(roots)):
        width /= 16
        roots = whole.intervals(eps=width, sqf=True)
    between = [(left[1] + right[0]) / 2 for left, right in pairwise(roots)]
    points = [roots[0][0] - 1, *between, roots[-1][1] + 1]
    cells = [{poly: sign_of(poly.xreplace({T: point})) for poly in polys} for point in points]
    for a, b, before in zip(points, points[1:], [*cells], strict=False):
        # There is one root between a and b. A polynomial that is not 0 there keeps its sign.
        cells.append({**before})
        for poly, (plain, _) in simple.items():
            if sign_of(plain.xreplace({T: a})) != sign_of(plain.xreplace({T: b})):
                cells[-1][poly] = ZERO
    inside = [cell for cell in cells if all(cell[poly] & signs for poly, signs in given)]
    return frozenset().union(*(cell[target] for cell in inside))


class Region:
    """What some statements `ratio has one of these signs` say of single factors."""

    def __init__(self, algebra: Algebra, statements: list[tuple[Ratio, Signs]]) -> None:
        self.algebra = algebra
        self.known: dict[Any, Signs] = {}
        self._statements = statements
        self._lines: dict[Any, tuple[list[int], Any]] = {}
        # The square roots of numbers, which count as coefficients.
        self._surds = {
            atom: sympy.sqrt(square.top.as_expr())
            for atom, square in algebra.squares.items()
            if is_root(algebra.atoms[atom]) and is_number(square) and square.top.LC > 0
        }
        for atom, (a, b) in algebra.products.items():
            if a == b:
                self.known[algebra.ring.gens[atom]] = ALLOWED[">="]
        for _ in range(2):
            for ratio, signs in statements:
                self._learn(ratio, signs)

    def _learn(self, ratio: Ratio, signs: Signs) -> None:
        leading, factors = factored(ratio.top)
        powers = {**factors, **ratio.bottom}
        for factor, power in powers.items():
            others = (raised(self._plain(f), k) for f, k in powers.items() if f != factor)
            rest = times(sign_of(leading), *others)
            fitting = {sign for sign in ANY if times(frozenset({sign**power}), rest) & signs}
            if fitting != ANY:
                self.known[factor] = self.known.get(factor, ANY) & fitting

    def shows(self, ratio: Ratio, allowed: Signs) -> bool:
        """Whether the ratio has one of these signs throughout the region, where it is defined."""
        if any(ratio == other and signs <= allowed for other, signs in self._statements):
            return True
        ways = self._plain, self._divided
        return any(self._by_factors(ratio, how) <= allowed for how in ways) or self.is_empty()

    def is_empty(self) -> bool:
        return not all(map(self._plain, self.known))

    def _by_factors(self, ratio: Ratio, how: Any) -> Signs:
        leading, factors = factored(ratio.top)
        above = (raised(how(factor), power) for factor, power in factors.items())
        below = (raised(how(factor) - ZERO, power) for factor, power in ratio.bottom.items())
        return times(sign_of(leading), *above, *below)

    def _plain(self, factor: Any) -> Signs:
        signs, (used, line) = self.known.get(factor, ANY), self._on_a_line(factor)
        if line is None:
            return signs & self._by_terms(factor)
        lines = ((*self._on_a_line(each), known) for each, known in self.known.items() if used)
        given = frozenset((other, known) for own, other, known in lines if own == used)
        return signs & signs_on_a_line(line, given)

    def _on_a_line(self, factor: Any) -> tuple[list[int], Any]:
        """The factor's variables, and if there is at most one, the factor as a polynomial in t."""
        if factor not in self._lines:
            used = [i for i in generators(factor) if i not in self._surds]
            values = {i: self._surds.get(i, T) for i in generators(factor)}
            terms = (
                sympy.QQ.to_sympy(c) * prod(value ** powers[i] for i, value in values.items())
                for powers, c in factor.items()
            )
            self._lines[factor] = used, sympy.Add(*terms) if len(used) < 2 else None
        return self._lines[factor]

    def _by_terms(self, polynomial: Any) -> Signs:
        atoms = {i: self._plain(self.algebra.ring.gens[i]) for i in generators(polynomial)}
        return plus(
            *(
                times(sign_of(c), *(raised(s, powers[i]) for i, s in atoms.items() if powers[i]))
                for powers, c in polynomial.items()
            )
        )

    def _divided(self, factor: Any) -> Signs:
        """From factor = quotient * given + remainder, where a term of `given` is cancelled."""
        signs = self._plain(factor)
        for given, known in self.known.items() if len(signs) > 1 else ():
            for leading in given.terms() if len(given) > 1 else ():
                quotient = factor.quo_term(leading)
                if quotient and any(leading[0]):
                    parts = self._by_terms(quotient), self._by_terms(factor - quotient * given)
                    signs &= plus(times(parts[0], known), parts[1])
        return signs


def definitions(algebra: Algebra) -> list[tuple[Any, Ratio, Signs]]:
    """What is known of each root and maximum, with the atom that must be defined for it."""
    found = []
    for position, atom in enumerate([*algebra.atoms]):
        value = algebra.generator(position)
        if position in algebra.squares:
            found.append((atom, value * value - algebra.squares[position], ZERO))
        if is_root(atom):
            found.append((atom, value, ALLOWED[">="]))
        if atom.func == maximum:
            found += [(atom, value - algebra.value(arg), ALLOWED[">="]) for arg in atom.args]
    return found
