"""SBML's conditions and events as steps and pulses."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from epifit.errors import InputError
from epifit.model.calculus import derivative
from epifit.model.expressions import ONE, TIME, ZERO, Expr, Name, Num, Op, total
from epifit.model.pairing import split_terms
from epifit.model.printing import to_text
from epifit.model.system import dependency_order
from epifit.sbml.mathml import RELATIONS, Choice
from epifit.sbml.system import Event, System

_WITHOUT = "Write the model without it."


@dataclass
class Schedule:
    """A parameter's first level, and each later one with its moment."""

    first: Expr
    later: list[tuple[Expr, Expr]] = field(default_factory=list)


class Timing:
    """`states` are the quantities that have a rate of change."""

    def __init__(self, system: System, states: Collection[str]) -> None:
        self._system, self._states = system, {*states}
        self.schedules: dict[str, Schedule] = {}
        self.pulses: dict[str, dict[str, Any]] = {}
        self.switches: dict[str, float] = {}  # constants that chose a branch
        self.clocks: set[str] = set()  # that only hold the next time of a repeating event
        changed = {name for event in system.events for name in event.assignments}
        self._changing = {TIME, *states, *changed}
        self._order = dependency_order({**system.values, **system.rules})
        self._changing |= {n for n in self._order if self._rule_changes(n)}

    def _rule_changes(self, name: str) -> bool:
        changes = name in self._system.rules and not self._system.rules[name].names.isdisjoint(
            self._changing
        )
        self._changing |= {name} if changes else set()
        return changes

    def at_start(self, expression: Expr) -> Expr:
        """In terms of constants alone."""
        system = self._system
        for name in reversed(self._order):
            if name in expression.names & self._changing:
                expression = expression.substitute(
                    {name: system.rules.get(name) or system.values[name]}
                )
        return self.resolved(expression.substitute({TIME: ZERO}))

    def number(self, expression: Expr, time: float = 0.0) -> float:
        """Of constants and the time."""
        if isinstance(expression, Name) and expression.name != TIME:
            system, name = self._system, expression.name
            return self.number(system.rules.get(name) or system.values[name], time)
        if isinstance(expression, Choice):
            return self.number(self._branch(expression, time), time)
        if not isinstance(expression, Op):
            return float(expression.evaluate({TIME: time}))
        args = [self.number(arg, time) for arg in expression.args]
        with np.errstate(all="ignore"):
            plain = Op(expression.op, tuple(map(Num, args)))
            return float(
                RELATIONS[expression.op](*args)
                if expression.op in RELATIONS
                else plain.evaluate({})
            )

    def _branch(self, choice: Choice, time: float) -> Expr:
        for value, condition in zip(choice.parts[::2], (*choice.parts[1::2], ONE), strict=False):
            if self.number(condition, time):
                return self._branch(value, time) if isinstance(value, Choice) else value
        raise InputError("a `piecewise` has no value for some times", "Give it an `otherwise`.")

    def resolved(self, expression: Expr, name: str = "") -> Expr:
        """Without conditions. One on the time becomes steps, of `name` if it is all of that."""
        if isinstance(expression, Op) and expression.op in RELATIONS:
            expression = Choice((ONE, expression, ZERO))
        if not isinstance(expression, Choice):
            return expression.mapped(self.resolved)
        moments = self._moments(_conditions(expression))
        times = [0.0, *map(self.number, moments)]
        middles = [(a + b) / 2 for a, b in zip(times, [*times[1:], times[-1] + 2], strict=True)]
        first, *levels = (self.resolved(self._branch(expression, time)) for time in middles)
        if not moments:
            return first

        def scheduled(stem: str, values: list[Expr]) -> Expr:
            self.schedules[stem] = Schedule(values[0], [*zip(moments, values[1:], strict=True)])
            return Name(stem)

        every = [first, *levels]
        if not self._uses_state(total(every)):
            return scheduled(name or self._system.fresh("level"), every)
        return total(
            scheduled(self._system.fresh("on"), [Num(float(one == other)) for other in every]) * one
            for one in dict.fromkeys(every)
            if one != ZERO
        )

    def _uses_state(self, expression: Expr) -> bool:
        names = expression.names
        for name in reversed(self._order):
            names |= (
                self._system.rules[name].names
                if name in names & self._system.rules.keys()
                else set()
            )
        return not names.isdisjoint(self._states)

    def _moments(self, conditions: Collection[Expr]) -> list[Expr]:
        """Where the conditions turn, after the start and in order."""
        found = {}
        for node in (node for condition in conditions for node in condition.walk()):
            compares = isinstance(node, Op) and node.op in ("lt", "leq", "gt", "geq", "eq", "neq")
            if compares and not node.names.isdisjoint(self._changing):
                moment = self._crossing(node)
                found[self.number(moment)] = moment
        names = total(conditions).names
        if not found and (changing := sorted(names & self._changing)):
            raise InputError(f"a condition on '{changing[0]}' cannot be carried over", _WITHOUT)
        fixed = names - self._changing - total(found.values()).names
        self.switches |= {name: self.number(Name(name)) for name in sorted(fixed)}
        return [found[time] for time in sorted(found) if time > 0]

    def _crossing(self, relation: Expr, clock: str = "") -> Expr:
        """The time at which the two sides are equal."""
        gap = relation.children[0] - relation.children[1]
        if others := sorted(gap.names & self._changing - {TIME, clock}):
            problem = (
                f"a condition on '{others[0]}' cannot be carried over, but only one on the time"
            )
            raise InputError(problem, _WITHOUT)
        plain = not any(
            isinstance(n, Choice) or getattr(n, "op", "") in RELATIONS for n in gap.walk()
        )
        if not plain or TIME in (slope := derivative(gap, TIME)).names or slope == ZERO:
            raise InputError(
                "a condition that is not linear in the time cannot be carried over", _WITHOUT
            )
        offset = gap.substitute({TIME: ZERO})
        return offset if slope == -ONE else -offset / slope

    def read_events(self) -> None:
        timed = []
        for event in self._system.events:
            with self._system.at(event.name):
                timed += [
                    (self.number(when), when, every, event) for when, every in self._firing(event)
                ]
        for _, when, every, event in sorted(timed, key=lambda one: one[0]):
            with self._system.at(event.name):
                moved = {
                    n: self.resolved(v) for n, v in event.assignments.items() if n in self._states
                }
                if moved:
                    self._pulse(event.name, moved, when, every)
                changes = {
                    n: v for n, v in event.assignments.items() if n not in {*moved, *self.clocks}
                }
                if changes and every:
                    raise InputError(
                        "a repeating change of a parameter cannot be carried over", _WITHOUT
                    )
                levels = {name: self._level(value, when) for name, value in changes.items()}
                for name, level in levels.items():
                    self._step(name, when, level)
        for name in (
            self._changing & self._system.values.keys() - self._states - self._system.rules.keys()
        ):
            self._system.values[name] = self.at_start(Name(name))

    def _firing(self, event: Event) -> list[tuple[Expr, Expr | None]]:
        """When it first fires, and how often after that; nothing if it never does."""
        trigger = event.trigger
        clock = next(
            (n for n in trigger.names & event.assignments.keys() if n not in self._states), ""
        )
        if not (isinstance(trigger, Op) and trigger.op in ("lt", "leq", "gt", "geq")):
            raise InputError(
                "only an event that begins when the time passes a moment can be carried over",
                _WITHOUT,
            )
        when, every = self._crossing(trigger, clock), None
        if clock:
            terms = split_terms(event.assignments[clock], [clock])
            if when != Name(clock) or (1, when) not in terms:
                raise InputError(f"a condition on '{clock}' cannot be carried over", _WITHOUT)
            every, when = event.assignments[clock].substitute({clock: ZERO}), self.at_start(when)
            self.clocks.add(clock)
        if not (event.delay.names | (every or ZERO).names).isdisjoint(self._changing):
            raise InputError("a delay or an interval that changes cannot be carried over", _WITHOUT)
        time = self.number(when)
        if not self.number(trigger.substitute({clock: when}), time + 1):
            raise InputError(
                "an event whose trigger holds only until some time cannot be carried over", _WITHOUT
            )
        if self.number(trigger.substitute({clock: when}), 0.0):
            return [(event.delay, every)] * event.at_once
        return [(when + event.delay, every)]

    def _level(self, value: Expr, when: Expr) -> Expr:
        """What an event assigns, with the values that things have just then."""
        if self._uses_state(value):
            raise InputError(
                "an event that sets a parameter from a species cannot be carried over", _WITHOUT
            )
        for name in reversed(self._order):
            if name in value.names & self._changing:
                steps = self.schedules.get(name)
                now = self._system.rules.get(name) or (
                    self.at_start(Name(name))
                    if not steps
                    else [steps.first, *(v for _, v in steps.later)][-1]
                )
                value = value.substitute({name: now})
        return self.resolved(value.substitute({TIME: when}))

    def _step(self, name: str, when: Expr, level: Expr) -> None:
        steps = self.schedules.setdefault(name, Schedule(self.at_start(Name(name))))
        steps.later = [one for one in steps.later if self.number(one[0]) < self.number(when)]
        if self.number(when) > 0:
            steps.later.append((when, level))
        else:
            steps.first = level

    def _pulse(self, name: str, after: Mapping[str, Expr], when: Expr, every: Expr | None) -> None:
        """Each species must lose a share of itself, or gain what others lose."""
        after = {n: self._spelled(value) for n, value in after.items()}
        moves: list[tuple[str, str | None, Expr]] = []
        names = sorted(total([*after.values(), *map(Name, after)]).names)
        point = dict(
            zip(names, np.random.default_rng(1).uniform(0.1, 0.9, (len(names), 4)), strict=True)
        )
        for source in (name for name in self._system.species if name in after):
            gains = {n: derivative(value, source) for n, value in after.items() if n != source}
            moves += [(source, n, share) for n, share in gains.items() if share != ZERO]
            rest = _lost(derivative(after[source], source)) - total(gains.values())
            moves += [(source, None, rest)] * (not np.allclose(rest.evaluate(point), 0))
        for key, value in after.items():
            made = Name(key) + total(share * Name(of) for of, to, share in moves if to == key)
            made -= total(share * Name(of) for of, _, share in moves if of == key)
            linear = all(
                share.names.isdisjoint(self._states) for of, _, share in moves if of == key
            )
            if not linear or not np.allclose(made.evaluate(point), value.evaluate(point)):
                problem = f"an event that sets '{key}' to anything but a share moved"
                raise InputError(f"{problem} cannot be carried over", _WITHOUT)
        listed = [
            {"from": of} | ({"to": to} if to else {}) | {"share": to_text(share)}
            for of, to, share in moves
        ]
        times = {"at": to_text(when)} | ({"every": to_text(every)} if every else {})
        if moves:
            self.pulses[name] = {**(listed[0] if len(moves) == 1 else {"moves": listed}), **times}

    def _spelled(self, value: Expr) -> Expr:
        for name in reversed(self._order):
            if name in value.names & self._system.rules.keys() and self._uses_state(Name(name)):
                value = value.substitute({name: self._system.rules[name]})
        return self.resolved(value)


def _conditions(choice: Choice) -> list[Expr]:
    """With those of the choices that it chooses among."""
    inner = (
        one
        for value in choice.parts[::2]
        if isinstance(value, Choice)
        for one in _conditions(value)
    )
    return [*choice.parts[1::2], *inner]


def _lost(kept: Expr) -> Expr:
    """1 less what is kept, without writing 1 - (1 - p)."""
    return (
        kept.args[1]
        if isinstance(kept, Op) and kept.op == "-" and kept.args[0] == ONE
        else ONE - kept
    )
