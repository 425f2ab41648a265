"""The result in a few plain sentences."""

import math
from collections.abc import Iterator, Sequence

from epifit.analysis.phases import Timeline
from epifit.analysis.plausible import supposing
from epifit.analysis.schedules import Schedule
from epifit.analysis.thresholds import Threshold, UncertainThreshold
from epifit.inference.identifiability import DETERMINED, PARTLY
from epifit.language import Language, Notice
from epifit.language.phrases import unit_text
from epifit.model.cycle import Cycle
from epifit.model.expressions import Name, total
from epifit.model.system import START
from epifit.report import groups, planning
from epifit.report.numbers import interval, level_text
from epifit.stages import summary
from epifit.stages.analyse import Analysis
from epifit.stages.backtest import Backtest
from epifit.stages.estimates import FittedEstimate
from epifit.stages.groups import Groups
from epifit.stages.results import Results
from epifit.stages.sample import Sample
from epifit.stages.scenarios import Scenarios
from epifit.stages.sensitivity import Sensitivity
from epifit.stages.thresholds import FittedThreshold, Pair, Thresholds
from epifit.study.region import BASELINE, Region

_MEASURED = 2  # parameters named as worth measuring


def answer(region: Region, results: Results, say: Language) -> list[str]:
    """Any plan, R0, the threshold, what they rest on, and the chief doubt: a paragraph each."""
    informed, warnings = summary.counts_give_r0(region, results), summary.warnings(region, results)
    plans = planning.paragraphs(region, results, say)
    if plans and not informed:
        plans[-1].append(say("plan.assumed"))
    paragraphs = [
        *plans,
        _r0(region, results, say) if informed else _no_r0(region, results, say),
        []
        if informed
        else _scope(region, results, say, say("answer.r0_assumed", **_r0_of(results))),
        _dates(region, results, say),
        _pooling(region, results, say),
        _control(region, results, say, informed),
        groups.sentences(region, results[Groups], say) if Groups in results else [],
        _grounds(region, results, say, informed),
        _extinction(region, results, say),
        _forecasts(results, say),
        [_doubt(region, [w for w in warnings if w.key != "prior_driven.headline"], say)],
    ]
    return [text for sentences in paragraphs if (text := " ".join(sentences).strip())]


def _r0_of(results: Results) -> dict[str, float]:
    r0 = summary.estimates(results)["R0"].interval
    low, high = (r0.median if end is None else end for end in (r0.q025, r0.q975))
    return {"median": r0.median, "low": low, "high": high}


def _r0(region: Region, results: Results, say: Language) -> Iterator[str]:
    r0, codes = _r0_of(results), {warning.code for warning in summary.warnings(region, results)}
    meaning = _meaning(r0["low"], r0["high"], codes)
    if (timeline := results[Thresholds].timeline) and timeline.rises is not None:
        meaning = "fades_for_now" if meaning == "fades" else meaning
    key = "answer.r0_on_paper" if region.on_paper else "answer.r0"
    yield from _scope(region, results, say, say(key, meaning=say(f"answer.{meaning}"), **r0))
    if region.model.endemic:
        yield _endemic(region, say)


def _endemic(region: Region, say: Language) -> str:
    if Cycle(region.model).acting({}):
        return say("answer.endemic.pulses")
    if region.on_paper:
        return say("answer.endemic.on_paper")
    return say("answer.endemic" + ".survey" * any(one.is_survey for one in region.measures))


def _no_r0(region: Region, results: Results, say: Language) -> Iterator[str]:
    yield say("answer.no_r0")
    shares = results[Sensitivity].variance_shares
    yield from [_endemic(region, say)] if region.model.endemic else []
    start = summary.estimates(results)["R_start"]
    if (
        not region.model.endemic
        and isinstance(start, FittedEstimate)
        and start.verdict == DETERMINED
    ):
        yield say("answer.r_start", value=interval(start.interval, say))
    if summary.only_a_level(region):
        yield say("answer.would_tell.endemic")
    elif shares:
        ranked = sorted(shares, key=lambda name: -shares[name])[:_MEASURED]
        names = [described(region, n, say) for n in ranked if shares[n] > shares[ranked[0]] / 2]
        yield say("answer.would_tell", names=f" {say('answer.or')} ".join(names))
    else:
        yield say("answer.all_fixed")


