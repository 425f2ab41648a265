"""A file to tidy counts: the steps of reading, in order."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from epifit.arrays import Array
from epifit.cases import aggregates, periods, regions
from epifit.cases.columns import Layout, lay_out
from epifit.cases.grid import read_grid
from epifit.cases.header import find_table
from epifit.cases.numbers import read_numbers
from epifit.cases.rows import drop, keep_observations
from epifit.cases.schema import ReadOptions, setting
from epifit.cases.series import Series, differenced
from epifit.cases.table import Column
from epifit.cases.timeline import Timeline, read_timeline
from epifit.errors import InputError
from epifit.language import Notice, notice

_MOST_LISTED = 200


@dataclass(frozen=True)
class CaseTable:
    regions: dict[str, dict[str, Series]]  # region -> name of the series -> series
    notes: list[Notice]  # what was inferred, skipped or doubted
    time_name: str

    def rows(self) -> Iterator[tuple[str, str, str, float]]:
        """Region, period, series and value, for every value that is not missing."""
        for region, named in self.regions.items():
            for name, series in named.items():
                known = series.known()
                for period, value in zip(known.periods, known.values.tolist(), strict=True):
                    yield region, period.label, name, value


def read_table(
    path: Path,
    options: ReadOptions,
    values: Sequence[str] = (),
    *,
    cumulative: bool = False,
    measures: Collection[str] = (),
    constants: Collection[str] = (),
    timed: bool = True,
    strict: bool = True,
) -> CaseTable:
    """Read the columns `values`, or every column of counts.

    `cumulative` says that they are running totals, and `measures` names those that are not counts.
    `constants` may stand on several rows of one region and period, if the rows agree.
    Without `timed`, the table need not tell the time. Without `strict`, a negative count is shown
    with a warning rather than refused.
    """
    notes: list[Notice] = []
    table = find_table(read_grid(path, options, notes), notes)
    layout = keep_observations(lay_out(table, options, values, notes, timed=timed), options, notes)
    table = layout.table
    _require_own_columns(layout, constants)
    time_columns = [table.columns[i] for i in layout.time]
    time_name = " + ".join(column.name for column in time_columns)
    if time_columns:
        timeline = read_timeline(table, time_columns, options, notes)
    else:
        timeline = Timeline([periods.number(0)], np.zeros(len(table), dtype=int))
    region = _regions(layout, options, timeline)
    numbers = {
        name: _numbers(layout, index, options, notes, counts=name not in measures, strict=strict)
        for name, index in layout.values.items()
    }
    keys = region.codes.astype(np.int64) * len(timeline.periods) + timeline.codes

    sums = np.zeros(len(table), dtype=bool)
    if options.totals == "skip":
        counts = [series for name, series in numbers.items() if name not in measures]
        if counts:
            sums = aggregates.whole_among_parts(table.title, region, timeline.codes, counts, notes)
    if options.duplicates == "sum":
        twice = aggregates.category_totals(layout, keys, next(iter(numbers.values())))
        drop(table, twice, "read.totals", notes)
        sums |= twice
    layout = replace(layout, table=table.take(~sums))
    distinct, group = np.unique(keys[~sums], return_inverse=True)
    region_of, period_of = np.divmod(distinct, len(timeline.periods))
    merged = {}
    for name, series in numbers.items():
        series = series[~sums]
        known = ~np.isnan(series)
        given = np.bincount(group[known], minlength=len(distinct))
        if options.duplicates == "sum" and name not in constants:
            # A sum with a missing part is itself missing.
            merged[name] = np.bincount(group, series)
            continue
        merged[name] = np.full(len(distinct), np.nan)
        merged[name][group[known]] = series[known]
        agree = name in constants and np.array_equal(merged[name][group[known]], series[known])
        if given.max() > 1 and not agree:
            first = int(np.argmax(given > 1))
            what = timeline.periods[period_of[first]].label
            what = what if layout.region is None else f"{region.texts[region_of[first]]}, {what},"
            raise aggregates.repeated_rows(layout, group, known, what)
    if options.duplicates == "sum":
        notes.append(notice("read.summed", rows=len(group), sums=len(distinct)))

    found = {}
    edges = np.flatnonzero(np.diff(region_of, prepend=-1, append=-1))
    for begin, end in pairwise(edges.tolist()):
        own = [timeline.periods[i] for i in period_of[begin:end].tolist()]
        found[region.texts[region_of[begin]]] = {
            n: Series(own, v[begin:end]) for n, v in merged.items()
        }
    _describe(layout, timeline, time_name, found, notes)
    for place, named in found.items():
        try:
            _refuse_overlaps(place, next(iter(named.values())))
            for name in merged if cumulative else ():
                label = name if layout.region is None else f"{name} ({place})"
                named[name] = differenced(named[name], label, notes)
        except InputError as error:
            raise error.at(table.grid.source) from None
    return CaseTable(found, notes, time_name)


def _require_own_columns(layout: Layout, constants: Collection[str]) -> None:
    """In a wide table, counts must run across it, and nothing else may stand in for a constant."""
    table = layout.table
    for name, index in layout.values.items():
        if name in constants:
            table.find(name)
        elif (
            layout.across and index < layout.across and len(table.columns[layout.across].texts) > 1
        ):
            problem = f"'{name}' stands beside the columns of periods or regions, not among them"
            raise table.error(problem, "Name the heading above those columns, or `cases`.")


def _regions(layout: Layout, options: ReadOptions, timeline: Timeline) -> Column:
    table = layout.table
    if layout.region is None:
        return Column((), [regions.WHOLE], np.zeros(len(table), dtype=np.int32))
    column = table.columns[layout.region]
    try:
        column = aggregates.namesakes_apart(table, column, timeline.codes)
        return column.retexted(regions.tidy_names(column.texts, options.aliases))
    except InputError as error:
        raise error.at(table.grid.source) from None


def _numbers(
    layout: Layout,
    index: int,
    options: ReadOptions,
    notes: list[Notice],
    *,
    counts: bool,
    strict: bool,
) -> Array:
    table = layout.table
    column = table.columns[index]
    values = read_numbers(table, column, options, notes, counts=counts)
    for row in np.flatnonzero(values > 1e15).tolist():
        problem = f"{column.text(row)} is too large for a count"
        raise table.cell_error(column, column.codes[row], problem, "Correct it.")
    negative = np.flatnonzero((values < 0) & counts)
    lines = [table.line(row) for row in negative[:20]]
    if lines and options.negative == "missing":
        values[negative] = np.nan
        notes.append(notice("read.negative", lines=lines))
    elif lines and strict:
        problem = f"the count {column.text(negative[0])} is negative"
        remedy = f"Correct it, leave the cell blank, or set {setting('negative', 'missing')}."
        raise table.cell_error(column, column.codes[negative[0]], problem, remedy)
    elif lines:
        notes.append(notice("negative_count", series=column.name, lines=lines))
    return values


def _refuse_overlaps(region: str, series: Series) -> None:
    if series.periods[0].kind == "number":
        return
    for earlier, later in pairwise(series.periods):
        if later.begin < earlier.end:
            raise InputError(
                f"the periods {earlier.label} and {later.label} of '{region}' overlap",
                "Keep one kind of period with `where` (or --where).",
            )


def _describe(
    layout: Layout,
    timeline: Timeline,
    time_name: str,
    found: dict[str, dict[str, Series]],
    notes: list[Notice],
) -> None:
    first, last = timeline.periods[0].label, timeline.periods[-1].label
    if time_name:
        notes.append(notice("read.time", column=time_name, first=first, last=last))
    if layout.region is not None:
        name = layout.table.columns[layout.region].name
        notes.append(notice("read.region", column=name, count=sum(map(bool, found))))
    notes += [notice("similar_regions", a=a, b=b) for a, b in regions.look_alikes(found)]
    for name, index in layout.values.items():
        count = sum(int(np.sum(~np.isnan(named[name].values))) for named in found.values())
        notes.append(notice("read.series", series=name, count=count))
        gaps = [
            notice("read.missing", series=name, region=region, count=len(gap), periods=gap[:20])
            for region, named in found.items()
            if (
                gap := [
                    named[name].periods[i].label
                    for i in np.flatnonzero(np.isnan(named[name].values))
                ]
            )
        ]
        notes += gaps[:_MOST_LISTED]
        if len(gaps) > _MOST_LISTED:
            notes.append(notice("read.more_missing", count=len(gaps) - _MOST_LISTED))
        if gaps and "-" in layout.table.columns[index].texts:
            notes.append(notice("read.dash"))
