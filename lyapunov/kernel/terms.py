"""The language of proofs: numbers, vectors of a real inner-product space, and formulas.

A term is the tree that was written. Nothing is simplified on the way in, so `x / x` still divides
by x when the checker asks whether it is defined.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from importlib import import_module
from numbers import Rational, Real
from typing import Any, Literal

from lyapunov.errors import InputError
from lyapunov.kernel.callers import called_by_user, called_while_tracing, is_traced_lookup
from lyapunov.kernel.limits import require_digits
from lyapunov.kernel.walk import chain, parts_first, same_tree
from lyapunov.printing import to_latex, to_text

Sort = Literal["integer", "real", "vector", "formula"]
RELATIONS = ("<=", "<", ">=", ">", "=")
BINDERS = ("forall", "exists")


@dataclass(frozen=True)
class Symbol:
    """The name of a variable, a function, a sequence or an abbreviation.

    `kind` is "coefficient" for a sequence that multipliers may depend on, and "lemma" or "gap" for
    the name of a formula that is trusted or still unproved. `notation` holds a text and a LaTeX
    template, with #0, #1, ... for the arguments, or for what `display` makes of them.

    A defined sequence is closed: the variables of its definition are its `closure`, and follow the
    index as arguments. Its value at the index `origin` is free, so that one takes no more.
    """

    name: str
    sort: Sort = "real"
    kind: str = ""
    subscript: bool = False
    notation: tuple[str, str] | None = field(default=None, compare=False)
    closure: tuple[Symbol, ...] = ()
    origin: int | None = None
    display: Callable[..., tuple[Term, ...]] | None = field(default=None, compare=False, repr=False)

    def __hash__(self) -> int:
        return hash((self.name, self.sort, self.kind))

    @cached_property
    def parameters(self) -> list[Term]:
        return [variable(each.name, each.sort) for each in self.closure]

    def __call__(self, *args: Any) -> Term:
        return make("apply", *args, *self.parameters, head=self)

    def __getitem__(self, index: Any) -> Term:
        return self(index)

    __iter__ = None


@dataclass(frozen=True, eq=False, repr=False, slots=True)
class Term:
    """Built by operators and by `make`. `==` compares trees; `equal` states an equation."""

    op: str
    args: tuple[Term, ...]
    head: Any
    sort: Sort
    free: frozenset[Symbol]
    digest: int

    # With these, numpy and sympy leave `theirs + term` to the term.
    __array_ufunc__ = None
    _op_priority = 100.0

    def __hash__(self) -> int:
        if (self.op == "variable" or self.sort == "integer") and self.free and is_traced_lookup():
            raise InputError(f"Python cannot look up the symbolic {self} in a set or a dictionary")
        return self.digest

    def __eq__(self, other: object) -> bool:
        if self is other or (
            isinstance(other, Term) and self.digest == other.digest and same_tree(self, other)
        ):
            return True
        # Different trees can have one value, so `if k == N:` must not be skipped in silence.
        is_value = isinstance(other, Real) or hasattr(other, "free_symbols")
        if is_value or (
            isinstance(other, Term)
            and self.sort != "formula"
            and not self.op == other.op == "number"
            and (
                called_by_user() if self.sort == other.sort == "integer" else called_while_tracing()
            )
        ):
            raise InputError(f"Python cannot tell whether {self} == {other}: write equal(a, b)")
        return False

    def __bool__(self) -> bool:
        raise InputError(f"{self} has no truth value in Python: write (a < b) & (b < c)")

    def __repr__(self) -> str:
        return to_text(self)

    def _repr_latex_(self) -> str:
        return f"${to_latex(self)}$"

    def _sympy_(self) -> Any:
        return _exchange().to_sympy(self)

    def __add__(self, other: Any) -> Term:
        return make("+", self, other)

    def __radd__(self, other: Any) -> Term:
        return self if type(other) is int and other == 0 else make("+", other, self)

    def __sub__(self, other: Any) -> Term:
        return make("-", self, other)

    def __rsub__(self, other: Any) -> Term:
        return make("-", other, self)

    def __neg__(self) -> Term:
        return make("neg", self)

    def __mul__(self, other: Any) -> Any:
        # A multiplier times a fact is the fact's business.
        return NotImplemented if hasattr(other, "hypotheses") else make("*", self, other)

    def __rmul__(self, other: Any) -> Term:
        return make("*", other, self)

    def __truediv__(self, other: Any) -> Term:
        return make("/", self, other)

    def __rtruediv__(self, other: Any) -> Term:
        return make("/", other, self)

    def __pow__(self, exponent: Any) -> Term:
        return make("power", self, exponent)

    def __rpow__(self, base: Any) -> Term:
        return make("power", base, self)

    def __matmul__(self, other: Any) -> Term:
        return make("inner", self, other)

    def __le__(self, other: Any) -> Term:
        return make("<=", self, other)

    def __lt__(self, other: Any) -> Term:
        return make("<", self, other)

    def __ge__(self, other: Any) -> Term:
        return make(">=", self, other)

    def __gt__(self, other: Any) -> Term:
        return make(">", self, other)

    def __and__(self, other: Any) -> Term:
        return make("and", *(self.args if self.op == "and" else [self]), other)

    def __or__(self, other: Any) -> Term:
        return make("or", *(self.args if self.op == "or" else [self]), other)

    def __rand__(self, other: Any) -> Term:
        return term(other) & self

    def __ror__(self, other: Any) -> Term:
        return term(other) | self

    def __invert__(self) -> Term:
        return make("not", self)


def term(value: Any) -> Term:
    """The value as a term. Only exact numbers are let in."""
    if isinstance(value, Term):
        return value
    if isinstance(value, bool):
        raise InputError("a Python truth value is no formula: write equal(a, b), not a == b")
    if isinstance(value, float):
        raise InputError(
            f"the float {value!r} is not exact: write it as number(1)/3 or number('0.1')"
        )
    if hasattr(value, "free_symbols"):
        return _exchange().from_sympy(value)
    if not isinstance(value, Rational):
        raise InputError(f"a {type(value).__name__} cannot stand in a formula")
    exact = Fraction(int(value.numerator), int(value.denominator))
    require_digits(max(map(int.bit_length, exact.as_integer_ratio())), "a number")
    sort: Sort = "integer" if exact.denominator == 1 else "real"
    return Term("number", (), exact, sort, frozenset(), hash(("number", exact)))


def _exchange() -> Any:
    """Loaded on first use, as sympy is slow to import. What it builds is printed and checked."""
    return import_module("lyapunov.symbolic.exchange")


def variable(name: str, sort: Sort = "real") -> Term:
    symbol = Symbol(name, sort)
    return Term("variable", (), symbol, sort, frozenset([symbol]), hash(symbol))


def make(op: str, *operands: Any, head: Any = None) -> Term:
    """The term op(operands), if the sorts fit."""
    args = tuple(map(term, operands))
    sort = _sort(op, args, head)
    if op == "apply":
        args = tuple(map(_tidy_index, args))
        if head.origin is not None and (args[0].op, args[0].head) == ("number", head.origin):
            args = args[:1]
    elif op == "named":
        args = (args[0], *map(_tidy_index, args[1:]))
    free = frozenset().union(*(arg.free for arg in args))
    if op in BINDERS:
        free -= args[0].free
    return Term(op, args, head, sort, free, hash((op, head, args)))


def _sort(op: str, args: tuple[Term, ...], head: Any) -> Sort:
    shape = "".join({"vector": "v", "formula": "f"}.get(arg.sort, "s") for arg in args)
    whole = all(arg.sort == "integer" for arg in args)
    if op == "named":
        return args[0].sort
    if op == "apply" and "f" not in shape and head.sort != "formula":
        return head.sort
    if (op, shape) in (("+", "ss"), ("-", "ss"), ("*", "ss"), ("neg", "s"), ("max", "ss")):
        return "integer" if whole else "real"
    if (op, shape) in (("/", "ss"), ("power", "ss"), ("sqrt", "s"), ("inner", "vv")):
        return "real"
    if op + shape in ("+vv", "-vv", "negv", "*sv", "*vs", "/vs"):
        return "vector"
    is_vector_equation = op == "=" and (shape == "vv" or (shape == "vs" and args[1] == term(0)))
    if (op in RELATIONS and shape == "ss") or is_vector_equation:
        return "formula"
    if op + shape in ("notf", "impliesff") or (op in ("and", "or") and set(shape) <= {"f"}):
        return "formula"
    if op in BINDERS and shape in ("sf", "vf") and args[0].op == "variable":
        return "formula"
    operands = " and ".join(f"the {arg.sort} {arg}" for arg in args)
    raise InputError(f"{op!r} does not apply to {operands}")


def _tidy_index(index: Term) -> Term:
    """(n + 1) - 1 as n, so that equal indices are equal trees."""
    offset = Fraction(0)
    if index.sort != "integer" or index.op not in ("+", "-"):
        return index
    while index.op in ("+", "-") and index.args[1].op == "number":
        offset += index.args[1].head if index.op == "+" else -index.args[1].head
        index = index.args[0]
    if index.op == "number":
        return term(index.head + offset)
    return index if offset == 0 else make("+" if offset > 0 else "-", index, abs(offset))


FALSE = make("or")


def substitute(root: Term, values: Mapping[Term, Any]) -> Term:
    """Put terms in place of free variables, all at once, without capture."""
    new = {term(old): term(value) for old, value in values.items()}
    for old, value in new.items():
        fits = old.sort == value.sort or (old.sort, value.sort) == ("real", "integer")
        if old.op != "variable" or not fits:
            raise InputError(f"the {value.sort} {value} cannot replace the {old.sort} {old}")
    replaced = {old.head for old in new}
    done: dict[Term, Term] = dict(new)

    def changing_parts(node: Term) -> list[Term]:
        parts = () if node.op in BINDERS else node.args
        return [part for part in parts if not part.free.isdisjoint(replaced)]

    def rebuilt(node: Term) -> Term:
        return make(node.op, *(done.get(arg, arg) for arg in node.args), head=node.head)

    def under_binder(node: Term) -> Term:
        bound, body = node.args
        inner = {old: value for old, value in new.items() if old.head in node.free}
        incoming = frozenset().union(*(value.free for value in inner.values()))
        renamed = apart_from(bound, incoming | node.free)
        return make(node.op, renamed, substitute(body, {**inner, bound: renamed}))

    if root.free.isdisjoint(replaced):
        return root
    for node in parts_first(root, done, changing_parts):
        done[node] = under_binder(node) if node.op in BINDERS else rebuilt(node)
    return done[root]


def rebound(root: Term, symbols: Iterable[Symbol]) -> Term:
    """The term with each of these sequences, at its own parameters, in place of its namesakes."""
    new = {_role(each): each for each in symbols}
    incoming = frozenset(parameter for each in new.values() for parameter in each.closure)
    done: dict[Term, Term] = {}

    def visit(node: Term) -> Term:
        if node.args and node not in done:
            for link in chain(node, done):
                done[link] = done[link] if link in done else rebuilt(link) if link.args else link
        return done.get(node, node)

    def rebuilt(node: Term) -> Term:
        head, args = node.head, node.args
        if node.op == "apply" and (symbol := new.get(_role(head))):
            return symbol(*map(visit, args[:1] if head.closure else args))
        if node.op in BINDERS and args[0].head in incoming and speaks_of_them(args[1]):
            renamed = apart_from(args[0], incoming | args[1].free)
            args = renamed, substitute(args[1], {args[0]: renamed})
        return make(node.op, *map(visit, args), head=head)

    def speaks_of_them(body: Term) -> bool:
        heads = (node.head for node in subterms(body) if node.op == "apply")
        return any(each.closure for h in heads if (each := new.get(_role(h))))

    return visit(root)


def _role(symbol: Symbol) -> tuple[Any, ...]:
    return symbol.name, symbol.sort, symbol.kind, symbol.subscript


def apart_from(unknown: Term, taken: frozenset[Symbol]) -> Term:
    """The variable, with as many primes as it needs to be none of these."""
    while unknown.head in taken:
        unknown = variable(unknown.head.name + "′", unknown.sort)
    return unknown


def free_variables(root: Term) -> list[Term]:
    """In a fixed order."""
    return [variable(each.name, each.sort) for each in sorted(root.free, key=repr)]


def has_quantifier(*roots: Term) -> bool:
    return any(node.op in BINDERS for node in subterms(*roots))


def bare(root: Term) -> Term:
    """The term without the names at its top."""
    while root.op == "named":
        root = root.args[0]
    return root


def unfolded(root: Term) -> Term:
    """The term with every abbreviation written out."""
    done: dict[Term, Term] = {}
    for node in parts_first(bare(root), done, lambda node: [*map(bare, node.args)]):
        args = [done[bare(arg)] for arg in node.args]
        is_same = all(new is old for new, old in zip(args, node.args, strict=True))
        done[node] = node if is_same else make(node.op, *args, head=node.head)
    return done[bare(root)]


def subterms(*roots: Term) -> Iterator[Term]:
    """Each distinct subterm once, from left to right, a term before its parts."""
    seen: set[Term] = set()
    stack = list(reversed(roots))
    while stack:
        node = stack.pop()
        if node not in seen:
            seen.add(node)
            yield node
            stack.extend(reversed(node.args))
