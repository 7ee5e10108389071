"""What the commands that search for Lyapunov functions share."""

import argparse
import textwrap
from collections.abc import Callable, Iterable
from typing import Any

from lyapunov.outputs import add_output, deliver
from pep.commands.flags import whole_number
from pep.commands.outputs import CERTIFICATE, PLOT, certificate_writer, printer
from pep.rates.notation import legend
from pep.rates.result import Outcome

_FILES = {"certificate": CERTIFICATE, "plot": PLOT}
_HELP = {
    "aim": "stop at this rate, where the constant is smaller than at the best one",
    "memory": "how many steps an energy may look at, from 0 to 3",
    "tolerance": "the relative accuracy of the search for the rate",
    "solver": "clarabel (default), scs, or any SDP solver that cvxpy has",
    "certificate": "write the certificate there",
    "plot": f"draw a picture there ({', '.join(PLOT.suffixes)})",
}


def add_flags(parser: argparse.ArgumentParser, *names: str) -> None:
    for name in names:
        if name in _FILES:
            add_output(parser, name, _FILES[name], _HELP[name])
        else:
            parser.add_argument(f"--{name}", help=_HELP[name])
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def given(arguments: argparse.Namespace, *counts: str) -> dict[str, Any]:
    """The search's flags as keywords."""
    flags = {name: value for name, value in vars(arguments).items() if value is not None}
    keywords = {name: flags[name] for name in ("aim", "tolerance", "solver") if name in flags}
    numbers = [name for name in ("memory", *counts) if name in flags]
    return keywords | {name: whole_number(flags[name], f"--{name}") for name in numbers}


def finish(
    arguments: argparse.Namespace,
    outcome: Outcome,
    to_json: Callable[[], dict[str, Any]],
    report: Callable[[], str],
    **writers: Callable[[str], None],
) -> int:
    """Write the files, and print. Exit with 0 for a certified rate and with 3 for none."""
    writers["certificate"] = certificate_writer(outcome)
    deliver(arguments, writers, printer(arguments, to_json, report))
    return 0 if outcome.certified else 3


def labelled(lines: Iterable[tuple[str, str]]) -> str:
    return "\n".join(
        textwrap.fill(text, 100, initial_indent=f"{label + ':':<12}", subsequent_indent=" " * 12)
        for label, text in lines
    )


def proof_lines(outcome: Outcome) -> list[tuple[str, str]]:
    """The proof and what it trusts, or why there is none."""
    if not outcome.verdict:
        return [("certified", "false"), ("reason", str(outcome.reason))]
    return [
        ("certified", "true (the exact checker accepted the certificate)"),
        ("energy", f"E = {outcome.energy} ({outcome.family} family)"),
        ("where", legend(str(outcome.energy))),
        ("statement", outcome.verdict.statement),
        ("trusted", "; ".join(outcome.verdict.trusted)),
    ]
