"""Section 4 of Aujol et al., and the setting for differential equations that it uses."""

import math
import re
from itertools import takewhile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import solvers
from lyapunov import (
    Convex,
    InputError,
    Proof,
    QuadraticGrowth,
    SmoothConvex,
    equal,
    exp,
    log,
    maximum,
    norm2,
    number,
    sqrt,
    variable,
)
from lyapunov.calculus import derivative, differentiable_where
from lyapunov.kernel.terms import BINDERS, bare, subterms
from lyapunov.lemmas.monotone import does_not_increase
from lyapunov.papers.aujol.flow_bounds import proposition1_decay, theorem3_decay
from lyapunov.setting.trajectory import Trajectory
from lyapunov.witness.arithmetic import Floats
from lyapunov.witness.model import Model
from solvers.equations import GradientFlow, HeavyBallFlow

EXPECTED = {
    "moving-projection": ["(36)"],
    "lemma1": ["A.2, display 2"],
    "theorem3": ["(87)", "(98)"],
    "quasi-strong-growth": [],
    "proposition1": [],
    "remark3": [],
}
# Each has many minimisers, and starts with a velocity that makes the projection move.
CASES = {
    "ball": (solvers.BallDistance(1, curvature=0.3), [3.0, 4.0], [2.0, -2.5]),
    "box": (solvers.BoxDistance(-1, 1, [0.5, 2.0, 0.0]), [4.0, 0.5, 1.0], [-1.0, 3.0, 1.0]),
    "subspace": (
        solvers.RankDeficientLeastSquares.random(3, 4, 2, 0.2),
        [1.0, -2.0, 0.5, 3.0],
        [1.0, 1.0, -1.0, 0.0],
    ),
}
DECAYS = {"theorem3": theorem3_decay, "remark3": theorem3_decay, "proposition1": proposition1_decay}
TIMES = np.linspace(0.5, 12.5, 25)
T = variable("t")


class Roughly(Floats):
    def compare(self, op, a, b):
        return super().compare(op, *((0, 0) if abs(a - b) < 1e-5 * max(abs(a), 1) else (a, b)))


def plain(term, values):
    return Model(Floats(), 1, 0, {}).binding(values).value(term)


def along(proof, problem, flow, values):
    """Evaluates a term of the proof at each time of a real trajectory."""
    F, path = proof.setting.structures
    model = Model(Roughly(), flow.x.shape[1], 0, {})
    states = dict(zip(flow.t, zip(flow.x, flow.velocity, strict=True), strict=True))

    def drift(time, *_):
        x, v = states[time]
        return tuple((problem.project(x + 1e-7 * v) - problem.project(x)) / 1e-7)

    def acceleration(time, *_):
        law = path.equation(T).claim.args[1]
        return model.binding({**values, T: time}).value(law.args[1])

    model.meanings = {
        F.f: lambda u: problem.gap(np.array(u)),
        F.gradient: lambda u: tuple(problem.gradient(np.array(u))),
        F.projector: lambda u: tuple(problem.project(np.array(u))),
        F.minimiser.head: lambda: tuple(problem.project(flow.x[0])),
        path.x: lambda time, *_: tuple(states[time][0]),
        path.velocity: lambda time, *_: tuple(states[time][1]),
        path.acceleration: acceleration,
        path.drift: drift,
    }
    values = {**values, variable("t_0"): flow.t[0]}
    models = [model.binding({**values, T: time}) for time in flow.t]
    return lambda term: np.array([each.value(term) for each in models])


def heavy_ball(proof, case, times=TIMES):
    problem, x0, v0 = case
    root = variable("√μ")
    values = {root: math.sqrt(problem.mu)}
    friction = plain(DECAYS[proof.id](root).friction, values)
    flow = solvers.heavy_ball_flow(problem, x0, times, friction, v0)
    return along(proof, problem, flow, values)


def defined(proof, name):
    return next(each.args[0] for each in proof.result.notation if each.args[0].head.name == name)


def step(proof, label):
    return next(each for each in proof.result.steps if each.label == label)


@pytest.mark.parametrize("name", EXPECTED)
def test_verdicts_and_findings(name, checked):
    result = checked(name).result
    assert (result.verdict, result.as_printed) == ("proved", "proved")
    assert [each.label for each in result.findings] == EXPECTED[name]
    assert all(each.verdict == "corrected" and each.witness for each in result.findings)


