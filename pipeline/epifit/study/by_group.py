"""Counts for each group, from a column of ages or of the groups' names."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np

from epifit.cases import vocabulary
from epifit.cases.header import find_table
from epifit.cases.series import Series
from epifit.document import Document
from epifit.errors import InputError, listed, suggest
from epifit.formats.opening import read_grids
from epifit.language import Notice, notice
from epifit.model.ages import bands
from epifit.model.grouping import Grouping, name_of, with_label
from epifit.study.schema import ObserveEntry, StudyFile


def series_by_group(
    document: Document,
    file: StudyFile,
    grouping: Grouping | None,
    paths: Sequence[Path],
    notes: list[Notice],
) -> dict[str, ObserveEntry]:
    """The entries of `observe`, with one for each group in place of any that has `by`."""
    found = {}
    for name, entry in file.observe.items():
        if entry.by and entry.data:
            problem = "`by` reads the study's own table"
            raise document.error(
                ("observe", name), problem, "Give each group a series, with `where`."
            )
        with document.at("observe", name):
            if not (entry.by or entry.group):
                found[name] = entry
            elif not grouping or (entry.by and entry.group):
                problem = "`by` and `group` need groups, and exclude each other"
                raise InputError(problem, "Add `groups`, and keep one of the two.")
            elif entry.group:
                if (group := name_of(entry.group)) not in grouping.labels:
                    raise InputError(
                        f"'{entry.group}' is not a group", suggest(group, grouping.labels)
                    )
                found[name] = entry.model_copy(update={"group": group})
            else:
                assert entry.by
                labels = _labels(file, paths, entry.by, entry.where.get(entry.by))
                for group, own in _sorted(grouping, labels, entry.by, notes).items():
                    changes = {"group": group, "column": entry.column or name}
                    words = with_label(entry.label or {"en": name}, grouping.labels[group])
                    where = entry.where | ({entry.by: own} if own else {})
                    found[f"{name}_{group}"] = entry.model_copy(
                        update=changes | {"label": words, "where": where}
                    )
    return found


def _labels(
    file: StudyFile, paths: Sequence[Path], column: str, kept: list[str] | None
) -> list[str] | None:
    if not (data := file.data):
        return None
    if kept := kept or data.where.get(column):
        return kept
    grids = (
        g for p in paths for g in read_grids(p, data.sheet, data.encoding, data.hidden == "skip")
    )
    tables = (find_table(grid, [], quote_title=False) for grid in grids)
    return list(dict.fromkeys(text for t in tables for text in t.columns[t.find(column)].texts))


def _sorted(
    grouping: Grouping, labels: list[str] | None, column: str, notes: list[Notice]
) -> dict[str, list[str]]:
    """Each group's labels. Without a table, every group is observed."""
    if labels is None:
        return {group: [] for group in grouping.labels}
    named = {name.casefold(): name for name in grouping.labels}
    ages, found, left = bands(labels), dict[str, list[str]](), []
    for label in labels:
        group = named.get(name_of(label).casefold())
        if group is None and label in ages:
            own = ages[label]
            meeting = [
                (name, band)
                for name, band in zip(grouping.labels, grouping.ages, strict=False)
                if band.low < own.high and own.low < band.high
            ]
            # An exact age, such as 4.5, is a point and no band.
            meeting = meeting[:1] if label.replace(".", "", 1).isdigit() else meeting
            if len(meeting) > 1:
                problem = f"the ages '{label}' in '{column}' lie in several groups"
                raise InputError(problem, "Let the groups begin where the table's ages do.")
            group = meeting[0][0] if meeting else None
        if group:
            found.setdefault(group, []).append(label)
        elif not vocabulary.is_total(label):
            left.append(label or "''")
    if not found:
        problem = f"nothing in the column '{column}' is one of {listed(grouping.labels.values())}"
        raise InputError(problem, "Name the groups as the table does, or give them ages.")
    _require_apart([label for own in found.values() for label in own], column)
    missing = [label for group, label in grouping.labels.items() if group not in found]
    notes += [notice("ages_left_out", column=column, labels=left)] * bool(left)
    notes += [notice("read.no_rows", column=column, groups=missing)] * bool(missing)
    return {group: found[group] for group in grouping.labels if group in found}


def _require_apart(labels: list[str], column: str) -> None:
    """A subtotal beside its parts would be counted twice."""
    ages = [(label, band) for label, band in bands(labels).items() if band.high - band.low > 1]
    for (name, one), (other, following) in pairwise(ages):
        if following.low < one.high and one != following:
            problem = f"the ages '{name}' and '{other}' in '{column}' overlap"
            raise InputError(problem, f"List those to keep, as in `where: {{{column}: [...]}}`.")


def added(parts: Sequence[Series]) -> Series:
    """Missing in any period that one of them lacks."""
    values = [dict(zip(one.periods, one.values.tolist(), strict=True)) for one in parts]
    periods = sorted({period for one in values for period in one})
    return Series(periods, np.array([sum(one.get(p, np.nan) for one in values) for p in periods]))
