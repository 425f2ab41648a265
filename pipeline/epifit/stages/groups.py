"""Vaccinating each group alone, and the group in which a dose does most."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from epifit.analysis.effort import effort
from epifit.analysis.groups import Reproductive, campaigns, with_protection
from epifit.analysis.thresholds import CERTAINTY, interval_of, quantiles
from epifit.arrays import Array, Interval, Values, some_of, thinned
from epifit.model.periodic import reproduction_of
from epifit.model.system import Model
from epifit.records import Number
from epifit.solver.endemic import EndemicSolver
from epifit.stages.results import Results, StageResult
from epifit.stages.sample import best_of, draws_of
from epifit.study.region import Region

_IMMUNE = 0.05  # the share by which R_start must differ from R0 to be worth its own table


@dataclass(frozen=True)
class Alone:
    needed: Interval  # the share of the group to make immune; infinite if all is not enough
    level_95: Number
    lowest_R: Interval
    dose: Interval  # the percentage by which R falls for doses numbering 1% of the population
    probability_best: float


@dataclass(frozen=True, eq=False)
class Groups(StageResult):
    stage = "groups"

    sizes: dict[str, float]
    contacts: Array
    alone: dict[str, dict[str, Alone]]  # R0, and R_start where people start immune -> group

    def best(self, quantity: str) -> str:
        return max(self.sizes, key=lambda group: self.alone[quantity][group].dose.median)

    def summary_entries(self) -> Mapping[str, object]:
        return {"groups": {"sizes": self.sizes, "contacts": self.contacts, **self.alone}}


def run(region: Region, results: Results) -> Groups:
    best, model = best_of(results), with_protection(region.model)
    assert model.strata
    reproduction = reproduction_of(model)
    work = effort(reproduction)
    draws = thinned(draws_of(region, results), work.frontier_draws)
    state = (EndemicSolver(region.model, draws) if model.endemic else model).initial_state(draws)

    def at_start(some: Values, rows: Array) -> Array:
        return reproduction.effective(
            some_of(state, rows if draws else 0 * rows), some, model.start
        )

    numbers: dict[str, Reproductive] = {"R0": lambda some, rows: reproduction.r0(some)}
    ratio = reproduction.effective(state, draws, model.start) / reproduction.r0(draws)
    if abs(np.nanmedian(ratio) - 1) > _IMMUNE:
        numbers["R_start"] = at_start
    sizes = _sizes(
        model, reproduction.invaded_state(best) if model.endemic else model.initial_state(best)
    )
    shares = np.array([*sizes.values()])[:, None] / sum(sizes.values())
    alone = {}
    for name, number in numbers.items():
        found = campaigns(model, number, draws, 1e-4 if draws else 1e-9)
        dose = found.slope / number(draws, np.arange(found.slope.shape[1])) / shares
        tops = dose >= dose.max(axis=0) * (1 - 1e-6)
        alone[name] = {
            group: Alone(
                interval_of(found.needed[i]),
                float(quantiles(found.needed[i], CERTAINTY)),
                interval_of(found.lowest[i]),
                interval_of(dose[i]),
                float(np.mean(tops[i] / np.maximum(tops.sum(axis=0), 1))),
            )
            for i, group in enumerate(model.groups)
        }
    values = model.values(best)
    contacts = np.array([[one.evaluate(values) for one in row] for row in model.strata.contacts])
    return Groups(sizes, contacts, alone)


def _sizes(model: Model, state: Values) -> dict[str, float]:
    assert model.strata
    people = model.written.people
    return {
        group: float(
            sum(state[part] for name in people for part in model.strata.parts(name, group))
        )
        for group in model.groups
    }
