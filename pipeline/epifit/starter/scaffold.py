"""A first study file for a user's table, with every guess marked."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from epifit.cases import vocabulary
from epifit.cases.numbers import is_number
from epifit.cases.periods import DAYS
from epifit.cases.reader import CaseTable, read_table
from epifit.cases.schema import read_options
from epifit.errors import InputError, listed
from epifit.language import Notice
from epifit.model.loading import built_in_names, find_model, load_model
from epifit.model.printing import to_text
from epifit.model.system import Model
from epifit.starter.guesses import Timing, guess


@dataclass(frozen=True)
class Wishes:
    model: str
    data: Path | None
    reading: dict[str, Any]
    values: list[str]
    cumulative: bool
    prevalence: bool
    population: str | None


def scaffold(title: str, wishes: Wishes) -> tuple[dict[str, bytes], list[Notice]]:
    """The files of the study's folder, and the reader's remarks."""
    path = find_model(wishes.model)
    model = load_model(path)
    own = wishes.model not in built_in_names()
    name = "model.yaml" if path.name == "study.yaml" else path.name
    files = {name: path.read_bytes()} if own else {}
    lines = [f"title: {yaml_text(title)}", f"model: {yaml_text(name if own else wishes.model)}"]
    notes: list[Notice] = []
    if wishes.data is None:
        lines += _on_paper(model)
    else:
        table = read_table(
            wishes.data,
            read_options(wishes.reading),
            wishes.values,
            cumulative=wishes.cumulative and bool(wishes.values),
            strict=False,
        )
        series = _series(table, wishes)
        if not wishes.values:
            table = read_table(
                wishes.data,
                read_options(wishes.reading),
                [series],
                cumulative=wishes.cumulative,
                strict=False,
            )
        files[wishes.data.name], notes = wishes.data.read_bytes(), table.notes
        lines += _with_data(model, table, series, wishes.data, wishes)
    lines += ["seed: 1", "notes: Say here where the numbers come from, and what you assumed."]
    return files | {"study.yaml": ("\n".join(lines) + "\n").encode()}, notes


def yaml_text(value: Any) -> str:
    """A value as YAML, in which any text stays that text."""
    if isinstance(value, dict):
        return (
            "{"
            + ", ".join(f"{yaml_text(key)}: {yaml_text(entry)}" for key, entry in value.items())
            + "}"
        )
    if isinstance(value, list):
        return yaml_text(value[0]) if len(value) == 1 else f"[{', '.join(map(yaml_text, value))}]"
    bare = re.fullmatch(r"\w([\w. -]*\w)?", str(value)) and value != "null"
    return str(value) if bare else json.dumps(value, ensure_ascii=False)


def _on_paper(model: Model) -> list[str]:
    return [
        "# A study on paper: the model at these values. Add `data` and `observe` to fit it.",
        "parameters:",
        *(
            _entry(name, to_text(p.value), p.description.get("en", ""))
            for name, p in model.parameters.items()
        ),
        "# scenarios:",
        f"#   my_scenario: {{{next(iter(model.controls or model.parameters), 'name')}: 0.5}}",
        "# horizon: 100",
    ]


def _entry(name: str, value: str, comment: str) -> str:
    line = f"  {name}: {value}"
    return f"{line:<38}  # {' '.join(comment.split())}" if comment else line


def _series(table: CaseTable, wishes: Wishes) -> str:
    names = [name for name in next(iter(table.regions.values())) if name != wishes.population]
    likely = (
        names if len(names) == 1 or wishes.values else [n for n in names if vocabulary.is_cases(n)]
    )
    if len(likely) != 1:
        remedy = "Choose one with --value; or, if each column is a region, name each with --region."
        raise InputError(
            f"several columns may hold the cases: {listed(names)}", remedy, str(wishes.data)
        )
    return likely[0]


def _with_data(
    model: Model, table: CaseTable, series: str, path: Path, wishes: Wishes
) -> list[str]:
    every = [named[series].known() for region, named in table.regions.items() if region]
    longest = max(every, key=lambda one: len(one.periods))
    if len(longest.periods) < 3:
        problem = f"no region has more than {len(longest.periods)} value(s), too few to fit"
        raise InputError(problem, "Use a table with three or more periods.", str(path))
    ends = np.array([period.end for period in longest.periods])
    unit = model.time_unit
    if longest.periods[0].kind != "number":
        ends = ends / DAYS[unit]
    elif (role := vocabulary.time_role(table.time_name)) in DAYS:
        unit = str(role)
    timing = Timing(unit, float(np.median(np.diff(ends))), float(np.ptp(ends)))
    counted = max(
        np.abs(one.values).max(initial=1) if wishes.prevalence else np.abs(one.values).sum()
        for one in every
    )

    reading = {"file": path.name, **wishes.reading} | (
        {"cumulative": "true"} if wishes.cumulative else {}
    )
    if any(note.code == "negative_count" for note in table.notes):
        reading["negative"] = "missing"
    size = None
    if wishes.population and is_number(wishes.population):
        size = float(re.sub(r"[., ](?=\d{3}(\D|$))", "", wishes.population).replace(",", "."))
    elif wishes.population:
        reading["population"] = wishes.population
        known = read_table(
            path, read_options(wishes.reading), [wishes.population], constants=[wishes.population]
        )
        size = min(value for *_, value in known.rows() if value > 0)
    made = guess(model, timing, counted, size, wishes.prevalence)
    if "population" in reading:
        reading["population"] = {"column": wishes.population, "parameter": made.population}
    rates = any(np.any(one.values % 1) for one in every) and all(
        np.all(one.values > 0) for one in every
    )
    return [
        f"time_unit: {unit:<27}  # every rate below is per {unit}",
        "data:",
        *(f"  {key}: {yaml_text(value)}" for key, value in reading.items()),
        "observe:",
        f"  {yaml_text(series)}:",
        _entry(
            f"  {'prevalence' if wishes.prevalence else 'incidence'}",
            made.observed,
            made.observed_comment,
        ),
        f"    noise: {'lognormal' if rates else 'negative_binomial'}",
        "    reporting: reporting",
        "# A number is fixed, and a distribution is fitted. All of these are starting guesses:",
        "# replace each ASSUMED value, and narrow each prior, with what you know of the disease.",
        "parameters:",
        *(
            _entry(*entry)
            for entry in made.parameters
            if entry[0] != made.population or "population" not in reading
        ),
        "initial:                                # ASSUMED: nobody starts immune",
        *(f"  {name}: {value}" for name, value in made.initial.items()),
        "# forecast: 4                           # periods past the data",
        "# language: id                          # figures and report in Indonesian",
    ]
