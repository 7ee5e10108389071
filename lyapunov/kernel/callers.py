"""Who asked a term for `==` or for its hash.

The package compares trees all the time. A user's method that does so means to compare values, and
would take the wrong branch. Python calls one method for both, so only the caller tells them apart.
"""

import dis
import sys
from types import FrameType


def called_by_user() -> bool:
    """Whether the function that asks this was called from outside the package."""
    return _is_users(sys._getframe(2))


def called_while_tracing() -> bool:
    """Whether it was called by a user's function that a declaration is running on terms."""
    return _is_traced(sys._getframe(2))


def is_traced_lookup() -> bool:
    """Whether such a function is at an `in` or may be at a `get`. A cache's lookup is harmless."""
    frame = sys._getframe(2)
    if not _is_traced(frame):
        return False
    code = frame.f_code
    return dis.opname[code.co_code[frame.f_lasti]] == "CONTAINS_OP" or "get" in code.co_names


def _is_traced(caller: FrameType) -> bool:
    if not _is_users(caller):
        return False
    frame: FrameType | None = caller
    while frame is not None and not _module(frame).startswith("lyapunov."):
        frame = frame.f_back
    return frame is not None and _module(frame).startswith("lyapunov.setting.")


def _is_users(frame: FrameType) -> bool:
    return not _module(frame).startswith(("lyapunov.", "sympy."))


def _module(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__"))
