"""The findings in Ghadimi et al., with their weights."""

from lyapunov.papers.labels import weighed

MISSING_CONSTANT = weighed(
    "statement",
    "Theorem 4 needs a constant, at most 2, before q^k: a run can rise above its start.",
)
B_FOR_C = weighed("statement", "Lemma 1 needs b B₀ in place of c B₀. Theorem 4 is not affected.")
EXAMPLE_CONVERGES = weighed(
    "statement",
    "Example (32) converges under Polyak's tuning, with the constants as printed. Its point "
    "stands: another tuning in (31) does not converge.",
)
TWO_STARTS = weighed(
    "gap",
    "The proof of Theorem 3 ends by taking both x₋₁ = x₀ and p₀ = 0, which (17) does not allow "
    "together. The theorem holds for y₀ = x₀.",
)
OPEN_INTERVAL = weighed("slip", "The interval for λ in the proof of Theorem 4 leaves out λ = αL.")