def test_every_numbered_equation_has_a_step(checked):
    labels = " ".join(each.label for name in EXPECTED for each in checked(name).result.steps)
    assert {*range(32, 40), *range(86, 99)} <= set(map(int, re.findall(r"\((\d+)\)", labels)))


def test_regularity_is_stated_and_the_analysis_is_named(checked):
    result = checked("theorem3").result
    assert any("second-order regular" in line.words for line in result.statement)
    trusted = " ".join(line.words for line in result.trusted)
    assert "Gronwall" in trusted and "derivative of the projection" in trusted
    assert "convexity" in trusted
    assert not any("convexity" in line.words for line in checked("remark3").result.trusted)


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("name", DECAYS)
def test_every_accepted_step_holds_on_a_real_trajectory(name, case, checked):
    proof = checked(name)
    evaluate = heavy_ball(proof, CASES[case], TIMES[::3])
    known = {T.head, variable("t_0").head, variable("√μ").head}
    goals = [each.goal for each in proof.accepted if each.goal.free <= known]
    goals = [each for each in goals if not any(node.op in BINDERS for node in subterms(each))]
    assert len(goals) >= 9
    for goal in goals:
        assert evaluate(goal).all(), goal


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("name", ["theorem3", "proposition1"])
def test_the_energy_decays_at_the_rate(name, case, checked):
    proof = checked(name)
    factor = DECAYS[name](variable("√μ")).factor(T)
    scaled = heavy_ball(proof, CASES[case])(defined(proof, "E") / factor)
    assert (np.diff(scaled) <= 1e-7 * scaled[0]).all()
    assert scaled[-1] < 0.99 * scaled[0]


@pytest.mark.parametrize("case", ["ball", "box"])
def test_the_symbolic_derivative_is_the_real_one(case, checked):
    proof, h = checked("theorem3"), 1e-4
    times = np.sort(np.r_[0, TIMES[:8] - h, TIMES[:8], TIMES[:8] + h])
    evaluate, energy = heavy_ball(proof, CASES[case], times), defined(proof, "E")
    path = proof.setting.structures[1]
    values, slopes = evaluate(energy), evaluate(path.derivative(energy))
    assert (values[3::3] - values[1::3]) / (2 * h) == pytest.approx(slopes[2::3], abs=1e-4)
    assert evaluate(norm2(path.drift(T))).max() > 0.1


def test_the_printed_energy_breaks_87_on_a_real_trajectory(checked):
    proof = checked("theorem3")
    slip = step(proof, "(87)")
    evaluate = heavy_ball(proof, (solvers.DiagonalQuadratic([1.0]), [1.0], [-1.0]))
    assert not evaluate(slip.formula).all()
    assert evaluate(slip.correction).all()


def test_the_speed_outlasts_the_printed_order_98():
    root = variable("√μ")
    friction = plain(theorem3_decay(root).friction, {root: 0.1})
    times = np.linspace(0, 100, 101)
    flow = solvers.heavy_ball_flow(solvers.DiagonalQuadratic([0.01]), [1.0], times, friction, 1.0)
    assert (abs(flow.velocity[:, 0]) * np.exp((1 - math.sqrt(2) / 2) * times)).max() > 1e8


def test_the_constant_6_is_attained(checked):
    proof = checked("proposition1")
    gap, bound = step(proof, "(34), with the constant 6").formula.args
    case = solvers.DiagonalQuadratic([1.0, 0.0]), [2.0, 1.0], [math.sqrt(2), 0.0]
    assert heavy_ball(proof, case)(gap / bound)[-1] == pytest.approx(1, abs=1e-3)


def gradient_flow_proof(rate, regular=True):
    proof = Proof()
    (mu,) = proof.parameters("mu")
    proof.assume(mu > 0)
    F = proof.objective(Convex(), None, QuadraticGrowth(mu))
    path = Trajectory(proof, GradientFlow(), F, regular_minimisers=regular)
    x, p = path.x(T), path.nearest(T)
    D = proof.define("D", lambda t: norm2(path.offset(t)))
    facts = [path.equation(T), path.sliding(T), F.convexity(p, x), F.is_minimal(p), F.growth(x)]
    falls = proof.step("slope", path.derivative(D(T)) <= -rate * mu * D(T), facts)
    bound = D(T) <= D(path.start) * exp(-rate * mu * (T - path.start))
    proof.conclude("bound", bound, by=path.gronwall(D(T), rate * mu, by=falls))
    return proof


