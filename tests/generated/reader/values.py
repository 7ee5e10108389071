"""What a term can evaluate to, and the partial operations on it.

A number is a rational (`fmpq`) where it can be, and otherwise a ball that encloses it (`arb`).
On the line a vector is a number.
"""

from dataclasses import dataclass
from typing import Any

from flint import arb, fmpq

ZERO, ONE = fmpq(0), fmpq(1)
_MAX_BITS = 2000


class Undefined(Exception):
    """The term certainly has no finite value."""


class Infinite(Undefined):
    """The term takes h outside its domain."""


class Unknown(Exception):
    """The reader cannot tell."""


class _Arithmetic:
    def __radd__(self, other):
        return self + other

    def __rmul__(self, other):
        return self * other

    def __neg__(self):
        return self * -ONE

    def __sub__(self, other):
        return self + -other

    def __rsub__(self, other):
        return -self + other


@dataclass(frozen=True)
class Vector(_Arithmetic):
    parts: tuple

    def __add__(self, other):
        others = other.parts if isinstance(other, Vector) else (other,) * len(self.parts)
        return Vector(tuple(a + b for a, b in zip(self.parts, others, strict=True)))

    def __mul__(self, factor):
        return Vector(tuple(each * factor for each in self.parts))


@dataclass(frozen=True)
class Moving(_Arithmetic):
    """A number with its right derivative."""

    value: Any
    slope: Any

    def __add__(self, other):
        if isinstance(other, Vector):
            return NotImplemented
        other = moving(other)
        return Moving(self.value + other.value, self.slope + other.slope)

    def __mul__(self, other):
        if isinstance(other, Vector):
            return NotImplemented
        other = moving(other)
        slope = self.slope * other.value + self.value * other.slope
        return Moving(self.value * other.value, slope)


@dataclass(frozen=True)
class Symbolic(_Arithmetic):
    """A number that depends on a bound variable, in SMT-LIB. If partial, it may be undefined."""

    text: str
    is_partial: bool = False

    def __add__(self, other):
        return NotImplemented if isinstance(other, Vector | Moving) else smt("(+ # #)", self, other)

    def __mul__(self, other):
        return NotImplemented if isinstance(other, Vector | Moving) else smt("(* # #)", self, other)


def smt(template, *operands):
    texts = []
    for each in operands:
        if isinstance(each, int | fmpq):
            size = f"(/ {abs(fmpq(each).p)}.0 {fmpq(each).q}.0)"
            texts.append(size if each >= 0 else f"(- {size})")
        elif isinstance(each, Symbolic) and len(each.text) < 3000:
            texts.append(each.text)
        else:
            raise Unknown
    is_partial = any(getattr(each, "is_partial", False) for each in operands)
    return Symbolic(template.replace("#", "{}").format(*texts), is_partial)


def moving(number):
    return number if isinstance(number, Moving) else Moving(number, ZERO)


def coordinates(point):
    return point.parts if isinstance(point, Vector) else (point,)


def vector(parts):
    parts = tuple(parts)
    return parts[0] if len(parts) == 1 else Vector(parts)


def inner(a, b):
    return sum((x * y for x, y in zip(coordinates(a), coordinates(b), strict=True)), ZERO)


def shortened(value):
    """A recursion that squares would otherwise fill the memory."""
    if isinstance(value, fmpq) and value.height_bits() > _MAX_BITS:
        return arb(value)
    return value


def sign(number):
    number = moving(number).value
    if isinstance(number, Symbolic):
        raise Unknown
    if number > 0:
        return 1
    if number < 0:
        return -1
    if number == 0:
        return 0
    raise Unknown


def whole(number):
    if not isinstance(number, fmpq) or abs(number) > 64:
        raise Unknown
    if number.q != 1:
        raise Undefined(f"{number} is no index")
    return int(number.p)


def reciprocal(number):
    if isinstance(number, Moving):
        inverse = reciprocal(number.value)
        return Moving(inverse, -number.slope * inverse * inverse)
    if isinstance(number, Symbolic):
        return Symbolic(f"(/ 1.0 {number.text})", is_partial=True)
    if sign(number) == 0:
        raise Undefined("a denominator is 0")
    return ONE / number


def maximum(a, b):
    if isinstance(a, Moving) or isinstance(b, Moving):
        a, b = moving(a), moving(b)
        order = sign(a - b)
        return Moving(a.value, maximum(a.slope, b.slope)) if order == 0 else a if order > 0 else b
    if isinstance(a, Symbolic) or isinstance(b, Symbolic):
        return smt("(ite (>= # #) # #)", a, b, a, b)
    return a if a >= b else b if b >= a else arb(a).max(arb(b))


def minimum(a, b):
    return -maximum(-a, -b)


def absolute(number):
    return maximum(number, -number)


def power(base, exponent):
    if isinstance(exponent, fmpq) and exponent.q == 1:
        if exponent < 0:
            return reciprocal(power(base, -exponent))
        result = ONE
        for _ in range(whole(exponent)):
            result = result * base
        return shortened(result)
    side = sign(base)
    if side > 0:
        if isinstance(base, fmpq) and isinstance(exponent, fmpq) and exponent.q == 2:
            root = fmpq(base.p.isqrt(), base.q.isqrt())
            if root * root == base:
                return power(root, 2 * exponent)
        return exp(exponent * log(base))
    if side < 0 and isinstance(exponent, fmpq):
        raise Undefined("a real power or a root of a negative number")
    if side == 0 and sign(exponent) < 0:
        raise Undefined("a negative power of 0")
    if side < 0 or isinstance(base, Moving) or isinstance(exponent, Moving):
        raise Unknown
    return ZERO if sign(exponent) else ONE


def sqrt(number):
    return power(number, fmpq(1, 2))


def exp(number):
    if isinstance(number, Moving):
        value = exp(number.value)
        return Moving(value, value * number.slope)
    if isinstance(number, Symbolic):
        raise Unknown
    return ONE if number == 0 else arb(number).exp()


def log(number):
    if sign(number) <= 0:
        raise Undefined("a logarithm of a number that is not positive")
    if isinstance(number, Moving):
        return Moving(log(number.value), number.slope * reciprocal(number.value))
    return ZERO if number == 1 else arb(number).log()


def floor(number):
    if isinstance(number, fmpq):
        return fmpq(number.floor())
    if isinstance(number, arb) and (found := number.floor().unique_fmpz()) is not None:
        return fmpq(found)
    raise Unknown
