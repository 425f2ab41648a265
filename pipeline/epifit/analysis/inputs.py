"""Which parameters vary in a sensitivity analysis, and how far."""

import numpy as np

from epifit.arrays import Array, Values
from epifit.study.distributions import Distribution
from epifit.study.region import Region

_EITHER_WAY = 0.25


def sensitivity_ranges(region: Region, names: list[str], draws: Values) -> dict[str, Distribution]:
    """The study's own ranges; else the posterior's 95% interval, or a quarter either way."""
    if region.ranges:
        return dict(region.ranges)
    model = region.model
    values = model.values()
    ranges = {}
    for name in names:
        if name in draws:
            low, high = np.quantile(draws[name], [0.025, 0.975])
        else:
            low, high = sorted(values[name] * (1 + sign * _EITHER_WAY) for sign in (-1, 1))
            if (
                name in model.controls
                and model.controls[name].low <= values[name] <= model.controls[name].high
            ):
                low, high = max(low, model.controls[name].low), min(high, model.controls[name].high)
            if model.parameters[name].unit == "share" and values[name] <= 1:
                high = min(high, 1.0)
        if low < high:
            ranges[name] = Distribution(
                "uniform", (float(low), float(high)), float(low), float(high)
            )
    return ranges


def variance_share(parameter: Array, output: Array) -> float:
    """Var(E[output | parameter]) / Var(output): the share that measuring it would remove.

    The conditional mean is fitted by a line in each of a few bins of the parameter. Unlike a Sobol
    design this holds for correlated draws (Strong, Oakley and Brennan 2014), whose shares overlap.
    """
    order = np.argsort(parameter)
    left, bins = 0.0, 12
    for rows in np.array_split(order, bins):
        x, y = (values[rows] - values[rows].mean() for values in (parameter, output))
        left += y @ y - ((x @ y) ** 2 / (x @ x) if x @ x > 0 else 0)
    return float(np.clip(1 - left / (len(output) - 2 * bins) / output.var(ddof=1), 0, 1))
