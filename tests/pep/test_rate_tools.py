"""The advice, the Heavy Ball map, continuous time, and the four commands."""

import json
import math
from fractions import Fraction

import numpy as np
import pytest

import pep
import solvers
from lyapunov.certificates import check_file
from pep.__main__ import main
from pep.commands import advise, heavy_ball_map
from pep.rates.papers import corollary2, in_ghadimi_region
from pep.rates.plots import plot_map

RATE = "rate --method vfista --kappa 1/100 --momentum 7/8 --memory 0"


def test_advice_for_an_interval():
    advice = pep.advise("1e-4", "1e-2")
    safe, middle, bold, paper = advice.choices
    assert advice.best.objective.mu == Fraction("1e-4")
    assert all(cost.result.rate <= advice.best.rate for cost in safe.costs)
    assert all(other.costs[0].result.rate > advice.best.rate for other in (middle, bold, paper))
    assert advice.balanced is middle
    assert 2 < middle.worst_slowdown < 3 < safe.worst_slowdown
    assert (paper.momentum, paper.guess) == (Fraction(17, 20), None)
    assert all(cost.result.rate < cost.corollary2 for cost in paper.costs)
    assert "Corollary 2, largest κ" in advise.report(advice)
    assert json.loads(json.dumps(advice.to_json()))["balanced_momentum"] == float(middle.momentum)


def test_corollary_2_only_within_its_hypotheses():
    assert corollary2(Fraction(1, 225), Fraction(1, 10)) == pytest.approx(math.exp(-100 / 27 / 225))
    assert corollary2(Fraction(1, 224), Fraction(1, 10)) is None
    assert corollary2(Fraction(1, 9), Fraction(9, 10)) is None


@pytest.mark.parametrize("step", ["1/10", "1", "19/10"])
def test_region_25_is_the_printed_one(step):
    size = float(Fraction(step))
    edge = Fraction((size / 20 + math.sqrt(size**2 / 400 + 4 * (1 - size / 2))) / 2)
    assert in_ghadimi_region(Fraction(1, 10), Fraction(step), edge - Fraction("1e-9"))
    assert not in_ghadimi_region(Fraction(1, 10), Fraction(step), edge + Fraction("1e-9"))


def test_the_map_goes_beyond_region_25(tmp_path):
    chart = pep.heavy_ball_map("1/10", steps=6, momenta=4)
    region, growth, strong = (
        {(cell.step_size, cell.momentum) for cell in cells}
        for cells in (
            [cell for cell in chart.cells if cell.in_region],
            chart.certified("growth"),
            chart.certified("strongly-convex"),
        )
    )
    assert region < growth <= strong
    assert all(step < 2 * (1 + momentum) for step, momentum in strong)
    assert heavy_ball_map.report(chart).count("[G]") == len(region)
    plot_map(chart, str(tmp_path / "map.png"))
    assert (tmp_path / "map.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("function_class", "known"),
    [("growth", 2 - math.sqrt(2)), ("quasi-strongly-convex", math.sqrt(2))],
)
def test_continuous_time_reaches_the_papers_rates(function_class, known):
    result = pep.flow_rate(function_class, optimize=True)
    assert result.certified
    assert result.rate == pytest.approx(known, abs=1e-4)


@pytest.mark.parametrize("friction", [0.2, 1.3, 5])
def test_real_flows_stay_below_the_bound(friction):
    result, mu = pep.flow_rate(friction=friction), 0.25
    problem = solvers.BoxDistance([-1, -1], [1, 1], curvatures=[mu, 3])
    x0, v0, times = np.array([4.0, 2]), np.array([1.0, -3]), np.linspace(0, 30, 100)
    flow = solvers.heavy_ball_flow(problem, x0, times, friction * math.sqrt(mu), v0)
    start = problem.gap(x0) + v0 @ v0 / 2
    bounds = result.constant * np.exp(-result.rate * math.sqrt(mu) * times) * start
    assert all(problem.gap(x) <= bound for x, bound in zip(flow.x, bounds, strict=True))


def test_rate_as_json_with_a_certificate_and_a_plot(tmp_path, capsys):
    files = ["--certificate", str(tmp_path / "c.json"), "--plot", str(tmp_path / "p.svg")]
    assert main([*RATE.split(), "--json", *files]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["certified"], answer["momentum"]) == (True, 0.875)
    assert answer["attained_rate"] < answer["rate"] < answer["stated_rate"]
    assert answer["constant"] * answer["rate"] ** answer["iterations"] <= 1e-6
    assert check_file(tmp_path / "c.json").statement == answer["statement"]
    assert "<svg" in (tmp_path / "p.svg").read_text()


def test_rate_in_words(capsys):
    assert main(RATE.split()) == 0
    text = " ".join(capsys.readouterr().out.split())
    for part in ("0.597", "Theorem 2", "‖x_n - x_{n-1}‖²", "iterations:", "trusted:"):
        assert part in text


def test_a_method_from_a_file_may_print(tmp_path, capsys):
    (tmp_path / "own.py").write_text(
        "from solvers.methods import Gradient\nprint('hello')\nclass Own(Gradient): pass\n"
    )
    assert main(["rate", "--method", str(tmp_path / "own.py"), "--kappa", "0.5", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["certified"]


def test_no_rate_exits_with_3_and_keeps_the_files(tmp_path, capsys):
    (old := tmp_path / "c.json").write_text(kept := '{"format": "lyapunov-certificate"}')
    words = ["rate", "--method", "vfista", "--kappa", "1/100", "--momentum", "1", "--json"]
    assert main([*words, "--certificate", str(old), "--plot", str(tmp_path / "p.png")]) == 3
    answer = json.loads(capsys.readouterr().out)
    assert (answer["rate"], answer["certified"], old.read_text()) == (None, False, kept)


@pytest.mark.parametrize(
    "words",
    [
        "flow --friction 13/10",
        "advise --kappa 1/4 1/4",
        "heavy-ball-map --kappa 1/2 --steps 2 --momenta 1",
    ],
)
def test_the_other_commands(words, capsys):
    assert main(words.split()) == 0
    assert "trusted:" in capsys.readouterr().out
    assert main([*words.split(), "--json"]) == 0
    assert isinstance(json.loads(capsys.readouterr().out), dict)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (f"{RATE} --optimize", "not both"),
        (f"{RATE} --memory 9", "limit of 3"),
        (f"{RATE} --tolerance 0", "tolerance"),
        (f"{RATE} --accuracy -1", "accuracy"),
        (f"{RATE} --aim 1", "below 1"),
        (f"{RATE} --plot picture.bmp", ".png"),
        (f"{RATE} --certificate no/such/folder/c.json", "folder"),
        (f"{RATE} --kappa 1e-20", "limit"),
        (f"{RATE} --penalty lipschitz", "Lipschitz"),
        ("rate --method vfista --kappa 1/100", "momentum"),
        ("rate --method gradient --kappa 1/100 --optimize", "no momentum"),
        ("rate --method fista --kappa 1/100", "constant coefficients"),
        ("advise --kappa 1/10 1/100", "at most"),
        ("advise --kappa 1/10 2", "(0, 1]"),
        ("advise --kappa 1/100 1/10 --class convex", "class"),
        ("heavy-ball-map --kappa 1/10 --steps 1000", "limit"),
        ("flow", "friction"),
        ("flow --friction 0", "positive"),
        ("flow --optimize --class groth", "growth"),
    ],
)
def test_bad_input_gets_one_line(words, cause, capsys):
    assert main(words.split()) == 2
    output = capsys.readouterr()
    assert cause in output.err
    assert (output.out, output.err.count("\n")) == ("", 1)
