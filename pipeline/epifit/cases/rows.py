"""Which rows are observations. The rest are headings, totals, footers, or filtered out."""

from collections import Counter
from dataclasses import replace

import numpy as np

from epifit.arrays import Array
from epifit.cases import vocabulary
from epifit.cases.columns import Layout
from epifit.cases.labels import recognise
from epifit.cases.numbers import is_number, is_numeric
from epifit.cases.regions import plain_name
from epifit.cases.schema import ReadOptions
from epifit.cases.table import Column, Table
from epifit.cases.timeline import tells_time
from epifit.errors import listed, suggest
from epifit.language import Notice, notice


def keep_observations(layout: Layout, options: ReadOptions, notes: list[Notice]) -> Layout:
    layout = _without_text_rows(layout, notes)
    layout = _merged_cells_filled(_without_totals(layout, options, notes), options, notes)
    layout = _filtered(layout, options, notes)
    table = layout.table
    if layout.region is not None:
        unnamed = ~table.columns[layout.region].test(bool)
        untimed = np.any([~table.columns[i].test(bool) for i in layout.time], axis=0)
        if (named_only := unnamed & ~untimed).any():
            lines = np.unique(table.grid.lines[table.rows[named_only]])
            notes.append(notice("read.no_region", count=len(lines), lines=lines[:20].tolist()))
        table = drop(table, unnamed & untimed, "read.totals", notes)
    for index in layout.time:
        column = table.columns[index]
        for code, text in enumerate(column.texts):
            if vocabulary.is_missing(text):
                problem = "the row has counts and no period"
                raise table.cell_error(column, code, problem, "Fill it in, or delete the row.")
    if not len(table):
        raise table.error("no row holds an observation", "Check the columns and the filters.")
    return replace(layout, table=table)


def drop(table: Table, rows: Array, key: str, notes: list[Notice]) -> Table:
    """The table without these rows, which a note lists."""
    if rows.any():
        lines = np.unique(table.grid.lines[table.rows[rows]])
        cells = table.grid.cells[np.unique(table.rows[rows])[:20]]
        labels = [table.grid.texts[row[row > 0][0]][:60] for row in cells]
        shown = [f"{line} ({label})" for line, label in zip(lines, labels, strict=False)]
        notes.append(notice(key, count=len(lines), lines=shown))
    return table.take(~rows)


def _by_grid_row(table: Table, rows: Array) -> Array:
    """Where any row that came from the same line of the file is marked."""
    return np.asarray(np.bincount(table.rows, rows)[table.rows] > 0)


def _without_text_rows(layout: Layout, notes: list[Notice]) -> Layout:
    """Drop group headings, repeated headers and footers."""
    table = layout.table
    own_time = [table.columns[i] for i in layout.time if i != layout.across]
    own_time = [column for column in own_time if len(column.texts) > 1 or len(table) == 1]
    cells = table.grid.cells[table.rows]
    first = Column.of(
        (), table.grid.texts, cells[np.arange(len(cells)), (cells > 0).argmax(axis=1)]
    )
    alone = (cells > 0).sum(axis=1) == 1
    counted = np.zeros(len(table), dtype=bool)
    marked = counted.copy()
    for index in layout.values.values():
        counted |= table.columns[index].test(is_number)
        marked |= table.columns[index].test(lambda text: text and vocabulary.is_missing(text))
    counted, marked = _by_grid_row(table, counted), _by_grid_row(table, marked)
    if own_time:
        timed = np.logical_or.reduce([column.test(tells_time) for column in own_time])
        text = ~timed & ~counted
    else:
        after_last = table.rows > table.rows[counted].max(initial=-1)
        text = ~counted & ~marked & (alone | after_last)
    header = table.grid.cells[: table.rows[0]]
    for cells_above in header[(header > 0).sum(axis=1) > 1]:
        text |= (cells == cells_above).all(axis=1)
    # There are places called Sumber, so a row with counts needs more than that word to be a footer.
    unlike_data = ~timed if own_time else ~counted
    text |= first.test(vocabulary.is_footnote) & (
        unlike_data | first.test(lambda cell: ":" in cell)
    )
    if layout.across is not None and layout.region is not None and layout.region != layout.across:
        region = table.columns[layout.region]
        if (
            region.parts[0] in region.texts
            and (~text & region.test(region.parts[0].__eq__) & counted).any()
        ):
            code = region.texts.index(region.parts[0])
            problem = "a second table with other headers begins here"
            raise table.cell_error(region, code, problem, "Put each table in a file of its own.")
    layout = _under_headings(
        layout, first, text & alone & ~first.test(vocabulary.is_footnote), text
    )
    return replace(layout, table=drop(layout.table, text, "read.skipped", notes))


