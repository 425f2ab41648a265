"""What drives R0, and any other output that the study asks for."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from epifit.analysis.effort import effort
from epifit.analysis.elasticities import elasticities
from epifit.analysis.inputs import sensitivity_ranges, variance_share
from epifit.analysis.scenarios import Runner
from epifit.analysis.sobol import Output, Sobol, sobol
from epifit.analysis.thresholds import crossings
from epifit.arrays import Array, Values, thinned
from epifit.inference.priors import Prior
from epifit.language import notice
from epifit.model.cycle import Cycle
from epifit.model.periodic import reproduction_of
from epifit.model.reproduction import Reproduction
from epifit.stages.results import Results, StageResult
from epifit.stages.sample import Sample, best_of, draws_of
from epifit.study.region import Region

_MOST_SOLVED = 4096  # base samples, for outputs that cost a solve or a search each
_CHUNK = 4096


@dataclass(frozen=True)
class Range:
    family: str
    arguments: tuple[float, ...]


@dataclass(frozen=True, kw_only=True)
class SobolOverRanges(Sobol):
    ranges: dict[str, Range]


@dataclass(frozen=True)
class Elasticity:
    elasticity: float  # at the best fit
    q025: float | None = None
    q975: float | None = None


@dataclass(frozen=True, eq=False)
class Sensitivity(StageResult):
    stage = "sensitivity"

    outputs: dict[str, SobolOverRanges]  # R0 first
    elasticities: dict[str, Elasticity]
    variance_shares: dict[str, float]

    @property
    def of_r0(self) -> SobolOverRanges:
        return self.outputs["R0"]

    def summary_entries(self) -> Mapping[str, object]:
        return {"sensitivity": self.outputs, "variance_shares": self.variance_shares}


def run(region: Region, results: Results) -> Sensitivity:
    best, draws = best_of(results), draws_of(region, results)
    model = region.model.with_values(best)
    reproduction = reproduction_of(model)
    work = effort(reproduction)
    outputs, notices = {}, []
    for name in dict.fromkeys(["R0", *region.settings.sensitivity_outputs]):
        names = reproduction.inputs()
        if name in ("peak", "total_cases"):
            parts = [value.names for value in model.initial.values()]
            parts += [pulse.share_names for pulse in model.pulses.values()]
            known = Cycle(model).calendar() | model.known
            names = [
                n for n in model.stated_behind(model.rate_names.union(*parts)) if n not in known
            ]
        ranges = sensitivity_ranges(region, names, draws)
        found = sobol(
            _output(name, region, reproduction, ranges),
            {key: Prior(distribution) for key, distribution in ranges.items()},
            seed=region.settings.seed + 1,
            most=work.sobol_samples if name == "R0" else min(work.sobol_samples, _MOST_SOLVED),
            resolution=work.resolution,
        )
        stated = {key: Range(d.family, d.arguments) for key, d in ranges.items()}
        outputs[name] = SobolOverRanges(**vars(found), ranges=stated)
        if found.obstacle:
            notices.append(
                notice(
                    f"sensitivity.{found.obstacle}",
                    output=name,
                    percent=100 * found.undefined_share,
                )
            )
        elif not found.narrow and max(i.ST_conf for i in found.indices.values()) > 0.1:
            notices.append(notice("sensitivity.wide", output=name))
    return Sensitivity(
        outputs,
        _elasticities(reproduction, draws),
        _variance_shares(draws, results[Sample].draws["R0"].ravel()) if draws else {},
        notices=tuple(notices),
    )


def _elasticities(reproduction: Reproduction, draws: Values) -> dict[str, Elasticity]:
    some = thinned(draws, effort(reproduction).elasticity_draws)
    spread = elasticities(reproduction, some) if draws else {}
    ends = {
        name: np.nanquantile(values, [0.025, 0.975]).tolist()
        for name, values in spread.items()
        if np.isfinite(values).any()
    }
    return {
        name: Elasticity(float(value), *ends.get(name, ()))
        for name, value in elasticities(reproduction, {}).items()
    }


def _variance_shares(draws: Values, r0: Array) -> dict[str, float]:
    usable = np.isfinite(r0)
    if usable.sum() <= 100 or np.ptp(r0[usable]) <= 1e-9 * r0[usable].max():
        return {}
    return {name: variance_share(values[usable], r0[usable]) for name, values in draws.items()}


def _output(name: str, region: Region, reproduction: Reproduction, varied: Values) -> Output:
    if name == "R0":
        return reproduction.r0
    if name.startswith("threshold_"):
        return lambda draws: crossings(reproduction, name.removeprefix("threshold_"), draws).level
    model = reproduction.model
    runner = Runner(model, varied, tolerance=1e-6)
    times = np.linspace(model.start, region.end, 400 if name == "peak" else 2)

    def output(draws: Values) -> Array:
        columns = dict(zip(draws, np.broadcast_arrays(*draws.values()), strict=True))
        size = len(next(iter(columns.values())))
        runs = (
            runner({n: c[i : i + _CHUNK] for n, c in columns.items()}, times)
            for i in range(0, size, _CHUNK)
        )
        return np.concatenate(
            [r.infected.max(axis=0) if name == "peak" else r.cases[-1] for r in runs]
        )

    return output
