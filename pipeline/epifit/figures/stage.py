"""The stage that draws a region's figures."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import PurePosixPath

from epifit.stages.results import Results, StageResult
from epifit.study.region import Region


@dataclass(frozen=True, eq=False)
class Figures(StageResult):
    stage = "figures"


def run(region: Region, results: Results) -> Figures:
    from epifit.figures.context import Context
    from epifit.figures.gallery import draw, drawing_files, painters

    context = Context(region, results)
    files: dict[str, bytes] = {}
    for name, painter in painters(context).items():
        files |= drawing_files(name, draw(context, painter), region.settings.figures)
    return Figures(files=files, notices=context.fonts.notices)


def pngs(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """By the figure's name."""
    return {PurePosixPath(name).stem: files[name] for name in files if name.endswith(".png")}
