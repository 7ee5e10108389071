import dataclasses
import json
from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest

import pep
import solvers
from lyapunov import classes
from lyapunov.certificates.objective import converted
from pep import worst
from pep.__main__ import main
from pep.lower.attained import best_instance
from pep.lower.instance import replayed
from pep.lower.interpolation import interpolants
from pep.lower.program import worst_samples
from pep.lower.shapes import subclasses
from solvers.methods import Method
from solvers.methods.base import Position
from solvers.problems import piecewise
from tests.disturbed.last_places import disturb, disturbed

CONVEX = {"function_class": "convex", "initial": "distance"}
SMOOTH_GRADIENT = {"smooth": True, "metric": "gradient"}


def replay(result):
    """The ratio of a run of `solvers`, measured without the code that found the instance."""
    problem, instance = result.problem, result.instance
    states = solvers.trajectory(instance.problem, instance.x0, instance.method, problem.iterations)
    measures = {
        "gap": instance.problem.value,
        "distance": lambda x: x @ x,
        "gradient": lambda x: np.sum(instance.problem.gradient(x) ** 2),
    }
    points = [state.x for state in states]
    chosen = {"last": points[-1:], "best": points, "average": [np.mean(points, axis=0)]}
    metric = min(map(measures[problem.metric], chosen[problem.iterate]))
    initial = measures[problem.initial](instance.x0)
    if problem.initial_bound is None:
        return metric / initial
    assert initial <= problem.initial_bound
    return metric


def assert_in_class(objective, instance):
    """The classes' own inequalities, at points around the start, the minimiser and far away."""
    x0, random = instance.x0, np.random.default_rng(0)
    noise = random.normal(size=(6, len(x0))) * np.linalg.norm(x0)
    points = [x0, 0 * x0, x0 / 2, *(x0 + noise[:2] / 20), *(noise[2:4] / 3), *(5 * noise[4:])]
    size = 1e-9 * float(objective.smoothness or 1) * (x0 @ x0)
    for name, kind in objective.terms.items():
        term, kind = instance.problem.terms[name], converted(kind, float)
        if isinstance(term, solvers.Hull):
            assert isinstance(kind, classes.Indicator)
            widest = max(np.linalg.norm(a - b) for a, b in permutations(term.points, 2))
            assert widest <= (kind.diameter or np.inf)
            points = [term.project(x) for x in points]
            continue
        samples = [classes.Sample(x, term.value(x), term.gradient(x)) for x in points]
        for a, b in permutations(samples, 2):
            assert kind.interpolation(a, b).slack >= -size
            assert np.linalg.norm(a.gradient) <= getattr(kind, "M", np.inf) * (1 + 1e-15)
    assert instance.problem.value(0 * x0) == 0
    for x in points:
        assert instance.problem.value(x) >= float(objective.mu) / 2 * (x @ x) - size


def assert_real(result):
    assert result.certified and result.lower <= result.upper
    assert replay(result) == pytest.approx(result.lower, rel=1e-7)
    assert_in_class(result.problem.objective, result.instance)


@pytest.mark.parametrize(
    ("kappa", "momentum", "iterations", "lower", "dimension", "tight"),
    [
        ("1/100", "9/10", 1, 0.9950000, 1, True),
        ("1/100", "9/10", 5, 0.9342795, 1, True),
        ("1/100", "9/10", 10, 0.7930947, 1, True),
        ("1/10", "7/10", 5, 0.4968101, 2, False),
        ("1/10", "7/10", 10, 0.1597890, 2, False),
        ("1/3", "4/9", 5, 0.1300209, 2, False),
    ],
)
def test_the_reference_values_are_attained(kappa, momentum, iterations, lower, dimension, tight):
    result = pep.worst_case("vfista", kappa=kappa, momentum=momentum, iterations=iterations)
    assert result.lower == pytest.approx(lower, rel=1e-5)
    assert (result.instance.dimension, result.tight) == (dimension, tight)
    assert_real(result)


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("gradient", {"smooth": True, **CONVEX}),
        ("fista", {"L": 7, **CONVEX}),
        ("fista", {"penalty": "indicator", **CONVEX}),
        ("fista", {"penalty": "indicator", "diameter": 1, **CONVEX}),
        ("fista", {"penalty": "lipschitz", "M": 3, "initial_bound": 2, **CONVEX}),
        ("ogm", CONVEX),
        ("proximal-point", CONVEX),
        ("vfista", {"function_class": "strongly-convex", "kappa": "1/10", "momentum": "7/10"}),
        ("item", {"function_class": "strongly-convex", "kappa": "1/10", "metric": "distance"}),
        ("heavy-ball", {"momentum": "1/2", "smooth": True, "iterate": "average", **CONVEX}),
        ("fista", {"function_class": "convex", **SMOOTH_GRADIENT}),
        ("gradient", {"function_class": "nonconvex", "iterate": "best", **SMOOTH_GRADIENT}),
        ("gradient", {**CONVEX, "function_class": "lipschitz", "step_size": "2/5"}),
    ],
)
def test_the_bounds_meet_where_interpolation_is_exact(method, options):
    result = pep.worst_case(method, iterations=4, **options)
    assert result.tight
    assert_real(result)


