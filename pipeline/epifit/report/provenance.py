"""What a result was made from: files, software and settings."""

import platform
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from epifit.language import Language
from epifit.software import NUMERICAL, versions
from epifit.study.schema import StudyFile


@dataclass(frozen=True)
class Provenance:
    """Its fields are the keys of provenance.json."""

    sha256: Mapping[str, str]
    versions: Mapping[str, str]
    seed: int
    settings: dict[str, Any]

    @staticmethod
    def of(settings: StudyFile, hashes: Mapping[str, str]) -> "Provenance":
        software = versions(*NUMERICAL) | {"python": platform.python_version()}
        return Provenance(hashes, software, settings.seed, settings.model_dump(by_alias=True))

    def rows(self, say: Language) -> dict[str, str]:
        rows = {name: f"SHA-256 {digest}" for name, digest in self.sha256.items()}
        software = ", ".join(f"{name} {version}" for name, version in self.versions.items())
        return rows | {say("page.software"): software, say("page.seed"): str(self.seed)}
