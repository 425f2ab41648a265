"""The stages that a region goes through, in order."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from importlib import import_module
from types import ModuleType
from typing import get_args, get_type_hints

from epifit.software import NUMERICAL
from epifit.stages.results import Results, StageResult
from epifit.study.region import Region
from epifit.workflow import products, slices
from epifit.workflow.products import Products


@dataclass(frozen=True, kw_only=True)
class Stage:
    """Its module has `run(region, results)`, annotated with the type of its result."""

    name: str
    module: str = ""  # by default stages.<name>
    needs: tuple[str, ...] = ()  # those that a study does not go through are passed over
    uses: Callable[[Region], object]  # its slice of the study
    applies: Callable[[Region], object] = lambda region: True
    libraries: tuple[str, ...] = ()
    writes: Callable[[Region], Products] = lambda region: Products()
    across: bool = False  # whether its `run` takes all the regions, and gives a result for each
    explains_failure: bool = False  # whether its module has `explain(study, region, reason)`

    @property
    def code(self) -> ModuleType:
        # Imported late, since planning a run needs none of them.
        return import_module(f"epifit.{self.module or 'stages.' + self.name}")

    @property
    def result_type(self) -> type[StageResult]:
        hint = get_type_hints(self.code.run)["return"]
        kind: type[StageResult] = get_args(hint)[-1] if self.across else hint
        return kind

    def run_across(self, members: Iterable[tuple[Region, Results]]) -> dict[str, StageResult]:
        found: dict[str, StageResult] = self.code.run(members)
        return found

    def run(self, region: Region, results: Results) -> StageResult:
        result: StageResult = self.code.run(region, results)
        return result


def _has_data(region: Region) -> bool:
    return not region.on_paper


def _has_scenarios(region: Region) -> bool:
    return region.has_scenarios


def _is_pooled(region: Region) -> bool:
    return region.pooled is not None


def _tests_pooled(region: Region) -> bool:
    return _is_pooled(region) and bool(region.settings.backtest or region.settings.holdout)


_SOLVER = ("scipy", "pydiffsol")
_POSTERIOR = ("sample",)
_EARLIER = ("earlier", "pool_earlier")

ANALYSES = (
    Stage(
        name="ingest",
        uses=slices.counts,
        applies=_has_data,
        writes=lambda region: Products(["cases.csv"]),
    ),
    Stage(name="model", uses=slices.structure, libraries=("sympy",)),
    Stage(name="fit", uses=slices.likelihood, applies=_has_data, libraries=("lmfit", *_SOLVER)),
    Stage(
        name="alone", needs=("fit",), uses=slices.sampling, applies=_is_pooled, libraries=("emcee",)
    ),
    Stage(name="pool", needs=("alone",), uses=slices.pooling, applies=_is_pooled, across=True),
    Stage(
        name="sample",
        needs=("fit", "alone", "pool"),
        uses=slices.sampling,
        applies=_has_data,
        libraries=("emcee",),
        writes=lambda region: Products(["draws.npz"]),
    ),
    Stage(name="assess", needs=_POSTERIOR, uses=slices.predictions, applies=_has_data),
    Stage(
        name="analyse",
        needs=("model", *_POSTERIOR),
        uses=slices.analysis,
    ),
    Stage(
        name="sensitivity",
        needs=_POSTERIOR,
        uses=slices.sensitivity,
        libraries=("SALib", *_SOLVER),
    ),
    Stage(name="thresholds", needs=_POSTERIOR, uses=slices.thresholds),
    Stage(
        name="groups",
        needs=_POSTERIOR,
        uses=slices.groups,
        applies=lambda region: len(region.model.groups) > 1,
    ),
    Stage(
        name="assumptions",
        needs=(*_POSTERIOR, "pool", "thresholds"),
        uses=slices.assumptions,
        applies=lambda region: _has_data(region) and region.settings.assumptions,
    ),
    Stage(
        name="scenarios",
        needs=_POSTERIOR,
        uses=slices.scenarios,
        applies=_has_scenarios,
        libraries=_SOLVER,
    ),
    Stage(
        name="rounds",
        needs=_POSTERIOR,
        uses=slices.rounds,
        applies=lambda region: region.rounds,
        libraries=_SOLVER,
    ),
    Stage(
        name="optimal",
        needs=_POSTERIOR,
        uses=slices.optimal,
        applies=lambda region: region.optimal,
        libraries=("sympy", *_SOLVER),
    ),
    Stage(
        name="costs",
        needs=(*_POSTERIOR, "optimal"),
        uses=slices.costs,
        applies=lambda region: region.costs,
        libraries=_SOLVER,
    ),
    Stage(
        name="profiles",
        needs=_POSTERIOR,
        uses=lambda region: None,
        applies=lambda region: _has_data(region) and region.settings.profiles,
    ),
    Stage(
        name="earlier",
        uses=slices.earlier,
        applies=_tests_pooled,
        libraries=("lmfit", "emcee", *_SOLVER),
    ),
    Stage(
        name="pool_earlier",
        needs=("earlier",),
        uses=lambda region: None,
        applies=_tests_pooled,
        across=True,
    ),
    Stage(
        name="holdout",
        needs=_EARLIER,
        uses=slices.holdout,
        applies=lambda region: _has_data(region) and region.settings.holdout,
        libraries=("lmfit", "emcee", *_SOLVER),
    ),
    Stage(
        name="backtest",
        needs=_EARLIER,
        uses=slices.backtest,
        applies=lambda region: _has_data(region) and region.settings.backtest,
        libraries=("lmfit", "emcee", *_SOLVER),
    ),
)
_ANALYSED = tuple(stage.name for stage in ANALYSES)
_PRESENTATION = (
    Stage(
        name="figures",
        module="figures.stage",
        needs=_ANALYSED,
        uses=slices.appearance,
        applies=lambda region: region.settings.figures.per_region or region.source.only_region,
        libraries=("matplotlib",),
        writes=products.figures,
    ),
    Stage(
        name="report",
        module="report.stage",
        needs=(*_ANALYSED, "figures"),
        uses=slices.everything,
        libraries=NUMERICAL,
        writes=products.report,
        explains_failure=True,
    ),
)
STAGES = {stage.name: stage for stage in (*ANALYSES, *_PRESENTATION)}

# Then one job gathers each study's regions, one lists the studies, and one closes the run.
SUMMARISE, INDEX, STATUS = "summarise", "index", "status"
