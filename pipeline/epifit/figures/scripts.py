"""Installed fonts for the letters that DejaVu Sans lacks, such as Thai and Chinese."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cache

from matplotlib.font_manager import FontProperties, findfont, findSystemFonts, fontManager
from matplotlib.ft2font import FT2Font

from epifit.language import Notice, notice

MAIN_FAMILY = "DejaVu Sans"


@dataclass(frozen=True)
class Fonts:
    families: list[str]  # the main one, and then those to fall back on
    missing: str  # letters that none of them has

    @property
    def notices(self) -> tuple[Notice, ...]:
        return (notice("missing_font", letters=self.missing[:20]),) if self.missing else ()


def foreign(text: str) -> set[str]:
    letters = {letter for letter in text if not letter.isascii() and letter.isprintable()}
    return letters and letters - _has(MAIN_FAMILY, letters)


def fonts_for(text: str) -> Fonts:
    families, missing = [MAIN_FAMILY], foreign(text)
    while missing:
        offers = {family: _has(family, missing) for family in _installed()}
        best = max(offers, key=lambda family: (len(offers[family]), "Sans" in family))
        if not offers[best]:
            break
        families.append(best)
        missing -= offers[best]
    return Fonts(families, "".join(sorted(missing)))


def _has(family: str, letters: set[str]) -> set[str]:
    with suppress(RuntimeError, ValueError, OSError):  # a font that cannot be read has none
        font = FT2Font(findfont(FontProperties(family=[family]), fallback_to_default=False))
        return {letter for letter in letters if font.get_char_index(ord(letter))}
    return set()


@cache
def _installed() -> list[str]:
    """With those added since Matplotlib last looked, but not its own font of boxes."""
    for path in sorted(set(findSystemFonts()) - {entry.fname for entry in fontManager.ttflist}):
        with suppress(Exception):  # colour and bitmap fonts fail in many ways
            fontManager.addfont(path)
    upright = (entry for entry in fontManager.ttflist if entry.style == "normal")
    return sorted({entry.name for entry in upright if not entry.name.startswith("Last Resort")})
