"""Text with a delimiter between its cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

from epifit.errors import InputError
from epifit.formats.grid import Grid, check_size, grid_of
from epifit.language import notice

_DELIMITERS = {"\t": "tab", ";": ";", "|": "|", ",": ","}
_PIECE = 2**20  # characters


def read_text(path: Path, text: str, encoding: str, guessed: bool) -> Grid:
    if text[:1000].lstrip().startswith(("<", "%PDF")):
        remedy = "Open it in a spreadsheet program and save it as CSV or xlsx."
        raise InputError("the file is a web page or a document, not a table", remedy, str(path))
    delimiter = _delimiter(text)
    check_size(_fewest_cells(text, delimiter), str(path))
    notes = [notice("read.text", encoding=encoding, delimiter=_DELIMITERS[delimiter])]
    notes += [notice("read.code_page")] * (guessed and encoding == "cp1252")
    return replace(grid_of(str(path), _records(text, delimiter, path)), notes=notes)


def _fewest_cells(text: str, delimiter: str) -> int:
    """Counted without parsing. Quoted cells may hold delimiters or line ends, but seldom both."""
    lines = max(text.count("\n"), text.count("\r"))
    head = islice(csv.reader(text[:100_000].splitlines(), delimiter=delimiter), 200)
    return min(lines + text.count(delimiter), lines * max(map(len, head), default=0))


def _lines(text: str) -> Iterator[str]:
    """Piece by piece, since StringIO would hold the whole at four bytes a character."""
    begin = 0
    while begin < len(text):
        end = text.find("\n", begin + _PIECE) + 1 or len(text)
        yield from io.StringIO(text[begin:end], newline="")
        begin = end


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
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True)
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
