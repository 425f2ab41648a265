"""Between the table's periods and the model's time."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import groupby, pairwise

import numpy as np

from epifit.arrays import Array
from epifit.cases import periods
from epifit.cases.labels import recognise
from epifit.cases.periods import DAYS, LENGTHS, WHOLE_MONTHS, Period
from epifit.cases.timeline import read_period
from epifit.model.parser import constant

_UNIX_EPOCH = date(1970, 1, 1).toordinal()
_AXES = {"number": "plain", "year": "year"}


@dataclass(frozen=True)
class Clock:
    """On the calendar, time is 0 at `origin`. Plain numbers are times, once scaled."""

    unit: str
    kind: str = "number"  # of the table's periods
    origin: float = 0.0
    weeks: str | None = None
    scale: float = 1.0  # the model's time for each plain number
    lag: float = 0.0  # from the beginning of the period that names the start, to the start

    @property
    def axis(self) -> str:
        """How figures show time: plain, year or date."""
        return _AXES.get(self.kind, "date")

    def time(self, moment: float) -> float:
        """The model's time at a period's `begin` or `end`."""
        if self.kind == "number":
            return moment * self.scale
        if self._counts_months:
            return (_months(moment) - _months(self.origin)) / WHOLE_MONTHS[self.unit]
        return (moment - self.origin) / DAYS[self.unit]

    def period(self, text: str) -> Period | None:
        """The calendar period that a study names, or None for a plain time."""
        if self.kind == "number" or recognise(text) is None:
            return None
        return read_period(text, self.weeks)

    def read(self, text: str) -> float:
        """A time that a study names: the beginning of a period, or a plain number."""
        period = self.period(text)
        return constant(text) if period is None else self.time(period.begin)

    def label(self, time: float) -> str:
        """A time as a study would name it: the period that begins then."""
        position = float(self.positions(np.asarray(time)))
        if self.axis == "plain":
            return f"t = {time:g}"
        if self.axis == "year":
            return f"{position + 1:.6g}"
        day = date.fromordinal(int(position + 1e-6) + _UNIX_EPOCH).isoformat()
        return day.removesuffix("-01") if self.kind in WHOLE_MONTHS else day

    def day(self, time: float) -> str:
        """As `label`, for a fitted moment: the nearest day."""
        if self.axis == "year":
            return f"{float(self.positions(np.asarray(time))) + 1:.1f}"
        position = round(float(self.positions(np.asarray(time))))
        return date.fromordinal(position + _UNIX_EPOCH).isoformat()

    def positions(self, times: Array) -> Array:
        """Times on a figure's axis: days since 1970, or years, where 2015 is the end of 2015."""
        if self.kind == "number":
            return times
        if self._counts_months:
            months = times * WHOLE_MONTHS[self.unit] + _months(self.origin)
            if self.kind == "year":
                return np.asarray(months / 12 - 1)
            whole = np.floor(months + 1e-9)
            firsts = [(whole + i - 1970 * 12).astype("datetime64[M]") for i in (0, 1)]
            begin, end = (first.astype("datetime64[D]").astype(float) for first in firsts)
            return np.asarray(begin + (months - whole) * (end - begin))
        if self.kind == "year":
            return np.asarray(
                times * DAYS[self.unit] / DAYS["year"] + _months(self.origin) / 12 - 1
            )
        return times * DAYS[self.unit] + self.origin - _UNIX_EPOCH

    @property
    def _counts_months(self) -> bool:
        """Whole months and years keep their nominal length, whatever their number of days."""
        return self.kind in WHOLE_MONTHS and self.unit in WHOLE_MONTHS


def _months(ordinal: float) -> float:
    month = periods.containing("month", ordinal)
    when = date.fromordinal(int(ordinal))
    return when.year * 12 + when.month - 1 + (when.day - 1) / (month.end - month.begin)


def evident_period(dates: Sequence[Period]) -> str:
    """What single dates stand for: counts dated every Monday are weekly, not daily."""
    if len(dates) < 3:
        return "day"
    for kind in ("year", "quarter", "month"):
        around = [periods.containing(kind, day.begin) for day in dates]
        for edge in ("begin", "end"):
            if all(
                getattr(a, edge) == getattr(d, edge) for a, d in zip(around, dates, strict=True)
            ):
                return kind
    if len({date.fromordinal(int(day.begin)).day for day in dates}) == 1:
        return "month"
    gaps = np.diff([day.begin for day in dates])
    return "day" if np.any(gaps % 7) else "week" if gaps.min() == 7 else "span"


def widened(dates: Sequence[Period], kind: str, starting: bool) -> list[Period]:
    """The periods that single dates stand for. A week ends on its date unless it is `starting`."""
    if kind in WHOLE_MONTHS:
        return [periods.containing(kind, day.begin) for day in dates]
    days = LENGTHS.get(kind) or min(np.diff([day.begin for day in dates]).tolist())
    begins = [day.begin if starting else day.end - days for day in dates]
    return [periods.span(begin, begin + days) for begin in begins]


def since_last(own: Sequence[Period], starting: bool) -> list[Period]:
    """Each reaches back to the one before, or on to the next if it is `starting`.

    The one at the end, which has no neighbour there, is as long as the one beside it.
    """
    edges = np.array([period.begin if starting else period.end for period in own])
    edges = np.pad(edges, (0, 1) if starting else (1, 0), "reflect", reflect_type="odd").tolist()
    if own[0].kind == "number":
        return [replace(period, begin=begin) for period, begin in zip(own, edges, strict=False)]
    return [periods.span(begin, end) for begin, end in pairwise(edges)]


def changed_spacing(own: Sequence[Period]) -> int | None:
    """Where a stretch of evenly but far more widely spaced values begins or ends, if any does."""
    gaps = np.diff([period.end for period in own])
    if own and own[0].kind != "number":
        gaps = np.where((gaps >= 28) & (gaps <= 31), 30, gaps)
    at = 0
    for gap, run in groupby(gaps.round(9).tolist()):
        length, ratio = len(list(run)), gap / gaps.min()
        if (length >= 3 and ratio >= 2) or (length >= 2 and ratio >= 7):
            return at or length
        at += length
    return None
