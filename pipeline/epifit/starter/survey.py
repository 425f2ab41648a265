"""What `init` makes of a table: which column, as what, in which unit, for how many people."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np

from epifit.arrays import Array
from epifit.cases import vocabulary
from epifit.cases.course import is_endemic
from epifit.cases.meaning import Meaning, Tally, may_be_running, meaning, tally
from epifit.cases.numbers import is_number
from epifit.cases.periods import DAYS, LENGTHS
from epifit.cases.reader import CaseTable, read_table
from epifit.cases.request import Request
from epifit.cases.schema import ReadOptions, read_options
from epifit.cases.series import SUDDEN, Series, looks_cumulative, never_falls_far, sudden_zeros
from epifit.errors import InputError, listed, option
from epifit.language import Notice, notice
from epifit.starter.guesses import Timing
from epifit.study.tables import may_count_thousands, read_populations

_UNITS = ("day", "week", "month", "year")
_MODEL_UNITS = {"fortnight": "week", "quarter": "month"}  # for periods that are no unit of time
_LONGEST_SEASON = 100  # days in a period that can still show a season
_FEWEST_SEASONS = 1.9  # years; in fewer, a season cannot be told from one wave

_TESTED = re.compile("periksa|examined|tested|dites|sampel|sampled", re.I)


@dataclass(frozen=True)
class Wishes:
    model: str
    data: Sequence[Path]
    reading: dict[str, Any]  # the settings of `data`
    values: list[str]
    tally: Tally | None
    population: str | None  # a number, or a column
    population_scale: float | None = None
    disease: str | None = None
    # None leaves these to the counts.
    endemic: bool | None = None
    drift: bool | None = None


@dataclass(frozen=True)
class Survey:
    column: str
    tally: Tally
    timing: Timing
    period: str | None  # what plain numbers count, where the study must say so
    unit_is_guessed: bool
    counted: float  # the most cases of any region
    rates: bool
    negative: bool
    several_regions: bool
    sudden_zeros: bool  # whether to take them as missing
    periods: int  # with a count, in the longest series
    population_column: str | None
    sizes: list[float]
    notes: list[Notice]
    endemic: bool  # in most regions
    yearly: float  # the most cases of any region in a year
    after: str  # the time at which the counts end, as a study names it

    @property
    def shows_seasons(self) -> bool:
        step, span = (t * DAYS[self.timing.unit] for t in (self.timing.step, self.timing.span))
        return step < _LONGEST_SEASON and span + step > _FEWEST_SEASONS * DAYS["year"]


def survey(wishes: Wishes, model_unit: str | None, has_population: bool) -> Survey:
    """Without `model_unit`, time is counted in the table's own periods."""
    options, place = read_options(wishes.reading), listed(wishes.data)
    if len(wishes.values) > 1:
        remedy = "Choose one with --value; or, if each column is a region, name each with --region."
        raise InputError(
            f"several columns may hold the cases: {listed(wishes.values)}", remedy, place
        )
    request = Request(
        values=wishes.values,
        cases=wishes.tally or Tally.NEW,
        used_elsewhere=[wishes.population] if wishes.population else [],
        strict=False,
    )
    table = read_table(wishes.data, options, request)
    (column,) = table.names
    notes: list[Notice] = []
    if not wishes.values and meaning(column) is not Meaning.CASES and not tally(column):
        notes.append(notice("taken_as.cases", series=column))
    unread = (c for n in table.notes if n.key == "read.other_columns" for c in n.details["columns"])
    for tested in filter(_TESTED.search, unread):
        notes.append(notice("taken_as.survey", series=column, tested=tested))
    every = [named[column].known() for region, named in table.regions.items() if region]
    try:
        if not every:
            raise InputError("no row names a region", "Name another column with --region.")
        longest = max(every, key=lambda one: len(one.periods))
        if len(longest.periods) < 3:
            problem = f"no region has more than {len(longest.periods)} value(s), too few to fit"
            raise InputError(problem, "Use a table with three or more periods.")
        kind = wishes.tally or (Tally.NEW if options.count else _tally(column, every, notes))
        timing, period, guessed = _timing(table, longest, options, model_unit)
    except InputError as error:
        raise error.at(place) from None
    gathered = np.sum if kind is Tally.NEW else np.max
    counted = max(float(gathered(np.abs(one.values), initial=0)) for one in every)
    population, sizes = _population(
        wishes, options, table, has_population, max(o.values.max(initial=0) for o in every)
    )
    scale = (
        1 if longest.periods[0].kind != "number" else LENGTHS.get(period or "", DAYS[timing.unit])
    )
    courses = [_course(one, kind, scale) for one in every if one.periods]
    end = max(one.periods[-1].end for one in every if one.periods)
    endemic = 2 * sum(is_endemic(*course) for course in courses) > len(courses)
    doubted = endemic and kind is not Tally.RUNNING and "zeros" not in wishes.reading
    if unreported := doubted * sum(int(sudden_zeros(one).sum()) for one in every):
        notes.append(notice("taken_as.unreported", count=unreported, size=SUDDEN))
    return Survey(
        column,
        kind,
        timing,
        period,
        guessed,
        counted,
        rates=any(np.any(one.values % 1) for one in every)
        and all(np.all(one.values > 0) for one in every),
        negative=any(note.code == "negative_count" for note in table.notes),
        several_regions=len(every) > 1,
        sudden_zeros=bool(unreported),
        periods=len(longest.periods),
        population_column=population,
        sizes=sizes,
        notes=notes,
        endemic=endemic,
        yearly=max(
            float(counts.max() if kind is Tally.PRESENT else counts.sum() / max(np.ptp(years), 1))
            for years, counts in courses
        ),
        after=f"{end * scale / DAYS[timing.unit]:g}"
        if longest.periods[0].kind == "number"
        else date.fromordinal(int(end)).isoformat(),
    )


