"""A model's certificate is untrusted input: no change to it may prove a false bound."""

import copy
import json
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lyapunov import InputError
from lyapunov.certificates import check, check_file

# One gradient step on a convex 1-smooth f, from within 1 of a minimiser. The worst gap is 1/6.
STORED = Path(__file__).parent / "stored" / "model-version-1.json"
GOOD = json.loads(STORED.read_text(encoding="utf-8"))


def changed(path, value):
    data = place = copy.deepcopy(GOOD)
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value
    return data


def paths(node, start=()):
    children = (
        node.items()
        if isinstance(node, dict)
        else enumerate(node)
        if isinstance(node, list)
        else ()
    )
    return [start, *(path for key, child in children for path in paths(child, (*start, key)))]


def test_the_stored_certificate_proves_its_bound():
    verdict = check_file(STORED)
    assert verdict.valid
    assert Fraction(1, 6) <= Fraction(GOOD["bound"]) <= Fraction(1, 6) + Fraction(1, 10**5)
    assert "The function f is convex and 1-smooth" in verdict.statement
    assert "The inequality interpolation of f." in verdict.trusted


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        (("bound",), "1/7", "constant term is negative"),
        (("shares",), ["0"], "must sum to 1"),
        (("model", "maps", "f", "classes", 0, "L"), "2", "not positive semidefinite"),
        (("model", "maps", "f", "classes", 0), {"class": "Convex"}, "not positive semidefinite"),
        (("model", "hypotheses"), {}, "not an inequality"),
        (("multipliers", "hypothesis 1"), "-1", "multiplier of"),
        (("multipliers", "hypothesis 1"), [["1"], ["0", "1"]], "of that size"),
        (("multipliers", "f: interpolation 1 2"), "5", "does not cancel"),
        (("multipliers", "f: interpolation 1 9"), "0", "not an inequality"),
    ],
)
def test_a_tampered_certificate_is_rejected(path, value, cause):
    assert cause in check(changed(path, value)).cause


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (("shears",), [{"x0": {"x0": "-1"}}], "leaves alone"),
        (("model", "maps", "f", "classes", 0, "L"), "-1", "out of its range"),
        (("model", "maps", "f", "classes", 0), {"class": "Monotone"}, "unknown class"),
        (("model", "maps", "f", "adjoint_of"), "f", "cannot be the adjoint"),
        (("model", "maps", "f", "samples", 0, "point"), {"x + y": "1"}, "a name must be"),
        (("model", "maps", "f", "samples", 0, "point"), {"f": "1"}, "two things"),
        (("model", "maps", "f", "samples"), GOOD["model"]["maps"]["f"]["samples"] * 100, "pairs"),
        (
            ("model", "maps", "f", "samples", 0, "point"),
            {f"a{i}": "1" for i in range(401)},
            "vectors",
        ),
        (("model", "metrics"), [], "no metric"),
        (("bound",), "1e99999", "digits"),
    ],
)
def test_a_malformed_certificate_is_refused(path, value, message):
    with pytest.raises(InputError, match=message):
        check(changed(path, value))


JUNK = st.recursive(
    st.none()
    | st.booleans()
    | st.integers(-2, 4)
    | st.sampled_from(["0", "-1", "1/3", "f", "", "1/0"]),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["x0", "f", "L"]), inner)
    ),
    max_leaves=4,
)


@settings(max_examples=400)
@given(st.sampled_from(paths(GOOD)[1:]), JUNK)
def test_any_change_gives_a_verdict_or_a_clear_error(path, value):
    try:
        verdict = check(data := changed(path, value))
    except InputError:
        return
    if verdict.valid and path[0] != "model":
        assert Fraction(data["bound"]) >= Fraction(1, 6)


def test_shears_that_would_take_long_are_refused():
    first, second = ([f"{stem}{i}" for i in range(100)] for stem in "ab")
    shears = [{"x0": dict.fromkeys(first, "1")}, {a: dict.fromkeys(second, "1") for a in first}]
    data = changed(("shears",), shears + [{}] * 18)
    data["model"]["hypotheses"]["hypothesis 1"]["rows"][0][0]["products"] *= 2000
    with pytest.raises(InputError, match="change of basis"):
        check(data)
