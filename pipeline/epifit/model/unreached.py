"""A model in which a share of the people is never reached by rounds.

There are two copies of the people, each on the whole population's scale. They meet the same
infected, which are their weighted mean, and share any vectors and reservoirs.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace

from epifit.model.expressions import MIX, Expr, Name, Num, Op, has_mix
from epifit.model.mixing import mixed
from epifit.model.system import Model, Move


def never(name: str) -> str:
    return f"{name} never reached"


def overall(model: Model, share: float) -> dict[str, Expr]:
    """Each of the plain `model`'s compartments of people, from both copies."""
    return {n: Num(1 - share) * Name(n) + Num(share) * Name(never(n)) for n in model.people}


def with_unreached(model: Model, missing: Collection[str], share: float) -> Model:
    """The pulses in `missing` reach as many as before, as far as they can without that share."""
    whole, copy = overall(model, share), {name: Name(never(name)) for name in model.people}

    def rewritten(rate: Expr, own: Mapping[str, Expr]) -> Expr:
        if isinstance(rate, Op) and rate.op == MIX:
            return rate.args[0].substitute(whole)
        return (
            rate.mapped(lambda part: rewritten(part, own))
            if has_mix(rate)
            else rate.substitute(own)
        )

    def renamed(name: str | None) -> str | None:
        return never(name) if name and name in copy else name

    flows = []
    for flow in mixed(model, newborns=True).flows:
        personal = (flow.source or flow.target) in copy
        flows.append(replace(flow, rate=rewritten(flow.rate, {} if personal else whole)))
        if personal:
            source, target = renamed(flow.source), renamed(flow.target)
            flows.append(
                replace(flow, rate=rewritten(flow.rate, copy), source=source, target=target)
            )
    pulses = dict(model.pulses)
    for name, one in model.pulses.items():
        more = [
            Move(never(m.source), renamed(m.target), m.share) for m in one.moves if m.source in copy
        ]
        denser = (
            m._replace(share=m.share / Op("max", (Num(1 - share), m.coverage or m.share)))
            for m in one.moves
        )
        pulses[name] = replace(one, moves=(*denser,) if name in missing else (*one.moves, *more))
    compartments = {**model.compartments, **{never(name): {} for name in copy}}
    return replace(model, compartments=compartments, flows=tuple(flows), pulses=pulses)
