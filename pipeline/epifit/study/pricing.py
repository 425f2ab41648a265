"""The key `costs`."""

import math
from collections.abc import Mapping, Sequence

from epifit.cases.periods import DAYS
from epifit.document import Document
from epifit.errors import InputError, suggest
from epifit.language import Notice, notice
from epifit.model.expressions import ZERO, Expr, Num, total
from epifit.model.parser import dotted
from epifit.model.system import Model
from epifit.study.dates import fixed_time
from epifit.study.observations import flow_totals, read_quantity
from epifit.study.programme import Costs
from epifit.study.region import BASELINE, Region, Scenario
from epifit.study.schema import CostsEntry


def _implied(region: Region, document: Document) -> Expr:
    """Without unit costs, the controls cost what they add to the objective."""
    if not (objective := region.optimal):
        remedy = "Give one under `flows`, `compartments`, `pulses`, `scenarios` or `running`."
        raise document.error(("costs",), "nothing has a cost", remedy)
    running = objective.running.substitute(region.model.spelled(objective.levers))
    idle = {name: Num(lever.idle) for name, lever in objective.levers.items()}
    return running - running.substitute(idle)


def read_costs(region: Region, entry: CostsEntry, document: Document) -> Costs:
    model, objective = region.model, region.optimal
    starts = [model.start if one.start is None else one.start for one in region.scenarios.values()]
    starts += [objective.start] if objective else []
    if not starts:
        problem = "costs need something to compare"
        raise document.error(("costs",), problem, "Add `scenarios`, or `optimal`.")
    if entry.against and entry.against not in (names := [BASELINE, *region.scenarios]):
        problem = f"there is no scenario '{entry.against}'"
        raise document.error(("costs", "against"), problem, suggest(entry.against, names))
    pulses = {*model.pulses, *(name for one in region.scenarios.values() for name in one.pulses)}
    known: dict[str, Mapping[str, Expr]] = {
        "flows": flow_totals(model),
        "compartments": {
            name: read_quantity(model, name)
            for name in {
                *model.compartments,
                *model.totals(dict.fromkeys(model.compartments, 0)),
                *model.written.compartments,
            }
        },
        "pulses": dict.fromkeys(sorted(pulses), ZERO),
        "scenarios": dict.fromkeys(region.scenarios, ZERO),
    }
    prices: dict[str, dict[str, Expr]] = {kind: {} for kind in known}
    for kind, among in known.items():
        for name, text in getattr(entry, kind).items():
            with document.at("costs", kind, name):
                if name not in among:
                    raise InputError(
                        f"'{name}' is not among the study's {kind}", suggest(name, sorted(among))
                    )
                prices[kind][name] = (
                    model.read(text, model.parameters)
                    if kind == "scenarios"
                    else read_quantity(model, text)
                )
    for name in prices["pulses"]:
        with document.at("costs", "pulses", name):
            _require_one_reach(model, name, [model, *region.scenarios.values()])
    with document.at("costs", "running"):
        running = read_quantity(model, entry.running)
    running += total(
        price * known[kind][name]
        for kind in ("flows", "compartments")
        for name, price in prices[kind].items()
    )
    if not entry.priced:
        running = _implied(region, document)
    with document.at("costs", "cases"):
        cases = read_quantity(model, entry.cases) if entry.cases else model.incidence
    with document.at("costs", "from"):
        start = (
            fixed_time(model, region.clock, entry.first)
            if entry.first
            else max(min(starts), model.start)
        )
        if not model.start <= start < region.end:
            raise InputError(
                "costs begin before the start, or after the horizon", "Move one of them."
            )
    of_costs, of_cases = (
        math.log1p(rate) * DAYS[model.time_unit] / DAYS["year"] for rate in entry.discounts
    )
    return Costs(
        running,
        cases,
        prices["pulses"],
        prices["scenarios"],
        start,
        (of_costs, of_cases),
        entry.willingness,
        entry.currency,
        entry.against,
    )


def _require_one_reach(model: Model, name: str, owners: Sequence[Model | Scenario]) -> None:
    for pulse in (one.pulses[name] for one in owners if name in one.pulses):
        reaches = {(model.group_of(move.source), move.coverage) for move in pulse.moves}
        if len(reaches) > len(dict(reaches)):
            problem = f"the shares of '{name}' differ, so it is open how many people it reaches"
            raise InputError(problem, "Give the pulse a `coverage`, which multiplies the shares.")


def is_priced(region: Region, costs: Costs, name: str) -> bool:
    """Whether anything that a scenario changes has a cost of its own."""
    model, scenario = region.model, region.scenarios[name]
    priced = (pulse for key, pulse in model.pulses.items() if key in costs.pulses)
    names = costs.names.union(*(pulse.share_names for pulse in priced))
    return (
        name in costs.once
        or not costs.pulses.keys().isdisjoint(scenario.pulses)
        or not model.parameters_behind(names).isdisjoint(scenario.parameters)
    )


def about_prices(region: Region, costs: Costs, document: Document) -> list[Notice]:
    if not (entry := region.settings.costs):
        return []
    texts = {**entry.flows, **entry.compartments, **entry.pulses, **entry.scenarios}
    texts |= {"running": entry.running, "willingness": document.data["costs"].get("willingness")}
    free = [name for name in region.scenarios if not is_priced(region, costs, name)]
    levers = region.optimal.levers if region.optimal else {}
    free += [name for name in levers if name not in region.model.parameters_behind(costs.names)]
    doubts = dotted({name: str(text) for name, text in texts.items()})
    return doubts + [notice("unpriced", names=free)] * bool(free)
