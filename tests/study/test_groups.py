"""Groups, their contacts and sizes, ageing, and counts by age."""

import shutil

import numpy as np
import pytest
import yaml
from scipy.optimize import brentq

import epifit
from epifit.errors import InputError
from epifit.model.ages import bands
from epifit.model.loading import built_in_names
from epifit.model.reproduction import Reproduction
from epifit.starter.examples import folders
from epifit.study.loading import Study
from epifit.study.validation import model_warnings
from support import TABLES, integrate, model_from, needs_tables, on_paper, write_study

SIZES = np.array([14799290, 16526302, 28961159])
CONTACTS = (
    SIZES
    * 1e-8
    * np.array(
        [
            [4.514575, 1.600071, 0.896577],
            [1.600071, 2.489595, 1.346051],
            [0.896577, 1.346051, 1.464763],
        ]
    )
)


def region(folder, cases=None, **study):
    return Study(write_study(folder, cases, {"model": "sir"} | study)).ready()


def contacts_of(one):
    values = one.model.values()
    return np.array([[c.evaluate(values) for c in row] for row in one.model.strata.contacts])


def codes(one):
    return [note.key for note in model_warnings(one)]


def radius(matrix):
    return np.abs(np.linalg.eigvals(matrix)).max()


def test_the_example_of_finalsize(tmp_path):
    result = on_paper(
        tmp_path,
        model="sir",
        groups=["young", "adult", "old"],
        contacts=CONTACTS.tolist(),
        parameters={
            "N": {"by_group": SIZES.tolist()},
            "gamma": 1,
            "beta": {"by_group": [1.5, 0.75, 0.75]},
        },
        horizon=1000,
    )
    assert result.estimates.value["R0"] == pytest.approx(1.171758, abs=1e-6)
    last = result.scenarios().iloc[-1]
    attack = last[["R_young", "R_adult", "R_old"]].to_numpy(float) / SIZES
    assert attack == pytest.approx([0.32850, 0.10532, 0.06995], abs=1e-5)
    assert result.warnings.empty

    k = np.array([1.5, 0.75, 0.75])[:, None] * CONTACTS

    def after(share, group):
        return radius((1 - share * np.eye(3)[group])[:, None] * k)

    table = result.groups().loc["R0"]
    assert table.needed_median["young"] == pytest.approx(brentq(lambda v: after(v, 0) - 1, 0, 1))
    assert np.isinf(table.needed_median["old"])
    assert table.lowest_R_median["old"] == pytest.approx(after(1, 2))
    worth = [(1 - after(1e-6, g) / radius(k)) / 1e-6 / (SIZES[g] / SIZES.sum()) for g in range(3)]
    assert table.dose_median.to_numpy() == pytest.approx(worth, rel=0.02)
    assert table.probability_best.tolist() == [1, 0, 0]


@pytest.mark.parametrize("name", built_in_names())
def test_any_built_in_model_takes_groups(tmp_path, name):
    """Groups that are alike, with contacts that add up to 1, change nothing."""
    plain = Reproduction(region(tmp_path, model=name).model).r0()
    grouped = region(tmp_path, model=name, groups=["a", "b"], contacts=[[0.7, 0.3], [0.3, 0.7]])
    assert Reproduction(grouped.model).r0() == pytest.approx(plain)


def test_mix_written_or_not_and_what_stays_outside_it(tmp_path):
    text = """
    compartments: [S, I]
    infected: [I]
    parameters: {N: 100, b: 0.4, shed: 1, g: 0.2, e: 0}
    flows:
      infection: {from: S, to: I, per_capita: FORCE}
      recovery: {from: I, to: S, per_capita: g}
    initial: {S: N - 1, I: 1}
    """
    c, b, shed = np.array([[8, 3], [2, 6]]), np.array([0.1, 0.3]), np.array([1, 0.5])
    study = {"model": "model.yaml", "groups": ["x", "y"], "contacts": c.tolist()}
    study["parameters"] = {"b": {"by_group": b.tolist()}, "shed": {"by_group": shed.tolist()}}
    for force, k in (
        ("b * mix(shed * I / N)", b[:, None] * c * shed),
        ("b * shed * I / N + e", (b * shed)[:, None] * c),
    ):
        assert Reproduction(
            model_from(tmp_path, text.replace("FORCE", force))
        ).r0() == pytest.approx(2)
        assert Reproduction(region(tmp_path, **study).model).r0() == pytest.approx(radius(k) / 0.2)


AGES = {
    "time_unit": "year",
    "groups": ["0-4", "5-14", "15+"],
    "sizes": [8000, 15000, 77000],
    "parameters": {"mu": 0.016, "beta": 200, "gamma": 50},
}


