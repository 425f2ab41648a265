"""The Python interface: the workflow's stages, in memory, returning DataFrames and figures."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import pandas as pd

from epifit.cases.reader import read_counts
from epifit.cases.schema import read_options
from epifit.errors import InputError, suggest
from epifit.language import ENGLISH, Language
from epifit.records import flat, keyed, plain, published, restored
from epifit.report.province import Province
from epifit.software import solver_remark
from epifit.spreadsheet import stacked
from epifit.stages import standing, summary
from epifit.stages.assess import Assessment
from epifit.stages.assumptions import Assumptions
from epifit.stages.backtest import Backtest
from epifit.stages.costs import Costed
from epifit.stages.groups import Groups
from epifit.stages.optimal import BEST, Optimal
from epifit.stages.pool import Population
from epifit.stages.results import StageResult
from epifit.stages.rounds import RoundsNeeded
from epifit.stages.sample import Sample, converged
from epifit.stages.scenarios import Scenarios
from epifit.stages.sensitivity import Sensitivity
from epifit.stages.summary import Summary
from epifit.study.loading import Study
from epifit.study.region import Region, RegionError
from epifit.workflow.together import Together

if TYPE_CHECKING:
    from matplotlib.figure import Figure

log = logging.getLogger(__name__)

R = TypeVar("R", bound=StageResult)


class Result:
    """One region of a study, fitted. Everything beyond the fit is computed on first use."""

    def __init__(self, region: Region, together: Together | None = None) -> None:
        self._region = region
        if remark := solver_remark():
            log.warning(remark)
        self._results = (together or Together([region])).results[region.name]
        self.converged: bool = converged(self._results)

    @property
    def estimates(self) -> pd.DataFrame:
        """A row for each fitted parameter, reproduction number and derived quantity."""
        return _frame(summary.estimates(self._results))

    @property
    def draws(self) -> pd.DataFrame:
        """Posterior draws, indexed by chain and draw."""
        draws = self._stage(Sample, "`data`").draws
        index = pd.MultiIndex.from_product(
            [range(n) for n in draws["R0"].shape], names=["chain", "draw"]
        )
        return pd.DataFrame({name: values.ravel() for name, values in draws.items()}, index)

    @property
    def warnings(self) -> pd.DataFrame:
        return pd.DataFrame(self.summary()["warnings"], columns=["code", "message"])

    def predictions(self) -> pd.DataFrame:
        """Each period's observation, with the credible and predictive bands."""
        tables = {
            name: one.table() for name, one in self._stage(Assessment, "`data`").series.items()
        }
        return pd.DataFrame(stacked(tables, "series")).drop(columns="position")

    def sensitivity(self, output: str = "R0") -> pd.DataFrame:
        """Sobol indices and PRCC, a row for each input."""
        outputs = self._results[Sensitivity].outputs
        if output not in outputs:
            raise InputError(
                f"'{output}' is not among the `sensitivity_outputs`", suggest(output, outputs)
            )
        found = outputs[output]
        prcc = {name: entry.prcc for name, entry in found.prcc.items()}
        return _frame({n: keyed(e) | {"prcc": prcc.get(n)} for n, e in found.indices.items()})

    def thresholds(self) -> pd.DataFrame:
        """A row for each control."""
        return _frame(summary.thresholds(self._results))

    def groups(self) -> pd.DataFrame:
        """What a campaign in each group alone achieves."""
        found = self._stage(Groups, "`groups`").alone
        rows = {(name, g): flat(keyed(one)) for name in found for g, one in found[name].items()}
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis(["quantity", "group"])

    def assumptions(self) -> pd.DataFrame:
        """R0 and each threshold, at both ends of each fixed value and with each prior moved."""
        return pd.DataFrame(self._stage(Assumptions, "`data` and `assumptions`").table())

    def backtest(self) -> pd.DataFrame:
        """Each forecast from each origin."""
        return pd.DataFrame(self._stage(Backtest, "`backtest`").table())

    def scenarios(self) -> pd.DataFrame:
        """Every compartment over time, under the baseline and each scenario."""
        return pd.DataFrame(self._stage(Scenarios, "`scenarios`").whole_table())

    def rounds(self) -> pd.DataFrame:
        """The probability of meeting the goal, for each coverage and number of rounds."""
        return pd.DataFrame(self._stage(RoundsNeeded, "`rounds`").table())

    def costs(self) -> pd.DataFrame:
        """A row for each option, by rising cost."""
        return _frame(
            {n: flat(keyed(one)) for n, one in self._stage(Costed, "`costs`").options.items()}
        )

    def optimal(self) -> pd.DataFrame:
        """The optimal level of each control, from each time on. It is empty if none was found."""
        found = self._stage(Optimal, "`optimal`")
        if not (best := found.schedules.get(BEST)):
            return pd.DataFrame()
        return pd.DataFrame(best.levels, pd.Index(best.edges[:-1], name="time"), found.controls)

    def summary(self) -> dict[str, Any]:
        """What summary.json holds."""
        return summary.summary_json(self._region, self._results)

    def figure(self, name: str = "overview") -> "Figure":
        """A figure, by the name of its file."""
        from epifit.figures.context import Context
        from epifit.figures.gallery import draw, painters

        context = Context(self._region, self._results)
        available = painters(context)
        if name not in available:
            raise InputError(f"there is no figure '{name}'", suggest(name, available))
        return draw(context, available[name])[0]

    def __repr__(self) -> str:
        title = ENGLISH.pick(self._region.settings.title) or self._region.study
        return f"<Result of {title!r}, region {self._region.name!r}, converged={self.converged}>"

    def _stage(self, kind: type[R], needs: str) -> R:
        if kind not in self._results:
            raise InputError(f"the study has no {needs}", "Add them to study.yaml.")
        return self._results[kind]


