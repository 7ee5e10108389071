"""A definition shows what it depends on to substitution, quantifiers and differentiation."""

from functools import cache

import pytest
import sympy

from lyapunov import (
    Convex,
    InputError,
    Proof,
    SmoothConvex,
    Take,
    Trajectory,
    claim,
    equal,
    exists,
    for_all,
    implies,
    norm2,
    number,
    variable,
)
from solvers.equations import GradientFlow, HeavyBallFlow
from solvers.methods import Gradient, Position
from solvers.methods.optimal import Ogm


def descent():
    proof = Proof()
    L, s = proof.parameters("L s")
    F = proof.objective(SmoothConvex(L))
    return proof, L, s, F, proof.run(Gradient(s), F)


def test_a_windowed_energy_can_increase():
    proof, _, s, F, run = descent()
    proof.assume(s > 0)
    n = proof.index("n")
    E = proof.define("E", lambda n: proof.total(lambda k: F.gap(run.x[n + k]))[2])
    proof.conclude("(1)", E[n + 1] <= E[n])
    proof.conclude("(2)", E[n] <= E[0])
    assert [step.verdict for step in proof.result.steps] == ["refuted", "refuted"]
    assert list(map(str, proof.result.notation)) == ["E_n = Σ_{i=0}^{2} (f(x_{n+i}) − f*)"]


def test_a_quantifier_binds_the_step_of_a_run():
    proof, L, s, F, run = descent()
    falls = F(run.x[1]) <= F(run.x[0])
    short = for_all(s, implies((s > 0) & (s <= 1 / L), falls))
    proof.step("unaided", short)
    proof.step("short", short, by=run.descent(0, run.x[0]))
    proof.step("long", for_all(s, implies(s > 0, falls)), by=run.descent(0, run.x[0]))
    unaided, short, long = proof.result.steps
    assert unaided.verdict != "refuted"
    assert (short.verdict, long.verdict) == ("proved", "refuted")


def test_a_run_at_another_step_prints_so_and_keeps_its_start():
    proof, L, _, F, run = descent()
    moved = run.descent(0, run.x[0]).at(s=1 / L)
    assert "x_1[s := 1/L]" in str(moved.claim)
    proof.step("another run", moved.claim, by=moved)
    proof.step("this run", F(run.x[1]) <= F(run.x[0]), by=moved)
    assert [step.verdict for step in proof.result.steps] == ["proved", "refuted"]


@pytest.mark.parametrize(
    "define",
    [
        lambda proof, n: proof.total(lambda k: n, first=1),
        lambda proof, n: proof.product(lambda k: n, first=1),
        lambda proof, n: proof.recursion("r", 0, lambda k, r: r + n),
    ],
)
def test_a_witness_for_exists_reaches_into_a_sequence(define):
    proof = Proof()
    n = proof.index("n", start=1)
    S = define(proof, n)
    facts = [S.start, S.step(0)]
    proof.step("false", exists(n, S[1] < n), by=Take(n + 1, facts))
    proof.step("true", for_all(n, equal(S[1], n)), by=facts)
    proof.step("also true", exists(n, equal(S[1], 7)), by=Take(7, [f.at(n=7) for f in facts]))
    assert [step.verdict for step in proof.result.steps] == ["unknown", "proved", "proved"]


def test_a_true_sum_under_a_quantifier_is_not_refuted():
    proof = Proof()
    n = proof.index("n", start=1)
    S = proof.total(lambda k: 1 / n, first=1)
    proof.conclude("(1)", for_all(n, implies(n >= 1, equal(S[n], 1))))
    assert proof.result.verdict != "refuted"


def test_nested_sums_keep_their_indices_apart():
    proof = Proof()
    S = proof.total(lambda k: proof.total(lambda j: k * j, first=1)[k], first=1)
    assert str(S[2]) == "Σ_{i=1}^{2} (Σ_{j=1}^{i} (i j))"
    proof.conclude("(1)", S[2] <= 6)
    assert "the left side is 7" in str(proof.result.steps[0].witness)


def test_a_sum_in_time_is_not_a_constant():
    proof = Proof()
    path = Trajectory(proof, GradientFlow(), proof.objective(Convex()), start=1)
    S = proof.total(lambda k: path.t**k, first=1)
    with pytest.raises(InputError, match="not known to have a derivative"):
        path.derivative(S[2])


def test_a_trajectory_depends_on_its_friction():
    proof = Proof()
    (a,) = proof.parameters("a")
    F = proof.objective(Convex())
    path = Trajectory(proof, HeavyBallFlow(a), F, start=0)
    law = equal(path.acceleration(0), -a * path.velocity(0) - F.gradient(path.x(0)))
    proof.conclude("(1)", for_all(a, law))
    assert proof.result.verdict != "refuted"


def test_an_abbreviation_cannot_hide_a_substitution():
    proof = Proof()
    (a,) = proof.parameters("a")
    n = proof.index("n")
    E = proof.define("E", lambda n: a * n)
    with proof.assuming(a >= 0):
        fact = proof.step("(1)", E[n] >= 0).at(a=1)
    with pytest.raises(InputError, match="two different things"):
        proof.conclude("(2)", fact.claim, by=fact)


