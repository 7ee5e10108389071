"""Terms go to sympy and back, and mean the same."""

import operator
import subprocess
import sys
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from lyapunov import (
    Cases,
    Have,
    Induction,
    InputError,
    Proof,
    SmoothConvex,
    SmoothStronglyConvex,
    Term,
    equal,
    exp,
    for_all,
    geometric,
    implies,
    log,
    norm2,
    number,
    sqrt,
    variable,
)
from solvers.methods import Gradient

a, b, q, n = variable("a"), variable("b"), variable("√κ"), variable("n", "integer")
u = variable("u", "vector")
A, B, Q, N = map(sympy.sympify, (a, b, q, n))
ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


def verdict(formula, *assumed):
    proof = Proof()
    if assumed:
        proof.assume(*assumed)
    proof.conclude("claim", formula)
    return proof.result.verdict


def value(node, point):
    """The exact value of a rational term, or None where it divides by zero."""
    if node.op in ("number", "variable"):
        return node.head if node.op == "number" else point[node.head.name]
    args = [value(arg, point) for arg in node.args]
    operation = {**ARITHMETIC, "neg": operator.neg, "power": operator.pow}[node.op]
    try:
        return None if None in args else operation(*args)
    except ZeroDivisionError:
        return None


TERMS = st.recursive(
    st.sampled_from([a, b, a, number(1), number(2)]),
    lambda parts: st.builds(
        lambda f, x, y: f(x, y), st.sampled_from(list(ARITHMETIC.values())), parts, parts
    ),
    max_leaves=7,
)


@settings(max_examples=150)
@given(TERMS)
def test_a_round_trip_keeps_every_value_and_every_hole(original):
    points = [{"a": Fraction(x), "b": Fraction(y)} for x in (-1, 0, 1, 2) for y in (-2, 0, 1)]
    expected = [value(original, point) for point in points]
    try:
        returned = number(sympy.sympify(original))
    except InputError:
        assert set(expected) == {None}
    else:
        assert [value(returned, point) for point in points] == expected


@pytest.mark.parametrize(
    ("hidden", "plain"), [(a / a, 1), (1 / (1 / a), a), (sqrt(a) ** 2, a), (a**3 / a, a**2)]
)
def test_a_cancelled_condition_is_kept_there_and_back(hidden, plain):
    there = sympy.sympify(hidden)
    assert there.subs(A, 2) == sympy.sympify(plain).subs(A, 2)
    assert sympy.nan in (there.subs(A, 0), there.subs(A, -1))
    assert verdict(equal(there, plain)) != "proved"
    assert verdict(equal(there, plain), a > 0) == "proved"


def test_a_logarithm_keeps_its_domain():
    assert sympy.sympify(exp(log(a))).subs(A, -1) is sympy.nan


def test_an_undefined_relation_never_makes_a_formula_true():
    for formula in (a / a >= 1, ~(a / a < 1), implies(a / a < 1, a > 5)):
        assert [sympy.sympify(formula).subs(A, x) for x in (0, 1)] == [False, True]
    assert sympy.sympify(implies(a > 0, a / a >= 1)).subs(A, 0) == sympy.true


def test_sympy_does_not_cancel_across_an_operator():
    assert verdict(equal(A / a, 1)) != "proved"
    assert verdict(equal(sympy.Mul(A, 1 / A, evaluate=False), 1)) != "proved"


@pytest.mark.parametrize("theirs", [A, 2 * A + 1, sympy.Rational(1, 2), sympy.sqrt(2), sympy.E])
def test_either_side_of_an_operator_gives_a_term(theirs):
    for operation in (*ARITHMETIC.values(), operator.pow):
        assert operation(theirs, b) == operation(number(theirs), b)
        assert operation(b, theirs) == operation(b, number(theirs))
    assert theirs * u == number(theirs) * u
    assert isinstance((A > 0) & (b > 0), Term)
    assert verdict(theirs <= theirs + b**2) == "proved"


def test_integers_stay_integers():
    assert N.is_integer
    assert number(N * (N + 1)).sort == "integer"
    assert number(sympy.Symbol("n", integer=True)) == n
    assert number(N / 2).sort == "real"


def test_sympy_works_on_names_that_python_could_not_read():
    assert Q == sympy.Symbol("√κ", real=True)
    assert sympy.solve(sympy.sympify(equal(a * q, 1)), Q) == [1 / A]
    assert sympy.solve(a * q - 1, q) == [1 / A]
    assert sympy.series(sympy.sympify(1 / (1 - q)), Q, 0, 3).removeO() == 1 + Q + Q**2
    assert sympy.lambdify([Q, A], sympy.sympify(1 - a * q))(0.5, 3) == -0.5
    assert sympy.latex(sympy.sympify(1 - q)).replace("{{", "{").startswith(r"1 - \sqrt{\kappa}")
    assert sympy.solve_univariate_inequality(sympy.sympify(q**2 <= 4), Q, relational=False) == (
        sympy.Interval(-2, 2)
    )


