"""sympy at work on proofs. Nothing imports this package until it is used, as sympy loads slowly."""

from lyapunov.symbolic.derivation import Derivation, derive
from lyapunov.symbolic.script import sympy_script

__all__ = ["Derivation", "derive", "sympy_script"]
