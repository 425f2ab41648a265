"""A reply of DHIS2's analytics API: rows of codes, with their names under `metaData`."""

import json
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

from epifit.errors import InputError
from epifit.formats.grid import Grid, cell_text, grid_of
from epifit.language import notice

_PERIOD, _PLACE = "period", "organisation unit"


def read_dhis2(path: Path, text: str) -> Grid:
    try:
        reply = json.loads(text)
        rows = _table(reply)
    except json.JSONDecodeError as error:
        problem = f"the file is not valid JSON ({error.msg})"
        raise InputError(problem, "Download it again.", f"{path}, line {error.lineno}") from None
    except (KeyError, TypeError, ValueError, AttributeError, RecursionError):
        problem = "this JSON is not a DHIS2 analytics reply, with `headers` and `rows` of values"
        raise InputError(problem, "Save the table as CSV or xlsx.", str(path)) from None
    return replace(
        grid_of(str(path), enumerate(rows)),
        notes=[notice("read.dhis2")],
        row_word="row",
        time_column=_PERIOD if _PERIOD in rows[0] else None,
    )


def _table(reply: Any) -> list[list[str]]:
    """With a column for each data item."""
    about = reply.get("metaData", {})
    names = about.get("names", {}) | {
        code: item.get("name", code) for code, item in about.get("items", {}).items()
    }
    headers = {header["name"]: header for header in reply["headers"]}
    records = [dict(zip(headers, row, strict=True)) for row in reply["rows"]]
    # A dimension that was asked for as a filter is in no row.
    only = {key: codes[0] for key, codes in about.get("dimensions", {}).items() if len(codes) == 1}
    dimensions = [key for key in ("pe", "ou") if key in headers or key in only]
    dimensions += [k for k, h in headers.items() if h.get("meta") and k not in ("dx", "pe", "ou")]
    values: dict[tuple[str, ...], dict[str, str]] = {}
    for record in (only | record for record in records):
        value = cell_text(float(record["value"])) if record["value"] not in ("", None) else ""
        values.setdefault(tuple(record[key] for key in dimensions), {})[
            record.get("dx", "value")
        ] = value
    items = list(dict.fromkeys(item for row in values.values() for item in row))
    uses = Counter(names.get(code, code) for code in {*items, *(c for key in values for c in key)})

    def named(code: str, dimension: str = "dx") -> str:
        if dimension == "pe":
            return re.sub(r"^(\d{4})(\d\d)$", r"\1-\2", code)  # here six digits are a month
        name = str(names.get(code, code))
        return name if uses[name] == 1 else f"{name} ({code})"

    titles = {key: header.get("column", key) for key, header in headers.items()}
    titles |= {"pe": _PERIOD, "ou": _PLACE}
    return [
        [*(titles[key] for key in dimensions), *map(named, items)],
        *(
            [*map(named, key, dimensions), *(row.get(i, "") for i in items)]
            for key, row in values.items()
        ),
    ]
