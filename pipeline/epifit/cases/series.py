"""One region's numbers over time."""

from dataclasses import dataclass

import numpy as np

from epifit.arrays import Array
from epifit.cases.periods import Period
from epifit.errors import InputError
from epifit.language import Notice, notice


@dataclass(frozen=True, eq=False)
class Series:
    periods: list[Period]  # in order
    values: Array  # NaN where missing

    def known(self) -> "Series":
        present = np.flatnonzero(~np.isnan(self.values))
        return Series([self.periods[i] for i in present], self.values[present])


def differenced(series: Series, name: str, notes: list[Notice]) -> Series:
    """Running totals to new cases since the last total given.

    A total that falls is a correction, so the earlier totals above it are lowered to it. The
    counts then add up to the last total, and none is negative.
    """
    known = series.known()
    totals = known.values
    for i in np.flatnonzero((totals[1:] < totals[:-1] / 2) & (totals[:-1] >= 10)):
        raise InputError(
            f"the running total of {name} falls from {totals[i]:g} to {totals[i + 1]:g} in "
            f"{known.periods[i + 1].label}, too far for a correction",
            "If it restarts each year, fit one year with `where`. If these are not running "
            "totals, remove `cumulative`.",
        )
    corrected = np.minimum.accumulate(totals[::-1])[::-1]
    for i in np.flatnonzero(corrected != totals):
        details = {"given": f"{totals[i]:g}", "used": f"{corrected[i]:g}"}
        notes.append(notice("read.lowered", series=name, period=known.periods[i].label, **details))
    values = series.values.copy()
    values[~np.isnan(values)] = np.diff(corrected, prepend=0)
    return Series(series.periods, values)


def looks_cumulative(series: Series) -> bool:
    """Whether the numbers climb nearly throughout, with no more than slight corrections."""
    values = series.known().values
    steps = np.diff(values)
    if len(values) < 6 or values[-1] < 2 * values[0]:
        return False
    fallen = -steps[steps < 0].sum()
    return bool(np.mean(steps > 0) >= 0.5 and fallen <= 0.05 * (values[-1] - values[0]))


def looks_like_rates(series: Series) -> bool:
    return bool(np.any(np.abs(series.values - np.round(series.values)) > 1e-6))
