"""The command line. Each command imports what it needs, so that --help is instant."""

import json
import os
import sys
from collections.abc import Callable
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any

import typer

from epifit import __version__
from epifit.errors import InputError
from epifit.shell import quoted

app = typer.Typer(
    help="From case counts to a fitted epidemic model, R0, sensitivity and control thresholds.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _option(help: str, *names: str, metavar: str | None = None) -> Any:
    return typer.Option(*names, help=help, metavar=metavar, show_default=False)


def _text(help: str, *names: str, metavar: str | None = None) -> Any:
    return Annotated[str | None, _option(help, *names, metavar=metavar)]


def _texts(help: str, metavar: str) -> Any:
    return Annotated[list[str] | None, _option(help, metavar=metavar)]


# Under the names that they have in a study's `data`.
_READING = {
    "time": _texts("The column of periods; twice for year and month.", "COLUMN"),
    "region": _texts(
        "The column of regions; or several columns of counts, one for each region.", "COLUMN"
    ),
    "where": _texts("Keep only these rows.", "COLUMN=VALUE"),
    "from_": _text("The first period to keep.", "--from", metavar="PERIOD"),
    "until": _text("The last period to keep.", metavar="PERIOD"),
    "period": _text(
        "What the periods are.", metavar="day|week|fortnight|month|quarter|year|since_last"
    ),
    "dated": _text("Which end of its period a single date is.", metavar="start|end"),
    "count": Annotated[bool | None, _option("A line list: each row is one case.", "--count-rows")],
    "sheet": _texts("A sheet of the workbook; several are stacked, and '*' is all.", "SHEET"),
    "hidden": _text("Hidden rows of a sheet.", metavar="read|skip"),
    "year": Annotated[int | None, _option("The year, if the table has no column for it.")],
    "duplicates": _text("Repeated rows for a region and period.", metavar="refuse|sum"),
    "dash": _text("What '-' means.", metavar="missing|zero"),
    "decimal": _text("The decimal mark.", metavar="point|comma"),
    "day_order": _text("The order in 03/04/2015.", metavar="dmy|mdy"),
    "weeks": _text("How weeks are numbered.", metavar="iso|mmwr"),
    "negative": _text("Negative counts.", metavar="refuse|missing"),
    "zeros": _text("Which zeros mean that nothing was reported.", metavar="keep|sudden|missing"),
    "totals": _text("A region that is the sum of the others.", metavar="skip|keep"),
    "encoding": _text("The text encoding, if it is an unusual one."),
}


def _reads_tables(command: Callable[..., None]) -> Callable[..., None]:
    """Give the command an option for each setting of a table, which it takes as keywords."""
    own = [p for p in signature(command).parameters.values() if p.kind is not p.VAR_KEYWORD]
    more = [
        Parameter(n, Parameter.KEYWORD_ONLY, default=None, annotation=a)
        for n, a in _READING.items()
    ]
    vars(command)["__signature__"] = Signature([*own, *more])
    command.__annotations__ |= _READING
    return command


Value = Annotated[list[str] | None, _option("A column of counts.", metavar="COLUMN")]
Cumulative = Annotated[bool, _option("The counts are running totals.", "--cumulative")]
Settings = Annotated[
    list[str] | None, _option("A parameter's value.", "--set", metavar="NAME=VALUE")
]
OneRegion = Annotated[str | None, _option("The region, if the study has several.", metavar="NAME")]
Json = Annotated[bool, _option("Print JSON.", "--json")]


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"epifit {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    pass


@app.command()
def run(
    context: typer.Context,
    studies: Annotated[
        list[Path] | None, typer.Argument(help="Study folders; by default those in data/.")
    ] = None,
    out: Annotated[Path, typer.Option(help="The folder for results.")] = Path("results"),
    cores: Annotated[
        int | None, typer.Option(min=1, help="Jobs at a time; by default up to 4.")
    ] = None,
) -> None:
    """Run the workflow. Options after -- go to Snakemake."""
    from epifit.workflow.launch import launch

    raise typer.Exit(launch(studies or [], out, cores, context.obj or []))


@app.command()
@_reads_tables
def init(
    folder: Annotated[
        Path | None, typer.Argument(help="By default data/NAME, where `epifit run` looks.")
    ] = None,
    example: Annotated[str | None, _option("Copy a shipped study.", metavar="STUDY")] = None,
    data: Annotated[
        list[Path] | None, _option("Your table; several are stacked.", metavar="FILE")
    ] = None,
    model: Annotated[
        str | None, _option("A built-in model or a model file; by default sir.")
    ] = None,
    disease: Annotated[
        str | None, _option("Its model, with sourced priors; see `epifit models`.", metavar="NAME")
    ] = None,
    endemic: Annotated[
        bool | None,
        _option("How the study starts; by default as the counts suggest.", "--endemic/--outbreak"),
    ] = None,
    drift: Annotated[
        bool | None,
        _option(
            "Let transmission and reporting drift; by default in a long series.",
            "--drift/--no-drift",
        ),
    ] = None,
    population: Annotated[
        str | None, _option("The population, or the column that holds it.")
    ] = None,
    population_scale: Annotated[float | None, _option("1000 if it counts thousands.")] = None,
    incidence: Annotated[
        bool, _option("The counts are new cases, whatever their name.", "--incidence")
    ] = False,
    prevalence: Annotated[
        bool, _option("The counts are people ill at a time, not new cases.", "--prevalence")
    ] = False,
    value: Value = None,
    cumulative: Cumulative = False,
    **reading: Any,
) -> None:
    """Write a study folder to edit: from your own table, or from an example."""
    from epifit.starter import examples

    if example and (data or model or disease):
        raise InputError("--example brings its own data and model", "Leave out one or the other.")
    if disease and model:
        raise InputError("--disease brings its own model", "Leave out one or the other.")
    if drift and not disease:
        raise InputError("--drift needs --disease", "For another model, add `drift` to the study.")
    if (disease or endemic is not None) and not data:
        raise InputError("there is no table to write the study for", "Name it with --data.")
    folder = folder or Path(
        "data", Path(example or (data[0] if data else model) or examples.DEFAULT).stem
    )
    sentence = ""
    if data or model:
        from epifit.cases.meaning import Tally
        from epifit.starter.scaffold import scaffold
        from epifit.starter.survey import Wishes

        flags = {Tally.NEW: incidence, Tally.RUNNING: cumulative, Tally.PRESENT: prevalence}
        tally = next((kind for kind, given in flags.items() if given), None)
        if sum(flags.values()) > 1:
            problem = "only one of --incidence, --cumulative and --prevalence can hold"
            raise InputError(problem, "Leave out the other.")
        wishes = Wishes(
            model or "sir",
            data or [],
            _settings(reading),
            value or [],
            tally,
            population,
            population_scale,
            disease,
            endemic,
            drift,
        )
        draft = scaffold(folder, wishes)
        files, sentence = draft.files, f"\n{draft.sentence}"
        print(*draft.remarks, sep="\n", end="\n" * bool(draft.remarks), file=sys.stderr)
    else:
        files = examples.files(example or examples.DEFAULT)
    examples.write_study(folder, files)
    print(
        f"Wrote {folder / 'study.yaml'}. Read it, then: epifit run {quoted(str(folder))}{sentence}"
    )


@app.command()
def check(
    path: Annotated[str, typer.Argument(help="A study folder, a study file or a model.")],
) -> None:
    """Validate a study or a model, and show how its table was read."""
    from epifit.starter.checking import check_path

    print("\n".join(check_path(path)))


@app.command()
def analyse(
    model: Annotated[str, typer.Argument(help="A built-in model or a model file.")],
    settings: Settings = None,
    as_json: Json = False,
) -> None:
    """R0, equilibria, stability and thresholds of a model."""
    from epifit.report import terminal
    from epifit.stages.analyse import analyse_model, with_settings
    from epifit.stages.summary import analysis_json

    changed = with_settings(model, dict(_pairs(settings, "--set")))
    found = analyse_model(changed)
    lines = (
        [json.dumps(analysis_json(found), indent=2)]
        if as_json
        else terminal.analysis(changed, found)
    )
    print("\n".join(lines))


@app.command()
@_reads_tables
def read(
    files: Annotated[list[Path], typer.Argument(help="A table; several are stacked.")],
    value: Value = None,
    cumulative: Cumulative = False,
    **reading: Any,
) -> None:
    """Print a table as tidy CSV. What was inferred or skipped goes to standard error."""
    from epifit.cases.reader import read_counts
    from epifit.cases.schema import read_options
    from epifit.language import remark
    from epifit.spreadsheet import write_rows

    options, strict = read_options(_settings(reading)), reading["negative"] == "refuse"
    table = read_counts(files, options, value or [], cumulative, strict)
    write_rows(sys.stdout, ["region", "period", "series", "value"], table.rows())
    print(*map(remark, table.notes), sep="\n", file=sys.stderr)


@app.command()
def models() -> None:
    """List the built-in models and diseases."""
    from epifit.model.loading import built_in_names, load_model
    from epifit.starter import disease

    for name in built_in_names():
        model = load_model(name)
        print(f"{name:<20}{model.title['en']}")
        print(
            f"{'':<20}{' '.join(model.compartments)}; per {model.time_unit}; "
            f"controls: {', '.join(model.controls)}"
        )
    print(f"\nDiseases, for `epifit init --data FILE --disease NAME`: {', '.join(disease.names())}")


@app.command("import")
def import_(
    file: Annotated[Path, typer.Argument(help="An SBML file.")],
    more: Annotated[list[str] | None, typer.Argument(hidden=True)] = None,
    infected: Annotated[
        list[str] | None,
        _option("The infected species; by default they are proposed.", metavar="NAME ..."),
    ] = None,
) -> None:
    """Print a model file from SBML."""
    from epifit.language import printable
    from epifit.sbml.importing import import_sbml

    if more and not infected:
        raise InputError(
            "only one file can be imported at a time", "Name species after --infected."
        )
    names = [
        name
        for given in (*(infected or ()), *(more or ()))
        for name in given.replace(",", " ").split()
    ]
    found = import_sbml(file, names)
    sys.stdout.write(printable(found.text))
    for line in found.remarks:
        print(printable(line), file=sys.stderr)


@app.command()
def export(model: Annotated[str, typer.Argument(help="A built-in model or a model file.")]) -> None:
    """Print a model as SBML."""
    from epifit.model.loading import load_model
    from epifit.sbml.exporting import export_sbml

    sys.stdout.write(export_sbml(load_model(model)))


@app.command()
def compare(studies: list[Path], region: OneRegion = None, as_json: Json = False) -> None:
    """Rank studies of the same data by PSIS-LOO and AICc."""
    from epifit.records import strict
    from epifit.report import terminal
    from epifit.stages import compare as comparison
    from epifit.study.loading import Study

    if len(studies) < 2:
        raise InputError("there is nothing to compare one study with", "Name two or more.")
    rows = comparison.compare([Study(path).ready(region) for path in studies])
    print(json.dumps(strict(rows), indent=2) if as_json else "\n".join(terminal.comparison(rows)))


@app.command()
def likelihood(
    study: Path,
    settings: Settings = None,
    region: OneRegion = None,
    particles: Annotated[int, typer.Option(min=1, max=10**6, help="In each of ten runs.")] = 5000,
    as_json: Json = False,
) -> None:
    """The log likelihood at one set of values, and any count that the model cannot produce."""
    from epifit.records import strict
    from epifit.starter.checking import likelihood_at

    found, lines = likelihood_at(study, region, dict(_pairs(settings, "--set")), particles)
    print(json.dumps(strict(found), indent=2) if as_json else "\n".join(lines))


@app.command()
def simulate(
    study: Path,
    settings: Settings = None,
    seed: Annotated[int | None, typer.Option(min=0, help="By default the study's.")] = None,
    out: Annotated[
        Path | None, _option("Write a study folder that fits the counts.", metavar="DIR")
    ] = None,
) -> None:
    """Print synthetic counts from a study. Fitted parameters that are not set are drawn."""
    from epifit.starter import examples, synthetic

    files, truth = synthetic.simulate_study(
        study, dict(_pairs(settings, "--set")), seed, whole=out is not None
    )
    print("\n".join(truth), file=sys.stderr)
    if out:
        examples.write_study(out, files)
        print(f"Wrote {out}. To fit it: epifit run {quoted(str(out))}")
    else:
        sys.stdout.write(files[synthetic.TABLE].decode())


def _pairs(entries: list[str] | None, option: str) -> list[tuple[str, str]]:
    pairs = [entry.partition("=") for entry in entries or []]
    for name, equals, _ in pairs:
        if not equals:
            raise InputError(f"'{name}' has no value", "Write NAME=VALUE.", option)
    return [(name.strip(), value.strip()) for name, _, value in pairs]


def _settings(reading: dict[str, Any]) -> dict[str, Any]:
    """The options that were given for reading a table, as a study file has them."""
    given = {key.removesuffix("_"): value for key, value in reading.items() if value}
    where: dict[str, list[str]] = {}
    for column, value in _pairs(given.pop("where", None), "--where"):
        where.setdefault(column, []).append(value)
    return (
        given
        | ({"where": where} if where else {})
        | ({"count": "rows"} if "count" in given else {})
    )


def main(arguments: list[str] | None = None) -> None:
    words = sys.argv[1:] if arguments is None else arguments
    split = words.index("--") if "--" in words and words[0] == "run" else len(words)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="replace")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are tiny
    try:
        app(words[:split], prog_name="epifit", obj=words[split + 1 :])
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(1)
