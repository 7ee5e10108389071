"""From the words on the command line to things that can be checked."""

import json
import os
import sys
import traceback
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple, TypeVar

from lyapunov.errors import InputError, unknown_name
from lyapunov.files import read_bytes
from lyapunov.kernel.normal_form import Rejected
from lyapunov.papers import PAPERS, claims_of
from lyapunov.proof import Claim, Proof
from lyapunov.results import ClaimResult, StepResult
from lyapunov.setting.base import Line
from lyapunov.user_code import compiled, module_for

Returned = TypeVar("Returned")


class Job(NamedTuple):
    name: str
    check: Callable[[], list[ClaimResult]]


def jobs_for(targets: Sequence[str]) -> list[Job]:
    """One job for each claim or file, without repeats. A bad target is refused before any check."""
    claims = {claim.id: claim for paper in PAPERS for claim in claims_of(paper)}
    groups = {paper: [claim.id for claim in claims_of(paper)] for paper in PAPERS}
    groups |= {"all": list(claims)} | {name: [name] for name in claims}
    checked: dict[Claim, Proof] = {}

    def job(name: str) -> Job:
        if name in claims:
            return Job(name, lambda: [claims[name].check(checked).result])
        path = Path(name)
        if not os.path.isfile(path):
            if path.suffix.lower() in (".py", ".json") or path.name != name:
                raise InputError(f"{name}: no such file")
            raise unknown_name("claim or file", name, groups)
        check = _checker(path)
        return Job(name, lambda: check(path))

    names = (name for target in targets for name in groups.get(target, [target]))
    return [job(name) for name in dict.fromkeys(names)]


def _checker(path: Path) -> Callable[[Path], list[ClaimResult]]:
    """A certificate is told by its content. A file is run only if its name says that it is code."""
    head = read_bytes(path, 4096)
    text = head.decode(json.detect_encoding(head), "ignore")
    if text.lstrip().startswith("{") or path.suffix.lower() == ".json":
        return _check_certificate
    if path.suffix.lower() == ".py":
        return _check_proof_file
    raise InputError(f"{path} is not a certificate, and the name of a proof file ends in .py")


class _Bindings(dict[str, Any]):
    """The top level of a proof file. It remembers every value, so a rebound name hides no proof."""

    def __init__(self, module: ModuleType) -> None:
        super().__init__()
        self.module = module
        self.values_bound: list[Any] = []

    def __setitem__(self, name: str, value: Any) -> None:
        self.values_bound.append(value)
        setattr(self.module, name, value)

    def __delitem__(self, name: str) -> None:
        delattr(self.module, name)


def _check_proof_file(path: Path) -> list[ClaimResult]:
    def proofs(module: ModuleType) -> list[Proof]:
        bindings = _Bindings(module)
        exec(compiled(path), vars(module), bindings)
        checked: dict[Claim, Proof] = {}
        found: list[Proof] = []
        for value in bindings.values_bound:
            for each in value if isinstance(value, list | tuple) else [value]:
                if isinstance(each, Claim) and not each.write.__module__.startswith("lyapunov."):
                    found.append(each.check(checked))
                elif isinstance(each, Proof):
                    found.append(each)
        return list(dict.fromkeys(found))

    results = [proof.result for proof in _as_script(path, proofs)]
    if not results:
        raise InputError(f"{path}: the file defines no Proof and no @claim at its top level")
    return results


def _as_script(path: Path, work: Callable[[ModuleType], Returned]) -> Returned:
    """Run a user's code beside its own modules, with what it prints kept out of the report."""
    try:
        with module_for(path, "proof_file") as module, redirect_stdout(sys.stderr):
            return work(module)
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(path)]
        line = lines[-1] if lines else getattr(error, "lineno", None)
        cause = (
            str(error)
            if isinstance(error, InputError | Rejected)
            else f"{type(error).__name__}: {error}"
        )
        raise InputError(f"{path}{f':{line}' if line else ''}: {cause}") from None


def _check_certificate(path: Path) -> list[ClaimResult]:
    from lyapunov.certificates import check_file

    verdict = check_file(path)
    word: Any = "proved" if verdict.valid else "rejected"
    reason = (
        ""
        if verdict.valid
        else f"the certificate is invalid, whatever holds of its statement: {verdict.cause}"
    )
    step = StepResult("the exact check", word, word, is_conclusion=True, reason=reason)
    trusted = [Line(each) for each in verdict.trusted] if verdict.valid else []
    return [ClaimResult(str(path), str(path), "", [Line(verdict.statement)], [], [step], trusted)]
