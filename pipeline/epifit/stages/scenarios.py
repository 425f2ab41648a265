"""Each scenario beside the baseline, draw by draw."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from epifit.analysis.runs import run_all
from epifit.analysis.scenarios import time_to_target
from epifit.analysis.thresholds import interval_of
from epifit.arrays import Array, Band, Interval, Values, thinned
from epifit.language import Notice, notice
from epifit.model.periodic import reproduction_of
from epifit.solver.steps import stepped_excess
from epifit.spreadsheet import Table, stacked
from epifit.stages.results import Results, StageResult
from epifit.stages.sample import best_of, draws_of
from epifit.study.region import BASELINE, UNCHANGED, Region

_DRAWS = 1024
_COARSE = 1.1  # R0 in whole steps, over R0; a step that is chosen gives about 1.05

INFECTED, CASES = "all infected", "cumulative cases"


@dataclass(frozen=True)
class Outcome:
    R0: Interval
    cases: Interval
    cases_averted: Interval
    peak: Interval
    time_to_target: Interval
    start: float
    share_reaching_target: float
    probability_extinct: float | None = None  # at the horizon, with whole people


@dataclass(frozen=True, eq=False)
class Scenarios(StageResult):
    stage = "scenarios"

    time: Array
    position: Array
    uncertain: bool
    paths: dict[str, dict[str, Band]]  # scenario -> a compartment, INFECTED or CASES
    outcomes: dict[str, Outcome]
    target: float
    extinct: dict[str, Array]  # the probability that nobody is infected, at each time
    stepped_R0: float | None  # at the best fit, of whole people in steps

    def table(self, scenario: str, names: Iterable[str] = ()) -> Table:
        """Of the paths with these names; by default of all."""
        table: Table = {"time": self.time}
        for name in names or self.paths[scenario]:
            band = self.paths[scenario][name]
            table[name] = band.median
            if self.uncertain:
                table |= {f"{name} q025": band.q025, f"{name} q975": band.q975}
        return table | (
            {"probability extinct": self.extinct[scenario]} if self.extinct and not names else {}
        )

    def whole_table(self) -> Table:
        return stacked({name: self.table(name) for name in self.paths}, "scenario")

    def summary_entries(self) -> Mapping[str, object]:
        return {"scenarios": self.outcomes}


def run(region: Region, results: Results) -> Scenarios:
    draws = thinned(draws_of(region, results), _DRAWS)
    scenarios = {BASELINE: UNCHANGED, **region.scenarios}
    found = run_all(region, draws, scenarios, 400 if draws else 1000)
    times, runs, parts = found.times, found.runs, found.parts
    begin = min(parts.values())
    starts = {n: parts[n] if s.start is None else max(s.start, begin) for n, s in scenarios.items()}
    starts[BASELINE] = begin

    paths, outcomes, extinct, notices = {}, {}, {}, []
    for name, scenario in scenarios.items():
        model, own, result = scenario.applied_to(region.model), scenario.carried(draws), runs[name]
        onward = result.infected[np.searchsorted(times, begin - 1e-9) :]
        if region.chance and region.chance.whole:
            left = sum((result.compartments[one] for one in model.infected), 0 * result.cases)
            extinct[name] = np.sum(left == 0, axis=1) / np.maximum(np.sum(left >= 0, axis=1), 1)
        if name == BASELINE:
            target = (
                region.settings.target or float(Band.of(onward.max(axis=0)[None]).median[0]) / 10
            )
        if failed := float(np.mean(np.isnan(result.cases[-1]))):
            notices.append(notice("unsolved_scenario", name=name, percent=100 * failed))
        every = model.totals(result.compartments, by_group=False) | model.totals(
            result.compartments
        )
        every |= {INFECTED: result.infected, CASES: result.cases}
        paths[name] = {key: Band.of(values) for key, values in every.items()}
        since = int(np.searchsorted(times, starts[name] - 1e-9))
        waited = time_to_target(times[since:], result.infected[since:], target)
        baseline = found.twins.get(parts[name], runs[BASELINE])
        outcomes[name] = Outcome(
            R0=interval_of(np.atleast_1d(reproduction_of(model).r0(own))),
            cases=interval_of(result.cases[-1]),
            cases_averted=interval_of(baseline.cases[-1] - result.cases[-1]),
            peak=interval_of(onward.max(axis=0)),
            time_to_target=interval_of(waited),
            start=starts[name],
            share_reaching_target=np.isfinite(waited).mean(),
            probability_extinct=float(extinct[name][-1]) if extinct else None,
        )
    positions = region.clock.positions(times)
    uncertain = bool(draws or region.chance)
    stepped, doubts = _in_steps(region, best_of(results))
    return Scenarios(
        times,
        positions,
        uncertain,
        paths,
        outcomes,
        target,
        extinct,
        stepped,
        notices=(*notices, *doubts),
    )


def _in_steps(region: Region, best: Values) -> tuple[float | None, list[Notice]]:
    if not (region.chance and region.chance.whole):
        return None, []
    reproduction = reproduction_of(region.model)
    r0, excess = (
        float(reproduction.r0(best)),
        stepped_excess(*reproduction.matrices(best), region.chance.step),
    )
    coarse = excess > _COARSE or r0 < 1 - 0.01 < 1 < r0 * excess
    doubt = notice("coarse_step.r0", R0=r0, stepped=r0 * excess)
    return r0 * excess, [doubt] * coarse
