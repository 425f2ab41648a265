"""One Snakemake job: a stage for a batch of regions, or a step across regions."""

import argparse
import gc
import logging
import os
import sys
import time
from pathlib import Path

from epifit.errors import InputError

log = logging.getLogger("epifit")

_ONE_THREAD = ("OMP", "OPENBLAS", "MKL", "RAYON")
_QUIET_SECONDS = 10.0


class _Occasionally(logging.Filter):
    """Lets problems through at once, and progress only when work has gone on for a while."""

    def __init__(self) -> None:
        super().__init__()
        self._last = time.monotonic()

    def filter(self, record: logging.LogRecord) -> bool:
        if record.levelno < logging.WARNING and time.monotonic() - self._last < _QUIET_SECONDS:
            return False
        self._last = time.monotonic()
        return True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stage")
    parser.add_argument("--study", action="append", default=[])
    parser.add_argument("--results", type=Path, required=True)
    parser.add_argument("--batch", type=int, default=0)
    parser.add_argument("--log", type=Path, required=True)
    parser.add_argument("--force", action="store_true")
    parser.add_argument("--quiet", action="store_true")
    arguments = parser.parse_args()
    # Before NumPy loads: jobs run side by side, and results must not depend on thread counts.
    os.environ.update({f"{library}_NUM_THREADS": "1" for library in _ONE_THREAD})
    gc.set_threshold(100_000)  # imports and plotting make many objects, and free few
    from epifit.workflow import running

    try:
        _start_log(arguments.log, arguments.stage)
        return running.run(
            arguments.stage,
            arguments.study,
            arguments.results,
            arguments.batch,
            force=arguments.force,
            quiet=arguments.quiet,
        )
    except InputError as error:
        log.error("%s", error)
        return 2
    except OSError as error:
        print(
            f"error: {error}. Put that right and run again; what has finished is kept.",
            file=sys.stderr,
        )
        return 1
    except KeyboardInterrupt:
        return 130


def _start_log(path: Path, stage: str) -> None:
    logging.raiseExceptions = False  # on a full disk, the job's own error says enough
    file = logging.FileHandler(path, "w", encoding="utf-8")
    file.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    screen = logging.StreamHandler()
    screen.setFormatter(logging.Formatter(f"{stage}: %(message)s"))
    screen.addFilter(_Occasionally())
    screen.addFilter(lambda record: record.levelno > logging.DEBUG)
    log.handlers = [file, screen]
    log.setLevel(logging.DEBUG)
    log.propagate = False
    logging.captureWarnings(True)
    logging.getLogger("py.warnings").handlers = [file]


if __name__ == "__main__":
    sys.exit(main())
