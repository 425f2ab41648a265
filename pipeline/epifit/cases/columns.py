"""Which columns hold the time, the region and the counts."""

from collections.abc import Sequence
from dataclasses import dataclass

from epifit.cases import stacking, vocabulary
from epifit.cases.ambiguities import counts_up
from epifit.cases.meaning import (
    UNNAMED,
    Meaning,
    is_personal,
    line_list_remedy,
    lists_people,
    meaning,
)
from epifit.cases.numbers import is_numeric
from epifit.cases.schema import ReadOptions
from epifit.cases.table import Column, Table
from epifit.cases.time_columns import by_role, is_dated, time_beside_headers, time_columns
from epifit.language import Notice


@dataclass(frozen=True)
class Layout:
    """A long table, and the part that its columns play."""

    table: Table
    time: list[int]
    region: int | None
    values: dict[str, int]
    across: int | None = None  # the column made from the headers of a wide table

    def other_columns(self) -> list[Column]:
        taken = {self.region, *self.time, *self.values.values()}
        return [column for i, column in enumerate(self.table.columns) if i not in taken]

    def wider_places(self) -> list[Column]:
        """Columns that say where the regions lie, the nearest first."""
        own = (
            None
            if self.region is None
            else vocabulary.region_level(self.table.columns[self.region].name)
        )
        levels = [(vocabulary.region_level(c.name), c) for c in self.other_columns()]
        wider = [(n, c) for n, c in levels if n is not None and own is not None and n > own]
        return [c for _, c in sorted(wider, key=lambda pair: pair[0]) if not is_numeric(c)]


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
    long = options.count or (whole and (named_time or by_role(table)))
    wide = None if long else stacking.stack_periods(table, notes)
    if timed and not (wide or wanted or options.count):
        _refuse_line_list(table)
    if wide:
        table, across, stacked_values = wide
        table, time = time_beside_headers(table, across, options)
    else:
        width = len(table.columns)
        table, time = time_columns(table, options, notes, timed)
        rows_are_periods = any(index < width for index in time)
        named = _region_column(table, time) is not None or (whole and not options.region)
        regions = stacking.regions_across(table, options.region, time)
        if regions and (options.region or not named) and not options.count:
            names = [table.columns[i].name for i in time]
            table, across, stacked_values = stacking.stack_regions(table, regions, notes)
            region, time = across, [table.find(name) for name in names]
    if region is None and options.region:
        region = table.find(next(iter(options.region.values())))
    elif region is None:
        region = _region_column(table, [*time, *stacked_values])
        if region is None and not rows_are_periods and not options.count:
            region = _first_labels(table, [*time, *stacked_values])
    values = {} if options.count else _value_columns(table, wanted, stacked_values, [*time, region])
    return Layout(table, time, region, values, across)


def _refuse_line_list(table: Table) -> None:
    numbers = {column.name: column for column in table.columns if _may_count(column)}
    if lists_people(table, numbers, is_dated(table)):
        remedy = f"{line_list_remedy()} Otherwise name the column of counts with --value."
        raise table.error("this looks like a line list, with a row for each person", remedy)


def _may_count(column: Column) -> bool:
    return (
        is_numeric(column)
        and not vocabulary.is_identifier(column.name)
        and (vocabulary.time_role(column.name) is None or meaning(column.name) is Meaning.CASES)
        and not _only_place_words(column.name)
        and not (column.name.startswith("column ") and counts_up(column))
    )


def _region_column(table: Table, taken: Sequence[int]) -> int | None:
    """Among the columns named for a place, the one that tells the most places apart."""
    ranked = []
    for index, column in enumerate(table.columns):
        level = vocabulary.region_level(column.name)
        coded = vocabulary.is_identifier(column.name)
        if level is None or index in taken or is_personal(column.name) or not any(column.texts):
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
            # A wide table often does not say what it counts, or says `cases` in other words.
            own = table.columns[stacked[0]].name
            if own == UNNAMED or (vocabulary.is_cases(own) and vocabulary.is_cases(name)):
                index = stacked[0]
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
        if index not in taken and _may_count(column) and meaning(column.name) is not Meaning.AGE
    ]
    if not found:
        raise table.error("no column holds counts", f"Name it with --value. {line_list_remedy()}")
    return {table.columns[i].name: table.find(table.columns[i].name) for i in found}
