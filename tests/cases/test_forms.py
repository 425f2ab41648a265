"""Each form in which people save a table, as a small file."""

import datetime
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlwt

import epifit
from epifit.cases import regions
from epifit.errors import InputError
from epifit.formats import grid

YEARS = {("all", "2015"): 127, ("all", "2016"): 51088}
TWO = {("Aceh", "2015"): 1, ("Aceh", "2016"): 2, ("Bali", "2015"): 30, ("Bali", "2016"): 4000}


def read(tmp_path, content, name="cases.csv", **options):
    path = tmp_path / name
    if content is not None:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    return epifit.read(path, **options)


def counts(frame):
    assert not frame.duplicated(["region", "period"]).any()
    return dict(zip(zip(frame.region, frame.period, strict=True), frame.value, strict=True))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
@pytest.mark.parametrize(("delimiter", "ending"), [(",", "\n"), (";", "\r\n"), ("\t", "\r")])
def test_encodings_delimiters_and_line_endings(tmp_path, encoding, delimiter, ending):
    text = "year,country,cases\n2015,São Tomé,7\n".replace(",", delimiter).replace("\n", ending)
    assert counts(read(tmp_path, text.encode(encoding))) == {("São Tomé", "2015"): 7}


@pytest.mark.parametrize(
    "text",
    [
        "TAHUN , Jumlah  Kasus\n2016,51088\n2015,127",
        "tahun;kasus\n2015;127\n2016;51.088",
        'year,cases\n2015,127\n2016,"51,088"',
        "year;cases\n2015;127\n2016;51,088",
        "year,cases\n 2015,127\n 2016,51\u00a0088",
        "year,cases\n2015.0,127.00000\n2016.0,51088.00000",
        "year;cases\n2015;127,0\n2016;51.088,0",
        "sep=;\nyear;cases\n2015;127\n2016;51088",
        "Cases, by year\nUpdated:,2024\n\n,year,,cases\n,2015,,127\n,,,\n,2016,,51088\n"
        ",Total,,51215\nSource: a survey, 2017",
        "year,cases\n2015,127\nyear,cases\n2016,51088\n2017,NA\n2018,-\n2019,n/a\n2020,\n2021",
        "No,Tahun,Kasus\n(1),(2),(3)\n1,2015,127\n2,2016,51088",
        ",year,cases\n0,2015,127\n1,2016,51088\n2,2017,",
        "start,end,cases\n2015-01-01,2015-12-31,127\n2016-01-01,2016-12-31,51088",
        "2015,2016\n127,51088",
        "year,cases\n2015,1.270E+02\n2016,51088",
        "source,cases,year\nreport,127,2015\nsurvey,51088,2016",
        "when,n\n2015,127\n2016,51088",
    ],
)
def test_one_series(tmp_path, text):
    assert counts(read(tmp_path, text)) == YEARS


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (
            "id,kode_provinsi,provinsi,tahun,kasus\n1,11,Aceh,2015,1\n2,11,Aceh,2016,2\n3,51,Bali,2016,4000\n4,51,Bali,2015,30",
            {},
        ),
        ("provinsi,tahun,kasus\nAceh,2015,1\n,2016,2\nBali,2015,30\n,2016,4000", {}),
        ("Provinsi,2015,2016,Jumlah\nAceh,1,2,3\nBali,30,4 000,4 030\nJumlah,31,4 002,4 033", {}),
        (
            "Provinsi,Kasus,\n,2015,2016\n11 A c e h,1,2\n51 Bali,30,4000\n"
            "Indonesia,31,4002\nSumber: BPS,,",
            {},
        ),
        (",Tahun,\nProvinsi,2015,2016\nAceh,1,2\nBali,30,4000", {}),
        ("Provinsi,Tahun 2015,Tahun 2016\nBarat,,\nAceh,1,2\nTimur,,\nBali,30,4000", {}),
        (
            "name,cases_2015,cases_2016,deaths_2015,deaths_2016\nAceh,1,2,0,0\nBali,30,4000,1,1",
            {"value": "cases"},
        ),
        (
            "Provinsi,2015,,2016,\n,Kasus,Mati,Kasus,Mati\nAceh,1,0,2,0\nBali,30,1,4000,1",
            {"value": "kasus"},
        ),
        ("tahun,Aceh,Bali,Total\n2015,1,30,31\n2016,2,4000,4002", {}),
        ("year,a,b,rain\n2015,1,30,7\n2016,2,4000,8", {"region": {"Aceh": "a", "Bali": "b"}}),
        ("tahun,kasus\nAceh,\n2015,1\n2016,2\nBali,\n2015,30\n2016,4000", {}),
        (
            "region,sex,year,cases\nAceh,F,2015,1\nAceh,F,2016,2\nBali,f,2015,30\nBali,F,2016,4000\nBali,M,2016,9",
            {"where": {"Sex": "F"}},
        ),
        (
            "region,sex,year,cases\nAceh,F,2015,1\nAceh,F,2016,2\nBali,F,2015,30\nBali,F,2016,3000\nBali,M,2016,1000\nBali,Total,2016,4000",
            {"duplicates": "sum"},
        ),
        (
            "region,year,cases\nAtjeh,2015,1\nAceh,2016,2\nBali,2015,30\nBALI,2016,4000",
            {"aliases": {"Atjeh": "Aceh", "Bali": ["BALI"]}},
        ),
    ],
)
def test_layouts(tmp_path, text, options):
    assert counts(read(tmp_path, text, **options)) == TWO


