"""Douglas–Rachford contracts by 1/(1 + √κ), with the step 1/√(μL)."""

from lyapunov import Convex, Proof, SmoothStronglyConvex, norm2

proof = Proof("douglas-rachford", "Douglas–Rachford splitting")
L, q = proof.parameters("L √κ")
proof.assume(L > 0, q > 0, q < 1)
f = proof.function("f", SmoothStronglyConvex(L, q**2 * L))
g = proof.function("g", Convex())
a, b = proof.parameters("a b", "vector")
s = proof.define("s", 1 / (q * L))
p = proof.define("p", lambda z: f.prox(z, s))
r = proof.define("r", lambda z: 2 * p(z) - z)
v = proof.define("v", lambda z: g.prox(r(z), s))
T = proof.define("T", lambda z: z + v(z) - p(z))

short = proof.step(
    "(1)",
    norm2(r(a) - r(b)) <= ((1 - q) / (1 + q)) ** 2 * norm2(a - b),
    by=[f.interpolation(p(a), p(b)), f.interpolation(p(b), p(a))],
)
firm = [g.convexity(v(a), v(b)), g.convexity(v(b), v(a))]
proof.conclude(
    "(2)",
    norm2(T(a) - T(b)) <= norm2(a - b) / (1 + q) ** 2,
    by=[1 / (2 * (1 - q)) * short, *(2 * s / (1 - q) * each for each in firm)],
)
