"""Terms and relations, built from whatever has been declared."""

_NUMBERS = ("number(1)", "number(2)", "number(0)", "half", "number(-1)", "number('0.3')")
# In a template, {a} and {b} are numbers, {u} and {v} vectors, and {n} is an integer.
_TOTAL = (
    *("({a} + {b})", "({a} - {b})", "({a} * {b})", "(2 * {a})", "({a} + 1)", "({a} ** 2)"),
    *("(-{a})", "maximum({a}, {b})", "minimum({a}, {b})", "absolute({a})", "({a} / 2)"),
)
_PARTIAL = (
    *("({a} / {b})", "(1 / {a})", "sqrt({a})", "log({a})", "exp({a})", "floor({a})"),
    *("({a} ** half)", "({a} ** {n})", "({a} ** -{n})", "({a} ** -1)", "({a} ** {r})"),
)
_OF_VECTORS = ("norm2({u})", "({u} @ {v})", "norm2({u} - {v})", "norm({u})")
_VECTORS = ("({u} + {v})", "({u} - {v})", "({a} * {u})", "({u} / 2)")


def filled(draft, template, depth=0):
    """The template with a term in each hole. Holes of one name get the same term."""
    makers = {"a": real, "b": real, "u": vector, "v": vector, "n": integer, "r": parameter}
    return template.format(
        **{name: make(draft, depth) for name, make in makers.items() if f"{{{name}}}" in template}
    )


def _leaf(draft, sort, constants):
    own = [name for name, each in draft.local.items() if each == sort]
    if own and draft.chance(60):
        return draft.pick(*own)
    return draft.pick(*draft.variables[sort] * 3, *constants)


def parameter(draft, depth=0):
    return _leaf(draft, "real", _NUMBERS[:2])


def integer(draft, depth=0):
    index = _leaf(draft, "integer", ("number(1)", "number(2)", "number(0)"))
    return f"({index} + {_leaf(draft, 'integer', ['1'] * 4)})" if draft.chance(25) else index


def real(draft, depth=1):
    if depth >= 0 and draft.makers["real"] and draft.chance(50):
        return draft.make("real")
    if depth > 0 and draft.chance(70):
        has_vectors = draft.variables["vector"] and draft.chance(25)
        templates = _OF_VECTORS if has_vectors else _PARTIAL if draft.chance(30) else _TOTAL
        return filled(draft, draft.pick(*templates), depth - 1)
    if draft.chance(50 if "integer" in draft.local.values() else 15):
        return integer(draft)
    return _leaf(draft, "real", _NUMBERS)


def vector(draft, depth=0):
    if depth >= 0 and draft.makers["vector"] and draft.chance(45):
        return draft.make("vector")
    if depth > 0 and draft.chance(40):
        return filled(draft, draft.pick(*_VECTORS), depth - 1)
    return _leaf(draft, "vector", ()) if draft.variables["vector"] else "w"


def positive(draft):
    """A step size or a constant, which is positive if its parameter is."""
    return filled(draft, draft.pick("{r}", "{r}", "{r}", "(1 / {r})", "half", "(2 * {r})"))


def related(draft, left, right):
    return draft.pick(
        *("({} <= {})", "({} >= {})", "({} < {})", "({} > {})", "equal({}, {})", "({} <= {})")
    ).format(left, right)


def relation(draft, depth=1):
    return related(draft, real(draft, depth), real(draft, depth - 1))


def condition_on(draft, name):
    """A simple condition on a real or a whole variable."""
    options = ("{0} > 0", "{0} > 0", "{0} >= 1", "{0} >= 0", "({0} > 0) & ({0} <= 1)", "{0} < 0")
    return f"({draft.pick(*options, 'equal({0}, 1)', '{0} <= 2').format(name)})"
