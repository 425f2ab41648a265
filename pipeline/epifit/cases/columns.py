"""Which columns hold the time, the region and the counts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from epifit.cases import stacking, vocabulary
from epifit.cases.labels import YEARS, recognise
from epifit.cases.numbers import is_number, is_numeric
from epifit.cases.schema import ReadOptions, setting
from epifit.cases.table import Column, Table
from epifit.cases.timeline import tells_time, title_year
from epifit.errors import listed
from epifit.language import Notice, notice


@dataclass(frozen=True)
class Layout:
    """A long table, and the part that its columns play."""

    table: Table
    time: list[int]
    region: int | None
    values: dict[str, int]
    across: int | None = None  # the column made from the headers of a wide table


def lay_out(
    table: Table, options: ReadOptions, wanted: Sequence[str], notes: list[Notice], *, timed: bool
) -> Layout:
    """`wanted` names the columns of values; without it, every column of counts is taken."""
    stacked_values: list[int] = []
    across = region = None
    rows_are_periods = False
    named_time = [name for name in options.time if table.lookup(name) is not None]
    headers = {vocabulary.key(column.name) for column in table.columns}
    whole = bool(wanted) and {*map(vocabulary.key, wanted)} <= headers
    wide = (
        None if whole and (named_time or _by_role(table)) else stacking.stack_periods(table, notes)
    )
    if wide:
        table, across, stacked_values = wide
        time = [*_year_beside(table, across), across]
        year = next((int(n) for n in options.time if n.isdigit() and int(n) in YEARS), None)
        if year and not any(recognise(text) for text in table.columns[across].texts):
            table, time = _with_year(table, year, time)
    else:
        width = len(table.columns)
        table, time = _time_columns(table, options, notes, timed)
        rows_are_periods = any(index < width for index in time)
        named = _region_column(table, time) is not None or (whole and not options.region)
        regions = stacking.regions_across(table, options.region, time)
        if regions and (options.region or not named):
            names = [table.columns[i].name for i in time]
            table, across, stacked_values = stacking.stack_regions(table, regions, notes)
            region, time = across, [table.find(name) for name in names]
    if region is None and options.region:
        region = table.find(next(iter(options.region.values())))
    elif region is None:
        region = _region_column(table, [*time, *stacked_values])
        if region is None and not rows_are_periods:
            region = _first_labels(table, [*time, *stacked_values])
    values = _value_columns(table, wanted, stacked_values, [*time, region])
    return Layout(table, time, region, values, across)


def _by_role(table: Table) -> dict[str, list[int]]:
    """Columns that are named for a kind of time and hold such."""
    roles: dict[str, list[int]] = {}
    for index, column in enumerate(table.columns):
        role = vocabulary.time_role(column.name)
        if role and not recognise(column.name) and _mostly(column, _time_or_quarter):
            roles.setdefault(role, []).append(index)
    return roles


def _time_or_quarter(text: str) -> bool:
    return tells_time(text) or text.upper() in ("I", "II", "III", "IV")


def _mostly(column: Column, predicate: Callable[[str], object]) -> bool:
    """Whether the predicate holds in at least half of the rows that are not blank."""
    head = column.take(np.flatnonzero(column.test(bool))[:2000])
    return bool(len(head.codes)) and head.test(predicate).mean() >= 0.5


def _is_dated(text: str) -> bool:
    label = recognise(text)
    compact = text.isdigit() and len(text) in (5, 6, 8)
    return compact or (label is not None and (label.year is not None or label.kind == "short"))


def _year_beside(table: Table, part: int) -> list[int]:
    """The year column, if `part` is a month, week or quarter that needs one."""
    years = [index for index in _by_role(table).get("year", []) if index != part]
    column = table.columns[part]
    needs = not _mostly(column, _is_dated) and not _mostly(column, _beyond_a_year)
    return years[:1] if needs else []


def _beyond_a_year(text: str) -> bool:
    return text.isdigit() and int(text) > 53


def _time_columns(
    table: Table, options: ReadOptions, notes: list[Notice], timed: bool
) -> tuple[Table, list[int]]:
    roles = _by_role(table)
    names = options.time
    if len(names) == 1 and table.lookup(names[0]) is None:
        if names[0].isdigit() and int(names[0]) in YEARS:
            return _with_year(table, int(names[0]), [])
        names = names[0].replace("+", ",").split(",")
    chosen = [table.find(name) for name in names] or _evident_time(table, roles)
    if len(chosen) == 1:
        role = vocabulary.time_role(table.columns[chosen[0]].name)
        if role in ("start", "end") and {"start", "end"} <= roles.keys():
            pair = {"start": roles["start"][0], "end": roles["end"][0], role: chosen[0]}
            chosen = [pair["start"], pair["end"]]
        elif role in ("month", "week", "quarter"):
            chosen = _year_beside(table, chosen[0]) + chosen
    if chosen or not timed:
        return table, chosen
    year = options.year or title_year(table)
    if year is None:
        remedy = f"Name it with {setting('time', 'COLUMN')}, or state the table's one year with "
        raise table.error("no column tells the time", f"{remedy}{setting('year', '2020')}.")
    if not options.year:
        notes.append(notice("read.title_year", year=year))
    return _with_year(table, year, [])


def _evident_time(table: Table, roles: dict[str, list[int]]) -> list[int]:
    def only(role: str) -> int:
        found = roles[role]
        exact = [i for i in found if vocabulary.words(table.columns[i].name).count(" ") == 0]
        if len(found := exact or found) > 1:
            problem = (
                f"several columns may tell the time: {listed(table.columns[i].name for i in found)}"
            )
            raise table.error(problem, f"Choose with {setting('time', 'COLUMN')}.")
        return found[0]

    dated = [r for r, found in roles.items() if _mostly(table.columns[found[0]], _is_dated)]
    if {"start", "end"} <= {*dated}:
        return [only("start"), only("end")]
    for role in ("date", "day", "time", "start", "end"):
        if role in dated:
            return [only(role)]
    if {"year", "month"} <= roles.keys() and "month" not in dated:
        for role in {"day", "date"} & roles.keys():
            return [only("year"), only("month"), only(role)]
    for role in ("week", "month", "quarter", "year", "day", "time", "date"):
        if role in roles:
            return [only(role)]
    # No name helps: take a column of periods, or a first column that counts up evenly.
    for index, column in enumerate(table.columns):
        if not vocabulary.is_identifier(column.name) and not vocabulary.is_cases(column.name):
            worded = _mostly(column, lambda text: recognise(text) and not is_number(text))
            if worded or (index == 0 and (_mostly(column, recognise) or _counts_up(column))):
                return [index]
    return []


def _counts_up(column: Column) -> bool:
    if len(column.texts) < 3 or not all(text.isascii() and text.isdigit() for text in column.texts):
        return False
    return len(set(np.diff(sorted(map(int, column.texts))))) == 1


def _with_year(table: Table, year: int, time: list[int]) -> tuple[Table, list[int]]:
    column = Column(("year",), [str(year)], np.zeros(len(table), dtype=np.int32))
    return replace(table, columns=[*table.columns, column]), [len(table.columns), *time]


def _region_column(table: Table, taken: Sequence[int]) -> int | None:
    """Among the columns named for a place, the one that tells the most places apart."""
    ranked = []
    for index, column in enumerate(table.columns):
        level = vocabulary.region_level(column.name)
        coded = vocabulary.is_identifier(column.name)
        if level is None or index in taken or not any(column.texts):
            continue
        # Numbers under `Kota Bandung` are counts; under `kabupaten` they are codes.
        if is_numeric(column) and not coded and not _only_place_words(column.name):
            continue
        places = sum(not vocabulary.is_missing(text) for text in column.texts)
        if places or column.texts == ["NA"]:
            ranked.append((not coded and places > 0, places, -level, -index))
    return -max(ranked)[-1] if ranked else None


def _only_place_words(name: str) -> bool:
    return all(vocabulary.region_level(word) is not None for word in vocabulary.words(name).split())


def _first_labels(table: Table, taken: Sequence[int]) -> int | None:
    """Where rows are not periods, they are taken for regions: the first column of text."""
    texts = (
        index
        for index, column in enumerate(table.columns)
        if index not in taken and column.sample() and not is_numeric(column)
    )
    return next(texts, None)


def _value_columns(
    table: Table, wanted: Sequence[str], stacked: list[int], taken: Sequence[int | None]
) -> dict[str, int]:
    values: dict[str, int] = {}
    for name in wanted:
        index = table.lookup(name)
        if index is None and len(stacked) == 1 and stacked[0] not in values.values():
            index = stacked[0]  # a wide table holds one series, whatever the study calls it
        values[name] = table.find(name) if index is None else index
        if values[name] in taken:
            problem = (
                f"'{name}' is the column of the time or the region, and cannot also hold counts"
            )
            raise table.error(problem, "Name another column.")
    if wanted:
        return values
    found = stacked or [
        index
        for index, column in enumerate(table.columns)
        if index not in taken
        and is_numeric(column)
        and not vocabulary.is_identifier(column.name)
        and vocabulary.time_role(column.name) is None
        and not _only_place_words(column.name)
        and not (column.name.startswith("column ") and _counts_up(column))
    ]
    if not found:
        raise table.error("no column holds counts", "Name it with --value COLUMN.")
    return {table.columns[i].name: table.find(table.columns[i].name) for i in found}
