"""A model with chance in it, on a study's timeline: its likelihood, and its paths."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from epifit.arrays import Array, Values, shape_of
from epifit.chance import kernels
from epifit.chance.compiled import native
from epifit.chance.plan import NOISES, OUTSIDE, Draw, Filtered, Plan
from epifit.chance.timeline import timeline
from epifit.model.expressions import TIME, ZERO, Expr, Name, Op
from epifit.model.system import Model, dependency_order
from epifit.solver import breaks, steps
from epifit.solver.endemic import solver_for
from epifit.solver.program import SEGMENT_START, Program
from epifit.study.region import Observed, Region

_AHEAD = 16  # particles of each draw that stand for its one-step prediction
_MOST_STEPS = 200_000  # in one run; a draw that needs more counts as one that cannot be solved


class Process:
    """`totals` are rates to count from the start, beside the series."""

    def __init__(
        self,
        region: Region,
        varied: Collection[str],
        observed: Sequence[Observed],
        model: Model | None = None,
        end: float = -np.inf,
        times: Collection[float] = (),
        totals: Sequence[Expr] = (),
        whole: bool | None = None,
    ) -> None:
        assert region.chance
        model = model or region.model
        pinned = {name: pulse.pinned(model.values()) for name, pulse in model.pulses.items()}
        self.chance, self.model = region.chance, (model := replace(model, pulses=pinned))
        moves = [(pulse, move) for pulse in pinned.values() for move in pulse.in_turn()]
        self.whole = self.chance.whole if whole is None else whole
        self.observed = [series for series in observed if series.periods]
        self._start = solver_for(model, varied) if model.endemic else model
        measures = [series.measure for series in self.observed]
        rates = [m.quantity if m.incidence else ZERO for m in measures] + [*totals]
        self.drifts = list(self.chance.drifts)
        counts = [f"count {i}" for i in range(len(rates))]
        self.rows = [*model.compartments, *counts, *(f"log {n}" for n in self.drifts)]
        self.rows += [f"drift {name}" for name in self.drifts]

        sources = [None, *model.compartments]
        constants = model.constants([*varied, *self.drifts])
        off = {name: ZERO for name, value in constants.items() if value == 0}
        flows = [flow for flow in model.flows if flow.rate.substitute(off) != ZERO] or [
            *model.flows
        ]
        flows.sort(key=lambda flow: sources.index(flow.source))
        weights = [_as_events(model, [flow.rate for flow in flows], rate) for rate in rates]
        changes = [*model.equations.values(), *rates]
        if self.whole:
            changes = [flow.rate for flow in flows]
            changes += [ZERO if w.any() else rate for w, rate in zip(weights, rates, strict=True)]
        readings: list[Expr] = [
            Op("*", (m.reporting, Name(count) if m.incidence else m.quantity))
            for m, count in zip(measures, counts, strict=False)
        ]
        readings += [m.spread for m in measures] + [move.share for _, move in moves]
        spelled = _spelled(model, varied, self.drifts)
        parts = [part.substitute(spelled) for part in (*changes, *readings)]
        self._program = Program(
            dict.fromkeys(self.rows, ZERO) | {str(i): p for i, p in enumerate(parts)}
        )
        lowered = self._program.slopes[len(self.rows) :]

        moments = breaks.stated_breaks(parts, model.values())
        stated = sorted(t for t in moments if t > model.start)
        last = max([end, model.start, *(series.end[-1] for series in self.observed)])
        self.timeline = line = timeline(model, region.clock, observed, last, [*stated, *times])
        middles = (line.edges[1:] + line.edges[:-1]) / 2
        _, firsts, segment = np.unique(np.searchsorted(stated, middles), True, True)
        self._moments = middles[firsts]
        self.ends = [line.interval_ending(series.end) for series in self.observed]
        values = np.full((len(middles), len(measures)), np.nan)
        tested = np.zeros_like(values)
        restart = np.zeros((len(middles), len(rates)), dtype=bool)
        for s, series in enumerate(self.observed):
            values[self.ends[s], s], restart[:, s] = series.counts, line.begins(series.begin)
            tested[self.ends[s], s] = 0 if series.tested is None else series.tested

        def row(name: str | None) -> int:
            return OUTSIDE if name is None else self.rows.index(name)

        noisy = list(self.chance.noise)
        self.plan = Plan(
            len(model.compartments),
            len(rates),
            len(self.drifts),
            self.whole,
            native(lowered[: len(changes)]),
            native(lowered[len(changes) :]),
            np.array([row(flow.source) for flow in flows]),
            np.array([row(flow.target) for flow in flows]),
            np.array([noisy.index(f.name) if f.name in noisy else OUTSIDE for f in flows]),
            np.array(weights, dtype=float).reshape(len(rates), len(flows)),
            np.array([(row(m.source), row(m.target)) for _, m in moves], dtype=int).reshape(-1, 2),
            np.array([NOISES.index(m.noise) for m in measures], dtype=int),
            line.edges,
            segment,
            line.gap,
            np.array([line.begins(p.times) for p, _ in moves], bool)
            .reshape(-1, len(middles))
            .T.copy(),
            restart,
            values,
            tested,
        )
        self.seen = np.flatnonzero(~np.isnan(values).all(axis=1))  # the intervals with a count

    def prepared(self, draws: Values) -> Iterator[tuple[Draw, Array] | None]:
        """Each draw with its initial state, or None where it cannot be solved."""
        model, count = self.model, (shape_of(draws) or (1,))[0]

        def columns(values: Sequence[Any], *shape: int) -> Array:
            found = np.empty((len(values), *shape, count))
            for index, value in enumerate(values):
                found[index] = value
            return found.T.copy()

        with np.errstate(all="ignore"):
            point = model.values(draws, self._moments[:, None]) | {SEGMENT_START.name: 0.0}
            inputs = columns([e.evaluate(point) for e in self._program.inputs], len(self._moments))
            initial, values = self._start.initial_state(draws), model.values(draws, model.start)
            start = columns([initial.get(name, 0.0) for name in self.rows])
            drifts = self.chance.drifts.values()
            sd = columns([drift.sd.evaluate(values) for drift in drifts])
            memory = columns([d.memory.evaluate(values) if d.memory else np.inf for d in drifts])
            sigma = columns([noise.evaluate(values) for noise in self.chance.noise.values()])
            step: Any = self.chance.step
            step = step if self.whole else steps.smooth(model, draws, initial, self._moments)
            step = np.minimum(np.broadcast_to(step, count), np.diff(self.plan.edges).max())
        usable = np.isfinite(inputs).all(axis=(1, 2)) & (
            np.ptp(self.plan.edges) < _MOST_STEPS * step
        )
        usable &= (np.hstack([start + 1e-9, sd, memory, sigma]) >= 0).all(axis=1)
        start = np.round(start) if self.whole else np.maximum(start, 0)
        for i in range(count):
            draw = Draw(inputs[i], sd[i], memory[i], sigma[i], float(step[i]))
            yield (draw, start[i]) if usable[i] else None

    def kalman_terms(self, draws: Values) -> Array:
        """The approximate log likelihood of each interval's counts: intervals x draws."""
        prepared = list(self.prepared(draws))
        terms = np.full((len(prepared), len(self.plan.gap)), -np.inf)
        for row, one in zip(terms, prepared, strict=True):
            if one:
                kernels.kalman_filter(self.plan, *one, row)
        return terms.T[self.seen]

    def particle_terms(self, draws: Values, particles: int, random: np.random.Generator) -> Array:
        """The same by a particle filter. The exponential of their sum is unbiased."""
        prepared = list(self.prepared(draws))
        terms = np.full((len(prepared), len(self.seen)), -np.inf)
        for row, one in zip(terms, prepared, strict=True):
            if one:
                state = np.repeat(one[1][:, None], particles, axis=1)
                out = Filtered.room(self.seen.max(initial=0) + 1, 0, len(self.observed), 0, 0)
                kernels.particle_filter(self.plan, one[0], state, 0, out, random)
                row[:] = out.terms[self.seen]
        return terms.T

    def run(
        self,
        draw: Draw,
        state: Array,
        random: np.random.Generator,
        intervals: slice = slice(None),
        blind: bool = False,
    ) -> Filtered:
        """From a state of rows x particles. A `blind` run sees no counts, and so simulates."""
        first, last, _ = intervals.indices(len(self.plan.gap))
        plan = self.plan._replace(observed=self.plan.observed * np.nan) if blind else self.plan
        size, rows = max(last - first, 0), len(self.rows)
        out = Filtered.room(size, rows, len(self.observed), state.shape[1], _AHEAD * (not blind))
        kernels.particle_filter(plan, draw, np.array(state[:rows], order="C"), first, out, random)
        return out

    def reading(self, paths: Array, index: int) -> tuple[Array, Array]:
        """A series' mean and spread in each of its periods, from intervals x rows x draws."""
        row = index - 2 * len(self.observed)  # they come last
        return paths[self.ends[index], row], paths[self.ends[index], row + len(self.observed)]

    def drifted(self, draws: Values, paths: Array) -> dict[str, Array]:
        """Each drifting parameter in each interval, from intervals x rows x draws."""
        times, found = np.nextafter(self.plan.edges[1:, None], -np.inf), dict[str, Array]()
        order = dependency_order({name: p.value for name, p in self.model.parameters.items()})
        for name in (name for name in order if name in self.drifts):
            around = self.model.values({**draws, **found}, times)[name]
            found[name] = around * paths[:, self.rows.index(f"drift {name}")]
        return found


