"""No verdict rests on an undefined term, an infinite value or a negative root."""

import pytest

from lyapunov import (
    Convex,
    Proof,
    SmoothConvex,
    Take,
    Trajectory,
    equal,
    exists,
    exp,
    for_all,
    implies,
    log,
    norm2,
    number,
    variable,
)
from solvers.equations import GradientFlow
from solvers.methods import Gradient, Motion, ProximalPoint, VFista

a, b, n = variable("a"), variable("b"), variable("n", "integer")
u, v = variable("u", "vector"), variable("v", "vector")
HALF = number(1) / 2


def verdict(formula, *hypotheses, by=()):
    proof = Proof()
    proof.assume(*hypotheses)
    proof.conclude("(1)", formula, by=by)
    return proof.result.verdict


@pytest.mark.parametrize(
    ("value", "defined", "undefined"),
    [
        (a**HALF, a >= 0, a < 0),
        (a**-HALF, a > 0, a >= 0),
        (a**b, a > 0, b > 0),
        (log(a), a > 0, a >= 0),
        (log(log(exp(a) + 1) ** 2 + a), a > 0, a < 0),
        (a**-n, a < 0, n >= 1),
        (number(0) ** -n, n <= 0, n >= 1),
        (a**-100, a > 0, a >= 0),
    ],
)
def test_a_term_needs_its_domain(value, defined, undefined):
    assert verdict(value**2 >= 0, defined) == "proved"
    assert verdict(implies(defined, value < value + 1)) == "proved"
    assert verdict(value**2 >= 0, undefined) == "unknown"
    assert verdict(for_all(a, b, n, implies(undefined, value < value + 1))) == "unknown"


def test_a_substitution_brings_in_no_undefined_term():
    proof = Proof()
    fact = proof.step("(1)", a**2 >= 0).at(a=1 / b)
    proof.conclude("(2)", fact.claim, by=fact)
    assert "defined only where" in proof.result.steps[1].reason
    assert verdict(exists(a, (a < 0) & (log(a) ** 2 >= 0)), by=Take(-1)) == "unknown"
    assert verdict(exists(a, log(a) ** 2 >= 0), by=Take(1)) == "proved"


def test_a_hypothesis_that_is_met_is_defined():
    assert verdict(log(a) >= 0, log(a) >= 1) == "proved"


@pytest.mark.parametrize(("first", "expected"), [(0, "unknown"), (1, "proved")])
def test_the_terms_of_a_sum_must_be_defined(first, expected):
    proof = Proof()
    S = proof.total(lambda k: 1 / k, first=first)[proof.index("n", start=1)]
    proof.conclude("(1)", S < S + 1)
    assert proof.result.verdict == expected


def test_a_proximal_step_must_be_positive():
    proof = Proof()
    F = proof.objective(None, Convex())
    run = proof.run(ProximalPoint(a), F)
    proof.assume(norm2(run.x[proof.index("n")]) > 1)
    proof.conclude("run", norm2(run.x[2]) >= 0)
    proof.conclude("positive", implies(a > 0, norm2(run.x[2]) >= 0))
    proof.conclude("no witness", implies(a <= 0, norm2(F.prox(u, a)) < 0))
    assert [step.verdict for step in proof.result.steps] == ["unknown", "proved", "unknown"]


@pytest.mark.parametrize("is_finite", [False, True])
def test_an_infinite_value_is_no_constant(is_finite):
    proof = Proof()
    F = proof.objective(None, Convex())
    if is_finite:
        proof.assume(F.in_domain(u))
    K, s = variable("K"), variable("s")
    p = F.prox(u, s)
    proof.conclude(
        "(1)",
        exists(K, for_all(s, implies(s > 0, norm2(p - u) <= K * s))),
        by=Take(F.gap(u), [s * F.prox_optimality(u, s, u), s * F.minimality(p)]),
    )
    assert proof.result.verdict == ("proved" if is_finite else "unknown")


