"""What the five texts share: how they were read, and who weighed their findings."""

from lyapunov.presentation import EXTRACTION_CAVEAT
from lyapunov.results import Finding, Source


def text_read(name: str, *caveats: str) -> Source:
    return Source(name).with_caveats(EXTRACTION_CAVEAT, *caveats)


def weighed(weight: str, summary: str) -> Finding:
    return Finding(weight, summary, model_labelled=True)