def test_another_claim_speaks_of_this_run_only_if_it_is_the_same():
    @claim("short")
    def short(proof):
        (s,) = proof.parameters("s")
        proof.assume(s > 0, s <= 1)
        F = proof.objective(SmoothConvex(1))
        run = proof.run(Gradient(s), F)
        proof.conclude("falls", F(run.x[1]) <= F(run.x[0]), by=run.descent(0, run.x[0]))

    verdicts = []
    for scale in (1, 3):
        proof = Proof()
        (t,) = proof.parameters("t")
        proof.assume(t > 0, t <= 1)
        facts = proof.use(short, {variable("s"): t})
        F = proof.objective(SmoothConvex(1))
        run = proof.run(Gradient(scale * t), F)
        proof.conclude("falls", F(run.x[1]) <= F(run.x[0]), by=facts)
        verdicts.append(proof.result.verdict)
    assert verdicts == ["proved", "refuted"]


def test_the_last_step_of_a_method_cannot_be_symbolic():
    proof = Proof()
    F = proof.objective(SmoothConvex(1))
    with pytest.raises(InputError, match="cannot tell whether"):
        proof.run(Ogm(1, proof.index("N", start=1)), F)


@pytest.mark.parametrize(
    "test",
    [
        lambda k, a, x: k != a,
        lambda k, a, x: k in (a, a + 1),
        lambda k, a, x: k in {0, 1},
        lambda k, a, x: {0: True}.get(k),
        lambda k, a, x: a == 2 * a,
        lambda k, a, x: x == 2 * x,
    ],
)
def test_python_cannot_test_a_term_in_a_method_or_a_definition(test):
    proof, _, s, F, run = descent()

    class Branching(Gradient):
        def step(self, state, oracle, k):
            return Position(state.x if test(k, s, state.x) else 2 * state.x)

    with pytest.raises(InputError, match="Python cannot"):
        proof.run(Branching(1), F, names={"x": "z"})
    with pytest.raises(InputError, match="Python cannot"):
        proof.total(lambda k: 0 if test(k, s, run.x[k]) else norm2(run.x[k]))


def test_nor_compare_indices_anywhere():
    with pytest.raises(InputError, match="cannot tell whether"):
        _ = variable("k", "integer") == variable("N", "integer")


def test_a_square_rewrites_when_a_parameter_of_its_sequence_is_a_quotient():
    proof = Proof()
    L, s = proof.parameters("L s")
    u = variable("u", "vector")
    t = proof.recursion("t", s, lambda k, t: t + s, coefficient=True)
    proof.assume(equal(s, 1 / L), equal(t[1] ** 2, t[1] + 1))
    goal = t[1] ** 2 * norm2(u) <= (t[1] + 1) * norm2(u)
    with proof.assuming(L > 0):
        proof.step("defined", goal)
    assert proof.result.steps[0].verdict == "proved"


def test_a_derivative_cannot_hide_in_a_definition():
    proof = Proof()
    path = Trajectory(proof, GradientFlow(), proof.objective(Convex()), start=0)
    with pytest.raises(InputError, match="outside `define`"):
        proof.define("D", lambda t: path.derivative(2 * t))


def test_a_double_sum_written_twice_is_one_sum():
    proof = Proof()
    a, n = proof.sequence("a"), proof.index("n")
    first, second = (
        proof.total(lambda k: proof.total(lambda j: a[j] * a[k])[k])[n] for _ in range(2)
    )
    proof.conclude("(1)", equal(first, second))
    assert proof.result.verdict == "proved"


def test_a_class_does_not_capture_a_vector_in_its_constant():
    proof = Proof()
    v, w = proof.parameters("v w", "vector")
    F = proof.objective(SmoothConvex(1 + norm2(v)))
    bound = F(0 * w) + F.gradient(0 * w) @ w + norm2(w) / 2
    proof.conclude("(1)", F(w) <= bound, by=F.smoothness(w, 0 * w))
    assert proof.result.verdict == "refuted"


def test_no_letter_prints_like_another_name():
    proof = Proof()
    m, q = proof.parameters("μ √(mu/2)")
    with pytest.raises(InputError, match="its own argument mu"):
        proof.define("G", lambda mu: m - mu)
    with pytest.raises(InputError, match="reads as a formula in μ"):
        proof.step("(1)", equal(q**2, m / 2))
    c, d = proof.define("k", m + 1), proof.define("i", m + 2)
    assert "s_{j+1} = s_j + k" in str(proof.recursion("s", 0, lambda j, s: s + c).step_formula)
    assert str(proof.product(lambda k: k + d)[1] * m) == "(Π_{j=0}^{1} (j + i)) μ"


def test_step_sizes_may_be_called_h():
    proof = Proof()
    proof.objective(SmoothConvex(1))
    proof.conclude("(1)", proof.sequence("h")[proof.index("n")] <= 0)
    assert proof.result.verdict == "refuted"


def test_a_cache_may_hold_a_term():
    proof, weight = Proof(), cache(lambda k: k + 1)
    E = proof.define("E", lambda n: weight(n) ** 2)
    proof.conclude("(1)", E[proof.index("n")] >= 1)
    assert proof.result.verdict == "proved"


@pytest.mark.parametrize(
    "test",
    [
        lambda k, s: s in {0, 1},
        lambda k, s: k == sympy.Symbol("N", integer=True),
        lambda k, s: number("0.5") == number(1) / 2,
    ],
)
def test_nor_test_a_value_a_sympy_symbol_or_a_constant(test):
    with pytest.raises(InputError, match="Python cannot"):
        Proof().recursion("s", 0, lambda k, s: s + test(k, s))
