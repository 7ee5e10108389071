"""The hypotheses of section 2, the scheme (1.5) and the notation (4.9) to (4.12)."""

from typing import Any

from lyapunov import (
    Convex,
    Fact,
    Flat,
    Proof,
    SmoothConvex,
    Term,
    absolute,
    for_all,
    implies,
    maximum,
    norm,
    norm2,
    number,
    variable,
)
from lyapunov.classes import Sample
from lyapunov.lemmas.orders import of_order
from lyapunov.papers.apidopoulos import bounds
from lyapunov.papers.labels import text_read
from lyapunov.tactics.eventually import eventually
from solvers.methods import FistaB

SOURCE = text_read(
    "Apidopoulos, Aujol, Dossal, Rondepierre, Convergence rates of an inertial gradient descent "
    "algorithm under growth and flatness conditions, hal-01965095v3 (September 2019)"
)
U = variable("u", "vector")


class Geometry:
    """A convex F, with the conditions of Definition 2.1 on the ball of radius η around x*.

    The text has a radius for each condition. η is the smaller one.
    """

    def __init__(self, proof: Proof, *, composite: bool = False) -> None:
        self.L, self.eta = proof.parameters("L η")
        proof.assume(self.L > 0, self.eta > 0)
        smooth = SmoothConvex(self.L)
        self.F = proof.objective(smooth, Convex() if composite else None, h_name="g")
        self.star, self.composite = self.F.minimiser, composite

    def inside(self, u: Term) -> Term:
        return norm2(u - self.star) < self.eta**2

    def flat_at(self, u: Term, beta: Term) -> Term:
        F = self.F
        here, best = Sample(u, F(u), F.gradient(u)), Sample(self.star, F.minimum)
        inequality = Flat(beta).flatness(here, best)
        return inequality.smaller <= inequality.larger

    def grows_at(self, u: Term, K: Term, p: Any) -> Term:
        return K * norm(u - self.star) ** p <= self.F.gap(u)

    def flatness(self, beta: Term) -> Term:
        """H(β)."""
        return for_all(U, implies(self.inside(U), self.flat_at(U, beta)))

    def flatness_below(self, level: Term, beta: Term) -> Term:
        """H(β) on a sublevel set, which the global condition implies."""
        return for_all(U, implies(self.F.gap(U) < level, self.flat_at(U, beta)))

    def growth(self, K: Term, p: Any) -> Term:
        """L(p)."""
        return for_all(U, implies(self.inside(U), self.grows_at(U, K, p)))

    def quadratic(self) -> dict[Any, Any]:
        """u²/2, which is the first function that the search for an example tries."""
        return {self.L: 1, self.eta: 1}

    def huber(self) -> dict[Any, Any]:
        """u²/2, continued by straight lines: H(2) holds on [−1, 1] and nowhere else."""
        return self.quadratic() | {
            self.F.f: lambda u: (u**2 - maximum(absolute(u) - 1, 0) ** 2) / 2,
            self.F.gradient: _clipped,
        }

    def quartic(self) -> dict[Any, Any]:
        """4u⁴, continued by straight lines: H(4) and L(4) hold on [−1, 1]."""
        return {
            self.L: 48,
            self.eta: 1,
            self.F.f: lambda u: 16 * _clipped(u) ** 3 * u - 12 * _clipped(u) ** 4,
            self.F.gradient: lambda u: 16 * _clipped(u) ** 3,
        }


def _clipped(u: Term) -> Term:
    return -maximum(-maximum(u, -1), -1)


class Iterates(Geometry):
    """The scheme (1.5) under H(β). Without `flat`, β is 1, which convexity gives everywhere."""

    def __init__(self, proof: Proof, *, flat: bool = True, composite: bool = False) -> None:
        super().__init__(proof, composite=composite)
        self.gamma, self.b = gamma, b = proof.parameters("γ b")
        proof.assume(gamma > 0, b > 0, bounds.step_condition(gamma, self.L))
        self.beta = number(1)
        if flat:
            (self.beta,) = proof.parameters("β")
            proof.assume(self.beta >= 1, self.flatness(self.beta))
        self.run = proof.run(FistaB(gamma, b), self.F, first=1)
        self.x = x = self.run.x
        self.n = n = proof.index("n", start=1)
        self.t = proof.define("t", lambda n: n + b - 1)
        self.alpha = proof.define("α", lambda n: n / self.t[n + 1])
        self.w = proof.define("w", lambda n: self.F.gap(x[n]))
        self.delta = proof.define("δ", lambda n: norm2(self.move(n)))
        self.h = proof.define("h", lambda n: norm2(x[n] - self.star))
        self.y = self.run.gradient_point(n)
        # What the step from n needs of H(β).
        self.flat = self.flat_at(self.y, self.beta) if flat else n >= 0

    def move(self, n: Any) -> Term:
        return self.x[n] - self.x[n - 1]

    def above_minimum(self, n: Any) -> Fact:
        return self.F.minimality(self.x[n])

    def for_large_n(self, formula: Term) -> Term:
        return eventually(self.n, formula)

    def order(self, value: Term, order: Term | None = None) -> Term:
        """value = O(order), or value is bounded above."""
        return of_order(self.n, value, order)


class Energy:
    """(4.12). By default ξ = λ(λ + 1 − b)."""

    def __init__(
        self, proof: Proof, it: Iterates, lam: Term, xi: Term | None = None, mark: str = ""
    ) -> None:
        self.it, self.lam = it, lam
        self.xi = proof.define(f"ξ{mark}", lam * (lam + 1 - it.b)) if xi is None else xi
        self.v = proof.define(
            f"v{mark}", lambda n: norm2(lam * (it.x[n - 1] - it.star) + it.t[n] * it.move(n))
        )

        def energy(n: Term) -> Term:
            t, twice = it.t[n], 2 * it.gamma
            value = (t**2 + lam * it.beta * t) * it.w[n] + self.v[n] / twice
            return value + lam * t / twice * it.delta[n] + self.xi / twice * it.h[n - 1]

        self._values = proof.define(f"E{mark}", energy)

    def __getitem__(self, n: Any) -> Term:
        return self._values[n]

    __iter__ = None

    def lower_bound(self) -> Term:
        """(4.15) for the default ξ, which is (B.20) and (4.37)."""
        it, n = self.it, self.it.n
        kept = 2 * it.gamma * it.t[n] ** 2 * it.w[n] + it.t[n] ** 2 / 2 * it.delta[n]
        return 2 * it.gamma * self[n] >= kept - self.lam * (it.b - 1) * it.h[n - 1]

    def bound_on_move(self) -> Term:
        """(B.21) and (B.37)."""
        it, n = self.it, self.it.n
        kept = 4 * it.gamma * self[n] / it.t[n] ** 2 - 4 * it.gamma * it.w[n]
        return it.delta[n] <= kept + 2 * self.lam * (it.b - 1) / it.t[n] ** 2 * it.h[n - 1]


def subcritical_energy(proof: Proof, it: Iterates) -> Energy:
    """The energy of Lemma 4.2."""
    return Energy(proof, it, proof.define("λ", 2 * it.b / (it.beta + 2)))
