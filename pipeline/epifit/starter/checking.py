"""`epifit check`: everything that can be known about a study or a model without fitting it."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from epifit.cases.periods import DAYS, LENGTHS
from epifit.document import Document
from epifit.errors import InputError, listed
from epifit.language import ENGLISH, Notice, printable, remark
from epifit.model.lint import about_time, lint, require_r0
from epifit.model.loading import built_in_names, find_model, load_model
from epifit.model.periodic import reproduction_of
from epifit.model.printing import to_text
from epifit.model.size import about_size
from epifit.model.system import AGEING, Model
from epifit.records import keyed
from epifit.report import notation
from epifit.report.methods import stated_prior
from epifit.study.changes import set_values
from epifit.study.loading import Study
from epifit.study.region import Region, RegionError
from epifit.study.tables import is_cumulative
from epifit.study.validation import model_warnings

_MOST_REGIONS = 10
_MOST_VALUES = 12


class Checked:
    """A study whose every region has been tried."""

    def __init__(self, study: Study) -> None:
        self.study = study
        tried = dict(study.checked())
        self.regions = [region for region in tried.values() if isinstance(region, Region)]
        self._failures = {name: why for name, why in tried.items() if isinstance(why, RegionError)}

    def notices(self) -> list[tuple[Notice, list[str]]]:
        """Each once, with the regions that have it."""
        found: dict[str, tuple[Notice, list[str]]] = {}
        for region in self.regions:
            for note in region.notices:
                found.setdefault(repr(note), (note, []))[1].append(region.name)
        return list(found.values())

    def remarks(self) -> Iterator[str]:
        about_table = self.study.tables.notes
        first = self.regions[0]
        sizes = about_size(reproduction_of(first.model))
        yield from map(remark, [*model_warnings(first), *sizes, *about_table])
        yield from map(remark, self.study.atlas.notices if self.study.atlas else ())
        shown = {region.name for region in self.regions[:_MOST_REGIONS]}
        for note, names in self.notices():
            if note not in about_table and (note.code != "read" or names[0] in shown):
                yield remark(note) + printable(f" ({listed(names, 5)})") * (
                    len(names) < len(self.study.region_names)
                )
        for name, why in self._failures.items():
            yield printable(f"warning [not_fitted]: {name}: {why}")

    def sentence(self) -> str:
        """What will be fitted, in plain words."""
        first, count = self.regions[0], len(self.regions)
        if first.on_paper:
            return "Nothing will be fitted: this is a study on paper."
        parts = [*dict.fromkeys(_what(self.regions, i) for i in range(len(first.observed)))]
        sizes = [one.model.values().get(one.model.population or "N", 0) for one in self.regions]
        people = _range(sizes, ",.0f") if sizes[0] else ""
        guessed = first.is_guessed(first.model.population)
        pooled = dict.fromkeys(name for one in self.regions for name in one.pooled or ())
        where = (
            f"{count} region{'s' * (count > 1)}"
            + f" of {people} people" * bool(people)
            + " (a guess)" * guessed
        )
        return printable(
            f"Will fit {'; and '.join(parts)}, for {where}, with rates per {first.model.time_unit}"
            + ", starting on the endemic state" * first.model.endemic
            + f", pooling {listed(pooled)}" * bool(pooled)
            + "."
        )


def _what(regions: list[Region], index: int) -> str:
    data, measure = regions[0].settings.data, regions[0].measures[index]
    assert data
    entry, series = regions[0].settings.observe[measure.name], [r.observed[index] for r in regions]
    source = "the number of rows" if data.count else f"'{entry.column or measure.name}'"
    own = [period for one in series for period in one.known().periods]
    source += f" by '{entry.by}'" * bool(entry.by)
    if not own:
        return f"{source}, which has no values"
    days = (
        np.concatenate([one.end - one.begin for one in series]) * DAYS[regions[0].model.time_unit]
    )
    each = next(
        (f"each {unit}" for unit, length in LENGTHS.items() if np.allclose(days, length, rtol=0.1)),
        f"in periods of {_range(days, '.3g')} days",
    )
    what = (
        f"new cases {each}" if measure.incidence else f"the number in {entry.prevalence} at a time"
    )
    what = f"those found positive in surveys of {entry.prevalence}" if measure.is_survey else what
    what = f"running totals, turned into {what}" if is_cumulative(data, entry) else what
    first, last = min(own).label.partition("/")[0], max(own).label.rpartition("/")[2]
    return f"{source} as {what}, from {first} to {last}"


def _range(values: ArrayLike, form: str) -> str:
    return " to ".join(dict.fromkeys(format(end(values), form) for end in (np.min, np.max)))


def _as_used(region: Region, name: str) -> str:
    if region.is_date(name):
        return stated_prior(region, name, ENGLISH)
    prior = region.priors[name]
    ends = {"normal": (-np.inf, np.inf), "beta": (0, 1)}.get(prior.family, (0, np.inf))
    whole = (prior.low, prior.high) == (prior.arguments if "uniform" in prior.family else ends)
    return str(prior) if whole else f"{prior} cut to [{prior.low:g}, {prior.high:g}]"


def check_path(name: str) -> list[str]:
    path = Path(name)
    if (name in built_in_names() and not (path / "study.yaml").is_file()) or not path.exists():
        path = find_model(name)
    is_model = path.is_file() and not {"compartments", "flows", "equations"}.isdisjoint(
        Document(path).data
    )
    checked = None if is_model else Checked(Study(path))
    lines = list(map(printable, _study(checked) if checked else _model(path)))
    count = sum(line.startswith("warning") for line in lines)
    verdict = f"{name} is valid" + (f", with {count} warning(s)." if count else ".")
    return [*lines, f"{checked.sentence()} {verdict}" if checked else verdict]


def likelihood_at(
    path: Path, name: str | None, settings: Mapping[str, str], particles: int
) -> tuple[dict[str, object], list[str]]:
    """As a record, and in words. Fitted parameters that are not set stand at a typical value."""
    from epifit.inference.likelihood import estimate

    study = Study(path)
    region = study.region(name)
    if not region.observation_count:
        raise InputError("there are no counts to give a likelihood", "Add `data`.", str(study.path))
    try:
        values = set_values(region, settings)
        for key in values.keys() & region.priors.keys():
            if values[key] < 0 <= region.priors[key].low:
                raise InputError(f"'{key}' cannot be negative", "Give it 0 or more.")
    except InputError as error:
        raise error.at("--set") from None
    unset = {key: prior.typical for key, prior in region.priors.items() if key not in values}
    found = estimate(region, values, particles)
    lines = [f"log likelihood {found.log_likelihood:.6g}"]
    if found.particles and not found.impossible:
        lines[0] += f" (se {found.se:.2g}, from ten runs of {found.particles} particles)"
    lines += ["That is too noisy to use: raise --particles, or try values that fit better."] * (
        found.se > 1
    )
    lines += [printable(found.impossible.message)] if found.impossible else []
    if unset:
        typical = ", ".join(f"{key} = {value:.4g}" for key, value in unset.items())
        lines.append(f"Not set, and so at a typical value of the prior: {typical}.")
    return keyed(found) | {"values": values | unset}, lines


def _model(path: Path) -> Iterator[str]:
    model = load_model(path)
    with Document(path).at():
        reproduction = reproduction_of(model)
        found = lint(model) + about_time(model, f"t = {model.start:g}")
        require_r0(reproduction, found)
    found += about_size(reproduction)
    found += [
        note for note in (model.strata.notices if model.strata else ()) if note.code == "read"
    ]
    yield from _flows(model)
    yield f"R0 = {float(reproduction.r0()):.6g}" + " (periodic)" * bool(reproduction.cycle)
    yield from map(remark, found)


def _flows(model: Model) -> Iterator[str]:
    yield f"Model: {ENGLISH.pick(model.title)}, per {model.time_unit}"
    written = model.written
    for flow in written.flows:
        kind = " (new infections)" * flow.new_infection
        route = f"{flow.source or 'outside'} -> {flow.target or 'outside'}"
        yield f"  {flow.name}: {route}, {to_text(flow.written)}{kind}"
    yield f"  Infected: {', '.join(written.infected)}"
    others = [name for name in written.compartments if name not in written.people]
    apart = f"; not people, and so neither cases nor population: {', '.join(others)}"
    yield f"  People: {', '.join(written.people)}" + apart * bool(others)
    yield from (f"  {text}" for text in notation.layers(model, ENGLISH))
    yield from _groups(model)


def _groups(model: Model) -> Iterator[str]:
    if model.strata and model.groups:
        values, year = model.values(), DAYS["year"] / DAYS[model.time_unit]
        for group, row in zip(model.groups, model.strata.contacts, strict=True):
            size, rate = (values.get(f"{name}_{group}") for name in (model.population, AGEING))
            parts = [f"{size:,.{0 if size > 100 else 3}f} people"] if size else []
            parts += [f"contacts {', '.join(f'{one.evaluate(values):.3g}' for one in row)}"]
            parts += [f"ageing at {rate * year:.3g} a year"] if rate else []
            example = f"{model.written.people[0]}_{group}"
            yield f"  {model.groups[group]}, as in {example}: {'; '.join(parts)}"


def _study(checked: Checked) -> Iterator[str]:
    regions = checked.regions
    yield from _flows(regions[0].model)
    for region in regions[:_MOST_REGIONS]:
        yield from _region(region)
    if len(regions) > _MOST_REGIONS:
        yield f"... and {len(regions) - _MOST_REGIONS} more regions."
    yield from checked.remarks()


def _region(region: Region) -> Iterator[str]:
    if region.on_paper:
        place = "" if region.source.only_region else f", '{region.name}'"
        yield f"A study on paper{place}: R0 = {float(reproduction_of(region.model).r0()):.6g}"
        return
    fitted = ", ".join(
        f"{name} ~ {_as_used(region, name)}" + " (pooled)" * (name in (region.pooled or ()))
        for name in region.priors
    )
    yield f"Region '{region.name}': {region.observation_count} observations; fits {fitted}"
    for name, pulse in region.model.pulses.items():
        times = [region.clock.label(time) for time in pulse.times]
        yield f"  pulse {name} at: {listed(times, _MOST_VALUES)}"
    for series in region.observed:
        known, measure = series.known(), series.measure
        pairs = [f"{p.label}: {text}" for p, text in zip(known.periods, known.texts(), strict=True)]
        if len(pairs) > _MOST_VALUES:
            pairs[_MOST_VALUES - 2 : -2] = ["..."]
        span = (
            f"t = {np.min(known.begin, initial=np.inf):g} to {np.max(known.end, initial=-np.inf):g}"
        )
        kind = "incidence" if measure.incidence else "prevalence"
        yield f"  {measure.name} ({kind}, {measure.noise}, {span}): {', '.join(pairs)}"
