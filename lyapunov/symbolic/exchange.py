"""Scalar terms and formulas as sympy expressions, and back. No text is parsed either way."""

import inspect
import operator
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, reduce
from typing import Any

import sympy

from lyapunov import language
from lyapunov.errors import InputError
from lyapunov.kernel.terms import BINDERS, Term, bare, make, subterms, term, unfolded, variable
from lyapunov.kernel.walk import chain
from lyapunov.language import EXP, FLOOR, LOG
from lyapunov.symbolic.atoms import Quantity, opaque, symbol

OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "neg": operator.neg,
    "power": operator.pow,
    "sqrt": sympy.sqrt,
    "max": sympy.Max,
}
RELATIONS = {"<=": sympy.Le, "<": sympy.Lt, ">=": sympy.Ge, ">": sympy.Gt, "=": sympy.Eq}
_FUNCTIONS = {EXP: sympy.exp, LOG: sympy.log, FLOOR: sympy.floor}
_CONNECTIVES = {sympy.And: "and", sympy.Or: "or", sympy.Not: "not", sympy.Implies: "implies"}
_UNARY: dict[Any, Callable[[Term], Term]] = {
    sympy.exp: language.exp,
    sympy.log: language.log,
    sympy.floor: language.floor,
    sympy.ceiling: lambda value: -language.floor(-value),
    sympy.Abs: language.absolute,
}


def to_sympy(root: Term) -> Any:
    """The term with its abbreviations written out.

    Where sympy would cancel a side condition, as in x/x, the result is a `Piecewise` on it.
    """
    if root.sort == "vector":
        raise InputError(f"the vector {root} has no sympy form: take a norm or an inner product")
    if _sympy_was_asked() in ("__eq__", "__ne__"):
        # sympy would compare trees, and `if N == k:` in a method would be skipped in silence.
        raise InputError(f"Python cannot tell whether an expression == {root}: write equal(a, b)")
    root, convert = unfolded(root), _converter()
    if root.sort == "formula":
        return _formula(root, convert, True)
    lost = _lost_conditions([root], convert)
    return sympy.Piecewise((convert(root), sympy.And(*lost))) if lost else convert(root)


def _sympy_was_asked() -> str:
    """The function of sympy's, if any, on whose behalf a term is being converted."""
    name, frame = "", inspect.currentframe()
    while frame is not None and frame.f_globals.get("__name__") in (__name__, Term.__module__):
        frame = frame.f_back
    while frame is not None and str(frame.f_globals.get("__name__")).startswith("sympy."):
        name, frame = frame.f_code.co_name, frame.f_back
    return name


def _converter() -> Callable[[Term], Any]:
    @cache
    def convert(node: Term) -> Any:
        if node.op == "number":
            return sympy.Rational(node.head.numerator, node.head.denominator)
        if node.op == "variable":
            return symbol(node.head.name, node.sort == "integer")
        if node.op in ("+", "-"):
            first, *sums = chain(node)
            later = (convert(each.args[1]) * (1 if each.op == "+" else -1) for each in sums)
            return sympy.Add(convert(first), *later)
        function = OPERATIONS.get(node.op) or _FUNCTIONS.get(node.head)
        function, parts = (function, node.args) if function else opaque(node)
        try:
            value = function(*map(convert, parts))
        except ValueError as error:
            raise InputError(f"sympy has no value for {node}: {error}") from None
        if value.has(sympy.zoo, sympy.nan, sympy.I):
            raise InputError(f"{node} is nowhere defined")
        return value

    return convert


def _formula(node: Term, convert: Callable[[Term], Any], is_asserted: bool) -> Any:
    """A relation that is undefined counts against the whole formula, as it does in the checker."""
    if node.op in BINDERS:
        raise InputError(f"sympy has no quantifiers, so {node} has no sympy form")
    if node.op == "not":
        return sympy.Not(_formula(node.args[0], convert, not is_asserted))
    if node.op == "implies":
        condition = _formula(node.args[0], convert, not is_asserted)
        return sympy.Implies(condition, _formula(node.args[1], convert, is_asserted))
    if node.op in ("and", "or"):
        parts = (_formula(part, convert, is_asserted) for part in node.args)
        return (sympy.And if node.op == "and" else sympy.Or)(*parts)
    if node.args[0].sort == "vector":
        raise InputError(f"the equation between vectors {node} has no sympy form")
    left, right = map(convert, node.args)
    relation = RELATIONS[node.op](left, right, evaluate=left.is_Number and right.is_Number)
    lost = _lost_conditions(list(node.args), convert)
    if not lost:
        return relation
    return sympy.And(relation, *lost) if is_asserted else sympy.Or(relation, ~sympy.And(*lost))


