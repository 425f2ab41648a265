"""The keys `groups`, `contacts`, `sizes` and `ageing`, read and brought to the same groups."""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

import numpy as np

from epifit.arrays import Array
from epifit.cases import vocabulary
from epifit.document import Document
from epifit.errors import InputError, listed, placed, suggest
from epifit.language import Notice, notice
from epifit.model.ages import Band, Pyramid, bands, require_adjoining
from epifit.model.contacts import ages_of, read_matrix, read_sizes
from epifit.model.parser import constant, dotted
from epifit.model.schema import ContactsEntry, Layers, SizesEntry

MOST_GROUPS = 32
_USUAL_BANDS = 16  # of five years each, in the published matrices that come without labels

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Grouping:
    labels: Mapping[str, str]  # by name
    ages: Sequence[Band] = ()
    sizes: Sequence[float] = ()
    contacts: Sequence[Sequence[str]] = ()  # as written, since they may name parameters
    reciprocal: bool | None = None
    ageing: bool | Sequence[str] | None = None
    files: Sequence[Path] = ()
    notices: Sequence[Notice] = ()
    places: Mapping[str, str] = field(default_factory=dict)  # of each key

    def at(self, key: str) -> AbstractContextManager[None]:
        return placed(self.places.get(key) or self.places["groups"])


def each(labels: Mapping[str, str], given: Sequence[T] | Mapping[str, T]) -> dict[str, T]:
    """The entries of a `by_group`, by the names of the groups."""
    if not labels:
        raise InputError("`by_group` needs groups", "Add `groups`, or give one value.")
    if len(given) != len(labels):
        problem = f"there are {len(given)} values for {len(labels)} groups"
        raise InputError(problem, f"Give one for each of {listed(labels.values())}.")
    if not isinstance(given, Mapping):
        return dict(zip(labels, given, strict=True))
    named = {name_of(key): value for key, value in given.items()}
    for key in (key for key in given if name_of(key) not in labels):
        raise InputError(f"'{key}' is not a group", suggest(key, labels))
    return {name: named[name] for name in labels}


def with_label(text: Mapping[str, str], label: str) -> dict[str, str]:
    return {code: f"{words}, {label}" for code, words in text.items()}


def name_of(label: str) -> str:
    """What is appended to the names of compartments and parameters."""
    for sign, word in (("+", "plus"), (">=", "from"), ("≥", "from"), ("<", "under"), (">", "over")):
        label = label.replace(sign, word)
    label = re.sub(r"(?<=\d)\s*[-–—]\s*(?=\d)", "to", label)
    return re.sub(r"\W+", "_", label).strip("_")


def read_grouping(sources: Sequence[tuple[Document, Layers]]) -> Grouping | None:
    """Each key comes from the last of the files that has it."""
    keys = ("groups", "contacts", "sizes", "ageing")
    given = {k: (d, file) for d, file in sources for k in keys if k in file.model_fields_set}
    places = {key: document.place((key,)) for key, (document, _) in given.items()}
    if sum(bool(file.groups) for _, file in sources) > 1:
        raise InputError("the model has groups of its own", "Remove one list.", places["groups"])
    if not any(file.groups for _, file in sources):
        for key in (key for key in keys[1:] if key in given):
            raise InputError(f"`{key}` needs groups", "Add `groups`.", places[key])
        return None
    document, file = given["groups"]
    with document.at("groups"):
        reader = _Reader(file.groups)
    sizes: list[float] = []
    contacts: Sequence[Sequence[str]] = ()
    document, file = given.get("sizes", sources[-1])
    if file.sizes:
        with document.at("sizes"):
            sizes = reader.sizes(file.sizes, document.path.parent)
    document, file = given.get("contacts", sources[-1])
    if file.contacts:
        with document.at("contacts"):
            contacts = reader.contacts(file.contacts, document.path.parent)
    return Grouping(
        reader.labels,
        reader.ages,
        sizes,
        contacts,
        file.contacts.reciprocal if file.contacts else None,
        given.get("ageing", sources[-1])[1].ageing,
        reader.files,
        reader.notices,
        places,
    )


