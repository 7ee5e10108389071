"""Nothing proved is false or undefined, and every witness refutes, on generated proof files.

GENERATED_CASES and GENERATED_SEED set the size and the seed. `__main__.py` makes longer runs.
"""

import os

import pytest

from tests.generated.campaign import run_chunk

pytestmark = pytest.mark.xdist_group("generated")


@pytest.fixture(scope="module")
def tally():
    return run_chunk(
        int(os.getenv("GENERATED_CASES", "300")), int(os.getenv("GENERATED_SEED", "0"))
    )


def test_the_reader_agrees_with_every_verdict(tally):
    assert not tally.faults, "\n".join(map(str, tally.faults))


@pytest.mark.parametrize(
    ("outcome", "share"), [("proved", 0.3), ("refuted", 0.08), ("refused", 0.01)]
)
def test_each_outcome_has_its_share(tally, outcome, share):
    assert tally.counts[outcome] >= share * tally.counts["cases"], str(tally)


@pytest.mark.parametrize("verdict", ["proved", "refuted"])
def test_the_reader_can_evaluate_most_verdicts(tally, verdict):
    assert tally.counts[f"evaluated {verdict}"] >= 0.8 * tally.counts[verdict], str(tally)
