"""An SBML file as a model file that a person can read and edit."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from epifit.cases.periods import DAYS
from epifit.document import Document
from epifit.errors import InputError, listed, placed, suggest
from epifit.model.expressions import ZERO, Expr, Name, Op, per_person, total
from epifit.model.loading import Template
from epifit.model.printing import to_text
from epifit.model.proposal import proposed_infected
from epifit.model.reading import levels_of
from epifit.model.system import Model, dependency_order
from epifit.sbml.opening import NAMESPACE, library, read_document
from epifit.sbml.system import Reaction, System
from epifit.sbml.timing import Timing

Entries = dict[str, Any]

_GENERIC = re.compile(r"(r|re|reaction|v|j)_?\d+", re.I)
_KEPT = ("title", "description", "citation", "time_unit", "population", "period", "people", "cases")
_ORDER = (
    "title description citation time_unit compartments infected people cases population period "
    "parameters definitions flows equations initial pulses controls starting_values"
)


@dataclass(frozen=True)
class Imported:
    text: str
    remarks: list[str]  # they head the text too


def import_sbml(path: Path, infected: Sequence[str] = ()) -> Imported:
    document = read_document(path)
    with placed(str(path)):
        own = _annotation(document.getModel())
        importer = _Importer(System(document, path, own.get("names", {})), own)
        entries = importer.entries(document.getModel())
        remarks, known = importer.remarks, list(entries["compartments"])
        stated = [importer.system.names.get(name, name) for name in infected] or own.get("infected")
        for name in (name for name in stated or () if name not in known):
            raise InputError(f"'{name}' is not a species that changes", suggest(name, known))
        first = _loaded(entries | {"infected": stated or known}, path)
        if not (chosen := stated or proposed_infected(first)):
            problem = "nothing in the model looks like a contact, so its infected cannot be told"
            raise InputError(problem, f"Name them with --infected, from: {listed(known, 40)}.")
        whole = _loaded(entries | {"infected": chosen}, path)
    entries["infected"] = list(whole.infected)
    if not stated:
        remarks.append(
            f"PROPOSED as infected: {', '.join(whole.infected)}. Check that, or use --infected."
        )
    elif whole.unlisted:
        remarks.append(f"Also infected, since they lead to infection: {', '.join(whole.unlisted)}.")
    head = "".join(f"# {' '.join(line.split())}\n" for line in (f"From {path.name}.", *remarks))
    return Imported(head + _dumped(entries), remarks)


def _annotation(model: Any) -> Entries:
    """What `export` wrote beside the mathematics."""
    node = model.getAnnotation()
    for child in map(node.getChild, range(node.getNumChildren())) if node else ():
        if child.getURI() == NAMESPACE:
            try:
                text = "".join(
                    child.getChild(i).getCharacters() for i in range(child.getNumChildren())
                )
                found = json.loads(text)
                maps = (found.get(key, {}) for key in ("names", "about", "flows"))
                if all(isinstance(one, dict) for one in maps):
                    return dict(found)
            except (ValueError, AttributeError, RecursionError):
                pass
            raise InputError(
                "the annotation that epifit wrote is damaged", "Remove it, or export again."
            )
    return {}


def _loaded(entries: Entries, path: Path) -> Model:
    try:
        return Template(Document(path, _dumped(entries))).plain()
    except InputError as error:  # its line is one of a file that the user has not seen
        entry = error.place.rpartition(" (")[2].rstrip(")") if error.place.endswith(")") else ""
        raise InputError(f"{entry}: " * bool(entry) + error.problem, error.remedy) from None


class _Importer:
    def __init__(self, system: System, own: Entries) -> None:
        self.system, self._own, self.remarks = system, own, list[str]()
        moved = {*system.slopes, *(name for one in system.reactions for name in one.changes)}
        moved |= {name for event in system.events for name in event.assignments} & {*system.species}
        moved |= {*own.get("compartments", ())} & {*system.species}
        self._states = [n for n in dict.fromkeys([*system.species, *system.slopes]) if n in moved]
        if not self._states:
            raise InputError(
                "nothing in the model changes with time", "Check that it is the right file."
            )
        self._timing = Timing(system, self._states)

    def entries(self, model: Any) -> Entries:
        system, timing = self.system, self._timing
        timing.read_events()
        rules, initial, constants = dict[str, Expr](), dict[str, Expr](), dict[str, Expr]()
        for name, value in system.rules.items():
            with system.at(name):
                rules[name] = timing.resolved(value, name)
        for name, value in system.values.items():
            with system.at(name):
                if name in self._states:
                    initial[name] = self._initial(value)
                elif name not in {*rules, *timing.clocks}:
                    constants[name] = timing.at_start(value)
        changes = self._equations() if system.slopes else self._flows()
        definitions: dict[str, Expr] = {}
        plain = {name: value for name, value in rules.items() if name not in timing.schedules}
        for name in dependency_order(plain):
            follows = plain[name].names & {*self._states, *definitions}
            if follows or name in self._own.get("definitions", ()):
                definitions[name] = plain[name]
        constants |= {name: value for name, value in plain.items() if name not in definitions}
        found: Entries = {
            "title": model.getName() or model.getId() or "Imported model",
            "time_unit": self._own.get("time_unit") or self._time_unit(model),
            "compartments": {
                name: self._about(name).get("description", "") for name in self._states
            },
            "definitions": {
                name: to_text(definitions[name]) for name in rules if name in definitions
            },
            "initial": {name: to_text(value) for name, value in initial.items() if value != ZERO},
            "pulses": timing.pulses,
            "equations" if system.slopes else "flows": changes,
        }
        if not any(found["compartments"].values()):
            found["compartments"] = list(found["compartments"])
        found["parameters"] = self._parameters(constants, found)
        kept = (*_KEPT, "controls", "starting_values")
        return found | {key: self._own[key] for key in kept if key in self._own}

    def _initial(self, value: Expr) -> Expr:
        """It may name other species, but nothing else that changes."""
        own = {name: Name(f"{name} at first") for name in self._states}
        fixed = self._timing.at_start(value.substitute(own))
        return fixed.substitute({stand_in.name: Name(name) for name, stand_in in own.items()})

    def _about(self, name: str) -> Entries:
        label = self.system.labels.get(name, "").removesuffix(f"({name})").strip()
        stated = self._own.get("about", {}).get(name)
        named = label and label.replace(" ", "_") != name and "about" not in self._own
        return stated if isinstance(stated, dict) else {"description": label} if named else {}

    def _parameters(self, constants: Mapping[str, Expr], others: Entries) -> Entries:
        timing, found = self._timing, dict[str, Any]()
        for name in dict.fromkeys([*self.system.places, *timing.schedules]):
            if steps := timing.schedules.get(name):
                levels = {"start": steps.first} | {
                    to_text(when): value for when, value in steps.later
                }
                found[name] = {"steps": {when: to_text(value) for when, value in levels.items()}}
            elif name in constants:
                found[name] = {"value": to_text(constants[name])}
        for name, entry in list(found.items()):  # levels that `export` named are named so again
            for i, (when, text) in enumerate(entry.get("steps", {}).items(), 1):
                if text == f"{name}_{i}" and "value" in found.get(text, {}):
                    entry["steps"][when] = found.pop(text)["value"]
            if not {*found, *self._states}.isdisjoint(levels_of(name, entry.get("steps", ()))):
                found[own := self.system.fresh(f"{name}_now")] = entry
                found[name] = {"value": own}
        formulas = {k: v for k, v in others.items() if k not in ("title", "compartments")}
        used = set(re.findall(r"\w+", repr([[*found.values()], formulas])))
        for name, value in timing.switches.items():
            if name not in used:
                del found[name]
            self.remarks.append(
                f"{name} = {value:g} chose between branches, and those not taken are left out."
            )
        found = {name: entry | self._about(name) for name, entry in found.items()}
        return {name: one["value"] if [*one] == ["value"] else one for name, one in found.items()}

    def _equations(self) -> Entries:
        found = {}
        for name in self._states:
            with self.system.at(name):
                rates = (
                    one.changes[name] * one.rate
                    for one in self.system.reactions
                    if name in one.changes
                )
                found[name] = to_text(
                    self._timing.resolved(total(rates) + self.system.slopes.get(name, ZERO))
                )
        return found

    def _flows(self) -> Entries:
        found: Entries = {}
        for reaction in self.system.reactions:
            with placed(reaction.place):
                rate = self._timing.resolved(reaction.rate)
            stated = self._own.get("flows", {}).get(reaction.id, {})
            for source, target, size in _moves(reaction):
                name = stated.get("name") or _flow_name(reaction)
                each = per_person(size * rate, source or "") if source else None
                simple = each is not None and (each.names.isdisjoint(self._states))
                entry: Entries = {"from": source} if source else {}
                entry |= {"to": target} if target else {}
                entry |= (
                    {"per_capita": to_text(each)}
                    if simple and each
                    else {"rate": to_text(size * rate)}
                )
                entry |= (
                    {"new_infection": stated["new_infection"]} if "new_infection" in stated else {}
                )
                if simple and name in found and found[name] | {"from": source} == entry:
                    before = found[name]["from"]
                    found[name]["from"] = [
                        *([before] if isinstance(before, str) else before),
                        source,
                    ]
                    continue
                while name in found:
                    name += f"_{source or target}"
                found[name] = entry
        return found

    def _time_unit(self, model: Any) -> str:
        sbml = library()
        definition = model.getUnitDefinition(model.getTimeUnits() or "time")
        # libSBML frees the units with their definition, so that must outlive them.
        in_seconds = definition and sbml.UnitDefinition.convertToSI(definition)
        units = [*in_seconds.getListOfUnits()] if in_seconds else []
        if len(units) == 1 and units[0].isSecond():
            days = units[0].getMultiplier() * 10.0 ** units[0].getScale() / 86_400
            for name in ("day", "week", "month", "year"):
                if abs(days / DAYS[name] - 1) < 0.02:
                    return name
        self.remarks.append(
            "ASSUMED: the time unit is the day, since the file names no day, week, month or year. "
            "No rate was converted."
        )
        return "day"


def _flow_name(reaction: Reaction) -> str:
    """Its name in words, where its identifier is only a number."""
    words = "_".join(re.findall(r"[^\W_]+", reaction.name.lower()))[:50].strip("_")
    return words if words[:1].isalpha() and _GENERIC.fullmatch(reaction.id) else reaction.id


def _moves(reaction: Reaction) -> list[tuple[str | None, str | None, Expr]]:
    """A loss and a gain of the same size are one flow."""
    negative = {
        n for n, size in reaction.changes.items() if isinstance(size, Op) and size.op == "neg"
    }
    gains = {name: size for name, size in reaction.changes.items() if name not in negative}
    found: list[tuple[str | None, str | None, Expr]] = []
    for name, size in (
        (name, -size) for name, size in reaction.changes.items() if name in negative
    ):
        target = next((other for other, gain in gains.items() if gain == size), None)
        gains.pop(target or "", None)
        found.append((name, target, size))
    return found + [(None, name, size) for name, size in gains.items()]


def _dumped(entries: Entries) -> str:
    """A line for each parameter and flow."""

    def line(value: Any) -> str:
        text = yaml.dump(
            [value],
            Dumper=_Plain,
            default_flow_style=True,
            sort_keys=False,
            allow_unicode=True,
            width=10**6,
        )
        return text.strip()[1:-1]

    lines = []
    for key in (key for key in _ORDER.split() if entries.get(key)):
        if isinstance(entries[key], dict) and key not in ("title", "description"):
            lines += [
                f"{key}:",
                *(f"  {line(n)}: {line(v)}".removesuffix(" ''") for n, v in entries[key].items()),
            ]
        else:
            lines.append(f"{key}: {line(entries[key])}")
    return "\n".join(lines) + "\n"


class _Plain(yaml.SafeDumper):
    """Model files read every value as text, so numbers need no quotes."""

    def resolve(self, kind: Any, value: Any, implicit: Any) -> Any:
        if kind is yaml.ScalarNode and value not in ("", "~", "null", "true", "false"):
            return "tag:yaml.org,2002:str"
        return super().resolve(kind, value, implicit)  # type: ignore[no-untyped-call]
