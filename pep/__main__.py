"""`python -m pep COMMAND`."""

import re
import sys
from collections.abc import Sequence
from functools import partial
from typing import Any

from lyapunov.command_line import Parser, run_command
from lyapunov.errors import unknown_name
from lyapunov.outputs import check_outputs
from lyapunov.startup import program_name
from pep.commands import advise, compare, flow, heavy_ball_map, rate, sweep, worst_case
from pep.options import method_file

COMMANDS = [
    worst_case,
    compare,
    sweep,
    rate,
    advise,
    heavy_ball_map,
    flow,
]


def _as_value(word: str) -> str:
    """argparse takes `-1/2` and `-1e-3` for flags, unless they hold a space."""
    negative = re.fullmatch(r"-([0-9.][0-9.,/e+-]*|inf|infinity|nan)", word, re.IGNORECASE)
    return f" {word}" if negative else word


def main(words: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    return run_command(lambda: _run(sys.argv[1:] if words is None else words))


def _run(given: Sequence[str]) -> int:
    exact_flags: Any = partial(Parser, allow_abbrev=False)
    parser = exact_flags(prog=program_name("pep"), description="Certified worst cases and rates.")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND", parser_class=exact_flags)
    for command in COMMANDS:
        command.register(subparsers)
    words = [_as_value(word) for word in given]
    if words and not words[0].startswith("-") and words[0] not in subparsers.choices:
        raise unknown_name("command", words[0], subparsers.choices)
    arguments = parser.parse_args(words)
    source = method_file(getattr(arguments, "method", ""))
    check_outputs(arguments, [source] if source else [])
    return arguments.run(arguments)


if __name__ == "__main__":
    sys.exit(main())
