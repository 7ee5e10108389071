"""Hypothesis 2.1, the method (M-APM) and the notation (3) and (6)."""

from typing import Any

from lyapunov import Cases, Convex, Proof, SmoothStronglyConvex, Term, maximum, norm, norm2
from lyapunov.papers.labels import text_read
from lyapunov.papers.wang import bounds
from solvers.methods import MonotoneFista

SOURCE = text_read(
    "Wang, Peypouquet, Convergence Rate Analysis for Monotone Accelerated Proximal Gradient "
    "Method, preprint (undated)"
)


class Iterates:
    """The text's y_k is the method's iterate, and its x_k is the point of the next gradient."""

    def __init__(self, proof: Proof) -> None:
        self.L, self.mu, self.s = L, mu, s = proof.parameters("L μ s")
        self.F = F = proof.objective(SmoothStronglyConvex(L, mu), Convex(), h_name="g")
        proof.assume(*bounds.theorem31_conditions(s, L).args)
        method = MonotoneFista(s)

        def monotone_step(state: Any, oracle: Any, k: Term) -> tuple[Term, Any, Any]:
            z = method.candidate(state, oracle)
            accepted, rejected = method.accept(state, z, oracle), method.reject(state, z, oracle)
            return F(z) <= F(state.x), accepted, rejected

        self.run = run = proof.run(method, F, names={"x": "y", "y": "x"}, branching=monotone_step)
        self.x, self.y, self.t = x, y, t = run.y, run.x, run.t
        self.k = proof.index("k")
        self.z = z = proof.define("z", lambda k: F.forward_backward(x[k], s))
        self.G = proof.define("G", lambda k: self.mapping(x[k]))
        self.phi = phi = proof.define("φ", lambda k: t[k] * (z[k] - y[k]) + (y[k] - F.minimiser))
        self.E = proof.define("E", lambda k: norm2(phi[k]) / 2 + s * t[k] ** 2 * F.gap(y[k + 1]))
        self.first_distance = norm2(x[0] - F.minimiser)
        self.branches = F(z[self.k]) <= F(y[self.k]), F(z[self.k]) > F(y[self.k])

    def in_each_branch(self, by: Any = ()) -> Cases:
        """Proves a goal from step k, where z_k is accepted and where it is rejected."""
        return Cases(dict.fromkeys(self.branches, (self.run.step(self.k), by)))

    def anchors(self, proof: Proof) -> tuple[Any, Term, Term]:
        """The sequence ξ of Lemma 3.1, a bound M on it, and the bound B on y and z."""
        star, y = self.F.minimiser, self.y
        xi = proof.define("ξ", lambda k: self.t[k] * (self.z[k] - y[k]) + y[k])
        M = proof.define("M", norm(star) + norm(self.x[0] - star))
        return xi, M, proof.define("B", maximum(norm(y[0]), M))

    def mapping(self, u: Term) -> Term:
        """G_s(u), by (3)."""
        return (u - self.F.forward_backward(u, self.s)) / self.s

    def model_gain(self, x: Term, y: Term, G: Term) -> Term:
        """What (4) adds to F(y). G is G_s(x)."""
        s, L = self.s, self.L
        return G @ (x - y) - s * (2 - s * L) / 2 * norm2(G) - self.mu / 2 * norm2(x - y)