@pytest.mark.parametrize(
    "options",
    [
        {"smooth": True},
        {"unique": True, "L": "1/1000", "iterate": "best"},
        {"function_class": "quasi-strongly-convex", "metric": "distance", "initial": "distance"},
        {"function_class": "polyak-lojasiewicz", "smooth": True},
    ],
)
def test_a_condition_on_the_sum_is_met_everywhere(options):
    result = pep.worst_case("vfista", kappa="1/5", momentum="4/5", iterations=4, **options)
    assert result.lower > result.upper / 20
    assert_real(result)


def test_smooth_growth_is_attained_exactly_once_the_bound_is_tightened():
    setting = {"kappa": "1/10", "momentum": "1/2", "step_size": "1/2", "smooth": True}
    result = pep.worst_case("heavy-ball", iterations=5, tighten=True, **setting)
    assert result.tight and result.upper < 0.787682
    assert_real(result)


def test_more_effort_attains_more():
    efforts = ("none", "quick", "auto", "thorough")
    setting = {"kappa": "1/10", "momentum": "7/10", "iterations": 5}
    none, quick, auto, thorough = (pep.worst_case("vfista", attain=e, **setting) for e in efforts)
    assert none.lower is None and not none.tight
    assert quick.lower + 0.004 < auto.lower < thorough.lower - 0.004
    assert_real(thorough)


@pytest.fixture(scope="module")
def whole_turn():
    setting = {"kappa": "1/10", "momentum": "7/10", "iterations": 40, "pairs": "neighbours"}
    return pep.worst_case("vfista", **setting)


@pytest.mark.xdist_group("whole turn")
def test_a_run_that_spirals_through_a_whole_turn_is_still_attained(whole_turn):
    assert whole_turn.upper / 3 < whole_turn.lower < whole_turn.upper < whole_turn.stated
    assert_real(whole_turn)


@pytest.mark.xdist_group("whole turn")
def test_a_whole_turn_is_attained_whatever_the_rounding(whole_turn, monkeypatch):
    disturb(1, monkeypatch.setattr)
    instance = best_instance(whole_turn.problem, None, whole_turn.primal, "auto")
    assert whole_turn.upper / 3 < instance.value < whole_turn.upper


@pytest.mark.xdist_group("whole turn")
def test_a_run_that_falls_into_the_minimiser_stays_there_whatever_the_rounding(whole_turn):
    """With no clearance, all the pieces meet at the minimiser, and `nnls` goes wrong there."""
    problem = whole_turn.problem
    shapes = dict(subclasses(problem.objective))["h"]
    primal, _ = worst_samples(problem, {"h": shapes["h"]}, "neighbours")
    instance = next(interpolants(problem, shapes, primal, ""))
    f, h = instance.problem.terms["f"], instance.problem.terms["h"]
    for seed in range(8):
        moved = solvers.MaxAffine(*disturbed((h.slopes, h.offsets), seed), floor=h.floor)
        run = replayed(problem, {"f": f, "h": moved}, disturbed(instance.x0, seed), "")
        assert run.value == pytest.approx(instance.value, abs=1e-9) and run.value < whole_turn.upper


def test_a_run_with_a_wrong_proximal_point_is_dropped(monkeypatch):
    monkeypatch.setattr(piecewise, "cheapest_weights", lambda _, costs: np.eye(len(costs))[0])
    result = pep.worst_case("vfista", kappa="1/10", momentum="7/10", iterations=5)
    assert "quadratic" in result.instance.description
    assert_real(result)


def test_an_excess_that_comes_from_rounding_leaves_the_certificate(monkeypatch):
    honest = solvers.MaxAffine.prox

    def magnified_rounding(self, x, step):
        return honest(self, x, step) * (3 + np.sin(1e15 * x))

    monkeypatch.setattr(solvers.MaxAffine, "prox", magnified_rounding)
    result = pep.worst_case("vfista", kappa="1/100", momentum="9/10", iterations=2, attain="quick")
    assert result.certified and result.lower is None


