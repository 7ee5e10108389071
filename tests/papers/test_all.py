"""What holds of every shipped claim."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

from lyapunov.papers import PAPERS, claims_of
from lyapunov.presentation import claim_json
from lyapunov.results import exit_status
from lyapunov.tactics.context import has_kind
from lyapunov.verify.html_report import html_report
from lyapunov.verify.latex_report import latex_report
from reports.scripts.findings import verdict_table, what_matters

FINDINGS = Path(__file__).parents[2] / "reports" / "output" / "findings.md"


@pytest.fixture
def results(checked):
    return [checked(claim.id).result for paper in PAPERS for claim in claims_of(paper)]


def test_everything_is_settled_but_not_as_printed(results):
    assert (exit_status(results), exit_status(results, as_printed=True)) == (0, 1)


def test_each_refutation_has_a_witness_and_each_correction_a_repair(results):
    for result in map(claim_json, results):
        for each in [result, *(step for step in result["steps"] if step["formula"])]:
            assert each["as_printed"] != "refuted" or each["witness"], result["id"]
            assert each["verdict"] != "corrected" or each["correction"], result["id"]


def test_the_stored_table_is_current(results):
    stored = FINDINGS.read_text(encoding="utf-8")
    assert verdict_table(results) in stored, "run python -m reports"
    assert what_matters(results) in stored, "run python -m reports"


def test_every_formula_becomes_mathml(results):
    # A command that the converter does not know is left in the text with its backslash.
    assert "\\" not in html_report(results)


def test_every_character_has_a_latex_form(results):
    assert re.findall(r"U\W+[0-9A-F]{4}", latex_report(results)) == []


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_whole_report_compiles(results, tmp_path):
    (tmp_path / "all.tex").write_text(latex_report(results), encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, stdin=subprocess.DEVNULL)
    assert done.returncode == 0, done.stdout[-800:]


def test_the_manual_lists_every_trusted_lemma(checked):
    manual = (FINDINGS.parents[2] / "docs" / "trust.md").read_text(encoding="utf-8")
    proofs = [checked(claim.id) for paper in PAPERS for claim in claims_of(paper)]
    used = {
        each.head.name for proof in proofs for each in proof._rested_on if has_kind(each, "lemma")
    }
    assert len(used) > 5
    assert [name for name in used if f"| {name} |" not in manual] == []
