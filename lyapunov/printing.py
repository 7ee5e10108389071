"""Terms as plain text and as LaTeX, in the order and the notation in which they were written."""

import re
import unicodedata
from typing import Any

from lyapunov.kernel.limits import TooLarge
from lyapunov.kernel.walk import chain
from lyapunov.latex_text import latex_character

# Binding strengths, loosest first.
_QUANTIFIER, _IMPLIES, _OR, _AND, _RELATION, _SUM, _PRODUCT, _POWER, _ATOM = range(9)
_INFIX = {
    "implies": (_IMPLIES, " ⇒ ", r" \Rightarrow "),
    "or": (_OR, " or ", r" \text{ or }\allowbreak "),
    "and": (_AND, " and ", r" \text{ and }\allowbreak "),
    "<=": (_RELATION, " ≤ ", r" \le "),
    "<": (_RELATION, " < ", " < "),
    ">=": (_RELATION, " ≥ ", r" \ge "),
    ">": (_RELATION, " > ", " > "),
    "=": (_RELATION, " = ", " = "),
}
MAX_PRINTED_SYMBOLS = 100_000
MAX_NESTING = 200
# What follows this in a name keeps a variable apart from all others, and is not printed.
HIDDEN = "\ue000"
_LONGEST_UNBROKEN = 160
_ACCENTS = {"\u0307": "dot", "\u0308": "ddot", "\u0304": "bar", "\u0303": "tilde"}


def to_text(term: Any) -> str:
    return _Printer(latex=False).show(term)


def to_latex(term: Any) -> str:
    return _Printer(latex=True).show(term)


def _greek(word: str) -> str:
    """The letter that a word such as "mu" spells, or else the word."""
    if word.endswith("′"):
        return _greek(word[:-1]) + "′"
    size = "CAPITAL" if word[:1].isupper() else "SMALL"
    try:
        return unicodedata.lookup(f"GREEK {size} LETTER {word.upper().replace('LAMBDA', 'LAMDA')}")
    except KeyError:
        return word


def _accented(latex: str, accent: str) -> str:
    return rf"\{_ACCENTS[accent]}{{{latex}}}" if accent else latex


def _latex_name(name: str) -> str:
    if name.startswith("√"):
        return rf"\sqrt{{{_latex_name(name[1:])}}}"
    name = unicodedata.normalize("NFD", name)
    accents = "".join(_ACCENTS)
    parts = re.fullmatch(rf"([∇∂]?)([^\W\d_]+)([{accents}]?)(′*)(\*?)(?:_?(\d+)|_([^\W_]+))?", name)
    if not parts:
        letters = (
            _accented(latex_character(c), a) for c, a in re.findall(rf"(?s)(.)([{accents}]?)", name)
        )
        return rf"\mathrm{{{''.join(letters)}}}"
    nabla, stem, accent, primes, star, digits, subscript = parts.groups()
    shown = "".join(map(latex_character, _greek(stem)))
    if len(_greek(stem)) > 1:
        shown = rf"\mathrm{{{shown}}}"
    shown = _accented(shown, accent)
    if primes or star:
        shown += "^{" + r"\prime" * len(primes) + star + "}"
    if digits or subscript:
        shown = f"{{{shown}_{{{digits or _latex_name(subscript)}}}}}"
    return {"∇": r"\nabla ", "∂": r"\partial ", "": ""}[nabla] + shown


def _ends_in_fraction(term: Any) -> bool:
    if term.op in ("*", "neg"):
        return _ends_in_fraction(term.args[-1])
    return bool(term.op == "/" or (term.op == "number" and term.head.denominator != 1))


