"""Who is infected: whoever leads to infection without being infected anew."""

from collections.abc import Collection
from dataclasses import replace

from epifit.model import roles
from epifit.model.probes import Probe
from epifit.model.system import Flow, Model


def with_all_infected(model: Model, varied: Collection[str] = ()) -> Model:
    """With those who relapse, lie dormant or transmit, though the file does not list them.

    A route whose rate is 0 does not count, unless that rate is a control or among the `varied`.
    """
    zeros = [
        name for name, value in model.constants([*varied, *model.controls]).items() if not value
    ]
    empty = _empty_without_disease(model)
    probe = Probe(model, [*zeros, *_importing(model, empty)])
    healthy = probe.compartments - empty
    moves = [(n, f.target) for f in model.flows if f.target in empty for n in f.rate.names & empty]
    candidates = roles.reachable(model.infected, moves)
    infected = {*model.infected}
    while more := {
        name
        for flow in model.flows
        if flow.target in infected and not probe.acts(flow.rate, healthy)
        for name in flow.rate.names & (candidates - infected)
        if probe.acts(flow.rate, {*healthy, name})
    }:
        infected |= more
    added = infected.difference(model.infected)
    if not added or not _can_leave(model, infected, probe):
        return model

    def marked(flow: Flow) -> Flow:
        if flow.source in added:
            return replace(flow, new_infection=False)
        entering = flow.target in added and flow.source and flow.source not in infected
        return replace(flow, new_infection=True) if entering else flow

    return replace(
        model,
        infected=tuple(name for name in model.compartments if name in infected),
        unlisted=(*model.unlisted, *(name for name in model.compartments if name in added)),
        flows=tuple(map(marked, model.flows)),
    )


def _empty_without_disease(model: Model) -> frozenset[str]:
    """All but the susceptible, and the compartments that fill from them or from births."""
    probe = Probe(model, [name for name, value in model.constants(()).items() if not value])
    met = {
        flow.source
        for flow in model.flows
        if flow.new_infection and flow.rate.names & probe.compartments - {flow.source}
    }
    after = roles.reachable(model.infected, roles.transfers(model))
    born = {flow.target for flow in model.flows if flow.source is None}
    filled: set[str] = set()
    for group in roles.populations(model):
        at_risk = [name for name in group if name in met and name not in model.infected]
        filled.update(
            [name for name in at_risk if name not in after or name in born] or at_risk[:1]
        )
    while more := {
        flow.target
        for flow in model.flows
        if flow.target and flow.target not in {*filled, *model.infected}
        if probe.acts(flow.rate, filled)
    }:
        filled |= more
    return probe.compartments - filled


def _importing(model: Model, empty: frozenset[str]) -> list[str]:
    """The parameters that bring infection from outside. What they do to others is no relapse."""
    probe, found = Probe(model), []
    for flow in model.flows:
        if flow.target in model.infected and probe(flow.rate, empty).any():
            names = flow.rate.names & model.parameters.keys()
            stopping = [name for name in names if not probe(flow.rate, [*empty, name]).any()]
            found += [name for name in stopping if probe(flow.rate, [name]).any()] or stopping
    return found


def _can_leave(model: Model, infected: Collection[str], probe: Probe) -> bool:
    """Where infection never ends, R0 is infinite; `lint` then names the term instead."""
    back = [
        (flow.target if flow.target and flow.target in infected else "", flow.source)
        for flow in model.flows
        if flow.source and probe.acts(flow.rate)
    ]
    return roles.reachable([""], back).issuperset(infected)
