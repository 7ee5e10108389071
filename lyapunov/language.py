"""The words for writing formulas, beyond Python's operators."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from lyapunov.errors import InputError
from lyapunov.kernel.limits import MAX_DIGITS, TooLarge
from lyapunov.kernel.terms import Symbol, Term, make, term

EXP = Symbol("exp", kind="coefficient", notation=("exp(#0)", r"\exp\left(#0\right)"))
LOG = Symbol("log", kind="coefficient", notation=("log(#0)", r"\log\left(#0\right)"))
FLOOR = Symbol(
    "floor", "integer", "coefficient", notation=("⌊#0⌋", r"\left\lfloor #0\right\rfloor ")
)
INFINITY = Symbol("+∞", kind="domain", notation=("+∞", r"+\infty "))
_MINIMUM = Symbol("min", notation=("min(#0, #1)", r"\min\left(#0, #1\right)"))
_ABSOLUTE = Symbol("abs", notation=("|#0|", r"\left|#0\right|"))


def number(value: int | str | Fraction) -> Term:
    """An exact number: `number(2) / 3`, `number("0.39")`."""
    if not isinstance(value, str):
        return term(value)
    exponent = re.search(r"[eE][-+]?(\d+)", value.replace("_", ""))
    if len(value) > MAX_DIGITS or (exponent and int(exponent[1]) > MAX_DIGITS):
        raise TooLarge(f"a number is past the limit of {MAX_DIGITS:,} digits")
    try:
        fraction = Fraction(value)
    except (ValueError, ZeroDivisionError):
        raise InputError(f"{value!r} is not a number") from None
    exact = term(fraction)
    # A decimal is shown as it was written.
    return named(Symbol(value, notation=(value, value)), exact) if "." in value else exact


def norm2(vector: Term) -> Term:
    """The squared norm."""
    # A user's class is also run on forms, which are not terms.
    is_form = hasattr(vector, "terms") and hasattr(vector, "__matmul__")
    return vector @ vector if is_form else make("inner", vector, vector)


def norm(vector: Term) -> Term:
    return sqrt(norm2(vector))


def sqrt(value: Any) -> Term:
    """The non-negative square root. The checker asks that the radicand be non-negative."""
    return make("sqrt", value)


def maximum(a: Any, b: Any) -> Term:
    return make("max", a, b)


def minimum(a: Any, b: Any) -> Term:
    return named(_MINIMUM, -maximum(-term(a), -term(b)), a, b)


def absolute(a: Any) -> Term:
    return named(_ABSOLUTE, maximum(a, -term(a)), a)


def exp(value: Any) -> Term:
    return EXP(value)


def log(value: Any) -> Term:
    return LOG(value)


def floor(value: Any) -> Term:
    return FLOOR(value)


def equal(a: Any, b: Any) -> Term:
    """The equation a = b, between numbers or between vectors."""
    return make("=", a, b)


def all_of(*formulas: Term) -> Term:
    return formulas[0] if len(formulas) == 1 else make("and", *formulas)


def implies(condition: Term, consequence: Term) -> Term:
    return make("implies", condition, consequence)


def for_all(*variables_then_formula: Term) -> Term:
    """`for_all(u, v, formula)`."""
    return _quantified("forall", variables_then_formula)


def exists(*variables_then_formula: Term) -> Term:
    """`exists(c, formula)`."""
    return _quantified("exists", variables_then_formula)


def _quantified(op: str, parts: tuple[Term, ...]) -> Term:
    formula = parts[-1]
    for bound in reversed(parts[:-1]):
        formula = make(op, bound, formula)
    return formula


def named(symbol: Symbol | str, body: Any, *shown: Any) -> Term:
    """The body, printed as the symbol applied to `shown`. The checker sees only the body."""
    return make("named", body, *shown, head=Symbol(symbol) if isinstance(symbol, str) else symbol)


@dataclass(frozen=True)
class Family:
    """An abbreviation with arguments: `E[n]`, or `P(a, b)`."""

    name: str
    body: Callable[..., Any]

    def __getitem__(self, index: Any) -> Term:
        return named(Symbol(self.name, subscript=True), self.body(term(index)), index)

    def __call__(self, *args: Any) -> Term:
        return named(Symbol(self.name), self.body(*map(term, args)), *args)

    __iter__ = None
