"""The cost table against cases worked by hand."""

from itertools import combinations

import numpy as np
import pytest
from scipy import stats

import epifit
from epifit.analysis.economics import standings
from epifit.language import Language
from epifit.report.answer import answer
from support import on_paper, table, write_study

# 100 people a year are infected from outside, and nobody passes it on.
MODEL = """
compartments: [S, I]
infected: [I]
time_unit: year
parameters: {N: 1000, rate: 100, cut: 0, beta: 1e-12}
flows:
  infection: {from: S, to: I, rate: beta * S * I / N}
  imported: {from: S, to: I, rate: rate * (1 - cut)}
  recovery: {from: I, to: S, per_capita: 1}
cases: [imported]
initial: {S: 900, I: 100}
"""
CUTS = {"A": 0.2, "B": 0.3, "C": 0.6, "D": 0.5, "E": 0.7}
PRICES = {"A": 1000, "B": 4000, "C": 7000, "D": 8000, "E": 12000}
STUDY = {
    "model": "model.yaml",
    "horizon": 10,
    "scenarios": {name: {"cut": cut} for name, cut in CUTS.items()},
    "costs": {"scenarios": PRICES},
}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "model.yaml").write_text(MODEL)
    return tmp_path


def test_simple_and_extended_dominance(folder):
    # D costs more than C and averts less. B's further cases cost 3000 / 100 = 30 each, and C's
    # after them 3000 / 300 = 10, so a mix of A and C beats B.
    result = on_paper(folder, **STUDY)
    found = result.costs()
    assert list(found.index) == ["baseline", *"ABCDE"]
    assert found.cost.tolist() == [0, *PRICES.values()]
    assert found.cases_averted.tolist() == pytest.approx([0, 200, 300, 600, 500, 700])
    assert found.acer.tolist()[1:] == pytest.approx([5, 40 / 3, 35 / 3, 16, 120 / 7])
    assert found.status[["B", "D"]].tolist() == ["extended", "dominated"]
    assert found.icer.dropna().to_dict() == pytest.approx({"A": 5, "C": 15, "E": 50})
    opening = answer(result._region, result._results, Language())[0]
    assert opening.endswith("“Baseline” below 5; “A” from 5; “C” from 15; “E” from 50.")


def test_each_kind_of_cost_with_discounting(folder):
    pulse = {"from": "S", "to": "I", "coverage": 0.4, "share": 0, "at": 2, "every": 4}
    costs = {"flows": {"imported": 3}, "compartments": {"I": 2}, "running": "50 * cut"}
    costs |= {
        "pulses": {"visit": 1.5},
        "scenarios": {"A": 70},
        "discount": 0.05,
        "discount_cases": 0.02,
    }
    scenarios = {"A": {"start": 2, "cut": 0.2, "pulses": {"visit": pulse}}}
    found = on_paper(folder, **STUDY | {"costs": costs, "scenarios": scenarios}).costs()

    def annuity(rate):
        return -np.expm1(-8 * rate) / rate

    r = np.log(1.05)
    assert found.cost["baseline"] == pytest.approx((300 + 200) * annuity(r))
    ill = 80 * annuity(r) + 20 * annuity(r + 1)
    visits = 1.5 * 400 * (1 + 1.05**-4)
    assert found.cost["A"] == pytest.approx((240 + 10) * annuity(r) + 2 * ill + visits + 70)
    assert found.cases_averted["A"] == pytest.approx(20 * annuity(np.log(1.02)))


def test_the_probability_of_being_the_best(folder):
    # At 15 a case, A is worth 30 rate - 1000 and C 90 rate - 7000: C is the better above 100.
    blind = {"cases": {"prevalence": "I", "noise": "normal", "sd": 1e9}}
    more = {"data": "cases.csv", "start": 0, "observe": blind, "assumptions": False}
    more["costs"] = {"scenarios": PRICES, "willingness": 15}
    study = write_study(
        folder, table([1, 1, 1]), STUDY | more, parameters={"rate": "normal(105, 10)"}
    )
    found = epifit.fit(study).costs().probability_best
    # Three standard errors of a share among 1024 draws.
    assert found["C"] == pytest.approx(stats.norm.sf(100, 105, 10), abs=0.044)
    assert found["A"] + found["C"] == pytest.approx(1)


def test_a_free_option_and_a_thousands_mark_are_warned_of(folder):
    result = on_paper(folder, **STUDY | {"costs": {"scenarios": PRICES | {"A": "1.500"}}})
    assert "thousands_mark" in result.warnings.code.tolist()
    result = on_paper(folder, **STUDY | {"costs": {"scenarios": {"A": 1, "B": 2, "C": 3, "D": 4}}})
    assert answer(result._region, result._results, Language())[0].endswith(
        "No cost is given for E, so it counts as free."
    )


def test_the_solvers_error_is_no_difference_in_cost(folder):
    costs = {"compartments": {"S": 1, "I": 1}}
    assert on_paper(folder, **STUDY | {"costs": costs}).costs().icer.isna().all()


def test_an_option_is_efficient_if_no_other_or_mix_beats_it():
    random = np.random.default_rng(1)
    for _ in range(200):
        cost, effect = (dict(enumerate(row)) for row in random.normal(size=(2, 7)))
        for name, one in standings(cost, effect).items():
            beaten = any(cost[o] < cost[name] and effect[o] > effect[name] for o in cost)
            mixed = any(
                effect[a] < effect[name] < effect[b]
                and np.interp(effect[name], (effect[a], effect[b]), (cost[a], cost[b])) < cost[name]
                for a, b in combinations(sorted(cost, key=effect.get), 2)
            )
            assert one.status == ("dominated" if beaten else "extended" if mixed else "efficient")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"costs": {"flows": {"imprted": 1}}}, "imported"),
        ({"costs": {"scenarios": PRICES, "against": "F"}}, "no scenario 'F'"),
        ({"costs": {"scenarios": PRICES, "discount": 3}}, "discount"),
        ({"costs": {"discount": 0.03}}, "nothing has a cost"),
        (
            {
                "pulses": {"p": {"from": ["S", "I"], "share": {"S": 0.2, "I": 0.6}, "at": 1}},
                "costs": {"pulses": {"p": 1}},
            },
            "how many people it reaches",
        ),
        ({"scenarios": None}, "something to compare"),
    ],
)
def test_faults(folder, change, words):
    with pytest.raises(epifit.InputError, match=words):
        on_paper(folder, **STUDY | change)
