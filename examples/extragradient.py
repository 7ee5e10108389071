"""A step of the extragradient method comes closer to every zero of a monotone operator."""

from lyapunov import Proof, norm2
from lyapunov.classes import Lipschitz, Monotone

proof = Proof("extragradient", "The extragradient method")
L, s = proof.parameters("L s")
proof.assume(L > 0, s > 0)
A = proof.operator("A", Monotone(), Lipschitz(L))
(x,) = proof.parameters("x", "vector")
y = proof.define("y", x - s * A(x))

proof.conclude(
    "(1)",
    norm2(x - s * A(y) - A.zero) <= norm2(x - A.zero) - (1 - s**2 * L**2) * norm2(y - x),
    by=[A.monotonicity(y, A.zero), A.lipschitz(x, y)],
)
