"""A text file or a workbook, to a grid of cells.

Each distinct text is held once and cells are indices into those texts, so later steps parse a
text once however often it stands, and a million rows stay small.
"""

import csv
import datetime
import io
import re
import zipfile
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count, islice
from pathlib import Path

import numpy as np

from epifit.arrays import Array
from epifit.cases.schema import ReadOptions, setting
from epifit.errors import InputError, listed, suggest
from epifit.language import Notice, notice
from epifit.textfile import decode, read_bytes

MAX_FILE_MB = 500
MAX_UNPACKED_MB = 500
MAX_CELLS = 50_000_000

_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DELIMITERS = {"\t": "tab", ";": ";", "|": "|", ",": ","}
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\ufeff\u00ad"))


@dataclass(frozen=True)
class Grid:
    source: str  # the file, and the sheet if it has any
    texts: list[str]  # texts[0] is the empty text
    cells: Array  # rows x columns
    lines: Array  # each row's line or row number in the file
    widths: Array  # each row's number of fields
    spreadsheet: bool

    def row(self, index: int) -> list[str]:
        return [self.texts[cell] for cell in self.cells[index]]

    def place(self, row: int) -> str:
        return f"{self.source}, {'row' if self.spreadsheet else 'line'} {self.lines[row]}"


def read_grid(path: Path, options: ReadOptions, notes: list[Notice]) -> Grid:
    raw = read_bytes(path, MAX_FILE_MB)
    if raw.startswith((_ZIP, _XLS)):
        sheet, rows = _sheet(path, raw, options.sheet)
        notes.append(notice("read.sheet", sheet=sheet))
        return _grid(f"{path}, sheet '{sheet}'", enumerate(rows, 1), spreadsheet=True)
    text, encoding = decode(raw, path, options.encoding)
    del raw
    if text.lstrip().startswith(("<", "%PDF", "{")):
        remedy = "Open it in a spreadsheet program and save it as CSV or xlsx."
        raise InputError("the file is a web page or a document, not a table", remedy, str(path))
    delimiter = _delimiter(text)
    notes.append(notice("read.text", encoding=encoding, delimiter=_DELIMITERS[delimiter]))
    if encoding == "cp1252" and not options.encoding:
        notes.append(notice("read.code_page"))
    return _grid(str(path), _records(text, delimiter, path), spreadsheet=False)


def _grid(source: str, rows: Iterable[tuple[int, Sequence[str]]], spreadsheet: bool) -> Grid:
    index: defaultdict[str, int] = defaultdict(count().__next__)
    lookup = index.__getitem__
    lookup("")
    flat: list[int] = []
    lines, widths = [], []
    for line, row in rows:
        flat.extend(map(lookup, row))
        lines.append(line)
        widths.append(len(row))
    width = max(widths, default=0)
    _check_size(len(widths) * width, source)
    # Texts that differ only in spacing become one.
    tidy: defaultdict[str, int] = defaultdict(count().__next__)
    recode = np.array([tidy[_trimmed(text)] for text in index], dtype=np.int32)
    sizes = np.array(widths, dtype=np.int32)
    cells = np.zeros((len(widths), width), dtype=np.int32)
    cells[np.arange(width) < sizes[:, None]] = recode[flat]
    filled = cells.any(axis=1)
    if not filled.any():
        raise InputError("the table is empty", "Check that this is the right file.", source)
    return Grid(
        source, list(tidy), cells[filled], np.array(lines)[filled], sizes[filled], spreadsheet
    )


def _trimmed(text: str) -> str:
    if not text.isascii():
        text = text.translate(_INVISIBLE)
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]  # how exports keep Excel from dropping a leading zero
    elif text.startswith("'") and text[1:2] in tuple("=+-@0123456789") and text[-1] != "'":
        text = text[1:]
    return " ".join(text.split())


def _check_size(cells: int, source: str) -> None:
    if cells > MAX_CELLS:
        problem = f"the table passes the limit of {MAX_CELLS:,} cells"
        raise InputError(problem, "Delete the rows and columns that are not needed.", source)


