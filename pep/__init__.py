"""Certified worst cases and rates of first-order methods."""

from lyapunov.certificates.objective import Objective
from pep.comparison import Comparison, compare
from pep.lower.instance import Instance
from pep.models.maximum import from_pepit, maximize
from pep.models.search import Maximum
from pep.rates.advice import Advice, advise
from pep.rates.flow import FlowRate, flow_rate
from pep.rates.heavy_ball import HeavyBallMap, heavy_ball_map
from pep.rates.linear import Rate, rate
from pep.stated.bounds import StatedBound
from pep.sweeps.file import SweepRow
from pep.sweeps.run import sweep
from pep.worst import WorstCase, stated_bounds, worst_case

__all__ = [
    "Advice",
    "Comparison",
    "FlowRate",
    "HeavyBallMap",
    "Instance",
    "Maximum",
    "Objective",
    "Rate",
    "StatedBound",
    "SweepRow",
    "WorstCase",
    "advise",
    "compare",
    "flow_rate",
    "from_pepit",
    "heavy_ball_map",
    "maximize",
    "rate",
    "stated_bounds",
    "sweep",
    "worst_case",
]
