"""What single cells leave open about time, decided for a whole column or refused."""

import re
from collections.abc import Sequence

import numpy as np

from epifit.arrays import Array
from epifit.cases import periods, vocabulary
from epifit.cases.labels import Label, full_year
from epifit.cases.schema import ReadOptions
from epifit.cases.table import Column, Table
from epifit.errors import setting
from epifit.language import Notice, notice


def title_year(table: Table) -> int | None:
    years = {int(year) for year in re.findall(r"\b(?:19|20)\d\d\b", table.title)}
    return years.pop() if len(years) == 1 else None


def counts_up(column: Column) -> bool:
    if len(column.texts) < 3 or not all(text.isascii() and text.isdigit() for text in column.texts):
        return False
    return len(set(np.diff(sorted(map(int, column.texts))))) == 1


def day_order(labels: Sequence[Label | None]) -> str | None:
    """The order of day and month, if some date shows it."""
    open_dates = [label for label in labels if label and label.kind == "either"]
    if any(label.first > 12 for label in open_dates):
        return "dmy"
    if any(label.second > 12 for label in open_dates):
        return "mdy"
    return "dmy" if all(label.first == label.second for label in open_dates) else None


def week_system(name: str, labels: list[Label], counted: Array, options: ReadOptions) -> str:
    """As stated, or as the header or the labels say; else ISO, unless a week 53 rules that out.

    `counted` marks the labels that have a count other than 0. Forms often have an empty week 53
    in every year, which says nothing.
    """
    if options.weeks:
        return options.weeks
    if vocabulary.names_sunday_weeks(name) or any(label.sunday for label in labels):
        return "mmwr"
    long = [
        (x.year, used)
        for x, used in zip(labels, counted, strict=True)
        if x.year and x.kind == "week" and x.first == 53
    ]
    for years in ([year for year, _ in long], [year for year, used in long if used]):
        for system in ("iso", "mmwr"):
            if all(periods.has_week_53(year, system) for year in years):
                return system
    return "iso"


def kind_of_numbers(
    table: Table, column: Column, labels: list[Label], role: str | None, notes: list[Notice]
) -> str:
    """What the 3 counts in `202303`, `2023-03` or `M3`."""
    if role in ("week", "fortnight", "month", "quarter"):
        return role
    code, label = next((i, x) for i, x in enumerate(labels) if x.kind in ("pair", "index"))
    numbers = {x.first for x in labels if x.kind == label.kind}
    text, bare = column.texts[code], label.kind == "index" or column.texts[code].isdigit()
    joined = "+" in column.parts
    if role == "year" and not joined:
        problem = f"'{text}' may be a season or a month"
        remedy = (
            f"For seasons give start and end dates; for months set {setting('period', 'month')}."
        )
        raise table.cell_error(column, code, problem, remedy)
    if max(numbers) > 12 and (bare or joined or len(numbers) > 13):
        return "week"
    whole_year = max(numbers) == 12 and (len(numbers) == 12 or len({x.year for x in labels}) > 1)
    if whole_year or not (bare or joined):
        return "month"
    if role in ("time", "date") and label.kind == "pair":
        notes.append(notice("period_code", text=text))
        return "month"
    remedy = f"Say which with {setting('period', 'week')}, or month."
    raise table.cell_error(
        column, code, f"'{text}' is ambiguous: it may be a week or a month", remedy
    )


def settled(
    table: Table,
    column: Column,
    labels: list[Label],
    role: str | None,
    options: ReadOptions,
    notes: list[Notice],
) -> list[Label]:
    """The labels, each with a definite kind and a year."""
    labels = _ordered_dates(table, column, labels, options, notes)
    if role == "month" and all(x.kind in ("day", "short") and x.first == x.second for x in labels):
        labels = [Label("month", x.year, x.first) for x in labels]  # 1. Januari, 2. Februari
    labels = _with_years(table, column, _short_dates(column, labels, role, options), options, notes)
    kinds = {label.kind for label in labels}
    if kinds in ({"week"}, {"month"}, {"day"}):
        years, numbers = (
            np.array(part)[column.codes] for part in list(zip(*labels, strict=True))[1:3]
        )
        refuse_wrapping(table, column, numbers, "week" if "week" in kinds else "month", years)
    return labels


