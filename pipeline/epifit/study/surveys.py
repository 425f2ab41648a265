"""Series of people found positive among those tested."""

from dataclasses import replace

import numpy as np

from epifit.cases.series import Series
from epifit.errors import InputError
from epifit.model.expressions import ONE, TIME, Expr
from epifit.model.system import Model
from epifit.study.region import SURVEYS, Observed, RegionError
from epifit.study.schema import ObserveEntry


def tested_key(name: str) -> str:
    """Under which the numbers tested stand beside a series."""
    return f"{name}\ntested"


def found_positive(prevalence: Expr, entry: ObserveEntry, model: Model) -> Expr:
    """The share that a test calls positive. Any other series keeps its quantity."""
    if entry.noise not in SURVEYS:
        if entry.tested or entry.sensitivity or entry.specificity:
            problem = "`tested`, `sensitivity` and `specificity` belong to a survey"
            raise InputError(problem, "Add `noise: binomial`.")
        return prevalence
    if entry.incidence or not entry.tested or entry.sd or entry.reporting != "1":
        problem = "a survey needs `prevalence` and `tested`, and has no `sd` or `reporting`"
        raise InputError(
            problem, "Write it like {prevalence: I / N, noise: binomial, tested: COLUMN}."
        )
    values = model.values()
    rates = [
        model.read(text or "1", [*model.parameters, TIME], entry.group)
        for text in (entry.sensitivity, entry.specificity)
    ]
    if not all(0 < rate.evaluate(values) <= 1 for rate in rates):
        raise InputError("a sensitivity or specificity is not a share", "Write 0.95 for 95%.")
    if model.head_count() > 2 and prevalence.evaluate(values | model.evenly_filled()) > 1.001:
        problem = f"'{entry.prevalence}' is a number of people, and a survey sees a share"
        raise InputError(problem, "Divide it by the population, as in I / N.")
    sensitivity, specificity = rates
    return sensitivity * prevalence + (ONE - specificity) * (ONE - prevalence)


def with_tested(observed: Observed, entry: ObserveEntry, column: Series | None) -> Observed:
    """A period in which nobody was tested is missing."""
    known = dict(zip(column.periods, column.values.tolist(), strict=True)) if column else {}
    usual = np.nan if entry.tested_column else float(entry.tested or "nan")
    tested = np.array([known.get(period, usual) for period in observed.periods])
    for period, positive, count in zip(observed.periods, observed.values, tested, strict=True):
        where = f"'{observed.measure.name}' is {positive:g} in {period.label}"
        if positive % 1 > 0 or count % 1 > 0:
            raise RegionError(
                f"{where}, of {count:g}", "Give whole numbers of people, not percentages."
            )
        if positive >= 0 and not positive <= count:
            number = "is blank" if np.isnan(count) else f"is only {count:g}"
            raise RegionError(f"{where}, and the number tested {number}", "Correct it.")
    seen = (tested > 0) & ~np.isnan(observed.values)
    # Where nothing was seen, a prediction is for a survey of the usual size.
    tested = np.where(
        seen, tested, np.round(np.median(tested[seen])) if seen.any() else np.fmax(tested, 1)
    )
    return replace(observed, values=np.where(seen, observed.values / tested, np.nan), tested=tested)