def test_a_name_is_never_read_as_code():
    for name in ("__import__('os')", "pi", "a + b", "E"):
        assert sympy.sympify(variable(name)).name == name


def test_quantities_keep_what_they_depend_on():
    proof = Proof()
    (L,) = proof.parameters("L")
    F = proof.objective(SmoothConvex(L))
    x = proof.run(Gradient(1 / L), F).x
    for quantity in (F(x[n + 1]), norm2(x[n] - F.gradient(x[0]) / L), F(F.minimiser), F(x[0])):
        assert number(sympy.sympify(quantity)) == quantity
        assert str(sympy.sympify(quantity)) == str(quantity)
    assert number(sympy.sympify(F(x[n])).subs(N, N + 1)) == F(x[n + 1])
    assert sympy.sympify(norm2(a * u)).diff(A) != 0
    assert r"\lVert" in sympy.latex(sympy.sympify(norm2(u) ** 2))


def test_a_long_sum_converts():
    assert sympy.sympify(sum(a / k for k in range(1, 1500))) == A * sympy.harmonic(1499)


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (lambda: a + sympy.Float(0.5), "not exact"),
        (lambda: (0.5 * A) * a, "not exact"),
        (lambda: a + sympy.sin(A), "sin"),
        (lambda: a + sympy.I, "cannot stand"),
        (lambda: a + sympy.oo, "cannot stand"),
        (lambda: a + sympy.Dummy("a"), "cannot stand"),
        (lambda: a + sympy.Matrix([1]), "cannot stand"),
        (lambda: a + sympy.exp(A).series(A, 0, 2), "removeO"),
        (lambda: n == A, "write equal"),
        (lambda: A == n, "write equal"),
        (lambda: sympy.Integer(3) != n, "write equal"),
        (lambda: sympy.sympify(u), "vector"),
        (lambda: sympy.sympify(for_all(a, a >= 0)), "quantifiers"),
        (lambda: sympy.sympify(1 / (a - a)), "nowhere defined"),
    ],
)
def test_what_has_no_exact_form_is_refused(bad, cause):
    with pytest.raises(InputError, match=cause):
        bad()


def test_a_whole_proof_takes_sympy_parameters():
    L, mu, s = sympy.symbols("L mu s")
    proof = Proof()
    proof.parameters("L mu s")
    proof.assume(mu > 0, mu <= L, sympy.And(s > 0, s * L <= 1))
    F = proof.objective(SmoothStronglyConvex(L, mu))
    run, k = proof.run(Gradient(s), F), proof.index("k")
    x, star, rate = run.x, F.minimiser, proof.define("ρ", 1 - mu * s)
    E = proof.define("E", lambda k: norm2(x[k] - star))
    facts = [2 * s * F.strong_convexity(star, x[k]), F.cocoercivity(x[k], star) * (2 * s)]
    facts += [run.step(k), F.stationarity()]
    step = proof.step("decrease", E[k + 1] <= (1 - mu * s) * E[k], by=facts)
    K = sympy.sympify(k)
    proof.step("later", E[K + 2] <= rate * E[K + 1], by=step.at({K: K + 1}))
    proof.step("cases", mu * s <= 1, by=[Cases({s < 1: (), s >= 1: ()}), Have(L > 0), mu > 0])
    proof.step("induction", K**2 >= K, by=Induction(K, 0))
    with proof.assuming(sympy.Eq(s * L, 1)):
        proof.step("longest step", sympy.Eq(s, 1 / L))
    proof.conclude("rate", E[k] <= (1 - mu * s) ** k * E[0], by=geometric(E, 1 - mu * s, K, step))
    assert {each.verdict for each in proof.result.steps} == {"proved"}

    example = {L: sympy.Integer(7), mu: sympy.Rational(1, 3), s: 1 / sympy.Integer(9)}
    proof.step("slip", s * L < mu, repair=s * mu <= 1, example=example)
    slip = proof.result.steps[-1]
    assert slip.verdict == "corrected"
    assert "1/9" in str(slip.witness)


def test_a_method_computes_with_terms_and_not_with_sympy():
    proof = Proof()
    run = proof.run(Gradient(1 / A), proof.objective(SmoothConvex(1)))
    assert run.method.step_size == 1 / a


def test_a_proof_that_does_not_use_sympy_does_not_load_it():
    program = (
        "import sys; from lyapunov.verify.command import main; "
        "sys.exit(main(['lemma2', '--summary']) or 'sympy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True).returncode == 0
