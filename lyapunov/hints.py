"""The facts that authors most often forget to name."""

from collections.abc import Iterator
from typing import Any

from lyapunov.judge import Judge
from lyapunov.kernel.rules import Fact
from lyapunov.kernel.terms import Term, subterms, unfolded, variable
from lyapunov.setting.objective import Objective
from lyapunov.setting.run import Run


def missing_facts(judge: Judge, goal: Term, by: Any) -> str:
    """Advice, if the step goes through with some of the usual facts added."""
    usual = dict(_usual_facts(judge, goal))

    def suffices(names: list[str]) -> bool:
        return judge.attempt(goal, [by, [usual[name] for name in names]]).fact is not None

    needed = list(usual)
    if not needed or not suffices(needed):
        return ""
    for name in usual:
        if suffices(others := [each for each in needed if each != name]):
            needed = others
    return f"; it goes through with {', '.join(needed)} added" if needed else ""


def _usual_facts(judge: Judge, goal: Term) -> Iterator[tuple[str, Fact]]:
    for structure in judge.structures:
        if isinstance(structure, Run):
            yield "run.start", structure.start
            for name in sorted(symbol.name for symbol in goal.free if symbol.sort == "integer"):
                yield f"run.step({name})", structure.step(variable(name, "integer"))
        if isinstance(structure, Objective):
            if not structure.h_class:
                yield "F.stationarity()", structure.stationarity()
            values = (
                node for node in subterms(unfolded(goal)) if node.head in (structure.f, structure.h)
            )
            for point in (node.args[0] for node in values if node.args[0] != structure.minimiser):
                yield f"F.minimality({point})", structure.minimality(point)
