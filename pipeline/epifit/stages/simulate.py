"""Synthetic counts from a study, for a fit whose truth is known."""

from dataclasses import replace

import numpy as np

from epifit.arrays import Values
from epifit.cases import periods
from epifit.chance import process_of
from epifit.errors import InputError
from epifit.inference.expectation import Expectation
from epifit.inference.histories import expected, histories
from epifit.inference.priors import Prior
from epifit.model.expressions import ONE, ZERO, Name, total
from epifit.study.region import Measure, Observed, Region
from epifit.study.surveys import with_tested


def draw_truth(region: Region, stated: Values, random: np.random.Generator) -> dict[str, float]:
    """The stated values, and a draw from the prior for every other fitted parameter."""
    drawn = {name: float(Prior(p).quantile(random.random())) for name, p in region.priors.items()}
    return drawn | dict(stated)


def simulate(region: Region, truth: Values, random: np.random.Generator) -> list[Observed]:
    """The region's series with simulated values. Gaps stay, unless a series is blank throughout."""
    template = list(region.observed) or _every_unit(region)
    simulated = []
    model = region.model.with_values(truth)
    if region.chance:
        process = process_of(region, (), [series.blanked() for series in template], model)
        along = expected(process, histories(process, {}, random).paths)
    else:
        along = Expectation(model, (), template)({})
    for series, one in zip((series for series in template if series.periods), along, strict=True):
        values = one.replicate(random)[:, 0]
        if not np.isfinite(values).all():
            remedy = "Check that no compartment starts below zero, or set other values."
            if region.model.endemic:
                remedy = "An endemic start needs R0 above 1: set other values."
            raise InputError("the model cannot be solved at these values", remedy)
        gaps = np.isnan(series.values)
        simulated.append(replace(series, values=np.where(gaps & ~gaps.all(), np.nan, values)))
    return simulated


def _every_unit(region: Region) -> list[Observed]:
    """For a study without a table: one observation in each unit of time up to the horizon."""
    model = region.model
    ends = model.start + np.arange(1, max(int(region.end - model.start), 1) + 1)
    measures = region.measures or [
        Measure("infected", False, total(map(Name, model.infected_people)), "poisson", ZERO, ONE)
    ]
    own = [periods.number(end) for end in ends]
    found = [Observed(m, own, ends - m.incidence, ends, ends * np.nan) for m in measures]
    entries = region.settings.observe
    for name in (name for name, entry in entries.items() if entry.tested_column):
        raise InputError(
            f"without a table, '{name}' has no numbers tested", "Give `tested` a number."
        )
    return [
        with_tested(s, entries[s.measure.name], None) if s.measure.is_survey else s for s in found
    ]
