"""With one safeguard taken away, generation finds a false verdict.

To be quick, each test generates only steps that use the feature at stake.
"""

from typing import NamedTuple

import pytest

from lyapunov.setting.objective import Objective
from tests.generated.campaign import check_file, run, short_search
from tests.generated.writer.files import proof_files

MAX_CASES = 600


class Undone(NamedTuple):
    patches: dict
    kinds: tuple
    # Patterns for the declarations of a file, and for the steps to run in it.
    setting: str = ""
    step: str = ""


def _granting_only(is_kept, grant=Objective._grant_condition):
    def granting(objective, shape, name, inequality, samples):
        if is_kept(objective, shape, samples):
            grant(objective, shape, name, inequality, samples)

    return {"setting.objective.Objective._grant_condition": granting}


_OPEN = {"setting.recurrence.replace": lambda symbol, **_: symbol}
_FINITE = {"setting.ranges._finiteness": lambda *_: ([], [])}
_TOTAL = {"judge.defined_where": lambda *_: []}
_FALSE, _UNDEFINED = ("proved, but false",), ("proved, but undefined",)
_TRUE, _OUTSIDE = ("a witness makes the formula true",), ("a witness is outside its class",)

UNDONE = {
    "a sum in a definition": Undone(_OPEN, _FALSE, r"lambda n: proof\.", r"E\[n \+ 1\]"),
    "a sum under a quantifier": Undone(_OPEN, _FALSE, r"S1 = [^;]*\bs\b", r"', exists\(s, .*S1"),
    "a sum under a derivative": Undone(
        _OPEN, _FALSE, "Trajectory.*S1 = [^;]*\\bt\\b", r"derivative\(+S\d"
    ),
    "a run under a quantifier": Undone(
        _OPEN, _TRUE + _FALSE, r"run\(\w+\(s\b", r"(for_all|exists)\(s, .*run\.x"
    ),
    "h outside its domain": Undone(_FINITE, _UNDEFINED, r"None, Convex", r"F\.(h|gap)\("),
    "h in the value taken": Undone(
        _FINITE,
        _FALSE,
        r"\('s'\).*objective\(None, Convex[^;]*$",
        r"', exists\(K, for_all\(s, .*F\.prox\([uv], s\)",
    ),
    "a real power": Undone(_TOTAL, _UNDEFINED, step=r"^(?!.*exists).*\*\* half"),
    "a negative power": Undone(_TOTAL, _UNDEFINED, step=r"\*\* -n"),
    "a logarithm": Undone(_TOTAL, _UNDEFINED, step=r"log\("),
    "two conditions of one kind": Undone(
        _granting_only(lambda objective, shape, _: shape is objective.shapes[-1]),
        _OUTSIDE,
        r"Flat\(4\), Flat\([12m]",
        r"F[.(]",
    ),
    "a class as a condition": Undone(
        _granting_only(lambda _, __, samples: samples != ("a", "b")),
        _OUTSIDE,
        r"\(Convex\(\), None, SmoothStronglyConvex",
        r"F[.(].*F\.gradient: ",
    ),
    "the gradient of an example": Undone(
        {"setting.objective.require_derivative": lambda *_: None},
        (*_OUTSIDE, *_TRUE, "a witness misses a hypothesis"),
        r"objective\(Lipschitz",
        r"F\.f: lambda u: u\*\*4}",
    ),
    "the sign of a root": Undone(
        {"proof.root_signs": lambda _: []}, ("a witness has a negative root",), "√κ", "q: -1"
    ),
    "a test between terms": Undone(
        {
            f"kernel.terms.{name}": lambda: False
            for name in ("called_by_user", "called_while_tracing")
        },
        ("Python decided a test between terms",),
        "LongStepAt",
        "step0 = ",
    ),
    "an unrelated repair": Undone(
        {"proof.require_related": lambda *_: None},
        ("a repair speaks of nothing in the formula",),
        step=r"repair=number\(0\)",
    ),
}


@pytest.mark.parametrize("name", UNDONE)
def test_generation_finds_the_fault(name, monkeypatch):
    undone = UNDONE[name]
    with monkeypatch.context() as patching:
        for target, replacement in undone.patches.items():
            patching.setattr(f"lyapunov.{target}", replacement)
        tally = run(
            MAX_CASES,
            0,
            proof_files(undone.setting, undone.step),
            until=lambda fault: fault.kind in undone.kinds,
        )
    found = [each for each in tally.faults if each.kind in undone.kinds]
    assert found, str(tally)
    with short_search():
        assert check_file(found[0].lines)[1] == [], "the fault does not come from the patch"
