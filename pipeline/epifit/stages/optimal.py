"""The best schedule of the controls and of each subset, and how it does over the posterior."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np

from epifit.analysis.optimal import Optimiser, Schedule, Unsolved
from epifit.analysis.runs import run_all, state_at
from epifit.analysis.thresholds import interval_of
from epifit.arrays import Array, Band, Interval, Values, thinned
from epifit.language import Notice, notice
from epifit.model.closed_forms import Conditions
from epifit.model.expressions import Num, Steps
from epifit.model.system import START
from epifit.solver.steering import Steering
from epifit.stages.results import Results, StageResult
from epifit.stages.sample import best_of, draws_of
from epifit.study.programme import Objective
from epifit.study.region import UNCHANGED, Region, Scenario

BEST, CONSTANT, NONE = "optimal", "best_constant", "no_control"
_DRAWS = 512
_EVERY_SUBSET = 4  # controls; of more, only each alone is tried


@dataclass(frozen=True, eq=False)
class Subset:
    controls: list[str]
    schedule: Schedule

    @property
    def name(self) -> str:
        return f"{BEST} {' + '.join(self.controls)}"


@dataclass(frozen=True)
class OverPosterior:
    cost: dict[str, Interval]
    probability_best: float  # that the schedule costs less than the best constant levels


@dataclass(frozen=True, eq=False)
class Optimal(StageResult):
    stage = "optimal"

    conditions: Conditions | None
    schedules: dict[str, Schedule] = field(default_factory=dict)  # empty if none was found
    subsets: list[Subset] = field(default_factory=list)
    time: Array | None = None
    paths: dict[str, dict[str, Band]] = field(default_factory=dict)
    posterior: OverPosterior | None = None
    controls: list[str] = field(default_factory=list)

    def summary_entries(self) -> Mapping[str, object]:
        if not self.schedules:
            return {"optimal": {"cost": None, "converged": False}}
        constant = self.schedules[CONSTANT]
        found = {
            "cost": self.schedules[BEST].cost,
            "converged": True,
            NONE: self.schedules[NONE].cost,
            CONSTANT: {
                "cost": constant.cost,
                "levels": dict(zip(self.controls, constant.levels[0], strict=True)),
            },
            "subsets": [
                {"controls": one.controls, "cost": one.schedule.cost} for one in self.subsets
            ],
        }
        return {"optimal": found | ({"posterior": self.posterior} if self.posterior else {})}


def as_scenario(objective: Objective, schedule: Schedule) -> Scenario:
    changes = {}
    for name, levels in zip(objective.levers, schedule.levels.T, strict=True):
        moves = np.flatnonzero(np.diff(levels)) + 1
        changes[name] = Steps(
            tuple(schedule.edges[moves].tolist()), tuple(map(Num, levels[[0, *moves]].tolist()))
        )
    return Scenario({}, objective.start, changes, {}, {})


def optimiser(region: Region, best: Values, draws: Values) -> Optimiser:
    objective, model = region.optimal, region.model.with_values(best)
    assert objective
    start = max(objective.start, best[START]) if model.waits else objective.start
    state = state_at(region, draws if region.chance else best, UNCHANGED, start)[1]
    steering = Steering(model, list(objective.levers), objective.running, objective.final, state)
    return Optimiser(steering, objective.levers, start, region.end)


def run(region: Region, results: Results) -> Optimal:
    from epifit.model.pontryagin import conditions, is_linear

    objective, draws = region.optimal, thinned(draws_of(region, results), _DRAWS)
    assert objective
    names, ranges = (
        list(objective.levers),
        {n: (v.low, v.high) for n, v in objective.levers.items()},
    )
    formulas = conditions(region.model, objective.running, objective.final, ranges)
    try:
        solver = optimiser(region, best_of(results), draws)
        constant = solver.best_constant(names)
        schedules = {BEST: solver.best(names, constant), CONSTANT: constant, NONE: solver.idle()}
    except Unsolved as reason:
        return Optimal(formulas, notices=(notice(f"optimal.{reason}"),))
    subsets, notices = [], list[Notice]()
    for size in range(1, len(names) if len(names) <= _EVERY_SUBSET else 2):
        for used in map(list, combinations(names, size)):
            try:
                subsets.append(Subset(used, solver.best(used, solver.best_constant(used))))
            except Unsolved:
                notices.append(notice("optimal.subset", names=used))
    for name, levels in zip(names, schedules[BEST].levels.T, strict=True):
        low, high = ranges[name]
        between = np.abs(2 * levels - low - high) < 0.999 * (high - low)
        if is_linear(region.model, objective.running, name):
            switches = np.count_nonzero(np.diff(2 * levels > low + high))
            singular = between.sum() > 2 * switches + 2  # a switch inside an interval shows so too
            notices += [notice("optimal.singular", name=name)] * bool(singular)
    subsets.append(Subset(names, schedules[BEST]))
    notices += [notice("optimal.rough")] * any(one.schedule.rough for one in subsets)
    found = Optimal(formulas, schedules, subsets, controls=names, notices=tuple(notices))
    return _with_runs(found, region, objective, draws)


def _with_runs(found: Optimal, region: Region, objective: Objective, draws: Values) -> Optimal:
    scenarios = {name: as_scenario(objective, one) for name, one in found.schedules.items()}
    runs, paths, costs = run_all(region, draws, scenarios, 200, [objective.running]), {}, {}
    for name, one in runs.runs.items():
        amounts = region.model.totals(one.compartments, by_group=False)
        paths[name] = {key: Band.of(values) for key, values in amounts.items()}
        last = {key: values[-1] for key, values in one.compartments.items()}
        final = objective.final.evaluate(region.model.values(runs.draws, region.end) | last)
        costs[name] = one.totals[0][-1] - one.totals[0][runs.row(objective.start)] + final
    over = OverPosterior(
        {name: interval_of(values) for name, values in costs.items()},
        float(np.mean(costs[BEST] < costs[CONSTANT])),
    )
    return replace(
        found, time=runs.times, paths=paths, posterior=over if draws or region.chance else None
    )
