"""How every command treats bad input, an interrupt and a stream that cannot be written."""

import argparse
import errno
import io
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, NoReturn

from lyapunov.ascii_text import for_encoding
from lyapunov.errors import InputError
from lyapunov.phrase import printable
from lyapunov.startup import BAD_INPUT, INTERRUPTED, PIPE_CLOSED


class Parser(argparse.ArgumentParser):
    """Raises `InputError` where argparse would print its usage and exit."""

    def error(self, message: str) -> NoReturn:
        raise InputError(message)


class _OutputLost(BaseException):
    """Not an OSError, which argparse would drop and rich would turn into the status 1."""


class _Stream:
    """A standard stream. If it fails, the command ends only if the stream is `needed`."""

    def __init__(self, stream: Any, needed: bool) -> None:
        self._stream, self._needed = stream, needed
        # A character with no spelling in ASCII shows as an escape.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def isatty(self) -> bool:
        return self._stream is not None and self._stream.isatty()

    def write(self, text: str) -> int:
        with self._guarded():
            if self._stream is None:
                raise OSError(errno.EBADF, "it is closed")
            self._stream.write(for_encoding(text, getattr(self._stream, "encoding", None)))
        return len(text)

    def flush(self) -> None:
        with self._guarded():
            if self._stream is not None:
                self._stream.flush()

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            # Python would fail again on flushing at exit.
            with suppress(AttributeError, OSError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())
            if self._needed:
                raise _OutputLost(error) from None


@contextmanager
def _interruptible() -> Iterator[None]:
    """An interrupt stays one, even if a library or a user's code catches it or renames it."""
    previous, seen = signal.getsignal(signal.SIGINT), False
    if not callable(previous) or threading.current_thread() is not threading.main_thread():
        yield
        return

    def interrupt(*_: Any) -> NoReturn:
        nonlocal seen
        seen = True
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
        if seen:
            raise KeyboardInterrupt


def run_command(command: Callable[[], int]) -> int:
    """The command's exit status, or one of those in docs/commands.md, with no traceback."""
    out: Any = _Stream(sys.stdout, needed=True)
    messages: Any = _Stream(sys.stderr, needed=False)
    try:
        with redirect_stdout(out), redirect_stderr(messages), _interruptible():
            try:
                status = command()
            except SystemExit:
                out.flush()
                raise
            out.flush()
        return status
    except InputError as error:
        status, words = BAD_INPUT, ["error:", *str(error).splitlines()]
    except KeyboardInterrupt:
        status, words = INTERRUPTED, ["interrupted"]
    except _OutputLost as lost:
        (cause,) = lost.args
        if isinstance(cause, BrokenPipeError):
            return PIPE_CLOSED
        status, words = BAD_INPUT, ["error: cannot write to standard output:", cause.strerror]
    print(*map(printable, map(str, words)), file=messages, flush=True)
    with suppress(_OutputLost):
        out.flush()
    return status
