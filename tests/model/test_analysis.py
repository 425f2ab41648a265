"""Models that are not shipped, against closed forms."""

import math
import subprocess
import sys

import numpy as np
import pytest

import epifit
from epifit.errors import InputError
from epifit.model.budget import within
from epifit.model.closed_forms import ClosedForms
from epifit.model.formulas import closed_forms
from epifit.model.loading import load_model
from epifit.model.parser import parse
from epifit.model.reproduction import Reproduction
from epifit.model.stability import routh_column
from epifit.stages.analyse import on_paper
from support import MODELS, model_from

CROWDED = (-0.05 + math.sqrt(0.05**2 + 4e-4 * 20)) / 2e-4
GROUPS = np.array([[0.6, 0.2 * 3 / 7], [0.1 * 7 / 3, 0.3]]) / 0.25
# r = mu + k (S + I) + beta I, and beta S = mu + k (S + I) + alpha.
LOGISTIC = dict(zip("SI", np.linalg.solve([[1e-4, 11e-4], [9e-4, -1e-4]], [0.2, 0.6]), strict=True))
VECTOR = math.sqrt(0.4**2 * 0.5 * 0.6 * 5 * 0.2 * 0.1 / (0.2001 * 0.1401 * 0.19 * 0.09))


def analyse(name, **values):
    return epifit.analyse(MODELS / f"{name}.yaml", values)


@pytest.mark.parametrize(
    ("name", "r0", "rest", "endemic"),
    [
        (
            "two_strains",
            0.5 / 0.12,
            {"S": 1000},
            [{"S": 1000 * 0.32 / 0.9, "I1": 0}, {"S": 240, "I2": 0}],
        ),
        ("two_groups", max(np.linalg.eigvals(GROUPS)), {"Sa": 300, "Sb": 700}, []),
        ("latent_vector", VECTOR, {"Sh": 1e4, "Sv": 5e4}, [{}]),
        ("carriers", 0.2 / 0.26 * (1 + 0.05 * 0.25 / 0.01), {"S": 500}, [{"S": 500 * 0.26 / 0.45}]),
        (
            "crowding",
            0.002 * CROWDED / (0.15 + 1e-4 * CROWDED),
            {"S": CROWDED},
            [{"S": 75 + CROWDED / 20}],
        ),
        ("logistic", 2 / 0.8, {"S": 2000}, [LOGISTIC]),
        ("total_defined", 3, {"S": 1000}, [{"S": 1000 / 3, "I": 200 / 3}]),
        ("closed_sirs", 3, {"S": 1000}, [{"S": 1000 / 3, "I": 400 / 3}]),
        ("counters", 3, {"S": 1000}, [{"S": 1000 / 3, "I": 200 / 9}]),
    ],
)
def test_r0_and_equilibria(name, r0, rest, endemic):
    record = analyse(name)
    assert record["R0"] == pytest.approx(r0, rel=1e-8)
    assert parse(record["R0_formula"]).evaluate(record["parameters"]) == pytest.approx(r0, rel=1e-8)
    free, *others = record["equilibria"]
    assert {key: free["state"][key] for key in rest} == pytest.approx(rest, rel=1e-8)
    assert free["verdict"] == "unstable"
    assert len(others) == len(endemic)
    for found, expected in zip(others, endemic, strict=True):
        assert {key: found["state"][key] for key in expected} == pytest.approx(expected, rel=1e-7)
    # Of two competing strains only the fitter is stable.
    assert [one["stable"] for one in others] == [False, True][2 - len(others) :]
    assert record["warnings"] == []


@pytest.mark.parametrize(
    ("name", "values", "zeros"),
    [
        ("closed_sirs", {"beta": 1e-4}, 1),
        ("total_defined", {"beta": 0.1}, 1),
        ("counters", {"beta": 1e-4}, 2),
        ("two_groups", {"g": 2}, 3),
    ],
)
def test_a_conserved_total_is_not_instability(name, values, zeros):
    (free,) = analyse(name, **values)["equilibria"]
    assert free["stable"]
    assert free["eigenvalues"].count(0) == zeros
    assert min(free["routh_column"]) > 0


def test_r_start_uses_the_whole_population():
    assert analyse("total_defined")["R_start"] == pytest.approx(3 * 0.6)


def test_backward_bifurcation():
    mu, beta, c, phi, theta, sigma = 0.01, 4.5, 1, 0.5, 0.01, 0.15

    def levels(beta):
        """The endemic levels of I solve a quadratic."""
        cure = mu + c
        roots = np.roots(
            [
                sigma * beta**2,
                beta * (mu + theta + sigma * phi + sigma * cure - sigma * beta),
                cure * (mu + theta + phi) - beta * (mu + theta + sigma * phi),
            ]
        )
        return sorted(root.real for root in roots if root.imag == 0 and root > 0)

    def r0(beta):
        return beta / (mu + c) * (mu + theta + sigma * phi) / (mu + theta + phi)

    record = analyse("leaky_vaccine")
    assert record["R0"] == pytest.approx(r0(beta))
    assert record["R0"] < 1
    assert [one["state"]["I"] for one in record["equilibria"]] == pytest.approx([0, *levels(beta)])
    assert [one["stable"] for one in record["equilibria"]] == [True, False, True]
    assert [warning["code"] for warning in record["warnings"]] == ["backward_bifurcation"]
    fold = next(b for b in np.arange(3, 6, 0.001) if levels(b))
    assert min(record["bifurcation"]["R0"]) == pytest.approx(r0(fold), abs=0.002)
    assert set(record["bifurcation"]["stable"]) == {True, False}
    assert analyse("leaky_vaccine", beta=9)["warnings"][0]["code"] == "backward_bifurcation"
    assert analyse("leaky_vaccine", sigma=0)["warnings"] == []


