"""The columns that tell the time, to a period for each row."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, NamedTuple

import numpy as np

from epifit.arrays import Array
from epifit.cases import ambiguities, periods, vocabulary
from epifit.cases.labels import YEARS, Label, ends_of_span, recognise
from epifit.cases.numbers import is_number, read_numbers
from epifit.cases.periods import Period
from epifit.cases.schema import ReadOptions
from epifit.cases.table import Column, Table, combined
from epifit.errors import InputError, setting
from epifit.language import Notice, notice

_EXAMPLES = "Write it like 2015, 2015-03, 2015-W07, 2015-Q1 or 2015-03-22, or as a plain number."
_COUNTED = ("day", "week", "fortnight", "month", "quarter", "year")


class Misfit(NamedTuple):
    """A cell that gives no period. One without a problem is an empty week 53."""

    problem: str = ""
    remedy: str = ""


@dataclass(frozen=True)
class Timeline:
    periods: list[Period]  # distinct, in order
    codes: Array  # for each row, an index into `periods`; or -1 - i for `misfits[i]`
    misfits: Sequence[Misfit] = ()
    unit: str | None = None  # what plain numbers count, if the table says
    weeks: str = "iso"

    @staticmethod
    def of(found: Sequence[Period | Misfit], codes: Array, **about: Any) -> "Timeline":
        ordered = sorted({one for one in found if isinstance(one, Period)})
        misfits = list(dict.fromkeys(one for one in found if isinstance(one, Misfit)))
        position = {
            one: i for i, one in [*enumerate(ordered), *enumerate(misfits[::-1], -len(misfits))]
        }
        return Timeline(
            ordered, np.array([position[one] for one in found])[codes], misfits, **about
        )

    def at(self, code: int) -> Period | Misfit:
        return self.periods[code] if code >= 0 else self.misfits[-1 - code]

    def binned(self, kind: str) -> "Timeline":
        """With each date in the week or month that holds it."""
        every = [self.at(code) for code in range(-len(self.misfits), len(self.periods))]
        bins = [
            periods.around(kind, x.begin, self.weeks)
            if isinstance(x, Period) and x.kind == "day"
            else x
            for x in every
        ]
        return Timeline.of(bins, self.codes + len(self.misfits), unit=self.unit, weeks=self.weeks)


def tells_time(text: str) -> bool:
    return recognise(text) is not None or is_number(text)


def read_timeline(
    table: Table,
    columns: Sequence[Column],
    counted: Array,
    options: ReadOptions,
    notes: list[Notice],
) -> Timeline:
    """`counted` marks the rows that hold a count other than 0."""
    roles = {vocabulary.time_role(column.name): column for column in columns}
    if len(columns) == 2 and ({"start", "end"} == roles.keys() or all(map(_has_days, columns))):
        first, last = roles.get("start", columns[0]), roles.get("end", columns[1])
        return _spans(table, first, last, options, notes)
    spanned = [c for c in columns if any(recognise(text) == Label("span") for text in c.texts)]
    for column in spanned:
        ends = zip(*(ends_of_span(text) or (text, text) for text in column.texts), strict=True)
        first, last = (column.retexted(texts) for texts in ends)
        return _spans(table, first, last, options, notes)
    column = _joined(columns) if len(columns) > 1 else columns[0]
    timeline = _timeline(table, column, counted, options, notes)
    _require_one_kind(table, column, timeline)
    return timeline


def read_period(text: str, weeks: str | None = None) -> Period:
    """A period as a study file states it."""
    label = recognise(text)
    if label and label.kind == "either":
        raise InputError(f"the order of day and month in '{text}' is open", _EXAMPLES)
    try:
        if label and label.year:
            return _period(
                label._replace(kind="month") if label.kind == "pair" else label,
                "mmwr" if label.sunday else weeks,
            )
    except ValueError:
        pass
    raise InputError(f"'{text}' is not a period of the calendar", _EXAMPLES)


def _has_days(column: Column) -> bool:
    label = recognise(column.texts[0])
    return label is not None and label.kind in ("day", "either")


def _pairs(first: Array, second: Array) -> tuple[list[tuple[int, int]], Array]:
    """The distinct pairs of codes, and each row's index among them."""
    keys = combined(first, second)
    _, rows, codes = np.unique(keys, return_index=True, return_inverse=True)
    return list(zip(first[rows].tolist(), second[rows].tolist(), strict=True)), codes


