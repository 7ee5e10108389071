import json
import subprocess
import sys
from fractions import Fraction

import pytest

from lyapunov.certificates import check_file
from pep.__main__ import main

VFISTA = "worst-case --method vfista --class growth --kappa 1/100 --momentum 9/10 --iterations 5"

OWN = """
from dataclasses import dataclass
from solvers.methods import Method, Position

@dataclass
class Descent(Method):
    step_size: float

    def start(self, x0):
        print("starting")
        return Position(x0)

    def step(self, state, oracle, k):
        return Position(state.x - self.step_size * oracle.gradient(state.x))
"""


def run(capsys, line, *more):
    status = main([*line.split(), *map(str, more)])
    return status, *capsys.readouterr()


def test_json_and_certificate_as_a_process(tmp_path):
    path = tmp_path / "proof.json"
    command = [sys.executable, "-m", "pep", *VFISTA.split(), "--json", "--certificate", path]
    result = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert result["certified"] is True and {"lower", "stated"} <= set(result)
    assert result["upper"] == pytest.approx(0.9342795, abs=1e-6)
    assert Fraction(json.loads(path.read_text())["bound"]) <= result["upper"]
    assert check_file(path).statement == result["statement"]


def test_the_report_says_what_is_proved_and_trusted(capsys):
    status, out, _ = run(capsys, VFISTA)
    text = " ".join(out.split())
    assert status == 0
    for phrase in ("0.934279", "certified: true", "F(x_5) - F* ≤", "trusted:", "upper bound"):
        assert phrase in text


def test_no_bound_leaves_an_old_certificate_alone(capsys, tmp_path):
    path = tmp_path / "old.json"
    path.write_text(old := '{"format": "lyapunov-certificate"}')
    line = "worst-case --method gradient --class convex --metric distance --iterations 2"
    status, out, _ = run(capsys, line, "--json", "--certificate", path)
    result = json.loads(out)
    assert (status, result["certified"], result["upper"]) == (3, False, None)
    assert "no finite bound" in result["reason"] and path.read_text() == old


@pytest.mark.parametrize("suffix", ["", ":Descent"])
def test_a_method_from_a_file(capsys, tmp_path, suffix):
    (tmp_path / "own.py").write_text(OWN)
    line = "worst-case --class convex --smooth --initial distance --iterations 2 --json --method"
    status, out, _ = run(capsys, line, f"{tmp_path}/own.py{suffix}")
    assert (status, json.loads(out)["upper"]) == (0, pytest.approx(0.1))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_method_file_may_be_in_any_usual_encoding_and_import_its_neighbours(
    capsys, tmp_path, encoding
):
    neighbour = f"beside_{encoding.replace('-', '_')}"
    (tmp_path / f"{neighbour}.py").touch()
    (tmp_path / "own.py").write_text(f"import {neighbour}  # é\n{OWN}", encoding, newline="\r\n")
    line = "worst-case --class convex --smooth --initial distance --iterations 2 --json --method"
    status, out, _ = run(capsys, line, tmp_path / "own.py")
    assert (status, json.loads(out)["upper"]) == (0, pytest.approx(0.1))


def test_a_method_file_cannot_end_the_command(capsys, tmp_path):
    (tmp_path / "own.py").write_text("raise SystemExit(0)")
    status, _, err = run(capsys, VFISTA, "--method", tmp_path / "own.py")
    assert status == 2 and "SystemExit" in err


def test_negative_values_in_a_list(capsys):
    line = "worst-case --method vfista --kappa 1/10 --iterations 3 --json --momenta"
    assert run(capsys, line, "-1/2", "0", "-1e-1")[0] == 0


def test_json_when_a_left_out_pair_is_slightly_violated(capsys):
    line = "worst-case --method gradient --kappa 1/7 --step-size 2 --iterations 4 --smooth --json"
    assert isinstance(json.loads(run(capsys, line)[1])["complete"], bool)


def test_a_number_at_the_limit_of_digits_is_read(capsys):
    assert run(capsys, VFISTA, "--iterations", 1, "--momentum", f"1/{'9' * 30}")[0] == 0


def test_a_list_of_steps(capsys):
    line = "worst-case --method proximal-point --class convex --initial distance --iterations 2"
    _, out, _ = run(capsys, line, "--json", "--step-sizes", "1/2", "2")
    assert json.loads(out)["upper"] == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--method vfsta", "nearest is 'vfista'"),
        ("--method missing.py", "no such Python file"),
        ("--method gradient", "takes no momentum"),
        ("--class grwth", "nearest is 'growth'"),
        ("--metric gaps", "nearest is 'gap'"),
        ("--initial gradient", "initial condition"),
        ("--kappa 0", "(0, 1]"),
        ("--kappa -1/2", "(0, 1]"),
        ("--kappa 1.0000001", "(0, 1]"),
        ("--kappa nan", "finite number"),
        ("--kappa -inf", "finite number"),
        ("--momentum infinity", "finite number"),
        ("--kappa 0,01", "'0,01'"),
        ("--kappa 1/0", "divides by zero"),
        ("--kappa 1e-999999999", "limit"),
        ("--kappa 1e-30", "kappa is past the limit of 30 digits"),
        (f"--momentum 0.{'3' * 31}", "momentum is past the limit of 30 digits"),
        (f"--iterations {'1' * 19}", "past the limit of 18 digits"),
        ("--kappa __import__('os')", "finite number"),
        ("--step-size 0", "positive"),
        ("--L -1", "positive"),
        ("--iterations -1", "at least 0"),
        ("--iterations 2.5", "whole number"),
        ("--iterations 1000000", "limit of 2000"),
        ("--iterations 500 --pairs all", "limit"),
        ("--solver mosek2", "not installed"),
        ("--solver osqp", "does not solve SDPs"),
        ("--tighten", "smooth"),
        ("--M 2", "not a parameter"),
        ("--initial-bound 2", "initial bound"),
        ("--certificate no/such/folder/c.json", "does not exist"),
        ("--certificate .", "not a regular file"),
        ("--frobnicate", "unrecognized"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(capsys, flags, cause):
    status, out, err = run(capsys, f"{VFISTA} {flags}")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "required"),
        ("worstcase", "nearest is 'worst-case'"),
        ("worst-case --method vfista --kappa 1/10 --iterations 2", "momentum"),
        ("worst-case --method gradient --iterations 2", "needs kappa"),
    ],
)
def test_what_is_missing_is_named(capsys, line, cause):
    status, _, err = run(capsys, line)
    assert status == 2 and cause in err
