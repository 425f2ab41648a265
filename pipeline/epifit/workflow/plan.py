"""What the workflow has to do: studies, batches of regions, and the jobs that are out of date.

A job's output, as Snakemake sees it, is a marker file. The results themselves are stamped region by
region, so a job that runs again redoes only the regions whose inputs changed. Planning removes the
marker of each job that has such a region.
"""

import math
from collections.abc import Collection, Sequence
from functools import cached_property
from pathlib import Path

from epifit.errors import InputError
from epifit.study.loading import STUDY_FILE, Study
from epifit.workflow import keys
from epifit.workflow.contents import failed_regions, listed_studies
from epifit.workflow.shelf import WORK, Shelf

SUMMARISE, INDEX, STATUS = "summarise", "index", "status"

_SMALLEST_BATCH, _LARGEST_BATCH = 4, 32


def find_studies(paths: Sequence[Path]) -> list[Path]:
    """Study files. A folder may be a study or hold studies; by default this one, or data/."""
    found = []
    for path in paths or [Path() if Path(STUDY_FILE).is_file() else Path("data")]:
        inside = (
            [path]
            if path.is_file()
            else [*path.glob(STUDY_FILE)] or sorted(path.glob(f"*/{STUDY_FILE}"))
        )
        if not inside:
            raise InputError(
                f"there is no {STUDY_FILE} here",
                "Name a study's folder, or make one with `epifit init`.",
                str(path),
            )
        found += inside
    return list({path.absolute(): path for path in found}.values())


def batches(study: Study) -> list[list[str]]:
    """Large enough to share a job's start-up, and small enough to keep several cores busy."""
    names = study.region_names
    size = min(max(math.ceil(len(names) / 4), _SMALLEST_BATCH), _LARGEST_BATCH)
    return [names[i : i + size] for i in range(0, len(names), size)]


def marker(folder: Path, stage: str, batch: int | str | None = None) -> Path:
    return folder / WORK / (f"{stage}.done" if batch is None else f"{stage}-{batch}.done")


def index_key(results: Path) -> str:
    return keys.fingerprint(listed_studies(results))


class StudyPlan:
    def __init__(self, path: Path, results: Path) -> None:
        self.study = Study(path)
        self.folder = results / self.study.name
        self.needs = keys.needs(self.study)
        self.batches = batches(self.study)

    @cached_property
    def keys(self) -> dict[str, dict[str, str]]:
        """Region -> stage -> key. Building them validates the study."""
        return {name: keys.stage_keys(self.study, region) for name, region in self.study.checked()}

    @property
    def key(self) -> str:
        """Of the tables and figures across regions."""
        reports = [(self.study.slugs[name], own[keys.REPORT]) for name, own in self.keys.items()]
        return keys.fingerprint(
            reports, self.study.input_hashes(tables=True), str(self.study.path.resolve())
        )

    def shelf(self, region: str) -> Shelf:
        return Shelf(self.folder / self.study.slugs[region])

    def markers(self, stages: Collection[str], batch: int | None = None) -> list[str]:
        numbers = range(len(self.batches)) if batch is None else [batch]
        return [str(marker(self.folder, stage, number)) for stage in stages for number in numbers]

    def stale(self) -> list[Path]:
        found = [
            marker(self.folder, stage, number)
            for stage in self.needs
            for number, names in enumerate(self.batches)
            if any(
                stage in self.keys[n] and not self.shelf(n).is_current(stage, self.keys[n][stage])
                for n in names
            )
        ]
        current = not found and Shelf(self.folder).is_current(SUMMARISE, self.key)
        return found if current else [*found, marker(self.folder, SUMMARISE)]


class Plan:
    def __init__(self, paths: Sequence[Path], results: Path) -> None:
        self.results = results
        self.studies: dict[str, StudyPlan] = {}
        if results.exists() and not results.is_dir():
            raise InputError(
                "this is a file, not a folder for results", "Choose another.", str(results)
            )
        for path in find_studies(paths):
            plan = StudyPlan(path, results)
            if {"{", "}"} & set(str(plan.folder)):
                raise InputError(
                    "Snakemake cannot use a path with { or }",
                    "Rename the folder.",
                    str(plan.folder),
                )
            if plan.study.name in self.studies:
                raise InputError(
                    f"two studies are named '{plan.study.name}'", "Rename one folder.", str(path)
                )
            if path.resolve().is_relative_to(plan.folder.resolve()):
                raise InputError(
                    "the results would be written over the study",
                    "Choose another --out.",
                    str(path),
                )
            self.studies[plan.study.name] = plan

    def validate(self) -> None:
        for plan in self.studies.values():
            _ = plan.keys

    def stale(self) -> list[Path]:
        """The markers of every job that has work to do."""
        found = [path for plan in self.studies.values() for path in plan.stale()]
        if found or not Shelf(self.results).is_current(INDEX, index_key(self.results)):
            found.append(marker(self.results, INDEX))
        if (
            found
            or not marker(self.results, STATUS).exists()
            or failed_regions(self.results, self.studies)
        ):
            found.append(marker(self.results, STATUS))
        return found

    def sweep(self) -> None:
        Shelf(self.results).sweep()
        for plan in self.studies.values():
            for shelf in (Shelf(plan.folder), *map(plan.shelf, plan.study.region_names)):
                shelf.sweep()
