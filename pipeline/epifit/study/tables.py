"""The series that a study takes from its tables: counts, populations and parameters."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from epifit.cases import regions
from epifit.cases.part import Counts
from epifit.cases.reader import CaseTable, read_table, with_zeros
from epifit.cases.request import Request
from epifit.cases.schema import ReadOptions
from epifit.cases.series import Series
from epifit.document import Document
from epifit.errors import InputError, listed
from epifit.formats.shapes import files_of
from epifit.language import Notice, notice
from epifit.model.grouping import Grouping
from epifit.model.schema import ColumnEntry, PulseEntry
from epifit.study.by_group import added, series_by_group
from epifit.study.region import RegionError
from epifit.study.schema import DataEntry, ObserveEntry, ParameterEntry, PopulationEntry, StudyFile
from epifit.study.surveys import tested_key

_BLANK = Series([], np.zeros(0))
# Above this, a population with a fraction is an estimate, and not a count of thousands.
_MOST_THOUSANDS = 20_000


@dataclass
class Tables:
    observe: dict[str, ObserveEntry] = field(default_factory=dict)  # one for each series
    counts: Counts = field(default_factory=dict)
    failed: dict[str, InputError] = field(default_factory=dict)  # regions with bad rows
    columns: dict[str, CaseTable] = field(default_factory=dict)  # by the entry that names them
    populations: CaseTable | None = None
    population_scale: float = 1.0
    time_name: str = ""
    unit: str | None = None  # what plain numbers count, if the table says
    weeks: str | None = None
    notes: list[Notice] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)
    map_file: Path | None = None
    _joins: dict[int, dict[str, str]] = field(default_factory=dict)  # by the table's identity

    def population(self, region: str, moment: float) -> float:
        """The figure nearest in time to `moment`."""
        assert self.populations
        shared = list(self.counts) == [regions.WHOLE]
        known = self._of_region(self.populations, region, shared).known()
        if not known.periods:
            near = regions.nearest(
                region, sorted(set(self.populations.regions) - {region, regions.WHOLE})
            )
            raise RegionError(
                f"'{self.populations.names[0]}' gives no population for '{region}'",
                "Add it, match the spelling with `aliases`, or set it under `regions`."
                + f" The nearest names are {listed(near)}." * bool(near),
            )
        distance = [max(p.begin - moment, moment - p.end + 0.5, 0) for p in known.periods]
        value = float(known.values[np.argmin(distance)]) * self.population_scale
        if value <= 0:
            raise RegionError(f"the population of '{region}' is {value:g}", "Correct it.")
        return value

    def population_doubts(self, region: str) -> list[Notice]:
        assert self.populations
        joined = self._joins.get(id(self.populations), {})
        own = {region: joined[region]} if region in joined else {}
        doubtful = regions.in_doubt(own, self.counts, self.populations.regions)
        return [notice("doubtful_join.population", region=one, name=own[one]) for one in doubtful]

    def column(self, entry: ParameterEntry | ColumnEntry, region: str) -> Series:
        """A table without regions holds for them all."""
        table = self.columns.get(repr(entry))
        return self._of_region(table, region, shared=True) if table else _BLANK

    def note(self, notes: Sequence[Notice]) -> None:
        seen = {repr(note) for note in self.notes}
        self.notes += {repr(note): note for note in notes if repr(note) not in seen}.values()

    def _of_region(self, table: CaseTable, region: str, shared: bool) -> Series:
        names = [*table.regions, *table.failed]
        if id(table) not in self._joins:
            self._joins[id(table)] = regions.join({**self.counts, **self.failed}, names)
        name = (
            self._joins[id(table)].get(region)
            if self.counts
            else regions.match_region(region, names)
        )
        if shared and names == [regions.WHOLE]:
            name = regions.WHOLE
        if name in table.failed:
            raise as_region_error(table.failed[name])
        return _BLANK if name is None else table.regions[name][table.names[0]]


def as_region_error(error: InputError) -> RegionError:
    """With its place in the table as part of its text, since the study will give it another."""
    return RegionError(
        f"{error.place}: {error.problem}" if error.place else error.problem, error.remedy
    )


def is_cumulative(data: DataEntry, entry: ObserveEntry) -> bool:
    return (entry.data or data).cumulative if entry.cumulative is None else entry.cumulative


def read_tables(document: Document, file: StudyFile, grouping: Grouping | None) -> Tables:
    tables, paths = Tables(), []
    if data := file.data:
        paths = [
            path for name in data.files for path in _existing(document, ("data", "file"), name)
        ]
        tables.files += paths
    tables.observe = series_by_group(document, file, grouping, paths, tables.notes)
    file = file.model_copy(update={"observe": tables.observe})
    if data:
        _read_counts(document, file, data, paths, tables)
        if data.population:
            _read_population(document, data, data.population, paths, tables)
    if file.map:
        tables.map_file = _existing(document, ("map", "file"), file.map.file)[0]
        tables.files += filter(Path.is_file, files_of(tables.map_file))
    for keys, entry in _parameters(file):
        if (entry.file and not entry.column) or (
            not entry.file and entry.model_fields_set & ReadOptions.model_fields.keys()
        ):
            remedy = "To take it from a table, give its `file` and its `column`."
            raise document.error(
                keys, "the parameter has settings for a table, and no source", remedy
            )
        if entry.column and (entry.file or data) and repr(entry) not in tables.columns:
            own = _existing(document, (*keys, "file"), entry.file) if entry.file else []
            tables.files += own
            options = entry if own or not data else data.model_copy(update={"count": None})
            wanted = [entry.column]
            request = Request(values=wanted, measures=wanted, constants=wanted, timed=not own)
            tables.columns[repr(entry)] = read_table(own or paths, options, request)
    return tables


def _parameters(file: StudyFile) -> Iterator[tuple[tuple[str, ...], ParameterEntry | ColumnEntry]]:
    """With the coverages that pulses take from a table."""
    places: dict[tuple[str, ...], dict[str, PulseEntry]] = {("pulses",): file.pulses}
    places |= {("scenarios", n, "pulses"): s.pulses for n, s in file.scenarios.items()}
    for keys, pulses in places.items():
        for name, pulse in pulses.items():
            if isinstance(pulse.coverage, ColumnEntry):
                yield (*keys, name, "coverage"), pulse.coverage
    yield from ((("parameters", name), entry) for name, entry in file.parameters.items())
    for region, own in file.regions.items():
        yield from ((("regions", region, "parameters", n), e) for n, e in own.parameters.items())


def _read_counts(
    document: Document, file: StudyFile, data: DataEntry, paths: list[Path], tables: Tables
) -> None:
    if not file.observe:
        remedy = "Under `observe`, name a column and give its `incidence` or `prevalence`."
        raise document.error(
            ("data",), "the study has data and does not say what they count", remedy
        )
    columns = {name: entry.column or name for name, entry in file.observe.items()}
    others = [entry.column for _, entry in _parameters(file)]
    others += [data.population.column] if data.population else []
    columns |= {tested_key(n): c for n, e in file.observe.items() if (c := e.tested_column)}
    sources = {repr((one.where, one.data)): one for one in file.observe.values()}.values()
    # The study's own table names the regions, and so comes first.
    for first in sorted(sources, key=lambda one: one.data is not None):
        entries = {
            n: e for n, e in file.observe.items() if (e.where, e.data) == (first.where, first.data)
        }
        keys = [key for name in entries for key in (name, tested_key(name)) if key in columns]
        request = Request(
            values=list(dict.fromkeys(columns[key] for key in keys)),
            running={columns[n] for n, e in entries.items() if is_cumulative(data, e)},
            measures={columns[n] for n, e in entries.items() if e.noise in ("normal", "lognormal")},
            used_elsewhere=[*columns.values(), *filter(None, others)],
        )
        own, place = first.data or data, ("observe", keys[0], "data")
        files = (
            [p for f in own.files for p in _existing(document, place, f)] if first.data else paths
        )
        by = next((entry.by for entry in entries.values() if entry.by), None)
        table = _read_group(
            files, own.model_copy(update={"where": own.where | first.where}), request, by
        )
        tables.note(table.notes)
        tables.files += [path for path in files if path not in tables.files]
        if first.data and tables.counts:
            with document.at(*place):
                table = _joined(table, tables)
        else:
            tables.time_name, tables.unit, tables.weeks = table.time_name, table.unit, table.weeks
        tables.failed |= table.failed
        for region, named in table.regions.items():
            if region:
                tables.counts.setdefault(region, {}).update(
                    {key: named[columns[key]] for key in keys}
                )
    if not tables.counts:
        raise document.error(("data", "region"), "no row names a region", "Choose another column.")
    if data.count:  # where one series has rows and another none, the other is 0
        listed_names = [name for name, entry in file.observe.items() if not entry.data]
        listed_periods = (
            d.get(n, _BLANK).periods for d in tables.counts.values() for n in listed_names
        )
        every = sorted(set().union(*listed_periods))
        for named in tables.counts.values():
            named.update(
                {name: with_zeros(named.get(name, _BLANK), every) for name in listed_names}
            )


def _joined(table: CaseTable, tables: Tables) -> CaseTable:
    """A second table, under the first one's names for its regions."""
    plain = {
        period.kind == "number"
        for counts in (table.regions, tables.counts)
        for named in counts.values()
        for series in named.values()
        for period in series.periods[:1]
    }
    if len(plain) > 1:
        problem = "one table follows the calendar, and the other has plain numbers"
        raise InputError(problem, "Give both dates, or both plain numbers.")
    known, own = [*tables.counts, *tables.failed], [*table.regions, *table.failed]
    names = {theirs: ours for ours, theirs in regions.join(known, own).items()}
    names |= {regions.WHOLE: known[0]} if len(known) == 1 else {}
    if not names.keys() & own:
        problem = f"its regions ({listed(own, 4)}) are not those of `data` ({listed(known, 4)})"
        raise InputError(problem, "Match them with `aliases`, or keep one with `where`.")
    tables.note(
        [notice("region_unmatched", names=left)]
        if (left := [n for n in own if n not in names])
        else []
    )
    return replace(
        table,
        regions={names[n]: named for n, named in table.regions.items() if n in names},
        failed={names[n]: error for n, error in table.failed.items() if n in names},
    )


