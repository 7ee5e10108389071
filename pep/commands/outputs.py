"""The files that the subcommands write."""

import argparse
import json
import sys
from collections.abc import Callable
from typing import Any

from lyapunov.certificates.document import is_certificate
from lyapunov.outputs import Kind
from pep.plot_files import is_plot

CERTIFICATE = Kind("a certificate", is_certificate)
PLOT = Kind("one of pep's plots", is_plot, (".png", ".svg", ".pdf"))


def certificate_writer(result: Any) -> Callable[[str], None]:
    def write(path: str) -> None:
        if result.certified:
            result.save(path)
        else:
            print(f"nothing was written to {path}: there is no certificate", file=sys.stderr)

    return write


def printer(
    arguments: argparse.Namespace, to_json: Callable[[], Any], report: Callable[[], str]
) -> Callable[[], None]:
    return lambda: print(json.dumps(to_json()) if arguments.json else report())
