"""What single cells leave open about time, decided for a whole column or refused."""

import re
from collections.abc import Sequence
from datetime import date

import numpy as np

from epifit.arrays import Array
from epifit.cases.labels import Label, full_year
from epifit.cases.schema import ReadOptions, setting
from epifit.cases.table import Column, Table
from epifit.language import Notice, notice


def title_year(table: Table) -> int | None:
    years = {int(year) for year in re.findall(r"\b(?:19|20)\d\d\b", table.title)}
    return years.pop() if len(years) == 1 else None


def day_order(labels: Sequence[Label | None]) -> str | None:
    """The order of day and month, if some date shows it."""
    open_dates = [label for label in labels if label and label.kind == "either"]
    if any(label.first > 12 for label in open_dates):
        return "dmy"
    if any(label.second > 12 for label in open_dates):
        return "mdy"
    return "dmy" if all(label.first == label.second for label in open_dates) else None


def week_system(labels: list[Label], options: ReadOptions, notes: list[Notice]) -> str:
    """ISO weeks, unless stated otherwise or a week 53 exists only among MMWR weeks."""
    long_years = {x.year for x in labels if x.kind == "week" and x.first == 53 and x.year}
    iso = all(date(year, 12, 28).isocalendar().week == 53 for year in long_years)
    system = options.weeks or ("iso" if iso else "mmwr")
    if any(label.kind == "week" for label in labels):
        notes.append(notice("read.weeks", system=system.upper()))
    return system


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
    for code, label in enumerate(labels):
        if label.kind == "pair" and role == "year":
            problem = f"'{column.texts[code]}' may be a season or a month"
            remedy = "For seasons give start and end dates; for months, name the column `month`."
            raise table.cell_error(column, code, problem, remedy)
    paired = role if role in ("week", "quarter") else "month"
    labels = [x._replace(kind=paired) if x.kind == "pair" else x for x in labels]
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
        remedy = (
            f"Give each row its year, or choose a running count with {setting('time', 'COLUMN')}."
        )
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
        c: Label("day", x.year, *(x.second, x.first)[:: 1 if order == "dmy" else -1])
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
