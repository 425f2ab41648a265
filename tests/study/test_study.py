import numpy as np
import pytest

import epifit
from epifit.errors import InputError
from epifit.study.region import RegionError
from support import DATA, table, write_study

INCIDENCE = {"cases": {"incidence": "infection", "dispersion": "phi"}}
TEXT = (DATA / "influenza-boarding-school" / "study.yaml").read_text(encoding="utf-8")
CASES = (DATA / "influenza-boarding-school" / "cases.csv").read_text()


def region(tmp_path, cases=None, name=None, **changes):
    return epifit.load_study(write_study(tmp_path, cases, **{"start": None} | changes)).region(name)


def rows(header, *periods):
    return f"{header},cases\n" + "".join(f"{period},5\n" for period in periods)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("seed: 1", "sead: 1", r"line \d+ \(sead\).*Did you mean 'seed'"),
        ("  N: 763", "  N: 763\n  N: 764", "given twice"),
        ("  N: 763", "  N: 763\n  gama: 1", r"parameters.gama.*Did you mean 'gamma'"),
        ("normal(2, 1)", "uniform(3, 1)", "parameters.beta.*reversed"),
        ("normal(2, 1)", "{prior: normal(2, 1), min: 3, max: 1}", "reversed"),
        ("normal(2, 1)", "norml(2, 1)", "Did you mean 'normal'"),
        ("normal(2, 1)", "normal(2)", r"normal\(mean, sd\)"),
        ("normal(2, 1)", "loguniform(0, 1)", "above 0"),
        ("normal(2, 1)", '__import__("os")', "parameters.beta"),
        ("  in_bed:", "  in_beds:", "no column 'in_beds'.*Did you mean 'in_bed'"),
        ("4,76", "4,-76", "cases.csv, line 5, column 'in_bed'.*negative"),
        ("prevalence: I", "prevalence: J", "observe.in_bed.*'J'"),
        ("prevalence: I", "incidence: I", "not a flow.*infection"),
        ("noise: negative_binomial", "noise: gaussian", "observe.in_bed.noise.*poisson"),
        ("model: sir", "model: sier", r"\(model\).*Did you mean"),
        ("file: cases.csv", "file: case.csv", "no file 'case.csv'.*cases.csv"),
        ("I: 1}", "I: -1}", "initial.I.*zero or more"),
        ("start: 0", "start: 3", "before the start"),
        ("    gamma: 1.5", "    gama: 1.5", "scenarios.isolation.gama"),
        ("  beta: uniform(1.5, 2)", "  beta: 2", "sensitivity.beta.*not a range"),
        ("seed: 1", "holdout: 13", "holdout"),
        ("seed: 1", "sensitivity_outputs: [peek]", "Did you mean 'peak'"),
    ],
)
def test_errors_give_the_place_and_the_remedy(tmp_path, old, new, message):
    (tmp_path / "study.yaml").write_text(TEXT.replace(old, new), encoding="utf-8")
    (tmp_path / "cases.csv").write_text(CASES.replace(old, new))
    with pytest.raises(InputError, match=message):
        epifit.load_study(tmp_path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_study_saved_on_windows(tmp_path, encoding):
    (tmp_path / "study.yaml").write_bytes(
        TEXT.replace("Boys", "Garçons").replace("\n", "\r\n").encode(encoding)
    )
    (tmp_path / "cases.csv").write_text(CASES)
    assert epifit.load_study(tmp_path).region().measures[0].label["en"] == "Garçons in bed"


@pytest.mark.parametrize(
    ("cases", "unit", "begin", "end"),
    [
        (rows("year", 2015, 2016, 2018), "month", [0, 12, 36], [12, 24, 48]),
        (rows("month", "2016-01", "2016-02", "2016-03"), "day", [0, 31, 60], [31, 60, 91]),
        (
            rows("month", "2016-01", "2016-02", "2016-03"),
            "year",
            [0, 1 / 12, 2 / 12],
            [1 / 12, 2 / 12, 3 / 12],
        ),
        (rows("week", "2020-W52", "2020-W53", "2021-W01"), "day", [0, 7, 14], [7, 14, 21]),
        (
            rows("date", "2020-03-01", "2020-03-02", "2020-03-05"),
            "week",
            [0, 1 / 7, 4 / 7],
            [1 / 7, 2 / 7, 5 / 7],
        ),
        (rows("date", "2020-03-02", "2020-03-09", "2020-03-23"), "day", [0, 7, 21], [7, 14, 28]),
        (rows("date", "2020-01-01", "2020-02-01", "2020-03-01"), "month", [0, 1, 2], [1, 2, 3]),
        (rows("t", 10, 12, 16), "day", [8, 10, 14], [10, 12, 16]),
    ],
)
def test_incidence_covers_its_period(tmp_path, cases, unit, begin, end):
    found = region(tmp_path, cases, observe=INCIDENCE, time_unit=unit)
    assert (found.observed[0].begin, found.observed[0].end) == (
        pytest.approx(begin),
        pytest.approx(end),
    )
    assert found.model.start == begin[0]


def test_prevalence_starts_at_the_first_observation(tmp_path):
    cases = "year,cases\n2009,\n2010,60\n2011,\n2015,127\n2016,156\n"
    for start in (None, 2010):
        assert list(
            region(tmp_path, cases, time_unit="year", start=start).observed[0].known().end
        ) == [0, 5, 6]


def test_running_totals_count_from_the_total_before(tmp_path):
    cases = "date,cases\n2020-03-03,4\n2020-03-04,\n2020-03-08,10\n2020-03-09,11\n"
    (series,) = region(
        tmp_path,
        cases,
        observe=INCIDENCE,
        data={"file": "cases.csv", "cumulative": True},
        start="2020-03-01",
    ).observed
    assert [list(part) for part in (series.begin, series.end, series.values)] == [
        [0, 3, 8],
        [3, 8, 9],
        [4, 6, 1],
    ]


@pytest.mark.parametrize(
    ("cases", "code"),
    [
        (table([1, 3, 8, 20, 20, 41, 45]), "looks_cumulative"),
        (table([0.5, 1.25, 0.75]), "looks_like_rates"),
        (table([0, 0, 0]), "no_cases"),
        (rows("date", "2020-01-06", "2020-01-13", "2020-01-21"), "sparse_dates"),
        (table([5, 9, 2], "week,cases"), "time_unit"),
    ],
)
def test_a_series_that_is_not_what_it_is_declared(tmp_path, cases, code):
    assert [note.code for note in region(tmp_path, cases, observe=INCIDENCE).notices] == [code]


def test_parameters_that_change_with_time(tmp_path):
    cases = "year,cases,coverage\n2015,5,10\n2016,5,40\n2017,5,40\n2018,5,65\n"
    parameters = {
        "mu": {"column": "coverage", "scale": 0.001},
        "gamma": {"steps": {"start": 1, "2016-07": "uniform(2, 4)"}},
    }
    pulses = {"round": {"from": "S", "to": "R", "share": 0.5, "at": "2016", "every": 1}}
    found = region(
        tmp_path, cases, observe=INCIDENCE, time_unit="year", parameters=parameters, pulses=pulses
    )
    values = found.model.values({"gamma_2": 3.5}, np.array([0.5, 1.4, 1.6, 3.2, 9]))
    assert list(values["mu"]) == pytest.approx([0.01, 0.04, 0.04, 0.065, 0.065])
    assert list(values["gamma"]) == [1, 1, 3.5, 3.5, 3.5]
    assert found.model.pulses["round"].times == (1, 2, 3, 4)
    with pytest.raises(InputError, match="'coverage' is blank in 2017"):
        region(
            tmp_path,
            cases.replace("2017,5,40", "2017,5,"),
            observe=INCIDENCE,
            parameters=parameters,
        )


REGIONS = "district,year,cases,people\n" + "".join(
    f"{name},{year},5,{size + year}\n"
    for name, size in (("Kab. Toba", 1000), ("Nias", 5000), ("Karo", 9000))
    for year in (2015, 2016, 2017)
)


def test_regions_take_overrides_and_populations(tmp_path):
    overrides = {"nias": {"parameters": {"gamma": 0.3}, "initial": {"I": 4}}}
    data = {"file": "cases.csv", "population": "people"}
    study = epifit.load_study(
        write_study(tmp_path, REGIONS, start=None, data=data, regions=overrides)
    )
    toba, nias = study.region("Kab. Toba"), study.region("Nias")
    assert [one.model.values()["N"] for one in (toba, nias)] == [3015, 7015]
    assert ("gamma" in toba.priors, "gamma" in nias.priors) == (True, False)
    assert nias.model.initial_state() == {"S": 7014, "I": 4, "R": 0}


def test_a_population_from_a_second_table(tmp_path):
    (tmp_path / "people.csv").write_text("Kabupaten;Penduduk\nToba;206.199\nNIAS;146.672\n")
    data = {"file": "cases.csv", "population": {"file": "people.csv"}}
    found = dict(epifit.load_study(write_study(tmp_path, REGIONS, start=None, data=data)).checked())
    assert [found[name].model.values()["N"] for name in ("Kab. Toba", "Nias")] == [206199, 146672]
    assert isinstance(found["Karo"], RegionError)


def test_series_that_share_a_column(tmp_path):
    cases = "day,what,n\n" + "".join(f"{d},ill,{d}\n{d},dead,{10 * d}\n" for d in (1, 2))
    observe = {
        name: {"column": "n", "where": {"what": name}, "prevalence": "I", "dispersion": "phi"}
        for name in ("ill", "dead")
    }
    assert [
        list(series.values) for series in region(tmp_path, cases, observe=observe).observed
    ] == [[1, 2], [10, 20]]


def test_a_population_beside_periods_across(tmp_path):
    cases = "kab,Jumlah Penduduk,ribu jiwa,2019,2020,2021\nBogor,50000,50,5,9,4\n"

    def population(entry):
        return region(
            tmp_path, cases, data={"file": "cases.csv", "population": entry}
        ).model.values()["N"]

    assert (
        population("Jumlah Penduduk") == population({"column": "ribu jiwa", "scale": 1000}) == 50000
    )
    for entry, message in (("people", "no column 'people'"), ("ribu jiwa", "`scale: 1000`")):
        with pytest.raises(InputError, match=message):
            population(entry)


def test_a_total_that_starts_late_is_a_baseline_and_a_reset_fails_only_its_region(tmp_path):
    totals = {"A": (5000, 5010, 5030, 5045), "B": (100, 10, 120, 130)}
    cases = "region,day,cases\n" + "".join(
        f"{r},{d},{n}\n" for r in totals for d, n in enumerate(totals[r], 1)
    )
    study = write_study(
        tmp_path,
        cases,
        start=None,
        observe=INCIDENCE,
        data={"file": "cases.csv", "cumulative": True},
    )
    found = dict(epifit.load_study(study).checked())
    assert (list(found["A"].observed[0].values), found["A"].model.start) == ([10, 20, 15], 1)
    assert [note.code for note in found["A"].notices] == ["first_total"]
    assert isinstance(found["B"], RegionError)