class Regions(Mapping[str, Result]):
    """A study's regions by name, each fitted on first use."""

    def __init__(self, study: Study) -> None:
        self._study, tried = study, dict(study.checked())
        self._regions = {name: one for name, one in tried.items() if isinstance(one, Region)}
        self._failed = {name: str(why) for name, why in tried.items() if name not in self._regions}
        self._together = Together(list(self._regions.values()))

    def __getitem__(self, name: str) -> Result:
        return Result(self._regions[name], self._together)

    def __iter__(self) -> Iterator[str]:
        return iter(self._regions)

    def __len__(self) -> int:
        return len(self._regions)

    def __contains__(self, name: object) -> bool:
        return name in self._regions

    def table(self) -> pd.DataFrame:
        """What regions.csv holds: R0, R(t) now, the ranks and the thresholds."""
        return pd.DataFrame(standing.table(self._province.found, self._province.ranks)).set_index(
            "region"
        )

    def pooled(self) -> pd.DataFrame:
        """The centre and the spread of each pooled parameter."""
        return pd.DataFrame(self._population().table()).set_index(["parameter", "quantity"])

    def new_region(self) -> pd.DataFrame:
        """The pooled parameters, R0 and the thresholds in a region like these."""
        new = self._population().new_region
        assert new
        return _frame(new.estimates | {f"threshold_{n}": one for n, one in new.thresholds.items()})

    def answer(self) -> str:
        """The opening of the study's page."""
        return "\n".join(self._province.opening())

    def figure(self, name: str = "regions_R0") -> "Figure":
        """A figure across the regions, by the name of its file."""
        from epifit.workflow.comparing import painters

        available = painters(self._province, self._study.atlas)
        if name not in available:
            raise InputError(f"there is no figure '{name}'", suggest(name, available))
        return available[name]()[0]

    def _population(self) -> Population:
        if not (found := self._together.population()):
            raise InputError("the study pools nothing", "Add `pooled: true` to a fitted parameter.")
        return found

    @cached_property
    def _province(self) -> Province:
        study, found = self._study, {}
        for name, slug in study.slugs.items():
            try:
                if name not in self._failed:
                    found[slug] = restored(Summary, published(self[name].summary()))
                    continue
            except RegionError as error:
                self._failed[name] = str(error)
            found[slug] = summary.failed_summary(study.name, name, self._failed[name])
        results = self._together.results
        ranks = standing.ranks(list(found.values()), lambda n: results[n][Sample].draws["R0"])
        typical, say = next(iter(self._regions.values())), Language(study.settings.language)
        return Province(typical, found, ranks, self._together.population(), say)


def load_study(path: str | Path) -> Study:
    """Read and validate a study's folder or file. Its `region_names` lists its regions."""
    study = Study(path)
    list(study.checked())
    return study


def fit(study: Study | str | Path, region: str | None = None) -> Result:
    """Fit one region. The numbers are those that the workflow gives."""
    study = _study(study)
    own = study.ready(region)
    return Result(own) if own.pooled is None else Regions(study)[own.name]


def fit_regions(study: Study | str | Path) -> Regions:
    """Every region, with the table and the figures across them."""
    return Regions(_study(study))


def compare(*studies: Study | str | Path, region: str | None = None) -> pd.DataFrame:
    """Rank studies of the same data, the best first."""
    from epifit.stages import compare as comparison

    regions = [_study(study).ready(region) for study in studies]
    return pd.DataFrame(plain(comparison.compare(regions)))


def analyse(model: str | Path, values: Mapping[str, float | str] | None = None) -> dict[str, Any]:
    """R0, equilibria and thresholds of a model, as `epifit analyse --json` prints them."""
    from epifit.stages.analyse import analyse_model, with_settings

    return summary.analysis_json(analyse_model(with_settings(model, values or {})))


def read(
    path: str | Path | Sequence[str | Path],
    value: str | Sequence[str] = (),
    *,
    cumulative: bool = False,
    **options: Any,
) -> pd.DataFrame:
    """A table's tidy counts, read with the settings of `data`. Remarks are in `attrs["notes"]`."""
    values = [value] if isinstance(value, str) else value
    paths = [Path(one) for one in ([path] if isinstance(path, str | PathLike) else path)]
    table = read_counts(paths, read_options(options), values, cumulative, strict=False)
    frame = pd.DataFrame(table.rows(), columns=["region", "period", "series", "value"])
    frame.attrs["notes"] = [note.text() for note in table.notes]
    return frame


def _frame(rows: Mapping[str, object]) -> pd.DataFrame:
    return pd.DataFrame.from_dict(plain(rows), orient="index")


def _study(study: Study | str | Path) -> Study:
    return study if isinstance(study, Study) else Study(study)
