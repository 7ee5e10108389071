"""`python -m pep heavy-ball-map`."""

import argparse
from typing import Any

from lyapunov.outputs import deliver
from pep.commands import searching
from pep.commands.outputs import printer
from pep.rates.heavy_ball import CLASSES, LARGEST_STEP, Cell, HeavyBallMap, heavy_ball_map
from pep.rates.notation import readable

_KEY = (
    "G certified on growth, and so on strongly convex functions; S on those only; "
    "? the solver failed; o no Lyapunov function in this family; . unstable on a quadratic. "
    "Brackets mark region (25) of Ghadimi et al. Only the centre of each cell is certified."
)


def register(subparsers: Any) -> None:
    summary = "map the steps and momenta at which smooth Heavy Ball has a certified linear rate"
    parser = subparsers.add_parser("heavy-ball-map", help=summary, description=summary)
    parser.add_argument("--kappa", required=True, help="mu/L, in (0, 1]")
    parser.add_argument("--steps", help="the number of step sizes in (0, 4/L) (default: 16)")
    parser.add_argument("--momenta", help="the number of momenta in (0, 1) (default: 10)")
    searching.add_flags(parser, "memory", "tolerance", "solver", "plot")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    chart = heavy_ball_map(arguments.kappa, **searching.given(arguments, "steps", "momenta"))

    def plot(path: str) -> None:
        from pep.rates.plots import plot_map

        plot_map(chart, path)

    deliver(arguments, {"plot": plot}, printer(arguments, chart.to_json, lambda: report(chart)))
    return 0


def report(chart: HeavyBallMap) -> str:
    rows = [f"{float(row[0].momentum):8.3f} {''.join(map(_mark, row))}" for row in chart.rows]
    axis = f"{'0':>10}{'step × L':^{max(3 * len(chart.rows[0]) - 2, 10)}}{LARGEST_STEP}"
    inside = sum(cell.in_region for cell in chart.cells)
    lines = [("key", _KEY), ("region", f"{inside} of the {len(chart.cells)} cells are in (25)")]
    lines += [(name.split("-")[0], _summary(chart, name)) for name in CLASSES]
    verdicts = [result.verdict for cell in chart.cells for result in cell.rates.values()]
    trusted = dict.fromkeys(fact for verdict in verdicts if verdict for fact in verdict.trusted)
    lines.append(("trusted", "; ".join(trusted) or "nothing: there is no certificate"))
    return "\n".join(["momentum", *reversed(rows), axis, "", searching.labelled(lines)])


def _mark(cell: Cell) -> str:
    growth, strong = (cell.rates[name] for name in CLASSES)
    if growth.certified or strong.certified:
        letter = "G" if growth.certified else "S"
    elif "solver-failed" in (growth.status, strong.status):
        letter = "?"
    else:
        letter = "o" if cell.stable_on_quadratics else "."
    return f"[{letter}]" if cell.in_region else f" {letter} "


def _summary(chart: HeavyBallMap, name: str) -> str:
    cells, best = chart.certified(name), chart.fastest(name)
    if best is None:
        return f"no cell is certified on {name}"
    return (
        f"{len(cells)} cells are certified on {name}, {sum(not c.in_region for c in cells)} of "
        f"them outside (25); the best rate is {best.rates[name].rate:.6g}, at the step "
        f"{readable(best.step_size)} and the momentum {readable(best.momentum)}"
    )
