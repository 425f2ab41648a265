"""The result in a few plain sentences, and the methods paragraph."""

import math
from collections.abc import Iterable

from epifit import __version__
from epifit.analysis.thresholds import Threshold, UncertainThreshold
from epifit.language import Language
from epifit.language.phrases import unit_text
from epifit.records import keyed
from epifit.stages import summary
from epifit.stages.results import Results
from epifit.stages.sample import Sample
from epifit.stages.sensitivity import Sensitivity
from epifit.stages.thresholds import Pair, Thresholds
from epifit.study.distributions import Distribution
from epifit.study.region import Region


def answer(region: Region, results: Results, say: Language) -> list[str]:
    """R0, the threshold, the main driver, and the chief reason for doubt."""
    r0 = summary.estimates(results)["R0"].interval
    low, high = (r0.median if end is None else end for end in (r0.q025, r0.q975))
    warnings = summary.warnings(region, results)
    meaning = say(f"answer.{_meaning(low, high, {warning.code for warning in warnings})}")
    if region.on_paper:
        sentences = [say("answer.r0_on_paper", value=r0.median, meaning=meaning)]
    else:
        sentences = [say("answer.r0", median=r0.median, low=low, high=high, meaning=meaning)]
    thresholds = results[Thresholds]
    if control := thresholds.leading_control:
        sentences.append(threshold_sentence(region, control, thresholds.entries[control], say))
    else:
        sentences.append(say("answer.no_control"))
    if indices := results[Sensitivity].of_r0.indices:
        name = max(indices, key=lambda key: indices[key].ST)
        index = say.number(min(indices[name].ST, 1.0), 2)
        sentences.append(say("answer.driver", name=described(region, name, say), index=index))
    if warnings and summary.casts_doubt(warnings[0]):
        reason = warnings[0].text(say).partition(". ")[0].removesuffix(".")
        first_word = reason.split()[0]
        plain_word = first_word.isalpha() and first_word not in (
            *region.model.parameters,
            *region.model.compartments,
        )
        sentences.append(
            say(
                "answer.doubt",
                reason=f"{reason[0].lower() if plain_word else reason[0]}{reason[1:]}.",
            )
        )
    else:
        sentences.append(say("answer.doubt_on_paper" if region.on_paper else "answer.doubt_fitted"))
    return sentences


def _meaning(low: float, high: float, codes: set[str]) -> str:
    if "next_generation" in codes:
        return "no_threshold"
    if high < 1:
        return "persists" if "backward_bifurcation" in codes else "fades"
    return "spreads" if low > 1 else "borderline" if low == high else "undecided"


def described(region: Region, name: str, say: Language) -> str:
    description = say.pick(region.model.parameters[name].description)
    return f"{name} ({description})" if description else name


def level_text(value: float | None, say: Language) -> str:
    """A control's level, with enough digits for a share just below 1 not to read as 1."""
    if value is None or not math.isfinite(value):
        return say("answer.beyond")
    return say.number(value, 4 if 0.99 < value < 1 else 3)


def threshold_sentence(region: Region, name: str, entry: Threshold, say: Language) -> str:
    model = region.model
    label = say.pick(model.controls[name].label)
    control = (
        f"{name} ({label[0].lower() + label[1:] if label[1:2].islower() else label})"
        if label
        else name
    )
    if entry.status == "unreachable":
        return say("answer.unreachable", control=control, lowest=entry.lowest_R0)
    if isinstance(entry, UncertainThreshold) and entry.only_probably_below:
        details = {
            "side": say(f"answer.{entry.direction}"),
            "level": level_text(entry.level_95, say),
        }
        return say(
            "answer.probably_below",
            control=control,
            chance=say.percent(entry.probability_below_now),
            **details,
        )
    if math.isnan(entry.value):
        return say("answer.always_below", control=control)
    value = level_text(entry.interval.median, say)
    if (unit := model.parameters[name].unit) not in ("", "share"):
        value += f" {unit_text(say, unit, model.time_unit)}"
    interval = ""
    if isinstance(entry, UncertainThreshold):
        interval = say(
            "answer.interval",
            low=level_text(entry.q025, say),
            high=level_text(entry.q975, say),
        )
        certain = math.isfinite(entry.level_95)
        interval += (
            say("answer.certain", level=level_text(entry.level_95, say))
            if certain
            else say("answer.never_certain")
        )
    side = say(f"answer.{entry.direction}")
    return say(f"answer.{entry.status}", control=control, side=side, value=value, interval=interval)


def mix_sentence(region: Region, pair: Pair, say: Language) -> str:
    if not (mix := pair.cheapest):
        return say("answer.no_mix", names=[pair.first, pair.second])
    levels = " + ".join(f"{name} = {level_text(level, say)}" for name, level in mix.levels.items())
    certain = "" if region.on_paper else say("answer.mix_certain")
    return say("answer.mix", certain=certain, levels=levels, cost=mix.cost)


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
        priors = "; ".join(
            f"{name} ~ {prior_text(prior, say)}" for name, prior in region.priors.items()
        )
        starts = region.settings.fit.starts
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
    parts.append(say("methods.r0"))
    if not model.autonomous:
        parts.append(say("methods.r0_time", time=say.exact(model.reference_time)))
    if samples := results[Sensitivity].of_r0.samples:
        parts.append(say("methods.sobol", samples=samples))
    if model.controls:
        parts.append(say("methods.thresholds"))
        parts += (
            []
            if region.on_paper
            else [say("methods.thresholds_draws", draws=results[Sample].sampler.draws)]
        )
    return " ".join(
        [*parts, say("methods.software", version=__version__, seed=region.settings.seed)]
    )
