"""One run at a time in a results folder."""

from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from epifit.errors import InputError
from epifit.workflow.folder import WORK

# The system releases such a lock when its process dies, so a dead run never leaves one behind.
_locks: dict[Path, BaseFileLock] = {}


def take_lock(results: Path) -> None:
    path = (results / WORK / "lock").resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        _locks.setdefault(path, FileLock(path, thread_local=False)).acquire(blocking=False)
    except Timeout:
        problem = "another run is already writing to this folder, and holds its lock"
        remedy = "Wait for it to end, or choose another results folder."
        raise InputError(problem, remedy, str(results)) from None
