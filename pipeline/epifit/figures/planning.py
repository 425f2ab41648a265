"""Rounds, the cost-effectiveness of each option, and the optimal schedule."""

import numpy as np

from epifit.analysis.thresholds import CERTAINTY
from epifit.figures.context import Context, Drawing, symbol, wrapped
from epifit.figures.dynamics import each_compartment
from epifit.figures.style import (
    DOUBLE,
    GREY,
    SINGLE,
    legend_below,
    line_style,
    literal,
    new_figure,
    number_ticks,
    panels,
)
from epifit.language.phrases import capitalised, with_unit
from epifit.spreadsheet import Table, stacked
from epifit.stages.costs import Costed
from epifit.stages.optimal import BEST, CONSTANT, NONE, Optimal
from epifit.stages.rounds import RoundsNeeded

_MARKS = "os^DvPX*"
_SCHEDULES = (BEST, NONE, CONSTANT)  # in the order of the line styles


def rounds(context: Context) -> Drawing:
    found, goal, say = context.results[RoundsNeeded], context.region.rounds, context.say
    assert goal
    figure, grid = panels(len(found.plans), 2 if len(found.plans) == 4 else 3, 54)
    needed = [one.rounds for plan in found.plans.values() for one in plan.needed]
    last = max(np.inf if count is None else count + 3 for count in needed)
    scale, what = 100 if goal.below < 1 else 1, say.pick(goal.label) or say("rounds.prevalence")
    for axes, (name, plan) in zip(grid, found.plans.items(), strict=True):
        rows, first = (plan.probability, 1) if found.uncertain else (scale * plan.level, 0)
        for index, (coverage, row) in enumerate(zip(goal.coverages, rows, strict=True)):
            counts = np.arange(first, len(row) + first)
            label = say("figure.coverage", share=say.share(coverage))
            style = line_style(index)
            style.update(marker=_MARKS[index % len(_MARKS)], ms=2.4)
            axes.plot(counts[counts <= last], row[counts <= last], label=label, lw=1, **style)
        if found.uncertain:
            axes.axhline(CERTAINTY, color=GREY, lw=0.7, ls=":")
            axes.set(ylabel=say("figure.goal_met"), ylim=(-0.03, 1.03))
        else:
            axes.axhline(scale * goal.below, color=GREY, lw=0.7, ls=":", label=say("figure.goal"))
            axes.set_ylabel(wrapped(with_unit(capitalised(what), "%" * (scale > 1)), 34))
            axes.set_yscale("log")
            axes.set_ylim(bottom=max(axes.get_ylim()[0], scale * goal.below / 30))
        axes.set_xlabel(say("figure.rounds"))
        axes.set_title(wrapped(context.region.scenario_label(name, say), 30) * (len(grid) > 1))
        number_ticks(axes.xaxis, say, whole=True)
        number_ticks(axes.yaxis, say)
    legend_below(figure, grid[0], 2 if len(grid) == 1 else 5)
    return figure, found.table() | {
        "prevalence": np.ravel([plan.level[:, 1:] for plan in found.plans.values()])
    }


def _option(context: Context, name: str) -> str:
    found = context.results[Costed]
    if name in context.region.scenarios:
        return context.scenario(name)
    return found.label(context.region, name, context.say, symbol)


def _money(context: Context, key: str, most: float) -> tuple[str, float]:
    """An axis's label, and the unit of its numbers."""
    assert context.region.costs
    power = 9 if most >= 5e9 else 6 if most >= 5e6 else 0
    unit = (
        f"{context.say(f'figure.times.{power}') if power else ''} {context.region.costs.currency}"
    )
    return with_unit(context.say(key), unit.strip()), 10.0**power


