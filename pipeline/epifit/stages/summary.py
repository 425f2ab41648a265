"""The results of a region, gathered into summary.json and analysis.json."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from epifit.analysis.plausible import supposing
from epifit.analysis.sobol import Indices
from epifit.analysis.thresholds import Threshold
from epifit.inference.identifiability import DETERMINED, PARTLY, UNTESTED, Verdict
from epifit.language import ENGLISH, Language, Notice, notice
from epifit.records import Number, keyed, strict
from epifit.stages.analyse import Analysis, Floquet
from epifit.stages.assess import Assessment
from epifit.stages.assumptions import Assumptions
from epifit.stages.estimates import Estimate, FittedEstimate, SamplerRun
from epifit.stages.holdout import Score
from epifit.stages.ingest import Reported, reported
from epifit.stages.predictions import Now
from epifit.stages.results import Results
from epifit.stages.rounds import Needed
from epifit.stages.sample import Pooled, Sample, converged
from epifit.stages.sensitivity import Sensitivity
from epifit.stages.thresholds import FittedThreshold, Thresholds
from epifit.study.region import Region

FORMAT = 1

_INFORMED = (DETERMINED, PARTLY, UNTESTED)

# The gravest first: the first warning is the report's chief reason for doubt.
_GRAVITY = [
    "not_converged",
    "leak",
    "negative",
    "next_generation",
    "initial_total",
    "far_from_start",
    "size_matters",
    "closed_population",
    "contacts",
    "group_sizes",
    "group_inflow",
    "ageing",
    "ages_left_out",
    "idle_control",
    "region_unmatched",
    "no_cases",
    "backward_bifurcation",
    "exceeds_population",
    "thousands_mark",
    "doubtful_join",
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
    "looks_like_percent",
    "looks_endemic",
    "endemic.barely",
    "endemic.trend",
    "placeholders",
    "outlier",
    "borrowed",
    "pool_unsure",
    "poor_fit",
    "approximation",
    "coarse_step",
    "assumption_conflict",
    "endemic",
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
class Message:
    code: str
    message: str


@dataclass(frozen=True)
class PhaseRead:
    """What the terminal shows of a phase."""

    label: str
    R0: dict[str, Number]


@dataclass(frozen=True)
class ScheduleRead:
    interval: str


@dataclass(frozen=True)
class PlanRead:
    needed: list[Needed]


@dataclass(frozen=True)
class OptimalRead:
    cost: Number


@dataclass(frozen=True)
class Dated:
    """A fitted moment on the calendar; `value` is at the best fit."""

    value: str
    q025: str
    median: str
    q975: str


@dataclass(frozen=True)
class RestsOn:
    name: str
    kind: Literal["fixed", "prior"]
    value: float
    R0: Number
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
    initial: Literal["endemic"] | None = None
    from_counts: bool | None = None  # False where R0 is only what the study assumed
    rests_on: RestsOn | None = None
    periodic: Floquet | None = None
    phases: list[PhaseRead] | None = None
    schedules: list[ScheduleRead] | None = None
    pooled: Pooled | None = None
    probability_above_1: float | None = None  # of R0
    R_now: Now | None = None
    reported: Reported | None = None
    dates: Mapping[str, Dated] | None = None
    rounds: Mapping[str, PlanRead] | None = None
    optimal: OptimalRead | None = None
    backtest: Mapping[str, Mapping[str, Score]] | None = None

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
    """Each fitted parameter, the reproduction numbers, and what the study derives."""
    if Sample not in results:
        analysis = results[Analysis]
        values = {"R0": analysis.R0, "R_start": analysis.R_start}
        values |= {"R0_squared": analysis.R0_squared} if analysis.R0_squared else {}
        return {name: Estimate(value) for name, value in (values | analysis.derived).items()}
    sample, found = results[Sample], {}
    for name, estimate in sample.estimates.items():
        learned = results[Assessment].learned[name]
        if name not in {*sample.best, "R_start"}:
            learned = replace(learned, verdict=_tested(name, learned.verdict, results))
        found[name] = FittedEstimate(**vars(estimate), **vars(learned))
    return dict(found)


def dates(region: Region, results: Results) -> dict[str, Dated]:
    fitted = results[Sample].estimates if Sample in results else {}
    return {
        name: Dated(
            *(region.date(name, t) or "" for t in (one.value, one.q025, one.median, one.q975))
        )
        for name, one in fitted.items()
        if region.is_date(name)
    }


def thresholds(results: Results) -> dict[str, FittedThreshold | Threshold]:
    return {
        name: replace(entry, verdict=_tested(f"threshold_{name}", entry.verdict, results))
        if isinstance(entry, FittedThreshold)
        else entry
        for name, entry in results[Thresholds].entries.items()
    }


def _tested(answer: str, verdict: Verdict | None, results: Results) -> Verdict | None:
    """Being narrower than its prior is not enough: an answer must withstand the assumptions too."""
    if verdict != DETERMINED:
        return verdict
    if (pooled := results[Sample].pooled) and pooled.borrowed:
        return PARTLY
    if Assumptions not in results:
        return UNTESTED
    return PARTLY if answer in results[Assumptions].shaken else DETERMINED


def verdict_text(region: Region, name: str, verdict: Verdict | None, say: Language) -> str:
    """A parameter's verdict takes the assumptions as they stand, and must say so."""
    given = verdict == DETERMINED and name in {*region.priors, "R_start"}
    return say("verdict.given" if given else f"verdict.{verdict}") if verdict else "–"


def counts_give_r0(region: Region, results: Results) -> bool:
    """An endemic level says so little of R0 that only a tested verdict will do there."""
    r0 = estimates(results)["R0"]
    if not isinstance(r0, FittedEstimate):
        return True
    if region.observation_count and not any(one.known().values.any() for one in region.observed):
        return False
    return r0.verdict == DETERMINED if only_a_level(region) else r0.verdict in _INFORMED


def only_a_level(region: Region) -> bool:
    """Whether an endemic study lacks a survey: a prevalence whose reporting is known."""
    behind = (
        region.model.parameters_behind(m.reporting.names)
        for m in region.measures
        if not m.incidence
    )
    return region.model.endemic and not any(names.isdisjoint(region.priors) for names in behind)


def rests_on(region: Region, results: Results) -> RestsOn | None:
    """The assumption that moves R0 most."""
    if not (found := results.get(Assumptions)):
        return None
    name, trial = next(iter(found.ranked().items()))
    _, end = trial.furthest("R0", found.centre.R0)
    fixed = name in found.fixed
    clause = supposing(region, name, end.value, fixed, ENGLISH)
    message = ENGLISH("answer.rests_on", name=name, value=end.R0, clause=clause)
    return RestsOn(name, "fixed" if fixed else "prior", end.value, end.R0, message)


def summary_json(region: Region, results: Results) -> dict[str, Any]:
    summary = Summary(
        study=region.study,
        region=region.name,
        status="done",
        converged=converged(results),
        estimates=estimates(results),
        sobol=results[Sensitivity].of_r0.indices,
        thresholds=thresholds(results),
        from_counts=None if region.on_paper else counts_give_r0(region, results),
        rests_on=rests_on(region, results),
        initial="endemic" if region.model.endemic else None,
        warnings=_messages(warnings(region, results)),
        time_unit=region.model.time_unit,
        R0_time=region.model.reference_time,
        sampler=results[Sample].sampler if Sample in results else None,
        observations=region.observation_count or None,
        probability_above_1=float((results[Sample].draws["R0"] > 1).mean())
        if Sample in results
        else None,
        reported=reported(region),
        dates=dates(region, results) or None,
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
