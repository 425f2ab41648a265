"""Results as text for a terminal."""

from collections.abc import Iterator

from epifit.language import ENGLISH, Notice
from epifit.model.parser import parse
from epifit.model.printing import to_text
from epifit.model.system import Model
from epifit.report.tables import interval
from epifit.stages.records import Record


def printable(text: str) -> str:
    """Without the control characters by which a table's text could steer the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)


def remark(note: Notice) -> str:
    return printable(
        note.text() if note.code == "read" else f"warning [{note.code}]: {note.text()}"
    )


def headline(summary: Record) -> str:
    """One region's R0, thresholds and warnings, on a line."""
    if summary["status"] == "failed":
        return printable(f"FAILED. {summary['warnings'][0]['message']}")
    parts = [] if summary["converged"] else ["NOT CONVERGED"]
    parts.append(f"R0 {interval(summary['estimates']['R0'], ENGLISH)}")
    for name, entry in summary["thresholds"].items():
        if entry["value"] is not None:
            parts.append(
                f"R0 < 1 with {name} {entry['direction']} {interval(entry, ENGLISH, '...')}"
            )
        elif entry["status"] == "unreachable":
            parts.append(f"{name} alone cannot bring R0 below 1")
    codes = dict.fromkeys(warning["code"] for warning in summary["warnings"])
    return "; ".join(parts + [f"warnings: {', '.join(codes)}"] * bool(codes))


def analysis(model: Model, record: Record) -> Iterator[str]:
    """The lines of `epifit analyse`, from its JSON."""
    formulas = record["formulas"]
    yield f"{ENGLISH.pick(model.title)} (rates per {model.time_unit})\n"
    yield from (
        f"  {name}' = {to_text(model.written_equation(name))}" for name in model.compartments
    )
    yield from (f"  {name} = {to_text(value)}" for name, value in model.definitions.items())
    yield "  " + ", ".join(f"{name} = {value:g}" for name, value in record["parameters"].items())
    yield f"\nR0 = {record['R0']:.7g}"
    yield (
        f"   = {record['R0_formula']}"
        if record["R0_formula"]
        else "     (no closed form was found)"
    )
    if record["R0_squared"]:
        yield f"R0^2 = {record['R0_squared']:.7g}, from host to host"
    yield f"\nNext-generation matrix K = F V^-1, over {', '.join(record['infected'])}"
    for key in "FVK":
        yield from _matrix(key, formulas.get(key) or record[key])
    if "jacobian" in record:
        yield f"\nJacobian, over {', '.join(record['jacobian']['compartments'])}"
        yield from _matrix("J", record["jacobian"]["rows"])
    closed = [formulas.get("disease_free"), *formulas.get("endemic", [])]
    for index, equilibrium in enumerate(record["equilibria"]):
        yield from _equilibrium(
            equilibrium, closed[index] if index < len(closed) else None, formulas
        )
    if len(record["equilibria"]) == 1:
        yield "\nNo endemic equilibrium was found at these values."
    yield "\nElasticities of R0"
    ranked = sorted(record["elasticities"].items(), key=lambda item: -abs(item[1] or 0))
    yield from (f"  {name:<12}{_number(value):>12}" for name, value in ranked)
    yield "\nThresholds" if record["thresholds"] else "\nThe model names no controls."
    for name, entry in record["thresholds"].items():
        if entry["value"] is not None:
            formula = formulas.get("thresholds", {}).get(name, "")
            yield f"  {name}: R0 < 1 {entry['direction']} {entry['value']:.6g} ({entry['status']})"
            yield from [f"      = {formula}"] * (0 < len(formula) < 200)
        else:
            lowest = _number(entry["lowest_R0"])
            yield f"  {name}: {entry['status']}; the lowest R0 in its range is {lowest}"
    yield from (f"\nwarning [{w['code']}]: {w['message']}" for w in record["warnings"])


def comparison(rows: list[Record]) -> Iterator[str]:
    width = max(len(row["study"]) for row in rows) + 2
    headings = "parameters      AICc     dAICc  elpd_loo  elpd_diff      se  max Pareto k"
    yield f"{'study':<{width}}{headings}"
    for row in rows:
        aicc = "".join(
            f"{row[key]:10.1f}" if row[key] == row[key] else f"{'-':>10}"
            for key in ("aicc", "delta_aicc")
        )
        loo = "{elpd_loo:10.1f}{elpd_diff:11.1f}{elpd_diff_se:8.1f}{max_pareto_k:14.2f}".format(
            **row
        )
        yield f"{row['study']:<{width}}{row['parameters']:10d}{aicc}{loo}"
    yield ""
    best = rows[0]["study"]
    for row in rows[1:]:
        if row["distinguishable"]:
            yield f"{best} predicts the data better than {row['study']}."
        else:
            yield f"{best} and {row['study']} cannot be told apart by these data."
    for row in rows:
        if row["high_pareto_k"]:
            yield (
                f"warning: {row['high_pareto_k']} observation(s) of {row['study']} have a Pareto k "
                "above 0.7, so its PSIS-LOO is unreliable. Compare with `holdout` too."
            )
        if row["aicc"] != row["aicc"]:
            yield f"warning: {row['study']} has too few observations for AICc."
        if not row["converged"]:
            yield f"warning: {row['study']} did not converge."


def _number(value: float | None) -> str:
    return "undefined" if value is None else f"{value:.6g}"


def _matrix(name: str, rows: list[list[str | float]]) -> Iterator[str]:
    for index, row in enumerate(rows):
        cells = ", ".join(cell if isinstance(cell, str) else _number(cell) for cell in row)
        yield f"  {f'{name} =' if index == 0 else '   '} [{cells}]"


def _equilibrium(entry: Record, closed: Record | None, formulas: Record) -> Iterator[str]:
    yield f"\n{ENGLISH('page.' + entry['kind'])}: {ENGLISH('page.' + entry['verdict'])}"
    for name, value in entry["state"].items():
        formula = f" = {closed[name]}" if closed and parse(closed.get(name, "0")).names else ""
        yield f"  {name} = {'keeps growing' if value is None else _number(value)}{formula}"
    values = (
        f"{complex(*z):.6g}" if isinstance(z, list) else _number(z) for z in entry["eigenvalues"]
    )
    yield f"  eigenvalues: {', '.join(values)}"
    if entry["neutral_zeros"]:
        yield f"  {ENGLISH('page.neutral', count=entry['neutral_zeros'])}"
    if entry["kind"] == "disease_free" and "characteristic" in formulas:
        yield "  characteristic polynomial: " + " * ".join(
            f"({f})" for f in formulas["characteristic"]
        )
        yield from (
            f"  Routh-Hurwitz condition: {condition} > 0" for condition in formulas["conditions"]
        )
    for label, key in (
        ("polynomial coefficients", "characteristic_polynomial"),
        ("Routh-Hurwitz column (stable if all are positive)", "routh_column"),
    ):
        yield f"  {label}: {', '.join(map(_number, entry[key]))}"
