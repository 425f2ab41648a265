"""The keys of a study file."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field
from pydantic_core import PydanticCustomError

from epifit.cases.schema import Aliases, ReadOptions
from epifit.document import Names, Section, Text
from epifit.model.schema import Amount, ControlEntry, Format, Layers, PulseEntry, TimeUnit

Noise = Annotated[
    Literal["negative_binomial", "poisson", "normal", "lognormal", "binomial", "beta_binomial"],
    BeforeValidator(lambda given: str(given).lower().replace(" ", "_").replace("-", "_")),
]
Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]


class PopulationEntry(ReadOptions):
    shorthand = "column"
    column: str | None = None
    file: str | None = None
    parameter: str | None = None
    scale: Positive | None = None


class DataEntry(ReadOptions):
    shorthand = "file"
    file: str | Annotated[list[str], Field(min_length=1)]
    cumulative: bool = False
    step: Positive | None = None
    population: PopulationEntry | None = None
    min_observations: int = Field(3, ge=1)

    @property
    def files(self) -> list[str]:
        return [self.file] if isinstance(self.file, str) else self.file


class ObserveEntry(Section):
    data: DataEntry | None = None  # a table of its own
    column: str | None = None
    where: dict[str, Names] = {}
    group: str | None = None
    by: str | None = None  # the column that says which group a row counts
    prevalence: str | None = None
    incidence: str | None = None
    cumulative: bool | None = None
    noise: Noise = "negative_binomial"
    dispersion: str | None = None
    sd: str | None = None
    reporting: str = "1"
    tested: str | None = None  # a column, or a number
    sensitivity: str | None = None
    specificity: str | None = None
    label: Text = {}

    @property
    def tested_column(self) -> str | None:
        return None if not self.tested or self.tested.isdigit() else self.tested


def _unless_off(given: Any) -> Any:
    return None if str(given).lower() in ("false", "no") else given


class ValueEntry(Section):
    """A number, an expression or a distribution; in long form, with bounds."""

    shorthand = "value"
    value: str | None = None
    prior: str | None = None
    min: str | None = None
    max: str | None = None
    plausible: tuple[str, str] | None = None
    pooled: Annotated[str | None, BeforeValidator(_unless_off)] = None  # or the spread's prior


class DriftEntry(Section):
    """Each is a number, an expression or a prior."""

    around: ValueEntry | None = None
    sd: ValueEntry
    memory: ValueEntry | None = None


class ParameterEntry(ValueEntry, ReadOptions):
    """The settings for reading a table belong to its `file`."""

    steps: dict[str, ValueEntry] = {}
    by_group: list[ValueEntry] | dict[str, ValueEntry] = []
    drift: DriftEntry | None = None
    column: str | None = None
    file: str | None = None
    scale: float = 1.0
    description: Text = {}
    unit: str = ""
    source: Text = {}


class RegionEntry(Section):
    parameters: dict[str, ParameterEntry] = {}
    initial: dict[str, Amount] | str = {}


class ScenarioEntry(Section):
    start: str | None = None
    label: Text = {}
    parameters: dict[str, Amount] = {}
    initial: dict[str, Amount] = {}
    pulses: dict[str, PulseEntry] = {}


def _scenario(given: Any) -> Any:
    """Parameter changes may stand directly under the scenario's name."""
    if not isinstance(given, dict) or "parameters" in given:
        return given or {}
    own = {key: value for key, value in given.items() if key in ScenarioEntry.model_fields}
    return own | {"parameters": {key: value for key, value in given.items() if key not in own}}


def _by_flow(given: Any) -> Any:
    if isinstance(given, str):
        raise PydanticCustomError("bare", "Name the flow, as in `noise: {infection: 0.5}`")
    return given


class StochasticEntry(Section):
    step: str | None = None
    noise: Annotated[dict[str, ValueEntry], BeforeValidator(_by_flow)] = {}


