"""What sympy sees of a variable, and of a quantity that it cannot look into, such as ‖x_n‖²."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from lyapunov.errors import InputError
from lyapunov.kernel.terms import Term, make, substitute, variable
from lyapunov.printing import to_latex


class Symbol(sympy.Symbol):
    """Equal to sympy's symbol of the same name and assumptions, but typeset as in a report.

    It bears that class's name because sympy hashes and sorts by it.
    """

    __slots__ = ()
    __hash__ = sympy.Symbol.__hash__

    def __eq__(self, other: object) -> bool:
        if type(other) in (Symbol, sympy.Symbol):
            return bool(self._hashable_content() == sympy.Symbol._hashable_content(other))
        return False

    def _latex(self, printer: Any, **options: Any) -> str:
        return to_latex(variable(self.name))


def symbol(name: str, is_integer: bool) -> Any:
    kind = sympy.Symbol if name.isascii() and name.isalnum() else Symbol
    return kind(name, integer=True) if is_integer else kind(name, real=True)


@dataclass(frozen=True)
class Template:
    """A term with a hole for each scalar inside it."""

    body: Term
    holes: tuple[Term, ...]

    def filled(self, values: Sequence[Term]) -> Term:
        return substitute(self.body, dict(zip(self.holes, values, strict=True)))


def opaque(node: Term) -> tuple[Any, list[Term]]:
    """A sympy function, and the scalars at which it has the value of the node.

    Every scalar is an argument, so that `subs` and `diff` see what the quantity depends on.
    """
    holes: dict[Term, Term] = {}
    done: dict[Term, Term] = {}

    def hollowed(part: Term) -> Term:
        if part.sort != "vector":
            return holes.setdefault(part, variable(f"#{len(holes)}", part.sort))
        if part.args and part not in done:
            done[part] = rebuilt(part)
        return done.get(part, part)

    def rebuilt(part: Term) -> Term:
        # A first value lacks the parameters that its sequence takes at any other index.
        is_first = part.op == "apply" and part.head.closure and len(part.args) == 1
        return part if is_first else make(part.op, *map(hollowed, part.args), head=part.head)

    body = rebuilt(node)
    template = Template(body, tuple(holes.values()))
    sort = {"integer": True} if node.sort == "integer" else {"real": True}
    function = sympy.Function(str(body), bases=(Quantity,), template=template, **sort)
    return function, list(holes)


class Quantity(AppliedUndef):
    """An inner product, or a value of a function or a sequence. It prints as in the proof."""

    template: Template

    def _shown(self, names: Sequence[str]) -> Term:
        pairs = zip(names, self.template.holes, strict=True)
        return self.template.filled([variable(name, hole.sort) for name, hole in pairs])

    def _as_term(self) -> Term:
        try:
            return self.template.filled(self.args)
        except InputError:
            # sympy has put something there that no proof can hold, such as a float.
            return self._shown([f"({arg})" for arg in self.args])

    def _sympystr(self, printer: Any) -> str:
        return str(self._as_term())

    def _pretty(self, printer: Any) -> Any:
        return printer._print(sympy.Symbol(str(self._as_term())))

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        shown = to_latex(self._as_term())
        return shown if exp is None else rf"\left({shown}\right)^{{{exp}}}"
