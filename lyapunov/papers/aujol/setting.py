"""The setting and the notation (42) of section 5."""

from typing import Any

from lyapunov import (
    Convex,
    Fact,
    Proof,
    QuadraticGrowth,
    SmoothConvex,
    Term,
    equal,
    norm2,
    variable,
)
from lyapunov.papers.aujol import findings
from lyapunov.papers.labels import text_read
from solvers.methods import VFista

SOURCE = text_read(
    "Aujol, Dossal, Labarrière, Rondepierre, Heavy Ball Momentum for Non-Strongly Convex "
    "Optimization, hal-04500652v1 (March 2024)",
    "A second arXiv version of Aujol et al. (January 2025) is reported, and was not read.",
)


def root_of_kappa(proof: Proof) -> tuple[Term, Term]:
    """√κ and κ. The root is the parameter, so that every condition is polynomial."""
    (q,) = proof.parameters("√κ")
    proof.assume(q > 0)
    return q, proof.define("κ", q**2)


class Iterates:
    """V-FISTA with the step 1/L on a composite F, or any sequence if there is no momentum."""

    def __init__(self, proof: Proof, momentum: Term | None, kappa: Term | None = None) -> None:
        (self.L,) = proof.parameters("L")
        growth = [] if kappa is None else [QuadraticGrowth(proof.define("μ", kappa * self.L))]
        # h_n is a squared distance in this paper, as well as h the non-smooth term.
        self.F = F = proof.objective(SmoothConvex(self.L), Convex(), *growth)
        if momentum is None:
            self.x = x = proof.sequence("x", "vector")
        else:
            self.run = proof.run(VFista(1 / self.L, momentum), F)
            self.x = x = self.run.x
        self.n = proof.index("n")
        self.w = proof.define("w", lambda n: 2 / self.L * F.gap(x[n]))
        self.h = proof.define("h", lambda n: norm2(self.offset(n)))
        self.delta = proof.define("δ", lambda n: norm2(self.move(n)))
        self.gamma = proof.define("γ*", lambda n: norm2(self.drift(n)))

    def nearest(self, n: Any) -> Term:
        return self.F.projection(self.x[n])

    def offset(self, n: Any) -> Term:
        return self.x[n] - self.nearest(n)

    def move(self, n: Any) -> Term:
        return self.x[n] - self.x[n - 1]

    def drift(self, n: Any) -> Term:
        return self.nearest(n) - self.nearest(n - 1)

    def ahead(self, n: Any) -> Term:
        """The inner product that the projection inequality makes non-negative."""
        return self.offset(n) @ self.drift(n)

    def behind(self, n: Any) -> Term:
        """The inner product that the projection inequality makes non-positive."""
        return self.offset(n - 1) @ self.drift(n)

    def projections(self, n: Any) -> list[Fact]:
        """ahead(n) >= 0 and behind(n) <= 0."""
        obtuse, x = self.F.obtuse, self.x
        return [obtuse(x[n], self.nearest(n - 1)), obtuse(x[n - 1], self.nearest(n))]

    def growth(self, n: Any) -> Fact:
        return self.F.growth(self.x[n])

    def above_minimum(self, n: Any) -> Fact:
        return self.F.minimality(self.x[n])


def triangle_step(proof: Proof, label: str) -> Fact:
    """The elementary inequality that the text quotes with an equals sign."""
    u, v = variable("u", "vector"), variable("v", "vector")
    bound = 2 * norm2(u + v) + 2 * norm2(v)
    return proof.step(
        label, equal(norm2(u), bound), repair=norm2(u) <= bound, finding=findings.EQUALS_SIGN
    )
