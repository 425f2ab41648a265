"""Prevalence after each number of rounds at each coverage, and how soon it comes back."""

from dataclasses import replace

import numpy as np

from epifit.analysis.runs import initial_of, state_at
from epifit.arrays import Array, Values, shape_of, some_of
from epifit.cases.periods import DAYS
from epifit.model.periodic import reproduction_of
from epifit.model.system import Model, Pulse
from epifit.model.timing import MAX_PULSES, repeated
from epifit.model.unreached import never, overall, with_unreached
from epifit.solver.trajectories import Solver
from epifit.study.programme import COVERAGE
from epifit.study.region import UNCHANGED, Region, Scenario, without_scenario

WATCHED_YEARS = 100  # after the last round
_WATCHED_AT = 400


def watched(model: Model) -> float:
    return WATCHED_YEARS * DAYS["year"] / DAYS[model.time_unit]


class Plan:
    """One scenario's rounds. `levels` is coverages x rounds x draws, from 0 rounds on."""

    def __init__(self, region: Region, name: str, draws: Values) -> None:
        assert region.rounds
        self._rounds, scenario = (rounds := region.rounds), region.scenarios.get(name, UNCHANGED)
        self.times = np.array((pulse := rounds.plans[name]).times)
        self._draws, state = state_at(region, draws, scenario, self.times[0])
        self._count = (np.broadcast_shapes(shape_of(self._draws), shape_of(state)) or (1,))[0]
        model = scenario.applied_to(region.model)
        self._watched = watched(model)
        others = {n: p for n, p in model.pulses.items() if n != rounds.pulse}
        others = {
            n: _continued(p, model, self.times[-1] + self._watched) for n, p in others.items()
        }
        self._without = replace(model, pulses=others)
        model = replace(model, start=self.times[0], pulses=others | {rounds.pulse: pulse})
        self._prevalence = rounds.prevalence
        if rounds.never:
            self._prevalence = rounds.prevalence.substitute(overall(model, rounds.never))
            state = self._divided(region, scenario, list(draws), state)
            model = with_unreached(model, [rounds.pulse], rounds.never)
        self._model = model.with_values({COVERAGE: 0.0})

        rows = np.tile(np.arange(self._count), len(rounds.coverages))
        batch = some_of(self._draws, rows) | {COVERAGE: np.repeat(rounds.coverages, self._count)}
        self._paths, levels = self._solve(self._model, batch, some_of(state, rows), self.times)
        self.levels = levels.reshape(len(self.times), -1, self._count).swapaxes(0, 1)

    def returns(self, coverage: int, rounds: int) -> tuple[Array, Array]:
        """On each draw: R0 without rounds, and the time from the last until the goal is lost.

        That is NaN where the goal was not met.
        """
        last, stop = self.times[rounds - 1], self.times[rounds]
        pulses = {n: p for n, p in self._model.pulses.items() if n != self._rounds.pulse}
        columns = slice(coverage * self._count, (coverage + 1) * self._count)
        state = {name: path[rounds, columns] for name, path in self._paths.items()}
        times = last + np.geomspace(stop - last, max(self._watched, 2 * (stop - last)), _WATCHED_AT)
        after = replace(self._model, start=stop, pulses=pulses)
        gap = (
            self._solve(after, self._draws, state, np.maximum(times, stop))[1] - self._rounds.below
        )
        lost, draws = np.argmax(gap >= 0, axis=0), np.arange(self._count)
        before = np.maximum(lost - 1, 0)
        with np.errstate(all="ignore"):
            part = np.nan_to_num(
                gap[before, draws] / (gap[before, draws] - gap[lost, draws]), posinf=0, neginf=0
            )
        waited = times[before] + part * (times[lost] - times[before]) - last
        r0 = reproduction_of(replace(self._without, reference_time=stop)).r0(self._draws)
        waited = np.where((gap >= 0).any(axis=0), waited, np.inf)
        return np.broadcast_to(r0, self._count), np.where(gap[0] < 0, waited, np.nan)

    def _divided(
        self, region: Region, scenario: Scenario, fitted: list[str], state: dict[str, Array]
    ) -> dict[str, Array]:
        """The state as the plan begins, for those who are reached and those who are not.

        Earlier rounds missed the same people. In a fitted study that only shares the state out,
        since the counts have said how large it is.
        """
        model, share = scenario.applied_to(region.model), self._rounds.never
        dosed = {move.source for move in next(iter(self._rounds.plans.values())).moves}
        given = [
            name
            for name, pulse in model.pulses.items()
            if any(model.start <= time < self.times[0] for time in pulse.times)
            and any(move.source in dosed for move in pulse.moves)
        ]
        if not given:
            return state | {never(name): state[name] for name in model.people}
        own = self._draws
        first = initial_of(
            region, {n: own.get(without_scenario(n), own.get(n)) for n in fitted}, scenario
        )
        first = {**first, **{never(name): first[name] for name in model.people}}
        solver = Solver(with_unreached(model, given, share), own, tolerance=1e-9, once=True)
        both = {name: path[0] for name, path in solver.solve(own, self.times[:1], first).items()}
        if region.on_paper:
            return both
        found = dict(state)
        for name, whole in overall(model, share).items():
            ratio = state[name] / np.maximum(whole.evaluate(both), 1e-300)
            found |= {one: both[one] * ratio for one in (name, never(name))}
        return found

    def _solve(
        self, model: Model, draws: Values, state: Values, times: Array
    ) -> tuple[dict[str, Array], Array]:
        paths = Solver(model, draws, tolerance=1e-8, once=True).solve(draws, times, state)
        with np.errstate(all="ignore"):
            return paths, self._prevalence.evaluate(model.values(draws, times[:, None]) | paths)


def _continued(pulse: Pulse, model: Model, until: float) -> Pulse:
    """One that repeats for good does so past the horizon too."""
    if pulse.every is None:
        return pulse
    every = float(pulse.every.evaluate(model.values()))
    until = min(until, pulse.firsts[0] + every * (MAX_PULSES // len(pulse.firsts) - 1))
    earliest = min(pulse.times, default=pulse.firsts[0])
    return replace(
        pulse, times=tuple(t for t in repeated(pulse.firsts, every, until) if t >= earliest)
    )
