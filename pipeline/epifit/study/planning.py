"""The keys `rounds` and `optimal`."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from epifit.document import Document
from epifit.errors import InputError, suggest
from epifit.language import Notice, notice
from epifit.model.expressions import Expr, Name, Op, total
from epifit.model.parser import constant, parse
from epifit.model.schema import PulseEntry
from epifit.model.system import START, Control, Pulse
from epifit.model.timing import Timing, read_moves, repeated
from epifit.study.dates import fixed_time
from epifit.study.observations import read_quantity
from epifit.study.pricing import about_prices, read_costs
from epifit.study.programme import COVERAGE, Lever, Objective, Rounds
from epifit.study.region import BASELINE, UNCHANGED, Region
from epifit.study.schema import CostsEntry, OptimalEntry, RoundsEntry

_MOST_CONTROLS = 8


def planned(
    region: Region, document: Document, pulses: Mapping[str, PulseEntry], timing: Timing
) -> Region:
    """`pulses` are the study's and the model's, as written."""
    file = region.settings
    if file.rounds:
        with document.at("rounds"):
            rounds, notices = _rounds(region, file.rounds, pulses, timing)
        region = replace(region, rounds=rounds, notices=(*region.notices, *notices))
    if file.optimal:
        with document.at("optimal"):
            region = replace(region, optimal=_objective(region, file.optimal))
    if file.costs or file.optimal:
        costs = read_costs(region, file.costs or CostsEntry(), document)
        notices = about_prices(region, costs, document)
        region = replace(region, costs=costs, notices=(*region.notices, *notices))
    return region


def _rounds(
    region: Region, entry: RoundsEntry, pulses: Mapping[str, PulseEntry], timing: Timing
) -> tuple[Rounds, list[Notice]]:
    every = {BASELINE: pulses} | {
        name: {**pulses, **one.pulses} for name, one in region.settings.scenarios.items()
    }
    found = {name: own[entry.pulse] for name, own in every.items() if entry.pulse in own}
    if not found:
        names = dict.fromkeys(name for own in every.values() for name in own)
        remedy = suggest(entry.pulse, names) if names else "Add it under `pulses`."
        raise InputError(f"there is no pulse '{entry.pulse}'", remedy)
    if not (found := {name: pulse for name, pulse in found.items() if pulse.every}):
        raise InputError(f"the pulse '{entry.pulse}' does not repeat", "Give it `every`.")
    if max(entry.coverage) > 1 - entry.never + 1e-12:
        problem = f"only {1 - entry.never:g} can be reached, not {max(entry.coverage):g}"
        raise InputError(problem, "Lower `coverage`, or `never`.")
    prevalence, below = read_quantity(region.model, entry.prevalence), constant(entry.below)
    if prevalence.names.isdisjoint(region.model.compartments) or below <= 0:
        remedy = "Write it like `prevalence: I / N` and `below: 0.01`."
        raise InputError("the goal needs a compartment, and a level above 0", remedy)
    if below >= 1 >= prevalence.evaluate(region.model.values() | region.model.evenly_filled()):
        problem = f"'{entry.prevalence}' is a share, and so always below {below:g}"
        raise InputError(problem, "Write `below: 0.01` for 1%.")
    plans = {name: _plan(region, name, pulse, entry, timing) for name, pulse in found.items()}
    notices = [
        notice("rounds.share", name=entry.pulse, share=share)
        for share in dict.fromkeys(
            p.share for p in found.values() if _is_whole_share(p) and isinstance(p.share, str)
        )
        if isinstance(value := parse(share), Op) and value.names
    ]
    coverages = tuple(sorted({*entry.coverage}))
    return Rounds(
        entry.pulse, plans, coverages, prevalence, below, entry.never, entry.label
    ), notices


def _is_whole_share(pulse: PulseEntry) -> bool:
    """Whether a coverage takes the place of its share, and does not multiply it."""
    return not (pulse.coverage or pulse.moves) and isinstance(pulse.share, str)


def _plan(
    region: Region, name: str, pulse: PulseEntry, entry: RoundsEntry, timing: Timing
) -> Pulse:
    scenario = region.scenarios.get(name, UNCHANGED)
    model = scenario.applied_to(region.model)
    firsts = [timing.when(model, text) for text in pulse.at]
    if not firsts or not model.parameters_behind(total(firsts).names).isdisjoint(region.priors):
        raise InputError(f"'{entry.pulse}' needs a stated first round", "Give it a fixed `at`.")
    begin = model.start if scenario.start is None else scenario.start
    begin = max(begin, region.priors[START].high) if model.waits else begin
    begin = max(begin, fixed_time(model, region.clock, entry.first)) if entry.first else begin
    values = model.values(t=max(begin, model.reference_time))
    every = float(parse(pulse.every or "").evaluate(values))
    starts = sorted(float(first.evaluate(values)) for first in firsts)
    times = repeated(starts, every, max(begin, starts[-1]) + (entry.most + 1) * every)
    times = [time for time in times if time >= begin - 1e-9][: entry.most + 1]
    stated = pulse.model_copy(update={"share": {}}) if _is_whole_share(pulse) else pulse
    return Pulse(read_moves(region.model, stated, Name(COVERAGE)), tuple(times))


def _objective(region: Region, entry: OptimalEntry) -> Objective:
    model, levers = region.model, {}
    running, final = read_quantity(model, entry.minimise), read_quantity(model, entry.final)
    start = fixed_time(model, region.clock, entry.start) if entry.start else model.start
    if not model.start <= start < region.end:
        raise InputError(
            "the control begins before the start, or after the horizon", "Move one of them."
        )
    names = [
        version for name in entry.controls or model.controls for version in model.versions(name)
    ]
    if not 0 < len(names) <= _MOST_CONTROLS:
        raise InputError(
            f"there must be 1 to {_MOST_CONTROLS} controls", "List them under `controls`."
        )
    acting = model.parameters_behind(model.rate_names)
    at_once = model.parameters_behind(model.pulse_names | final.names | model.dates)
    for name in dict.fromkeys(names):
        control = model.controls.get(name, Control(0.0, 1.0))
        if name in region.priors or (region.chance and name in region.chance.drifts):
            remedy = f"Add a control that changes it, as in `{name}: {name}_0 * (1 + u)`."
            raise InputError(f"'{name}' is fitted, so it cannot be chosen", remedy)
        if name not in acting or name in at_once:
            remedy = "Choose one that only sets rates; `rounds` plans pulses."
            raise InputError(f"'{name}' changes no flow, or acts at one moment", remedy)
        if math.isinf(control.high):
            raise InputError(
                f"'{name}' has no upper limit", "Give it a finite `range` under `controls`."
            )
        levers[name] = Lever(control.low, control.high, _idle(region, running, name, control))
    return Objective(running, final, levers, start)


def _idle(region: Region, running: Expr, name: str, control: Control) -> float:
    """The level that costs least in itself; the present one, if they all cost the same.

    Few are infected, so that cases prevented do not pass for a control that is cheap.
    """
    model = region.model
    present = float(np.clip(model.values()[name], control.low, control.high))
    levels = np.append(present, np.linspace(control.low, control.high, 101))
    state = model.evenly_filled()
    state |= {one: 1e-6 * state[one] for one in model.infected}
    with np.errstate(all="ignore"):
        costs = running.evaluate(model.values({name: levels}) | state) + 0 * levels
    return float(levels[np.argmin(np.nan_to_num(costs, nan=np.inf))])
