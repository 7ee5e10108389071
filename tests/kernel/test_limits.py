"""What is too large is refused before it is computed, with its cause and the limit."""

import math
from fractions import Fraction

import pytest

from lyapunov import InputError, Proof, equal, number, sqrt, variable
from lyapunov.kernel import limits, rules
from lyapunov.kernel.normal_form import Algebra
from lyapunov.kernel.ratio import monomials
from lyapunov.tactics.readable import ratio_term
from lyapunov.witness.arithmetic import Exact, Undefined

V = [variable(f"x{i}") for i in range(190)]
x, y, z = V[:3]


def squared(times, base):
    for _ in range(times):
        base = base * base
    return base


TOO_LARGE = {
    "power": (lambda: sum(V[:8]) ** 64, "exponent 64 could expand to 1,329,890,705 terms"),
    "nested power": (lambda: ((x + y + 1) ** 64) ** 64, "limit is 250,000"),
    "slow power": (lambda: ((x + y + 1) ** 64) ** 8, "multiplications; the limit is 10,000,000"),
    "degree": (lambda: (x**64) ** 64, "degree 4,096 when expanded; the limit is 1,000"),
    "squaring": (lambda: squared(40, x), "degree 1,024"),
    "product": (lambda: math.prod(v + 1 for v in V[:40]), "a product could expand"),
    "fractions": (lambda: sum(1 / (v + 1) for v in V[:40]), "cancelling a fraction"),
    "tower": (lambda: ((number(2) ** 64) ** 64) ** 64, "limit of 4,000 digits"),
    "squared number": (lambda: squared(40, number(3)), "limit of 4,000 digits"),
    "hidden number": (lambda: ((x + number(2) ** 64) ** 8) ** 64, "limit of 4,000 digits"),
    "denominators": (lambda: sum(v / (10**999 + i) for i, v in enumerate(V)), "4,000 digits"),
    "number": (lambda: x + 10**5000, "limit of 4,000 digits"),
    "known square": (lambda: sqrt(sum(V[:12])) ** 64, "exponent 32 could expand"),
    "quotient": (
        lambda: math.prod(v**64 - 1 for v in V[:8]) / math.prod(v - 1 for v in V[:8]),
        "cancelling a fraction could give",
    ),
    "many quotients": (
        lambda: sum(V[3:]) * (x**40 - 1) * (y**40 - 1) * (z**40 - 1) / (x - 1) / (y - 1) / (z - 1),
        "cancelling a fraction",
    ),
    "gcd": (lambda: sum(V) ** 2 / (sum(V) * (sum(V) + x)), "cancelling a fraction would take"),
    "many parts": (lambda: sum((sum(V[:40]) + k) ** 3 for k in range(200)), "one step expands"),
    "text for z3": (lambda: sum(V[:4]) ** 63, "a question to z3 could have"),
}


@pytest.mark.parametrize("case", TOO_LARGE)
def test_a_step_past_a_limit_is_refused(case):
    write, message = TOO_LARGE[case]
    with pytest.raises(InputError, match=message):
        rules.deduce(write() >= 0, [])


def test_the_refusal_reaches_the_author_of_a_proof():
    with pytest.raises(InputError, match="limit is 250,000"):
        Proof().step("(1)", sum(V[:8]) ** 64 >= 0)


def test_an_equation_that_gives_a_square_is_estimated_too():
    with pytest.raises(InputError, match="could expand"):
        rules.deduce(x**64 >= 0, [], [rules.assume(equal(x**2, sum(V[1:20])))])


@pytest.mark.parametrize(
    "write",
    [
        lambda: equal((x + y + 1) ** 64, ((x + y + 1) ** 32) ** 2),
        lambda: equal((x + y + 1) ** 40 * (x + y + 1) ** 24, (x + y + 1) ** 64),
        lambda: equal(sum(V) ** 2, sum(v * sum(V) for v in V)),
        lambda: equal((number(2) ** 64) ** 64, 2**4096),
        lambda: equal(sum(k * x for k in range(5000)), 12497500 * x),
    ],
)
def test_large_identities_inside_the_limits_are_proved(write):
    rules.deduce(write(), [])


@pytest.mark.parametrize(
    "value", [x - x, number(-2) / 3, -x, (V[10] / 3 - 2 * x**11 * V[100] - 1) ** 3 - sum(V)]
)
def test_monomials_are_those_that_flint_lists(value):
    top = Algebra().value(value).ratio.top
    listed = [(c, [(i, e) for i, e in enumerate(powers) if e]) for powers, c in top.terms()]
    assert [*monomials(top)] == listed


def test_a_quotient_inside_the_limits_is_cancelled():
    ratio = Algebra().value((x**64 - 1) * (y**64 - 1) / ((x - 1) * (y - 1))).ratio
    assert (len(ratio.top), ratio.bottom) == (64 * 64, 1)


@pytest.mark.parametrize("sign", [1, -1])
def test_what_is_too_large_to_factor_keeps_its_value(sign):
    algebra = Algebra()
    ratio = algebra.value(sign * ((x**50) ** 14 * 3 - 3)).ratio
    assert len(limits.factored(ratio.top)[1]) == 1
    assert algebra.value(ratio_term(algebra, ratio)).ratio.key == ratio.key


def test_a_number_too_large_for_a_float_can_stand_in_a_hypothesis():
    proof, u = Proof(), variable("u", "vector")
    proof.assume(x >= 10**400)
    proof.step("(1)", x * (u @ u) >= u @ u)
    assert proof.result.steps[0].verdict == "proved"


@pytest.mark.parametrize(
    "compute",
    [
        lambda exact: exact.power(Fraction(2), Fraction(10**12)),
        lambda exact: exact.power(Fraction(1, 2), Fraction(10**12)),
        lambda exact: exact.power(Fraction(2), Fraction(10**12, 3)),
        lambda exact: exact.function("exp", Fraction(-(10**12))),
        lambda exact: exact.function("floor", squared(40, sqrt(2) * 0 + 2)),
    ],
)
def test_a_witness_has_no_huge_number(compute):
    with pytest.raises(Undefined):
        compute(Exact())


def test_a_witness_may_raise_one_to_any_power():
    assert Exact().power(Fraction(-1), Fraction(10**12 + 1)) == -1
