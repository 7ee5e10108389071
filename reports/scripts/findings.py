"""The findings that matter, the table of every claim, and each finding with its evidence."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

from lyapunov.findings import Found, counts_in_words, distinct_findings
from lyapunov.papers import PAPERS, claims_of
from lyapunov.presentation import caveats, provisos, step_details, verdict_line, weight_words
from lyapunov.proof import Claim, Proof
from lyapunov.results import WEIGHTS, ClaimResult
from reports.scripts.style import section, table


def _plain(text: object) -> str:
    """Kept from being read as Markdown."""
    return str(text).replace("*", r"\*").replace("|", r"\|")


def verdict_table(results: Sequence[ClaimResult]) -> str:
    rows = [
        (
            f"`{each.id}`",
            each.title,
            each.as_printed,
            _plain(each.verdict + provisos(each)),
            len(each.steps),
            len(distinct_findings([each])) or "",
        )
        for each in results
    ]
    return table(("claim", "title", "as printed", "verdict", "steps", "findings"), rows)


def what_matters(results: Sequence[ClaimResult]) -> str:
    found = distinct_findings(results)
    rows = [
        (f"`{each.places[0].claim.id}`", WEIGHTS[each.finding.weight], _plain(each.finding.summary))
        for each in found
        if each.matters and each.finding
    ]
    header = ("claim", "weight (model-labelled)", "finding")
    return f"{counts_in_words(found)} These matter:\n\n{table(header, rows)}"


def _counts(papers: Mapping[str, Sequence[ClaimResult]], found: Sequence[Found]) -> str:
    rows = []
    for paper, results in papers.items():
        weights = Counter(each.weight for each in _first_seen_in(results, found))
        steps = sum(len(each.steps) for each in results)
        rows.append((f"`{paper}`", len(results), steps, *(weights[kind] for kind in WEIGHTS)))
    return table(("paper", "claims", "steps", *WEIGHTS.values()), rows)


def _first_seen_in(results: Sequence[ClaimResult], found: Sequence[Found]) -> list[Found]:
    ids = {result.id for result in results}
    return [each for each in found if each.places[0].claim.id in ids]


def _in_full(found: Found) -> list[str]:
    place = found.places[0]
    step, finding = place.step, found.finding
    lines = [f"{place}: {verdict_line(step)}", f"Printed: {step.formula}"]
    lines += [f"Assuming: {each}" for each in step.assuming]
    lines += map(str, step_details(step))
    lines += [f"Also at: {found.elsewhere}."] if found.elsewhere else []
    title = f"**{_plain(finding.summary)}** Weight: {weight_words(finding)}." if finding else ""
    return [title, "\n".join(["```text", *lines, "```"])]


def build(output: Path) -> str:
    checked: dict[Claim, Proof] = {}
    papers = {
        paper: [claim.check(checked).result for claim in claims_of(paper)] for paper in PAPERS
    }
    everything = [result for results in papers.values() for result in results]
    found = distinct_findings(everything)
    paragraphs = [
        what_matters(everything),
        " ".join(caveats(everything)),
        _counts(papers, found),
        "## Every claim",
        verdict_table(everything),
    ]
    for paper, results in papers.items():
        if own := _first_seen_in(results, found):
            command = f"python -m lyapunov.verify {paper} --html report.html"
            typeset = f"For the notation, every step and typeset formulas: `{command}`."
            paragraphs += [f"## {results[0].source}", typeset]
            paragraphs += [paragraph for each in own for paragraph in _in_full(each)]
    return section(*paragraphs)
