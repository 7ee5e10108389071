"""The running text of Aujol et al., and the figures that are recomputed from it."""

import math

import numpy as np
import pytest

import solvers
from reports.scripts import aujol_figures

REFUTED = [
    "Section 3, Corollary 1 is faster than Theorem 1",
    "Corollary 2, second example, the bound 100/27",
    "Section 4.1, the best friction for ‖Ax‖²",
    "(31), for that solution",
    "Section 4.2.1, against Bégout et al.",
    "Section 1, the formula for κ",
]


def test_verdicts_and_findings(checked):
    result = checked("remarks").result
    assert (result.verdict, result.as_printed) == ("corrected", "refuted")
    assert {step.verdict for step in result.steps} == {"proved", "corrected"}
    assert [step.label for step in result.findings if step.witness] == REFUTED
    harmless = [step.label for step in result.findings if not step.witness]
    assert harmless == ["Corollary 2, second example, the range of κ"]


def test_no_pair_beats_theorem_1_at_a_third():
    def best_sigma(kappa):
        q = math.sqrt(kappa)
        taus = aujol_figures.branch(np.linspace(0.01, 1 / q, 150, endpoint=False), q)
        return (taus - taus**2 * q).max()

    assert best_sigma(1 / 3) < 2 / (3 * math.sqrt(3)) < best_sigma(1 / 10)


def test_the_printed_friction_is_not_the_best_on_a_quadratic():
    square = solvers.DiagonalQuadratic([2.0])  # ‖Ax‖² with A = 1, so μ = 1

    def late_gap(friction):
        flow = solvers.heavy_ball_flow(square, [1.0], np.r_[0, np.linspace(8, 12, 9)], friction)
        return max(map(square.gap, flow.x[1:]))

    assert late_gap(2 * math.sqrt(2)) < 1e-3 * late_gap(1)


def test_critical_damping_misses_the_order_31_by_a_square():
    problem, times = solvers.DiagonalQuadratic([1.0]), np.linspace(0, 8, 5)
    flow = solvers.heavy_ball_flow(problem, [0.0], times, 2, v0=1.0)
    scaled = [problem.gap(x) for x in flow.x] * np.exp(2 * times)
    assert scaled == pytest.approx(times**2 / 2, rel=1e-5)


def test_the_figures_say_where_they_differ(tmp_path):
    text = aujol_figures.build(tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {"aujol-figure1.png", "aujol-figure3.png"}
    assert (text.count("**As described.**"), text.count("**Differs.**")) == (4, 3)
    assert "slower for κ = 1/3, where the best σ is 0.322." in text
