"""Results as text for a terminal."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

from epifit.arrays import Interval
from epifit.language import ENGLISH, printable, remark
from epifit.model.closed_forms import ClosedForms, State
from epifit.model.parser import parse
from epifit.model.printing import to_text
from epifit.model.system import Model
from epifit.report import notation
from epifit.report.numbers import interval
from epifit.stages.analyse import Analysis, DescribedEquilibrium
from epifit.stages.compare import Ranked
from epifit.stages.pool import Population
from epifit.stages.summary import Summary


def headline(summary: Summary) -> str:
    """One region's R0, thresholds and warnings, on a line."""
    if summary.failure:
        return printable(f"FAILED. {summary.failure}")
    parts = [] if summary.converged else ["NOT CONVERGED"]
    r0 = f"R0 {interval(summary.estimates['R0'].interval, ENGLISH)}"
    if summary.from_counts is False:
        r0 = f"the counts cannot give R0; as assumed, {r0}"
    parts.append(r0 + " over the cycle" * bool(summary.periodic))
    if summary.phases:
        highest = max(summary.phases, key=lambda phase: phase.R0["median"])
        for phase in [highest] + [summary.phases[-1]] * (highest is not summary.phases[-1]):
            parts.append(f"from {phase.label} R0 {interval(Interval(**phase.R0), ENGLISH)}")
    parts += [f"{n} {d.median} ({d.q025} to {d.q975})" for n, d in (summary.dates or {}).items()]
    intervals = [one.interval for one in summary.schedules or ()]
    for name, entry in summary.thresholds.items():
        if entry.status == "below_for_now":
            parts.append(f"{name} at its present level does not keep R0 below 1")
        elif math.isfinite(entry.value):
            level = interval(entry.interval, ENGLISH, "...")
            parts.append(f"R0 < 1 with {name} {entry.direction} {level}")
        elif name in intervals:
            continue  # its pulse may reach nobody yet; the report has what each interval needs
        elif entry.status == "unreachable":
            parts.append(f"{name} alone cannot bring R0 below 1")
    for name, plan in (summary.rounds or {}).items():
        met = [
            f"{one.rounds} at {ENGLISH.share(one.coverage)}"
            for one in plan.needed
            if one.rounds is not None
        ]
        parts.append(f"rounds for {name}: {', '.join(met) or 'not enough'}")
    if summary.optimal and math.isfinite(summary.optimal.cost):
        parts.append(f"optimal cost {ENGLISH.number(summary.optimal.cost, 4)}")
    return "; ".join(parts + [f"warnings: {', '.join(summary.codes)}"] * bool(summary.codes))


def pooled(population: Population | None) -> Iterator[str]:
    for name, one in population.estimates.items() if population else ():
        centre, spread = (interval(part.interval, ENGLISH) for part in (one.centre, one.spread))
        yield f"  Pooled {name}: centre {centre}, spread {spread}"


def analysis(model: Model, found: Analysis) -> Iterator[str]:
    """The lines of `epifit analyse`."""
    formulas, written = found.formulas, model.written
    yield f"{ENGLISH.pick(model.title)} (rates per {model.time_unit})\n"
    yield from (
        f"  {name}' = {to_text(written.written_equation(name))}" for name in written.compartments
    )
    yield from (f"  {name} = {to_text(value)}" for name, value in written.definitions.items())
    yield from (f"  {text}" for text in notation.layers(model, ENGLISH))
    yield "  " + ", ".join(f"{name} = {value:g}" for name, value in found.parameters.items())
    yield f"\nR0 = {found.R0:.7g}"
    if found.periodic:
        yield f"     (periodic, over a cycle of {found.periodic.period:g} {model.time_unit}s)"
    else:
        yield f"   = {formulas.R0}" if formulas.R0 else "     (no closed form was found)"
    yield from (f"     {text}" for text in notation.named(formulas, ENGLISH))
    if found.R0_squared:
        yield f"R0^2 = {found.R0_squared:.7g}, from host to host"
    what = (
        "New infections F and transitions V"
        if found.periodic
        else "Next-generation matrix K = F V^-1"
    )
    yield f"\n{what}, over {', '.join(found.infected)}"
    if notation.fits(model, len(found.infected)):
        yield from (line for key, rows in found.matrices().items() for line in _matrix(key, rows))
    else:
        yield "  (too large to print; --json has it)"
    small = not found.jacobian or notation.fits(model, len(found.jacobian.rows))
    if found.jacobian and small:
        yield f"\nJacobian, over {', '.join(found.jacobian.compartments)}"
        yield from _matrix("J", found.jacobian.rows)
    if found.periodic:
        orbit = found.equilibria[0]
        yield f"\n{ENGLISH('page.orbit')}: {ENGLISH('page.' + orbit.verdict)}"
        yield from (f"  mean {name} = {_number(value)}" for name, value in orbit.state.items())
        yield f"  Floquet exponent: {_number(found.periodic.growth_rate)}"
    elif found.growth:
        yield from (f"\n{ENGLISH('page.shares.' + one.verdict)}" for one in found.equilibria)
    resting = [] if found.periodic or found.growth else found.equilibria
    for index, one in enumerate(resting):
        if not small:
            state, rates = notation.overall(model, one.state), notation.leading(one.eigenvalues)
            one = replace(one, state=state, eigenvalues=rates, routh_column=one.routh_column[:0])
        yield from _equilibrium(one, formulas.of_equilibrium(index), formulas)
    if len(resting) == 1:
        yield "\nNo endemic equilibrium was found at these values."
    yield "\nElasticities of R0"
    ranked = sorted(
        found.elasticities.items(), key=lambda item: -abs(item[1]) if math.isfinite(item[1]) else 0
    )
    yield from (f"  {name:<12}{_number(value):>12}" for name, value in ranked)
    yield "\nThresholds" if found.thresholds else "\nThe model names no controls."
    for name, entry in found.thresholds.items():
        if math.isfinite(entry.value):
            formula = (formulas.thresholds or {}).get(name, "")
            yield f"  {name}: R0 < 1 {entry.direction} {entry.value:.6g} ({entry.status})"
            yield from [f"      = {formula}"] * (0 < len(formula) < 200)
        else:
            lowest = _number(entry.lowest_R0)
            yield f"  {name}: {entry.status}; the lowest R0 in its range is {lowest}"
    yield from (f"\n{remark(note)}" for note in found.notices)


