"""A folder whose results are written whole or not at all, and stamped with their origin."""

import hashlib
import uuid
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from epifit.records import restored, stored
from epifit.stages.results import R, StageResult

WORK = ".work"


def fingerprint(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()


@dataclass(frozen=True)
class Stamp:
    """What one stage left in a folder. The stamps of earlier releases are read into this."""

    key: str | None = None  # fingerprints all that it was made from; None while it is void
    files: list[str] = field(default_factory=list)
    failure: str | None = None
    # Each computation has an id, so that whatever read a forced stage's old result is redone.
    id: str = ""
    sources: list[str] = field(default_factory=list)


class ResultFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._work = path / WORK

    def stamp(self, stage: str) -> Stamp:
        try:
            return restored(Stamp, (self._work / f"{stage}.stamp").read_bytes())
        except (OSError, ValueError):
            return Stamp()

    def is_current(self, stage: str, key: str, needs: Collection[str] = ()) -> bool:
        stamp = self.stamp(stage)
        return (
            stamp.key == key
            and stamp.sources == self._ids(needs)
            and all((self.path / name).exists() for name in stamp.files)
        )

    def save(
        self,
        stage: str,
        key: str,
        files: Mapping[str, bytes],
        needs: Collection[str] = (),
        failure: str | None = None,
    ) -> None:
        """Replace the stage's files. Its stamp is void until the end, so a broken run redoes it."""
        old = self.stamp(stage).files
        self._write_stamp(stage, Stamp(files=sorted({*old, *files})))
        for name, content in files.items():
            self._write(name, content)
        self._remove(set(old).difference(files))
        self._write_stamp(stage, Stamp(key, [*files], failure, uuid.uuid4().hex, self._ids(needs)))

    def load(self, kind: type[R]) -> R:
        """A result that was saved as `files_of` it."""
        own = _fields_file(kind.stage)
        try:
            result = restored(kind, (self.path / own).read_bytes())
        except ValueError:
            self.void(kind.stage)
            raise OSError(f"{self.path / own} was damaged, and will be made again") from None
        names = [name for name in self.stamp(kind.stage).files if name != own]
        return replace(result, files={name: (self.path / name).read_bytes() for name in names})

    def void(self, stage: str) -> None:
        """Have the stage computed again. Until then its files stay."""
        if (stamp := self.stamp(stage)).key:
            self._write_stamp(stage, replace(stamp, key=None))

    def keep_only(self, stages: Collection[str]) -> None:
        """Remove what other stages wrote, and folders then empty. A user's own files stay."""
        for path in list(self._work.glob("*.stamp")):
            if path.stem not in stages:
                self._remove(self.stamp(path.stem).files)
                path.unlink()
        for folder in (self.path / "figures", self._work, self.path):
            with suppress(OSError):
                folder.rmdir()

    def sweep(self) -> None:
        """Remove what a killed job left half written."""
        for partial in self._work.glob("*.partial"):
            partial.unlink(missing_ok=True)

    def _ids(self, stages: Collection[str]) -> list[str]:
        return [self.stamp(stage).id for stage in stages]

    def _write(self, name: str, content: bytes) -> None:
        path = self.path / name
        self._work.mkdir(parents=True, exist_ok=True)
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = self._work / f"{uuid.uuid4().hex}.partial"
        try:
            partial.write_bytes(content)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)

    def _write_stamp(self, stage: str, stamp: Stamp) -> None:
        self._write(f"{WORK}/{stage}.stamp", stored(stamp))

    def _remove(self, names: Collection[str]) -> None:
        for name in names:
            if (self.path / name).resolve().is_relative_to(self.path.resolve()):
                (self.path / name).unlink(missing_ok=True)


def files_of(result: StageResult) -> dict[str, bytes]:
    """The files that it publishes, and one with its other fields."""
    return result.files | {_fields_file(result.stage): stored(replace(result, files={}))}


def _fields_file(stage: str) -> str:
    return f"{WORK}/{stage}.json"
