"""`epifit simulate`: a table of synthetic counts, and a study that fits it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from epifit.cases.regions import WHOLE
from epifit.errors import InputError
from epifit.language import ENGLISH
from epifit.model.expressions import Name
from epifit.model.loading import built_in_names
from epifit.spreadsheet import rows_to_table, to_csv
from epifit.stages.simulate import draw_truth, simulate
from epifit.study.changes import set_values
from epifit.study.loading import Study
from epifit.study.region import Region

TABLE = "simulated.csv"


def simulate_study(
    path: Path, settings: Mapping[str, str], seed: int | None, whole: bool
) -> tuple[dict[str, bytes], list[str]]:
    """The table, with the other files of a study if `whole`; and lines that state the truth."""
    study = Study(path)
    random = np.random.default_rng(study.settings.seed if seed is None else seed)
    rows: dict[tuple[str, Any], dict[str, Any]] = {}
    truths, sizes = [], {}
    for name in (name for name in study.region_names if name not in study.tables.failed):
        region = study.region(name)
        try:
            truth = draw_truth(region, set_values(region, settings), random)
        except InputError as error:
            raise error.at("--set") from None
        values = (
            ", ".join(
                f"{key} = {region.date(key, value) or format(value, '.6g')}"
                for key, value in truth.items()
            )
            or "the stated values"
        )
        truths.append(f"Simulated{'' if name == WHOLE else f' for {name}'} with {values}.")
        sizes[name] = region.model.values()
        for series in simulate(region, truth, random):
            for index, period in enumerate(series.periods):
                head = {} if name == WHOLE else {"region": name}
                row = rows.setdefault(
                    (name, (period.end, period.label)), head | _when(period.label)
                )
                row[series.measure.name] = float(series.counts[index])
                if series.tested is not None:
                    row[f"{series.measure.name}_tested"] = float(series.tested[index])
    files = {TABLE: to_csv(rows_to_table(rows[key] for key in sorted(rows)))}
    if whole:
        files |= _study_files(study, region, truths, sizes)
    return files, truths


def _when(label: str) -> dict[str, str]:
    first, slash, last = label.partition("/")
    return {"start": first, "end": last} if slash else {"period": label}


def _study_files(
    study: Study, region: Region, truths: list[str], values: dict[str, Any]
) -> dict[str, bytes]:
    settings, data = study.settings, study.settings.data
    if data is None or study.tables.columns:
        problem = "--out needs a study with data, whose parameters take no `column` of the table"
        raise InputError(
            problem, "Leave it out, and put the printed counts in the table.", str(study.path)
        )
    entries = dict(study.document.data)
    kept = (
        {
            key: value
            for key in ("weeks", "step", "min_observations")
            if (value := entries["data"].get(key))
        }
        if isinstance(entries["data"], dict)
        else {}
    )
    # The table is written anew, so what its header said must be stated.
    if study.tables.weeks == "mmwr":
        kept["weeks"] = "mmwr"
    if data.period == "since_last" or (data.period and data.period == study.tables.unit):
        kept["period"] = data.period
    entries["data"] = {"file": TABLE, **kept}
    entries["observe"] = {
        name: entry.model_dump(
            exclude_defaults=True, exclude={"data", "column", "where", "cumulative", "by"}
        )
        for name, entry in settings.observe.items()
    }
    for name, measure in zip(settings.observe, region.measures, strict=True):
        if measure.is_survey:
            entries["observe"][name]["tested"] = f"{name}_tested"
        if settings.observe[name].by and isinstance(spread := measure.spread, Name):
            key = "sd" if measure.noise in ("normal", "lognormal") else "dispersion"
            entries["observe"][name].setdefault(key, spread.name)
            if spread.name in region.priors and spread.name not in settings.parameters:
                entries["parameters"] = entries["parameters"] | {
                    spread.name: str(region.priors[spread.name])
                }
    if data.population and (parameter := data.population.parameter or study.model.population):
        regions = entries["regions"] = {name: study.overrides_as_written(name) for name in values}
        for name, region in regions.items():
            region["parameters"] = {parameter: float(values[name][parameter])} | region.get(
                "parameters", {}
            )
    files = {
        path.name: path.read_bytes() for path in (study.grouping.files if study.grouping else ())
    }
    for key in ("contacts", "sizes"):
        if (entry := getattr(settings, key)) and entry.file:
            entries[key] = entry.model_dump(exclude_defaults=True) | {"file": Path(entry.file).name}
    if settings.model not in built_in_names():
        entries["model"], files["model.yaml"] = "model.yaml", study.model_path.read_bytes()
    entries["title"] = f"Simulated data: {ENGLISH.pick(settings.title) or study.name}"
    entries["notes"] = "\n".join(
        ["These counts are simulated, and describe no real place.", *truths]
    )
    return files | {
        "study.yaml": yaml.safe_dump(entries, sort_keys=False, allow_unicode=True).encode()
    }
