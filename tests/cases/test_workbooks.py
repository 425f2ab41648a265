"""What a workbook holds besides its values, and files too large to hold."""

import datetime
import sys
import zipfile

import openpyxl
import pytest
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import epifit
from epifit.errors import InputError
from support import epifit_process

YEARS = [["year", "cases"], [2019, 8], [2020, 3], [2021, 5]]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


@pytest.fixture
def read(tmp_path):
    def run(book, **options):
        book.save(tmp_path / "book")
        return epifit.read(tmp_path / "book", **options)

    return run


@pytest.mark.parametrize(("cell", "problem"), [("#REF!", "'#REF!'"), ("=B2+1", "no saved value")])
def test_a_cell_without_a_value_is_named(read, cell, problem):
    book = workbook(S=YEARS)
    book["S"]["B3"] = cell
    with pytest.raises(InputError, match=f"row 3, column 'cases'.*{problem}"):
        read(book)


def test_hidden_rows(read):
    book = workbook(S=YEARS)
    book["S"].row_dimensions[3].hidden = True
    frame = read(book)
    assert frame.value.tolist() == [8, 3, 5]
    assert any("hidden" in note and "row 3" in note for note in frame.attrs["notes"])
    assert read(book, hidden="skip").value.tolist() == [8, 5]


def test_errors_and_hidden_rows_of_an_old_workbook(read):
    book = xlwt.Workbook()
    sheet = book.add_sheet("S")
    for r, row in enumerate(YEARS):
        sheet.write(r, 0, row[0])
        sheet.row(r).set_cell_error(1, "#DIV/0!") if r == 2 else sheet.write(r, 1, row[1])
    sheet.row(2).hidden = True
    with pytest.raises(InputError, match="#DIV/0!"):
        read(book)
    assert read(book, hidden="skip").value.tolist() == [8, 5]


def test_a_hidden_sheet_is_passed_over(read):
    book = workbook(Draft=[["year", "cases"], [2019, 999]], Final=YEARS)
    book["Draft"].sheet_state = "hidden"
    book.active = 1
    assert read(book).value.tolist() == read(book, sheet="*").value.tolist() == [8, 3, 5]


def test_days_counted_from_1904(read):
    serial = (datetime.date(2021, 6, 1) - datetime.date(1904, 1, 1)).days
    book = workbook(S=[["date", "cases"], [serial, 8], [serial + 1, 3]])
    book.epoch = CALENDAR_MAC_1904
    assert read(book).period.tolist() == ["2021-06-01", "2021-06-02"]


def test_a_sheet_for_each_year(read, cli, tmp_path):
    book = workbook(
        **{"2020": [["Bulan", "Kasus"], ["Des", 8]], "2021": [["bulan", "kasus"], ["Jan", 3]]}
    )
    with pytest.raises(InputError, match="several sheets"):
        read(book)
    printed = cli("read", tmp_path / "book", "--sheet", "2020", "--sheet", "2021").out
    assert printed.splitlines()[1:] == ["all,2020-12,Kasus,8", "all,2021-01,Kasus,3"]


def test_sheets_of_cases_and_of_deaths_are_not_stacked(read):
    with pytest.raises(InputError, match="--sheet Kasus"):
        read(workbook(Meninggal=YEARS, Kasus=YEARS), sheet="*", duplicates="sum")


def huge_csv(path):
    with path.open("wb") as file:
        file.write(b"a,b,c,d,e,f,g,h,i,j\n")
        for _ in range(200):
            file.write(b"1,2,3,4,5,6,7,8,9,0\n" * 50_000)


def far_ods(path):
    names = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    cell = '<table:table-cell office:value-type="float" office:value="1"/>'
    content = (
        f"<office:document-content {names}><office:body><office:spreadsheet>"
        '<table:table table:name="S">'
        f"<table:table-row>{cell}</table:table-row>"
        '<table:table-row table:number-rows-repeated="900000"><table:table-cell/></table:table-row>'
        f'<table:table-row><table:table-cell table:number-columns-repeated="9000"/>{cell}'
        "</table:table-row></table:table></office:spreadsheet></office:body></office:document-content>"
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", content)


def far_xlsx(path):
    book = workbook(S=YEARS)
    book["S"]["XAA900000"] = 1
    book.save(path)


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
@pytest.mark.parametrize("write", [huge_csv, far_ods, far_xlsx])
def test_too_many_cells_are_refused_within_2_gb(tmp_path, write):
    resource = pytest.importorskip("resource")

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))

    write(path := tmp_path / "table")
    done = epifit_process("read", path, preexec_fn=cap)
    path.unlink()
    assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr
    assert "passes the limit" in done.stderr
