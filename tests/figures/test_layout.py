import io
from dataclasses import replace
from itertools import pairwise

import pytest
from PIL import Image

import epifit
from epifit.figures import planning
from epifit.figures.context import Context
from epifit.figures.gallery import draw, painters
from epifit.figures.style import house_style
from epifit.starter.examples import folders
from support import write_study


def faults(figure):
    """Text that leaves the figure, and tick labels that touch."""
    with house_style(["DejaVu Sans"]):
        figure.draw_without_rendering()
        box, (width, height) = figure.get_tightbbox(), figure.get_size_inches()
    found = [] if min(box.x0, box.y0, width - box.x1, height - box.y1) > -0.01 else ["clipped"]
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis) if axes.axison else ():
            low, high = sorted(axis.get_view_interval())
            ticks = [
                t
                for t in axis.get_major_ticks(len(axis.get_majorticklocs()))
                if low <= t.get_loc() <= high
            ]
            boxes = [
                t.label1.get_window_extent()
                for t in ticks
                if t.label1.get_visible() and t.label1.get_text()
            ]
            found += [
                f"ticks overlap on {axis.get_label_text()}"
                for a, b in pairwise(boxes)
                if a.overlaps(b)
            ]
    return found


def context_in(result, language):
    region = result._region
    return Context(
        replace(region, settings=region.settings.model_copy(update={"language": language})),
        result._results,
    )


@pytest.mark.parametrize(
    ("name", "language"), [("filariasis-north-sumatra", "id"), ("malaria-three-controls", "en")]
)
def test_nothing_is_clipped_or_overlaps(shipped, name, language):
    context = context_in(shipped(name), language)
    for key, painter in painters(context).items():
        figure, table = draw(context, painter)
        assert faults(figure) == [], key
        assert round(figure.get_figwidth() * 25.4) in (85, 180)
        assert len({len(column) for column in table.values()}) == 1


@pytest.mark.parametrize("name", ["filariasis-giza", "tuberculosis-two-strains"])
def test_the_figures_of_a_plan(name):
    result = epifit.fit(folders()[name])
    for context in (context_in(result, language) for language in ("en", "id")):
        for painter in painters(context).values():
            if painter in vars(planning).values():
                figure, table = draw(context, painter)
                assert faults(figure) == [], painter
                assert len({len(column) for column in table.values()}) == 1


def test_files_suit_a_journal(shipped):
    files = shipped("influenza-boarding-school").figure("fit").encoded(["png", "pdf"], 300)
    assert Image.open(io.BytesIO(files["png"])).info["dpi"][0] == pytest.approx(300, abs=0.1)
    assert b"/FontFile2" in files["pdf"]
    assert b"/Type3" not in files["pdf"]


def test_a_calendar_axis_shows_dates(tmp_path):
    cases = "week,cases\n" + "".join(
        f"2020-W{week},{count}\n" for week, count in enumerate([3, 9, 30, 80, 60, 20, 6], 20)
    )
    observe = {"cases": {"incidence": "infection", "dispersion": "phi"}}
    axes = (
        epifit.fit(
            write_study(
                tmp_path, cases, start=None, time_unit="week", observe=observe, language="id"
            )
        )
        .figure("fit")
        .axes[0]
    )
    assert any("Mei\n2020" in label.get_text() for label in axes.get_xticklabels())
    assert axes.get_ylabel() == "cases per minggu"
    assert faults(axes.figure) == []
