"""Names for the vectors, values and functions of a sampled model."""

from itertools import count
from typing import Any

from lyapunov.certificates.sampled_json import is_name
from lyapunov.errors import InputError


class Names:
    def __init__(self) -> None:
        self._taken: set[str] = set()

    def new(self, wanted: str | None, stem: str) -> str:
        """The wanted name if it is fit and free, and else the stem with a number."""
        if wanted is None or not is_name(wanted) or wanted in self._taken:
            wanted = next(name for i in count(1) if (name := f"{stem}{i}") not in self._taken)
        self._taken.add(wanted)
        return wanted


def short(node: Any) -> str:
    """A term, made fit for a one-line message."""
    try:
        text = str(node)
    except InputError:
        return "a long term"
    return text if len(text) <= 80 else text[:77] + "..."
