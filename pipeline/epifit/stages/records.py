"""What stages hand on: plain dictionaries, lists and numbers."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from epifit.arrays import Array
from epifit.language import Notice
from epifit.study.region import Region

Record = dict[str, Any]
Done = Mapping[str, Record]  # stage -> its record
Table = dict[str, Any]  # column -> values


def plain(value: Any) -> Any:
    """The same value in the types of JSON."""
    if isinstance(value, Notice):
        return plain(asdict(value))
    if isinstance(value, Mapping):
        return {key: plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [plain(entry) for entry in value]
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def best_of(done: Done) -> dict[str, float]:
    """The fitted parameters at the best fit; none for a study on paper."""
    return dict(done["fit"]["best"]) if "fit" in done else {}


def draws_of(region: Region, done: Done) -> dict[str, Array]:
    """The fitted parameters' posterior draws; none for a study on paper."""
    return {name: done["sample"]["draws"][name].ravel() for name in region.priors}


def band(values: Array, prefix: str = "") -> Table:
    """The median and the central 50% and 95% of each row of times x draws."""
    shares = {"q025": 0.025, "q25": 0.25, "median": 0.5, "q75": 0.75, "q975": 0.975}
    solved = ~np.isnan(values).any(axis=0)
    usable = values[:, solved] if solved.any() else values[:, :1]
    with np.errstate(invalid="ignore"):
        found = np.quantile(usable, list(shares.values()), axis=1)
    return {prefix + name: row for name, row in zip(shares, found, strict=True)}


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
