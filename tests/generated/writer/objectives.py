"""Declarations of an objective, and of a run or a trajectory on it."""

from tests.generated.writer.draft import Argument, Bound
from tests.generated.writer.terms import filled, integer, positive, real, related, vector

# Each class, with the inequalities that it grants.
_F_CLASSES = {
    "SmoothConvex(L)": ("convexity", "smoothness", "cocoercivity"),
    "Convex()": ("convexity",),
    "SmoothStronglyConvex(L, mu)": ("strong_convexity", "smoothness", "interpolation"),
    "StronglyConvex(mu)": ("convexity", "strong_convexity"),
    "Smooth(L)": ("smoothness", "interpolation"),
    "LipschitzGradient(L)": ("lipschitz",),
}
_CONDITIONS = {
    "QuadraticGrowth({})": "growth",
    "Flat({})": "flatness",
    "QuasiStronglyConvex({})": "quasi_strong_convexity",
    "PolyakLojasiewicz({})": "lojasiewicz",
    "BelowParabola({})": "below_parabola",
    "SmoothStronglyConvex(L, {})": "minimality",
}
_DERIVATIVES = (
    *(("t + {a}", "1"), ("{a} * t", "{a}"), ("{a} * t**2", "2 * {a} * t"), ("log(t)", "1 / t")),
    *(("sqrt(t)", "1 / (2 * sqrt(t))"), ("t ** {r}", "{r} * t ** {r} / t")),
    ("F.f(path.x(t))", "F.gradient(path.x(t)) @ path.velocity(t)"),
)
# Functions for an example, with gradients. The last is wrong.
_FORMULAS = {"u**2": "2 * u", "u**4": "4 * u**3", "u**2 / 2": "u", "maximum(u, 0)**2": "u"}


def _offer(draft, kind, *templates):
    # Below the depth 0 nothing declared is used, so that terms are finite.
    depth = -1 if kind == "vector" else 0
    draft.offer(kind, *(lambda each=each: filled(draft, each, depth) for each in templates))


def objective(draft):
    """F, and perhaps a run or a trajectory."""
    has_h = draft.chance(40)
    f = None if has_h and draft.chance(40) else draft.pick("SmoothConvex(L)", *_F_CLASSES)
    h = draft.pick("Convex()", "Convex()", "StronglyConvex(mu)") if has_h else None
    kinds = []
    for _ in range(draft.pick(0, 0, 0, 1, 2, 2)):
        kind = "QuadraticGrowth({})" if has_h else draft.pick("Flat({})", *_CONDITIONS)
        kinds.append(kinds[0] if kinds and draft.chance(60) else kind)
    conditions = [each.format(draft.pick("mu", "1", "2", "4")) for each in kinds]
    call = f"{', '.join(map(str, (f, h, *conditions)))}, unique={draft.chance(20)}"
    for name in ("L", "mu"):
        if f"({name}" in call or f"{name})" in call:
            draft.write(f"({name},) = proof.parameters('{name}')")
            draft.variables["real"].append(name)
    draft.write("u, v = proof.parameters('u v', 'vector')", f"F = proof.objective({call})")
    draft.variables["vector"] += ["u", "v"]

    _offer(draft, "real", "F({u})", "F.gap({u})")
    _offer(draft, "vector", "F.minimiser", "F.projection({u})")
    _offer(draft, "fact", "F.minimality({u})", "F.is_minimal(F.projection({u}))")
    _offer(draft, "fact", *(f"F.{_CONDITIONS[each]}({{u}})" for each in kinds))
    if f:
        _smooth_part(draft, f, has_h)
    if h:
        _proximal_part(draft, f)
    if draft.chance(65):
        (_trajectory if not h and draft.chance(55) else _run)(draft, f)


def _smooth_part(draft, f, has_h):
    def example():
        value = draft.pick(*_FORMULAS)
        slope = draft.pick(None, _FORMULAS[value], _FORMULAS[value], "u")
        return f"F.f: lambda u: {value}" + f", F.gradient: lambda u: {slope}" * bool(slope)

    def gradient_bound():
        u = vector(draft)
        p = f"{u} - F.gradient({u}) / L"
        by = f"[F.smoothness({p}, {u}), F.minimality({p})]"
        return Bound(f"norm2(F.gradient({u}))", f"(2 * F.gap({u}))", "L", by)

    _offer(draft, "real", "F.f({u})", "(F.gradient({u}) @ ({u} - {v}))")
    _offer(draft, "vector", "F.gradient({u})")
    _offer(draft, "fact", *(f"F.{name}({{u}}, {{v}})" for name in _F_CLASSES[f]))
    draft.offer("example", example, example)
    if "smoothness" in _F_CLASSES[f] and not has_h:
        draft.offer("bound", gradient_bound)


