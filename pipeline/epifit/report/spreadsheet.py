"""Tables as CSV that is safe to open in a spreadsheet program."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from typing import Any, TextIO


def write_rows(stream: TextIO, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)


def to_csv(table: dict[str, Any]) -> str:
    stream = io.StringIO()
    write_rows(stream, list(table), zip(*table.values(), strict=True))
    return stream.getvalue()


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return (
            "" if math.isnan(value) else f"{value:.15g}" if value.is_integer() else f"{value:.10g}"
        )
    # An apostrophe keeps Excel from running text as a formula; the reader takes it off again.
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")):
        return value if value[1:].replace(".", "", 1).isdigit() and value[0] == "-" else f"'{value}"
    return value