def test_ageing_keeps_the_groups_at_their_sizes_and_births_go_to_the_first(tmp_path):
    one = region(tmp_path, **AGES)
    state = Reproduction(one.model).invaded_state()
    assert [state[f"S_{g}"] for g in one.model.groups] == pytest.approx(AGES["sizes"])
    assert {flow.target for flow in one.model.flows if flow.name == "birth"} == {"S_0to4"}
    assert Reproduction(one.model).r0() == pytest.approx(200 / 50.016)
    assert codes(one) == []
    assert codes(region(tmp_path, **AGES | {"time_unit": "day"})) == ["ageing"]
    assert not region(tmp_path, **AGES, ageing=False).model.strata.ageing


def test_stated_ageing_follows_the_equations_written_out(tmp_path):
    c, n, a = np.array([[8, 3], [2, 6]]), np.array([200, 300]), 0.05

    def slopes(t, y):
        S, I, R = y.reshape(3, 2)
        new = 0.1 * S * (c @ (I / n))
        older = np.outer([S[0], I[0], R[0]], [-a, a])
        return (
            np.array([[5, 0] - new, new - 0.2 * I, 0.2 * I]) - 0.01 * y.reshape(3, 2) + older
        ).ravel()

    paths = on_paper(
        tmp_path,
        model="sir",
        groups=["child", "adult"],
        contacts=c.tolist(),
        ageing=[a],
        parameters={"N": {"by_group": n.tolist()}, "beta": 0.1, "mu": 0.01},
        initial={"S": "N - I", "I": {"by_group": {"adult": 0, "child": 2}}},
        horizon=60,
    ).scenarios()
    expected = integrate(slopes, [198, 300, 2, 0, 0, 0], paths.time.to_numpy())
    names = [f"{name}_{group}" for name in "SIR" for group in ("child", "adult")]
    assert pytest.approx(expected, abs=1e-4) == paths[names].to_numpy().T


def test_an_endemic_start_with_ages_stays_where_it_is(tmp_path):
    contacts = [[2, 0.5, 0.5], [0.27, 3, 0.5], [0.05, 0.1, 0.7]]
    paths = on_paper(
        tmp_path, model="sir", **AGES, contacts=contacts, initial="endemic", horizon=2
    ).scenarios()
    assert paths.I_5to14.to_numpy() == pytest.approx(paths.I_5to14[0], rel=1e-4)
    assert paths.S_0to4[0] / 8000 > paths.S_5to14[0] / 15000 > paths.S_15plus[0] / 77000


def test_controls_and_scenarios_for_one_group_or_for_all(tmp_path):
    c = np.array([[8, 3], [2, 6]])
    summary = on_paper(
        tmp_path,
        model="sir",
        groups=["child", "adult"],
        sizes=[400, 600],
        contacts=c.tolist(),
        parameters={"beta": 0.025},
        controls={"gamma_child": {"range": [0, 5]}},
        scenarios={"one": {"beta_adult": 0}, "each": {"beta": {"by_group": ["beta / 2", 0.01]}}},
    ).summary()

    def r0(beta, gamma):
        return radius(np.reshape(beta, (-1, 1)) * c / gamma)

    alone = brentq(lambda g: r0(0.025, [g, 0.2]) - 1, 0.2, 5)
    assert summary["thresholds"]["gamma_child"]["value"] == pytest.approx(alone)
    assert summary["thresholds"]["gamma"]["value"] == pytest.approx(0.025 * radius(c))
    assert summary["scenarios"]["one"]["R0"]["median"] == pytest.approx(r0([0.025, 0], 0.2))
    assert summary["scenarios"]["each"]["R0"]["median"] == pytest.approx(r0([0.0125, 0.01], 0.2))


@pytest.mark.parametrize(
    "text",
    [
        "0-4,5-9,10+\n1,2,3\n4,5,6\n7,8,9\n",
        ",00_04,05_09,10_14\n00_04,1,2,3\n05_09,4,5,6\n10_14,7,8,9\n",
        "umur;5-9;0-4;10+\n0-4;2,0;1,0;3\n5-9;5;4;6\n10+;8;7;9,0\n",
        '"","[0,5)","[5,10)","10+"\n"[0,5)",1,2,3\n"[5,10)",4,5,6\n"10+",7,8,9\n',
        "age,0,5,10\n0,1,2,3\n5,4,5,6\n10,7,8,9\n",
        "from,to,n\n"
        + "".join(
            f"{a},{b},{3 * i + j + 1}\n"
            for i, a in enumerate(["0-4", "5-9", "10+"])
            for j, b in enumerate(["0-4", "5-9", "10+"])
        ),
    ],
)
def test_contacts_are_regrouped_by_the_sizes(tmp_path, text):
    """Worked by hand: rows are averaged over people, and columns are added."""
    (tmp_path / "contacts.csv").write_text(text)
    (tmp_path / "ages.csv").write_text(
        "No;Umur;Jumlah\n1;0-4;1.000\n2;5-9;3.000\n3;10-59;5.500\n4;60+;500\n;Total;10.000\n"
    )
    files = {"contacts": "contacts.csv", "sizes": "ages.csv"}
    one = region(tmp_path, groups={"child": "0-9", "adult": "10+"}, **files)
    assert contacts_of(one) == pytest.approx(
        np.array([[(3 + 3 * 9) / 4, (3 + 3 * 6) / 4], [15, 9]])
    )
    assert [one.model.values()[name] for name in ("N", "N_child")] == pytest.approx([10000, 4000])


