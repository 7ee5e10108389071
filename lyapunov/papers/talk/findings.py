"""The findings in the talk, with their weights. Slides abbreviate, so each turns on a reading."""

from lyapunov.papers.labels import weighed

FIRST_ORDER = weighed(
    "reading",
    "The rate exp(−κk) of the proximal gradient method is right to first order in κ, but is not a "
    "bound.",
)
LASSO_GROWTH = weighed(
    "reading", "A LASSO can grow quadratically on each ball without doing so on the whole space."
)
