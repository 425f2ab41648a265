"""Rows that add up other rows: a province among its districts, or both sexes beside each."""

import numpy as np

from epifit.arrays import Array
from epifit.cases import vocabulary
from epifit.cases.columns import Layout
from epifit.cases.numbers import is_numeric
from epifit.cases.table import Column
from epifit.language import Notice, notice


def whole_among_parts(
    title: str, region: Column, periods: Array, values: list[Array], notes: list[Notice]
) -> Array:
    """The rows of a region that is the sum of all the others."""
    nothing = np.zeros(len(periods), dtype=bool)
    if len(region.texts) < 3:
        return nothing
    largest = np.bincount(region.codes, np.nan_to_num(values[0])).argmax()
    for code in dict.fromkeys(map(int, (region.codes[-1], region.codes[0], largest))):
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
    for column in layout.other_columns():
        totals |= column.test(vocabulary.is_total)
        # Whatever its name, a category that always equals all the others together is their total.
        seen = np.bincount(column.codes, telling)
        halves = np.bincount(column.codes, telling & (2 * values == whole))
        enough = np.where([bool(text) for text in column.texts], 3, 1)
        if not is_numeric(column):
            totals |= ((halves == seen) & (seen >= enough))[column.codes]
    return np.asarray(totals & np.isin(keys, keys[~totals]))


def namesakes_apart(layout: Layout, region: Column, periods: Array) -> Column:
    """With its code or its wider place, where one name stands for two regions in a period."""
    level = vocabulary.region_level(region.name)
    codes = [
        column
        for column in layout.other_columns()
        if vocabulary.is_identifier(column.name)
        and level is not None
        and vocabulary.region_level(column.name) == level
    ]
    for column in (*codes[:1], *layout.wider_places()):
        region = _told_apart(region, column, periods) if len(column.texts) > 1 else region
    return region


def _told_apart(region: Column, code: Column, periods: Array) -> Column:
    pairs, paired = np.unique(
        region.codes.astype(np.int64) * len(code.texts) + code.codes, return_inverse=True
    )
    names, codes = np.divmod(pairs, len(code.texts))
    span = int(periods.max()) + 1
    pair_of, period_of = np.divmod(np.unique(paired * span + periods), span)
    cells, uses = np.unique(names[pair_of] * span + period_of, return_counts=True)
    shared = set((cells[uses > 1] // span).tolist())
    if "" in code.texts and not vocabulary.is_identifier(code.name):
        return region  # a name that is only sometimes written says nothing
    texts = [
        f"{region.texts[i]} ({code.texts[j]})"
        if i in shared and region.texts[i] and code.texts[j]
        else region.texts[i]
        for i, j in zip(names.tolist(), codes.tolist(), strict=True)
    ]
    return Column.of(region.parts, texts, paired)
