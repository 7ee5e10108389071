"""The exponents in the printed proof of Theorem 3.2, (4.35) to (4.54).

Only their algebra is checked. The theorem itself is proved without them.
"""

from lyapunov import Proof, Term, all_of, equal, implies, log, maximum, minimum, number, variable
from lyapunov.lemmas import real_powers as laws
from lyapunov.papers.apidopoulos import bounds, findings
from lyapunov.papers.apidopoulos.lemma43 import FlatSetting


def _exactly_if(left: Term, right: Term) -> Term:
    return implies(left, right) & implies(right, left)


def exponents(proof: Proof, setting: FlatSetting) -> None:
    it, p, d = setting.it, setting.p, setting.d
    t, beta, m, gap = it.t[it.n], it.beta, variable("m"), variable("W")
    special, e, best = equal(d, 1 + 4 / p), 4 / (p - 2), bounds.theorem32_exponent(p)
    by = [laws.power_of_product(t**2, gap, 2 / p), laws.power_of_power(t, 2, 2 / p)]
    proof.step(
        "(4.35), second line, for each term",
        implies(
            gap > 0,
            equal(t ** (d - 2) * gap ** (2 / p), t ** (d - 2 - 4 / p) * (t**2 * gap) ** (2 / p)),
        ),
        by=[by, laws.power_of_sum(t, d - 2 - 4 / p, 4 / p)],
    )
    proof.step(
        "(4.35), Theorem 3.1 applies",
        bounds.theorem32_friction(beta) > bounds.critical_friction(beta),
    )
    proof.step("(4.36), log t_n ≤ t_n", log(t) <= t, by=laws.log_bounds(t))
    proof.step(
        "(4.36), the exponent m",
        equal(d - maximum(d - 1 - 4 / p, 0), minimum(d, 1 + 4 / p))
        & implies(special, equal(d - 1, 4 / p)),
    )
    proof.step(
        "(4.36), the special case as Part 1 announces it",
        _exactly_if(special, equal((6 * p + 8) / (p + 2), beta)),
        repair=_exactly_if(special, equal((6 * p + 8) / (p + 4), beta)),
        example=setting.example,
        finding=findings.SPECIAL_CASE,
    )
    exponent = (m * p - 2 * (m + 2)) / p
    proof.step("(4.40), the exponent", equal(m - (m + 2) * (2 / p), exponent))
    proof.step("(4.41), the exponent", equal(exponent * (p / (p - 2)), m - e))

    chosen = implies(special, equal(m, 4 / p)) & implies(~special, equal(m, minimum(d, 1 + 4 / p)))
    M = maximum(0, m - e)
    with proof.assuming(chosen):
        wide, rate = (p >= maximum(beta, 4)) & ~special, m + 2 - M
        proof.step(
            "(4.41), the cases of M", implies(wide, equal(M, m - e)) & implies(~wide, equal(M, 0))
        )
        proof.step(
            "(4.42), the cases that follow",
            all_of(
                implies(~special & equal(m, d), equal(M, m - e)),
                implies(equal(M, m - e), equal(rate, best)),
                implies(equal(m, 1 + 4 / p) & equal(M, 0), equal(rate, 3 + 4 / p)),
                implies(special, (m < e) & equal(M, 0) & equal(rate, 2 + 4 / p)),
            ),
        )
        proof.step("(4.42), it is at most the exponent of the theorem", rate <= best)
        first, second = (p >= 4) & ~special, ((p <= 4) & (d > 1 + 4 / p)) | special
        proof.step("(4.43), the two regimes cover all cases", first | second)
        proof.step("(4.43), the exponent", implies(first, equal(rate, best)))
        proof.step(
            "(4.44), the exponent",
            implies(special, equal(rate, 2 + 4 / p))
            & implies(second & ~special, equal(rate, 3 + 4 / p)),
        )
    _part_3(proof, setting)


