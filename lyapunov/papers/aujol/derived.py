"""Steps that are not in the text: sympy derives each formula on every run, and the checker judges.

sympy loads slowly, so a proof imports this module only when it is checked.
"""

from itertools import product
from typing import Any

import sympy

from lyapunov import Fact, Proof, Term, all_of, equal, implies, norm2, variable
from lyapunov.kernel.terms import substitute, term
from lyapunov.papers.aujol import bounds
from lyapunov.papers.aujol.setting import Iterates
from lyapunov.symbolic import derive
from lyapunov.symbolic.exchange import to_sympy


def cubic_from_energy(proof: Proof, it: Iterates, E: Any, q: Term, omega: Term, tau: Term) -> None:
    """Theorem 2's condition from (61) alone, then its root at the best ω."""
    n, growth = it.n, it.growth(it.n + 1)
    facts = [it.run.descent(n, it.x[n]), it.run.descent(n, it.nearest(n)), growth]
    facts += [it.F.is_minimal(it.nearest(n)), *it.projections(n), *it.projections(n + 1)]
    squares = [it.delta[n], it.delta[n + 1], it.gamma[n], it.gamma[n + 1], it.h[n + 1]]
    found = derive((1 + tau * q) * E[n + 1] <= E[n], facts, keep=squares)
    weight = term(found.multipliers[growth])
    proof.step(
        "Derived, the one-step inequality",
        implies(weight >= 0, found.inequality),
        by=found.by,
        note="sympy collects it from the energy, the descent lemma, the projection inequalities "
        "and growth. The condition is the sign of the multiplier of growth.",
    )
    root, w, t = map(to_sympy, (q, omega, tau))
    cubic = sympy.cancel(found.coefficients[it.h[n + 1]] / root**3)
    shown = _in_powers(cubic, t, descending=True)
    proof.step(
        "Derived, the cubic in τ",
        implies((weight >= 0) & (shown <= 0), found.goal),
        by=found.by,
        note="It is the coefficient of the squared distance.",
    )
    proof.step("Derived, the cubic is that of (21)", equal(shown, bounds.cubic(tau, omega, q)))

    (curve,) = sympy.solve(cubic, root, simplify=False, check=False)
    edge = term(sympy.factor(curve))
    proof.step(
        "Derived, the admissible root",
        implies(tau < omega, implies(shown <= 0, q <= edge) & implies(q <= edge, shown <= 0)),
        note="sympy solves the cubic for √κ. Its root below ω is the τ that gives equality.",
    )
    limit = cubic.subs(root, 0)
    pairs = sympy.solve([limit, limit.diff(w)], [t, w])
    best_tau, best_omega = max(pair for pair in pairs if all(x.is_positive for x in pair))
    proof.step(
        "Derived, the largest root at κ = 0",
        implies(term(limit) <= 0, tau <= best_tau)
        & equal(substitute(term(limit), {tau: best_tau, omega: best_omega}), 0),
        note=f"sympy solves for the largest τ, and finds τ = {best_tau} at ω = {best_omega}.",
    )
    at_best = sympy.expand(cubic.subs(w, best_omega))
    series = _series_of_root(at_best, t, root, best_tau, 3)
    error = _error(at_best, t, series, root**3, {root: _grid(0, 1 / best_omega)})
    near = _in_powers(series, root)
    proof.step(
        "Derived, the expansion of the admissible root",
        implies(equal(omega, best_omega) & (tau < omega), _threshold(shown, tau, near, error)),
        note=f"At ω = {best_omega} the admissible τ end at the root {near} + O(κ^{{3/2}}).",
    )


