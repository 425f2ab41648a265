"""Several rows for one region and period: added up if that was asked for, and else a fault."""

from collections.abc import Collection
from functools import cache

import numpy as np

from epifit.arrays import Array
from epifit.cases import vocabulary
from epifit.cases.columns import Layout
from epifit.cases.faults import Faults
from epifit.cases.labels import recognise
from epifit.cases.meaning import Meaning, cases_among, meaning
from epifit.cases.numbers import is_numeric
from epifit.cases.request import Request
from epifit.cases.schema import ReadOptions
from epifit.cases.table import Column, combined
from epifit.cases.timeline import Timeline
from epifit.errors import InputError, listed, option, setting


def merged(
    name: str, series: Array, group: Array, options: ReadOptions, request: Request
) -> tuple[Array, Array]:
    """A value for each region and period, and whether several rows compete for it."""
    size, known = int(group.max(initial=-1)) + 1, ~np.isnan(series)
    several = np.bincount(group[known], minlength=size) > 1
    values = np.full(size, np.nan)
    values[group[known]] = series[known]
    adding = options.duplicates == "sum" or bool(options.count)
    if name in request.constants:
        differ = np.bincount(group[known], values[group[known]] != series[known], size) > 0
        # Rows by age or sex may each repeat the whole population, or each hold a part of it.
        adding = adding and request.sizes and bool(2 * differ.sum() > several.sum())
        several = differ
    # A sum with a missing part is itself missing.
    return (np.bincount(group, series, size), several & False) if adding else (values, several)


def report(
    layout: Layout,
    region: Column,
    timeline: Timeline,
    keys: Array,
    known: Array,
    repeated: Array,
    faults: Faults,
    summable: bool,
) -> None:
    table, rows = layout.table, known & repeated
    advice = cache(lambda: _advice(layout, keys, known, summable))

    def error(row: int) -> InputError:
        what = timeline.periods[timeline.codes[row]].label
        what = what if layout.region is None else f"{region.text(row)}, {what},"
        other = table.line(np.flatnonzero(rows & (keys == keys[row]))[1])
        problem = f"{what} has more than one row (also {table.grid.row_word} {other}){advice()[0]}"
        return InputError(problem, advice()[1], table.grid.place(table.rows[row]))

    faults.add(rows, error)


def _advice(layout: Layout, keys: Array, rows: Array, summable: bool) -> tuple[str, str]:
    """Why some of these `rows` share a region and period, and what would settle that."""
    summing = [f"add them up with {setting('duplicates', 'sum')}"] * summable
    labels = [column for column in layout.other_columns() if not _is_measure(column)]
    chosen, keys = [], keys[rows]
    # As few columns as tell the rows apart, and of those the ones with the fewest categories.
    while labels and len(distinct := np.unique(keys)) < len(keys):
        gains = [len(np.unique(combined(keys, column.codes[rows]))) for column in labels]
        best = max(range(len(labels)), key=lambda i: (gains[i], -len(labels[i].texts)))
        if gains[best] == len(distinct):
            break
        chosen.append(labels.pop(best))
        keys = combined(keys, chosen[-1].codes[rows])
    if not chosen or len(np.unique(keys)) < len(keys):
        return "", "; or, if they are different cases, ".join(
            ["Delete the extra rows", *summing]
        ) + "."
    names = " and ".join(f"'{column.name}'" for column in chosen)
    why = f"; the column {names} tells them apart ({listed(chosen[0].texts, 4)})"
    if all((label := recognise(text)) and label.kind == "day" for text in chosen[0].texts):
        return why, f"Take it as the time with {setting('time', chosen[0].name)}."
    if cases := cases_among(chosen[0].texts):
        return why, _keep_cases(chosen[0], cases)
    first = int(np.argmax(rows & np.all([column.test(bool) for column in chosen], axis=0)))
    pairs = [(column.name, column.text(first)) for column in chosen]
    written = ", ".join(f"{name}: {value}" for name, value in pairs)
    typed = " ".join(option("where", f"{name}={value}") for name, value in pairs)
    ways = [f"keep one kind with `where: {{{written}}}` (or {typed})", *summing]
    if len(chosen) == 1 and layout.across is None:
        time = [layout.table.columns[i].name for i in layout.time]
        if all(map(recognise, chosen[0].texts)) and vocabulary.time_role(" ".join(time)) == "year":
            ways.insert(
                0, f"take it as part of the time with {setting('time', *time, chosen[0].name)}"
            )
    if len(chosen) == 1 and layout.region is None:
        ways.append(f"fit each apart with {setting('region', chosen[0].name)}")
    return why, f"You can {', or '.join(ways)}."


def refuse_mixed_sums(layout: Layout, chosen: Collection[str]) -> None:
    """Cases and deaths are added up only if `where` has `chosen` both."""
    for column in layout.other_columns():
        asked = vocabulary.key(column.name) in map(vocabulary.key, chosen)
        if not asked and (cases := cases_among(column.texts)):
            problem = (
                f"the sum would mix what '{column.name}' tells apart ({listed(column.texts, 4)})"
            )
            raise layout.table.error(problem, _keep_cases(column, cases))


def _keep_cases(column: Column, label: str) -> str:
    typed = option("where", f"{column.name}={label}")
    return f"Keep the cases with `where: {{{column.name}: {label}}}` (or {typed})."


def _is_measure(column: Column) -> bool:
    """Whether it cannot be a category: a serial number, or a number that was counted."""
    if vocabulary.is_identifier(column.name) and vocabulary.region_level(column.name) is None:
        return True
    category = vocabulary.time_role(column.name) or meaning(column.name) is Meaning.AGE
    return (
        is_numeric(column)
        and not category
        and (len(column.texts) > 12 or meaning(column.name) not in (Meaning.UNKNOWN, Meaning.CODE))
    )
