"""What a caller wants of a table."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from epifit.cases.meaning import Tally


@dataclass(frozen=True, kw_only=True)
class Request:
    values: Sequence[str] = ()  # by default, every column of numbers
    cases: Tally | None = None  # in place of `values`: the one column that is plainly such cases
    running: Collection[str] | bool = ()  # those that are running totals; True for all
    measures: Collection[str] = ()  # those that are not counts
    constants: Collection[str] = ()  # those that may repeat within a region and period
    sizes: bool = False  # whether constants that differ there are parts of a population
    used_elsewhere: Collection[str] = ()
    timed: bool = True  # whether the table must tell the time
    strict: bool = True  # whether a negative count is a fault, rather than a warning

    def is_running(self, name: str) -> bool:
        return self.running if isinstance(self.running, bool) else name in self.running
