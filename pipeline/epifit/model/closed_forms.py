"""A model's formulas as text. Only the modules that derive them need sympy."""

from dataclasses import dataclass
from typing import Literal

State = dict[str, str]  # compartment -> formula
Matrix = list[list[str]]


@dataclass(frozen=True)
class Named:
    """A number that the file leaves without a name."""

    value: str
    compartments: list[str]  # whose size at the start it is; none for a number in a rate


@dataclass(frozen=True)
class ClosedForms:
    """Each is None where sympy found none in time. Those after R0 may use the name R0."""

    disease_free: State | None = None
    F: Matrix | None = None
    V: Matrix | None = None
    K: Matrix | None = None
    R0: str | None = None
    thresholds: dict[str, str] | None = None
    characteristic: list[str] | None = None  # factors of the polynomial, in `variable`
    variable: str | None = None
    conditions: list[str] | None = None  # each is positive where the disease-free state is stable
    endemic: list[State | None] | None = None
    R_share: str | None = None  # in a population that grows: above 1 if the infected share does
    named: dict[str, Named] | None = None

    def of_equilibrium(self, index: int) -> State | None:
        """The disease-free state comes first."""
        states = [self.disease_free, *(self.endemic or ())]
        return states[index] if index < len(states) else None


@dataclass(frozen=True)
class Characterisation:
    """`formula` is the control itself, or else the slope of the Hamiltonian in it."""

    kind: Literal["explicit", "linear", "implicit"]
    formula: str


@dataclass(frozen=True)
class Conditions:
    running: str
    final: str
    hamiltonian: str
    where: dict[str, str]  # the definitions in it, and the parameters that follow a control
    adjoints: dict[str, str]  # by name: the rate of change
    ends: dict[str, str]  # their values at the horizon
    controls: dict[str, Characterisation]
