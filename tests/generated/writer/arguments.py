"""Goals with reasons. Simple ones are nested in connectives, quantifiers and tactics.

Nothing here knows which goals are true. The reasons are those that a hopeful author would give.
"""

import re

from tests.generated.writer.draft import Argument
from tests.generated.writer.terms import (
    condition_on,
    filled,
    integer,
    positive,
    real,
    related,
    relation,
    vector,
)

# They hold wherever their terms are defined.
_TRUISMS = (
    *("({a} ** 2 >= 0)", "({a} < {a} + 1)", "equal({a} + {b}, {b} + {a})", "equal(0 * {a}, 0)"),
    *("(maximum({a}, {b}) >= {a})", "(2 * {a} * {b} <= {a} ** 2 + {b} ** 2)"),
    *("equal({a} / {a}, 1)", "equal(sqrt({a}) ** 2, {a})", "(({a} <= {b}) | ({a} > {b}))"),
)
_LEMMAS = (
    *("exp_laws({a}, {b})", "log_bounds({a})", "power_positive({a}, {r})", "floor_laws({a})"),
    *("power_nonnegative({a}, {r})", "power_step({a}, {n})"),
)
_BOUND = {"real": "C", "integer": "m", "vector": "w"}


def argument(draft, depth=2):
    if depth > 0 and draft.chance(45):
        return draft.weighted(_COMPOUND)(draft, argument(draft, depth - 1))
    return draft.weighted(_SIMPLE)(draft)


def fact(draft):
    if not draft.makers["fact"] or draft.chance(15):
        return filled(draft, draft.pick(*_LEMMAS))
    found = draft.make("fact")
    if draft.chance(30):
        name, sort = _variable(draft, found)
        return f"{found}.at({{{name}: {_value(draft, sort)}}})"
    return found


def _value(draft, sort):
    if sort == "real":
        return positive(draft) if draft.chance(60) else real(draft)
    return integer(draft) if sort == "integer" else vector(draft)


def _variable(draft, text):
    """A variable and its sort: one in the text, or one that a definition may depend on."""
    declared = [(name, sort) for sort, names in draft.variables.items() for name in names]
    words = set(re.findall(r"\w+", text))
    shown = [each for each in declared if each[0] in words]
    return draft.pick(*(shown if shown and draft.chance(60) else declared))


def _facts(draft):
    return f"[{', '.join(fact(draft) for _ in range(draft.pick(0, 0, 1, 2)))}]"


def guess(draft):
    return Argument(relation(draft, draft.pick(1, 1, 2)), _facts(draft))


def sign_of_a_term(draft):
    return Argument(related(draft, real(draft, draft.pick(-1, 1)), "0"))


def truism(draft):
    return Argument(filled(draft, draft.pick(*_TRUISMS), draft.pick(1, 1, 2)))


def restated_fact(draft):
    found = fact(draft)
    return Argument(f"{found}.claim", found if draft.chance(85) else "[]")


def offered(draft):
    return draft.make("argument") if draft.makers["argument"] else truism(draft)


def independent_of_a_variable(draft):
    term = real(draft)
    name, sort = _variable(draft, term)
    return Argument(related(draft, f"(lambda {name}: {term})({_value(draft, sort)})", term))


def exceeded(draft):
    """Some value of a variable exceeds a term, which is so if the term does not depend on it."""
    term, name = real(draft), draft.pick("K", *draft.variables["real"] * 2)
    goal, value = draft.pick(("{} < {}", "{} + 1"), ("equal({} + 1, {})", "{} + 1"))
    return Argument(f"exists({name}, {goal.format(term, name)})", f"Take({value.format(term)})")


def bound(draft):
    if not draft.makers["bound"]:
        return offered(draft)
    left, constant, factor, by = draft.make("bound")
    if draft.chance(45):
        scale = draft.pick("", "", "2 * ", "half * ")
        return Argument(f"({left} <= {scale}{constant} * {factor})", by)
    goal = f"({left} <= K * {factor})"
    if draft.chance(75):
        name, sort = _variable(draft, factor)
        goal = f"for_all({name}, {goal if sort == 'vector' else f'implies({name} > 0, {goal})'})"
    return Argument(f"exists(K, {goal})", f"Take({constant}, {by})")


def for_all(draft, inner):
    name, sort = _variable(draft, inner.goal)
    goal = inner.goal
    if sort != "vector" and draft.chance(75):
        goal = f"implies({condition_on(draft, name)}, {goal})"
    return Argument(f"for_all({name}, {goal})", inner.by)


def exists(draft, inner):
    name, sort = _variable(draft, inner.goal)
    value = name if draft.chance(40) else _value(draft, sort)
    if draft.chance(30):
        goal = f"(lambda {name}: {inner.goal})({_BOUND[sort]})"
        return Argument(f"exists({_BOUND[sort]}, {goal})", f"Take({name}, {inner.by})")
    return Argument(f"exists({name}, {inner.goal})", f"Take({value}, {inner.by})")


def condition(draft, text):
    name, sort = _variable(draft, text)
    return relation(draft) if sort == "vector" or draft.chance(35) else condition_on(draft, name)


def implication(draft, inner):
    return Argument(f"implies({condition(draft, inner.goal)}, {inner.goal})", inner.by)


def conjunction(draft, inner):
    other = argument(draft, 0)
    by = f"[Have({inner.goal}, {inner.by}), Have({other.goal}, {other.by})]"
    return Argument(f"({inner.goal} & {other.goal})", by)


def disjunction(draft, inner):
    shape = draft.pick("({0} | {1})", "({1} | {0})", "(~{1} | {0})", "(~(~{0} & {1}))")
    goal = shape.format(inner.goal, condition(draft, inner.goal))
    return Argument(goal, f"Arithmetic(Have({inner.goal}, {inner.by}))")


def by_cases(draft, inner):
    a, b = real(draft, 0), real(draft, -1)
    other = draft.pick(f"{a} > {b}", f"{a} >= {b} + 1")
    return Argument(inner.goal, f"Cases({{{a} <= {b}: {inner.by}, {other}: {inner.by}}})")


def by_obtaining(draft, inner):
    """The goal at a value that is known only to exist."""
    name, sort = _variable(draft, inner.goal)
    known = f"equal({name}, {_value(draft, sort)})"
    existence = f"proof.step('there is', exists({name}, {known}), Take({known}.args[1]))"
    if draft.chance(30):
        return Argument(inner.goal, f"Obtain({existence}, {inner.by})")
    goal = f"exists({name}, {known} & {inner.goal})"
    return Argument(goal, f"Obtain({existence}, Take({name}, {inner.by}))")


def by_induction(draft, inner):
    return Argument(inner.goal, f"Induction(n, {draft.pick(0, 0, 1)}, {inner.by}, {inner.by})")


_SIMPLE = {
    truism: 4,
    guess: 1,
    sign_of_a_term: 1,
    restated_fact: 4,
    offered: 5,
    independent_of_a_variable: 1,
    exceeded: 2,
    bound: 2,
}
_COMPOUND = {
    for_all: 5,
    exists: 3,
    implication: 3,
    conjunction: 1,
    disjunction: 2,
    by_cases: 1,
    by_obtaining: 1,
    by_induction: 1,
}
