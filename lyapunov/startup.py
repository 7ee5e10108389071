"""What a command needs before the package's slow imports. In any other program it does nothing.

`python -m` and the console scripts import `lyapunov` before a line of the command runs, so the
package imports this first, and this imports only the standard library.
"""

import _thread
import os
import re
import signal
import sys
import threading
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NoReturn

BAD_INPUT, CRASHED, INTERRUPTED, PIPE_CLOSED = 2, 70, 130, 141

_SCRIPTS = {"lyapunov.verify": "lyapunov-verify", "pep": "pep"}
# How long native code may keep an interrupt waiting, in seconds.
_PATIENCE = 1.0


def program_name(module: str) -> str:
    """The command as the user typed it."""
    script = _SCRIPTS[module]
    return script if os.path.basename(sys.argv[0]) == script else f"python -m {module}"


def _starting() -> str | None:
    """The script of the command that this process is about to run."""
    if sys.argv[:1] == ["-m"] and len(sys.argv) <= len(sys.orig_argv):
        # While Python looks for the module, its name is missing from `argv`.
        return _SCRIPTS.get(re.sub(r"^-\w*?m", "", sys.orig_argv[-len(sys.argv)]))
    name = os.path.basename(sys.argv[0]) if sys.argv else None
    return name if name in _SCRIPTS.values() else None


def _leave(message: str, status: int) -> NoReturn:
    with suppress(OSError):
        os.write(2, os.fsencode(message))
    os._exit(status)


def _leave_interrupted(*_: Any) -> NoReturn:
    _leave("interrupted\n", INTERRUPTED)


def _leave_crashed(*error: Any) -> NoReturn:
    """Python's own status for an uncaught error is 1, which would read as "refuted"."""
    sys.__excepthook__(*error)
    _leave("", CRASHED)


def _take_interrupts() -> None:
    """SCS puts in a handler of its own and can drop the signal, so no handler may be shown it.

    It is blocked before any library starts a thread, and one thread here waits for it.
    """
    wanted = signal.getsignal(signal.SIGINT) is not signal.SIG_IGN
    if wanted:
        signal.signal(signal.SIGINT, _leave_interrupted)
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        if wanted:
            heard = threading.Event()
            signal.signal(signal.SIGURG, lambda *_: heard.set())
            threading.Thread(
                target=_relay, args=(threading.get_ident(), heard), daemon=True
            ).start()


def _relay(main_thread: int, heard: threading.Event) -> None:
    while signal.sigwait({signal.SIGINT}):
        heard.clear()
        _thread.interrupt_main()
        # A real signal, which means nothing else here, wakes the thread from a system call.
        signal.pthread_kill(main_thread, signal.SIGURG)
        if not heard.wait(_PATIENCE):
            _leave_interrupted()


def _refuse_a_shadow(script: str) -> None:
    """`python -m` looks in the working folder first, where a user may have a `solvers.py`."""
    spec = find_spec("solvers")
    if spec is None:
        return
    found = Path(spec.origin or next(iter(spec.submodule_search_locations or ())))
    if found.resolve().parent != Path(__file__).resolve().parents[1] / "solvers":
        _leave(
            f"error: {found} hides the package 'solvers' that this command needs: "
            f"rename it, or run `{script}` in place of `python -m`\n",
            BAD_INPUT,
        )


if (_script := _starting()) and threading.current_thread() is threading.main_thread():
    _take_interrupts()
    sys.excepthook = _leave_crashed
    _refuse_a_shadow(_script)
