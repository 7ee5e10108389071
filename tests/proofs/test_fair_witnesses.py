"""A witness meets all that the statement prints, and a repair speaks of what it repairs."""

from dataclasses import dataclass

import pytest

from lyapunov import (
    Convex,
    Flat,
    InputError,
    Proof,
    QuadraticGrowth,
    SmoothConvex,
    SmoothStronglyConvex,
    absolute,
    implies,
    maximum,
    norm2,
    number,
    variable,
)
from lyapunov.classes import Inequality, LipschitzConvex

a, b = variable("a"), variable("b")
u, v = variable("u", "vector"), variable("v", "vector")


@pytest.mark.parametrize("orders", [(4, 2), (2, 4)])
def test_two_conditions_of_one_kind_both_hold(orders):
    proof = Proof()
    F = proof.objective(Convex(), None, *map(Flat, orders))
    formula = 4 * F.gap(u) <= F.gradient(u) @ (u - F.minimiser)
    proof.step("unaided", formula)
    proof.step("named", formula, by=F.flatness(u))
    assert proof.result.steps[0].verdict != "refuted"
    assert proof.result.steps[1].verdict == "proved"


def test_a_class_given_as_a_condition_holds_whole():
    proof = Proof()
    L, mu = proof.parameters("L mu")
    proof.assume(0 < mu, mu <= L)
    F = proof.objective(Convex(), None, SmoothStronglyConvex(L, mu))
    formula = mu / 2 * norm2(u - F.minimiser) <= F.gap(u)
    proof.step("unaided", formula)
    proof.step("named", formula, by=[F.strong_convexity(u, F.minimiser), F.stationarity()])
    assert proof.result.steps[0].verdict != "refuted"
    assert proof.result.steps[1].verdict == "proved"


def test_classes_that_exclude_each_other_prove_nothing():
    proof = Proof()
    proof.objective(LipschitzConvex(1), None, QuadraticGrowth(1))
    proof.conclude("(1)", a * a >= 0)
    assert proof.result.verdict == "unknown"


@dataclass(frozen=True)
class LipschitzGradient:
    L: object

    def lipschitz(self, a, b):
        return Inequality(norm2(a.gradient - b.gradient), self.L**2 * norm2(a.point - b.point))


@pytest.mark.parametrize(
    "gradient", [None, lambda u: 0, lambda u: u, lambda u: maximum(u, 0), lambda u: 4 * u**3]
)
def test_a_gradient_must_be_the_derivative(gradient):
    proof = Proof()
    (L,) = proof.parameters("L")
    F = proof.objective(LipschitzGradient(L))
    example = {F.f: lambda u: u**4} | ({F.gradient: gradient} if gradient else {})
    bound = F.f(v) + F.gradient(v) @ (u - v) + L / 2 * norm2(u - v)
    proof.conclude("(1)", F.f(u) <= bound, example=example)
    assert proof.result.verdict == "unknown"
    assert any("LipschitzGradient means" in str(line) for line in proof.result.statement)


def test_a_piecewise_example_with_its_derivative_refutes():
    proof = Proof()
    F = proof.objective(Convex())
    example = {F.f: lambda u: absolute(u) ** 3, F.gradient: lambda u: 3 * u * absolute(u)}
    proof.conclude("(1)", F.gap(u) <= 0, example=example)
    assert proof.result.verdict == "refuted"


def test_no_later_declaration_restricts_a_witness():
    proof = Proof()
    proof.conclude("(1)", variable("n", "integer") >= 5)
    with pytest.raises(InputError, match="already in use"):
        proof.index("n", start=5)


@pytest.mark.parametrize("keyword", ["repair", "derived"])
@pytest.mark.parametrize(
    "repair",
    [
        number(0) <= 1,
        b * b >= 0,
        a - a <= 1,
        a <= a,
        implies(a <= 0, a <= 0),
        implies(a > 0, b <= b + 1),
    ],
)
def test_an_unrelated_repair_is_refused(keyword, repair):
    with pytest.raises(InputError, match="nothing about the same quantities"):
        Proof().conclude("(1)", a <= 0, **{keyword: repair})


def test_a_repair_must_keep_a_quantity_and_not_only_a_parameter():
    proof = Proof()
    F = proof.objective(SmoothConvex(a))
    with pytest.raises(InputError, match="nothing about the same quantities"):
        proof.conclude("(1)", F.gap(u) >= a, repair=a > 0)
    proof.conclude("(1)", F.gap(u) >= a, repair=F.gap(u) >= 0, by=F.minimality(u))
    assert proof.result.verdict == "corrected"


@pytest.mark.parametrize("printed", [a < a, a - a > 0])
def test_nor_does_anything_repair_what_cancels(printed):
    with pytest.raises(InputError, match="nothing about the same quantities"):
        Proof().conclude("(1)", printed, repair=number(0) <= 1)


def test_the_descent_lemma_takes_the_constants_of_f():
    proof = Proof()
    F = proof.objective(SmoothConvex(1), None, SmoothConvex(2))
    fact = F.descent(u, v, 1)
    proof.conclude("(1)", fact.claim, by=fact)
    assert proof.result.verdict == "proved"


def test_a_sum_of_another_claim_has_no_free_value():
    other, proof = Proof(), Proof()
    S = other.total(lambda k: 0)
    proof.conclude("(1)", S[1] <= S[0])
    assert proof.result.verdict == "unknown"
