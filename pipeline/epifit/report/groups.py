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
    needed = sorted((one.needed.median, group) for group, one in entries.items())
    if enough := [group for share, group in needed if 0 < share < math.inf][:_MOST_NAMED]:
        parts = [
            say("groups.share", share=interval(entries[g].needed, say, "…"), group=labels[g])
            for g in enough
        ]
        yield say("groups.enough", parts=f", {say('answer.or')} ".join(parts))
    elif needed[0][0] > 0:
        yield say("groups.none")
