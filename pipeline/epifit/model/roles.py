"""What each compartment is for, read from the flows alone."""

import re
from collections.abc import Iterable

from epifit.model.expressions import ZERO, Expr, Name, Num, total
from epifit.model.system import AGEING, Model

DEATH = re.compile("death|dead|die|mortal|kill|cull|mati|meninggal", re.I)  # in a flow's name


def active(model: Model) -> list[str]:
    """Compartments that affect the dynamics. The others only count, as the dead do."""
    used = {*model.rate_names, *model.infected, *(flow.source for flow in model.flows)}
    return [name for name in model.compartments if name in used]


def dead(model: Model) -> set[str]:
    """Compartments that only count, and that deaths enter."""
    entered = {flow.target for flow in model.flows if flow.target and DEATH.search(flow.name)}
    return entered - {*active(model)}


def populations(model: Model) -> list[list[str]]:
    """Groups of compartments joined by flows, such as people and mosquitoes.

    A counting compartment that several groups feed joins the first, and does not merge them.
    """
    acting = active(model)
    links = [(a, b) for a, b in transfers(model) if b in acting]
    links += [(b, a) for a, b in links]
    groups: list[set[str]] = []
    for name in acting:
        if not any(name in group for group in groups):
            groups.append(reachable([name], links))
    for source, target in transfers(model):
        if not any(target in group for group in groups):
            next(group for group in groups if source in group).add(target)
    return [[name for name in model.compartments if name in group] for group in groups]


def susceptible(model: Model) -> list[str]:
    """Compartments of people who can be infected and never have been."""
    exposed = {flow.source for flow in model.flows if flow.new_infection} - {*model.infected}
    recovered = {flow.target for flow in model.flows if flow.source in model.infected}
    found = []
    for group in populations(model):
        at_risk = [name for name in group if name in exposed]
        found += [name for name in at_risk if name not in recovered] or at_risk[:1]
    return found


def unexposed_state(model: Model) -> dict[str, Expr]:
    """The initial population, with everyone back in the susceptible compartment they came from."""
    initial = {name: model.initial.get(name, ZERO) for name in model.compartments}
    naive = susceptible(model)
    ageing = {(f.source, f.target) for f in model.flows if f.group and f.name == AGEING}
    links = [link for link in transfers(model) if link not in ageing]
    downstream = {name: reachable([name], links) for name in naive}
    state: dict[str, Expr] = dict.fromkeys(model.compartments, ZERO)
    for name, people in initial.items():
        origins = [name] if name in naive else [s for s in naive if name in downstream[s]]
        origins = [s for s in origins if initial[s] != ZERO] or origins[:1]
        origins = origins[:1] if name in model.infected else origins
        for origin in origins:
            whole = total(initial[s] for s in origins)
            state[origin] += people if len(origins) == 1 else people * initial[origin] / whole
        if not origins and name not in model.infected:
            state[name] = people
    return _tied_to_population(model, state)


def reachable(starts: Iterable[str], links: list[tuple[str, str]]) -> set[str]:
    found = set(starts)
    while new := {b for a, b in links if a in found} - found:
        found |= new
    return found


def transfers(model: Model) -> list[tuple[str, str]]:
    return [(flow.source, flow.target) for flow in model.flows if flow.source and flow.target]


def _tied_to_population(model: Model, state: dict[str, Expr]) -> dict[str, Expr]:
    """Let head counts that add up to the population parameter follow it when it is varied.

    Otherwise `N: 763` with `S: 762, I: 1` would make R0 seem to depend on N.
    """
    if model.population is None:
        return state
    values = model.values(t=model.start)
    size = float(values[model.population])
    for group in populations(model):
        people = total(state[name] for name in group)
        untied = model.population not in model.parameters_behind(people.names)
        if untied and abs(people.evaluate(values) - size) < 1e-9 * size:
            state |= {name: state[name] * Name(model.population) / Num(size) for name in group}
    return state