def _scope(region: Region, results: Results, say: Language, first: str) -> Iterator[str]:
    """R0, and then what it takes in: vectors, present controls, the cycle and the phase."""
    yield first
    model, thresholds = region.model, results[Thresholds]
    if squared := summary.estimates(results).get("R0_squared"):
        yield say("answer.squared", value=interval(squared.interval, say))
    in_force = [
        f"{control_name(region, name, say)} = {level_text(entry.current, say)}"
        for name, entry in thresholds.entries.items()
        if model.parameters[name].unit == "share" and entry.falling and entry.current
    ]
    if in_force:
        yield say("answer.in_force", controls=in_force)
    if results[Analysis].periodic:
        cycle = Cycle(model)
        pulses = [name for name, pulse in model.pulses.items() if pulse in cycle.acting({})]
        yield from [say("answer.seasons")] * (cycle.season is not None)
        yield from [say("answer.pulses", names=pulses)] * bool(pulses)
    if thresholds.timeline:
        yield _phases(region, thresholds.timeline, say)


def _dates(region: Region, results: Results, say: Language) -> Iterator[str]:
    for name, one in summary.dates(region, results).items():
        when = one.median + say("answer.interval", low=one.q025, high=one.q975)
        yield say(
            "answer.date" + ".start" * (name == START), name=described(region, name, say), date=when
        )


def _pooling(region: Region, results: Results, say: Language) -> Iterator[str]:
    if region.pooled and (pooled := results[Sample].pooled):
        alone = interval(pooled.alone["R0"], say)
        key = "answer.pooled" + ".borrowed" * pooled.borrowed
        yield say(
            key + ".wholly" * (not region.observation_count), names=list(region.pooled), alone=alone
        )


def _phases(region: Region, timeline: Timeline, say: Language) -> str:
    moment = region.r0_moment
    texts = [
        say("answer.phase", time=phase.label, value=interval(phase.R0, say))
        for phase in timeline.extremes
    ]
    whole = "answer.phases.cycle" if region.model.at_one_moment and Cycle(region.model) else ""
    return say(whole or "answer.phases", time=moment, phases="; ".join(texts))


def _control(region: Region, results: Results, say: Language, informed: bool) -> Iterator[str]:
    thresholds = results[Thresholds]
    if not (name := thresholds.leading_control):
        yield say("answer.no_control")
        return
    entry = summary.thresholds(results)[name]
    if not informed and isinstance(entry, FittedThreshold) and entry.verdict != DETERMINED:
        yield say("answer.same_assumptions")
    yield threshold_sentence(region, name, entry, say)
    if own := [one for one in thresholds.schedules if name in (one.share, one.interval)]:
        yield schedule_sentence(region, own, say)
    yield say.pick(region.model.controls[name].note)


def _grounds(region: Region, results: Results, say: Language, informed: bool) -> Iterator[str]:
    r0 = summary.estimates(results)["R0"]
    if (
        informed
        and isinstance(r0, FittedEstimate)
        and r0.verdict in (DETERMINED, PARTLY)
        and region.observation_count
    ):
        yield say(f"answer.{r0.verdict}")
    if found := summary.rests_on(region, results):
        clause = supposing(region, found.name, found.value, found.kind == "fixed", say)
        name = described(region, found.name, say)
        yield say("answer.rests_on", name=name, value=say.number(found.R0), clause=clause)
    if informed and (indices := results[Sensitivity].of_r0.indices):
        name = max(indices, key=lambda key: indices[key].ST)
        index = say.number(min(indices[name].ST, 1.0), 2)
        yield say("answer.driver", name=described(region, name, say), index=index)


def _extinction(region: Region, results: Results, say: Language) -> Iterator[str]:
    if (found := results.get(Scenarios)) and found.extinct:
        chance = found.extinct[BASELINE]
        now = chance[found.time <= region.last_count + 1e-9][-1]
        ahead = region.end > region.last_count and not region.on_paper
        details = {"now": say.percent(now), "then": say.percent(chance[-1])}
        yield say("answer.extinct" + ".now" * ahead, end=region.clock.label(region.end), **details)


def _forecasts(results: Results, say: Language) -> Iterator[str]:
    for name, tested in (results[Backtest].series if Backtest in results else {}).items():
        own, *plain = tested.scores.items()
        kind, best = min(plain, key=lambda item: item[1].wis)
        beaten = ".beaten" * bool(best.wis < own[1].wis)
        yield say(
            "answer.forecasts" + (beaten if tested.telling else ".few"),
            series=name,
            count=tested.counts,
            baseline=say(tested.word(kind)),
            ratio=say.number(own[1].wis / best.wis if best.wis else None),
            covered=say.percent(own[1].coverage_95),
        )


