"""Steps and pulses. Their times are numbers, or expressions of parameters."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from epifit.arrays import Values
from epifit.document import Document
from epifit.errors import InputError, listed
from epifit.model.expressions import TIME, ZERO, Expr, Name, Num, Steps
from epifit.model.parser import parse
from epifit.model.schema import PulseEntry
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


def read_pulses(
    model: Model,
    document: Document,
    keys: tuple[str, ...],
    entries: Mapping[str, PulseEntry],
    end: float,
    read: When = moment,
) -> dict[str, Pulse]:
    pulses = {}
    for name, entry in entries.items():
        with document.at(*keys, name):
            pulses[name] = _pulse(model, entry, end, read)
    return pulses


def _pulse(model: Model, entry: PulseEntry, end: float, read: When) -> Pulse:
    values, moves = model.values(), _moves(model, entry)
    stated = [read(model, text) for text in entry.at]
    if (
        len({when.names for when in stated}) > 1
        or len({w for w in stated if w.names - {START}}) > 1
    ):
        problem = "the times of one pulse cannot follow different parameters"
        raise InputError(problem, "Give each such time a pulse of its own.")
    times = firsts = sorted(float(when.evaluate(values)) for when in stated)
    shift = _anchored(stated[0], values)[1] if stated else ZERO
    every = interval_of_time(model, entry.every) if entry.every else None
    until = float(read(model, entry.until).evaluate(values)) if entry.until else end
    if every is not None and times:
        # An earlier first round leaves room for more.
        spare = max(times[0] - model.start, end - model.start) * (shift != ZERO and not entry.until)
        times = repeated(times, float(every.evaluate(values)), until + spare)
    at_first = model.values(t=times[0]) if times else {}
    if not times or not all(0 <= move.share.evaluate(at_first) <= 1 for move in moves):
        raise InputError("a pulse needs a time, and a share from 0 to 1", "Correct it.")
    pulse = Pulse(moves, tuple(times), shift=shift)
    lasting = every is not None and not (entry.until and (until < end or end == model.start))
    return replace(pulse, every=every, firsts=tuple(firsts)) if lasting else pulse


def _moves(model: Model, entry: PulseEntry) -> tuple[Move, ...]:
    for given in (entry.to, entry.share):
        if isinstance(given, dict) and not given.keys() <= {*entry.sources}:
            problem = f"{listed(given.keys() - {*entry.sources})} is not under `from`"
            raise InputError(problem, "Name each compartment that people leave there.")
    moves = []
    for source in entry.sources:
        to, share = (
            one if isinstance(one, str) else one.get(source) for one in (entry.to, entry.share)
        )
        if share is None:
            raise InputError(f"'{source}' has no share", "Give one for each compartment.")
        targets = {group: parts[0] for group, parts in (model.locate(to) if to else ())}
        for group, parts in model.locate(source):
            if len(targets) > 1 and group not in targets:
                raise InputError(f"'{to}' is in several groups", "Name the one that is meant.")
            target = targets.get(group) or next(iter(targets.values()), None)
            moved = model.read(share, [*model.parameters, TIME], group)
            moves += [Move(part, target, moved) for part in parts]
    sources = [move.source for move in moves]
    if len({*sources}) < len(sources) or any(
        m.target in sources and m.target != m.source for m in moves
    ):
        problem = "the pulse takes people from a compartment twice, or from one that it also fills"
        raise InputError(problem, "Write two pulses; they act in the order in which they stand.")
    return tuple(moves)


def repeated(times: Sequence[float], every: float, until: float) -> list[float]:
    if every <= 0 or not times or (until - times[0]) / every * len(times) > MAX_PULSES:
        problem = f"`every` must be above 0 and give no more than {MAX_PULSES} pulses"
        raise InputError(problem, "Lengthen it, or use a flow.")
    rounds = range(max(int((until - times[0]) / every + 1e-9), 0) + 1)
    repeats = (time + i * every for i in rounds for time in times)
    return sorted(time for time in repeats if time <= max(until + 1e-9, times[0]))
