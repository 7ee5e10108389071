"""What a referee's report says, in order: the findings, each step, and what is trusted."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lyapunov.findings import Found, counts_in_words, distinct_findings
from lyapunov.language import all_of
from lyapunov.phrase import phrase
from lyapunov.presentation import (
    CHECKER_TRUSTS,
    caveats,
    provisos,
    step_details,
    verdict_words,
    weight_words,
    what_is_wrong,
)
from lyapunov.results import ClaimResult, StepResult
from lyapunov.setting.base import Line

TITLE = "Referee's report"
_LEGEND = (
    "Proved: the exact checker accepted the formula as printed. Corrected: it did not, and the "
    "repair shown is proved. Refuted: an exact witness is shown. Unknown: it does not follow, and "
    "no witness was found. Cited: the source gives no proof, and none is given here."
)


class Heading(NamedTuple):
    level: int
    text: str
    anchor: str = ""


class Entry(NamedTuple):
    """A step. `verdict` is its one-word verdict, `words` spells out both, and `provisos` follow."""

    label: str
    verdict: str
    words: str
    lines: Sequence[Line]
    provisos: str = ""
    # The place that its label links to.
    anchor: str = ""


class Row(NamedTuple):
    anchor: str
    title: str
    verdict: str
    words: str
    findings: int
    provisos: str = ""


class Overview(NamedTuple):
    rows: Sequence[Row]


Block = Heading | Line | Entry | Overview


def blocks(results: Sequence[ClaimResult]) -> Iterator[Block]:
    anchors = {id(result): f"claim-{position}" for position, result in enumerate(results)}
    found = distinct_findings(results)
    yield Heading(1, "Findings")
    yield Line(counts_in_words(found) if found else "There are no findings.")
    yield from map(Line, caveats(results))
    for title, matters in (("Those that matter", True), ("Smaller points", False)):
        if chosen := [each for each in found if each.matters == matters]:
            yield Heading(2, title)
            yield from (_finding(each, anchors[id(each.places[0].claim)]) for each in chosen)
    yield Heading(1, "Verdicts")
    yield Line(_LEGEND)
    for source in dict.fromkeys(result.source for result in results):
        if source:
            yield Heading(2, source)
        yield Overview([_row(each, anchors[id(each)]) for each in results if each.source == source])
    yield Heading(1, "Every step")
    for result in results:
        title = phrase(_title(result), ": ", verdict_words(result), provisos(result))
        yield Heading(2, title, anchors[id(result)])
        yield from result.statement
        yield from (Line("Here", each) for each in result.notation)
        yield from map(_entry, result.steps)
        if result.trusted:
            yield Line(f"Trusted: {'; '.join(line.words.rstrip(':.') for line in result.trusted)}.")
    yield Heading(1, "What is trusted")
    yield Line(CHECKER_TRUSTS)
    yield from {str(line): line for result in results for line in result.trusted}.values()


def _row(result: ClaimResult, anchor: str) -> Row:
    count = len(distinct_findings([result]))
    return Row(
        anchor, _title(result), result.verdict, verdict_words(result), count, provisos(result)
    )


def _title(result: ClaimResult) -> str:
    return result.title if result.title == result.id else f"{result.title} ({result.id})"


def _finding(found: Found, anchor: str) -> Entry:
    claim, step = found.places[0]
    lines = [*what_is_wrong(found.finding), *_printed(step), *step_details(step)]
    lines += [Line(f"Also at: {found.elsewhere}.")] if found.elsewhere else []
    label = f"{_title(claim)}, {step.label}"
    return Entry(label, step.verdict, verdict_words(step), lines, provisos(step), anchor)


def _entry(step: StepResult) -> Entry:
    lines = [*_printed(step), *step_details(step)]
    if step.is_finding and step.finding:
        lines.append(Line(f"Weight: {weight_words(step.finding)}."))
    return Entry(step.label, step.verdict, verdict_words(step), lines, provisos(step))


def _printed(step: StepResult) -> list[Line]:
    lines = [] if step.formula is None else [Line("", step.formula)]
    return lines + ([Line("Assuming", all_of(*step.assuming))] if step.assuming else [])
