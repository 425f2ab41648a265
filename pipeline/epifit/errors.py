"""The one error that users see."""

from collections.abc import Iterable
from difflib import get_close_matches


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
