"""Third-party tables, which the project cannot ship."""

import pytest

import epifit
from epifit.errors import InputError
from support import TABLES, needs_tables

pytestmark = needs_tables


@pytest.mark.parametrize(
    ("name", "options", "regions", "values", "total", "spot"),
    [
        ("jabar_dbd_2016_2024.csv", {}, 26, 234, 233515, ("KOTA BANDUNG", "2024", 7680)),
        (
            "opendengue_idn_admin1_yearly.csv",
            {},
            40,
            677,
            2137447,
            ("SUMATERA UTARA", "2010", 8889),
        ),
        (
            "who_gho_measles_sear.csv",
            {"value": "Numeric"},
            11,
            464,
            11585844,
            ("IDN", "2010", 18869),
        ),
        (
            "who_measles_monthly_idn.csv",
            {"value": "measles_total"},
            1,
            159,
            83286,
            ("Indonesia", "2025-03", 255),
        ),
        (
            "who_malaria_reported_2000_2017.csv",
            {"value": "No. of cases"},
            108,
            1710,
            666438730,
            ("Indonesia", "2017", 261617),
        ),
        (
            "bps_sumut_penyakit_2020.csv",
            {"value": "Malaria (Suspek)"},
            33,
            33,
            20720,
            ("Mandailing Natal", "2020", 2121),
        ),
        (
            "bps_papua_population_2018_2020.xlsx",
            {},
            29,
            87,
            3322526 + 3379302 + 3435430,
            ("Merauke", "2019", 227411),
        ),
        (
            "opendengue_idn_admin1_monthly.csv",
            {},
            38,
            7040,
            2172134,
            None,
        ),
        ("dhis2_analytics_laos.json", {}, 18, 18, 7442732, None),
        (
            "niamey_measles_2003.csv",
            {"time": "absweek", "region": "cases_*"},
            3,
            93,
            10880,
            ("cases_2", "28", 99),
        ),
    ],
)
def test_tables(name, options, regions, values, total, spot):
    frame = epifit.read(TABLES / name, **options)
    assert (len(set(frame.region) - {""}), len(frame), frame.value.sum()) == (
        regions,
        values,
        total,
    )
    assert not spot or frame.set_index(["region", "period"]).value[spot[:2]] == spot[2]


def test_a_nation_its_provinces_and_their_districts():
    frame = epifit.read(TABLES / "kemendagri_population_2025.csv", "total", year=2025)
    assert frame.set_index("region").value["Aceh"] == 5623479


def test_rows_by_sex():
    path = TABLES / "jabar_malaria_2019_2020.csv"
    with pytest.raises(InputError, match="jenis_kelamin"):
        epifit.read(path)
    assert epifit.read(path, duplicates="sum").groupby("period").value.sum().to_dict() == {
        "2019": 233,
        "2020": 96,
    }


def test_ebola():
    totals = epifit.read(TABLES / "ebola_west_africa_2014.csv", "Guinea_Cases")
    assert (len(totals), totals.period.iloc[-1], totals.value.iloc[-1]) == (53, "2014-08-20", 607)
    assert (totals.value.diff() < 0).sum() == 6
    new = epifit.read(TABLES / "ebola_west_africa_2014.csv", "Guinea_Cases", cumulative=True).value
    assert (new.sum(), new.min()) == (607, 0)


def test_two_spellings_of_a_province():
    notes = epifit.read(TABLES / "opendengue_idn_admin1_yearly.csv").attrs["notes"]
    pairs = [note.partition(" are near-identical")[0] for note in notes if "near-identical" in note]
    assert "'KEPULAUAN RIAU' and 'KEPULAUAN-RIAU'" in pairs
    assert "'ACEH' and 'NANGGROE ACEH DARUSSALAM'" in pairs
    assert "'KEPULAUAN RIAU' and 'RIAU'" not in pairs
