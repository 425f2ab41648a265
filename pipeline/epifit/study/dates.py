"""Moments that a study names or fits: its start, and the times of its steps and pulses.

Draws share one clock. Where the start is fitted on the calendar, the `t` that users write still
counts from the start, so it is `t - start` on that clock.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from epifit.errors import InputError
from epifit.model.expressions import Expr, Num
from epifit.model.parser import DAY, constant
from epifit.model.system import START, Model, Parameter, require_free
from epifit.model.timing import When, moment
from epifit.study.clock import Clock
from epifit.study.distributions import Distribution, arguments_of, read_distribution
from epifit.study.schema import StudyFile, ValueEntry

_REACH = 5  # standard deviations, at which a normal prior of a date is cut


def fitted_start(file: StudyFile) -> ValueEntry | None:
    entry = ValueEntry(value=file.start) if isinstance(file.start, str) else file.start
    return entry if entry and (entry.prior or arguments_of(entry)) else None


def stated_start(file: StudyFile) -> str | None:
    """For a fitted one, the first date in its prior."""
    if entry := fitted_start(file):
        return next(iter(arguments_of(entry)), entry.prior)
    return file.start.value if isinstance(file.start, ValueEntry) else file.start


def _on_calendar(clock: Clock, text: str) -> float | None:
    if clock.kind == "number" and DAY.search(text):
        problem = f"'{text.strip()}' is a date, and the study's times are plain numbers"
        raise InputError(
            problem, "Write a number; without a table, a date as `start` sets the calendar."
        )
    period = clock.period(text.strip())
    return clock.time(period.begin) if period else None


def reader(clock: Clock) -> When:
    def read(model: Model, text: str) -> Expr:
        time = _on_calendar(clock, text)
        return moment(model, text) if time is None else Num(time)

    return read


def fixed_time(model: Model, clock: Clock, text: str) -> float:
    """A moment that is the same in every draw."""
    if (time := _on_calendar(clock, text)) is None and model.from_start:
        problem = f"'{text}' would count from the start, which is fitted"
        raise InputError(problem, "Write a date.")
    return constant(text) if time is None else time


def read_date(entry: ValueEntry, clock: Clock, lag: float = 0.0) -> Distribution | Expr | None:
    """Its prior, or its fixed value; None if that is an expression."""

    def number(text: str) -> float:
        time = _on_calendar(clock, text)
        return constant(text) if time is None else time + lag

    if entry.pooled:
        raise InputError("a date cannot be pooled", "Remove `pooled`.")
    if not (entry.prior or arguments_of(entry)):
        time = _on_calendar(clock, entry.value or "")
        return None if time is None else Num(time)
    family = (entry.prior or entry.value or "").partition("(")[0].strip().lower()
    if family not in ("uniform", "normal") and any(map(clock.period, arguments_of(entry))):
        raise InputError(f"a date cannot have a {family} prior", "Use uniform or normal.")
    normal = family == "normal"
    prior = read_distribution(
        entry.model_copy(update={"min": entry.min or "-inf"}) if normal else entry, number
    )
    assert prior
    if normal:
        mean, sd = prior.arguments
        return replace(
            prior, low=max(prior.low, mean - _REACH * sd), high=min(prior.high, mean + _REACH * sd)
        )
    return prior


def date_names(
    entries: Mapping[str, ValueEntry], times: Iterable[str], clock: Clock, from_start: bool
) -> frozenset[str]:
    """The parameters that are moments: those given as days, and those named among the `times`.

    After a fitted start, one that is given as a plain number is a delay instead.
    """

    def dated(name: str, test: Callable[[str], object]) -> bool:
        entry = entries.get(name, ValueEntry())
        return clock.kind != "number" and any(map(test, arguments_of(entry) or [entry.value or ""]))

    def on_calendar(text: str) -> bool:
        try:
            return bool(clock.period(text))
        except InputError:
            return True  # it is refused where it stands

    named = {name for name in times if not from_start or dated(name, on_calendar)}
    return frozenset(named | {name for name in entries if dated(name, DAY.search)})


def with_fitted_start(model: Model, prior: Distribution, on_calendar: bool) -> Model:
    require_free(model, [START])
    words = {"en": "the start", "id": "waktu awal"}
    return replace(
        model,
        parameters={**model.parameters, START: Parameter(Num(prior.typical), words)},
        waits=True,
        from_start=on_calendar,
    )


def framed(model: Model) -> Model:
    """The model file's own expressions, on the shared clock."""
    if not model.from_start:
        return model
    values = {n: model.framed(p.value) for n, p in model.parameters.items() if n not in model.dates}
    return replace(
        model.with_values(values),
        flows=tuple(replace(flow, rate=model.framed(flow.rate)) for flow in model.flows),
        definitions={name: model.framed(value) for name, value in model.definitions.items()},
    )