@pytest.mark.parametrize(
    ("header", "cells", "periods", "options"),
    [
        ("month", ["2015-03", "2015/4"], ["2015-03", "2015-04"], {}),
        ("bulan", ["Agustus 2015", "Mei 2015"], ["2015-08", "2015-05"], {}),
        ("month", ["Jan-20", "Feb-20"], ["2020-01", "2020-02"], {}),
        ("month", ["201503", "201504"], ["2015-03", "2015-04"], {}),
        ("bulan", ["Januari", "Des"], ["2020-01", "2020-12"], {"year": 2020}),
        ("tahun,bulan", ["2015,Okt", "2016,1"], ["2015-10", "2016-01"], {}),
        ("tahun,bulan", ["2015,November", ",Desember"], ["2015-11", "2015-12"], {}),
        ("month,year", ["3,2015", "4,2015"], ["2015-03", "2015-04"], {"time": "month"}),
        ("year,month,day", ["2015,3,4", "2015,3,5"], ["2015-03-04", "2015-03-05"], {}),
        ("period", ["2015-Q1", "Triwulan IV 2015"], ["2015-Q1", "2015-Q4"], {}),
        ("tahun,triwulan", ["2015,I", "2015,II"], ["2015-Q1", "2015-Q2"], {}),
        ("week", ["2024W8", "2020-W53"], ["2024-W08", "2020-W53"], {}),
        ("tahun,minggu", ["2014,53", "2015,1"], ["2014-W53", "2015-W01"], {}),
        ("minggu", ["Minggu ke-1", "Minggu ke-2"], ["1", "2"], {}),
        ("tanggal", ["03/04/2015", "22/04/2015"], ["2015-04-03", "2015-04-22"], {}),
        ("date", ["03/04/2015", "04/22/15"], ["2015-03-04", "2015-04-22"], {}),
        ("date", ["03.04.2015", "05.04.2015"], ["2015-04-03", "2015-04-05"], {"day_order": "dmy"}),
        ("date", ["22 Maret 2014", '"Aug 1, 2014"'], ["2014-03-22", "2014-08-01"], {}),
        ("date", ["2014-03-22T00:00:00", "22-Apr-14"], ["2014-03-22", "2014-04-22"], {}),
        ("date", ["42085", "42086"], ["2015-03-22", "2015-03-23"], {}),
        ("date", ["20150322", "20150323"], ["2015-03-22", "2015-03-23"], {}),
        (
            "from,to",
            ["2015-03-01,2015-03-31", "2015-04-01,2015-04-10"],
            ["2015-03", "2015-04-01/2015-04-10"],
            {},
        ),
        (
            "start,end",
            ["02/03/2015,08/03/2015", "09/03/2015,15/03/2015"],
            ["2015-W10", "2015-W11"],
            {},
        ),
        ("t", ["0.5", "7"], ["0.5", "7"], {}),
    ],
)
def test_periods(tmp_path, header, cells, periods, options):
    frame = read(tmp_path, f"{header},cases\n{cells[0]},1\n{cells[1]},2", **options)
    assert counts(frame) == {("all", periods[0]): 1, ("all", periods[1]): 2}


