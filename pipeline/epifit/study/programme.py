"""What a study asks about a programme: its rounds, its costs, and its best schedule."""

from collections.abc import Mapping
from dataclasses import dataclass

from epifit.model.expressions import Expr, total
from epifit.model.system import Pulse, Text

COVERAGE = "coverage tried"  # the parameter that stands for it in a plan's pulse


@dataclass(frozen=True)
class Rounds:
    pulse: str
    plans: Mapping[str, Pulse]  # by scenario; each has one time more than it has rounds
    coverages: tuple[float, ...]
    prevalence: Expr
    below: float
    never: float  # the share of people whom no round reaches
    label: Text

    @property
    def names(self) -> frozenset[str]:
        return self.prevalence.names


@dataclass(frozen=True)
class Costs:
    running: Expr  # for each unit of time
    cases: Expr  # likewise
    pulses: Mapping[str, Expr]  # for each person reached
    once: Mapping[str, Expr]  # by scenario
    start: float
    discounts: tuple[float, float]  # of costs and of cases, as rates in the model's time
    willingness: float | None
    currency: str
    against: str | None = None  # the scenario that ratios refer to

    @property
    def names(self) -> frozenset[str]:
        return total([self.running, *self.pulses.values(), *self.once.values()]).names


@dataclass(frozen=True)
class Lever:
    low: float
    high: float
    idle: float  # the level that stands for no control


@dataclass(frozen=True)
class Objective:
    running: Expr
    final: Expr
    levers: Mapping[str, Lever]
    start: float

    @property
    def names(self) -> frozenset[str]:
        return (self.running + self.final).names
