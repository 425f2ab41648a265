"""R0 in each phase of a model that changes for good, by steps or by a trend."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from epifit.analysis.thresholds import CERTAINTY, Threshold, crossings, interval_of
from epifit.arrays import Array, Interval, Values, shape_of, thinned
from epifit.model.cycle import Cycle
from epifit.model.expressions import TIME, Steps, total
from epifit.model.periodic import reproduction_of
from epifit.model.reproduction import Reproduction
from epifit.model.system import START, Model
from epifit.study.region import Region

_MOMENTS = 25  # at which a trend is read
_FEW = 12  # phases, up to which each is shown and has its thresholds
_THRESHOLD_DRAWS = 1000


@dataclass(frozen=True, eq=False)
class Phases:
    """Each has the periodic R0 if anything repeats, even where the study asks for one moment."""

    times: Array  # at which each begins
    r0: Array  # phases x draws
    present: int  # the one in which the reference time lies

    def rises(self, certainty: float) -> int | None:
        """The highest phase from the present on, unless R0 is certainly below 1 in them all."""
        later = np.nan_to_num(self.r0[self.present :], nan=np.inf)
        if np.all(np.mean(later < 1, axis=1) >= certainty):
            return None
        return self.present + int(np.argmax(np.median(later, axis=1)))


def phases(model: Model, draws: Values, end: float) -> Phases | None:
    """None where the model's R0 already says it all."""
    cycle = Cycle(model)
    changes = cycle.lasting_changes()
    if not changes and not (cycle and model.at_one_moment):
        return None
    values = model.values(t=model.start)
    first, steps = float(values[TIME]), [one for one in changes if isinstance(one, Steps)]
    moments = {float(t) for one in steps for t in one.moments(values)}
    if len(steps) < len(changes):
        moments |= {*np.linspace(first, end, _MOMENTS).tolist(), model.reference_time}
    times = np.array([model.start, *sorted(t for t in moments if t > first)])
    if cycle:
        r0 = np.array([np.atleast_1d(in_phase(model, time).r0(draws)) for time in times])
    else:
        r0 = Reproduction(model).r0({**draws, TIME: times[:, None]})
    present = max(int(np.searchsorted(times, model.reference_time, side="right")) - 1, 0)
    return Phases(times, np.broadcast_to(r0, (len(times), *(shape_of(draws) or (1,)))), present)


def _in_step(model: Model, draws: Values) -> Values:
    """Without the fitted times of steps, so that all the draws are in the same phase at once."""
    changes = Cycle(model).lasting_changes()
    if not all(isinstance(one, Steps) for one in changes):
        return draws
    shifts = total(one.shift for one in changes if isinstance(one, Steps))
    timing = model.parameters_behind(shifts.names) | ({START} if model.waits else set())
    return {name: values for name, values in draws.items() if name not in timing}


def in_phase(model: Model, time: float) -> Reproduction:
    return reproduction_of(replace(model, reference_time=time, at_one_moment=False))


@dataclass(frozen=True)
class Phase:
    start: float
    label: str
    R0: Interval
    thresholds: dict[str, Interval]  # left out where the phases are many


@dataclass(frozen=True)
class Timeline:
    phases: list[Phase]
    present: int
    rises: int | None  # the highest from the present on, unless R0 is certainly below 1 in them all

    @property
    def chief(self) -> list[Phase]:
        """All of a few, or the extremes of many."""
        return self.phases if len(self.phases) <= _FEW else self.extremes

    @property
    def extremes(self) -> list[Phase]:
        """The first, the present, the lowest, the highest and the last."""
        order = np.argsort([phase.R0.median for phase in self.phases]).tolist()
        chosen = {0, self.present, order[0], order[-1], len(self.phases) - 1}
        return [self.phases[index] for index in sorted(chosen)]


def timeline_of(
    region: Region, best: Values, draws: Values, entries: Mapping[str, Threshold]
) -> Timeline | None:
    model = region.model.with_values(best)
    draws = _in_step(model, draws)
    if (found := phases(model, draws, region.end)) is None:
        return None

    def needed(reproduction: Reproduction, name: str) -> Interval:
        levels = crossings(reproduction, name, thinned(draws, _THRESHOLD_DRAWS))
        return interval_of(levels.within(model.controls[name], entries[name].falling))

    def label(time: float) -> str:
        if not model.dates & best.keys() or region.clock.axis == "plain":
            return region.clock.label(
                float(f"{model.values(t=time)[TIME]:.4g}") if model.dates else time
            )
        fitted = model.waits and time == model.start
        return (region.date(START, best[START]) if fitted else None) or region.clock.day(time)

    listed = []
    for time, r0 in zip(found.times.tolist(), found.r0, strict=True):
        levels = {}
        if len(found.times) <= _FEW:
            reproduction = in_phase(model, time)
            levels = {name: needed(reproduction, name) for name in entries}
        listed.append(Phase(time, label(time), interval_of(r0), levels))
    return Timeline(listed, found.present, found.rises(CERTAINTY))
