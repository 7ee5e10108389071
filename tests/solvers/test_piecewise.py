from itertools import pairwise

import numpy as np
import pytest
import scipy.optimize
from hypothesis import given, settings
from hypothesis import strategies as st

import solvers
from solvers import Hull, MaxAffine, PiecewiseSum
from solvers.problems import piecewise

seeds = st.integers(0, 10**6)


def drawn(seed, **shape):
    random = np.random.default_rng(seed)
    pieces, dimension = random.integers(1, 9), random.integers(1, 4)
    slopes = random.normal(size=(pieces, dimension)) * 10.0 ** random.integers(-3, 1, (pieces, 1))
    offsets = np.maximum(random.normal(size=pieces), 0) / 3
    function = MaxAffine(slopes, offsets, tilt=random.normal(size=dimension), **shape)
    return function, random.normal(size=(12, dimension)) * 10.0 ** random.integers(-2, 2, (12, 1))


@settings(max_examples=60)
@given(seeds, st.sampled_from([0, 0.01, 1]), st.sampled_from([None, 2]), st.sampled_from([0, 0.3]))
def test_a_proximal_point_has_the_subgradient_that_defines_it(seed, floor, smoothing, curvature):
    function, (x, *others) = drawn(seed, floor=floor, smoothing=smoothing, curvature=curvature)
    for step in (0.1, 3):
        z = function.prox(x, step)
        for u in [*others, *(z + 1e-3 * u for u in others)]:
            tangent = function.value(z) + (x - z) @ (u - z) / step
            assert tangent <= function.value(u) + 1e-11 * (1 + u @ u + x @ x)


@settings(max_examples=40)
@given(seeds, st.sampled_from([0, 0.5]))
def test_smoothing_gives_a_lipschitz_gradient_and_keeps_growth(seed, floor):
    function, points = drawn(seed, floor=floor, smoothing=2)
    samples = [(x, function.value(x), function.gradient(x)) for x in points]
    for (x, value, gradient), (y, other, slope) in pairwise(samples):
        change = gradient - slope
        assert other + slope @ (x - y) + change @ change / 4 <= value + 1e-11 * (1 + x @ x + y @ y)
        assert function.excess(x) >= 2 * floor / (2 + floor) / 2 * (x @ x) * (1 - 1e-12)


def test_known_functions_are_special_cases():
    huber, cone = solvers.Huber(0.3), solvers.SlowCone(0.1).penalty
    smooth, kinked = (
        MaxAffine([[0.3], [-0.3]], smoothing=1),
        MaxAffine([[0.05], [-0.05]], floor=0.1),
    )
    for x in np.linspace(-3, 3, 61)[:, None]:
        assert smooth.value(x) == pytest.approx(huber.f(x), abs=1e-14)
        assert smooth.gradient(x) == pytest.approx(huber.gradient(x), abs=1e-14)
        assert kinked.value(x) == pytest.approx(cone.value(x), abs=1e-14)
        assert kinked.prox(x, 2) == pytest.approx(cone.prox(x, 2), abs=1e-13)


@settings(max_examples=40)
@given(seeds)
def test_the_projection_on_a_hull_is_at_an_obtuse_angle_to_every_vertex(seed):
    x, *points = np.random.default_rng(seed).normal(size=(7, 3))
    hull = Hull(points)
    nearest = hull.project(3 * x)
    assert ((hull.points - nearest) @ (3 * x - nearest)).max() <= 1e-12
    assert hull.value(nearest) == hull.value(np.mean(points, axis=0)) == 0
    assert hull.value(100 * x / np.linalg.norm(x)) == np.inf


@pytest.mark.parametrize("distance", [1e3, 1e8, 1e12])
def test_a_far_point_is_projected_as_well_as_its_own_digits_allow(distance):
    hull, normal = Hull([[1 / 3, 0], [0, 1 / 7], [0, 0]]), np.array([3, 7])
    on_edge = np.array([0.3, 0.7]) @ hull.points[:2]
    nearest = hull.project(on_edge + distance * normal)
    assert hull.value(nearest) == 0
    assert nearest == pytest.approx(on_edge, abs=1e-14 * distance)


def test_a_thin_hull_holds_its_own_points():
    random = np.random.default_rng(0)
    for _ in range(50):
        hull = Hull(random.normal(size=(9, 3)) * [1, 1e-3, 1e-7])
        assert hull.value(random.dirichlet(np.ones(9)) @ hull.points) == 0


@pytest.mark.parametrize("size", [1, 1e-5, 1e-10])
def test_a_point_near_a_kink_goes_to_it_with_its_own_digits(size):
    """Many pieces meet at the origin, which is where least squares lose their way."""
    random = np.random.default_rng(0)
    for _ in range(20):
        slopes = random.normal(size=(30, 2)) * 10.0 ** random.integers(-3, 1, (30, 1))
        x = size * random.dirichlet(np.ones(30)) @ slopes
        assert np.linalg.norm(MaxAffine(slopes).prox(x, 1)) <= 1e-9 * size


def answers():
    corners, x = [[1, 0], [0, 1], [-1, -1]], np.array([0.9, 0.8])
    return [
        (lambda: MaxAffine(corners).prox(x, 1), [0.35, 0.35]),
        (lambda: MaxAffine(corners, floor=0.1).prox(x, 1), [0.35, 0.35]),
        (lambda: MaxAffine(corners, smoothing=1).gradient(x), [0.55, 0.45]),
        (lambda: Hull(corners).project(x), [0.55, 0.45]),
    ]


@pytest.mark.parametrize(("answer", "expected"), answers())
def test_a_wrong_answer_of_one_solver_is_repaired(monkeypatch, answer, expected):
    monkeypatch.setattr(scipy.optimize, "nnls", lambda A, b, maxiter: (np.ones(A.shape[1]), 0))
    assert answer() == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(("answer", "expected"), answers())
def test_an_answer_that_is_not_optimal_is_never_returned(monkeypatch, answer, expected):
    honest = piecewise.cheapest_weights

    def slightly_wrong(points, costs):
        return (1 - 1e-9) * honest(points, costs) + 1e-9 / len(costs)

    assert answer() == pytest.approx(expected, abs=1e-12)
    monkeypatch.setattr(piecewise, "cheapest_weights", slightly_wrong)
    with pytest.raises(FloatingPointError, match="optimality condition"):
        answer()


def test_a_sum_is_minimised_like_any_problem():
    f = MaxAffine([[0, 0]], curvature=1, tilt=[-3, -3])
    result = solvers.minimize(PiecewiseSum({"f": f, "h": Hull([[0, 0], [2, 0], [0, 2]])}), [0, 0])
    assert result.success and result.x == pytest.approx([1, 1])


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: MaxAffine([1, 2]), "matrix"),
        (lambda: MaxAffine([[1]], [-1]), "negative"),
        (lambda: MaxAffine([[1]], [1, 2]), "fit"),
        (lambda: MaxAffine([[np.nan]]), "NaN"),
        (lambda: MaxAffine([[1]], smoothing=0), "smoothing"),
        (lambda: MaxAffine([[1]], curvature=-1).prox(np.ones(1), 1), "curvature"),
        (lambda: solvers.minimize(PiecewiseSum({"h": Hull([[0, 0]])}), [1.0]), "length 2"),
    ],
)
def test_bad_input_names_its_cause(build, cause):
    with pytest.raises(ValueError, match=cause):
        build()
