"""A model repeated for each group, joined by contacts and by ageing."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from epifit.cases.periods import DAYS
from epifit.errors import InputError
from epifit.language import Notice, notice
from epifit.model import roles
from epifit.model.calculus import derivative
from epifit.model.expressions import TIME, Name, Num, has_mix, long_total, total
from epifit.model.grouping import Grouping, with_label
from epifit.model.mixing import contact_matrix, meetings
from epifit.model.pairing import infects_the_rest
from epifit.model.parser import parse
from epifit.model.system import (
    AGEING,
    Flow,
    Model,
    Parameter,
    Strata,
    dependency_order,
    require_free,
    spelled_out,
)

_MOST_COMPARTMENTS = 400
_STAY = 2.0  # the ratio by which the time spent in the youngest group may differ from its width


def in_groups(
    model: Model, strata: Strata, grouping: Grouping, split: Collection[str], own_mix: bool
) -> Model:
    """The parameters in `split` get a version in each group, which follows the common value."""
    groups = grouping.labels
    if len(groups) * len(model.compartments) > _MOST_COMPARTMENTS:
        problem = f"groups and stages would make over {_MOST_COMPARTMENTS} compartments"
        raise InputError(problem, "Use fewer.")
    model, notices = _with_sizes(model, grouping)
    order = dependency_order({name: p.value for name, p in model.parameters.items()})
    versions = {f"{n}_{g}" for n in order for g in groups} & model.parameters.keys()
    own = {n for n in order if n in split or any(f"{n}_{g}" in versions for g in groups)}
    following: set[str] = set()
    for name in (name for name in order if name not in versions):
        if model.parameters[name].value.names & {
            *own,
            *following,
            *(f"{name}_{g}" for g in groups),
        }:
            following.add(name)
    grouped = frozenset({*own, *following, *model.compartments, *model.definitions})
    require_free(model, [f"{n}_{g}" for n in grouped - model.parameters.keys() for g in groups])

    sizes = [Name(f"{model.population}_{group}") for group in groups if model.population]
    with grouping.at("contacts"):
        contacts, doubts = contact_matrix(model, grouping, sizes, model.values())
        for name in sorted(total(c for row in contacts for c in row).names & grouped):
            raise InputError(f"'{name}' differs by group", "In contacts, name one group's version.")
    # Contacts for each person weigh shares. A number that stands beside those is met in full.
    met = (
        meetings(model) if sizes and grouping.sizes and not (own_mix and grouping.contacts) else {}
    )
    shared = frozenset(one for one, share in met.items() if not share and any(met.values()))
    strata = replace(strata, groups=groups, contacts=contacts, grouped=grouped, shared=shared)
    with grouping.at("ageing"):
        ageing, remarks = _ageing(model, grouping, strata)
    require_free(model, ageing)

    def named(names: Collection[str]) -> tuple[str, ...]:
        return tuple(f"{name}_{group}" for name in names for group in groups)

    wholes = {name: long_total([*map(Name, named([name]))]) for name in model.compartments}
    spelled = spelled_out(model.definitions)
    definitions = {f"{n}_{g}": strata.within(v, g) for n, v in spelled.items() for g in groups}
    definitions |= {
        name: value.substitute(wholes)
        for name, value in spelled.items()
        if not has_mix(value) and value.names.isdisjoint(following - {model.population})
    }
    notices += [*grouping.notices, *doubts, *remarks, *_fixed_inflows(model, grouping, grouped)]
    return replace(
        model,
        compartments={
            f"{name}_{group}": with_label(text, label)
            for name, text in model.compartments.items()
            for group, label in groups.items()
        },
        infected=named(model.infected),
        people=named(model.people),
        parameters=_parameters(model, strata, following) | ageing,
        flows=_flows(model, strata, list(ageing)),
        definitions=definitions | wholes,
        strata=replace(strata, ageing=tuple(ageing), notices=tuple(notices)),
    )


def _with_sizes(model: Model, grouping: Grouping) -> tuple[Model, list[Notice]]:
    """With a version of the population for each group, while the population itself is their sum."""
    if not (name := model.population):
        return model, [notice("group_sizes.unused")] * bool(grouping.sizes)
    whole, labels = model.parameters[name], {f"{name}_{g}": v for g, v in grouping.labels.items()}
    missing = [version for version in labels if version not in model.parameters]
    sizes = grouping.sizes or [1.0] * (len(labels) == 1)
    shares = dict(zip(labels, sizes, strict=False))

    def version(key: str) -> Parameter:
        value = Num(shares[key] / sum(sizes)) * Name(name) if sizes else whole.value
        return Parameter(value, with_label(whole.description, labels[key]), whole.unit)

    parameters = {**model.parameters, **{key: version(key) for key in missing}}
    if not (missing and sizes):
        parameters[name] = replace(whole, value=long_total([*map(Name, labels)]))
    each = notice("group_sizes", name=name, value=float(model.values()[name]))
    return replace(model, parameters=parameters), [each] * (
        len(missing) == len(labels) and not sizes
    )


def _parameters(model: Model, strata: Strata, following: Collection[str]) -> dict[str, Parameter]:
    """One that only `follows` others' versions has no value of its own any more."""
    found: dict[str, Parameter] = {}
    for name, parameter in model.parameters.items():
        if name not in following or name == model.population:
            found.setdefault(name, parameter)
        for group, label in strata.groups.items() if name in strata.grouped else ():
            value = strata.within(parameter.value, group) if name in following else Name(name)
            own = Parameter(value, with_label(parameter.description, label), parameter.unit)
            given = model.parameters.get(f"{name}_{group}")
            if given and name != model.population:
                # Its own name means the common value, and any other name that of the group.
                others = strata.grouped - ({name} if name not in following else set())
                value = replace(strata, grouped=others).within(given.value, group)
                given = replace(given, value=value)
            found[f"{name}_{group}"] = given or own
    return found