class _Printer:
    def __init__(self, latex: bool) -> None:
        self.latex = latex
        self._symbols = self._depth = 0

    def show(self, term: Any, at_least: int = _QUANTIFIER) -> str:
        self._depth += 1
        try:
            if self._depth > MAX_NESTING:
                raise RecursionError
            shown, strength = self._render(term)
        except RecursionError:
            raise TooLarge(f"a formula is nested too deeply; the limit is {MAX_NESTING}") from None
        self._depth -= 1
        # A term that is used twice at each of 40 levels is small in memory, but not in print.
        self._symbols += 1 if term.args else len(shown)
        if self._symbols > MAX_PRINTED_SYMBOLS:
            raise TooLarge(
                f"a formula is past the limit of {MAX_PRINTED_SYMBOLS:,} printed symbols: "
                "name its parts with `define`"
            )
        return shown if strength >= at_least else self._bracket(shown)

    def _pick(self, text: str, latex: str) -> str:
        return latex if self.latex else text

    def _bracket(self, shown: str) -> str:
        return self._fenced(shown, "()", ("(", ")"))

    def _fenced(self, shown: str, text: str, latex: tuple[str, str]) -> str:
        if not self.latex:
            return f"{text[0]}{shown}{text[1]}"
        # A line can break between plain brackets, so they grow only around something short.
        if r"\frac" in shown and len(shown) < _LONGEST_UNBROKEN:
            return rf"\left{latex[0]}{shown}\right{latex[1]}"
        return f"{latex[0]}{shown}{latex[1]}"

    def _script(self, mark: str, term: Any) -> str:
        shown = self.show(term)
        if self.latex:
            return f"{mark}{{{shown}}}"
        shown = shown.replace(" ", "")
        return mark + shown if shown.isalnum() else f"{mark}{{{shown}}}"

    def _render(self, term: Any) -> tuple[str, int]:
        op, args = term.op, term.args
        if op == "number":
            return self._number(term.head)
        if op in ("variable", "apply"):
            return self._call(term.head, args)
        if op == "named":
            return (
                self._render(args[0]) if term.sort == "formula" else self._call(term.head, args[1:])
            )
        if op in ("+", "-"):
            return self._sum(term), _SUM
        if op in _INFIX:
            return self._infix(op, args)
        if op == "neg":
            return self._pick("−", "-") + self.show(args[0], _PRODUCT), _SUM
        if op == "*":
            return self._product(*args), _PRODUCT
        if op == "/" and self.latex:
            return rf"\frac{{{self.show(args[0])}}}{{{self.show(args[1])}}}", _POWER
        if op == "/":
            return f"{self.show(args[0], _PRODUCT)}/{self.show(args[1], _POWER)}", _PRODUCT
        if op == "power" and args[0].op == "variable" and args[0].head.name.startswith("√"):
            return self._power_of_root(*args)
        if op == "power":
            exponent = self._script("^", args[1])
            exponent = exponent if self.latex else {"^2": "²", "^3": "³"}.get(exponent, exponent)
            return self.show(args[0], _ATOM) + exponent, _POWER
        if op == "sqrt" and args[0].op == "inner" and args[0].args[0] == args[0].args[1]:
            return self._norm(args[0].args[0]), _ATOM
        if op == "sqrt":
            if self.latex:
                return rf"\sqrt{{{self.show(args[0])}}}", _POWER
            return f"√{self.show(args[0], _ATOM)}", _POWER
        if op == "inner" and args[0] == args[1]:
            return self._norm(args[0]) + self._pick("²", "^2"), _POWER
        if op == "not":
            return self._pick("not ", r"\text{not } ") + self.show(args[0], _SUM), _RELATION
        if op in ("forall", "exists"):
            mark = self._pick("∀" if op == "forall" else "∃", f"\\{op} ")
            colon = self._pick(": ", r":\; ")
            sort = self._pick("∈ℤ", r"\in\mathbb{Z}") if args[0].sort == "integer" else ""
            return f"{mark}{self.show(args[0])}{sort}{colon}{self.show(args[1])}", _QUANTIFIER
        listed = ", ".join(map(self.show, args))
        if op == "inner":
            return self._fenced(listed, "⟨⟩", (r"\langle ", r"\rangle ")), _ATOM
        return self._pick("max", r"\max") + self._bracket(listed), _ATOM

    def _power_of_root(self, root: Any, exponent: Any) -> tuple[str, int]:
        """The square of the variable √κ as κ, and its cube as κ^{3/2}."""
        if exponent.op != "number":
            return self.show(root, _ATOM) + self._script("^", exponent), _POWER
        name = _latex_name(root.head.name[1:]) if self.latex else _greek(root.head.name[1:])
        half = exponent.head / 2
        return (
            (name, _ATOM)
            if half == 1
            else (f"{name}^{{{half}}}" if self.latex or half != 2 else f"{name}²", _POWER)
        )

    def _norm(self, vector: Any) -> str:
        return self._fenced(self.show(vector), "‖‖", (r"\lVert ", r"\rVert "))

    def _number(self, value: Any) -> tuple[str, int]:
        size = abs(value)
        shown, strength = str(size), _ATOM
        if size.denominator != 1:
            shown = self._pick(shown, rf"\frac{{{size.numerator}}}{{{size.denominator}}}")
            strength = _POWER if self.latex else _PRODUCT
        return (self._pick("−", "-") + shown, _SUM) if value < 0 else (shown, strength)

    def _infix(self, op: str, args: Any) -> tuple[str, int]:
        strength, text, latex = _INFIX[op]
        if not args:
            truth = "true" if op == "and" else "false"
            return self._pick(truth, rf"\text{{{truth}}}"), _ATOM
        first = self.show(args[0], strength + (op == "implies"))
        rest = [self.show(arg, strength) for arg in args[1:]]
        return self._pick(text, latex).join([first, *rest]), strength

    def _sum(self, term: Any) -> str:
        first, *sums = chain(term)
        pieces = [self.show(first, _SUM)]
        for each in sums:
            sign = " + " if each.op == "+" else self._pick(" − ", " - ")
            pieces += [sign, self.show(each.args[1], _PRODUCT)]
        return "".join(pieces)

    def _product(self, left: Any, right: Any) -> str:
        first = self.show(left, _SUM if left.op in ("neg", "number") else _PRODUCT)
        second = self.show(right, _PRODUCT)
        if not self.latex and _ends_in_fraction(left):
            first = self._bracket(first)
        if second[0] in "−-":
            second = self._bracket(second)
        if second[0].isdigit() or (first[-1].isdigit() and second.startswith(r"\frac")):
            return first + self._pick("·", r" \cdot ") + second
        joined = first.isdigit() or (first.endswith(")") and second.startswith("("))
        return first + ("" if joined else " ") + second

    def _call(self, symbol: Any, args: Any) -> tuple[str, int]:
        if symbol.display:
            args = symbol.display(*args)
        elif symbol.closure:
            return self._closed(symbol, args)
        if symbol.notation:
            template = self._pick(*symbol.notation)
            shown = re.sub(r"#(\d)", lambda hole: self.show(args[int(hole[1])]), template)
            # A factor after a product would read as a part of each of its terms.
            return shown, _SUM if symbol.name.startswith("Π_") else _POWER
        return self._plain(symbol, args)

    def _closed(self, symbol: Any, args: Any) -> tuple[str, int]:
        """A defined sequence, with those of its parameters that differ from the declared ones."""
        shown, strength = self._plain(symbol, args[:1])
        moved = [
            self.show(parameter) + " := " + self.show(value)
            for parameter, value in zip(symbol.parameters, args[1:], strict=False)
            if parameter != value
        ]
        return (f"{shown}[{', '.join(moved)}]", _POWER) if moved else (shown, strength)

    def _plain(self, symbol: Any, args: Any) -> tuple[str, int]:
        name = symbol.name.partition(HIDDEN)[0]
        name = _latex_name(name) if self.latex else _greek(name)
        if not args:
            return name, _POWER if name.startswith(("√", r"\sqrt")) or "^" in name else _ATOM
        if symbol.subscript:
            shown = name + self._script("_", args[0])
            return shown, _POWER if self.latex and "^" in name else _ATOM
        return name + self._bracket(", ".join(map(self.show, args))), _ATOM
