"""The findings in Apidopoulos et al., with their weights."""

from lyapunov.papers.labels import weighed

FLAT_ONLY_NEAR = weighed(
    "statement",
    "Lemmas A.1 and 4.1 need the flatness H(β) at the point of the gradient, while Definition 2.1 "
    "grants it only near a minimiser. A global H(β) is enough.",
)
REACHING_THE_BALL = weighed(
    "gap",
    "Theorem 3.1 uses the local H(β) at iterates that are not shown to come near x*. It is proved "
    "for H(β) on a sublevel set.",
)
ONE_CONSTANT = weighed(
    "gap",
    "The proof of Lemma 4.3 gives two constants where one is stated, as E_n can be negative. "
    "Theorem 3.2 needs no more.",
)
BOOTSTRAP_STALLS = weighed(
    "gap",
    "The bootstrap in the proof of Theorem 3.2 can stall, but only at the theorem's own exponent.",
)
COEFFICIENT_IN_4_16 = weighed(
    "slip",
    "Lemma 4.1 has A_1 t_{n+1} for the A_1 t_n + 1 that its proof gives and later proofs use.",
)
TERM_IN_A8 = weighed("slip", "The first line of (A.8) lacks a term that the second line counts.")
FACTOR_IN_A11 = weighed("slip", "(A.11) lacks the factor 2γ of (A.1) and (A.12).")
DENOMINATOR_IN_A17 = weighed("slip", "(A.17) needs n_0 + c > 0. The lemma does not use it.")
CONSTANT_IN_A17 = weighed(
    "slip", "The constant in (A.17) is called positive. Its sign does not matter."
)
SQUARE_IN_B3 = weighed("slip", "(B.3) has α_n for α_n², and stays true.")
FACTOR_IN_B12 = weighed("slip", "The identity quoted for (B.12) lacks a factor 2.")
TERM_IN_B17 = weighed(
    "slip", "The first line of (B.17) drops a term λβ, which is back in the second."
)
FACTOR_IN_B18 = weighed("slip", "The value of A_3 in (B.18) has 2b for 4b. Only its sign is used.")
FACTOR_IN_B23 = weighed("slip", "(B.23) has 2b for 4b, and stays true.")
FACTOR_IN_B28 = weighed("slip", "(B.28) has 2(β + 2) for 4, and stays true.")
FACTOR_AFTER_4_22 = weighed(
    "slip", "Two displays after (4.22) lack a division by 2γ. No rate changes."
)
FACTOR_AFTER_4_27 = weighed("slip", "A display after (4.27) lacks a factor 2γ. No rate changes.")
FACTOR_AFTER_4_38 = weighed("slip", "The displays after (4.38) drop a factor 2γ. No rate changes.")
POWER_OF_K = weighed("slip", "(4.34) and (4.49) have K_p^(−1) for K_p^(−2/p). No rate changes.")
SPECIAL_CASE = weighed("slip", "The special case of Part 1 is announced with p + 2 for p + 4.")
INDEX_IN_4_46 = weighed("slip", "The special case of (4.46) has the index l − 1 for l.")
RANGE_AFTER_4_54 = weighed("slip", "The text after (4.54) has l ≥ l_1 for l > l_1.")
STRICT_BEFORE_4_54 = weighed("slip", "The text before (4.54) has < for ≤.")
GRADIENT_EXPONENT = weighed(
    "slip", "Gradient descent is quoted with the exponent 2/(p − 2), presumably for p/(p − 2)."
)
LOJASIEWICZ = weighed(
    "reading",
    "L(p) measures the distance to each minimiser, so the Łojasiewicz inequality does not give "
    "it. The equivalence quoted is about the distance to their set.",
)
