"""The talk: the verdicts, the witnesses, and the cited statements against runs and worst cases."""

import math
from fractions import Fraction

import numpy as np
import pytest

import pep
import solvers
from lyapunov import variable
from lyapunov.papers import claims_of
from lyapunov.witness.arithmetic import Floats
from lyapunov.witness.model import Model
from solvers.adaptive import FunctionRestart
from solvers.methods import FistaAlpha, FixedRestart, Gradient, VFista

PROVED, CITED, CORRECTED = ("proved", "proved"), ("cited", "unknown"), ("corrected", "refuted")
VERDICTS = {
    "talk.forward-backward": PROVED,
    "talk.vfista": PROVED,
    "talk.fista-growth": CITED,
    "talk.fista-holder": CITED,
    "talk.forward-backward-growth": CORRECTED,
    "talk.fista": PROVED,
    "talk.cutting-inertia": PROVED,
    "talk.restart-period": PROVED,
    "talk.algorithm1": PROVED,
    "talk.fixed-restart": PROVED,
    "talk.adaptive-restarts": CITED,
    "talk.automatic-restart": CITED,
    "talk.free-fista": CITED,
    "talk.vfista-strongly-convex": PROVED,
    "talk.vfista-bound": CORRECTED,
    "talk.remarks": CORRECTED,
}
FINDINGS = [
    "First-order methods, the proximal gradient method, on a spiral",
    "First-order methods, the proximal gradient method",
    "An ugly bound",
    "Practical example: LASSO problem",
]
LEAST_ALPHA = 3 + 3 / math.sqrt(2)


def growing(kappa):
    """Problems with L = 1 and growth kappa, each with a start."""
    return [
        (solvers.SlowCone(kappa), np.ones(1)),
        (solvers.DiagonalQuadratic([0, kappa, 3 * kappa, 1]), np.array([1, 10, 3, 0.1])),
        (solvers.BoxDistance(-1, 1, [kappa, 1]), np.array([30.0, 2])),
    ]


def relative_gaps(problem, x0, method, steps, **options):
    states = solvers.trajectory(problem, x0, method, steps, **options)
    return np.array([problem.gap(state.x) for state in states]) / problem.gap(x0)


def test_verdicts_and_findings(checked):
    results = [checked(claim.id).result for claim in claims_of("talk")]
    assert {each.id: (each.verdict, each.as_printed) for each in results} == VERDICTS
    findings = [step for each in results for step in each.findings]
    assert [step.label for step in findings] == FINDINGS
    assert all(step.verdict == "corrected" for step in findings)
    assert [step.label for step in findings if not step.witness] == [FINDINGS[1]]


class Scalar:
    """The oracle of f = u²/4 + u⁴/100 on the real line."""

    def gradient(self, u):
        return u / 2 + u**3 / 25

    def prox(self, u, step):
        return u


def algorithm1(oracle, x0, period, steps):
    """The restart of `solvers.adaptive`, at every multiple of the period."""
    method = FunctionRestart(FistaAlpha(1))
    states = [method.start(x0)]
    for k in range(1, steps + 1):
        state = method.proceed(states[-1], oracle)
        states.append(state if k % period else method.restart(state))
    return [state.x for state in states]


def in_the_proof(checked, claim, values, steps):
    """The iterates that the claim's own hypotheses define, for the f of `Scalar` and h = 0."""
    objective, run = checked(claim).setting.structures
    model = Model(Floats(), 1, 0, {**values, run.x[0]: 2})
    model.meanings.update(run.interpret(model))
    model.meanings[objective.gradient] = lambda u: (Scalar().gradient(u[0]),)
    model.meanings[objective.proximal_map] = lambda u, step: u
    return [model.value(run.x[k])[0] for k in range(steps + 1)]


