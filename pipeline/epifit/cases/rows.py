"""Which rows are observations. The rest are headings, totals, footers, or filtered out."""

from collections import Counter
from dataclasses import replace

import numpy as np

from epifit.arrays import Array
from epifit.cases import vocabulary
from epifit.cases.columns import Layout
from epifit.cases.groups import merged_cells_filled, named_by_wider_place
from epifit.cases.meaning import Meaning, is_personal, meaning
from epifit.cases.numbers import are_whole, is_number, is_numeric, rough_numbers
from epifit.cases.regions import plain_name
from epifit.cases.schema import ReadOptions
from epifit.cases.table import Column, Table, combined
from epifit.cases.timeline import tells_time
from epifit.errors import InputError, listed, setting, suggest
from epifit.language import Notice, notice


class NothingLeft(InputError):
    """The filters leave no row, which one of several stacked tables may well do."""


def keep_observations(layout: Layout, options: ReadOptions, notes: list[Notice]) -> Layout:
    for name, allowed in options.where.items():
        if name.endswith(("<", ">")):
            bound = setting("from" if name.endswith(">") else "until", allowed[0])
            raise layout.table.error("`where` keeps only the values that it lists", f"Use {bound}.")
    layout = _without_totals(_without_text_rows(layout, notes), options, notes)
    if not options.count:  # a blank in a person's row is unknown
        layout = _without_unlabelled_totals(layout, options, notes)
        layout = merged_cells_filled(layout, options, notes)
    if not options.region:
        layout = named_by_wider_place(layout)
    layout = _filtered(layout, options, notes)
    table = layout.table
    undated = np.zeros(len(table), dtype=bool)
    for index in layout.time:
        undated |= table.columns[index].test(vocabulary.is_missing)
    if layout.region is not None:
        unnamed = ~table.columns[layout.region].test(bool) & ~undated
        if unnamed.any():
            lines = np.unique(table.grid.lines[table.rows[unnamed]])
            key = "no_region" if table.personal else "read.no_region"
            notes.append(notice(key, count=len(lines), lines=lines[:20].tolist()))
    table = drop(table, undated, "undated_rows", notes)
    if not len(table):
        raise NothingLeft(
            "no row holds an observation", "Check the columns and the filters.", table.grid.source
        )
    return replace(layout, table=table)


def drop(table: Table, rows: Array, key: str, notes: list[Notice]) -> Table:
    """The table without these rows, which a note lists."""
    if rows.any():
        lines = np.unique(table.grid.lines[table.rows[rows]])
        cells = table.grid.cells[np.unique(table.rows[rows])[:20]]
        labels = [
            "" if table.personal else f" ({table.grid.texts[r[r > 0][0]][:60]})" for r in cells
        ]
        shown = [f"{line}{label}" for line, label in zip(lines, labels, strict=False)]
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
    counted, marked = ~alone & table.personal, np.zeros(len(table), dtype=bool)
    for index in layout.values.values():
        counted |= table.columns[index].test(lambda x: is_number(x) or vocabulary.is_error(x))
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
    text |= first.test(
        lambda cell: vocabulary.is_footnote(cell) and not vocabulary.is_error(cell)
    ) & (unlike_data | first.test(lambda cell: ":" in cell))
    if layout.across is not None and layout.region is not None and layout.region != layout.across:
        region = table.columns[layout.region]
        if (
            region.parts[0] in region.texts
            and (~text & region.test(region.parts[0].__eq__) & counted).any()
        ):
            code = region.texts.index(region.parts[0])
            problem = "a second table with other headers begins here"
            raise table.cell_error(region, code, problem, "Put each table in a file of its own.")
    if not table.personal:
        headings = text & alone & ~first.test(vocabulary.is_footnote)
        layout = _under_headings(layout, first, headings, text)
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


def _without_unlabelled_totals(layout: Layout, options: ReadOptions, notes: list[Notice]) -> Layout:
    """Lines with counts and no region or period of their own, which add up the lines above."""
    table = layout.table
    keys = [
        table.columns[i]
        for i in (layout.region, *layout.time)
        if i is not None and i != layout.across
    ]
    keys = [column for column in keys if len(column.texts) > 1]
    bare = ~np.any([column.test(bool) for column in keys] or [np.ones(len(table), bool)], axis=0)
    if not bare.any() or options.totals == "keep":
        return layout
    across = (
        np.zeros(len(table), int) if layout.across is None else table.columns[layout.across].codes
    )
    totals = np.zeros(len(table), dtype=bool)
    for name, index in layout.values.items():
        if meaning(name) is Meaning.RATE or not are_whole(table.columns[index]):
            continue
        values = rough_numbers(table.columns[index])
        # All the labelled lines, or those since the last such line; and more than one of them.
        for group in (
            across,
            combined(np.cumsum(np.diff(bare.astype(int), prepend=0) < 0), across),
        ):
            parts = np.bincount(group, values * ~bare)[group]
            several = np.bincount(group, ~bare)[group] > 1
            wrong = _by_grid_row(table, bare & (values != parts))
            totals |= bare & several & ~wrong & _by_grid_row(table, values > 0)
    # Such a line may hold a share or a remark, but not a category that continues the line above.
    for column in layout.other_columns():
        if not is_numeric(column) and vocabulary.region_level(column.name) is None:
            totals &= ~column.test(bool)
    return replace(layout, table=drop(table, totals, "read.totals", notes))


def _filtered(layout: Layout, options: ReadOptions, notes: list[Notice]) -> Layout:
    table = layout.table
    for name, allowed in options.where.items():
        column = table.columns[table.find(name)]
        keep = np.zeros(len(table), dtype=bool)
        for value in allowed:
            fits = _matching(column, value)
            if not fits.any():
                problem = f"no row has '{value}' in the column '{column.name}'"
                choices = () if table.personal and is_personal(name) else column.texts[:2000]
                raise NothingLeft(problem, suggest(value, filter(None, choices)), table.grid.source)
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
