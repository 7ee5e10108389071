"""Each verdict of a JSON report, held against the reader's own evaluation of what is printed."""

import random
from contextlib import suppress
from itertools import product
from typing import NamedTuple

from flint import fmpq

from tests.generated.reader.classes import DEFINITIONS
from tests.generated.reader.logic import Truth, truth
from tests.generated.reader.scope import Scope
from tests.generated.reader.statement import read_statement
from tests.generated.reader.syntax import names_in, parse
from tests.generated.reader.values import Undefined, Unknown, sign, vector
from tests.generated.reader.witness import WitnessWorld
from tests.generated.reader.worlds import RandomWorld

WORLDS = 10
_POINTS = [(fmpq(a), fmpq(b)) for a, b in ((3, -2), ("-1/2", "1/20"), (-7, 11), ("1/20", "-1/3"))]


class Disagreement(Exception):
    """Its arguments are a kind and the details."""


class Finding(NamedTuple):
    label: str
    is_evaluated: bool
    kind: str = ""
    details: str = ""


def audit(report):
    """A `Finding` for each step. It has a `kind` if the reader disagrees."""
    statement = read_statement(report)
    scopes = _scopes_that_meet(statement, random.Random(report["statement"].split("Then")[0]))
    for step in report["steps"]:
        try:
            yield Finding(step["label"], _audit_step(statement, scopes, step))
        except Disagreement as error:
            yield Finding(step["label"], True, *error.args)


def _audit_step(statement, scopes, step):
    formula, assuming = parse(step["formula"]), [parse(each) for each in step["assuming"]]
    checks = []
    if step["as_printed"] == "proved":
        checks.append(_check_proved(step["formula"], assuming, scopes))
    if step["as_printed"] == "refuted":
        checks.append(_check_witness(formula, assuming, WitnessWorld(statement, step["witness"])))
    if step["derived"]:
        checks.append(_check_proved(step["derived"], assuming, scopes))
    if step["verdict"] == "corrected":
        if names_in(formula) and not names_in(parse(step["correction"])):
            raise Disagreement("a repair speaks of nothing in the formula", step["correction"])
        checks.append(_check_proved(step["correction"], assuming, scopes))
    return any(checks)


def _is_met(hypothesis, scope):
    try:
        return truth(hypothesis, scope, Truth.TRUE) == Truth.TRUE
    except Undefined:
        return False


def _scopes_that_meet(statement, generator):
    scopes = []
    for _ in range(3 * WORLDS):
        world = RandomWorld(statement, generator)
        with suppress(Unknown):
            if all(_redraw_until_met(each, world) for each in statement.hypotheses):
                if statement.classes:
                    _ = world.objective  # The classes must not be empty.
                scopes.append(Scope(world))
        if len(scopes) == WORLDS:
            break
    return scopes


def _redraw_until_met(hypothesis, world):
    before, had_objective = dict(world.drawn), "objective" in vars(world)
    for _ in range(8):
        if _is_met(hypothesis, Scope(world)):
            return True
        if len(world.drawn) == len(before):
            break
        world.drawn = dict(before)
        if not had_objective:
            vars(world).pop("objective", None)
    return False


def _check_proved(text, assuming, scopes):
    formula, is_evaluated = parse(text), False
    for scope in scopes:
        if not all(_is_met(each, scope) for each in assuming):
            continue
        try:
            found = truth(formula, scope, Truth.FALSE)
        except Undefined as error:
            raise Disagreement("proved, but undefined", f"{text}: {error}: {scope.world}") from None
        if found == Truth.FALSE:
            raise Disagreement("proved, but false", f"{text}: {scope.world}")
        is_evaluated |= found >= Truth.LIKELY
    return is_evaluated


def _check_witness(formula, assuming, world):
    scope = Scope(world)
    for kind, name, *_ in world.given:
        if kind == "name" and name.startswith("√") and sign(world.variable(name)) < 0:
            raise Disagreement("a witness has a negative root", name)
    for hypothesis in [*world.statement.hypotheses, *world.statement.granted, *assuming]:
        try:
            found = truth(hypothesis, scope, Truth.UNKNOWN)
        except Undefined:
            found = Truth.FALSE
        if found == Truth.FALSE:
            raise Disagreement("a witness misses a hypothesis", str(hypothesis))
    if world.formulas.keys() & {"f", "h"}:
        check_classes(scope)
    if "∇f" in world.formulas:
        for u, _ in _POINTS:
            with suppress(Unknown):
                if sign(world.by_formula("∇f", [u]) - world.objective.gradient(u)):
                    raise Disagreement("a witness has a false gradient", f"at {u}")
    try:
        found = _truth_at_witness(formula, scope)
    except Undefined as error:
        raise Disagreement("a witness makes the formula undefined", str(error)) from None
    if found == Truth.TRUE:
        raise Disagreement("a witness makes the formula true", "")
    return found == Truth.FALSE


def _truth_at_witness(tree, scope):
    """A leading ∀ is read at the values that the witness names."""
    if tree[0] == "⇒" and truth(tree[1], scope, Truth.TRUE) >= Truth.LIKELY:
        return _truth_at_witness(tree[2], scope)
    if tree[0] == "and":
        parts = [(each, scope) for each in tree[1:]]
    elif tree[0] == "∀" and (named := scope.world.named_values(tree[1])):
        parts = [(tree[3], scope.binding({tree[1]: each})) for each in named]
    else:
        return truth(tree, scope, Truth.FALSE)
    found, errors = [], []
    for part in parts:
        try:
            found.append(_truth_at_witness(*part))
        except Undefined as error:
            errors.append(error)
    if errors and min(found, default=Truth.TRUE) == Truth.TRUE:
        raise errors[0]
    return min(found)


def check_classes(scope):
    """Try the definition of each printed class, and of the minimiser, at a few points."""
    world = scope.world
    wanted = [("F", "minimised at x*", "F* ≤ F(u)", parse("0"))]
    if world.statement.has_one_minimiser:
        wanted.append(("F", "minimised at x* only", "u = x* or F* < F(u)", parse("0")))
    for owner, listed in world.statement.classes.items():
        wanted += [(owner, name, DEFINITIONS[name], constant) for name, constant in listed]
    points = [vector(each[: world.dimension]) for each in _POINTS]
    for (owner, name, text, constant), (i, u) in product(wanted, enumerate(points)):
        with suppress(Unknown, Undefined):
            local = {"u": u, "v": points[i - 1], "c": scope.value(constant)}
            definition = parse(text.replace("g(", f"{owner}("))
            if truth(definition, scope, Truth.UNKNOWN, local) == Truth.FALSE:
                raise Disagreement("a witness is outside its class", f"{owner}, {name}: {local}")
