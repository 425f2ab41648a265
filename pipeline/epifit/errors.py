"""The one error that users see."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

from epifit.shell import quoted


class InputError(Exception):
    """Bad input: what is wrong, what to do about it, and where it stands."""

    def __init__(self, problem: str, remedy: str = "", place: str = "") -> None:
        super().__init__(problem, remedy, place)
        self.problem, self.remedy, self.place = problem, remedy, place

    def __str__(self) -> str:
        text = f"{self.problem}. {self.remedy}".strip()
        return f"{self.place}: {text}" if self.place else text

    def at(self, place: str) -> "InputError":
        """The same error, placed, unless it already has a place."""
        return type(self)(self.problem, self.remedy, self.place or place)


@contextmanager
def placed(place: str) -> Iterator[None]:
    """Give this place to any error raised inside that has none."""
    try:
        yield
    except InputError as error:
        raise error.at(place) from None


def listed(names: Iterable[object], most: int = 12) -> str:
    """Names for a message, cut short when there are many."""
    items = [str(name) for name in names]
    more = f", ... (+{len(items) - most})" if len(items) > most else ""
    return ", ".join(items[:most]) + more


def suggest(word: str, choices: Iterable[str]) -> str:
    """A remedy for a name that is not among the choices."""
    options = list(choices)
    folded = {option.casefold(): option for option in options}
    close = get_close_matches(word.casefold(), folded, n=1)
    hint = f"Did you mean '{folded[close[0]]}'? " if close else ""
    return f"{hint}Choose from: {listed(options, 30)}." if options else "Remove it."


def option(key: str, value: str) -> str:
    """As it is typed on the command line."""
    return f"--{key.replace('_', '-')} {quoted(value)}"


def setting(key: str, *values: str) -> str:
    """A setting of a table as a remedy names it: for a study file, and for the command line."""
    written = values[0] if len(values) == 1 else f"[{', '.join(values)}]"
    return f"`{key}: {written}` under `data` (or {' '.join(option(key, v) for v in values)})"