def comparison(rows: list[Ranked]) -> Iterator[str]:
    width = max(len("study"), *(len(row.study) for row in rows)) + 2
    headings = "parameters      AICc     dAICc  elpd_loo  elpd_diff      se  max Pareto k"
    yield f"{'study':<{width}}{headings}"
    for row in rows:
        aicc = "".join(
            f"{'-':>10}" if math.isnan(value) else f"{value:10.1f}"
            for value in (row.aicc, row.delta_aicc)
        )
        loo = f"{row.elpd_loo:10.1f}{row.elpd_diff:11.1f}{row.elpd_diff_se:8.1f}"
        yield f"{row.study:<{width}}{row.parameters:10d}{aicc}{loo}{row.max_pareto_k:14.2f}"
    yield ""
    best = rows[0].study
    for row in rows[1:]:
        if row.distinguishable:
            yield f"{best} predicts the data better than {row.study}."
        else:
            yield f"{best} and {row.study} cannot be told apart by these data."
    for row in rows:
        if row.high_pareto_k:
            yield (
                f"warning: {row.high_pareto_k} observation(s) of {row.study} have a Pareto k "
                "above 0.7, so its PSIS-LOO is unreliable. Compare with `holdout` too."
            )
        if math.isnan(row.log_likelihood):
            yield f"{row.study} has chance in it, so it is scored one step ahead, and has no AICc."
        elif math.isnan(row.aicc):
            yield f"warning: {row.study} has too few observations for AICc."
        if not row.converged:
            yield f"warning: {row.study} did not converge."


def _number(value: float) -> str:
    return f"{value:.6g}" if math.isfinite(value) else "undefined"


def _matrix(name: str, rows: Iterable[Iterable[str | float]]) -> Iterator[str]:
    for index, row in enumerate(rows):
        cells = ", ".join(cell if isinstance(cell, str) else _number(cell) for cell in row)
        yield f"  {f'{name} =' if index == 0 else '   '} [{cells}]"


def _equilibrium(
    entry: DescribedEquilibrium, closed: State | None, formulas: ClosedForms
) -> Iterator[str]:
    yield f"\n{ENGLISH('page.' + entry.kind)}: {ENGLISH('page.' + entry.verdict)}"
    for name, value in entry.state.items():
        formula = f" = {closed[name]}" if closed and parse(closed.get(name, "0")).names else ""
        yield f"  {name} = {_number(value) if math.isfinite(value) else 'keeps growing'}{formula}"
    values = (
        f"{complex(*z):.6g}" if isinstance(z, list) else _number(z) for z in entry.eigenvalues
    )
    yield f"  eigenvalues: {', '.join(values)}"
    if entry.neutral_zeros:
        yield f"  {ENGLISH('page.neutral', count=entry.neutral_zeros)}"
    if not len(entry.routh_column):
        return
    if entry.kind == "disease_free" and formulas.characteristic:
        yield "  characteristic polynomial: " + " * ".join(
            f"({f})" for f in formulas.characteristic
        )
        yield from (
            f"  Routh-Hurwitz condition: {condition} > 0" for condition in formulas.conditions or ()
        )
    for label, numbers in (
        ("polynomial coefficients", entry.characteristic_polynomial),
        ("Routh-Hurwitz column (stable if all are positive)", entry.routh_column),
    ):
        yield f"  {label}: {', '.join(map(_number, numbers))}"
