"""The verdicts on Ghadimi et al., and their witnesses and bounds against real runs."""

from fractions import Fraction
from itertools import accumulate

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import solvers
from lyapunov import number
from lyapunov.papers import claims_of
from lyapunov.papers.ghadimi import bounds
from lyapunov.witness.arithmetic import Floats
from lyapunov.witness.model import Model
from solvers.methods import HeavyBall, Nesterov, TimeVaryingHeavyBall

# The verdict of each claim, and the steps that a referee should hear of.
EXPECTED = {
    "ghadimi.theorem1": ("proved", set()),
    "ghadimi.best-beta": ("proved", set()),
    "ghadimi.theorem2": ("proved", set()),
    "ghadimi.theorem3": ("proved", {"(18), telescoped"}),
    "ghadimi.lemma1": (
        "corrected",
        {
            "(21), k = 0",
            "(24), the last display, first inequality",
            "(24), the last display, last inequality",
            "(21)",
        },
    ),
    "ghadimi.theorem4": ("corrected", {"(30), the first two conditions rewritten", "(26)"}),
    "ghadimi.closing-rate": ("proved", set()),
    "ghadimi.remarks": ("corrected", {"(32), Polyak's tuning does not converge"}),
}
SHARES = st.fractions(Fraction(1, 50), Fraction(49, 50), max_denominator=50)
ONE = number(1)


def value(formula):
    return Model(Floats(), 1, 0, {}).value(formula)


def iterates(problem, x0, method, steps):
    return [state.x for state in solvers.trajectory(problem, np.array([x0]), method, steps)]


def exact_iterates(gradient, x0, method, steps):
    """The method's own step, on fractions."""

    class Oracle:
        def gradient(self, x):
            return gradient(x)

        def prox(self, x, step):
            return x

    states = accumulate(
        range(steps), lambda s, k: method.step(s, Oracle(), k), initial=method.start(Fraction(x0))
    )
    return [state.x for state in states]


def test_every_claim_is_pinned():
    assert [claim.id for claim in claims_of("ghadimi")] == list(EXPECTED)


@pytest.mark.parametrize("name", EXPECTED)
def test_verdicts_and_findings(checked, name):
    result, (verdict, labels) = checked(name).result, EXPECTED[name]
    assert (result.verdict, result.as_printed) == (
        verdict,
        "proved" if verdict == "proved" else "refuted",
    )
    findings = [step for step in result.steps if step.is_finding]
    assert {step.label for step in findings} == labels
    assert all(step.witness or step.derived is not None for step in findings)
    assert {step.verdict for step in result.steps} <= {"proved", "corrected", "cited"}


def test_only_background_is_cited(checked):
    steps = [step for name in EXPECTED for step in checked(name).result.steps]
    cited = {step.label for step in steps if step.verdict == "cited"}
    assert cited == {"(3), Polyak's factor", "(4), Nesterov's factor", "(19)"}


def test_the_only_lemma_of_analysis_is_the_definition_of_powers(checked):
    facts = [fact for name in EXPECTED for fact in checked(name).result.trusted]
    others = {line.words for line in facts if not line.words.endswith("of f:")}
    assert others == {
        "the definition of whole powers:",
        "the gradient vanishes at x*:",
        "x* is a minimiser:",
    }


def test_the_witness_against_theorem4_rises_above_its_start(checked):
    (step,) = [s for s in checked("ghadimi.theorem4").result.steps if s.label == "(26)"]
    alpha, beta, x0 = (Fraction(step.witness.values[name]) for name in ("α", "β", "x_0"))
    assert step.witness.values["L"] == step.witness.values["μ"] == "1"
    assert value(bounds.theorem4_conditions(number(alpha), number(beta), ONE, ONE))
    x = exact_iterates(lambda u: u, x0, HeavyBall(alpha, beta), 2)
    assert x == [1, Fraction(-1, 2), Fraction(-11, 10)]


