"""Who is infected, who is a person, populations that do not rest, and names in formulas."""

import re

import numpy as np
import pytest
import yaml

import epifit
from epifit.model.parser import parse
from epifit.model.reproduction import Reproduction
from support import SHARED, integrate, model_from, needs_tables, on_paper

RELAPSE = """
compartments: [S, I, R]
infected: [I]
parameters: {N: 500, mu: 0.02, beta: 0.4, g: 0.5, w: 0.1}
equations:
  S: mu*N - beta*S*I/N - mu*S
  I: beta*S*I/N + w*R - (g + mu)*I
  R: g*I - (w + mu)*R
initial: {S: 499, I: 1}
controls: {g: {range: [0, 50]}}
"""


def analysed(tmp_path, text, **values):
    model_from(tmp_path, text)
    return epifit.analyse(tmp_path / "model.yaml", values)


def codes(record):
    return [warning["code"] for warning in record["warnings"]]


def test_those_who_relapse_are_infected_whatever_the_file_lists(tmp_path):
    record = analysed(tmp_path, RELAPSE)
    assert record["R0"] == pytest.approx(0.4 / (0.52 - 0.5 * 0.1 / 0.12))
    assert record["infected"] == ["I", "R"]
    assert codes(record) == ["also_infected"]
    assert record["thresholds"]["g"]["value"] == pytest.approx(0.38 * 0.12 / 0.02)
    listed = analysed(tmp_path, RELAPSE.replace("[I]", "[I, R]"))
    assert listed == record | {"warnings": []}


def test_a_relapse_that_is_0_counts_once_it_is_set(tmp_path):
    off = RELAPSE.replace("w: 0.1", "w: 0")
    assert analysed(tmp_path, off)["infected"] == ["I"]
    assert analysed(tmp_path, off, w=0.1)["R0"] == pytest.approx(0.4 / (0.52 - 0.5 / 1.2))
    study = on_paper(tmp_path, model="model.yaml", scenarios={"back": {"w": 0.1}}).summary()
    assert study["scenarios"]["back"]["R0"]["median"] == pytest.approx(0.4 / (0.52 - 0.5 / 1.2))


@pytest.mark.parametrize(
    ("flows", "infected"),
    [
        ("a: {from: S, to: X, rate: S * I}, b: {from: X, to: I, per_capita: 1}", "IX"),  # dormant
        ("a: {from: I, to: X, per_capita: 1}, b: {from: S, to: I, rate: S * X}", "IX"),  # carrier
        ("a: {to: X, rate: I}, b: {from: S, to: I, rate: S * X / (1 + X)}", "IX"),  # reservoir
        ("a: {from: I, to: X, per_capita: 1}, b: {from: X, to: I, rate: X * I}", "I"),  # anew
        ("a: {from: I, to: X, per_capita: 1}, b: {from: X, to: S, per_capita: 1}", "I"),
        ("a: {from: I, to: X, per_capita: 1}, b: {from: [S, X], to: I, per_capita: e}", "I"),
    ],
)
def test_who_else_is_infected(tmp_path, flows, infected):
    model = model_from(
        tmp_path,
        f"""
        compartments: [S, I, X]
        infected: [I]
        parameters: {{e: 0.01}}
        flows: {{{flows}, birth: {{to: S, rate: 1}}, death: {{from: [S, I, X], per_capita: 1}},
          infection: {{from: S, to: I, rate: S * I}}}}
        """,
    )
    assert "".join(model.infected) == infected


def test_no_verdict_is_given_that_stability_contradicts(tmp_path):
    """Nobody ever leaves I and R, so any transmission at all makes the disease grow."""
    endless = RELAPSE.replace("mu: 0.02", "mu: 0")
    record = analysed(tmp_path, endless)
    assert record["R0"] < 1
    assert record["equilibria"][0]["verdict"] == "unstable"
    assert record["thresholds"]["g"]["status"] == "undecided"
    assert any("contradicts" in warning["message"] for warning in record["warnings"])
    summary = on_paper(tmp_path, model="model.yaml").summary()
    assert summary["thresholds"]["g"]["status"] == "undecided"


