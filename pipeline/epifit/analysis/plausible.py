"""The fixed values on which a fit rests, and how far each may be off."""

import numpy as np

from epifit.cases.periods import DAYS
from epifit.language import Language
from epifit.language.phrases import unit_text
from epifit.model.cycle import Cycle
from epifit.model.expressions import ZERO, Name, total
from epifit.model.parser import parse
from epifit.model.system import Model
from epifit.study.region import Region
from epifit.study.validation import used_parameters

_FACTOR = 2.0
_COUNTED = 0.1  # either way, for a population: a census is not that far off


def plausible_ranges(region: Region, model: Model) -> dict[str, tuple[float, float]]:
    """Those of the study; else half and double, within what is possible. `model` is as fitted."""
    used, values = used_parameters(region), model.values()
    rhythms = [parse(entry.every or "0") for entry in region.settings.pulses.values()]
    calendar = model.parameters_behind(total(rhythms).names) | Cycle(model).calendar()
    guessed = [
        n for note in region.notices if note.code == "placeholders" for n in note.details["names"]
    ]
    ranges = {}
    for name, parameter in model.parameters.items():
        if name not in used or name in region.priors or name in calendar:
            continue
        value = float(values[name])
        if parameter.plausible:
            low, high = parameter.plausible
        elif parameter.value.names or name in model.known:
            continue
        else:
            counted = name == model.population and name not in guessed
            factors = (1 - _COUNTED, 1 + _COUNTED) if counted else (1 / _FACTOR, _FACTOR)
            low, high = sorted(_nearest(region, model, name, value * f) for f in factors)
        if low < high:
            ranges[name] = (low, high)
    return ranges


def _nearest(region: Region, model: Model, name: str, wanted: float) -> float:
    """The value nearest to `wanted` at which nothing turns negative, and no share passes 1."""
    stated = float(model.values()[name])
    tried = np.linspace(stated, wanted, 1001)
    values = model.values({name: tried}, model.start)
    # So few that a crowding term stays small, as it is in 1 - I / K.
    point = values | dict.fromkeys(model.compartments, 1e-6)
    shares = [
        move.share.evaluate(values) for pulse in model.pulses.values() for move in pulse.moves
    ]
    shares += [measure.reporting.evaluate(values) for measure in region.measures]
    shares += [tried] * (model.parameters[name].unit == "share")
    with np.errstate(all="ignore"):
        amounts = [flow.rate.evaluate(point) for flow in model.flows]
    amounts += [*shares, *(1 - share for share in shares)]
    amounts += [] if model.endemic else list(model.initial_state({name: tried}).values())
    if control := model.controls.get(name):
        amounts += [tried - control.low, control.high - tried]
    signs = np.array([np.broadcast_to(amount, tried.shape) for amount in amounts]) >= -1e-15
    possible = np.logical_and.accumulate(signs[signs[:, 0]].all(axis=0))
    edge = float(tried[possible][-1])
    return edge if possible[-1] or edge == stated else float(f"{edge:.3g}")


def value_text(region: Region, name: str, value: float, say: Language) -> str:
    return region.date(name, value) or say.exact(float(f"{value:.3g}"))


def supposing(region: Region, name: str, value: float, fixed: bool, say: Language) -> str:
    """An assumption in words, to follow "if": a rate of leaving an infected stage as a duration."""
    model, text = region.model, value_text(region, name, value, say)
    if (unit := model.parameters[name].unit) not in ("", "share") and not region.is_date(name):
        text += f" {unit_text(say, unit, model.time_unit)}"
    if not fixed:
        return say("suppose.prior", name=name, value=text)
    model = model.written
    stages = [
        flow.source
        for flow in model.flows
        if flow.source
        and flow.rate in (Name(name) * Name(flow.source), Name(flow.source) * Name(name))
    ]
    if len(stages) != 1 or value <= 0 or stages[0] not in model.infected_people:
        return say("suppose.value", name=name, value=text)
    days = DAYS[model.time_unit] / value
    unit = "year" if days >= 2 * DAYS["year"] else "month" if days >= 90 else "day"
    time = f"{say.exact(float(f'{days / DAYS[unit]:.2g}'))} {say(f'units.{unit}')}"
    absent = dict.fromkeys({*model.infected} - {stages[0]}, ZERO)
    spreads = any(
        flow.new_infection and flow.rate.substitute(absent) != ZERO for flow in model.flows
    )
    key = "suppose.infectious" if spreads else "suppose.stage"
    return say(key, time=time, stage=stages[0], name=name, value=text)
