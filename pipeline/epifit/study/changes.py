"""What a study changes in its model: parameters, schedules, pulses and scenarios."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from epifit.cases.series import Series
from epifit.document import Document
from epifit.errors import InputError
from epifit.model.expressions import TIME, ZERO, Expr, Name, Num, Steps
from epifit.model.grouping import each, with_label
from epifit.model.loading import amounts
from epifit.model.parser import check_name, constant, parse
from epifit.model.printing import to_text
from epifit.model.reading import levels_of, since
from epifit.model.system import Model, Parameter, Pulse, spelled_out
from epifit.model.timing import Timing, read_pulses, repeated, stepped
from epifit.study import dates
from epifit.study.clock import Clock
from epifit.study.distributions import Distribution, is_constant, read_distribution, uses_names
from epifit.study.region import RESULT_NAMES, Region, RegionError, Scenario
from epifit.study.schema import ParameterEntry, ScenarioEntry, ValueEntry

Keys = tuple[str, ...]
Entries = dict[str, tuple[Keys, ParameterEntry]]


def by_group(
    entries: Entries, model: Model, groups: Mapping[str, str], document: Document
) -> Entries:
    """Each value of a `by_group` becomes a parameter, named after its group."""
    found: Entries = {}
    for name, (keys, entry) in entries.items():
        if not entry.by_group:
            found[name] = keys, entry
            continue
        with document.at(*keys):
            if any(
                (entry.value, entry.prior, entry.steps, entry.column, entry.drift, entry.plausible)
            ):
                remedy = "Put priors and ranges in its list; a common factor can step or drift."
                raise InputError("`by_group` stands in place of any other value", remedy)
            like = model.parameters.get(name, Parameter(ZERO))
            for group, own in each(groups, entry.by_group).items():
                shared = {"pooled": entry.pooled, "unit": entry.unit or like.unit}
                words = with_label(entry.description or like.description, groups[group])
                given = shared | own.model_dump(exclude_none=True) | {"description": words}
                found.setdefault(f"{name}_{group}", (keys, ParameterEntry.model_validate(given)))
        versions = [f"{name}_{group}" for group in groups]
        whole = " + ".join(versions) if name == model.population else versions[0]
        found[name] = (
            keys,
            entry.model_copy(update={"by_group": [], "value": whole, "pooled": None}),
        )
    return found


def with_parameters(
    model: Model,
    document: Document,
    entries: Mapping[str, tuple[Keys, ParameterEntry]],
    clock: Clock,
    column: Callable[[ParameterEntry], Series],
) -> tuple[Model, dict[str, Distribution]]:
    """The model with these parameters, and the priors of those that are fitted."""
    levels = {name: levels_of(name, entry.steps) for name, (_, entry) in entries.items()}
    taken = {*model.parameters, *entries}
    known = [*model.parameters, *entries, *(n for names in levels.values() for n in names), TIME]
    parameters = dict(model.parameters)
    priors: dict[str, Distribution] = {}

    def fixed_value(text: str) -> float:
        """An argument of a prior, which may use parameters that are fixed."""
        if is_constant(text):
            return constant(text)
        so_far = replace(model, parameters=parameters)
        expression = parse(text, parameters)
        if not so_far.parameters_behind(expression.names).isdisjoint({*priors, *waiting, TIME}):
            problem = f"'{text.strip()}' depends on time or on a fitted parameter"
            raise InputError(problem, "In a prior, use only numbers and fixed parameters.")
        return float(expression.evaluate(so_far.values()))

    def state(name: str, entry: ValueEntry, like: Parameter) -> None:
        dated = name in model.dates and not (clock.kind == "number" and uses_names(entry))
        given = dates.read_date(entry, clock) if dated else read_distribution(entry, fixed_value)
        prior = given if isinstance(given, Distribution) else None
        if prior:
            priors[name] = prior
        value = given if isinstance(given, Expr) else Num(prior.typical) if prior else None
        value = value or model.framed(parse(entry.value or "", known))
        number = partial(dates.fixed_time, model, clock) if dated else constant
        plausible = _plausible(entry, prior, value, number)
        parameters[name] = replace(like, value=value, plausible=plausible)

    # A prior that uses parameters waits until they all have their values.
    waiting = [n for n, (_, e) in entries.items() if any(map(uses_names, (e, *e.steps.values())))]
    parameters |= {name: Parameter(Num(0.0)) for name in waiting if name not in parameters}
    for name, (keys, entry) in sorted(entries.items(), key=lambda item: item[0] in waiting):
        with document.at(*keys):
            check_name(name)
            if name in model.compartments or name in model.definitions:
                problem = f"'{name}' is a compartment or a definition, not a parameter"
                raise InputError(problem, "Set a compartment under `initial`.")
            given = sum(map(bool, (entry.value, entry.prior, entry.steps, entry.column)))
            if (entry.plausible or entry.source) and not given and name in parameters:
                entry = entry.model_copy(update={"value": to_text(parameters[name].value)})
            elif entry.plausible and (entry.steps or entry.column):
                remedy = "Give it to a single step, or multiply by a parameter that has it."
                raise InputError("`plausible` belongs to one fixed value", remedy)
            elif given != 1:
                problem = "a parameter needs one of `value`, `prior`, `steps` and `column`"
                raise InputError(problem, "Give exactly one.")
            old = parameters.get(name, Parameter(Num(0.0)))
            like = Parameter(
                old.value,
                entry.description or old.description,
                entry.unit or old.unit,
                source=entry.source,
            )
            if entry.column:
                schedule = _from_column(entry.column, column(entry), entry.scale, clock)
                parameters[name] = replace(like, value=schedule)
            elif entry.steps:
                for level, (when, value) in zip(levels[name], entry.steps.items(), strict=True):
                    with document.at(*keys, "steps", when):
                        if level in taken:
                            problem = (
                                f"the steps are named {name}_1 and so on, and {level} is taken"
                            )
                            raise InputError(problem, "Rename the other parameter.")
                        state(level, value, replace(like, description=since(name, when)))
                parameters[name] = replace(like, value=Steps((), (Name(levels[name][0]),)))
            else:
                state(name, entry, like)
    if waiting:  # back in the order of the file
        priors = {n: priors[n] for key in entries for n in (key, *levels[key]) if n in priors}
    model = replace(model, parameters=parameters)
    for name, (keys, entry) in entries.items():
        if entry.steps:  # only now do all the parameters that may name their times have values
            with document.at(*keys):
                first = replace(model, reference_time=model.start)
                schedule = stepped(first, list(entry.steps), levels[name], dates.reader(clock))
            model = model.with_values({name: schedule})
    return model, priors


def _plausible(
    entry: ValueEntry, prior: Distribution | None, value: Expr, number: Callable[[str], float]
) -> tuple[float, float] | None:
    if entry.plausible is None:
        return None
    if prior or TIME in value.names:
        remedy = (
            "Remove it: a prior is tested as it stands, and a changing value through its parts."
        )
        raise InputError("`plausible` belongs to one fixed value", remedy)
    low, high = map(number, entry.plausible)
    stated = low if value.names else float(value.evaluate({}))
    slack = 1e-9 * abs(stated)
    if not -np.inf < low - slack <= stated <= high + slack < np.inf:
        problem = (
            f"the plausible range [{low:g}, {high:g}] is reversed, endless, or misses the value"
        )
        raise InputError(problem, "Write [low, high], with the value between them.")
    return low, high


def set_values(region: Region, settings: Mapping[str, str]) -> dict[str, float]:
    """Numbers, or dates, from the command line."""
    model, clock = region.model, region.clock

    def number(name: str, text: str) -> float:
        if not (region.is_date(name) and clock.period(text)):
            return constant(text)
        return clock.read(text) - float(region.moment(name, 0.0))

    return {n: number(n, text) for key, text in settings.items() for n in model.versions(key)}


def read_derived(model: Model, document: Document, entries: Mapping[str, str]) -> dict[str, Expr]:
    """In terms of parameters, the initial state and the reproduction numbers."""
    taken = [*model.parameters, *model.compartments, *model.definitions, *RESULT_NAMES]
    derived = {}
    for name, text in entries.items():
        with document.at("derived", name):
            check_name(name)
            if name in taken:
                raise InputError(f"'{name}' already has a meaning here", "Choose another name.")
            derived[name] = parse(text, [*taken, *entries])
    with document.at("derived"):
        spelled = spelled_out({**model.definitions, **derived})
    return {name: spelled[name] for name in derived}


def _from_column(name: str, series: Series, scale: float, clock: Clock) -> Expr:
    """Each row's value holds over its period; the first and the last reach outward."""
    if not (known := series.known()).periods:
        raise RegionError(f"the column '{name}' has no values", "Add them, or state a number.")
    if len(known.periods) > 1 and (known.periods[0].kind == "number") != (clock.kind == "number"):
        problem = (
            f"the times of '{name}', such as {known.periods[0].label}, are not of the study's kind"
        )
        raise InputError(problem, "Give both tables dates, or both plain numbers.")
    present = np.flatnonzero(~np.isnan(series.values))
    changes = np.flatnonzero(np.diff(known.values)) + 1
    for gap in np.flatnonzero(np.diff(present) > 1):
        if gap + 1 in changes:
            problem = f"'{name}' is blank in {series.periods[present[gap] + 1].label}"
            raise RegionError(problem, "Fill it in: a parameter needs a value throughout.")
    levels = tuple(Num(float(value) * scale) for value in known.values[[0, *changes]])
    # A plain number closes its period, as it does for incidence.
    plain = known.periods[0].kind == "number"
    moments = [known.periods[i - 1].end if plain else known.periods[i].begin for i in changes]
    return Steps(tuple(map(clock.time, moments)), levels) if moments else levels[0]


