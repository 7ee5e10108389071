"""The problem of the slides, and the number e."""

from fractions import Fraction
from functools import cache

from lyapunov import Convex, Fact, Proof, QuadraticGrowth, SmoothConvex, Term, exp, number
from lyapunov.lemmas.exponentials import exp_laws
from lyapunov.papers.labels import text_read
from lyapunov.papers.talk.bounds import EULER
from lyapunov.setting.objective import Objective
from lyapunov.tactics.context import Context
from lyapunov.tactics.prover import prove

SOURCE = text_read(
    "Labarrière, Inertia in Optimization: Acceleration and Adaptivity, slides, ENS Lyon "
    "(22 October 2024)"
)


def composite(proof: Proof, L: Term, mu: Term | None = None) -> Objective:
    """F = f + h, with quadratic growth if mu is given."""
    growth = [] if mu is None else [QuadraticGrowth(mu)]
    return proof.objective(SmoothConvex(L), Convex(), *growth)


@cache
def euler_bounds() -> Fact:
    """2.71 < e < 2.73, by squaring 257/256 <= exp(1/256) <= 256/255 eight times."""
    x, low, high = Fraction(1, 256), Fraction(257, 256), Fraction(256, 255)
    fact = prove(Context(), (exp(x) >= low) & (exp(x) <= high), [exp_laws(x, -x), exp_laws(-x)])
    while x < 1:
        doubled, x, low, high = exp_laws(x, x), 2 * x, low**2, high**2
        fact = prove(Context(), (exp(x) >= low) & (exp(x) <= high), [fact, doubled])
    return prove(Context(), (number("2.71") < EULER) & (number("2.73") > EULER), fact)