def test_months_across_under_years(tmp_path):
    expected = {
        ("all", "2015-01"): 1,
        ("all", "2015-02"): 2,
        ("all", "2016-01"): 3,
        ("all", "2016-02"): 4,
    }
    assert counts(read(tmp_path, "tahun,Jan,Feb\n2015,1,2\n2016,3,4")) == expected
    wide = read(tmp_path, "region,2015,,2016,\n,Jan,Feb,Jan,Feb\nall,1,2,3,4")
    assert counts(wide) == expected
    assert counts(read(tmp_path, "Kasus 2015\nwilayah,Jan,Feb\nall,1,2")) == dict(
        list(expected.items())[:2]
    )
    assert counts(read(tmp_path, "region,1,2,3\nAceh,5,6,9")) == {
        ("Aceh", "1"): 5,
        ("Aceh", "2"): 6,
        ("Aceh", "3"): 9,
    }


def test_numbers_are_decided_for_the_whole_column(tmp_path):
    assert list(read(tmp_path, "t;n\n1;14.415.049\n2;51.088").value) == [14415049, 51088]
    assert list(read(tmp_path, "t;n\n1;14,415,049\n2;51,088").value) == [14415049, 51088]
    assert list(read(tmp_path, "t;n\n1;0,004\n2;1,250").value) == [0.004, 1.25]
    assert list(read(tmp_path, "t;n\n1;1 234.567\n2;1.200E+03").value) == [1234.567, 1200]
    assert list(read(tmp_path, "t;n\n1;2.5\n2;51.088").value) == [2.5, 51.088]
    assert list(read(tmp_path, "t;n\n1;12.000\n2;5.000", decimal="point").value) == [12, 5]


def test_missing_values_are_listed_and_text_stays_text(tmp_path):
    text = "region,year,cases\nNA,2015,-\nNA,2016,5\n01,2015,NA\n01,2016,6"
    frame = read(tmp_path, text)
    assert counts(frame) == {("NA", "2016"): 5, ("01", "2016"): 6}
    assert sum("Missing" in note and "2015" in note for note in frame.attrs["notes"]) == 2
    assert counts(read(tmp_path, text, dash="zero"))["NA", "2015"] == 0


def test_namesakes_under_group_headings(tmp_path):
    frame = read(tmp_path, "Wilayah,2020\nKabupaten,\nBogor,5\nGarut,6\nKota,\nBogor,7")
    assert list(frame.region) == ["Kabupaten Bogor", "Garut", "Kota Bogor"]


def test_a_region_that_only_happens_to_be_a_sum_is_kept(tmp_path):
    frame = read(tmp_path, "region,2019,2020\nA,1,10\nB,2,20\nC,3,30")
    assert set(frame.region) == {"A", "B", "C"}
    assert any("equals the sum" in note for note in frame.attrs["notes"])


