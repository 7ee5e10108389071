"""`python -m pep compare`."""

import argparse
import contextlib
import json
import sys
from collections.abc import Iterator, Sequence
from typing import Any

from lyapunov.outputs import deliver
from pep.commands import flags, searching, tables
from pep.comparison import Comparison, comparisons

_COLUMNS = ("n", "empirical", "attained", "PEP", "stated")


def register(subparsers: Any) -> None:
    summary = "show a real run, the certified worst case and the stated bound for each n"
    parser = subparsers.add_parser("compare", help=summary, description=summary)
    flags.add_setting(parser)
    flags.add_question(parser)
    parser.add_argument("--iterations", required=True, help="the largest number of steps")
    parser.add_argument("--every", help="the steps between rows (default: 1, or 50 rows at most)")
    searching.add_flags(parser, "plot")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    """Exit with 1 if a run is above a proved bound, else with 3 if a row has no certificate."""
    keywords = flags.keywords(arguments) | searching.given(arguments, "iterations", "every")
    rows: list[Comparison] = []
    out = sys.stdout
    # Rows are printed as they come, unless a pipe that closes could then cost the plot.
    live = not arguments.json and (arguments.plot is None or out.isatty())
    # What a user's method prints must not end up in the table or the JSON.
    with contextlib.redirect_stdout(sys.stderr):
        for row in comparisons(**keywords):
            if live:
                header = [] if rows else [tables.line(_COLUMNS)]
                print(*header, _line(row), sep="\n", file=out, flush=True)
            rows.append(row)
    quantity = tables.quantity(keywords)

    def plot(path: str) -> None:
        from pep.plots import plot_comparison

        plot_comparison(rows, quantity, path)

    def show() -> None:
        if arguments.json:
            in_order = all(row.in_order for row in rows)
            print(json.dumps({"rows": [row.to_json() for row in rows], "in_order": in_order}))
        else:
            table = [] if live else [tables.line(_COLUMNS), *map(_line, rows)]
            print(*table, "", searching.labelled(_legend(rows, quantity)), sep="\n")

    deliver(arguments, {"plot": plot}, show)
    if any(row.contradiction for row in rows):
        return 1
    return 0 if all(row.certified for row in rows) else 3


def _line(row: Comparison) -> str:
    bounds = map(tables.bound, (row.upper, row.stated))
    return tables.line([row.iterations, row.empirical, row.lower, *bounds], _remark(row))


def _remark(row: Comparison) -> str | None:
    if row.contradiction:
        return "a run is above a proved bound"
    if row.upper is not None and (row.empirical or 0) > row.upper:
        return "the run is above the bound by its own rounding"
    return row.reason or (None if row.in_order else "the certificate is weaker than the theorem")


def _where(rows: Sequence[Comparison], field: str) -> str:
    """Each value of a field, with the first n of each stretch of rows that has it."""
    values = [getattr(row, field) for row in rows]
    starts = [i for i, value in enumerate(values) if i == 0 or value != values[i - 1]]
    if len(starts) == 1:
        return values[0] or "none applies"
    return "; ".join(f"from n = {rows[i].iterations}, {values[i] or 'none'}" for i in starts)


def _legend(rows: Sequence[Comparison], quantity: str) -> Iterator[tuple[str, str]]:
    yield "numbers", f"the {quantity}"
    yield "empirical", f"the worst run on ordinary problems of the class: {_where(rows, 'problem')}"
    yield "attained", "a run on a function built to be hard; both runs are in floating point"
    yield "PEP", "certified: the exact checker accepted a certificate for each number shown"
    yield "stated", _where(rows, "source")
    wrong = ", ".join(str(row.iterations) for row in rows if not row.in_order)
    chain = "empirical ≤ PEP" + (" ≤ stated" if any(row.source for row in rows) else "")
    yield "order", f"{chain} is not shown at n = {wrong}" if wrong else f"{chain} at every n"
