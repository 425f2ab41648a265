"""Steps and pulses. Their times are numbers, or expressions of parameters."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from epifit.arrays import Values
from epifit.document import Document
from epifit.errors import InputError, listed
from epifit.model.expressions import ONE, TIME, ZERO, Expr, Name, Num, Steps
from epifit.model.parser import parse
from epifit.model.schema import ColumnEntry, PulseEntry
from epifit.model.system import START, Model, Move, Pulse

MAX_PULSES = 10_000

When = Callable[[Model, str], Expr]  # reads a moment


def moment(model: Model, text: str) -> Expr:
    """On the model's own scale."""
    stated = parse(text, model.parameters)
    if TIME in model.parameters_behind(stated.names):
        raise InputError(f"the time '{text}' itself changes with time", "Use constant parameters.")
    if not model.from_start or (isinstance(stated, Name) and stated.name in model.dates):
        return stated
    return Name(START) + model.framed(stated)


def _anchored(when: Expr, values: Values) -> tuple[float, Expr]:
    """Where it stands at these values, and how far other values move it."""
    now = float(when.evaluate(values))
    return now, when - Num(now) if when.names else ZERO


def stepped(model: Model, moments: Sequence[str], levels: Sequence[str], read: When) -> Expr:
    """Each named level from its moment on. Should fitted moments cross, the later entry wins."""
    values = model.values()
    if moments[0] != "start" and read(model, moments[0]).evaluate(values) > values[TIME]:
        raise InputError("the first step lies after the start", "Add a first level under `start`.")
    breaks = [_anchored(read(model, text), values) for text in moments[1:]]
    if any(later <= earlier for earlier, later in pairwise(t for t, by in breaks if by == ZERO)):
        raise InputError("the steps are not in order of time", "List the earliest first.")
    if all(shift == ZERO for _, shift in breaks):
        return Steps(tuple(time for time, _ in breaks), tuple(map(Name, levels)))
    found: Expr = Name(levels[0])
    for (time, shift), level in zip(breaks, levels[1:], strict=True):
        found = Steps((time,), (found, Name(level)), shift)
    return found


def interval_of_time(model: Model, text: str) -> Expr:
    length = parse(text, model.parameters)
    steady = TIME not in model.parameters_behind(length.names)
    if not (steady and 0 < length.evaluate(model.values()) < float("inf")):
        remedy = f"Give a number of {model.time_unit}s above 0, or a parameter that holds one."
        raise InputError(f"'{text}' is not a length of time", remedy)
    return length


def _no_table(entry: ColumnEntry) -> dict[float, float]:
    raise InputError("only a study can take coverage from a table", "Move this pulse there.")


class Timing(NamedTuple):
    """How to read a moment, and a table's coverage by time."""

    when: When = moment
    coverages: Callable[[ColumnEntry], dict[float, float]] = _no_table


def read_pulses(
    model: Model,
    document: Document,
    keys: tuple[str, ...],
    entries: Mapping[str, PulseEntry],
    end: float,
    timing: Timing,
) -> dict[str, Pulse]:
    pulses = {}
    for name, entry in entries.items():
        with document.at(*keys, name):
            pulses[name] = _pulse(model, entry, end, timing)
    return pulses


def _pulse(model: Model, entry: PulseEntry, end: float, timing: Timing) -> Pulse:
    values, stated = model.values(), [timing.when(model, text) for text in entry.at]
    coverage: Expr | None = None
    if isinstance(entry.coverage, ColumnEntry):
        table = timing.coverages(entry.coverage)
        _check_table(model, entry.coverage, table, listed_times=bool(stated))
        # Just before each time, so that rounding cannot give a round the one before's coverage.
        coverage = Steps(tuple(t - 1e-9 for t in table)[1:], tuple(map(Num, table.values())))
        stated = stated or [Num(time) for time in table]
    elif entry.coverage:
        coverage = parse(
            entry.coverage,
            [*model.parameters, TIME, *(model.strata.grouped if model.strata else ())],
        )
    moves = read_moves(model, entry, coverage or ONE)
    if (
        len({when.names for when in stated}) > 1
        or len({w for w in stated if w.names - {START}}) > 1
    ):
        problem = "the times of one pulse cannot follow different parameters"
        raise InputError(problem, "Give each such time a pulse of its own.")
    times = firsts = sorted(float(when.evaluate(values)) for when in stated)
    shift = _anchored(stated[0], values)[1] if stated else ZERO
    every = interval_of_time(model, entry.every) if entry.every else None
    until = float(timing.when(model, entry.until).evaluate(values)) if entry.until else end
    if every is not None and times:
        # An earlier first round leaves room for more.
        spare = max(times[0] - model.start, end - model.start) * (shift != ZERO and not entry.until)
        times = repeated(times, float(every.evaluate(values)), until + spare)
    at_first, taken = model.values(t=times[0]) if times else {}, Counter[str]()
    for move in moves if times else ():
        taken[move.source] += share if (share := move.share.evaluate(at_first)) >= 0 else 2
    if not times or max(taken.values()) > 1 + 1e-12:
        raise InputError("a pulse needs a time, and a share from 0 to 1", "Correct it.")
    pulse = Pulse(moves, tuple(times), shift=shift)
    try:
        pulse.in_turn()
    except InputError:
        problem = "the pulse moves people round in a circle"
        raise InputError(
            problem, "Write two pulses; they act in the order in which they stand."
        ) from None
    lasting = every is not None and not (entry.until and (until < end or end == model.start))
    return replace(pulse, every=every, firsts=tuple(firsts)) if lasting else pulse