def _births(model: Model) -> list[Flow]:
    """As opposed to imported cases, and to the infection of people without a compartment."""

    def born(flow: Flow) -> bool:
        parents = not flow.rate.names.isdisjoint(model.compartments) and not has_mix(flow.rate)
        caught = infects_the_rest(flow.rate, model.infected, model.compartments)
        return flow.target not in model.infected or (parents and not caught)

    acting = {*roles.active(model)} & {*model.people}
    return [f for f in model.flows if f.source is None and f.target in acting and born(f)]


def _flows(model: Model, strata: Strata, ageing: list[str]) -> tuple[Flow, ...]:
    groups, births, found = list(strata.groups), _births(model) * bool(ageing), []
    for flow in model.flows:
        for group in groups:
            rate = strata.within(flow.rate, group)
            source = flow.source and f"{flow.source}_{group}"
            target = flow.target and f"{flow.target}_{groups[0] if flow in births else group}"
            found.append(Flow(flow.name, source, target, rate, rate, flow.new_infection, group))
    for name in (name for name in roles.active(model) if name in model.people):
        for parameter, group, following in zip(ageing, groups, groups[1:], strict=False):
            rate = Name(parameter) * Name(source := f"{name}_{group}")
            found.append(Flow(AGEING, source, f"{name}_{following}", rate, rate, group=group))
    return tuple(found)


def _ageing(
    model: Model, grouping: Grouping, strata: Strata
) -> tuple[dict[str, Parameter], list[Notice]]:
    """By default people age where the groups are ages and some are born."""
    groups, stated = list(grouping.labels), grouping.ageing
    point = model.values() | dict.fromkeys(model.compartments, 1.0)
    born = any(flow.rate.evaluate(point) > 0 for flow in _births(model))
    if stated is False or len(groups) == 1 or (stated is None and not (grouping.ages and born)):
        return {}, []
    year = DAYS["year"] / DAYS[model.time_unit]
    widths = [(band.high - band.low) * year for band in grouping.ages]
    naive = [name for name in roles.susceptible(model) if name in model.people][:1]
    exits = total(f.rate for f in model.flows if f.source in naive and f.target is None)
    death = total(derivative(exits, name) for name in naive)
    notices = []
    if isinstance(stated, list):
        if len(stated) != len(groups) - 1:
            problem = f"there are {len(stated)} rates of ageing for {len(groups)} groups"
            raise InputError(problem, "Give one for each group but the last, or write true.")
        rates = [parse(text, [*model.parameters.keys() - strata.grouped, TIME]) for text in stated]
        if (
            widths
            and not 1 / _STAY < (speed := float(rates[0].evaluate(point))) * widths[0] < _STAY
        ):
            details = {"group": grouping.labels[groups[0]], "width": widths[0] / year}
            notices += [notice("ageing.stated", years=1 / (speed * year or np.nan), **details)]
    elif (
        model.population
        and death.names.isdisjoint(model.compartments)
        and death.evaluate(point) > 0
    ):
        # Each group hands on as many as die in the older ones, which keeps all at their sizes.
        sizes = [Name(f"{model.population}_{group}") for group in groups]
        deaths = [strata.within(death, group) for group in groups]
        if len({*deaths}) == 1:
            rates = [death * long_total(sizes[i + 1 :]) / sizes[i] for i in range(len(groups) - 1)]
        else:
            dying = [rate * size for rate, size in zip(deaths, sizes, strict=True)]
            rates = [long_total(dying[i + 1 :]) / sizes[i] for i in range(len(groups) - 1)]
        stay = float(sizes[0].evaluate(point) / (death * Name(model.population)).evaluate(point))
        if widths and not 1 / _STAY < stay / widths[0] < _STAY:
            details = {"group": grouping.labels[groups[0]], "width": widths[0] / year}
            notices.append(notice("ageing", years=stay / year, **details))
    elif widths:
        rates = [Num(1.0) / Num(width) for width in widths[:-1]]
    else:
        problem = "ageing needs the groups' ages, or their sizes and a death rate"
        raise InputError(
            problem, "Write groups such as {child: 0-14, adult: 15+}, or list the rates."
        )
    words = {"en": "rate of ageing", "id": "laju penuaan"}
    return {
        f"{AGEING}_{group}": Parameter(rate, with_label(words, grouping.labels[group]), "1/time")
        for group, rate in zip(groups, rates, strict=False)
    }, notices


def _fixed_inflows(model: Model, grouping: Grouping, grouped: frozenset[str]) -> list[Notice]:
    """Inflows that every group gets in full, although the groups differ in size."""
    if not model.population:
        return []
    values = model.values()
    sizes = [values[f"{model.population}_{group}"] for group in grouping.labels]
    fixed = [
        flow.name
        for flow in model.flows
        if flow.source is None
        and flow.rate.names.isdisjoint(grouped)
        and flow.rate.evaluate(values)
    ]
    uneven = bool(grouping.sizes and len(sizes) > 1) or not np.allclose(sizes, sizes[0])
    return [notice("group_inflow", names=fixed, name=model.population)] * bool(fixed and uneven)
