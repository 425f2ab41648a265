"""Equations as printed, and what `epifit check` finds in a model."""

from types import SimpleNamespace

import numpy as np
import pytest

from epifit.model.lint import lint
from epifit.model.loading import built_in_names, load_model
from epifit.model.printing import to_text
from epifit.model.reproduction import Reproduction
from support import EQUATIONS, MODELS, model_from

HEAD = """
compartments: [S, E, I, R]
infected: [E, I]
parameters: {N: 100, beta: 0.6, p: 0.3, s: 0.5, g: 0.2}
initial: {S: 99, I: 1}
"""


def findings(model):
    return [
        (note.code, note.details.get("term") or note.details.get("name")) for note in lint(model)
    ]


def test_the_printed_measles_system_loses_vaccinated_people(cli):
    assert findings(load_model(MODELS / "measles_as_printed.yaml")) == [("leak", "gamma * S")]
    assert "gamma * S" in cli("check", MODELS / "measles_as_printed.yaml").out


def test_equation_20_can_turn_mosquitoes_negative():
    (note,) = [
        n for n in lint(load_model(MODELS / "spraying_as_printed.yaml")) if n.code == "negative"
    ]
    assert note.details == {"term": "rho * S_m", "compartment": "I_m"}


@pytest.mark.parametrize("name", built_in_names())
def test_each_built_in_model_is_the_same_when_given_as_equations(tmp_path, name):
    model = load_model(name)
    random = np.random.default_rng(1)
    values = {key: random.uniform(0.1, 0.9) for key in model.parameters}
    parts = {
        "compartments": list(model.compartments),
        "infected": list(model.infected),
        "parameters": values,
        "definitions": {key: to_text(value) for key, value in model.definitions.items()},
        "equations": {key: to_text(model.written_equation(key)) for key in model.compartments},
    }
    paired = model_from(tmp_path, str(parts))
    state = {key: random.uniform(0.1, 0.9) for key in model.compartments}
    slopes = [equation.evaluate(values | state) for equation in paired.equations.values()]
    assert slopes == pytest.approx(EQUATIONS[name](SimpleNamespace(**values), *state.values()))
    assert Reproduction(paired).r0() == pytest.approx(Reproduction(model.with_values(values)).r0())
    assert findings(paired) == []


def test_one_loss_may_feed_two_compartments_however_it_is_spelt(tmp_path):
    equations = "{S: -beta*S*I/N, E: (1-p)*I*beta*S/N - s*E, I: p*beta/N*S*I + E*s - g*I, R: I*g}"
    model = model_from(tmp_path, f"{HEAD}equations: {equations}")
    assert {flow.name for flow in model.flows} == {"S_to_E", "S_to_I", "E_to_I", "I_to_R"}
    assert Reproduction(model).r0() == pytest.approx(3)
    assert findings(model) == []


@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        ("{S: -beta*S*I/N, E: beta*S*I/N - s*E, I: s*E - g*I, R: (1-p)*g*I}", []),
        ("{S: -beta*S*I/N, E: beta*S*I/N - s*E, I: s*E - (g+p)*I, R: g*I}", []),
        (
            "{S: -beta*S*I/N, E: beta*S*I/N - s*E, I: s*E - g*I, R: g*I}",
            [("unused_parameter", "p")],
        ),
        ("{S: -beta*S*I/N, E: beta*S*I/N - s*E, I: s*E - p*g*I, R: 0}", [("leak", "p * g * I")]),
        (
            "{S: -beta*S*I/N - p, E: beta*S*I/N - s*E, I: s*E - g*I, R: g*I + p}",
            [("negative", "p")],
        ),
        (
            "{S: -beta*S*(I+p*R)/N, E: beta*S*(I+p*R)/N - s*E, I: s*E - g*I, R: g*I}",
            [("next_generation", "beta * S * p * R / N")],
        ),
        (
            "{S: -beta*S*I/N, E: beta*S*I/N - s*E + p, I: s*E - g*I, R: g*I}",
            [("next_generation", "p")],
        ),
    ],
)
def test_findings_name_the_term(tmp_path, equations, expected):
    found = findings(model_from(tmp_path, f"{HEAD}equations: {equations}"))
    assert [pair for pair in found if pair[0] != "closed_population"] == expected


@pytest.mark.parametrize(
    ("infected", "body", "r0"),
    [
        ("x, y", "equations: {x: b*y*(1 - x) - g*x, y: p*(1 - y)*x - g*y}", 0.18**0.5 / 0.2),
        ("x, y", "equations: {x: b*(N - x - y)*y/N - g*x, y: g*x - p*y}", 2),
        (
            "x, y",
            "flows: {a: {to: x, rate: b*y*(1-x)}, c: {to: y, rate: p*x*(1-y)},"
            " d: {from: [x, y], per_capita: g}}",
            0.18**0.5 / 0.2,
        ),
        ("y", "equations: {x: g*(1 - x) - b*x*y, y: b*x*y - g*y}", 3),
        ("y", "equations: {x: g*x + (1-p)*g*y - b*x*y - g*x, y: b*x*y + p*g*y - g*y}", 0.6 / 0.14),
    ],
)
def test_susceptibles_without_a_compartment_and_births_beside_deaths(tmp_path, infected, body, r0):
    head = f"compartments: [x, y]\ninfected: [{infected}]\n"
    head += "parameters: {N: 9, b: 0.6, p: 0.3, g: 0.2}"
    model = model_from(tmp_path, f"{head}\ninitial: {{x: 0.9, y: 0.1}}\n{body}")
    assert Reproduction(model).r0() == pytest.approx(r0)
    assert {code for code, _ in findings(model)} <= {"unused_parameter"}


def test_a_control_that_only_sets_who_starts_immune(tmp_path):
    equations = (
        "equations: {S: -beta*S*I/N, E: beta*S*I/N - s*E, I: s*E - g*I, R: g*I}\ncontrols: {p: {}}"
    )
    model = model_from(tmp_path, HEAD.replace("S: 99", "S: 99 - R, R: p * N") + equations)
    assert findings(model) == [("idle_control", "p")]