def _under_headings(layout: Layout, first: Column, headings: Array, text: Array) -> Layout:
    """Keep each row's group heading, where it is the region or tells namesakes apart."""
    table = layout.table
    above = np.maximum.accumulate(np.where(headings, np.arange(len(table)), -1))
    if len(np.unique(above[~text])) < 2 or above[~text].min() < 0:
        return layout
    group = replace(first.take(np.maximum(above, 0)), parts=("heading",))
    if layout.region is None:
        timed = [table.columns[i].codes[~text] for i in layout.time]
        repeated = len({*zip(*timed, strict=True)}) < np.sum(~text)
        table = replace(table, columns=[*table.columns, group])
        return replace(layout, table=table, region=len(table.columns) - 1 if repeated else None)
    region = table.columns[layout.region]
    pairs = {*zip(region.codes[~text].tolist(), group.codes[~text].tolist(), strict=True)}
    groups = Counter(code for code, _ in pairs)
    kinds = all(vocabulary.region_level(group.texts[code]) is not None for _, code in pairs)
    if not kinds or max(groups.values()) == 1:
        return replace(layout, table=replace(table, columns=[*table.columns, group]))
    names = [
        f"{group.texts[j]} {region.texts[i]}" if groups[i] > 1 else region.texts[i]
        for i, j in zip(region.codes.tolist(), group.codes.tolist(), strict=True)
    ]
    renamed = Column.of(region.parts, names, np.arange(len(names)))
    return replace(layout, table=table.with_column(layout.region, renamed))


def _without_totals(layout: Layout, options: ReadOptions, notes: list[Notice]) -> Layout:
    table = layout.table
    totals = np.zeros(len(table), dtype=bool)
    for index in layout.time:
        totals |= table.columns[index].test(vocabulary.is_total)
    labels = [] if layout.region is None else [table.columns[layout.region]]
    if labels and options.totals == "skip" and len(labels[0].texts) > 1:
        totals |= labels[0].test(vocabulary.is_total)
    # A total's label often stands in the first column, merged over the region and the time.
    keyed = [*labels, *(table.columns[i] for i in layout.time)]
    if keyed:
        blank = ~np.logical_and.reduce([column.test(bool) for column in keyed])
        totals |= blank & table.columns[0].test(vocabulary.is_total)
    return replace(layout, table=drop(table, totals, "read.totals", notes))


def _merged_cells_filled(layout: Layout, options: ReadOptions, notes: list[Notice]) -> Layout:
    """Repeat a label, such as a region or a year, that is written only at the top of its rows."""
    table = layout.table
    if not len(table):
        return layout
    keys = [i for i in (layout.region, *layout.time) if i is not None and i != layout.across]
    leading = range(min([*layout.values.values(), layout.across or len(table.columns)]))
    labels = [i for i in leading if i not in keys and not is_numeric(table.columns[i])]
    filters = [
        i for i in map(table.find, options.where) if i in labels and i < max(keys, default=0)
    ]
    lines = np.flatnonzero(np.diff(table.rows, prepend=-1))
    rows = np.arange(len(table))
    filled = {i: table.columns[i].test(bool) for i in (*keys, *labels)}
    # A row with a category, such as a sex, and no region or time continues the one above.
    continues = ~np.any([filled[i] for i in keys], axis=0) & np.any(
        [filled[i] for i in labels if i > max(keys, default=0)], axis=0
    )
    for index in (*filters, *keys):
        column = table.columns[index]
        written = column.codes[lines][filled[index][lines]]
        once_each = np.all(np.diff(written) != 0) or (index != layout.region and _all_years(column))
        others = np.any([filled[i] for i in keys if i != index], axis=0)
        repeats = ~filled[index] & (continues | (others & once_each))
        if filled[index][0] and repeats.any():
            source = np.maximum.accumulate(np.where(filled[index], rows, 0))
            table = table.with_column(index, column.take(np.where(repeats, source, rows)))
            notes.append(notice("read.carried", column=column.name))
    return replace(layout, table=table)


def _all_years(column: Column) -> bool:
    return vocabulary.time_role(column.name) == "year" and all(map(recognise, column.sample()))


def _filtered(layout: Layout, options: ReadOptions, notes: list[Notice]) -> Layout:
    table = layout.table
    for name, allowed in options.where.items():
        column = table.columns[table.find(name)]
        keep = np.zeros(len(table), dtype=bool)
        for value in allowed:
            fits = _matching(column, value)
            if not fits.any():
                problem = f"no row has '{value}' in the column '{column.name}'"
                raise table.error(problem, suggest(value, filter(None, column.texts[:2000])))
            keep |= fits
        notes.append(
            notice("read.where", column=column.name, value=listed(allowed), left=int(np.sum(~keep)))
        )
        table = table.take(keep)
    return replace(layout, table=table)


def _matching(column: Column, value: str) -> Array:
    """Rows with this value in any case; failing that, in any spacing and without a leading code."""
    exact = column.test(lambda text: text.casefold() == value.strip().casefold())
    loose = vocabulary.key(value)
    if exact.any():
        return exact
    return column.test(
        lambda text: loose in (vocabulary.key(text), vocabulary.key(plain_name(text)))
    )