def cost_plane(context: Context) -> Drawing:
    found, say = context.results[Costed], context.say
    figure = new_figure(DOUBLE, max(72, 10 + 5 * len(found.options)))
    axes = figure.add_subplot()
    base = found.options[found.reference].cost
    title, unit = _money(context, "figure.added_cost", np.abs(found.cloud[1]).max())
    line = np.array([(one.cases_averted, one.cost - base) for one in found.efficient.values()])
    axes.plot(line[:, 0], line[:, 1] / unit, color=GREY, lw=0.8)
    for index, (name, one) in enumerate(found.options.items()):
        colour = line_style(index)["color"]
        if found.uncertain:
            averted, added = found.cloud[:, index]
            axes.plot(averted, added / unit, ".", color=colour, ms=2.6, mew=0, alpha=0.4)
        axes.plot(
            one.cases_averted,
            (one.cost - base) / unit,
            _MARKS[index % len(_MARKS)],
            color=colour,
            mfc=colour if name in found.efficient else "white",
            ms=5.5,
            zorder=3 + (name in found.efficient),
            label=_option(context, name),
        )
    axes.set(xlabel=say("column.cases_averted"), ylabel=literal(title))
    context.numbers(axes)
    figure.legend(loc="outside right center")
    return figure, found.table()


def acceptability(context: Context) -> Drawing:
    found, costs = context.results[Costed], context.region.costs
    figure = new_figure(SINGLE, 74)
    title, unit = _money(context, "figure.willingness", found.willingness[-1])
    axes, prices = figure.add_subplot(), found.willingness / unit
    if not np.allclose(np.diff(prices), prices[1]):
        axes.set_xscale("log")
    shown = prices > 0 if axes.get_xscale() == "log" else slice(None)
    curves = dict(zip(found.options, found.probability.T, strict=True))
    for index, (name, curve) in enumerate(curves.items()):
        if curve.any():
            axes.plot(
                prices[shown], curve[shown], label=_option(context, name), **line_style(index)
            )
    if costs and costs.willingness:
        axes.axvline(costs.willingness / unit, color=GREY, lw=0.6)
    axes.set_xlabel(wrapped(title, 46))
    axes.set(ylabel=context.say("figure.probability_best"), ylim=(-0.03, 1.03))
    context.numbers(axes)
    legend_below(figure, axes, 1 + (max(map(len, axes.get_legend_handles_labels()[1])) < 24))
    return figure, {"willingness": found.willingness} | curves


def schedule(context: Context) -> Drawing:
    found, clock = context.results[Optimal], context.region.clock
    assert context.region.optimal
    figure, grid = panels(len(found.controls), 2 if len(found.controls) == 4 else 3, 50)
    for column, (axes, name) in enumerate(zip(grid, found.controls, strict=True)):
        for index, key in enumerate(_SCHEDULES):
            one, style = found.schedules[key], line_style(index)
            levels = np.append(one.levels[:, column], one.levels[-1, column])
            label = context.say(f"option.{key}")
            axes.step(clock.positions(one.edges), levels, where="post", label=label, **style)
        lever, labelled = context.region.optimal.levers[name], name in context.region.model.controls
        top = min(lever.high, 1.5 * axes.dataLim.ymax) if axes.dataLim.ymax > 0 else lever.high
        margin = 0.04 * (top - lever.low)
        axes.set_ylim(lever.low - margin, top + margin)
        axes.set_ylabel(context.control(name, 30) if labelled else context.quantity(name))
        context.time_axis(axes, 4)
    legend_below(figure, grid[0], 3 if len(grid) > 1 else 2)
    tables: dict[str, Table] = {
        key: context.dated(
            {"position": clock.positions(one.edges[:-1])}
            | dict(zip(found.controls, one.levels.T, strict=True))
        )
        for key, one in found.schedules.items()
    }
    return figure, stacked(tables, "schedule")


def steered(context: Context) -> Drawing:
    found = context.results[Optimal]
    assert found.time is not None
    position = context.region.clock.positions(found.time)
    runs = [(context.say(f"option.{key}"), found.paths[key]) for key in _SCHEDULES]
    tables = {
        key: context.dated({"position": position} | {n: band.median for n, band in paths.items()})
        for key, paths in found.paths.items()
    }
    return each_compartment(context, position, runs), stacked(tables, "schedule")
