"""The value of a term in a world."""

import operator

from flint import fmpq

from tests.generated.reader import values
from tests.generated.reader.motion import position
from tests.generated.reader.syntax import Unreadable
from tests.generated.reader.values import (
    ONE,
    ZERO,
    Infinite,
    Moving,
    Symbolic,
    Undefined,
    Unknown,
    coordinates,
    moving,
    sign,
    vector,
    whole,
)

_OPERATIONS = {
    "+": operator.add,
    "−": operator.sub,
    "·": operator.mul,
    "neg": operator.neg,
    "/": lambda a, b: a * values.reciprocal(b),
    "^": values.power,
    "sqrt": values.sqrt,
    "exp": values.exp,
    "log": values.log,
    "floor": values.floor,
    "abs": values.absolute,
    "max": values.maximum,
    "min": values.minimum,
    "inner": values.inner,
    "norm": lambda u: values.sqrt(values.inner(u, u)),
    "vector": lambda *parts: vector(parts),
}
SIGNS = {"≤": (-1, 0), "<": (-1,), "≥": (0, 1), ">": (1,), "=": (0,), "≠": (-1, 1)}


class Scope:
    """A world, with the variables that quantifiers have bound.

    Definitions are closed, so they see those: under ∀s, x_n is the run with that s. They do not
    see the `local` names of their caller, which are arguments and running indices.
    """

    def __init__(self, world, bound=None):
        self.world, self.statement, self.bound = world, world.statement, bound or {}
        self._terms_of_sequences = {}

    def binding(self, bound):
        return Scope(self.world, self.bound | bound)

    def value(self, tree, local=None):
        kind, local = tree[0], local or {}
        if kind == "number":
            return tree[1]
        if kind == "^" and tree[1][0] == "norm" and tree[2] == ("number", 2):
            point = self.value(tree[1][1], local)
            return values.inner(point, point)
        if kind in _OPERATIONS:
            return _OPERATIONS[kind](*[self.value(each, local) for each in tree[1:]])
        return self._SPECIAL[kind](self, local, *tree)

    def _name(self, local, kind, name):
        for known in (local, self.bound):
            if name in known:
                return known[name]
        if name == "κ":
            return values.power(self._name(local, kind, "√κ"), fmpq(2))
        if (kind, name) in self.statement.definitions:
            return self._defined(kind, name)
        if name == "x*":
            return self.world.objective.minimiser
        if name in ("F*", "f*", "h*"):
            return self._objective("F", self.world.objective.minimiser)
        return self.world.variable(name)

    def _defined(self, kind, name, *arguments):
        places, body = self.statement.definitions[kind, name]
        return self.value(body, dict(zip(places, arguments, strict=True)))

    def _index(self, local, kind, name, index):
        index = self.value(index, local)
        if (kind, name) in self.statement.definitions:
            return self._defined(kind, name, index)
        if name.endswith("*"):
            return self.world.objective.project(self._index({"": index}, kind, name[:-1], _IT))
        if name not in self.statement.recurrences:
            return self.world.term_of_sequence(name, index)
        key = name, whole(index)
        if key not in self._terms_of_sequences:
            try:
                value = values.shortened(self._unrolled(name, index))
            except Undefined:
                if name not in self.statement.lenient:
                    raise
                value = self.world.arbitrary(name, index)
            self._terms_of_sequences[key] = value
        return self._terms_of_sequences[key]

    def _unrolled(self, name, index):
        for place, start in self.statement.starts.get(name, ()):
            if self.value(place) == index:
                return self.value(start)
        for variable, first, condition, update in self.statement.recurrences[name]:
            local = {variable: index - 1}
            if index < self.value(first):
                return self.world.arbitrary(name, index)
            if index == self.value(first):
                return self.world.term_of_sequence(name, index)
            if condition is None or self._meets(condition, local):
                return self.value(update, local)
        raise Unknown

    def _meets(self, condition, local):
        relation, left, right = condition
        return sign(self.value(left, local) - self.value(right, local)) in SIGNS[relation]

    def _call(self, local, kind, name, *arguments):
        arguments = [self.value(each, local) for each in arguments]
        if name in local:
            return local[name](*arguments)
        if (kind, name) in self.statement.definitions:
            return self._defined(kind, name, *arguments)
        if name.endswith("′"):
            return _slope(self._call({"": _clock(*arguments)}, kind, name[:-1], _IT))
        if name in ("f", "h", "F"):
            return self._objective(name, *arguments)
        if name in ("∇f", "P"):
            return getattr(self.world.objective, "project" if name == "P" else "gradient")(
                *arguments
            )
        if name in ("x", "ẋ", "ẍ"):
            return position(self, "xẋẍ".index(name), *arguments)
        if name == "x*":
            return self.world.objective.project(position(self, 0, *arguments))
        if name == "ẋ*":
            return _slope(self.world.objective.project(position(self, 0, _clock(*arguments))))
        raise Unreadable(f"nothing says what {name} is")

    def _objective(self, name, point):
        parts = [each for each in "fh" if name in (each, "F") and each in self.statement.classes]
        return sum((getattr(self.world.objective, each)(point) for each in parts), ZERO)

    def _prox(self, local, kind, point, step):
        point, step = self.value(point, local), self.value(step, local)
        if not isinstance(step, Symbolic) and sign(step) <= 0:
            raise Undefined("a proximal step that is not positive")
        return self.world.objective.prox(point, step)

    def _running(self, local, kind, name, first, last, body):
        result, operation = (ZERO, operator.add) if kind == "Σ" else (ONE, operator.mul)
        places = range(whole(self.value(first, local)), whole(self.value(last, local)) + 1)
        if not places and kind == "Σ" and self.world.dimension > 1:
            raise Unknown  # It may be the number 0 or the vector 0.
        for place in places:
            try:
                result = operation(result, self.value(body, local | {name: fmpq(place)}))
            except Undefined as error:
                if kind in self.statement.lenient and not isinstance(error, Infinite):
                    raise Unknown from None
                raise
        return values.shortened(result)

    def _at(self, local, kind, tree, replacements):
        """x_n[s := t], where n is read outside the replacement."""
        inside = self.binding({name: self.value(new, local) for (_, name), new in replacements})
        if tree[0] == "name":
            return inside.value(tree)
        return inside.value((*tree[:2], _IT), {"": self.value(tree[2], local)})

    def _derivative(self, local, kind, tree):
        time = {"t": _clock(self._name(local, "name", "t"))}
        if "t" in local:
            return _slope(self.value(tree, local | time))
        return _slope(self.binding(time).value(tree, local))

    _SPECIAL = {  # noqa: RUF012
        "name": _name,
        "index": _index,
        "call": _call,
        "prox": _prox,
        "Σ": _running,
        "Π": _running,
        "at": _at,
        "slope": _derivative,
    }


_IT = ("name", "")


def _clock(time):
    if isinstance(time, Moving):
        raise Unknown
    return Moving(time, ONE)


def _slope(value):
    return vector(moving(each).slope for each in coordinates(value))