def test_running_totals(tmp_path):
    frame = read(tmp_path, "day,total\n1,5\n2,9\n3,\n4,14\n5,12\n6,20", cumulative=True)
    assert counts(frame) == {
        ("all", "1"): 5,
        ("all", "2"): 4,
        ("all", "4"): 3,
        ("all", "5"): 0,
        ("all", "6"): 8,
    }
    assert any("4: the running total 14 is lowered to 12" in note for note in frame.attrs["notes"])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("date,n\n01/02/2024,1\n01/03/2024,2", {}, "line 2.*ambiguous.*day_order"),
        ("date,n\n13/02/2024,1\n02/13/2024,2", {}, "line 3.*not on the calendar"),
        ("t,n\n1,12.000\n2,5.000", {}, "line 2.*12 or 12000.*decimal"),
        ("t;n\n1;1,5\n2;2.5", {}, "different decimal marks"),
        ("year,cases\n2015,1,234\n2016,5", {}, "line 2.*3 cells and the header has 2"),
        (
            "year,cases\n2015,12*\n2016,5",
            {"value": "cases"},
            r"line 2, column 'cases'.*'12\*' is not a number",
        ),
        ("year,cases\n2015,1\n2O16,5\n2017,1", {}, "line 3.*not a period"),
        ("period,cases\n2015,1\n2015-03,5\n2016,1", {}, "line 3.*unlike the rest"),
        ("year,week,cases\n2021,53,1", {}, "not on the calendar"),
        ("week,cases\n51,1\n52,2\n1,3\n2,4", {}, "starts again at the new year"),
        ("bulan,kasus\nJan,1\nFeb,2", {}, "no year"),
        (
            "year,sex,cases\n2015,F,1\n2015,M,2",
            {},
            "line 2.*line 3.*'sex' tells them apart.*duplicates: sum",
        ),
        ("year,cases\n2015,1", {"value": "casse"}, "no column 'casse'.*Did you mean 'cases'"),
        ("year,sex,cases\n2015,F,1", {"where": {"sex": "X"}}, "no row has 'X'"),
        ("year,cases,cases\n2015,1,2", {"value": "cases"}, "several columns"),
        ('year,cases,note\n2015,1,"open\n2016,2,x\n2017,3,y', {}, "line 2.*not closed"),
        ("day,n\n1,500\n2,900\n3,20", {"cumulative": True}, "too far for a correction"),
        ("name,2015\nRéunion,1\n".encode() + b"S\xe3o,2", {}, "line 3.*UTF-8 but for"),
        ("1,5\n2,9", {}, "no header"),
        ("", {}, "empty"),
        ("year,cases", {}, "no rows"),
        (b"\x00\x01\xff\x81binary", {}, "not UTF-8"),
        (b"PK\x03\x04broken", {}, "cannot be read"),
    ],
)
def test_refusals(tmp_path, text, options, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text, **options)


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_workbooks(tmp_path, suffix):
    rows = [
        ["tanggal", "kode", "kasus"],
        [datetime.date(2015, 3, 4), "01", 51088],
        [datetime.date(2015, 3, 5), "01", 1.125],
    ]
    path = tmp_path / f"book.{suffix}"
    if suffix == "xls":
        book = xlwt.Workbook()
        book.add_sheet("About").write(0, 0, "notes")
        sheet = book.add_sheet("Data")
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                sheet.write(
                    i, j, cell, xlwt.easyxf(num_format_str="DD/MM/YY" if i and not j else "General")
                )
        book.save(path)
    else:
        with pd.ExcelWriter(path) as writer:
            pd.DataFrame([["notes"]]).to_excel(
                writer, sheet_name="About", header=False, index=False
            )
            pd.DataFrame(rows).to_excel(writer, sheet_name="Data", header=False, index=False)
    assert counts(epifit.read(path, sheet="data", region="kode")) == {
        ("01", "2015-03-04"): 51088,
        ("01", "2015-03-05"): 1.125,
    }
    with pytest.raises(InputError, match="several sheets: About, Data"):
        epifit.read(path)


