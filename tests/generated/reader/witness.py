"""The world that a printed witness describes. What it does not print is unknown."""

from functools import cached_property
from itertools import product

from flint import arb, fmpq

from tests.generated.reader.scope import Scope
from tests.generated.reader.syntax import parse
from tests.generated.reader.values import (
    ONE,
    ZERO,
    Moving,
    Unknown,
    coordinates,
    moving,
    sign,
    vector,
)
from tests.generated.reader.worlds import World

_KINKS = (ZERO, ONE, -ONE)
_TINY = fmpq(1, 10**6)


class WitnessWorld(World):
    def __init__(self, statement, witness):
        self.formulas = {}
        for text in witness["functions"]:
            _, (_, name, *places), body = parse(text)
            self.formulas[name] = ([each[1] for each in places], body)
        sizes = [len(places) for name, (places, _) in self.formulas.items() if name in ("f", "h")]
        sizes += [2 for text in witness["values"].values() if parse_value(text)[0] == "vector"]
        super().__init__(statement, max(sizes, default=1))
        self.given = {
            parse(name.replace("mu′", "μ′")): parse_value(text)
            for name, text in witness["values"].items()
        }

    def by_formula(self, name, arguments):
        if name not in self.formulas:
            raise Unknown
        places, body = self.formulas[name]
        return Scope(self).value(body, dict(zip(places, arguments, strict=True)))

    @cached_property
    def objective(self):
        return _PrintedObjective(self)

    def variable(self, name):
        if ("name", name) not in self.given:
            raise Unknown
        return Scope(self).value(self.given["name", name])

    def named_values(self, name):
        """The values given for a bound variable, which gets primes if its name is taken."""
        names = (name + "′" * count for count in range(4))
        return [self.variable(each) for each in names if ("name", each) in self.given]

    def term_of_sequence(self, name, index):
        for tree, value in self.given.items():
            tree = tree[1] if tree[0] == "at" else tree
            if tree[:2] == ("index", name) and Scope(self).value(tree[2]) == index:
                return Scope(self).value(value)
        return self.by_formula(name, [index])

    def initial(self, name):
        for tree, value in self.given.items():
            if (tree[1] if tree[0] == "at" else tree)[:2] == ("call", name):
                return Scope(self).value(value)
        raise Unknown


def parse_value(text):
    if "about" not in text:
        return parse(text)
    parts = [each.removeprefix("about ") for each in text.strip("()").split(", ")]
    if len(parts) > 1:
        return ("vector", *(("number", arb("nan")) for _ in parts))
    return ("number", arb(parts[0]) * arb(1, 1e-9))


class _PrintedObjective:
    """f and h from their formulas alone: the gradient is the derivative of f.

    A proximal point or a projection is guessed one coordinate at a time, and then checked.
    """

    is_quadratic, is_finite = False, True

    def __init__(self, world):
        self._world = world
        self._parts = [each for each in "fh" if each in world.statement.classes]
        self.minimiser = vector([ZERO] * world.dimension)
        if ("name", "x*") in world.given:
            self.minimiser = world.variable("x*")

    def f(self, point):
        return self._world.by_formula("f", coordinates(point))

    def h(self, point):
        return self._world.by_formula("h", coordinates(point))

    def _slope(self, name, point, axis, direction):
        parts = list(coordinates(point))
        if any(isinstance(each, Moving) for each in parts):
            raise Unknown
        parts[axis] = Moving(parts[axis], direction)
        return moving(self._world.by_formula(name, parts)).slope

    def gradient(self, point):
        return vector(self._slope("f", point, axis, ONE) for axis in range(self._world.dimension))

    def _on_axis(self, axis, u):
        return vector(u if i == axis else a for i, a in enumerate(coordinates(self.minimiser)))

    def prox(self, point, step):
        if not all(isinstance(each, fmpq) for each in (step, *coordinates(point))):
            raise Unknown
        return vector(self._prox(axis, z, step) for axis, z in enumerate(coordinates(point)))

    def _prox(self, axis, z, step):
        def rise(u, direction=ONE):
            """The slope of step · h + (u − z)²/2 in this direction."""
            return step * self._slope("h", self._on_axis(axis, u), axis, direction) + direction * (
                u - z
            )

        def zeros_of_tangents():
            for u, side in product((z, *_KINKS), (_TINY, -_TINY)):
                near, far = rise(u + side), rise(u + 2 * side)
                if sign(far - near):
                    yield u + side - near * side / (far - near)

        for guesses in ((z, *_KINKS), zeros_of_tangents()):
            for u in guesses:
                if sign(rise(u)) >= 0 and sign(rise(u, -ONE)) >= 0:
                    return u
        raise Unknown

    def project(self, point):
        return vector(self._project(axis, u) for axis, u in enumerate(coordinates(point)))

    def _project(self, axis, u):
        def is_minimal(a):
            point = self._on_axis(axis, a)
            parts = (getattr(self, each) for each in self._parts)
            return sign(sum(part(point) - part(self.minimiser) for part in parts)) == 0

        if isinstance(u, Moving):
            ahead = self._project(axis, u.value + _TINY * u.slope)
            now = self._project(axis, u.value)
            return Moving(now, (ahead - now) / _TINY)
        if is_minimal(u):
            return u
        for end in _KINKS:
            if is_minimal(end) and not is_minimal(end + _TINY * sign(u - end)):
                return end
        raise Unknown
