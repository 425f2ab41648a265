"""The files that a stage will write, known before it runs, so that they can be targets."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from epifit.study.region import Region


@dataclass(frozen=True)
class Products:
    always: Sequence[str] = ()
    possibly: Sequence[str] = ()  # where the results give something to show

    @property
    def every(self) -> list[str]:
        return [*self.always, *self.possibly]


def figures(region: Region) -> Products:
    settings, controls = region.settings, region.model.controls
    ends = ["", *(f"_{name}" for name in settings.sensitivity_outputs if name != "R0")]
    always = ["overview", "diagram", *(f"sobol{end}" for end in ends)]
    always += [f"threshold_{name}" for name in controls]
    always += [f"frontier_{first}_{second}" for first, second in region.model.control_pairs]
    always += ["contacts", "groups"] * (len(region.model.groups) > 1)
    possibly = ["bifurcation", "elasticities"]
    possibly += [f"{name}{end}" for name in ("interactions", "prcc") for end in ends]
    if region.has_scenarios:
        always += ["scenarios", "compartments"]
        always += ["extinction"] * bool(region.chance and region.chance.whole)
    always += ["rounds"] * bool(region.rounds)
    possibly += ["optimal", "optimal_compartments"] * bool(region.optimal)
    possibly += ["cost_plane", "acceptability"] * bool(region.costs)
    if not region.on_paper:
        always += ["fit", "residuals", "prior_predictive", "reproduction", "posterior", "trace"]
        always += ["profiles"] * settings.profiles
        always += ["assumptions"] * settings.assumptions
        always += ["filter"] * bool(region.chance)
        always += ["drift"] * bool(region.chance and region.chance.drifts)
        possibly += ["pairs", "variance_shares", "holdout", "backtest"]
    return Products(_figure_files(region, always), _figure_files(region, possibly))


def report(region: Region) -> Products:
    always = ["report.html", "summary.json", "analysis.json", "provenance.json", "model.tex"]
    always += ["backtest.csv"] * bool(region.settings.backtest)
    tables = ["estimates"]
    tables += ["parameters"] * bool(region.model.parameters)
    tables += ["thresholds"] * bool(region.model.controls)
    tables += ["groups"] * (len(region.model.groups) > 1)
    tables += ["profiles"] * (region.settings.profiles and not region.on_paper)
    tables += ["assumptions"] * (region.settings.assumptions and not region.on_paper)
    if region.has_scenarios:
        always.append("scenarios.csv")
        tables.append("scenario_outcomes")
    if region.rounds:
        always.append("rounds.csv")
        tables.append("rounds_needed")
    always += ["pontryagin.tex"] * bool(region.optimal)
    possibly = ["sobol", "holdout", "phases", "schedules", "backtest_scores"]
    possibly += ["costs"] * bool(region.costs) + ["optimal"] * bool(region.optimal)
    return Products(always + _table_files(tables), _table_files(possibly))


def of_study(region: Region) -> Products:
    """In the study's own folder, judged from any one of its regions."""
    tables = ["regions.csv", *_table_files(["pooled"] * (region.pooled is not None))]
    if region.source.only_region:
        return Products(tables)
    names = ["regions_R0", *(f"regions_threshold_{name}" for name in region.model.controls)]
    if region.settings.map:
        names += [name.replace("regions_", "map_", 1) for name in names]
        names += ["map_probability", "map_incidence"] * (not region.on_paper)
    names += [f"pooling_{name}" for name in ("R0", *region.pooled)] if region.pooled else []
    possibly = _figure_files(region, ["map_R_now"] * bool(region.settings.map))
    return Products([*tables, "index.html", *_figure_files(region, names)], possibly)


def _figure_files(region: Region, names: Iterable[str]) -> list[str]:
    suffixes = [*region.settings.figures.image_formats, "csv"]
    return [f"figures/{name}.{suffix}" for name in names for suffix in suffixes]


def _table_files(names: Iterable[str]) -> list[str]:
    return [f"{name}.{suffix}" for name in names for suffix in ("csv", "tex")]
