"""The stated bounds and the energies, read from the checked claims and held against real runs."""

import inspect
from fractions import Fraction
from functools import partial
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import solvers
from lyapunov import sqrt, variable
from lyapunov.kernel.terms import bare, term
from lyapunov.papers import PAPERS, claims_of
from lyapunov.papers.aujol import bounds as aujol
from lyapunov.papers.ghadimi import bounds as ghadimi
from lyapunov.papers.talk import bounds as talk
from lyapunov.papers.wang import bounds as wang
from lyapunov.setting.objective import Objective
from lyapunov.setting.run import Run
from lyapunov.witness.arithmetic import Floats
from lyapunov.witness.model import Model
from pep.stated import fista, heavy_ball, vfista
from pep.stated.bounds import applicable
from pep.stated.case import DISTANCE, GAP, N, T, evaluated
from solvers import methods
from tests.pep.settings import CONVEX, SETTINGS, SMOOTH, STRONG, objective_of, runs

STEPS = 9
ONE, HALF = Fraction(1), Fraction(1, 2)
FISTA = methods.FistaAlpha(ONE, 3)
# Between them, every theorem applies.
EXAMPLES = [
    (methods.VFista(Fraction(2, 5), Fraction(9, 10)), {"kappa": "1/50", "L": 2}),
    (methods.VFista(ONE, Fraction(9, 11)), {"kappa": "1/100", **STRONG}),
    (methods.Gradient(HALF), {"kappa": "1/10", "smooth": True}),
    (methods.HeavyBall(HALF, Fraction(2, 5)), {"kappa": "1/10", "smooth": True, **STRONG}),
    (methods.HeavyBall(HALF, Fraction(7, 10)), {"kappa": "1/10", "smooth": True, **STRONG}),
    (methods.TimeVaryingHeavyBall(ONE), SMOOTH),
    (methods.Nesterov(HALF, HALF), SMOOTH),
    (methods.Fista(HALF), CONVEX),
    (methods.FistaAlpha(ONE, 4), CONVEX),
    (methods.MonotoneFista(Fraction(2, 5)), {"kappa": "1/10", **STRONG}),
    (methods.FixedRestart(FISTA, 7), {"kappa": "1/2"}),
]
# Where a proof gives its energy no name, the step which says that it decreases.
DECREASES = {
    "ghadimi.theorem1": "(10)",
    "ghadimi.theorem2": "(14), one step",
    "ghadimi.theorem3": "(18)",
    "ghadimi.theorem4": "(30)",
    "talk.restart-period": "One period",
    "talk.fixed-restart": "Fixed restart, one period",
}


class RealRun:
    """The symbols of a checked claim, given the meanings that a run of `solvers` has."""

    def __init__(self, proof, theorem, method, problem, x0):
        self.proof, self.theorem, self.problem, self.x0 = proof, theorem, problem, x0
        self.states = solvers.trajectory(problem, x0, method, STEPS + 2)
        hints = {variable(name): value for name, value in theorem.parameters.items()}
        if theorem.claim == "theorem1":
            hints[variable("λ")] = theorem.parameters["√κ"] / sqrt(3)
        self.model = Model(Floats(), len(x0), 0, hints)
        for structure in proof.setting.structures:
            self.model.meanings |= self._meanings(structure)

    def _meanings(self, structure):
        problem = self.problem
        if isinstance(structure, Run):
            return {s: partial(self._field, name) for name, s in structure.sequences.items()}
        if not isinstance(structure, Objective):
            return structure.interpret(self.model)
        return {
            structure.f: lambda x: problem.f(np.array(x)),
            structure.h: lambda x: problem.penalty.value(np.array(x)),
            structure.gradient: lambda x: tuple(problem.gradient(np.array(x))),
            structure.proximal_map: lambda x, s: tuple(problem.penalty.prox(np.array(x), s)),
            structure.projector: lambda x: tuple(problem.project(np.array(x))),
            structure.minimiser.head: lambda: tuple(problem.project(self.x0)),
        }

    def _field(self, name, index, *_parameters):
        # Without momentum, the second sequence of Nesterov's method is the first.
        state = self.states[max(int(index), 0)]
        value = getattr(state, name, state.x)
        return tuple(value) if np.ndim(value) else float(value)

    def at(self, index, expression):
        """With this value for every index, but for a period that has the name of one."""
        given = {name: evaluated(self.theorem.parameters.get(name, index)) for name in "nkTji"}
        indices = {variable(name, "integer"): value for name, value in given.items()}
        return self.model.binding(indices).value(term(expression))

    def step(self, label):
        (step,) = (step for step in self.proof.result.steps if step.label == label)
        assert step.verdict in ("proved", "corrected")
        return step, step.correction if step.verdict == "corrected" else step.formula

    def inequalities(self, index, formula):
        """The two sides of each <= that the formula asserts. Its hypotheses must hold."""
        formula = bare(formula)
        if formula.op == "implies":
            assert self.at(index, formula.args[0])
            return self.inequalities(index, formula.args[1])
        if formula.op == "and":
            return [pair for part in formula.args for pair in self.inequalities(index, part)]
        return [[self.at(index, side) for side in formula.args]] if formula.op == "<=" else []


