"""`python -m pep sweep`."""

import argparse
import contextlib
import sys
from typing import Any

from lyapunov.errors import InputError
from lyapunov.outputs import Kind, add_output, deliver
from pep.commands import flags, searching, tables
from pep.commands.outputs import printer
from pep.sweeps.file import SweepRow
from pep.sweeps.run import sweep

_COLUMNS = ("kappa", "momentum", "n", "lower", "upper", "stated")
# The sweep reads the file under its lock, and refuses any but its own.
_SWEEP = Kind("a sweep", lambda content: True)


def register(subparsers: Any) -> None:
    summary = "bound the worst case over a grid, on all cores, into a file that can be resumed"
    parser = subparsers.add_parser(
        "sweep", help=summary, description=summary, conflict_handler="resolve"
    )
    flags.add_setting(parser)
    flags.add_question(parser)
    axes = parser.add_argument_group("grid", "numbers and ranges FIRST:LAST[:STEP], with spaces")
    axis: dict[str, Any] = {"nargs": "+", "action": "extend"}
    axes.add_argument("--kappa", **axis, help="values of mu/L, in (0, 1]")
    rules = "momenta, or rules that follow kappa, such as theorem1 and improved-limit"
    axes.add_argument("--momentum", **axis, dest="momenta", metavar="MOMENTUM", help=rules)
    axes.add_argument("--iterations", **axis, required=True, help="numbers of steps")
    add_output(parser, "output", _SWEEP, "write each row there, and resume from it")
    parser.add_argument("--workers", help="the number of processes (default: one for each core)")
    parser.add_argument("--quiet", action="store_true", help="show no progress")
    searching.add_flags(parser, "plot")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    """Exit with 0 if every point is certified, and with 3 if not."""
    if arguments.momentum is not None:
        raise InputError("a sweep takes constant momenta: give them with --momentum")
    keywords = flags.keywords(arguments) | searching.given(arguments, "workers")
    keywords |= {"momentum": arguments.momenta, "iterations": arguments.iterations}
    try:
        with contextlib.redirect_stdout(sys.stderr):
            progress = None if arguments.quiet else _show_progress
            rows = sweep(
                output=arguments.output, force=arguments.force, progress=progress, **keywords
            )
    except KeyboardInterrupt:
        if arguments.output is not None:
            print(f"the same command resumes from {arguments.output}", file=sys.stderr)
        raise

    def plot(path: str) -> None:
        from pep.plots import plot_sweep

        plot_sweep(rows, tables.quantity(keywords), path)

    show = printer(
        arguments,
        lambda: {"rows": [row.to_json() for row in rows]},
        lambda: "\n".join([tables.line(_COLUMNS), *map(_line, rows)]),
    )
    deliver(arguments, {"plot": plot}, show)
    return 0 if all(row.certified for row in rows) else 3


def _line(row: SweepRow) -> str:
    cells = [*row.point, row.lower, *map(tables.bound, (row.upper, row.stated))]
    return tables.line(cells, None if row.certified else f"{row.status}: {row.reason}")


def _show_progress(row: SweepRow, done: int, total: int) -> None:
    print(f"[{done}/{total}] {row.point}: {row.status}", file=sys.stderr, flush=True)
