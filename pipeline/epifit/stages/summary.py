"""The records of a region, gathered into summary.json and analysis.json."""

import math
from collections.abc import Iterable
from typing import Any

from epifit.language import Notice, notice
from epifit.stages.records import Done, Record, plain
from epifit.study.region import Region

FORMAT = 1

# The gravest first: the first warning is the report's chief reason for doubt.
_GRAVITY = [
    "not_converged",
    "leak",
    "negative",
    "next_generation",
    "initial_total",
    "closed_population",
    "idle_control",
    "no_cases",
    "backward_bifurcation",
    "looks_cumulative",
    "looks_like_rates",
    "sparse_dates",
    "time_unit",
    "poor_fit",
    "prior_driven.headline",
    "at_bound",
    "several_optima",
    "few_observations",
    "undefined_draws",
    "running_totals",
    "prior_conflict",
    "time_varying",
    "prior_driven",
    "may_not_suffice",
]


def is_warning(note: Notice) -> bool:
    return note.code != "read"


def casts_doubt(note: Notice) -> bool:
    """Whether a warning bears on R0 or the thresholds, rather than on a side result."""
    return note.code in _GRAVITY


def warnings(region: Region, done: Done) -> list[Notice]:
    found = [note for note in region.notices if is_warning(note)]
    found += [Notice(**note) for record in done.values() for note in record.get("notices", [])]
    entries = done.get("thresholds", {}).get("entries", {})
    if driven := [
        name for name, entry in entries.items() if entry.get("verdict") == "prior_driven"
    ]:
        found.append(notice("prior_driven.threshold", names=driven))

    def gravity(note: Notice) -> int:
        return next(
            (_GRAVITY.index(k) for k in (note.key, note.code) if k in _GRAVITY), len(_GRAVITY)
        )

    return sorted(found, key=gravity)


def estimates(done: Done) -> dict[str, Record]:
    if "sample" not in done:
        return {name: {"value": done["analyse"][name]} for name in ("R0", "R_start")}
    learned = done.get("assess", {}).get("learned", {})
    return {
        name: entry | learned.get(name, {}) for name, entry in done["sample"]["estimates"].items()
    }


def leading_control(done: Done) -> str | None:
    """The control to put in the headline: the first that has a threshold, else the first."""
    entries = done["thresholds"]["entries"]
    return min(entries, key=lambda name: math.isnan(entries[name]["value"]), default=None)


def summary(region: Region, done: Done) -> Record:
    outputs = done["sensitivity"]["outputs"]
    pairs = done["thresholds"]["pairs"]
    extras = {
        "sampler": done.get("sample", {}).get("sampler"),
        "observations": region.observation_count or None,
        "fixed_combinations": done.get("assess", {}).get("combinations"),
        "checks": {
            name: {key: value for key, value in check.items() if key != "residuals"}
            for name, check in done.get("assess", {}).get("checks", {}).items()
        },
        "sensitivity": outputs,
        "elasticities": done["analyse"]["elasticities"],
        "variance_shares": done["sensitivity"]["variance_shares"],
        "cheapest_mixes": [pair["cheapest"] for pair in pairs if pair.get("cheapest")],
        "scenarios": done.get("scenarios", {}).get("outcomes"),
        "profiles": done.get("profiles", {}).get("intervals"),
        "holdout": done.get("holdout", {}).get("scores"),
    }
    found: Record = strict(
        {
            "converged": done.get("sample", {}).get("converged", True),
            "time_unit": region.model.time_unit,
            "R0_time": region.model.reference_time,
            "estimates": estimates(done),
            "sobol": outputs["R0"]["indices"],
            "thresholds": done["thresholds"]["entries"],
            **{key: value for key, value in extras.items() if value},
        }
    )
    return _head(region.study, region.name, "done", warnings(region, done)) | found


def failed_summary(study: str, region: str, reason: str) -> Record:
    key = "too_little_data" if reason.startswith("too little data") else "failed"
    return _head(study, region, "failed", [notice(key, reason=reason)])


def analysis(record: Record, notices: Iterable[Notice] = ()) -> Record:
    """The analysis on paper, as `epifit analyse --json` prints it."""
    found = [*notices, *(Notice(**note) for note in record["notices"])]
    shown = {key: value for key, value in record.items() if key != "notices"}
    head = {"format": FORMAT, "R0": record["R0"], "R0_formula": record["formulas"].get("R0")}
    return dict(strict(head | shown | {"warnings": _listed(found)}))


def strict(value: Any) -> Any:
    """With null in place of NaN and infinity."""
    value = plain(value)
    if isinstance(value, dict):
        return {key: strict(entry) for key, entry in value.items()}
    if isinstance(value, list):
        return [strict(entry) for entry in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _listed(notices: Iterable[Notice]) -> list[Record]:
    return [{"code": note.code, "message": note.text()} for note in notices]


def _head(study: str, region: str, status: str, notices: list[Notice]) -> Record:
    return {
        "format": FORMAT,
        "study": study,
        "region": region,
        "status": status,
        "converged": False,
        "estimates": {},
        "sobol": {},
        "thresholds": {},
        "warnings": _listed(notices),
    }
