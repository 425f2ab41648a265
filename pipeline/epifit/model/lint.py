"""Mistakes in a model that still let it run."""

import re
from collections.abc import Sequence

import numpy as np

from epifit.errors import InputError, listed
from epifit.language import Notice, notice
from epifit.model import roles
from epifit.model.cycle import Cycle
from epifit.model.expressions import ZERO, Expr, Name, Steps, total
from epifit.model.pairing import split_terms
from epifit.model.periodic import reproduction_of
from epifit.model.printing import to_text
from epifit.model.probes import Probe
from epifit.model.reproduction import Reproduction
from epifit.model.system import Flow, Model

_PROBES = 400
_LEAVING = re.compile(f"{roles.DEATH.pattern}|migrat|remov|exit", re.I)


def lint(model: Model, also_used: frozenset[str] = frozenset()) -> list[Notice]:
    """Everything doubtful about a model. `also_used` are parameters that a study uses."""
    written = model.written
    point = Probe(written, count=_PROBES).point
    with np.errstate(all="ignore"):
        return [
            *[notice("also_infected", names=list(model.unlisted))] * bool(model.unlisted),
            *(
                note
                for note in (model.strata.notices if model.strata else ())
                if note.code != "read"
            ),
            *_leaks(written, point),
            *_uncounted(written),
            *_negatives(written, point),
            *_unused(model, also_used),
            *_idle_controls(model),
            *_next_generation(model),
        ]


def require_r0(reproduction: Reproduction, doubts: Sequence[Notice] = ()) -> None:
    """Refuse a model whose stated values give it no R0. `doubts` may name the term at fault."""
    model = reproduction.model
    state = reproduction.invaded_state()
    if not np.isfinite(list(state.values())).all():
        raise InputError(
            "the model has no disease-free state: without the disease its population never settles",
            "Balance births with deaths, or make one of them depend on the population's size.",
        )
    naive = roles.susceptible(model)
    if naive and not any(model.initial_state().values()) and not any(state.values()):
        raise InputError(
            "the population is closed and empty, so it has no disease-free state",
            "Give its size under `initial`.",
        )
    if np.isnan(reproduction.r0()):
        raise InputError(
            "the next-generation assumptions are broken, so the model has no R0: "
            "infected people never leave, or a rate of infection is negative or undefined",
            " ".join(
                doubt.text() for doubt in doubts if doubt.code in ("negative", "next_generation")
            )
            or f"Give each of {listed(model.infected)} a way out, and keep shares within 0 and 1.",
        )


def about_time(model: Model, moment: str | dict[str, str]) -> list[Notice]:
    """What changes in the model that R0 does not take in. `moment` names its reference time."""
    if model.autonomous:
        return []
    cycle = Cycle(model)
    if cycle and model.at_one_moment:
        return [notice("time_varying.moment", time=moment)]
    once = [name for name, pulse in model.pulses.items() if pulse.every is None]
    changes = cycle.lasting_changes()
    key = "time_varying" if all(isinstance(c, Steps) for c in changes) else "time_varying.trend"
    found = [notice(key, time=moment)] * bool(changes)
    return found + [notice("time_varying.pulses", names=once)] * bool(once)


def imports(reproduction: Reproduction) -> list[Flow]:
    """Flows that infect people even when nobody is infected."""
    model = reproduction.model
    point = model.values() | reproduction.invaded_state()
    with np.errstate(all="ignore"):
        return [f for f in model.flows if f.target in model.infected and f.rate.evaluate(point) > 0]


def _leaks(model: Model, point: dict[str, np.ndarray]) -> list[Notice]:
    """Losses that reach no compartment and do not look like deaths."""

    def per_capita(source: str, rate: Expr) -> np.ndarray:
        return np.asarray((rate / Name(source)).evaluate(point))

    def same(a: np.ndarray, b: np.ndarray) -> bool:
        return bool(np.allclose(a, b, rtol=1e-9, atol=0))

    exits = [(f, per_capita(f.source, f.rate)) for f in model.flows if f.source and not f.target]
    transfers = [per_capita(f.source, f.rate) for f in model.flows if f.source and f.target]
    acting, at_risk = roles.active(model), [f.source for f in model.flows if f.new_infection]
    unfed = {*model.compartments} - {f.target for f in model.flows} - {*roles.susceptible(model)}
    found, grown = [], {*model.people, *model.infected, *at_risk}
    for flow, rate in exits:
        group = next(group for group in roles.populations(model) if flow.source in group)
        group = [name for name in group if name in grown]
        sharing = {other.source for other, other_rate in exits if same(rate, other_rate)}
        if _LEAVING.search(flow.name) or not _proportional(flow, point):
            continue
        if flow.source not in grown:
            continue  # most of a vector's young never become biting adults
        if len(group) > 1 and sharing >= {*group} & {*acting} and not unfed - {*acting}:
            continue  # everyone's death rate
        moved_elsewhere = any(same(rate, other) for other in transfers)
        only_exit = sum(other.source == flow.source for other, _ in exits) == 1
        if flow.source in model.infected:
            # A death from the disease, unless an uninfected compartment is waiting for them.
            ordinary = len(sharing) > 1 or not unfed - {*model.infected}
        else:
            ordinary = only_exit or len(group) == 1 or sharing >= {*group} - {*model.infected}
        if moved_elsewhere or not ordinary:
            found.append(notice("leak", term=to_text(flow.written), compartment=flow.source))
    return found


