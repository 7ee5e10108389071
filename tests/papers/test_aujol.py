"""The discrete results of Aujol, Dossal, Labarrière and Rondepierre."""

import re
from fractions import Fraction

import numpy as np
import pytest

import solvers
from solvers.methods import VFista

EXPECTED = {
    "lemma2": (
        "proved",
        "proved",
        ["A.3, display 3, first equality", "A.3, display 4", "A.3, display 5"],
    ),
    "lemma3": ("proved", "proved", []),
    "lemma4": ("proved", "proved", []),
    "theorem1": ("proved", "proved", ["(56), the inequality quoted", "(56)"]),
    "finite-length": ("proved", "proved", []),
    "lemma5": ("proved", "proved", []),
    "theorem2": (
        "corrected",
        "refuted",
        [
            "(70), the coefficient of δ_n",
            "(70)",
            "(74), the remark that follows",
            "(79), the inequality quoted",
            "(79)",
            "(19)",
            "(20)",
        ],
    ),
    "cubic-limit": ("proved", "proved", []),
    "corollary1": ("corrected", "unknown", ["(26)", "(27)"]),
    "table2": ("corrected", "refuted", ["Table 2, κ = 1"]),
    "lemma6": ("proved", "proved", []),
    "corollary2": ("proved", "proved", ["(28)"]),
}


@pytest.mark.parametrize("name", EXPECTED)
def test_verdicts_and_findings(name, checked):
    result = checked(name).result
    findings = [step.label for step in result.findings]
    assert (result.verdict, result.as_printed, findings) == EXPECTED[name]
    assert {step.verdict for step in result.steps} <= {"proved", "corrected"}
    assert all(bool(step.witness) == (step.as_printed == "refuted") for step in result.findings)


def test_every_numbered_equation_has_a_step(checked):
    labels = [step.label for name in EXPECTED for step in checked(name).result.steps]
    numbers = {int(found[1]) for label in labels if (found := re.match(r"\((\d+)\)", label))}
    assert numbers == {*range(17, 30), *range(40, 86), *range(99, 103)}


def test_theorem2_trusts_only_the_class_and_two_laws(checked):
    assert {line.words for line in checked("theorem2").result.trusted} == {
        "convexity of f:",
        "smoothness of f:",
        "optimality of the proximal step:",
        "growth:",
        "x* is a minimiser:",
        "a projection is a minimiser:",
        "the projection inequality:",
        "the definition of whole powers:",
        "the laws of the exponential:",
    }


def test_the_witness_against_theorem2_fails_in_a_real_run(checked):
    values = checked("theorem2").result.conclusions[0].witness.values
    q, omega, tau, n = (Fraction(values[name]) for name in ("√κ", "ω", "τ", "n"))
    assert 0 < omega < 1 / q
    assert (1 - omega * q) * tau**3 - omega * (2 - omega * q) * tau**2 + (
        omega**2 + 2
    ) * tau <= omega

    problem = solvers.DiagonalQuadratic([1.0, float(q * q)])
    states = solvers.trajectory(problem, np.ones(2), VFista(1, 1 - omega * q), int(n))
    constant = 1 + (omega - tau) ** 2 + (omega - tau) * omega * tau * q
    bound = constant * (1 - tau * q + tau**2 * q**2) ** n * problem.gap(states[0].x)
    assert problem.gap(states[-1].x) > bound


def witness_of(checked, claim, label, *names):
    (step,) = (step for step in checked(claim).result.steps if step.label == label)
    return [Fraction(step.witness.values[name]) for name in names]


def test_the_witness_against_70_is_an_admissible_run(checked):
    q, omega, tau, n, x0 = witness_of(checked, "theorem2", "(70)", "√κ", "ω", "τ", "n", "x_0")
    alpha, lam, n = 1 - omega * q, (omega - tau) * q, int(n)
    distance = tau * (omega - tau) * (omega - tau + omega * tau * q)
    assert q <= 1 and distance <= omega - 2 * tau

    class Huber:
        """The witness, where |u| <= 6."""

        def gradient(self, u):
            return max(-1, min(u, 1))

        def prox(self, u, step):
            return u

    method = VFista(1, alpha)
    states = [method.start(x0)]
    for k in range(n + 1):
        states.append(method.step(states[-1], Huber(), k))
    x = [state.x for state in states]
    assert max(map(abs, x)) <= 6
    w = [u**2 - max(abs(u) - 1, 0) ** 2 for u in x]

    def energy(k):
        return w[k] + alpha * (x[k] - x[k - 1] + lam * x[k]) ** 2 + lam * ((1 - alpha) * x[k]) ** 2

    def right_side(coefficient):
        ahead = omega * tau + (omega - tau) ** 2 + omega * tau * (omega - tau) * q
        moves = ahead * q * (x[n + 1] - x[n]) ** 2 + alpha * coefficient * (x[n] - x[n - 1]) ** 2
        return q * ((2 * tau - omega) * w[n + 1] - moves + distance * (q * x[n + 1]) ** 2)

    left = (1 + tau * q) * energy(n + 1) - energy(n)
    assert right_side(tau + lam) < left <= right_side(tau + omega * lam)


def test_the_steps_of_the_witness_fall_more_slowly_than_claimed(checked):
    q, omega, tau = map(float, witness_of(checked, "theorem2", "(20)", "√κ", "ω", "τ"))
    roots = np.roots([1 - omega * q, -omega * (2 - omega * q), omega**2 + 2, -omega])
    assert roots.max() == pytest.approx(tau)

    states = solvers.trajectory(
        solvers.DiagonalQuadratic([q * q]), np.ones(1), VFista(1, 1 - omega * q), 200
    )
    steps = np.abs(np.diff([state.x[0] for state in states]))
    assert steps[-1] / steps[-2] > 0.99 > np.exp(-tau * q * (1 - tau * q) / 2)
