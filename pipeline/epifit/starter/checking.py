"""`epifit check`: everything that can be known about a study or a model without fitting it."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from epifit.document import Document
from epifit.language import ENGLISH
from epifit.model.lint import lint, require_r0
from epifit.model.loading import built_in_names, find_model, load_model
from epifit.model.printing import to_text
from epifit.model.reproduction import Reproduction
from epifit.model.system import Model
from epifit.report.terminal import printable, remark
from epifit.study.loading import Study
from epifit.study.region import Region, RegionError
from epifit.study.validation import model_warnings

_MOST_REGIONS = 10
_MOST_VALUES = 12


def check_path(name: str) -> list[str]:
    path = Path(name)
    if (name in built_in_names() and not (path / "study.yaml").is_file()) or not path.exists():
        path = find_model(name)
    is_model = path.is_file() and not {"compartments", "flows", "equations"}.isdisjoint(
        Document(path).data
    )
    lines = list(map(printable, _model(path) if is_model else _study(Study(path))))
    count = sum(line.startswith("warning") for line in lines)
    return [*lines, f"{name} is valid" + (f", with {count} warning(s)." if count else ".")]


def _model(path: Path) -> Iterator[str]:
    model = load_model(path)
    with Document(path).at():
        reproduction = Reproduction(model)
        found = lint(model)
        require_r0(reproduction, found)
    yield from _flows(model)
    yield f"R0 = {float(reproduction.r0()):.6g}"
    yield from map(remark, found)


def _flows(model: Model) -> Iterator[str]:
    yield f"Model: {ENGLISH.pick(model.title)}, per {model.time_unit}"
    for flow in model.flows:
        kind = " (new infections)" * flow.new_infection
        route = f"{flow.source or 'outside'} -> {flow.target or 'outside'}"
        yield f"  {flow.name}: {route}, {to_text(flow.written)}{kind}"


def _study(study: Study) -> Iterator[str]:
    checked = dict(study.checked())
    regions = [region for region in checked.values() if isinstance(region, Region)]
    yield from _flows(regions[0].model)
    yield from map(remark, model_warnings(regions[0]))
    yield from map(remark, study.tables.notes)
    for index, region in enumerate(regions):
        if index < _MOST_REGIONS:
            yield from _region(region)
        shown = [note for note in region.notices if index < _MOST_REGIONS or note.code != "read"]
        yield from (remark(note) + f" ({region.name})" * (len(checked) > 1) for note in shown)
    if len(regions) > _MOST_REGIONS:
        yield f"... and {len(regions) - _MOST_REGIONS} more regions."
    yield from (
        f"warning [not_fitted]: {error}"
        for error in checked.values()
        if isinstance(error, RegionError)
    )


def _region(region: Region) -> Iterator[str]:
    if region.on_paper:
        yield f"A study on paper: R0 = {float(Reproduction(region.model).r0()):.6g}"
        return
    fitted = ", ".join(f"{name} ~ {prior}" for name, prior in region.priors.items())
    yield f"Region '{region.name}': {region.observation_count} observations; fits {fitted}"
    for series in region.observed:
        known, measure = series.known(), series.measure
        pairs = [
            f"{period.label}: {value:.10g}"
            for period, value in zip(known.periods, known.values, strict=True)
        ]
        if len(pairs) > _MOST_VALUES:
            pairs[_MOST_VALUES - 2 : -2] = ["..."]
        span = (
            f"t = {np.min(known.begin, initial=np.inf):g} to {np.max(known.end, initial=-np.inf):g}"
        )
        kind = "incidence" if measure.incidence else "prevalence"
        yield f"  {measure.name} ({kind}, {measure.noise}, {span}): {', '.join(pairs)}"
