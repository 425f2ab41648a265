"""Which figures a region has."""

from collections.abc import Callable
from functools import partial

import matplotlib as mpl

from epifit.figures import controls, diagram, dynamics, fit, overview, posterior, sensitivity
from epifit.figures.sheet import Drawing, Sheet
from epifit.figures.style import RC, VERMILION

Painter = Callable[[Sheet], Drawing]


def painters(sheet: Sheet) -> dict[str, Painter]:
    done = sheet.done
    found: dict[str, Painter] = {"overview": overview.overview, "diagram": diagram.diagram}
    if "assess" in done:
        found |= {
            "fit": fit.fit,
            "residuals": fit.residuals,
            "prior_predictive": fit.prior_predictive,
            "reproduction": fit.reproduction,
            "posterior": posterior.posterior,
            "trace": posterior.trace,
        }
        if len(done["assess"]["marginals"].keys() & sheet.region.priors) > 1:
            found["pairs"] = posterior.pairs
    if "profiles" in done:
        found["profiles"] = posterior.profiles
    if done.get("holdout", {}).get("series"):
        found["holdout"] = fit.holdout
    for output, record in done["sensitivity"]["outputs"].items():
        suffix = "" if output == "R0" else f"_{output}"
        found[f"sobol{suffix}"] = partial(sensitivity.sobol, output=output)
        if record["pairs"]:
            found[f"interactions{suffix}"] = partial(sensitivity.interactions, output=output)
        if record["prcc"]:
            found[f"prcc{suffix}"] = partial(sensitivity.prcc, output=output)
    if any(abs(entry["elasticity"]) > 0 for entry in done["sensitivity"]["elasticities"].values()):
        found["elasticities"] = sensitivity.elasticities
    if done["sensitivity"]["variance_shares"]:
        found["variance_shares"] = sensitivity.variance_shares
    for name in done["thresholds"]["entries"]:
        found[f"threshold_{name}"] = partial(controls.threshold, name=name)
    for pair in done["thresholds"]["pairs"]:
        found["frontier_{}_{}".format(*pair["controls"])] = partial(controls.frontier, pair=pair)
    if done["analyse"]["bifurcation"]:
        found["bifurcation"] = dynamics.bifurcation
    if "scenarios" in done:
        found |= {"scenarios": dynamics.scenarios, "compartments": dynamics.compartments}
    return found


def draw(sheet: Sheet, painter: Painter) -> Drawing:
    """A figure in the house style, marked if it rests on a fit that did not converge."""
    with mpl.rc_context(RC):
        figure, table = painter(sheet)
        if (
            not sheet.done.get("sample", {}).get("converged", True)
            and painter is not diagram.diagram
        ):
            figure.suptitle(
                sheet.say("figure.not_converged").upper(),
                color=VERMILION,
                fontweight="bold",
                fontsize=9,
            )
    return figure, table
