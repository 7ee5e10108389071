"""The flags that name a file to write, and the rule for what such a file may replace."""

import argparse
import os
import re
import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import NamedTuple

from lyapunov.errors import InputError
from lyapunov.files import read_bytes, require_writable

# No more of a file than this is read to tell what it is.
_MOST_BYTES = 64 * 2**20


class Kind(NamedTuple):
    """`recognises` tells an earlier output of this kind by its content."""

    noun: str
    recognises: Callable[[bytes], bool]
    suffixes: tuple[str, ...] = ()


def starting_with(pattern: bytes) -> Callable[[bytes], bool]:
    """Recognises text by its first lines, also after an editor has changed their endings."""

    def recognises(content: bytes) -> bool:
        head = content[:8192].removeprefix(b"\xef\xbb\xbf").replace(b"\r\n", b"\n")
        return re.match(pattern, head, re.DOTALL) is not None

    return recognises


def add_output(parser: argparse.ArgumentParser, name: str, kind: Kind, help: str) -> None:
    """Add the flag `--name FILE`, and with the first such flag `--force`."""
    kinds = parser.get_default("outputs") or {}
    parser.add_argument(f"--{name}", dest=name, metavar="FILE", help=help)
    if not kinds:
        parser.add_argument(
            "--force", action="store_true", help="let an output replace a file of another kind"
        )
    parser.set_defaults(outputs=kinds | {name: kind})


def check_outputs(arguments: argparse.Namespace, inputs: Iterable[str] = ()) -> None:
    """Refuse, before the work, each output that cannot be written or would destroy something."""
    taken = {_identity(path): "an input of this command" for path in inputs}
    for stream, role in ((sys.stdout, "standard output"), (sys.stderr, "standard error")):
        with suppress(AttributeError, OSError):
            taken[_identity(stream.fileno())] = role
    for name, path in _given(arguments).items():
        suffixes = arguments.outputs[name].suffixes
        if suffixes and not path.lower().endswith(suffixes):
            raise InputError(f"the {name} {path!r} must end in {' or '.join(suffixes)}")
        require_writable(path)
        if (identity := _identity(path)) in taken:
            raise InputError(f"--{name} {path} is also {taken[identity]}: choose another name")
        taken[identity] = f"the file of --{name}"
    for name in _given(arguments):
        _require_replaceable(arguments, name)


def deliver(
    arguments: argparse.Namespace,
    writers: Mapping[str, Callable[[str], object]],
    show: Callable[[], object],
) -> None:
    """Write the files that were asked for, then print. A failure of one loses none of the rest."""
    failures = []
    for name, path in _given(arguments).items():
        try:
            if name in writers:
                # The file may have appeared during the work.
                _require_replaceable(arguments, name)
                writers[name](path)
        except InputError as error:
            failures.append(str(error))
    try:
        show()
    finally:
        if failures:
            raise InputError("; ".join(failures))


def _given(arguments: argparse.Namespace) -> dict[str, str]:
    paths = {name: getattr(arguments, name) for name in getattr(arguments, "outputs", ())}
    return {name: path for name, path in paths.items() if path is not None}


def _identity(path: str | int) -> object:
    """The same for all the names of one file, through symbolic and hard links."""
    try:
        status = os.stat(path)
        return status.st_dev, status.st_ino
    except OSError:
        return os.path.normcase(os.path.realpath(str(path)))


def _require_replaceable(arguments: argparse.Namespace, name: str) -> None:
    path, kind = getattr(arguments, name), arguments.outputs[name]
    if arguments.force or not os.path.isfile(path):
        return
    content = read_bytes(path, _MOST_BYTES)
    if content and not kind.recognises(content):
        raise InputError(
            f"--{name} {path} would replace a file that is not {kind.noun}: "
            "choose another name, or add --force"
        )
