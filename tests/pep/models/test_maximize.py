"""Worst cases of models, against closed forms."""

from dataclasses import dataclass
from fractions import Fraction

import pytest

import pep
from lyapunov import InputError, Model, classes, equal, for_all, minimum, norm, norm2, number, sqrt
from lyapunov.certificates import check_file
from lyapunov.classes import Inequality
from solvers.methods import Gradient, VFista

HALF, TENTH = number(1) / 2, number(1) / 10


def meets(result, value):
    assert result.certified, result.reason
    assert value <= result.bound <= value * (1 + 1e-4)


def started(kind, *kinds):
    """A function, and a start within 1 of its minimiser."""
    model = Model()
    f = model.function("f", kind, *kinds)
    (x,) = model.parameters("x0", "vector")
    model.assume(norm(x - f.minimiser) <= 1)
    return model, f, x


def halpern(steps, kind=None):
    model = Model()
    T = model.operator("T", kind or classes.Nonexpansive())
    start, z = model.parameters("x0 z", "vector")
    model.assume(equal(T(z), z), norm2(start - z) <= 1)
    x = start
    for k in range(steps):
        x = (start + (k + 1) * T(x)) / (k + 2)
    return pep.maximize(model, norm2(x - T(x)))


def test_halpern_is_certified_and_saved(tmp_path):
    result = halpern(10)
    meets(result, Fraction(4, 121))
    result.save(tmp_path / "bound.json")
    verdict = check_file(tmp_path / "bound.json")
    assert verdict.valid
    assert "The operator T is non-expansive" in verdict.statement


def test_a_users_class_is_carried_as_hypotheses():
    @dataclass(frozen=True)
    class Short:
        def no_longer(self, a, b):
            return Inequality(norm2(a.image - b.image), norm2(a.point - b.point))

    result = halpern(3, Short())
    meets(result, Fraction(1, 4))
    assert "no_longer(1, 2)" in result.verdict.statement


def test_the_program_is_handed_to_cvxpy():
    assert halpern(3).to_cvxpy().solve(solver="CLARABEL") == pytest.approx(1 / 4, rel=1e-5)


@pytest.mark.parametrize("solver", ["clarabel", "cvxpy-clarabel", "scs"])
def test_gradient_descent_with_parameters(solver):
    model = Model()
    L, R = model.parameters("L R")
    f = model.function("f", classes.SmoothConvex(L))
    (x,) = model.parameters("x0", "vector")
    model.assume(norm2(x - f.minimiser) <= R**2, equal(R, 2))
    for _ in range(3):
        x = x - f.gradient(x) / L
    meets(pep.maximize(model, f.gap(x), values={L: 3}, solver=solver), Fraction(3 * 4, 14))


def test_proximal_point_with_any_steps():
    model, f, x = started(classes.Convex())
    for step in (1, 3, HALF):
        x = f.prox(x, step)
    meets(pep.maximize(model, f.gap(x)), Fraction(1, 18))


def test_the_best_iterate_of_the_subgradient_method():
    model, f, x = started(classes.LipschitzConvex(1))
    gaps = [f.gap(x)]
    for _ in range(3):
        x = x - f.gradient(x) / sqrt(4)
        gaps.append(f.gap(x))
    meets(pep.maximize(model, [minimum(*gaps[:2]), *gaps[2:]]), Fraction(1, 2))


def test_exact_line_search():
    model = Model()
    f = model.function("f", classes.SmoothStronglyConvex(1, TENTH))
    (x,) = model.parameters("x0", "vector")
    model.assume(f.gap(x) <= 1)
    meets(pep.maximize(model, f.gap(f.line_search(x, f.gradient(x)))), Fraction(9, 11) ** 2)


def test_an_inexact_gradient():
    model = Model()
    f = model.function("f", classes.SmoothStronglyConvex(1, TENTH))
    (x,) = model.parameters("x0", "vector")
    model.assume(f.gap(x) <= 1)
    low, high = Fraction(9, 100), Fraction(11, 10)
    x = x - 2 / (low + high) * f.inexact_gradient(x, TENTH, relative=True)
    meets(pep.maximize(model, f.gap(x)), ((high - low) / (high + low)) ** 2)


def test_an_inexact_prox_moves_by_at_most_its_error():
    model, f, x = started(classes.Convex())
    meets(pep.maximize(model, norm2(f.inexact_prox(x, 1, HALF) - f.minimiser)), Fraction(9, 4))


