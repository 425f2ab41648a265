"""Parquet, through the optional pyarrow."""

import io
from dataclasses import replace
from decimal import Decimal
from itertools import chain
from pathlib import Path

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
        rows = (
            row
            for batch in file.iter_batches()
            for row in zip(*(map(_text, one.to_pylist()) for one in batch.columns), strict=True)
        )
        grid = grid_of(str(path), enumerate(chain([file.schema_arrow.names], rows)))
    except (pyarrow.ArrowException, OSError) as error:
        problem = f"the Parquet file cannot be read ({error})"
        raise InputError(problem, "Export it again, or save it as CSV.", str(path)) from None
    return replace(grid, notes=[notice("read.parquet")], row_word="row")


def _text(value: object) -> str:
    return cell_text(float(value) if isinstance(value, Decimal) else value)