def _read_group(paths: list[Path], data: DataEntry, request: Request, by: str | None) -> CaseTable:
    """The ages of one group are added up, without taking other repeated rows for parts of it."""
    if by is None:
        return read_table(paths, data, request)
    together = data.count or data.duplicates == "sum"
    kept = [data.where[by]] if together else [[label] for label in data.where[by]]
    parts = [
        read_table(paths, data.model_copy(update={"where": data.where | {by: labels}}), request)
        for labels in kept
    ]
    counts = {
        region: {n: added([p.regions.get(region, {}).get(n, _BLANK) for p in parts]) for n in named}
        for part in parts
        for region, named in part.regions.items()
    }
    notes = [note for part in parts for note in part.notes if note.key != "read.where"]
    failed = {region: error for part in parts for region, error in part.failed.items()}
    return replace(parts[0], regions=counts, failed=failed, notes=notes)


def _existing(document: Document, keys: tuple[str, ...], name: str) -> list[Path]:
    """The file, or those that fit a pattern with `*`."""
    folder, name = document.path.parent, name.replace("\\", "/")
    path = folder / name
    found = [path] if path.is_file() else sorted(path.parent.glob(path.name) if "*" in name else ())
    if not found:
        beside = listed(sorted(p.name for p in folder.iterdir() if p.is_file()))
        remedy = f"Give its path from the study's folder, which holds: {beside}."
        raise document.error(keys, f"there is no file '{name}'", remedy)
    return found


