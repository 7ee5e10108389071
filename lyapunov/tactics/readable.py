"""Normal forms as terms again, factored and in the symbols of the proof."""

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from operator import mul
from typing import Any

from lyapunov.kernel.limits import factored
from lyapunov.kernel.normal_form import MAX_EXPONENT, Algebra
from lyapunov.kernel.ratio import Ratio, monomials
from lyapunov.kernel.signs import SignFails
from lyapunov.kernel.terms import Term, bare, subterms, term, variable
from lyapunov.tactics.context import is_quantity
from lyapunov.tactics.linear import CONSTANT, System, by_quantity, matching_equations

MAX_SHOWN_TERMS = 200


def ratio_term(algebra: Algebra, ratio: Ratio) -> Term:
    negative, size = _signed(algebra, ratio, [])
    return -size if negative else size


def residual_term(algebra: Algebra, residual: Ratio, formulas: Sequence[Term]) -> Term | None:
    """The residual as a combination of the norms and values that the formulas mention, as far as
    they span it, and of atoms otherwise. None if it is too long to read."""
    if len(residual) > 10 * MAX_SHOWN_TERMS:
        return None
    mentioned = [node for node in subterms(*formulas) if _is_one_quantity(node)]
    # Squares say more about a sign than cross terms do.
    mentioned.sort(key=lambda node: bare(node).op == "inner" and len(set(bare(node).args)) == 2)
    parts = by_quantity(algebra, residual)
    basis = [*mentioned, *(algebra.atoms[p] for p in parts if p != CONSTANT), term(1)]
    columns = [algebra.value(node).ratio for node in basis]
    equations = matching_equations(algebra, residual, columns)
    system = System(algebra, len(basis)).plus_all(equations.values())
    if system is None:
        return ratio_term(algebra, residual)
    pairs = zip(system.solution(), basis, strict=True)
    return _sum([_signed(algebra, c, [] if node == term(1) else [node]) for c, node in pairs if c])


def explanation(error: Exception) -> str:
    """Why the checker said no, with parameter values at which it fails."""
    if not isinstance(error, SignFails):
        return str(error) or "a denominator is zero"
    algebra, what, answer = error.algebra, error.what, error.answer
    if isinstance(what, Term):
        needed, shown = "it does not follow from the facts named", [what]
    else:
        relation = {">=": "≥", "!=": "≠"}.get(what.relation, what.relation)
        if len(what.ratio) > MAX_SHOWN_TERMS:
            shown = [variable(f"an expression of {len(what.ratio.top):,} terms")]
        else:
            shown = [ratio_term(algebra, what.ratio)]
        needed = f"{what.role} must be {relation} 0, and it is {shown[0]}"
    if answer.status == "unknown":
        return f"z3 could not decide in time: {needed if len(str(shown[0])) < 400 else 'a sign'}"
    involved = shown[0].free
    values = [
        f"{algebra.atoms[position]} = {value}"
        for position, value in sorted(answer.values.items())
        if algebra.atoms[position].op == "variable" and algebra.atoms[position].head in involved
    ]
    return needed + (f"; this fails at {', '.join(values)}" if values else "")


def _is_one_quantity(node: Term) -> bool:
    return node.sort == "real" and is_quantity(bare(node))


def _signed(algebra: Algebra, ratio: Ratio, trailing: list[Term]) -> tuple[bool, Term]:
    """Whether a minus sign stands in front of the product of the ratio and `trailing`, and the
    rest of that product."""
    if not ratio:
        return False, term(0)
    (above, top), (below, bottom) = (_factors(algebra, p) for p in (ratio.top, ratio.bottom))
    content = above / below
    top = [term(abs(content.numerator))] * (abs(content.numerator) != 1) + top
    bottom = [term(content.denominator)] * (content.denominator != 1) + bottom
    factors = [reduce(mul, top or [term(1)]) / reduce(mul, bottom)] if bottom else top
    return content < 0, reduce(mul, [*factors, *trailing] or [term(1)])


def _factors(algebra: Algebra, polynomial: Any) -> tuple[Fraction, list[Term]]:
    content, factors = factored(polynomial)
    factors.sort(key=lambda pair: len(pair[0]))
    powers = [_power(_expanded(algebra, factor), exponent) for factor, exponent in factors]
    return Fraction(int(content.p), int(content.q)), powers


def _expanded(algebra: Algebra, polynomial: Any) -> Term:
    parts = []
    for coefficient, powers in monomials(polynomial):
        size = Fraction(abs(int(coefficient.p)), int(coefficient.q))
        factors = [term(size)] * (size != 1) + [_power(algebra.atoms[p], e) for p, e in powers]
        parts.append((coefficient < 0, reduce(mul, factors or [term(1)])))
    return _sum(parts)


def _power(base: Term, exponent: Any) -> Term:
    """Written with exponents that the checker expands."""
    times, rest = divmod(int(exponent), MAX_EXPONENT)
    if exponent <= MAX_EXPONENT:
        return base if exponent == 1 else base ** int(exponent)
    high = _power(base**MAX_EXPONENT, times)
    return high * _power(base, rest) if rest else high


def _sum(parts: list[tuple[bool, Term]]) -> Term:
    if not parts:
        return term(0)
    total = -parts[0][1] if parts[0][0] else parts[0][1]
    for negative, part in parts[1:]:
        total = total - part if negative else total + part
    return total
