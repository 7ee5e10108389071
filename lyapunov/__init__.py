"""Exact checking of Lyapunov proofs. These names are the language of a proof file."""

import lyapunov.startup  # noqa: F401  (first: it guards a command during the other imports)
from lyapunov.classes import (
    Convex,
    Flat,
    PolyakLojasiewicz,
    QuadraticGrowth,
    QuasiStronglyConvex,
    Smooth,
    SmoothConvex,
    SmoothStronglyConvex,
    StronglyConvex,
)
from lyapunov.errors import InputError
from lyapunov.judge import Disproof
from lyapunov.kernel.rules import Fact
from lyapunov.kernel.rules import assume as hypothesis
from lyapunov.kernel.terms import Term, variable
from lyapunov.language import (
    absolute,
    all_of,
    equal,
    exists,
    exp,
    floor,
    for_all,
    implies,
    log,
    maximum,
    minimum,
    norm,
    norm2,
    number,
    sqrt,
)
from lyapunov.lemmas.powers import geometric, power_sign, power_step
from lyapunov.model import Model
from lyapunov.proof import Claim, Proof, claim
from lyapunov.results import Finding
from lyapunov.setting.trajectory import Trajectory
from lyapunov.tactics.prover import Have
from lyapunov.tactics.structure import Arithmetic, Cases, Induction, Obtain, Take

__all__ = [
    "Arithmetic",
    "Cases",
    "Claim",
    "Convex",
    "Disproof",
    "Fact",
    "Finding",
    "Flat",
    "Have",
    "Induction",
    "InputError",
    "Model",
    "Obtain",
    "PolyakLojasiewicz",
    "Proof",
    "QuadraticGrowth",
    "QuasiStronglyConvex",
    "Smooth",
    "SmoothConvex",
    "SmoothStronglyConvex",
    "StronglyConvex",
    "Take",
    "Term",
    "Trajectory",
    "absolute",
    "all_of",
    "claim",
    "equal",
    "exists",
    "exp",
    "floor",
    "for_all",
    "geometric",
    "hypothesis",
    "implies",
    "log",
    "maximum",
    "minimum",
    "norm",
    "norm2",
    "number",
    "power_sign",
    "power_step",
    "sqrt",
    "variable",
]
