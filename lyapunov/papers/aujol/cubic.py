"""What the text says of the cubic in τ: its limit, Table 2 and Lemma 6."""

from lyapunov import Proof, Term, all_of, claim, equal, implies, number
from lyapunov.calculus import derivative
from lyapunov.papers.aujol import findings
from lyapunov.papers.aujol.bounds import (
    cubic,
    theorem2_conditions,
    theorem2_constant,
    theorem2_rate,
    theorem2_repair,
)
from lyapunov.papers.aujol.setting import SOURCE, root_of_kappa

# κ, ω, τ, σ and C, as printed.
TABLE_2 = (
    ("1", "1.2", "0.39", "0.23", "2.04"),
    ("1/3", "1.32", "0.42", "0.31", "2.1"),
    ("1/10", "1.39", "0.45", "0.38", "2.07"),
    ("1/100", "1.46", "0.48", "0.45", "2.03"),
    ("1/1000", "1.49", "0.494", "0.486", "2.02"),
    ("1/10000", "1.495", "0.498", "0.495", "2.002"),
)


def _admissible(tau: Term, omega: Term, q: Term) -> Term:
    return theorem2_conditions(tau, omega, q) & theorem2_repair(tau, omega)


@claim("cubic-limit", "The limit of the cubic", SOURCE)
def cubic_limit(proof: Proof) -> None:
    q, _ = root_of_kappa(proof)
    omega, tau, larger = proof.parameters("ω τ τ′")
    proof.assume(omega > 0, tau > 0)
    half, best_omega = number(1) / 2, number(3) / 2

    with proof.assuming(_admissible(larger, omega, q), tau < larger):
        proof.step(
            "(22), a larger τ gives a better rate",
            theorem2_rate(larger, q) < theorem2_rate(tau, q),
            note="Read for τ < ω, as in the repaired Theorem 2.",
        )
    proof.step(
        "(22), the best τ is a root",
        (cubic(number(0), omega, q) < 0)
        & implies((tau >= omega / 2) & (tau <= omega), cubic(tau, omega, q) > 0),
        note="The cubic changes sign below ω/2, and is positive from there to ω.",
    )
    limit = tau**3 - 2 * omega * tau**2 + (omega**2 + 2) * tau - omega
    proof.step("(23)", equal(cubic(tau, omega, number(0)), limit))
    slope, constant = (1 + 2 * tau**2) / tau, 2 + tau**2
    proof.step("(24)", equal(limit / tau, omega**2 - slope * omega + constant))
    discriminant = proof.define("Δ", slope**2 - 4 * constant)
    proof.step(
        "(24), the discriminant",
        all_of(
            equal(
                discriminant, 1 / tau**2 * (1 + 4 * tau**4 + 4 * tau**2 - 8 * tau**2 - 4 * tau**4)
            ),
            equal(discriminant, 1 / tau**2 * (1 - 4 * tau**2)),
            equal(discriminant, 1 / tau**2 * (1 - 2 * tau) * (1 + 2 * tau)),
        ),
    )
    proof.conclude(
        "(23), the largest τ at κ = 0",
        all_of(
            implies(limit <= 0, tau <= half),
            implies(equal(tau, half) & (limit <= 0), equal(omega, best_omega)),
            equal(cubic(half, best_omega, number(0)), 0),
        ),
    )

    floor, sigma = half - q / 4, tau - tau**2 * q
    proof.conclude(
        "Section 3, a τ near 1/2 is admissible",
        implies(q <= half, _admissible(floor, best_omega, q)),
    )
    proof.conclude(
        "Section 3, τ → 1/2, σ → 1/2 and ω → 3/2",
        implies(
            all_of(q <= half, _admissible(tau, omega, q), tau >= floor),
            all_of(
                tau < half, sigma < half, sigma >= half - q / 2, (omega - best_omega) ** 2 <= 4 * q
            ),
        ),
        added="τ < ω",
        note="These bounds hold for the best admissible pair, and close in as κ → 0.",
    )


@claim("table2", "Table 2", SOURCE)
def table2(proof: Proof) -> None:
    """A row is admissible if it meets the repaired Theorem 2, with σ and C rounded safely."""
    q, omega, tau, sigma, C = proof.parameters("√κ ω τ σ C")
    proof.assume(q > 0)
    rounded_safely = (sigma <= tau - tau**2 * q) & (theorem2_constant(tau, omega, q) <= C)
    admissible = all_of(*_admissible(tau, omega, q).args, *rounded_safely.args)

    def row(kappa: str, *entries: str) -> Term:
        columns = zip((q**2, omega, tau, sigma, C), (kappa, *entries), strict=True)
        return implies(all_of(*(equal(name, number(entry)) for name, entry in columns)), admissible)

    proof.conclude(
        "Table 2, κ = 1",
        row(*TABLE_2[0]),
        repair=row("1", "0.99", "0.38", "0.23", "1.61"),
        finding=findings.TABLE_2,
        reading="the rounded rows meet (21), in place of (25)",
        note="The entries are rounded, so each row is read with (21) in place of (25). "
        "ω = 1.2 gives the momentum −0.2, outside Theorem 2. "
        "The printed σ is reached with ω = 0.99.",
    )
    for entries in TABLE_2[1:]:
        proof.conclude(f"Table 2, κ = {entries[0]}", row(*entries))


@claim("lemma6", "Lemma 6", SOURCE)
def lemma6(proof: Proof) -> None:
    from lyapunov.papers.aujol.derived import root_for_large_friction

    q, kappa = root_of_kappa(proof)
    (omega,) = proof.parameters("ω")
    proof.assume(omega > 0)
    P = proof.define("P", lambda tau, omega: cubic(tau, omega, q))
    Phi = proof.define(
        "Φ", lambda omega: -9 * omega**4 + 12 * omega**3 * q + 12 * omega**2 - 8 * omega * q + 8
    )
    value, slope = P(2 / (3 * omega), omega), derivative(Phi(omega), omega)
    slope = proof.define("∂Φ/∂ω", slope)

    split = (1 - omega * q) * (8 - 12 * omega**2) / (27 * omega**3) + (8 - 3 * omega**2) / (
        9 * omega
    )
    proof.step("(84)", equal(value, split))
    proof.step("(84), in terms of Φ", equal(Phi(omega) / (27 * omega**3), value))
    proof.step("(85)", equal(slope, -36 * omega**2 * (omega - q) + 24 * omega - 8 * q))
    start = number(3) / 2
    hypotheses = (kappa <= number(1) / 10) & (omega >= start)
    with proof.assuming(hypotheses):
        ceiling = -36 * omega**2 + 24 * omega
        proof.step("(85), its sign", all_of(omega - q > 1, slope <= ceiling, ceiling < 0))
        at_start = -number(169) / 16 + number(57) / 2 * q
        proof.step("Section 5.3, Φ at 3/2", equal(Phi(start), at_start) & (at_start < 0))
        negative = proof.step("Section 5.3, the sign of Φ", Phi(omega) < 0)
    root_for_large_friction(proof, q, omega, Phi(omega))
    proof.conclude("Lemma 6", implies(hypotheses, value < 0), by=negative)
