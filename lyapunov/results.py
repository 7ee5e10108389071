"""What checking a claim found."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from lyapunov.changes import added_hypotheses
from lyapunov.errors import unknown_name
from lyapunov.kernel.rules import Fact
from lyapunov.kernel.terms import Term
from lyapunov.phrase import phrase
from lyapunov.setting.base import Line
from lyapunov.witness.refutation import Witness

# "rejected" is for a certificate that fails its check. Its bound may still be true.
AsPrinted = Literal["proved", "refuted", "rejected", "unknown"]
Verdict = Literal["proved", "corrected", "refuted", "rejected", "unknown", "cited"]
WEIGHTS = {
    "statement": "the statement changes",
    "gap": "the proof has a gap",
    "slip": "a slip of the pen",
    "reading": "depends on the reading",
}


@dataclass(frozen=True)
class Finding:
    """How much a failing step matters, and what is wrong. It is a judgement, and is not checked.

    Steps that give the same finding, with a summary, are counted once.
    """

    weight: str
    summary: str = ""
    model_labelled: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.weight, str) or self.weight not in WEIGHTS:
            raise unknown_name("weight", str(self.weight), WEIGHTS)


class Source(str):
    """The name of a text, with what a reader of its findings should know about it."""

    caveats: tuple[str, ...] = ()

    def with_caveats(self, *caveats: str) -> "Source":
        source = Source(self)
        source.caveats = caveats
        return source


@dataclass(frozen=True)
class StepResult:
    """One labelled step. `formula` is None for a cited claim, and for words without a formula."""

    label: str
    verdict: Verdict
    as_printed: AsPrinted
    formula: Term | None = None
    # What the text assumes at this point, beyond the claim's own hypotheses.
    assuming: tuple[Term, ...] = ()
    is_conclusion: bool = False
    # The repair of a step that fails as printed. It is proved if the verdict is "corrected".
    correction: Term | None = None
    # What the derivation gives, where that differs from a printed formula that is still true.
    derived: Term | None = None
    witness: Witness | None = None
    # Why the checker did not accept the printed step, or its repair.
    reason: str = ""
    residual: Term | None = None
    note: str = ""
    location: str = ""
    finding: Finding | None = None
    # Where the formula is not the text's to the letter: how that was read, and what was added.
    readings: tuple[str, ...] = ()
    added: tuple[str, ...] = ()

    @property
    def added_hypotheses(self) -> tuple[str, ...]:
        """Those that are declared, and those that a proved repair adds."""
        if self.verdict != "corrected" or self.formula is None or self.correction is None:
            return self.added
        return (*self.added, *map(phrase, added_hypotheses(self.formula, self.correction)))

    @property
    def is_finding(self) -> bool:
        """Whether a referee should hear of this step."""
        return self.formula is not None and (
            self.verdict not in ("proved", "cited") or self.derived is not None
        )


@dataclass(frozen=True)
class ClaimResult:
    """A claim: under `setting`, its conclusions hold."""

    id: str
    title: str
    source: str
    setting: Sequence[Line]
    notation: Sequence[Term]
    steps: Sequence[StepResult]
    trusted: Sequence[Line]
    # For a re-check: what the checker accepted, by label, and the claims that this one uses.
    facts: Sequence[tuple[str, Fact]] = field(default=(), repr=False, compare=False)
    uses: Sequence["ClaimResult"] = field(default=(), repr=False, compare=False)

    @property
    def conclusions(self) -> list[StepResult]:
        return [step for step in self.steps if step.is_conclusion]

    @property
    def findings(self) -> list[StepResult]:
        return [step for step in self.steps if step.is_finding]

    @property
    def readings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(each for step in self.conclusions for each in step.readings))

    @property
    def added_hypotheses(self) -> tuple[str, ...]:
        added = (each for step in self.conclusions for each in step.added_hypotheses)
        return tuple(dict.fromkeys(added))

    @property
    def verdict(self) -> Verdict:
        verdicts = {step.verdict for step in self.conclusions} or {"unknown"}
        order: tuple[Verdict, ...] = ("refuted", "rejected", "unknown", "cited", "corrected")
        return next((verdict for verdict in order if verdict in verdicts), "proved")

    @property
    def as_printed(self) -> AsPrinted:
        verdicts = {step.as_printed for step in self.conclusions} or {"unknown"}
        order: tuple[AsPrinted, ...] = ("refuted", "rejected", "unknown", "proved")
        return next(verdict for verdict in order if verdict in verdicts)

    @property
    def statement(self) -> list[Line]:
        thens = [
            Line(
                f"Then, {step.label}"
                + (f", where {' and '.join(map(str, step.assuming))}" if step.assuming else "")
                + (f": {step.note}" if step.formula is None else ":"),
                step.formula,
            )
            for step in self.conclusions
            if step.formula is not None or step.note
        ]
        return [*self.setting, *thens]


def exit_status(results: Iterable[ClaimResult], *, as_printed: bool = False) -> int:
    """1 if a claim or a step is refuted or rejected, else 3 if one is unknown, else 0."""
    judged: list[ClaimResult | StepResult] = []
    for result in results:
        judged += [result, *result.steps]
    verdicts = {each.as_printed if as_printed else each.verdict for each in judged}
    return 1 if verdicts & {"refuted", "rejected"} else 3 if "unknown" in verdicts else 0
