"""Age bands as tables label them, and sums over other bands."""

import math
import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from epifit.arrays import Array
from epifit.errors import InputError

_NUMBER = r"(\d{1,3}(?:\.\d+)?)"
_FILLER = re.compile(r"\b(?:ages?|aged|umur|usia|old)\b|(?:years?|yrs?|y|tahun|thn?)\b\.?")
_MONTHS = re.compile(r"(?:months?|bulan|bln?)\b\.?")


class Band(NamedTuple):
    """In years, from `low` up to but not including `high`."""

    low: float
    high: float

    def __str__(self) -> str:
        return (
            f"{self.low:g} and over"
            if math.isinf(self.high)
            else f"{self.low:g} to under {self.high:g}"
        )

    def holds(self, other: "Band") -> bool:
        return self.low <= other.low and other.high <= self.high


def bands(labels: Sequence[str]) -> dict[str, Band]:
    """Those of the labels that are ages, the youngest first.

    The others settle what a label leaves open: beside 5-10, the band 0-5 ends at 5 and not at 6.
    """
    read = sorted((one, label) for label in labels if (one := _read(label)))
    lows = {band.low for (band, doubt), _ in read if band.high < math.inf or not doubt}
    sharing = any(doubt and band.high - doubt in lows - {band.low} for (band, doubt), _ in read)
    found: dict[str, Band] = {}
    for (band, doubt), label in read:
        if math.isinf(band.high):
            sooner = band.low - doubt in {other.high for other in found.values()}
            band = Band(band.low - doubt * sooner, band.high)
        elif sharing and band.high not in lows:
            band = Band(band.low, band.high - doubt)
        found[label] = band
    return found


def _read(label: str) -> tuple[Band, float] | None:
    """The band, and by how much its doubtful end may be too high."""
    text, months = _MONTHS.subn("", _FILLER.sub("", label.lower().replace("_", "-")))
    text, unit = "".join(text.split()).removeprefix("age").lstrip("-y"), 12 if months else 1
    if found := re.fullmatch(rf"\[{_NUMBER}[,;]{_NUMBER}\)|{_NUMBER}-<{_NUMBER}", text):
        low, high, doubt = float(found[1] or found[3]), float(found[2] or found[4]), 0
    elif found := re.fullmatch(rf"{_NUMBER}(?:[-–—]|to|s/?d\.?){_NUMBER}", text):
        low, high, doubt = float(found[1]), float(found[2]) + 1, 1
    elif found := re.fullmatch(rf"(<|under|<=|≤){_NUMBER}", text):
        doubt = found[1] in ("<=", "≤")
        low, high = 0.0, float(found[2]) + doubt
    elif found := re.fullmatch(rf"(>|over|>=|≥){_NUMBER}", text):
        doubt = found[1] in (">", "over")
        low, high = float(found[2]) + doubt, math.inf
    elif found := re.fullmatch(rf"\[?{_NUMBER}(\+|-?plus|keatas|andover|,inf[)\]])?", text):
        low, doubt = float(found[1]), 0
        high = math.inf if found[2] else low + 1
    else:
        return None
    return (Band(low / unit, high / unit), doubt / unit) if low < high else None


def require_adjoining(named: Mapping[str, Band]) -> None:
    for (name, one), (other, following) in pairwise(named.items()):
        if not math.isclose(one.high, following.low):
            problem = f"the ages '{name}' and '{other}' overlap, or leave a gap"
            raise InputError(problem, "List each age once, as in 0-4, 5-14, 15+.")


class Pyramid(NamedTuple):
    bands: list[Band]
    people: Array

    def within(self, wanted: Band) -> float:
        """A band that is cut is taken to have as many people at each of its ages."""
        if wanted.low < self.bands[0].low or wanted.high > self.bands[-1].high:
            problem = f"the sizes do not cover the ages {wanted}"
            raise InputError(problem, "Add them; an oldest group is written like 75+.")
        found = 0.0
        for band, people in zip(self.bands, self.people.tolist(), strict=True):
            common = min(band.high, wanted.high) - max(band.low, wanted.low)
            if wanted.holds(band):
                found += people
            elif common > 0 and math.isinf(band.high):
                problem = f"the sizes do not say how many of the ages {band} are {wanted}"
                raise InputError(problem, "Give finer sizes, or a wider oldest group.")
            elif common > 0:
                found += people * common / (band.high - band.low)
        return found

    def cuts(self, wanted: Sequence[Band]) -> bool:
        return not {band.low for band in wanted} <= {band.low for band in self.bands}

    def regrouped(self, contacts: Array, old: Sequence[Band], new: Sequence[Band]) -> Array:
        """Rows are averaged over people, and columns are added up."""

        def both(a: Band, b: Band) -> float:
            common = Band(max(a.low, b.low), min(a.high, b.high))
            return self.within(common) if common.low < common.high else 0.0

        if new[0].low < old[0].low or new[-1].high > old[-1].high:
            raise InputError("the contacts do not cover all of the groups' ages", "Add those ages.")
        shared = np.array([[both(a, b) for b in old] for a in new])
        whole = np.array(
            [
                self.within(b) if column.any() else 1.0
                for b, column in zip(old, shared.T, strict=True)
            ]
        )
        return np.asarray(
            shared / shared.sum(axis=1, keepdims=True) @ contacts @ (shared / whole).T
        )
