"""An executor whose workers are processes that can die one at a time.

In a ProcessPoolExecutor one death fails every task, and each worker runs the caller's main script.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

# The workers fill the cores already.
_ONE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "RAYON_NUM_THREADS")


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Workers(ThreadPoolExecutor):
    """Each thread hands its tasks to a process of its own, and starts another if that one dies."""

    def __init__(self, count: int) -> None:
        super().__init__(count)
        self._processes: dict[int, Any] = {}
        self._guard, self._closed = threading.Lock(), False

    def submit(self, function: Callable[..., Any], /, *args: Any, **keywords: Any) -> Future[Any]:
        return super().submit(self._call, pickle.dumps((function, args, keywords)))

    def close(self) -> None:
        """Stop at once, whatever is running."""
        with self._guard:
            self._closed = True
        self.shutdown(wait=False, cancel_futures=True)
        for process in list(self._processes.values()):
            process.kill()
        self.shutdown()
        for process in self._processes.values():
            _reap(process)

    def _call(self, task: bytes) -> Any:
        process = self._process()
        try:
            pickle.dump(task, process.stdin)
            process.stdin.flush()
            returned, outcome = pickle.load(process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            _reap(process)
            raise ChildProcessError(f"the worker died with status {process.returncode}") from None
        if not returned:
            raise outcome
        return outcome

    def _process(self) -> Any:
        with self._guard:
            if self._closed:
                raise ChildProcessError("the workers were stopped")
            process = self._processes.get(threading.get_ident())
            if process is None or process.poll() is not None:
                if process is not None:
                    _reap(process)
                process = self._processes[threading.get_ident()] = _started()
            return process


def _started() -> Any:
    path = os.pathsep.join(os.path.abspath(entry) for entry in sys.path)
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=dict.fromkeys(_ONE_THREAD, "1") | dict(os.environ) | {"PYTHONPATH": path},
        # Ctrl-C then reaches the sweep alone, which stops its workers.
        start_new_session=True,
    )


def _reap(process: Any) -> None:
    process.kill()
    with contextlib.suppress(OSError), process:
        pass


def serve() -> None:
    """A worker's loop."""
    answers = os.fdopen(os.dup(1), "wb")
    # What a solver prints must not end up among the answers.
    os.dup2(2 if sys.stderr else os.open(os.devnull, os.O_WRONLY), 1)
    tasks: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(tasks,), daemon=True).start()
    with contextlib.suppress(BrokenPipeError), answers:
        while True:
            try:
                function, args, keywords = pickle.loads(tasks.get())
                outcome = True, function(*args, **keywords)
            except Exception as error:
                outcome = False, error
            answers.write(pickle.dumps(outcome))
            answers.flush()


def _listen(tasks: queue.SimpleQueue[Any]) -> None:
    """However the sweep ends, its end of the pipe closes. That ends the worker, in mid-task too."""
    try:
        with open(0, "rb", closefd=False) as pipe:
            while True:
                tasks.put(pickle.load(pipe))
    finally:
        os._exit(0)
