"""sympy derives, and the checker judges what it derives."""

import pytest
import sympy

from lyapunov import InputError, Proof, SmoothStronglyConvex, equal, implies, norm2
from lyapunov.symbolic import derive
from solvers.methods import Gradient

L, mu, s, rho = sympy.symbols("L mu s rho", real=True)


class Descent:
    def __init__(self):
        self.proof = proof = Proof()
        self.L, self.mu, self.s, self.rho = proof.parameters("L mu s rho")
        proof.assume(0 < self.mu, self.mu < self.L, self.s > 0)
        F = proof.objective(SmoothStronglyConvex(self.L, self.mu))
        run, n = proof.run(Gradient(self.s), F), proof.index("n")
        x, star = run.x, F.minimiser
        self.distance, self.slope = norm2(x[n] - star), norm2(F.gradient(x[n]))
        self.goal = norm2(x[n + 1] - star) <= self.rho * self.distance
        self.convexity, self.smoothness = F.strong_convexity(star, x[n]), F.cocoercivity(x[n], star)
        self.rules = [run.step(n), F.stationarity()]
        self.facts = [self.rules, self.convexity, self.smoothness]

    def verdict(self, formula, by):
        self.proof.step("derived", formula, by=by)
        return self.proof.result.steps[-1].verdict


@pytest.fixture
def it():
    return Descent()


def test_it_finds_multipliers_coefficients_and_conditions(it):
    found = derive(it.goal, it.facts, keep=[it.distance, it.slope])
    assert found.multipliers == {it.convexity: 2 * s, it.smoothness: 2 * s}
    assert sympy.expand(found.coefficients[it.distance] - (1 - mu * s - rho)) == 0
    assert sympy.expand(found.coefficients[it.slope] - s * (s - 1 / L)) == 0
    assert sympy.solve(found.coefficients[it.distance], rho) == [1 - mu * s]
    assert it.verdict(found.inequality, found.by) == "proved"
    assert it.verdict(found.claim, found.by) == "proved"


def test_the_goal_needs_its_conditions(it):
    found = derive(it.goal, it.facts, keep=[it.distance, it.slope])
    assert it.verdict(implies(found.conditions[-1], it.goal), found.by) == "refuted"


def test_a_multiplier_that_nothing_fixes_stays_free(it):
    found = derive(it.goal, it.facts)
    (free,) = found.free
    assert set(found.multipliers.values()) == {free}
    assert it.verdict(found.claim, found.by) == "proved"
    # The conditions can be met: at the best step, just above the rate of the multiplier 2s.
    point = {L: 2, mu: 1, s: sympy.Rational(1, 2), rho: sympy.Rational(3, 5), free: 1}
    assert all(each.subs(point) for each in found.conditions)


def test_a_given_multiplier_is_kept(it):
    found = derive(it.goal, [it.rules, 2 * s * it.convexity, it.smoothness])
    assert found.free == []
    assert found.multipliers[it.smoothness] == 2 * s
    assert it.verdict(found.claim, found.by) == "proved"


def test_what_cannot_cancel_becomes_an_equation(it):
    found = derive(it.goal, it.rules, keep=[it.distance, it.slope])
    assert sympy.Eq(s, 0) in found.conditions
    assert it.verdict(found.inequality, found.by) == "proved"


def test_bad_input_is_named(it):
    with pytest.raises(InputError, match="takes an inequality"):
        derive(equal(it.distance, 0), it.facts)
    with pytest.raises(InputError, match="linear in"):
        derive(it.distance * it.slope <= 1, [])
    with pytest.raises(InputError, match="takes facts"):
        derive(it.goal, [it.s > 0])
