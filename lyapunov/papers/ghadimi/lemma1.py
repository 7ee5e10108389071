"""Lemma 1: two sequences under a recurrent inequality (section 4)."""

from typing import Any

from lyapunov import (
    Have,
    Induction,
    Proof,
    Term,
    absolute,
    all_of,
    claim,
    equal,
    for_all,
    geometric,
    implies,
    maximum,
    number,
    sqrt,
    variable,
)
from lyapunov.papers.ghadimi import findings
from lyapunov.papers.ghadimi.bounds import Coefficients
from lyapunov.papers.ghadimi.setting import SOURCE


def hypotheses_on_sequences(A: Any, B: Any, constants: Coefficients) -> Term:
    """The signs, (20), and the start."""
    (a1, a2, b, c), j = constants, variable("j", "integer")
    s20 = A[j + 1] + b * B[j + 1] <= a1 * A[j] + a2 * A[j - 1] + c * B[j]
    signs = (A[j] >= 0) & (B[j] >= 0)
    return all_of(*(for_all(j, implies(j >= 0, each)) for each in (signs, s20)), equal(A[-1], A[0]))


def _ramp(k: Term) -> Term:
    """1 at k = 0, and 0 from k = 1 on."""
    return maximum(1 - k, 0)


@claim("ghadimi.lemma1", "Lemma 1", SOURCE)
def lemma1(proof: Proof) -> None:
    a1, a2, b, c, gamma = proof.parameters("a_1 a_2 b c γ")
    A, B = proof.sequence("A"), proof.sequence("B")
    proof.assume(a1 >= 0, a2 >= 0, b > 0, a1 + a2 < 1, c < b)
    signs, s20, _ = map(
        proof.assume, hypotheses_on_sequences(A, B, Coefficients(a1, a2, b, c)).args
    )
    k, t = proof.index("k"), proof.index("t")
    q = proof.define("q", Coefficients(a1, a2, b, c).rate)
    E = proof.define("E", lambda k: A[k] + gamma * A[k - 1] + b * B[k])
    eighth = number(1) / 8
    # In both, q = 1/2, (20) is an equality at k = 0, and the sequences vanish from k = 2 on.
    shared = {a1: 2 * eighth, a2: eighth, b: 1, gamma: 2 * eighth, t: 0, B: _ramp}
    negative = {**shared, c: -3 * eighth, k: 0, A: lambda k: _ramp(maximum(k, 0))}
    positive = {**shared, c: 4 * eighth, k: 1, A: lambda k: _ramp(absolute(k - 1)) / 2}

    def bound(k: Term | int, weight: Term) -> Term:
        return A[k] <= q**k * ((q - a1 + 1) * A[0] + weight * B[0])

    def earlier_sign(k: Term) -> Have:
        return Have(A[k - 1] >= 0, Induction(k, base=signs.of(0), step=signs.of(k)))

    proof.step(
        "(21), k = 0",
        bound(0, c),
        by=signs.of(0),
        repair=bound(0, b),
        example=negative,
        finding=findings.B_FOR_C,
        note="It fails for c < 0, which the lemma allows.",
    )
    with proof.assuming(gamma >= 0):
        expanded = (a1 + gamma) * A[t] + a2 * A[t - 1] + c * B[t]
        s22 = proof.step("(22), first line", E[t + 1] <= expanded, by=s20.of(t))
    root = (-a1 + sqrt(a1**2 + 4 * a2)) / 2
    s23 = a2 / (a1 + gamma) <= gamma, c / (a1 + gamma) <= b
    with proof.assuming(gamma >= 0, a1 + gamma > 0):
        factored = (a1 + gamma) * (A[t] + a2 / (a1 + gamma) * A[t - 1] + c / (a1 + gamma) * B[t])
        proof.step(
            "(22), second line",
            equal(expanded, factored),
            note="Read where a₁ + γ > 0, since the text divides by it. The conclusion "
            "does not need that.",
        )
        proof.step(
            "(22), third line",
            implies(all_of(*s23), factored <= (a1 + gamma) * E[t]),
            by=[earlier_sign(t), signs.of(t)],
        )
        for place, printed, solved in zip(
            ("first", "second"), s23, (root <= gamma, c / b - a1 <= gamma), strict=True
        ):
            proof.step(
                f"(23), {place} condition", implies(printed, solved) & implies(solved, printed)
            )

    s24 = maximum(maximum(root, c / b - a1), 0)
    proof.step("(24)", equal(a1 + s24, q) & implies(equal(gamma, s24) & (q > 0), all_of(*s23)))
    in_range = proof.conclude(
        "(21), the range of q",
        (q >= 0) & (q < 1),
        example=positive,
        reading="a₁, a₂ ≥ 0 and b > 0",
        note="ℝ₊ is read with 0, as a₂ = 0 occurs later; b > 0, since q divides by it.",
    )
    with proof.assuming(equal(gamma, q - a1)):
        covered = Have(all_of(gamma >= 0, a2 <= q * gamma, c <= q * b))
        decrease = proof.step(
            "(24), the last display, first inequality",
            E[t + 1] <= q * (A[t] + gamma * A[t - 1] + c * B[t]),
            by=[covered, s22, earlier_sign(t), signs.of(t)],
            repair=E[t + 1] <= q * E[t],
            example=positive,
            finding=findings.B_FOR_C,
            note="(22) gives b where c is printed.",
        )
        unrolled = proof.step(
            "(24), the last display, last inequality",
            E[t + 1] <= q ** (t + 1) * ((1 + gamma) * A[0] + c * B[0]),
            repair=E[t] <= q**t * ((1 + gamma) * A[0] + b * B[0]),
            repair_by=[in_range, geometric(E, q, t, by=decrease)],
            finding=findings.B_FOR_C,
            note="Again b for c. The repair is written with t for t + 1, so that it covers k = 0.",
            example=positive,
        )
    proof.conclude(
        "(21)",
        bound(k, c),
        repair=bound(k, b),
        repair_by=[unrolled.at({gamma: q - a1, t: k}), earlier_sign(k), signs.of(k)],
        example=positive,
        finding=findings.B_FOR_C,
        note="It fails for c > 0 as well. Theorem 4 has B₀ = 0.",
    )
