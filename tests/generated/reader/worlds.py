"""Worlds drawn at random: a value for each name, and an objective."""

from functools import cached_property

from flint import fmpq

from tests.generated.reader.functions import draw_objective
from tests.generated.reader.scope import Scope
from tests.generated.reader.values import (
    ONE,
    ZERO,
    Undefined,
    Unknown,
    absolute,
    maximum,
    minimum,
    vector,
)

_REALS = [fmpq(each) for each in "1 0 -1 1/2 2 1/4 3 -1/2 4 1/10 -3 3/2 9 1/100".split()]  # noqa: SIM905
_INTEGERS = [fmpq(each) for each in (0, 1, 2, -1, 3, 5, -2)]
_SAMPLED_REALS = [*_REALS[:6], fmpq(-100), fmpq(1000)]


def is_vector(name):
    """The report does not print the sort of every variable, so it is read off the letter."""
    return name[0] in "uvwxyzẋ"


def _is_whole(name):
    return name[0] in "ijkmnN"


class World:
    """A subclass gives `objective`, `variable`, `term_of_sequence` and `initial`."""

    def __init__(self, statement, dimension):
        self.statement, self.dimension = statement, dimension

    def arbitrary(self, name, index):
        """A value that the definition of a sequence leaves open. It is in the domain of h."""
        return self.term_of_sequence(name, index)

    def samples(self, name, is_whole):
        """The values at which a quantifier is tried."""
        if is_whole:
            return _INTEGERS
        if is_vector(name):
            points = zip(_SAMPLED_REALS, _SAMPLED_REALS[::-1], strict=True)
            return [vector(each[: self.dimension]) for each in points]
        return [each for each in _SAMPLED_REALS if each >= 0 or not name.startswith("√")]


class RandomWorld(World):
    """A value is drawn when it is first asked for, and kept in `drawn`."""

    def __init__(self, statement, random):
        super().__init__(statement, random.choice((1, 1, 1, 2)))
        self.random, self.drawn = random, {}

    def __str__(self):
        pieces = getattr(vars(self).get("objective"), "pieces", "")
        return f"{', '.join(f'{name} = {value}' for name, value in self.drawn.items())} {pieces}"

    @cached_property
    def objective(self):
        scope, statement = Scope(self), self.statement
        try:
            classes = {
                owner: [(name, scope.value(constant)) for name, constant in listed]
                for owner, listed in statement.classes.items()
            }
        except Undefined:
            raise Unknown from None
        return draw_objective(self.random, classes, statement.has_one_minimiser, self.dimension)

    def variable(self, name):
        if name not in self.drawn:
            size = self.dimension if is_vector(name) else 1
            pool = _INTEGERS if _is_whole(name) else _REALS
            value = vector(self.random.choice(pool) for _ in range(size))
            self.drawn[name] = abs(value) if name.startswith("√") else value
        return self.drawn[name]

    def term_of_sequence(self, name, index):
        if name in self.statement.recurrences or name == "t":
            return self.variable(f"{name}_{index}")
        # A closed form, so that z3 can tell whether a hypothesis holds at every index.
        level, ramp, bump = (self.variable(f"{name} {each}") for each in ("level", "ramp", "bump"))
        height = maximum(ONE - absolute(index - 1), ZERO)
        return level + ramp * maximum(minimum(3 - index, fmpq(4)), ZERO) + bump * height

    def arbitrary(self, name, index):
        value = self.term_of_sequence(name, index)
        has_domain = is_vector(name) and "h" in self.statement.classes
        return self.objective.prox(value, ONE) if has_domain else value

    def initial(self, name):
        return self.variable(f"{name} at the start")
