"""The profile likelihood of each fitted parameter."""

from epifit.inference.posterior import Posterior
from epifit.inference.profiles import CUTOFF, profiles
from epifit.stages.fit import modes_of
from epifit.stages.records import Done, Record
from epifit.study.region import Region


def run(region: Region, done: Done) -> Record:
    found = profiles(Posterior(region), modes_of(done))
    return {
        "intervals": {
            n: {"shape": p.shape, "low": p.low, "high": p.high} for n, p in found.items()
        },
        "curves": {name: {"value": p.values, "drop": p.drops} for name, p in found.items()},
        "cutoff": CUTOFF,
    }
