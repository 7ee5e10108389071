"""The arithmetic of polynomials that can grow, each operation estimated before it starts.

FLINT cannot be interrupted, and ends the process when memory runs out. An estimate only ever
refuses, so a wrong one cannot make a false proof.
"""

import math
from collections.abc import Sequence
from typing import Any

from lyapunov.errors import InputError

MAX_TERMS = 250_000
MAX_DEGREE = 1000
# Larger, since a quotient is seldom near its estimate.
MAX_QUOTIENT_TERMS = 1_000_000
# Python prints no integer of more than 4300 digits.
MAX_DIGITS = 4000
MAX_BITS = math.ceil(MAX_DIGITS * math.log2(10))
# Each of these stands for about half a second in FLINT.
MAX_MULTIPLICATIONS = 10_000_000
MAX_CANCELLATION = 250_000
MAX_FACTORED_TERMS, MAX_FACTORED_DEGREE, MAX_FACTORED_BITS = 500, 64, 1000


class TooLarge(InputError):
    """The work is past a stated limit."""


def require_within(limit: int, size: float, what: str, unit: str) -> None:
    if size > limit:
        shown = f"{math.ceil(size):,}" if size < 10**15 else "more than 10^15"
        raise TooLarge(f"{what} {shown} {unit}; the limit is {limit:,}")


def require_digits(bit_length: float, what: str) -> None:
    if bit_length > MAX_BITS:
        raise TooLarge(f"{what} is past the limit of {MAX_DIGITS:,} digits")


def bits(polynomial: Any) -> int:
    """The length of the coefficients over their common denominator, which is how FLINT has them."""
    norm: Any = sum(map(abs, polynomial.coeffs()))
    return norm.height_bits() if norm else 0


def product(left: Any, right: Any) -> Any:
    if left.is_one() or right.is_one():
        return right if left.is_one() else left
    terms = pairs = len(left) * len(right)
    degree = left.total_degree() + right.total_degree()
    if pairs > MAX_TERMS:
        degrees = [a + b for a, b in zip(left.degrees(), right.degrees(), strict=True)]
        terms = min(pairs, _monomials(degrees, degree))
    _require_expansion("a product", terms, degree, bits(left) + bits(right), pairs)
    return left * right


def power(base: Any, exponent: int) -> Any:
    if exponent > 1 and base and not base.is_one():
        terms, degree = (
            math.comb(len(base) + exponent - 1, exponent),
            base.total_degree() * exponent,
        )
        if terms * len(base) > MAX_TERMS:
            terms = min(terms, _monomials([each * exponent for each in base.degrees()], degree))
        what = f"a power with the exponent {exponent}"
        _require_expansion(what, terms, degree, (bits(base) - 1) * exponent, terms * len(base))
    return base**exponent


def total(left: Any, right: Any) -> Any:
    """A sum is no larger than its parts together, so it is measured afterwards."""
    result = left + right
    require_within(MAX_TERMS, len(result), "a sum has", "terms")
    require_digits(bits(result), "a number in a sum")
    return result


def common_factor(top: Any, bottom: Any) -> Any:
    """The gcd, if it is safe to find and to divide by: (a⁶⁴ − 1)/(a − 1) has 64 terms."""
    if len(top) == 1 or len(bottom) == 1 or (_is_tiny(top) and _is_tiny(bottom)):
        return top.gcd(bottom)
    what = "cancelling a fraction"
    degrees = top.degrees(), bottom.degrees()
    shared = [i for i, degree in enumerate(degrees[1]) if degree and degrees[0][i]]
    work = 0
    for part, own in zip((top, bottom), degrees, strict=True):
        terms = _monomials([own[i] - 1 for i in shared], part.total_degree())
        require_within(MAX_TERMS, terms, f"{what} could give", "terms")
        work += len(part) * (len(shared) * (1 + bits(part) // 64) + sum(map(bool, own)) // 8)
    require_within(MAX_CANCELLATION, work, f"{what} would take", "steps")
    common = top.gcd(bottom)
    if len(common) > 1:
        for part in (top, bottom):
            terms = _quotient_terms(part, common)
            require_within(MAX_QUOTIENT_TERMS, terms, f"{what} could give", "terms")
    return common


def factored(polynomial: Any) -> tuple[Any, list[tuple[Any, int]]]:
    """A number and factors with their exponents. What is too large to factor stays in one piece."""
    degree = polynomial.total_degree()
    if len(polynomial) <= 1 or (
        len(polynomial) <= MAX_FACTORED_TERMS
        and degree <= MAX_FACTORED_DEGREE
        and bits(polynomial) <= MAX_FACTORED_BITS
        and _monomials([each - 1 for each in polynomial.degrees()], degree) <= MAX_TERMS
    ):
        return polynomial.factor()
    content = polynomial.leading_coefficient()
    return content / abs(content), [(polynomial if content > 0 else -polynomial, 1)]


def _is_tiny(polynomial: Any) -> bool:
    """Then estimating its quotients would take longer than any of them."""
    return len(polynomial) <= 16 and polynomial.total_degree() <= 8


def _require_expansion(what: str, terms: int, degree: int, length: int, pairs: int) -> None:
    require_within(MAX_TERMS, terms, f"{what} could expand to", "terms")
    require_within(MAX_DEGREE, int(degree), f"{what} has the degree", "when expanded")
    require_digits(length, f"a number in {what}")
    work = pairs * (1 + (length // 500) ** 2)
    require_within(MAX_MULTIPLICATIONS, work, f"{what} would take", "multiplications")


def _monomials(degrees: Sequence[Any], total_degree: Any) -> int:
    """A bound on the number of monomials within these degrees."""
    used = [int(degree) for degree in degrees if degree > 0]
    within_total = math.comb(int(total_degree) + len(used), len(used))
    return min(math.prod(degree + 1 for degree in used), within_total)


def _quotient_terms(polynomial: Any, divisor: Any) -> int:
    """Each monomial in the atoms that the divisor lacks has a coefficient of its own to divide."""
    own = polynomial.degrees()
    left = {i: own[i] - degree for i, degree in enumerate(divisor.degrees()) if degree}
    each = _monomials([*left.values()], polynomial.total_degree() - divisor.total_degree())
    if each * len(polynomial) <= MAX_TERMS:
        return each * len(polynomial)
    return each * len(polynomial.subs({i: 1009 + i for i in left}))
