"""One region of a study: everything that fitting and analysis need, validated."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from epifit.arrays import Array, Values
from epifit.cases.periods import Period
from epifit.errors import InputError
from epifit.language import Language, Notice, in_words
from epifit.model.expressions import Expr, Name, Steps
from epifit.model.system import START, Model, Pulse, Text
from epifit.study.clock import Clock
from epifit.study.distributions import Distribution
from epifit.study.programme import Costs, Objective, Rounds
from epifit.study.schema import StudyFile

BASELINE = "baseline"
SURVEYS = ("binomial", "beta_binomial")
RESULT_NAMES = ("R0", "R_start", "R0_squared")

_FILTERED_ESS = 1000
_FILTERED_STARTS = 4  # a filter forgives a poor start, so its likelihood has few peaks


class RegionError(InputError):
    """A fault in one region's data, which need not stop the other regions."""


@dataclass(frozen=True)
class Measure:
    """How a series of the table relates to the model."""

    name: str
    incidence: bool  # whether `quantity` is a rate to integrate, or a level to read
    quantity: Expr
    noise: str
    spread: Expr  # the dispersion, or the sd
    reporting: Expr
    label: Text = field(default_factory=dict)
    group: str | None = None

    @property
    def is_survey(self) -> bool:
        return self.noise in SURVEYS


@dataclass(frozen=True, eq=False)
class Observed:
    """A series, with its periods in the model's time."""

    measure: Measure
    periods: list[Period]
    begin: Array
    end: Array
    values: Array  # NaN where missing; in a survey, the share that was positive
    tested: Array | None = None

    def take(self, rows: Array) -> "Observed":
        periods = [self.periods[i] for i in np.arange(len(self.periods))[rows]]
        begin, end, values = (part[rows] for part in (self.begin, self.end, self.values))
        tested = None if self.tested is None else self.tested[rows]
        return Observed(self.measure, periods, begin, end, values, tested)

    @property
    def counts(self) -> Array:
        """The values as the table has them."""
        return self.values if self.tested is None else np.round(self.values * self.tested)

    def texts(self) -> list[str]:
        """With the number tested, as in 12/300; empty where missing."""
        tested = (
            [""] * len(self.values) if self.tested is None else [f"/{n:.0f}" for n in self.tested]
        )
        return [
            f"{v:.10g}{n}" * (v == v) for v, n in zip(self.counts.tolist(), tested, strict=True)
        ]

    def blanked(self, rows: Array | bool = True) -> "Observed":
        return replace(self, values=np.where(rows, np.nan, self.values))

    def known(self) -> "Observed":
        return self.take(~np.isnan(self.values))


@dataclass(frozen=True)
class Scenario:
    label: Text
    start: float | None  # None: from the beginning, initial state included
    parameters: Mapping[str, Expr]
    initial: Mapping[str, Expr]
    pulses: Mapping[str, Pulse]

    def applied_to(self, model: Model) -> Model:
        """The model under this scenario. Draws for it pass through `carried`.

        An endemic state is that without the scenario, so a run must be given it.
        In a change, a parameter's own name means its value without the scenario: `beta: beta / 2`.
        """
        changes: dict[str, Expr] = {}
        for name, value in self.parameters.items():
            before = Name(without_scenario(name))
            changes[before.name] = model.parameters[name].value
            after = value.substitute({name: before})
            changes[name] = after if self.start is None else Steps((self.start,), (before, after))
        changed = model.with_values(changes)
        pulses = {**model.pulses, **self.pulses}
        for name, pulse in self.pulses.items():
            if self.start is not None and name in model.pulses:
                old = model.pulses[name]
                pulses[without_scenario(name)] = replace(
                    old, times=tuple(t for t in old.times if t < self.start), every=None
                )
            begins = model.start if self.start is None else self.start
            pulses[name] = replace(pulse, times=tuple(t for t in pulse.times if t >= begins))
        when = model.reference_time if self.start is None else max(self.start, model.reference_time)
        initial = {**model.initial, **self.initial}
        return replace(changed, initial=initial, pulses=pulses, reference_time=when, endemic=False)

    def carried(self, draws: Values) -> dict[str, Any]:
        return {
            without_scenario(n) if n in self.parameters else n: value for n, value in draws.items()
        }


UNCHANGED = Scenario({}, None, {}, {}, {})


def without_scenario(name: str) -> str:
    return f"{name} without the scenario"


@dataclass(frozen=True)
class Drift:
    sd: Expr
    memory: Expr | None  # None for a random walk


@dataclass(frozen=True)
class Chance:
    drifts: Mapping[str, Drift]
    whole: bool = False  # whether people are
    step: float = 0.0
    step_is_chosen: bool = False  # by us, and not by the study
    noise: Mapping[str, Expr] = field(default_factory=dict)  # by flow

    @property
    def names(self) -> frozenset[str]:
        parts = [part for one in self.drifts.values() for part in (one.sd, one.memory) if part]
        return frozenset().union(*(part.names for part in (*parts, *self.noise.values())))


