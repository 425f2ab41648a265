"""Every stage: when it applies, what it needs, and which part of the study it depends on."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any

from epifit.stages.records import Done, Record, plain
from epifit.study.region import Region
from epifit.study.schema import StudyFile


@dataclass(frozen=True)
class Stage:
    name: str
    needs: tuple[str, ...]
    uses: Callable[[Region], Any]  # its slice of the study: when that changes, it runs again
    applies: Callable[[StudyFile], object] = lambda settings: True
    libraries: tuple[str, ...] = ()

    def run(self, region: Region, done: Done) -> Record:
        # Imported late, since each job pays for its imports.
        record: Record = import_module(f"epifit.stages.{self.name}").run(region, done)
        return {key: value if key == "draws" else plain(value) for key, value in record.items()}


def _has_data(settings: StudyFile) -> bool:
    return settings.data is not None


def _counts(region: Region) -> Any:
    return [(s.measure.name, s.periods, s.values.tolist()) for s in region.observed]


def _dynamics(region: Region, until: float = float("inf")) -> Any:
    model = region.model
    pulses = [
        replace(p, times=tuple(t for t in p.times if t <= until)) for p in model.pulses.values()
    ]
    values = {name: parameter.value for name, parameter in model.parameters.items()}
    times = (model.start, model.reference_time)
    return (
        list(model.compartments),
        model.infected,
        model.flows,
        values,
        model.initial,
        pulses,
        times,
        model.population,
    )


def _likelihood(region: Region) -> Any:
    known = [series.known() for series in region.observed]
    last = max(series.end.max(initial=region.model.start) for series in known)
    series = [
        (replace(s.measure, label={}), s.begin.tolist(), s.end.tolist(), s.values.tolist())
        for s in known
    ]
    return (
        _dynamics(region, last),
        region.priors,
        series,
        region.name,
        region.settings.seed,
        region.settings.fit.starts,
    )


def _controls(region: Region) -> Any:
    return [(name, c.low, c.high) for name, c in region.model.controls.items()]


def _structure(region: Region) -> Any:
    measures = [replace(measure, label={}) for measure in region.measures]
    return (_dynamics(region), list(region.model.controls), sorted(region.inherited), measures)


def _predictions(region: Region) -> Any:
    return (_dynamics(region), _counts(region), region.clock, region.settings.forecast)


def _sensitivity(region: Region) -> Any:
    settings, model = region.settings, region.model
    outputs = settings.sensitivity_outputs and (
        settings.sensitivity_outputs,
        region.end,
        model.cases,
        _dynamics(region),
    )
    units = [parameter.unit == "share" for parameter in model.parameters.values()]
    return (
        _dynamics(region, model.start),
        region.ranges,
        _controls(region),
        units,
        outputs,
        settings.seed,
    )


def _thresholds(region: Region) -> Any:
    costs = [control.cost for control in region.model.controls.values()]
    return (_dynamics(region, region.model.start), _controls(region), costs)


def _scenarios(region: Region) -> Any:
    changes = {name: replace(one, label={}) for name, one in region.scenarios.items()}
    return (
        _dynamics(region),
        changes,
        region.end,
        region.clock,
        region.settings.target,
        region.model.cases,
    )


_SOLVER = ("scipy", "pydiffsol")
STAGES = {
    stage.name: stage
    for stage in (
        Stage("ingest", (), _counts, _has_data),
        Stage("model", (), _structure, libraries=("sympy",)),
        Stage("fit", (), _likelihood, _has_data, ("lmfit", *_SOLVER)),
        Stage("sample", ("fit",), lambda region: region.settings.fit, _has_data, ("emcee",)),
        Stage("assess", ("fit", "sample"), _predictions, _has_data),
        Stage("analyse", ("model", "fit"), lambda region: (_controls(region), region.model.cases)),
        Stage("sensitivity", ("fit", "sample"), _sensitivity, libraries=("SALib", *_SOLVER)),
        Stage("thresholds", ("fit", "sample"), _thresholds),
        Stage(
            "scenarios", ("fit", "sample"), _scenarios, lambda s: s.scenarios or not s.data, _SOLVER
        ),
        Stage("profiles", ("fit",), lambda region: None, lambda s: s.data and s.profiles),
        Stage(
            "holdout",
            (),
            lambda region: (
                _likelihood(region),
                region.settings.fit,
                region.settings.holdout,
                region.clock,
            ),
            lambda s: s.data and s.holdout,
            ("lmfit", "emcee", *_SOLVER),
        ),
    )
}
