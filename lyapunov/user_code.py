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
    encodings: list[str] = [json.detect_encoding(content)]
    if encodings == ["utf-8"]:
        encodings.append("cp1252")
        # The declaration is ASCII, but the search for it refuses a line that is not UTF-8.
        lines = io.BytesIO(content.decode("ascii", "replace").encode())
        with suppress(SyntaxError):
            encodings.insert(0, tokenize.detect_encoding(lines.readline)[0])
    for encoding in encodings:
        with suppress(UnicodeError, LookupError):
            return content.decode(encoding)
    raise InputError("it is not text in UTF-8, UTF-16, UTF-32 or cp1252")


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
