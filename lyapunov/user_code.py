"""A user's Python file: a proof, or a method."""

import io
import json
import sys
import tokenize
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from types import CodeType, ModuleType

from lyapunov.errors import InputError


def decoded(content: bytes) -> str:
    """UTF-16 or UTF-32 where the bytes show it, else what the text declares, UTF-8 or cp1252."""
    shown = json.detect_encoding(content)
    encodings: list[str] = [shown]
    if shown == "utf-8":
        # Text that is mostly UTF-8 is damaged, and cp1252 would garble all its other letters.
        beyond_ascii = [each for each in content.decode(errors="replace") if not each.isascii()]
        if 2 * beyond_ascii.count("\ufffd") >= len(beyond_ascii):
            encodings.append("cp1252")
        # The declaration is ASCII, but the search for it refuses a line that is not UTF-8.
        lines = io.BytesIO(content.decode("ascii", "replace").encode())
        with suppress(SyntaxError):
            encodings.insert(0, tokenize.detect_encoding(lines.readline)[0])
    for encoding in encodings:
        with suppress(UnicodeError, LookupError):
            return content.decode(encoding)
    line = content.decode(shown, "replace").partition("\ufffd")[0].count("\n") + 1
    raise InputError(f"line {line} is not text in the file's encoding: save it again as UTF-8")


def compiled(path: Path) -> CodeType:
    return compile(decoded(path.read_bytes()), str(path), "exec")


@contextmanager
def module_for(path: Path, name: str) -> Iterator[ModuleType]:
    """An empty module in which to run the file, which can then import the files beside it."""
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(path)
    sys.path.insert(0, folder := str(path.resolve().parent))
    try:
        yield module
    finally:
        with suppress(ValueError):
            sys.path.remove(folder)
        sys.modules.pop(name, None)
