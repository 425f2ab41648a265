"""SBML in and out, against libRoadRunner."""

import libsbml
import numpy as np
import pytest
import roadrunner

from epifit.errors import InputError
from epifit.model.loading import built_in_names, load_model
from epifit.model.periodic import reproduction_of
from epifit.sbml.exporting import export_sbml
from epifit.sbml.importing import import_sbml
from epifit.solver.trajectories import Solver
from epifit.study.loading import Study
from support import SHARED, model_from, needs_tables, write_study


def imported(tmp_path, xml, *infected):
    (tmp_path / "model.xml").write_text(xml, encoding="utf-8")
    return model_from(tmp_path, import_sbml(tmp_path / "model.xml", infected).text)


def assert_follows(model, xml, end):
    """Each species as SBML's formulas mean it, to 1e-4 of its largest value."""
    runner, sbml = roadrunner.RoadRunner(xml), libsbml.readSBMLFromString(xml)
    runner.integrator.relative_tolerance, runner.integrator.absolute_tolerance = 1e-10, 1e-16
    ids = list(model.compartments)
    species = [sbml.getModel().getSpecies(one) for one in ids]
    chosen = [
        one if not s or s.getHasOnlySubstanceUnits() else f"[{one}]"
        for one, s in zip(ids, species, strict=True)
    ]
    times, *expected = np.array(runner.simulate(0, end, 38, ["time", *chosen])).T
    paths = Solver(model, tolerance=1e-9).solve({}, times)
    for name, path in zip(model.compartments, expected, strict=True):
        assert paths[name][1:, 0] == pytest.approx(
            path[1:], abs=1e-4 * np.abs(path).max() + 1e-14
        ), name


def assert_valid(xml):
    document = libsbml.readSBMLFromString(xml)
    document.checkConsistency()
    errors = [document.getError(i) for i in range(document.getNumErrors())]
    assert [e.getMessage() for e in errors if e.getSeverity() >= libsbml.LIBSBML_SEV_ERROR] == []


@pytest.mark.parametrize("name", built_in_names())
def test_every_built_in_model_survives_a_round_trip(tmp_path, name):
    model = load_model(name)
    assert_valid(xml := export_sbml(model))
    assert_follows(model, xml, 40)
    back = imported(tmp_path, xml)
    assert_follows(back, xml, 40)
    for key in [
        "title",
        "compartments",
        "infected",
        "people",
        "cases",
        "population",
        "controls",
        "time_unit",
    ]:
        assert getattr(back, key) == getattr(model, key)
    assert back.values() == pytest.approx(model.values(), rel=1e-14)
    assert [(f.name, f.source, f.target) for f in back.flows] == [
        (f.name, f.source, f.target) for f in model.flows
    ]
    assert reproduction_of(back).r0() == pytest.approx(reproduction_of(model).r0())


def test_steps_pulses_seasons_groups_and_stages_survive_too(tmp_path):
    model_from(
        tmp_path,
        """
        compartments: [S, I, R]
        infected: [I]
        parameters: {β: {steps: {start: 0.1, when: 0.06, 31: 0.2}},
          N: 900, when: 12.5, time: 0.2, T: 9}
        flows:
          infection: {from: S, to: I, rate: "β * (1 + cos(2 * pi * t / 18) / 2) * S * mix(I / N)"}
          recovery: {from: I, to: R, per_capita: "max(time, sqrt(I) / 99)"}
          waning: {from: R, to: S, per_capita: 0.05}
        initial: {S: N - I, I: 3}
        groups: [a, b]
        contacts: [[3, 1], [1, 2]]
        stages: {I: 2}
        pulses:
          rounds: {from: [S, I], to: R, share: {S: 0.2, I: 0.5}, at: 4.2, every: T}
          once: {from: R_a, share: 0.5, at: [7.1, 20.3]}
        """,
    )
    study = {"model": "model.yaml", "horizon": 50}
    model = Study(write_study(tmp_path, base=study)).ready().model
    assert_valid(xml := export_sbml(load_model(tmp_path / "model.yaml")))
    assert_follows(model, xml, 50)
    imported(tmp_path, xml)
    back = Study(write_study(tmp_path, base=study)).ready().model
    assert_follows(back, xml, 50)
    assert reproduction_of(back).r0() == pytest.approx(reproduction_of(model).r0(), rel=1e-4)


def math(formula):
    return libsbml.writeMathMLToString(libsbml.parseL3Formula(formula)).partition("?>")[2]


def sir(rate="b * S * I", rules="", events="", more="", volume=1):
    """With `S + I -> 2 I`, as chemists write it, and a local parameter."""
    species = (
        'compartment="c" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"'
    )

    def side(tag, **counts):
        parts = (
            f'<speciesReference species="{n}" stoichiometry="{k}" constant="true"/>'
            for n, k in counts.items()
        )
        return f"<listOf{tag}>{''.join(parts)}</listOf{tag}>"

    return f"""<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"><model id="m">
<listOfFunctionDefinitions>
<functionDefinition id="f">{math("lambda(x, y, x * y)")}</functionDefinition>
</listOfFunctionDefinitions>
<listOfCompartments><compartment id="c" size="{volume}" constant="true"/></listOfCompartments>
<listOfSpecies><species id="S" initialAmount="99" {species}/>
<species id="I" initialConcentration="1" {species}/><species id="R" initialAmount="0" {species}/>
</listOfSpecies>
<listOfParameters><parameter id="b" value="0.005" constant="false"/>
<parameter id="t" value="2" constant="false"/></listOfParameters>
<listOfRules>{rules}</listOfRules>{more}
<listOfReactions>
<reaction id="r1" name="Catching it" reversible="false">
{side("Reactants", S=1, I=1)}{side("Products", I=2)}
<kineticLaw>{math(rate)}</kineticLaw></reaction>
<reaction id="cure" reversible="false">{side("Reactants", I=1)}{side("Products", R=1)}
<kineticLaw>{math("f(b, I)")}<listOfLocalParameters><localParameter id="b" value="0.1"/>
</listOfLocalParameters></kineticLaw></reaction>
</listOfReactions><listOfEvents>{events}</listOfEvents></model></sbml>"""


