"""Which figures a region has, and their files."""

from collections.abc import Callable
from functools import partial

from epifit.figures import (
    assumptions,
    chance,
    controls,
    diagram,
    dynamics,
    fit,
    groups,
    overview,
    planning,
    posterior,
    sensitivity,
)
from epifit.figures.context import Context, Drawing
from epifit.figures.style import VERMILION, house_style
from epifit.spreadsheet import to_csv
from epifit.stages.analyse import Analysis
from epifit.stages.assess import Assessment
from epifit.stages.assumptions import Assumptions
from epifit.stages.backtest import Backtest
from epifit.stages.costs import Costed
from epifit.stages.groups import Groups
from epifit.stages.holdout import Holdout
from epifit.stages.optimal import Optimal
from epifit.stages.profiles import Profiles
from epifit.stages.rounds import RoundsNeeded
from epifit.stages.sample import converged
from epifit.stages.scenarios import Scenarios
from epifit.stages.sensitivity import Sensitivity
from epifit.stages.thresholds import Thresholds
from epifit.study.schema import FiguresEntry

Painter = Callable[[Context], Drawing]


def painters(context: Context) -> dict[str, Painter]:
    results, drivers = context.results, context.results[Sensitivity]
    found: dict[str, Painter] = {"overview": overview.overview, "diagram": diagram.diagram}
    if Assessment in results:
        found |= {
            "fit": fit.fit,
            "residuals": fit.residuals,
            "prior_predictive": fit.prior_predictive,
            "reproduction": fit.reproduction,
            "posterior": posterior.posterior,
            "trace": posterior.ranks,
        }
        if len(results[Assessment].marginals.keys() & context.region.priors) > 1:
            found["pairs"] = posterior.pairs
        if not results[Assessment].checks:  # a pooled region may have no counts
            del found["residuals"]
    if Assessment in results and context.region.chance:
        if results[Assessment].checks:
            found["filter"] = chance.health
        if results[Assessment].drifts:
            found["drift"] = chance.drift
    if Backtest in results and results[Backtest].series:
        found["backtest"] = chance.backtest
    if Assumptions in results:
        found["assumptions"] = assumptions.tornado
    if Profiles in results:
        found["profiles"] = posterior.profiles
    if Holdout in results and results[Holdout].series:
        found["holdout"] = fit.holdout
    for output, sobol in drivers.outputs.items():
        suffix = "" if output == "R0" else f"_{output}"
        found[f"sobol{suffix}"] = partial(sensitivity.sobol, output=output)
        if sobol.pairs:
            found[f"interactions{suffix}"] = partial(sensitivity.interactions, output=output)
        if sobol.prcc:
            found[f"prcc{suffix}"] = partial(sensitivity.prcc, output=output)
    if any(abs(entry.elasticity) > 0 for entry in drivers.elasticities.values()):
        found["elasticities"] = sensitivity.elasticities
    if drivers.variance_shares:
        found["variance_shares"] = sensitivity.variance_shares
    for name in results[Thresholds].entries:
        found[f"threshold_{name}"] = partial(controls.threshold, name=name)
    for pair in results[Thresholds].pairs:
        found[f"frontier_{pair.first}_{pair.second}"] = partial(controls.frontier, pair=pair)
    if Groups in results:
        found |= {"contacts": groups.contacts, "groups": groups.campaigns}
    if branch := results[Analysis].bifurcation:
        found["bifurcation"] = partial(dynamics.bifurcation, branch=branch)
    if Scenarios in results:
        found |= {"scenarios": dynamics.scenarios, "compartments": dynamics.compartments}
        if results[Scenarios].extinct:
            found["extinction"] = chance.extinction
    if RoundsNeeded in results:
        found["rounds"] = planning.rounds
    if Optimal in results and results[Optimal].schedules:
        found |= {"optimal": planning.schedule, "optimal_compartments": planning.steered}
    if Costed in results and results[Costed].options:
        found["cost_plane"] = planning.cost_plane
        if results[Costed].uncertain:
            found["acceptability"] = planning.acceptability
    return found


def draw(context: Context, painter: Painter) -> Drawing:
    """A figure in the house style, marked if it rests on a fit that did not converge."""
    with house_style(context.fonts.families):
        figure, table = painter(context)
        if not converged(context.results) and painter is not diagram.diagram:
            figure.suptitle(
                context.say("figure.not_converged").upper(),
                color=VERMILION,
                fontweight="bold",
                fontsize=9,
            )
    return figure, table


def drawing_files(name: str, drawing: Drawing, settings: FiguresEntry) -> dict[str, bytes]:
    figure, table = drawing
    contents = figure.encoded(settings.image_formats, settings.dpi) | {"csv": to_csv(table)}
    return {f"figures/{name}.{suffix}": content for suffix, content in contents.items()}