@pytest.mark.parametrize(
    ("iterations", "iterate", "step"), [(20, "best", 21**-0.5), (26, "last", "1/5")]
)
def test_a_long_subgradient_run_is_attained(iterations, iterate, step):
    setting = {"function_class": "lipschitz", "initial": "distance", "step_size": step}
    result = pep.worst_case("gradient", iterations=iterations, iterate=iterate, **setting)
    assert result.tight
    assert_real(result)


def test_the_gradient_of_a_composite_is_its_least_subgradient():
    result = pep.worst_case("proximal-point", iterations=3, metric="gradient", **CONVEX)
    assert result.lower == pytest.approx(1 / 9, rel=1e-5)
    instance = result.instance
    x = solvers.trajectory(instance.problem, instance.x0, instance.method, 3)[-1].x
    assert x != 0 and instance.problem.value(x) / abs(x) == pytest.approx([1 / 3], rel=1e-5)


def test_noisy_samples_still_give_a_function_of_the_class():
    result = pep.worst_case("vfista", kappa="1/10", momentum="7/10", iterations=5, attain="none")
    random = np.random.default_rng(0)
    for _, shapes in subclasses(result.problem.objective):
        primal, _ = worst_samples(result.problem, shapes, "auto")
        atoms = {name: v + 0.01 * random.normal(size=v.shape) for name, v in primal.atoms.items()}
        values = {name: value * 0.9 for name, value in primal.values.items()}
        noisy = dataclasses.replace(primal, atoms=atoms, values=values)
        instances = list(interpolants(result.problem, shapes, noisy, "noise"))
        assert instances
        for instance in instances:
            assert instance.value < result.upper
            assert_in_class(result.problem.objective, instance)


@dataclasses.dataclass(frozen=True)
class ThreeTerms(Method):
    def start(self, x0):
        return Position(x0)

    def step(self, state, oracle, k):
        gradient = oracle.gradient(state.x) + oracle.gradient(state.x, "g")
        return Position(oracle.prox(state.x - Fraction(1, 3) * gradient, Fraction(1, 3)))


def test_a_method_that_names_its_terms_has_an_instance_too():
    terms = {"f": classes.SmoothConvex(1), "g": classes.SmoothConvex(2), "h": classes.Convex()}
    question = {"function_class": pep.Objective(terms), "initial": "distance"}
    result = pep.worst_case(ThreeTerms, iterations=3, **question)
    assert result.lower == pytest.approx(3 / 12, rel=1e-5)
    assert_real(result)


def test_a_tiny_worst_case_is_attained_to_its_own_digits():
    setting = {"function_class": "strongly-convex", "kappa": "1/2", "smooth": True}
    question = {"metric": "distance", "initial": "distance", "iterations": 20}
    result = pep.worst_case("gradient", **setting, **question)
    assert result.lower == pytest.approx(4.0**-20, rel=1e-9, abs=0) and result.tight


def test_a_certificate_that_a_run_contradicts_is_withdrawn(monkeypatch):
    honest = worst.certify

    def lowered(*arguments):
        result = honest(*arguments)
        return dataclasses.replace(result, bound=result.bound * Fraction(98, 100))

    monkeypatch.setattr(worst, "certify", lowered)
    result = pep.worst_case("vfista", kappa="1/100", momentum="9/10", iterations=2)
    assert not result.certified and result.upper is None
    assert "a run attains 0.9855" in result.reason


def test_the_command_reports_the_interval_and_an_instance_that_can_be_rebuilt(capsys):
    words = [
        "worst-case",
        "--method",
        "vfista",
        "--momentum",
        "7/10",
        "--kappa",
        "1/10",
        "--iterations",
    ]
    assert main([*words, "2"]) == 0
    assert "]: the bounds meet" in capsys.readouterr().out
    assert main([*words, "5"]) == 0
    assert "]: 1.6% apart" in capsys.readouterr().out
    assert main([*words, "5", "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    terms = answer["instance"]["terms"]
    built = {name: getattr(solvers, term.pop("class"))(**term) for name, term in terms.items()}
    problem, x0 = solvers.PiecewiseSum(built, L=1), np.array(answer["instance"]["x0"])
    run = solvers.minimize(problem, x0, "vfista", momentum=0.7, tol=0, max_iter=5)
    assert run.fun / problem.value(x0) == pytest.approx(answer["lower"], rel=1e-9)
    assert main([*words, "5", "--attain", "thorow"]) == 2
    assert "'thorough'" in capsys.readouterr().err
