import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from lyapunov.papers import PAPERS, claims_of
from tests.disturbed import last_places

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    summary = "move floats by a few units in the last place, as another processor would"
    parser.addoption("--disturb", type=int, metavar="SEED", help=summary)


def pytest_configure(config):
    seed = config.getoption("disturb")
    # A worker of `-n` is a child process, and is disturbed already.
    if seed is None or last_places.SEED_VARIABLE in os.environ:
        return
    patch = pytest.MonkeyPatch()
    config.add_cleanup(patch.undo)
    last_places.disturb(seed, patch.setattr)
    patch.setenv(last_places.SEED_VARIABLE, str(seed))
    patch.setenv("PYTHONPATH", str(Path(last_places.__file__).parent), prepend=os.pathsep)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share checked claims go to one worker, so that each claim is checked once."""
    for item in items:
        if "checked" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("claims"))


@pytest.fixture(scope="session")
def checked():
    """The proof of a claim, by id. Each is checked once for the whole run."""
    claims = {claim.id: claim for paper in PAPERS for claim in claims_of(paper)}
    done = {}
    return lambda name: claims[name].check(done)