def test_the_statement_shows_where_h_is_taken_to_be_finite():
    proof = Proof()
    F = proof.objective(SmoothConvex(1), Convex())
    run, z = proof.run(Gradient(1), F), proof.sequence("z", "vector")
    proof.conclude("(1)", F.gap(u) >= 0, by=F.minimality(u))
    proof.conclude("(2)", for_all(v, F.gap(v) >= 0), by=F.minimality(v))
    proof.conclude("(3)", F.gap(z[n]) >= 0, by=F.minimality(z[n]))
    proof.conclude("(4)", F.gap(run.x[n]) >= 0, by=F.minimality(run.x[n]))
    assert proof.result.verdict == "proved"
    statement = "\n".join(map(str, proof.result.statement))
    for words in ("h(x_0) < +∞", "where h(u) < +∞", "∀v: h(v) < +∞ ⇒", "∀k∈ℤ: h(z_k) < +∞"):
        assert words in statement
    assert "h(x_n) < +∞" not in statement


def test_a_step_about_a_finite_value_is_of_no_use_elsewhere():
    proof = Proof()
    F = proof.objective(None, Convex())
    p = F.prox(u, 1)
    near = proof.step(
        "(1)", norm2(p - u) <= F.gap(u), [F.prox_optimality(u, 1, u), F.minimality(p)]
    )
    proof.conclude("(2)", exists(a, norm2(p - u) <= a), by=Take(F.gap(u), near))
    assert [step.verdict for step in proof.result.steps] == ["proved", "unknown"]


def test_a_root_is_not_negative():
    q = variable("√κ")
    assert verdict(1 - q <= 1 - q**2, q**2 > 0, q**2 <= 1) == "proved"
    assert verdict(for_all(q, q >= 0)) == "proved"
    assert verdict(exists(q, equal(q, -1)), by=Take(-1)) == "unknown"


def test_nor_is_one_that_a_hypothesis_binds():
    proof, q = Proof(), variable("√κ")
    known = proof.assume(for_all(q, a * q >= 0))
    proof.conclude("(1)", a <= 0, by=known.of(-1))
    assert proof.result.verdict == "refuted"


def test_an_index_is_never_a_half():
    proof = Proof()
    S, m = proof.total(lambda k: 1 / (2 * k - 1) ** 2), proof.index("m")
    proof.conclude("(1)", S[m + 1] >= S[m], by=S.step(m))
    assert proof.result.verdict == "proved"


def test_a_derivative_needs_its_function():
    proof = Proof()
    path = Trajectory(proof, GradientFlow(), proof.objective(Convex()), start=2)
    E = proof.define("E", lambda t: log(1 - t))
    proof.conclude("(1)", path.derivative(E(path.t)) > 0)
    assert proof.result.verdict == "unknown"


def test_a_first_velocity_may_leave_the_domain():
    class Kicked(VFista):
        def start(self, x0):
            return Motion(x0, x0 - v)

    proof = Proof()
    F = proof.objective(None, Convex())
    proof.conclude("(1)", F.in_domain(proof.run(Kicked(1, 1), F).x[-1]))
    assert proof.result.verdict == "unknown"


@pytest.mark.parametrize("sign", [1, -1])
def test_only_an_upper_bound_says_that_h_is_finite(sign):
    proof = Proof()
    F = proof.objective(None, Convex())
    proof.assume(for_all(u, implies(norm2(u) <= 1, sign * F.gap(u) >= sign * norm2(u))))
    assert any("∀u: h(u) < +∞" in str(line) for line in proof.result.statement) == (sign < 0)


def test_a_product_is_defined_at_the_arguments_that_it_is_given():
    proof = Proof()
    G = proof.define("G", lambda s: proof.product(lambda j: j / s)[1])
    proof.step("(1)", G(1) < G(1) + 1)
    proof.step("(2)", G(G(-1)) < G(G(-1)) + 1)
    assert [step.verdict for step in proof.result.steps] == ["proved", "unknown"]
