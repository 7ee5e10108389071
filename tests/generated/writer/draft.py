"""A proof file as it is written. Terms, formulas and facts are all pieces of Python source."""

from collections import defaultdict
from contextlib import contextmanager
from typing import NamedTuple

PREAMBLE = "from tests.generated.writer.vocabulary import *\n\nproof = Proof()"


class Argument(NamedTuple):
    """A goal, and reasons that may or may not prove it."""

    goal: str
    by: str = "[]"


class Bound(NamedTuple):
    """left ≤ constant · factor, which `by` usually proves."""

    left: str
    constant: str
    factor: str
    by: str


class Draft:
    """Every choice is read from `tape`, an endless iterator of bytes.

    A declaration offers makers, which are functions without arguments. Their kinds are the sorts
    "real", "integer" and "vector", and "fact", "bound", "argument" and "example".
    """

    def __init__(self, tape):
        self._tape = tape
        self.lines = []
        self.variables = {"real": [], "integer": [], "vector": []}
        self.makers = defaultdict(list)
        # The arguments of the definition that is being written, with their sorts.
        self.local = {}
        self._names = set()

    def pick(self, *options):
        return options[next(self._tape) % len(options)]

    def chance(self, percent):
        return next(self._tape) >= 256 * (1 - percent / 100)

    def weighted(self, weights):
        return self.pick(*(option for option, weight in weights.items() for _ in range(weight)))

    def write(self, *lines):
        self.lines += lines

    def fresh(self, names):
        """The first of the names that is unused, if there is one."""
        name = next((each for each in names.split() if each not in self._names), None)
        self._names.add(name)
        return name

    def offer(self, kind, *makers):
        self.makers[kind] += makers

    def make(self, kind):
        return self.pick(*self.makers[kind])()

    @contextmanager
    def inside(self, **sorts):
        outer, self.local = self.local, self.local | sorts
        yield
        self.local = outer
