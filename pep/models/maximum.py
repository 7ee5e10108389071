"""The certified maximum of a metric over a model, or over a problem of PEPit."""

from collections.abc import Mapping
from typing import Any

from lyapunov import Model, Term
from pep.models.lowering import sampled_from_model
from pep.models.pepit import sampled_from_pepit
from pep.models.search import Maximum, search
from pep.sdp import DEFAULT_SOLVER


def maximize(
    model: Model,
    metric: Any,
    *,
    values: Mapping[Term, Any] | None = None,
    solver: str = DEFAULT_SOLVER,
) -> Maximum:
    """Bound the metric, or the least of a list of them, over all that meets the model.

    `values` gives numbers to parameters. Raises InputError for bad input. A failure to certify is
    a result, with its `reason`.
    """
    return search(sampled_from_model(model, metric, values or {}), solver)


def from_pepit(problem: Any, *, solver: str = DEFAULT_SOLVER) -> Maximum:
    """Certify a `PEPit.PEP` in place of solving it. The problem is left as it was."""
    return search(sampled_from_pepit(problem), solver)
