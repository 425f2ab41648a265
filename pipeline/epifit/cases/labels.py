"""What one cell says about time, before the rest of its column settles what it leaves open."""

import re
from functools import lru_cache
from typing import NamedTuple

from epifit.cases.vocabulary import MONTHS, words

YEARS = range(1500, 2201)

_UNITS = {
    "week": "w|wk|week|ew|epiweek|minggu|mg|mgg|pekan|se|semana",
    "fortnight": "biw|biweek|fortnight",
    "quarter": "q|tw|triwulan|kuartal|quarter",
    "month": "month|bulan|bln",
    "number": "day|hari",
    "index": "m",
}
_ROMAN = {"i": "1", "ii": "2", "iii": "3", "iv": "4"}
_FILLER = re.compile(
    "ke|of|st|nd|rd|th|tahun|thn|year|yr|senin|selasa|rabu|kamis|jumat|sabtu"
    "|(mon|tues|wednes|thurs|fri|satur|sun)day|mon|tue|wed|thu|fri|sat|sun"
)
_SUNDAY_WEEK = re.compile(r"(\d{4})[- ]?(?:SunW(\d\d?)|SE?[- ]?(\d\d))", re.I)
_BETWEEN = re.compile(r"\s*(?:s[/.]d\.?|\b(?:to|sd|sampai|hingga)\b|[-–—/_]+)\s*", re.I)
_CLOCK = re.compile(
    r"(?<=\d\d)[T ]\d{1,2}[:.]\d{2}([:.]\d{2}(\.\d+)?)?"
    r"( ?[AP]M| ?WI[BT]A?| ?Z| ?UTC| ?[-+]\d\d:?\d\d)?$",
    re.I,
)


class Label(NamedTuple):
    """`kind` is year, quarter, month, fortnight, week, day, span, number, or an open form:

    pair     2015-07: a month, or in a column of weeks a week
    either   03/04/2015: the day and the month in either order
    short    Jan-20: a month and a year, or a month and a day
    index    M3: a month, or a week (minggu)
    """

    kind: str
    year: int | None = None
    first: int = 0  # the quarter, month, week or number
    second: int = 0  # the day
    sunday: bool = False  # whether it says that its week begins on Sunday


@lru_cache(maxsize=4096)
def recognise(text: str) -> Label | None:
    """The label, or None for text that is no period. Of bare numbers only years count."""
    return _single(text) or (Label("span") if ends_of_span(text) else None)


def ends_of_span(text: str) -> tuple[str, str] | None:
    """The two dates in `2021-01-04/2021-01-10` or `28 Des - 3 Jan 2021`."""
    for between in _BETWEEN.finditer(text) if 10 < len(text) <= 60 else ():
        first, last = text[: between.start()], text[between.end() :]
        begin, end = _single(first), _single(last)
        if not end or not end.year or end.kind not in ("day", "either"):
            continue
        if begin and begin.year and begin.kind in ("day", "either"):
            return first, last
        if end.kind == "day" and begin and begin.kind in ("day", "short"):
            return f"{end.year - (begin.first > end.first)}-{begin.first}-{begin.second}", last
        if end.kind == "day" and first.isdigit() and int(first) <= end.second:
            return f"{end.year}-{end.first}-{first}", last
    return None


def _single(text: str) -> Label | None:
    if week := _SUNDAY_WEEK.fullmatch(text):
        return Label("week", int(week[1]), int(week[2] or week[3]), sunday=True)
    if len(text) > 60 or re.fullmatch(r"[-+]?\d{1,3}([.,' ]\d{3})+|[-+]?\d*[.,]\d*[1-9]\d*", text):
        return None
    if re.fullmatch(r"\d{4}[.,]0+", text):
        text = text[:4]
    parts = words(_CLOCK.sub("", text)).split()
    if len(parts) == 4 and parts[0] == "minggu" and parts[2] in MONTHS:
        parts = parts[1:]  # Sunday, as well as week
    parts = [part for part in parts if not _FILLER.fullmatch(part)]
    years = [p for p in parts if len(p) == 4 and p.isascii() and p.isdigit() and int(p) in YEARS]
    if len(set(years)) > 1:
        return None
    year = int(years[0]) if years else None
    year_first = bool(years) and parts[0] == years[0]
    rest = [part for part in parts if part not in years]
    numbers = [int(part) for part in rest if part.isascii() and part.isdigit()]
    if len(numbers) == len(rest):
        return _numeric(year, year_first, numbers)
    months = [MONTHS[part] for part in rest if part in MONTHS]
    if len(months) == 1 and len(numbers) == len(rest) - 1:
        return _named_month(year, months[0], numbers, month_first=rest[0] in MONTHS)
    if len(rest) == 2 and re.fullmatch(
        r"\d{1,4}", number := _ROMAN.get(rest[1], rest[1]), re.ASCII
    ):
        if rest[0] == "m" and year_first:
            return Label("month", year, int(number))
        for kind, pattern in _UNITS.items():
            if re.fullmatch(pattern, rest[0]):
                return Label(kind, year, int(number))
    return None


def full_year(short: int) -> int:
    return short + (2000 if short < 69 else 1900)


def _numeric(year: int | None, year_first: bool, numbers: list[int]) -> Label | None:
    if any(number > 99 for number in numbers):
        return None
    if year is None:
        if len(numbers) != 3:
            return None
        return Label("either", full_year(numbers[2]), numbers[0], numbers[1])
    if len(numbers) > 2:
        return None
    kind = ("year", "pair", "day" if year_first else "either")[len(numbers)]
    first, second, *_ = *numbers, 0, 0
    return Label(kind, year, first, second)


def _named_month(
    year: int | None, month: int, numbers: list[int], month_first: bool
) -> Label | None:
    if any(number > 99 for number in numbers) or len(numbers) > (1 if year else 2):
        return None
    if not numbers:
        return Label("month", year, month)
    if len(numbers) == 2:
        return Label("day", full_year(numbers[1]), month, numbers[0])
    return Label("short" if month_first and year is None else "day", year, month, numbers[0])