def _retimed(model: Model, changed: Model, start: float | None, end: float) -> dict[str, Pulse]:
    """The pulses whose interval a scenario changes. It counts from the last round before it."""
    found = {}
    for name, pulse in model.pulses.items():
        old, new = (float((pulse.every or ZERO).evaluate(m.values())) for m in (model, changed))
        if old != new:
            done = 0 if start is None else max((start - pulse.firsts[0]) // old, 0)
            firsts = [first + done * old for first in pulse.firsts]
            times = tuple(repeated(firsts, new, end))
            found[name] = replace(pulse, times=times, firsts=tuple(firsts))
    return found


def read_scenario(
    model: Model,
    document: Document,
    name: str,
    entry: ScenarioEntry,
    clock: Clock,
    end: float,
    timing: Timing,
) -> Scenario:
    keys = ("scenarios", name)
    parameters, initial = dict[str, Expr](), dict[str, Expr]()
    for key, text in entry.parameters.items():
        with document.at(*keys, key):
            versions = model.versions(key)
            if text.by_group:
                texts = each(model.groups, text.by_group)
                versions = {f"{key}_{group}": group for group in texts}
            for version, group in versions.items():
                given = texts[group] if text.by_group and group else text.value or ""
                known = [*model.parameters, TIME]
                if version in model.dates:
                    parameters[version] = timing.when(model, given)
                else:
                    parameters[version] = model.read(given, known, group)
    for key, text in entry.initial.items():
        with document.at(*keys, "initial", key):
            initial |= amounts(model, key, text, model.parameters)
    with document.at(*keys):
        start = dates.fixed_time(model, clock, entry.start) if entry.start else None
        if start is not None and (moments := sorted(model.dates & parameters.keys())):
            problem = f"'{moments[0]}' is a time, which cannot change from some time on"
            raise InputError(problem, "Remove the scenario's `start`.")
        if start is not None and (initial or start >= end):
            problem = (
                "a scenario with a `start` must begin before the horizon, and has no `initial`"
            )
            raise InputError(problem, "Lengthen `horizon`, or remove one of the two.")
        changed = model.with_values({n: v.evaluate(model.values()) for n, v in parameters.items()})
        pulses = _retimed(model, changed, start, end) | read_pulses(
            changed, document, (*keys, "pulses"), entry.pulses, end, timing
        )
        scenario = Scenario(entry.label or {"en": name}, start, parameters, initial, pulses)
        _ = scenario.applied_to(model).time_varying
    return scenario
