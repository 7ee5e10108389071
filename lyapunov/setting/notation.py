"""The abbreviations of a claim. What is printed must mean one thing, and that thing is checked."""

import inspect
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import Any

from lyapunov.errors import InputError
from lyapunov.kernel.terms import (
    Sort,
    Term,
    free_variables,
    substitute,
    subterms,
    term,
    unfolded,
    variable,
)
from lyapunov.language import Family, equal, named

_INDEX_NAMES = ("n", "k", "i", "j", "m", "T")
# The statement introduces these in words.
_INTRODUCED = ("F", "F*", "f*")


class Notation:
    def __init__(self, trace: Callable[..., tuple[list[Term], Term]]) -> None:
        self._trace = trace
        self._definitions: dict[str, Term] = {}
        self._families: dict[str, Family] = {}
        self._sequences: dict[str, str] = {}

    @property
    def equations(self) -> list[Term]:
        return [each for each in self._definitions.values() if len(set(map(str, each.args))) == 2]

    def abbreviation(self, name: str, body: Any) -> Term:
        self._definitions[name] = equal(named(name, body), body)
        return named(name, body)

    def family(self, name: str, write: Callable[..., Any]) -> Family:
        """The function is called once, so that every use of the family has the printed meaning."""
        arguments = list(inspect.signature(write).parameters)
        is_sequence = len(arguments) == 1 and arguments[0] in _INDEX_NAMES
        sorts: tuple[Sort, ...] = ("integer",) if is_sequence else ("real", "vector")
        places, body = self._traced(write, arguments, sorts)
        letters = printed_letters(body, besides=places)
        for argument in (each for each in arguments if str(variable(each)) in letters):
            raise InputError(
                f"{name} uses the proof's {argument} as well as its own argument {argument}: "
                f"write all that depends on {argument} inside the function"
            )

        def at(*values: Term) -> Term:
            if len(values) != len(places):
                raise InputError(f"{name} takes {len(places)} arguments, not {len(values)}")
            return substitute(body, dict(zip(places, values, strict=True)))

        family = self._families[name] = Family(name, at)
        shown = [variable(each, place.sort) for each, place in zip(arguments, places, strict=True)]
        self._definitions[name] = equal(
            family[shown[0]] if is_sequence else family(*shown), at(*shown)
        )
        return family

    def admit(self, *formulas: Term) -> None:
        """Refuse two things that print alike, and note the abbreviations that nothing explains."""
        _refuse_expressions(formulas)
        meanings: dict[str, Term] = {}
        plain = [each.args[0] for each in self._definitions.values() if len(each.args[0].args) == 1]
        for node in _visible_names(*formulas, *plain):
            meaning = unfolded(node)
            clash = meanings.setdefault(str(node), meaning) != meaning
            clash |= node.op == "named" and self._has_drifted(node)
            if node.op != "power" and node.head.subscript:
                clash |= self._sequences.setdefault(node.head.name, node.op) != node.op
            if clash:
                raise InputError(f"{node} stands for two different things: rename one of them")
            if node.op == "named" and not node.head.notation and node.head.name not in _INTRODUCED:
                self._definitions.setdefault(node.head.name, equal(node, node.args[0]))

    def _has_drifted(self, node: Term) -> bool:
        """Whether a substitution changed an abbreviation in a way that its name does not show."""
        if node.head.notation:
            return False
        if (family := self._families.get(node.head.name)) and node.args[1:]:
            return unfolded(term(family.body(*node.args[1:]))) != unfolded(node)
        shown = set(subterms(*node.args[1:]))
        return node.head.subscript and any(
            each not in shown and list(each.args[1:]) not in ([], each.head.parameters)
            for each in subterms(node.args[0])
            if each.op == "apply" and each.head.closure and not each.head.display
        )

    def _traced(
        self, write: Callable[..., Any], names: list[str], sorts: tuple[Sort, ...]
    ) -> tuple[list[Term], Term]:
        """The function's value on new variables, of the first sorts for which it makes sense."""
        errors = []
        for choice in product(sorts, repeat=len(names)):
            try:
                return self._trace(write, *zip(names, choice, strict=True))
            except InputError as error:
                errors.append(error)
        raise errors[0]


def printed_letters(*terms: Term, besides: Sequence[Term] = ()) -> set[str]:
    """How their free variables and plain abbreviations print. No bound variable may print so."""
    free = {each for root in terms for each in free_variables(root)}.difference(besides)
    plain = (node for node in subterms(*terms) if node.op == "named" and len(node.args) == 1)
    return {str(each) for each in (*free, *plain) if each.sort != "formula"}


def _refuse_expressions(formulas: Sequence[Term]) -> None:
    """A parameter named √(μ/L) would read as tied to μ and L, and is not."""
    letters = {str(each) for formula in formulas for each in free_variables(formula)}
    for name in sorted(each for each in letters if re.search(r"[-−+/²(]", each)):
        if tied := letters.intersection(str(variable(w)) for w in re.findall(r"[^\W²]+", name)):
            raise InputError(f"the variable {name} reads as a formula in {min(tied)}: rename it")


def _visible_names(*formulas: Term) -> Iterator[Term]:
    """The variables, sequence values and abbreviations that the formulas print."""
    seen: set[Term] = set()
    stack = list(formulas)
    while stack:
        node = stack.pop()
        if node in seen:
            continue
        seen.add(node)
        is_abbreviation = node.op == "named" and node.sort != "formula"
        if node.op == "apply" and node.head.display:
            stack += node.head.display(*node.args)
        else:
            stack += node.args[1:] if is_abbreviation else node.args
        if node.op == "variable" and node.head.name.startswith("√"):
            # With √κ in view, κ is its square and nothing else.
            stack.append(node**2)
        base = node.args[0] if node.op == "power" else node
        is_root_squared = base.op == "variable" and base.head.name.startswith("√")
        is_simple = node.op == "apply" and (node.head.subscript or not node.args)
        if node.op == "variable" or is_abbreviation or is_simple or is_root_squared:
            yield node