def test_theorem3_needs_its_reading_of_the_start():
    """With y_0 = x_0 - ∇f(x_0)/L, which is (17) with x_{-1} = x_0, the bound (16) fails."""
    problem, beta, T = solvers.Huber(1), Fraction(1, 2), 18
    x0 = np.array([40.0])
    method = Nesterov(1, beta)
    usual = iterates(problem, 40.0, method, T)
    other = [x0, *iterates(problem, 39.0, method, T - 1)]
    gap = number(Fraction(problem.gap(x0)))
    bound = value(bounds.theorem3_bound(number(beta), ONE, number(T), gap, number(1600)))
    assert problem.gap(np.mean(usual, axis=0)) <= bound < problem.gap(np.mean(other, axis=0))


@settings(max_examples=25)
@given(SHARES, SHARES, SHARES, st.integers(0, 30))
def test_the_convex_bounds_hold_on_runs(beta, share, threshold, T):
    problem, alpha = solvers.Huber(float(threshold)), 2 * (1 - beta) * share
    mean = np.mean(iterates(problem, 1.0, HeavyBall(alpha, beta), T), axis=0)
    cases = bounds.theorem1_cases(number(alpha), number(beta), ONE, number(T))
    assert problem.gap(mean) <= min(value(factor) for case, factor in cases if value(case))
    last = iterates(problem, 1.0, TimeVaryingHeavyBall(share), T)[-1]
    assert problem.gap(last) <= value(bounds.theorem2_bound(number(share), number(T)))


@settings(max_examples=25)
@given(SHARES, SHARES, SHARES, st.floats(-3, 3))
def test_the_repair_of_theorem4_holds_on_runs(kappa, step, share, x0):
    problem, L, mu = solvers.GhadimiExample(float(50 * kappa)), number(50), number(50 * kappa)
    alpha = 2 * step / 50
    beta = share * Fraction(value(bounds.theorem4_momentum_limit(number(alpha), L, mu)))
    setting = number(alpha), number(beta), L, mu
    constants = bounds.theorem4_coefficients(*setting, bounds.theorem4_theta(*setting))
    constant = value(bounds.theorem4_bound(constants.a1, constants.rate, number(0)))
    rate = value(constants.rate)
    assert 0 <= rate < 1 and constant <= 2
    gaps = [problem.gap(x) for x in iterates(problem, x0, HeavyBall(alpha, beta), 30)]
    assert all(gap <= constant * rate**k * gaps[0] + 1e-12 for k, gap in enumerate(gaps))


def test_the_closing_rate_is_that_of_the_gap_and_not_of_the_distance():
    alpha = Fraction(1, 4)
    beta = Fraction(value(bounds.closing_momentum(number(alpha), ONE, ONE)))
    x = exact_iterates(lambda u: u, 1, HeavyBall(alpha, beta), 20)
    assert all(u**2 <= (1 - alpha) ** k for k, u in enumerate(x))
    assert any(abs(u) > (1 - alpha) ** k for k, u in enumerate(x))


@pytest.mark.parametrize("x0", [-3, -0.81, 0.16, 1, 40])
def test_polyaks_tuning_converges_on_the_printed_example(x0):
    method = HeavyBall(*map(value, bounds.polyak_tuning(50, 5)))
    x = iterates(solvers.GhadimiExample(), float(x0), method, 60)
    assert all(u[0] ** 2 <= 16 * 0.9**k * x0**2 for k, u in enumerate(x))


@pytest.mark.parametrize(("mu", "x0"), [(5, 9 / 20), (50 / 81, 1 / 2)])
def test_the_two_other_runs_reach_a_cycle(mu, x0):
    x = np.ravel(iterates(solvers.GhadimiExample(mu), x0, HeavyBall(81 / 1250, 16 / 25), 150))
    assert np.abs(x).min() >= 1 / 25
    assert x[-4:] == pytest.approx(x[-8:-4])
