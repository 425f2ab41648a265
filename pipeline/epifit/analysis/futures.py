"""Scenarios with chance in them: each draw's filtered past, and runs onward from it."""

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

import numpy as np

from epifit.analysis.scenarios import Run, time_grid
from epifit.arrays import Values, thinned
from epifit.chance import process_of
from epifit.inference.histories import DRAWS, histories
from epifit.model.expressions import Expr
from epifit.model.system import Model
from epifit.study.region import Region, Scenario

if TYPE_CHECKING:
    from epifit.chance.process import Process

_FUTURES = 4  # of each past
_ON_PAPER = 100  # times at which a study without a table is read


def parting(region: Region, scenario: Scenario) -> float:
    """When a scenario parts from the fitted past: where the counts end, unless it begins sooner."""
    changes = scenario.parameters or scenario.pulses
    rewrites = scenario.start is None and changes and region.end <= region.last_count
    if scenario.initial or rewrites:
        return region.model.start
    own = np.inf if scenario.start is None else scenario.start
    return max(min(own, region.last_count, region.end), region.model.start)


class Futures:
    """A draw has the same past, and the same random numbers, in every run."""

    def __init__(
        self, region: Region, draws: Values, totals: Sequence[Expr], more: Collection[float]
    ) -> None:
        self._region, self._totals = region, totals
        times = [min(region.last_count, region.end), region.end, *more]
        times += [*time_grid(region.model.start, region.end, _ON_PAPER)] * region.on_paper
        self._fitted = fitted = self._process(region.model, draws, times)
        some = thinned(draws, DRAWS) or {"draw number": np.zeros(DRAWS)}
        self._past = histories(fitted, some, region.random("scenarios"))
        self.draws = {name: one.repeat(_FUTURES) for name, one in self._past.draws.items()}
        self.times = fitted.plan.edges[: int(fitted.timeline.interval_ending(region.end)) + 2]

    def run(self, scenario: Scenario, begin: float) -> Run:
        """From `begin` on, it no longer sees the counts."""
        region, fitted, past = self._region, self._fitted, self._past
        size, split = len(fitted.rows), int(fitted.timeline.interval_ending(begin)) + 1
        before = np.concatenate([past.start[None], past.paths[:split, :size]]).repeat(_FUTURES, 2)
        own = scenario.carried(past.draws)
        process = self._process(scenario.applied_to(region.model), own, self.times)
        first = int(process.timeline.interval_ending(begin)) + 1
        rows = process.timeline.interval_ending(self.times[split + 1 :])
        after = np.full((len(rows), *before.shape[1:]), np.nan)
        streams = region.random("futures").spawn(past.start.shape[1])
        for index, prepared in enumerate(process.prepared(own) if len(rows) else ()):
            if prepared:
                columns = slice(index * _FUTURES, (index + 1) * _FUTURES)
                state = before[-1, :, columns].copy()
                for row in map(fitted.rows.index, scenario.initial):
                    state[row] = prepared[1][row]
                onward = slice(first, rows[-1] + 1)
                run = process.run(prepared[0], state, streams[index], onward, blind=True)
                after[..., columns] = run.particles[rows - first, :size]
        paths = dict(zip(fitted.rows, np.concatenate([before, after]).swapaxes(0, 1), strict=True))
        cases, *totals = (
            paths[f"count {len(fitted.observed) + i}"] for i in range(1 + len(self._totals))
        )
        infected = sum((paths[one] for one in region.model.infected_people), 0 * cases)
        return Run({one: paths[one] for one in region.model.compartments}, infected, cases, totals)

    def _process(self, model: Model, draws: Values, times: Collection[float]) -> "Process":
        region, totals = self._region, [model.incidence, *self._totals]
        return process_of(region, list(draws), region.observed, model, region.end, times, totals)
