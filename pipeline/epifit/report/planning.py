"""Rounds, costs and the optimal schedule, in sentences and tables."""

import math
from collections.abc import Iterator

from epifit.analysis.rounds import WATCHED_YEARS, watched
from epifit.arrays import Interval
from epifit.language import Language
from epifit.language.phrases import capitalised, with_unit
from epifit.records import flat, keyed
from epifit.report.numbers import interval, level_text
from epifit.report.tables import Cell, Display, headings
from epifit.spreadsheet import rows_to_table
from epifit.stages.costs import Costed
from epifit.stages.optimal import BEST, CONSTANT, NONE, Optimal
from epifit.stages.results import Results
from epifit.stages.rounds import Needed, Planned, RoundsNeeded
from epifit.study.region import Region
from epifit.study.schema import CostsEntry

_BEFORE = ("Rp", "$", "US$", "€", "£")  # signs that stand before the amount


def paragraphs(region: Region, results: Results, say: Language) -> list[list[str]]:
    found = []
    if rounds := results.get(RoundsNeeded):
        found.append([*rounds_sentences(region, rounds, say)])
    if optimal := results.get(Optimal):
        found.append([*_optimal_sentences(optimal, say)])
    if (costed := results.get(Costed)) and costed.options:
        free = [
            n.text(say).partition(". ")[0] + "." for n in region.notices if n.code == "unpriced"
        ]
        found.append([_choice(region, costed, say), *free])
    return found


def tables(region: Region, results: Results, say: Language) -> dict[str, Display]:
    found = {}
    if rounds := results.get(RoundsNeeded):
        found["rounds_needed"] = _rounds_table(region, rounds, say)
    if (optimal := results.get(Optimal)) and optimal.schedules:
        found["optimal"] = _optimal_table(optimal, say)
    if (costed := results.get(Costed)) and costed.options:
        found["costs"] = _costs_table(region, costed, say)
    return found


def _chance(probability: float | None, uncertain: bool, say: Language) -> str:
    return say("plan.chance", chance=say.percent(probability or 0)) * (
        uncertain and probability != 1
    )


def rounds_sentences(region: Region, found: RoundsNeeded, say: Language) -> Iterator[str]:
    goal = region.rounds
    assert goal
    scale, mark = (100, "%") if goal.below < 1 else (1, "")
    name, first = next(iter(found.plans.items()))
    ends = (first.before.median, first.before.q025, first.before.q975)
    median, low, high = (say.number(end and end * scale, 2 if mark else 3) + mark for end in ends)
    yield say(
        "rounds.goal" + ".met" * (first.needed[0].rounds == 0),
        what=say.pick(goal.label) or say("rounds.prevalence"),
        level=say.share(goal.below) if mark else say.exact(goal.below),
        before=median
        + say("answer.interval", low=low, high=high) * (found.uncertain and low != high),
    )
    labels = {n: f"{region.scenario_label(n, say)}: " * (len(found.plans) > 1) for n in found.plans}
    for name, plan in found.plans.items():
        if plan.needed[0].rounds == 0:
            continue
        takes, *more = _takes(plan, found.uncertain, say)
        yield from map(capitalised, [labels[name] + takes, *more])
    yield from [say("rounds.never", share=say.share(goal.never))] * bool(goal.never)
    met = [(n, one) for n, plan in found.plans.items() for one in plan.needed if one.rounds]
    if met:
        name, one = met[0]
        yield _afterwards(region, one, labels[name].removesuffix(": "), found.uncertain, say)


def _count(one: Needed, say: Language, first: bool = True) -> str:
    key = "rounds.first" + ".one" * (one.rounds == 1) if first else "rounds.next"
    return say(key, count=one.rounds, coverage=say.share(one.coverage))


def _takes(plan: Planned, uncertain: bool, say: Language) -> Iterator[str]:
    certain, enough = say("rounds.certain") * uncertain, [one for one in plan.needed if one.rounds]
    if enough:
        *others, last = (_count(one, say, one is enough[0]) for one in enough)
        parts = ", ".join([*others, f"{say('answer.or')} {last}"]) if others else last
        yield say("rounds.takes", parts=parts, certain=certain)
        return
    coverage, count = say.share(plan.needed[-1].coverage), plan.probability.shape[1]
    yield say("rounds.short", coverage=coverage, count=count, certain=certain)
    if uncertain:
        yield say("rounds.best_chance", chance=say.percent(float(plan.probability.max())))


def _waited(region: Region, time: Interval, say: Language) -> str:
    return interval(time, say, f">{say.number(watched(region.model))}")


def _afterwards(region: Region, one: Needed, label: str, uncertain: bool, say: Language) -> str:
    above = one.probability_R0_above_1 or 0
    if one.resurgence is None or above < 0.05:
        return say("rounds.stays", chance=_chance(1 - above, uncertain, say))
    return say(
        "rounds.returns" + ".late" * math.isinf(one.resurgence.median),
        chance=_chance(above, uncertain, say),
        plan=with_unit(_count(one, say), label),
        time=_waited(region, one.resurgence, say),
        unit=say(f"units.{region.model.time_unit}"),
        years=WATCHED_YEARS,
    )


