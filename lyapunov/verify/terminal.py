"""Checked claims, as a mathematician reads them in a terminal."""

import re
import textwrap
from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from rich.console import Console
from rich.table import Table
from rich.text import Text

from lyapunov.findings import counts_in_words, distinct_findings
from lyapunov.phrase import joined, phrase, printable
from lyapunov.presentation import (
    CHECKER_TRUSTS,
    caveats,
    evidence,
    leading_findings,
    line_parts,
    provisos,
    step_details,
    verdict_line,
    verdict_words,
    what_is_wrong,
)
from lyapunov.results import ClaimResult, Finding, StepResult
from lyapunov.setting.base import Line

# A claim with no more steps than this is always printed whole.
_FEW_STEPS = 12
_INSIDE_A_TERM = re.compile(r"(?<![,:]) (?![+−≤≥<>=⇒] |and |or )")
_STYLES = {
    "proved": "green",
    "corrected": "yellow",
    "refuted": "red",
    "rejected": "red",
    "unknown": "magenta",
    "cited": "cyan",
}


def print_report(
    console: Console,
    results: Sequence[ClaimResult],
    *,
    summary: bool = False,
    every_step: bool = False,
) -> None:
    """What matters comes first. One claim opens with that itself, and needs no table."""
    if len(results) == 1 and not summary:
        print_claim(console, results[0], every_step=every_step)
        _print_caveats(console, results)
        return
    _print_what_matters(console, results)
    for result in () if summary else results:
        print_claim(console, result, every_step=every_step)
    print_summary(console, results)


def print_claim(console: Console, result: ClaimResult, *, every_step: bool = False) -> None:
    _print_verdict(console, f"{result.title}:", result, 0)
    leading = leading_findings(result)
    for found in leading:
        wrong = what_is_wrong(found.finding) or [Line("", found.step.formula)]
        _indented(console, Line(phrase(found.step.label, ": ", *line_parts(wrong[0]))), 2)
        for line in evidence(found.step):
            _indented(console, line, 4, _STYLES[found.step.verdict])
    if result.findings:
        _indented(console, Line(counts_in_words(distinct_findings([result]))), 2)
    if result.source:
        _indented(console, Line(result.source), 2, "dim")
    _section(console, "Statement", result.statement)
    if result.notation:
        _section(console, "Notation", [Line(joined(";  ", result.notation))])
    console.print(Text("\nSteps", "bold"))
    if every_step or len(result.steps) <= _FEW_STEPS:
        _print_steps(console, result.steps)
    else:
        _print_fewer_steps(console, result, [found.step for found in leading])
    _section(console, "Trusted", [*result.trusted, Line(CHECKER_TRUSTS)])
    console.print()


def print_summary(console: Console, results: Sequence[ClaimResult]) -> None:
    table = Table("claim", "verdict", "steps", "findings", box=None, pad_edge=False)
    table.columns[0].overflow = "fold"
    for result in results:
        verdict = Text.assemble(
            (verdict_words(result), _STYLES[result.verdict]), printable(provisos(result))
        )
        findings = str(len(distinct_findings([result])) or "")
        table.add_row(Text(printable(result.id)), verdict, str(len(result.steps)), findings)
    console.print(table)
    if len(results) > 1:
        counts = Counter(result.verdict for result in results)
        console.print(Text(", ".join(f"{count} {verdict}" for verdict, count in counts.items())))
    _print_caveats(console, results)


def _print_what_matters(console: Console, results: Sequence[ClaimResult]) -> None:
    if not (found := distinct_findings(results)):
        return
    _indented(console, Line(counts_in_words(found)), 0, "bold")
    for each in (each for each in found if each.matters):
        wrong = what_is_wrong(each.finding) or [Line(verdict_line(each.step))]
        _indented(console, Line(f"{each.places[0]}: {wrong[0]}"), 2)
    console.print()


