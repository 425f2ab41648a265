"""Tables of columns, and CSV that is safe to open in a spreadsheet program."""

import csv
import io
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from itertools import chain, islice
from typing import Any, TextIO

_CHUNK = 500  # rows written at a time

Table = dict[str, Any]  # heading -> column


def rows_to_table(rows: Iterable[Mapping[str, Any]]) -> Table:
    listed = list(rows)
    columns = dict.fromkeys(key for row in listed for key in row)
    return {key: [row.get(key) for row in listed] for key in columns}


def stacked(tables: Mapping[str, Table], key: str) -> Table:
    """Several tables one under another, told apart by the column `key`."""
    return rows_to_table(
        {key: name, **dict(zip(table, row, strict=True))}
        for name, table in tables.items()
        for row in zip(*table.values(), strict=True)
    )


def write_rows(
    stream: TextIO, header: Sequence[str], rows: Iterable[Sequence[str | float]]
) -> None:
    """For a long table, whose names, periods and counts each stand many times."""
    cell, remaining = cache(_cell), chain([header], rows)
    while chunk := list(islice(remaining, _CHUNK)):
        stream.write(_csv(chunk, cell))


def to_csv(table: Table) -> bytes:
    return _csv([list(table), *zip(*table.values(), strict=True)], _cell).encode()


def _csv(rows: Iterable[Sequence[Any]], cell: Callable[[Any], Any]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(cell, row) for row in rows)
    return text.getvalue()


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return (
            "" if math.isnan(value) else f"{value:.15g}" if value.is_integer() else f"{value:.10g}"
        )
    # An apostrophe keeps Excel from running text as a formula; the reader takes it off again.
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")):
        return value if value[1:].replace(".", "", 1).isdigit() and value[0] == "-" else f"'{value}"
    return value
