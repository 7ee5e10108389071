"""Certify every example of the installed PEPit, beside PEPit with Clarabel, in one run.

    python benchmarks/pepit_examples.py [--shift N] [NAME ...]

An example is posed as its own script poses it, with its number of steps moved by the shift. Our
time includes the exact check. Neither time includes posing.
"""

import argparse
import ast
import contextlib
import importlib
import inspect
import io
import statistics
import time
import warnings
from pathlib import Path
from typing import Any
from unittest.mock import patch

import PEPit

import pep

FOLDER = Path(PEPit.__file__).parent / "examples"
NAMES = sorted(f"{p.parent.name}.{p.stem}" for p in FOLDER.glob("*/[a-z]*.py"))


class _Posed(Exception):
    """Carries a problem out of an example, at the moment that it would be solved."""


def posed(name: str, shift: int = 0) -> Any:
    module = importlib.import_module(f"PEPit.examples.{name}")
    *_, main = (
        node for node in ast.parse(inspect.getsource(module)).body if isinstance(node, ast.If)
    )

    def shifted(function: Any) -> Any:
        def call(*args: Any, **keywords: Any) -> Any:
            given = inspect.signature(function).bind(*args, **keywords).arguments
            return function(**given | ({"n": max(1, given["n"] + shift)} if "n" in given else {}))

        return call

    def stop(problem: Any, *args: Any, **keywords: Any) -> None:
        raise _Posed(problem)

    names = {k: shifted(v) if k.startswith("wc_") else v for k, v in vars(module).items()}
    with patch.object(PEPit.PEP, "solve", stop), contextlib.redirect_stdout(io.StringIO()):
        try:
            exec(compile(ast.Module(main.body, []), name, "exec"), names)
        except _Posed as stopped:
            return stopped.args[0]
    raise RuntimeError(f"{name} solves no problem")


def agrees(result: pep.Maximum, value: float | None) -> bool:
    """To a relative 1e-4, or to the solver's own 1e-7."""
    if result.upper is None or value is None:
        return False
    return abs(result.upper - value) <= 1e-4 * abs(value) + 1e-7


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=NAMES)
    parser.add_argument("--shift", type=int, default=0)
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    print("| example | certified | PEPit | our seconds | PEPit's |\n|---|---|---|---|---|")
    certified, agreeing, ratios = 0, 0, []
    for name in options.names:
        problem, start, value = posed(name, options.shift), time.process_time(), None
        result = pep.from_pepit(problem)
        middle = time.process_time()
        with contextlib.suppress(Exception):
            value = problem.solve(solver="CLARABEL", verbose=0)
        ours, theirs = middle - start, time.process_time() - middle
        certified, agreeing = certified + result.certified, agreeing + agrees(result, value)
        ratios += [theirs / ours] * (result.certified and theirs >= 0.3)
        shown = f"{result.reason or result.upper}{'' if agrees(result, value) else ' (differs)'}"
        print(f"| {name} | {shown} | {value} | {ours:.2f} | {theirs:.2f} |", flush=True)
    print(f"\n{certified} of {len(options.names)} are certified, and {agreeing} agree.")
    if ratios:
        mean, slower = statistics.geometric_mean(ratios), sum(ratio < 1 for ratio in ratios)
        print(f"On {len(ratios)} that take PEPit 0.3 s: {mean:.1f}× as fast; {slower} slower.")


if __name__ == "__main__":
    main()
