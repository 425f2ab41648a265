"""What a workbook's reader passes over: errors, unsaved formulas, hidden rows and the epoch.

It also finds each sheet's extent, since the reader sets memory aside for the whole rectangle up to
the furthest cell, and ends the process if that fails.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.parsers import expat

from epifit.formats.grid import UNSAVED, check_size, check_unpacked

MAX_ODS_CELLS = 10_000_000

_MOST_REPEATS = 10_000  # of a hidden row, which ODS may repeat to the sheet's end
_ERROR = re.compile(rb'<(?:\w+:)?c ([^>]*\bt="e"[^>]*)(?<!/)>.*?<(?:\w+:)?v>([^<]*)', re.S)
_NO_VALUE = re.compile(
    rb"<(?:\w+:)?c ([^>]*)><(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</[\w:]+>)"
    rb"(?:<(?:\w+:)?v ?/>|<(?:\w+:)?v></[\w:]+>)?</(?:\w+:)?c>"
)
_FILLED = re.compile(rb' r="([A-Z]+)(\d+)"[^>/]*>')


@dataclass
class Marks:
    """Rows and columns count from 0."""

    cells: dict[tuple[int, int], str] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    from_1904: bool = False


def scan(raw: bytes, source: str) -> Callable[[str], Marks]:
    """A function from a sheet's name to its marks, to be called before that sheet is read."""
    if not raw.startswith(b"PK"):
        return lambda sheet: _xls(raw, sheet)
    archive = zipfile.ZipFile(io.BytesIO(raw))
    check_unpacked(sum(entry.file_size for entry in archive.infolist()), source)
    if "content.xml" in archive.namelist():
        sheets = _Ods(source).read(archive)  # at once, as the reader loads them all on opening
        return lambda sheet: sheets.get(sheet, Marks())
    if "xl/workbook.xml" in archive.namelist():
        return lambda sheet: _xlsx(archive, sheet, source)
    return lambda sheet: Marks()


def _xlsx(archive: zipfile.ZipFile, sheet: str, source: str) -> Marks:
    book, links = (
        ElementTree.fromstring(archive.read(f"xl/{name}"))
        for name in ("workbook.xml", "_rels/workbook.xml.rels")
    )
    entry = next(one for one in book.iterfind(".//{*}sheet") if one.get("name") == sheet)
    link = next(value for key, value in entry.items() if key.endswith("}id"))
    target = next(one.get("Target", "") for one in links if one.get("Id") == link)
    xml = archive.read(posixpath.join("/xl", target).lstrip("/"))
    columns, rows = set(), set()
    for found in _FILLED.finditer(xml):
        columns.add(found[1])
        rows.add(found[2])
    height = max(map(int, rows), default=0)
    check_size(height * max(map(_column_number, columns), default=0), source)

    marks = Marks()
    marks.from_1904 = any(
        one.get("date1904") in ("1", "true") for one in book.iterfind("{*}workbookPr")
    )
    odd = _ERROR.findall(xml) if b't="e"' in xml else []
    if b"f>" in xml:
        # A formula of the type `str` has been computed, and gave an empty text.
        odd += [(cell, UNSAVED.encode()) for cell in _NO_VALUE.findall(xml) if b'"str"' not in cell]
    for attributes, text in odd:
        if place := re.search(rb'\br="([A-Z]+)(\d+)"', attributes):
            marks.cells[int(place[2]) - 1, _column_number(place[1]) - 1] = text.decode()
    hidden = rb'<(?:\w+:)?row (?=[^>]*hidden="(?:1|true)")[^>]*?\br="(\d+)"'
    if b"hidden=" in xml:
        marks.hidden_rows = {int(number) - 1 for number in re.findall(hidden, xml)}
    return marks


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**i for i, letter in enumerate(reversed(letters)))


def _xls(raw: bytes, sheet: str) -> Marks:
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=raw, formatting_info=True, on_demand=True, logfile=io.StringIO()
        )
        page = book.sheet_by_name(sheet)
    except Exception:  # it is stricter than the reader of the cells, which has the last word
        return Marks()
    errors = {
        (row, column): xlrd.error_text_from_code.get(page.cell_value(row, column), "#VALUE!")
        for row in range(page.nrows)
        for column, kind in enumerate(page.row_types(row))
        if kind == xlrd.XL_CELL_ERROR
    }
    hidden = {row for row, about in page.rowinfo_map.items() if about.hidden}
    return Marks(errors, hidden, book.datemode == 1)


class _Ods:
    """Follows the position through rows and cells that say how often they repeat."""

    def __init__(self, source: str) -> None:
        self._source = source
        self._sheets: dict[str, Marks] = {}
        self._marks, self._from_1904 = Marks(), False
        self._rows = self._columns = range(0)
        self._width = self._earlier_cells = self._cells = 0

    def read(self, archive: zipfile.ZipFile) -> dict[str, Marks]:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        with archive.open("content.xml") as stream:
            parser.ParseFile(stream)
        return self._sheets

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in ("table:table-cell", "table:covered-table-cell"):
            self._cell(attributes)
        elif tag == "table:table-row":
            repeats = int(attributes.get("table:number-rows-repeated", 1))
            self._rows, self._columns = range(self._rows.stop, self._rows.stop + repeats), range(0)
            if attributes.get("table:visibility") in ("collapse", "filter"):
                self._marks.hidden_rows.update(self._rows[:_MOST_REPEATS])
        elif tag == "text:p":
            self._filled()
            # A computed formula that gave an empty text has a paragraph and no type.
            if self._marks.cells.get(place := (self._rows.start, self._columns.start)) == UNSAVED:
                del self._marks.cells[place]
        elif tag == "table:table":
            self._marks = self._sheets[attributes["table:name"]] = Marks(from_1904=self._from_1904)
            self._rows, self._width, self._earlier_cells = range(0), 0, self._cells
        elif tag == "table:null-date":
            self._from_1904 = attributes.get("table:date-value", "").startswith("1904")

    def _cell(self, attributes: dict[str, str]) -> None:
        repeats = int(attributes.get("table:number-columns-repeated", 1))
        self._columns = range(self._columns.stop, self._columns.stop + repeats)
        typed = "office:value-type" in attributes
        unsaved = "table:formula" in attributes and not typed
        if typed or unsaved or any(key.endswith("value") for key in attributes):
            self._filled()
        if unsaved or attributes.get("calcext:value-type") == "error":
            self._marks.cells[self._rows.start, self._columns.start] = (
                UNSAVED if unsaved else "#ERROR!"
            )

    def _filled(self) -> None:
        self._width = max(self._width, self._columns.stop)
        self._cells = self._earlier_cells + self._rows.stop * self._width
        # The reader takes several times the memory for a cell of ODS.
        check_size(self._cells, self._source, MAX_ODS_CELLS)