def _part_3(proof: Proof, setting: FlatSetting) -> None:
    p, d, it = setting.p, setting.d, setting.it
    before, mu, m = variable("μ_{l−1}"), variable("μ_l"), variable("m_l")
    e, best, limit = 4 / (p - 2), bounds.theorem32_exponent(p), 3 * p / (p - 2)

    def is_special(value: Term) -> Term:
        return equal(d, 1 + 2 / p * value)

    def follows(new: Term, old: Term) -> Term:
        """(4.45)."""
        special = equal(old, p * (d - 1) / 2)
        return implies(special, equal(new, 2 + 2 / p * old)) & implies(
            ~special, equal(new, 3 + 2 / p * old)
        )

    proof.step("(4.45), its special case", _exactly_if(equal(mu, p * (d - 1) / 2), is_special(mu)))
    logarithmic = equal(d - 2 - 2 / p * mu, -1)
    with proof.assuming(before >= 2, follows(mu, before)):
        proof.step(
            "(4.46), the special case",
            _exactly_if(is_special(before), logarithmic),
            repair=_exactly_if(is_special(mu), logarithmic),
            example=setting.example | {before: 2, mu: 3},
            finding=findings.INDEX_IN_4_46,
            note="The special case is that of a harmonic sum in (4.33). It turns on μ_l, as in "
            "(4.47), and not on μ_{l−1}.",
        )
        # With β = 10/3 and p = 4, (4.45) gives 2, 4, 4, 4, ... and (4.47) holds for every l.
        stalls = setting.example | {it.beta: number(10) / 3, it.b: 4, before: 4, mu: 4}
        with proof.assuming(is_special(before), before <= best):
            proof.step(
                "(4.54), in the text after it, at most one l_1",
                ~is_special(mu),
                repair=implies(before < best, ~is_special(mu)),
                example=stalls,
                finding=findings.BOOTSTRAP_STALLS,
                note="If the special value is 2p/(p − 2), μ_l stays there and no contradiction "
                "comes. That is the exponent of the theorem already, so no harm is done.",
            )
        proof.step(
            "(4.54), in the text after it, the recursion from l_1 on",
            equal(mu, 3 + 2 / p * before),
            repair=implies(~is_special(before), equal(mu, 3 + 2 / p * before)),
            example=setting.example | {before: 2, mu: 3},
            finding=findings.RANGE_AFTER_4_54,
            note="At l_1 itself (4.45) has 2 and not 3, so l ≥ l_1 should be l > l_1.",
        )
        proof.step(
            "(4.54), μ_l does not decrease while the bootstrap goes on",
            implies(before <= best, (mu >= before) & (mu < limit))
            & implies((before <= best) & ~is_special(before), mu >= before + 1),
        )
        proof.step(
            "(4.54), μ_l nears 3p/(p − 2)",
            implies(~is_special(before), equal(limit - mu, 2 / p * (limit - before)))
            & (limit > best),
        )

    special = is_special(mu)
    s47 = implies(special, equal(m, 2 / p * mu)) & implies(~special, equal(m, 1 + 2 / p * mu))
    M, following = maximum(0, m - e), variable("μ_{l+1}")
    proof.step("(4.51), the exponent if M_l is not 0", implies(m >= e, equal(M - m - 2, -best)))
    with proof.assuming(mu >= 2, s47):
        proof.step(
            "(4.53), the exponent under (4.47)",
            implies(equal(M, 0) & follows(following, mu), equal(M - m - 2, -following)),
        )
        proof.step(
            "(4.54), in the text before it",
            implies(equal(M, 0), m < e),
            repair=implies(equal(M, 0), m <= e),
            example=setting.example | {it.beta: 3, it.b: 5, mu: 2, m: 2},
            finding=findings.STRICT_BEFORE_4_54,
            note="M_l = 0 allows equality, and so does (4.54).",
        )
        s54 = ((mu <= (6 - p) * p / (2 * (p - 2))) & ~special) | ((mu <= best) & special)
        proof.step("(4.54)", _exactly_if(m <= e, s54))
        proof.step("(4.54), it fails beyond 2p/(p − 2)", implies(mu > best, ~s54))