@pytest.mark.parametrize("root", [Fraction(1), Fraction(3, 5)])
def test_the_runs_in_the_proofs_are_those_of_the_solvers(checked, root):
    period, values = math.floor(2 * math.e / root), {variable("L"): 1, variable("√κ"): root}
    method, steps = FixedRestart(FistaAlpha(1), period), 3 * period + 2
    states = [method.start(2.0)]
    for k in range(steps):
        states.append(method.step(states[-1], Scalar(), k))
    afresh, printed = [state.x for state in states], algorithm1(Scalar(), 2.0, period, steps)
    assert in_the_proof(checked, "talk.fixed-restart", values, steps) == pytest.approx(
        afresh, rel=1e-9, abs=0
    )
    assert in_the_proof(checked, "talk.algorithm1", values, steps) == pytest.approx(
        printed, rel=1e-9, abs=0
    )
    assert afresh[: period + 2] == printed[: period + 2]
    assert afresh[period + 2] != pytest.approx(printed[period + 2])


@pytest.mark.parametrize("kappa", [1 / 4, 1 / 100])
def test_the_fixed_restart_on_runs(kappa):
    period = math.floor(2 * math.e / math.sqrt(kappa))
    k = np.arange(4 * period + 1)
    stairs = (4 / (kappa * (period + 1) ** 2)) ** (k // period)
    assert np.all(stairs <= np.exp(2 - math.sqrt(kappa) * k / math.e))
    for problem, x0 in growing(kappa):
        assert np.all(relative_gaps(problem, x0, "fixed-restart", k[-1], mu=kappa) <= stairs)


@pytest.mark.parametrize("steps", [10, 20])
def test_the_fixed_restart_against_its_worst_case(steps):
    method = FixedRestart(FistaAlpha(1, Fraction(3)), 10)
    worst = pep.worst_case(method, kappa="1/4", iterations=steps, pairs="neighbours", attain="none")
    assert worst.certified and worst.upper <= (16 / 11**2) ** (steps // 10) < math.exp(-steps / 5)


def test_the_proximal_gradient_method_is_slower_than_printed():
    gaps = relative_gaps(solvers.SlowCone(3, radius=1e-30), np.ones(1), Gradient(1), 20)
    assert gaps == pytest.approx(16.0 ** -np.arange(21), rel=1e-9, abs=0)
    assert gaps[-1] > 90 * math.exp(-3 * 20)


def test_a_spiral_is_slower_than_printed_at_kappa_one_half():
    """In the complex plane, x_k = ρ^k, and h is the maximum of μ|u|²/2 and of the planes through
    (x_k, μ|x_k|²/2) with the slopes x_{k−1} − x_k. These are its proximal steps if no plane passes
    above another point, which by similarity is to be shown for the plane at 1 and every ρ^j."""
    mu, rho = Fraction(1, 2), (Fraction(32, 42), Fraction(7, 42))
    rate = rho[0] ** 2 + rho[1] ** 2
    inverse = rho[0] / rate, -rho[1] / rate
    slope = inverse[0] - 1, inverse[1]
    steepness, at_zero = slope[0] ** 2 + slope[1] ** 2, mu / 2 - slope[0]
    assert at_zero < 0

    for c, d in (rho, inverse):
        a, b = 1, 0
        for _ in range(40):
            a, b = a * c - b * d, a * d + b * c
            assert at_zero + slope[0] * a + slope[1] * b <= mu / 2 * (a**2 + b**2)
    # Further in, the plane is negative. Further out, the parabola outgrows it.
    assert steepness * rate**40 <= at_zero**2
    assert steepness <= (mu / 2) ** 2 / rate**40
    # A partial sum of its series is below exp(μ), so the rate is above exp(−μ).
    assert rate * sum(mu**i / math.factorial(i) for i in range(5)) > 1


def test_the_ugly_bound_fails_on_a_run():
    omega, tau, q = 2, 4, 11 / 32
    assert (1 - omega * q) * tau**3 - omega * (2 - omega * q) * tau**2 + (
        omega**2 + 2
    ) * tau <= omega
    constant = 1 + (omega - tau) ** 2 + (omega - tau) * omega * tau * q
    gaps = relative_gaps(*growing(q**2)[0], VFista(1, 1 - omega * q), 3)
    assert np.all(gaps > constant * (1 - tau * q + (tau * q) ** 2) ** np.arange(4))


def test_a_lasso_grows_only_linearly_along_the_kernel():
    lasso = solvers.Lasso(np.array([[1.0, 0]]), np.zeros(1), 1)
    assert [lasso.value(np.array([0, b])) for b in (0.0, 1e3, 1e6)] == [0, 1e3, 1e6]


@pytest.mark.parametrize("kappa", [1 / 3, 1 / 100])
def test_vfista_on_runs(kappa):
    q, k = math.sqrt(kappa), np.arange(101)
    for problem, x0 in growing(kappa):
        gaps = relative_gaps(problem, x0, VFista(1, 1 - 5 / 27**0.5 * q), 100)
        assert np.all(gaps <= 27 / 16 * np.exp(-2 / 27**0.5 * q * k))


def finite_time_bound(kappa, alpha, k):
    return (
        9 / 4 * math.exp(-2) * (8 * math.e * alpha / (3 * math.sqrt(kappa) * k)) ** (2 * alpha / 3)
    )


@pytest.mark.parametrize(
    ("kappa", "alpha"), [(1 / 10, LEAST_ALPHA), (1 / 400, LEAST_ALPHA), (1 / 100, 12)]
)
def test_the_cited_finite_time_bound_on_runs(kappa, alpha):
    k = np.arange(math.ceil(3 * alpha / math.sqrt(kappa)), 3001)
    bound = finite_time_bound(kappa, alpha, k)
    assert bound[-1] < 1 / 100
    for problem, x0 in growing(kappa):
        assert np.all(relative_gaps(problem, x0, FistaAlpha(1, alpha), 3000)[k] <= bound)


def test_the_cited_finite_time_bound_against_the_worst_case():
    method = FistaAlpha(1, Fraction(21, 4))
    worst = pep.worst_case(method, kappa="1/2", iterations=40, pairs="neighbours", attain="none")
    assert worst.certified and worst.upper <= finite_time_bound(1 / 2, 21 / 4, 40) < 1


@pytest.mark.parametrize("gamma", [3, 4, 6])
def test_the_cited_rates_under_holderian_growth_on_runs(gamma):
    problem, alpha = solvers.NormPower(gamma, radius=1), 5.5 + 8 / (gamma - 2)
    states = solvers.trajectory(
        problem, np.array([0.6, 0.8]), FistaAlpha(1 / problem.L, alpha), 4000
    )
    x = np.array([state.x for state in states])
    sizes, moves = np.linalg.norm(x[1:], axis=1), np.linalg.norm(np.diff(x, axis=0), axis=1)
    weight = np.arange(1, 4001) ** (gamma / (gamma - 2))
    # On this function the orders are exact, so both scaled sequences level off.
    for scaled in (sizes**gamma * weight**2, moves * weight):
        assert scaled[3999] == pytest.approx(scaled[1999], rel=0.1)


@pytest.mark.parametrize(
    ("method", "speed"),
    [("automatic-restart", 1 / 12), ("free-fista", math.sqrt(0.8) / 12)],
)
@pytest.mark.parametrize("kappa", [1 / 25, 1 / 400])
def test_the_cited_rates_of_the_automatic_restarts_on_runs(method, speed, kappa):
    k = np.arange(round(20 / (speed * math.sqrt(kappa))) // 2)
    options = {"rho": 0.8} if method == "free-fista" else {}
    for problem, x0 in growing(kappa):
        gaps = relative_gaps(problem, x0, method, int(k[-1]), L=1, **options)
        assert np.all(gaps <= 3 * np.exp(-speed * math.sqrt(kappa) * k))
