"""Scenarios side by side on the same draws, solved or with chance in them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from epifit.analysis.futures import Futures, parting
from epifit.analysis.scenarios import Run, Runner, time_grid
from epifit.arrays import Array, Values, thinned
from epifit.chance import process_of
from epifit.inference.histories import DRAWS, histories
from epifit.model.expressions import Expr
from epifit.solver.endemic import EndemicSolver
from epifit.solver.trajectories import Solver
from epifit.study.region import UNCHANGED, Region, Scenario


@dataclass(frozen=True, eq=False)
class Runs:
    times: Array
    runs: dict[str, Run]
    parts: dict[str, float]  # when each leaves the fitted past
    twins: dict[float, Run]  # baselines that part at other times, and so share a scenario's luck
    draws: Values  # one for each column

    def row(self, time: float) -> int:
        return min(int(np.searchsorted(self.times, time - 1e-9)), len(self.times) - 1)


def run_all(
    region: Region,
    draws: Values,
    scenarios: Mapping[str, Scenario],
    points: int,
    totals: Sequence[Expr] = (),
    more: Collection[float] = (),
) -> Runs:
    """At about so many `points` up to the horizon, and at the times in `more`."""
    more = [*more, *(one.start for one in scenarios.values() if one.start is not None)]
    more = [time for time in more if region.model.start <= time <= region.end]
    if not region.chance:
        times = np.union1d(time_grid(region.model.start, region.end, points), more)
        runs = {n: _solved(region, draws, one, times, totals) for n, one in scenarios.items()}
        return Runs(times, runs, dict.fromkeys(scenarios, region.model.start), {}, draws)
    futures = Futures(region, draws, totals, more)
    parts = {name: parting(region, one) for name, one in scenarios.items()}
    runs = {name: futures.run(one, parts[name]) for name, one in scenarios.items()}
    earlier = {*parts.values()} - {parting(region, UNCHANGED)}
    twins = {time: futures.run(UNCHANGED, time) for time in earlier}
    return Runs(futures.times, runs, parts, twins, futures.draws)


def initial_of(region: Region, draws: Values, scenario: Scenario) -> Values:
    stated = scenario.applied_to(region.model).initial_state(scenario.carried(draws))
    if not region.model.endemic:
        return stated
    endemic = EndemicSolver(region.model, draws, None, 1e-8).initial_state(draws)
    return endemic | {key: stated[key] for key in scenario.initial}


def _solved(
    region: Region, draws: Values, scenario: Scenario, times: Array, totals: Sequence[Expr]
) -> Run:
    model, own = scenario.applied_to(region.model), scenario.carried(draws)
    runner = Runner(model, own, 1e-7 if draws else 1e-9, True, totals)
    return runner(own, times, initial_of(region, draws, scenario))


def state_at(
    region: Region, draws: Values, scenario: Scenario, time: float
) -> tuple[Values, dict[str, Array]]:
    """The draws, as the scenario's model takes them, and their states just before `time`.

    With chance, that is the filtered state as far as the counts go, and the mean course after it.
    """
    model, begin = scenario.applied_to(region.model), min(time, region.last_count)
    if region.chance and begin > model.start:
        process = process_of(region, list(draws), region.observed, None, begin, [begin])
        past = histories(process, thinned(draws, DRAWS), region.random("past"))
        rows = past.paths[int(process.timeline.interval_ending(begin))]
        model, draws = replace(model, start=begin), past.draws
        state: Values = dict(zip(model.compartments, rows, strict=False))
    else:
        state = initial_of(region, draws, scenario)
    own = scenario.carried(draws)
    paths = Solver(model, own, tolerance=1e-9, once=True).solve(own, np.array([time]), state)
    return own, {name: path[0] for name, path in paths.items()}
