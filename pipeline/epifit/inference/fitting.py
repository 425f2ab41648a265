"""A region's best fit and its posterior draws."""

from collections.abc import Callable, Sequence

from epifit.arrays import Array
from epifit.inference.optimise import Mode, find_modes
from epifit.inference.posterior import Posterior
from epifit.inference.sampler import Chains, sample
from epifit.model.reproduction import Reproduction
from epifit.study.region import Region, RegionError


def best_fits(region: Region, posterior: Posterior) -> list[Mode]:
    random = region.random("fit")
    modes = find_modes(
        posterior.log_density,
        lambda count: posterior.free(posterior.prior_draws(random, count)),
        region.settings.fit.starts,
    )
    if not modes:
        raise RegionError(
            "the fit failed: the model cannot be solved for any draw from the priors",
            "Check that no compartment starts below zero, and that the rates suit the time unit.",
        )
    return modes


def draw_posterior(
    region: Region,
    posterior: Posterior,
    modes: Sequence[Mode],
    progress: Callable[[int, float], None] = lambda steps, ess: None,
) -> Chains:
    """Draws of each fitted parameter, R0 and R_start."""
    reproduction = Reproduction(region.model)

    def quantities(points: Array) -> dict[str, Array]:
        draws = posterior.natural(points)
        return draws | {"R0": reproduction.r0(draws), "R_start": reproduction.r_start(draws)}

    settings = region.settings.fit
    random = region.random("sample")
    prior_points = posterior.free(posterior.prior_draws(random, 1000))
    return sample(
        posterior.log_density,
        modes,
        prior_points,
        quantities,
        random,
        settings.ess,
        settings.max_steps,
        progress,
    )
