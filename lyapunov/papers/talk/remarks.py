"""The checkable statements of the running text."""

from lyapunov import (
    Disproof,
    Obtain,
    Proof,
    Take,
    absolute,
    claim,
    equal,
    exists,
    for_all,
    hypothesis,
    implies,
    log,
    number,
    sqrt,
    variable,
)
from lyapunov.lemmas.exponentials import exp_laws
from lyapunov.lemmas.real_powers import exp_of_log
from lyapunov.papers.talk import findings
from lyapunov.papers.talk.bounds import EULER
from lyapunov.papers.talk.restarted import Algorithm1, period_number
from lyapunov.papers.talk.setting import SOURCE, composite, euler_bounds
from solvers.methods import FistaAlpha


@claim("talk.remarks", "The running text", SOURCE)
def remarks(proof: Proof) -> None:
    _lasso(proof)
    proof.conclude(
        "Main results: V-FISTA, against the restart",
        2 / (3 * sqrt(3)) > 1 / EULER,
        by=euler_bounds(),
        reading="the two upper bounds are compared",
        note="This compares two upper bounds, and says nothing of other restart schemes.",
    )
    fifteen = log(15)
    laws = [
        exp_laws(1, 1),
        exp_laws(2, 1),
        exp_laws(fifteen - 3, 3),
        exp_laws(3 - fifteen, fifteen),
    ]
    proof.conclude(
        "Adaptive FISTA restart, ln(15)/(4e) ≈ 1/4",
        absolute(fifteen / (4 * EULER) - number(1) / 4) <= number(1) / 100,
        by=[laws, exp_of_log(15), euler_bounds()],
    )


def _lasso(proof: Proof) -> None:
    """The LASSO with A = (1 0), y = 0 and λ = 1, whose only minimiser is 0."""
    a, b, mu, radius = map(variable, ("a", "b", "μ", "R"))
    distance = a**2 + b**2
    grows = mu / 2 * distance <= a**2 / 2 + absolute(a) + absolute(b)
    everywhere = for_all(a, b, grows)
    printed = exists(mu, (mu > 0) & everywhere)
    on_a_ball = exists(mu, (mu > 0) & for_all(a, b, implies(distance <= radius**2, grows)))
    proof.conclude(
        "Practical example: LASSO problem",
        printed,
        repair=implies(radius > 0, on_a_ball),
        repair_by=Take(2 / radius),
        disproof=Disproof([], Obtain(hypothesis(printed), hypothesis(everywhere).of(0, 4 / mu))),
        finding=findings.LASSO_GROWTH,
        reading="one LASSO in two dimensions, on the ball of radius R",
        note="Checked for x = (a, b), A = (1 0), y = 0 and λ = 1, where any μ fails at (0, 4/μ). "
        "Along the kernel of A the LASSO grows only linearly, so the growth holds on each ball "
        "and not on the whole space. The repair is checked for this example alone.",
    )


@claim("talk.cutting-inertia", "Algorithm 1, what a restart does", SOURCE)
def cutting_inertia(proof: Proof) -> None:
    """Algorithm 1 after its first restart, beside FISTA started from that iterate."""
    (L,) = proof.parameters("L")
    F, n = composite(proof, L), proof.index("n", start=2)
    fista = FistaAlpha(1 / L, number(3))
    method = Algorithm1(fista, n)
    restarted, fresh = (
        proof.run(method, F, branching=method.branches),
        proof.run(fista, F, names={"x": "w"}),
    )
    x, w = restarted.x, fresh.x
    steps = [(period_number(1, i, n), restarted.step(1 * n + i)) for i in (0, 1)]
    sooner = F.forward_backward(w[1] + (w[1] - w[0]) / 4, 1 / L)
    same_start, same_first = equal(w[0], x[n]), equal(x[n + 1], w[1])
    proof.conclude(
        "Cutting inertia",
        implies(same_start, same_first & equal(x[n + 2], sooner)),
        by=[steps, fresh.start, fresh.step(0), fresh.step(1)],
        example={
            L: 1,
            n: 2,
            x[0]: 4,
            w[0]: 1,
            F.f: lambda u: u**2 / 4,
            F.gradient: lambda u: u / 2,
        },
        reading="the run forgets all but its last iterate",
        note="The slide's sentence is informal. The next two iterates, which fix all later ones, "
        "depend on x_n alone. The second has the momentum 1/4 where a fresh run has 0, and the "
        "rate of the fixed restart is proved for both.",
    )
