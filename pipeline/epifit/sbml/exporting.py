"""A model as SBML Level 3, with each flow a reaction and each compartment a species."""

import json
import re
from typing import Any
from xml.sax.saxutils import escape

from epifit.cases.periods import DAYS
from epifit.language import ENGLISH
from epifit.model.expressions import ONE, TIME, Expr, Name, Num, Op, total
from epifit.model.printing import to_text
from epifit.model.system import Flow, Model, Pulse
from epifit.model.typesetting import GREEK_COMMANDS
from epifit.sbml.mathml import moment_of, to_node
from epifit.sbml.opening import NAMESPACE, library


def export_sbml(model: Model) -> str:
    """Stages and groups are written out."""
    sbml = library()
    document = sbml.SBMLDocument(3, 2)
    _Writer(model, document.createModel()).write()
    return str(sbml.writeSBMLToString(document))


class _Writer:
    def __init__(self, model: Model, out: Any) -> None:
        self._model, self._out, self._taken = model, out, set[str]()
        # Sums of stages and groups are left out, since the flows have them written out.
        self._definitions = {} if model.strata else model.definitions
        names = [*model.compartments, *model.parameters, *self._definitions]
        self._ids = {
            name: self._fresh(name) for name in sorted(names, key=lambda n: not n.isascii())
        }

    def write(self) -> None:
        model, out, ids = self._model, self._out, self._ids
        out.setId(self._fresh(model.name))
        out.setName(ENGLISH.pick(model.title))
        self._time_unit()
        place = _made(
            out.createCompartment(), Id=self._fresh("population"), Size=1.0, Constant=True
        )
        for name, words in model.compartments.items():
            species = _made(
                out.createSpecies(),
                Id=ids[name],
                Name=ENGLISH.pick(words) or name,
                Compartment=place.getId(),
                HasOnlySubstanceUnits=True,
                BoundaryCondition=False,
                Constant=False,
            )
            species.setInitialAmount(self._at_start(name, model.initial[name]))
        for name, parameter in model.parameters.items():
            self._parameter(name, parameter.value, name in model.time_varying)
        for name, value in self._definitions.items():
            self._parameter(name, value, True)
        flows = {self._reaction(flow): flow for flow in model.flows}
        for name, pulse in model.pulses.items():
            self._events(name, pulse)
        own = escape(json.dumps(self._beside(flows)))
        out.setAnnotation(f'<annotation><model xmlns="{NAMESPACE}">{own}</model></annotation>')

    def _fresh(self, name: str) -> str:
        letters = (c if c.isascii() else GREEK_COMMANDS.get(c, f"u{ord(c):x}") for c in name)
        key = re.sub(r"\W|^(?=\d)", "_", "".join(letters))
        while key in self._taken:
            key += "_"
        self._taken.add(key)
        return key

    def _time_unit(self) -> None:
        unit = _made(self._out.createUnitDefinition(), Id=self._model.time_unit).createUnit()
        seconds = 86_400 * float(DAYS[self._model.time_unit])
        _made(unit, Kind=library().UNIT_KIND_SECOND, Exponent=1.0, Scale=0, Multiplier=seconds)
        self._out.setTimeUnits(self._model.time_unit)

    def _at_start(self, name: str, value: Expr) -> float:
        """A formula is kept as one, so that it still follows what it names."""
        if not isinstance(value, Num):
            _made(
                self._out.createInitialAssignment(),
                Symbol=self._ids[name],
                Math=to_node(value, self._ids),
            )
        return float(value.evaluate(self._model.values()))

    def _parameter(self, name: str, value: Expr, changes: bool) -> None:
        made = _made(
            self._out.createParameter(), Id=self._ids[name], Name=name, Constant=not changes
        )
        if changes:
            _made(
                self._out.createAssignmentRule(),
                Variable=self._ids[name],
                Math=to_node(value, self._ids),
            )
        else:
            made.setValue(self._at_start(name, value))

    def _reaction(self, flow: Flow) -> str:
        shared = sum(other.name == flow.name for other in self._model.flows) > 1
        key = self._fresh(f"{flow.name}_{flow.source or flow.target}" if shared else flow.name)
        reaction = _made(self._out.createReaction(), Id=key, Name=flow.name, Reversible=False)
        for create, name in (
            (reaction.createReactant, flow.source),
            (reaction.createProduct, flow.target),
        ):
            if name:
                _made(create(), Species=self._ids[name], Stoichiometry=1.0, Constant=True)
        for name in self._model.compartments:
            if name in flow.rate.names and name not in (flow.source, flow.target):
                reaction.createModifier().setSpecies(self._ids[name])
        reaction.createKineticLaw().setMath(to_node(flow.written, self._ids))
        return key

    def _events(self, name: str, pulse: Pulse) -> None:
        moves = [move for move in pulse.moves if move.source != move.target]
        after = {
            end: (ONE - total(m.share for m in moves if m.source == end)) * Name(end)
            + total(m.share * Name(m.source) for m in moves if m.target == end)
            for move in moves
            for end in (move.source, move.target)
            if end
        }
        for time in pulse.firsts or pulse.times:
            when, changes = moment_of(time, pulse.shift), after
            if pulse.every:
                clock = self._fresh(f"next_{name}")
                self._ids[clock] = clock
                made = _made(self._out.createParameter(), Id=clock, Constant=False)
                made.setValue(self._at_start(clock, when))
                when, changes = Name(clock), after | {clock: Name(clock) + pulse.every}
            event = _made(
                self._out.createEvent(), Id=self._fresh(name), UseValuesFromTriggerTime=True
            )
            due = to_node(Op("geq", (Name(TIME), when)), self._ids)
            _made(event.createTrigger(), Math=due, InitialValue=False, Persistent=True)
            for key, value in changes.items():
                _made(
                    event.createEventAssignment(),
                    Variable=self._ids[key],
                    Math=to_node(value, self._ids),
                )

    def _beside(self, flows: dict[str, Flow]) -> dict[str, Any]:
        """The keys of a model file that SBML has no place for."""
        model = self._model

        def filled(**entries: Any) -> dict[str, Any]:
            return {key: value for key, value in entries.items() if value}

        def named(flow: Flow) -> dict[str, Any]:
            usual = bool(
                flow.source and flow.source not in model.infected and flow.target in model.infected
            )
            stated = flow.new_infection != usual or (
                flow.source is None and flow.target in model.infected
            )
            name = f"{flow.name}_{flow.group}" if flow.group else flow.name
            return {"name": name} | ({"new_infection": flow.new_infection} if stated else {})

        about = {
            name: filled(description=dict(words)) for name, words in model.compartments.items()
        }
        about |= {
            n: filled(description=dict(p.description), unit=p.unit)
            for n, p in model.parameters.items()
        }
        controls = {
            name: filled(
                range=[str(c.low), str(c.high)], label=dict(c.label), note=dict(c.note), cost=c.cost
            )
            for name, c in model.controls.items()
        }
        return filled(
            names={key: name for name, key in self._ids.items() if key != name},
            title=dict(model.title),
            description=dict(model.description),
            citation=model.citation,
            time_unit=model.time_unit,
            compartments=list(model.compartments),
            infected=model.infected,
            people=model.people if len(model.people) < len(model.compartments) else (),
            cases=list(
                dict.fromkeys(named(f)["name"] for f in model.flows if f.name in model.cases)
            ),
            population=model.population != "N" and model.population,
            period=model.period and to_text(model.period),
            definitions=list(self._definitions),
            flows={key: named(flow) for key, flow in flows.items()},
            controls=controls,
            starting_values={name: to_text(value) for name, value in model.starting_values.items()},
        ) | {"about": filled(**about)}


def _made(element: Any, **attributes: Any) -> Any:
    for name, value in attributes.items():
        status = getattr(element, f"set{name}")(value)
        assert status == 0, f"libSBML refused {name} of a {element.getElementName()}"
    return element
