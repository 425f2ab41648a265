"""An SBML model's quantities and formulas, under names that a model file allows."""

import math
from collections.abc import Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from epifit.errors import InputError, placed
from epifit.model.expressions import ONE, TIME, Expr, Name, Num
from epifit.model.parser import RESERVED
from epifit.sbml.mathml import Reader

_MOST_SPECIES = 400
_HARMLESS = ("layout", "render", "groups", "l3v2extendedmath")  # packages that change no result


@dataclass(frozen=True)
class Reaction:
    id: str
    name: str
    place: str
    rate: Expr
    changes: dict[str, Expr]  # in each species, for each unit of the rate


@dataclass(frozen=True)
class Event:
    name: str
    trigger: Expr
    delay: Expr
    at_once: bool  # whether it fires if its trigger already holds at the start
    assignments: dict[str, Expr]


class System:
    """A species means what it does in SBML's formulas: its concentration, or else its amount."""

    def __init__(self, document: Any, path: Path, renamed: dict[str, str]) -> None:
        model, self._path = document.getModel(), path
        self._refuse_the_rest(document)
        self._read = Reader({one.getId(): one for one in model.getListOfFunctionDefinitions()})
        species, volumes = list(model.getListOfSpecies()), list(model.getListOfCompartments())
        parts = [*species, *model.getListOfParameters(), *volumes]
        self.taken = {one.getId() for one in parts}
        self.names = {
            one.getId(): renamed.get(one.getId()) or self._legal(one.getId()) for one in parts
        }
        self.labels = {self.names[one.getId()]: one.getName() for one in parts}
        self.places = {self.names[one.getId()]: self._place(one) for one in parts}
        self.species = [self.names[one.getId()] for one in species]
        self._symbols: dict[str, Expr] = {key: Name(name) for key, name in self.names.items()}
        self.values: dict[str, Expr] = {}  # at the start
        self._read_volumes(model)
        for one in model.getListOfParameters():
            self._set(one, one.getValue() if one.isSetValue() else math.nan)
        self._sizes = {one.getId(): self._read_species(one) for one in species}
        for one in model.getListOfInitialAssignments():
            self.values[self._target(one, one.getSymbol())] = self._formula(one)
        rules = [(one, self._target(one, one.getVariable())) for one in model.getListOfRules()]
        self.rules = {name: self._formula(one) for one, name in rules if one.isAssignment()}
        self.slopes = {name: self._formula(one) for one, name in rules if one.isRate()}
        self.reactions = [self._reaction(one, model) for one in model.getListOfReactions()]
        self.events = [self._event(one) for one in model.getListOfEvents()]
        formulas = [*self.values.values(), *self.rules.values(), *self.slopes.values()]
        formulas += [one.rate for one in self.reactions] + [one.trigger for one in self.events]
        formulas += [Name(n) + v for one in self.events for n, v in one.assignments.items()]
        needed = {name for one in formulas for name in one.names}.union(
            self.slopes, *(one.changes for one in self.reactions)
        )
        for name in sorted(needed - {TIME, *self.values, *self.rules}):
            raise InputError(f"'{name}' has no value", "Give it one.", self.places[name])

    def fresh(self, stem: str) -> str:
        """A name that nothing has yet."""
        name = stem
        while name in self.taken or name in RESERVED:
            name += "_"
        self.taken.add(name)
        return name

    def at(self, name: str) -> AbstractContextManager[None]:
        return placed(self.places.get(name, str(self._path)))

    def _legal(self, key: str) -> str:
        return (
            self.fresh(key if key[0] != "_" else f"x{key}")
            if key[0] == "_" or key in RESERVED
            else key
        )

    def _place(self, element: Any) -> str:
        name = element.getIdAttribute() or element.getId()
        return (
            f"{self._path}, line {element.getLine()} ({element.getElementName()} {name}".strip()
            + ")"
        )

    def _refuse(self, element: Any, what: str) -> InputError:
        return InputError(
            f"{what} cannot be carried over", "Write the model without it.", self._place(element)
        )

    def _refuse_the_rest(self, document: Any) -> None:
        model = document.getModel()
        if model.getNumSpecies() > _MOST_SPECIES:
            raise self._refuse(model, f"a model of over {_MOST_SPECIES} species")
        plugins = map(document.getPlugin, range(document.getNumPlugins()))
        for name in (one.getPackageName() for one in plugins):
            if name not in _HARMLESS and document.getLevel() > 2:
                raise self._refuse(model, f"the package `{name}`")
        laws = [one for one in model.getListOfReactions() if one.isSetFast() and one.getFast()]
        factors = [one for one in (model, *model.getListOfSpecies()) if one.isSetConversionFactor()]
        refused: Iterable[tuple[Iterable[Any], str]] = (
            ((one for one in model.getListOfRules() if one.isAlgebraic()), "an algebraic rule"),
            (model.getListOfConstraints(), "a constraint"),
            (laws, "a fast reaction"),
            (factors, "a conversion factor"),
            (
                (one for one in model.getListOfEvents() if one.isSetPriority()),
                "an event's priority",
            ),
        )
        for elements, what in refused:
            for element in elements:
                raise self._refuse(element, what)

    def _set(self, element: Any, value: float) -> None:
        if math.isfinite(value):
            self.values[self.names[element.getId()]] = Num(value) if value >= 0 else -Num(-value)

    def _read_volumes(self, model: Any) -> None:
        """One of size 1 only clutters the formulas."""
        changed = {one.getVariable() for one in model.getListOfRules()}
        changed |= {
            a.getVariable() for e in model.getListOfEvents() for a in e.getListOfEventAssignments()
        }
        assigned = {one.getSymbol() for one in model.getListOfInitialAssignments()}
        for one in model.getListOfCompartments():
            if one.getId() in changed:
                raise self._refuse(one, "a compartment whose size changes")
            if (one.isSetSize() and one.getSize() != 1) or one.getId() in assigned:
                self._set(one, one.getSize())
            else:
                self._symbols[one.getId()] = ONE

    def _read_species(self, species: Any) -> Expr:
        """Sets its value, and returns what its amount is divided by."""
        if (volume := self._symbols.get(species.getCompartment())) is None:
            raise self._refuse(species, "a species without a compartment")
        name, size = (
            self.names[species.getId()],
            ONE if species.getHasOnlySubstanceUnits() else volume,
        )
        self._set(
            species,
            species.getInitialAmount()
            if species.isSetInitialAmount()
            else species.getInitialConcentration(),
        )
        if name in self.values:
            per_volume = self.values[name] * (volume if size == ONE else ONE)
            self.values[name] = (
                self.values[name] / size if species.isSetInitialAmount() else per_volume
            )
        return size

    def _target(self, element: Any, key: str) -> str:
        if key not in self.names:
            raise self._refuse(element, f"setting '{key}', which is no species or parameter,")
        return self.names[key]

    def _formula(
        self, element: Any, local: dict[str, Expr] | None = None, owner: Any = None
    ) -> Expr:
        with placed(self._place(owner or element)):
            return self._read(element and element.getMath(), self._symbols | (local or {}))

    def _reaction(self, reaction: Any, model: Any) -> Reaction:
        law, local = reaction.getKineticLaw(), dict[str, Expr]()
        for one in law.getListOfParameters() if law else ():
            key = one.getId().lstrip("_") or "k"
            name = self.fresh(key if key not in self.taken else f"{key}_{reaction.getId()}")
            self.places[name], local[one.getId()] = self._place(one), Name(name)
            if one.isSetValue():
                self.values[name] = Num(one.getValue())
        net: dict[str, float] = {}
        for sign, side in ((-1, reaction.getListOfReactants()), (1, reaction.getListOfProducts())):
            for one in side:
                if one.isSetStoichiometryMath() or not math.isfinite(one.getStoichiometry()):
                    raise self._refuse(reaction, "a stoichiometry that is not a plain number")
                if (species := model.getSpecies(one.getSpecies())) is None:
                    raise self._refuse(reaction, f"the undefined species '{one.getSpecies()}'")
                if not (species.getBoundaryCondition() or species.getConstant()):
                    net[species.getId()] = (
                        net.get(species.getId(), 0) + sign * one.getStoichiometry()
                    )
        changes = {
            self.names[key]: (Num(count) if count > 0 else -Num(-count)) / self._sizes[key]
            for key, count in net.items()
            if count
        }
        return Reaction(
            reaction.getId(),
            reaction.getName(),
            self._place(reaction),
            self._formula(law, local, reaction),
            changes,
        )

    def _event(self, event: Any) -> Event:
        name = event.getId() or self.fresh("event")
        self.places[name] = self._place(event)
        delay = event.getDelay()
        return Event(
            name,
            self._formula(event.getTrigger(), owner=event),
            self._formula(delay, owner=event) if delay and delay.isSetMath() else Num(0.0),
            event.getLevel() > 2 and not event.getTrigger().getInitialValue(),
            {
                self._target(event, one.getVariable()): self._formula(one, owner=event)
                for one in event.getListOfEventAssignments()
            },
        )
