"""The methods paragraph."""

import math
from collections.abc import Iterable

from epifit import __version__
from epifit.inference.filtering import FilterRun, Shift
from epifit.language import Language
from epifit.model.cycle import Cycle
from epifit.records import keyed
from epifit.stages.analyse import Analysis
from epifit.stages.assumptions import Assumptions
from epifit.stages.results import Results
from epifit.stages.sample import Sample
from epifit.stages.scenarios import Scenarios
from epifit.stages.sensitivity import Sensitivity
from epifit.stages.thresholds import FittedThreshold, Thresholds
from epifit.study.distributions import Distribution
from epifit.study.region import Chance, Region


def distribution_text(family: str, arguments: Iterable[float], say: Language) -> str:
    numbers = (say.exact(float(f"{argument:.4g}")) for argument in arguments)
    return f"{family}({('; ' if say.code == 'id' else ', ').join(numbers)})"


def prior_text(prior: Distribution, say: Language) -> str:
    text = distribution_text(prior.family, prior.arguments, say)
    whole = {"normal": (-math.inf, math.inf), "beta": (0, 1)}.get(prior.family, (0, math.inf))
    if (prior.low, prior.high) in (whole, prior.arguments):
        return text
    low, high = (
        say.exact(v) if math.isfinite(v) else "∞" if v > 0 else "−∞"
        for v in (prior.low, prior.high)
    )
    return say("methods.cut", prior=text, low=low, high=high)


def stated_prior(region: Region, name: str, say: Language) -> str:
    if region.is_date(name):
        prior = region.priors[name]
        first, second = (region.date(name, value) for value in prior.arguments)
        second = second if prior.family == "uniform" else say.exact(prior.arguments[1])
        return f"{prior.family}({first}, {second})"
    if not (pooling := (region.pooled or {}).get(name)):
        return prior_text(region.priors[name], say)
    centre, spread = (prior_text(one, say) for one in (pooling.centre, pooling.spread))
    return say(
        "methods.pooled_prior", centre=centre, spread=spread, scale=say(f"pool.{pooling.scale}")
    )


def _chance(chance: Chance, run: FilterRun | None, say: Language) -> list[str]:
    def moved(key: str, shift: Shift | None) -> list[str]:
        if shift is None:
            return []
        r0, se, most = (say.number(abs(v), 1) for v in (shift.R0, shift.se, shift.largest))
        return [say(key, shift=r0, se=se, most=most, name=shift.of)]

    parts = [say("methods.drift", names=list(chance.drifts))] * bool(chance.drifts)
    parts += [say("methods.whole", step=chance.step)] * chance.whole
    parts += [say("methods.noise", names=list(chance.noise))] * bool(chance.noise)
    if run:
        parts += [
            say("methods.exact", count=run.particles, sd=say.number(run.log_likelihood_sd, 2))
        ] * run.exact
        parts += moved("methods.kalman", run.approximation) + moved(
            "methods.halved", run.halved_step
        )
    return parts


def methods(region: Region, results: Results, say: Language) -> str:
    model = region.model
    if region.on_paper:
        parts = [say("methods.on_paper", model=dict(model.title))]
    else:
        series = [
            say(
                "methods.series",
                name=m.name,
                noise=say(f"methods.{m.noise}"),
                kind=say("methods.incidence" if m.incidence else "methods.prevalence"),
            )
            for m in region.measures
        ]
        sampler = results[Sample].sampler
        details = keyed(sampler) | {"rhat": say.number(sampler.rhat, 4), "ess": round(sampler.ess)}
        priors = "; ".join(f"{name} ~ {stated_prior(region, name, say)}" for name in region.priors)
        starts = region.starts
        parts = [
            say(
                "methods.fit",
                model=dict(model.title),
                count=region.observation_count,
                series=series,
                priors=priors,
                starts=starts,
                **details,
            )
        ]
    if strata := model.strata:
        parts += [say("methods.stages", name=n, count=c) for n, c in strata.stages.items()]
        parts += [say("methods.groups", groups=[*strata.groups.values()])] * bool(strata.groups)
        parts += [say("methods.ageing")] * bool(strata.ageing)
    parts += [say("methods.pooled")] * bool(region.pooled)
    if region.chance:
        parts += _chance(region.chance, results[Sample].filter if Sample in results else None, say)
    elif not region.on_paper:
        parts.append(say("methods.no_chance"))
    if Scenarios in results and (stepped := results[Scenarios].stepped_R0):
        parts.append(say("methods.stepped", value=stepped, R0=results[Analysis].R0))
    if model.endemic:
        parts.append(say("methods.endemic" + ".cycle" * bool(Cycle(model).season)))
    parts.append(say("methods.r0.periodic" if results[Analysis].periodic else "methods.r0"))
    if results[Thresholds].timeline:
        parts.append(say("methods.r0_time", time=region.r0_moment))
    if samples := results[Sensitivity].of_r0.samples:
        parts.append(say("methods.sobol", samples=samples))
    if model.controls:
        parts.append(say("methods.thresholds"))
    if isinstance(first := next(iter(results[Thresholds].entries.values()), None), FittedThreshold):
        parts.append(say("methods.thresholds_draws", draws=first.draws))
    parts += [
        say(f"methods.{key}") for key in ("rounds", "optimal", "costs") if getattr(region, key)
    ]
    if Assumptions in results:
        parts.append(say("methods.assumptions" + ".peak" * bool(region.chance)))
    return " ".join(
        [*parts, say("methods.software", version=__version__, seed=region.settings.seed)]
    )
