"""A repair is told as what it changes, and each edit points at one place."""

import pytest

from lyapunov import all_of, equal, exists, exp, for_all, implies, variable
from lyapunov.changes import added_hypotheses, what_changed
from lyapunov.language import Family

a, b, c, x, y = map(variable, "abcxy")
E = Family("E", lambda n: n * a)
LONG = (x + y) ** 2 + (x - y) ** 3 + x * y
CASES = [
    (implies(a > 0, x <= y), implies((a > 0) & (a < b), x <= y), "add a < b to the hypotheses"),
    (x <= y, implies(a < b, x <= y), "add a < b to the hypotheses"),
    (implies(a > 0, x <= y), x <= y, "drop a > 0 from the hypotheses"),
    (implies(a <= 3, x <= y), implies(a <= 1, x <= y), "replace a ≤ 3 by a ≤ 1"),
    (equal(x, y), x <= y, "write ≤ for ="),
    (x <= LONG + c * a, x <= LONG + b * a, "replace c by b"),
    (x <= LONG + c * a + c * b, x <= LONG + c * a + a * b, "replace c b by a b"),
    (x <= LONG, x <= LONG + a * b, "add a b on the right"),
    (
        x <= LONG + x * y + LONG**2,
        x <= LONG + y + LONG**2,
        "replace x y by y in term 4 on the right",
    ),
    (LONG <= x, 2 * a * LONG <= x, "multiply the left side by 2a"),
    (x <= exp(-a * y) + LONG, x <= exp(-b * y) + LONG, "replace a by b"),
    (E[1] <= LONG, E[2] <= LONG, "replace E_1 by E_2"),
    ((a < x) & (y <= a), (b < x) & (y <= b), "replace a by b throughout"),
    (exists(c, (c > 0) & (x <= c)), exists(c, x <= c), "drop c > 0"),
    (implies(a > 0, x > 0) & implies(x > 0, a > 0), implies(a > 0, x > 0), "drop x > 0 ⇒ a > 0"),
    (for_all(c, c <= x), exists(c, c <= x), "write ∃c: c ≤ x"),
    (x <= y, implies(a > 0, x < y), "add a > 0 to the hypotheses; write < for ≤"),
]


@pytest.mark.parametrize(("printed", "repaired", "words"), CASES, ids=[case[2] for case in CASES])
def test_the_words_for_a_change(printed, repaired, words):
    assert what_changed(printed, repaired) == words


def test_a_sign_is_not_named_alone_where_another_could_be_meant():
    words = what_changed(implies(a <= b, x <= y), implies(a <= b, x < y))
    assert words == "replace x ≤ y by x < y"


def test_only_new_conditions_are_added_hypotheses():
    assert added_hypotheses(implies(a > 0, x > 0), implies(all_of(a > 0, b > 0), x > 0)) == [b > 0]
    assert added_hypotheses(implies(a > 0, x > 0) & (y > 0), implies(a > 0, x > 0)) == []
    assert added_hypotheses(implies(equal(a, 1), x > 0), implies(equal(a, 2), x > 0)) == []
