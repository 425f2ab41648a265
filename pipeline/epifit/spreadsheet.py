"""Tables of columns, and CSV that is safe to open in a spreadsheet program."""

import csv
import io
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TextIO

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


def write_rows(stream: TextIO, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)


def to_csv(table: Table) -> bytes:
    stream = io.StringIO()
    write_rows(stream, list(table), zip(*table.values(), strict=True))
    return stream.getvalue().encode()


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return (
            "" if math.isnan(value) else f"{value:.15g}" if value.is_integer() else f"{value:.10g}"
        )
    # An apostrophe keeps Excel from running text as a formula; the reader takes it off again.
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")):
        return value if value[1:].replace(".", "", 1).isdigit() and value[0] == "-" else f"'{value}"
    return value
