"""Reading files, and writing them so that an interrupt or a full disk loses nothing."""

import os
import shutil
import stat
import uuid
from pathlib import Path

from lyapunov.errors import InputError

__all__ = ["read_bytes", "require_writable", "write_atomically"]


def read_bytes(path: str | os.PathLike[str], most: int) -> bytes:
    """The first `most` bytes of a file."""
    try:
        with open(path, "rb") as file:
            return file.read(most)
    except OSError as error:
        raise InputError(f"cannot read {str(path)!r}: {error.strerror}") from None


def require_writable(path: str | os.PathLike[str]) -> None:
    """Refuse a destination before the work that would fill it is done."""
    target = Path(os.path.realpath(path))
    try:
        if not stat.S_ISREG(os.stat(path or target).st_mode):
            raise InputError(f"cannot write {str(path)!r}: it is not a regular file")
    except FileNotFoundError:
        if not os.path.isdir(target.parent):
            raise InputError(f"cannot write {str(path)!r}: its folder does not exist") from None
    except OSError as error:
        raise InputError(f"cannot write {str(path)!r}: {error.strerror}") from None
    # The draft of a file is written beside it.
    if not all(os.access(each, os.W_OK) for each in (target, target.parent) if each.exists()):
        raise InputError(f"cannot write {str(path)!r}: permission denied")


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Leave at `path` either what was there or the whole content. Text is written as UTF-8."""
    require_writable(path)
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise InputError(f"cannot write {str(path)!r}: {error.strerror}") from None
    finally:
        draft.unlink(missing_ok=True)
