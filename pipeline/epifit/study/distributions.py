"""Distributions as a study states them."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from epifit.arrays import Array
from epifit.errors import InputError, suggest
from epifit.model.expressions import FUNCTIONS, MIX
from epifit.model.parser import constant, parse
from epifit.study.schema import ValueEntry

ARGUMENTS = {
    "uniform": ("low", "high"),
    "loguniform": ("low", "high"),
    "normal": ("mean", "sd"),
    "lognormal": ("median", "sd_of_log"),
    "exponential": ("rate",),
    "beta": ("a", "b"),
    "gamma": ("shape", "rate"),
}
_CALL = re.compile(r"(\w+)\s*\((.*)\)", re.S)
_MAY_BE_NEGATIVE = {("uniform", "low"), ("uniform", "high"), ("normal", "mean")}


@dataclass(frozen=True)
class Distribution:
    """A family, cut to the interval from `low` to `high`."""

    family: str
    arguments: tuple[float, ...]
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.family}({', '.join(f'{value:g}' for value in self.arguments)})"

    @property
    def typical(self) -> float:
        """A central value, to stand in until there is a fit."""
        a, b = self.arguments[0], self.arguments[-1]
        match self.family:
            case "loguniform":
                return math.sqrt(self.low) * math.sqrt(self.high)
            case "exponential":
                centre = 1 / a
            case "beta":
                centre = a / (a + b)
            case "gamma":
                centre = a / b
            case "uniform":
                centre = self.low
            case _:
                centre = a
        if self.low < centre < self.high:
            return centre
        if math.isinf(self.high - self.low):
            return self.low + b if math.isfinite(self.low) else self.high - b
        return (self.low + self.high) / 2

    def spread(self, random: np.random.Generator, count: int) -> Array:
        """Values that range widely over it, the typical one first. They are not draws from it."""
        if math.isfinite(self.high - self.low) and self.family != "loguniform":
            found = random.uniform(self.low, self.high, count)
        elif self.family == "loguniform":
            found = np.exp(random.uniform(math.log(self.low), math.log(self.high), count))
        elif self.family == "normal":
            found = self.typical + self.arguments[1] * random.uniform(-3, 3, count)
        else:
            width = self.arguments[1] if self.family == "lognormal" else 0.7
            found = self.typical * np.exp(width * random.uniform(-3, 3, count))
        return np.append(self.typical, found[1:]).clip(self.low, self.high)


def is_constant(text: str) -> bool:
    return text.strip().lower().lstrip("+-.") == "inf" or not parse(text).names


def arguments_of(entry: ValueEntry) -> list[str]:
    """Those of its distribution; none for a number or an expression."""
    call = _CALL.fullmatch((entry.prior or entry.value or "").strip())
    known = call and call[1].lower() in ARGUMENTS
    return [text.strip() for text in call[2].split(",")] if call and known else []


def uses_names(entry: ValueEntry) -> bool:
    """Whether it is a distribution whose arguments or bounds name parameters."""
    if not (arguments := arguments_of(entry)):
        return False
    try:
        return not all(map(is_constant, filter(None, [*arguments, entry.min, entry.max])))
    except InputError:
        return False  # reading it will say why, and where


def read_distribution(
    entry: ValueEntry, number: Callable[[str], float] = constant
) -> Distribution | None:
    """The entry's distribution, or None if it states a number or an expression."""
    text = (entry.prior or entry.value or "").strip()
    call = _CALL.fullmatch(text)
    family = call[1].lower() if call else ""
    if call is None or family in (*FUNCTIONS, MIX):
        if entry.prior or entry.min or entry.max:
            problem = "`prior`, `min` and `max` need a distribution"
            raise InputError(problem, "Write one such as uniform(0, 1), or give a plain value.")
        return None
    if family not in ARGUMENTS:
        raise InputError(f"'{call[1]}' is not a known distribution", suggest(family, ARGUMENTS))
    names, texts = ARGUMENTS[family], call[2].split(",")
    if len(texts) != len(names):
        problem = f"'{text}' has {len(texts)} argument(s)"
        raise InputError(problem, f"Write {family}({', '.join(names)}), with a point for decimals.")
    arguments = tuple(map(number, texts))
    for name, value in zip(names, arguments, strict=True):
        if math.isinf(value) or (value <= 0 and (family, name) not in _MAY_BE_NEGATIVE):
            raise InputError(f"{name} is {value:g} in '{text}'", "Make it finite and above 0.")
    low, high = (arguments[0], arguments[1]) if names[0] == "low" else (0.0, math.inf)
    if low >= high:
        raise InputError(f"the bounds of '{text}' are reversed or equal", "Put the smaller first.")
    low, high = {"normal": (-math.inf, math.inf), "beta": (0.0, 1.0)}.get(family, (low, high))
    low = max(low, number(entry.min) if entry.min else low if family == "uniform" else 0.0)
    high = min(high, number(entry.max) if entry.max else math.inf)
    if low >= high or (family == "normal" and _beyond_reach(*arguments, low, high)):
        raise InputError(
            f"the bounds {low:g} and {high:g} are reversed, or leave nothing of '{text}'",
            "Put `min` below `max`. A normal prior is cut at 0 unless it has a `min`.",
        )
    return Distribution(family, arguments, low, high)


def _beyond_reach(*numbers: float) -> bool:
    mean, sd, low, high = numbers
    return low > mean + 6 * sd or high < mean - 6 * sd
