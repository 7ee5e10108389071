"""An attained rate counts only if every proximal step of its spiral is optimal."""

import numpy as np
import pytest

from pep.options import Options
from pep.rates import attained
from pep.rates.attained import _Spiral, attained_rate


def at_every_lag(spiral, weights, value):
    """The most by which the tangent at x_0 passes above another sample, from the definition."""
    lags = np.arange(-spiral.horizon, spiral.horizon + 1)
    lags = lags[lags != 0]
    moves = spiral.z ** lags[:, None] - 1
    tangents = value + (spiral.subgradients.conj() * moves).real @ weights
    return (tangents - value * (1 - spiral.speed) ** lags).max()


@pytest.mark.parametrize(("kappa", "momentum"), [("1/10", "3/5"), ("1/10000", "987/1000")])
def test_an_accepted_spiral_is_convex_at_every_lag(monkeypatch, kappa, momentum):
    honest, accepted = _Spiral.failing_lags, []

    def watched(*arguments):
        failing = honest(*arguments)
        if failing is not None and not len(failing):
            accepted.append(arguments)
        return failing

    monkeypatch.setattr(_Spiral, "failing_lags", watched)
    # Few enough that most lags are covered by the bound between two others.
    monkeypatch.setattr(attained, "_LAGS_TRIED", 5)
    options = Options.given(method="vfista", kappa=kappa, momentum=momentum)
    found = attained_rate(options.objective(), options.build_method(1))
    spiral, weights, value = accepted[-1]
    assert found.rate == 1 - spiral.speed
    assert weights.min() > 0 and value >= weights.sum() / 2
    assert at_every_lag(spiral, weights, value) <= 0


@pytest.mark.parametrize(("value", "convex"), [(0.5, True), (0.7, False)])
def test_a_failure_between_the_lags_first_tried_is_found(monkeypatch, value, convex):
    monkeypatch.setattr(attained, "_LAGS_TRIED", 2)
    spiral, weights = _Spiral(np.sqrt([0.99]) * np.exp(1j), np.ones(1), 0.01), np.ones(1)
    assert (spiral.excess(attained._lags(spiral.horizon, 2)) @ [1, value]).max() < 0
    assert (at_every_lag(spiral, weights, value) <= 0) == convex
    assert (len(spiral.failing_lags(weights, value)) == 0) == convex
