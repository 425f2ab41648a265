"""One Snakemake job: a stage for a batch of regions, or a step across regions.

It hands its work to one of the run's workers where there are any, and else does it itself. So that
handing over is quick, this module imports nothing numerical.
"""

import argparse
import atexit
import gc
import io
import json
import os
import signal
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from multiprocessing import AuthenticationError
from multiprocessing.connection import Client, Connection
from pathlib import Path

WORKERS_VARIABLE = "EPIFIT_WORKERS"  # holds their address and its key
NEEDS_OWN_PROCESS = -1  # a worker's answer in place of an exit status
INTERRUPTED = 130

_THREADED = ("OMP", "OPENBLAS", "MKL", "RAYON")


@dataclass(frozen=True)
class Job:
    stage: str
    results: Path
    log: Path
    studies: Sequence[str] = ()  # a study's file; for the last job, the names of all
    batch: int = 0
    quiet: bool = False
    marker: Path | None = None  # written on success

    def arguments(self) -> list[str]:
        words = [self.stage, f"--results={self.results}", f"--log={self.log}"]
        words += [f"--study={study}" for study in self.studies]
        words += [f"--marker={self.marker}"] * bool(self.marker)
        return words + [f"--batch={self.batch}"] * bool(self.batch) + ["--quiet"] * self.quiet

    @staticmethod
    def parse(arguments: Sequence[str]) -> "Job":
        parser = argparse.ArgumentParser(description=__doc__)
        parser.add_argument("stage")
        parser.add_argument("--results", type=Path, required=True)
        parser.add_argument("--log", type=Path, required=True)
        parser.add_argument("--study", action="append", default=[], dest="studies")
        parser.add_argument("--batch", type=int, default=0)
        parser.add_argument("--quiet", action="store_true")
        parser.add_argument("--marker", type=Path)
        return Job(**vars(parser.parse_args(arguments)))


def prepare_process() -> None:
    """Call before NumPy loads: jobs run side by side, and no result may depend on threads."""
    os.environ.update({f"{library}_NUM_THREADS": "1" for library in _THREADED})
    os.environ["VECLIB_MAXIMUM_THREADS"] = "1"
    # At once and in silence: emcee would print its state, and a stage's stamp is void meanwhile.
    signal.signal(signal.SIGINT, lambda *_: leave(INTERRUPTED))
    gc.set_threshold(100_000)  # imports and plotting make many objects, and free few
    if isinstance(sys.stderr, io.TextIOWrapper):
        sys.stderr.reconfigure(encoding="utf-8", errors="replace")


def leave(status: int) -> None:
    atexit._run_exitfuncs()  # removes temporary folders
    os._exit(status)


def connect() -> Connection:
    address, key = json.loads(os.environ[WORKERS_VARIABLE])
    return Client(address, authkey=key.encode())


def _hand_over(arguments: Sequence[str]) -> int:
    try:
        workers = connect()
    except (KeyError, OSError, AuthenticationError):
        return NEEDS_OWN_PROCESS
    try:
        with workers:
            workers.send_bytes(json.dumps([str(Path.cwd()), arguments]).encode())
            return int(workers.recv_bytes())
    except (EOFError, OSError):
        return 1  # the run has died, and its lock with it, so nothing more may be written


def main(arguments: Sequence[str]) -> int:
    try:
        if (status := _hand_over(arguments)) != NEEDS_OWN_PROCESS:
            return status
        prepare_process()
        from epifit.workflow.running import run

        return run(Job.parse(arguments))
    except KeyboardInterrupt:
        return INTERRUPTED


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
