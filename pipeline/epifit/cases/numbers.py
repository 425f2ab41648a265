"""Numbers as people write them. The decimal mark is decided once for a whole column."""

import re

import numpy as np

from epifit.arrays import Array
from epifit.cases import vocabulary
from epifit.cases.schema import ReadOptions
from epifit.cases.table import Column, Table
from epifit.errors import InputError, setting
from epifit.formats.grid import UNSAVED
from epifit.language import Notice, notice

_MARKS = {"point": (".", ","), "comma": (",", ".")}  # decimal mark, thousands mark
_NUMBERS = {
    style: re.compile(
        rf"[-+−]?(?=[{point}]?\d)"
        rf"([1-9]\d{{0,2}}(?P<mark>[{group} '’])\d{{3}}((?P=mark)\d{{3}})*([{point}]\d*)?"
        rf"|\d*([{point}]\d*)?([eE][-+]?\d{{1,2}})?) ?%?",
        re.ASCII,
    )
    for style, (point, group) in _MARKS.items()
}
_PLAIN = {
    style: str.maketrans({point: ".", "−": "-"} | dict.fromkeys(f"{group} '’%", ""))
    for style, (point, group) in _MARKS.items()
}


def is_number(text: str) -> bool:
    return any(pattern.fullmatch(text) for pattern in _NUMBERS.values())


def is_numeric(column: Column) -> bool:
    """Whether most of what the column holds are numbers."""
    sample = column.sample()
    numbers = sum(is_number(text) or vocabulary.is_error(text) for text in sample)
    return bool(sample) and 2 * numbers >= len(sample)


def are_whole(column: Column) -> bool:
    """Whether one decimal mark makes all of its numbers whole."""
    sample = [text for text in column.sample() if is_number(text)]
    return any(all(_value(text, style) % 1 == 0 for text in sample) for style in _MARKS)


def rough_numbers(column: Column) -> Array:
    """The whole numbers of a column, with 0 for the rest: enough to recognise a total by."""
    readings = [[_value(text, style) for style in _MARKS] for text in column.texts]
    return np.array([max((x for x in both if x % 1 == 0), default=0.0) for both in readings])[
        column.codes
    ]


def read_numbers(
    table: Table, column: Column, options: ReadOptions, notes: list[Notice], *, counts: bool
) -> Array:
    """Each row's number, NaN where it has none. `counts` says that they are whole."""
    values = np.full(len(column.texts), np.nan)
    marked = []
    for code, text in enumerate(column.texts):
        if text.isascii() and text.isdigit():
            values[code] = float(text)
        elif text in vocabulary.DASHES and options.dash == "zero":
            values[code] = 0
        elif is_number(text):
            marked.append(code)
    if not marked:
        return values[column.codes]
    texts = [column.texts[code] for code in marked]
    readings = {
        style: np.array([_value(text, style) for text in texts])
        for style in ([options.decimal] if options.decimal else _MARKS)
    }
    possible = {style: read for style, read in readings.items() if not np.isnan(read).any()}
    if not possible:
        raise _mixed_marks(table, column, marked, readings)
    style = next(iter(possible))
    if len(possible) == 2 and (differ := possible["point"] != possible["comma"]).any():
        first = int(np.argmax(differ))
        style = max(possible, key=lambda style: abs(possible[style][first]))
        grouped = possible[style]
        # 12.000 and 5.000, alone, may as well be whole numbers printed with three decimals.
        only_zeros = not np.any(grouped % 1000) and not np.any(values > 0)
        if not counts or only_zeros or np.any(grouped % 1):
            small, large = sorted(read[first] for read in possible.values())
            problem = f"'{texts[first]}' is ambiguous: it may be {small:g} or {large:g}"
            remedy = f"Name the decimal mark with {setting('decimal', 'point')}, or comma."
            raise table.cell_error(column, marked[first], problem, remedy)
    example = next((i for i, text in enumerate(texts) if _needs_note(text, style)), None)
    if example is not None:
        read = f"{possible[style][example]:.15g}"
        notes.append(notice("read.numbers", column=column.name, text=texts[example], value=read))
    values[marked] = possible[style]
    return values[column.codes]


def _value(text: str, style: str) -> float:
    if not _NUMBERS[style].fullmatch(text):
        return np.nan
    return float(text.translate(_PLAIN[style])) / (100 if text.endswith("%") else 1)


def _needs_note(text: str, style: str) -> bool:
    return text.translate(_PLAIN[style]) != text


def is_unreadable(text: str) -> bool:
    return (
        not (text.isdigit() and text.isascii())
        and not is_number(text)
        and not vocabulary.is_missing(text)
    )


def not_a_number(table: Table, column: Column, row: int, unreadable: Array) -> InputError:
    """For one of the column's `unreadable` rows, with the next few."""
    text = column.text(row)
    later = row + 1 + np.flatnonzero(unreadable[row + 1 : row + 10_000])[:5]
    others = ", ".join(
        f"'{column.text(i)}' in {table.grid.row_word} {table.line(i)}" for i in later
    )
    problem, remedy = f"'{text}' is not a number", "Correct it, or leave it blank if unknown."
    if text == UNSAVED:
        problem = "the cell is a formula with no saved value"
        remedy = "Open the workbook in a spreadsheet program, and save it again."
        others = ", ".join(f"row {table.line(i)}" for i in later)
    return table.row_error(column, row, problem + f" (also {others})" * bool(others), remedy)


def _mixed_marks(
    table: Table, column: Column, marked: list[int], readings: dict[str, Array]
) -> InputError:
    first, *second = (marked[int(np.argmax(np.isnan(read)))] for read in readings.values())
    if not second:
        problem = f"'{column.texts[first]}' is not a number with a decimal {next(iter(readings))}"
        return table.cell_error(column, first, problem, "Correct it, or leave out `decimal`.")
    problem = f"'{column.texts[first]}' and '{column.texts[second[0]]}' use different decimal marks"
    return table.cell_error(column, first, problem, "Write the whole column in one way.")
