"""Each scenario beside the baseline, draw by draw."""

import numpy as np

from epifit.analysis.scenarios import Run, Runner, time_grid, time_to_target
from epifit.analysis.thresholds import quantiles
from epifit.arrays import Array, thinned
from epifit.language import notice
from epifit.model.hosts import hosts
from epifit.model.reproduction import Reproduction
from epifit.stages.records import Done, Record, Table, band, draws_of
from epifit.study.region import BASELINE, Region, Scenario

_DRAWS = 1024


def run(region: Region, done: Done) -> Record:
    draws = thinned(draws_of(region, done), _DRAWS)
    scenarios = {BASELINE: Scenario({}, None, {}, {}, {}), **region.scenarios}
    starts = {
        n: max(s.start if s.start is not None else -np.inf, region.model.start)
        for n, s in scenarios.items()
    }
    grid = time_grid(region.model.start, region.end, 400 if draws else 1000)
    times = np.union1d(grid, list(starts.values()))
    people = hosts(Reproduction(region.model))
    paths: dict[str, Table] = {}
    outcomes: dict[str, Record] = {}
    notices = []
    for name, scenario in scenarios.items():
        model, own = scenario.applied_to(region.model), scenario.carried(draws)
        result = Runner(model, own, people, 1e-7 if draws else 1e-9)(own, times)
        if name == BASELINE:
            baseline = result
            target = (
                region.settings.target
                or float(band(result.infected.max(axis=0)[None])["median"][0]) / 10
            )
        if failed := float(np.mean(np.isnan(result.cases[-1]))):
            notices.append(notice("unsolved_scenario", name=name, percent=100 * failed))
        paths[name] = _path(region, times, result, bool(draws))
        since = int(np.searchsorted(times, starts[name]))
        waited = time_to_target(times[since:], result.infected[since:], target)
        measures = {
            "R0": np.atleast_1d(Reproduction(model).r0(own)),
            "cases": result.cases[-1],
            "cases_averted": baseline.cases[-1] - result.cases[-1],
            "peak": result.infected.max(axis=0),
            "time_to_target": waited,
        }
        outcomes[name] = {key: _interval(values, bool(draws)) for key, values in measures.items()}
        outcomes[name] |= {
            "start": starts[name],
            "share_reaching_target": np.isfinite(waited).mean(),
        }
    return {
        "paths": paths,
        "outcomes": outcomes,
        "target": target,
        "horizon": region.end,
        "notices": notices,
    }


def _path(region: Region, times: Array, result: Run, uncertain: bool) -> Table:
    table: Table = {"time": times, "position": region.clock.positions(times)}
    totals = {"all infected": result.infected, "cumulative cases": result.cases}
    for name, values in (result.compartments | totals).items():
        spread = band(values)
        table[name] = spread["median"]
        table |= {f"{name} {key}": spread[key] for key in ("q025", "q975") if uncertain}
    return table


def _interval(values: Array, uncertain: bool) -> Record:
    known = values[~np.isnan(values)]
    low, median, high = quantiles(known if len(known) else values, [0.025, 0.5, 0.975])
    return {"median": median} | ({"q025": low, "q975": high} if uncertain else {})
