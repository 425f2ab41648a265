"""A user's tables of contacts and of group sizes."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from epifit.arrays import Array
from epifit.cases import vocabulary
from epifit.cases.numbers import is_number, read_numbers
from epifit.cases.schema import ReadOptions
from epifit.cases.table import Column, Table
from epifit.errors import InputError, listed, suggest
from epifit.formats.grid import Grid
from epifit.formats.opening import read_grids
from epifit.model.ages import Band, bands
from epifit.model.schema import FileEntry, SizesEntry

_SINGLE_YEARS = 40  # rows, from which 0, 1, 2 are ages and not the numbers of the rows


def read_matrix(path: Path, entry: FileEntry) -> tuple[Array, list[str]]:
    """The contacts, with the labels of the groups if the file has any."""
    grid = _grid(path, entry)
    height, width = grid.cells.shape
    if width == 3 and height > 4:
        return _from_pairs(grid, entry)
    corner = height == width and not is_number(grid.row(0)[0])
    top, left = int(corner or height == width + 1), int(corner or width == height + 1)
    if height - top != width - left or height == top:
        problem = f"the contacts have {height} rows and {width} columns, so they are not square"
        raise InputError(problem, "Keep the matrix alone, with or without its labels.", grid.source)
    rows = np.arange(top, height)
    found = _numbers(
        grid, np.repeat(rows, len(rows)), grid.cells[top:, left:].ravel(), entry, False
    )
    down, across = (
        _labels([grid.row(i)[0] for i in range(top, height)] * left),
        _labels(grid.row(0)[left:] * top),
    )
    matrix = found.reshape(len(rows), -1)
    if down and sorted(down) == sorted(across):
        matrix = matrix[:, [across.index(label) for label in down]]
    elif down and across and [*bands(down).values()] != [*bands(across).values()]:
        problem = "the rows and the columns of the contacts name different groups"
        raise InputError(problem, "Give both the same labels.", grid.source)
    return matrix, down or across


def _from_pairs(grid: Grid, entry: FileEntry) -> tuple[Array, list[str]]:
    """A row for each pair: who has the contacts, with whom, and how many."""
    rows = np.arange(int(not is_number(grid.row(0)[2])), len(grid.cells))
    pairs = [tuple(grid.row(i)[:2]) for i in rows.tolist()]
    given = dict(zip(pairs, _numbers(grid, rows, grid.cells[rows, 2], entry, False), strict=True))
    labels = list(dict.fromkeys(pair[0] for pair in pairs))
    if (
        len(pairs) != len(labels) ** 2
        or any(pair[1] not in labels for pair in pairs)
        or len(given) < len(pairs)
    ):
        problem = "the contacts are neither a square nor one row for each pair of groups"
        raise InputError(problem, "Keep one place and one setting.", grid.source)
    return np.array([[given[a, b] for b in labels] for a in labels]), labels


def _labels(cells: list[str]) -> list[str]:
    """None where they only number the rows, as V1, V2 or 0, 1 do."""
    numbers = [int(found[1]) for cell in cells if (found := re.fullmatch(r"[VX]?(\d+)", cell))]
    counting = len(numbers) == len(cells) and all(b == a + 1 for a, b in pairwise(numbers))
    return [] if counting and len(cells) < _SINGLE_YEARS else cells


def read_sizes(path: Path, entry: SizesEntry, groups: Sequence[str]) -> dict[str, float]:
    """By the label in the first column that holds ages, or the groups' names."""
    grid = _grid(path, entry)
    columns = [[grid.texts[cell] for cell in cells] for cells in grid.cells.T]
    names = {vocabulary.key(group) for group in groups}

    def labelled(cells: list[str]) -> list[int]:
        ages = bands(cells)
        return [i for i, cell in enumerate(cells) if cell in ages or vocabulary.key(cell) in names]

    def rank(index: int) -> tuple[bool, int]:
        """A column of row numbers would pass for ages, so one with words or ranges comes first."""
        rows = labelled(columns[index])
        return any(not is_number(columns[index][i]) for i in rows), len(rows)

    key = max(range(max(len(columns) - 1, 1)), key=rank)
    rows = np.array(labelled(columns[key]), dtype=int)
    counts = {
        " ".join(filter(None, cells[: rows.min(initial=0)][-1:])) or f"column {i + 1}": i
        for i, cells in enumerate(columns)
        if i > key and any(is_number(cells[row]) for row in rows)
    }
    if entry.column and entry.column not in counts:
        raise InputError(
            f"there is no column '{entry.column}'", suggest(entry.column, counts), grid.source
        )
    if len(counts) != 1 and not entry.column:
        problem = f"the sizes have {len(counts)} columns of people ({listed(counts)})"
        raise InputError(problem, "Give two columns, or choose one with `column`.", grid.source)
    cells = grid.cells[:, counts[entry.column or next(iter(counts))]]
    for row in sorted({*range(rows[0], rows[-1])} - {*rows.tolist()}):
        if is_number(grid.texts[cells[row]]):
            problem = f"'{columns[key][row]}' is neither an age nor a group"
            raise InputError(
                problem,
                "Write it like 5-9; a spreadsheet may have made it a date.",
                grid.place(row),
            )
    labels = [columns[key][row] for row in rows]
    if len({*labels}) < len(labels):
        problem = "the sizes give a group more than once"
        raise InputError(
            problem, "Keep one place and one year, with the sexes added up.", grid.source
        )
    return dict(zip(labels, _numbers(grid, rows, cells[rows], entry, True).tolist(), strict=True))


def ages_of(labels: Sequence[str]) -> dict[str, Band]:
    """Bare numbers are where each band begins, and the last band has no end."""
    found = bands(labels)
    if unread := [label for label in labels if label not in found]:
        raise InputError(
            f"'{unread[0]}' is neither an age nor a group", "Write it like 5-9, or 75+."
        )
    ends = [band.low for band in found.values()][1:] + [math.inf]
    return {
        label: Band(band.low, end if label.isdigit() or math.isinf(end) else band.high)
        for (label, band), end in zip(found.items(), ends, strict=True)
    }


def _grid(path: Path, entry: FileEntry) -> Grid:
    grid = read_grids(path, entry.sheet, None, False)[0]
    return replace(grid, cells=grid.cells[:, grid.cells.any(axis=0)])


def _numbers(grid: Grid, rows: Array, cells: Array, entry: FileEntry, whole: bool) -> Array:
    column = Column.of(("people" if whole else "contacts",), grid.texts, cells)
    table, options = Table(grid, "", [column], rows), ReadOptions(decimal=entry.decimal)
    try:
        found = read_numbers(table, column, options, [], counts=whole)
    except InputError as error:
        remedy = "Correct it, or set `decimal: point` or `decimal: comma` beside this `file`."
        raise InputError(error.problem, remedy, error.place) from None
    for index in np.flatnonzero(~(found >= 0)).tolist():
        problem = f"'{column.text(index)}' is not a number from 0 up"
        raise InputError(problem, "Correct it; write 0 for none.", grid.place(rows[index]))
    return found
