"""A model: compartments, and the flows between them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from epifit.arrays import Values
from epifit.errors import InputError, suggest
from epifit.language import Notice
from epifit.model.expressions import (
    MIX,
    ONE,
    TIME,
    ZERO,
    Expr,
    Name,
    Num,
    Op,
    Steps,
    has_mix,
    long_total,
    total,
    unmixed,
)
from epifit.model.parser import parse, within_limits

Text = Mapping[str, str]  # language -> words
START = "start"  # the parameter that holds a fitted start
AGEING = "ageing"  # the flows from one group to the next


@dataclass(frozen=True)
class Parameter:
    value: Expr
    description: Text = field(default_factory=dict)
    unit: str = ""
    plausible: tuple[float, float] | None = None  # for a value that is fixed, but in doubt
    source: Text = field(default_factory=dict)


@dataclass(frozen=True)
class Flow:
    """People per unit of time. Without a source they are born; without a target they leave."""

    name: str
    source: str | None
    target: str | None
    rate: Expr  # with definitions spelled out
    written: Expr  # as the file has it
    new_infection: bool = False
    group: str | None = None


@dataclass(frozen=True)
class Control:
    low: float
    high: float
    label: Text = field(default_factory=dict)
    note: Text = field(default_factory=dict)
    cost: float | None = None


class Move(NamedTuple):
    source: str
    target: str | None
    share: Expr
    coverage: Expr | None = (
        None  # the share of people that it reaches, whether it moves them or not
    )


@dataclass(frozen=True)
class Pulse:
    """At each of `times`, shares of some compartments move at once."""

    moves: tuple[Move, ...]
    times: tuple[float, ...]
    every: Expr | None = None  # the interval of one that repeats for good
    firsts: tuple[float, ...] = ()  # the times from which it repeats
    shift: Expr = ZERO  # added to all of these times, where parameters set them

    @property
    def share_names(self) -> frozenset[str]:
        return frozenset().union(*(move.share.names for move in self.moves))

    @property
    def names(self) -> frozenset[str]:
        return self.share_names | (self.every or ZERO).names | self.shift.names

    def in_turn(self) -> list[Move]:
        """Moves that, one after another, do the same. Nobody is moved twice."""
        moves = [move for move in self.moves if move.source != move.target]
        filled = {
            m.source: total(Name(o.target) for o in moves if o.source == m.source and o.target)
            for m in moves
        }
        found = []
        for source in dependency_order(filled):
            left: Expr = ONE
            for move in (move for move in moves if move.source == source):
                some = ONE if left == ONE else Op("max", (left, Num(1e-12)))
                found.append(move._replace(share=move.share / some))
                left -= move.share
        return found

    def pinned(self, values: Values) -> "Pulse":
        """With its times as they are at these values."""
        shift = float(self.shift.evaluate(values))
        times, firsts = (tuple(t + shift for t in one) for one in (self.times, self.firsts))
        return replace(self, times=times, firsts=firsts, shift=ZERO)


@dataclass(frozen=True, eq=False)
class Strata:
    """How a model with stages or groups came from the one that was written."""

    written: "Model"
    stages: Mapping[str, int]
    groups: Mapping[str, str] = field(default_factory=dict)  # name -> label
    contacts: Sequence[Sequence[Expr]] = ()
    grouped: frozenset[str] = frozenset()  # the names that have a version in each group
    ageing: tuple[str, ...] = ()  # the parameters that hold the rates
    notices: tuple[Notice, ...] = ()
    shared: frozenset[Expr] = frozenset()  # what `mix` simply adds up, such as a reservoir

    def parts(self, name: str, group: str | None = None) -> list[str]:
        """The compartments behind a written one, in one group or in all."""
        count = self.stages.get(name, 1)
        stages = [f"{name}_{i}" for i in range(1, count + 1)] if count > 1 else [name]
        groups = [group] if group else self.groups
        return [f"{stage}_{one}" for one in groups for stage in stages] or stages

    def within(self, expression: Expr, group: str) -> Expr:
        """An expression of the written model, as it stands in one group."""
        if isinstance(expression, Op) and expression.op == MIX:
            if expression.args[0] in self.shared:
                return long_total([self.within(expression.args[0], one) for one in self.groups])
            row = zip(self.contacts[list(self.groups).index(group)], self.groups, strict=True)
            return long_total([met * self.within(expression.args[0], one) for met, one in row])
        if has_mix(expression):
            return expression.mapped(lambda child: self.within(child, group))
        own = expression.names & self.grouped
        return expression.substitute({name: Name(f"{name}_{group}") for name in own})


@dataclass(frozen=True, eq=False)
class Model:
    name: str
    title: Text
    time_unit: str
    compartments: Mapping[str, Text]
    infected: tuple[str, ...]
    parameters: Mapping[str, Parameter]
    flows: tuple[Flow, ...]
    initial: Mapping[str, Expr]
    definitions: Mapping[str, Expr] = field(default_factory=dict)
    controls: Mapping[str, Control] = field(default_factory=dict)
    pulses: Mapping[str, Pulse] = field(default_factory=dict)
    description: Text = field(default_factory=dict)
    citation: str = ""
    population: str | None = None  # the parameter that holds the number of people
    cases: tuple[str, ...] = ()  # the flows that count as cases, where not every infection does
    starting_values: Mapping[str, Expr] = field(default_factory=dict)  # for `epifit init`
    start: float = 0.0  # the time of the initial state
    reference_time: float = 0.0  # the time at which R0 takes parameters that change
    at_one_moment: bool = False  # whether R0 holds the seasons there too, and leaves pulses out
    period: Expr | None = None  # of the seasons, if it is stated
    endemic: bool = False  # whether runs begin on the endemic state, and `initial` only gives sizes
    people: tuple[str, ...] = ()  # the compartments that are neither vectors nor reservoirs
    unlisted: tuple[str, ...] = ()  # those of `infected` that the file left out
    strata: Strata | None = None
    dates: frozenset[str] = frozenset()  # parameters that are moments, on the scale of `start`
    waits: bool = False  # whether each draw begins at its START, and `start` is only the earliest
    from_start: bool = False  # whether the time that users write counts from START

    def values(self, draws: Values | None = None, t: Any = None) -> dict[str, Any]:
        """Every parameter's value at time `t`, with `draws` in place of the stated ones.

        Without `t`, the time is that of the draws if they have one, and else the reference time.
        """
        known = {TIME: self.reference_time, **(draws or {})} | ({} if t is None else {TIME: t})
        if self.waits:
            known.setdefault(START, self.parameters[START].value.evaluate({}))
            known[TIME] = np.maximum(known[TIME], known[START])
        with np.errstate(all="ignore"):
            for name in self._parameter_order:
                if name not in known:
                    known[name] = self.parameters[name].value.evaluate(known)
        return known

    def initial_state(self, draws: Values | None = None) -> dict[str, Any]:
        values = self.values(draws, self.start)
        with np.errstate(all="ignore"):
            return {
                name: self.initial.get(name, ZERO).evaluate(values) for name in self.compartments
            }

    def head_count(self, draws: Values | None = None) -> Any:
        """Of people, at the start."""
        state = self.initial_state(draws)
        return sum(state[name] for name in self.people)

    def with_values(self, changes: Mapping[str, Expr | float]) -> "Model":
        """This model with some parameters changed or added."""
        parameters = dict(self.parameters)
        for name, given in changes.items():
            value = given if isinstance(given, Expr) else Num(float(given))
            parameters[name] = replace(parameters.get(name, Parameter(value)), value=value)
        return replace(self, parameters=parameters)

    def net_change(self, flows: tuple[Flow, ...]) -> dict[str, Expr]:
        """What these flows add to each compartment, per unit of time."""
        return {
            name: total(flow.rate for flow in flows if flow.target == name)
            - total(flow.rate for flow in flows if flow.source == name)
            for name in self.compartments
        }

    def written_equation(self, compartment: str) -> Expr:
        """The right-hand side as a paper would print it."""
        equation = total(flow.written for flow in self.flows if flow.target == compartment)
        for flow in self.flows:
            if flow.source == compartment:
                equation -= flow.written
        return equation

    def stated_behind(self, names: frozenset[str]) -> list[str]:
        """The parameters stated as plain numbers on which `names` depend, in the file's order."""
        reached = self.parameters_behind(names)
        return [n for n, p in self.parameters.items() if n in reached and not p.value.names]

    def parameters_behind(self, names: frozenset[str]) -> frozenset[str]:
        """`names`, with everything on which they depend through parameters."""
        for name in reversed(self._parameter_order):
            if name in names:
                names |= self.parameters[name].value.names
        return names

    @cached_property
    def equations(self) -> dict[str, Expr]:
        return self.net_change(self.flows)

    @cached_property
    def rate_names(self) -> frozenset[str]:
        return frozenset().union(*(flow.rate.names for flow in self.flows))

    @cached_property
    def pulse_names(self) -> frozenset[str]:
        return frozenset().union(*(pulse.names for pulse in self.pulses.values()))

    def constants(self, varied: Collection[str]) -> dict[str, Any]:
        """The values of the parameters that depend neither on time nor on any of `varied`."""
        return {
            name: value
            for name, value in self.values().items()
            if self.parameters_behind(frozenset([name])).isdisjoint({*varied, TIME})
        }

    @cached_property
    def time_varying(self) -> dict[str, Expr]:
        """Parameters that change with time, spelled out in `t` and constant parameters."""
        return self.spelled(())

    def evenly_filled(self) -> dict[str, float]:
        """A state with as many in each compartment, on which to tell a share from a number."""
        return dict.fromkeys(self.compartments, (self.head_count() or 1.0) / len(self.compartments))

    def group_of(self, compartment: str) -> str | None:
        own = (group for group in self.groups if compartment.endswith(f"_{group}"))
        return max(own, key=len, default=None)

    def spelled(self, names: Collection[str]) -> dict[str, Expr]:
        """The other parameters that follow these or the time, in terms of them and of constants."""
        found: dict[str, Expr] = {}
        for name in (name for name in self._parameter_order if name not in names):
            value = self.parameters[name].value
            if not value.names.isdisjoint({TIME, *names, *found}):
                found[name] = within_limits(value.substitute(found))
        return found

    @cached_property
    def autonomous(self) -> bool:
        return not self.pulses and TIME not in self.parameters_behind(self.rate_names)

    @cached_property
    def infected_people(self) -> list[str]:
        return [name for name in self.infected if name in self.people]

    @cached_property
    def incidence(self) -> Expr:
        """The flows named under `cases`, or else all new infections of people."""
        new = (f for f in self.flows if f.new_infection and f.target in self.people)
        counted = [f for f in self.flows if f.name in self.cases] or new
        return long_total([flow.rate for flow in counted])

    @property
    def written(self) -> "Model":
        """One group, with its stages as one compartment."""
        return self.strata.written if self.strata else self

    @property
    def groups(self) -> Mapping[str, str]:
        return self.strata.groups if self.strata else {}

    def locate(self, name: str) -> list[tuple[str | None, list[str]]]:
        """The compartments that a name stands for, stage after stage, in each group."""
        if strata := self.strata:
            for written in strata.written.compartments:
                if name == written:
                    own = [(one, strata.parts(name, one)) for one in strata.groups]
                    return [*own] or [(None, strata.parts(name))]
                for group in (group for group in strata.groups if name == f"{written}_{group}"):
                    return [(group, strata.parts(written, group))]
        if name not in self.compartments:
            choices = suggest(name, {**self.written.compartments, **self.compartments})
            raise InputError(f"'{name}' is not a compartment of the model", choices)
        return [(None, [name])]

    def read(self, text: str, known: Collection[str], group: str | None = None) -> Expr:
        """An expression as a user writes it, in one group or for all, in the model's own terms."""
        if self.strata and group:
            expression = self.strata.within(parse(text, {*known, *self.strata.grouped}), group)
        else:
            expression = unmixed(parse(text, known))
        return self.framed(expression).substitute(self._spelled)

    def framed(self, expression: Expr) -> Expr:
        """With times that count from a fitted start put on the scale that all draws share."""
        if not self.from_start:
            return expression
        if isinstance(expression, Name) and expression.name in (TIME, *self.dates):
            return expression - Name(START)
        framed = expression.mapped(self.framed)
        if isinstance(framed, Steps):
            return replace(framed, shift=self.framed(framed.shift) + Name(START))
        return framed

    def versions(self, name: str) -> dict[str, str | None]:
        """The parameters through which to set this one, each with its group."""
        own: dict[str, str | None] = {f"{name}_{group}": group for group in self.groups}
        follow = name in self.parameters and self.parameters[name].value.names.isdisjoint(own)
        if own and not follow and own.keys() <= self.parameters.keys():
            return own
        if name not in self.parameters:
            choices = suggest(name, self.parameters)
            raise InputError(f"'{name}' is not a parameter of the model", choices)
        return {name: None}

    @cached_property
    def _spelled(self) -> dict[str, Expr]:
        return spelled_out(self.definitions)

    def totals(self, amounts: Values, by_group: bool = True) -> dict[str, Any]:
        """Each compartment with its stages added up, and its groups too unless `by_group`."""
        if not (strata := self.strata):
            return dict(amounts)
        return {
            f"{name}_{group}" if group else name: sum(amounts[p] for p in strata.parts(name, group))
            for name in strata.written.compartments
            for group in (strata.groups if by_group and strata.groups else [None])
        }

    @property
    def control_pairs(self) -> list[tuple[str, str]]:
        """Those worth a map. Among many controls, that leaves out the ones of single groups."""
        own = {
            f"{n}_{group}"
            for n in (self.strata.grouped if self.strata else ())
            for group in self.groups
        }
        many = len(self.controls) > 3
        return list(combinations([n for n in self.controls if not (many and n in own)], 2))

    @cached_property
    def known(self) -> frozenset[str]:
        """Parameters that are not varied unless asked: moments, and the sizes of groups."""
        return self.dates | {f"{self.population}_{group}" for group in self.groups}

    @cached_property
    def _parameter_order(self) -> list[str]:
        return dependency_order({name: p.value for name, p in self.parameters.items()})


def require_free(model: Model, names: Collection[str]) -> None:
    for name in names:
        if name in model.compartments or name in model.parameters or name in model.definitions:
            problem = f"this would make a second '{name}'"
            raise InputError(problem, "Rename the one that the model has, or the group.")


def dependency_order(expressions: Mapping[str, Expr]) -> list[str]:
    """The names, each after those that its expression uses."""
    graph = {name: sorted(expr.names & expressions.keys()) for name, expr in expressions.items()}
    try:
        return list(TopologicalSorter(graph).static_order())
    except CycleError as error:
        cycle = " -> ".join(error.args[1])
        raise InputError(f"{cycle} depend on each other", "Give one of them a number.") from None


def spelled_out(expressions: Mapping[str, Expr]) -> dict[str, Expr]:
    """The expressions, with their uses of each other replaced."""
    done: dict[str, Expr] = {}
    for name in dependency_order(expressions):
        done[name] = within_limits(expressions[name].substitute(done))
    return {name: done[name] for name in expressions}
