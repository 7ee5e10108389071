"""The solution of a printed differential equation: exact at its start, and later if linear."""

from flint import arb, arb_mat

from tests.generated.reader.syntax import subtrees
from tests.generated.reader.values import (
    ONE,
    ZERO,
    Moving,
    Symbolic,
    Unknown,
    coordinates,
    sign,
    vector,
)

_NAMES = "xẋẍ"


def position(scope, order, time):
    """The derivative of x of this order, at the time."""
    motion = scope.statement.motion
    highest = _NAMES.index(motion.highest)
    if isinstance(time, Moving):
        now, then = (coordinates(position(scope, order + i, time.value)) for i in (0, 1))
        return vector(Moving(a, b * time.slope) for a, b in zip(now, then, strict=True))
    elapsed = time - scope.value(motion.start)
    if order > highest or sign(elapsed) < 0:
        raise Unknown
    state = [scope.world.initial(name) for name in _NAMES[:highest]]
    if sign(elapsed) > 0:
        state = _flowed(scope, state, elapsed)
    return state[order] if order < highest else _law(scope, state, time)


def _law(scope, state, time):
    motion = scope.statement.motion
    known = {name: lambda _, value=value: value for name, value in zip(_NAMES, state, strict=False)}
    return scope.value(motion.law, known | {motion.variable: time})


def _flowed(scope, state, elapsed):
    """By the exponential of a matrix, for a law with constant coefficients and a quadratic f."""
    motion, objective = scope.statement.motion, scope.world.objective
    trees, time = list(subtrees(motion.law)), ("name", motion.variable)
    positions = sum(trees.count(("call", name, time)) for name in _NAMES)
    if trees.count(time) > positions or not objective.is_quadratic or scope.world.dimension > 1:
        raise Unknown
    size = len(state)
    rest = [objective.minimiser, ZERO][:size]
    moved = ([a + ONE * (i == j) for j, a in enumerate(rest)] for i in range(size))
    last = [_law(scope, each, ZERO) for each in moved]
    if any(isinstance(each, Moving | Symbolic) for each in (*last, *state)):
        raise Unknown
    matrix = arb_mat([[0, 1], last] if size == 2 else [last])
    offset = arb_mat([[a - b] for a, b in zip(state, rest, strict=True)])
    offset = (matrix * arb(elapsed)).exp() * offset
    return [offset[i, 0] + rest[i] for i in range(size)]