class _Reader:
    def __init__(self, groups: Sequence[str] | Mapping[str, str]) -> None:
        self.labels = {name_of(label): label for label in groups}
        if len(self.labels) < len(groups) or "" in self.labels or len(groups) > MOST_GROUPS:
            problem = f"the groups need names that differ, and there may be {MOST_GROUPS} at most"
            raise InputError(problem, "Write them like [child, adult] or [0-4, 5-14, 15+].")
        texts = list(groups.values() if isinstance(groups, Mapping) else groups)
        found = bands(texts)
        aged = isinstance(groups, Mapping) or (
            len(found) == len(texts) and not all(map(str.isdigit, texts))
        )
        if aged and list(found) != texts:
            problem = "the groups' ages cannot be read, or are not in order"
            raise InputError(problem, "Write them like 0-4, 5-14 and 15+, the youngest first.")
        require_adjoining(found if aged else {})
        self.ages = list(found.values()) * aged
        self.files: list[Path] = []
        self.notices: list[Notice] = []
        self._pyramid: Pyramid | None = None

    def sizes(self, entry: SizesEntry, folder: Path) -> list[float]:
        if entry.file:
            table = read_sizes(self._path(folder, entry.file), entry, [*self.labels.values()])
        else:
            texts = each(self.labels, entry.values)
            table = {self.labels[name]: constant(text) for name, text in texts.items()}
            if len(doubts := dotted(texts)) == len(texts):
                self.notices += doubts[:1]
        if order := self._order(list(table)):
            found = [list(table.values())[i] for i in order]
            self._pyramid = Pyramid(self.ages, np.array(found)) if self.ages else None
        else:
            ages = self._ages(list(table))
            self._pyramid = Pyramid(list(ages.values()), np.array([table[one] for one in ages]))
            found = [self._pyramid.within(band) for band in self.ages]
            self._doubt_cuts(self.ages)
            if (outside := 1 - sum(found) / sum(table[one] for one in ages)) > 1e-6:
                self.notices.append(notice("read.sizes.outside", percent=100 * outside))
        if not all(0 < size < math.inf for size in found):
            raise InputError("a group has nobody in it", "Give each a size above 0.")
        return found

    def contacts(self, entry: ContactsEntry, folder: Path) -> Sequence[Sequence[str]]:
        count = len(self.labels)
        if bool(entry.file) == bool(entry.matrix):
            raise InputError("the contacts need a `file` or a `matrix`", "Give exactly one.")
        if entry.matrix and {*map(len, entry.matrix)} != {len(entry.ages) or count} | {
            len(entry.matrix)
        }:
            problem = f"the contacts are not {len(entry.ages) or count} rows of as many numbers"
            raise InputError(problem, "Give a row and a column for each group.")
        if entry.file:
            matrix, labels = read_matrix(self._path(folder, entry.file), entry)
        elif entry.ages:
            matrix, labels = np.array([[*map(constant, row)] for row in entry.matrix]), []
        else:
            return list(zip(*entry.matrix, strict=True)) if entry.transpose else entry.matrix
        matrix, labels = matrix.T if entry.transpose else matrix, entry.ages or labels
        if not labels and len(matrix) == _USUAL_BANDS != count:
            labels = [str(5 * i) for i in range(_USUAL_BANDS)]
            self.notices.append(notice("read.contacts.bands"))
        if len(labels or self.labels) != len(matrix):
            problem = (
                f"the contacts have {len(matrix)} groups, and there are {len(labels) or count} here"
            )
            raise InputError(problem, "Give the matrix's own `ages`, such as [0-4, 5-9, 10+].")
        if labels:
            matrix = self._regrouped(matrix, labels)
        return [[repr(value) for value in row] for row in matrix.tolist()]

    def _regrouped(self, matrix: Array, labels: list[str]) -> Array:
        if order := self._order(labels):
            return matrix[np.ix_(order, order)]
        ages = self._ages(labels)
        order, old = [labels.index(label) for label in ages], list(ages.values())
        if old == self.ages:
            return matrix[np.ix_(order, order)]
        if not self._pyramid:
            problem = (
                "the contacts are for other ages, and regrouping them needs the number at each"
            )
            raise InputError(problem, "Add `sizes`: a table of ages and people.")
        self.notices.append(
            notice("read.contacts.regrouped", count=len(old), groups=len(self.ages))
        )
        self._doubt_cuts(old)
        return self._pyramid.regrouped(matrix[np.ix_(order, order)], old, self.ages)

    def _order(self, labels: list[str]) -> list[int]:
        """Where each group stands among labels that name just the groups; else nothing."""
        keys = [vocabulary.key(name_of(label)) for label in labels]
        own = [vocabulary.key(name) for name in self.labels]
        return (
            [keys.index(key) for key in own]
            if sorted(keys) == sorted(own) and len({*own}) == len(own)
            else []
        )

    def _ages(self, labels: list[str]) -> dict[str, Band]:
        if not self.ages:
            problem = (
                f"the table's groups ({listed(labels, 4)}) are not {listed(self.labels.values())}"
            )
            raise InputError(problem, "Give the groups ages, as in {child: 0-14, adult: 15+}.")
        found = ages_of(labels)
        require_adjoining(found)
        return found

    def _doubt_cuts(self, wanted: Sequence[Band]) -> None:
        doubt = notice("read.sizes.cut")
        if self._pyramid and self._pyramid.cuts(wanted) and doubt not in self.notices:
            self.notices.append(doubt)

    def _path(self, folder: Path, name: str) -> Path:
        path = folder / name.replace("\\", "/")
        if not path.is_file():
            raise InputError(f"there is no file '{name}'", "Give its path from this file's folder.")
        self.files.append(path)
        return path
