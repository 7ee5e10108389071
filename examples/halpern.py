"""Halpern's iteration on a non-expansive operator, with the rate 4/(n + 1)² for the residual."""

from lyapunov import Induction, Proof, equal, norm2
from lyapunov.classes import Nonexpansive

proof = Proof("halpern", "Halpern's iteration")
T = proof.operator("T", Nonexpansive())
start, z = proof.parameters("a z", "vector")
fixed = proof.assume(equal(T(z), z))
x = proof.recursion("x", start, lambda k, x: (start + (k + 1) * T(x)) / (k + 2))
n = proof.index("n")
r = proof.define("r", lambda n: x[n] - T(x[n]))
E = proof.define("E", lambda n: n * (n + 1) / 2 * norm2(r[n]) + (n + 1) * (r[n] @ (x[n] - start)))

falls = proof.step("(1)", E[n + 1] <= E[n], by=[x.step(n), T.nonexpansiveness(x[n + 1], x[n])])
bounded = proof.step("(2)", E[n] <= 0, by=Induction(n, 0, x.start, falls))
proof.conclude(
    "(3)",
    norm2(r[n]) <= 4 / (n + 1) ** 2 * norm2(start - z),
    by=[4 / (n + 1) ** 2 * bounded, T.nonexpansiveness(x[n], z), fixed],
)
