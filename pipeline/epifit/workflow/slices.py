"""The part of a study that each stage uses. When its `repr` changes, the stage runs again."""

from dataclasses import replace

from epifit.study.region import Region
from epifit.study.validation import earlier_parts


def counts(region: Region) -> object:
    return [
        (s.measure.name, s.periods, s.values.tolist(), s.tested is not None and s.texts())
        for s in region.observed
    ]


def dynamics(region: Region, until: float = float("inf")) -> object:
    model = region.model
    pulses = [
        replace(p, times=tuple(t for t in p.times if t <= until or p.shift.names))
        for p in model.pulses.values()
    ]
    values = {name: parameter.value for name, parameter in model.parameters.items()}
    times = (model.start, model.reference_time, model.at_one_moment, model.period, model.endemic)
    return (
        list(model.compartments),
        model.infected,
        model.flows,
        values,
        model.initial,
        pulses,
        times,
        model.population,
        (model.people, model.waits, sorted(model.dates)),
    )


def likelihood(region: Region) -> object:
    known = [series.known() for series in region.observed]
    last = max(series.end.max(initial=region.model.start) for series in known)
    series = [
        (
            replace(s.measure, label={}),
            s.begin.tolist(),
            s.end.tolist(),
            s.values.tolist(),
            s.tested is not None and s.texts(),
        )
        for s in known
    ]
    return (
        dynamics(region, last),
        region.priors,
        region.pooled,
        region.chance and (region.chance, counts(region), region.clock),
        series,
        region.name,
        region.settings.seed,
        region.starts,
    )


def sampling(region: Region) -> object:
    return (region.settings.fit, region.target_ess, region.derived)


def pooling(region: Region) -> object:
    return (controls(region), region.settings.assumptions and assumptions(region))


def controls(region: Region) -> object:
    return [(name, c.low, c.high) for name, c in region.model.controls.items()]


def _trend(region: Region) -> object:
    """How far R0 is followed through time, and how times are named, if it changes."""
    return None if region.model.autonomous else (region.end, region.clock)


def analysis(region: Region) -> object:
    return (controls(region), region.model.cases, region.derived, _trend(region))


def assumptions(region: Region) -> object:
    doubts = [(one.plausible, one.unit == "share") for one in region.model.parameters.values()]
    return (doubts, region.settings.placeholders)


def structure(region: Region) -> object:
    measures = [replace(measure, label={}) for measure in region.measures]
    names = (list(region.model.controls), sorted(region.inherited))
    remarks = region.model.strata and region.model.strata.notices
    return (
        dynamics(region),
        names,
        remarks,
        region.model.unlisted,
        measures,
        region.derived,
        region.clock,
    )


def predictions(region: Region) -> object:
    return (dynamics(region), counts(region), region.clock, region.settings.forecast)


def sensitivity(region: Region) -> object:
    settings, model = region.settings, region.model
    outputs = settings.sensitivity_outputs and (
        settings.sensitivity_outputs,
        region.end,
        model.cases,
        dynamics(region),
    )
    units = [parameter.unit == "share" for parameter in model.parameters.values()]
    return (
        dynamics(region, model.start),
        region.ranges,
        controls(region),
        units,
        outputs,
        settings.seed,
    )


def thresholds(region: Region) -> object:
    costs = [control.cost for control in region.model.controls.values()]
    return (dynamics(region, region.model.start), controls(region), costs, _trend(region))


def groups(region: Region) -> object:
    return (dynamics(region, region.model.start), region.model.groups)


def scenarios(region: Region) -> object:
    changes = {name: replace(one, label={}) for name, one in region.scenarios.items()}
    return (
        dynamics(region),
        changes,
        region.end,
        region.clock,
        region.settings.target,
        region.chance and (region.chance, region.settings.seed),
        region.model.cases,
    )


def rounds(region: Region) -> object:
    return (scenarios(region), region.rounds and replace(region.rounds, label={}))


def optimal(region: Region) -> object:
    return (scenarios(region), region.optimal)


def costs(region: Region) -> object:
    return (scenarios(region), region.costs)


def holdout(region: Region) -> object:
    return (likelihood(region), region.settings.fit, region.settings.holdout, region.clock)


def backtest(region: Region) -> object:
    settings = region.settings
    return (holdout(region), counts(region), settings.backtest, region.target_ess)


def earlier(region: Region) -> object:
    parts = earlier_parts(region)
    return ({key: likelihood(one) for key, one in parts.items()}, sampling(region))


def appearance(region: Region) -> object:
    model, settings = region.model, region.settings
    units = [parameter.unit for parameter in model.parameters.values()]
    labels = [
        one.label
        for group in (model.controls.values(), region.measures, region.scenarios.values())
        for one in group
    ]
    labels += [one.description for one in model.parameters.values()]
    labels += [model.groups, *(one.label for one in [region.rounds] if one)]
    units += [one.currency for one in [region.costs] if one]
    words = (settings.language, model.compartments, model.time_unit, units, labels)
    return (words, region.clock, settings.figures.formats, settings.figures.dpi)


def everything(region: Region) -> object:
    return (region.study, region.name, region.source, region.notices)
