"""Long sums are checked, and what is too large to print is refused."""

import pytest

from lyapunov import InputError, Proof, equal, number, variable
from lyapunov.kernel.terms import substitute, unfolded
from lyapunov.witness.arithmetic import Exact, Undefined
from lyapunov.witness.model import Model

x, y = variable("x"), variable("y")


def repeated(times, change, start):
    for _ in range(times):
        start = change(start)
    return start


def test_a_step_with_190_squares_is_proved():
    proof = Proof()
    unknowns = proof.parameters(" ".join(f"x{i}" for i in range(190)))
    proof.conclude("(1)", sum(each**2 for each in unknowns) >= 0)
    assert proof.result.verdict == "proved"


def test_a_sum_of_thousands_is_proved_printed_and_evaluated():
    proof, total = Proof(), sum([x] * 2000)
    fact = proof.conclude("(1)", equal(total, 2000 * x))
    assert proof.result.verdict == "proved"
    assert str(fact.at(x=y).claim) == " + ".join("y" * 2000) + " = 2000y"
    assert Model(Exact(), 1, 0, {x: 3}).value(total) == 6000


def test_shared_subterms_are_visited_once():
    in_x, in_y = (repeated(60, lambda t: t + t, start) for start in (x, y))
    assert unfolded(substitute(in_x, {x: y})) == in_y


@pytest.mark.parametrize(
    ("write", "message"),
    [
        (lambda: repeated(60, lambda t: t + t, x) >= 0, "100,000 printed symbols"),
        (lambda: repeated(60, lambda t: t & t, x >= 0), "100,000 printed symbols"),
        (lambda: repeated(3000, lambda t: 1 + x * t, x) >= 0, "the limit is 200"),
        (lambda: repeated(3000, lambda t: ~t, x >= 0), "the limit is 200"),
        (lambda: number("1e999_999_999") >= 0, "4,000 digits"),
        (lambda: number("1e-999999999") >= 0, "4,000 digits"),
        (lambda: number("9" * 5000) >= 0, "4,000 digits"),
        (lambda: x >= 10**5000, "4,000 digits"),
    ],
)
def test_what_cannot_be_printed_is_refused(write, message):
    with pytest.raises(InputError, match=message):
        Proof().step("(1)", write())


def test_a_witness_does_not_square_without_end():
    with pytest.raises(Undefined):
        Model(Exact(), 1, 0, {x: 3}).value(repeated(60, lambda t: t * t, x))
