"""Populations whose size is not the one at which R0 is taken, or does not stay so."""

from dataclasses import dataclass

import numpy as np

from epifit.arrays import Values
from epifit.language import Notice, in_words, notice
from epifit.model import roles
from epifit.model.reproduction import Reproduction

# Ratios, from which the start is far from the disease-free state.
_FAR_IN_SIZE = 1.5
_FAR_IN_R = 1.5


@dataclass(frozen=True)
class Growth:
    rate: float  # of the population without the disease; negative if it shrinks
    R_share: float  # above 1 if the infected share of it grows
    R0_later: float  # once it has doubled, or halved


def growth(reproduction: Reproduction, draws: Values | None = None) -> Growth | None:
    """None where every population has a size at which it rests."""
    model, rates = reproduction.model, reproduction.disease_free.growth
    if not rates:
        return None
    state, (f, v) = reproduction.invaded_state(draws), reproduction.matrices(draws)
    with np.errstate(all="ignore"):
        point = model.values(draws) | state
        own = {name: float(rate.evaluate(point)) for name, rate in rates.items()}
    own = {name: rate for name, rate in own.items() if abs(rate) > 1e-11 * np.abs(v).max()}
    if not own or not np.isfinite([f, v]).all():
        return None
    diluted = v + np.diag([own.get(name, 0.0) for name in model.infected])
    drains = np.linalg.eigvals(diluted).real.min() > 0
    share = np.abs(np.linalg.eigvals(f @ np.linalg.inv(diluted))).max() if drains else np.inf
    later = {name: amount * 2 ** np.sign(own.get(name, 0)) for name, amount in state.items()}
    now, then = (reproduction.effective(one, draws) for one in (state, later))
    rate = next((own[name] for name in model.people if name in own), next(iter(own.values())))
    return Growth(rate, float(share), float(reproduction.r0(draws) * then / now) if now else 0.0)


def rises_with_size(reproduction: Reproduction, draws: Values) -> bool:
    found = growth(reproduction, draws)
    return bool(found and found.R0_later > (1 + 1e-6) * reproduction.r0(draws))


def about_size(reproduction: Reproduction, share_formula: str | None = None) -> list[Notice]:
    model, r0 = reproduction.model, float(reproduction.r0())
    if found := growth(reproduction):
        share = f"`{share_formula}`" if share_formula else in_words("growing.number")
        unit = in_words(f"unit.{model.time_unit}")
        details = {"percent": 100 * found.rate, "unit": unit, "value": found.R_share}
        notes = [notice("growing", share=share, **details)]
        changes = not np.isclose(found.R0_later, r0, rtol=1e-6)
        return notes + [notice("size_matters", R0=r0, later=found.R0_later)] * changes
    if model.endemic:
        return []
    rest, start = reproduction.invaded_state(), model.initial_state()
    people = [name for name in roles.active(model) if name in model.people]
    settled, first = (float(sum(state[name] for name in people)) for state in (rest, start))
    if not first > 0 or not settled > 0 or 1 / _FAR_IN_SIZE < settled / first < _FAR_IN_SIZE:
        return []
    if settled > first and not reproduction.disease_free.linear:
        return []  # it is meant to grow to its carrying capacity
    # The size matters only if transmission depends on it.
    resized = rest | {name: rest[name] * first / settled for name in people}
    here, there = (float(reproduction.effective(state)) for state in (resized, rest))
    now = float(reproduction.effective(start, t=model.start))
    if not there > 0 or (1 / _FAR_IN_R < here / there < _FAR_IN_R and (now < 1) == (r0 < 1)):
        return []
    return [notice("far_from_start", settled=settled, first=first, R0=r0, R_start=now)] * (
        not np.isclose(here, there, rtol=0.05)
    )