def test_orientation_and_reciprocity(tmp_path):
    def tried(matrix, **options):
        return region(
            tmp_path, groups=["a", "b"], sizes=[100, 400], contacts={"matrix": matrix, **options}
        )

    assert codes(tried([[5, 4], [1, 3]])) == []
    assert codes(tried([[5, 1], [4, 3]])) == ["contacts.turned"]
    assert codes(tried([[5, 1], [4, 3]], transpose=True)) == []
    assert codes(tried([[5, 6], [1, 3]])) == ["contacts.uneven"]
    assert codes(tried([[5, 6], [1, 3]], reciprocal=False)) == []
    assert contacts_of(tried([[5, 6], [1, 3]], reciprocal=True)).tolist() == [[5, 5], [1.25, 3]]


@needs_tables
def test_the_published_contacts_of_indonesia(tmp_path):
    for name in ("prem_2021_indonesia_contacts.csv", "wpp_indonesia_ages.csv"):
        shutil.copy(TABLES / name, tmp_path)
    files = {"contacts": "prem_2021_indonesia_contacts.csv", "sizes": "wpp_indonesia_ages.csv"}
    whole = region(tmp_path, groups=[f"{a}-{a + 4}" for a in range(0, 75, 5)] + ["75+"], **files)
    assert Reproduction(whole.model).r0() == pytest.approx(2.5 * 15.77898, rel=1e-6)
    assert codes(whole) == ["contacts.uneven"]
    few = region(tmp_path, groups=["<1", "1-4", "5-14", "15+"], **files)

    def all_contacts(one):
        return [one.model.values()[f"N_{g}"] for g in one.model.groups] @ contacts_of(one).sum(
            axis=1
        )

    assert all_contacts(few) == pytest.approx(all_contacts(whole))


@pytest.mark.parametrize(
    ("labels", "edges"),
    [
        (["<1 th", "1-4 th", "5-14 th", ">14 th"], [0, 1, 5, 15]),
        (["0-5", "5-10", ">10"], [0, 5, 10]),
        (["0-11 bulan", "1 - 4 tahun", "5 s/d 44", "≥ 45"], [0, 1, 5, 45]),
        (["under 5", "5 to 64 years", "65plus"], [0, 5, 65]),
    ],
)
def test_labels_of_ages(labels, edges):
    assert list(bands(labels).values()) == list(zip(edges, [*edges[1:], np.inf], strict=True))


BY_AGE = {
    "groups": {"child": "0-14", "adult": "15+"},
    "sizes": [400, 600],
    "data": "cases.csv",
    "observe": {"cases": {"incidence": "infection", "by": "age"}},
    "parameters": {"beta": "uniform(0, 1)"},
}


def test_counts_by_age_are_added_up_within_each_group(tmp_path):
    rows = {
        "0-4": "1,2,3",
        "5-14": "10,,30",
        "15+": "5,6,7",
        "unknown": "1,1,1",
        "Total": "17,9,41",
    }
    cases = "day,age,cases\n" + "".join(
        f"{day},{age},{n}\n"
        for age, counts in rows.items()
        for day, n in enumerate(counts.split(","), 1)
    )
    one = region(tmp_path, cases, **BY_AGE)
    child, adult = one.observed
    assert np.array_equal(child.values, [11, np.nan, 33], equal_nan=True)
    assert adult.values.tolist() == [5, 6, 7]
    assert (
        child.measure.quantity.names >= {"S_child"}
        and "S_adult" not in child.measure.quantity.names
    )
    assert list(one.priors) == ["beta", "dispersion"]
    assert [n.details["labels"] for n in one.notices if n.code == "ages_left_out"] == [["unknown"]]
    with pytest.raises(InputError, match="line 2"):
        region(tmp_path, cases + "1,0-4,9\n", **BY_AGE)
    with pytest.raises(InputError, match="'10-19' in 'age' lie in several groups"):
        region(tmp_path, cases.replace("5-14", "10-19"), **BY_AGE)


