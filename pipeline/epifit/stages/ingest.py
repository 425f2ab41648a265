"""The region's counts, tidy."""

from epifit.stages.records import Done, Record, stacked
from epifit.study.region import Region


def run(region: Region, done: Done) -> Record:
    series = {
        one.measure.name: {"period": [period.label for period in one.periods], "value": one.values}
        for one in region.observed
    }
    return {"counts": stacked(series, "series")}
