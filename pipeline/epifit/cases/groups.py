"""Labels that stand only at the top of their rows, as merged cells leave them."""

from dataclasses import replace

import numpy as np

from epifit.arrays import Array
from epifit.cases import vocabulary
from epifit.cases.columns import Layout
from epifit.cases.labels import recognise
from epifit.cases.numbers import is_numeric
from epifit.cases.schema import ReadOptions
from epifit.cases.table import Column, Table, combined
from epifit.language import Notice, notice


def merged_cells_filled(layout: Layout, options: ReadOptions, notes: list[Notice]) -> Layout:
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
    # The region comes last, since its groups are judged by the periods in them.
    for index in sorted((*filters, *keys), key=lambda index: index == layout.region):
        column = table.columns[index]
        written = column.codes[lines][filled[index][lines]]
        again, blank = np.sum(np.diff(written) == 0), len(lines) - len(written)
        # A region's name may be written again now and then, as at the top of a page.
        once_each = not again or (
            3 * again < blank if index == layout.region else _all_years(column)
        )
        others = np.any([filled[i] for i in keys if i != index], axis=0)
        repeats = ~filled[index] & (continues | (others & once_each))
        source = np.maximum.accumulate(np.where(filled[index], rows, 0))
        if index == layout.region and repeats.any():
            repeats &= _within_group(layout, table, source, ~filled[index])
        if filled[index][0] and repeats.any():
            table = table.with_column(index, column.take(np.where(repeats, source, rows)))
            notes.append(notice("read.carried", column=column.name))
    return replace(layout, table=table)


def _all_years(column: Column) -> bool:
    return vocabulary.time_role(column.name) == "year" and all(map(recognise, column.sample()))


def _within_group(layout: Layout, table: Table, source: Array, blank: Array) -> Array:
    """The rows that can belong to the region named in the row `source` above them.

    A group ends where a wider place changes, or where a row would repeat one that it has.
    """
    telling = [table.columns[i] for i in layout.time]
    ended = np.zeros(len(table), dtype=bool)
    wider = {column.name for column in layout.wider_places()}
    for column in replace(layout, table=table).other_columns():
        if column.name in wider:
            ended |= column.test(bool) & (column.codes != column.codes[source])
        elif not is_numeric(column):
            telling.append(column)
    keys = combined(table.rows[source], *(column.codes for column in telling))
    first = np.zeros(len(table), dtype=bool)
    first[np.unique(keys, return_index=True)[1]] = True
    last_end = np.maximum.accumulate(np.where(blank & (ended | ~first), np.arange(len(table)), -1))
    return np.asarray(last_end < source)


def named_by_wider_place(layout: Layout) -> Layout:
    """A country that is not divided into provinces is a region itself."""
    if layout.region is None:
        return layout
    region = layout.table.columns[layout.region]
    for wider in layout.wider_places():
        named = region.test(bool)
        whole = ~np.isin(wider.codes, wider.codes[named]) & wider.test(bool)
        if whole.any() and not whole.all():
            codes = np.where(whole, wider.codes + len(region.texts), region.codes)
            region = Column.of(region.parts, region.texts + wider.texts, codes)
    return replace(layout, table=layout.table.with_column(layout.region, region))
