"""`epifit simulate`: a table of synthetic counts, and a study that fits it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from epifit.cases.regions import WHOLE
from epifit.errors import InputError
from epifit.language import ENGLISH
from epifit.model.loading import built_in_names, require
from epifit.model.parser import constant
from epifit.spreadsheet import rows_to_table, to_csv
from epifit.stages.simulate import draw_truth, simulate
from epifit.study.loading import Study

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
            for key in settings:
                require(key, region.model.parameters, "parameter")
            truth = draw_truth(
                region, {key: constant(text) for key, text in settings.items()}, random
            )
        except InputError as error:
            raise error.at("--set") from None
        values = (
            ", ".join(f"{key} = {value:.6g}" for key, value in truth.items()) or "the stated values"
        )
        truths.append(f"Simulated{'' if name == WHOLE else f' for {name}'} with {values}.")
        sizes[name] = region.model.values()
        for series in simulate(region, truth, random):
            for period, value in zip(series.periods, series.values.tolist(), strict=True):
                head = {} if name == WHOLE else {"region": name}
                row = rows.setdefault(
                    (name, (period.end, period.label)), head | _when(period.label)
                )
                row[series.measure.name] = value
    files = {TABLE: to_csv(rows_to_table(rows[key] for key in sorted(rows)))}
    if whole:
        files |= _study_files(study, truths, sizes)
    return files, truths


def _when(label: str) -> dict[str, str]:
    first, slash, last = label.partition("/")
    return {"start": first, "end": last} if slash else {"period": label}


def _study_files(study: Study, truths: list[str], values: dict[str, Any]) -> dict[str, bytes]:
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
        name: {
            key: value
            for key, value in entry.items()
            if key not in ("column", "where", "cumulative")
        }
        for name, entry in entries["observe"].items()
    }
    if data.population and (parameter := data.population.parameter or study.model.population):
        regions = entries["regions"] = {name: study.overrides_as_written(name) for name in values}
        for name, region in regions.items():
            region["parameters"] = {parameter: float(values[name][parameter])} | region.get(
                "parameters", {}
            )
    files = {}
    if settings.model not in built_in_names():
        entries["model"], files["model.yaml"] = "model.yaml", study.model_path.read_bytes()
    entries["title"] = f"Simulated data: {ENGLISH.pick(settings.title) or study.name}"
    entries["notes"] = "\n".join(
        ["These counts are simulated, and describe no real place.", *truths]
    )
    return files | {
        "study.yaml": yaml.safe_dump(entries, sort_keys=False, allow_unicode=True).encode()
    }
