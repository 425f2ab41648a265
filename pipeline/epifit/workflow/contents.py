"""What a results folder holds, read back from it."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path

from epifit.stages.records import Record
from epifit.workflow.shelf import WORK

CONTENTS = f"{WORK}/contents.json"


def contents(folder: Path) -> Record:
    """A study's title, language, source file, controls and region folders."""
    try:
        return dict(json.loads((folder / CONTENTS).read_bytes()))
    except (OSError, ValueError):
        return {"source": "", "regions": []}


def listed_studies(results: Path) -> dict[str, Record]:
    """Every finished study in the folder whose study file still exists."""
    found = {
        path.parents[1].name: contents(path.parents[1])
        for path in sorted(results.glob(f"*/{CONTENTS}"))
    }
    return {name: entry for name, entry in found.items() if Path(entry["source"]).is_file()}


def summaries(folder: Path, slugs: Iterable[str]) -> Iterator[tuple[str, Record]]:
    for slug in slugs:
        if (path := folder / slug / "summary.json").is_file():
            yield slug, json.loads(path.read_bytes())


def failed_regions(results: Path, studies: Iterable[str]) -> int:
    return sum(contents(results / name).get("failed", 0) for name in studies)
