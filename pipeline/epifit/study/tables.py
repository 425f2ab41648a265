"""The series that a study takes from its table, and from a table of populations."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from epifit.cases import regions
from epifit.cases.reader import read_table
from epifit.cases.schema import ReadOptions
from epifit.cases.series import Series, looks_like_rates
from epifit.document import Document
from epifit.errors import InputError, listed
from epifit.language import Notice
from epifit.study.region import RegionError
from epifit.study.schema import DataEntry, ObserveEntry, PopulationEntry, StudyFile


@dataclass
class Tables:
    counts: dict[str, dict[str, Series]] = field(default_factory=dict)  # region -> series name
    columns: dict[str, dict[str, Series]] = field(default_factory=dict)  # region -> column
    populations: dict[str, Series] = field(default_factory=dict)
    population_column: str = ""
    time_name: str = ""
    notes: list[Notice] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)

    def population(self, region: str, moment: float) -> float:
        """The figure nearest in time to `moment`."""
        single = list(self.populations) == [regions.WHOLE] == list(self.counts)
        name = regions.WHOLE if single else regions.match_region(region, self.populations)
        known = self.populations[name].known() if name else Series([], np.zeros(0))
        if not known.periods:
            raise RegionError(
                f"'{self.population_column}' gives no population for '{region}'",
                "Add it, match the spelling with `aliases`, or set it under `regions`.",
            )
        distance = [max(p.begin - moment, moment - p.end + 0.5, 0) for p in known.periods]
        value = float(known.values[np.argmin(distance)])
        if value <= 0:
            raise RegionError(f"the population of '{region}' is {value:g}", "Correct it.")
        return value

    def note(self, notes: list[Notice]) -> None:
        seen = {repr(note) for note in self.notes}
        self.notes += [note for note in notes if repr(note) not in seen]


def is_cumulative(data: DataEntry, entry: ObserveEntry) -> bool:
    return data.cumulative if entry.cumulative is None else entry.cumulative


def read_tables(document: Document, file: StudyFile) -> Tables:
    tables = Tables()
    if file.data is None:
        return tables
    data = file.data
    if not file.observe:
        remedy = "Under `observe`, name a column and give its `incidence` or `prevalence`."
        raise document.error(
            ("data",), "the study has data and does not say what they count", remedy
        )
    path = _existing(document, ("data", "file"), data.file)
    tables.files.append(path)
    filters = {repr(entry.where): entry.where for entry in file.observe.values()}
    for where in filters.values():
        entries = {name: entry for name, entry in file.observe.items() if entry.where == where}
        columns = {name: entry.column or name for name, entry in entries.items()}
        table = read_table(
            path,
            data.model_copy(update={"where": data.where | where}),
            list(dict.fromkeys(columns.values())),
            measures={columns[n] for n, e in entries.items() if e.noise in ("normal", "lognormal")},
        )
        tables.note(table.notes)
        tables.time_name = table.time_name
        for region, named in table.regions.items():
            if region:
                tables.counts.setdefault(region, {}).update(
                    {n: named[c] for n, c in columns.items()}
                )
    if not tables.counts:
        raise document.error(("data", "region"), "no row names a region", "Choose another column.")

    overrides = [entry for region in file.regions.values() for entry in region.parameters.values()]
    wanted = [e.column for e in (*file.parameters.values(), *overrides) if e.column]
    if wanted := list(dict.fromkeys(wanted)):
        tables.columns = read_table(path, data, wanted, measures=wanted, constants=wanted).regions
    if data.population:
        _read_population(document, data, data.population, tables)
    return tables


def _existing(document: Document, keys: tuple[str, ...], name: str) -> Path:
    path = document.path.parent / name.replace("\\", "/")
    if not path.is_file():
        beside = listed(sorted(p.name for p in document.path.parent.iterdir() if p.is_file()))
        remedy = f"Give its path from the study's folder, which holds: {beside}."
        raise document.error(keys, f"there is no file '{name}'", remedy)
    return path


def _read_population(
    document: Document, data: DataEntry, entry: PopulationEntry, tables: Tables
) -> None:
    keys = ("data", "population")
    wanted = [entry.column] if entry.column else []
    if entry.file:
        path = _existing(document, (*keys, "file"), entry.file)
        tables.files.append(path)
        table = read_table(path, entry, wanted, timed=False)
    elif wanted:
        # Rows summed by sex or age may each repeat the whole population, or each hold a part.
        options: ReadOptions = data.model_copy(update={"duplicates": entry.duplicates})
        repeats = () if entry.duplicates == "sum" else wanted
        table = read_table(tables.files[0], options, wanted, constants=repeats)
    else:
        raise document.error(keys, "the population has no source", "Give a `column` or a `file`.")
    names = list(next(iter(table.regions.values())))
    if len(names) > 1:
        problem = f"several columns may be the population: {listed(names)}"
        raise InputError(problem, "Choose one with `column`.", document.place(keys))
    found = {region: named[names[0]] for region, named in table.regions.items()}
    in_thousands = re.search(r"\b(ribu|juta|thousands?|millions?|000)\b", names[0], re.I)
    if entry.scale is None and (in_thousands or any(map(looks_like_rates, found.values()))):
        problem = f"'{names[0]}' does not seem to count single people"
        raise document.error(keys, problem, "Say what it counts with `scale`: 1000 for thousands.")
    tables.population_column = names[0]
    tables.populations = {
        r: Series(s.periods, s.values * (entry.scale or 1)) for r, s in found.items()
    }
    tables.note([note for note in table.notes if note.code != "read"])
