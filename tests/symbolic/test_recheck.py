"""The script holds for true proofs, fails when it is changed, and says what it leaves out."""

import ast
import re
import subprocess
import sys
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from lyapunov import Proof, equal, norm2, sqrt
from lyapunov.kernel import rules
from lyapunov.papers import claims_of
from lyapunov.symbolic import sympy_script
from lyapunov.symbolic.standalone import checks
from lyapunov.symbolic.standalone.algebra import Failure, expanding
from lyapunov.verify.command import main

a, b = sympy.symbols("a b")
u, v = sympy.symbols("u v", commutative=False)
ONE = sympy.S.One


def run(script, tmp_path):
    path = tmp_path / "recheck.py"
    path.write_text(script, encoding="utf-8")
    done = subprocess.run(
        [sys.executable, "-I", "-O", path], capture_output=True, encoding="utf-8", cwd=tmp_path
    )
    assert done.stderr == ""
    return done.returncode, done.stdout


def counts(output):
    """Identities, signs that hold, signs that rest on z3, and failures."""
    return tuple(map(int, re.findall(r"\d+(?= )", output.splitlines()[-1].replace("z3", "z"))))


def changed(script, old, new):
    assert old in script
    return script.replace(old, new, 1)


def test_the_papers_hold(tmp_path, checked):
    script = sympy_script([checked(c.id) for c in (*claims_of("aujol"), *claims_of("improved"))])
    status, output = run(script, tmp_path)
    identities, signs, on_z3, failures = counts(output)
    assert (status, failures) == (0, 0)
    assert identities > 200
    assert signs > 4 * on_z3
    assert output.count("rests on z3, in") == on_z3 > 0
    for claim in (*claims_of("aujol"), *claims_of("improved")):
        assert f"({claim.id})" in output
    assert "Not re-checked: 'theorem2, (19): refuted as printed'" in output


@pytest.fixture(scope="module")
def improved(tmp_path_factory):
    path = tmp_path_factory.mktemp("script") / "appendix.py"
    assert main(["improved", "--summary", "--sympy", str(path)]) == 0
    return path.read_text(encoding="utf-8")


def test_a_changed_multiplier_fails(improved, tmp_path):
    status, output = run(changed(improved, "(D - a, w(", "(D - 2*a, w("), tmp_path)
    assert (status, counts(output)[-1]) == (1, 1)
    assert "FAILS, in '(6)': the identity does not hold" in output


def test_a_changed_sign_fails(improved, tmp_path):
    status, output = run(changed(improved, "goal=S_ >= 0", "goal=S_ > 0"), tmp_path)
    assert (status, counts(output)[-1]) == (1, 1)
    assert "FAILS, in '(7)': no certificate shows" in output


def test_the_script_stands_alone(improved):
    nodes = list(ast.walk(ast.parse(improved)))
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    modules |= {each.name for node in nodes if isinstance(node, ast.Import) for each in node.names}
    assert {name.split(".")[0] for name in modules} - sys.stdlib_module_names == {"sympy"}
    assert not any(isinstance(node, ast.Assert) for node in nodes)
    assert improved.startswith("# Written by lyapunov: a re-check with sympy.\n")


def test_a_used_claim_is_included():
    (lemma5,) = (claim for claim in claims_of("aujol") if claim.id == "lemma5")
    script = sympy_script([lemma5.check()])
    assert script.index("(lemma2)") < script.index("(lemma3)") < script.index("(lemma5)")


def test_users_text_stays_text(tmp_path):
    text = "\"\"\"'''\nraise SystemExit(7)  # \\"
    proof = Proof(text, text)
    names = ["lambda", "sqrt", "S", "√a", "sqrt_a", "1st", "a\"b'", "変数", "norm2"]
    parameters = proof.parameters(" ".join(names))
    (w,) = proof.parameters("w", "vector")
    proof.assume(*(each > 0 for each in parameters))
    total = proof.define(text, sum(parameters))
    proof.conclude(text, norm2(total * w) >= parameters[3] * parameters[4] * norm2(w))
    proof.cited(text, total > 1, is_conclusion=False)
    status, output = run(sympy_script([proof]), tmp_path)
    assert (status, counts(output)[::2]) == (0, (1, 0))


