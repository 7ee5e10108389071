"""Long sums of squares are proved summand by summand, and only where they are true."""

from itertools import pairwise

import pytest

from lyapunov import norm2, variable
from lyapunov.kernel import rules
from lyapunov.tactics.squares import prove_by_squares

X = [variable(f"x{i}") for i in range(190)]
FEW, W = X[:10], X[10:20]
U = [variable(f"u{i}", "vector") for i in range(60)]
SQUARES = sum(x**2 for x in FEW)


@pytest.mark.parametrize(
    ("goal", "given"),
    [
        (0 <= sum(x * x for x in X), []),
        (sum((a - b) ** 2 for a, b in pairwise(X)) + 1 > 0, []),
        (sum(norm2(a - b) for a, b in pairwise(U)) / 2 >= 0, []),
        (sum(i * x**4 / 3 for i, x in enumerate(FEW)) >= 0, []),
        (sum(w * x * x for w, x in zip(W, FEW, strict=True)) >= 0, [w > 0 for w in W]),
        (SQUARES > 0, [FEW[7] > 0]),
        (SQUARES >= 10, [x >= 1 for x in FEW]),
        (SQUARES + 10 >= 2 * sum(FEW), []),
        (SQUARES + 11 > 2 * sum(FEW), []),
        (SQUARES >= FEW[3] ** 2 + 2 * FEW[0] * FEW[1], []),
    ],
)
def test_a_true_inequality_is_proved(goal, given):
    fact = prove_by_squares(goal, [*map(rules.assume, given)])
    assert fact.claim == goal
    assert fact.hypotheses == set(given)


@pytest.mark.parametrize(
    "goal",
    [
        SQUARES > 0,
        SQUARES >= 1,
        SQUARES <= 0,
        SQUARES >= 2 * FEW[0] ** 2,
        SQUARES + 10 > 2 * sum(FEW),
        SQUARES + W[0] * W[1] ** 2 >= 0,
        SQUARES + (1 / W[0]) ** 2 >= 0,
    ],
)
def test_a_false_or_undefined_one_is_not(goal):
    assert prove_by_squares(goal, []) is None
