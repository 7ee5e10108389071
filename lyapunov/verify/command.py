"""Flags, progress and exit status of `python -m lyapunov.verify`."""

import argparse
import json
import os
import sys
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from rich.console import Console
from rich.text import Text

from lyapunov.command_line import Parser, run_command
from lyapunov.errors import InputError
from lyapunov.files import write_atomically
from lyapunov.outputs import Kind, add_output, check_outputs, deliver, starting_with
from lyapunov.papers import PAPERS, claims_of
from lyapunov.phrase import printable
from lyapunov.presentation import report_json
from lyapunov.results import ClaimResult, exit_status
from lyapunov.startup import program_name
from lyapunov.verify.html_report import html_report
from lyapunov.verify.latex_report import latex_report
from lyapunov.verify.targets import Job, jobs_for
from lyapunov.verify.terminal import print_report


class _Report(NamedTuple):
    help: str
    render: Callable[[Sequence[ClaimResult]], str]
    kind: Kind


# A report says who wrote it. Those of version 0.1.0 do not, and are told by their styles.
_HTML = starting_with(
    rb'<!doctype html>.*(<meta name="generator" content="lyapunov">'
    rb"|<title>Referee&#x27;s report</title><style>.*--proved:)"
)
_LATEX = starting_with(
    rb"% Written by lyapunov|\\documentclass.*\\definecolor\{proved\}.*\\newcommand\{\\verdict\}"
)
_SYMPY = starting_with(rb"# Written by lyapunov: a re-check with sympy\.")


def _sympy_script(results: Sequence[ClaimResult]) -> str:
    from lyapunov.symbolic import sympy_script

    return sympy_script(results)


_REPORTS = {
    "html": _Report("write a referee's report as HTML", html_report, Kind("an HTML report", _HTML)),
    "latex": _Report(
        "write a referee's report as LaTeX", latex_report, Kind("a LaTeX report", _LATEX)
    ),
    "sympy": _Report(
        "write a script that re-checks the proofs with sympy",
        _sympy_script,
        Kind("a sympy script", _SYMPY),
    ),
}


def _parser() -> argparse.ArgumentParser:
    parser = Parser(
        prog=program_name("lyapunov.verify"),
        description="Check proofs and certificates exactly.",
        epilog="Exit status: 0 if nothing is refuted or unknown, 1 if something is refuted or a "
        "certificate is rejected, 2 for bad input, 3 if something is unknown.",
    )
    parser.add_argument(
        "targets",
        nargs="*",
        metavar="TARGET",
        help="a claim, a paper, 'all', a proof file (.py, which is run) or a certificate",
    )
    parser.add_argument("--json", action="store_true", help="print JSON and nothing else")
    parser.add_argument("--as-printed", action="store_true", help="judge the text without repairs")
    parser.add_argument("--list", action="store_true", help="list the papers and their claims")
    parser.add_argument("--summary", action="store_true", help="print one line for each claim")
    parser.add_argument("--steps", action="store_true", help="print every step of a long proof")
    for name, report in _REPORTS.items():
        add_output(parser, name, report.kind, report.help)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    return run_command(lambda: _run(_parser().parse_intermixed_args(arguments)))


def _run(options: argparse.Namespace) -> int:
    console = Console(highlight=False, width=None if sys.stdout.isatty() else 100)
    if options.list:
        _list_claims(console, options.targets, options.json)
        return 0
    if not options.targets:
        raise InputError("name a target, such as theorem2 or all; --list shows them")
    jobs = jobs_for(options.targets)
    check_outputs(options, filter(os.path.isfile, options.targets))
    results = _check(jobs)
    writers = {name: partial(_write, report, results) for name, report in _REPORTS.items()}
    deliver(options, writers, lambda: _show(console, results, options))
    return exit_status(results, as_printed=options.as_printed)


def _write(report: _Report, results: list[ClaimResult], path: str) -> None:
    write_atomically(path, report.render(results))


def _show(console: Console, results: list[ClaimResult], options: argparse.Namespace) -> None:
    if options.json:
        print(json.dumps(report_json(results), indent=1))
    else:
        print_report(console, results, summary=options.summary, every_step=options.steps)
        _point_to_the_rest(console, {result.id for result in results})


def _point_to_the_rest(console: Console, shown: set[str]) -> None:
    for paper in PAPERS:
        ids = {claim.id for claim in claims_of(paper)}
        if ids & shown and ids - shown and paper not in ids:
            rest = f"For that text's other claims: {program_name('lyapunov.verify')} {paper}"
            console.print(Text(rest, "dim"))


def _check(jobs: list[Job]) -> list[ClaimResult]:
    results = []
    for done, job in enumerate(jobs, 1):
        if len(jobs) > 1:
            erase, end = ("\r\033[K", "") if sys.stderr.isatty() else ("", "\n")
            progress = f"{erase}[{done}/{len(jobs)}] {printable(job.name)}"
            print(progress, end=end, file=sys.stderr, flush=True)
        results += job.check()
    if len(jobs) > 1 and sys.stderr.isatty():
        print("\r\033[K", end="", file=sys.stderr, flush=True)
    return results


def _list_claims(console: Console, targets: Sequence[str], as_json: bool) -> None:
    wanted = {job.name for job in jobs_for(targets or ["all"])}
    listed = [
        (paper, claim) for paper in PAPERS for claim in claims_of(paper) if claim.id in wanted
    ]
    if as_json:
        claims = [{"id": claim.id, "paper": paper, "title": claim.title} for paper, claim in listed]
        print(json.dumps({"claims": claims}, indent=1))
        return
    for position, (paper, claim) in enumerate(listed):
        if position == 0 or listed[position - 1][0] != paper:
            console.print(Text.assemble((paper, "bold"), "  ", (claim.source, "dim")))
        console.print(Text(f"  {claim.id:<32}{claim.title}"))
