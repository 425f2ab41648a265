"""The columns that tell the time, to a period for each row."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from epifit.arrays import Array
from epifit.cases import periods, vocabulary
from epifit.cases.labels import YEARS, Label, full_year, recognise
from epifit.cases.numbers import is_number, read_numbers
from epifit.cases.periods import Period
from epifit.cases.schema import ReadOptions, setting
from epifit.cases.table import Column, Table
from epifit.errors import InputError
from epifit.language import Notice, notice

_EXCEL_EPOCH = date(1899, 12, 30)
_EXAMPLES = "Write it like 2015, 2015-03, 2015-W07, 2015-Q1 or 2015-03-22, or as a plain number."


@dataclass(frozen=True)
class Timeline:
    periods: list[Period]  # distinct, in order
    codes: Array  # for each row, an index into `periods`

    @staticmethod
    def of(found: Sequence[Period], codes: Array) -> "Timeline":
        ordered = sorted(set(found))
        position = {period: i for i, period in enumerate(ordered)}
        return Timeline(ordered, np.array([position[period] for period in found])[codes])


def tells_time(text: str) -> bool:
    return recognise(text) is not None or is_number(text)


def title_year(table: Table) -> int | None:
    years = {int(year) for year in re.findall(r"\b(?:19|20)\d\d\b", table.title)}
    return years.pop() if len(years) == 1 else None


def read_timeline(
    table: Table, columns: Sequence[Column], options: ReadOptions, notes: list[Notice]
) -> Timeline:
    roles = {vocabulary.time_role(column.name): column for column in columns}
    if len(columns) == 2 and ({"start", "end"} == roles.keys() or all(map(_has_days, columns))):
        first, last = roles.get("start", columns[0]), roles.get("end", columns[1])
        return _spans(table, first, last, options, notes)
    column = _joined(columns) if len(columns) > 1 else columns[0]
    return Timeline.of(_periods(table, column, options, notes), column.codes)


def read_period(text: str, weeks: str | None = None) -> Period:
    """A period as a study file states it."""
    label = recognise(text)
    if label and label.kind == "either":
        raise InputError(f"the order of day and month in '{text}' is open", _EXAMPLES)
    try:
        if label and label.year:
            return _period(label._replace(kind="month") if label.kind == "pair" else label, weeks)
    except ValueError:
        pass
    raise InputError(f"'{text}' is not a period of the calendar", _EXAMPLES)


def _has_days(column: Column) -> bool:
    label = recognise(column.texts[0])
    return label is not None and label.kind in ("day", "either")


def _pairs(first: Column, second: Column) -> tuple[list[tuple[int, int]], Array]:
    width = len(second.texts)
    distinct, codes = np.unique(
        first.codes.astype(np.int64) * width + second.codes, return_inverse=True
    )
    return [divmod(pair, width) for pair in distinct.tolist()], codes


def _joined(columns: Sequence[Column]) -> Column:
    """A year, with its month, week or quarter and perhaps a day, as one column of labels."""
    order = ("year", "quarter", "month", "week", None, "time", "date", "day", "start", "end")
    ranked = sorted(columns, key=lambda column: order.index(vocabulary.time_role(column.name)))
    joined = ranked[0].retexted([_whole(text) for text in ranked[0].texts])
    for column in ranked[1:]:
        role = vocabulary.time_role(column.name)
        unit = f"{role} " if role in ("week", "quarter") else ""
        texts = [_whole(text) for text in column.texts]
        texts = [text if recognise(text) else unit + text for text in texts]
        pairs, codes = _pairs(joined, column)
        labels = [f"{joined.texts[i]} / {texts[j]}" for i, j in pairs]
        joined = Column.of((joined.name, "+", column.name), labels, codes)
    return joined


def _whole(text: str) -> str:
    """An integer that a program or a spreadsheet has dressed up: 2015.0, or 2,015."""
    if re.fullmatch(r"[12][., ]\d{3}", text):
        return text[0] + text[2:]
    return re.sub(r"^(\d+)[.,]0+$", r"\1", text)


def _spans(
    table: Table, first: Column, last: Column, options: ReadOptions, notes: list[Notice]
) -> Timeline:
    # The two columns settle the order of day and month together.
    both = Column.of(
        first.parts, first.texts + last.texts, np.arange(len(first.texts + last.texts))
    )
    labels = [recognise(text) for text in both.texts]
    if any(label and label.kind == "either" for label in labels):
        options = options.model_copy(update={"day_order": options.day_order or _evident(labels)})
    begins, ends = (_periods(table, column, options, notes) for column in (first, last))
    pairs, codes = _pairs(first, last)
    for i, j in pairs:
        if "number" in (begins[i].kind, ends[j].kind) or ends[j].end <= begins[i].begin:
            problem = f"'{first.texts[i]}' to '{last.texts[j]}' is not a span of dates"
            raise table.cell_error(last, j, problem, "Give two dates, the earlier one first.")
    # Where each period ends on the day that the next begins, that day belongs to the next.
    starts = {period.begin for period in begins}
    shared = sum(ends[j].begin in starts and ends[j].begin > begins[i].begin for i, j in pairs)
    exclusive = 2 * shared >= len(pairs) and all(ends[j].begin > begins[i].begin for i, j in pairs)
    spans = [periods.span(begins[i].begin, ends[j].end - exclusive) for i, j in pairs]
    return Timeline.of(spans, codes)


def _periods(
    table: Table, column: Column, options: ReadOptions, notes: list[Notice]
) -> list[Period]:
    """The period that each distinct text of the column stands for."""
    role = vocabulary.time_role(column.name)
    if all(map(is_number, column.texts)):
        labels = _numbered(column, role, options, notes)
        if labels is None:
            return _plain(table, column, role, options)
    else:
        labels = []
        for code, text in enumerate(column.texts):
            if (label := recognise(text)) is None and not is_number(text):
                raise table.cell_error(column, code, f"'{text}' is not a period", _EXAMPLES)
            labels.append(label or _serial(text) or Label("unknown"))
        unnamed = {label.kind for label in labels if label.year is None}
        counted = unnamed == {"number"} or (unnamed == {"week"} and options.year is None)
        if counted and not any(label.year for label in labels):
            return _plain(table, column.retexted([str(x.first) for x in labels]), role, options)
    labels = _settled(table, column, labels, role, options, notes)
    system = _week_system(labels, options, notes)
    found = []
    for code, label in enumerate(labels):
        try:
            found.append(_period(label, system))
        except ValueError:
            problem = f"'{column.texts[code]}' is not on the calendar"
            remedy = _EXAMPLES
            if label.kind == "week":
                remedy = f"Correct it, or set {setting('weeks', 'mmwr')}, or iso."
            raise table.cell_error(column, code, problem, remedy) from None
    if len({period.kind for period in found} - {"day"}) > 0 and len({p.kind for p in found}) > 1:
        rare = min(
            range(len(found)), key=lambda i: sum(p.kind == found[i].kind for p in found[:500])
        )
        problem = f"'{column.texts[rare]}' is a {found[rare].kind}, unlike the rest of its column"
        raise table.cell_error(column, rare, problem, "Use one kind of period throughout.")
    return found


def _numbered(
    column: Column, role: str | None, options: ReadOptions, notes: list[Notice]
) -> list[Label] | None:
    """Labels for bare numbers that stand for the calendar; None if they are plain numbers."""
    texts = [_whole(text) if role == "year" or len(text) != 5 else text for text in column.texts]
    if not all(text.isdigit() for text in texts):
        return None
    numbers = [int(text) for text in texts]
    lengths = set(map(len, texts))
    dated = all(int(text[:4]) in YEARS for text in texts)
    if dated and lengths == {4} and role not in ("day", "week", "month"):
        return [Label("year", year) for year in numbers]
    if dated and lengths == {8}:
        return [Label("day", n // 10_000, n // 100 % 100, n % 100) for n in numbers]
    if dated and lengths == {6}:
        return [Label("pair", n // 100, n % 100) for n in numbers]
    serials = [label for text in texts if (label := _serial(text))]
    if len(serials) == len(texts) and role != "day":
        notes.append(notice("read.excel_dates", column=column.name))
        return serials
    if options.year and role in ("month", "week", "quarter"):
        return [Label(role, None, n) for n in numbers]
    return None


def _serial(text: str) -> Label | None:
    """A date that Excel shows as its count of days; those from 1954 to 2064 are recognised."""
    if not (text.isdigit() and 20_000 <= int(text) <= 60_000):
        return None
    when = _EXCEL_EPOCH + timedelta(int(text))
    return Label("day", when.year, when.month, when.day)


def _plain(table: Table, column: Column, role: str | None, options: ReadOptions) -> list[Period]:
    values = read_numbers(table, column, options, [], counts=False)
    _refuse_wrapping(table, column, values, role)
    distinct = np.zeros(len(column.texts))
    distinct[column.codes] = values
    return [periods.number(value) for value in distinct.tolist()]


def _refuse_wrapping(table: Table, column: Column, values: Array, role: str | None) -> None:
    """Weeks 45 to 52 and then 1 to 23, sorted, would put the epidemic's end before its start."""
    last = {"week": (52, 53), "month": (12,)}.get(role or "", ())
    wraps = np.flatnonzero(np.isin(values[:-1], last) & (values[1:] == 1))
    in_order = np.mean(np.diff(values) == 1) > 0.5 if len(values) > 1 else False
    if len(wraps) and in_order and values[0] != 1 and values.max() in last:
        raise table.cell_error(
            column,
            column.codes[wraps[0] + 1],
            f"the {role} number starts again at the new year",
            f"Add a year column, or choose a running count with {setting('time', 'COLUMN')}.",
        )


