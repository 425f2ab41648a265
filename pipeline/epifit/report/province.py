"""Where to act: the answer across a study's regions, and its table."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from statistics import fmean, median

from epifit.analysis.thresholds import CERTAINTY, Threshold, UncertainThreshold
from epifit.arrays import Interval
from epifit.language import Language
from epifit.model.expressions import Name
from epifit.records import keyed
from epifit.report.answer import control_name
from epifit.report.numbers import interval, level_text
from epifit.report.tables import Cell, Display, headings, status_text
from epifit.stages.pool import Population
from epifit.stages.standing import Rank
from epifit.stages.summary import Summary
from epifit.study.region import Region

_NAMED = 6  # regions in a sentence
_FIRM, _ROUGH = 0.25, 0.6  # share of the places that a typical rank's interval spans


@dataclass(frozen=True)
class Entry:
    text: str
    order: float = math.nan  # by which its column sorts
    remarks: Sequence[str] = ()

    @staticmethod
    def of(estimate: Interval, say: Language, *remarks: str, side: str = "") -> "Entry":
        middle, _, ends = interval(estimate, say, "…").partition(" (")
        return Entry(f"{side} {middle}", estimate.median, [*filter(None, (ends[:-1], *remarks))])


@dataclass(frozen=True)
class Row:
    link: str
    summary: Summary
    entries: list[Entry]
    tags: list[str]  # the filters that it passes


@dataclass(frozen=True)
class Province:
    typical: Region
    found: Mapping[str, Summary]  # by folder
    ranks: Mapping[str, Rank]
    population: Population | None
    say: Language

    @cached_property
    def finished(self) -> list[Summary]:
        return [one for one in self.found.values() if not one.failure]

    @property
    def moving(self) -> bool:
        """Whether R(t) says anything."""
        return any(math.isfinite(_growing(one)) for one in self.finished)

    @cached_property
    def _per_person(self) -> bool:
        return all(one.reported.per_100000 is not None for one in self.finished if one.reported)

    @cached_property
    def burdens(self) -> dict[str, float]:
        return {
            one.region: (one.reported.per_100000 or 0.0) if self._per_person else one.reported.mean
            for one in self.finished
            if one.reported
        }

    @property
    def burden_unit(self) -> str:
        say, unit = self.say, self.typical.model.time_unit
        each = say("figure.map.per_time", unit=say(f"unit.{unit}"))
        people = say("figure.map.per_people") * self._per_person
        measure = self.typical.measures[0]
        return (
            each * measure.incidence + people + f" ({say('figure.positive')})" * measure.is_survey
        )

    def opening(self) -> list[str]:
        on_paper = self.typical.on_paper
        usable = [s for s in self.finished if s.converged and (s.observations or on_paper)]
        measured = [one for one in usable if one.from_counts is not False]
        paragraphs = [
            self._r0(measured),
            self._now([one for one in usable if one.R_now and "no_cases" not in one.codes]),
            self._burden(),
            self._coverage(measured),
            self._ranking(),
            self._forecasts(),
            self._cautions(),
        ]
        return [text for sentences in paragraphs if (text := " ".join(sentences))]

    def _sides(
        self,
        key: str,
        found: Sequence[Summary],
        chance: Callable[[Summary], float],
        name: Callable[[Summary], str] = lambda one: one.region,
    ) -> Iterator[str]:
        """`found` is in the order of naming."""
        above = [name(one) for one in found if chance(one) >= CERTAINTY]
        below = sum(chance(one) <= 1 - CERTAINTY for one in found)
        counts = {"count": len(above), "total": len(found), "names": self._names(above)}
        yield self.say(key + ".none" * (not above), **counts)
        if open_ := len(found) - len(above) - below:
            yield self.say("province.undecided", count=open_)
        yield from [self.say("province.below", count=below)] * bool(below)

    def _r0(self, measured: list[Summary]) -> Iterator[str]:
        if measured and self.typical.model.endemic:
            yield self.say("province.endemic")
        elif measured:
            ordered = sorted(measured, key=lambda one: -one.estimates["R0"].interval.median)
            yield from self._sides(
                "province.r0" + ".on_paper" * self.typical.on_paper, ordered, above_1
            )
        if any(one.phases for one in measured):
            moment = self.typical.r0_moment
            yield self.say("province.phases", time=moment)
        if assumed := sum(one.from_counts is False for one in self.finished):
            yield self.say("page.assumed", count=assumed, total=len(self.found))

    def _now(self, found: list[Summary]) -> Iterator[str]:
        now = {one.region: one.R_now for one in found if one.R_now}
        moving = [one for one in found if math.isfinite(now[one.region].probability_above_1)]
        if moving:
            moving.sort(key=lambda one: -now[one.region].median)
            yield from self._sides(
                "province.now", moving, _growing, lambda s: f"{s.region} ({now[s.region].period})"
            )
            yield self.say("province.now.drift" if self.typical.chance else "province.now.solved")
        elif found:
            yield self.say("province.now.level")

    def _burden(self) -> Iterator[str]:
        rates = {name: rate for name, rate in self.burdens.items() if rate}
        if self._per_person and len(rates) > 1:
            top = sorted(rates, key=lambda name: -rates[name])[:3]
            names = "; ".join(f"{name} ({self.say.number(rates[name])})" for name in top)
            yield self.say("province.burden", unit=self.burden_unit, names=names)

    def _coverage(self, found: list[Summary]) -> Iterator[str]:
        def needs(name: str) -> list[tuple[float, str]]:
            entries = ((one.thresholds[name], one.region) for one in found)
            levels = (
                (e.interval.median, region) for e, region in entries if e.status != "already_below"
            )
            return sorted(pair for pair in levels if math.isfinite(pair[0]))

        if not (name := min(self.typical.model.controls, key=lambda n: not needs(n), default=None)):
            return
        say, control, levels = self.say, control_name(self.typical, name, self.say), needs(name)
        if levels:
            (low, least), (high, most) = levels[0], levels[-1]
            side = say(f"answer.{found[0].thresholds[name].direction}")
            ends = {"low": level_text(low, say), "high": level_text(high, say)}
            key = "province.coverage" + ".one" * (len(levels) == 1)
            yield say(key, control=control, side=side, least=least, most=most, **ends)
            yield say.pick(self.typical.model.controls[name].note)
        beyond = [one.region for one in found if one.thresholds[name].status == "unreachable"]
        if beyond:
            yield say("province.beyond", control=control, names=self._names(beyond))

    def _ranking(self) -> Iterator[str]:
        if not (ranks := self.ranks):
            return
        span = median(one.q975 - one.q025 for one in ranks.values())
        share, leader = span / (len(ranks) - 1), max(ranks, key=lambda name: ranks[name].first)
        verdict = "firm" if share <= _FIRM else "rough" if share <= _ROUGH else "noise"
        yield self.say(f"province.ranking.{verdict}")
        chance, places = _percent(ranks[leader].first, self.say), round(span) + 1
        yield self.say("province.leader", name=leader, chance=chance)
        yield from [self.say("province.places", places=places, total=len(ranks))] * (places > 1)

    def _forecasts(self) -> Iterator[str]:
        every = (scores for one in self.finished for scores in (one.backtest or {}).values())
        if tested := [scores for scores in every if math.isfinite(scores["model"].wis)]:
            wins = sum(min(scores, key=lambda k: scores[k].wis) == "model" for scores in tested)
            covered = self.say.percent(fmean(scores["model"].coverage_95 for scores in tested))
            yield self.say("province.forecasts", count=wins, total=len(tested), covered=covered)

    def _cautions(self) -> Iterator[str]:
        for tag in ("no_cases", "borrowed", "outlier", "poor_fit", "not_converged", "failed"):
            if names := [one.region for one in self.found.values() if tag in _tags(one)]:
                yield self.say(f"province.{tag}", count=len(names), names=self._names(names))
        if any("placeholders" in one.codes for one in self.finished):
            yield self.say("province.placeholders")

    def _names(self, names: Sequence[str]) -> str:
        if len(names) <= _NAMED + 2:
            return ", ".join(names)
        return ", ".join(names[:_NAMED]) + self.say("province.more", count=len(names) - _NAMED)

    def columns(self) -> list[str]:
        return [title for title, _ in self._columns()]

    def rows(self) -> list[Row]:
        """The highest R0 first, or the most cases where the counts give no R0."""

        def urgency(slug: str) -> tuple[bool, float, float]:
            one = self.found[slug]
            measured = not one.failure and one.from_counts is not False
            r0 = one.estimates["R0"].interval.median if measured else 0.0
            return not one.failure, r0, self.burdens.get(one.region, 0.0)

        columns, slugs = self._columns(), sorted(self.found, key=urgency, reverse=True)
        return [
            Row(
                f"{slug}/report.html",
                one,
                [] if one.failure else [of(one) for _, of in columns],
                _tags(one),
            )
            for slug, one in ((slug, self.found[slug]) for slug in slugs)
        ]

    def _columns(self) -> list[tuple[str, Callable[[Summary], Entry]]]:
        say, fitted = self.say, not self.typical.on_paper

        def r0(one: Summary) -> Entry:
            marks = [
                say(f"tag.{t}")
                for t in ("not_converged", "assumed", "borrowed", "outlier")
                if t in _tags(one)
            ]
            return Entry.of(one.estimates["R0"].interval, say, *marks)

        def rank(one: Summary) -> Entry:
            if not (own := self.ranks.get(one.region)):
                return Entry("–")
            ends = say("answer.interval", low=own.q025, high=own.q975) * (own.q025 < own.q975)
            return Entry(str(own.median), -own.median, [ends.strip(" ()")])

        def now(one: Summary) -> Entry:
            if not one.R_now:
                return Entry("–")
            chance = one.R_now.probability_above_1
            above = say("province.cell.above", chance=_percent(chance, say))
            return Entry.of(
                one.R_now.interval, say, above * math.isfinite(chance), one.R_now.period
            )

        def burden(one: Summary) -> Entry:
            value = self.burdens.get(one.region, math.nan)
            return Entry(say.number(value), value)

        found: list[tuple[str, Callable[[Summary], Entry]]] = [("R0", r0)]
        if fitted and not self.typical.model.endemic:
            found.append(
                ("P(R0\xa0>\xa01)", lambda s: Entry(_percent(above_1(s), say), above_1(s)))
            )
        found += [(say("column.rank"), rank)] * bool(self.ranks)
        found += [(say("column.r_now"), now)] * self.moving
        found += [(say("column.reported") + self.burden_unit, burden)] if fitted else []
        found += [
            (say("column.threshold", name=name), lambda s, n=name: _needed(s.thresholds[n], say))
            for name in self.typical.model.controls
        ]
        if goal := self.typical.rounds:
            name = next(iter(goal.plans))
            found += [
                (say("column.rounds_at", share=say.share(share)), partial(_rounds, name, index))
                for index, share in enumerate(goal.coverages)
            ]
        return found

    def pooled_table(self) -> Display | None:
        if not (population := self.population):
            return None
        say, new = self.say, population.new_region
        rows: list[list[Cell]] = [
            [
                Name(name),
                say(f"pool.{part}", scale=say(f"pool.{population.scales[name]}")),
                interval(one.interval, say),
                say(f"verdict.{_given(one.verdict)}"),
                say.number(one.rhat, 4),
                say.number(one.ess),
            ]
            for name, normal in population.estimates.items()
            for part, one in keyed(normal).items()
        ]
        for name, shown in new.estimates.items() if new else ():
            rows.append([Name(name), say("pool.new"), interval(shown, say), "", "", ""])
        for name, shown in new.thresholds.items() if new else ():
            rows.append(
                [Name(name), say("pool.new.threshold"), interval(shown, say, "…"), "", "", ""]
            )
        titles = headings(say, "parameter", "quantity", "interval", "verdict", "rhat", "ess")
        return Display(titles, rows, population.table())


def _percent(share: float, say: Language) -> str:
    """All of the draws is not certainty."""
    return say.percent(min(max(share, 0.001), 0.999))


def _given(verdict: str | None) -> str:
    return "given" if verdict == "determined" else verdict or "prior_driven"


def above_1(found: Summary) -> float:
    chance = found.probability_above_1
    return float(found.estimates["R0"].value > 1) if chance is None else chance


def _growing(found: Summary) -> float:
    return found.R_now.probability_above_1 if found.R_now else math.nan


def _tags(found: Summary) -> list[str]:
    if found.failure:
        return ["failed"]
    assumed = found.from_counts is False
    measured = not assumed and bool(found.observations or not found.sampler)
    passed = {
        "above": measured and not found.initial and above_1(found) >= CERTAINTY,
        "growing": _growing(found) >= CERTAINTY,
        "assumed": assumed,
        "not_converged": not found.converged,
    }
    codes = [
        code for code in ("no_cases", "borrowed", "outlier", "poor_fit") if code in found.codes
    ]
    return [tag for tag, passes in passed.items() if passes] + codes


def _needed(entry: Threshold, say: Language) -> Entry:
    beyond = math.inf if entry.falling else -math.inf
    if not math.isfinite(entry.value) or entry.status == "below_for_now":
        order = {"unreachable": beyond, "already_below": -beyond}.get(entry.status, math.nan)
        return Entry(status_text(entry, say), order)
    remark = ""
    if isinstance(entry, UncertainThreshold):
        remark = say("province.cell.certain", level=level_text(entry.level_95, say))
    shown = Entry.of(entry.interval, say, remark, side=say(f"answer.{entry.direction}"))
    return shown if math.isfinite(shown.order) else replace(shown, order=beyond)


def _rounds(plan: str, index: int, summary: Summary) -> Entry:
    count = summary.rounds[plan].needed[index].rounds if summary.rounds else None
    return Entry("–", math.inf) if count is None else Entry(str(count), count)
