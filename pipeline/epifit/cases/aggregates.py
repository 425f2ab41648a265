"""Rows that add up other rows: a province among its districts, or one period given twice."""

import numpy as np

from epifit.arrays import Array
from epifit.cases import vocabulary
from epifit.cases.columns import Layout
from epifit.cases.numbers import is_numeric
from epifit.cases.schema import setting
from epifit.cases.table import Column, Table
from epifit.errors import InputError, listed
from epifit.language import Notice, notice


def whole_among_parts(
    title: str, region: Column, periods: Array, values: list[Array], notes: list[Notice]
) -> Array:
    """The rows of a first or last region that is the sum of all the others."""
    nothing = np.zeros(len(periods), dtype=bool)
    if len(region.texts) < 3:
        return nothing
    for code in dict.fromkeys([int(region.codes[-1]), int(region.codes[0])]):
        own, name = region.codes == code, region.texts[code]
        sums = [
            np.bincount(periods[rows], np.nan_to_num(series[rows]), periods.max() + 1)
            for rows in (own, ~own)
            for series in values
        ]
        whole, parts = np.array(sums).reshape(2, -1)
        if not name or not (given := whole > 0).any():
            continue
        named = vocabulary.key(name) in vocabulary.key(title) or (
            vocabulary.is_province(name) and not all(map(vocabulary.is_province, region.texts))
        )
        named = named or vocabulary.key(name) in ("indonesia", "nasional")
        # Published totals are often a little off, so a telling name earns some slack.
        adds_up = np.abs(whole - parts) <= (0.02 * whole if named else 0)
        if np.mean(adds_up[given]) < 0.8:
            continue
        if named or (len(region.texts) > 5 and whole.max() >= 100):
            notes.append(notice("read.whole", region=name))
            return np.asarray(own)
        notes.append(notice("maybe_total", region=name))
    return nothing


def category_totals(layout: Layout, keys: Array, values: Array) -> Array:
    """Rows such as `both sexes`, which would count twice in a sum with their parts."""
    _, group, sizes = np.unique(keys, return_inverse=True, return_counts=True)
    whole = np.bincount(group, np.nan_to_num(values))[group]
    telling = (sizes[group] > 2) & (whole > 0)
    totals = np.zeros(len(keys), dtype=bool)
    for column in _other_columns(layout):
        totals |= column.test(vocabulary.is_total)
        # Whatever its name, a category that always equals all the others together is their total.
        seen = np.bincount(column.codes, telling)
        halves = np.bincount(column.codes, telling & (2 * values == whole))
        enough = np.where([bool(text) for text in column.texts], 3, 1)
        if not is_numeric(column):
            totals |= ((halves == seen) & (seen >= enough))[column.codes]
    return np.asarray(totals & np.isin(keys, keys[~totals]))


def namesakes_apart(table: Table, region: Column, periods: Array) -> Column:
    """The regions, with their code added where one name has two codes in the same period."""
    level = vocabulary.region_level(region.name)
    coded = [c for c in table.columns if c is not region and vocabulary.is_identifier(c.name)]
    code = next(
        (c for c in coded if level is not None and vocabulary.region_level(c.name) == level), None
    )
    if code is None:
        return region
    pairs, paired = np.unique(
        region.codes.astype(np.int64) * len(code.texts) + code.codes, return_inverse=True
    )
    names, codes = np.divmod(pairs, len(code.texts))
    span = int(periods.max()) + 1
    pair_of, period_of = np.divmod(np.unique(paired * span + periods), span)
    cells, uses = np.unique(names[pair_of] * span + period_of, return_counts=True)
    shared = set((cells[uses > 1] // span).tolist())
    texts = [
        f"{region.texts[i]} ({code.texts[j]})" if i in shared and code.texts[j] else region.texts[i]
        for i, j in zip(names.tolist(), codes.tolist(), strict=True)
    ]
    return Column.of(region.parts, texts, paired)


def repeated_rows(layout: Layout, keys: Array, known: Array, what: str) -> InputError:
    """The refusal for a region and period with several rows. `what` describes the first such."""
    table = layout.table
    order = np.flatnonzero(known)[np.argsort(keys[known], kind="stable")]
    same = keys[order][1:] == keys[order][:-1]
    first, second = order[:-1][same], order[1:][same]
    others = [c for c in _other_columns(layout) if np.mean(c.codes[first] != c.codes[second]) > 0.5]
    others.sort(key=lambda c: (vocabulary.is_identifier(c.name), _is_measure(c), len(c.texts)))
    problem = f"{what} has more than one row (also {_place(table, second[0])})"
    remedy = f"Delete the extra rows, or add them up with {setting('duplicates', 'sum')}."
    if others and not vocabulary.is_identifier(others[0].name) and not _is_measure(others[0]):
        column = others[0]
        problem += f"; the column '{column.name}' tells them apart ({listed(column.texts, 4)})"
        role = "time" if vocabulary.time_role(column.name) else "region"
        remedy = (
            f"Keep one kind with `where: {{{column.name}: {column.text(first[0])}}}` (or --where), "
            f"add them up with {setting('duplicates', 'sum')}, or name that column under `{role}`."
        )
    return InputError(problem, remedy, table.grid.place(table.rows[first[0]]))


def _place(table: Table, row: int) -> str:
    return f"{'row' if table.grid.spreadsheet else 'line'} {table.line(row)}"


def _is_measure(column: Column) -> bool:
    return is_numeric(column) and not vocabulary.time_role(column.name) and len(column.texts) > 12


def _other_columns(layout: Layout) -> list[Column]:
    taken = {layout.region, *layout.time, *layout.values.values()}
    return [column for i, column in enumerate(layout.table.columns) if i not in taken]