def real_runs(checked, method, options, seed):
    objective = objective_of(method, options)
    for theorem in applicable(objective, method, STEPS):
        for problem, x0 in list(runs(objective, seed))[seed % 3 :: 3]:
            yield RealRun(checked(theorem.claim), theorem, method, problem, x0)


@pytest.mark.parametrize(("method", "options"), EXAMPLES)
def test_each_entry_is_a_statement_of_its_checked_claim(checked, method, options):
    found = list(real_runs(checked, method, options, 0))
    assert found
    for run in found:
        theorem, problem, points = run.theorem, run.problem, [state.x for state in run.states]
        step, formula = run.step(theorem.label)
        # The paper's own rate is open for a large mu, so this bound is a step and no conclusion.
        assert step.is_conclusion or theorem.claim == "wang.remarks"
        index = STEPS - theorem.shift
        assert all(run.at(index, each) for each in [*run.proof.setting.assumptions, *step.assuming])
        assert run.at(theorem.first - theorem.shift, formula)
        assert_same_class_and_method(run, objective_of(method, options))

        within = points[: STEPS + 1]
        chosen = {"last": within[-1:], "best": within, "average": [np.mean(within, axis=0)]}
        start = {GAP: problem.gap(run.x0), DISTANCE: problem.distance(run.x0) ** 2}
        values = {N: STEPS, T: getattr(run.states[STEPS - 1], "t", None), **start}
        measured = [
            problem.gap(x) if theorem.metric == "gap" else problem.distance(x) ** 2
            for x in chosen[theorem.iterate]
        ]
        sides = [min(measured), evaluated(theorem.right, values)]
        assert pytest.approx(sides, rel=1e-9, abs=1e-13) in run.inequalities(index, formula)


def assert_same_class_and_method(run, objective):
    """The claim's class holds ours, and the run follows the claim's equations."""
    (F,) = (each for each in run.proof.setting.structures if isinstance(each, Objective))
    f = objective.terms["f"]
    assert F.h_class or "h" not in objective.terms
    assert not F.unique and run.at(0, F.f_class.L) >= f.L * (1 - 1e-12)
    assert run.at(0, getattr(F.f_class, "mu", 0)) <= getattr(f, "mu", 0) * (1 + 1e-12)
    assert all(run.at(0, shape.mu) <= objective.mu * (1 + 1e-12) for shape in F.shapes)
    *_, iterates = (each for each in run.proof.setting.structures if isinstance(each, Run))
    assert all(run.at(0, iterates.step(k).claim) for k in range(STEPS))


def test_the_examples_reach_every_entry_and_the_entries_every_formula():
    used = {t.claim for m, o in EXAMPLES for t in applicable(objective_of(m, o), m, STEPS)}
    text = "".join(map(inspect.getsource, (vfista, heavy_ball, fista)))
    claims = {claim.id for paper in PAPERS for claim in claims_of(paper)}
    assert used == {name for name in claims if f'"{name}"' in text}
    formulas = {name for module in (aujol, ghadimi, talk, wang) for name in vars(module)}
    # Remark 3.1 is Theorem 3.1 with a smaller t_k.
    assert {name for name in formulas if name.endswith("_bound") and name not in text} == {
        "remark31_bound"
    }


@pytest.mark.parametrize("name", sorted(SETTINGS))
@settings(max_examples=4)
@given(data=st.data(), seed=st.integers(0, 10**6))
def test_the_proofs_energies_decrease_along_real_runs(checked, name, data, seed):
    for run in real_runs(checked, *data.draw(SETTINGS[name]), seed):
        if run.theorem.claim in DECREASES:
            assert_decreasing_step(run)
        elif run.theorem.claim != "ghadimi.best-beta":
            assert_decreasing_energy(
                run, 1 if run.theorem.rate is None else evaluated(run.theorem.rate)
            )


def energies(run):
    (definition,) = (each for each in run.proof.result.notation if str(each).startswith("E_"))
    first = 1 if run.theorem.claim == "talk.fista" else 0
    return [run.at(index, definition.args[1]) for index in range(first, STEPS)]


def assert_decreasing_energy(run, rate):
    values = energies(run)
    assert values[0] > 0
    assert all(new <= rate * old + 1e-11 * values[0] for old, new in pairwise(values))


def assert_decreasing_step(run):
    step, formula = run.step(DECREASES[run.theorem.claim])
    indices = range(1) if "restart" in run.theorem.claim else range(1, STEPS)
    for index in indices:
        assert all(run.at(index, each) for each in step.assuming)
        ((new, old),) = run.inequalities(index, formula)
        assert new <= old + 1e-11 * (1 + abs(old))


def test_an_energy_does_not_fall_at_a_faster_rate_or_under_another_method(checked):
    method, options = methods.VFista(ONE, Fraction(9, 10)), {"kappa": "1/100"}
    theorems = applicable(objective_of(method, options), method, STEPS)
    (theorem,) = (each for each in theorems if each.claim == "improved")
    run = partial(
        RealRun, checked("improved"), theorem, problem=solvers.SlowCone(0.01), x0=np.ones(1)
    )
    assert_decreasing_energy(run(method), 0.95)
    for wrong, rate in ((method, 0.93), (methods.Gradient(1), 0.95)):
        with pytest.raises(AssertionError):
            assert_decreasing_energy(run(wrong), rate)
