"""lmfit's best fit, and any other peaks."""

import numpy as np

from epifit.inference.fitting import best_fits
from epifit.inference.optimise import Mode
from epifit.inference.posterior import Posterior
from epifit.language import notice
from epifit.stages.records import Done, Record
from epifit.study.region import Region

_RIVAL = 0.01  # the share of the posterior from which another peak is worth a warning


def run(region: Region, done: Done) -> Record:
    posterior = Posterior(region)
    modes = best_fits(region, posterior)
    masses = np.exp([mode.log_mass - modes[0].log_mass for mode in modes])
    rivals = [
        mode
        for mode, mass in zip(modes[1:], masses[1:], strict=True)
        if mass > _RIVAL * masses.sum()
    ]
    notices = []
    if rivals:
        apart = np.abs(rivals[0].point - modes[0].point) / np.sqrt(np.diag(modes[0].covariance))
        name = posterior.names[int(np.argmax(apart))]
        here, there = (float(posterior.natural(mode.point)[name]) for mode in (modes[0], rivals[0]))
        notices.append(
            notice("several_optima", count=len(rivals) + 1, name=name, first=here, second=there)
        )
    return {
        "best": posterior.natural(modes[0].point),
        "modes": [vars(m) for m in modes],
        "notices": notices,
    }


def modes_of(done: Done) -> list[Mode]:
    return [
        Mode(np.array(m["point"]), m["height"], np.array(m["covariance"]))
        for m in done["fit"]["modes"]
    ]
