"""The keys of a model file."""

from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from epifit.cases.schema import ReadOptions
from epifit.document import Names, Section, Text

MOST_STAGES = 50
_SWITCH = {"true": True, "yes": True, "false": False, "no": False}


def _singular(unit: Any) -> Any:
    return unit.lower().removesuffix("s") if isinstance(unit, str) else unit


def _described(names: Any) -> Any:
    if isinstance(names, list) and all(isinstance(name, str) for name in names):
        return {name: {} for name in names}
    if isinstance(names, dict):
        return {name: description or {} for name, description in names.items()}
    return names


TimeUnit = Annotated[Literal["day", "week", "month", "year"], BeforeValidator(_singular)]
Format = Annotated[int, Field(ge=1, le=1)]


class ParameterEntry(Section):
    shorthand = "value"

    value: str | None = None
    steps: dict[str, str] = {}
    by_group: list[str] | dict[str, str] = []
    description: Text = {}
    unit: str = ""


class Amount(Section):
    """One expression for all groups, or one for each."""

    shorthand = "value"

    value: str | None = None
    by_group: list[str] | dict[str, str] = []


class ColumnEntry(ReadOptions):
    column: str
    file: str | None = None
    scale: float = 1.0
    when: Literal["beginning", "end"] = "beginning"  # of its row's period


class MoveEntry(Section):
    sources: Names = Field([], alias="from")
    to: str | dict[str, str] = {}  # for all sources, or by source
    share: str | dict[str, str] = {}


class PulseEntry(MoveEntry):
    moves: list[MoveEntry] = []
    coverage: str | ColumnEntry | None = None  # multiplies every share
    at: Names = []
    every: str | None = None
    until: str | None = None


class FileEntry(Section):
    shorthand = "file"

    file: str | None = None
    sheet: Names = []
    decimal: Literal["point", "comma"] | None = None


class ContactsEntry(FileEntry):
    matrix: list[list[str]] = []
    ages: Names = []  # of a matrix that does not name them
    transpose: bool = False
    reciprocal: bool | None = None


class SizesEntry(FileEntry):
    column: str | None = None
    values: list[str] | dict[str, str] = []

    @model_validator(mode="wrap")
    @classmethod
    def _by_name(cls, given: Any, read: Callable[[Any], Self]) -> Self:
        named = isinstance(given, dict) and given.keys().isdisjoint(cls.model_fields)
        return read({"values": given} if named else given)


def _under(key: str) -> BeforeValidator:
    return BeforeValidator(lambda given: {key: given} if isinstance(given, list) else given)


def _switch_or_rates(given: Any) -> Any:
    return given if isinstance(given, list) else _SWITCH.get(str(given).lower(), [given])


class Layers(Section):
    """The keys that a model file and a study share."""

    stages: dict[str, Annotated[int, Field(ge=1, le=MOST_STAGES)]] = {}
    groups: list[str] | dict[str, str] = []
    contacts: Annotated[ContactsEntry | None, _under("matrix")] = None
    sizes: Annotated[SizesEntry | None, _under("values")] = None
    ageing: Annotated[bool | list[str] | None, BeforeValidator(_switch_or_rates)] = None
    pulses: dict[str, PulseEntry] = {}


class FlowEntry(Section):
    sources: Names = Field([], alias="from")
    to: str | None = None
    rate: str | None = None
    per_capita: str | None = None
    new_infection: bool | None = None
    description: Text = {}


class ControlEntry(Section):
    range: tuple[str, str] | None = None
    label: Text = {}
    note: Text = {}
    cost: float | None = Field(None, gt=0, allow_inf_nan=False)
    by_group: bool = False


class ModelFile(Layers):
    format: Format = 1
    title: Text = {}
    description: Text = {}
    citation: str = ""
    time_unit: TimeUnit = "day"
    compartments: Annotated[dict[str, Text], BeforeValidator(_described)]
    infected: Names
    parameters: dict[str, ParameterEntry] = {}
    people: Names = []
    population: str | None = None
    period: str | None = None
    cases: Names = []
    definitions: dict[str, str] = {}
    flows: dict[str, FlowEntry] = {}
    equations: dict[str, str] = {}
    initial: dict[str, Amount] = {}
    starting_values: dict[str, str] = {}
    controls: dict[str, ControlEntry] = {}
