"""Processes that stay for the whole of a local run, so that jobs share their imports.

Starting Python with SciPy, lmfit or Matplotlib takes longer than most stages do. Jobs reach the
workers through a private socket or named pipe, never the network. Snakemake still decides what
runs when, and a job that finds no worker, as on a cluster, does its own work.
"""

import atexit
import json
import os
import secrets
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib import import_module
from multiprocessing import AuthenticationError
from multiprocessing.connection import Connection, Listener
from pathlib import Path
from queue import Empty, LifoQueue, SimpleQueue

from epifit.workflow import job
from epifit.workflow.job import INTERRUPTED, NEEDS_OWN_PROCESS, WORKERS_VARIABLE, Job

_DISMISSAL = b""
_EAGER = 2  # started at once, to import while Snakemake plans; even one study has use for two
_IDLE = 0.15  # seconds, about the gap between one job and the next
# What an idle worker imports, in the order in which a run comes to need it.
_AHEAD = (
    "scipy.stats",
    "emcee",
    "SALib.analyze.sobol",
    "SALib.sample.sobol",
    "epifit.figures.gallery",
    "matplotlib.backends.backend_pdf",
    "epifit.report.stage",
)


class Workers:
    """Up to `most`; beyond the first few, each is started when it is first needed."""

    def __init__(self, most: int) -> None:
        self._key = secrets.token_hex()
        self._listener = Listener(backlog=128, authkey=self._key.encode())
        self._started: list[tuple[subprocess.Popen[bytes], Connection]] = []
        # Last in, first out, so that a worker which has its imports is preferred to a new one.
        self._free: LifoQueue[Connection | None] = LifoQueue()
        for _ in range(most):
            self._free.put(None)
        os.environ[WORKERS_VARIABLE] = self._directions(self._listener)
        threading.Thread(target=self._listen, daemon=True).start()
        for worker in [self._free.get() or self._start() for _ in range(min(most, _EAGER))]:
            self._free.put(worker)
        atexit.register(self.close)

    def close(self) -> None:
        os.environ.pop(WORKERS_VARIABLE, None)
        self._listener.close()
        for _, worker in self._started:
            with suppress(OSError):
                worker.send_bytes(_DISMISSAL)
        while self._started:
            self._started.pop()[0].wait()

    def _directions(self, listener: Listener) -> str:
        return json.dumps([listener.address, self._key])

    def _listen(self) -> None:
        with suppress(OSError):  # the listener was closed
            while True:
                with suppress(AuthenticationError, EOFError, ConnectionError):
                    caller = self._listener.accept()
                    threading.Thread(target=self._serve, args=[caller], daemon=True).start()

    def _serve(self, caller: Connection) -> None:
        with caller, suppress(EOFError, OSError):
            caller.send_bytes(self._pass_on(caller.recv_bytes()))

    def _pass_on(self, request: bytes) -> bytes:
        worker = self._free.get()
        try:
            worker = worker or self._start()
            worker.send_bytes(request)
            return worker.recv_bytes()
        except (EOFError, OSError):
            # If the job was what killed it, the job's own exit status will say how.
            worker = None
            return str(NEEDS_OWN_PROCESS).encode()
        finally:
            self._free.put(worker)

    def _start(self) -> Connection:
        with Listener(authkey=self._key.encode()) as listener:
            process = subprocess.Popen(
                [sys.executable, "-P", "-m", "epifit.workflow.workers"],
                stdin=subprocess.DEVNULL,
                env=os.environ | {WORKERS_VARIABLE: self._directions(listener)},
            )
            worker = listener.accept()
        self._started.append((process, worker))
        return worker


def _work() -> None:
    run_process = job.connect()
    requests: SimpleQueue[bytes] = SimpleQueue()

    def receive() -> None:
        with suppress(EOFError, OSError):
            while request := run_process.recv_bytes():
                requests.put(request)
        job.leave(0)  # even in the middle of a job: the run has ended, and its lock with it

    threading.Thread(target=receive, daemon=True).start()
    job.prepare_process()
    from epifit.workflow.running import run

    ahead: list[Callable[[], object]] = [*(partial(import_module, n) for n in _AHEAD), _cut_fonts]
    while True:
        try:
            folder, arguments = json.loads(requests.get(timeout=_IDLE if ahead else None))
        except Empty:
            ahead.pop(0)()
            continue
        here = Path(folder) == Path.cwd()
        status = run(Job.parse(arguments), shared_process=True) if here else NEEDS_OWN_PROCESS
        run_process.send_bytes(str(status).encode())


def _cut_fonts() -> None:
    from epifit.figures.fonts import use_light_fonts

    use_light_fonts()


if __name__ == "__main__":
    try:
        _work()
    except KeyboardInterrupt:
        job.leave(INTERRUPTED)
