"""Sentences as HTML, with the study's names as symbols or words."""

import re

from markupsafe import Markup, escape

from epifit.model.typesetting import split_name
from epifit.study.region import Region

# Code, or a name that is no part of an address or of a file's name.
_PIECES = re.compile(r"`([^`]+)`|(?<![\w/])([^\W\d][^\W²]*)(?![^\W²]|/\w{3}|\.\w)")
_NUMBERS = {"R0", "R_start", "R0_squared"}


class Prose:
    def __init__(self, region: Region | None) -> None:
        names: set[str] = set()
        if region:
            model = region.model
            names |= {*model.parameters, *model.compartments, *model.written.compartments}
            names |= {*model.definitions, *model.pulses, *(flow.name for flow in model.flows)}
            names |= {*region.settings.derived, *region.scenarios}
            names |= {one.name for one in region.measures}
        # A name that is one word reads well as it is, and may be a distribution's too.
        self._names = _NUMBERS | {name for name in names if "_" in name}

    def __call__(self, text: str, code: bool = True) -> Markup:
        """Escaped, with `code` marked."""

        def marked(found: re.Match[str]) -> str:
            if found[1]:
                return f"<code>{found[1]}</code>" if code else found[0]
            return _symbol(found[2]) if found[2] in self._names else found[0]

        return Markup(_PIECES.sub(marked, str(escape(text))))


def _symbol(name: str) -> str:
    if name == "R0_squared":
        return _symbol("R0") + "²"
    base, below = split_name(name)
    if not below or (len(base) > 1 and base.islower()):
        return f"<i>{name.replace('_', ' ')}</i>"
    return f"<i>{base}</i><sub>{below}</sub>"
