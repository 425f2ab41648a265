"""One sheet or file to counts by region and period: the steps of reading, in order."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from epifit.arrays import Array
from epifit.cases import aggregates, periods, regions, repeats, vocabulary
from epifit.cases.ambiguities import counts_up, title_year
from epifit.cases.columns import Layout, lay_out
from epifit.cases.faults import Faults
from epifit.cases.header import find_table
from epifit.cases.meaning import UNNAMED, Meaning, cases_column, meaning
from epifit.cases.numbers import is_numeric, is_unreadable, not_a_number, read_numbers
from epifit.cases.request import Request
from epifit.cases.rows import NothingLeft, drop, keep_observations
from epifit.cases.schema import ReadOptions
from epifit.cases.series import Series
from epifit.cases.table import Column
from epifit.cases.timeline import Timeline, read_timeline
from epifit.cases.window import Window
from epifit.errors import InputError, option, setting
from epifit.formats.grid import Grid
from epifit.language import Notice, notice

Counts = dict[str, dict[str, Series]]  # region -> name of the series -> series


@dataclass(frozen=True)
class Part:
    source: str
    counts: Counts
    failed: dict[str, InputError]
    timeline: Timeline
    window: Window
    time_name: str
    region_name: str | None
    unread: list[str]  # columns of numbers
    dashes: bool


def read_part(grid: Grid, options: ReadOptions, request: Request, notes: list[Notice]) -> Part:
    layout = _observations(grid, options, request, notes)
    timeline = _timeline(layout, options, notes)
    table, region = layout.table, _regions(layout, options, timeline)
    if not timeline.periods:
        misfit = timeline.misfits[-1 - timeline.codes[0]]
        raise _misfit_error(layout, 0, *(misfit if misfit.problem else ("no row has a period", "")))
    try:
        window = Window.of(options, timeline.periods[0], timeline.weeks)
    except InputError as error:
        raise error.at(grid.source) from None
    dated = timeline.codes >= 0
    inside = dated & window.holds(timeline.periods)[timeline.codes * dated]
    faults = Faults(region, inside | ~dated)
    _report_misfits(layout, timeline, faults, notes)
    numbers = {
        name: _numbers(layout, name, options, request, faults, notes) for name in layout.values
    } or {name: np.ones(len(table)) for name in request.values or [UNNAMED]}

    keep = inside | (
        dated & bool(request.running) & window.follows(timeline.periods)[timeline.codes * dated]
    )
    keys = region.codes.astype(np.int64) * len(timeline.periods) + timeline.codes * dated
    if layout.values:
        keep &= ~_totals(layout, region, timeline, keys, numbers, options, request, notes)
    if not keep.any() and not faults.errors:
        first, last = timeline.periods[0].label, timeline.periods[-1].label
        remedy = f"The table runs from {first} to {last}."
        raise NothingLeft("no whole period lies between `from` and `until`", remedy, grid.source)
    distinct, group = np.unique(keys[keep], return_inverse=True)
    merged = {}
    for name, series in numbers.items():
        merged[name], repeated = repeats.merged(name, series[keep], group, options, request)
        if repeated.any():
            rows = keep & ~np.isnan(series), np.isin(keys, distinct[repeated])
            repeats.report(
                layout, region, timeline, keys, *rows, faults, name not in request.constants
            )
    if options.duplicates == "sum" and layout.values:
        notes.append(notice("read.summed", rows=len(group), sums=len(distinct)))

    counts: Counts = {}
    region_of, period_of = np.divmod(distinct, len(timeline.periods))
    for begin, end in pairwise(np.flatnonzero(np.diff(region_of, prepend=-1, append=-1)).tolist()):
        own = [timeline.periods[i] for i in period_of[begin:end].tolist()]
        counts[region.texts[region_of[begin]]] = {
            n: Series(own, v[begin:end]) for n, v in merged.items()
        }
    used = {
        table.columns[i].name
        for n in (*options.where, *request.used_elsewhere)
        if (i := table.lookup(n)) is not None
    }
    return Part(
        grid.source,
        counts,
        faults.errors,
        timeline,
        window,
        time_name=" + ".join(table.columns[i].name for i in layout.time),
        region_name=None if layout.region is None else table.columns[layout.region].name,
        unread=[
            c.name
            for c in layout.other_columns()
            if not table.personal and c.name not in used and is_numeric(c)
        ],
        dashes=any("-" in table.columns[i].texts for i in layout.values.values()),
    )


def _observations(
    grid: Grid, options: ReadOptions, request: Request, notes: list[Notice]
) -> Layout:
    stated = {"time": [grid.time_column]} if grid.time_column and not options.time else {}
    table = replace(
        find_table(grid, notes, quote_title=not options.count), personal=bool(options.count)
    )
    for name in options.region.values():
        if name in ("sheet", "file") and table.lookup(name) is None:
            table = table.with_constant(name, grid.name)
    options = options.model_copy(update=stated)
    layout = keep_observations(
        lay_out(table, options, request.values, notes, timed=request.timed), options, notes
    )
    table, values = layout.table, layout.values
    _doubt_settings(layout, options, notes)
    if request.cases and not request.values and values:
        columns = {
            n: table.columns[i] for n, i in values.items() if n not in request.used_elsewhere
        }
        region = None if layout.region is None else table.columns[layout.region]
        chosen = cases_column(
            table,
            columns or {n: table.columns[i] for n, i in values.items()},
            region,
            request.cases,
        )
        values = {chosen: values[chosen]}
    elif options.duplicates == "sum" and not request.values:  # rates do not add up
        values = {n: i for n, i in values.items() if meaning(n) is not Meaning.RATE} or values
    layout = replace(layout, values=values)
    _require_own_columns(layout, request.constants)
    return layout


def _doubt_settings(layout: Layout, options: ReadOptions, notes: list[Notice]) -> None:
    if options.duplicates == "sum" and not options.count:
        repeats.refuse_mixed_sums(layout, options.where)
    if options.year and (year := title_year(layout.table)) not in (None, options.year):
        notes.append(notice("other_year", year=options.year, title=year))
    for column in layout.other_columns() if options.count else ():
        named = meaning(column.name) in (Meaning.CASES, Meaning.COUNT)
        if named and is_numeric(column) and column.texts != ["1"] and not counts_up(column):
            notes.append(notice("counts_in_line_list", column=column.name))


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
            among = table.columns[layout.across + 1].name
            raise table.error(
                problem, f"Name what those columns hold, as with {option('value', among)}."
            )


def _timeline(layout: Layout, options: ReadOptions, notes: list[Notice]) -> Timeline:
    table = layout.table
    if not layout.time:
        return Timeline([periods.number(0)], np.zeros(len(table), dtype=int))
    counted = np.full(len(table), table.personal)
    for index in layout.values.values():
        counted |= table.columns[index].test(
            lambda x: x.strip("0.,") and not vocabulary.is_missing(x)
        )
    timeline = read_timeline(
        table, [table.columns[i] for i in layout.time], counted, options, notes
    )
    return (
        timeline.binned(options.period)
        if options.count and options.period in periods.LENGTHS
        else timeline
    )


def _misfit_error(layout: Layout, row: int, problem: str, remedy: str) -> InputError:
    return layout.table.row_error(layout.table.columns[layout.time[-1]], row, problem, remedy)


def _report_misfits(
    layout: Layout, timeline: Timeline, faults: Faults, notes: list[Notice]
) -> None:
    empty = np.isin(
        timeline.codes, [-1 - i for i, one in enumerate(timeline.misfits) if not one.problem]
    )
    bad = (timeline.codes < 0) & ~empty
    if empty.any():
        notes.append(notice("read.week_53"))
    if layout.table.personal and bad.mean() < 0.5:  # one person's date need not cost a region
        drop(layout.table, bad, "undated_rows", notes)
    else:
        faults.add(
            bad, lambda row: _misfit_error(layout, row, *timeline.misfits[-1 - timeline.codes[row]])
        )


def _regions(layout: Layout, options: ReadOptions, timeline: Timeline) -> Column:
    table = layout.table
    if layout.region is None:
        return Column((), [regions.WHOLE], np.zeros(len(table), dtype=np.int32))
    column = table.columns[layout.region]
    if table.personal:  # typed row by row, so `CIBIRU` is `Cibiru`
        uses = np.bincount(column.codes, minlength=len(column.texts))
        column = column.retexted(regions.commonest_spellings(column.texts, uses.tolist()))
    # People seldom fall ill on the same day, so in a line list namesakes need not share a period.
    periods_apart = (timeline.codes + len(timeline.misfits)) * (not table.personal)
    column = aggregates.namesakes_apart(layout, column, periods_apart)
    return column.retexted(regions.tidy_names(column.texts, options.aliases))


def _numbers(
    layout: Layout,
    name: str,
    options: ReadOptions,
    request: Request,
    faults: Faults,
    notes: list[Notice],
) -> Array:
    table, counts = layout.table, name not in request.measures
    column = table.columns[layout.values[name]]
    values = read_numbers(table, column, options, notes, counts=counts)

    def fault(rows: Array, problem: str, remedy: str) -> None:
        faults.add(
            rows, lambda row: table.row_error(column, row, problem.format(column.text(row)), remedy)
        )

    if np.isnan(values).any():
        unreadable = column.test(is_unreadable)
        faults.add(unreadable, lambda row: not_a_number(table, column, row, unreadable))
    fault(values > 1e15, "{} is too large for a count", "Correct it.")
    negative = (values < 0) & counts & (meaning(name) is not Meaning.OTHER or bool(request.values))
    lines = [table.line(row) for row in np.flatnonzero(negative)[:20]]
    if lines and options.negative == "missing":
        values[negative] = np.nan
        notes.append(notice("read.negative", lines=lines))
    elif request.strict:
        remedy = f"Correct it, leave the cell blank, or set {setting('negative', 'missing')}."
        fault(negative, "the count {} is negative", remedy)
    elif lines:
        notes.append(notice("negative_count", series=column.name, lines=lines))
    return values


def _totals(
    layout: Layout,
    region: Column,
    timeline: Timeline,
    keys: Array,
    numbers: dict[str, Array],
    options: ReadOptions,
    request: Request,
    notes: list[Notice],
) -> Array:
    """The rows that add up others. Only counts can show that."""
    table, totals = layout.table, np.zeros(len(keys), dtype=bool)
    counts = [
        series
        for name, series in numbers.items()
        if name not in request.measures
        and meaning(name) is not Meaning.RATE
        and (request.sizes or not np.any(np.nan_to_num(series) % 1) or len(numbers) == 1)
    ]
    if options.totals == "skip" and counts:
        periods_apart = timeline.codes + len(timeline.misfits)
        totals = aggregates.whole_among_parts(table.title, region, periods_apart, counts, notes)
    if options.duplicates == "sum":
        twice = aggregates.category_totals(layout, keys, (counts or list(numbers.values()))[0])
        drop(table, twice, "read.totals", notes)
        totals |= twice
    return totals
