"""A printed formula as a tree of tuples, each led by the name of its operation."""

import re
from fractions import Fraction
from functools import lru_cache

from flint import fmpq

# A name is one letter, so that the script in x_{2nk} has one reading.
_NAME = re.compile(r"√κ′*|∇?[^\W\d_²³]′*\*?(?:(?<=u)\d)?")
_WORD = re.compile(r"[a-z]{3}")
_NUMBER = re.compile(r"[0-9]+(\.[0-9]+)?")
_FACTOR = re.compile(r"(?!and |or )[\w(⟨⌊√∇‖|]")
_SCRIPT = {"_": re.compile(r"[^\W_²³]+"), "^": re.compile(r"[^\W_]+")}
_FENCES = {"‖": ("norm", "‖"), "|": ("abs", "|"), "⌊": ("floor", "⌋"), "⟨": ("inner", "⟩")}
_CALLS = {"exp(": "exp", "log(": "log", "max(": "max", "min(": "min", "d⁺/dt (": "slope"}
RELATIONS = ("≤", "<", "≥", ">", "=", "≠")


class Unreadable(Exception):
    """The text is outside what the reader knows."""


@lru_cache(maxsize=4096)
def parse(text):
    parser = _Parser(text)
    tree = parser.formula()
    if parser.position < len(text):
        parser.fail()
    return tree


def subtrees(tree):
    if isinstance(tree, tuple):
        yield tree
        for part in tree:
            yield from subtrees(part)


def names_in(tree):
    return {each[1] for each in subtrees(tree) if each[:1] in (("name",), ("index",), ("call",))}


def conjuncts(tree):
    return [each for part in tree[1:] for each in conjuncts(part)] if tree[0] == "and" else [tree]


class _Parser:
    def __init__(self, text):
        self.text, self.position = text, 0

    def fail(self):
        raise Unreadable(f"{self.text[: self.position]} ⟪here⟫ {self.text[self.position :]}")

    def take(self, *options):
        for option in options:
            if self.text.startswith(option, self.position):
                self.position += len(option)
                return option
        return None

    def expect(self, *options):
        return self.take(*options) or self.fail()

    def match(self, pattern):
        found = pattern.match(self.text, self.position) or self.fail()
        self.position = found.end()
        return found[0]

    def formula(self):
        if mark := self.take("∀", "∃"):
            name, is_whole = self.match(_NAME), bool(self.take("∈ℤ"))
            self.expect(": ")
            return (mark, name, is_whole, self.formula())
        left = self.chain("or", lambda: self.chain("and", self.relation))
        return ("⇒", left, self.formula()) if self.take(" ⇒ ") else left

    def chain(self, word, part):
        tree = part()
        while self.take(f" {word} "):
            tree = (word, tree, part())
        return tree

    def relation(self):
        if self.take("not "):
            return ("not", self.sum())
        left = self.sum()
        if self.take(" < +∞"):
            return ("finite", left)
        sign = self.take(*(f" {each} " for each in RELATIONS))
        return (sign.strip(), left, self.sum()) if sign else left

    def sum(self):
        tree = self.product()
        while sign := self.take(" + ", " − ", "+", "−"):
            tree = (sign.strip(), tree, self.product())
        return tree

    def product(self):
        if self.take("−", "-"):
            return ("neg", self.product())
        tree = self.power()
        while True:
            start = self.position
            if sign := self.take("/", "·"):
                tree = (sign, tree, self.power())
                continue
            is_spaced = self.take(" ")
            # A bar that touches its left neighbour closes, except in 2|a|.
            may_close = not is_spaced and self.text.startswith(("|", "‖"), start)
            last = tree[2] if tree[0] == "·" else tree
            if not _FACTOR.match(self.text, self.position) or (may_close and last[0] != "number"):
                self.position = start
                return tree
            try:
                tree = ("·", tree, self.power())
            except Unreadable:
                if not may_close:
                    raise
                self.position = start
                return tree

    def power(self):
        base = self.atom()
        if self.take("["):
            base = ("at", base, self.listed("]", self.replacement))
        if mark := self.take("²", "³"):
            return ("^", base, ("number", fmpq(2 if mark == "²" else 3)))
        return ("^", base, self.script("^")) if self.take("^") else base

    def replacement(self):
        name = self.match(_NAME)
        self.expect(" := ", ":=")
        return (("name", name), self.sum())

    def script(self, mark):
        return self.listed("}")[0] if self.take("{") else parse(self.match(_SCRIPT[mark]))

    def listed(self, closer, part=None):
        parts = [(part or self.formula)()]
        while self.take(", ", ","):
            parts.append((part or self.formula)())
        self.expect(closer)
        return tuple(parts)

    def atom(self):
        if word := self.take("true", "false"):
            return ("≤" if word == "true" else "<", ("number", fmpq(0)), ("number", fmpq(0)))
        if self.take("("):
            parts = self.listed(")")
            return parts[0] if len(parts) == 1 else ("vector", *parts)
        if opener := self.take(*_FENCES):
            operation, closer = _FENCES[opener]
            return (operation, *self.listed(closer))
        if opener := self.take(*_CALLS):
            return (_CALLS[opener], *self.listed(")"))
        if opener := self.take("Σ_{", "Π_{"):
            name = self.match(_NAME)
            self.expect("=")
            (first,) = self.listed("}^{")
            (last,) = self.listed("}")
            self.expect(" (", "(")
            return (opener[0], name, first, last, *self.listed(")"))
        if self.take("prox_{("):
            (step,) = self.listed(")h}(")
            return ("prox", *self.listed(")"), step)
        if _NUMBER.match(self.text, self.position):
            return ("number", fmpq(*Fraction(self.match(_NUMBER)).as_integer_ratio()))
        if not _NAME.match(self.text, self.position) and self.take("√"):
            return ("sqrt", self.atom())
        if _WORD.match(self.text, self.position):
            self.fail()
        name = self.match(_NAME)
        if self.take("_"):
            return ("index", name, self.script("_"))
        return ("call", name, *self.listed(")")) if self.take("(") else ("name", name)