@dataclass(frozen=True)
class Pooling:
    """On `scale`, the regions' values are normal. Here are the priors of their centre and sd."""

    centre: Distribution
    spread: Distribution
    scale: Literal["log", "logit", "linear"]


@dataclass(frozen=True)
class Source:
    """The files behind a region, as its report states them.

    With several regions the table's own hash and remarks stand on the study's page instead, so
    that correcting one region leaves the reports of the others as they are.
    """

    only_region: bool
    hashes: Mapping[str, str]
    remarks: tuple[Notice, ...]


@dataclass(frozen=True, eq=False)
class Region:
    study: str
    name: str
    settings: StudyFile
    model: Model  # fitted parameters stand at a typical value of their prior
    priors: Mapping[str, Distribution]
    measures: tuple[Measure, ...]
    observed: tuple[Observed, ...]
    clock: Clock
    end: float  # how far scenarios run
    scenarios: Mapping[str, Scenario]
    ranges: Mapping[str, Distribution]  # for sensitivity, if stated
    inherited: frozenset[str]  # the parameters that the model file has
    notices: tuple[Notice, ...]
    source: Source
    derived: Mapping[str, Expr] = field(default_factory=dict)
    chance: Chance | None = None
    # None in a study without pooling, and empty in a region that has its own values throughout.
    pooled: Mapping[str, Pooling] | None = None
    rounds: Rounds | None = None
    costs: Costs | None = None
    optimal: Objective | None = None

    @property
    def on_paper(self) -> bool:
        return not self.observed

    @property
    def observation_count(self) -> int:
        return sum(int(np.sum(~np.isnan(series.values))) for series in self.observed)

    @property
    def has_scenarios(self) -> bool:
        """With whole people even the baseline tells something: whether the disease dies out."""
        return bool(self.scenarios or self.on_paper or (self.chance and self.chance.whole))

    @property
    def target_ess(self) -> int:
        """A filter is costly, so by default it is asked for less."""
        fit = self.settings.fit
        return _FILTERED_ESS if self.chance and "ess" not in fit.model_fields_set else fit.ess

    @property
    def starts(self) -> int:
        fit = self.settings.fit
        return (
            _FILTERED_STARTS if self.chance and "starts" not in fit.model_fields_set else fit.starts
        )

    @property
    def last_count(self) -> float:
        """The time of the last observation."""
        return max([self.model.start, *(t for one in self.observed for t in one.known().end[-1:])])

    def scenario_label(self, name: str, say: Language) -> str:
        return say("figure.baseline") if name == BASELINE else say.pick(self.scenarios[name].label)

    def is_guessed(self, name: str | None) -> bool:
        """Whether a parameter still has the value that `init` guessed."""
        return any(n.code == "placeholders" and name in n.details["names"] for n in self.notices)

    def is_date(self, name: str) -> bool:
        """A derived quantity is one if it moves along with all the dates, as `closed + 14` does."""
        if self.clock.axis == "plain" or not self.model.dates:
            return False
        if name not in self.derived:
            return name in self.model.dates
        quantity, values = self.derived[name], self.model.values()
        later = values | {date: values[date] + 1 for date in self.model.dates}
        known = quantity.names <= values.keys()
        return known and bool(np.isclose(quantity.evaluate(later) - quantity.evaluate(values), 1))

    @property
    def r0_moment(self) -> dict[str, str]:
        """In words, the time at which R0 takes what changes."""
        if self.model.waits and self.model.reference_time == self.model.start:
            return in_words("time.start")
        return {"en": self.clock.label(self.model.reference_time)}

    def moment(self, name: str, value: Any) -> Any:
        """A date's time on the clock; for the start, the beginning of the period that names it."""
        return value - self.clock.lag * (name == START)

    def date(self, name: str, value: float) -> str | None:
        """A parameter's value as a date, if it is one."""
        usable = self.is_date(name) and np.isfinite(value)
        return self.clock.day(self.moment(name, value)) if usable else None

    def random(self, purpose: str) -> np.random.Generator:
        """A stream of its own for each region and purpose, so none depends on what else runs."""
        return np.random.default_rng(
            [self.settings.seed, zlib.crc32(f"{self.name}/{purpose}".encode())]
        )

    def positions(self, series: Observed) -> Array:
        """On a date axis new cases stand in the middle of their period, else at its end."""
        middle = self.clock.axis == "date"
        return self.clock.positions((series.begin + series.end) / 2 if middle else series.end)

    def with_observed(self, observed: list[Observed]) -> "Region":
        return replace(self, observed=tuple(observed))
