"""The rate of FISTA with a fixed restart. The slides state it; the proof and constants are ours."""

from lyapunov import (
    Cases,
    Fact,
    Have,
    Induction,
    Proof,
    Take,
    Term,
    claim,
    equal,
    exp,
    implies,
    power_step,
    variable,
)
from lyapunov.lemmas.exponentials import big_o, exp_increases, exp_laws
from lyapunov.lemmas.floors import floor_laws
from lyapunov.papers.aujol.setting import root_of_kappa
from lyapunov.papers.talk import bounds
from lyapunov.papers.talk.bounds import EULER
from lyapunov.papers.talk.restarted import Restarted
from lyapunov.papers.talk.setting import SOURCE, euler_bounds


@claim("talk.restart-period", "FISTA started afresh after every n steps", SOURCE)
def restart_period(proof: Proof) -> None:
    q, kappa = root_of_kappa(proof)
    n = proof.index("n", start=1)
    it = Restarted(proof, kappa, n, afresh=True)
    i, j, k, gap = it.i, it.j, it.k, it.gap
    factor = bounds.period_contraction(q, n)

    shrunk, within = it.one_period(proof, "Period j", j, lead=0)
    contraction = proof.conclude("One period", gap((j + 1) * n) <= factor * gap(j * n), by=shrunk)
    proof.conclude("Within a period", implies(i <= n, gap(j * n + i) <= gap(j * n)), by=within)
    step = [contraction, power_step(factor, j)]
    periods = proof.step("j periods", gap(j * n) <= factor**j * gap(0), by=Induction(j, step=step))
    place, in_range = it.divided()
    proof.conclude(
        "Every k",
        gap(k) <= bounds.restart_bound(q, n, k) * gap(0),
        by=[in_range, within.at(place), periods.at(place)],
    )


def _optimal(proof: Proof, *, afresh: bool) -> tuple[Restarted, Term, Fact]:
    """The run with the period k*, and the bounds on k*."""
    q, kappa = root_of_kappa(proof)
    proof.assume(q <= 1)
    period = proof.define("k*", bounds.optimal_period(q))
    it = Restarted(proof, kappa, period, afresh=afresh)
    rounding = proof.step(
        "Fixed restart, the period",
        (q * period <= 2 * EULER) & (q * (period + 1) > 2 * EULER) & (period >= 1),
        by=[floor_laws(2 * EULER / q), euler_bounds()],
    )
    return it, q, rounding


def _every_k(
    proof: Proof, it: Restarted, q: Term, contraction: Fact, within: Fact, rounding: Fact, note: str
) -> None:
    """From the factor exp(-√κ k*/e) over each period."""
    i, j, k, gap, period = it.i, it.j, it.k, it.gap, it.period

    def exponent(steps: Term) -> Term:
        return -q * steps / EULER

    laws = [rounding, exp_laws(1)]
    step = [contraction, exp_laws(exponent(period), exponent(j * period))]
    periods = proof.step(
        "Fixed restart, j periods",
        gap(j * period) <= exp(exponent(j * period)) * gap(0),
        by=[laws, Induction(j, base=exp_laws(0), step=step)],
    )
    late = exponent(j * period + i)
    lost = Have(
        exp(exponent(j * period)) <= exp(2) * exp(late),
        [exp_increases(exponent(j * period), 2 + late), exp_laws(2, late)],
    )
    with proof.assuming(i <= period):
        between = proof.step(
            "Fixed restart, j periods and i steps",
            gap(j * period + i) <= bounds.fixed_restart_bound(q, j * period + i) * gap(0),
            by=[laws, within, periods, lost, it.F.minimality(it.x[0])],
        )
    place, in_range = it.divided()
    bound = proof.conclude(
        "Fixed restart, the explicit bound",
        gap(k) <= bounds.fixed_restart_bound(q, k) * gap(0),
        by=[laws, in_range, between.at(place)],
    )
    proof.conclude(
        "Fixed restart",
        big_o(gap(k), exp(-1 / EULER * q * k), k),
        by=Take(exp(2) * gap(0), [laws, bound]),
        reading="μ ≤ L",
        note=f"Read for μ ≤ L. {note}",
    )


@claim("talk.algorithm1", "Algorithm 1 with a fixed restart", SOURCE)
def algorithm1(proof: Proof) -> None:
    it, q, rounding = _optimal(proof, afresh=False)
    i, j, gap, period = it.i, it.j, it.gap, it.period
    with proof.assuming(period >= 1):
        first, within_first = it.one_period(proof, "Period 0", 0, lead=0, by=it.run.start)
        with proof.assuming(j >= 1):
            later, within_later = it.one_period(proof, "Period j", j, lead=1)

    loss = q * period / EULER
    laws = [euler_bounds(), exp_laws(1, 1), exp_laws(2, -loss), exp_laws(2 - loss)]
    tangent = proof.step(
        "Fixed restart, a tangent of exp", exp(-loss) >= (3 - loss) / EULER**2, by=laws
    )
    factors = bounds.period_contraction(q, period), (3 + 4 / q**2) / (period + 2) ** 2
    small = proof.step(
        "Fixed restart, both factors",
        (factors[0] <= exp(-loss)) & (factors[1] <= exp(-loss)),
        by=[tangent, rounding, euler_bounds()],
    )
    known = [rounding, euler_bounds(), it.F.minimality(it.x[j * period])]
    contraction = proof.step(
        "Fixed restart, one period",
        gap((j + 1) * period) <= exp(-loss) * gap(j * period),
        by=[known, small, Cases({equal(j, 0): first, j >= 1: later})],
    )
    within = proof.step(
        "Fixed restart, within a period",
        implies(i <= period, gap(j * period + i) <= gap(j * period)),
        by=[rounding, exp_laws(1), Cases({equal(j, 0): within_first, j >= 1: within_later})],
    )
    note = "After a restart the counter i is 1, so step k has FISTA's momentum number k % k* + 1."
    _every_k(proof, it, q, contraction, within, rounding, note)


@claim("talk.fixed-restart", "FISTA with a fixed restart has the rate exp(−√κ/e)", SOURCE)
def fixed_restart(proof: Proof) -> None:
    it, q, rounding = _optimal(proof, afresh=True)
    j, gap, period = it.j, it.gap, it.period
    shrunk, within, _ = proof.use(restart_period, {variable("n", "integer"): period})
    proof.use(algorithm1)

    known = [rounding, it.F.minimality(it.x[j * period]), exp_laws(1, 1)]
    by_e2 = proof.conclude(
        "Fixed restart, one period",
        gap((j + 1) * period) <= gap(j * period) / EULER**2,
        by=[known, shrunk],
    )
    loss = q * period / EULER
    contraction = proof.step(
        "Fixed restart, one period, per step",
        gap((j + 1) * period) <= exp(-loss) * gap(j * period),
        by=[known, by_e2, exp_laws(2, -2), exp_increases(-2, -loss)],
    )
    note = "Here FISTA starts afresh. The claim talk.algorithm1 has the restart of Algorithm 1."
    _every_k(proof, it, q, contraction, within, rounding, note)
