"""How many rounds, at what coverage, meet the goal."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from epifit.analysis.effort import effort
from epifit.analysis.rounds import Plan
from epifit.analysis.thresholds import CERTAINTY, interval_of
from epifit.arrays import Array, Band, Interval, thinned
from epifit.language import notice
from epifit.model.periodic import reproduction_of
from epifit.spreadsheet import Table, rows_to_table
from epifit.stages.results import Results, StageResult
from epifit.stages.sample import draws_of
from epifit.study.region import BASELINE, Region


@dataclass(frozen=True)
class Needed:
    coverage: float
    rounds: int | None  # the fewest that meet the goal with 95% certainty
    median_rounds: int | None
    probability_R0_above_1: float | None  # once the rounds have stopped
    resurgence: Interval | None  # from the last round, where it met the goal; infinite if not seen


@dataclass(frozen=True, eq=False)
class Planned:
    before: Interval  # the prevalence just before the first round
    needed: list[Needed]
    probability: Array  # coverages x rounds, from 1 on
    level: Array  # the median prevalence, likewise but from 0 on


@dataclass(frozen=True, eq=False)
class RoundsNeeded(StageResult):
    stage = "rounds"

    plans: dict[str, Planned]  # by scenario
    uncertain: bool

    def table(self) -> Table:
        return rows_to_table(
            {"coverage": plan.needed[row].coverage, "rounds": column + 1, "probability": chance}
            | ({"scenario": name} if len(self.plans) > 1 else {})
            for name, plan in self.plans.items()
            for (row, column), chance in np.ndenumerate(plan.probability)
        )

    def summary_entries(self) -> Mapping[str, object]:
        return {
            "rounds": {n: {"before": p.before, "needed": p.needed} for n, p in self.plans.items()}
        }


def run(region: Region, results: Results) -> RoundsNeeded:
    rounds = region.rounds
    assert rounds
    draws = thinned(
        draws_of(region, results), max(effort(reproduction_of(region.model)).curve_draws, 1000)
    )
    plans, notices = dict[str, Planned](), []
    for name in rounds.plans:
        plan = Plan(region, name, draws)
        probability = np.mean(plan.levels < rounds.below, axis=2)
        level = np.array([Band.of(one).median for one in plan.levels])
        if BASELINE in plans and np.allclose(level, plans[BASELINE].level, rtol=1e-5, atol=0):
            continue  # the scenario only changes what the plan replaces
        needed = [_needed(plan, i, c, probability[i]) for i, c in enumerate(rounds.coverages)]
        plans[name] = Planned(interval_of(plan.levels[0, 0]), needed, probability[:, 1:], level)
        if failed := float(np.isnan(plan.levels[:, -1]).mean()):
            notices.append(notice("unsolved_scenario", name=name, percent=100 * failed))
    return RoundsNeeded(plans, bool(draws), notices=tuple(notices))


def _needed(plan: Plan, index: int, coverage: float, probability: Array) -> Needed:
    certain, likely = (
        int(np.argmax(probability >= level)) if probability.max() >= level else None
        for level in (CERTAINTY, 0.5)
    )
    if not certain:
        return Needed(coverage, certain, likely, None, None)
    r0, waited = plan.returns(index, certain)
    returns = (r0 > 1) & ~np.isnan(waited)
    again = interval_of(waited[returns]) if returns.any() else None
    return Needed(coverage, certain, likely, float(np.mean(r0 > 1)), again)
