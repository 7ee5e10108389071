"""Proofs about any functions and operators."""

import runpy
from dataclasses import dataclass
from pathlib import Path

import pytest

from lyapunov import InputError, Proof, classes, equal, norm2, number, variable
from lyapunov.classes import Inequality, reading

EXAMPLES = Path(__file__).parents[2] / "examples"
u, v = variable("u", "vector"), variable("v", "vector")
CONSTANTS = {"L": 2, "mu": 1, "beta": 1, "M": 1, "rho": 1, "modulus": -number(1), "diameter": 1}
SLIPS = {
    "halpern": ("<= 4 / (n + 1) ** 2", "<= 3 / (n + 1) ** 2"),
    "douglas_rachford": ("norm2(a - b) / (1 + q) ** 2", "norm2(a - b) / (1 + 2 * q) ** 2"),
    "extragradient": ("(1 - s**2 * L**2)", "(2 - s**2 * L**2)"),
}


def statement(proof):
    return "\n".join(map(str, proof.result.statement))


@pytest.mark.parametrize("name", SLIPS)
def test_a_textbook_result_is_proved_and_its_slip_refuted(name, tmp_path):
    assert runpy.run_path(EXAMPLES / f"{name}.py")["proof"].result.verdict == "proved"
    text = (EXAMPLES / f"{name}.py").read_text(encoding="utf-8")
    (tmp_path / "slip.py").write_text(text.replace(*SLIPS[name]), encoding="utf-8")
    assert runpy.run_path(tmp_path / "slip.py")["proof"].result.verdict == "refuted"


@pytest.mark.parametrize("name", [*reading.OF_FUNCTIONS, *reading.OF_OPERATORS])
def test_every_class_has_an_example_and_words(name):
    kind = (reading.OF_FUNCTIONS | reading.OF_OPERATORS)[name]
    instance = kind(**{field: CONSTANTS[field] for field in kind.__dataclass_fields__})
    proof = Proof()
    declared = (proof.function if name in reading.OF_FUNCTIONS else proof.operator)("g", instance)
    point = declared.minimiser if declared.is_function else declared.zero
    proof.conclude("(1)", norm2(u - point) <= 0)
    assert proof.result.verdict == "refuted"
    assert reading.in_words(instance) in statement(proof)


def test_a_subgradient_is_not_printed_as_a_gradient():
    proof = Proof()
    g = proof.function("g", classes.LipschitzConvex(1))
    proof.conclude("(1)", norm2(g.gradient(u)) <= 1, by=g.bounded_gradient(u))
    assert proof.result.verdict == "proved"
    assert "∂g(u) is one subgradient" in statement(proof)
    assert "∇" not in statement(proof)


def test_a_proximal_point_lies_in_the_domain_of_its_own_function_only():
    proof = Proof()
    g, h = (proof.function(name, classes.Convex()) for name in "gh")
    p = g.prox(u, 1)
    proof.conclude("own", g.in_domain(p))
    proof.conclude("other", h.in_domain(p))
    proof.conclude("descent", g(p) <= g(u), by=g.convexity(u, p))
    assert [step.verdict for step in proof.result.steps] == ["proved", "unknown", "proved"]
    assert "where g(u) < +∞" in statement(proof)


def test_a_resolvent_needs_a_step_that_its_class_allows():
    proof = Proof()
    T = proof.operator("T", classes.Nonexpansive())
    for step in (number(1) / 2, 1):
        proof.step(f"{step}", norm2(T.resolvent(u, step)) >= 0)
    assert [step.verdict for step in proof.result.steps] == ["proved", "unknown"]


def test_the_oracles_give_their_facts():
    proof = Proof()
    f, A = proof.function("f", classes.SmoothConvex(1)), proof.operator("A", classes.Linear(1))
    found = f.line_search(u, v)
    proof.step("search", f(found) <= f(u), by=[f.facts_of(found), f.convexity(u, found)])
    error = f.inexact_gradient(u, 2) - f.gradient(u)
    proof.step("error", norm2(error) <= 4, by=f.facts_of(f.inexact_gradient(u, 2)))
    proof.step("adjoint", equal(A(u) @ v, u @ A.adjoint(v)), by=A.adjointness(u, v))
    assert [step.verdict for step in proof.result.steps] == ["proved"] * 3


def test_a_users_class_is_printed_and_must_not_be_empty():
    @dataclass(frozen=True)
    class Impossible:
        def wrong(self, a):
            return Inequality(norm2(a.image) + 1, 0)

    proof = Proof()
    T = proof.operator("T", Impossible())
    proof.conclude("(1)", norm2(u) < 0, by=[1 * T.wrong(u)])
    assert proof.result.verdict == "unknown"
    assert "at v, ‖g_u‖² + 1 ≤ 0" in statement(proof)


@pytest.mark.parametrize(
    ("declare", "message"),
    [
        (lambda p: p.objective(classes.Lipschitz(1)), "class of operators"),
        (lambda p: p.function("g", classes.Convex())(0), "cannot take"),
        (lambda p: p.function("g", classes.Smooth(-1)), "must satisfy"),
        (lambda p: p.function("g"), "needs a class"),
        (lambda p: p.function("g", classes.Monotone()), "class of operators"),
        (lambda p: p.operator("T", classes.Convex()), "class of functions"),
        (lambda p: p.function("g", classes.Indicator()).gradient(u), "no subgradient"),
        (lambda p: p.operator("T", classes.Monotone()).adjoint(u), "linear class"),
        (lambda p: p.operator("T", classes.Monotone()).convexity(u, v), "does not grant"),
        (lambda p: p.function("g", classes.Convex()).prox(1, u), "cannot take"),
    ],
)
def test_a_bad_declaration_names_its_cause(declare, message):
    with pytest.raises(InputError, match=message):
        declare(Proof())


def test_an_example_cannot_make_a_line_search_maximise():
    proof = Proof()
    f = proof.function("f", classes.Smooth(1))
    example = {f(u).head: lambda u: -u * u / 2, f.gradient(u).head: lambda u: -u}
    proof.conclude("(1)", f(f.line_search(u, v)) <= f(u), example=example)
    assert proof.result.verdict == "unknown"
