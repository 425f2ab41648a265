"""The work of a job."""

import logging
import sys
import time
from pathlib import Path

from epifit.errors import InputError
from epifit.stages.catalogue import STAGES
from epifit.study.region import Region, RegionError
from epifit.workflow import keys, outputs
from epifit.workflow.contents import failed_regions
from epifit.workflow.keys import FIGURES, REPORT
from epifit.workflow.plan import INDEX, STATUS, SUMMARISE, StudyPlan
from epifit.workflow.shelf import Shelf

log = logging.getLogger(__name__)


def run(
    stage: str, studies: list[str], results: Path, batch: int, *, force: bool, quiet: bool
) -> int:
    """Returns the exit status. `studies` are study files, or names for the last two steps."""
    if stage not in (SUMMARISE, INDEX, STATUS):
        plan = StudyPlan(Path(studies[0]), results)
        if stage == FIGURES:
            from epifit.figures import fonts

            if fonts.covers(repr((plan.study.settings, plan.study.model))):
                fonts.use_light_fonts()
        run_batch(plan, stage, batch, force)
        return 0
    from epifit.workflow import across

    if stage == SUMMARISE:
        across.summarise(StudyPlan(Path(studies[0]), results))
    elif stage == INDEX:
        across.write_index(results)
    else:
        if not quiet:
            print("\n".join(across.headline(results, studies)), file=sys.stderr)
        if failed := failed_regions(results, studies):
            log.error("%d region(s) could not be fitted; the others are finished.", failed)
            return 1
    log.debug("done")
    return 0


def run_batch(plan: StudyPlan, stage: str, batch: int, force: bool = False) -> None:
    names = plan.batches[batch]
    for number, name in enumerate(names, 1):
        region = plan.study.attempt(name)
        own, shelf = keys.stage_keys(plan.study, region), plan.shelf(name)
        if stage not in own or (shelf.is_current(stage, own[stage]) and not force):
            log.debug("%s: nothing to do", name)
            continue
        began = time.monotonic()
        files, failure = _attempt(plan, stage, name, region, shelf)
        if stage == REPORT:
            shelf.keep_only(own)
            files = outputs.failure_files(plan.study, name, failure) if failure else files
        shelf.save(stage, own[stage], files, failure)
        log.info(
            "%s, %r (%d of %d) took %.1f s",
            plan.study.name,
            name,
            number,
            len(names),
            time.monotonic() - began,
        )


def _attempt(
    plan: StudyPlan, stage: str, name: str, region: Region | RegionError, shelf: Shelf
) -> tuple[outputs.Files, str | None]:
    """The stage's files, or why the region failed. One region's fault must not stop the rest."""
    if isinstance(region, RegionError):
        return {}, str(region)
    for need in plan.needs[stage]:
        if failure := shelf.stamp(need)["failure"]:
            return {}, failure
    done = {need: outputs.read_record(shelf, need) for need in plan.needs[stage] if need != FIGURES}
    try:
        if stage == FIGURES:
            return outputs.figure_files(plan.study, region, done), None
        if stage == REPORT:
            return outputs.report_files(
                plan.study, region, done, shelf, FIGURES in plan.needs
            ), None
        return outputs.record_files(stage, STAGES[stage].run(region, done)), None
    except (OSError, MemoryError, ImportError):
        raise  # the machine's fault, so a later run should try again
    except InputError as error:
        failure = str(error)
    except Exception as error:
        log.debug("%s", name, exc_info=True)
        failure = f"the stage '{stage}' broke down ({error!r}). Its log has the details."
    log.warning("%s, %r: %s", plan.study.name, name, failure)
    return {}, failure
