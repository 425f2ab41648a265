"""Lighter copies of the figures' fonts, for a process that draws nothing else.

Each PDF embeds a subset of each font. Cutting one out of the whole of DejaVu Sans, with its layout
tables for many scripts, takes about half the time of all drawing. So a process cuts once, to the
letters that it can need.
"""

import string
from dataclasses import replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from fontTools import subset
from fontTools.ttLib import TTFont
from matplotlib.font_manager import fontManager

from epifit.model.typesetting import GREEK

_FILES = ("DejaVuSans.ttf", "DejaVuSans-Oblique.ttf", "DejaVuSans-Bold.ttf")
_LETTERS = string.printable + "".join(GREEK.values()) + "µϕϵ−–—×·⋅±…⁻⁰¹²³⁴⁵⁶⁷⁸⁹√\u0302\u200b\xa0ˆ"


def covers(text: str) -> bool:
    return set(text) <= set(_LETTERS)


@cache
def use_light_fonts() -> TemporaryDirectory[str]:
    """Call before drawing anything. The cache keeps the folder until the process ends."""
    folder = TemporaryDirectory(ignore_cleanup_errors=True)
    for name in _FILES:
        whole = [entry for entry in fontManager.ttflist if Path(entry.fname).name == name]
        light = str(Path(folder.name) / name)
        _cut(whole[0].fname, light)
        fontManager.ttflist = [
            replace(e, fname=light) if e in whole else e for e in fontManager.ttflist
        ]
    return folder


def _cut(source: str, target: str) -> None:
    font = TTFont(source, recalcTimestamp=False, recalcBBoxes=False)
    for table in ("GSUB", "GPOS", "GDEF", "MATH", "FFTM"):
        if table in font:
            del font[table]
    options = subset.Options(
        glyph_names=True, legacy_kern=True, notdef_outline=True, name_IDs=["*"]
    )
    cutter = subset.Subsetter(options)
    cutter.populate(text=_LETTERS)
    cutter.subset(font)
    font.save(target)
