"""Apidopoulos et al.: the verdicts, and the witnesses and rates again on runs of the scheme."""

from fractions import Fraction
from types import SimpleNamespace

import pytest

from lyapunov import Proof, variable
from lyapunov.papers import claims_of
from lyapunov.papers.apidopoulos import bounds
from lyapunov.papers.apidopoulos.convex_case import Replay
from solvers.methods import FistaB

PROVED, FALSE, OPEN = ("proved", "proved"), ("corrected", "refuted"), ("corrected", "unknown")
# For each claim, its verdicts and its findings: those with a witness, those that do not follow,
# and those that are true but not what the derivation gives.
EXPECTED = {
    "lemma2.4": (PROVED, [], [], []),
    "lemmaA.1": (
        FALSE,
        ["(A.7)", "(A.8), first line", "(A.8), second line", "(A.2)", "(A.10)"],
        [],
        [],
    ),
    "lemmaA.2": (PROVED, ["(A.11)"], [], []),
    "lemmaA.3": (PROVED, [], [], []),
    "lemmaA.4": (PROVED, ["(A.17), second inequality", "(A.17), third inequality"], [], []),
    "lemmaA.5": (PROVED, [], [], []),
    "lemma4.1": (
        FALSE,
        [
            "(B.2)",
            "(B.12), the identity quoted",
            "(B.17), first line",
            "(B.17), second line",
            "(4.16), with the coefficient of (B.17) and H(β) local",
            "(4.16)",
        ],
        [],
        ["(B.3)"],
    ),
    "locality": (PROVED, [], [], []),
    "lemma4.2": (
        OPEN,
        ["(B.18), the value of A_3"],
        ["(4.17), case i", "(4.18), case i"],
        ["(B.23)", "(B.28)"],
    ),
    "theorem3.1": (
        OPEN,
        [
            "(4.22), the display that follows",
            "(4.22), the bound for large n",
            "(4.27), second display after",
        ],
        ["(3.1)", "(3.2)", "(3.3)", "(3.4)"],
        [],
    ),
    "corollary3.1": (OPEN, [], ["(3.6)"], []),
    "lemma4.3": (OPEN, [], ["(B.38), second line", "(4.28)"], []),
    "theorem3.2": (
        PROVED,
        [
            "(4.34)",
            "(4.49)",
            "(4.36), the special case as Part 1 announces it",
            "(4.46), the special case",
            "(4.54), in the text after it, at most one l_1",
            "(4.54), in the text after it, the recursion from l_1 on",
            "(4.54), in the text before it",
        ],
        ["(4.38), the display that follows", "(4.39)"],
        [],
    ),
    "corollary3.2": (PROVED, [], [], []),
    "corollary3.3": (PROVED, [], [], []),
    "remarks": (
        FALSE,
        [
            "Section 3.1, the exponent called optimal for gradient descent is at least 1",
            "(2.2), L(2) is equivalent to the Łojasiewicz inequality",
        ],
        [],
        [],
    ),
}


def test_every_claim_is_pinned():
    assert [claim.id for claim in claims_of("apidopoulos")] == [
        f"apidopoulos.{name}" for name in EXPECTED
    ]


@pytest.mark.parametrize("name", EXPECTED)
def test_verdicts_and_findings(name, checked):
    result = checked(f"apidopoulos.{name}").result
    found = [
        [step.label for step in result.findings if step.as_printed == as_printed]
        for as_printed in ("refuted", "unknown", "proved")
    ]
    assert ((result.verdict, result.as_printed), *found) == EXPECTED[name]


def test_what_is_trusted_beyond_the_classes(checked):
    def lemmas(*names):
        lines = [line for name in names for line in checked(f"apidopoulos.{name}").result.trusted]
        return {line.words[:-1] for line in lines if " of f" not in line.words} - {
            "x* is a minimiser",
            "the gradient vanishes at x*",
            "optimality of the proximal step",
        }

    assert lemmas("lemmaA.1", "lemmaA.2", "lemmaA.3", "lemma4.1") == set()
    assert lemmas(*EXPECTED) == {
        "the laws of the exponential",
        "the laws of the logarithm",
        "the laws of real powers",
        "a positive power increases with its base",
        "the definition of the integer part",
        "a bounded monotone sequence converges",
    }


def test_nothing_is_proved_from_a_replayed_step_that_fails():
    proof, a = Proof(), variable("a")
    proof.conclude("(2)", a >= -1, by=Replay(proof).step("(1)", a >= 0))
    assert proof.result.verdict == "refuted"


def clipped(u):
    return max(-1, min(u, 1))


def quadratic(curvature):
    return SimpleNamespace(value=lambda u: curvature * u**2 / 2, gradient=lambda u: curvature * u)


HUBER = SimpleNamespace(
    value=lambda u: clipped(u) * (u - Fraction(clipped(u), 2)), gradient=clipped
)
QUARTIC = SimpleNamespace(
    value=lambda u: 16 * clipped(u) ** 3 * u - 12 * clipped(u) ** 4,
    gradient=lambda u: 16 * clipped(u) ** 3,
)