def _delimiter(text: str) -> str:
    """The delimiter that gives the most even rows and the most numbers."""
    head = text[:100_000]
    if stated := re.match(r'"?sep=([\t;|,])', head):
        return stated[1]
    lines = re.sub(r'"[^"]*"', "x", head).splitlines()[:200]

    def score(delimiter: str) -> int:
        rows = [line.split(delimiter) for line in lines if delimiter in line]
        even = max(Counter(map(len, rows)).values(), default=0)
        return even + sum(bool(re.fullmatch(r"[\d.,\s-]+", cell)) for row in rows for cell in row)

    rivals = sorted(_DELIMITERS, key=score, reverse=True)
    # `2015;1,234,567` holds more numbers when cut at its commas, but then no cell holds a `;`.
    for delimiter in "\t;":
        with_digits = [
            line for line in lines if re.search(rf"\d\s*{delimiter}|{delimiter}\s*\d", line)
        ]
        header = any(delimiter in line and line not in with_digits for line in lines)
        if header and 2 * len(with_digits) >= sum(map(bool, lines)) - 4 and len(with_digits) > 1:
            return delimiter
    return rivals[0]


def _records(text: str, delimiter: str, path: Path) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    line = 1
    unclosed = InputError("a quotation mark is opened and not closed", "Close or remove it.")
    try:
        for row in reader:
            if reader.line_num > line and any(_holds_rows(cell, delimiter) for cell in row):
                raise unclosed.at(f"{path}, line {line}")
            yield line, row
            line = reader.line_num + 1
    except csv.Error:
        raise unclosed.at(f"{path}, line {line}") from None


def _holds_rows(cell: str, delimiter: str) -> bool:
    """Whether a cell of several lines has swallowed rows of numbers."""
    row = re.compile(rf"{re.escape(delimiter)}\"?\d+\"?($|{re.escape(delimiter)})")
    return any(row.search(line) for line in islice(cell.splitlines(), 1, 20))


def _sheet(path: Path, raw: bytes, wanted: str | None) -> tuple[str, Iterator[list[str]]]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if raw.startswith(_ZIP):
            _check_archive(raw, str(path))
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        names = book.sheet_names
        if wanted is None:
            filled = [name for name in names if book.get_sheet_by_name(name).height]
            if len(filled) > 1:
                problem = f"the workbook has several sheets: {listed(filled)}"
                raise InputError(problem, f"Choose with {setting('sheet', filled[0])}.", str(path))
            name = (filled or names)[0]
        else:
            by_name = {str(i): n for i, n in enumerate(names, 1)}
            by_name |= {n.strip().casefold(): n for n in names}
            if wanted.strip().casefold() not in by_name:
                raise InputError(f"there is no sheet '{wanted}'", suggest(wanted, names), str(path))
            name = by_name[wanted.strip().casefold()]
        sheet = book.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (0, 0)
        _check_size((last_row + 1) * (last_column + 1), str(path))
        rows = sheet.to_python(skip_empty_area=False)
    except (CalamineError, zipfile.BadZipFile) as error:
        remedy = "Open it in a spreadsheet program and save it again, without a password."
        raise InputError(f"the workbook cannot be read ({error})", remedy, str(path)) from None
    return name, ([_cell_text(cell) for cell in row] for row in rows)


def _check_archive(raw: bytes, source: str) -> None:
    """Refuse a workbook too large to unpack, before the reader sets memory aside for it."""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_MB * 2**20:
            problem = f"unpacked, the workbook passes the limit of {MAX_UNPACKED_MB} MB"
            raise InputError(problem, "Save the sheet that is needed as CSV.", source)
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                # One stray value in a far corner makes the reader allocate the whole rectangle.
                xml = archive.read(name)
                columns = {*re.findall(rb'<c r="([A-Z]+)\d+"[^>/]*>', xml)}
                rows = re.findall(rb'<c r="[A-Z]+(\d+)"[^>/]*>', xml[-100_000:])
                widest = max((_column_number(letters) for letters in columns), default=0)
                _check_size(widest * max(map(int, rows), default=0), source)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**i for i, letter in enumerate(reversed(letters)))


def _cell_text(cell: object) -> str:
    if isinstance(cell, datetime.date):
        return cell.isoformat()[:10]
    if isinstance(cell, float):
        text = f"{cell:.15g}"
        # A true number must not look like digits grouped in thousands.
        return f"{text}0" if re.search(r"\.\d{3}$", text) else text
    return str(cell)
