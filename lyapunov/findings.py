"""The findings of checked claims, each counted once, with those that matter first."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from lyapunov.results import WEIGHTS, ClaimResult, Finding, StepResult

_COUNTED = {
    "statement": ("changes a statement", "change a statement"),
    "gap": ("is a gap in a proof", "are gaps in a proof"),
    "slip": ("is a slip of the pen", "are slips of the pen"),
    "reading": ("depends on the reading", "depend on the reading"),
    None: ("has no weight", "have no weight"),
}


class Place(NamedTuple):
    claim: ClaimResult
    step: StepResult

    def __str__(self) -> str:
        return f"{self.claim.id}, {self.step.label}"


class Found(NamedTuple):
    """One finding and the steps that show it. The first of them shows it best."""

    finding: Finding | None
    places: Sequence[Place]

    @property
    def step(self) -> StepResult:
        return self.places[0].step

    @property
    def weight(self) -> str | None:
        return None if self.finding is None else self.finding.weight

    @property
    def elsewhere(self) -> str:
        """The other steps, with the name of their claim where it is another."""
        (home, _), *others = self.places
        return "; ".join(each.step.label if each.claim is home else str(each) for each in others)

    @property
    def is_open(self) -> bool:
        return any(step.verdict not in ("proved", "corrected") for _, step in self.places)

    @property
    def matters(self) -> bool:
        """No weight makes light of a step that is left without a proved repair."""
        if self.finding is None:
            return self.step.verdict != "proved"
        return self.is_open or self.weight in ("statement", "gap")


def distinct_findings(results: Sequence[ClaimResult]) -> list[Found]:
    groups: dict[object, list[Place]] = {}
    for claim in results:
        for step in claim.findings:
            is_shared = step.finding is not None and step.finding.summary
            groups.setdefault(step.finding if is_shared else object(), []).append(
                Place(claim, step)
            )
    found = [
        Found(places[0].step.finding, sorted(places, key=_how_well_it_shows))
        for places in groups.values()
    ]
    order = [*WEIGHTS, None]
    return sorted(
        found, key=lambda each: (not each.is_open, not each.matters, order.index(each.weight))
    )


def counts_in_words(found: Sequence[Found]) -> str:
    """Such as "3 findings, each counted once: 1 changes a statement, 2 are slips of the pen"."""
    total = f"{len(found)} finding{'s' * (len(found) != 1)}"
    labelled = [each.finding.model_labelled for each in found if each.finding]
    if not labelled:
        return f"{total}."
    counts = Counter(each.weight for each in found)
    parts = [f"{n} {words[n > 1]}" for key, words in _COUNTED.items() if (n := counts[key])]
    whose = "The weights" if all(labelled) else "The weights marked so"
    credit = f" {whose} are model-labelled." if any(labelled) else ""
    return f"{total}{', each counted once' * (len(found) > 1)}: {', '.join(parts)}.{credit}"


def _fails_a_claim(step: StepResult) -> bool:
    return step.is_conclusion and step.verdict != "proved"


def _how_well_it_shows(place: Place) -> tuple[bool, ...]:
    step = place.step
    return step.verdict in ("proved", "corrected"), not _fails_a_claim(step), step.witness is None
