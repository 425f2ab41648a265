"""A compartment as a chain of stages, which makes the wait in it Erlang with the same mean.

Its own exits end the wait: people pass each of n stages at n times the sum of those rates, and
leave the last in the same proportions as before. What befalls the susceptible too, such as
natural death, or takes a contact, is no part of the wait and goes on in every stage.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from epifit.errors import InputError
from epifit.model import roles
from epifit.model.expressions import Expr, Name, Num, long_total, per_person, total
from epifit.model.pairing import split_terms
from epifit.model.probes import Probe
from epifit.model.system import Flow, Model, require_free

_NOBODY = Num(1e-30)  # keeps the rate for each person defined in an empty compartment


def in_stages(model: Model, name: str, count: int) -> Model:
    parts = [f"{name}_{i}" for i in range(1, count + 1)]
    require_free(model, parts)
    whole, speed = {name: long_total([Name(part) for part in parts])}, Num(float(count))
    exits = list(_exits(model, name))
    ending = [(flow, rate) for flow, rate, own in exits if own]
    throughout = [(flow, rate) for flow, rate, own in exits if not own]
    if not ending:  # as for a vector, whose life is the wait
        ending = [(flow, rate) for flow, rate in throughout if not flow.new_infection]
        throughout = [(flow, rate) for flow, rate in throughout if flow.new_infection]
    if not ending:
        problem = f"nobody leaves '{name}' except by infection, so there is no wait to divide"
        raise InputError(problem, "Give stages to a compartment that people leave in time.")

    def leaving(flow: Flow, part: str, rate: Expr) -> Flow:
        return replace(flow, source=part, rate=rate.substitute(whole) * Name(part))

    onward = speed * total(rate for _, rate in ending)
    flows = [replace(f, rate=f.rate.substitute(whole)) for f in model.flows if f.source != name]
    flows += [leaving(flow, part, rate) for flow, rate in throughout for part in parts]
    flows += [
        leaving(Flow(f"{name}_stage", part, following, onward, onward), part, onward)
        for part, following in pairwise(parts)
    ]
    flows += [leaving(flow, parts[-1], speed * rate) for flow, rate in ending]

    def divided(names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(part for one in names for part in (parts if one == name else [one]))

    return replace(
        model,
        compartments={
            part: text for one, text in model.compartments.items() for part in divided((one,))
        },
        infected=divided(model.infected),
        people=divided(model.people),
        flows=tuple(
            replace(f, target=parts[0] if f.target == name else f.target, written=f.rate)
            for f in flows
        ),
        definitions={**model.definitions, **whole},
    )


def _exits(model: Model, name: str) -> Iterator[tuple[Flow, Expr, bool]]:
    """Each term by which people leave: its rate for each person, and whether it is their own."""
    probe, naive = Probe(model), {*roles.susceptible(model)} - {name}

    shared = [
        (f.target, rate) for f in model.flows if f.source in naive for rate in _terms(f, model)
    ]
    for flow in (flow for flow in model.flows if flow.source == name):
        if probe.acts(flow.rate, probe.compartments - {name}):
            problem = f"'{flow.name}' takes people from '{name}' even when it is empty"
            raise InputError(
                problem, "Make that flow a rate for each person, or leave out the stages."
            )
        if flow.new_infection or not probe.acts(flow.rate, [name]):
            yield flow, total(_terms(flow, model)), False
            continue
        rates = _terms(flow, model)
        common = [
            r for r in rates if any(to == flow.target and probe.same(r, s) for to, s in shared)
        ]
        for own, some in ((True, [r for r in rates if r not in common]), (False, common)):
            if some:
                yield flow, total(some), own


def _terms(flow: Flow, model: Model) -> list[Expr]:
    """Of the rate for each person."""
    assert flow.source
    terms = split_terms(flow.rate, model.compartments)
    rates = [(sign, per_person(term, flow.source)) for sign, term in terms]
    if all(rate for _, rate in rates):
        return [rate if sign > 0 else -rate for sign, rate in rates if rate]
    some = Name(flow.source) + _NOBODY
    return [per_person(flow.rate, flow.source) or flow.rate.substitute({flow.source: some}) / some]