def _uncounted(model: Model) -> list[Notice]:
    """Unlisted compartments that contacts fill, and that lead where the infected go."""
    probe, infected, links = Probe(model), {*model.infected}, roles.transfers(model)
    at_risk = {flow.source for flow in model.flows if flow.new_infection}
    after = {target for source, target in links if source in infected} - at_risk
    found = (
        flow.target
        for flow in model.flows
        if flow.source in at_risk and flow.target not in {*infected, *at_risk, None}
        if probe.acts(flow.rate) and not probe.acts(flow.rate, probe.compartments - infected)
        if (exits := {b for a, b in links if a == flow.target}) and exits <= after
    )
    return [notice("uncounted", name=name) for name in dict.fromkeys(found)]


def _proportional(flow: Flow, point: dict[str, np.ndarray]) -> bool:
    return bool(np.all(flow.rate.evaluate(point | {flow.source or "": 0.0}) == 0))


def _negatives(model: Model, point: dict[str, np.ndarray]) -> list[Notice]:
    """Terms that keep draining a compartment once it is empty."""
    found = []
    for name, equation in model.equations.items():
        empty = point | {name: np.zeros(_PROBES)}
        drains = [f for f in model.flows if f.source == name and np.any(f.rate.evaluate(empty) > 0)]
        if np.any(equation.evaluate(empty) < 0):
            found += [notice("negative", term=to_text(f.written), compartment=name) for f in drains]
    stated = model.values() | {name: point[name] * 1e-3 for name in model.compartments}
    for flow in model.flows:
        one_term = len(split_terms(flow.rate, model.compartments)) == 1
        if one_term and np.all(flow.rate.evaluate(stated) < 0):
            found.append(notice("negative.rate", term=to_text(flow.written)))
    return found


def _unused(model: Model, also_used: frozenset[str]) -> list[Notice]:
    others = total([*model.initial.values(), model.period or ZERO]).names | model.pulse_names
    others |= model.known | (model.strata.grouped if model.strata else frozenset())
    used = model.parameters_behind(model.rate_names | others | also_used)
    return [notice("unused_parameter", name=name) for name in model.parameters if name not in used]


def _idle_controls(model: Model) -> list[Notice]:
    """Controls that act only on who starts immune, which R0 leaves out."""
    reproduction = Reproduction(model)
    initial = model.parameters_behind(total(model.initial.values()).names)
    found = []
    for name, control in model.controls.items():
        if name in initial - model.parameters_behind(model.rate_names):
            r0 = reproduction.r0(
                {name: control.low + np.array([0, min(control.high - control.low, 1) / 2])}
            )
            if np.isclose(*r0):
                found.append(notice("idle_control", name=name))
    return found


def _next_generation(model: Model) -> list[Notice]:
    """Breaches of the assumptions under which R0 is the threshold quantity."""
    reproduction = Reproduction(model)
    imported = imports(reproduction)
    found = [notice("next_generation.import", term=to_text(flow.written)) for flow in imported]
    # Positive numbers of every uninfected kind, to see who transmits without being listed.
    state = reproduction.invaded_state()
    size = max(sum(state.values()), 1e-300)
    healthy = model.values() | {n: 0.0 if n in model.infected else size / 10 for n in state}
    for flow in model.flows:
        into_infected = flow.target in model.infected and flow not in imported
        if into_infected and flow.rate.evaluate(healthy) > 0:
            found.append(notice("next_generation.carrier", term=to_text(flow.written)))
    f, v = reproduction.matrices()
    seeded = model.values() | state | dict.fromkeys(model.infected, size / 100)
    infecting = [flow for flow in model.flows if flow.new_infection and flow not in imported]
    if not f.any() and (
        terms := [to_text(x.written) for x in infecting if x.rate.evaluate(seeded) > 0]
    ):
        found.append(notice("next_generation.nonlinear", term=terms))
    for name, rate in zip(model.infected, np.diag(v), strict=True):
        if rate <= 0:
            found.append(notice("next_generation.stuck", compartment=name))
    for i, j in np.argwhere(v - np.diag(np.diag(v)) > 0):
        row, column = model.infected[i], model.infected[j]
        terms = [
            to_text(x.written) for x in model.flows if x.source == row and column in x.rate.names
        ]
        found.append(notice("next_generation.transition", term=terms, compartment=row))
    if reproduction_of(model).empties():
        found.append(notice("closed_population"))
    return found
