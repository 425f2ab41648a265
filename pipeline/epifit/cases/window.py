"""The stretch of time that is asked for, with `from` and `until`."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from epifit.arrays import Array
from epifit.cases import periods
from epifit.cases.numbers import is_number
from epifit.cases.periods import Period
from epifit.cases.schema import ReadOptions
from epifit.cases.series import Series
from epifit.cases.timeline import read_period
from epifit.errors import InputError


@dataclass(frozen=True)
class Window:
    """A period belongs to it if the whole period does."""

    begin: float = -math.inf
    end: float = math.inf

    @staticmethod
    def of(options: ReadOptions, example: Period, weeks: str) -> "Window":
        def read(key: str, text: str) -> Period:
            try:
                if example.kind != "number":
                    return read_period(text, weeks)
                if is_number(text):
                    return periods.number(float(text.replace(",", ".")))
            except (InputError, ValueError):
                pass
            problem = f"`{key}` is '{text}', which is not a time of this table"
            raise InputError(problem, f"Write it like {example.label.partition('/')[0]}.")

        window = Window(
            read("from", options.since).begin if options.since else -math.inf,
            read("until", options.until).end if options.until else math.inf,
        )
        if window.end < window.begin:
            raise InputError("`until` lies before `from`", "Exchange them.")
        return window

    def holds(self, own: Sequence[Period]) -> Array:
        return np.array([self.begin <= p.begin and p.end <= self.end for p in own], dtype=bool)

    def follows(self, own: Sequence[Period]) -> Array:
        return np.array([period.begin < self.begin for period in own], dtype=bool)

    def cut(self, series: Series, running: bool) -> Series:
        """Of a running total, the last one before the window is kept as its baseline."""
        if self == Window():
            return series
        keep = self.holds(series.periods)
        earlier = np.flatnonzero(self.follows(series.periods) & ~np.isnan(series.values))
        if baseline := running and len(earlier) > 0:
            keep[earlier[-1]] = True
        return Series(
            [series.periods[i] for i in np.flatnonzero(keep)], series.values[keep], baseline
        )


def every_period(
    listed: Sequence[Period], window: Window, weeks: str, kind: str | None
) -> Iterator[Period]:
    """From the first to the last of a line list, or through the whole window where it has one."""
    first, last = min(listed), max(listed)
    if first.kind == "number":
        begin = window.begin if math.isfinite(window.begin) else first.end
        end = window.end if math.isfinite(window.end) else last.end
        yield from sorted({*listed, *map(periods.number, np.arange(begin, end + 1e-9).tolist())})
        return
    kind = kind if first.kind == "span" else first.kind
    if kind not in periods.LENGTHS:
        yield from sorted(set(listed))
        return
    day = window.begin if math.isfinite(window.begin) else first.begin
    while day < (window.end if math.isfinite(window.end) else last.end):
        period = periods.around(kind, day, weeks)
        if window.holds([period])[0]:
            yield period
        day = period.end
