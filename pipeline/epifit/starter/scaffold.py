"""A first study file for a user's table, with every guess marked."""

import json
import os
import re
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from epifit.cases.meaning import Tally
from epifit.errors import InputError
from epifit.language import remark
from epifit.model.loading import built_in_names, find_model, load_model
from epifit.model.printing import to_text
from epifit.model.system import Model
from epifit.starter import checking
from epifit.starter.examples import write_study
from epifit.starter.guesses import guess
from epifit.starter.survey import Survey, Wishes, survey
from epifit.study.loading import STUDY_FILE, Study

# A study that the user wrote is only warned of these, but one of ours must not rest on them.
_OPEN_QUESTIONS = ("period_code", "changing_spacing", "sparse_dates")


@dataclass(frozen=True)
class Draft:
    files: dict[str, bytes]
    remarks: list[str]
    sentence: str


def scaffold(folder: Path, wishes: Wishes) -> Draft:
    path = find_model(wishes.model)
    model = load_model(path)
    own = wishes.model not in built_in_names()
    name = "model.yaml" if path.name == STUDY_FILE else path.name
    files = {name: path.read_bytes()} if own else {}
    lines = [
        f"title: {yaml_text(folder.absolute().name)}",
        f"model: {yaml_text(name if own else wishes.model)}",
    ]
    found = survey(wishes, model) if wishes.data else None
    lines += _with_data(model, found, wishes) if found else _on_paper(model)
    for table in wishes.data:
        if table.name in files:
            raise InputError("two of the files have this name", "Rename one.", str(table))
        files[table.name] = table.read_bytes()
    lines += ["seed: 1", "notes: Say here where the numbers come from, and what you assumed."]
    files[STUDY_FILE] = ("\n".join(lines) + "\n").encode()
    draft = _tried(folder, files)
    return replace(draft, remarks=[*draft.remarks, *map(remark, found.notes if found else ())])


def _tried(folder: Path, files: dict[str, bytes]) -> Draft:
    """Loaded as a run would load it, so that no invalid study is written."""
    with TemporaryDirectory() as trial:
        write_study(Path(trial), files)
        try:
            checked = checking.Checked(Study(trial))
        except InputError as error:
            problem, place = (
                text.replace(trial + os.sep, "") for text in (error.problem, error.place)
            )
            raise InputError(
                problem, error.remedy, "" if place.startswith(STUDY_FILE) else place
            ) from None
        for note, regions in checked.notices():
            if note.code in _OPEN_QUESTIONS and 2 * len(regions) > len(checked.regions):
                problem, _, remedy = note.text().partition(". ")
                raise InputError(problem, remedy)
        remarks = [line.replace(trial, str(folder)) for line in checked.remarks()]
        return Draft(files, remarks, checked.sentence())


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


def _with_data(model: Model, found: Survey, wishes: Wishes) -> list[str]:
    present, unit = found.tally is Tally.PRESENT, found.timing.unit
    made = guess(model, found.timing, found.counted, found.sizes, present)
    column = {"column": found.population_column, "parameter": made.population}
    decided = {
        "cumulative": found.tally is Tally.RUNNING and "true",
        "period": found.period,
        "negative": found.negative and "missing",
        "population": found.population_column
        and column | ({"scale": f"{wishes.population_scale:g}"} if wishes.population_scale else {}),
    }
    reading = {"file": [path.name for path in wishes.data], **wishes.reading}
    reading |= {key: value for key, value in decided.items() if value}
    guessed = made.placeholders | ({"time_unit": unit} if found.unit_is_guessed else {})
    listed = ", ".join(f"{name}: {json.dumps(value)}" for name, value in guessed.items())
    return [
        f"time_unit: {unit:<27}  # every rate below is per {unit}",
        "data:",
        *(f"  {key}: {yaml_text(value)}" for key, value in reading.items()),
        "observe:",
        f"  {yaml_text(found.column)}:",
        _entry(
            f"  {'prevalence' if present else 'incidence'}", made.observed, made.observed_comment
        ),
        f"    noise: {'lognormal' if found.rates else 'negative_binomial'}",
        "    reporting: reporting",
        "# A number is fixed, and a distribution is fitted. All of these are starting guesses:",
        "# replace each ASSUMED value, and narrow each prior, with what you know of the disease.",
        "parameters:",
        *(
            _entry(*entry)
            for entry in made.parameters
            if entry[0] != made.population or not found.population_column
        ),
        "# Results carry a warning until each of these is changed above, or taken out here.",
        f"placeholders: {{{listed}}}",
        "initial:                                # ASSUMED: nobody starts immune",
        *(f"  {name}: {value}" for name, value in made.initial.items()),
        "# forecast: 4                           # periods past the data",
        "# language: id                          # figures and report in Indonesian",
    ]
