"""The checker that every re-check script carries: only sympy and the standard library."""
