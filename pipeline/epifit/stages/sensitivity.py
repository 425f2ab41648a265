"""What drives R0, and any other output that the study asks for."""

import numpy as np

from epifit.analysis.elasticities import elasticities
from epifit.analysis.inputs import sensitivity_ranges, variance_share
from epifit.analysis.scenarios import Runner
from epifit.analysis.sobol import MOST_SAMPLES, Output, sobol
from epifit.analysis.thresholds import crossings
from epifit.arrays import Array, Values, thinned
from epifit.inference.priors import Prior
from epifit.language import notice
from epifit.model.hosts import hosts
from epifit.model.reproduction import Reproduction
from epifit.stages.records import Done, Record, best_of, draws_of
from epifit.study.region import Region

_MOST_SOLVED = 4096  # base samples, for outputs that cost a solve or a search each
_CHUNK = 4096


def run(region: Region, done: Done) -> Record:
    best, draws = best_of(done), draws_of(region, done)
    model = region.model.with_values(best)
    reproduction = Reproduction(model)
    outputs, notices = {}, []
    for name in dict.fromkeys(["R0", *region.settings.sensitivity_outputs]):
        names = reproduction.inputs()
        if name in ("peak", "total_cases"):
            parts = [*model.initial.values(), *(pulse.share for pulse in model.pulses.values())]
            names = model.stated_behind(model.rate_names.union(*(part.names for part in parts)))
        ranges = sensitivity_ranges(region, names, draws)
        found = sobol(
            _output(name, region, reproduction, ranges),
            {key: Prior(distribution) for key, distribution in ranges.items()},
            seed=region.settings.seed + 1,
            most=MOST_SAMPLES if name == "R0" else _MOST_SOLVED,
        )
        stated = {key: {"family": d.family, "arguments": d.arguments} for key, d in ranges.items()}
        outputs[name] = vars(found) | {"ranges": stated}
        if found.obstacle:
            notices.append(
                notice(
                    f"sensitivity.{found.obstacle}",
                    output=name,
                    percent=100 * found.undefined_share,
                )
            )
        elif not found.narrow and max(i["ST_conf"] for i in found.indices.values()) > 0.1:
            notices.append(notice("sensitivity.wide", output=name))

    local = {name: {"elasticity": value} for name, value in elasticities(reproduction, {}).items()}
    shares = {}
    if draws:
        for name, values in elasticities(reproduction, thinned(draws, 512)).items():
            if np.isfinite(values).any():
                local[name] |= dict(
                    zip(("q025", "q975"), np.nanquantile(values, [0.025, 0.975]), strict=True)
                )
        r0 = done["sample"]["draws"]["R0"].ravel()
        usable = np.isfinite(r0)
        if usable.sum() > 100 and np.ptp(r0[usable]) > 1e-9 * r0[usable].max():
            shares = {
                name: variance_share(values[usable], r0[usable]) for name, values in draws.items()
            }
    return {
        "outputs": outputs,
        "elasticities": local,
        "variance_shares": shares,
        "notices": notices,
    }


def _output(name: str, region: Region, reproduction: Reproduction, varied: Values) -> Output:
    if name == "R0":
        return reproduction.r0
    if name.startswith("threshold_"):
        return lambda draws: crossings(reproduction, name.removeprefix("threshold_"), draws).level
    model = reproduction.model
    runner = Runner(model, varied, hosts(reproduction), tolerance=1e-6)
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
