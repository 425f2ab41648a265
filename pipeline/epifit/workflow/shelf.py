"""A results folder whose files are written whole or not at all, and stamped with their inputs."""

import json
import uuid
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

WORK = ".work"


class Shelf:
    """Each stage has a stamp: the key of what it was made from, its files, and any failure."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.work = folder / WORK

    def stamp(self, stage: str) -> dict[str, Any]:
        try:
            stamp = json.loads((self.work / f"{stage}.stamp").read_bytes())
            return {key: stamp[key] for key in ("key", "files", "failure")}
        except (OSError, ValueError, KeyError, TypeError):
            return {"key": None, "files": [], "failure": None}

    def stages(self) -> list[str]:
        return sorted(path.stem for path in self.work.glob("*.stamp"))

    def is_current(self, stage: str, key: str) -> bool:
        stamp = self.stamp(stage)
        return stamp["key"] == key and all((self.folder / name).exists() for name in stamp["files"])

    def save(
        self, stage: str, key: str | None, files: Mapping[str, bytes], failure: str | None = None
    ) -> None:
        """Replace the stage's files. Its stamp is void until the end, so a broken run redoes it."""
        old = self.stamp(stage)["files"]
        self._stamp(stage, None, sorted({*old, *files}), None)
        for name, content in files.items():
            self.write(name, content)
        for name in set(old).difference(files):
            if (self.folder / name).resolve().is_relative_to(self.folder.resolve()):
                (self.folder / name).unlink(missing_ok=True)
        self._stamp(stage, key, list(files), failure)

    def write(self, name: str, content: bytes) -> None:
        path = self.folder / name
        if path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content:
            return
        self.work.mkdir(parents=True, exist_ok=True)
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = self.work / f"{uuid.uuid4().hex}.partial"
        try:
            partial.write_bytes(content)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)

    def keep_only(self, stages: Collection[str]) -> None:
        """Remove what other stages wrote, and folders then empty. A user's own files stay."""
        for stage in self.stages():
            if stage not in stages:
                self.save(stage, None, {})
                (self.work / f"{stage}.stamp").unlink(missing_ok=True)
        for folder in (self.folder / "figures", self.work, self.folder):
            with suppress(OSError):
                folder.rmdir()

    def sweep(self) -> None:
        """Remove what a killed job left half written."""
        for partial in self.work.glob("*.partial"):
            partial.unlink(missing_ok=True)

    def _stamp(self, stage: str, key: str | None, files: list[str], failure: str | None) -> None:
        self.write(
            f"{WORK}/{stage}.stamp",
            json.dumps({"key": key, "files": files, "failure": failure}).encode(),
        )