def _print_caveats(console: Console, results: Sequence[ClaimResult]) -> None:
    if words := " ".join(caveats(results)):
        _indented(console, Line(words), 0, "dim")


def _print_fewer_steps(console: Console, result: ClaimResult, told: list[StepResult]) -> None:
    """By label alone: what is simply proved, and what repeats a finding or the opening."""
    shown: list[StepResult] = []
    plain: list[StepResult] = []
    repeats: list[StepResult] = []
    first = {id(found.step) for found in distinct_findings([result])}.difference(map(id, told))
    for step in result.steps:
        if step.verdict == "corrected" or step.derived is not None:
            is_told = step.is_finding and id(step) not in first
            is_on_the_page = step.is_conclusion or not any(step is each for each in told)
            (repeats if is_told and is_on_the_page else shown).append(step)
        elif step.verdict != "proved" or provisos(step) or _says_more(step):
            shown.append(step)
        else:
            plain.append(step)
    _print_steps(console, shown)
    for steps, words in ((repeats, ", by the findings above"), (plain, "")):
        for verdict, group in groupby(sorted(steps, key=verdict_line), verdict_line):
            labels = "; ".join(step.label for step in group)
            _indented(console, Line(f"Also {verdict}{words}: {labels}."), 2)
    if plain or repeats:
        _indented(console, Line("--steps prints each of these in full."), 2, "dim")


def _says_more(step: StepResult) -> bool:
    """Whether it has a remark, or a condition that the statement does not show."""
    return step.formula is not None and bool(step.note or (step.is_conclusion and step.assuming))


def _print_steps(console: Console, steps: Sequence[StepResult]) -> None:
    assuming: tuple[object, ...] = ()
    weighed: set[Finding | None] = set()
    for step in steps:
        if step.formula is not None and step.assuming != assuming:
            assuming = step.assuming
            heading = phrase("Assuming ", joined(" and ", step.assuming), ":")
            _indented(
                console, Line(heading if assuming else "With no further assumption:"), 2, "italic"
            )
        _print_verdict(console, f"{step.label} ", step, 2)
        if step.formula is not None:
            _indented(console, Line("", step.formula), 6)
        lines = step_details(step)
        if step.is_finding and step.finding:
            is_repeat = step.finding.summary and step.finding in weighed
            lines += (
                [Line("The same finding as above.")] if is_repeat else what_is_wrong(step.finding)
            )
            weighed.add(step.finding)
        for line in lines:
            _indented(console, line, 6, _STYLES[step.verdict] if step.is_finding else "dim")


def _print_verdict(
    console: Console, label: str, judged: ClaimResult | StepResult, depth: int
) -> None:
    text = _wrapped(console, Line(phrase(label, " ", verdict_line(judged))), depth)
    end = depth + len(printable(label))
    text.stylize("bold", 0, end)
    text.stylize(_STYLES[judged.verdict], end, end + 1 + len(verdict_words(judged)))
    console.print(text, soft_wrap=True)


def _section(console: Console, title: str, lines: Sequence[Line]) -> None:
    if lines:
        console.print(Text(f"\n{title}", "bold"))
    for line in lines:
        _indented(console, line, 2)


def _indented(console: Console, line: Line, depth: int, style: str = "") -> None:
    console.print(_wrapped(console, line, depth, style), soft_wrap=True)


def _wrapped(console: Console, line: Line, depth: int, style: str = "") -> Text:
    """Wrap a line, and break its formulas between terms where possible."""
    kept_together = (
        part if isinstance(part, str) else _INSIDE_A_TERM.sub("\xa0", str(part))
        for part in line_parts(line)
    )
    margin = " " * depth
    rows = textwrap.wrap(
        printable("".join(kept_together)).strip(),
        console.width,
        initial_indent=margin,
        subsequent_indent=margin + "  ",
        break_on_hyphens=False,
    )
    return Text("\n".join(rows).replace("\xa0", " "), style)