def test_limits(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "year", 1
    book.save(tmp_path / "corner.xlsx")
    with pytest.raises(InputError, match="limit of 50,000,000 cells"):
        epifit.read(tmp_path / "corner.xlsx")
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(501 * 2**20)
    with pytest.raises(InputError, match="limit of 500 MB"):
        epifit.read(tmp_path / "huge.csv")
    monkeypatch.setattr(grid, "MAX_UNPACKED_MB", 1)
    with zipfile.ZipFile(tmp_path / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 2**21)
    with pytest.raises(InputError, match="unpacked"):
        epifit.read(tmp_path / "bomb.xlsx")


def test_slugs_are_safe_and_distinct():
    names = [
        "Kota Bogor",
        "KOTA BOGOR",
        "kota-bogor",
        "../../etc",
        "..",
        "/",
        "CON",
        "東京",
        "北京",
        "figures",
        "a" * 300,
        "São Tomé",
    ]
    slugs = regions.slugs(names)
    assert len(set(slugs.values())) == len(names)
    assert all(
        slug.replace("-", "").isalnum() and slug.isascii() and len(slug) < 80
        for slug in slugs.values()
    )
    assert (slugs["São Tomé"], slugs["../../etc"]) == ("sao-tome", "etc")
    assert {"con", "figures"}.isdisjoint(slugs.values())


def test_near_identical_names_are_pointed_out(tmp_path):
    rows = [
        "Sumatera Utara,2015",
        "Sumatra Utara,2016",
        "Sumatera Barat,2016",
        "Gambia,2015",
        "Zambia,2015",
        "Kab. Garut,2015",
        "KABUPATEN GARUT,2015",
    ]
    notes = read(tmp_path, "region,year,cases\n" + "".join(f"{row},1\n" for row in rows)).attrs[
        "notes"
    ]
    pairs = [note.split(" are ")[0] for note in notes if "near-identical" in note]
    assert pairs == ["'KABUPATEN GARUT' and 'Kab. Garut'", "'Sumatera Utara' and 'Sumatra Utara'"]


def test_a_formula_in_a_table_stays_text_and_reads_back(tmp_path, cli):
    names = ["=1+1", "+a", "@b", "-c"]
    read(tmp_path, "region,year,cases\n" + "".join(f"{name},2015,7\n" for name in names))
    printed = cli("read", tmp_path / "cases.csv").out
    assert printed.splitlines() == [
        "region,period,series,value",
        *(f"'{name},2015,cases,7" for name in names),
    ]
    assert list(read(tmp_path, printed).region) == names


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (
            "prov,kab,2020|Jabar,Bogor,5|,Depok,7|Banten,Lebak,1",
            {"where": {"prov": "Jabar"}},
            "Bogor 2020 5|Depok 2020 7",
        ),
        (
            "penyakit,tahun,kasus|DBD,2019,5|,2020,6|TB,2019,1",
            {"where": {"penyakit": "DBD"}},
            "all 2019 5|all 2020 6",
        ),
        (
            "kab,tahun,jk,kasus|A,2020,L,5|,,P,6|A,2021,L,7|,,P,8",
            {"duplicates": "sum"},
            "A 2020 11|A 2021 15",
        ),
        ("kab,jk,2020|A,L,5|,P,7|B,L,1|,P,3", {"duplicates": "sum"}, "A 2020 12|B 2020 4"),
        (
            "tahun,umur,kasus|2019,0-14,1|2019,15+,2|2019,Semua Umur,3",
            {"duplicates": "sum"},
            "all 2019 3",
        ),
        ("prov,kab,2019|J,A,10|J,B,30|J,,40", {"duplicates": "sum", "region": "prov"}, "J 2019 40"),
        (
            "tahun,jenis,kasus|2019,BTA (+),1|2019,BTA (-),2",
            {"where": {"jenis": "BTA+"}},
            "all 2019 1",
        ),
        (
            "bulan,2019,2020|Januari,1,2|Februari,3,4",
            {},
            "all 2019-01 1|all 2019-02 3|all 2020-01 2|all 2020-02 4",
        ),
        ("minggu,2019,2020|1,1,2", {}, "all 2019-W01 1|all 2020-W01 2"),
        (
            "kecamatan,tahun,kasus|Sumber,2020,5|Weru,*2021,7|Sumber: BPS,,",
            {},
            "Sumber 2020 5|Weru 2021 7",
        ),
        (
            "tahun,bulan,kasus|2020,1. Januari,5|2020,2. Februari,7",
            {},
            "all 2020-01 5|all 2020-02 7",
        ),
        (
            "kode_kab,nama_kab,tahun,kasus|3201,Bogor,2019,1|3271,Bogor,2019,30",
            {},
            "Bogor (3201) 2019 1|Bogor (3271) 2019 30",
        ),
        ("Kasus 2020|date,cases|Jan 15,1|Feb 15,2", {}, "all 2020-01-15 1|all 2020-02-15 2"),
        ("week,cases|2020.52,2|2021.01,3", {}, "all 2020-W52 2|all 2021-W01 3"),
        ("kab,2019|A,1|B,3|Rata-rata,2|Angka kesakitan per 100.000,12", {}, "A 2019 1|B 2019 3"),
        ("#,tahun,kasus|1,2019,5|2,2020,6", {}, "all 2019 5|all 2020 6"),
        ("Puskesmas,2020,,|,Jan,Feb,Total|A,1,2,3", {}, "A 2020-01 1|A 2020-02 2"),
        ("tahun,1-4 tahun|2019,1|2020,4", {}, "all 2019 1|all 2020 4"),
        ("kab,kasus|Tahun 2020,|A,5|Tahun 2021,|A,7", {}, "A 2020 5|A 2021 7"),
        ("tanggal,kasus|13/03/2020 10.30,1", {}, "all 2020-03-13 1"),
        (
            "kab,month,n|A,2020-11,1|A,2020-12,1|B,2020-01,2|B,2020-11,2",
            {},
            "A 2020-11 1|A 2020-12 1|B 2020-01 2|B 2020-11 2",
        ),
    ],
)
def test_look_alike_forms(tmp_path, text, options, expected):
    frame = read(tmp_path, text.replace("|", "\n"), **options)
    assert "|".join(f"{r} {p} {v:g}" for (r, p), v in counts(frame).items()) == expected


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("kab,Meninggal 2019,Meninggal 2020|A,1,2", {"value": "kasus"}, "no column 'kasus'"),
        ("kab,2019,2020,Jumlah|A,1,2,3", {"value": "Jumlah"}, "not among them"),
        ("Tahun 2020|kab,Jan,Febuari,Maret|A,1,2,3", {}, "'Febuari' stands among the periods"),
        ("tahun,kasus,tanggal update|2019,1,2021-01-05|2020,2,2021-01-06", {}, "disagree"),
        ("tahun,umur,kasus|2019,<5,1", {"where": {"umur": ">5"}}, "no row has"),
        ("date,cases|Mar 1,1|Mar 2,2|Apr 1,3|Apr 2,4", {}, "no year"),
        ("tanggal,kasus|20-03-01,1|20-03-02,2|20-03-13,3", {}, "year may be first or last"),
        ("Kasus 2020|tanggal,kasus|30 Des,1|31 Des,2|1 Jan,3|2 Jan,4", {}, "starts again"),
        ("tahun,bulan,kasus|2020,Nov,5|,Des,6|,Jan,7|,Feb,8", {}, "starts again"),
        ("year,cases|2008/09,1|2009/10,2", {}, "season or a month"),
        ("kab,2018,2019|A,1,2||kab,2020,2021|B,5,6", {}, "line 4.*second table"),
        ("day,n|1,10|2,40|3,0", {"cumulative": True}, "too far"),
    ],
)
def test_look_alike_forms_that_are_refused(tmp_path, text, options, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text.replace("|", "\n"), **options)
