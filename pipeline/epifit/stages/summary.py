"""The results of a region, gathered into summary.json and analysis.json."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from epifit.analysis.sobol import Indices
from epifit.analysis.thresholds import Threshold
from epifit.language import Notice, notice
from epifit.records import keyed, strict
from epifit.stages.analyse import Analysis
from epifit.stages.assess import Assessment, Learned
from epifit.stages.results import Results
from epifit.stages.sample import Estimate, PosteriorEstimate, Sample, SamplerRun, converged
from epifit.stages.sensitivity import Sensitivity
from epifit.stages.thresholds import FittedThreshold, Thresholds
from epifit.study.region import Region

FORMAT = 1

# The gravest first: the first warning is the report's chief reason for doubt.
_GRAVITY = [
    "not_converged",
    "leak",
    "negative",
    "next_generation",
    "initial_total",
    "closed_population",
    "idle_control",
    "no_cases",
    "backward_bifurcation",
    "exceeds_population",
    "thousands_mark",
    "counts_in_line_list",
    "negative_prior",
    "schedule_apart",
    "looks_cumulative",
    "looks_like_prevalence",
    "looks_like_rates",
    "sparse_dates",
    "changing_spacing",
    "period_code",
    "long_silence",
    "other_year",
    "time_unit",
    "placeholders",
    "poor_fit",
    "prior_driven.headline",
    "at_bound",
    "several_optima",
    "few_observations",
    "undefined_draws",
    "running_totals",
    "prior_conflict",
    "time_varying",
    "prior_driven",
    "may_not_suffice",
]


@dataclass(frozen=True)
class FittedEstimate(Learned, PosteriorEstimate):
    """With how much the data have added to the prior."""


@dataclass(frozen=True)
class Message:
    code: str
    message: str


@dataclass(frozen=True, kw_only=True)
class Summary:
    """The keys of summary.json that do not belong to one stage.

    The files of earlier releases are read into this, so a new field needs a default.
    """

    format: int = FORMAT
    study: str
    region: str
    status: Literal["done", "failed"]
    converged: bool = False
    estimates: Mapping[str, FittedEstimate | Estimate] = field(default_factory=dict)
    sobol: Mapping[str, Indices] = field(default_factory=dict)
    thresholds: Mapping[str, FittedThreshold | Threshold] = field(default_factory=dict)
    warnings: list[Message]
    time_unit: str | None = None
    R0_time: float | None = None
    sampler: SamplerRun | None = None
    observations: int | None = None

    @property
    def failure(self) -> str | None:
        return self.warnings[0].message if self.status == "failed" else None

    @property
    def codes(self) -> list[str]:
        return list(dict.fromkeys(warning.code for warning in self.warnings))


def is_warning(note: Notice) -> bool:
    return note.code != "read"


def casts_doubt(note: Notice) -> bool:
    """Whether a warning bears on R0 or the thresholds, rather than on a side result."""
    return note.code in _GRAVITY


def warnings(region: Region, results: Results) -> list[Notice]:
    found = [note for note in region.notices if is_warning(note)]
    found += [note for result in results for note in result.notices]

    def gravity(note: Notice) -> int:
        return next(
            (_GRAVITY.index(k) for k in (note.key, note.code) if k in _GRAVITY), len(_GRAVITY)
        )

    return sorted(found, key=gravity)


def estimates(results: Results) -> dict[str, Estimate]:
    """Each fitted parameter, R0 and R_start."""
    if Sample not in results:
        analysis = results[Analysis]
        return {"R0": Estimate(analysis.R0), "R_start": Estimate(analysis.R_start)}
    learned = results[Assessment].learned
    return {
        name: FittedEstimate(**vars(estimate), **vars(learned[name]))
        for name, estimate in results[Sample].estimates.items()
    }


def summary_json(region: Region, results: Results) -> dict[str, Any]:
    summary = Summary(
        study=region.study,
        region=region.name,
        status="done",
        converged=converged(results),
        estimates=estimates(results),
        sobol=results[Sensitivity].of_r0.indices,
        thresholds=results[Thresholds].entries,
        warnings=_messages(warnings(region, results)),
        time_unit=region.model.time_unit,
        R0_time=region.model.reference_time,
        sampler=results[Sample].sampler if Sample in results else None,
        observations=region.observation_count or None,
    )
    entries = {key: v for result in results for key, v in result.summary_entries().items() if v}
    return dict(strict(keyed(summary) | entries))


def failed_summary(study: str, region: str, reason: str) -> Summary:
    key = "too_little_data" if reason.startswith("too little data") else "failed"
    reasons = _messages([notice(key, reason=reason)])
    return Summary(study=study, region=region, status="failed", warnings=reasons)


def analysis_json(analysis: Analysis) -> dict[str, Any]:
    """As `epifit analyse --json` prints it."""
    head = {"format": FORMAT, "R0": analysis.R0, "R0_formula": analysis.formulas.R0}
    own = {key: value for key, value in keyed(analysis).items() if key not in ("notices", "files")}
    return dict(strict(head | own | {"warnings": _messages(analysis.notices)}))


def _messages(notices: Iterable[Notice]) -> list[Message]:
    return [Message(note.code, note.text()) for note in notices]