def _check_table(
    model: Model, entry: ColumnEntry, table: Mapping[float, float], listed_times: bool
) -> None:
    low, high = min(table.values()), max(table.values())
    if low < 0 or high > 1:
        problem = f"'{entry.column}' has a coverage of {100 * (low if low < 0 else high):g}%"
        remedy = "Add `scale: 0.01` for percentages." if high > 2 else "Keep it from 0 to 100%."
        raise InputError(problem, remedy)
    if entry.scale == 0.01 and 0 < high <= 0.01:
        problem = f"with its `scale`, '{entry.column}' never passes a coverage of {100 * high:g}%"
        raise InputError(problem, "Remove `scale`: a cell such as 70% is read as a share already.")
    early = sum(time < model.start - 1e-9 and share > 0 for time, share in table.items())
    if early and not listed_times:
        raise InputError(
            f"'{entry.column}' has {early} round(s) before the start, since a round stands at the "
            "beginning of its period and a survey at the end",
            "If each survey came before the round in its row, add `when: end` beside `column`. "
            "Otherwise give the study an earlier `start`.",
        )


def read_moves(model: Model, entry: PulseEntry, coverage: Expr) -> tuple[Move, ...]:
    """With `coverage` as a factor of each share. Under one, a share that is left out is 1."""
    parts = [entry] * bool(entry.sources or not entry.moves) + entry.moves
    moves = []
    for part in parts:
        if not part.sources:
            raise InputError("the pulse needs a `from`", "Name the compartment that people leave.")
        for given in (part.to, part.share):
            if isinstance(given, dict) and not given.keys() <= {*part.sources}:
                problem = f"{listed(given.keys() - {*part.sources})} is not under `from`"
                raise InputError(problem, "Name each compartment that people leave there.")
        for source in part.sources:
            to, share = (
                one if isinstance(one, str) else one.get(source) for one in (part.to, part.share)
            )
            if share is None and coverage == ONE and not entry.coverage:
                raise InputError(f"'{source}' has no share", "Give a `share` from 0 to 1.")
            targets = {group: stages[0] for group, stages in (model.locate(to) if to else ())}
            for group, stages in model.locate(source):
                if len(targets) > 1 and group not in targets:
                    raise InputError(f"'{to}' is in several groups", "Name the one that is meant.")
                target = targets.get(group) or next(iter(targets.values()), None)
                reached = (
                    model.strata.within(coverage, group) if model.strata and group else coverage
                )
                reached = reached if isinstance(reached, Steps) else model.framed(reached)
                moved = reached * model.read(share or "1", [*model.parameters, TIME], group)
                moves += [
                    Move(stage, target, moved, reached if coverage != ONE else moved)
                    for stage in stages
                ]
    return tuple(moves)


def repeated(times: Sequence[float], every: float, until: float) -> list[float]:
    if every <= 0 or not times or (until - times[0]) / every * len(times) > MAX_PULSES:
        problem = f"`every` must be above 0 and give no more than {MAX_PULSES} pulses"
        raise InputError(problem, "Lengthen it, or use a flow.")
    rounds = range(max(int((until - times[0]) / every + 1e-9), 0) + 1)
    repeats = (time + i * every for i in rounds for time in times)
    return sorted(time for time in repeats if time <= max(until + 1e-9, times[0]))
