"""What each output flag may replace. `released/` holds files that version 0.1.0 wrote."""

import argparse
import os
import shutil
from pathlib import Path

import pytest
from matplotlib.figure import Figure

from lyapunov.command_line import Parser
from lyapunov.errors import InputError
from lyapunov.outputs import add_output, check_outputs, deliver
from lyapunov.verify.command import main as verify
from pep.__main__ import main as pep
from pep.commands.outputs import CERTIFICATE, PLOT
from pep.rates.plots import save_figure

TESTS = Path(__file__).parents[1]
RELEASED = TESTS / "commands" / "released"
STORED = TESTS / "lyapunov" / "certificates" / "stored" / "vfista-version-1.json"
PROOF = "from lyapunov import *\nproof = Proof()\nproof.conclude('c', number(1) > 0)\n"
GRADIENT = "--method gradient --kappa 1/2"
RATE = f"rate {GRADIENT} --memory 0 --tolerance 1e-2"
# Each command line ends in an output flag, and has a released file of that kind.
FLAGS = {
    "verify proof.py --html": RELEASED / "report.html",
    "verify proof.py --latex": RELEASED / "report.tex",
    f"worst-case {GRADIENT} --iterations 1 --certificate": STORED,
    f"{RATE} --certificate": STORED,
    "flow --friction 1 --tolerance 1e-2 --certificate": STORED,
    "advise --kappa 1/3 1/2 --points 2 --memory 1 --certificate": STORED,
    f"{RATE} --plot": RELEASED / "sweep.png",
    f"compare {GRADIENT} --iterations 1 --plot": RELEASED / "compare.svg",
    f"sweep {GRADIENT} --iterations 1 --plot": RELEASED / "sweep.png",
    "heavy-ball-map --kappa 1/2 --steps 1 --momenta 1 --memory 0 --plot": RELEASED / "compare.pdf",
    f"sweep {GRADIENT} --iterations 1 --output": TESTS / "pep" / "data" / "sweep-v1.jsonl",
}


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("proof.py").write_text(PROOF)

    def run(line):
        name, *words = line.split()
        return verify(words) if name == "verify" else pep([name, *words]), *capsys.readouterr()

    return run


@pytest.mark.parametrize("line", FLAGS)
def test_no_flag_replaces_a_file_of_another_kind(run, line):
    path = Path("mine" + FLAGS[line].suffix)
    suffixes = PLOT.suffixes if path.suffix in PLOT.suffixes else [path.suffix]
    others = {other.read_bytes() for other in FLAGS.values() if other.suffix not in suffixes}
    lookalikes = [
        b"<!doctype html>",
        rb"\documentclass{article}",
        b'{"kept": %s}' % STORED.read_bytes(),
    ]
    for content in [PROOF.encode(), *lookalikes, *others]:
        path.write_bytes(content)
        status, out, err = run(f"{line} {path}")
        assert (status, out, err.count("\n")) == (2, "", 1)
        assert "--force" in err and path.read_bytes() == content


@pytest.mark.parametrize("line", [line for line in FLAGS if not line.startswith(("sweep", "adv"))])
def test_a_flag_replaces_what_the_released_version_wrote(run, line):
    path = Path(shutil.copy(FLAGS[line], "."))
    assert run(f"{line} {path}")[0] == 0
    assert path.read_bytes() != FLAGS[line].read_bytes()


@pytest.mark.parametrize("line", [*list(FLAGS)[:3], "verify proof.py --sympy"])
def test_a_flag_replaces_an_empty_file_its_own_output_and_with_force_any(run, line):
    path = Path("out")
    path.touch()
    assert run(f"{line} out")[0] == run(f"{line} out")[0] == 0
    written = path.read_bytes()
    path.write_text(PROOF)
    assert run(f"{line} out")[0] == 2
    assert run(f"{line} out --force")[0] == 0
    assert written and path.read_bytes() == written


@pytest.mark.parametrize("suffix", PLOT.suffixes)
def test_our_plots_are_told_from_other_figures(tmp_path, suffix):
    path, figure = tmp_path / f"figure{suffix}", Figure()
    figure.savefig(path)
    assert not PLOT.recognises(path.read_bytes())
    save_figure(figure, path)
    assert PLOT.recognises(path.read_bytes())


@pytest.mark.parametrize(
    "line",
    [
        "verify proof.py --html new.png --latex ./new.png",
        "verify proof.py --html new.png --latex dangling.png",
        "verify proof.py --html empty.png --latex hard.png",
        "verify proof.py --html proof.py",
        "verify proof.py --latex source",
        f"{RATE} --certificate new.png --plot dangling.png",
        f"sweep {GRADIENT} --iterations 1 --output empty.png --plot hard.png",
        "worst-case --method proof.py --iterations 1 --certificate proof.py",
        "rate --method proof.py:Mine --certificate source",
    ],
)
def test_a_path_has_one_role_even_with_force(run, line):
    Path("empty.png").touch()
    os.link("empty.png", "hard.png")
    os.link("proof.py", "source")
    os.symlink("new.png", "dangling.png")
    status, _, err = run(f"{line} --force")
    assert status == 2 and "is also" in err
    assert Path("proof.py").read_text() == PROOF and not Path("new.png").exists()


def test_a_file_that_appears_during_the_work_is_kept_and_costs_nothing_else(tmp_path):
    parser, first, second = Parser(), tmp_path / "first", tmp_path / "second"
    for name in ("first", "second"):
        add_output(parser, name, CERTIFICATE, argparse.SUPPRESS)
    arguments = parser.parse_args(["--first", str(first), "--second", str(second)])
    check_outputs(arguments)
    first.write_text("mine")
    events = []
    writers = dict.fromkeys(("first", "second"), events.append)
    with pytest.raises(InputError, match="would replace"):
        deliver(arguments, writers, lambda: events.append("shown"))
    assert events == [str(second), "shown"]


@pytest.mark.parametrize("name", ["x" * 300, "loop", "proof.py/below", "."])
def test_an_impossible_path_is_refused_before_the_work(run, name):
    os.symlink("loop", "loop")
    status, out, err = run(f"verify proof.py --force --html {name}")
    assert (status, out) == (2, "") and "cannot write" in err