@pytest.mark.parametrize("seed", range(40))
def test_r0_agrees_with_stability_under_relapse_reservoirs_groups_and_stages(tmp_path, seed):
    """The matrix of a small infection is built here, over E's stages, I, R and B in each group."""
    random = np.random.default_rng(seed)
    count, stages = int(random.integers(1, 4)), int(random.integers(1, 4))
    mu, s, g, lost, decay = random.uniform(0.1, 1, 5).tolist()
    w, shed = (random.uniform(0.1, 1, 2) * (random.random(2) < 0.6)).tolist()
    beta, contacts = random.uniform(0.2, 2.5, count), random.uniform(0, 2 / count, (count, count))
    sizes = random.uniform(50, 500, count)
    own = np.zeros((stages + 3, stages + 3))
    own[range(stages + 3), range(stages + 3)] = [-stages * s - mu] * stages + [
        -g - lost - mu,
        -w - mu,
        -decay,
    ]
    own[range(1, stages + 2), range(stages + 1)] = [stages * s] * stages + [g]
    own[stages, stages + 1], own[stages + 2, stages] = w, shed
    meeting = np.zeros_like(own)
    meeting[0, stages], meeting[0, stages + 2] = 1, 0.3
    f = np.kron((beta * sizes)[:, None] * contacts / sizes, meeting)
    v = -np.kron(np.eye(count), own)
    file = {
        "compartments": ["S", "E", "I", "R", "B"],
        "infected": ["E", "I"],
        "parameters": {"mu": mu, "s": s, "g": g, "lost": lost, "decay": decay, "w": w, "shed": shed}
        | {"beta": {"by_group": beta.tolist()}, "N": {"by_group": sizes.tolist()}},
        "equations": {
            "S": "mu * N - beta * S * (I + 0.3 * B) / N - mu * S",
            "E": "beta * S * (I + 0.3 * B) / N - (s + mu) * E",
            "I": "s * E + w * R - (g + lost + mu) * I",
            "R": "g * I - (w + mu) * R",
            "B": "shed * I - decay * B",
        },
        "initial": {"S": "N"},
        "stages": {"E": stages},
        "groups": list("abc"[:count]),
        "contacts": contacts.tolist(),
    }
    model = model_from(tmp_path, yaml.safe_dump(file, sort_keys=False))
    r0 = Reproduction(model).r0()
    assert r0 == pytest.approx(np.abs(np.linalg.eigvals(f @ np.linalg.inv(v))).max())
    assert (r0 < 1) == (np.linalg.eigvals(f - v).real.max() < 0)
    assert not Reproduction(model).contradicted()
    assert not any(name.startswith("B") for name in model.people)


WATER = """
compartments: [S, I, R, W]
infected: [I, W]
parameters: {b: 0.0004, g: 0.25, shed: 2, growth: 0.1, decay: 0.6}
equations:
  S: -b*S*W
  I: b*S*W - g*I
  R: g*I
  W: shed*I + growth*W*(1 - W/5000) - decay*W
initial: {S: 400, I: 1}
"""


def test_a_reservoir_is_neither_a_case_nor_part_of_the_peak(tmp_path, cli):
    def slopes(t, y):
        S, I, W = y
        return [-4e-4 * S * W, 4e-4 * S * W - I / 4, 2 * I + 0.1 * W * (1 - W / 5000) - 0.6 * W]

    S, I, W = integrate(slopes, [400, 1, 0], np.linspace(0, 200, 2001))
    model_from(tmp_path, WATER)
    outcome = on_paper(tmp_path, model="model.yaml", horizon=200).summary()["scenarios"]["baseline"]
    assert outcome["cases"]["median"] == pytest.approx(400 - S[-1], rel=1e-5)
    assert outcome["peak"]["median"] == pytest.approx(I.max(), rel=1e-3)
    assert "neither cases nor population: W" in cli("check", tmp_path / "model.yaml").out
    model_from(tmp_path, WATER + "people: [S, I, R, W]")
    outcome = on_paper(tmp_path, model="model.yaml", horizon=200).summary()["scenarios"]["baseline"]
    assert outcome["peak"]["median"] == pytest.approx((I + W).max(), rel=1e-3)


@pytest.mark.parametrize(
    ("first", "people"), [(0.1, "Sb Ib"), (1e-4, "Sa Ia Sb Ib"), (1e-6, "Sa Ia")]
)
def test_the_short_lived_are_vectors_wherever_they_stand(tmp_path, first, people):
    model = model_from(
        tmp_path,
        f"""
        compartments: [Sa, Ia, Sb, Ib]
        infected: [Ia, Ib]
        parameters: {{m: {first}, n: 1e-4}}
        equations: {{Sa: m - Sa*Ib - m*Sa, Ia: Sa*Ib - m*Ia,
          Sb: n - Sb*Ia - n*Sb, Ib: Sb*Ia - n*Ib}}
        """,
    )
    assert " ".join(model.people) == people


