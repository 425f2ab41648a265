"""Fingerprints of what each stage uses: its slice of the study, earlier stages, and versions."""

import hashlib
from functools import cache
from importlib import metadata
from typing import Any

from epifit import __version__
from epifit.stages.catalogue import STAGES
from epifit.study.loading import Study
from epifit.study.region import Region, RegionError

FIGURES, REPORT = "figures", "report"


def fingerprint(*parts: Any) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()


@cache
def versions(*libraries: str) -> dict[str, str]:
    return {"epifit": __version__} | {
        name: metadata.version(name) for name in ("numpy", *libraries)
    }


def all_versions() -> dict[str, str]:
    used = (name for stage in STAGES.values() for name in stage.libraries)
    return versions(*dict.fromkeys([*used, "matplotlib"]))


def needs(study: Study) -> dict[str, list[str]]:
    """The stages that the study goes through, in order, each with those that it needs."""
    names = [name for name, stage in STAGES.items() if stage.applies(study.settings)]
    found = {name: [need for need in STAGES[name].needs if need in names] for name in names}
    if study.settings.figures.per_region or len(study.region_names) == 1:
        found[FIGURES] = names
    return found | {REPORT: list(found)}


def stage_keys(study: Study, region: Region | RegionError) -> dict[str, str]:
    """A region that cannot be fitted has only a report, which says why."""
    settings = study.settings
    if isinstance(region, RegionError):
        return {
            REPORT: fingerprint(
                str(region), study.name, settings.title, settings.language, versions()
            )
        }
    keys: dict[str, str] = {}
    own: Any
    for name, earlier in needs(study).items():
        if name == FIGURES:
            own = (
                _labels(region),
                settings.figures.formats,
                settings.figures.dpi,
                versions("matplotlib"),
            )
        elif name == REPORT:
            alone = len(study.region_names) == 1
            own = (
                study.name,
                region.name,
                study.input_hashes(tables=alone),
                region.notices,
                all_versions(),
            )
        else:
            own = (STAGES[name].uses(region), versions(*STAGES[name].libraries))
        keys[name] = fingerprint(name, own, [keys[need] for need in earlier])
    return keys


def _labels(region: Region) -> Any:
    model = region.model
    units = [parameter.unit for parameter in model.parameters.values()]
    named = [
        one.label
        for group in (model.controls.values(), region.measures, region.scenarios.values())
        for one in group
    ]
    return (
        region.settings.language,
        model.compartments,
        model.time_unit,
        units,
        named,
        region.clock,
    )