def _read_population(
    document: Document, data: DataEntry, entry: PopulationEntry, paths: list[Path], tables: Tables
) -> None:
    keys = ("data", "population")
    wanted = [entry.column] if entry.column else []
    if entry.file:
        own = _existing(document, (*keys, "file"), entry.file)
        tables.files += own
        table = read_table(own, entry, Request(values=wanted, timed=False))
    elif wanted:
        table = read_populations(paths, data, wanted[0], always_sum=entry.duplicates == "sum")
    else:
        raise document.error(keys, "the population has no source", "Give a `column` or a `file`.")
    if len(table.names) > 1:
        problem = f"several columns may be the population: {listed(table.names)}"
        raise document.error(keys, problem, "Choose one with `column`.")
    if entry.scale is None and may_count_thousands(table):
        remedy = (
            "Say what it counts under `population`: `scale: 1000` for thousands, or `scale: 1` for "
            "people (or --population-scale 1000, or 1)."
        )
        raise document.error(
            keys, f"'{table.names[0]}' does not seem to count single people", remedy
        )
    tables.populations, tables.population_scale = table, entry.scale or 1
    tables.note([note for note in table.notes if note.code != "read"])


def read_populations(
    paths: Sequence[Path], options: ReadOptions, column: str, always_sum: bool = False
) -> CaseTable:
    """From the table of counts."""
    changes = {"count": None} | ({"duplicates": "sum"} if always_sum else {})
    request = Request(values=[column], constants=() if always_sum else [column], sizes=True)
    return read_table(paths, options.model_copy(update=changes), request)


def may_count_thousands(populations: CaseTable) -> bool:
    if re.search(r"\b(ribu|juta|thousands?|millions?|000)\b", populations.names[0], re.I):
        return True
    values = np.array([value for *_, value in populations.rows()])
    three_decimals = np.allclose(values, values.round(3), rtol=0, atol=1e-7)
    return bool(
        np.any(values % 1) and np.median(values) < (_MOST_THOUSANDS if three_decimals else 1000)
    )
