"""`init` fits what the table means, or stops and says what would settle it."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest

import epifit
from epifit.errors import InputError
from support import daily, epifit_process, table, write_study

WAVE = [4, 11, 27, 19, 6]
WEEKS = "Puskesmas,{}\nCibiru,4,11,27,19,6\n"
KINDS = "week,indikator,jumlah\n" + "".join(f"{w},Kematian,1\n{w},Kasus,{w}0\n" for w in (1, 2, 3))
PEOPLE = (
    "nama,umur,alamat,tanggal_onset,kecamatan\n"
    "Pasien Satu,71,Jalan Rahasia 1,2023-05-01,Cibiru\n"
    "Pasien Dua,83,Jalan Rahasia 2,2023-05-01,Cibiru\n"
    "Pasien Tiga,97,Jalan Rahasia 3,2023-05-04,Cibiru\n"
    "Pasien Empat,79,Jalan Rahasia 4,2023-05-03,Antapani\n"
)


def beside(name, other):
    return daily([f"{a},{b}" for a, b in zip(other, WAVE, strict=True)], f"date,{name}")


def fitted(done, region=None):
    assert done.study, done.err
    return done.study.region(region).observed[0].known()


def codes(done):
    return {note.code for note in done.study.region().notices}


def edit(old, new):
    path = Path("s/study.yaml")
    text, count = re.subn(old, new, path.read_text(), count=1, flags=re.M)
    assert count
    path.write_text(text)


@pytest.mark.parametrize(
    ("header", "other"),
    [
        ("kasus_meninggal,positif", [0, 1, 3, 2, 1]),
        ("deaths,confirmed", [0, 1, 3, 2, 1]),
        ("case_fatality_rate,confirmed", [1, 2, 3, 2, 1]),
        ("angka_kesakitan,jumlah_dbd", [8, 22, 54, 38, 12]),
        ("cases per 100000,n", [8, 22, 54, 38, 12]),
        ("kode_desa,jumlah", [3201] * 5),
        ("population 2015,cases", [90] * 5),
        ("cumulative_cases,new_cases", np.cumsum(WAVE)),
        ("total_cases,new_cases", np.cumsum(WAVE)),
    ],
)
def test_the_cases_are_taken_and_the_other_column_is_mentioned(init, header, other):
    done = init(beside(header, other))
    assert fitted(done).values.tolist() == WAVE
    assert header.partition(",")[0] in done.err


@pytest.mark.parametrize(
    "name", ["deaths", "meninggal", "incidence rate", "penduduk", "umur", "CFR (%)", "recovered"]
)
def test_a_lone_column_of_something_else_is_not_fitted_unasked(init, name):
    assert init(daily(WAVE, f"date,{name}")).status == 2
    assert fitted(init(daily(WAVE, f"date,{name}"), "--value", name)).values.tolist() == WAVE


def test_years_in_other_headers_do_not_turn_a_table_wide(init):
    rows = [f"{count},7000,8000" for count in WAVE]
    done = init(table(rows, "week,cases,population 2015,population 2025"))
    assert fitted(done).values.tolist() == WAVE


def test_a_name_for_people_now_ill_is_heeded(init):
    done = init(daily(WAVE, "tanggal,kasus_aktif"))
    assert not fitted(done).measure.incidence
    assert "--prevalence" in done.err
    assert "looks_like_prevalence" in codes(init(daily(WAVE, "tanggal,kasus_aktif"), "--incidence"))


def test_a_name_for_running_totals_is_heeded(init):
    assert fitted(init(daily(np.cumsum(WAVE), "date,kasus kumulatif"))).values.tolist() == WAVE


def test_leading_zeros_do_not_hide_a_running_total(init):
    totals = [0] * 15 + np.cumsum([1, 0, 2, 5, 4, 9, 12, 15, 22, 25]).tolist()
    assert "looks_cumulative" in codes(init(daily(totals)))


@pytest.mark.parametrize(
    "cases",
    [
        table(WAVE, "minggu,kasus"),
        WEEKS.format(",".join(f"Minggu {n}" for n in range(1, 6))),
        WEEKS.format(",".join(f"W{n}" for n in range(1, 6))),
        "periode,kasus\n" + "".join(f"Minggu ke-{n},{c}\n" for n, c in enumerate(WAVE, 1)),
    ],
)
def test_weeks_are_not_days(init, cases):
    done = init(cases)
    assert done.study.region().model.time_unit == "week"
    assert fitted(done).end.tolist() == [1, 2, 3, 4, 5]


def test_fortnights_are_two_weeks(init):
    done = init(table(WAVE, "biweek,cases"))
    assert done.study.region().model.time_unit == "week"
    assert (fitted(done).end - fitted(done).begin).tolist() == [2] * 5


def test_weekly_totals_among_blank_days(init):
    observed = fitted(init(daily([cell for count in WAVE for cell in [*[""] * 6, count]])))
    assert (observed.begin.tolist(), observed.end[-1]) == ([0, 7, 14, 21, 28], 35)


CHANGING = "date,cases\n" + "".join(
    f"2021-06-{day:02},{count}\n"
    for day, count in zip([1, 2, 3, 4, 11, 18, 25], [1, 2, 4, 7, 90, 60, 20], strict=True)
)


def test_spacing_that_changes(init):
    assert "spacing" in init(CHANGING).err
    observed = fitted(init(CHANGING, "--period", "since_last"))
    assert (observed.end - observed.begin).tolist() == [1, 1, 1, 1, 7, 7, 7]


def test_a_line_list_is_counted_and_its_ages_are_not(init):
    for options in ((), ("--duplicates", "sum")):
        assert "line list" in init(PEOPLE, *options).err
    done = init(PEOPLE, "--count-rows")
    assert fitted(done, "Cibiru").values.tolist() == [2, 0, 0, 1]
    assert fitted(done, "Antapani").values.tolist() == [0, 0, 1, 0]


def test_no_detail_of_a_person_reaches_a_result(init, cli):
    undated = "Pasien Lima,89,Jalan Rahasia 5,lupa,Cibiru\nPasien Enam,,,,\n"
    done = init(PEOPLE + undated, "--count-rows", "--where", "kecamatan=Cibiru")
    edit("^seed: 1", "fit: {starts: 2, ess: 100}")
    assert epifit_process("run", "s", "--cores", 2).returncode == 0
    written = [path.read_bytes() for path in Path("results").rglob("*") if path.is_file()]
    assert len(written) > 30
    for content in (*written, done.err.encode(), cli("check", "s").out.encode()):
        assert not re.search(b"Pasien|Rahasia|alamat", content)


def test_one_wave_of_several(init):
    done = init(daily([50, 9, *WAVE, 70]), "--from", "2021-06-03", "--until", "2021-06-07")
    assert (fitted(done).values.tolist(), fitted(done).begin[0]) == (WAVE, 0)


def test_a_window_of_running_totals_counts_from_the_total_before_it(init):
    done = init(daily(np.cumsum([50, 9, *WAVE])), "--cumulative", "--from", "2021-06-03")
    assert fitted(done).values.tolist() == WAVE


def test_a_start_inside_the_table_leads_to_from(init):
    init(daily([50, 9, *WAVE]))
    edit("^seed: 1", "start: 2021-06-03")
    with pytest.raises(InputError) as refusal:
        epifit.load_study("s").ready()
    advice = re.search(r"`(from: [^`]+)`", str(refusal.value))[1]
    edit("^data:", f"data:\n  {advice}")
    assert epifit.load_study("s").ready().observed[0].values.tolist() == WAVE


def test_a_country_without_provinces(init):
    cases = "Province/State,Country/Region,3/1/20,3/2/20,3/13/20\nNorth,Arda,1,2,3\n,Belm,4,5,9\n"
    done = init(cases, "--where", "Country/Region=Belm", "--period", "day")
    assert fitted(done, "Belm").values.tolist() == [4, 5, 9]


def test_a_falling_total_costs_only_its_region(init):
    rows = [f"{r},{w},{n}" for r, ns in (("A", [2, 5, 9]), ("B", [30, 60, 4])) for w, n in
            enumerate(ns, 1)]  # fmt: skip
    done = init("\n".join(["region,week,cases", *rows]), "--cumulative")
    assert fitted(done, "A").values.tolist() == [2, 3, 4]
    assert re.search("not_fitted.*B: .*falls", done.err)


def test_a_population_in_rows_by_age(init):
    rows = [
        f"A,{y},{age},3,{n}" for y in (2018, 2019, 2020) for age, n in (("0-14", 400), ("15+", 900))
    ]
    cases = "\n".join(["district,year,age group,cases,pop", *rows])
    done = init(cases, "--duplicates", "sum", "--population", "pop")
    assert done.study.region().model.values()["N"] == 1300


def test_an_interpolated_population_is_not_thousands(init):
    done = init(beside("population,cases", [48200.5] * 5), "--population", "population")
    assert done.study.region().model.values()["N"] == 48200.5


def test_each_regions_priors_follow_its_population(init):
    rows = [f"{r},{w},{n},{size}" for r, n, size in (("City", 700, 2_000_000), ("Isle", 1, 600))
            for w in (1, 2, 3)]  # fmt: skip
    study = init("\n".join(["region,week,cases,population", *rows])).study
    city, isle = (study.region(name).priors["I0"].high for name in ("City", "Isle"))
    assert city / isle == pytest.approx(2_000_000 / 600)


def test_a_table_of_zeros_gives_a_valid_study(init):
    assert "no_cases" in codes(init(daily([0] * 5)))


def test_guesses_are_reported_until_they_are_replaced(init, cli):
    init(daily(WAVE), "--model", "seir")
    assert re.search("placeholders.*N, sigma, gamma", cli("check", "s").out)
    edit(r"^  N: \d+", "  N: 5200")
    assert re.search("placeholders.*: sigma, gamma", cli("check", "s").out)
    edit("^placeholders: .*", "")
    assert "placeholders" not in cli("check", "s").out


@pytest.mark.parametrize(
    ("typed", "status", "said"),
    [("12.000", 2, "67 cases.*population of 12"), ("52.000", 0, "52000"), ("60", 0, "67 cases")],
)
def test_a_population_that_cannot_hold_the_counts(init, cli, typed, status, said):
    init(daily(WAVE))
    edit(r"^  N: \d+", f"  N: {typed}")
    checked = cli("check", "s")
    assert (checked.status, bool(re.search(said, checked.out + checked.err))) == (status, True)


def test_stated_bounds_hold_and_check_prints_priors_as_used(init, cli):
    init(daily(WAVE))
    edit("^  beta: .*", "  beta: exp(b) * c\n  b: uniform(-1, 1)\n  c: normal(1, 2)")
    prior = epifit.load_study("s").region().priors["b"]
    assert (prior.low, prior.high) == (-1, 1)
    assert "b ~ uniform(-1, 1), c ~ normal(1, 2) cut to [0, inf]" in cli("check", "s").out


def test_a_parameter_from_a_second_file(init):
    init(table(WAVE, "year,cases", first=2011), "--model", "filariasis_seir_si")
    Path("s/rounds.csv").write_text("tahun;cakupan\n2011;10\n2012;40\n2013;65\n2014;65\n2015;70\n")
    edit("^  alpha: .*", "  alpha: {file: rounds.csv, column: cakupan, scale: 0.01}")
    study = epifit.load_study("s")
    alpha = study.region().model.parameters["alpha"].value
    assert [alpha.evaluate({"t": t}) for t in (0.5, 1.5, 4.5)] == pytest.approx([0.1, 0.4, 0.7])
    assert "rounds.csv" in study.input_hashes(tables=True)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("  I0: uniform(6000, 9000)", "'S' starts below 0 at any value of I0"),
        ("  beta: uniform(-1, 1)", "negative_prior"),
        ("  reporting: 0.001", "exceeds_population"),
        ("  gamma: {file: old.csv, column: g}", "schedule_apart"),
    ],
)
def test_check_points_out_what_cannot_be_meant(init, cli, line, said):
    init(daily(WAVE), "--population", "5000")
    assert said not in cli("check", "s").out
    Path("s/old.csv").write_text("year,g\n2012,0.2\n2013,0.3\n")
    edit(f"^{line.partition(':')[0]}: .*", line)
    checked = cli("check", "s")
    assert said in checked.out + checked.err


def test_a_lone_column_with_an_unknown_name_is_taken_aloud(init):
    assert "its name does not say so" in init(daily(WAVE, "date,frambusia")).err


def test_counts_named_for_a_week_are_not_the_time(init):
    rows = [f"2022,{n},{c},{sum(WAVE[:n])}" for n, c in enumerate(WAVE, 1)]
    header = "Current MMWR Year,MMWR WEEK,Current week,Cumulative YTD Current MMWR Year"
    observed = fitted(init("\n".join([header, *rows]), "--value", "Current week"))
    assert (observed.measure.incidence, observed.periods[0].label) == (True, "2022-W01")


@pytest.mark.parametrize(
    ("name", "options"),
    [("week_commencing", ()), ("data_inicio", ()), ("date", ("--dated", "start"))],
)
def test_dates_that_begin_their_weeks(init, name, options):
    cases = f"{name},cases\n2022-01-03,4\n2022-01-10,9\n2022-01-17,5\n"
    assert fitted(init(cases, *options)).periods[0].label == "2022-W01"


def test_init_and_check_end_on_what_will_be_fitted(init, cli):
    done = init(table(WAVE, "minggu,kasus"), "--population", "38.000")
    sentence = (
        "Will fit 'kasus' as new cases each week, from 1 to 5, for 1 region of 38,000 people, "
        "with rates per week."
    )
    assert done.out.splitlines()[-1] == sentence
    assert cli("check", "s").out.splitlines()[-1].startswith(sentence)


REFUSED = [
    (KINDS, ()),
    (KINDS, ("--duplicates", "sum")),
    (beside("semua_umur,kasus_balita", [9, 30, 61, 44, 15]), ()),
    (daily([f"{1 + n // 3},{c}" for n, c in enumerate(WAVE)], "pelaporan,week,cases"), ()),
    (beside("suspected,confirmed", [9, 30, 61, 44, 15]), ()),
    (daily(WAVE, "date,deaths"), ()),
    (daily(WAVE, "date,cumulative cases"), ()),
    (daily([3, 9, 14], "date,total cases"), ()),
    (WEEKS.format("1,2,3,4,5"), ()),
    (table(WAVE, "period,cases", first=202201), ()),
    (CHANGING, ()),
    (PEOPLE, ()),
    ("date,cases\n01/02/2021,1\n02/02/2021,5\n03/02/2021,2\n", ()),
    ("wilayah,Jan,Feb,Mar\nCibiru,1,5,2\n", ()),
    ("week,absweek,cases\n51,1,1\n52,2,5\n1,3,2\n", ()),
    ("week,sex,cases\n" + "".join(f"{w},{s},{w}\n" for w in (1, 2, 3) for s in "FM"), ()),
    ("week,cases\n1,12.000\n2,5.000\n3,7.000\n", ()),
    (daily([2, 20, 45, 60, 3]), ("--cumulative",)),
    (daily([9, *WAVE]), ("--where", "date>=2021-06-02")),
    (beside("penduduk (ribu),cases", [48.2] * 5), ("--population", "penduduk (ribu)")),
]


@pytest.mark.parametrize(("cases", "options"), REFUSED)
def test_every_option_that_a_refusal_spells_out_works_on_that_file(init, cases, options):
    done = init(cases, *options)
    assert done.status == 2
    flags = "count-rows|incidence|cumulative|prevalence"
    spelt = re.findall(rf"--(?:{flags})|--[a-z-]+ (?:'[^']+'|(?!and )[^\s,)]*[^\s,).])", done.err)
    assert spelt, done.err
    for advice in spelt:
        if advice == "--cumulative" or "--where" not in options:
            followed = init(cases, *options, *shlex.split(advice))
        else:
            followed = init(cases, *shlex.split(advice))
        assert followed.status == 0, (advice, followed.err)


def test_a_fit_reaches_the_negative_part_of_a_prior(tmp_path):
    """The boarding school's beta is about 1.7, whose published R0 is 3.2."""
    parameters = {"beta": "2 + shift", "shift": "uniform(-1, 1)"}
    estimates = epifit.fit(write_study(tmp_path, parameters=parameters)).estimates["median"]
    assert estimates["shift"] < 0
    assert estimates["R0"] == pytest.approx(3.2, abs=0.1)