def test_the_forward_branch_matches_its_closed_form():
    branch = analyse("closed_sirs")["bifurcation"]
    assert branch["infected"] == pytest.approx(
        200 * (1 - 1 / np.array(branch["R0"])), rel=1e-6, abs=1e-6
    )
    assert all(branch["stable"])


@pytest.mark.parametrize("seed", range(60))
def test_r0_is_below_1_exactly_when_the_infected_block_is_stable(tmp_path, seed):
    random = np.random.default_rng(seed)
    groups, stages = random.integers(1, 4), random.integers(1, 6)
    births, deaths, protection = random.uniform(0.1, 1, (3, groups))
    healthy = births / (deaths + protection)
    moves = random.uniform(0, 1, (stages, stages)) * (random.random((stages, stages)) < 0.4)
    np.fill_diagonal(moves, 0)
    exits = random.uniform(0.1, 1, stages)
    block = moves.T - np.diag(moves.sum(axis=1) + exits)
    flows = [f"{{from: I{i}, to: I{j}, per_capita: {moves[i, j]}}}" for i, j in np.argwhere(moves)]
    flows += [f"{{from: I{i}, per_capita: {exits[i]}}}" for i in range(stages)]
    for g in range(groups):
        flows += [f"{{to: S{g}, rate: {births[g]}}}", f"{{from: S{g}, per_capita: {deaths[g]}}}"]
        flows.append(f"{{from: S{g}, to: V, per_capita: {protection[g]}}}")
        for source, target in random.integers(stages, size=(3, 2)):
            rate = random.uniform(0, 1.6) / groups
            flows.append(f"{{from: S{g}, to: I{target}, rate: {rate} * S{g} * I{source}}}")
            block[target, source] += rate * healthy[g]
    infected = [f"I{i}" for i in range(stages)]
    names = [*(f"S{g}" for g in range(groups)), "V", *infected]
    text = f"compartments: {names}\ninfected: {infected}\nflows:\n"
    model = model_from(
        tmp_path, text + "".join(f"  f{i}: {flow}\n" for i, flow in enumerate(flows))
    )
    stable = np.linalg.eigvals(block).real.max() < 0
    assert (Reproduction(model).r0() < 1) == stable
    if seed < 10:
        assert on_paper(model, ClosedForms()).equilibria[0].stable == stable


def five_groups():
    contacts = " + ".join(f"c{{0}}{j} * I{j}" for j in range(5))
    values = {f"c{i}{j}": 0.1 + 0.03 * i + 0.02 * j * (i % 2) for i in range(5) for j in range(5)}
    flows = "".join(
        f"  b{i}: {{to: S{i}, rate: mu}}\n"
        f"  i{i}: {{from: S{i}, to: E{i}, per_capita: {contacts.format(i)}}}\n"
        f"  o{i}: {{from: E{i}, to: I{i}, per_capita: s}}\n"
        f"  r{i}: {{from: I{i}, to: R{i}, per_capita: g}}\n"
        f"  death{i}: {{from: [S{i}, E{i}, I{i}, R{i}], per_capita: mu}}\n"
        for i in range(5)
    )
    names = [f"{kind}{i}" for i in range(5) for kind in "SEIR"]
    parameters = values | {"mu": 0.01, "s": 0.5, "g": 0.2}
    infected = [name for name in names if name[0] in "EI"]
    text = f"compartments: {names}\ninfected: {infected}\nparameters: {parameters}\nflows:\n{flows}"
    radius = max(abs(np.linalg.eigvals(np.reshape(list(values.values()), (5, 5)))))
    return text, radius * 0.5 / (0.51 * 0.21)


def test_twenty_compartments_fall_back_to_numbers(tmp_path):
    text, r0 = five_groups()
    model_from(tmp_path, text)
    record = epifit.analyse(tmp_path / "model.yaml")
    assert record["R0"] == pytest.approx(r0)
    assert record["R0_formula"] is None
    assert [one["stable"] for one in record["equilibria"]] == [False, True]


def test_the_budget_stops_endless_work():
    def endless():
        while True:
            try:
                sum(range(100))
            except Exception:
                continue

    assert within(0.05, endless) is None
    assert within(5, lambda: 7) == 7
    assert closed_forms(Reproduction(load_model("sir")), budget=0) == ClosedForms()


@pytest.mark.parametrize(
    ("flows", "message"),
    [
        ("{a: {from: I, to: S, per_capita: 1}}", "no infection flow"),
        (
            "{a: {from: S, to: I, rate: S * (I + 1)}, b: {from: I, to: S, per_capita: 1}}",
            "no disease-free state",
        ),
        ("{a: {from: S, to: I, rate: S * I}}", "Nobody leaves I"),
    ],
)
def test_a_model_without_r0_says_why(tmp_path, flows, message):
    model_from(
        tmp_path, f"compartments: [S, I]\ninfected: [I]\ninitial: {{S: 9, I: 1}}\nflows: {flows}"
    )
    with pytest.raises(InputError, match=message):
        epifit.analyse(tmp_path / "model.yaml")


def test_routh_counts_the_unstable_roots():
    random = np.random.default_rng(1)
    for size in random.integers(1, 8, 50):
        roots = np.linalg.eigvals(random.normal(size=(size, size)) - np.eye(size))
        signs = np.sign(routh_column(np.poly(roots).real))
        assert np.count_nonzero(np.diff(signs)) == np.sum(roots.real > 0)


def test_the_time_limit_does_not_hang_a_profiler():
    script = (
        "import cProfile; from epifit.model.budget import within\n"
        "print(cProfile.Profile().runcall(lambda: [within(9, lambda: n) for n in (1, 2)]))"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60)
    assert run.stdout == "[1, 2]\n"