def vanishing_damping_proof(alpha, least_start=1):
    proof = Proof()
    (t0,) = proof.parameters("t_0")
    proof.assume(t0 >= least_start)
    F = proof.objective(Convex())
    path = Trajectory(proof, HeavyBallFlow(lambda t: alpha / t), F, start=t0)
    x, star = path.x, F.minimiser
    E = proof.define(
        "E", lambda t: t**2 * F.gap(x(t)) + norm2(2 * (x(t) - star) + t * path.velocity(t)) / 2
    )
    falls = proof.step(
        "slope", path.derivative(E(T)) <= 0, [path.equation(T), F.convexity(star, x(T))]
    )
    proof.conclude("bound", F.gap(x(T)) <= E(t0) / T**2, by=path.nonincreasing(E(T), by=falls))
    return proof


def test_a_proof_for_the_gradient_flow_holds_on_real_trajectories():
    proof = gradient_flow_proof(1)
    assert proof.result.verdict == "proved"
    for problem, x0, _ in CASES.values():
        flow = solvers.gradient_flow(problem, x0, TIMES)
        evaluate = along(proof, problem, flow, {variable("mu"): problem.mu})
        assert all(evaluate(each.goal).all() for each in proof.accepted)


def test_a_proof_for_vanishing_damping_holds_on_real_trajectories():
    proof = vanishing_damping_proof(3)
    assert proof.result.verdict == "proved"
    for problem, x0, v0 in CASES.values():
        flow = solvers.vanishing_damping_flow(problem, x0, TIMES + 1, 3, v0)
        evaluate = along(proof, problem, flow, {})
        assert all(evaluate(each.goal).all() for each in proof.accepted)
        assert (np.diff(evaluate(defined(proof, "E"))) <= 1e-7).all()
    general = solvers.heavy_ball_flow(problem, x0, TIMES + 1, lambda t: 3 / t, v0)
    assert general.x == pytest.approx(flow.x)


@pytest.mark.parametrize("write", [gradient_flow_proof, vanishing_damping_proof])
def test_a_false_slope_is_refuted_and_proves_nothing(write):
    slope, bound = write(number(5) / 2).result.steps
    assert slope.verdict == "refuted" and "x(t_0)" in slope.witness.values
    assert bound.verdict == "unknown"


def simple_path(equation=None, **options):
    proof = Proof()
    F = proof.objective(SmoothConvex(1))
    return proof, F, Trajectory(proof, equation or HeavyBallFlow(1), F, **options)


def test_a_slope_at_one_time_is_not_one_at_all_times():
    proof, _, path = simple_path(start=0)
    hump = T - T**2
    with proof.assuming(T >= number(3) / 4):
        falls = proof.step("slope", path.derivative(hump) <= 0)
        proof.step("bound", hump <= 0, by=path.nonincreasing(hump, by=falls))
    assert [each.verdict for each in proof.result.steps] == ["proved", "refuted"]


def test_a_pole_stops_the_lemma():
    proof, _, path = simple_path(start=0)
    with proof.assuming(T > 1):
        proof.step("across", 1 / (T - 1) <= -1, by=path.nonincreasing(1 / (T - 1)))
    with proof.assuming(T >= 2):
        proof.step("beyond", 1 / (T - 1) <= 1, by=path.nonincreasing(1 / (T - 1), since=2))
    assert [each.verdict for each in proof.result.steps] == ["refuted", "proved"]


def test_a_fact_does_not_pass_to_another_equation():
    proof, F, path = simple_path()
    other, _, frictionless = simple_path(HeavyBallFlow(0))
    U = F.gap(path.x(T)) + norm2(path.velocity(T)) / 2
    loss = equal(path.derivative(U), -norm2(path.velocity(T)))
    other.step("borrowed", loss, by=proof.step("loss", loss, by=path.equation(T)))
    other.step("own", equal(frictionless.derivative(U), 0), by=frictionless.equation(T))
    assert [each.verdict for each in other.result.steps] == ["refuted", "proved"]


