"""An example: a value for every variable and symbol, in a space of small dimension."""

from __future__ import annotations

import copy
import inspect
import operator
import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import count
from typing import Any

from lyapunov.kernel import rules
from lyapunov.kernel.limits import TooLarge
from lyapunov.kernel.normal_form import Rejected
from lyapunov.kernel.terms import RELATIONS, Symbol, Term, bare, make, term, variable
from lyapunov.kernel.walk import chain
from lyapunov.language import EXP, FLOOR, LOG
from lyapunov.phrase import phrase
from lyapunov.printing import HIDDEN
from lyapunov.tactics.context import is_domain_condition
from lyapunov.witness.arithmetic import Exact, Floats, Undefined, bounded

__all__ = ["Model", "Undefined"]

_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_COORDINATES = (1, 2, -1, 3, -2, Fraction(1, 2), Fraction(3, 2), 5, 0, -4)


class Model:
    """Vectors are tuples of numbers, and formulas are truth values or terms.

    What is neither set by `hints` nor given a meaning is drawn at random, the same for one seed.
    The seed 0 draws the first, simplest option each time.
    """

    def __init__(
        self, arithmetic: Floats | Exact, dimension: int, seed: int, hints: Mapping[Any, Any]
    ) -> None:
        self.arithmetic, self.dimension, self.seed, self.hints = arithmetic, dimension, seed, hints
        self.number = arithmetic.number
        self.zero = (self.number(0),) * dimension
        self.meanings: dict[Symbol, Callable[..., Any]] = {}
        # The draws that are to take their first option, and those that took another.
        self.plain: frozenset[str] = frozenset()
        self.unusual: list[str] = []
        self.drawn: dict[Term, Any] = {}
        self._bound: dict[Term, Any] = {}
        self._applied: dict[tuple[Symbol, tuple[Any, ...]], Any] = {}
        self._known: dict[Term, Any] = {}
        self._unbound = self

    def binding(self, values: Mapping[Term, Any]) -> Model:
        local = copy.copy(self)
        local._bound, local._known = {**self._bound, **values}, {}
        return local

    def draw(self, what: str, options: Sequence[Any]) -> Any:
        if not self.seed or what in self.plain:
            return options[0]
        choice = random.Random(f"{self.seed} {what}").choice(options)
        if choice != options[0] and what not in self.unusual:
            self.unusual.append(what)
        return choice

    def free_value(self, node: Term) -> Any:
        """The value of a variable or an application that nothing defines."""
        if node not in self.drawn:
            size = self.dimension if node.sort == "vector" else 1
            options = range(6) if node.sort == "integer" else _COORDINATES
            hint = self.hints.get(node)
            parts = (
                [self.draw(f"{node} {i}", options) for i in range(size)] if hint is None else hint
            )
            parts = parts if isinstance(parts, list | tuple) else [parts] * size
            values = tuple(self._hinted(part) for part in parts)
            if len(values) != size or (node.sort == "integer" and term(parts[0]).sort != "integer"):
                raise Undefined
            self.drawn[node] = values if node.sort == "vector" else values[0]
        return self.drawn[node]

    def _hinted(self, part: Any) -> Any:
        part = term(part)
        return (
            part if part.op == "variable" and part.head.name.startswith("?") else self.value(part)
        )

    def whole(self, value: Any) -> int:
        if isinstance(value, Term) or value != int(value):
            raise Undefined
        return int(value)

    def value(self, node: Term) -> Any:
        if node not in self._known:
            try:
                for link in chain(node, self._known):
                    if link not in self._known:
                        self._known[link] = bounded(self._evaluate(bare(link)))
            except (ZeroDivisionError, OverflowError, RecursionError, ValueError) as error:
                raise Undefined from error
        return self._known[node]

    def decides(self, formula: Term) -> bool:
        """Whether the formula holds. Raises `Undefined` if that cannot be told."""
        if self.establishes(formula):
            return True
        if self.establishes(~formula):
            return False
        raise Undefined

    def establishes(self, formula: Term) -> bool:
        """True only if the formula holds. With exact numbers, the checker has the last word."""
        return self.proves(self._universal(formula, count()))

    def proves(self, truth: Any) -> bool:
        """Whether a truth value, or a formula in numbers, holds whatever its unknowns are."""
        if not isinstance(truth, Term):
            return bool(truth)
        try:
            rules.deduce(
                truth, [rules.assume(each) for each in getattr(self.arithmetic, "enclosures", ())]
            )
        except (Rejected, TooLarge, ZeroDivisionError):
            return False
        return True

    def show_function(self, symbol: Symbol, meaning: Callable[..., Any]) -> str:
        names = ["u"] if self.dimension == 1 else [f"u{i + 1}" for i in range(self.dimension)]
        point = tuple(map(variable, names))
        value = self.applied(symbol, (point,)) if symbol in self.hints else meaning(point)
        return phrase(symbol(*point), " = ", term(value))

    def _universal(self, formula: Term, serials: Iterator[int]) -> Any:
        """The formula, with the variables of its leading "for all" left free."""
        formula = bare(formula)
        if formula.op == "forall":
            (bound, body), serial = formula.args, next(serials)
            size = self.dimension if bound.sort == "vector" else 1
            fresh = tuple(variable(f"?{bound}.{serial}.{i}") for i in range(size))
            local = self.binding({bound: fresh if bound.sort == "vector" else fresh[0]})
            return local._universal(body, serials)
        if formula.op == "and":
            return _connect("and", [self._universal(part, serials) for part in formula.args])
        if formula.op == "implies":
            condition = self.value(formula.args[0])
            return condition is False or _connect(
                "or", [_negate(condition), self._universal(formula.args[1], serials)]
            )
        return self.value(formula)

    def _evaluate(self, node: Term) -> Any:
        op, arithmetic = node.op, self.arithmetic
        if op == "number":
            return self.number(node.head)
        if op == "variable":
            return self._bound[node] if node in self._bound else self.free_value(node)
        if is_domain_condition(node):
            # The functions of an example are finite, but for those that say otherwise.
            inside = self.meanings.get(node.args[0].head)
            return inside is None or inside(self.value(node.args[0].args[0]))
        if op in ("forall", "exists"):
            raise Undefined
        if op == "implies":
            condition = self.value(node.args[0])
            return condition is False or _connect(
                "or", [_negate(condition), self.value(node.args[1])]
            )
        args = tuple(map(self.value, node.args))
        if op == "apply":
            return self.applied(node.head, args)
        if op in ("and", "or"):
            return _connect(op, args)
        if op == "not":
            return _negate(args[0])
        if op in ("sqrt", "max", "power"):
            return getattr(arithmetic, {"max": "maximum"}.get(op, op))(*args)
        if not any(isinstance(arg, tuple) for arg in args):
            if op in RELATIONS:
                return arithmetic.compare(op, *args)
            return -args[0] if op == "neg" else _OPERATORS[op](*args)
        columns = list(
            zip(*(a if isinstance(a, tuple) else (a,) * self.dimension for a in args), strict=True)
        )
        if op == "=":
            return _connect("and", [arithmetic.compare("=", *pair) for pair in columns])
        if op == "inner":
            return sum(a * b for a, b in columns)
        return tuple(-column[0] if op == "neg" else _OPERATORS[op](*column) for column in columns)

    def applied(self, symbol: Symbol, args: tuple[Any, ...]) -> Any:
        if (symbol, args) not in self._applied:
            self._applied[symbol, args] = self._meaning(symbol, args)
        return self._applied[symbol, args]

    def _meaning(self, symbol: Symbol, args: tuple[Any, ...]) -> Any:
        if symbol in (EXP, LOG, FLOOR):
            return self.arithmetic.function(symbol.name, *args)
        if (
            symbol.name == "prox"
            and len(args) == 2
            and not isinstance(args[1], Term)
            and args[1] <= 0
        ):
            raise Undefined
        if symbol.closure and self._are_declared(symbol, args[1:]):
            args = args[:1]
        if symbol in self.hints:
            if symbol.closure and args[1:]:
                raise Undefined  # The example gives it for the declared parameters only.
            return self._by_formula(symbol, args)
        if symbol in self.meanings:
            return self.meanings[symbol](*args)
        # A sum that another claim defined still prints as a sum, so its value is not free.
        if symbol.display or any(isinstance(arg, Term | tuple) for arg in args):
            raise Undefined
        return self.free_value(symbol(*map(Fraction, args)))

    def _are_declared(self, symbol: Symbol, values: tuple[Any, ...]) -> bool:
        """Whether a sequence's parameters have their own values, so that they can be left out."""
        if any(HIDDEN in each.name for each in symbol.closure):
            return False
        return all(map(_same, values, map(self._unbound.value, symbol.parameters)))

    def _by_formula(self, symbol: Symbol, args: tuple[Any, ...]) -> Any:
        """A symbol that the example gives as a function of terms, on the real line."""
        formula = self.hints[symbol]
        if self.dimension != 1 or len(inspect.signature(formula).parameters) != len(args):
            raise Undefined
        places = [variable(f"argument {i}") for i in range(len(args))]
        values = [arg[0] if isinstance(arg, tuple) else arg for arg in args]
        # Bound variables must not leak in: the symbol has one meaning throughout.
        local = copy.copy(self)
        local._bound, local._known = dict(zip(places, values, strict=True)), {}
        body = term(formula(*places))
        if symbol.sort == "integer" and body.sort != "integer":
            raise Undefined
        return (local.value(body),) if symbol.sort == "vector" else local.value(body)


def _same(a: Any, b: Any) -> bool:
    if isinstance(a, tuple):
        return all(map(_same, a, b))
    return isinstance(a, Term) == isinstance(b, Term) and bool(a == b)


def _negate(truth: Any) -> Any:
    return ~truth if isinstance(truth, Term) else not truth


def _connect(op: str, truths: Sequence[Any]) -> Any:
    decisive = op == "or"
    if any(truth is decisive for truth in truths):
        return decisive
    open_ones = [truth for truth in truths if isinstance(truth, Term)]
    return make(op, *open_ones) if open_ones else not decisive
