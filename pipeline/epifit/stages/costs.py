"""What each scenario, and each subset of the optimal controls, costs and averts."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from epifit.analysis.economics import Standing, acceptability, standings
from epifit.analysis.runs import Runs, run_all
from epifit.analysis.scenarios import Run
from epifit.analysis.thresholds import interval_of
from epifit.arrays import Array, Interval, thinned
from epifit.language import Language, notice
from epifit.model import roles
from epifit.model.expressions import ONE, TIME, Expr, Name, Num, Op, long_total
from epifit.model.system import Model
from epifit.records import Number, flat, keyed
from epifit.spreadsheet import Table, rows_to_table
from epifit.stages.optimal import NONE, Optimal, as_scenario
from epifit.stages.results import Results, StageResult
from epifit.stages.sample import draws_of
from epifit.study.pricing import is_priced
from epifit.study.programme import Costs
from epifit.study.region import BASELINE, UNCHANGED, Region, Scenario, without_scenario

_DRAWS = 1024
_SHOWN = 300  # draws on the plane
_PRICES = 201


@dataclass(frozen=True)
class Option(Standing):
    """Costs and cases are means, since ratios of those are what a budget meets."""

    cost: Number
    cases_averted: Number
    acer: Number  # for each case averted, against the reference
    cost_interval: Interval
    averted_interval: Interval
    controls: list[str] | None = None  # where it is an optimal schedule
    probability_best: float | None = None  # at the stated willingness to pay


@dataclass(frozen=True, eq=False)
class Costed(StageResult):
    stage = "costs"

    reference: str
    options: dict[str, Option]  # by rising cost; empty where there is nothing to compare
    willingness: Array
    probability: Array  # prices x options
    cloud: Array  # (cases averted, added cost) x options x draws

    @property
    def uncertain(self) -> bool:
        return bool(self.cloud.shape[-1] > 1)

    @property
    def efficient(self) -> dict[str, Option]:
        return {name: one for name, one in self.options.items() if one.status == "efficient"}

    def label(
        self, region: Region, name: str, say: Language, symbol: Callable[[str], str] = str
    ) -> str:
        if controls := self.options[name].controls:
            return say("option.subset", names=" + ".join(map(symbol, controls)))
        stated = name == BASELINE or name in region.scenarios
        return region.scenario_label(name, say) if stated else say("option.no_control")

    def table(self) -> Table:
        return rows_to_table(
            {"option": name} | flat(keyed(replace(one, controls=None)))
            for name, one in self.options.items()
        )

    def summary_entries(self) -> Mapping[str, object]:
        return {"costs": self.options}


def run(region: Region, results: Results) -> Costed:
    costs, draws = region.costs, thinned(draws_of(region, results), _DRAWS)
    assert costs
    scenarios, controls = {BASELINE: UNCHANGED}, {}
    for name, one in region.scenarios.items():
        if region.settings.costs or is_priced(region, costs, name):
            scenarios[name] = one
    if region.optimal and (optimal := results[Optimal]).schedules:
        values = region.model.values(t=np.linspace(region.optimal.start, region.end, 50))
        if not all(np.all(values[n] == lever.idle) for n, lever in region.optimal.levers.items()):
            scenarios[NONE] = as_scenario(region.optimal, optimal.schedules[NONE])
        for subset in optimal.subsets:
            controls[subset.name] = subset.controls
            scenarios[subset.name] = as_scenario(region.optimal, subset.schedule)
    reference, none = costs.against or (NONE if NONE in scenarios else BASELINE), np.zeros(0)
    if len(scenarios) < 2:
        return Costed(reference, {}, none, none, none)
    models = [one.applied_to(region.model) for one in scenarios.values()]
    moments = [t for m in models for p in m.pulses.values() for t in p.pinned(m.values()).times]
    totals = [
        rate * _discount(discount, costs.start)
        for rate, discount in zip((costs.running, costs.cases), costs.discounts, strict=True)
    ]
    runs = run_all(region, draws, scenarios, 1, totals, [costs.start, *moments])
    spent = np.array([_spent(region, costs, runs, name, one) for name, one in scenarios.items()])
    cases = {name: _since(runs, one.totals[1], costs.start) for name, one in runs.runs.items()}
    averted = cases[reference] - np.array([*cases.values()])
    solved = np.isfinite(spent + averted).all(axis=0)
    notices = [notice("unsolved_scenario", name="costs", percent=100 * float(np.mean(~solved)))]
    if not solved.any():
        return Costed(reference, {}, none, none, none, notices=tuple(notices))
    found = _compared(
        list(scenarios),
        reference,
        _levelled(spent[:, solved]),
        _levelled(averted[:, solved]),
        costs,
    )
    options = {
        name: replace(one, controls=controls.get(name)) for name, one in found.options.items()
    }
    notices *= not solved.all()
    if controls and not costs.against and options[whole := [*controls][-1]].cases_averted < 0:
        notices.append(notice("more_cases", name=whole))
    return replace(found, options=options, notices=tuple(notices))


def _discount(rate: float, start: float) -> Expr:
    return Op("exp", (Num(rate) * (Num(start) - Name(TIME)),)) if rate else ONE


def _since(runs: Runs, total: Array, start: float) -> Array:
    return np.asarray(total[-1] - total[runs.row(start)])


def _spent(region: Region, costs: Costs, runs: Runs, name: str, scenario: Scenario) -> Array:
    model, own = scenario.applied_to(region.model), scenario.carried(runs.draws)
    run: Run = runs.runs[name]
    spent = _since(runs, run.totals[0], costs.start)
    discount = _discount(costs.discounts[0], costs.start)
    if name in costs.once:
        values = model.values(own, max(costs.start, scenario.start or costs.start))
        spent = spent + (costs.once[name] * discount).evaluate(values)
    for key, price in costs.pulses.items():
        for pulse in (
            model.pulses[one] for one in (key, without_scenario(key)) if one in model.pulses
        ):
            # A round reaches people whatever their state, in the groups that it moves.
            reached = {
                person: (move.coverage or move.share) * Name(person)
                for move in reversed(pulse.moves)
                for person in _neighbours(model, move.source)
            }
            each = price * discount * long_total([*reached.values()])
            for time in pulse.pinned(model.values()).times:
                if costs.start - 1e-9 <= time < region.end:
                    state = {n: path[runs.row(time)] for n, path in run.compartments.items()}
                    spent = spent + each.evaluate(model.values(own, time) | state)
    return np.asarray(spent)


def _neighbours(model: Model, name: str) -> list[str]:
    """The living people of the same group."""
    group, dead = model.group_of(name), roles.dead(model)
    return [one for one in model.people if model.group_of(one) == group and one not in dead]


def _levelled(values: Array) -> Array:
    """Options x draws, where rows that differ only by the solver's error are made the same."""
    slight = 1e-6 * np.abs(values).max()
    first = [next(row for row in values if np.abs(row - own).max() <= slight) for own in values]
    return np.array(first)


