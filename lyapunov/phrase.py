"""Sentences with formulas in them, which read as plain text and can also be typeset."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable
from typing import Literal, NamedTuple

from lyapunov.kernel.terms import Term


class Marked(NamedTuple):
    """A formula that a repair puts in or takes out."""

    formula: Term
    how: Literal["ins", "del"]

    def __str__(self) -> str:
        return str(self.formula)


Part = str | Term | Marked


class Phrase(str):
    """A string that remembers which of its parts are formulas."""

    parts: tuple[Part, ...] = ()


def phrase(*parts: Part, text: str | None = None) -> Phrase:
    """The parts in a row. `text` is their plain form, if that is not the parts' own."""
    whole = Phrase("".join(map(str, parts)) if text is None else text)
    whole.parts = tuple(each for part in parts for each in parts_in(part))
    return whole


def joined(separator: str, items: Iterable[Part]) -> Phrase:
    return phrase(*[each for item in items for each in (separator, item)][1:])


def parts_in(part: Part) -> tuple[Part, ...]:
    return part.parts if isinstance(part, Phrase) else (part,)


def printable(text: str) -> str:
    """The text on one line, with every character that could steer a terminal spelt out."""

    def shown(character: str) -> str:
        if character in "\t\n\r":
            return " "
        steers = unicodedata.category(character) in ("Cc", "Cf", "Cs", "Zl", "Zp")
        return ascii(character)[1:-1] if steers else character

    return "".join(map(shown, text))
