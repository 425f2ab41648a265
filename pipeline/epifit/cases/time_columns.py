"""Which columns tell the time."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from epifit.cases import vocabulary
from epifit.cases.ambiguities import counts_up, title_year
from epifit.cases.labels import YEARS, recognise
from epifit.cases.meaning import is_personal
from epifit.cases.numbers import is_number
from epifit.cases.schema import ReadOptions
from epifit.cases.table import Column, Table
from epifit.cases.timeline import tells_time
from epifit.errors import InputError, listed, setting
from epifit.language import Notice, notice

_PARTS = ("week", "fortnight", "month", "quarter")  # of a year
_DATES = ("date", "start", "end")


def by_role(table: Table) -> dict[str, list[int]]:
    """Columns that are named for a kind of time and hold such."""
    roles: dict[str, list[int]] = {}
    for index, column in enumerate(table.columns):
        role = vocabulary.time_role(column.name)
        if re.match(r"(data|dt)\b", vocabulary.header_words(column.name)) and not role:
            # In Portuguese these are dates, and in English anything.
            role = "date" if not is_personal(column.name) and _mostly(column, _is_date) else None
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
    return compact or (
        label is not None and (label.year is not None or label.kind in ("short", "span"))
    )


def year_beside(table: Table, part: int) -> list[int]:
    """The year column, if `part` is a month, week or quarter that needs one."""
    years = [index for index in by_role(table).get("year", []) if index != part]
    column = table.columns[part]
    needs = not _mostly(column, _is_dated) and not _mostly(column, _beyond_a_year)
    own = set(vocabulary.words(column.name).split())  # MMWR_WEEK goes with MMWR_YEAR
    years.sort(key=lambda i: own.isdisjoint(vocabulary.words(table.columns[i].name).split()))
    return years[:1] if needs else []


def _beyond_a_year(text: str) -> bool:
    return text.isdigit() and int(text) > 53


def time_columns(
    table: Table, options: ReadOptions, notes: list[Notice], timed: bool
) -> tuple[Table, list[int]]:
    roles = by_role(table)
    names = options.time
    if not names and not roles and (headed := _under_period_headings(table)):
        return headed, [len(table.columns)]
    if len(names) == 1 and table.lookup(names[0]) is None:
        if names[0].isdigit() and int(names[0]) in YEARS:
            return with_year(table, int(names[0]), [])
        names = names[0].replace("+", ",").split(",")
    chosen = [table.find(name) for name in names]
    chosen = (
        chosen or (_date_of_case(table) if options.count else []) or _evident_time(table, roles)
    )
    if not names and options.period in _PARTS and chosen == roles.get("year", [])[:1]:
        chosen += roles.get("time", [])[:1]  # a year, and a `period` within it
    if len(chosen) == 1:
        role = vocabulary.time_role(table.columns[chosen[0]].name)
        if role in ("start", "end") and {"start", "end"} <= roles.keys() and not options.count:
            pair = {"start": roles["start"][0], "end": roles["end"][0], role: chosen[0]}
            chosen = [pair["start"], pair["end"]]
        elif role in _PARTS or (options.period in _PARTS and role != "year"):
            chosen = year_beside(table, chosen[0]) + chosen
    if chosen or not timed:
        return table, chosen
    year = options.year or title_year(table)
    if year is None:
        raise table.error("no column tells the time", _time_remedy(table))
    if not options.year:
        notes.append(notice("read.title_year", year=year))
    return with_year(table, year, [])


def _time_remedy(table: Table) -> str:
    likely = [c.name for c in table.columns if counts_up(c) or _mostly(c, recognise)]
    likely = [name for name in likely if not is_personal(name)]
    named = (
        f"Name it with {setting('time', likely[0])}, or state" if likely else "Add one, or state"
    )
    return f"{named} the table's one year, as with {setting('year', '2020')}."


def _several(table: Table, found: list[int]) -> InputError:
    names = [table.columns[i].name for i in found]
    remedy = f"Choose with {setting('time', names[0])}, or another."
    return table.error(f"several columns may tell the time: {listed(names)}", remedy)


def _date_of_case(table: Table) -> list[int]:
    """A line list often has dates of onset, report and discharge, and only the user can choose."""
    found = [
        index
        for index, column in enumerate(table.columns)
        if not is_personal(column.name)
        and _mostly(column, _is_dated if vocabulary.time_role(column.name) in _DATES else _is_date)
    ]
    if len(found) > 1:
        raise _several(table, found)
    return found


def _is_date(text: str) -> bool:
    return (label := recognise(text)) is not None and label.kind in ("day", "either")


def is_dated(table: Table) -> bool:
    return any(_mostly(column, _is_date) for column in table.columns) or "date" in by_role(table)


def _evident_time(table: Table, roles: dict[str, list[int]]) -> list[int]:
    def only(role: str) -> int:
        found = roles[role]
        exact = [i for i in found if vocabulary.words(table.columns[i].name).count(" ") == 0]
        if len(found := exact or found) > 1:
            raise _several(table, found)
        return found[0]

    dated = [r for r, found in roles.items() if _mostly(table.columns[found[0]], _is_dated)]
    if {"start", "end"} <= {*dated}:
        return [only("start"), only("end")]
    for week in (table.columns[i] for i in roles["week"][:1]) if "week" in dated else ():
        # Such weeks say more than one date in each of them does.
        if vocabulary.names_sunday_weeks(week.name) and len(week.texts) == max(
            len(table.columns[roles[role][0]].texts) for role in dated
        ):
            return [only("week")]
    for role in ("date", "day", "time", "start", "end"):
        if role in dated:
            for years in roles.get("year", []):
                _require_agreement(table, only(role), years)
            return [only(role)]
    if {"year", "month"} <= roles.keys() and "month" not in dated:
        for role in {"day", "date"} & roles.keys():
            return [only("year"), only("month"), only(role)]
    for role in (*_PARTS, "year", "day", "time", "date"):
        if role in roles:
            return [only(role)]
    # No name helps: take a column of periods, or a first column that counts up evenly.
    for index, column in enumerate(table.columns):
        if not vocabulary.is_identifier(column.name) and not (
            vocabulary.is_cases(column.name) or is_personal(column.name)
        ):
            worded = _mostly(column, lambda text: recognise(text) and not is_number(text))
            if worded or (index == 0 and (_mostly(column, recognise) or counts_up(column))):
                return [index]
    return []


def with_year(table: Table, year: int, time: list[int]) -> tuple[Table, list[int]]:
    return table.with_constant("year", str(year)), [len(table.columns), *time]


def time_beside_headers(table: Table, across: int, options: ReadOptions) -> tuple[Table, list[int]]:
    """For periods that were headers: with the year that they lack, or the months beside them."""
    headers = table.columns[across]
    if all((label := recognise(text)) and label.kind == "year" for text in headers.texts):
        table = table.with_column(across, replace(headers, parts=("year",)))
        roles = by_role(table)
        parts = [roles[role][0] for role in _PARTS if role in roles]
        return table, [across, *parts[:1]]
    time = [*year_beside(table, across), across]
    year = next((int(n) for n in options.time if n.isdigit() and int(n) in YEARS), None)
    return (
        with_year(table, year, time) if year and not _mostly(headers, _is_dated) else (table, time)
    )


def _under_period_headings(table: Table) -> Table | None:
    """With a column of periods, if they stand as headings above groups of rows."""
    cells = table.grid.cells[table.rows]
    first = Column.of(("period",), table.grid.texts, cells.max(axis=1))
    headings = ((cells > 0).sum(axis=1) == 1) & first.test(_is_worded_period)
    first_column = table.columns[0].take(np.flatnonzero(~headings))
    if not headings[0] or _mostly(first_column, tells_time):
        return None
    above = first.take(np.maximum.accumulate(np.where(headings, np.arange(len(table)), 0)))
    return replace(table, columns=[*table.columns, above]).take(~headings)


def _is_worded_period(text: str) -> bool:
    label = recognise(text)
    return label is not None and label.year is not None


def _require_agreement(table: Table, dates: int, years: int) -> None:
    """A date of entry or update, beside the year that the counts belong to, is not their time."""
    day, year = table.columns[dates], table.columns[years]
    pairs = [
        (recognise(day.text(row)), recognise(year.text(row))) for row in range(min(len(table), 200))
    ]
    differing = [a.year != b.year for a, b in pairs if a and b and a.year]
    if differing and np.mean(differing) > 0.3:
        problem = f"'{day.name}' and '{year.name}' disagree about the year"
        raise table.error(problem, f"Choose with {setting('time', year.name)}, or the other.")
