"""Where a table begins: its title, its header rows and its first row of data."""

import re
from itertools import pairwise

import numpy as np

from epifit.cases import vocabulary
from epifit.cases.labels import recognise
from epifit.cases.numbers import is_number
from epifit.cases.table import Column, Table
from epifit.errors import InputError
from epifit.formats.grid import Grid
from epifit.language import Notice, notice

_SEARCHED_ROWS = 200

Row = list[str]


def find_table(grid: Grid, notes: list[Notice], quote_title: bool) -> Table:
    used = np.flatnonzero(grid.cells.any(axis=0))
    top = [[grid.texts[c] for c in cells] for cells in grid.cells[:_SEARCHED_ROWS, used]]
    main = _main_header(top, grid)
    first, last = _header_span(top, main)
    begin = last + 1
    while begin + 1 < len(top) and _is_decoration(top[begin], top[begin + 1]):
        begin += 1
    if begin == len(grid.cells):
        raise InputError("the table has a header and no rows", "Add the counts.", grid.source)
    _refuse_overflow(grid, begin, int(grid.widths[first : last + 1].max()))

    columns = []
    for position, parts in zip(used, _names(top[first : last + 1]), strict=True):
        cells = grid.cells[begin:, position]
        if parts or cells.any():
            columns.append(Column.of(parts or (f"column {position + 1}",), grid.texts, cells))
    title = " ".join(cell for row in top[:first] for cell in row if cell)
    if title and quote_title:
        notes.append(notice("read.title", title=title[:200]))
    if grid.lines[first]:  # a format that names its columns itself has no such line
        notes.append(notice("read.header", lines=grid.lines[first : last + 1].tolist()))
    return Table(grid, title, columns, np.arange(begin, len(grid.cells)))


def _filled(row: Row) -> list[str]:
    return [cell for cell in row if cell]


def _is_value(cell: str) -> bool:
    return bool(cell) and (is_number(cell) or cell in vocabulary.DASHES or bool(recognise(cell)))


def _lists_periods(row: Row) -> bool:
    """Whether the row's values are all periods, as in `Region, 2018, 2019`."""
    values = [cell for cell in row if _is_value(cell)]
    if all(map(recognise, values)):
        return bool(values)
    counts = [int(cell) for cell in values if cell.isascii() and cell.isdigit()]
    steps = {b - a for a, b in pairwise(counts) if b != 1}
    return len(counts) == len(values) > 1 and steps == {1}


def _is_title(row: Row) -> bool:
    cells = _filled(row)
    return (
        len(cells) < 2
        or cells[0].endswith(":")
        or re.match("#.", cells[0]) is not None
        or cells[1][0] == ":"
    )


def _main_header(top: list[Row], grid: Grid) -> int:
    """The row that names the most columns, among those above the first data."""
    counts = sorted(len(_filled(row)) for row in top if any(map(_is_value, row)))
    usual = counts[len(counts) // 2] if counts else 2
    best: int | None = None
    for index, row in enumerate(top):
        over_periods = len(_filled(row)) == 1 and not row[0] and usual == 2 and _lists_periods(row)
        if _is_title(row) and not over_periods:
            continue
        if any(map(_is_value, row)):
            named = 0 if best is None else len(_filled(top[best]))
            if 2 * named > usual or (best is not None and _completes(top[best], row)):
                break
            if not _lists_periods(row):
                if 2 * len(_filled(row)) > usual:
                    break
                continue  # a line such as `Updated, 2024`
            if 2 * len(_filled(row)) > usual:
                return index
        elif best is None or _rank(row) >= _rank(top[best]):
            best = index
    if best is None:
        raise InputError(
            "no header row was found",
            "Put the column names in a row above the data, and separate columns by commas, "
            "semicolons or tabs.",
            grid.place(0),
        )
    return best


def _rank(row: Row) -> tuple[int, bool]:
    known = any(vocabulary.time_role(c) or vocabulary.region_level(c) is not None for c in row)
    return len(_filled(row)), known


def _open_columns(row: Row) -> list[int]:
    """Columns that this header row does not tell apart."""
    return [i for i, cell in enumerate(row) if not cell or row.count(cell) > 1]


def _completes(upper: Row, lower: Row) -> bool:
    """Whether `lower` is a second header row that divides the merged cells of `upper`."""
    if any(map(_is_value, lower)):
        # Periods under a merged cell leave the label columns blank, or repeat their names.
        labels = [(a, b) for a, b in zip(upper, lower, strict=True) if b and not _is_value(b)]
        named = all(not a or a == b or vocabulary.is_total(b) for a, b in labels)
        if not (_lists_periods(lower) and named) or (_is_value(lower[0]) and len(lower) > 1):
            return False
    divided = any(lower[i] for i in _open_columns(upper) if i > 0)
    return divided and (len(_filled(lower)) > 1 or not lower[0])


def _header_span(top: list[Row], main: int) -> tuple[int, int]:
    first = last = main
    while (
        last + 1 < len(top)
        and last - main < 2
        and _completes(_merged(top[main : last + 1]), top[last + 1])
    ):
        last += 1
    while first > 0 and main - first < 2:
        above = top[first - 1]
        merged = _merged(top[first : last + 1])
        adds = any(above[i] for i in _open_columns(merged))
        spans_periods = not above[0] and _lists_periods(top[first])
        if (_is_title(above) and above[0]) or not (adds or spans_periods or _repeats(merged)):
            break
        first -= 1
    return first, last


def _repeats(row: Row) -> bool:
    cells = _filled(row)
    return len(set(cells)) < len(cells)


def _merged(rows: list[Row]) -> Row:
    return [" ".join(parts) for parts in _names(rows)]


def _names(rows: list[Row]) -> list[tuple[str, ...]]:
    """Each column's header cells. A merged cell reaches right, over the cells beneath it."""
    names: list[tuple[str, ...]] = []
    previous = [""] * len(rows)
    for cells in map(list, zip(*rows, strict=True)):
        inherits = any(previous[1:])
        for level in range(len(cells) - 1):
            inherits = inherits and not cells[level]
            if inherits and any(cells[level + 1 :]):
                cells[level] = previous[level]
        previous = cells if any(cells) else previous
        names.append(tuple(dict.fromkeys(_filled(cells))))
    return names


def _is_decoration(row: Row, below: Row) -> bool:
    """A row that numbers the columns, (1) (2) (3), as statistical yearbooks have."""
    cells = _filled(row)
    digits = [re.sub(r"^[(\[-](\d+)[)\]]?$", r"\1", cell) for cell in cells]
    if len(cells) < 2 or digits != [str(i) for i in range(1, len(cells) + 1)]:
        return False
    return digits != cells or any(
        a and b and not is_number(b) for a, b in zip(row, below, strict=True)
    )


def _refuse_overflow(grid: Grid, begin: int, width: int) -> None:
    """A number beyond the header's last column means that a cell was cut at a delimiter."""
    for row in (begin + np.flatnonzero(grid.cells[begin:, width:].any(axis=1))).tolist():
        cells = grid.row(row)
        if any(map(is_number, cells[width:])) and not vocabulary.is_footnote(_filled(cells)[0]):
            raise InputError(
                f"the row has {grid.widths[row]} cells and the header has {width}",
                "Put quotes round a cell that holds a comma, or add the missing column name.",
                grid.place(row),
            )
