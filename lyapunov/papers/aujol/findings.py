"""The findings in Aujol et al., with their weights."""

from lyapunov.papers.labels import weighed

LARGE_ROOTS = weighed(
    "statement",
    "Theorem 2 needs τ < ω. Its condition (21) also admits larger τ, for which the bounds fail.",
)
TABLE_2 = weighed("slip", "The row κ = 1 of Table 2 has ω = 1.2, which gives a negative momentum.")
COEFFICIENT_IN_70 = weighed(
    "slip", "The coefficient of δ_n in (70) lacks a factor ω. Only its sign is used."
)
EQUALS_SIGN = weighed("slip", "The inequality used for (56) and (79) is quoted as an equation.")
INVERTED_WEIGHT = weighed("slip", "(56) and (79) have 2/λ² for 2λ², and stay true.")
INDEX_IN_A3 = weighed("slip", "One inner product in appendix A.3 has the index n − 1 for n.")
SIGN_IN_A3 = weighed("slip", "Two displays of appendix A.3 have one difference reversed.")
EXPONENT_IN_28 = weighed(
    "slip", "Corollary 2 has √κ for κ in its τ. The printed rate is slower, and true."
)
FIXED_MINIMISER = weighed("slip", "The last term of the energy (36) has x* for x*(t).")
LITTLE_O = weighed(
    "slip", "A display of appendix A.2 leaves out a term o(h), which the limit removes."
)
HALF_XI = weighed("slip", "The energy (86) has ξ where (36) and (87) have ξ/2.")
EXPONENT_IN_98 = weighed("slip", "The exponent of (98) lacks the factor √μ of (33).")
KAPPA_INVERTED = weighed("slip", "Section 1 introduces κ as L/μ. Everywhere else it is μ/L.")
END_POINT = weighed(
    "slip", "The second example after Corollary 2 leaves out the end point κ = 1/225."
)
LOWER_BOUND = weighed(
    "slip", "After Corollary 2, 100/27 is given as an upper bound on τ. It is a lower one."
)
BEST_FRICTION = weighed("slip", "The best friction for ‖Ax‖² is 2√(2μ), and not √μ.")
FASTER_FOR_SMALL_KAPPA = weighed(
    "reading", "Corollary 1 is faster than Theorem 1 for small κ, but not at κ = 1/3."
)
CRITICAL_DAMPING = weighed(
    "reading", "The rate (31) holds up to a factor t², which a table of exponents leaves out."
)
FASTER_FOR_SMALL_MU = weighed(
    "reading", "Theorem 3 is faster than the rate quoted from Bégout et al. for small μ only."
)
