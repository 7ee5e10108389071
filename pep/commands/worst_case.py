"""`python -m pep worst-case`."""

import argparse
import contextlib
import sys
from typing import Any

from lyapunov.outputs import deliver
from pep.commands import flags
from pep.commands.outputs import certificate_writer, printer
from pep.commands.searching import add_flags, labelled
from pep.worst import WorstCase, worst_case


def register(subparsers: Any) -> None:
    summary = "bound the worst case after n steps, with an exactly checked certificate"
    parser = subparsers.add_parser("worst-case", help=summary, description=summary)
    flags.add_setting(parser)
    flags.add_question(parser)
    parser.add_argument("--iterations", required=True, help="the number of steps")
    add_flags(parser, "certificate")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    """Exit with 0 for a certified bound and with 3 for none."""
    iterations = flags.whole_number(arguments.iterations, "the number of iterations")
    # What a user's method prints must not end up in the JSON.
    with contextlib.redirect_stdout(sys.stderr):
        result = worst_case(iterations=iterations, **flags.keywords(arguments))
    show = printer(arguments, result.to_json, lambda: report(result))
    deliver(arguments, {"certificate": certificate_writer(result)}, show)
    return 0 if result.certified else 3


def _caveats(result: WorstCase) -> list[str]:
    notes = []
    if result.problem.objective.geometry is not None:
        notes.append(
            "The condition on F is imposed at sampled points only, so this is an upper bound "
            "and not an exact interpolation."
        )
    if not result.complete:
        notes.append(
            "Some inequalities between far iterations were left out; --pairs thorough adds more."
        )
    if result.lower is not None and not result.tight:
        notes.append("--attain thorough searches longer for a lower bound.")
    if result.estimate is None:
        notes.append("The solver was not accurate, so a smaller bound may be provable.")
    return notes


def _lower_lines(result: WorstCase) -> list[tuple[str, str]]:
    if result.instance is None or result.lower is None:
        return [("lower", "none")]
    where = f"{result.instance.description}, in dimension {result.instance.dimension}"
    lines = [("lower", f"{result.lower:.9g} (a run in floating point on {where})")]
    if result.upper is not None:
        apart = f"{100 * (1 - result.lower / result.upper):.2g}% apart" if result.upper else ""
        verdict = "the bounds meet, to a relative 1e-5" if result.tight else apart
        lines.append(("interval", f"[{result.lower:.9g}, {result.upper:.9g}]: {verdict}"))
    return lines


def _stated_lines(result: WorstCase) -> list[tuple[str, str]]:
    texts = [f"{b.value:.9g} ({b.source}; claim {b.claim})" for b in result.stated_bounds]
    best, *others = texts or ["none of the proved bounds applies"]
    return [("stated", best), *(("also", text) for text in others)]


def report(result: WorstCase) -> str:
    if not result.verdict:
        lines = [("certified", "false"), ("reason", str(result.reason))]
        lines += [*_lower_lines(result), *_stated_lines(result)]
        return labelled(lines)
    lines = [
        ("upper", f"{result.upper:.9g}"),
        ("certified", "true (the exact checker accepted the certificate)"),
        *_lower_lines(result),
        *_stated_lines(result),
        ("statement", result.verdict.statement),
        ("trusted", "; ".join(result.verdict.trusted)),
        *(("note", note) for note in _caveats(result)),
    ]
    return labelled(lines)
