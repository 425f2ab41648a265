"""The region's counts, tidy."""

from dataclasses import dataclass

from epifit.spreadsheet import stacked, to_csv
from epifit.stages.results import Results, StageResult
from epifit.study.region import Region

COUNTS_FILE = "cases.csv"


@dataclass(frozen=True, eq=False)
class Counts(StageResult):
    stage = "ingest"


def run(region: Region, results: Results) -> Counts:
    series = {
        one.measure.name: {"period": [period.label for period in one.periods], "value": one.values}
        for one in region.observed
    }
    return Counts(files={COUNTS_FILE: to_csv(stacked(series, "series"))})
