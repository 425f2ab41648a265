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
from contextlib import suppress
from multiprocessing import AuthenticationError
from multiprocessing.connection import Connection, Listener
from pathlib import Path
from queue import LifoQueue, SimpleQueue

from epifit.workflow import job
from epifit.workflow.job import INTERRUPTED, NEEDS_OWN_PROCESS, WORKERS_VARIABLE, Job

_DISMISSAL = b""


class Workers:
    """Up to `most`, each started when it is first needed."""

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
        _leave(0)  # even in the middle of a job: the run has ended, and its lock with it

    threading.Thread(target=receive, daemon=True).start()
    job.prepare_process()
    from epifit.workflow.running import run

    while True:
        folder, arguments = json.loads(requests.get())
        here = Path(folder) == Path.cwd()
        status = run(Job.parse(arguments), shared_process=True) if here else NEEDS_OWN_PROCESS
        run_process.send_bytes(str(status).encode())


def _leave(status: int) -> None:
    atexit._run_exitfuncs()  # removes temporary folders
    os._exit(status)


if __name__ == "__main__":
    try:
        _work()
    except KeyboardInterrupt:
        _leave(INTERRUPTED)
