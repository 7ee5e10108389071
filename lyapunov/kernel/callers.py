"""Who asked a term for `==` or for its hash.

The package compares trees all the time. A user's method that does so means to compare values, and
would take the wrong branch. Python calls one method for both, so only the caller tells them apart.
"""

import sys
from types import FrameType


def called_by_user() -> bool:
    """Whether the function that asks this was called from outside the package."""
    return not _module(sys._getframe(2)).startswith("lyapunov.")


def called_while_tracing() -> bool:
    """Whether it was called by a user's function that a declaration is running on terms."""
    frame: FrameType | None = sys._getframe(2)
    if frame is None or _module(frame).startswith("lyapunov."):
        return False
    while frame is not None and not _module(frame).startswith("lyapunov."):
        frame = frame.f_back
    return frame is not None and _module(frame).startswith("lyapunov.setting.")


def _module(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__"))