def _lost_conditions(roots: list[Term], convert: Callable[[Term], Any]) -> list[Any]:
    """What the terms need to be defined, and sympy's forms of them no longer show."""
    needed: list[Any] = []
    for node in subterms(*roots):
        if node.op == "/" and node.sort != "vector":
            needed += _power_conditions(convert(node.args[1]), sympy.S.NegativeOne)
        elif node.op == "sqrt" and not _is_squared_norm(node.args[0]):
            needed += _power_conditions(convert(node.args[0]), sympy.S.Half)
        elif node.op == "power":
            needed += _power_conditions(*map(convert, node.args))
        elif node.op == "apply" and node.head == LOG:
            needed.append(convert(node.args[0]) > 0)
    shown = {sympy.true}
    for value in map(convert, roots):
        shown.update(
            each for power in value.atoms(sympy.Pow) for each in _power_conditions(*power.args)
        )
        shown.update(each.args[0] > 0 for each in value.atoms(sympy.log))
    return [each for each in dict.fromkeys(needed) if each not in shown]


def _is_squared_norm(node: Term) -> bool:
    return bare(node).op == "inner" and len(set(bare(node).args)) == 1


def _power_conditions(base: Any, exponent: Any) -> Iterator[Any]:
    if not exponent.is_integer:
        yield base >= 0
    if not exponent.is_nonnegative:
        for factor in sympy.Mul.make_args(base):
            yield sympy.Ne(factor.base if factor.is_Pow and factor.exp.is_Rational else factor, 0)


def from_sympy(expression: Any) -> Term:
    """The expression as a term. A symbol is the variable of its name: an integer if it says so."""

    @cache
    def convert(node: Any) -> Term:
        kind = type(node)
        if node.is_Float:
            raise InputError(f"the float {node} is not exact: write it as sympy.Rational(1, 3)")
        if node.is_Rational:
            return term(Fraction(int(node.p), int(node.q)))
        if isinstance(node, sympy.Symbol) and _is_real_variable(node):
            return variable(node.name, "integer" if node.is_integer else "real")
        if node is sympy.E:
            return language.exp(1)
        if node is sympy.true or node is sympy.false:
            return make("and" if node else "or")
        if kind is sympy.Add:
            first, *others = node.as_ordered_terms()
            return reduce(plus, others, convert(first))
        if kind is sympy.Mul:
            return product(node)
        if kind is sympy.Pow:
            return power(*node.args)
        if kind is sympy.Piecewise and all(value is sympy.nan for value, _ in node.args[1:]):
            value, condition = node.args[0]
            return reduce(only_where, sympy.And.make_args(condition), convert(value))
        if kind in _UNARY:
            return _UNARY[kind](convert(node.args[0]))
        if kind in (sympy.Max, sympy.Min):
            pick = language.maximum if kind is sympy.Max else language.minimum
            return reduce(pick, map(convert, node.args))
        if isinstance(node, Quantity):
            return node.template.filled([convert(arg) for arg in node.args])
        if kind is sympy.Ne:
            return ~language.equal(*map(convert, node.args))
        for op, relation in RELATIONS.items():
            if kind is relation:
                return make(op, *map(convert, node.args))
        if kind in _CONNECTIVES:
            return make(_CONNECTIVES[kind], *map(convert, node.args))
        hint = ": take a series without it, by removeO()" if kind is sympy.Order else ""
        raise InputError(f"sympy's {kind.__name__} {node} cannot stand in a formula{hint}")

    def plus(total: Term, part: Any) -> Term:
        if part.as_coeff_Mul()[0].is_negative:
            return total - convert(-part)
        return total + convert(part)

    def product(node: Any) -> Term:
        above, below, is_negative = [], [], False
        for factor in node.args:
            if factor.is_Rational:
                is_negative ^= factor.p < 0
                above += [term(abs(factor.p))] * (abs(factor.p) != 1)
                below += [term(factor.q)] * (factor.q != 1)
            elif factor.is_Pow and factor.exp.is_Rational and factor.exp.is_negative:
                below.append(power(factor.base, -factor.exp))
            else:
                above.append(convert(factor))
        size = reduce(operator.mul, above or [term(1)])
        size = size / reduce(operator.mul, below) if below else size
        return -size if is_negative else size

    def power(base: Any, exponent: Any) -> Term:
        if exponent.is_Rational and exponent.is_negative:
            return 1 / power(base, -exponent)
        if exponent.is_Rational and exponent.q <= 2:
            root = language.sqrt(convert(base)) if exponent.q == 2 else convert(base)
            return root if exponent.p == 1 else root**exponent.p
        return convert(base) ** convert(exponent)

    def only_where(value: Term, condition: Any) -> Term:
        """The value, written so that it is defined only where the condition holds."""
        if type(condition) not in (sympy.Ne, sympy.Ge, sympy.Gt, sympy.Le, sympy.Lt):
            raise InputError(f"a Piecewise on {condition} cannot stand in a formula")
        if type(condition) is sympy.Ne:
            size = convert(condition.lhs - condition.rhs)
            return size / size if value == term(1) else value * size / size
        root = language.sqrt(convert(condition.gts - condition.lts))
        return value + 0 * root if "=" in condition.rel_op else value * root / root

    if not isinstance(expression, sympy.Basic) or expression.is_Matrix:
        raise InputError(f"a {type(expression).__name__} cannot stand in a formula")
    return convert(expression)


def _is_real_variable(node: Any) -> bool:
    """Two dummies of one name would become one variable."""
    return not (node.is_Dummy or node.is_Wild) and node.is_real is not False
