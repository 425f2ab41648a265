"""The posterior: marginals against priors, pairs, ranks and profiles."""

from itertools import combinations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap

from epifit.arrays import thinned
from epifit.figures.context import Context, Drawing, symbol
from epifit.figures.style import (
    BLUE,
    GREY,
    INK,
    LIGHT,
    VERMILION,
    legend_below,
    line_style,
    panels,
)
from epifit.inference.profiles import CUTOFF
from epifit.spreadsheet import stacked
from epifit.stages import summary
from epifit.stages.assess import Assessment
from epifit.stages.estimates import FittedEstimate
from epifit.stages.profiles import Profiles
from epifit.stages.sample import Sample, draws_of

_MOST_PAIRS = 6
_RANK_BINS = 20


def marginal_panel(context: Context, axes: Axes, name: str) -> None:
    say, marginal = context.say, context.results[Assessment].marginals[name]
    estimate = context.results[Sample].estimates[name]
    edges = marginal.edges
    if not np.allclose(np.diff(edges), edges[1] - edges[0], atol=0):
        axes.set_xscale("log")
    edges = context.placed(name, edges)
    low, median, high = context.placed(
        name, np.array([estimate.q025, estimate.median, estimate.q975])
    )
    axes.stairs(marginal.posterior, edges, fill=True, color=LIGHT, label=say("figure.posterior"))
    middles = (edges[1:] + edges[:-1]) / 2
    axes.plot(middles, marginal.prior, color=VERMILION, lw=1, ls="--", label=say("figure.prior"))
    top = 1.08 * max(*marginal.posterior, *marginal.prior)
    axes.plot(
        [low, high],
        [-0.06 * top] * 2,
        color=INK,
        lw=1,
        label=say("figure.credible"),
    )
    axes.plot(median, -0.06 * top, "o", color=INK, label=say("figure.median"))
    axes.set(
        xlabel=context.quantity(name),
        ylabel=say("figure.density"),
        yticks=[],
        ylim=(-0.12 * top, top),
    )
    context.ticks(axes.xaxis, name, 3 if edges[-1] < 1e-3 or edges[-1] > 1e4 else 4)


def posterior(context: Context) -> Drawing:
    marginals, estimates = context.results[Assessment].marginals, summary.estimates(context.results)
    figure, axes = panels(len(marginals), 3 if len(marginals) in (3, 5, 6, 9) else 4, 38)
    for one, name in zip(axes, marginals, strict=True):
        marginal_panel(context, one, name)
        if isinstance(entry := estimates[name], FittedEstimate) and entry.verdict:
            title = summary.verdict_text(context.region, name, entry.verdict, context.say)
            one.set_title(title, fontsize=6.5, color=GREY)
    legend_below(figure, axes[0], 4 if len(axes) > 1 else 2)
    return figure, stacked({name: one.table() for name, one in marginals.items()}, "quantity")


def pairs(context: Context) -> Drawing:
    """The most strongly correlated pairs of parameters."""
    draws = draws_of(context.region, context.results)
    names = [name for name in draws if name in context.results[Assessment].marginals]
    ranks = {name: np.argsort(np.argsort(draws[name])) for name in names}
    chosen = sorted(
        combinations(names, 2), key=lambda p: -abs(np.corrcoef(ranks[p[0]], ranks[p[1]])[0, 1])
    )
    figure, axes = panels(min(len(chosen), _MOST_PAIRS), 3, 48)
    shades = LinearSegmentedColormap.from_list("", ["white", LIGHT, BLUE, "#00304d"])
    for one, (x, y) in zip(axes, chosen, strict=False):
        ends = (np.quantile(draws[name], [0.002, 0.998]) for name in (x, y))
        edges = [np.linspace(low, high, 31) for low, high in ends]
        counts = np.histogram2d(draws[x], draws[y], edges)[0]
        one.pcolormesh(*map(context.placed, (x, y), edges), counts.T, cmap=shades, rasterized=True)
        one.set(xlabel=context.quantity(x), ylabel=context.quantity(y, 22))
        context.ticks(one.xaxis, x, 3)
        context.ticks(one.yaxis, y, 3)
    return figure, thinned(draws, 4000)


def ranks(context: Context) -> Drawing:
    """The rank plot of Vehtari et al. (2021), for each ensemble."""
    sample, say = context.results[Sample], context.say
    names = [*context.region.priors, "R0"]
    figure, axes = panels(len(names), 3 if len(names) > 4 else 2, 36)
    edges = np.linspace(0, 1, _RANK_BINS + 1)
    tables: dict[str, dict[str, object]] = {}
    for one, name in zip(axes, names, strict=True):
        draws = sample.draws[name]
        order = np.random.default_rng(0).permutation(draws.size)  # so that ties favour no ensemble
        place = np.empty(draws.size)
        place[order[np.argsort(draws.ravel()[order], kind="stable")]] = np.arange(draws.size)
        for index, chain in enumerate(place.reshape(draws.shape) / draws.size):
            shares = np.histogram(chain, edges)[0] / len(chain)
            label = say("figure.ensemble", number=index + 1)
            one.stairs(shares, edges, baseline=None, lw=0.8, label=label, **line_style(index))
            tables.setdefault(str(index + 1), {"rank": edges[1:]})[name] = shares
        one.axhline(1 / _RANK_BINS, color=GREY, lw=0.5, ls="--", zorder=0)
        one.set(xlabel=say("figure.draw_rank"), ylabel=say("figure.rank_share"), xlim=(0, 1))
        one.set_ylim(0, max(2 / _RANK_BINS, 1.05 * one.dataLim.ymax))
        one.set_title(symbol(name))
        rhat = say.number(sample.estimates[name].rhat, 4)
        one.set_title(rf"$\hat R$ = {rhat}", loc="right", fontsize=7, color=GREY)
        context.numbers(one, 4)
    legend_below(figure, axes[0], 4)
    return figure, stacked(tables, "ensemble")


def profiles(context: Context) -> Drawing:
    found, say = context.results[Profiles].profiles, context.say
    figure, axes = panels(len(found), 3, 42)
    for one, (name, curve) in zip(axes, found.items(), strict=True):
        one.plot(curve.values, curve.drops, "o-", color=BLUE, ms=2, label=say("figure.profile"))
        one.axhline(CUTOFF, color=INK, lw=0.7, ls="--", label=say("figure.cutoff"))
        if 0 < 60 * curve.values[0] < curve.values[-1]:
            one.set_xscale("log")
        one.set(
            xlabel=context.quantity(name),
            ylabel=say("figure.drop"),
            ylim=(-0.2, 2.5 * CUTOFF),
        )
        one.set_title(say(f"shape.{curve.shape}"), fontsize=7, color=GREY)
        context.numbers(one, 4)
    legend_below(figure, axes[0])
    tables = {name: {"value": one.values, "drop": one.drops} for name, one in found.items()}
    return figure, stacked(tables, "parameter")