def _proximal_part(draft, f):
    def prox_bound():
        u, step = vector(draft), positive(draft)
        p = f"F.prox({u}, {step})"
        by = f"{step} * F.prox_optimality({u}, {step}, {u})"
        if f:
            return Bound(f"norm2({p} - {u})", f"(F.h({u}) - F.h({p}))", step, by)
        by = f"[{by}, {step} * F.minimality({p})]"
        return Bound(f"norm2({p} - {u})", f"F.gap({u})", step, by)

    _offer(draft, "real", "F.h({u})")
    _offer(draft, "vector", "F.prox({u}, {r})")
    _offer(draft, "fact", "F.prox_optimality({u}, {r}, {v})")
    draft.offer("bound", prox_bound, prox_bound)
    draft.offer("example", lambda: f"F.h: lambda u: {draft.pick('absolute(u)', 'u**2')}")


def _run(draft, f):
    step = "(1 / L)" if f and "L" in f.partition("(")[2] and draft.chance(40) else positive(draft)
    methods = (
        "Gradient({})",
        "Gradient({})",
        "HeavyBall({}, half)",
        "VFista({}, {r})",
        "Fista({})",
    )
    method = draft.pick(*methods) if f else "ProximalPoint({})"
    if draft.chance(10):
        method = "LongStepAt({}, n)"
    options = draft.pick("", "", "", "", "", ", first=1")
    if f and draft.chance(8):
        method, options = "MonotoneFista({})", ", branching=keeps_the_better(MonotoneFista({}), F)"
    call = f"{method}, F{options}".replace("{}", step)
    draft.write(f"run = proof.run({filled(draft, call)})")

    def descends():
        k = integer(draft)
        goal = related(draft, f"F(run.x[{k} + 1])", f"F(run.x[{k}])")
        return Argument(goal, f"run.descent({k}, run.x[{k}])")

    def moves():
        k = draft.pick("0", integer(draft))
        by = f"[run.descent({k}, run.x[{k}]), F.minimality(run.x[{k} + 1])]"
        return Bound(f"norm2(run.x[{k} + 1] - run.x[{k}])", f"(2 * F.gap(run.x[{k}]))", step, by)

    _offer(draft, "vector", "run.x[{n}]", "run.x[{n}]", "run.x[{n}]")
    _offer(draft, "real", "F.gap(run.x[{n}])", "norm2(run.x[{n}] - F.minimiser)")
    _offer(draft, "fact", "run.step({n})", "run.step({n})", "run.start")
    draft.offer("example", lambda: f"run.x[0]: {draft.pick(1, -2)}")
    if not f or ("Convex(L" in f and not method.startswith("Heavy")):
        _offer(draft, "fact", "run.descent({n}, {u})")
        draft.offer("argument", descends)
        draft.offer("bound", moves)


def _trajectory(draft, f):
    equation = draft.pick("GradientFlow()", "HeavyBallFlow({r})", "HeavyBallFlow(lambda t: 3 / t)")
    start, is_regular = draft.pick(1, 1, 0, None), draft.chance(25)
    arguments = f"{filled(draft, equation)}, F, start={start}, regular_minimisers={is_regular}"
    draft.write(f"path = Trajectory(proof, {arguments})", "t = path.t")
    draft.variables["real"] += ["t", "t"]  # Twice, to be picked often.

    def varying():
        with draft.inside(t="real"):
            return real(draft, draft.pick(0, 1, 2))

    def slope():
        left = f"path.derivative({varying()})"
        right = draft.pick("0", "0", "0", "1", real(draft))
        return Argument(related(draft, left, right), "path.equation(t)")

    def worked_out():
        """The derivative that a student would give, and that is right where it is defined."""
        value, guess = draft.pick(*_DERIVATIVES)
        goal = f"equal(path.derivative({value}), {guess})"
        return Argument(filled(draft, goal, draft.pick(0, 1)))

    def falls():
        value = varying()
        goal = f"({value} <= (lambda t: {value})(path.start))"
        return Argument(goal, f"path.nonincreasing({value}, by=path.equation(t))")

    def loses_energy():
        value = "F(path.x(t))" + " + norm2(path.velocity(t)) / 2" * ("Heavy" in equation)
        return Argument(f"(path.derivative({value}) <= 0)", "path.equation(t)")

    _offer(draft, "vector", "path.x(t)", "path.x(t)", "path.velocity(t)", "path.nearest(t)")
    _offer(draft, "fact", "path.equation(t)", *["path.sliding(t)"] * is_regular)
    draft.offer("argument", slope, slope, slope, worked_out, worked_out, falls, loses_energy)
    draft.offer("example", lambda: "**path.at_start")
    if draft.chance(40):
        draft.write(f"D = proof.define('D', lambda t: {varying()})")
        draft.offer("real", lambda: "D(t)", lambda: "path.derivative(D(t))")