class Run:
    """The scheme on the real line, in the text's notation, with the minimiser at 0."""

    def __init__(self, function, gamma, b, start, steps):
        self.function, self.gamma, self.b = function, gamma, type(start)(b)
        method = FistaB(gamma, self.b)
        oracle = SimpleNamespace(gradient=function.gradient, prox=lambda x, step: x)
        state, self.x = method.start(start), [start, start]
        for k in range(steps):
            state = method.step(state, oracle, k)
            self.x.append(state.x)

    def at(self, n):
        """t_n, w_n, δ_n and h_{n−1}."""
        x = self.x
        return n + self.b - 1, self.function.value(x[n]), (x[n] - x[n - 1]) ** 2, x[n - 1] ** 2

    def energy(self, n, lam, beta):
        (t, w, delta, h), x = self.at(n), self.x
        v = (lam * x[n - 1] + t * (x[n] - x[n - 1])) ** 2
        rest = v + lam * t * delta + lam * (lam + 1 - self.b) * h
        return (t**2 + lam * beta * t) * w + rest / (2 * self.gamma)

    def slack_of_lemma_4_1(self, n, lam, beta, *, printed):
        (t, w, delta, h), b, twice = self.at(n), self.b, 2 * self.gamma
        slope, first = lam + 1 - b, 2 * b - (beta + 2) * lam
        of_w = (first * (t + 1) if printed else first * t + 1) - 2 * lam * beta * slope
        now, then = self.energy(n, lam, beta), self.energy(n + 1, lam, beta)
        right = twice * (2 * slope / t * now + of_w * w) + (slope + lam) * (1 - b) * delta
        return right - 2 * lam * slope * (slope + lam) / t * h - twice * (then - now)


def test_the_printed_lemma_4_1_fails_on_a_parabola():
    run = Run(quadratic(1), 1, 1, Fraction(1), 1)
    assert run.slack_of_lemma_4_1(1, 1, 2, printed=True) == -1


def test_lemma_4_1_fails_where_the_flatness_does():
    run = Run(HUBER, Fraction(1, 10), 1, Fraction(2), 1)
    assert run.slack_of_lemma_4_1(1, 1, 2, printed=False) == Fraction(-3, 10)


@pytest.mark.parametrize("b", [Fraction(1, 2), 2, 7])
@pytest.mark.parametrize("lam", [0, Fraction(1, 3), 4])
def test_the_repaired_lemma_4_1_holds(b, lam):
    run = Run(quadratic(Fraction(1, 3)), 1, b, Fraction(1), 15)
    assert min(run.slack_of_lemma_4_1(n, lam, 2, printed=False) for n in range(1, 15)) >= 0


def test_lemma_a_1_fails_far_from_the_minimiser():
    y, arrival = map(Fraction, Run(HUBER, 1, 1, Fraction(5), 1).x[1:])
    assert 2 * HUBER.value(arrival) == 7
    assert (y**2 - arrival**2) / 2 - (arrival - y) ** 2 / 2 == 4


def test_the_bound_after_4_22_keeps_failing():
    run = Run(quadratic(Fraction(1, 200)), 100, 2, Fraction(1), 60)

    def holds(n, weight):
        t, w, delta, _ = run.at(n)
        return run.energy(n, 1, 2) >= t**2 * (w / 2 + weight * delta)

    assert not any(holds(n, Fraction(1, 4)) and holds(n + 1, Fraction(1, 4)) for n in range(1, 60))
    assert all(holds(n, Fraction(1, 800)) for n in range(1, 60))


def test_the_energy_of_lemma_4_3_is_negative_in_the_end():
    run = Run(QUARTIC, 1 / 48, 10, 1.0, 2000)
    assert all(run.energy(n, 1, 4) < 0 for n in range(100, 2000))


def test_the_display_after_4_38_keeps_failing():
    run = Run(QUARTIC, 1 / 48, 3, 0.5, 2000)
    for n in range(100, 2000):
        t, w, _, _ = run.at(n)
        assert t**2 * w / 24 <= run.energy(n, 1, 4) / 24 + 4 * run.x[n] ** 2 < t**2 * w


def test_the_bootstrap_can_stall_at_the_exponent_of_the_theorem():
    p, beta = Fraction(4), Fraction(10, 3)
    d, mu = 4 / (beta - 2), [2]
    for _ in range(4):
        mu.append((2 if mu[-1] == p * (d - 1) / 2 else 3) + 2 / p * mu[-1])
    assert mu == [2, *[bounds.theorem32_exponent(p)] * 4]


def scaled_gaps(run, exponent, first, last):
    return max(n**exponent * run.at(n)[1] for n in range(first, last))


@pytest.mark.parametrize(
    ("function", "gamma", "b", "exponent"),
    [
        (quadratic(1e-5), 1, 1, bounds.theorem31_exponent(1, 2)),
        (quadratic(1e-5), 1, 4, bounds.theorem31_exponent(4, 2)),
        (QUARTIC, 1 / 48, 5, bounds.theorem32_exponent(4)),
    ],
)
def test_the_exponents_are_those_of_runs(function, gamma, b, exponent):
    run = Run(function, gamma, b, 1.0, 12_000)
    early, late = scaled_gaps(run, exponent, 3000, 5000), scaled_gaps(run, exponent, 9000, 12_000)
    assert 0.9 * early <= late <= 1.02 * early
