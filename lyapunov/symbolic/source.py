"""Terms as Python source for a re-check script, and as the sympy trees that this source builds."""

import keyword
import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import sympy

from lyapunov.errors import InputError
from lyapunov.kernel.terms import Symbol, Term, bare, make, substitute, subterms, term, unfolded
from lyapunov.kernel.walk import chain, parts_first
from lyapunov.printing import HIDDEN
from lyapunov.symbolic.exchange import OPERATIONS, RELATIONS
from lyapunov.symbolic.standalone import algebra, checks

_RELATION, _SUM, _PRODUCT, _SIGN, _POWER, _ATOM = range(6)
_CALLS: dict[str, tuple[str, Any]] = {
    "sqrt": ("sqrt", sympy.sqrt),
    "max": ("maximum", algebra.maximum),
    "inner": ("inner", algebra.inner),
    "and": ("all_of", checks.all_of),
    "or": ("any_of", checks.any_of),
    "not": ("negation", checks.negation),
    "implies": ("implies", checks.implies),
    "forall": ("for_all", checks.for_all),
    "exists": ("exists", checks.exists),
    "<=": ("Le", RELATIONS["<="]),
    "<": ("Lt", RELATIONS["<"]),
    ">=": ("Ge", RELATIONS[">="]),
    ">": ("Gt", RELATIONS[">"]),
    "=": ("Eq", RELATIONS["="]),
}
_RESERVED = (
    *("Combination", "Deduction", "Function", "Rational", "S", "Symbol", "abbreviation", "norm2"),
    "sequence",
    *(name for name, _ in _CALLS.values()),
    *keyword.kwlist,
)
_SPELT = {"√": "sqrt_", "∇": "grad_", "*": "_star", "′": "_prime", "∂": "d", "∞": "infinity"}
_SPELT |= {"\u0307": "_dot", "\u0308": "_ddot", "\u0304": "_bar", "\u0303": "_tilde"}


def _spelt(name: str) -> str:
    """The name in ASCII letters, which any typesetter of an appendix can print."""

    def letters(character: str) -> str:
        greek = re.fullmatch(r"GREEK (\w+) LETTER (\w+)", unicodedata.name(character, ""))
        if not greek:
            return _SPELT.get(character, character)
        word = greek[2].replace("LAMDA", "LAMBDA")
        return word.capitalize() if greek[1] == "CAPITAL" else word.lower()

    text = "".join(map(letters, unicodedata.normalize("NFKD", name)))
    text = re.sub(r"[^A-Za-z0-9]+", "_", text).strip("_")[:24].rstrip("_")
    return text if text[:1].isalpha() else f"v{text}"


