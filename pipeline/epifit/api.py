"""The Python interface: the workflow's stages, in memory, returning DataFrames and figures."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from epifit.cases.reader import read_table
from epifit.cases.schema import read_options
from epifit.errors import InputError, suggest
from epifit.language import ENGLISH
from epifit.stages import summary
from epifit.stages.catalogue import STAGES
from epifit.stages.records import Record, stacked
from epifit.study.loading import Study
from epifit.study.region import Region

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class _OnDemand(Mapping[str, Record]):
    """The records of a region's stages, each computed when it is first asked for."""

    def __init__(self, region: Region) -> None:
        self._region = region
        self._names = [name for name, stage in STAGES.items() if stage.applies(region.settings)]
        self._records: dict[str, Record] = {}

    def __getitem__(self, name: str) -> Record:
        if name not in self._names:
            raise KeyError(name)
        if name not in self._records:
            self._records[name] = STAGES[name].run(self._region, self)
        return self._records[name]

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


class Result:
    """One region of a study, fitted. Everything beyond the fit is computed on first use."""

    def __init__(self, region: Region) -> None:
        self._region = region
        self._done = _OnDemand(region)
        self.converged: bool = self._done.get("sample", {}).get("converged", True)

    @property
    def estimates(self) -> pd.DataFrame:
        """A row for each fitted parameter, R0 and R_start."""
        return pd.DataFrame.from_dict(summary.estimates(self._done), orient="index")

    @property
    def draws(self) -> pd.DataFrame:
        """Posterior draws, indexed by chain and draw."""
        draws = self._stage("sample", "`data`")["draws"]
        index = pd.MultiIndex.from_product(
            [range(n) for n in draws["R0"].shape], names=["chain", "draw"]
        )
        return pd.DataFrame({name: values.ravel() for name, values in draws.items()}, index)

    @property
    def warnings(self) -> pd.DataFrame:
        return pd.DataFrame(self.summary()["warnings"], columns=["code", "message"])

    def predictions(self) -> pd.DataFrame:
        """Each period's observation, with the credible and predictive bands."""
        series = self._stage("assess", "`data`")["series"]
        return pd.DataFrame(stacked({n: s["periods"] for n, s in series.items()}, "series")).drop(
            columns="position"
        )

    def sensitivity(self, output: str = "R0") -> pd.DataFrame:
        """Sobol indices and PRCC, a row for each input."""
        outputs = self._done["sensitivity"]["outputs"]
        if output not in outputs:
            raise InputError(
                f"'{output}' is not among the `sensitivity_outputs`", suggest(output, outputs)
            )
        prcc = outputs[output]["prcc"]
        rows = {
            n: e | {"prcc": prcc.get(n, {}).get("prcc")}
            for n, e in outputs[output]["indices"].items()
        }
        return pd.DataFrame.from_dict(rows, orient="index")

    def thresholds(self) -> pd.DataFrame:
        """A row for each control."""
        return pd.DataFrame.from_dict(self._done["thresholds"]["entries"], orient="index")

    def scenarios(self) -> pd.DataFrame:
        """Every compartment over time, under the baseline and each scenario."""
        paths = self._stage("scenarios", "`scenarios`")["paths"]
        return pd.DataFrame(stacked(paths, "scenario")).drop(columns="position")

    def summary(self) -> Record:
        """What summary.json holds."""
        return summary.summary(self._region, self._done)

    def figure(self, name: str = "overview") -> "Figure":
        """A figure, by the name of its file."""
        from epifit.figures.gallery import draw, painters
        from epifit.figures.sheet import Sheet

        sheet = Sheet(self._region, self._done)
        available = painters(sheet)
        if name not in available:
            raise InputError(f"there is no figure '{name}'", suggest(name, available))
        return draw(sheet, available[name])[0]

    def __repr__(self) -> str:
        title = ENGLISH.pick(self._region.settings.title) or self._region.study
        return f"<Result of {title!r}, region {self._region.name!r}, converged={self.converged}>"

    def _stage(self, name: str, needs: str) -> Record:
        if name not in self._done:
            raise InputError(f"the study has no {needs}", "Add them to study.yaml.")
        return self._done[name]


def load_study(path: str | Path) -> Study:
    """Read and validate a study's folder or file. Its `region_names` lists its regions."""
    study = Study(path)
    list(study.checked())
    return study


def fit(study: Study | str | Path, region: str | None = None) -> Result:
    """Fit one region. The numbers are those that the workflow gives."""
    return Result(_study(study).ready(region))


def compare(*studies: Study | str | Path, region: str | None = None) -> pd.DataFrame:
    """Rank studies of the same data, the best first."""
    from epifit.stages import compare as comparison

    return pd.DataFrame(comparison.compare([_study(study).ready(region) for study in studies]))


def analyse(model: str | Path, values: Mapping[str, float | str] | None = None) -> Record:
    """R0, equilibria and thresholds of a model, as `epifit analyse --json` prints them."""
    from epifit.stages.analyse import analyse_model, with_settings

    return analyse_model(with_settings(model, values or {}))


def read(
    path: str | Path, value: str | Sequence[str] = (), *, cumulative: bool = False, **options: Any
) -> pd.DataFrame:
    """A table's tidy counts, read with the settings of `data`. Remarks are in `attrs["notes"]`."""
    values = [value] if isinstance(value, str) else value
    table = read_table(
        Path(path), read_options(options), values, cumulative=cumulative, strict=False
    )
    frame = pd.DataFrame(table.rows(), columns=["region", "period", "series", "value"])
    frame.attrs["notes"] = [note.text() for note in table.notes]
    return frame


def _study(study: Study | str | Path) -> Study:
    return study if isinstance(study, Study) else Study(study)