def _spelled(model: Model, varied: Collection[str], drifts: Collection[str]) -> Mapping[str, Expr]:
    """The parameters that change, in terms of time, the drifts and those that do not."""
    spelled: dict[str, Expr] = {}
    for name in dependency_order({name: p.value for name, p in model.parameters.items()}):
        value = model.parameters[name].value
        changes = name not in varied and not value.names.isdisjoint({TIME, *spelled})
        if changes or name in drifts:
            value = value.substitute(spelled) if changes else Name(name)
            spelled[name] = value * Name(f"drift {name}") if name in drifts else value
    return spelled


def _as_events(model: Model, flows: list[Expr], rate: Expr) -> Array:
    """The weights that make the rate a sum of flows, whose events can be counted; else zeros."""
    random = np.random.default_rng(1)
    names = (*model.parameters, *model.compartments, TIME)
    point = {name: random.uniform(0.1, 0.4, 4 * len(flows) + 4) for name in names}
    if rate in flows:
        return np.array([float(i == flows.index(rate)) for i in range(len(flows))])
    with np.errstate(all="ignore"):
        found = np.nan_to_num([one.evaluate(point) + 0 * point[TIME] for one in (*flows, rate)]).T
    weights = np.linalg.lstsq(found[:, :-1], found[:, -1])[0].round(9)
    return np.asarray(weights * np.allclose(found[:, :-1] @ weights, found[:, -1], 1e-7, 0))