def test_unusual_residuals_hold(tmp_path):
    proof = Proof()
    r, s, t = proof.parameters("r s t")
    x, y = proof.parameters("x y", "vector")
    n = proof.index("n")
    proof.assume(r >= 0, s >= 0, t**2 <= r * s)
    proof.step("no safe pivot", r * norm2(x) + 2 * t * (x @ y) + s * norm2(y) >= 0)
    with proof.assuming(equal(s, 0)) as zero:
        for goal in (equal(s * (x @ y), 0), s * (x @ y) >= 0):
            proof.step("zero on the region", goal, by=rules.combine(goal, [], [zero]))
    proof.step("strict", norm2(x) + 1 + r > 0)
    proof.step("roots", sqrt(2) * (x @ y) <= norm2(x) + norm2(y) / 2)
    proof.step("a half", equal((r + 1) ** Fraction(1, 2), (1 + r) ** Fraction(1, 2)))
    total = proof.total(lambda k: r * k)
    proof.step("a sum", equal(total[n + 1], total[n] + r * (n + 1)), by=total.step(n))
    harmonic = proof.define("H", lambda n: 1 / (n + 2))
    proof.step("whole arguments", harmonic[0] + harmonic[1] > harmonic[n])
    proof.conclude("a long sum", sum(r / k for k in range(1, 400)) >= r)
    assert {step.verdict for step in proof.result.steps} == {"proved"}
    script = sympy_script([proof])
    assert "form=" in script
    assert "vanishing=" in script
    assert run(script, tmp_path)[0] == 0


def test_nothing_proved_is_no_success(tmp_path):
    proof = Proof("wrong")
    (r,) = proof.parameters("r")
    proof.conclude("false", r >= 0)
    status, output = run(sympy_script([proof]), tmp_path)
    assert status == 1
    assert "Not re-checked: 'wrong'" in output


def holds(write):
    with sympy.evaluate(False):
        inference = write()
    try:
        return not expanding(inference.check, inference.rewrite).unshown
    except Failure:
        return False


@pytest.mark.parametrize(
    ("write", "needed"),
    [
        (lambda **k: checks.Combination("", sympy.Eq(a / a, 1), **k), a > 0),
        (lambda **k: checks.Combination("", sympy.Eq(sympy.sqrt(a) ** 2, a), **k), a >= 0),
        (lambda **k: checks.Combination("", a * b >= 0, [(a, b >= 0)], **k), a >= 0),
        (lambda **k: checks.Combination("", a**2 * b > 0, [(a**2, b > 0)], **k), a < 0),
        (lambda **k: checks.Combination("", a + b > a, [(ONE, b >= b)], rest=b, **k), b > 0),
        (lambda **k: checks.Combination("", a * checks.norm2(u) >= 0, (), [(a, u)], **k), a > 1),
        (lambda **k: checks.Combination("", a * b >= 0, vanishing=[(a, b)], **k), sympy.Eq(a, 0)),
        (
            lambda **k: checks.Combination(
                "",
                checks.norm2(u) + 2 * a * checks.inner(u, v) + checks.norm2(v) >= 0,
                form=([u, v], [[ONE, a], [a, ONE]]),
                **k,
            ),
            a**2 <= 1,
        ),
        (lambda **k: checks.Deduction("", (a - sympy.sqrt(2)) ** 2 + 0 * a > 0, **k), a < 1),
        (lambda **k: checks.Deduction("", checks.any_of(1 / a > 0, a <= 0), **k), a > 0),
        (lambda given: checks.Deduction("", b > 0, given=[a * b / a > 0, *given]), a > 0),
    ],
)
def test_each_kind_of_sign_is_asked_for(write, needed):
    assert holds(lambda: write(given=[needed]))
    assert not holds(lambda: write(given=[]))


FACTORS = [a, b, a - 1, a - b, a + b, a * b - 1, a**2 - 2, b**2 + 1, a - sympy.sqrt(2), 2 * b - 1]
RELATIONS = st.builds(
    lambda factors, sign, relation: checks.compared(sign * sympy.Mul(*factors), relation),
    st.lists(st.sampled_from(FACTORS), min_size=1, max_size=2),
    st.sampled_from([1, -1]),
    st.sampled_from([">=", ">", ">=", ">", "==", "!="]),
)
VALUES = [*map(sympy.Rational, ("-3", "-1", "0", "1/2", "1", "3")), sympy.sqrt(2)]


@settings(max_examples=100)
@given(st.lists(RELATIONS, max_size=3), RELATIONS)
def test_a_sign_that_is_shown_has_no_counterexample(premises, goal):
    if holds(lambda: checks.Deduction("", goal, given=premises)):
        for point in ({a: x, b: y} for x in VALUES for y in VALUES):
            truths = (f.func(f.lhs.xreplace(point).expand(), 0) for f in (goal.negated, *premises))
            assert not all(truths)