def _rounds_table(region: Region, found: RoundsNeeded, say: Language) -> Display:
    rows: list[list[Cell]] = []
    numbers, several = [], len(found.plans) > 1
    for name, plan in found.plans.items():
        for one in plan.needed:
            counts = [one.median_rounds] * found.uncertain + [one.rounds]
            rows.append(
                [
                    *[region.scenario_label(name, say)] * several,
                    say.share(one.coverage),
                    *(
                        f">{plan.probability.shape[1]}" if count is None else str(count)
                        for count in counts
                    ),
                    _waited(region, one.resurgence, say) if one.resurgence else "–",
                ]
            )
            numbers.append({"scenario": name} | flat(keyed(one)))
    keys = ["scenario"] * several + ["coverage_tried"]
    keys += ["rounds_likely", "rounds_certain"] if found.uncertain else ["rounds"]
    waited = say("column.resurgence", unit=say(f"units.{region.model.time_unit}"))
    return Display([*headings(say, *keys), waited], rows, rows_to_table(numbers))


def _money(region: Region, amount: float, say: Language) -> str:
    assert region.costs
    amount, currency = float(f"{amount:.3g}"), region.costs.currency
    number = _amount(amount, say) if amount >= 1000 else say.exact(amount)
    return currency + number if currency in _BEFORE else f"{number} {currency}".strip()


def _amount(value: float, say: Language) -> str:
    """Money is written out, however much it is."""
    large = 1e9 <= abs(value) < 1e18
    return say.decimals(f"{value:,.0f}").replace("-", "−") if large else say.number(value)


def _choice(region: Region, found: Costed, say: Language) -> str:
    assert region.costs
    efficient = found.efficient
    labels = {name: found.label(region, name, say) for name in efficient}
    cheapest, *dearer = efficient
    if not dearer:
        return say("costs.dominant", option=labels[cheapest])
    if price := region.costs.willingness:
        best = [cheapest, *(name for name in dearer if efficient[name].icer <= price)][-1]
        return say(
            "costs.choice" + ".uncertain" * found.uncertain,
            price=_money(region, price, say),
            option=labels[best],
            chance=say.percent(efficient[best].probability_best or 0),
        )
    prices = {name: _money(region, efficient[name].icer, say) for name in dearer}
    parts = [say("costs.below", option=labels[cheapest], price=prices[dearer[0]])]
    parts += [say("costs.from", option=labels[name], price=prices[name]) for name in dearer]
    return say("costs.ladder", parts="; ".join(parts))


def costs_key(region: Region, found: Costed, say: Language) -> str:
    assert region.costs
    start, end = (region.clock.label(time) for time in (region.costs.start, region.end))
    reference = found.label(region, found.reference, say)
    parts = [say("page.costs_key", start=start, end=end, reference=reference)]
    parts += [say("page.costs_means")] * found.uncertain
    entry = region.settings.costs or CostsEntry()
    parts += [say("page.costs_implied")] * (not entry.priced)
    parts += [say("page.costs_cases", cases=entry.cases)] * bool(entry.cases)
    parts += [say("page.costs_never")] * bool(region.rounds and region.rounds.never)
    if any(entry.discounts):
        costs, cases = map(say.share, entry.discounts)
        parts.append(say("page.costs_discount", costs=costs, cases=cases))
    return " ".join(parts)


def _costs_table(region: Region, found: Costed, say: Language) -> Display:
    assert region.costs
    price, currency = region.costs.willingness, region.costs.currency
    chances = bool(price) and found.uncertain

    def mean(value: float, spread: Interval) -> str:
        low, high = (_amount(end or 0, say) for end in (spread.q025, spread.q975))
        return _amount(value, say) + say("answer.interval", low=low, high=high) * (low != high)

    rows: list[list[Cell]] = [
        [
            found.label(region, name, say),
            mean(one.cost, one.cost_interval),
            mean(one.cases_averted, one.averted_interval),
            say.number(one.acer),
            say.number(one.icer),
            say(f"costs.{one.status}"),
            *[say.percent(one.probability_best or 0)] * chances,
        ]
        for name, one in found.options.items()
    ]
    titles = [
        say("column.option"),
        with_unit(say("column.cost"), currency),
        say("column.cases_averted"),
        "ACER",
        "ICER",
        say("column.status"),
        *[say("column.probability_best", price=_money(region, price or 0, say))] * chances,
    ]
    return Display(titles, rows, found.table())


def _optimal_sentences(found: Optimal, say: Language) -> Iterator[str]:
    if not found.schedules:
        yield say("optimal.none")
        return
    best, none, constant = (say.number(found.schedules[k].cost, 4) for k in (BEST, NONE, CONSTANT))
    held = zip(found.controls, found.schedules[CONSTANT].levels[0], strict=True)
    levels = "; ".join(f"{name} = {level_text(level, say)}" for name, level in held)
    yield say("optimal.answer", best=best, none=none, constant=constant, levels=levels)
    if over := found.posterior:
        chance = say.percent(over.probability_best)
        yield say("optimal.posterior", best=interval(over.cost[BEST], say), chance=chance)


def _optimal_table(found: Optimal, say: Language) -> Display:
    over = found.posterior.cost if found.posterior else {}
    entries = [(key, say(f"option.{key}"), found.schedules[key]) for key in (NONE, CONSTANT, BEST)]
    for one in found.subsets[:-1]:
        entries.append(
            (one.name, say("option.subset", names=" + ".join(one.controls)), one.schedule)
        )
    rows: list[list[Cell]] = [
        [
            label,
            say.number(one.cost, 5),
            *[interval(over[key], say) if key in over else "–"] * bool(over),
        ]
        for key, label, one in entries
    ]
    numbers = (
        {"schedule": key, "objective": one.cost} | (keyed(over[key]) if key in over else {})
        for key, _, one in entries
    )
    keys = ["option", "objective", *["over_posterior"] * bool(over)]
    return Display(headings(say, *keys), rows, rows_to_table(numbers))