def test_a_vectors_young_raise_no_alarm(tmp_path):
    record = analysed(
        tmp_path,
        """
        compartments: [S, I, L, M, V]
        infected: [I, V]
        parameters: {N: 100, a: 0.2, g: 0.1, eggs: 2, K: 900, grow: 0.2, d: 0.3, m: 0.1}
        equations:
          S: g*I - a*V*S/N
          I: a*V*S/N - g*I
          L: eggs*(M + V)*(1 - L/K) - grow*L - d*L
          M: 0.5*grow*L - a*I*M/N - m*M
          V: a*I*M/N - m*V
        initial: {S: 99, I: 1, M: 10}
        """,
    )
    assert record["people"] == ["S", "I"]
    assert record["R0"] == pytest.approx(np.sqrt(4 * 675 / 100))
    assert codes(record) == []


GROWING = """
compartments: [S, V, I]
infected: [I]
parameters: {beta: 0.9, d: 0.2, mu: 0.02, b: 0.05, v: 0.1}
definitions: {P: S + V + I}
equations:
  S: b*P - beta*S*I/P - (mu + v)*S
  V: v*S - mu*V
  I: beta*S*I/P - (mu + d)*I
initial: {S: 700, I: 1}
controls: {v: {}}
"""


@pytest.mark.parametrize("births", [0.05, 0.01])
def test_a_population_that_grows_or_shrinks_has_the_r0_of_its_shares(tmp_path, births):
    record, share = analysed(tmp_path, GROWING, b=births), births / (births + 0.1)
    assert record["R0"] == pytest.approx(0.9 * share / 0.22)
    assert record["growth"]["rate"] == pytest.approx(births - 0.02)
    assert record["growth"]["R_share"] == pytest.approx(0.9 * share / (0.2 + births))
    assert record["equilibria"][0]["stable"] == (record["R0"] < 1)
    assert record["thresholds"]["v"]["value"] == pytest.approx(births * (0.9 / 0.22 - 1))
    formula = parse(record["formulas"]["R_share"]).evaluate(record["parameters"])
    assert formula == pytest.approx(record["growth"]["R_share"])
    assert codes(record) == ["growing"]


@pytest.mark.parametrize("births", ["b*P", "30"])
def test_crowding_in_a_population_without_bound_is_never_called_controlled(tmp_path, births):
    text = GROWING.replace("*I/P", "*I/7000").replace("b*P", births)
    record = analysed(tmp_path, text, mu=0.02 * (births == "b*P"))
    assert record["R0"] < 1
    assert "size_matters" in codes(record)
    assert record["thresholds"]["v"]["status"] == "below_for_now"


def test_a_disease_free_state_far_from_the_start(tmp_path):
    text = RELAPSE.replace("mu*N", "mu").replace("w: 0.1", "w: 0").replace("beta: 0.4", "beta: 2")
    (warning,) = analysed(tmp_path, text)["warnings"]
    assert warning["code"] == "far_from_start"
    assert "R_start = 3.84" in warning["message"]
    # Where transmission goes by shares, the size is of no account.
    assert codes(analysed(tmp_path, text.replace("/N", "/(S + I + R)"), N=0)) == [
        "unused_parameter"
    ]


@pytest.mark.parametrize("contact", ["b*S*I", "b*S*I/7654321.5", "0.37*0.0413*b*S*I/1234567"])
def test_formulas_name_what_the_file_does_not(tmp_path, contact):
    record = analysed(
        tmp_path,
        f"""
        compartments: [S, I, R]
        infected: [I]
        parameters: {{b: 0.3, g: 0.1}}
        equations: {{S: -{contact}, I: {contact} - g*I - I/365.25, R: g*I}}
        initial: {{S: 7654300, I: 21.5}}
        """,
    )
    formulas = dict(record["formulas"])
    assert formulas.pop("named")["N"] == {"value": "7654321.5", "compartments": ["S", "I", "R"]}
    assert not re.search(r"\d{5}", str(formulas))
    assert parse(formulas["R0"]).evaluate(record["parameters"]) == pytest.approx(record["R0"])


@needs_tables
def test_models_as_journals_print_them(tmp_path):
    def record(name):
        return epifit.analyse(SHARED / "faults" / "models" / f"{name}.yaml")

    assert record("relapse")["R0"] == pytest.approx(1.5737, abs=5e-5)
    assert record("relapse")["thresholds"]["r"]["value"] == pytest.approx(1.487, abs=5e-4)
    assert record("growing_population")["R0"] == pytest.approx(2.5)
    assert "beta / (births + nu)" in record("growing_population")["warnings"][0]["message"]
    assert codes(record("births_too_few")) == ["far_from_start"]
    assert record("births_too_few")["R_start"] == pytest.approx(4, abs=1e-3)
    assert record("no_population_parameter")["R0_formula"] == "beta * N / gamma"
    assert codes(record("aquatic_stage")) == []
    path = str(SHARED / "faults" / "models" / "bacteria.yaml")
    outcome = on_paper(tmp_path, model=path, horizon=3650).summary()["scenarios"]["baseline"]
    assert outcome["cases"]["median"] == pytest.approx(714.7, abs=0.05)


