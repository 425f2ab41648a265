"""A model file, or a built-in name, to a validated model."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from epifit.document import Document
from epifit.errors import InputError, suggest
from epifit.model import hosts
from epifit.model.cycle import Cycle
from epifit.model.erlang import in_stages
from epifit.model.expressions import ZERO, Expr, Name, has_mix, unmixed
from epifit.model.grouping import Grouping, each, read_grouping, with_label
from epifit.model.groups import in_groups
from epifit.model.infected import with_all_infected
from epifit.model.mixing import mixed
from epifit.model.parser import constant
from epifit.model.reading import read_model, require
from epifit.model.schema import Amount, ControlEntry, Layers, ModelFile
from epifit.model.system import Control, Model, Pulse, Strata, spelled_out
from epifit.model.timing import Timing, interval_of_time, read_pulses

LIBRARY = Path(__file__).parent / "library"


def built_in_names() -> list[str]:
    return sorted(path.stem for path in LIBRARY.glob("*.yaml"))


def find_model(name: str | Path, folder: Path = Path()) -> Path:
    """The file of a built-in model, or of a path relative to `folder`."""
    if name in built_in_names():
        return LIBRARY / f"{name}.yaml"
    if (folder / name).is_file():
        return folder / name
    remedy = f"{suggest(str(name), built_in_names())} Or give the path of a model file."
    raise InputError(f"'{name}' is neither a built-in model nor a file", remedy)


def load_model(name: str | Path, varied: Collection[str] = ()) -> Model:
    """A built-in model by name, or a model file. The `varied` parameters are about to be set."""
    return Template(Document(find_model(name))).plain(varied)


class Template:
    """A model as it is written, with the stages and groups of its file and of a `study`."""

    def __init__(self, document: Document, study: tuple[Document, Layers] | None = None) -> None:
        self.document, self.file = document, document.validate(ModelFile)
        self._sources = [(document, self.file), *([study] if study else [])]
        self.grouping: Grouping | None = read_grouping(self._sources)
        model = read_model(document, self.file)
        with document.at("parameters"):
            check_values(model)
        self.model = with_period(model, document, self.file.period)
        # Sizes that add up to no more than 100 are shares.
        if self.grouping and model.population and sum(self.grouping.sizes) > 101:
            self.model = self.model.with_values({model.population: sum(self.grouping.sizes)})

    def plain(self, varied: Collection[str] = ()) -> Model:
        model = self.expanded(self.model, varied, ())
        return self.controlled(model, model.start, Timing())

    def expanded(self, model: Model, varied: Collection[str], split: Collection[str]) -> Model:
        """The written `model`, perhaps with other parameters, in all its compartments.

        `varied` are parameters that need not stay 0, and `split` those wanted for each group.
        """
        varied, groups = (
            {*varied, *self.file.controls},
            self.grouping.labels if self.grouping else (),
        )
        split = {*split, *(name for name, entry in self.file.controls.items() if entry.by_group)}
        split |= {n for n in model.parameters if any(f"{n}_{group}" in varied for group in groups)}
        model = with_all_infected(model, varied | split)
        model = replace(model, people=model.people or hosts.people(model))
        own_mix = any(has_mix(flow.rate) for flow in model.flows)
        written = model = mixed(model) if self.grouping else _unmixed(model)
        stages = {n: (d, count) for d, file in self._sources for n, count in file.stages.items()}
        for name, (document, count) in stages.items():
            with document.at("stages", name):
                require(name, written.compartments, "compartment")
                model = in_stages(model, name, count) if count > 1 else model
        strata = Strata(written, {name: count for name, (_, count) in stages.items() if count > 1})
        if self.grouping:
            with self.grouping.at("groups"):
                model = in_groups(model, strata, self.grouping, split, own_mix)
        elif strata.stages:
            model = replace(model, strata=strata)
        return with_initial(model, self.document, ("initial",), self.file.initial)

    def controlled(self, model: Model, end: float, timing: Timing) -> Model:
        """With the pulses up to `end`, and the controls that the model file names."""
        pulses: dict[str, Pulse] = {}
        for document, file in self._sources:
            pulses |= read_pulses(model, document, ("pulses",), file.pulses, end, timing)
        return with_controls(replace(model, pulses=pulses), self.document, self.file.controls)


def _unmixed(model: Model) -> Model:
    if not any(map(has_mix, [*model.definitions.values(), *(f.rate for f in model.flows)])):
        return model
    flows = (replace(f, rate=unmixed(f.rate), written=unmixed(f.written)) for f in model.flows)
    definitions = {name: unmixed(value) for name, value in model.definitions.items()}
    return replace(model, flows=tuple(flows), definitions=definitions)


def check_values(model: Model) -> None:
    """Refuse parameters that have no finite value."""
    _ = model.time_varying
    for name, value in model.values().items():
        if not np.isfinite(value):
            raise InputError(f"'{name}' comes to {value}", "Check it for a division by zero.")
    for name, parameter in model.parameters.items():
        if has_mix(parameter.value):
            raise InputError(f"'{name}' uses `mix`", "Use it in a flow or a definition.")


def amounts(model: Model, name: str, entry: Amount, known: Collection[str]) -> dict[str, Expr]:
    """What an initial value puts in each compartment: all of it in the first stage."""
    places, found = model.locate(name), dict[str, Expr]()
    if bool(entry.value) == bool(entry.by_group) or (
        entry.by_group and len(places) < len(model.groups)
    ):
        raise InputError("this needs one value, or `by_group`", "Give exactly one of the two.")
    texts = each(model.groups, entry.by_group) if entry.by_group else {}
    for group, (first, *later) in places:
        value = model.read(entry.value or texts[group or ""], known, group)
        found |= {first: value} | dict.fromkeys(later, ZERO)
    return found


def with_initial(
    model: Model,
    document: Document,
    keys: tuple[str, ...],
    entries: Mapping[str, Amount],
    kept: Mapping[str, Expr] | None = None,
) -> Model:
    """The model with this initial state, whose entries may use each other."""
    initial: dict[str, Expr] = dict.fromkeys(model.compartments, ZERO) | dict(kept or {})
    known = [*model.parameters, *model.compartments, *model.definitions]
    # An entry for one group overrules one for all.
    for name in sorted(entries, key=lambda name: name not in model.written.compartments):
        with document.at(*keys, name):
            initial |= amounts(model, name, entries[name], known)
    with document.at(*keys):
        return replace(model, initial=spelled_out(initial))


def with_period(model: Model, document: Document, text: str | None) -> Model:
    with document.at("period"):
        if text:
            model = replace(model, period=interval_of_time(model, text))
        if model.period is not None:
            Cycle(model).require_repeating()
    return model


def with_controls(model: Model, document: Document, entries: Mapping[str, ControlEntry]) -> Model:
    """The model with these controls added, or merged into those that it has."""
    controls = dict(model.controls)
    for key, entry in entries.items():
        with document.at("controls", key):
            versions, common = model.versions(key), None
            if entry.by_group:
                versions = {
                    f"{key}_{group}": group for group in each(model.groups, [*model.groups])
                }
                common = controls.pop(key, None)
            for name, group in versions.items():
                control = _control(model, name, entry, controls.get(name, common))
                if group and (entry.label or name not in controls):
                    control = replace(control, label=with_label(control.label, model.groups[group]))
                controls[name] = control
    return replace(model, controls=controls)


def _control(model: Model, name: str, entry: ControlEntry, old: Control | None) -> Control:
    now = float(model.values()[name])
    between_pulses = Name(name) in [pulse.every for pulse in model.pulses.values()]
    old = old or (Control(now / 10, 5 * now) if between_pulses else Control(0.0, 1.0))
    low, high = map(constant, entry.range) if entry.range else (old.low, old.high)
    if between_pulses and low < high:  # neither end of 0 to infinity makes a cycle
        high = high if high < np.inf else 20 * max(now, low)
        low = low if low > 0 else min(now, high) / 20
    if not -np.inf < low < high:
        remedy = "Write [low, high] with the smaller, finite number first."
        raise InputError(f"the range [{low:g}, {high:g}] is reversed or empty", remedy)
    return Control(
        low, high, entry.label or old.label, entry.note or old.note, entry.cost or old.cost
    )
