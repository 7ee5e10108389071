"""The two arithmetics of an example: floats to search, exact numbers to confirm."""

import math
from fractions import Fraction
from typing import Any

from flint import arb, fmpq

from lyapunov.kernel.limits import MAX_BITS
from lyapunov.kernel.terms import Term, make, term, variable
from lyapunov.kernel.walk import parts_first

_COMPARISONS = {"<=": (-1, 0), "<": (-1,), ">=": (0, 1), ">": (1,), "=": (0,)}


class Undefined(ArithmeticError):
    """The term has no value in this example, or none that can be computed."""


class Floats:
    """Nearly equal floats count as equal, so that rounding suggests no false witness."""

    def number(self, value: Any) -> Any:
        return float(value)

    def sqrt(self, value: Any) -> Any:
        return math.sqrt(value)

    def maximum(self, a: Any, b: Any) -> Any:
        return max(a, b)

    def power(self, base: Any, exponent: Any) -> Any:
        return math.pow(base, exponent)

    def function(self, name: str, value: Any) -> Any:
        return float(getattr(math, name)(value))

    def compare(self, op: str, a: Any, b: Any) -> Any:
        close = math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-12)
        return (0 if close else -1 if a < b else 1) in _COMPARISONS[op]


class Exact:
    """Fractions where possible, and otherwise terms, whose signs the checker decides."""

    def __init__(self) -> None:
        # A transcendental number is a variable between two rational bounds.
        self.enclosures: list[Term] = []

    def number(self, value: Any) -> Any:
        return Fraction(value)

    def sqrt(self, value: Any) -> Any:
        if isinstance(value, Fraction):
            root = Fraction(math.isqrt(value.numerator), math.isqrt(value.denominator))
            if root * root == value:
                return root
        return make("sqrt", value)

    def maximum(self, a: Any, b: Any) -> Any:
        return make("max", a, b) if isinstance(a, Term) or isinstance(b, Term) else max(a, b)

    def power(self, base: Any, exponent: Any) -> Any:
        if not isinstance(exponent, Fraction):
            return self._enclosed("power", base, exponent)
        if exponent.denominator == 1:
            if isinstance(base, Fraction):
                _require_bits((_bits(base) - 1) * abs(exponent))
            return base ** int(exponent)
        if exponent.denominator in (2, 4):
            return self.power(self.sqrt(base), 2 * exponent)
        if isinstance(base, Fraction) and (base == 1 or (base == 0 and exponent > 0)):
            return base
        return self._enclosed("power", base, exponent)

    def function(self, name: str, value: Any) -> Any:
        if name == "floor":
            if isinstance(value, Fraction):
                return Fraction(math.floor(value))
            ball = self._ball(value)
            whole = ball.floor().unique_fmpz() if abs(ball) < 2**MAX_BITS else None
            if whole is None:
                raise Undefined
            return Fraction(int(whole))
        return self._enclosed(name, value)

    def compare(self, op: str, a: Any, b: Any) -> Any:
        if isinstance(a, Term) or isinstance(b, Term):
            return make(op, a, b)
        return (a > b) - (a < b) in _COMPARISONS[op]

    def _enclosed(self, name: str, *operands: Any) -> Any:
        balls = [self._ball(operand) for operand in operands]
        if name == "power" and not balls[0] > 0:
            raise Undefined
        ball = balls[0] ** balls[1] if name == "power" else getattr(balls[0], name)()
        if not ball.is_finite():
            raise Undefined
        low, high = (_fraction(end) for end in (ball.lower(), ball.upper()))
        if low == high:
            return low
        value = variable(f"{name}({', '.join(map(str, operands))})")
        self.enclosures.append((value >= low) & (value <= high))
        return value

    def _ball(self, value: Any) -> Any:
        root, balls = term(value), dict[Term, Any]()
        for node in parts_first(root, balls, lambda node: node.args):
            balls[node] = self._ball_from(node, [balls[arg] for arg in node.args])
        return balls[root]

    def _ball_from(self, node: Term, operands: list[Any]) -> Any:
        if node.op == "number":
            return arb(fmpq(node.head.numerator, node.head.denominator))
        for enclosure in self.enclosures:
            if enclosure.args[0].args[0] == node:
                return self._ball(enclosure.args[0].args[1]).union(
                    self._ball(enclosure.args[1].args[1])
                )
        if node.op == "variable":
            raise Undefined
        a, b = operands[0], operands[-1]
        if node.op == "power":
            return a ** int(node.args[1].head)
        return {
            "+": a + b,
            "-": a - b,
            "*": a * b,
            "/": a / b,
            "neg": -a,
            "sqrt": a.sqrt(),
            "max": a.max(b),
        }[node.op]


def bounded(value: Any) -> Any:
    """The number or vector, unless it is too long. Each squaring doubles a length."""
    for part in value if isinstance(value, tuple) else [value]:
        if isinstance(part, Fraction):
            _require_bits(_bits(part))
    return value


def _bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def _require_bits(length: Any) -> None:
    if length > MAX_BITS:
        raise Undefined


def _fraction(exact_ball: Any) -> Fraction:
    mantissa, exponent = exact_ball.man_exp()
    _require_bits(abs(exponent) + mantissa.bit_length())
    return int(mantissa) * Fraction(2) ** int(exponent)