@pytest.mark.parametrize(("death", "people"), [("mu", ("S", "I", "U")), ("50 * mu", ("S", "I"))])
def test_those_never_at_risk_are_people_if_they_die_as_people_do(tmp_path, death, people):
    text = f"""
    compartments: [S, I, U]
    infected: [I]
    parameters: {{mu: 0.02, beta: 0.4}}
    equations:
      S: mu - beta*S*I - mu*S
      I: beta*S*I - mu*I
      U: mu - {death}*U
    initial: {{S: 0.9, I: 0.1, U: 1}}
    """
    assert model_from(tmp_path, text).people == people


def test_where_infection_spills_over_the_people_are_those_at_the_end(tmp_path):
    text = """
    compartments: [Sc, Ic, Sh, Ih]
    infected: [Ic, Ih]
    parameters: {m: 0.03, mu: 0.02, a: 0.3, b: 0.05}
    equations:
      Sc: m - a*Sc*Ic - m*Sc
      Ic: a*Sc*Ic - m*Ic
      Sh: mu - b*Sh*Ic - mu*Sh
      Ih: b*Sh*Ic - mu*Ih
    initial: {Sc: 0.9, Ic: 0.1, Sh: 1}
    """
    assert model_from(tmp_path, text).people == ("Sh", "Ih")


def test_infections_into_an_unlisted_quarantine_are_pointed_out(tmp_path):
    text = """
    compartments: [S, Sq, Q, I, R]
    infected: [I]
    parameters: {b: 0.4, q: 0.2, c: 0.1, g: 0.2, w: 0.1}
    flows:
      infection: {from: S, to: I, rate: b * (1 - q) * S * I}
      traced: {from: S, to: Q, rate: b * q * S * I}
      held: {from: S, to: Sq, rate: c * S * I}
      released: {from: Sq, to: S, per_capita: w}
      recovery: {from: [I, Q], to: R, per_capita: g}
    initial: {S: 0.99, I: 0.01}
    """
    (warning,) = analysed(tmp_path, text)["warnings"]
    assert warning["message"].startswith("People are infected into Q,")


def test_a_mosquitos_two_deaths_are_no_leak(tmp_path):
    text = """
    compartments: [S, I, A, Sm, Im]
    infected: [I, Im]
    parameters: {N: 1000, b: 0.3, g: 0.2, f: 6, K: 3000, e: 0.08, d: 0.25, m: 0.1, c: 0.01}
    equations:
      S: g*I - b*S*Im/N
      I: b*S*Im/N - g*I
      A: f*(1 - A/K)*(Sm + Im) - (e + d)*A
      Sm: e*A - b*Sm*I/N - (m + c)*Sm
      Im: b*Sm*I/N - (m + c)*Im
    initial: {S: N - 1, I: 1, A: 2800, Sm: 2200}
    """
    assert codes(analysed(tmp_path, text)) == []


def test_a_long_r0_is_a_sum_of_routes(tmp_path):
    text = """
    compartments: [S, I, H, F, R]
    infected: [I, H, F]
    parameters: {a: 0.2, b: 0.1, c: 0.5, h: 0.3, g: 0.1, d: 0.05, k: 0.1, j: 0.2, e: 0.5}
    flows:
      infection: {from: S, to: I, rate: S * (a * I + b * H + c * F)}
      admission: {from: I, to: H, per_capita: h}
      recovery: {from: I, to: R, per_capita: g}
      dying: {from: I, to: F, per_capita: d}
      discharge: {from: H, to: R, per_capita: k}
      lost: {from: H, to: F, per_capita: j}
      burial: {from: F, to: R, per_capita: e}
    initial: {S: 1}
    """
    formula = analysed(tmp_path, text)["R0_formula"]
    values = yaml.safe_load(text)["parameters"]
    by_hand = parse("(a + b * h / (j + k) + c * d / e + c * h * j / (e * (j + k))) / (d + g + h)")
    assert parse(formula).evaluate(values) == pytest.approx(by_hand.evaluate(values))
    assert parse(formula).size <= by_hand.size + 6