def refuse_wrapping(
    table: Table, column: Column, numbers: Array, unit: str | None, years: Array | None = None
) -> None:
    """Weeks 45 to 52 and then 1 to 23 of one year would put an epidemic's end before its start."""
    last = {"week": (52, 53), "month": (12,)}.get(unit or "", ())
    steps = np.diff(numbers)
    falls = np.flatnonzero(steps < 0)
    if not len(falls) or numbers.max() not in last:
        return
    wrap, end = falls[0], falls[1] if len(falls) > 1 else len(numbers) - 1
    in_order = end > 2 and np.isin(np.delete(steps[:end], wrap), (0, 1)).all()
    same_year = years is None or years[wrap] == years[wrap + 1]
    # Another region's rows would run on through the months that the first one has.
    if (
        in_order
        and same_year
        and numbers[wrap] in last
        and numbers[wrap + 1] == 1
        and numbers[end] < numbers[0]
    ):
        remedy = "Give each row its year."
        for other in table.columns:
            if other is not column and len(other.texts) == len(table) and counts_up(other):
                remedy = f"Give each row its year, or count on with {setting('time', other.name)}."
                break
        problem = f"the {unit} starts again at the new year, and the year does not change"
        raise table.cell_error(column, column.codes[wrap + 1], problem, remedy)


def _ordered_dates(
    table: Table, column: Column, labels: list[Label], options: ReadOptions, notes: list[Notice]
) -> list[Label]:
    open_dates = {code: label for code, label in enumerate(labels) if label.kind == "either"}
    if not open_dates:
        return labels
    order = options.day_order or day_order(labels)
    if order is None:
        code = next(code for code, label in open_dates.items() if label.first != label.second)
        problem = (
            f"'{column.texts[code]}' is ambiguous: no date shows whether day or month is first"
        )
        raise table.cell_error(column, code, problem, f"Set {setting('day_order', 'dmy')}, or mdy.")
    firsts, years = ({getattr(x, part) for x in open_dates.values()} for part in ("first", "year"))
    two_digits = all(re.fullmatch(r"\d\d\D\d\d\D\d\d", column.texts[code]) for code in open_dates)
    if two_digits and len(years) > len(firsts) and min(firsts) > 12 and not options.day_order:
        code = next(iter(open_dates))
        problem = f"'{column.texts[code]}' is ambiguous: its year may be first or last"
        remedy = f"Write years in full; or, if they are last, set {setting('day_order', 'dmy')}."
        raise table.cell_error(column, code, problem, remedy)
    notes.append(notice(f"read.{order}", column=column.name))
    swapped = {
        c: Label("day", x.year, x.second, x.first) if order == "dmy" else x._replace(kind="day")
        for c, x in open_dates.items()
    }
    return [swapped.get(code, label) for code, label in enumerate(labels)]


def _short_dates(
    column: Column, labels: list[Label], role: str | None, options: ReadOptions
) -> list[Label]:
    """`Jan-20` is how spreadsheets write a month; `Jan 20` is a day, except under `month`."""
    short = {code: label for code, label in enumerate(labels) if label.kind == "short"}
    joined = role == "month" or not any(re.search(r" \d", column.texts[code]) for code in short)
    more_months = len({x.first for x in short.values()}) >= len({x.second for x in short.values()})
    if joined and more_months and not options.year:
        done = {c: Label("month", full_year(x.second), x.first) for c, x in short.items()}
    else:
        done = {code: label._replace(kind="day") for code, label in short.items()}
    return [done.get(code, label) for code, label in enumerate(labels)]


def _with_years(
    table: Table, column: Column, labels: list[Label], options: ReadOptions, notes: list[Notice]
) -> list[Label]:
    lacking = [code for code, x in enumerate(labels) if x.year is None and x.kind != "unknown"]
    if not lacking:
        return labels
    year = options.year or title_year(table)
    if year is None:
        remedy = f"Add a year column, or set {setting('year', '2020')}."
        raise table.cell_error(
            column, lacking[0], f"'{column.texts[lacking[0]]}' has no year", remedy
        )
    if not options.year:
        notes.append(notice("read.title_year", year=year))
    return [x._replace(year=year) if x.year is None and x.kind != "unknown" else x for x in labels]
