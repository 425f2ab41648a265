"""Parquet, through the optional pyarrow."""

import io
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from itertools import chain
from pathlib import Path
from typing import Any

from epifit.errors import InputError
from epifit.formats.grid import Grid, cell_text, check_size, grid_of
from epifit.language import notice


def read_parquet(path: Path, raw: bytes) -> Grid:
    try:
        import pyarrow
        from pyarrow import parquet
    except ImportError:
        remedy = "Install it with `pip install pyarrow`, or save the table as CSV."
        raise InputError("reading Parquet needs the package pyarrow", remedy, str(path)) from None
    try:
        file = parquet.ParquetFile(io.BytesIO(raw))
        check_size(file.metadata.num_rows * file.metadata.num_columns, str(path))
        about = (file.schema_arrow.pandas_metadata or {}).get("columns", ())
        types = {column["field_name"]: column["numpy_type"] for column in about}
        kinds = [types.get(name, "") for name in file.schema_arrow.names]
        rows = (
            row
            for batch in file.iter_batches()
            for row in zip(
                *map(_texts, (one.to_pylist() for one in batch.columns), kinds), strict=True
            )
        )
        grid = grid_of(str(path), enumerate(chain([file.schema_arrow.names], rows)))
    except (pyarrow.ArrowException, OSError) as error:
        problem = f"the Parquet file cannot be read ({error})"
        raise InputError(problem, "Export it again, or save it as CSV.", str(path)) from None
    return replace(grid, notes=[notice("read.parquet")], row_word="row")


def _texts(values: list[Any], pandas_type: str) -> Iterable[str]:
    if pandas_type.startswith("period["):  # stored as a count from 1970
        import pandas as pd

        unit = pandas_type.removeprefix("period[").removesuffix("]")
        labels = {n: str(pd.Period(ordinal=n, freq=unit)) for n in set(values) - {None}}
        return (labels.get(n, "") for n in values)
    return (cell_text(float(x) if isinstance(x, Decimal) else x) for x in values)