def _course(series: Series, kind: Tally, days: float) -> tuple[Array, Array]:
    """Times in years, and counts that are not running totals."""
    years = np.array([period.end for period in series.periods]) * days / DAYS["year"]
    running = kind is Tally.RUNNING and len(years) > 1
    return (years[1:], np.diff(series.values)) if running else (years, series.values)


def _tally(column: str, every: list[Series], notes: list[Notice]) -> Tally:
    """A name is heeded where the numbers bear it out."""
    named, moving = tally(column), [one for one in every if len(set(one.values.tolist())) > 1]
    if named is Tally.PRESENT:
        notes.append(notice("taken_as.prevalence", series=column))
        return named
    if named is not Tally.RUNNING and not may_be_running(column):
        return Tally.NEW
    rising = 2 * sum(map(never_falls_far, moving)) > len(moving)
    if rising and (named or any(map(looks_cumulative, moving))):
        notes.append(notice("taken_as.cumulative", series=column))
        return Tally.RUNNING
    if named:
        remedy = "If it counts new cases, use --incidence. If it restarts, add --from and --until."
        raise InputError(f"'{column}' is named as a running total, but it falls", remedy)
    if rising:
        remedy = "If it is one, use --cumulative; if it counts new cases, --incidence."
        raise InputError(f"'{column}' never falls, and may be a running total", remedy)
    return Tally.NEW


def _timing(
    table: CaseTable, series: Series, options: ReadOptions, model_unit: str | None
) -> tuple[Timing, str | None, bool]:
    ends = np.array([period.end for period in series.periods])
    unit, period, guessed = model_unit or "day", None, False
    if series.periods[0].kind != "number":
        step = np.median(np.diff(ends))
        unit = model_unit or max((u for u in _UNITS if DAYS[u] < 1.1 * step), key=DAYS.__getitem__)
        ends = ends / DAYS[unit]
    elif counted := table.unit or (options.period if options.period in LENGTHS else None):
        unit = _MODEL_UNITS.get(counted, counted)
        if unit != counted:
            period, ends = counted, ends * LENGTHS[counted] / DAYS[unit]
    elif vocabulary.words(table.time_name) in ("t", "time"):  # a modeller's word for its own time
        guessed = True
    else:
        first, last = series.periods[0].label, series.periods[-1].label
        raise InputError(
            f"nothing says what the periods {first} to {last} are",
            f"Say so with {option('period', 'week')}, or day, fortnight, month, quarter or year.",
        )
    return Timing(unit, float(np.median(np.diff(ends))), float(np.ptp(ends))), period, guessed


def _population(
    wishes: Wishes, options: ReadOptions, table: CaseTable, wanted: bool, largest: float
) -> tuple[str | None, list[float]]:
    """Its column, if it has one, and its values."""
    stated, scale = wishes.population, wishes.population_scale or 1
    if stated and is_number(stated):
        size = float(re.sub(r"[., ](?=\d{3}(\D|$))", "", stated).replace(",", ".").rstrip("% "))
        if size * scale <= 0:
            raise InputError(
                f"the population is {size * scale:g}", "Make it above 0.", "--population"
            )
        return None, [size * scale]
    if stated:
        sizes = _sizes(read_populations(wishes.data, options, stated), scale)
        if not sizes:
            raise InputError(
                f"'{stated}' has no value above 0", "Name another column.", "--population"
            )
        return stated, sizes
    # Unasked, only a column that is plainly the population of every region.
    named = [name for name in table.unread if meaning(name) is Meaning.POPULATION]
    if len(named) == 1 and wanted:
        with suppress(InputError):
            found = read_populations(wishes.data, options, named[0])
            complete = all(own[named[0]].known().periods for own in found.regions.values())
            sizes = _sizes(found, 1)
            if (
                complete
                and not found.failed
                and not may_count_thousands(found)
                and max(sizes, default=0) > largest
            ):
                return named[0], sizes
    return None, []


def _sizes(populations: CaseTable, scale: float) -> list[float]:
    return [value * scale for region, *_, value in populations.rows() if region and value > 0]
