"""Tables whose cells are plain, and whose periods or regions are easily mistaken."""

import gzip
import json
import sys

import pandas as pd
import pytest

import epifit
from epifit.errors import InputError


@pytest.fixture
def read(tmp_path):
    def run(content, name="cases.csv", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return epifit.read(path, **options)

    return run


def rows(frame):
    return list(zip(frame.region, frame.period, frame.value, strict=True))


def said(frame):
    return "\n".join(frame.attrs["notes"])


@pytest.mark.parametrize(
    ("header", "cells", "options", "weeks"),
    [
        ("SE", ["202205", "202206"], {}, "MMWR"),
        ("epiweek", ["202205", "202206"], {}, "ISO"),
        ("period", ["202205", "202206"], {"period": "week"}, "ISO"),
        ("ano,semana", ["2022,5", "2022,6"], {"time": ["ano", "semana"]}, ""),
        ("MMWR Year,MMWR Week", ["2022,5", "2022,6"], {}, "MMWR"),
        ("period", ["2022SunW05", "2022SunW06"], {}, "MMWR"),
        ("period", ["2022-S05", "2022-S06"], {}, ""),
        ("period", ["2022-01-31/2022-02-06", "2022-02-07/2022-02-13"], {}, ""),
    ],
)
def test_weeks_by_any_name(read, header, cells, options, weeks):
    frame = read(f"{header},cases\n{cells[0]},8\n{cells[1]},3\n", **options)
    assert rows(frame) == [("all", "2022-W05", 8), ("all", "2022-W06", 3)]
    assert weeks in said(frame)


def test_codes_that_may_be_months_or_weeks_are_pointed_out(read):
    assert "may be weeks" in said(read("period,cases\n202205,8\n202206,3\n"))


def test_months_with_a_suffix(read):
    frame = read("wilayah,Jan_K,Jan_M,Feb_K,Feb_M\nCibiru,8,1,3,0\n", year=2021)
    found = {name: one.value.tolist() for name, one in frame.groupby("series")}
    assert (found, set(frame.period)) == ({"K": [8, 3], "M": [1, 0]}, {"2021-01", "2021-02"})


@pytest.mark.parametrize("cell", ["0", ""])
def test_an_empty_week_53(read, cell):
    frame = read(f"year,week,cases\n2022,52,8\n2022,53,{cell}\n2023,1,3\n")
    assert rows(frame) == [("all", "2022-W52", 8), ("all", "2023-W01", 3)]


@pytest.mark.parametrize("cell", ["NA", ""])
def test_an_undated_row_is_left_out_aloud(read, cell):
    frame = read(f"year,cases\n2015,1\n2016,2\n{cell},50\n")
    assert frame.value.tolist() == [1, 2]
    assert "no usable period" in said(frame)


@pytest.mark.parametrize("options", [{}, {"duplicates": "sum"}])
@pytest.mark.parametrize("last", [",19,4.1", "Jumlah,19,4.1"])
def test_a_total_with_or_without_its_label_beside_rates(read, last, options):
    text = f"desa,kasus,IR\nAsri,2,1.5\nBakti,12,8.2\nCipta,5,3.3\n{last}\n"
    frame = read(text, value="kasus", year=2021, **options)
    assert rows(frame) == [("Asri", "2021", 2), ("Bakti", "2021", 12), ("Cipta", "2021", 5)]


def test_a_name_is_not_carried_down_into_a_row_that_it_already_has(read):
    frame = read("desa,kasus\nAsri,2\nBakti,12\n,70\nCipta,5\n", year=2021, duplicates="sum")
    assert dict(zip(frame.region, frame.value, strict=True))["Bakti"] == 12


def test_the_place_that_tells_rows_apart_is_the_region(read):
    text = "year,cases,continent,countriesAndTerritories\n2020,1,Asia,Arda\n2020,2,Asia,Belm\n"
    assert rows(read(text)) == [("Arda", "2020", 1), ("Belm", "2020", 2)]


@pytest.mark.parametrize("bad", ["B,2021,x", "B,2020,7", "B,20z1,7"])
def test_one_regions_bad_row_costs_only_that_region(read, bad):
    frame = read(f"region,year,cases\nA,2020,1\nA,2021,2\nB,2020,3\n{bad}\nC,2020,4\n")
    assert set(frame.region) == {"A", "C"}
    assert "'B' is left out" in said(frame)


@pytest.mark.parametrize(
    ("a", "b", "alike"),
    [
        ("Sudan", "South Sudan", False),
        ("Riau", "Kepulauan Riau", False),
        ("Iran", "Iraq", False),
        ("Bogor", "Kota Bogor", False),
        ("Tasikmalaya", "Tasikmalya", True),
        ("Jakarta", "DKI Jakarta", True),
    ],
)
def test_only_spellings_of_one_place_are_offered_for_merging(read, a, b, alike):
    assert ("aliases" in said(read(f"region,year,cases\n{a},2020,1\n{b},2021,2\n"))) == alike


def test_a_line_list_by_week_has_zeros(read):
    text = "id,age,onset\n1,30,2022-02-01\n2,41,2022-02-06\n3,8,2022-02-15\n"
    frame = read(text, count="rows", period="week")
    assert rows(frame) == [("all", "2022-W05", 2), ("all", "2022-W06", 0), ("all", "2022-W07", 1)]


def test_a_line_lists_spellings_of_one_place_are_one_region(read):
    text = "date,desa\n" + "".join(f"2022-02-01,{x}\n" for x in ("Asri", "ASRI", "Asri", "asri."))
    assert rows(read(text, count="rows")) == [("Asri", "2022-02-01", 4)]


def test_an_accent_is_the_same_however_it_is_stored(read):
    assert set(read("region,year,cases\nS\u00e3o,2020,1\nSa\u0303o,2021,2\n").region) == {"São"}


def test_files_are_stacked_and_a_shared_period_is_refused(tmp_path):
    paths = [tmp_path / f"{name}.csv" for name in ("a", "b", "c")]
    for path, year in zip(paths, (2020, 2021, 2021), strict=True):
        path.write_text(f"year,cases\n{year},{year % 100}\n")
    assert rows(epifit.read(paths[:2])) == [("all", "2020", 20), ("all", "2021", 21)]
    with pytest.raises(InputError, match="2021 stands in an earlier"):
        epifit.read(paths)
    assert set(epifit.read(paths, region="file").region) == {"a", "b", "c"}


def test_a_week_takes_the_year_of_its_own_system(read):
    text = "ISO_YEAR,ISO_WEEK,MMWR_YEAR,MMWR_WEEK,cases\n2026,1,2025,53,14\n"
    assert rows(read(text, time="MMWR_WEEK")) == [("all", "2025-W53", 14)]


def test_brazilian_dates_and_weeks(read):
    daily = read("data;semanaEpi;casos\n2022-01-03;1;5\n2022-01-04;1;6\n", value="casos")
    weekly = read("data_iniSE,SE,casos\n2022-01-02,202201,5\n2022-01-09,202202,6\n")
    assert (daily.period[1], weekly.period[1]) == ("2022-01-04", "2022-W02")


def test_a_name_written_again_within_its_group(read):
    text = "desa,tahun,kasus\nA,2015,1\n,2016,2\n,2017,3\nB,2015,4\nB,2016,5\n,2017,6\n,2018,7\n"
    assert "".join(read(text).region) == "AAABBBB"


@pytest.mark.parametrize(
    ("text", "options", "remark"),
    [
        ("date,kasus\n2022-01-03,5\n2022-01-04,9\n", {"count": "rows"}, "named as a count"),
        ("week,cases\n2022-W01,5\n", {"period": "month"}, "is not used"),
        ("Kasus tahun 2021\nbulan,kasus\nJan,5\n", {"year": 2022}, "title says 2021"),
    ],
)
def test_a_setting_that_the_table_contradicts(read, text, options, remark):
    assert remark in said(read(text, **options))


def test_a_date_of_birth_is_not_offered_as_the_time(read):
    with pytest.raises(InputError, match=r"no column tells the time\. Add one"):
        read("nama,tgl_lahir,desa\nA,1990-02-14,Asri\nB,1985-07-30,Asri\n", count="rows")


@pytest.mark.parametrize(("unit", "label"), [("M", "2022-01"), ("W", "2022-W01"), ("Y", "2022")])
def test_the_periods_of_pandas_in_parquet(read, unit, label):
    frame = pd.DataFrame(
        {"period": pd.period_range("2022-01-03", periods=2, freq=unit), "cases": 3}
    )
    assert read(frame.to_parquet(), "cases.parquet").period[0] == label


def test_gzip(read):
    packed = gzip.compress(b"year,cases\n2020,8\n")
    assert rows(read(packed, "cases.csv.gz")) == [("all", "2020", 8)]
    with pytest.raises(InputError, match="gzip file is damaged"):
        read(packed[:-6], "cases.csv.gz")


def test_parquet(read, monkeypatch):
    frame = pd.DataFrame({"date": pd.to_datetime(["2021-06-01", "2021-06-02"]), "cases": [8, None]})
    content = frame.to_parquet()
    assert rows(read(content, "cases.parquet")) == [("all", "2021-06-01", 8)]
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(InputError, match="pip install pyarrow"):
        read(content, "cases.parquet")


def test_dhis2(read):
    names = {"d1": "Malaria cases", "o1": "Arda", "o2": "Belm"}
    reply = {
        "headers": [{"name": name} for name in ("dx", "ou", "pe", "value")],
        "metaData": {"items": {code: {"name": name} for code, name in names.items()}},
        "rows": [["d1", "o2", "202102", "1250.0"], ["d1", "o1", "202101", "8"]],
    }
    frame = read(json.dumps(reply), "reply.json")
    assert sorted(rows(frame)) == [("Arda", "2021-01", 8), ("Belm", "2021-02", 1250)]
    assert set(frame.series) == {"Malaria cases"}
    with pytest.raises(InputError, match="not a DHIS2"):
        read('{"cases": [1, 2]}', "other.json")
