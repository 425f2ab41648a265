"""Everything that results say in words, in English and Indonesian."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from epifit.errors import listed

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@cache
def catalogue() -> dict[str, dict[str, str]]:
    """Key -> language -> sentence, from the YAML files beside this one."""
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    entries: dict[str, dict[str, str]] = {}
    for path in sorted(Path(__file__).parent.glob("*.yaml")):
        entries |= yaml.load(path.read_text(encoding="utf-8"), Loader=loader)
    return entries


@dataclass(frozen=True)
class Language:
    code: str = "en"

    def __call__(self, key: str, /, **details: Any) -> str:
        """The sentence for `key`, with its blanks filled."""
        blanks = {name: self._blank(value) for name, value in details.items()}
        return catalogue()[key][self.code].format(**blanks)

    def pick(self, text: Mapping[str, str]) -> str:
        """A user's text in this language, or in whichever one it was given."""
        return text.get(self.code) or next(iter(text.values()), "")

    def number(self, value: float | None, digits: int = 3) -> str:
        """A number to so many significant digits, with this language's decimal mark."""
        if value is None or not math.isfinite(value):
            return "–"
        if value == 0:
            return "0"
        mantissa, _, power = f"{value:.{digits - 1}e}".partition("e")
        exponent = int(power)
        if -4 <= exponent < 9:
            grouping = "," if exponent >= 4 else ""
            text = f"{value:{grouping}.{max(0, digits - 1 - exponent)}f}"
        else:
            text = f"{mantissa}\xa0×\xa010{str(exponent).translate(_SUPERSCRIPTS)}"
        return self.decimals(text).replace("-", "−")

    def exact(self, value: float) -> str:
        """A stated number, without padding zeros."""
        digits = next((n for n in range(1, 6) if float(f"{value:.{n}g}") == value), 6)
        return self.number(value, digits)

    def percent(self, share: float) -> str:
        """A share in whole percent; one that only rounds to none or all is not shown as such."""
        if 0 < share < 0.005:
            return "<1%"
        return ">99%" if 0.995 <= share < 1 else f"{share:.0%}"

    def share(self, share: float) -> str:
        """A stated share in percent, with the digits that it has."""
        return f"{self.exact(float(f'{100 * share:.10g}'))}%"

    def decimals(self, text: str) -> str:
        """Swap the point and comma of a formatted number, where the language does."""
        return text.translate(str.maketrans(".,", ",.")) if self.code == "id" else text

    def _blank(self, value: Any) -> str:
        if isinstance(value, list | tuple):
            return listed(map(self._blank, value), 20)
        if isinstance(value, dict):
            return self.pick(value)
        return self.number(value) if value is None or isinstance(value, float) else str(value)


ENGLISH = Language()


@dataclass(frozen=True)
class Notice:
    """A warning or a remark, kept as a key so that it can be shown in either language."""

    key: str
    details: dict[str, Any]

    @property
    def code(self) -> str:
        return self.key.partition(".")[0]

    def text(self, language: Language = ENGLISH) -> str:
        return language(self.key, **self.details)


def notice(key: str, /, **details: Any) -> Notice:
    return Notice(key, details)


def in_words(key: str) -> dict[str, str]:
    """A phrase in every language, to fill a blank of a notice."""
    return catalogue()[key]


def printable(text: str) -> str:
    """Without the control characters by which a table's text could steer the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)


def remark(note: Notice) -> str:
    return printable(
        note.text() if note.code == "read" else f"warning [{note.code}]: {note.text()}"
    )
