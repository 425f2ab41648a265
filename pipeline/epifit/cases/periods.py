"""Stretches of the calendar, and plain points in time."""

from dataclasses import dataclass
from datetime import date

from epiweeks import Week

DAYS = {"day": 1.0, "week": 7.0, "month": 365.25 / 12, "year": 365.25}
LENGTHS = DAYS | {"fortnight": 14.0, "quarter": 365.25 / 4}
WHOLE_MONTHS = {"month": 1, "quarter": 3, "year": 12}


@dataclass(frozen=True, order=True)
class Period:
    """On the calendar, days `begin` up to but not including `end`, as ordinals."""

    end: float
    begin: float
    kind: str  # year, quarter, month, week, day, span or number
    label: str


def number(value: float) -> Period:
    return Period(value, value, "number", f"{value:.12g}")


def day(when: date) -> Period:
    return Period(when.toordinal() + 1, when.toordinal(), "day", when.isoformat())


def months(kind: str, year: int, index: int = 1) -> Period:
    """The year, or its `index`th quarter or month."""
    length = WHOLE_MONTHS[kind]
    begin = date(year, (index - 1) * length + 1, 1)
    carry, month = divmod(index * length, 12)
    suffix = {"year": "", "quarter": f"-Q{index}", "month": f"-{index:02}"}[kind]
    end = date(year + carry, month + 1, 1)
    return Period(end.toordinal(), begin.toordinal(), kind, f"{year}{suffix}")


def week(year: int, index: int, system: str) -> Period:
    begin = Week(year, index, "iso" if system == "iso" else "cdc").startdate().toordinal()
    return Period(begin + 7, begin, "week", f"{year}-W{index:02}")


def fortnight(year: int, index: int, system: str) -> Period:
    """Weeks 1 and 2 are the first, as in DHIS2. A week 53 stands alone."""
    begin = week(year, 2 * index - 1, system).begin
    end = min(begin + 14, week(year + 1, 1, system).begin)
    first, last = date.fromordinal(int(begin)), date.fromordinal(int(end) - 1)
    return Period(end, begin, "span", f"{first}/{last}")


def has_week_53(year: int, system: str) -> bool:
    return week(year + 1, 1, system).begin > week(year, 52, system).end


def around(kind: str, ordinal: float, system: str) -> Period:
    """The period of any kind in which a day lies."""
    when = date.fromordinal(int(ordinal))
    if kind in WHOLE_MONTHS or kind == "day":
        return day(when) if kind == "day" else containing(kind, ordinal)
    year, index = Week.fromdate(when, "iso" if system == "iso" else "cdc").weektuple()
    return (
        week(year, index, system) if kind == "week" else fortnight(year, (index + 1) // 2, system)
    )


def containing(kind: str, ordinal: float) -> Period:
    """The year, quarter or month in which a day lies."""
    when = date.fromordinal(int(ordinal))
    return months(kind, when.year, (when.month - 1) // WHOLE_MONTHS[kind] + 1)


def span(begin: float, end: float) -> Period:
    """The days from `begin` up to `end`, under their usual name if they have one."""
    first, last = date.fromordinal(int(begin)), date.fromordinal(int(end) - 1)
    named = [day(first), *(containing(kind, begin) for kind in WHOLE_MONTHS)]
    named += [week(*Week.fromdate(first, s).weektuple(), s) for s in ("iso", "cdc")]
    fitting = (period for period in named if (period.begin, period.end) == (begin, end))
    return next(fitting, Period(end, begin, "span", f"{first}/{last}"))


def following(period: Period, step: float) -> Period:
    """The next period of the same kind; `step` is the spacing of plain numbers."""
    if period.kind == "number":
        return number(period.end + step)
    if period.kind in WHOLE_MONTHS:
        return containing(period.kind, period.end)
    return span(period.end, 2 * period.end - period.begin)
