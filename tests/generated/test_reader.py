"""The reader itself, on reports written by hand."""

import ast
import random
from contextlib import suppress
from pathlib import Path

import pytest
from flint import fmpq

from tests.generated.reader.audit import audit, check_classes
from tests.generated.reader.scope import Scope
from tests.generated.reader.statement import read_statement
from tests.generated.reader.syntax import parse
from tests.generated.reader.values import ONE, Moving, Undefined, moving
from tests.generated.reader.worlds import RandomWorld

ANY_MINIMISERS = "has any non-empty set of minimisers, with x* in it and P the projection on it."
SMOOTH = f"For L > 0\nf is differentiable, convex and L-smooth.\nf {ANY_MINIMISERS}"
PROXIMAL = f"h is proper, closed and convex.\nh {ANY_MINIMISERS}"
DESCENT = f"{SMOOTH}\nThe iterates are those of Gradient: ∀k∈ℤ: k ≥ 0 ⇒ x_{{k+1}} = x_k − s ∇f(x_k)"
FLOW = f"{SMOOTH}\nFor t ≥ 0\nThe trajectory x satisfies ∀t: t ≥ 0 ⇒ ẍ(t) = −ẋ(t) − ∇f(x(t))"
FALSE, UNDEFINED = "proved, but false", "proved, but undefined"


def finding(statement, formula, witness=None):
    verdict = "refuted" if witness else "proved"
    step = {"label": "", "formula": formula, "assuming": [], "derived": None, "witness": witness}
    step |= {"verdict": verdict, "as_printed": verdict}
    (found,) = audit({"statement": statement, "notation": [], "steps": [step]})
    assert found.is_evaluated
    return found.kind


def test_it_imports_nothing_of_the_project():
    for path in Path(__file__).with_name("reader").glob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
        modules += [a.name for node in nodes if isinstance(node, ast.Import) for a in node.names]
        for module in modules:
            is_ours = module.startswith(("lyapunov", "solvers", "pep", "tests"))
            assert not is_ours or module.startswith("tests.generated.reader"), path


@pytest.mark.parametrize(
    ("statement", "formula", "kind"),
    [
        ("", "|2|a| − |a|| = |a| and −a² ≤ 0 and 2^{−1}·4/2 = 1", ""),
        ("", "Σ_{i=1}^{3} (i a) = 6a and Π_{i=1}^{3} (i) = 6", ""),
        ("", "not true or true and not false", ""),
        ("", "a > 0 ⇒ log(a) < a", ""),
        ("", "log(a) < a", UNDEFINED),
        ("", "log(a) < a or a ≤ 0", ""),
        ("", "log(a) < a or a > 1", UNDEFINED),
        ("For a < 0", "(a^{1/2})² ≥ 0", UNDEFINED),
        ("For n ≥ 1", "0^{−n} < 0^{−n} + 1", UNDEFINED),
        ("", "∃a: Σ_{i=1}^{1} (a) < a", FALSE),
        ("", "∃√κ: √κ = −1", FALSE),
        (PROXIMAL, "h(u) ≥ h*", UNDEFINED),
        (PROXIMAL, "h(u) < +∞ ⇒ h(u) ≥ h*", ""),
        (PROXIMAL, "∃K: ∀s: s > 0 ⇒ ‖prox_{(s)h}(u) − u‖² ≤ K s", FALSE),
        (DESCENT, "∀s: s > 0 and s ≤ 1/L ⇒ f(x_1) ≤ f(x_0)", ""),
        (DESCENT, "f(x_1[s := 1/L]) ≤ f(x_0)", ""),
        (DESCENT, "∀s: s > 0 ⇒ f(x_1) ≤ f(x_0)", FALSE),
        (FLOW, "d⁺/dt (f(x(t)) + ‖ẋ(t)‖²/2) = −‖ẋ(t)‖²", ""),
        (FLOW, "t > 0 ⇒ f(x(t)) + ‖ẋ(t)‖²/2 ≥ f(x(0)) + ‖ẋ(0)‖²/2", FALSE),
        (FLOW, "d⁺/dt (Σ_{i=1}^{2} (t^i)) = 0", FALSE),
    ],
)
def test_a_proved_formula(statement, formula, kind):
    assert finding(statement, formula) == kind


@pytest.mark.parametrize(
    ("values", "f", "kind"),
    [
        ({}, "u²/2", ""),
        ({"s": "1"}, "u²/2", "a witness makes the formula true"),
        ({"L": "0"}, "u²/2", "a witness misses a hypothesis"),
        ({}, "u²", "a witness is outside its class"),
        ({"√κ": "-1"}, "u²/2", "a witness has a negative root"),
        ({}, "u²/2; ∇f(u) = 2u", "a witness has a false gradient"),
    ],
)
def test_a_witness(values, f, kind):
    values = {"L": "1", "s": "3", "x_0": "1"} | values
    witness = {"values": values, "functions": f"f(u) = {f}".split("; ")}
    assert finding(DESCENT, "∀s: f(x_1) ≤ f(x_0)", witness) == kind


@pytest.mark.parametrize(
    ("parts", "condition"),
    [
        ("f is differentiable, 2-smooth", ""),
        ("f is differentiable, 1-strongly convex and 3-smooth", ""),
        ("f is differentiable, convex", "is flat of order 4 and "),
        ("f is differentiable, convex", "is flat of order 2 and is 2-Polyak–Łojasiewicz and "),
        ("f is differentiable, convex", "is 3-quasi-strongly convex and "),
        ("f is differentiable, of the class LipschitzGradient(2)", ""),
        ("f is differentiable, convex", "is of the class BelowParabola(1) and "),
        ("h is proper, closed and 2-strongly convex", ""),
        ("f is differentiable, convex, and h is proper, closed and convex", ""),
        ("h is proper, closed and convex", "is of quadratic growth 2 and "),
    ],
)
def test_the_drawn_functions_are_what_they_claim(parts, condition):
    text = f"{parts}.\nF {condition}{ANY_MINIMISERS}"
    statement = read_statement({"statement": text, "notation": []})
    optimal = parse("h(prox_{(2)h}(u)) + ⟨u − prox_{(2)h}(u), v − prox_{(2)h}(u)⟩/2 − h(v)")
    for seed in range(12):
        world = RandomWorld(statement, random.Random(seed))
        check_classes(Scope(world))
        for piece in world.objective.pieces:
            for u in map(fmpq, (-3, "1/2", 4)):
                assert moving(piece.f(Moving(u, ONE))).slope == piece.gradient(u)
        if "h" in statement.classes:
            with suppress(Undefined):
                assert Scope(world).value(optimal) <= 0
