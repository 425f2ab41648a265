"""Wide tables to long ones: periods, or regions, across the columns."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

import numpy as np

from epifit.cases import vocabulary
from epifit.cases.labels import recognise
from epifit.cases.meaning import UNNAMED, Meaning, meaning
from epifit.cases.numbers import is_numeric
from epifit.cases.table import Column, Table
from epifit.language import Notice, notice


def stack_periods(table: Table, notes: list[Notice]) -> tuple[Table, int, list[int]] | None:
    """If headers are periods: the long table, its column of periods, and its columns of counts."""
    found = _period_headers(table)
    if not found or _counts_stand_elsewhere(table, found):
        return None
    series: dict[str, dict[str, int]] = {}
    for index, (period, name) in found.items():
        if period in series.setdefault(name or UNNAMED, {}):
            problem = f"the header '{table.columns[index].name}' stands twice"
            raise table.error(problem, "Give each column its own period, or a heading above it.")
        series[name or UNNAMED][period] = index
    # A year's total among its months is no series.
    parts = {
        period for name, own in series.items() if not vocabulary.is_total(name) for period in own
    }
    totals = [
        n for n, own in series.items() if parts and vocabulary.is_total(n) and parts.isdisjoint(own)
    ]
    dropped = [index for name in totals for index in series.pop(name).values()]
    if dropped:
        notes.append(notice("read.other_columns", columns=[table.columns[i].name for i in dropped]))
    labels = list(dict.fromkeys(period for own in series.values() for period in own))
    _account_for_others(table, sorted(set(found).difference(dropped)))
    notes.append(notice("read.periods_across", first=labels[0], last=labels[-1]))
    above = " ".join(part for i in found for part in table.columns[i].parts[:-1])
    return _stack(table, vocabulary.time_role(above) or "period", labels, series, dropped)


def _period_headers(table: Table) -> dict[int, tuple[str, str]]:
    """Column -> its period, and what else its header says."""
    found = {i: split for i, c in enumerate(table.columns) if (split := _period_header(c.parts))}
    # `jan p` is a period and a series only where other periods have the same series.
    splits = {
        i: split
        for i, column in enumerate(table.columns)
        if (is_numeric(column) or not column.sample())
        and (split := _period_and_series(column.parts))
    }
    uses = Counter(name for _, name in splits.values())
    return dict(sorted((found | {i: s for i, s in splits.items() if uses[s[1]] > 1}).items()))


def _period_and_series(parts: tuple[str, ...]) -> tuple[str, str] | None:
    pieces = re.split(r"[\s_().]+", parts[-1].strip("_(). "))
    for cut in range(1, len(pieces)) if len(pieces) < 8 and not recognise(parts[-1]) else ():
        for period, name in ((pieces[:-cut], pieces[-cut:]), (pieces[cut:], pieces[:cut])):
            label = recognise(" ".join(period))
            if label and label.kind != "year" and re.search(r"[^\W\d]", "".join(name)):
                above = _period_header((*parts[:-1], " ".join(period))) or ("", "")
                return above[0], " ".join([above[1], *name]).strip()
    return None


def _counts_stand_elsewhere(table: Table, found: Mapping[int, tuple[str, str]]) -> bool:
    """Headers such as `population 2010` do not make a table wide."""
    rest = [column for i, column in enumerate(table.columns) if i not in found]
    timed = any(map(_is_time_column, rest))
    others = {meaning(c.name) for c in rest if is_numeric(c) and not _is_time_column(c)}
    named = {meaning(name) if name else Meaning.CASES for _, name in found.values()}
    if named <= {Meaning.POPULATION, Meaning.RATE, Meaning.OTHER, Meaning.DEATHS}:
        return Meaning.CASES in others or (
            timed and (len(found) == 1 or not others.isdisjoint({Meaning.COUNT, Meaning.UNKNOWN}))
        )
    return timed and (len(found) == 1 or (Meaning.CASES in others and Meaning.CASES not in named))


def _account_for_others(table: Table, periods: list[int]) -> None:
    """A column of numbers among the periods may be one whose header is misspelt."""
    others = {
        i: column
        for i, column in enumerate(table.columns)
        if i > periods[0] and i not in periods and is_numeric(column)
    }
    for index, column in others.items():
        among = index < periods[-1] or re.match(r"(19|20)\d\d", column.parts[-1])
        if (
            among
            and not vocabulary.is_total(column.parts[-1])
            and meaning(column.name) not in (Meaning.RATE, Meaning.POPULATION)
        ):
            problem = f"'{column.name}' stands among the periods and is not one"
            raise table.error(problem, "Correct its header, or move it before the periods.")


def stack_regions(
    table: Table, regions: Mapping[str, int], notes: list[Notice]
) -> tuple[Table, int, list[int]]:
    """The long table, its column of regions, and its columns of counts."""
    notes.append(notice("read.regions_across", regions=list(regions)))
    return _stack(table, "region", list(regions), {UNNAMED: regions}, [])


def regions_across(table: Table, stated: Mapping[str, str], taken: Sequence[int]) -> dict[str, int]:
    """Region name -> its column of counts, as stated or as the headers make plain."""
    free = {i: c for i, c in enumerate(table.columns) if i not in taken}
    if not stated:
        counts = {
            i: c for i, c in free.items() if is_numeric(c) and not vocabulary.is_identifier(c.name)
        }
        counts = {i: c for i, c in counts.items() if not vocabulary.is_total(c.parts[-1])}
        places = len(counts) > 1 and all(
            vocabulary.is_place(c.parts[-1])
            or (len(c.parts) > 1 and vocabulary.region_level(c.parts[0]) is not None)
            for c in counts.values()
        )
        return {column.parts[-1]: i for i, column in counts.items()} if places else {}
    found: dict[str, int] = {}
    for name, wanted in stated.items():
        if "*" in wanted and table.lookup(wanted) is None:
            pattern = wanted.casefold()
            fitting = {
                c.name: i for i, c in free.items() if fnmatchcase(c.name.casefold(), pattern)
            }
            if not fitting:
                raise table.error(
                    f"no column fits '{wanted}'", "Check the pattern against the header."
                )
            found |= {n: i for n, i in fitting.items() if not vocabulary.is_total(n)}
        else:
            found[name] = table.find(wanted)
    one_named_column = len(stated) == 1 and all(k == v and "*" not in v for k, v in stated.items())
    return {} if one_named_column else found


def _is_time_column(column: Column) -> bool:
    return vocabulary.time_role(column.name) is not None and not _period_header(column.parts)


def _period_header(parts: tuple[str, ...]) -> tuple[str, str] | None:
    """The period in a header, and what else the header says."""
    timed = [part for part in parts if recognise(part)]
    rest = [part for part in parts if part not in timed]
    if rest and rest[-1] == parts[-1] and re.fullmatch(r"\d{1,3}", parts[-1], re.ASCII):
        timed.append(rest.pop())
    if timed and timed[-1] != parts[-1] and vocabulary.is_total(parts[-1]) and len(timed) == 1:
        return timed[0], parts[-1]
    if not timed:
        inside = re.fullmatch(r"(.*?)[ _(]*((?:19|20)\d\d)\)?(?:[ _]+(\D.*))?", parts[-1])
        if not inside or inside[1][-1:].isdigit():
            return None
        timed = [inside[2]]
        rest = [*parts[:-1], *(text for text in (inside[1], inside[3]) if text and text != "X")]
    name = " ".join(part for part in rest if vocabulary.time_role(part) is None)
    return " / ".join(timed), name


def _stack(
    table: Table,
    name: str,
    labels: Sequence[str],
    series: Mapping[str, Mapping[str, int]],
    dropped: Sequence[int],
) -> tuple[Table, int, list[int]]:
    moved = {*dropped, *(index for indices in series.values() for index in indices.values())}
    rows = np.repeat(np.arange(len(table)), len(labels))
    across = np.tile(np.arange(len(labels)), len(table))
    columns = [column.take(rows) for i, column in enumerate(table.columns) if i not in moved]
    position = len(columns)
    columns.append(Column.of((name,), labels, across))
    for title, indices in series.items():
        texts = [""]
        codes = np.zeros((len(table), len(labels)), dtype=np.int64)
        for j, label in enumerate(labels):
            if label in indices:
                source = table.columns[indices[label]]
                codes[:, j] = source.codes + len(texts)
                texts += source.texts
        columns.append(Column.of((title,), texts, codes.ravel()))
    long = replace(table, columns=columns, rows=table.rows[rows], stacked=columns[position])
    return long, position, list(range(position + 1, len(columns)))