def _compared(
    names: list[str], reference: str, spent: Array, averted: Array, costs: Costs
) -> Costed:
    cost, effect = (
        dict(zip(names, one.mean(axis=1).tolist(), strict=True)) for one in (spent, averted)
    )
    ranked = standings(cost, effect)
    order = [names.index(name) for name in ranked]
    spent, averted, added = (
        spent[order],
        averted[order],
        spent[order] - spent[names.index(reference)],
    )
    ratios = [one.icer for one in ranked.values() if one.icer > 0]
    top = 2 * max([*ratios, costs.willingness or 0]) or 1.0
    prices = np.linspace(0, top, _PRICES)
    if ratios and top > 40 * min(ratios):
        prices = np.append(0, np.geomspace(min(ratios) / 4, top, _PRICES - 1))
    stated = acceptability(spent, averted, np.array([costs.willingness or 0]))[0]
    slight = 1e-6 * np.abs(averted).max()
    options = {
        name: Option(
            **vars(standing),
            cost=cost[name],
            cases_averted=effect[name],
            acer=(cost[name] - cost[reference]) / effect[name] if effect[name] > slight else np.nan,
            cost_interval=interval_of(spent[i]),
            averted_interval=interval_of(averted[i]),
            probability_best=float(stated[i]) if costs.willingness else None,
        )
        for i, (name, standing) in enumerate(ranked.items())
    }
    cloud = np.array([averted, added])[..., :: -(-spent.shape[1] // _SHOWN)]
    return Costed(reference, options, prices, acceptability(spent, averted, prices), cloud)
