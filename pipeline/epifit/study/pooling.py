"""The parameters that a study's regions share a distribution of."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from epifit.document import Document
from epifit.errors import InputError
from epifit.model.system import Model
from epifit.study.changes import Entries
from epifit.study.distributions import Distribution, read_distribution
from epifit.study.region import Pooling, Region
from epifit.study.schema import ParameterEntry, StudyFile, ValueEntry
from epifit.study.validation import earlier_parts

_SPREAD = "exponential(2)"


def read_pooling(
    entries: Entries,
    file: StudyFile,
    model: Model,
    priors: Mapping[str, Distribution],
    document: Document,
) -> dict[str, Pooling] | None:
    found = {}
    for name, (keys, entry) in entries.items():
        steps = {f"{name}_{i}": one for i, one in enumerate(entry.steps.values(), 1)}
        levels: Mapping[str, ValueEntry] = steps or {name: entry}
        for level, own in levels.items():
            if not (given := own.pooled or entry.pooled):
                continue
            with document.at(*keys):
                if keys[0] == "regions":
                    remedy = "Pool it under the study's own `parameters`."
                    raise InputError("one region cannot pool a parameter", remedy)
                if level in priors:
                    found[level] = _pooling(priors[level], given, model.parameters[level].unit)
                elif own.pooled or priors.keys().isdisjoint(levels):
                    remedy = "Give it a `prior`, or remove `pooled`."
                    raise InputError(f"'{level}' is not fitted, so it cannot be pooled", remedy)
    return found if found or any(one.pooled for one in _values(file)) else None


def _values(file: StudyFile) -> Iterator[ValueEntry]:
    def parts(entry: ParameterEntry) -> Iterator[ValueEntry]:
        groups = entry.by_group
        yield from (entry, *entry.steps.values())
        yield from groups.values() if isinstance(groups, dict) else groups
        if drift := entry.drift:
            yield from filter(None, (drift.around, drift.sd, drift.memory))

    for entry in file.parameters.values():
        yield from parts(entry)


def _pooling(centre: Distribution, given: str, unit: str) -> Pooling:
    spread = read_distribution(
        ValueEntry(value=_SPREAD if given.lower() in ("true", "yes") else given)
    )
    if spread is None or spread.low < 0:
        problem = f"`pooled: {given}` is neither true nor a prior for the spread, from 0 up"
        raise InputError(problem, f"Write `pooled: true`, or a prior such as {_SPREAD}.")
    if centre.low < 0:
        return Pooling(centre, spread, "linear")
    if unit == "share":
        return Pooling(replace(centre, high=min(centre.high, 1.0)), spread, "logit")
    return Pooling(centre, spread, "log")


def require_one_pool(regions: Sequence[Region], document: Document) -> None:
    """A prior may name a value that differs between regions, but a centre has only one."""
    first: dict[str, tuple[str, Pooling]] = {}
    for region in regions:
        for name, pooling in (region.pooled or {}).items():
            if (seen := first.setdefault(name, (region.name, pooling)))[1] != pooling:
                problem = (
                    f"'{name}' is pooled, but its prior differs in {seen[0]} and {region.name}"
                )
                remedy = "Use numbers in it, or pool a value per person and multiply that by N."
                raise document.error(("parameters", name), problem, remedy)
    if first:
        _require_data(regions, document)
    elif regions[0].pooled is not None:
        problem = "every region has its own values of what is pooled"
        raise document.error(("regions",), problem, "Remove some of them, or `pooled`.")


def _require_data(regions: Sequence[Region], document: Document) -> None:
    """What one region must have without pooling, the regions must have between them."""
    file, total = regions[0].settings, sum(one.observation_count for one in regions)
    counts = Counter({"data": total})
    for region in regions:
        counts.update({key: one.observation_count for key, one in earlier_parts(region).items()})
    for key, count in counts.items():
        if count < (file.data.min_observations if file.data else 0) or (
            key != "data" and count == total
        ):
            problem = f"too little data: the regions have {count} of {total} value(s) to fit"
            remedy = (
                "Add rows." if key == "data" else f"Move the `{key}`, to leave some on each side."
            )
            raise document.error((key,), problem, remedy)