def _evident(labels: Sequence[Label | None]) -> str | None:
    """The order of day and month, if some date shows it."""
    open_dates = [label for label in labels if label and label.kind == "either"]
    if any(label.first > 12 for label in open_dates):
        return "dmy"
    if any(label.second > 12 for label in open_dates):
        return "mdy"
    return "dmy" if all(label.first == label.second for label in open_dates) else None


def _settled(
    table: Table,
    column: Column,
    labels: list[Label],
    role: str | None,
    options: ReadOptions,
    notes: list[Notice],
) -> list[Label]:
    """The labels, with what single cells leave open decided for the whole column."""
    kinds = [label.kind for label in labels]
    order = options.day_order or _evident(labels)
    if order is None:
        code = next(i for i, x in enumerate(labels) if x.kind == "either" and x.first != x.second)
        problem = (
            f"'{column.texts[code]}' is ambiguous: no date shows whether day or month is first"
        )
        remedy = f"Set {setting('day_order', 'dmy')}, or mdy."
        raise table.cell_error(column, code, problem, remedy)
    if "either" in kinds:
        notes.append(notice(f"read.{order}", column=column.name))
    short = [label for label in labels if label.kind == "short"]
    short_years = not options.year and len({x.first for x in short}) >= len(
        {x.second for x in short}
    )
    year = options.year
    settled = []
    for code, label in enumerate(labels):
        if label.kind == "either":
            month, day = (
                (label.second, label.first) if order == "dmy" else (label.first, label.second)
            )
            label = Label("day", label.year, month, day)
        elif label.kind == "pair":
            label = label._replace(kind=role if role in ("week", "quarter") else "month")
        elif label.kind == "short" and short_years:
            label = Label("month", full_year(label.second), label.first)
        elif label.kind == "short":
            label = label._replace(kind="day")
        if label.year is None and label.kind != "unknown":
            if year is None and (year := title_year(table)):
                notes.append(notice("read.title_year", year=year))
            if year is None:
                problem = f"'{column.texts[code]}' has no year"
                remedy = f"Add a year column, or set {setting('year', '2020')}."
                raise table.cell_error(column, code, problem, remedy)
            label = label._replace(year=year)
        settled.append(label)
    if year and all(label.year is None for label in labels) and set(kinds) <= {"month", "week"}:
        numbers = np.array([label.first for label in labels])[column.codes]
        _refuse_wrapping(table, column, numbers, kinds[0])
    return settled


def _week_system(labels: list[Label], options: ReadOptions, notes: list[Notice]) -> str:
    """ISO weeks, unless stated otherwise or a week 53 exists only among MMWR weeks."""
    long_years = {x.year for x in labels if x.kind == "week" and x.first == 53 and x.year}
    iso = all(date(year, 12, 28).isocalendar().week == 53 for year in long_years)
    system = options.weeks or ("iso" if iso else "mmwr")
    if any(label.kind == "week" for label in labels):
        notes.append(notice("read.weeks", system=system.upper()))
    return system


def _period(label: Label, weeks: str | None) -> Period:
    if label.year is None:
        raise ValueError(label)
    if label.kind == "day":
        return periods.day(date(label.year, label.first, label.second))
    if label.kind == "week":
        return periods.week(label.year, label.first, weeks or "iso")
    if label.kind not in periods.WHOLE_MONTHS:
        raise ValueError(label)
    return periods.months(label.kind, label.year, 1 if label.kind == "year" else label.first)
