"""Rational functions over the rationals, in lowest terms, on top of FLINT's polynomials."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from lyapunov.errors import InputError
from lyapunov.kernel.limits import common_factor, power, product, total

_POWER = re.compile(r"v(\d+)(?:\^(\d+))?")
_MONOMIAL = re.compile(rf"-?(?:[\d/]+|{_POWER.pattern})(?:\*{_POWER.pattern})*")


class Ratio:
    """top / bottom, with no common factor and a monic bottom. So equal ratios have equal keys."""

    __slots__ = ("bottom", "top")

    def __init__(self, top: Any, bottom: Any = None) -> None:
        if bottom is None or top.is_zero():
            bottom = top.context().constant(1)
        elif not bottom.is_one():
            common = common_factor(top, bottom) * bottom.leading_coefficient()
            top, bottom = top / common, bottom / common
        self.top, self.bottom = top, bottom

    def __add__(self, other: Ratio) -> Ratio:
        if self.bottom == other.bottom:
            return Ratio(total(self.top, other.top), self.bottom)
        top = total(product(self.top, other.bottom), product(other.top, self.bottom))
        return Ratio(top, product(self.bottom, other.bottom))

    def __neg__(self) -> Ratio:
        negated = Ratio(-self.top)
        negated.bottom = self.bottom
        return negated

    def __sub__(self, other: Ratio) -> Ratio:
        return self + -other

    def __mul__(self, other: Ratio) -> Ratio:
        return Ratio(product(self.top, other.top), product(self.bottom, other.bottom))

    def __truediv__(self, other: Ratio) -> Ratio:
        if not other:
            raise ZeroDivisionError
        return Ratio(product(self.top, other.bottom), product(self.bottom, other.top))

    def __pow__(self, exponent: int) -> Ratio:
        """For an exponent of at least 0. Powers of coprime polynomials are coprime."""
        result = Ratio(power(self.top, exponent))
        result.bottom = power(self.bottom, exponent)
        return result

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __len__(self) -> int:
        return len(self.top) + len(self.bottom)

    @property
    def key(self) -> str:
        return f"({self.top})/({self.bottom})"

    @property
    def is_constant(self) -> bool:
        return bool(self.top.is_constant() and self.bottom.is_one())


def coefficients(polynomial: Any, generator: int) -> list[Any]:
    """The coefficients of 1, g, g^2, ... as polynomials in the other generators."""
    found = []
    divisor = polynomial.context().gen(generator)
    while not polynomial.is_zero():
        polynomial, remainder = divmod(polynomial, divisor)
        found.append(remainder)
    return found


def monomials(polynomial: Any) -> Iterator[tuple[Any, list[tuple[int, int]]]]:
    """Each coefficient, with the generators that it multiplies and their exponents.

    Read from FLINT's text, as its own list has an exponent for every generator and is slow.
    """
    texts = re.split(" [+-] ", str(polynomial)) if polynomial else []
    for coefficient, text in zip(polynomial.coeffs(), texts, strict=True):
        if not _MONOMIAL.fullmatch(text):
            raise InputError("this version of python-flint prints polynomials in an unknown way")
        yield coefficient, [(int(at), int(exponent or 1)) for at, exponent in _POWER.findall(text)]
