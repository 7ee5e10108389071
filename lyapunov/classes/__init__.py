"""Classes of functions and operators, each written once as the inequalities that it grants."""

from lyapunov.classes.base import Equality, Inequality, Sample
from lyapunov.classes.convex import (
    Convex,
    Indicator,
    LipschitzConvex,
    QuadraticallyBounded,
    StronglyConvex,
    Support,
    WeaklyConvex,
)
from lyapunov.classes.geometry import (
    ErrorBound,
    Flat,
    PolyakLojasiewicz,
    QuadraticGrowth,
    QuasiStronglyConvex,
    RestrictedSecant,
)
from lyapunov.classes.linear import Linear, Quadratic, SkewLinear, SymmetricLinear
from lyapunov.classes.operators import (
    Cocoercive,
    Comonotone,
    Lipschitz,
    Monotone,
    Nonexpansive,
    StronglyMonotone,
)
from lyapunov.classes.smooth import Smooth, SmoothConvex, SmoothStronglyConvex

__all__ = [
    "Cocoercive",
    "Comonotone",
    "Convex",
    "Equality",
    "ErrorBound",
    "Flat",
    "Indicator",
    "Inequality",
    "Linear",
    "Lipschitz",
    "LipschitzConvex",
    "Monotone",
    "Nonexpansive",
    "PolyakLojasiewicz",
    "Quadratic",
    "QuadraticGrowth",
    "QuadraticallyBounded",
    "QuasiStronglyConvex",
    "RestrictedSecant",
    "Sample",
    "SkewLinear",
    "Smooth",
    "SmoothConvex",
    "SmoothStronglyConvex",
    "StronglyConvex",
    "StronglyMonotone",
    "Support",
    "SymmetricLinear",
    "WeaklyConvex",
]
