"""Reading numbers exactly, and the few roundings that the rational side makes."""

import math
import numbers
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

from flint import fmpq

from lyapunov.errors import InputError

MAX_DIGITS = 1000
ROOT_BITS = 64

_RATIO = r"[+-]?[0-9]+/[0-9]+"
_DECIMAL = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE](?P<exponent>[+-]?[0-9]+))?"
_NUMBER = re.compile(f"{_RATIO}|{_DECIMAL}")


def shown(value: object) -> str:
    """Untrusted text, made fit for a one-line message."""
    if isinstance(value, int) and value.bit_length() > 200:
        return "a huge integer"
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def rational(value: Any, name: str, max_digits: int = MAX_DIGITS) -> Fraction:
    """The exact value of `1/100`, `0.01` or `1e-2`. A float means the decimal that it prints as."""
    if isinstance(value, fmpq):
        number = Fraction(int(value.p), int(value.q))
    elif isinstance(value, numbers.Rational) and not isinstance(value, bool):
        number = Fraction(int(value.numerator), int(value.denominator))
    elif isinstance(value, str | numbers.Real | Decimal):
        number = _parse(str(value).strip(), name, max_digits)
    else:
        raise InputError(f"{name} must be a number, not {shown(value)}")
    size = max(abs(number.numerator), number.denominator)
    if size.bit_length() > 3.33 * max_digits and size >= 10**max_digits:
        raise _too_long(name, max_digits)
    return number


def _too_long(name: str, max_digits: int) -> InputError:
    return InputError(f"{name} is past the limit of {max_digits} digits")


def _parse(text: str, name: str, max_digits: int) -> Fraction:
    if len(text) > 2 * max_digits + 2:
        raise _too_long(name, max_digits)
    match = _NUMBER.fullmatch(text)
    if match is None:
        raise InputError(
            f"{name} must be a finite number such as 1/100, 0.01 or 1e-2, not {shown(text)}"
        )
    if abs(int(match["exponent"] or 0)) > max_digits:
        raise _too_long(name, max_digits)
    try:
        return Fraction(text)
    except ZeroDivisionError:
        raise InputError(f"{name} divides by zero: {shown(text)}") from None


def exact(number: Any) -> fmpq:
    """A coefficient, in the fast rational type that forms hold."""
    if type(number) is fmpq:
        return number
    if type(number) is int:
        return fmpq(number)
    if type(number) is not Fraction:
        number = rational(number, "a coefficient")
    return fmpq(number.numerator, number.denominator)


def square_root(number: Fraction) -> Fraction:
    """The root if it is rational, else the root rounded down to about ROOT_BITS bits."""
    if number < 0:
        raise InputError("the method takes the square root of a negative number")
    top, bottom = number.numerator, number.denominator
    root = Fraction(math.isqrt(top), math.isqrt(bottom))
    if root * root == number:
        return root
    unit = Fraction(2) ** ((top.bit_length() - bottom.bit_length()) // 2 - ROOT_BITS)
    return math.isqrt(math.floor(number / unit**2)) * unit


def rounded_up(number: Fraction, digits: int) -> Fraction:
    """The least decimal with that many significant digits that is at least the number."""
    if number == 0:
        return number
    magnitude = (Decimal(number.numerator) / number.denominator).adjusted()
    unit = Fraction(10) ** (magnitude + 1 - digits)
    return math.ceil(number / unit) * unit


def written(number: Fraction) -> str:
    """The number, exactly, as the shorter of a ratio and a decimal."""
    ratio = str(number)
    places = number.denominator.bit_length()
    digits, remainder = divmod(number.numerator * 10**places, number.denominator)
    if remainder or len(ratio) <= 9:
        return ratio
    while digits % 10 == 0:
        digits, places = digits // 10, places - 1
    sign, figures, _ = Decimal(digits).as_tuple()
    return min(str(Decimal((sign, figures, -places))).lower(), ratio, key=len)