def _joined(columns: Sequence[Column]) -> Column:
    """A year, with its month, week or quarter and perhaps a day, as one column of labels."""
    order = (
        "year",
        "quarter",
        "month",
        "fortnight",
        "week",
        None,
        "time",
        "date",
        "day",
        "start",
        "end",
    )
    ranked = sorted(columns, key=lambda column: order.index(vocabulary.time_role(column.name)))
    joined = ranked[0].retexted([_whole(text) for text in ranked[0].texts])
    for column in ranked[1:]:
        role = vocabulary.time_role(column.name)
        unit = f"{role} " if role in ("week", "fortnight", "quarter") else ""
        texts = [_whole(text) for text in column.texts]
        texts = [text if recognise(text) else unit + text for text in texts]
        pairs, codes = _pairs(joined.codes, column.codes)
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
    begins, ends = (
        _timeline(table, one, np.ones(len(table), bool), options, notes) for one in (first, last)
    )
    pairs, codes = _pairs(begins.codes, ends.codes)
    edges = [(begins.at(i), ends.at(j)) for i, j in pairs]
    sound = [(a, b) for a, b in edges if isinstance(a, Period) and isinstance(b, Period)]
    # Where each period ends on the day that the next begins, that day belongs to the next.
    starts = {a.begin for a, _ in sound}
    shared = sum(b.begin in starts for _, b in sound)
    exclusive = 2 * shared >= len(sound) and all(b.begin > a.begin for a, b in sound)

    def span(a: Period | Misfit, b: Period | Misfit) -> Period | Misfit:
        if isinstance(a, Misfit) or isinstance(b, Misfit):
            return a if isinstance(a, Misfit) else b
        if "number" in (a.kind, b.kind) or b.end <= a.begin:
            problem = f"'{a.label}' to '{b.label}' is not a span of dates"
            return Misfit(problem, "Give two dates, the earlier one first.")
        return periods.span(a.begin, b.end - exclusive)

    return Timeline.of([span(a, b) for a, b in edges], codes, weeks=options.weeks or "iso")


def _timeline(
    table: Table, column: Column, counted: Array, options: ReadOptions, notes: list[Notice]
) -> Timeline:
    if not all(map(tells_time, column.texts)):
        return _without_slips(table, column, counted, options, notes)
    named = vocabulary.time_role(column.name)
    role = options.period if options.period in _COUNTED[1:-1] else named
    if all(map(is_number, column.texts)):
        labels = _numbered(table, column, role, options, notes)
        if labels is None:
            return _plain(table, column, named, options)
    else:
        labels = [recognise(x) or _serial(table, x) or Label("unknown") for x in column.texts]
    kinds = {label.kind for label in labels}
    if kinds & {"pair", "index"}:
        kind = ambiguities.kind_of_numbers(table, column, labels, role, notes)
        labels = [x._replace(kind=kind) if x.kind in ("pair", "index") else x for x in labels]
    if len(kinds) == 1 and not any(label.year for label in labels):
        (written,), unit = kinds, labels[0].kind
        if written == "number" or (written in ("week", "fortnight", "index") and not options.year):
            numbers = column.retexted([str(label.first) for label in labels])
            return _plain(table, numbers, "day" if unit == "number" else unit, options)
    labels = ambiguities.settled(table, column, labels, role, options, notes)
    used = np.bincount(column.codes, counted, len(labels)) > 0
    system = ambiguities.week_system(column.name, labels, used, options)
    if any(label.kind in ("week", "fortnight") for label in labels):
        notes.append(notice("read.weeks", system=system.upper()))
    found = [_on_calendar(*one, system) for one in zip(column.texts, labels, used, strict=True)]
    return Timeline.of(found, column.codes, weeks=system)


