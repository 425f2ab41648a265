"""Excel and OpenDocument workbooks."""

import datetime
import io
import zipfile
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

import numpy as np
from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from epifit.errors import InputError, listed, setting, suggest
from epifit.formats.grid import Grid, Rows, cell_text, check_size, grid_of
from epifit.formats.marks import Marks, scan
from epifit.language import notice

ALL_SHEETS = "*"


def read_workbook(path: Path, raw: bytes, wanted: Sequence[str], skip_hidden: bool) -> list[Grid]:
    try:
        marks_of = cache(scan(raw, str(path)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))

        @cache
        def load(name: str) -> CalamineSheet:
            marks_of(name)
            return book.get_sheet_by_name(name)

        names = _chosen(book, wanted, lambda name: bool(load(name).height), str(path))
        return [_grid(path, load(name), marks_of(name), skip_hidden) for name in names]
    except (
        CalamineError,
        zipfile.BadZipFile,
        ParseError,
        ExpatError,
        KeyError,
        ValueError,
    ) as error:
        remedy = "Open it in a spreadsheet program and save it again, without a password."
        raise InputError(f"the workbook cannot be read ({error})", remedy, str(path)) from None


def _chosen(
    book: CalamineWorkbook, wanted: Sequence[str], has_cells: Callable[[str], bool], source: str
) -> list[str]:
    """A hidden sheet is read only when it is asked for, or nothing else has cells."""
    names = book.sheet_names
    if wanted and ALL_SHEETS not in wanted:
        by_name = {str(i): name for i, name in enumerate(names, 1)}
        by_name |= {name.strip().casefold(): name for name in names}
        for name in wanted:
            if name.strip().casefold() not in by_name:
                raise InputError(f"there is no sheet '{name}'", suggest(name, names), source)
        return list(dict.fromkeys(by_name[name.strip().casefold()] for name in wanted))
    sheets = [one for one in book.sheets_metadata if one.typ == SheetTypeEnum.WorkSheet]
    visible = [one.name for one in sheets if one.visible == SheetVisibleEnum.Visible]
    filled = [*filter(has_cells, visible)] or [*filter(has_cells, names)] or names[:1]
    if len(filled) > 1 and not wanted:
        sizes = {name: book.get_sheet_by_name(name).height for name in filled}
        remedy = (
            f"Choose one, as with {setting('sheet', max(filled, key=sizes.__getitem__))}. "
            "To read several as one table, list them, or repeat the option; '*' is all."
        )
        raise InputError(f"the workbook has several sheets: {listed(filled)}", remedy, source)
    return filled


def _grid(path: Path, sheet: CalamineSheet, marks: Marks, skip_hidden: bool) -> Grid:
    source = f"{path}, sheet '{sheet.name}'"
    last_row, last_column = sheet.end or (0, 0)
    check_size((last_row + 1) * (last_column + 1), source)
    grid = grid_of(source, _rows(sheet, marks))
    notes = [notice("read.sheet", sheet=sheet.name)]
    hidden = np.isin(grid.lines - 1, list(marks.hidden_rows))
    if hidden.any():
        details = {"count": int(hidden.sum()), "rows": grid.lines[hidden][:20].tolist()}
        notes.append(notice("read.hidden" if skip_hidden else "hidden_rows", **details))
    if skip_hidden and not hidden.all():
        shown = ~hidden
        grid = replace(
            grid, cells=grid.cells[shown], lines=grid.lines[shown], widths=grid.widths[shown]
        )
    epoch = datetime.date(1904, 1, 1) if marks.from_1904 else grid.epoch
    return replace(grid, notes=notes, row_word="row", name=sheet.name, epoch=epoch)


def _rows(sheet: CalamineSheet, marks: Marks) -> Rows:
    odd: defaultdict[int, dict[int, str]] = defaultdict(dict)
    for (row, column), text in marks.cells.items():
        odd[row][column] = text
    rows = sheet.to_python(skip_empty_area=False)
    width = max([len(rows[0]) if rows else 0, *(column + 1 for _, column in marks.cells)])
    for number in range(max(len(rows), max(odd, default=0) + 1)):
        texts = list(map(cell_text, rows[number])) if number < len(rows) else []
        texts += [""] * (width - len(texts))
        for column, text in odd.get(number, {}).items():
            texts[column] = texts[column] or text
        yield number + 1, texts
