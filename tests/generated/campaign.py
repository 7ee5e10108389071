"""Run generated proof files, and hold each verdict against the reader."""

from collections import Counter
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple
from unittest.mock import patch

from hypothesis import HealthCheck, Phase, given, seed, settings

from lyapunov import InputError
from lyapunov.presentation import claim_json
from tests.generated.reader.audit import audit
from tests.generated.writer.draft import PREAMBLE
from tests.generated.writer.files import proof_files

# A shorter search can lose a verdict, but cannot make one.
_SHORT_SEARCH = {
    "lyapunov.witness.search.RANDOM_TRIALS": 12,
    "lyapunov.witness.search.MAX_EXACT_CHECKS": 1,
    "lyapunov.witness.search._REALS": tuple(map(Fraction, (1, "1/2", 2, 0, "1/10", 4, -1))),
    "lyapunov.witness.search.Search._simplified": lambda _, candidate: candidate,
    "lyapunov.witness.search.Search._solved_candidates": lambda _: (),
    # One attempt for each sign. A shorter time limit would depend on the machine's load.
    "lyapunov.kernel.signs.count": lambda: [0],
    "lyapunov.proof.missing_facts": lambda *_: "",
}
COUNTS = ("cases", "proved", "refuted", "unknown", "refused", "evaluated", "disagreements")


class Fault(NamedTuple):
    kind: str
    details: str
    lines: list
    # The number of cases up to the end of this file.
    after: int = 0

    def __str__(self):
        return "\n".join([f"# {self.kind}", f"# {self.details}", PREAMBLE, *self.lines, ""])


@dataclass
class Tally:
    """A case is a step that got a verdict, or a statement that was refused."""

    counts: Counter = field(default_factory=Counter)
    faults: list = field(default_factory=list)

    def __str__(self):
        return ", ".join(f"{name} {self.counts[name]}" for name in COUNTS)


@contextmanager
def short_search():
    with ExitStack() as stack:
        for target, value in _SHORT_SEARCH.items():
            stack.enter_context(patch(target, value))
        yield


def check_file(lines):
    """The counts and the faults of one file. A statement that is refused is left out of it."""
    counts, found, kept, names = Counter(), [], [], {}
    exec(PREAMBLE, names)
    for line in lines:
        try:
            exec(line, names)
        except InputError:
            counts["refused"] += 1
            continue
        except NameError:
            continue  # It uses what a refused statement would have declared.
        except Exception as error:
            found.append(("a traceback", repr(error)))
        kept.append(line)
        # The report cannot show this: it prints the branch that was taken as the whole step.
        if line.startswith("run = proof.run(LongStepAt"):
            found.append(("Python decided a test between terms", line))
    report = claim_json(names["proof"].result)
    report["steps"] = [step for step in report["steps"] if step["formula"]]
    counts.update(step["as_printed"] for step in report["steps"])
    counts["cases"] = counts.total()
    try:
        for step, finding in zip(report["steps"], audit(report), strict=True):
            counts["evaluated"] += finding.is_evaluated
            counts[f"evaluated {step['as_printed']}"] += finding.is_evaluated
            if finding.kind:
                witness = (
                    f" ({step['formula']}; {step['witness']['text']})" if step["witness"] else ""
                )
                found.append((finding.kind, f"{step['label']}: {finding.details}{witness}"))
    except Exception as error:  # It fails the test, but must not end a long run.
        found.append(("the report cannot be read", repr(error)))
    counts["disagreements"] = len(found)
    return counts, [Fault(kind, details, kept) for kind, details in found]


def smallest(fault):
    """The fault, without the statements that it does not need."""
    for position in reversed(range(len(fault.lines))):
        _, faults = check_file(fault.lines[:position] + fault.lines[position + 1 :])
        same = (each for each in faults if each.kind == fault.kind)
        fault = next(same, fault)._replace(after=fault.after)
    return fault


class _Enough(BaseException):
    """Ends the generation. Hypothesis would take an `Exception` for a failure."""


def run(cases, seed_value, files=None, until=lambda fault: False):
    """Check at least this many cases, or stop at the first fault that `until` accepts."""
    tally = Tally()

    @seed(seed_value)
    @settings(
        max_examples=cases,
        phases=[Phase.generate],
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    @given(proof_files() if files is None else files)
    def check(lines):
        counts, faults = check_file(lines)
        tally.counts.update(counts)
        tally.faults += [each._replace(after=tally.counts["cases"]) for each in faults]
        if tally.counts["cases"] >= cases or any(map(until, faults)):
            raise _Enough

    with short_search(), suppress(_Enough):
        check()
    return tally


def run_chunk(cases, seed):
    """A run that keeps one small file for each kind of fault."""
    tally = run(cases, seed)
    with short_search():
        first_of_each_kind = {each.kind: each for each in reversed(tally.faults)}
        tally.faults = [smallest(each) for each in first_of_each_kind.values()]
    return tally