@pytest.mark.parametrize(
    ("misuse", "cause"),
    [
        (lambda F, path: path.derivative(norm2(path.offset(T))), "regular_minimisers"),
        (lambda F, path: path.derivative(F.gradient(path.x(T))), "not known to have"),
        (lambda F, path: path.derivative(path.x(2 * T)), "not known to have"),
        (lambda F, path: path.derivative(path.acceleration(T)), "not known to have"),
        (lambda F, path: path.derivative(maximum(T, 1)), "no rule"),
        (lambda F, path: path.gronwall(T, T), "does not depend on t"),
        (lambda F, path: path.nonincreasing(T, since=T), "does not depend on t"),
        (lambda F, path: path.nonincreasing(path.x(T)), "not a number"),
        (lambda F, path: simple_path("heavy-ball"), "neither"),
        (lambda F, path: simple_path(HeavyBallFlow(F.minimum)), "parameters and t alone"),
        (lambda F, path: simple_path(GradientFlow())[2].derivative(path.velocity(T)), "not known"),
        (lambda F, path: vanishing_damping_proof(3, least_start=0), "must be defined"),
        (lambda F, path: gradient_flow_proof(1, regular=False), "regular_minimisers"),
    ],
)
def test_what_has_no_derivative_is_refused(misuse, cause):
    _, F, path = simple_path()
    with pytest.raises(InputError, match=cause):
        misuse(F, path)


def test_a_composite_objective_has_no_trajectory():
    proof = Proof()
    with pytest.raises(InputError, match="h must be 0"):
        Trajectory(proof, GradientFlow(), proof.objective(SmoothConvex(1), Convex()))


EXPRESSIONS = st.recursive(
    st.sampled_from([T, T, number(2), number(1) / 3]),
    lambda parts: st.builds(
        lambda rule, a, b: rule(a, b),
        st.sampled_from(
            [
                lambda a, b: a + b,
                lambda a, b: a - b,
                lambda a, b: a * b,
                lambda a, b: a / (1 + b**2),
                lambda a, b: (1 + a**2) ** (b / (1 + b**2)),
                lambda a, b: -(a**1) / 3,
                lambda a, b: exp(-(a**2)),
                lambda a, b: log(1 + a**2) * sqrt(1 + b**2),
            ]
        ),
        parts,
        parts,
    ),
    max_leaves=5,
)


@settings(max_examples=80)
@given(EXPRESSIONS, st.floats(-2, 2))
def test_the_rules_of_differentiation(expression, time):
    assert all(plain(each, {T: time}) for each in differentiable_where(expression, T))
    quotient = (plain(expression, {T: time + 1e-6}) - plain(expression, {T: time - 1e-6})) / 2e-6
    assert plain(derivative(expression, T), {T: time}) == pytest.approx(quotient, 1e-5, 1e-6)


@pytest.mark.parametrize("expression", [sqrt(T), log(T), 1 / T, T**-1, T ** number("0.5"), T**T])
def test_the_rules_do_not_apply_at_a_singularity(expression):
    assert not all(plain(each, {T: 0.0}) for each in differentiable_where(expression, T))


@settings(max_examples=60)
@given(st.sampled_from(list(CASES)), st.lists(st.integers(-6, 6), min_size=8, max_size=8))
def test_the_derivative_of_the_projection(case, halves):
    """Half-integers land on the faces and corners, where only a right derivative exists."""
    problem, x0, _ = CASES[case]
    x, v = np.reshape(halves, (2, 4))[:, : len(x0)] / 2
    flow = solvers.Flow(np.zeros(1), x[None], v[None])
    proof, _, path = simple_path(regular_minimisers=True)
    assert along(proof, problem, flow, {})(path.sliding(T).claim).all()


@settings(max_examples=40)
@given(EXPRESSIONS, st.sampled_from([1, -1]), st.integers(-2, 1))
def test_the_lemma_on_monotone_functions(expression, sign, since):
    value = sign * expression
    lemma = does_not_increase(value, derivative(value, T), [], T, number(since))
    premise, consequence = (part.args[1] for part in bare(lemma.claim).args)
    times = np.linspace(since, since + 1, 21)
    holding = takewhile(lambda time: plain(premise, {T: time}), times)
    assert all(plain(consequence, {T: time}) for time in holding)
