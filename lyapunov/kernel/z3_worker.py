"""z3 in a process of its own: one question on each line of input, one answer on each of output.

Interrupting z3's nonlinear procedure can corrupt its memory, and crashes it now and then. So it is
never interrupted. This process ends when its time is up, and the caller starts another. It is run
as a script and imports nothing of the package, so that it starts quickly.
"""

import json
import os
import signal
import sys
import threading
import time
from typing import Any

MAX_MEGABYTES = 1000


def answer(z3: Any, text: str, names: list[str], attempt: int) -> tuple[str, list[str]]:
    """z3's time turns on the order of the unknowns, so each attempt has another."""
    unknowns = {name: (z3.Real if name[0] == "v" else z3.Bool)(name) for name in names}
    assertions = z3.parse_smt2_string(text, decls=unknowns)
    tactic = z3.Tactic("qfnra-nlsat")
    options = {"reorder": attempt % 4 == 1, "shuffle_vars": attempt % 4 > 1, "seed": attempt}
    if tactic.param_descrs().get_kind("lws") == z3.Z3_PK_BOOL:
        options["lws"] = False  # The older and better tried of z3's two projections.
    solver = z3.With(tactic, **options).solver()
    solver.add(assertions)
    status = str(solver.check())
    if status != "sat":
        return status, []
    model = solver.model()
    if not all(z3.is_true(model.eval(each, model_completion=True)) for each in assertions):
        return "unknown", []
    values = (model.eval(unknown, model_completion=True) for unknown in unknowns.values())
    return status, [
        value.as_decimal(6).replace("?", "…") if z3.is_algebraic_value(value) else str(value)
        for value in values
    ]


def _end_after(seconds: float, done: threading.Event) -> None:
    """Processor time, so that a busy machine loses no attempt."""
    deadline = time.process_time() + seconds
    while not done.wait(0.02):
        if time.process_time() > deadline:
            os._exit(1)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.path[:] = json.loads(sys.stdin.readline())
    import z3

    # Past this z3 raises an error, which ends this process.
    z3.set_param("memory_max_size", MAX_MEGABYTES)
    print("ready", flush=True)
    for line in sys.stdin:
        *question, seconds = json.loads(line)
        done = threading.Event()
        threading.Thread(target=_end_after, args=(seconds, done), daemon=True).start()
        result = answer(z3, *question)
        done.set()
        print(json.dumps(result), flush=True)


if __name__ == "__main__":
    main()
