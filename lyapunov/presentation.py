"""The words that every report shares, and checked claims as JSON and as Markdown for a notebook."""

import re
from collections.abc import Sequence
from typing import Any

from lyapunov.changes import what_changed
from lyapunov.findings import Found, counts_in_words, distinct_findings
from lyapunov.phrase import Marked, Part, joined, parts_in, phrase, printable
from lyapunov.printing import to_latex
from lyapunov.results import WEIGHTS, ClaimResult, Finding, Source, StepResult
from lyapunov.setting.base import Line

CHECKER_TRUSTS = "The checker itself, with FLINT for exact arithmetic and z3 for signs."
EXTRACTION_CAVEAT = (
    "The texts read are preprints and slides, as extracted from their PDFs. A slip may be the "
    "extraction's and not the authors', and a later version may differ."
)
_MOST_IN_AN_OPENING = 3


def caveats(results: Sequence[ClaimResult]) -> list[str]:
    sources = [result.source for result in results if isinstance(result.source, Source)]
    return list(dict.fromkeys(each for source in sources for each in source.caveats))


def verdict_words(judged: ClaimResult | StepResult) -> str:
    if judged.verdict == "corrected":
        return f"corrected ({judged.as_printed} as printed)"
    return judged.verdict


def provisos(judged: ClaimResult | StepResult) -> str:
    """What follows the verdict in its line, if that is not about the text to the letter."""
    clauses = [
        phrase(", ", opening, joined("; ", items))
        for opening, items in (
            ("with the added hypothesis ", judged.added_hypotheses),
            ("under the reading: ", judged.readings),
        )
        if items
    ]
    return phrase(*clauses)


def verdict_line(judged: ClaimResult | StepResult) -> str:
    return phrase(verdict_words(judged), provisos(judged))


def weight_words(finding: Finding) -> str:
    return WEIGHTS[finding.weight] + " (model-labelled)" * finding.model_labelled


def what_is_wrong(finding: Finding | None) -> list[Line]:
    if finding is None:
        return []
    words = weight_words(finding)
    return [Line(f"{words[0].upper()}{words[1:]}. {finding.summary}".strip())]


def evidence(step: StepResult) -> list[Line]:
    """Why the printed formula was not accepted, and what was proved in its place."""
    lines = []
    if step.witness:
        lines.append(Line(phrase("Witness: ", step.witness.in_words(), ".")))
    if step.verdict == "corrected" and step.reason and not step.witness:
        lines.append(Line("As printed it does not follow, and no witness was found."))
    elif step.reason and step.verdict != "corrected":
        lines.append(Line(f"Not accepted: {step.reason}."))
    if step.residual is not None and step.verdict != "corrected":
        lines.append(Line("Residual:", step.residual))
    if step.formula is not None and step.correction is not None:
        opening = "Repair, proved: " if step.verdict == "corrected" else "Repair, not proved: "
        lines.append(Line(phrase(opening, what_changed(step.formula, step.correction), ".")))
    if step.formula is not None and step.derived is not None:
        change = what_changed(step.formula, step.derived)
        lines.append(Line(phrase("True as printed. For what the derivation gives, ", change, ".")))
    return lines


def step_details(step: StepResult) -> list[Line]:
    """What a reader needs beside the formula and the verdict."""
    lines = evidence(step)
    if step.note:
        lines.append(Line(step.note))
    if step.verdict in ("refuted", "unknown") and step.location:
        lines.append(Line(f"At {step.location}"))
    return lines


def leading_findings(result: ClaimResult) -> list[Found]:
    """Those that a claim opens with: they matter, or they decide its verdict."""
    return [
        each
        for each in distinct_findings([result])
        if each.matters or (each.step.is_conclusion and each.step.verdict != "proved")
    ][:_MOST_IN_AN_OPENING]


def report_json(results: Sequence[ClaimResult]) -> dict[str, Any]:
    found = distinct_findings(results)
    return {
        "summary": counts_in_words(found),
        "findings": [
            {
                **_finding_json(each.finding),
                "matters": each.matters,
                "steps": [{"claim": claim.id, "label": step.label} for claim, step in each.places],
            }
            for each in found
        ],
        "caveats": caveats(results),
        "claims": [claim_json(result) for result in results],
    }


