"""How many values of R0 each analysis asks for. A periodic or a large one costs far more."""

from dataclasses import dataclass

from epifit.model.reproduction import Reproduction


@dataclass(frozen=True)
class Effort:
    scanned: int  # levels of a control, between which a crossing is sought
    threshold_draws: int
    curve_draws: int
    curve_levels: int  # at which R0 is computed; a curve is smooth between them
    frontier_draws: int
    frontier_levels: int
    prior_draws: int
    refit_draws: int
    sobol_samples: int
    elasticity_draws: int
    resolution: float  # relative differences in R0 below this are rounding
    step: float  # of a numerical derivative, in logs
    jump: float  # in R0's excess at a crossing, beyond which it is no threshold


_FEW = 6  # compartments in which infections begin
_PLAIN = Effort(33, 10**9, 2000, 121, 400, 41, 20_000, 1024, 16_384, 512, 1e-9, 1e-6, 0.005)
_LARGE = Effort(9, 2000, 256, 17, 200, 21, 4000, 384, 4096, 128, 1e-9, 1e-6, 0.005)
_PERIODIC = Effort(9, 1000, 200, 17, 80, 21, 1000, 256, 1024, 80, 1e-3, 1e-3, 0.05)


def effort(reproduction: Reproduction) -> Effort:
    large = bool(reproduction.model.groups) and len(reproduction.entries) > _FEW
    return _PERIODIC if reproduction.cycle else _LARGE if large else _PLAIN
