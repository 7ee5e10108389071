"""The hypotheses of one claim, as they are declared."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

from lyapunov.errors import InputError
from lyapunov.kernel.terms import Sort, Symbol, Term, subterms, term, variable
from lyapunov.language import all_of
from lyapunov.printing import HIDDEN
from lyapunov.tactics.context import is_about_parameters
from lyapunov.witness.model import Model


class Line(NamedTuple):
    """A line of a statement: words, then perhaps a formula."""

    words: str
    formula: Term | None = None

    def __str__(self) -> str:
        return self.words if self.formula is None else f"{self.words} {self.formula}".strip()


class Structure(ABC):
    """Symbols with hypotheses about them, and a way to give them concrete meanings."""

    hypotheses: list[Term]
    # The sequences and paths that it defines.
    symbols: Sequence[Symbol] = ()
    # For each function that may be +∞, the formula that it is finite at a point.
    domains: Mapping[Symbol, Callable[[Term], Term]] = MappingProxyType({})
    # Pairs of such a function and a symbol whose values certainly lie in its domain.
    finite_points: Sequence[tuple[Symbol, Symbol]] = ()
    # Whether it takes an example to know that anything meets the hypotheses.
    may_be_empty = False

    @abstractmethod
    def interpret(self, model: Model) -> dict[Symbol, Callable[..., Any]]:
        """A concrete meaning for each symbol, chosen by the model's draws."""

    @abstractmethod
    def must_be_checked(self, model: Model) -> list[Term]:
        """The hypotheses that `interpret` does not meet by its very construction."""

    def conditions_of(self, node: Term) -> list[Term]:
        """Where an application is defined, if its symbol is one of this structure's."""
        return []

    def describe(self, model: Model) -> list[str]:
        """The concrete meanings, for a reader."""
        return []


class Setting:
    """Everything that a claim takes for granted."""

    def __init__(self) -> None:
        self.assumptions: list[Term] = []
        self.structures: list[Structure] = []
        self.arbitrary: list[Symbol] = []
        self.lines: list[Line] = []
        self._names: set[str] = set()
        self._spoken_of: set[str] = set()
        self._depth = 0

    def traced(
        self, write: Callable[..., Any], *places: tuple[str, Sort]
    ) -> tuple[list[Term], Term]:
        """A user's function on new variables, which no definition nested in it can capture."""
        unknowns = [variable(f"{name}{HIDDEN}{self._depth}", sort) for name, sort in places]
        self._depth += 1
        try:
            return unknowns, term(write(*unknowns))
        finally:
            self._depth -= 1

    def reserve(self, *names: str, is_abbreviation: bool = False) -> None:
        """One name means one thing, or a statement would not read as it is checked."""
        for name in names:
            if not isinstance(name, str) or not name:
                raise InputError(f"a name must be a non-empty string, not {name!r}")
            if name in self._names or (name in self._spoken_of and not is_abbreviation):
                raise InputError(f"the name {name!r} is already in use in this proof")
            self._names.add(name)

    def assume(self, formula: Term) -> None:
        self.assumptions.append(formula)
        self._take_names([formula])

    def add(self, structure: Structure, lines: Iterable[Line]) -> None:
        self.structures.append(structure)
        self.lines.extend(lines)
        self._take_names(structure.hypotheses)

    def fix_meanings(self, refuted: Term) -> None:
        """A witness gave the names in this formula values, which no declaration may restrict."""
        self._take_names([refuted])
        self._spoken_of.update(symbol.name for symbol in refuted.free)

    def statement(self, conclusions: Iterable[Term]) -> list[Line]:
        """The hypotheses, as they are printed before the conclusions."""
        region = [each for each in self.assumptions if is_about_parameters(each)]
        lines = [Line("For", all_of(*region))] if region else []
        free = all_of(*self.assumptions, *conclusions).free
        for sort in ("integer", "vector"):
            if names := sorted(str(variable(each.name)) for each in free if each.sort == sort):
                lines.append(Line(f"with {sort}{'s' * (len(names) > 1)} {', '.join(names)}."))
        lines += self.lines
        for each in (each for each in self.assumptions if each not in region):
            indices = sorted(symbol.name for symbol in each.free if symbol.sort == "integer")
            lines.append(
                Line(
                    f"Assume, for this {' and '.join(indices)} only," if indices else "Assume", each
                )
            )
        return lines

    def _take_names(self, formulas: list[Term]) -> None:
        # A symbol that a hypothesis already speaks of can no longer be defined freely.
        self._spoken_of.update(node.head.name for node in subterms(*formulas) if node.op == "apply")
