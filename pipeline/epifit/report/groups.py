"""What vaccinating each group alone achieves, in sentences."""

import math
from collections.abc import Iterator

from epifit.language import Language
from epifit.report.numbers import interval
from epifit.stages.groups import Groups
from epifit.study.region import Region

_MOST_NAMED = 4


def sentences(region: Region, found: Groups, say: Language) -> Iterator[str]:
    """For the population as it starts, where that differs from one without any immune."""
    quantity = [*found.alone][-1]
    entries, labels, best = found.alone[quantity], region.model.groups, found.best(quantity)
    number = say(f"groups.{quantity}")
    doses = [one.dose.median for one in entries.values()]
    if max(doses) < 1.01 * min(doses):
        yield say("groups.alike", number=number)
    else:
        chance = say("groups.chance", chance=say.percent(entries[best].probability_best))
        yield say(
            "groups.best", number=number, group=labels[best], chance=chance * (not region.on_paper)
        )
    needed = {group: one.needed.median for group, one in entries.items()}
    reached = {g: share * found.sizes[g] for g, share in needed.items() if 0 < share < math.inf}
    parts = [
        say(
            "groups.share",
            share=interval(entries[group].needed, say, "…"),
            group=labels[group],
            people=say("groups.people", count=say.exact(float(f"{reached[group]:.2g}")))
            * (region.model.head_count() > 100),
        )
        for group in sorted(reached, key=reached.__getitem__)[:_MOST_NAMED]
    ]
    if parts:
        yield say("groups.enough", parts=f", {say('answer.or')} ".join(parts))
    elif min(needed.values()) > 0:
        yield say("groups.none")
