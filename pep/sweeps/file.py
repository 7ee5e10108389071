"""The file of a sweep: a header, then one row a line, in JSON. See docs/compare-and-sweep.md."""

import codecs
import hashlib
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, fields
from fractions import Fraction
from pathlib import Path
from typing import Any

from lyapunov.certificates.document import choice, integer, number, record, typed
from lyapunov.certificates.problem import MAX_ITERATIONS
from lyapunov.certificates.rationals import shown
from lyapunov.errors import InputError
from lyapunov.files import read_bytes, require_writable, write_atomically
from pep.sweeps.grid import Point

FORMAT = "lyapunov-sweep"
VERSION = 1
MAX_BYTES = 128 * 2**20
STATUSES = ("certified", "uncertified", "failed")


@dataclass(frozen=True)
class SweepRow:
    """One point, with the numbers of `worst_case` and the `source` of `stated`.

    The `status` is "certified", "uncertified" if the search ended without a bound, or "failed" if
    it did not end. `problem` is a digest of the exact problem that was posed.
    """

    kappa: Fraction | None
    momentum: Fraction | None
    iterations: int
    status: str
    lower: float | None = None
    upper: float | None = None
    stated: float | None = None
    source: str | None = None
    reason: str | None = None
    problem: str | None = None

    @property
    def point(self) -> Point:
        return Point(self.kappa, self.momentum, self.iterations)

    @property
    def certified(self) -> bool:
        return self.status == "certified"

    def to_json(self) -> dict[str, Any]:
        return {key: str(v) if isinstance(v, Fraction) else v for key, v in vars(self).items()}

    @staticmethod
    def from_json(data: Any) -> "SweepRow":
        given = record(data, "the row", [field.name for field in fields(SweepRow)])
        read = {
            key: _FIELDS[key](v, key)
            for key, v in given.items()
            if key in _FIELDS and v is not None
        }
        integer(given["iterations"], "iterations", 0, MAX_ITERATIONS)
        row = SweepRow(**(given | read))
        if (choice(row.status, "status", STATUSES) == "certified") != (row.upper is not None):
            raise InputError("a row has an upper bound if and only if it is certified")
        return row


def _size(value: Any, name: str) -> float:
    if type(value) not in (int, float) or not 0 <= value < 1e308:
        raise InputError(f"{name} must be a finite number that is not negative, not {shown(value)}")
    return float(value)


def _text(value: Any, name: str) -> str:
    return typed(value, name, str)


_FIELDS: dict[str, Any] = (
    dict.fromkeys(("kappa", "momentum"), number)
    | dict.fromkeys(("lower", "upper", "stated"), _size)
    | dict.fromkeys(("source", "reason", "problem"), _text)
)


class OtherFileError(InputError):
    """The file is not that of this sweep."""


@contextmanager
def locked(path: str | os.PathLike[str]) -> Iterator[None]:
    """The lock is the system's, so a sweep that is killed leaves none.

    It is held on a file of its own, since rewriting the sweep's file puts another in its place.
    """
    from filelock import FileLock, Timeout

    require_writable(path)
    target = Path(os.path.realpath(path))
    name = os.fsencode(target.name)
    stem = target.name if len(name) < 200 else hashlib.sha256(name).hexdigest()
    lock = FileLock(target.with_name(f".{stem}.lock"))
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise InputError(f"{str(path)!r} is locked: another sweep is writing to it") from None
    except OSError as error:
        raise InputError(f"cannot lock {str(path)!r}: {error.strerror}") from None
    try:
        yield
    finally:
        # While it is held: filelock does not accept a lock on a file that has been removed.
        with suppress(OSError):
            os.unlink(lock.lock_file)
        lock.release()


class SweepFile:
    """Nothing is written until `open`, so a file that is refused stays as it was."""

    def __init__(
        self, path: str | os.PathLike[str], question: dict[str, Any], afresh: bool = False
    ) -> None:
        self.path, self.name = Path(path), repr(str(path))
        self._header = {"format": FORMAT, "version": VERSION, "question": question}
        self._content = b"" if afresh or not self.path.exists() else self._read()
        self._rows = self._parsed()
        # A point that was tried again has a later row.
        self.rows = {row.point: row for row in self._rows}

    def open(self) -> None:
        """Start the file, or rewrite it if it has a torn line or was saved in another form."""
        lines = [self._header, *(row.to_json() for row in self._rows)]
        content = b"".join(map(_line, lines))
        # Under another name, a hard link, the file has another lock.
        if content != self._content or self.path.stat().st_nlink > 1:
            write_atomically(self.path, content)

    def append(self, row: SweepRow) -> None:
        try:
            with open(self.path, "ab") as file:
                file.write(_line(row.to_json()))
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise InputError(f"cannot write {self.name}: {error.strerror}") from None

    def _read(self) -> bytes:
        content = read_bytes(self.path, MAX_BYTES + 1)
        if len(content) > MAX_BYTES:
            raise InputError(f"{self.name} is past the limit of {MAX_BYTES // 2**20} MB")
        return content

    def _parsed(self) -> list[SweepRow]:
        try:
            # The incremental decoder holds back a character that was cut in two.
            decoder = codecs.getincrementaldecoder(json.detect_encoding(self._content))()
            text = decoder.decode(self._content)
        except UnicodeError:
            raise OtherFileError(f"{self.name} is not text in UTF-8, UTF-16 or UTF-32") from None
        lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
        filled = [(place, line) for place, line in enumerate(lines, start=1) if line.strip()]
        if filled or (self._content and not text):
            self._check_header(_json(filled[0][1]) if filled else None)
        rows = []
        for place, line in filled[1:]:
            data = _json(line)
            if data is None and place == len(lines):
                break
            try:
                if data is None:
                    raise InputError("it is not JSON")
                rows.append(SweepRow.from_json(data))
            except InputError as error:
                advice = "delete that line, and its point is computed again"
                raise InputError(f"{self.name}, line {place}: {error}; {advice}") from None
        return rows

    def _check_header(self, data: Any) -> None:
        if not isinstance(data, dict) or data.get("format") != FORMAT:
            raise OtherFileError(f'{self.name} is not a sweep: line 1 lacks "format": "{FORMAT}"')
        version = integer(data.get("version"), "the format version", 1, 10**18)
        if version > VERSION:
            raise InputError(f"{self.name} has format version {version}, newer than {VERSION}")
        theirs = typed(record(data, "the header", self._header)["question"], "the question", dict)
        ours: Any = self._header["question"]
        for key in sorted(theirs.keys() | ours.keys()):
            if theirs.get(key) != ours.get(key):
                there, here = (shown(q[key]) if key in q else "the default" for q in (theirs, ours))
                difference = f"{shown(key)} is {there} there and {here} here"
                raise OtherFileError(f"{self.name} holds another sweep: {difference}")


def _line(data: dict[str, Any]) -> bytes:
    return json.dumps(data).encode() + b"\n"


def _json(line: str) -> Any:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        return None