def _doubt(region: Region, warnings: list[Notice], say: Language) -> str:
    if not (warnings and summary.casts_doubt(warnings[0])):
        return say("answer.doubt_on_paper" if region.on_paper else "answer.doubt_fitted")
    reason = warnings[0].text(say).partition(". ")[0].removesuffix(".")
    first_word = reason.split()[0]
    names = (*region.model.parameters, *region.model.compartments)
    plain_word = first_word.isalpha() and first_word not in names
    return say(
        "answer.doubt", reason=f"{reason[0].lower() if plain_word else reason[0]}{reason[1:]}."
    )


def _meaning(low: float, high: float, codes: set[str]) -> str:
    if "next_generation" in codes:
        return "no_threshold"
    if high < 1 and codes & {"far_from_start", "size_matters"}:
        return "fades_at_that_size"
    if high < 1:
        return "persists" if "backward_bifurcation" in codes else "fades"
    return "spreads" if low > 1 else "borderline" if low == high else "undecided"


def described(region: Region, name: str, say: Language) -> str:
    parameter = region.model.parameters.get(name)
    description = say.pick(parameter.description if parameter else {})
    return f"{name} ({description})" if description else name


def control_name(region: Region, name: str, say: Language) -> str:
    label = say.pick(region.model.controls[name].label)
    if not label:
        return name
    return f"{name} ({label[0].lower() + label[1:] if label[1:2].islower() else label})"


def time_text(region: Region, length: float, say: Language) -> str:
    unit = region.model.time_unit
    word = say(f"unit.{unit}" if length == 1 else f"units.{unit}")
    return f"{say.exact(float(f'{length:.3g}'))} {word}"


def schedule_sentence(region: Region, schedules: Sequence[Schedule], say: Language) -> str:
    beyond = say("answer.too_seldom")
    parts = [
        say(
            "answer.schedule",
            every=time_text(region, one.every, say),
            needed=interval(one.needed, say, "…") if math.isfinite(one.needed.median) else beyond,
        )
        for one in schedules
    ]
    return say("answer.schedules", name=schedules[0].share, parts="; ".join(parts))


def threshold_sentence(region: Region, name: str, entry: Threshold, say: Language) -> str:
    model, control = region.model, control_name(region, name, say)
    cycle, starting = Cycle(model), total(model.initial.values()).names
    if any(p.every == Name(name) and p not in cycle.acting({}) for p in cycle.pulses):
        return say("answer.idle_interval", control=control)
    if name not in model.parameters_behind(model.rate_names | model.pulse_names | starting):
        return say("answer.unused_control", control=control)
    if entry.status == "undecided":
        return say("answer.no_verdict", control=control)
    if entry.status == "below_for_now":
        return say("answer.below_for_now" + ".size" * model.autonomous, control=control)
    if entry.status == "unreachable":
        return say("answer.unreachable", control=control, lowest=entry.lowest_R0)
    if isinstance(entry, UncertainThreshold) and entry.only_probably_below:
        details = {
            "side": say(f"answer.{entry.direction}"),
            "level": level_text(entry.level_95, say),
        }
        return say(
            "answer.probably_below" + ".never" * (not math.isfinite(entry.level_95)),
            control=control,
            chance=say.percent(entry.probability_below_now),
            **details,
        )
    if math.isnan(entry.value):
        return say("answer.always_below", control=control)
    value = level_text(entry.interval.median, say)
    if any(pulse.every == Name(name) for pulse in cycle.pulses):
        value += " " + say(f"units.{model.time_unit}")
    elif (unit := model.parameters[name].unit) not in ("", "share"):
        value += f" {unit_text(say, unit, model.time_unit)}"
    spread = ""
    if isinstance(entry, UncertainThreshold):
        spread = say(
            "answer.interval",
            low=level_text(entry.q025, say),
            high=level_text(entry.q975, say),
        )
        certain = math.isfinite(entry.level_95)
        spread += (
            say("answer.certain", level=level_text(entry.level_95, say))
            if certain
            else say("answer.never_certain")
        )
    side = say(f"answer.{entry.direction}")
    sentence = say(
        f"answer.{entry.status}", control=control, side=side, value=value, interval=spread
    )
    for pulse in [] if model.at_one_moment else cycle.pulses:
        if pulse.every and name in model.parameters_behind(pulse.share_names):
            every = time_text(region, float(pulse.every.evaluate(model.values())), say)
            return sentence + say("answer.rounds", every=every)
    return sentence


def mix_sentence(region: Region, pair: Pair, say: Language) -> str:
    if not (mix := pair.cheapest):
        return say("answer.no_mix", names=[pair.first, pair.second])
    levels = " + ".join(f"{name} = {level_text(level, say)}" for name, level in mix.levels.items())
    certain = "" if region.on_paper else say("answer.mix_certain")
    return say("answer.mix", certain=certain, levels=levels, cost=mix.cost)
