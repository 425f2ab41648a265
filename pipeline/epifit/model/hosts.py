"""Who is a person, as opposed to a vector, its young, or a reservoir."""

import numpy as np

from epifit.model import roles
from epifit.model.calculus import derivative
from epifit.model.expressions import total
from epifit.model.system import Model

# Ratios of death rates.
_SAME_KIND = 1.25  # as of men and women
_OTHER_KIND = 3.0


def people(model: Model) -> tuple[str, ...]:
    """The populations that the model's `cases` enter, or else the longest-lived that fall ill."""
    groups = [group for group in roles.populations(model) if {*group} & {*model.infected}]
    if counted := {f.target or f.source for f in model.flows if f.name in model.cases}:
        chosen = [group for group in groups if counted & {*group}]
    else:
        chosen = _hosts(model, [group for group in groups if not _is_shed(model, group)])
    chosen = chosen or groups[:1]
    # Those who are never at risk are people if they die as the others do.
    rates = [_death_rate(model, group) for group in chosen]
    for group in (group for group in roles.populations(model) if group not in groups):
        own = _leaving(model, group[0])
        chosen = chosen + [group] * any(r / _SAME_KIND < own < r * _SAME_KIND for r in rates)
    return tuple(name for name in model.compartments if any(name in g for g in chosen))


def _is_shed(model: Model, group: list[str]) -> bool:
    """Whether it has no susceptibles, and the infected of another population simply add to it."""
    return {*group} & {*roles.active(model)} <= {*model.infected} and any(
        flow.rate.names.isdisjoint(group) and flow.rate.names.intersection(model.infected)
        for flow in model.flows
        if flow.source is None and flow.target in group
    )


def _hosts(model: Model, groups: list[list[str]]) -> list[list[str]]:
    if len(groups) < 2:
        return groups
    if len(ends := [group for group in groups if not _transmits(model, group)]) == 1:
        return ends  # a model has those who infect nobody only because they are what it is about
    deaths = np.array([_death_rate(model, group) for group in groups])
    alike = ~(deaths > _OTHER_KIND * deaths.min())
    kept = [group for group, same in zip(groups, alike, strict=True) if same]
    if any(_spreads_within(model, group) for group in kept):
        return kept
    # Infection goes back and forth: between the sexes, or else between a host and its vector.
    return kept if deaths[alike].max() <= _SAME_KIND * deaths.min() else kept[:1]


def _transmits(model: Model, group: list[str]) -> bool:
    own = {*group} & {*model.infected}
    return any(
        flow.target in model.infected and flow.source not in own and flow.rate.names & own
        for flow in model.flows
    )


def _death_rate(model: Model, group: list[str]) -> float:
    """Of its susceptibles; NaN if they have no compartment."""
    return next((_leaving(model, n) for n in roles.susceptible(model) if n in group), np.nan)


def _leaving(model: Model, name: str) -> float:
    exits = total(f.rate for f in model.flows if f.source == name and f.target is None)
    point = model.values() | dict.fromkeys(model.compartments, 1.0)
    with np.errstate(all="ignore"):
        return max(float(derivative(exits, name).evaluate(point)), 0.0)


def _spreads_within(model: Model, group: list[str]) -> bool:
    """Whether its own infected are enough to infect it."""
    others = {name: 0.0 for name in model.infected if name not in group}
    point = model.values() | dict.fromkeys(model.compartments, 0.1) | others
    with np.errstate(all="ignore"):
        return any(
            flow.new_infection and flow.target in group and flow.rate.evaluate(point) > 0
            for flow in model.flows
        )
