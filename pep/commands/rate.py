"""`python -m pep rate`."""

import argparse
import contextlib
import sys
from fractions import Fraction
from typing import Any

from pep.commands import flags, searching
from pep.options import positive
from pep.rates.linear import Rate, iterations_needed, rate
from pep.rates.notation import readable


def register(subparsers: Any) -> None:
    summary = "find a Lyapunov function with the best linear rate, and check it for every n"
    parser = subparsers.add_parser("rate", help=summary, description=summary)
    flags.add_setting(parser)
    parser.add_argument("--optimize", action="store_true", help="search for the best momentum")
    parser.add_argument(
        "--accuracy",
        default="1e-6",
        help="count the iterations that shrink the gap by this factor (default: 1e-6)",
    )
    searching.add_flags(parser, "aim", "memory", "tolerance", "certificate", "plot")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    accuracy = positive(arguments.accuracy, "the accuracy")
    options = flags.keywords(arguments) | searching.given(arguments)
    # What a user's method prints must not end up in the JSON.
    with contextlib.redirect_stdout(sys.stderr):
        result = rate(optimize=arguments.optimize, **options)
    iterations = result.iterations(accuracy)
    counted = {"accuracy": float(accuracy), "iterations": iterations}

    def plot(path: str) -> None:
        from pep.rates.plots import plot_rate

        if iterations is None:
            print("no plot was drawn: there is no rate", file=sys.stderr)
        else:
            plot_rate(result, iterations, path)

    shown = (lambda: result.to_json() | counted, lambda: report(result, accuracy))
    return searching.finish(arguments, result, *shown, plot=plot)


def with_sigma(result: Rate, value: float | Fraction) -> str:
    text = readable(value) if isinstance(value, Fraction) else f"{value:.8g}"
    sigma = result.sigma_of(value)
    return text if sigma is None or sigma <= 0 else f"{text} = 1 - {sigma:.5g} √κ"


def report(result: Rate, accuracy: Fraction) -> str:
    lines = []
    if result.exact_rate is not None:
        lines += [
            ("rate", with_sigma(result, result.exact_rate)),
            ("constant", f"{result.constant:.7g}"),
            ("iterations", f"{result.iterations(accuracy)} shrink the gap by {float(accuracy):g}"),
        ]
    if result.exact_momentum is not None:
        lines.append(("momentum", readable(result.exact_momentum)))
    attained = f"{with_sigma(result, result.attained.rate)}, on {result.attained.function}"
    lines += [("stated", _stated(result, accuracy)), ("attained", f"{attained} (floating point)")]
    return searching.labelled(lines + searching.proof_lines(result))


def _stated(result: Rate, accuracy: Fraction) -> str:
    if result.stated is None:
        return "no rate from the papers applies"
    value, constant, source = result.stated
    text = f"{with_sigma(result, value)} ({source})"
    if constant is None or value >= 1:
        return text
    count = iterations_needed(value, constant, accuracy)
    return f"{text}, with the constant {constant:.4g}: {count} iterations"
