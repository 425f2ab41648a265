"""Levels and intervals, as a report prints them."""

import math

from epifit.arrays import Interval
from epifit.language import Language


def level_text(value: float | None, say: Language) -> str:
    """A control's level, with enough digits for a share just below 1 not to read as 1."""
    if value is None or not math.isfinite(value):
        return say("answer.beyond")
    return say.number(value, 4 if 0.99 < value < 1 else 3)


def interval(estimate: Interval, say: Language, missing: str = "–") -> str:
    def text(value: float) -> str:
        return level_text(value, say) if math.isfinite(value) else missing

    low, high = estimate.q025, estimate.q975
    if low is None or high is None or low == high or (math.isnan(low) and math.isnan(high)):
        return text(estimate.median)
    return text(estimate.median) + say("answer.interval", low=text(low), high=text(high))