def event(trigger, delay=None, **changes):
    sets = "".join(
        f'<eventAssignment variable="{n}">{math(v)}</eventAssignment>' for n, v in changes.items()
    )
    return (
        f'<event id="e{len(trigger)}" useValuesFromTriggerTime="true">'
        f'<trigger initialValue="true" persistent="true">{math(trigger)}</trigger>'
        + (f"<delay>{math(delay)}</delay>" if delay else "")
        + f"<listOfEventAssignments>{sets}</listOfEventAssignments></event>"
    )


CONSTRAINT = f"<constraint>{math('S > 0')}</constraint>"


def rule(kind, name, formula):
    return f'<{kind}Rule variable="{name}">{math(formula)}</{kind}Rule>'


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"volume": 4, "rate": "c * b * S * I * log10(10 * t) * tanh(t)"},
        {"rate": "piecewise(b * S * I, time < 10.1 || time > 20.1, 0)"},
        {"rules": rule("assignment", "b", "piecewise(0.008, time <= 5 * t, 0.002)")},
        {"rules": rule("assignment", "b", "0.5 / (S + I + R)")},
        {"rules": rule("rate", "b", "-0.02 * b")},
        {"events": event("time > 6", "2", b="b / 2") + event("15 <= time", b="b * 3", t="b")},
        {"events": event("time >= 9.9", S="0.7 * S", R="R + 0.3 * S")},
        {"events": event("time >= 0", b="0")},
    ],
    ids=range(9),
)
def test_an_import_follows_libroadrunner(tmp_path, options):
    model = imported(tmp_path, xml := sir(**options))
    assert model.infected == ("I",)
    assert_follows(model, xml, 40)


def test_an_import_is_readable_and_says_what_it_assumed(tmp_path, cli):
    (tmp_path / "m.xml").write_text(sir())
    run = cli("import", tmp_path / "m.xml")
    assert "catching_it: {from: S, to: I, rate: b * S * I}" in run.out
    assert "cure: {from: I, to: R, per_capita: b_cure}" in run.out
    assert "PROPOSED as infected: I." in run.err and "# ASSUMED: the time unit" in run.out
    assert "infected: [I, R]" in cli("import", tmp_path / "m.xml", "--infected", "I", "R").out
    assert "Did you mean 'I'" in cli("import", tmp_path / "m.xml", "--infected", "i").err
    assert cli("export", "sir").out.startswith("<?xml")


@pytest.mark.parametrize(
    ("xml", "message"),
    [
        (sir("b * S * floor(I)"), r"line \d+ \(reaction r1\): `floor`"),
        (sir("b * S * delay(I, 2)"), "`delay`"),
        (sir("piecewise(b * S * I, I < 9, 0)"), "reaction r1.*condition on 'I'"),
        (sir("b * S * nobody"), "'nobody' is not"),
        (sir(rules=f"<algebraicRule>{math('b - 1')}</algebraicRule>"), "algebraic rule"),
        (
            sir(more=f"<listOfConstraints>{CONSTRAINT}</listOfConstraints>"),
            "constraint",
        ),
        (sir(events=event("I > 10", b="0")), "event e6.*condition on 'I'"),
        (sir(events=event("time > 1", I="I + 5")), "event e8.*sets 'I'"),
        (sir(events=event("time > 1", b="I")), "from a species"),
        (sir(events=event("sin(time) > 0", b="0")), "not linear"),
        (sir(rules=rule("rate", "c", "1")), "size changes"),
        (sir().replace(' value="0.005"', ""), "parameter b.*no value"),
        (
            sir().replace(math("lambda(x, y, x * y)"), math("lambda(x, y, f(x, y))")),
            "call themselves",
        ),
        (sir("b * S"), "--infected, from: S, I, R"),
        (sir()[:900], "not well-formed"),
        (sir().replace('level="3"', 'level="9"'), "not valid SBML"),
        ("<html></html>", "not SBML"),
        ("", "not well-formed"),
        (
            sir().replace("<sbml", '<!DOCTYPE sbml [<!ENTITY x SYSTEM "other.txt">]><sbml'),
            "DOCTYPE",
        ),
        (sir(more="<a>" * 300 + "</a>" * 300), "nested deeper"),
        (sir() + " " * 11 * 2**20, "limit of 10 MB"),
    ],
    ids=range(21),
)
def test_what_cannot_be_carried_over_is_refused_by_name(tmp_path, xml, message):
    with pytest.raises(InputError, match=message):
        imported(tmp_path, xml)


@needs_tables
@pytest.mark.parametrize(
    ("number", "end", "infected"),
    [
        (294, 20, 5),
        (715, 30, 2),
        (726, 30, 4),
        (949, 3000, 5),
        (950, 400, 4),
        (955, 350, 5),
        (957, 100, 1),
        (1045, 150, 1),
    ],
)
def test_biomodels(tmp_path, number, end, infected):
    xml = (SHARED / "sbml" / f"BIOMD{number:010}.xml").read_text(encoding="utf-8")
    model = imported(tmp_path, xml)
    assert len(model.infected) == infected
    assert_follows(model, xml, end)
