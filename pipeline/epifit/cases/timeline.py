"""The columns that tell the time, to a period for each row."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from epifit.arrays import Array
from epifit.cases import ambiguities, periods, vocabulary
from epifit.cases.labels import YEARS, Label, recognise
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
        options = options.model_copy(
            update={"day_order": options.day_order or ambiguities.day_order(labels)}
        )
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
    labels = ambiguities.settled(table, column, labels, role, options, notes)
    system = ambiguities.week_system(labels, options, notes)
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
    dotted = all(re.fullmatch(r"(19|20)\d\d[.,]\d\d?", text) for text in column.texts)
    if dotted and role in ("week", "month", "quarter"):
        if len(set(map(len, column.texts))) > 1:
            return [Label("unknown")] * len(texts)  # 2020.1 may be a spreadsheet's 2020.10
        return [Label("pair", int(text[:4]), int(text[5:])) for text in column.texts]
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
    ambiguities.refuse_wrapping(table, column, values, role)
    distinct = np.zeros(len(column.texts))
    distinct[column.codes] = values
    return [periods.number(value) for value in distinct.tolist()]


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
