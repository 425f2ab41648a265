"""A model file's own words as a model: one group, without stages, and with `mix` still in it."""

from collections import Counter
from collections.abc import Collection, Mapping

from epifit.document import Document
from epifit.errors import InputError, suggest
from epifit.model.expressions import TIME, Expr, Name
from epifit.model.grouping import each, name_of, with_label
from epifit.model.pairing import flows_from_equations, infects_the_rest
from epifit.model.parser import check_name, parse, within_limits
from epifit.model.schema import FlowEntry, ModelFile
from epifit.model.system import Flow, Model, Parameter, Text, spelled_out
from epifit.model.timing import moment, stepped


def read_model(document: Document, file: ModelFile) -> Model:
    _check_names(document, file)
    parameters = _parameters(document, file)
    known = [*file.compartments, *parameters, *file.definitions, TIME]
    definitions = _parsed(document, "definitions", file.definitions, known)
    with document.at("definitions"):
        spelled = spelled_out(definitions)
    model = Model(
        name=document.path.stem,
        title=file.title or {"en": document.path.stem},
        time_unit=file.time_unit,
        compartments=file.compartments,
        infected=tuple(name for name in file.compartments if name in file.infected),
        parameters=parameters,
        flows=_flows(document, file, known, spelled),
        initial={},
        definitions=definitions,
        description=file.description,
        citation=file.citation,
        population=file.population or ("N" if "N" in parameters else None),
        cases=tuple(file.cases),
        people=tuple(name for name in file.compartments if name in file.people),
        starting_values=_parsed(
            document, "starting_values", file.starting_values, [*parameters, *file.starting_values]
        ),
    )
    for key, names, among, kind in (
        ("cases", file.cases, [flow.name for flow in model.flows], "flow"),
        ("people", file.people, file.compartments, "compartment"),
        ("population", filter(None, [model.population]), parameters, "parameter"),
    ):
        with document.at(key):
            for name in names:
                require(name, among, kind)
    for name, entry in file.parameters.items():
        if entry.steps:
            with document.at("parameters", name):
                value = stepped(model, list(entry.steps), levels_of(name, entry.steps), moment)
                model = model.with_values({name: value})
    return model


def require(name: str, among: Collection[str], kind: str) -> None:
    if name not in among:
        raise InputError(f"'{name}' is not a {kind} of the model", suggest(name, among))


def levels_of(name: str, steps: Collection[str]) -> list[str]:
    return [f"{name}_{i}" for i in range(1, len(steps) + 1)]


def since(name: str, when: str) -> Text:
    return {"en": f"{name} from {when}", "id": f"{name} sejak {when}"}


def _parameters(document: Document, file: ModelFile) -> dict[str, Parameter]:
    """With the levels of steps and the versions for groups. The first stands for all, for now."""
    groups = {name_of(label): label for label in file.groups}
    texts: dict[str, tuple[str, str, Text]] = {}  # the entry, the value and the description
    for name, entry in file.parameters.items():
        with document.at("parameters", name):
            if sum(map(bool, (entry.value, entry.steps, entry.by_group))) != 1:
                problem = "a parameter needs one of `value`, `steps` and `by_group`"
                raise InputError(problem, "Give exactly one.")
            steps = zip(levels_of(name, entry.steps), entry.steps.items(), strict=True)
            parts = {level: (name, text, since(name, when)) for level, (when, text) in steps}
            for group, text in each(groups, entry.by_group).items() if entry.by_group else ():
                parts[f"{name}_{group}"] = (
                    name,
                    text,
                    with_label(entry.description, groups[group]),
                )
            for part in parts.keys() & {*file.parameters, *file.compartments, *file.definitions}:
                raise InputError(f"this would make a second '{part}'", "Rename the other.")
            texts |= parts | {name: (name, entry.value or next(iter(parts)), entry.description)}
    parameters = {}
    for name, (key, text, description) in texts.items():
        with document.at("parameters", key):
            value = parse(text, [*texts, TIME])
            parameters[name] = Parameter(value, description, file.parameters[key].unit)
    return parameters


def _check_names(document: Document, file: ModelFile) -> None:
    seen: dict[str, str] = {}
    for section in ("compartments", "parameters", "definitions"):
        names = document.data.get(section) or []
        for name, count in Counter(list(names)).items():
            with document.at(section, name):
                check_name(name)
                if name in seen or count > 1:
                    problem = f"'{name}' is already among the {seen.get(name, section)}"
                    raise InputError(problem, "Give each its own name.")
            seen[name] = section
    with document.at("infected"):
        if not file.infected:
            raise InputError("no compartment is infected", "List those that carry the disease.")
        for name in file.infected:
            require(name, file.compartments, "compartment")


def _parsed(
    document: Document, section: str, entries: Mapping[str, str], known: Collection[str]
) -> dict[str, Expr]:
    parsed = {}
    for name, text in entries.items():
        with document.at(section, name):
            parsed[name] = parse(text, known)
    return parsed


def _flows(
    document: Document, file: ModelFile, known: Collection[str], definitions: Mapping[str, Expr]
) -> tuple[Flow, ...]:
    if bool(file.flows) == bool(file.equations):
        problem = "a model needs either `flows` or `equations`"
        raise document.error(("equations",), problem, "Give exactly one of the two.")
    if file.equations:
        for name in file.equations:
            with document.at("equations", name):
                require(name, file.compartments, "compartment")
        equations = _parsed(document, "equations", file.equations, known)
        with document.at("equations"):
            for name in file.compartments:
                if name not in equations:
                    raise InputError(f"'{name}' has no equation", "Add it; 0 keeps it constant.")
            return flows_from_equations(equations, definitions, file.infected)
    flows = []
    for name, entry in file.flows.items():
        with document.at("flows", name):
            flows += _flow(name, entry, file, known, definitions)
    return tuple(flows)


def _flow(
    name: str,
    entry: FlowEntry,
    file: ModelFile,
    known: Collection[str],
    definitions: Mapping[str, Expr],
) -> list[Flow]:
    ends = [*entry.sources, *filter(None, [entry.to])]
    for end in ends:
        require(end, file.compartments, "compartment")
    if not ends or len(set(ends)) < len(ends):
        problem = "the flow needs a `from` or a `to`, and no compartment twice"
        raise InputError(problem, "Name where people leave from and where they arrive.")
    if (entry.rate is None) == (entry.per_capita is None):
        raise InputError("the flow needs `rate` or `per_capita`", "Give exactly one of the two.")
    if entry.per_capita is not None and not entry.sources:
        raise InputError("`per_capita` needs a `from`", "Add the source, or give a `rate`.")
    if entry.rate is not None and len(entry.sources) > 1:
        raise InputError("one `rate` cannot serve several sources", "Use `per_capita`.")
    if entry.new_infection and entry.to not in file.infected:
        problem = "a new infection must lead to an infected compartment"
        raise InputError(problem, "Correct `to`, or add the compartment to `infected`.")
    given = parse(entry.rate or entry.per_capita or "", known)
    flows = []
    sources: list[str | None] = [*entry.sources] or [None]
    for source in sources:
        written = given * Name(source) if source and entry.rate is None else given
        new = entry.new_infection
        if new is None:
            new = source is not None and source not in file.infected and entry.to in file.infected
        rate = within_limits(written.substitute(definitions))
        if entry.new_infection is None and source is None and entry.to in file.infected:
            new = infects_the_rest(rate, file.infected, file.compartments)
        flows.append(Flow(name, source, entry.to, rate, written, new))
    return flows
