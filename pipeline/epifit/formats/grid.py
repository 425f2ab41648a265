"""A grid of cells.

Each distinct text is held once and cells are indices into those texts, so later steps parse a
text once however often it stands, and a million rows stay small.
"""

import datetime
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, count, islice

import numpy as np

from epifit.arrays import Array
from epifit.errors import InputError
from epifit.language import Notice

MAX_FILE_MB = 500
MAX_UNPACKED_MB = 500
MAX_CELLS = 50_000_000

UNSAVED = "#FORMULA"  # stands for a formula whose value the workbook does not hold

_CHUNK = 500  # rows; few enough for Python's garbage collector not to go over them twice
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\ufeff\u00ad"))

Rows = Iterable[tuple[int, Sequence[str]]]  # each with its line in the file


@dataclass(frozen=True)
class Grid:
    source: str  # the file, and the sheet if it has any
    texts: list[str]  # texts[0] is the empty text
    cells: Array  # rows x columns
    lines: Array  # each row's line or row number in the file
    widths: Array  # each row's number of fields
    notes: Sequence[Notice] = ()
    row_word: str = "line"
    name: str = ""  # of the sheet, or else of the file
    epoch: datetime.date = datetime.date(1899, 12, 30)  # from which a spreadsheet counts days
    time_column: str | None = None  # where the format says which it is

    def row(self, index: int) -> list[str]:
        return [self.texts[cell] for cell in self.cells[index]]

    def place(self, row: int) -> str:
        return f"{self.source}, {self.row_word} {self.lines[row]}"


def grid_of(source: str, rows: Rows) -> Grid:
    index: defaultdict[str, int] = defaultdict(count().__next__)
    lookup = index.__getitem__
    lookup("")
    flat, lines, widths = ([np.zeros(0, np.int32)] for _ in range(3))
    height, width, remaining = 0, 0, iter(rows)
    while chunk := list(islice(remaining, _CHUNK)):
        numbers, fields = zip(*chunk, strict=True)
        widths.append(np.fromiter(map(len, fields), np.int32))
        height, width = height + len(chunk), max(width, int(widths[-1].max()))
        check_size(height * width, source)
        flat.append(np.fromiter(map(lookup, chain.from_iterable(fields)), np.int32))
        lines.append(np.array(numbers, np.int32))
    # Texts that differ only in spacing become one.
    tidy: defaultdict[str, int] = defaultdict(count().__next__)
    recode = np.array([tidy[_trimmed(text)] for text in index], dtype=np.int32)
    sizes = np.concatenate(widths)
    cells = np.zeros((height, width), dtype=np.int32)
    cells[np.arange(width) < sizes[:, None]] = np.concatenate([recode[part] for part in flat])
    filled = cells.any(axis=1)
    if not filled.any():
        raise InputError("the table is empty", "Check that this is the right file.", source)
    return Grid(source, list(tidy), cells[filled], np.concatenate(lines)[filled], sizes[filled])


def _trimmed(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]  # how exports keep Excel from dropping a leading zero
    elif text.startswith("'") and text[1:2] in tuple("=+-@0123456789") and text[-1] != "'":
        text = text[1:]
    return " ".join(text.split())


def check_size(cells: int, source: str, most: int = MAX_CELLS) -> None:
    if cells > most:
        problem = f"the table passes the limit of {most:,} cells"
        remedy = (
            "Delete the rows and columns that are not needed, and any stray cell far from them."
        )
        raise InputError(problem, remedy, source)


def check_unpacked(size: int, source: str) -> None:
    if size > MAX_UNPACKED_MB * 2**20:
        problem = f"unpacked, the file passes the limit of {MAX_UNPACKED_MB} MB"
        raise InputError(problem, "Save only the part that is needed, as CSV.", source)


def cell_text(cell: object) -> str:
    """A value that has a type, as text that can be read in only one way."""
    if isinstance(cell, datetime.date):
        return cell.isoformat()[:10]
    if isinstance(cell, float):
        text = f"{cell:.15g}"
        # A true number must not look like digits grouped in thousands.
        return f"{text}0" if re.search(r"\.\d{3}$", text) else text
    return "" if cell is None else str(cell)
