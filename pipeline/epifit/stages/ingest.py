"""The region's counts, tidy."""

from dataclasses import dataclass

from epifit.spreadsheet import stacked, to_csv
from epifit.stages.results import Results, StageResult
from epifit.study.region import Region

COUNTS_FILE = "cases.csv"


@dataclass(frozen=True, eq=False)
class Counts(StageResult):
    stage = "ingest"


@dataclass(frozen=True)
class Reported:
    """The first series' mean: for each time unit if it is incidence."""

    mean: float
    per_100000: float | None  # only if it counts people, and their number is not a guess


def reported(region: Region) -> Reported | None:
    if region.on_paper or not (series := region.observed[0].known()).periods:
        return None
    measure, key = series.measure, region.model.population or "N"
    length = (series.end - series.begin).sum() if measure.incidence else len(series.values)
    mean, size = float(series.values.sum() / length), region.model.constants(region.priors).get(key)
    guessed = region.is_guessed(key)
    counts = measure.noise in ("poisson", "negative_binomial")
    return Reported(mean, 1e5 * mean / float(size) if size and counts and not guessed else None)


def run(region: Region, results: Results) -> Counts:
    series = {
        one.measure.name: {"period": [period.label for period in one.periods], "value": one.counts}
        | ({} if one.tested is None else {"tested": one.tested + 0 * one.values})
        for one in region.observed
    }
    return Counts(files={COUNTS_FILE: to_csv(stacked(series, "series"))})
