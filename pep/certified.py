"""What every certified upper bound offers."""

import json
import os
from fractions import Fraction
from typing import Any

from lyapunov.certificates import Verdict
from lyapunov.errors import InputError
from lyapunov.files import write_atomically
from pep.rates.result import above


class Certified:
    bound: Fraction | None
    reason: str | None
    verdict: Verdict | None
    certificate: dict[str, Any] | None

    @property
    def certified(self) -> bool:
        """Whether the exact checker accepted the certificate."""
        return self.verdict is not None and self.verdict.valid

    @property
    def upper(self) -> float | None:
        """The least float that is at least the exact `bound`."""
        return None if self.bound is None else above(self.bound)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate, for `python -m lyapunov.verify` to check again."""
        if self.certificate is None:
            raise InputError(f"there is no certificate to write: {self.reason}")
        write_atomically(path, json.dumps(self.certificate, indent=1) + "\n")
