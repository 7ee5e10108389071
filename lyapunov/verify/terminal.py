"""Checked claims, as a mathematician reads them in a terminal."""

import re
import textwrap
from collections import Counter
from collections.abc import Sequence

from rich.console import Console
from rich.table import Table
from rich.text import Text

from lyapunov.presentation import CHECKER_TRUSTS, EXTRACTION_CAVEAT, step_details, verdict_words
from lyapunov.results import ClaimResult, StepResult
from lyapunov.setting.base import Line

_INSIDE_A_TERM = re.compile(r"(?<![,:]) (?![+−≤≥<>=⇒] |and |or )")
_STYLES = {
    "proved": "green",
    "corrected": "yellow",
    "refuted": "red",
    "rejected": "red",
    "unknown": "magenta",
    "cited": "cyan",
}


def print_claim(console: Console, result: ClaimResult) -> None:
    console.rule(Text.assemble((result.title, "bold"), ": ", _verdict(result)), align="left")
    if result.source:
        console.print(Text(result.source, "dim"))
    _section(console, "Statement", result.statement)
    _section(console, "Notation", result.notation)
    console.print(Text("\nSteps", "bold"))
    assuming: tuple[object, ...] = ()
    for step in result.steps:
        if step.formula is not None and step.assuming != assuming:
            assuming = step.assuming
            heading = (
                f"Assuming {' and '.join(map(str, assuming))}:"
                if assuming
                else "With no further assumption:"
            )
            _indented(console, Line(heading), 2, "italic")
        console.print(Text.assemble("  ", (step.label, "bold"), "  ", _verdict(step)))
        if step.formula is not None:
            _indented(console, step.formula, 6)
        for line in step_details(step):
            _indented(console, line, 6, _STYLES[step.verdict] if step.is_finding else "dim")
    _section(console, "Trusted", [*result.trusted, Line(CHECKER_TRUSTS)])
    console.print()


def print_summary(console: Console, results: Sequence[ClaimResult]) -> None:
    table = Table("claim", "verdict", "steps", "findings", box=None, pad_edge=False)
    for result in results:
        findings = str(len(result.findings) or "")
        table.add_row(Text(result.id), _verdict(result), str(len(result.steps)), Text(findings))
    console.print(table)
    if len(results) > 1:
        counts = Counter(result.verdict for result in results)
        console.print(Text(", ".join(f"{count} {verdict}" for verdict, count in counts.items())))
    if any(result.findings and result.source for result in results):
        console.print(Text(EXTRACTION_CAVEAT, "dim"))


def _verdict(judged: ClaimResult | StepResult) -> Text:
    return Text(verdict_words(judged), _STYLES[judged.verdict])


def _section(console: Console, title: str, lines: Sequence[object]) -> None:
    if lines:
        console.print(Text(f"\n{title}", "bold"))
    for line in lines:
        _indented(console, line, 2)


def _indented(console: Console, line: object, depth: int, style: str = "") -> None:
    """Wrap a line, and break its formula between terms where possible."""
    words, formula = line if isinstance(line, Line) else ("", line)
    kept_together = _INSIDE_A_TERM.sub("\xa0", "" if formula is None else str(formula))
    margin = " " * depth
    text = f"{words} {kept_together}".strip()
    for row in textwrap.wrap(
        text, console.width, initial_indent=margin, subsequent_indent=margin + "  "
    ):
        console.print(Text(row.replace("\xa0", " "), style), soft_wrap=True)