def test_a_line_list_with_ages(tmp_path):
    people = [(1, 3), (1, 14.5), (1, 40), (2, 15), (3, 0), (4, 70)]
    cases = "date,age\n" + "".join(f"2024-03-0{day},{age}\n" for day, age in people)
    one = region(tmp_path, cases, **BY_AGE | {"data": {"file": "cases.csv", "count": "rows"}})
    assert [series.values.tolist() for series in one.observed] == [[2, 0, 1, 0], [1, 1, 0, 1]]


@pytest.mark.parametrize(
    ("study", "message"),
    [
        ({"contacts": [[1]]}, "`contacts` needs groups"),
        ({"groups": ["a", "b"], "contacts": [[1, 2]]}, "contacts.*not 2 rows"),
        ({"groups": ["a", "b"], "contacts": [[1, -2], [1, 1]]}, "contacts.*negative"),
        ({"groups": ["a", "b"], "parameters": {"beta": {"by_group": [1]}}}, "beta.*1 values for 2"),
        ({"parameters": {"beta": {"by_group": [1]}}}, "needs groups"),
        ({"groups": ["0-4", "10+"]}, "leave a gap"),
        ({"groups": ["a", "a"]}, "names that differ"),
        ({"groups": ["a", "b"], "sizes": [1, 0]}, "nobody in it"),
        ({"groups": ["a", "b"], "sizes": "none.csv"}, "no file 'none.csv'"),
        ({"groups": ["a", "b"], "ageing": True}, "ageing needs"),
        (
            {"groups": ["a", "b"], "initial": {"S": {"by_group": {"a": 1, "c": 2}}}},
            "'c' is not a group",
        ),
    ],
)
def test_mistakes_are_named(tmp_path, study, message):
    with pytest.raises(InputError, match=message):
        region(tmp_path, **study)


def test_the_measles_example_finds_its_truth(tmp_path, cli):
    result = epifit.fit(folders()["measles-by-age"])
    truth = {"beta": 0.17, "I0": 2, "s0_0to4": 0.3, "s0_5to14": 0.16, "s0_30plus": 0.02}
    for name, value in truth.items():
        assert result.estimates.q025[name] < value < result.estimates.q975[name]
    assert result.groups().loc["R_start"].probability_best["5to14"] > 0.99
    for name in ("contacts", "groups", "diagram"):
        assert result.figure(name).axes
    assert cli("simulate", folders()["measles-by-age"], "--out", tmp_path / "s").status == 0
    assert Study(tmp_path / "s").ready().priors.keys() == result._region.priors.keys()


@pytest.mark.parametrize(
    "force",
    [
        "1e-3 * I / (1 + 0.01 * I)",
        "0.5 * B / (300 + B)",
        "I / N + 0.5 * B / (300 + B)",
        "I / N / (1 + 0.01 * I)",
        "0.3 * (1 - exp(-0.002 * B))",
    ],
)
@pytest.mark.parametrize("population", ["N", "K"])
def test_groups_that_are_alike_change_nothing(tmp_path, force, population):
    model = {
        "compartments": ["S", "I", "R", "B"],
        "infected": ["I", "B"],
        "parameters": {population: 1000},
        "flows": {
            "infection": {"from": "S", "to": "I", "per_capita": force.replace("N", population)},
            "recovery": {"from": "I", "to": "R", "per_capita": 0.2},
            "shedding": {"to": "B", "rate": "0.4 * I", "new_infection": False},
            "decay": {"from": "B", "per_capita": 0.5},
        },
        "initial": {"S": f"0.99 * {population}", "I": f"0.01 * {population}"},
    }
    (tmp_path / "m.yaml").write_text(yaml.safe_dump(model, sort_keys=False))
    plain, grouped = (
        on_paper(tmp_path, model="m.yaml", horizon=30, **more)
        for more in ({}, {"groups": ["a", "b"], "sizes": {"a": 0.3, "b": 0.7}})
    )
    assert grouped.estimates.value["R0"] == pytest.approx(plain.estimates.value["R0"])
    copies = 1 if population == "N" else 2
    assert grouped.scenarios().R.iloc[-1] == pytest.approx(
        copies * plain.scenarios().R.iloc[-1], 1e-5
    )


def test_ageing_stated_in_the_wrong_unit(tmp_path):
    study = {"model": "seir", "groups": ["0-4", "5+"], "sizes": [1000, 9000], "ageing": ["1/5"]}
    warnings = on_paper(tmp_path, **study).warnings.set_index("code").message
    assert "0.0137 years in the group 0-4" in warnings["ageing"]
