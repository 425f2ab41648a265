"""Which compartments are infected, in a model that does not say."""

from epifit.model import roles
from epifit.model.expressions import per_person
from epifit.model.probes import Probe
from epifit.model.system import Flow, Model


def proposed_infected(model: Model) -> list[str]:
    """Those from a contact to whoever transmits, and later stages that have an end of their own."""
    probe, start = Probe(model), model.initial_state()
    groups = [group for group in roles.populations(model) if len(group) > 1]
    healthy = {max(group, key=lambda name: start[name]) for group in groups}
    alone = probe.compartments.difference(*groups)
    healthy |= {n for n in alone if model.equations[n].names & probe.compartments <= {n}}
    contacts: list[tuple[Flow, set[str]]] = []
    for flow in model.flows:
        present = {*healthy, flow.source or ""}
        if flow.target and flow.target not in healthy and not probe.acts(flow.rate, present):
            names = flow.rate.names & probe.compartments
            if drivers := {name for name in names if probe.acts(flow.rate, {*present, name})}:
                contacts.append((flow, drivers))
    # A flow from outside that only sheds or counts is a contact if its target transmits in turn.
    moving = [(flow, drivers) for flow, drivers in contacts if flow.source]
    spreading = {name for _, drivers in moving or contacts for name in drivers}
    caught = [flow for flow, _ in contacts if flow.source or flow.target in spreading]
    spreading |= {name for flow, drivers in contacts if flow in caught for name in drivers}
    at_risk = {flow.source for flow in caught} - {flow.target for flow in caught} - spreading
    plain = [f for f in model.flows if f.source and f not in caught]
    onward = [(f.source or "", f.target) for f in plain if f.target and f.target not in at_risk]
    later = roles.reachable([flow.target or "" for flow in caught], onward)
    earlier = roles.reachable(spreading, [(target, source) for source, target in onward])
    deaths = [
        per_person(f.rate, f.source or "") for f in plain if f.source in at_risk and not f.target
    ]

    def ends(flow: Flow) -> bool:
        """As opposed to natural death, and to the loss of immunity."""
        rate = per_person(flow.rate, flow.source or "")
        natural = rate and any(death and probe.same(rate, death) for death in deaths)
        return flow.target not in at_risk and not (flow.target is None and natural)

    protected = roles.reachable([name for name in at_risk if name], onward)
    ill = {flow.source for flow in plain if ends(flow)} - protected
    found = {flow.target for flow in caught} | later & (earlier | ill)
    return [name for name in model.compartments if name in found]