def root_for_large_friction(proof: Proof, q: Term, omega: Term, Phi: Term) -> None:
    """Lemma 6 says that 2/(3ω) lies below the cubic's admissible root, which is about 1/ω."""
    tau, start = variable("τ"), sympy.Rational(3, 2)
    printed = bounds.cubic(tau, omega, q)
    root, w, t, cubic = map(to_sympy, (q, omega, tau, printed))
    top, bottom = sympy.fraction(sympy.cancel(cubic.subs(t, 2 / (3 * w))))
    value, shown = bounds.cubic(2 / (3 * omega), omega, q), _in_powers(top, w, descending=True)
    proof.step(
        "Derived, Φ",
        equal(value, shown / bottom) & equal(shown, Phi),
        note="sympy puts τ = 2/(3ω) in the cubic and collects the numerator.",
    )
    (largest,) = sympy.solve(top.subs(w, start), root)
    proof.step(
        "Derived, the range of κ",
        implies((q < largest) & (omega >= start), shown < 0),
        note=f"sympy solves Φ(3/2) = 0. The lemma holds up to κ ≈ {float(largest**2):.3f}.",
    )

    # With τ = u s and u = 1/ω, the root s tends to 1 as u tends to 0.
    u, s = sympy.Dummy("u"), sympy.Dummy("s")
    scaled = sympy.expand(u * cubic.subs({t: u * s, w: 1 / u}))
    (limit,) = sympy.solve(scaled.subs(u, 0), s)
    series = sympy.expand(u * _series_of_root(scaled, s, u, limit, 2)).subs(u, 1 / w)
    grid = {root: _grid(0, sympy.Rational(1, 3)), w: [1 / each for each in _grid(0, 1 / start)]}
    error = _error(cubic, t, series, w**-3, grid)
    hypotheses = all_of(q**2 <= term(1) / 10, omega >= start, tau > 0, tau < omega)
    proof.step(
        "Derived, the expansion of the admissible root",
        implies(hypotheses, _threshold(printed, tau, term(series), error)),
        note=f"The admissible τ end at the root {term(series)} + O(1/ω³).",
    )


def rate_from_energy(proof: Proof, it: Any, facts: list[Fact]) -> None:
    """Theorem 3's rate: the only one at which the cross term of E′ + rate E cancels."""
    t, rate = it.t, variable("r")
    slope, energy = it.derivative(it.E(t)), it.E(t)
    squares = [norm2(it.offset(t)), norm2(it.velocity(t))]
    found = derive(slope + rate * energy <= 0, [it.motion(), facts], keep=squares)
    proof.step(
        "Derived, the inequality at any rate r",
        implies(all_of(*map(term, found.needs)), found.inequality),
        by=found.by,
        note="sympy collects it from the energy, the equation, convexity and growth.",
    )
    crossed = [each for each in found.conditions if isinstance(each, sympy.Eq)]
    (solution,) = sympy.solve(crossed, to_sympy(rate), dict=True)
    best = term(sympy.collect(solution[to_sympy(rate)], to_sympy(it.root_mu)))
    proof.step(
        "Derived, the rate",
        (slope + best * energy <= 0) & equal(best, it.delta),
        by=[it.motion(), facts],
        note="sympy solves for the r at which the inner products cancel. It is the printed rate.",
    )


def _series_of_root(polynomial: Any, unknown: Any, small: Any, start: Any, order: int) -> Any:
    """The simple root that is `start` at small = 0, by Newton's method, one power at a time."""
    slope = polynomial.diff(unknown).subs({unknown: start, small: 0})
    series = start
    for power in range(1, order):
        left = sympy.expand(polynomial.subs(unknown, series)).coeff(small, power)
        series -= sympy.factor(left / slope) * small**power
    return series


def _grid(low: Any, high: Any) -> list[Any]:
    return [low + (high - low) * sympy.Rational(k, 8) for k in range(1, 9)]


def _error(polynomial: Any, unknown: Any, series: Any, size: Any, grid: dict[Any, Any]) -> Term:
    """A multiple of `size` within which the sign changes around the series, on a grid."""
    points = [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]

    def encloses(error: Any) -> bool:
        below, above = (polynomial.xreplace({unknown: series + e}) for e in (-error, error))
        return all(below.xreplace(point) < 0 < above.xreplace(point) for point in points)

    least = next(2**k * size / 64 for k in range(12) if encloses(2**k * size / 64))
    # Twice that, for the points between those of the grid.
    return term(2 * least)


def _threshold(cubic: Term, tau: Term, near: Term, error: Term) -> Term:
    return implies(tau <= near - error, cubic < 0) & implies(tau >= near + error, cubic > 0)


def _in_powers(polynomial: Any, unknown: Any, *, descending: bool = False) -> Term:
    """The polynomial with its powers in order, which sympy does not keep."""
    parts = sympy.Poly(polynomial, unknown).terms()[:: 1 if descending else -1]
    total = None
    for (power,), coefficient in parts:
        sign, size = sympy.factor(coefficient).as_coeff_Mul()
        size = term(abs(sign) * size) if abs(sign) * size != 1 or not power else None
        monomial = term(unknown**power)
        part = monomial if size is None else size * monomial if power else size
        if total is None:
            total = -part if sign < 0 else part
        else:
            total = total - part if sign < 0 else total + part
    return term(total)