class Source:
    """The names of one claim. No name is copied into the source unless it is a plain word."""

    def __init__(self, formulas: Iterable[Term]) -> None:
        self.declarations: list[str] = []
        self.definitions: list[str] = []
        self._taken = set(_RESERVED)
        self._names: dict[Any, str] = {}
        self._trees: dict[Term, Any] = {}
        self._terms: dict[Any, Term] = {}
        self._patterns: dict[Symbol, list[Term]] = {}
        self._matches: dict[Term, Term | None] = {}
        for node in subterms(*formulas):
            shown = node.args[1:] if node.op == "named" else ()
            if shown and len({each for each in shown if each.op == "variable"}) == len(shown):
                self._patterns.setdefault(node.head, []).append(node)

    def fresh(self, name: str) -> str:
        word, count = _spelt(name), 1
        word = chosen = f"{word}_" if word in _RESERVED else word
        while chosen in self._taken:
            count += 1
            chosen = f"{word.rstrip('_')}_{count}"
        self._taken.add(chosen)
        return chosen

    def _declared(self, node: Term) -> str:
        head = node.head
        if (node.op, head) not in self._names:
            shown = head.name.partition(HIDDEN)[0]
            name = self._names[node.op, head] = self.fresh(shown)
            options = "".join(f", {key}={value}" for key, value in _options(node).items())
            made = f'{"Function" if node.args else "Symbol"}("{name}"{options})'
            if head.closure:
                made = f"sequence({made}, {', '.join(map(self._declared, head.parameters))})"
            remark = f"  # {shown!r}" if len(shown) > len(name) else ""
            self.declarations.append(f"{name} = {made}{remark}")
        return self._names[node.op, head]

    def text(self, node: Term, bound: frozenset[Symbol] = frozenset()) -> str:
        """An expression whose value is sympy's, and not one of Python's integers."""
        shown = self._show(node, bound)
        return f"S({shown})" if _is_integer(shown) else shown

    def _show(self, node: Term, bound: frozenset[Symbol], at_least: int = _RELATION) -> str:
        shown, strength = self._render(node, bound)
        return shown if strength >= at_least else f"({shown})"

    def _render(self, node: Term, bound: frozenset[Symbol]) -> tuple[str, int]:
        op, args = node.op, node.args

        def call(name: str, parts: Iterable[Term]) -> tuple[str, int]:
            return f"{name}({', '.join(self._show(part, bound) for part in parts)})", _ATOM

        def infix(sign: str, strength: int, left: int, right: int) -> tuple[str, int]:
            a, b = self._show(args[0], bound, left), self._show(args[1], bound, right)
            if _is_integer(a) and _is_integer(b):
                a = f"S({a})"
            return a + sign + b, strength

        if op == "number" and node.sort == "integer":
            return str(node.head), _SIGN if node.head < 0 else _ATOM
        if op == "number":
            return f"Rational({node.head.numerator}, {node.head.denominator})", _ATOM
        if op in ("variable", "apply"):
            if [*args[1:]] == node.head.parameters and bound.isdisjoint(node.head.closure):
                args = args[:1] if node.head.closure else args
            return call(self._declared(node), args) if args else (self._declared(node), _ATOM)
        if op == "named":
            pattern = self._pattern(node)
            # An abbreviation that speaks of a function's own argument must see that argument.
            if pattern is None or (pattern.free - _arguments(pattern)) & bound:
                return self._render(args[0], bound)
            name = self._defined(pattern)
            return call(name, args[1:]) if args[1:] else (name, _ATOM)
        if op == "neg":
            return "-" + self._show(args[0], bound, _POWER if args[0].op != "*" else _PRODUCT), _SUM
        if op in ("+", "-"):
            return self._sum(node, bound), _SUM
        if op in ("*", "/"):
            return infix(op, _PRODUCT, _PRODUCT, _SIGN)
        if _is_half_power(node):
            return f"{self._show(args[0], bound, _ATOM)}**(S(1)/2)", _POWER
        if op == "power":
            return infix("**", _POWER, _ATOM, _ATOM)
        if op == "inner" and args[0] == args[1]:
            return call("norm2", args[:1])
        # sympy would decide a comparison of two numbers on the spot.
        if op in ("<=", "<", ">=", ">") and any(bare(side).free for side in args):
            return infix(f" {op} ", _RELATION, _SUM, _SUM)
        return call(_CALLS[op][0], args)

    def _sum(self, node: Term, bound: frozenset[Symbol]) -> str:
        first, *sums = chain(node)
        text = self._show(first, bound, _SUM)
        for each in sums:
            sign, part = each.op, each.args[1]
            if sign == "+" and part.op == "neg":
                sign, part = "-", part.args[0]
            shown = self._show(part, bound, _PRODUCT)
            text = f"S({text})" if _is_integer(text) and _is_integer(shown) else text
            text += f" {sign} {shown}"
        return text

    def _pattern(self, node: Term) -> Term | None:
        """The same abbreviation at variables, from which this one follows by substitution."""
        if node.sort == "formula" or bare(node).op == "number":
            return None
        if node not in self._matches:
            patterns = self._patterns.get(node.head, ()) if node.args[1:] else [node]
            self._matches[node] = next((each for each in patterns if _fits(each, node)), None)
        return self._matches[node]

    def _defined(self, pattern: Term) -> str:
        if pattern not in self._names:
            body = self.text(pattern.args[0], _arguments(pattern))
            if arguments := ", ".join(map(self._declared, pattern.args[1:])):
                body = f"abbreviation(lambda {arguments}: {body})"
            self._names[pattern] = self.fresh(pattern.head.name)
            self.definitions.append(f"{self._names[pattern]} = {body}")
        return self._names[pattern]

    def tree(self, node: Term) -> Any:
        """What the text builds. Like the text, it must be run with sympy's evaluation off."""
        for part in parts_first(node, self._trees, lambda each: bare(each).args):
            plain = bare(part)
            self._trees[part] = built = self._built(plain, [self._trees[a] for a in plain.args])
            self._terms.setdefault(built, part)
        return self._trees[node]

    def _built(self, node: Term, args: list[Any]) -> Any:
        if node.op == "number":
            return sympy.Rational(node.head.numerator, node.head.denominator)
        if node.op in ("variable", "apply"):
            name, options = self._declared(node), _options(node)
            args += map(self.tree, node.head.parameters if len(args) == 1 else ())
            return sympy.Function(name, **options)(*args) if args else sympy.Symbol(name, **options)
        if _is_half_power(node):
            return args[0] ** (sympy.S.One / 2)
        return (_CALLS[node.op][1] if node.op in _CALLS else OPERATIONS[node.op])(*args)

    def term(self, tree: Any) -> Term:
        """The term for a tree, or for a sign or a minor that the checks have made from trees."""
        if tree in self._terms:
            return self._terms[tree]
        if isinstance(tree, tuple):
            return make(tree[0], *map(self.term, tree[1:]))
        if tree.is_Rational:
            return term(tree)
        first, *others = map(self.term, tree.args)
        if isinstance(tree, sympy.Ne):
            return ~make("=", first, *others)
        if tree.is_Relational:
            return make(tree.rel_op.replace("==", "="), first, *others)
        for other in others:
            first = make("+" if tree.is_Add else "*" if tree.is_Mul else "power", first, other)
        return first


def _options(node: Term) -> dict[str, Any]:
    options: dict[str, Any] = {"commutative": False} if node.sort == "vector" else {}
    return options if node.head.origin is None else options | {"origin": node.head.origin}


def _is_half_power(node: Term) -> bool:
    """It is a real power to the checker, so it must not turn into sympy's square root."""
    return node.op == "power" and bare(node.args[1]) == term(Fraction(1, 2))


def _is_integer(text: str) -> bool:
    return re.fullmatch(r"[-(]*\d+\)*", text) is not None


def _arguments(pattern: Term) -> frozenset[Symbol]:
    return frozenset(each.head for each in pattern.args[1:])


def _fits(pattern: Term, node: Term) -> bool:
    try:
        body = substitute(pattern.args[0], dict(zip(pattern.args[1:], node.args[1:], strict=True)))
    except (InputError, ValueError):
        return False
    return body == node.args[0] or unfolded(body) == unfolded(node)
