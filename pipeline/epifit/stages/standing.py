"""A study's regions side by side: each one's rank, and the rows of regions.csv."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from epifit.arrays import Array
from epifit.records import keyed
from epifit.spreadsheet import Table, rows_to_table
from epifit.stages.summary import Summary

_DRAWS = 2000
_COLUMNS = ("status", "value", "q025", "median", "q975")


@dataclass(frozen=True)
class Rank:
    """By R0; the highest is 1."""

    q025: int
    median: int
    q975: int
    first: float  # the probability


def ranks(found: Sequence[Summary], draws_of: Callable[[str], Array]) -> dict[str, Rank]:
    """Among the regions whose counts give R0, with their draws taken as independent."""
    names = [one.region for one in found if one.from_counts and one.converged and one.observations]
    if len(names) < 2:
        return {}
    random = np.random.default_rng(0)
    r0 = np.array([random.choice(draws_of(name).ravel(), _DRAWS) for name in names])
    # Ties, as where R0 is fixed, fall at random.
    places = np.lexsort((random.random(r0.shape), -r0), axis=0).argsort(axis=0) + 1
    ends = np.quantile(places, [0.025, 0.5, 0.975], axis=1, method="inverted_cdf").T.tolist()
    return {
        name: Rank(low, median, high, float(np.mean(own == 1)))
        for name, own, (low, median, high) in zip(names, places, ends, strict=True)
    }


def table(found: Mapping[str, Summary], ranked: Mapping[str, Rank]) -> Table:
    """`found` is by folder."""
    return rows_to_table(_row(slug, one, ranked.get(one.region)) for slug, one in found.items())


def _row(slug: str, summary: Summary, rank: Rank | None) -> dict[str, object]:
    row: dict[str, object] = {
        "region": summary.region,
        "folder": slug,
        "status": summary.status,
        "converged": summary.converged,
    }
    first = {n: summary.estimates[n] for n in ("R0", "R_start") if n in summary.estimates}
    thresholds = {f"threshold_{name}": entry for name, entry in summary.thresholds.items()}
    for name, entry in {**first, **thresholds, **summary.estimates}.items():
        values = keyed(entry)
        row |= {f"{name}_{key}": values[key] for key in _COLUMNS if key in values}
    if summary.from_counts is not None:
        row |= {
            "R0_from_counts": summary.from_counts,
            "rests_on": summary.rests_on and summary.rests_on.name,
            "R0_probability_above_1": summary.probability_above_1,
        }
        row |= {f"{name}_level_95": keyed(entry)["level_95"] for name, entry in thresholds.items()}
    parts: dict[str, object]
    parts = {"R_now": summary.R_now, "rank": rank, "reported": summary.reported}
    if pooled := summary.pooled:
        row |= {"borrowed": pooled.borrowed, "outlier": bool(pooled.outlying)}
        parts |= {"R0_alone": pooled.alone["R0"]}
    row |= {f"{n}_{key}": v for n, one in parts.items() if one for key, v in keyed(one).items()}
    for name, plan in (summary.rounds or {}).items():
        row |= {f"rounds_{name}_{one.coverage:g}": one.rounds for one in plan.needed}
    row["warnings"] = " ".join(summary.codes)
    return row | ({"reason": summary.failure} if summary.failure else {})