def test_douglas_rachford_contracts():
    model = Model()
    f = model.function("f", classes.SmoothStronglyConvex(1, TENTH))
    g = model.function("g", classes.Convex())
    a, b = model.parameters("a b", "vector")
    model.assume(norm2(a - b) <= 1)

    def step(z):
        return z + g.prox(2 * f.prox(z, 1) - z, 1) - f.prox(z, 1)

    meets(pep.maximize(model, norm2(step(a) - step(b))), Fraction(100, 121))


def test_frank_wolfe():
    model = Model()
    f, C = model.function("f", classes.SmoothConvex(1)), model.function("C", classes.Indicator(1))
    x, best = model.parameters("x0 z", "vector")
    model.assume(C.in_domain(x), C.in_domain(best))
    with pytest.raises(InputError, match="may be"):
        pep.maximize(model, C(2 * x))
    x = C.linear_minimiser(f.gradient(x))
    meets(pep.maximize(model, f(x) - f(best)), Fraction(1, 2))


def test_the_resolvent_of_a_strongly_monotone_operator():
    model = Model()
    A = model.operator("A", classes.StronglyMonotone(1))
    (x,) = model.parameters("x0", "vector")
    model.assume(norm2(x - A.zero) <= 1)
    meets(pep.maximize(model, norm2(A.resolvent(x, 2) - A.zero)), Fraction(1, 9))


def test_a_quadratic_and_a_linear_map_with_its_adjoint():
    model, f, x = started(classes.Quadratic(1, 0))
    meets(pep.maximize(model, f.gap(x - f.gradient(x))), Fraction(2, 27))
    model = Model()
    A = model.operator("A", classes.Linear(1))
    (x,) = model.parameters("x0", "vector")
    model.assume(norm2(x) <= 1)
    meets(pep.maximize(model, norm2(A(x - A.adjoint(A(x))))), Fraction(4, 27))


def test_an_expectation_over_a_finite_sum():
    model = Model()
    parts = [model.function(name, classes.SmoothStronglyConvex(1, TENTH)) for name in "fg"]
    x, best = model.parameters("x0 z", "vector")
    model.assume(norm2(x - best) <= 1, *(equal(each.gradient(best), 0) for each in parts))
    expected = sum(norm2(x - each.gradient(x) - best) for each in parts) / 2
    meets(pep.maximize(model, expected), Fraction(81, 100))


@pytest.mark.parametrize("h", [None, classes.Convex()])
def test_an_objective_and_its_run_agree_with_worst_case(h):
    model = Model()
    F = model.objective(classes.SmoothConvex(1), h, classes.QuadraticGrowth(TENTH))
    run = model.run(VFista(1, HALF), F)
    model.assume(F.gap(run.x[0]) <= 1)
    other = pep.worst_case("vfista", kappa="1/10", momentum="1/2", iterations=2, smooth=h is None)
    result = pep.maximize(model, F.gap(run.x[2]))
    assert other.lower <= result.upper == pytest.approx(other.upper, rel=1e-4)


def test_a_sum_along_a_run():
    model = Model()
    F = model.objective(classes.SmoothConvex(1))
    run = model.run(Gradient(1), F)
    model.assume(F.gap(run.x[0]) <= 1)
    squares = model.total(lambda k: norm2(F.gradient(run.x[k])))
    meets(pep.maximize(model, squares[2]), 2)


def test_no_bound_is_a_reason():
    model, f, x = started(classes.Convex())
    result = pep.maximize(model, f.gap(x))
    assert (result.certified, result.upper) == (False, None)
    assert "no finite bound" in result.reason
    with pytest.raises(InputError, match="no certificate"):
        result.save("never.json")


@pytest.mark.parametrize(
    ("write", "message"),
    [
        (lambda m, f, x: f(x) * f(x), "not linear"),
        (lambda m, f, x: f(x - m.parameters("s")[0] * x), "needs a number"),
        (lambda m, f, x: norm(x), "square"),
        (lambda m, f, x: x, "must be a number"),
        (lambda m, f, x: f(f.prox(x, -1)), "does not hold"),
        (lambda m, f, x: (m.assume(for_all(x, f(x) >= 0)), f(x))[1], "equations and inequalities"),
        (lambda m, f, x: m.index("n") * f(x), "needs a number for n"),
    ],
)
def test_bad_input_names_its_cause(write, message):
    model, f, x = started(classes.SmoothConvex(1))
    with pytest.raises(InputError, match=message):
        pep.maximize(model, write(model, f, x))


def test_the_errors_of_two_oracles_are_unrelated():
    model, f, x = started(classes.SmoothConvex(1))
    p = f.inexact_prox(x, 1, 1)
    errors = p + f.gradient(p) - x, f.inexact_gradient(x, 1) - f.gradient(x)
    meets(pep.maximize(model, norm2(errors[0] - errors[1])), 4)