def _without_slips(
    table: Table,
    column: Column,
    counted: Array,
    options: ReadOptions,
    notes: list[Notice],
) -> Timeline:
    """The timeline of the sound cells, with the others as misfits."""
    sound = column.test(tells_time)
    if not sound.any():
        raise table.row_error(column, 0, f"'{column.text(0)}' is not a period", _EXAMPLES)
    rest = _timeline(table.take(sound), column.take(sound), counted[sound], options, notes)
    found: list[Period | Misfit] = [
        Misfit(f"'{text}' is not a period", _EXAMPLES) for text in column.texts
    ]
    for code, own in {*zip(column.codes[sound].tolist(), rest.codes.tolist(), strict=True)}:
        found[code] = rest.at(own)
    return Timeline.of(found, column.codes, unit=rest.unit, weeks=rest.weeks)


def _on_calendar(text: str, label: Label, counted: bool, system: str) -> Period | Misfit:
    try:
        return _period(label, system)
    except ValueError:
        if label.kind == "unknown":
            return Misfit(f"'{text}' is not a period", _EXAMPLES)
    if label.kind != "week" or label.first != 53 or not label.year:
        return Misfit(f"'{text}' is not on the calendar", _EXAMPLES)
    other = "iso" if system == "mmwr" else "mmwr"
    remedy = "Add its count to the week that holds its days: week 52, or week 1 of the next year."
    if periods.has_week_53(label.year, other):
        remedy = f"It is a week of the other system: set {setting('weeks', other)}, or correct it."
    return Misfit(f"'{text}' is not on the calendar", remedy) if counted else Misfit()


def _require_one_kind(table: Table, column: Column, timeline: Timeline) -> None:
    kinds = Counter(period.kind for period in timeline.periods)
    if len(kinds) > 1:
        rare = min(range(len(timeline.periods)), key=lambda i: kinds[timeline.periods[i].kind])
        row = int(np.argmax(timeline.codes == rare))
        kind = timeline.periods[rare].kind
        problem = f"'{column.text(row)}' is a {kind}, unlike the rest of its column"
        raise table.row_error(column, row, problem, "Use one kind of period throughout.")


def _numbered(
    table: Table, column: Column, role: str | None, options: ReadOptions, notes: list[Notice]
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
    serials = [label for text in texts if (label := _serial(table, text))]
    if len(serials) == len(texts) and role != "day":
        notes.append(notice("read.excel_dates", column=column.name))
        return serials
    if options.year and role in _COUNTED[1:-1]:
        return [Label(role, None, n) for n in numbers]
    return None


def _serial(table: Table, text: str) -> Label | None:
    """A date that Excel shows as its count of days; those from 1954 to 2064 are recognised."""
    if not (text.isdigit() and 20_000 <= int(text) <= 60_000):
        return None
    when = table.grid.epoch + timedelta(int(text))
    return Label("day", when.year, when.month, when.day)


def _plain(table: Table, column: Column, role: str | None, options: ReadOptions) -> Timeline:
    values = read_numbers(table, column, options, [], counts=False)
    distinct = np.zeros(len(column.texts))
    distinct[column.codes] = values
    unit = role if role in _COUNTED else vocabulary.unit_in_title(table.title)
    # Days 7, 14 and 21 with `period: week` are still days.
    if options.period in _COUNTED and np.diff(np.unique(distinct)).min(initial=2) <= 1:
        unit = options.period
    ambiguities.refuse_wrapping(table, column, values, unit)
    return Timeline.of([periods.number(x) for x in distinct.tolist()], column.codes, unit=unit)


def _period(label: Label, weeks: str | None) -> Period:
    if label.year is None:
        raise ValueError(label)
    if label.kind == "day":
        return periods.day(date(label.year, label.first, label.second))
    if label.kind == "week":
        return periods.week(label.year, label.first, weeks or "iso")
    if label.kind == "fortnight":
        return periods.fortnight(label.year, label.first, weeks or "iso")
    if label.kind not in periods.WHOLE_MONTHS:
        raise ValueError(label)
    return periods.months(label.kind, label.year, 1 if label.kind == "year" else label.first)
