"""Named columns of cells, each of which remembers its place in the file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from epifit.arrays import Array
from epifit.cases import vocabulary
from epifit.errors import InputError, listed, suggest
from epifit.formats.grid import Grid


def combined(first: Array, *others: Array) -> Array:
    """A code for each row, which is the same where all of these codes are."""
    keys = first.astype(np.int64)
    for number, codes in enumerate(others):
        keys = np.unique(keys, return_inverse=True)[1] if number else keys  # against overflow
        keys = keys * (int(np.ptp(codes)) + 1) + (codes - codes.min())
    return keys


@dataclass(frozen=True, eq=False)
class Column:
    parts: tuple[str, ...]  # its header cells, top first
    texts: list[str]  # the distinct texts
    codes: Array  # for each row, an index into `texts`

    @staticmethod
    def of(parts: tuple[str, ...], texts: Sequence[str], codes: Array) -> "Column":
        """A column that holds each text of its rows once, and no others."""
        used = np.flatnonzero(np.bincount(codes, minlength=len(texts)))
        distinct: dict[str, int] = {}
        recode = np.zeros(len(texts), dtype=np.int32)
        recode[used] = [distinct.setdefault(texts[i], len(distinct)) for i in used.tolist()]
        return Column(parts, list(distinct), recode[codes])

    @cached_property
    def name(self) -> str:
        return " ".join(self.parts)

    def text(self, row: int) -> str:
        return self.texts[int(self.codes[row])]

    def test(self, predicate: Callable[[str], object]) -> Array:
        """The predicate on every row."""
        return np.array([bool(predicate(text)) for text in self.texts], dtype=bool)[self.codes]

    def take(self, rows: Array) -> "Column":
        return Column.of(self.parts, self.texts, self.codes[rows])

    def retexted(self, texts: Sequence[str]) -> "Column":
        return Column.of(self.parts, texts, self.codes)

    def sample(self) -> list[str]:
        """Some of the texts that are not marks of a missing value."""
        spread = self.texts[:: max(1, len(self.texts) // 300)]
        return [text for text in spread if not vocabulary.is_missing(text)]


@dataclass(frozen=True, eq=False)
class Table:
    grid: Grid
    title: str
    columns: list[Column]
    rows: Array  # for each row, its row in the grid
    stacked: Column | None = None  # after stacking: the header under which each row's count stood
    personal: bool = False  # whether its rows are people, whose cells no note may quote

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, rows: Array) -> "Table":
        if rows.dtype == bool and rows.all():
            return self
        columns = [column.take(rows) for column in self.columns]
        stacked = self.stacked.take(rows) if self.stacked else None
        return replace(self, columns=columns, rows=self.rows[rows], stacked=stacked)

    def with_column(self, index: int, column: Column) -> "Table":
        return replace(self, columns=[*self.columns[:index], column, *self.columns[index + 1 :]])

    def with_constant(self, name: str, text: str) -> "Table":
        column = Column((name,), [text], np.zeros(len(self), dtype=np.int32))
        return replace(self, columns=[*self.columns, column])

    def line(self, row: int) -> int:
        return int(self.grid.lines[self.rows[row]])

    def error(self, problem: str, remedy: str) -> InputError:
        return InputError(problem, remedy, self.grid.source)

    def cell_error(self, column: Column, code: int, problem: str, remedy: str) -> InputError:
        """An error at the first cell of `column` that holds this text."""
        return self.row_error(column, int(np.argmax(column.codes == code)), problem, remedy)

    def row_error(self, column: Column, row: int, problem: str, remedy: str) -> InputError:
        name = self.stacked.text(row) if self.stacked else column.name
        return InputError(problem, remedy, f"{self.grid.place(self.rows[row])}, column '{name}'")

    def lookup(self, name: str) -> int | None:
        """The column with this name, in any case or spacing, or with it as one of its headers."""
        wanted = vocabulary.key(name)
        tests: list[Callable[[Column], bool]] = [
            lambda column: column.name == name.strip(),
            lambda column: vocabulary.key(column.name) == wanted,
            lambda column: wanted in map(vocabulary.key, column.parts),
        ]
        for test in tests:
            found = [i for i, column in enumerate(self.columns) if test(column)]
            if len(found) > 1:
                names = listed(self.columns[i].name for i in found)
                raise self.error(
                    f"'{name}' fits several columns: {names}", "Name or keep just one."
                )
            if found:
                return found[0]
        return None

    def find(self, name: str) -> int:
        index = self.lookup(name)
        if index is None:
            names = [column.name for column in self.columns]
            raise self.error(f"there is no column '{name}'", suggest(name, names))
        return index
