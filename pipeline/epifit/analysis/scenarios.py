"""Runs of a model into the future, with and without a change."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from epifit.arrays import Array, Values
from epifit.model.expressions import Expr
from epifit.model.system import Model
from epifit.solver.endemic import solver_for


@dataclass(frozen=True, eq=False)
class Run:
    """Arrays of times x draws."""

    compartments: dict[str, Array]
    infected: Array  # people infected at each time
    cases: Array  # people infected since the start
    totals: list[Array]  # of other rates, since the start


class Runner:
    def __init__(
        self,
        model: Model,
        varied: Values,
        tolerance: float,
        once: bool = False,
        totals: Sequence[Expr] = (),
    ) -> None:
        self._infected = model.infected_people
        cases = {f"total {i}": rate for i, rate in enumerate([model.incidence, *totals])}
        self._totals = list(cases)
        self._solver = solver_for(
            model, list(varied), integrals=cases, tolerance=tolerance, once=once
        )

    def __call__(self, draws: Values, times: Array, initial: Values | None = None) -> Run:
        paths = self._solver.solve(draws, times, initial)
        cases, *totals = map(paths.pop, self._totals)
        return Run(paths, sum((paths[name] for name in self._infected), 0 * cases), cases, totals)


def time_grid(start: float, end: float, most: int) -> Array:
    """No more than `most` steps of a round length, so that round times are among them."""
    least = (end - start) / most
    unit = 10 ** np.floor(np.log10(least))
    step = next(unit * k for k in (1, 2, 5, 10) if unit * k >= least * (1 - 1e-9))
    inner = start + np.round(step * np.arange(np.ceil((end - start) / step - 1e-9)), 12)
    return np.append(inner, end)


def time_to_target(times: Array, infected: Array, target: float) -> Array:
    """How long after `times[0]` the level falls to the target for good; infinite if it does not."""
    above = ~(infected <= target)
    last = len(times) - 1 - np.argmax(above[::-1], axis=0)
    after, draws = np.minimum(last + 1, len(times) - 1), np.arange(infected.shape[1])
    with np.errstate(all="ignore"):
        part = (infected[last, draws] - target) / (infected[last, draws] - infected[after, draws])
        crossing = times[last] + part * (times[after] - times[last]) - times[0]
    return np.where(above[-1], np.inf, np.where(above.any(axis=0), crossing, 0.0))
