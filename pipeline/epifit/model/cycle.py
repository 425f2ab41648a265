"""What repeats in a model: its seasons and its pulses, and the cycle that they make together."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from epifit.arrays import Array, Values, some_of
from epifit.errors import InputError
from epifit.model.calculus import derivative
from epifit.model.expressions import ONE, TIME, ZERO, Expr, Name, Num, Op, Steps
from epifit.model.system import START, Flow, Model, Move, Pulse

_MOST_HARMONICS = 12  # lengths of the longest wave, within which all waves must meet again
_MOST_TURNS = 6  # of the longest rhythm, within which the others may meet it again
_IN_STEP = 0.004  # rhythms this close keep step for centuries, as 52 weeks and a year do
_DRIFTING = 5  # rounds that stand for those of a pulse that drifts through the seasons
_MOST_EVENTS = 2000


@dataclass(frozen=True, eq=False)
class Layout:
    """One cycle for some draws, cut into segments that each begin with a pulse, if there are any.

    Times are those of the seasons. Arrays have the shape (segments, draws).
    """

    begin: Array
    span: Array
    duration: Array  # differs from `span` where the seasons are stretched
    shares: list[tuple[Move, Array]]
    seasons: int

    def grid(self, steps: int) -> tuple[Array, Array]:
        """The middle and the length of each step, with about `steps` of them to a season."""
        count = max(-(-steps * max(self.seasons, 1) // len(self.begin)), -(-steps // 16))
        middles = (np.arange(count)[:, None] + 0.5) / count
        return self.begin[:, None] + self.span[:, None] * middles, self.duration[:, None] / count

    def take(self, rows: slice) -> "Layout":
        shares = [(move, share[:, rows]) for move, share in self.shares]
        parts = (part[:, rows] for part in (self.begin, self.span, self.duration))
        begin, span, duration = parts
        return Layout(begin, span, duration, shares, self.seasons)


class Cycle:
    def __init__(self, model: Model) -> None:
        self._whole = model
        found = model.parameters_behind(model.rate_names)
        used = [flow.rate for flow in model.flows]
        used += [value for name, value in model.time_varying.items() if name in found]
        waves = {n for expression in used for n in expression.walk() if self._frequency(n)}
        self.season = self._common_period(waves)
        self.pulses = [pulse for pulse in model.pulses.values() if pulse.every is not None]

    def __bool__(self) -> bool:
        return self.season is not None or bool(self.pulses)

    @cached_property
    def model(self) -> Model:
        """With all that changes and does not repeat held at the reference time."""
        whole, time = self._whole, self._whole.reference_time
        held = whole.with_values(
            {n: self._held(p.value, time) for n, p in whole.parameters.items()}
        )
        flows = tuple(replace(flow, rate=self._held(flow.rate, time)) for flow in whole.flows)
        return replace(held, flows=flows, waits=False)

    def lasting_changes(self) -> list[Expr]:
        """The steps in the flows, and any `t` that stands outside their seasons."""
        return [change for flow in self._whole.flows for change in self._changes(flow.rate)]

    def calendar(self) -> frozenset[str]:
        """The parameters that set the length of the seasons, which nobody doubts."""
        return self._whole.parameters_behind((self.season or ZERO).names)

    def idle(self) -> bool:
        """Whether nothing repeats at the stated values, since amplitudes and shares are 0."""
        model = self.model
        zeros = {name: ZERO for name, value in model.constants(()).items() if value == 0}
        rates = (flow.rate.substitute(model.time_varying).substitute(zeros) for flow in model.flows)
        return not self.acting({}) and all(TIME not in r.names for r in rates)

    def length(self, pulses: list[Pulse] | None = None) -> float:
        """At the stated values; by default with the pulses that move anyone."""
        layouts = self.layouts({}, 1, pulses)
        return next((float(layout.duration.sum()) for _, layout in layouts), np.nan)

    def closes(self) -> bool:
        """Whether every rhythm fits the cycle without being stretched."""
        rhythms = [pulse.every for pulse in self.pulses] + [self.season]
        values = self.model.values()
        turns = np.array(
            [self.length(self.pulses) / r.evaluate(values) for r in rhythms if r is not None]
        )
        return bool(np.allclose(turns, np.round(turns), rtol=1e-9, atol=0))

    def pulses_within(self, length: float) -> dict[str, Pulse]:
        """The repeating pulses, with their times from the start until `length` later."""
        values, start = self.model.values(), self.model.start
        found = {}
        for index, pulse in enumerate(pulse.pinned(values) for pulse in self.pulses):
            every = float((pulse.every or ZERO).evaluate(values))
            offsets = [
                (first - start + 1e-9 * every) % every - 1e-9 * every for first in pulse.firsts
            ]
            turns = range(int(np.ceil(length / every)))
            times = (start + max(offset, 0) + turn * every for offset in offsets for turn in turns)
            found[str(index)] = replace(pulse, times=tuple(sorted(times)))
        return found

    def as_flows(self) -> list[Flow]:
        """Steady flows that move about as many as the pulses do."""
        flows = []
        for pulse in self.pulses:
            for source, target, share, _ in pulse.moves:
                left = Op("max", (ONE - self._held(share, self.model.start), Num(1e-3)))
                rate = Num(len(pulse.firsts)) * Op("log", (ONE / left,)) / (pulse.every or ONE)
                flows.append(Flow("pulse", source, target, rate * Name(source), rate))
        return flows

    def layouts(
        self, draws: Values, count: int, pulses: list[Pulse] | None = None
    ) -> Iterator[tuple[Array, Layout]]:
        """For each group of the draws whose cycles have the same parts: their rows and layout."""
        values = self.model.values(draws)
        pulses = self.acting(draws) if pulses is None else pulses
        stated = [pulse.every for pulse in pulses] + [self.season] * (self.season is not None)
        if not stated:
            return
        rhythms = np.array([np.broadcast_to((e or ZERO).evaluate(values), count) for e in stated])
        usable = np.flatnonzero((np.isfinite(rhythms) & (rhythms > 0)).all(axis=0))
        every = _turns(rhythms[:, usable], self.season is not None)
        kinds, kind = np.unique(every, axis=1, return_inverse=True)
        for index, turns in enumerate(kinds.T):
            rows = usable[kind.ravel() == index]
            if turns.max() <= _MOST_EVENTS:
                own = some_of(draws, rows)
                yield rows, self._layout(own, pulses, rhythms[:, rows], turns.astype(int))

    def require_repeating(self) -> None:
        """Refuse a stated period after which the rates are not the same again."""
        model = self.model
        if model.period is None or self.season is None:
            return
        period = float(self.season.evaluate(model.values()))
        times = model.start + period * np.linspace(0, 1, 97)
        people = dict.fromkeys(model.compartments, 1.0)
        with np.errstate(all="ignore"):
            for flow in model.flows:
                now, later = (
                    flow.rate.evaluate(model.values(t=t) | people) for t in (times, times + period)
                )
                if np.max(np.abs(later - now)) > 0.1 * np.ptp(now) + 1e-9 * np.max(np.abs(now)):
                    problem = f"the flow '{flow.name}' does not repeat after {period:g}"
                    remedy = (
                        f"Give the length of the seasons in {model.time_unit}s, or leave it out."
                    )
                    raise InputError(problem, remedy)

    def _changes(self, expression: Expr) -> list[Expr]:
        if self.season is not None and self._frequency(expression):
            return []
        if isinstance(expression, Name):
            inner = self._whole.time_varying.get(expression.name)
            return self._changes(inner) if inner else [expression] * (expression.name == TIME)
        inside = [change for child in expression.children for change in self._changes(child)]
        return [expression, *inside] if isinstance(expression, Steps) else inside

    def acting(self, draws: Values) -> list[Pulse]:
        """The pulses that move anyone."""
        values = self.model.values(draws)

        def acts(share: Expr) -> bool:
            timed = TIME in self.model.parameters_behind(share.names)
            return timed or bool(np.any(share.evaluate(values)))

        return [pulse for pulse in self.pulses if any(acts(move.share) for move in pulse.moves)]

    def _layout(self, draws: Values, pulses: list[Pulse], rhythms: Array, turns: Array) -> Layout:
        # The first rhythm keeps its length. R0 feels a pulse's interval, and hardly a season's.
        length = turns[0] * rhythms[0]
        seasons = int(turns[-1]) if self.season is not None else 0
        pace = seasons * rhythms[-1] / length if seasons else 1.0
        shifts = [pulse.shift.evaluate(self.model.values(draws)) for pulse in pulses]
        anchor = pulses[0].firsts[0] + shifts[0] if pulses else self.model.start
        events = [
            (index, (first + shifts[index] - anchor) % (length / times) + turn * length / times)
            for index, (pulse, times) in enumerate(zip(pulses, turns, strict=False))
            for first in pulse.firsts
            for turn in range(times)
        ] or [(-1, 0 * length)]
        offsets = np.array([offset for _, offset in events])
        order = np.argsort(offsets, axis=0, kind="stable")
        offsets = np.take_along_axis(offsets, order, axis=0)
        whose = np.array([index for index, _ in events])[order]
        begin, duration = anchor + pace * offsets, np.diff(offsets, axis=0, append=length[None])
        shares = []
        for index, pulse in enumerate(pulses):
            for move in pulse.moves:
                held = self._held(move.share, self.model.reference_time)
                share = held.evaluate(self.model.values(draws, begin))
                share = np.where((share >= 0) & (share <= 1), share, np.nan)
                shares.append((move, np.where(whose == index, share, 0.0)))
        return Layout(begin, pace * duration, duration, shares, seasons)

    def _frequency(self, node: Expr) -> Expr | None:
        """Of a sine or cosine whose angle grows evenly with time."""
        if not (isinstance(node, Op) and node.op in ("sin", "cos")):
            return None
        rate = derivative(node.args[0].substitute(self._whole.time_varying), TIME)
        steady = rate != ZERO and rate.names.isdisjoint({TIME, *self._whole.compartments})
        return rate if steady else None

    def _common_period(self, waves: set[Expr]) -> Expr | None:
        if not waves or self._whole.period is not None:
            return self._whole.period if waves else None
        values = self._whole.values()
        periods = [Num(2 * np.pi) / Op("abs", (self._frequency(w) or ZERO,)) for w in waves]
        with np.errstate(all="ignore"):
            ranked = sorted(periods, key=lambda period: (period.evaluate(values), repr(period)))
            ratios = np.array([ranked[-1].evaluate(values) / p.evaluate(values) for p in ranked])
        for times in range(1, _MOST_HARMONICS + 1):
            if np.all(np.abs(times * ratios - np.round(times * ratios)) < 0.01):
                return Num(float(times)) * ranked[-1]
        return None

    def _held(self, expression: Expr, time: float) -> Expr:
        if TIME not in self._whole.parameters_behind(expression.names):
            return expression
        if self.season is not None and self._frequency(expression):
            return expression.substitute(self._whole.time_varying)
        if isinstance(expression, Steps):
            index = int(expression.index(self._whole.values(t=time)))
            return self._held(expression.levels[index], time)
        if expression == Name(TIME):
            return Op("max", (Num(time), Name(START))) if self._whole.waits else Num(time)
        return expression.mapped(lambda child: self._held(child, time))


def _turns(rhythms: Array, seasonal: bool) -> Any:
    """How often each rhythm comes round in one cycle. The seasons, if any, are the last.

    Where they do not meet, the rounds fall at every time of year in turn. A few rounds at evenly
    spaced times of year stand for that, and the seasons are stretched to put them there.
    """
    longest = rhythms.max(axis=0, initial=0)
    turns = np.round(np.arange(1, _MOST_TURNS + 1)[:, None, None] * longest / rhythms)
    spans = turns * rhythms
    meeting = np.abs(spans / spans[:, :1] - 1).max(axis=1) < _IN_STEP
    closed = np.take_along_axis(turns, meeting.argmax(axis=0)[None, None], axis=0)[0]
    exact = np.maximum(turns[0, 0], _DRIFTING) * rhythms[0] / rhythms
    drifting = np.maximum(np.round(exact), 1)
    if seasonal:
        locked = np.gcd(*drifting[[0, -1]].astype(int)) > 1
        drifting[-1] += locked * np.where(exact[-1] < drifting[-1], -1, 1)
    return np.where(meeting.any(axis=0), closed, drifting)
