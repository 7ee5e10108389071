"""Each text under its standing assumptions, and what the reports say of the findings."""

import io
from fractions import Fraction
from pathlib import Path

import pytest
from rich.console import Console

from lyapunov.findings import counts_in_words, distinct_findings
from lyapunov.papers import PAPERS, claims_of
from lyapunov.papers.talk.spiral import RATIO
from lyapunov.presentation import caveats, verdict_line
from lyapunov.tactics.eventually import eventual_parts
from lyapunov.verify.terminal import print_report

README = Path(__file__).parents[2] / "README.md"


@pytest.fixture
def step(checked):
    def find(claim, label):
        (found,) = [each for each in checked(claim).result.steps if each.label == label]
        return found

    return find


@pytest.fixture
def results(checked):
    return [checked(claim.id).result for paper in PAPERS for claim in claims_of(paper)]


def test_every_finding_has_a_model_labelled_weight_and_a_summary(results):
    steps = [(result.id, step) for result in results for step in result.findings]
    assert len(steps) > 50
    for name, step in steps:
        assert step.finding and step.finding.model_labelled and step.finding.summary, (name, step)


def test_the_readme_has_the_counts_and_the_claims_that_change(results):
    readme, found = " ".join(README.read_text("utf-8").split()), distinct_findings(results)
    assert counts_in_words(found) in readme
    changed = [each.places[0].claim.id for each in found if each.weight == "statement"]
    assert changed
    assert [name for name in changed if f"`{name}`" not in readme] == []


def test_theorem2_is_one_finding_wherever_it_recurs(checked):
    names = ["talk.vfista-bound", "corollary1", "theorem2"]
    found = [f for f in distinct_findings([checked(n).result for n in names]) if f.matters]
    assert [{claim.id for claim, _ in each.places} for each in found] == [set(names)]


@pytest.mark.parametrize("name", ["lemma6", "wang.apm", "talk.fista", "ghadimi.theorem2"])
def test_the_texts_are_called_preprints_and_slides(checked, name):
    said = " ".join(caveats([checked(name).result]))
    assert "preprints and slides" in said
    assert ("January 2025" in said) == (name == "lemma6")


def test_theorem2_opens_with_the_verdict_the_fault_and_the_repair(checked):
    console = Console(file=io.StringIO(), width=100)
    print_report(console, [checked("theorem2").result])
    lines = console.file.getvalue().splitlines()
    assert lines[0] == "Theorem 2: corrected (refuted as printed), with the added hypothesis τ < ω"
    opening = " ".join(" ".join(lines[1:6]).split())
    for part in ("statement changes (model-labelled)", "Witness:", "proved: add τ < ω"):
        assert part in opening
    assert len(lines) <= 110


@pytest.mark.parametrize(
    ("name", "proviso"),
    [
        ("lemma4", "added hypothesis κ ≤ 3"),
        ("lemma1", "added hypothesis ψ"),
        ("table2", "in place of (25)"),
        ("ghadimi.theorem1", "x₋₁ = x₀"),
        ("ghadimi.theorem3", "y₀ = x₀"),
        ("wang.theorem4.1", "ρ is the minimum"),
        ("apidopoulos.theorem3.1", "added hypothesis ∀u: f(u) − f* < ρ"),
        ("apidopoulos.corollary3.3", "added hypothesis L(2)"),
        ("talk.vfista", "μ ≤ L"),
        ("talk.algorithm1", "μ ≤ L"),
    ],
)
def test_a_verdicts_line_says_what_was_added_or_chosen(checked, name, proviso):
    assert proviso in verdict_line(checked(name).result)


def test_ghadimi_17_and_18_hold_at_0_from_one_start(step):
    for label in ("(17), the step of x + p at k = 0", "(18), k = 0"):
        found = step("ghadimi.theorem3", label)
        assert found.as_printed == "proved"
        assert "y_0 = x_{−1} − (1/L) ∇f(x_{−1})" in map(str, found.assuming)
    telescoped = step("ghadimi.theorem3", "(18), telescoped")
    assert telescoped.as_printed == "proved"
    assert "f(x_{−1}) − f*" in str(telescoped.derived)


def test_aujol_86_is_a_definition_and_87_carries_its_slip(step):
    assert not step("theorem3", "(86), against (36)").is_finding
    assert step("theorem3", "(87)").witness


def test_corollary1_maximises_over_pairs_and_is_not_refuted(step):
    found = step("corollary1", "(26)")
    assert "∀ω′: ∀τ′:" in str(found.formula)
    assert (found.verdict, found.as_printed, found.witness) == ("corrected", "unknown", None)
    assert step("corollary1", "(25), τ has no maximum over all pairs").verdict == "proved"


def test_the_comparison_above_3_holds_for_the_constant_that_growth_gives(step):
    found = step("remarks", "Section 4.2.1, against Apidopoulos et al. when L/μ > 3")
    assert found.as_printed == "proved"
    assert "μ/4" in verdict_line(found)


@pytest.mark.parametrize(
    ("claim", "label"),
    [
        ("apidopoulos.theorem3.2", "(4.38), the display that follows"),
        ("apidopoulos.theorem3.2", "(4.39)"),
        ("apidopoulos.lemma4.3", "(B.38), second line"),
    ],
)
def test_a_display_for_large_n_is_not_refuted_at_a_small_one(step, claim, label):
    found = step(claim, label)
    assert eventual_parts(found.formula) is not None
    assert (found.verdict, found.witness) == ("corrected", None)


def test_lemma_a2_keeps_the_step_of_the_scheme(checked):
    result = checked("apidopoulos.lemmaA.2").result
    assert "γ ≤ 1/L" in str(result.statement[0])
    assert verdict_line(result).startswith("proved, under the reading: γ ≤ 1/L")


def test_a_valley_has_the_lojasiewicz_inequality_and_not_the_growth(step):
    found = step("apidopoulos.remarks", "(2.2), L(2) is equivalent to the Łojasiewicz inequality")
    assert (found.verdict, found.witness.functions) == ("corrected", ["f(u1, u2) = u1²"])


def test_the_witness_against_the_proximal_gradient_rate_has_kappa_below_1(checked):
    result = checked("talk.forward-backward-growth").result
    (found,) = [each for each in result.steps if each.witness]
    assert Fraction(found.witness.values["μ"]) / Fraction(found.witness.values["L"]) == 0.5
    assert str(RATIO[0] ** 2 + RATIO[1] ** 2) in " ".join(map(str, result.notation))
    assert {each.verdict for each in result.steps if each.label.startswith("A spiral")} == {
        "proved"
    }


def test_cutting_inertia_is_read_informally(checked):
    result = checked("talk.cutting-inertia").result
    assert result.findings == []
    assert "forgets all but its last iterate" in verdict_line(result)