def _finding_json(finding: Finding | None) -> dict[str, Any]:
    return {
        "weight": finding and finding.weight,
        "model_labelled": finding and finding.model_labelled,
        "summary": (finding and finding.summary) or None,
    }


def _verdict_json(judged: ClaimResult | StepResult) -> dict[str, Any]:
    return {
        "verdict": judged.verdict,
        "as_printed": judged.as_printed,
        "verdict_line": verdict_line(judged),
        "added_hypotheses": [*judged.added_hypotheses],
        "readings": [*judged.readings],
    }


def claim_json(result: ClaimResult) -> dict[str, Any]:
    steps = [_step_json(step) for step in result.steps]
    concluded = [each for each, step in zip(steps, result.steps, strict=True) if step.is_conclusion]
    corrections = [
        f"{each['label']}: {each['correction']}" for each in concluded if each["correction"]
    ]
    return {
        "id": result.id,
        **_verdict_json(result),
        "title": result.title,
        "source": result.source,
        "statement": "\n".join(map(str, result.statement)),
        "notation": [str(each) for each in result.notation],
        "correction": "\n".join(corrections) or None,
        "witness": next((each["witness"] for each in concluded if each["witness"]), None),
        "trusted": [str(line) for line in result.trusted],
        "steps": steps,
    }


def _step_json(step: StepResult) -> dict[str, Any]:
    def text(value: Any) -> str | None:
        return None if value is None else str(value) or None

    witness = step.witness and {**step.witness._asdict(), "text": str(step.witness)}
    other = step.derived if step.correction is None else step.correction
    change = None if step.formula is None or other is None else what_changed(step.formula, other)
    return {
        "label": step.label,
        **_verdict_json(step),
        **_finding_json(step.finding if step.is_finding else None),
        "formula": text(step.formula),
        "assuming": [str(each) for each in step.assuming],
        "correction": text(step.correction),
        "derived": text(step.derived),
        "change": change,
        "witness": witness,
        "reason": text(step.reason),
        "residual": text(step.residual),
        "note": text(step.note),
        "location": text(step.location) if step.verdict in ("refuted", "unknown") else None,
    }


def claim_markdown(result: ClaimResult) -> str:
    blocks = [f"**{_escaped(result.title)}**: {_line_markdown(Line(verdict_line(result)))}"]
    for found in leading_findings(result):
        lines = [Line(f"{found.step.label}:"), *what_is_wrong(found.finding), *evidence(found.step)]
        blocks.append("> " + " ".join(map(_line_markdown, lines)))
    blocks += map(
        _line_markdown, [*result.statement, *(Line("Here", each) for each in result.notation)]
    )
    for step in result.steps:
        lines = [Line(phrase(step.label, ", ", verdict_line(step), ":"), step.formula)]
        lines += [*what_is_wrong(step.finding if step.is_finding else None), *step_details(step)]
        blocks.append("- " + "  \n  ".join(map(_line_markdown, lines)))
    blocks += (
        ["Trusted:", *(f"- {_line_markdown(line)}" for line in result.trusted)]
        if result.trusted
        else []
    )
    return "\n\n".join([*blocks, *map(_escaped, caveats([result]))])


def line_parts(line: Line) -> list[Part]:
    """The words and the formulas of a line, in order, for a report to typeset."""
    formula: list[Part] = [] if line.formula is None else [" " * bool(line.words), line.formula]
    return [*parts_in(line.words), *formula]


def _line_markdown(line: Line) -> str:
    def shown(part: Part) -> str:
        if isinstance(part, str):
            return _escaped(part)
        return f"${to_latex(part.formula if isinstance(part, Marked) else part).strip()}$"

    return "".join(map(shown, line_parts(line)))


def _escaped(words: str) -> str:
    return re.sub(r"[\\`*_\[\]<>&$#|~!]", lambda found: f"&#{ord(found[0])};", printable(words))
