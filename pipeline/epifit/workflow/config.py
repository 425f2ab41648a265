"""The workflow's `config`: `studies` (folders), `results` (a folder) and `headline` (a boolean)."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

_ENCODED = "epifit_run"


@dataclass(frozen=True)
class Config:
    studies: Sequence[Path] = ()
    results: Path = Path("results")
    headline: bool = True

    def as_argument(self) -> str:
        """For --config, in characters that neither YAML nor a cluster's shell will touch."""
        entries = {"studies": self.studies, "results": self.results, "headline": self.headline}
        return f"{_ENCODED}={quote(json.dumps(entries, default=str), safe='')}"

    @staticmethod
    def read(config: Mapping[str, Any], typed: Sequence[str] = ()) -> "Config":
        """`typed` are the words after --config, of which Snakemake reads `results=01` as 1."""
        entries = json.loads(unquote(config.get(_ENCODED, "{}"))) | dict(config)
        for key, _, text in (word.partition("=") for word in typed):
            if key == "results" or (key == "studies" and not text.startswith("[")):
                entries[key] = text.strip("'\"")
        studies = entries.get("studies") or []
        return Config(
            [
                Path(str(one))
                for one in (studies if isinstance(studies, list | tuple) else [studies])
            ],
            Path(str(entries.get("results", "results"))),
            str(entries.get("headline", True)).lower() != "false",
        )
