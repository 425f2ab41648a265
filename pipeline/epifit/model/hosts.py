"""Which infections are cases of the disease, as opposed to infections of a vector."""

from typing import NamedTuple

from epifit.model import roles
from epifit.model.expressions import Expr, total
from epifit.model.reproduction import Reproduction


class Hosts(NamedTuple):
    incidence: Expr
    infected: list[str]


def hosts(reproduction: Reproduction) -> Hosts:
    """The model's `cases`; else all new infections, or with a vector the first population's."""
    model = reproduction.model
    groups = [group for group in roles.populations(model) if {*group} & {*model.infected}]
    flows = [flow for flow in model.flows if flow.new_infection]
    if model.cases:
        flows = [flow for flow in model.flows if flow.name in model.cases]
    elif reproduction.alternates():
        flows = [flow for flow in flows if flow.target in groups[0]]
    people = [name for group in groups if any(f.target in group for f in flows) for name in group]
    return Hosts(total(flow.rate for flow in flows), [n for n in people if n in model.infected])
