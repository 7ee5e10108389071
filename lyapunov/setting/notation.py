"""The abbreviations of a claim. What is printed must mean one thing, and that thing is checked."""

import inspect
from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

from lyapunov.errors import InputError
from lyapunov.kernel.terms import Sort, Term, substitute, subterms, term, unfolded, variable
from lyapunov.language import Family, equal, named

_INDEX_NAMES = ("n", "k", "i", "j", "m", "T")
# The statement introduces these in words.
_INTRODUCED = ("F", "F*", "f*")


class Notation:
    def __init__(self, placeholder: Callable[[str, Sort], Term]) -> None:
        self._placeholder = placeholder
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
        for argument in sorted({symbol.name for symbol in body.free}.intersection(arguments)):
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
            places = list(map(self._placeholder, names, choice))
            try:
                return places, term(write(*places))
            except InputError as error:
                errors.append(error)
        raise errors[0]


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
