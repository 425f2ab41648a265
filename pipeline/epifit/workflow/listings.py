"""Which studies and regions a results folder holds, read back from it."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from epifit.language import Notice
from epifit.records import restored
from epifit.workflow.folder import WORK

LISTING_FILE = f"{WORK}/contents.json"


@dataclass(frozen=True)
class Listing:
    """A finished study. Those of earlier releases are read into this."""

    title: str
    language: str
    source: str  # the study file
    controls: list[str]
    regions: list[str]  # their folders
    failed: int
    key: str
    warnings: tuple[Notice, ...] = ()  # about its own figures

    @property
    def first_page(self) -> str:
        return "index.html" if len(self.regions) > 1 else f"{self.regions[0]}/report.html"


def listings(results: Path) -> dict[str, Listing]:
    """Every finished study in the folder whose study file still exists."""
    found = {}
    for path in sorted(results.glob(f"*/{LISTING_FILE}")):
        try:
            listing = restored(Listing, path.read_bytes())
        except (OSError, ValueError):
            continue
        if Path(listing.source).is_file():
            found[path.parents[1].name] = listing
    return found


def failed_regions(results: Path, studies: Iterable[str]) -> int:
    listed = listings(results)
    return sum(listed[name].failed for name in studies if name in listed)
