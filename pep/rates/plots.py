"""Pictures of a rate and of the Heavy Ball map. Only a command with `--plot` imports this."""

import io
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from lyapunov.files import write_atomically
from pep.plot_files import PLOT_MARK
from pep.rates.heavy_ball import CLASSES, LARGEST_STEP, HeavyBallMap
from pep.rates.linear import Rate


def plot_rate(result: Rate, iterations: int, path: str) -> None:
    """The certified bound against n, beside the paper's and the slowest decay that was found."""
    figure = Figure(figsize=(6, 4), layout="constrained")
    axes, n = figure.subplots(), np.linspace(0, max(iterations, 1), 200)
    curves = [("certified", result.constant, result.rate, "-")]
    if stated := result.stated:
        label = stated.source + ("" if stated.constant else " (slope only)")
        curves.append((label, stated.constant, stated.rate, "--"))
    curves.append(("attained, in floating point (slope only)", 1, result.attained.rate, ":"))
    for label, constant, rate, style in curves:
        if rate:
            axes.semilogy(n, (constant or 1) * rate**n, style, label=label)
    axes.set(xlabel="$n$", ylabel="$(F(x_n) - F^*) / (F(x_0) - F^*)$")
    axes.legend()
    save_figure(figure, path)


def plot_map(chart: HeavyBallMap, path: str) -> None:
    figure = Figure(figsize=(9, 3.8), layout="constrained")
    draw_map(figure, figure.subplots(1, len(CLASSES)), chart)
    save_figure(figure, path)


def draw_map(figure: Figure, panels: Any, chart: HeavyBallMap) -> None:
    """One panel for each class. A cell without a certificate stays blank."""
    kappa, step = float(chart.kappa), np.linspace(0, 2, 200)
    edge = (kappa * step / 2 + np.sqrt((kappa * step / 2) ** 2 + 4 - 2 * step)) / 2
    speeds = [
        np.array([[1 - (cell.rates[name].rate or np.nan) for cell in row] for row in chart.rows])
        for name in CLASSES
    ]
    scale = {"vmin": 0, "vmax": np.nan_to_num(speeds).max() or 1, "cmap": "viridis"}
    for axes, name, speed in zip(panels, CLASSES, speeds, strict=True):
        extent = (0, LARGEST_STEP, 0, 1)
        image = axes.imshow(speed, origin="lower", extent=extent, aspect="auto", **scale)
        axes.grid(False)
        axes.plot([*step, 2], [*edge, 0], color="#d55e00", label="region (25)")
        axes.plot([2, LARGEST_STEP], [0, 1], "k:", label="limit on quadratics")
        axes.set(xlabel="step × L", ylabel="momentum", title=f"{name}, κ = {kappa:g}")
    figure.legend(handles=panels[0].lines, loc="outside lower center", ncols=2, fontsize=8)
    figure.colorbar(image, ax=panels, label="1 - certified rate")


def save_figure(figure: Figure, path: str) -> None:
    picture, form = io.BytesIO(), str(path).rpartition(".")[2].lower()
    field = {"png": "Software", "svg": "Creator", "pdf": "Creator"}.get(form)
    figure.savefig(picture, format=form, dpi=120, metadata=field and {field: PLOT_MARK})
    write_atomically(path, picture.getvalue())
