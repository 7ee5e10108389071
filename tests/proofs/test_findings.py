"""Weights, repeats and readings, as every report shows them."""

import io
import json
import re
from html import unescape

import pytest
from rich.console import Console

from lyapunov import Finding, InputError, Proof, claim, implies, variable
from lyapunov.findings import counts_in_words, distinct_findings
from lyapunov.presentation import claim_markdown, report_json
from lyapunov.verify.html_report import html_report
from lyapunov.verify.latex_report import latex_report
from lyapunov.verify.terminal import print_report

a = variable("a")
SIGN = Finding("statement", "The sign of a is needed.")


def terminal(results, **options):
    console = Console(file=io.StringIO(), width=200)
    print_report(console, results, **options)
    return console.file.getvalue()


REPORTS = {
    "terminal": terminal,
    "summary": lambda results: terminal(results, summary=True),
    "json": lambda results: json.dumps(report_json(results), ensure_ascii=False),
    "html": lambda results: unescape(html_report(results)),
    "latex": latex_report,
    "markdown": lambda results: claim_markdown(results[0]),
}


def refereed(finding=SIGN):
    proof = Proof("mine")
    proof.step("(1)", a * a > 0, repair=a * a >= 0, weight="slip")
    for label, power in (("(2)", 3), ("(3)", 5)):
        positive = a**power >= 0
        proof.conclude(label, positive, repair=implies(a >= 0, positive), finding=finding)
    return proof.result


def test_a_repeated_finding_is_counted_once_and_the_heaviest_comes_first():
    found = distinct_findings([refereed()])
    assert [(each.weight, each.matters, len(each.places)) for each in found] == [
        ("statement", True, 2),
        ("slip", False, 1),
    ]
    assert counts_in_words(found) == (
        "2 findings, each counted once: 1 changes a statement, 1 is a slip of the pen."
    )


def test_steps_that_share_only_a_weight_are_separate_findings():
    assert len(distinct_findings([refereed(Finding("slip"))])) == 3


def test_no_weight_hides_a_step_that_is_not_repaired():
    proof = Proof()
    proof.step("(1)", a > 0, weight="slip")
    first, *_ = distinct_findings([refereed(), proof.result])
    assert (first.matters, first.step.verdict) == (True, "refuted")


@pytest.mark.parametrize("name", REPORTS)
def test_a_report_leads_with_what_matters_and_credits_no_model_with_a_users_weight(name):
    text = REPORTS[name]([refereed()])
    assert text.index(SIGN.summary) < (text + "(1)").index("(1)")
    assert "model-labelled" not in text
    assert "preprint" not in text
    assert "model-labelled" in REPORTS[name]([refereed(Finding("gap", "Odd.", True))])


@pytest.mark.parametrize("name", REPORTS)
def test_the_verdicts_line_has_the_reading_and_what_was_added(name):
    proof = Proof("mine")
    proof.conclude("c", a * a >= 0, reading="a is real", added="nothing much")
    line = "proved, with the added hypothesis nothing much, under the reading: a is real"
    assert line in re.sub(r"<[^>]*>|[{}]", "", REPORTS[name]([proof.result]))


def test_a_claim_that_is_used_brings_its_reading():
    lemma = claim("lemma")(lambda proof: proof.conclude("c", a * a >= 0, reading="a is real"))
    proof = Proof()
    proof.use(lemma)
    assert proof.result.steps[0].readings == ("a is real",)


def test_the_json_keeps_the_whole_repair_beside_the_change():
    (result,) = report_json([refereed()])["claims"]
    assert result["verdict_line"].endswith("with the added hypothesis a ≥ 0")
    step = result["steps"][1]
    assert (step["correction"], step["change"]) == ("a ≥ 0 ⇒ a³ ≥ 0", "add a ≥ 0 to the hypotheses")
    assert (step["weight"], step["model_labelled"]) == ("statement", False)
    assert list(step["witness"]) == ["values", "functions", "failure", "text"]


def test_a_witness_is_typeset_and_a_change_is_marked():
    assert re.search(r"Witness: <math>.*?<mi>a</mi>", html_report([refereed()]))
    assert re.search(r"add <ins><math>", html_report([refereed()]))
    assert "Witness: $a$ = $" in latex_report([refereed()])


@pytest.mark.parametrize(
    ("details", "cause"),
    [
        ({"weight": "slipp"}, "the nearest is 'slip'"),
        ({"weight": 3}, "unknown weight"),
        ({"finding": "a slip"}, "Finding"),
        ({"weight": "gap", "finding": SIGN}, "either"),
    ],
)
def test_a_bad_weight_is_refused(details, cause):
    with pytest.raises(InputError, match=cause):
        Proof().step("s", a * a >= 0, **details)


def test_a_long_proof_names_every_step_and_prints_all_on_request():
    proof = Proof()
    for i in range(20):
        proof.step(f"({i})", a * a + i >= 0, note="A remark." * (i == 7))
    proof.step("(20)", a + 20 >= 0)
    short, whole = terminal([proof.result]), terminal([proof.result], every_step=True)
    assert all(f"({i})" in short for i in range(21))
    assert [i for i in range(21) if f"+ {i} ≥ 0" in short] == [7, 20]
    assert all(f"+ {i} ≥ 0" in whole for i in range(21))


@pytest.mark.parametrize("name", ["terminal", "summary", "html", "markdown"])
@pytest.mark.parametrize("control", ["\x1b[2J", "\x9b2J", "\x07", "\x08", "\x00", "\u202e", "\r"])
def test_control_characters_are_spelt_out(name, control):
    text = f"x{control}y"
    proof, odd = Proof(text, text, text), variable(text)
    proof.assume(odd < 5)
    twice = proof.define(text + "2", 2 * odd)
    with proof.assuming(odd < 4):
        proof.step(text, twice > 0, note=text)
    words = {"note": text, "reading": text, "added": text, "finding": Finding("gap", text)}
    proof.conclude(text, odd > 0, repair=implies(odd > 1, odd > 0), **words)
    proof.cited(text, text, text, is_conclusion=False)
    assert control[0] not in REPORTS[name]([proof.result, proof.result])
