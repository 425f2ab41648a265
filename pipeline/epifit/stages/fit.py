"""lmfit's best fit, and any other peaks."""

from dataclasses import dataclass

import numpy as np

from epifit.inference.fitting import best_fits
from epifit.inference.optimise import Mode
from epifit.inference.posterior import Posterior
from epifit.language import notice
from epifit.stages.results import Results, StageResult
from epifit.study.region import Region

_RIVAL = 0.01  # the share of the posterior from which another peak is worth a warning


@dataclass(frozen=True, eq=False)
class Fit(StageResult):
    stage = "fit"

    best: dict[str, float]
    modes: list[Mode]  # on the free scale, the highest first


def run(region: Region, results: Results) -> Fit:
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
    best = {name: float(value) for name, value in posterior.natural(modes[0].point).items()}
    return Fit(best, modes, notices=tuple(notices))


def best_of(results: Results) -> dict[str, float]:
    """The fitted parameters at the best fit; none for a study on paper."""
    return results[Fit].best if Fit in results else {}