def _switched(given: Any) -> Any:
    """`true` stands for the defaults."""
    return {"true": {}, "yes": {}, "false": None, "no": None}.get(str(given).lower(), given)


class BacktestEntry(Section):
    shorthand = "from"
    first: str = Field(alias="from")
    horizon: int = Field(3, ge=1, le=60)


Share = Annotated[float, Field(ge=0, le=1)]


def _as_list(given: Any) -> Any:
    return [given] if isinstance(given, str) else given


class RoundsEntry(Section):
    pulse: str
    coverage: Annotated[list[Share], BeforeValidator(_as_list), Field(min_length=1, max_length=20)]
    prevalence: str
    below: str
    label: Text = {}  # of the prevalence
    never: Annotated[float, Field(ge=0, lt=1)] = 0.0
    most: int = Field(30, ge=1, le=200)
    first: str | None = Field(None, alias="from")


class CostsEntry(Section):
    flows: dict[str, str] = {}
    compartments: dict[str, str] = {}
    pulses: dict[str, str] = {}
    scenarios: dict[str, str] = {}
    running: str = "0"
    cases: str | None = None
    against: str | None = None
    discount: Share = 0.0
    discount_cases: Share | None = None
    willingness: Positive | None = None
    currency: str = ""
    first: str | None = Field(None, alias="from")

    @property
    def priced(self) -> bool:
        return any(
            (self.flows, self.compartments, self.pulses, self.scenarios, self.running != "0")
        )

    @property
    def discounts(self) -> tuple[float, float]:
        return self.discount, self.discount if self.discount_cases is None else self.discount_cases


class OptimalEntry(Section):
    minimise: str
    controls: Names = []
    final: str = "0"
    start: str | None = None


class MapEntry(Section):
    shorthand = "file"
    file: str
    name: Names = []  # the properties that make up a name
    where: dict[str, Names] = {}
    aliases: Aliases = {}


class FitEntry(Section):
    starts: int = Field(20, ge=1, le=10_000)
    ess: int = Field(4000, ge=100, le=1_000_000)
    max_steps: int = Field(6000, ge=1)


class FiguresEntry(Section):
    formats: Annotated[
        list[Literal["pdf", "png", "svg", "tiff"]],
        BeforeValidator(_as_list),
    ] = []
    dpi: int = Field(300, ge=300, le=1200)
    per_region: bool = True

    @property
    def image_formats(self) -> list[str]:
        return list(dict.fromkeys(["png", "pdf", *self.formats]))


class StudyFile(Layers):
    format: Format = 1
    title: Text = {}
    model: str
    time_unit: TimeUnit | None = None
    data: DataEntry | None = None
    start: str | ValueEntry | None = None
    observe: dict[str, ObserveEntry] = {}
    parameters: dict[str, ParameterEntry] = {}
    placeholders: dict[str, str] = {}
    derived: dict[str, str] = {}
    initial: dict[str, Amount] | str = {}
    period: str | None = None
    regions: dict[str, RegionEntry] = {}
    r0_at: str | None = None
    r0_phase: str | None = None
    controls: dict[str, ControlEntry] = {}
    sensitivity: dict[str, ValueEntry] = {}
    sensitivity_outputs: Names = []
    scenarios: dict[str, Annotated[ScenarioEntry, BeforeValidator(_scenario)]] = {}
    rounds: RoundsEntry | None = None
    costs: CostsEntry | None = None
    optimal: OptimalEntry | None = None
    horizon: Positive | None = None
    target: Positive | None = None
    forecast: int = Field(0, ge=0, le=10_000)
    backtest: BacktestEntry | None = None
    stochastic: Annotated[StochasticEntry | None, BeforeValidator(_switched)] = None
    map: MapEntry | None = None
    holdout: int = Field(0, ge=0)
    profiles: bool = False
    assumptions: bool = True
    fit: FitEntry = FitEntry()
    figures: FiguresEntry = FiguresEntry()
    language: Literal["en", "id"] = "en"
    seed: int = Field(1, ge=0)
    notes: Text = {}
