"""What the proofs share: the source, the inequalities (9), and sums along a run."""

from typing import Any

from lyapunov import Fact, Have, Induction, Proof, Term, minimum, variable
from lyapunov.papers.labels import text_read
from lyapunov.setting.objective import Objective

SOURCE = text_read(
    "Ghadimi, Feyzmahdavian, Johansson, Global convergence of the Heavy-ball method for convex "
    "optimization (the text of the undated preprint)"
)
AT_REST = "The text leaves the start open. It is read as x₋₁ = x₀, which its proofs use."


def below_tangent(F: Objective, u: Term) -> list[Fact]:
    """f(u) - f* + |∇f(u)|^2/(2L) <= <u - x*, ∇f(u)>, the second line of (9)."""
    return [F.cocoercivity(F.minimiser, u), F.stationarity()]


def above_gradient(F: Objective, u: Term) -> list[Fact]:
    """|∇f(u)|^2/(2L) <= f(u) - f*."""
    return [F.cocoercivity(u, F.minimiser), F.stationarity()]


class Means:
    """The sum of the gaps up to T, and the Cesàro average of the iterates."""

    def __init__(self, proof: Proof, F: Objective, x: Any, T: Term) -> None:
        self._proof, self._F, self._x, self._T = proof, F, x, T
        self.gaps = proof.total(lambda k: F.gap(x[k]))
        self._points = proof.total(lambda k: x[k])
        self.mean = proof.define("x̄", lambda T: 1 / (T + 1) * self._points[T])

    def convexity_step(self) -> Fact:
        """(11), with f* taken from both sides: add up the tangent inequalities at the mean."""
        F, x, T, gaps, points = self._F, self._x, self._T, self.gaps, self._points
        u = variable("u", "vector")
        tangents = (T + 1) * F.gap(u) + F.gradient(u) @ (points[T] - (T + 1) * u)
        summed = self._proof.step(
            "(11), the tangents summed",
            tangents <= gaps[T],
            by=summation(T, [gaps, points], F.convexity(x[0], u), F.convexity(x[T + 1], u)),
        )
        return self._proof.step(
            "(11)",
            (T + 1) * F.gap(self.mean[T]) <= gaps[T],
            by=summed.at(u=self.mean[T]),
            note="(T + 1) f* is taken from both sides.",
        )


class Least:
    """m_T, the least gap among x_0, ..., x_T."""

    def __init__(self, proof: Proof, F: Objective, x: Any) -> None:
        self._F, self._x = F, x
        self.gap = proof.recursion("m", F.gap(x[0]), lambda k, m: minimum(m, F.gap(x[k + 1])))

    def below_mean(self, gaps: Any, T: Term) -> Have:
        m = self.gap
        falls = Have((m[T + 1] <= m[T]) & (m[T + 1] <= self._F.gap(self._x[T + 1])), m.step(T))
        return Have((T + 1) * m[T] <= gaps[T], summation(T, [gaps], m.start, falls))


def summation(T: Term, totals: list[Any], first: Any, later: Any) -> Induction:
    """Add up inequalities: `first` is that of k = 0, and `later` that of k = T + 1."""
    base = [[total.start, total.step(-1)] for total in totals]
    return Induction(T, base=[base, first], step=[[total.step(T) for total in totals], later])
