"""From a certificate of any kind to its verdict."""

import os
from collections.abc import Callable
from typing import Any

from lyapunov.certificates.document import kind_of, read_document
from lyapunov.certificates.flow import check_flow
from lyapunov.certificates.model import check_model
from lyapunov.certificates.rate import check_rate
from lyapunov.certificates.verdict import Verdict
from lyapunov.certificates.worst_case import check_worst_case

KINDS: dict[str, Callable[[dict[str, Any]], Verdict]] = {
    "worst-case": check_worst_case,
    "rate": check_rate,
    "flow": check_flow,
    "model": check_model,
}


def check(certificate: Any) -> Verdict:
    """Check parsed JSON exactly. Raises InputError if it is malformed or past a limit."""
    return KINDS[kind_of(certificate, KINDS)](certificate)


def check_file(path: str | os.PathLike[str]) -> Verdict:
    """Read a certificate and check it exactly, with no SDP solver."""
    return check(read_document(path))
