"""The commands and their flags. Each imports what it needs when it runs, so that --help is quick."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer
from typer import Argument, Option

from heatspec.limits import MODEL_SIZE

if TYPE_CHECKING:
    from heatspec.pipeline import Pipeline
    from heatspec.results.run import Stopwatch
    from heatspec.syntax.tree import Text

EXIT_CODES = {"optimal": 0, "built": 0, "infeasible": 3, "unbounded": 3, "feasible": 4, "no_solution": 4}

app = typer.Typer(
    help="Check, solve and typeset optimisation models written as YAML equations.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

ModelFile = Annotated[Path, Argument(metavar="MODEL", help="The model's YAML file.")]
DataFolder = Annotated[Path | None, Option("--data", metavar="DIR", help="Read the tables' files from this folder.")]
Overrides = Annotated[
    list[str] | None,
    Option("--set", metavar="NAME=VALUE", help="Change a parameter, or part of one: 'NAME[LABEL]=VALUE'. Repeatable."),
]
ObjectiveName = Annotated[str | None, Option("--objective", metavar="NAME", help="The objective to use.")]
Limits = Annotated[
    list[str] | None,
    Option("--limit", metavar="OBJECTIVE=VALUE", help="The worst that an objective may be. Repeatable."),
]
ResultsFolder = Annotated[Path, Option("--out", metavar="DIR", help="The folder for the results.")]
Solver = Annotated[str | None, Option(metavar="NAME", help="cbc (default), highs, or any that Pyomo knows.")]
Gap = Annotated[float | None, Option(help="The relative gap at which a MILP is solved (default 1e-4).")]
TimeLimit = Annotated[float | None, Option(metavar="SECONDS", help="Wall-clock limit for the solver.")]
MaxSize = Annotated[
    float, Option("--max-size", metavar="N", help="The most variables, rows and coefficients to build.")
]


def _version(wanted: bool) -> None:
    if wanted:
        from importlib import metadata

        print(f"heatspec {metadata.version('heatspec')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, Option("--version", callback=_version, is_eager=True, help="Show the version.")] = False,
) -> None:
    pass


def _assignments(flags: list[str] | None, flag: str) -> "list[tuple[Text, Text]]":
    import re

    from heatspec.errors import error
    from heatspec.syntax.tree import Text

    found = []
    for text in (Text.of(written, flag) for written in flags or []):
        match = re.fullmatch(r"((?:[^=\[]|\[[^\]]*\])+)=\s*(.*?)\s*", text, re.DOTALL)
        if match is None:
            fix = "Write NAME=VALUE or 'NAME[LABEL, ...]=VALUE'." if flag == "--set" else "Write OBJECTIVE=VALUE."
            raise error(f"cannot read '{text}'", text.position, fix)
        found.append((text.part(*match.span(1)), text.part(*match.span(2))))
    return found


def _open(
    path: Path,
    folder: Path | None,
    overrides: list[str] | None,
    max_size: float,
    stopwatch: "Stopwatch | None" = None,
    all_days: bool = False,
) -> "Pipeline":
    from heatspec.evaluate.prepare import Inputs
    from heatspec.pipeline import Pipeline

    inputs = Inputs(folder, _assignments(overrides, "--set"), max_size=max_size, all_days=all_days)
    return Pipeline(path, inputs, stopwatch)


@app.command()
def init(
    folder: Annotated[Path, Argument(metavar="DIR", help="Where to put the model.")],
    example: Annotated[str, Option(metavar="NAME", help="The example to start from.")] = "town",
) -> None:
    """Copy an example to start from."""
    from heatspec.cli.start import copy_example

    model = copy_example(example, folder)
    print(f"Copied the example {example}. To solve it:\n  heatspec run {model} --out {folder / 'results'}")


@app.command()
def check(
    file: Annotated[Path, Argument(metavar="FILE", help="A spec or a model.")],
    data: DataFolder = None,
    overrides: Overrides = None,
    objective: ObjectiveName = None,
    max_size: MaxSize = MODEL_SIZE,
) -> None:
    """Make every check that needs no solver."""
    from heatspec.cli.checking import check_and_describe

    if not check_and_describe(_open(file, data, overrides, max_size), objective):
        raise typer.Exit(EXIT_CODES["infeasible"])


@app.command()
def run(
    model: ModelFile,
    out: ResultsFolder,
    data: DataFolder = None,
    overrides: Overrides = None,
    objective: ObjectiveName = None,
    limits: Limits = None,
    max_size: MaxSize = MODEL_SIZE,
    solver: Solver = None,
    gap: Gap = None,
    time_limit: TimeLimit = None,
    split: Annotated[bool | None, Option("--split/--no-split", help="Solve independent parts side by side.")] = None,
    warm_start: Annotated[
        bool | None, Option("--warm-start/--no-warm-start", help="Start a large LP from windows of its time.")
    ] = None,
    decompose: Annotated[
        str | None, Option(metavar="SET", help="Solve a block for each member, by Dantzig-Wolfe.")
    ] = None,
    build_only: Annotated[bool, Option("--build-only", help="Stop when the solver could start.")] = False,
) -> None:
    """Solve a model and write its results."""
    from heatspec.cli.progress import progress
    from heatspec.cli.summary import print_round, print_run
    from heatspec.pipeline import Request
    from heatspec.results.folder import check_folder, write_folder

    check_folder(out)
    request = Request(objective, solver, gap, time_limit, _assignments(limits, "--limit"), split, warm_start)
    with progress() as stopwatch:
        pipeline = _open(model, data, overrides, max_size, stopwatch)
        if decompose and not build_only:
            from heatspec.studies.decompose import run_decomposed

            finished = run_decomposed(pipeline, decompose, request, print_round)
        else:
            finished = pipeline.run(request, build_only)
        written = write_folder(finished, out)
    print_run(finished, out, written)
    raise typer.Exit(EXIT_CODES[finished.status])


@app.command()
def rerun(
    model: ModelFile,
    design: Annotated[Path, Option(metavar="DIR", help="The results of a run on typical days.")],
    out: ResultsFolder,
    data: DataFolder = None,
    overrides: Overrides = None,
    max_size: MaxSize = MODEL_SIZE,
    solver: Solver = None,
    gap: Gap = None,
    time_limit: TimeLimit = None,
) -> None:
    """Run a chosen design on all days, and compare."""
    from heatspec.cli.progress import progress
    from heatspec.cli.summary import print_run
    from heatspec.errors import error
    from heatspec.pipeline import Request
    from heatspec.results.folder import check_folder, write_folder
    from heatspec.results.stored import open_folder
    from heatspec.studies.rerun import rerun as run_design

    check_folder(out)
    if out.resolve() == design.resolve():
        raise error("the rerun would overwrite the design", fix="Give --out another folder.")
    with open_folder(design) as stored, progress() as stopwatch:
        changes = [*stored.summary["options"]["set"], *(overrides or [])]
        pipeline = _open(model, data, changes, max_size, stopwatch, all_days=True)
        finished = run_design(pipeline, stored, Request(None, solver, gap, time_limit))
        written = write_folder(finished, out)
    print_run(finished, out, written)
    raise typer.Exit(EXIT_CODES[finished.status])


@app.command()
def pareto(
    model: ModelFile,
    objectives: Annotated[tuple[str, str], Option(metavar="A B", help="A is optimised under limits on B.")],
    points: Annotated[int, Option(metavar="N", min=2, max=1000, help="How many, with the two ends.")] = 5,
    out: ResultsFolder = Path("pareto"),
    data: DataFolder = None,
    overrides: Overrides = None,
    limits: Limits = None,
    max_size: MaxSize = MODEL_SIZE,
    solver: Solver = None,
    gap: Gap = None,
    time_limit: TimeLimit = None,
) -> None:
    """Trace the trade-off between two objectives."""
    from heatspec.cli.front import write_front
    from heatspec.cli.progress import progress
    from heatspec.errors import print_diagnostics
    from heatspec.pipeline import Request
    from heatspec.results.folder import check_folder
    from heatspec.studies.pareto import NoEnd, trace_front

    check_folder(out)
    request = Request(None, solver, gap, time_limit, _assignments(limits, "--limit"))
    try:
        with progress() as stopwatch:
            front = trace_front(_open(model, data, overrides, max_size, stopwatch), objectives, points, request)
    except NoEnd as caught:
        print_diagnostics(caught.diagnostics)
        raise typer.Exit(EXIT_CODES[caught.status]) from None
    write_front(front, objectives, out)
    proven = not front.unsolved and all(point.run.status == "optimal" for point in front.points)
    raise typer.Exit(EXIT_CODES["optimal" if proven else "feasible"])


@app.command()
def show(
    folder: Annotated[Path, Argument(metavar="DIR", help="A results folder.")],
    name: Annotated[str | None, Argument(metavar="[NAME]", help="Without it, the names are listed.")] = None,
) -> None:
    """Print a variable, expression, report or a constraint's duals as CSV."""
    from heatspec.cli.showing import show_results

    show_results(folder, name)


@app.command()
def export(
    model: ModelFile,
    out: Annotated[Path, Option(metavar="FILE", help="A name that ends in .lp or .mps.")],
    data: DataFolder = None,
    overrides: Overrides = None,
    objective: ObjectiveName = None,
    limits: Limits = None,
    max_size: MaxSize = MODEL_SIZE,
) -> None:
    """Write the problem as an LP or MPS file, with readable names."""
    from heatspec.cli.summary import describe_size
    from heatspec.errors import print_diagnostics
    from heatspec.solve.export import export as write

    pipeline = _open(model, data, overrides, max_size)
    problem, problems = pipeline.build(pipeline.objective(objective), _assignments(limits, "--limit"))
    print_diagnostics(problems.warnings + problem.conflicts)
    if problem.conflicts:
        raise typer.Exit(EXIT_CODES["infeasible"])
    write(problem, out)
    print(f"Wrote {out}: {describe_size(problem)}.")
    if problem.sign < 0 and out.suffix.lower() == ".mps":
        print("The objective is maximised. CBC ignores that in an MPS file unless it is given -max.")


@app.command()
def docs(
    file: Annotated[Path, Argument(metavar="FILE", help="A spec or a model, or the name of a library spec.")],
    form: Annotated[str | None, Option("--format", metavar="tex|pdf|md|html", help="By default, from --out.")] = None,
    out: Annotated[Path | None, Option(metavar="PATH", help="The file to write; by default, standard output.")] = None,
    check: Annotated[bool, Option("--check", help="Write nothing; fail if PATH is out of date.")] = False,
    fragment: Annotated[bool, Option("--fragment", help="LaTeX to \\input in your own paper.")] = False,
    everything: Annotated[bool, Option("--all", help="With a spec, show the library specs it uses too.")] = False,
    width: Annotated[float | None, Option(metavar="POINTS", min=150, max=5000, help="The width of a line.")] = None,
    templates: Annotated[Path | None, Option(metavar="DIR", help="Templates that replace the built-in ones.")] = None,
) -> None:
    """Typeset the equations of a spec or a model."""
    from heatspec.cli.documenting import choose_format, deliver, find_spec
    from heatspec.typeset.publish import publish

    publication = publish(find_spec(file), choose_format(form, out, check), fragment, everything, width, templates)
    if not deliver(publication, out, check):
        raise typer.Exit(1)


@app.command()
def schema(
    out: Annotated[Path | None, Option(metavar="FILE", help="The file to write; by default, standard output.")] = None,
) -> None:
    """Print the JSON Schema with which editors complete and check specs."""
    from heatspec.syntax.json_schema import json_schema
    from heatspec.writing import replacing

    if out is None:
        print(json_schema(), end="")
    else:
        with replacing(out) as draft:
            draft.write_text(json_schema(), "utf-8")


def _flag(metavar: str, text: str) -> Any:
    return Option(metavar=metavar, help=text)


@app.command()
def read(
    file: Annotated[Path, Argument(metavar="FILE", help="A data file.")],
    column: Annotated[str | None, _flag("NAME", "Print this column as CSV, with times in UTC.")] = None,
    zone: Annotated[str | None, _flag("NAME", "The time zone, if the file states none.")] = None,
    time: Annotated[list[str] | None, _flag("NAME", "The column that tells the time; again for a second.")] = None,
    sheet: Annotated[str | None, _flag("NAME", "The sheet of a workbook.")] = None,
    table: Annotated[str | None, _flag("NAME", "The table of a database.")] = None,
    encoding: Annotated[str | None, _flag("NAME", "The file's encoding.")] = None,
    separator: Annotated[str | None, _flag("CHAR", "What parts the cells.")] = None,
    decimal: Annotated[Literal["point", "comma", ".", ","] | None, _flag("point|comma", "The decimal mark.")] = None,
    header: Annotated[int | None, Option(metavar="LINE", min=0, help="The line with the column names.")] = None,
    missing: Annotated[list[str] | None, _flag("TEXT", "A marker for a missing value. Repeatable.")] = None,
    dates: Annotated[Literal["dmy", "mdy"] | None, _flag("dmy|mdy", "Whether day or month comes first.")] = None,
    stamps: Annotated[Literal["start", "end"] | None, _flag("start|end", "Which end a stamp marks.")] = None,
) -> None:
    """Show how a data file is understood."""
    from heatspec.cli.reading import show_file
    from heatspec.reading.options import Options

    markers = tuple(missing) if missing else None
    show_file(
        file,
        Options(encoding, separator, decimal, header, markers, sheet, table, zone, dates, stamps),
        time or [],
        column,
    )


ImportFolder = Annotated[Path, Option(metavar="DIR", help="Where to write model.yaml and its tables.")]
importers = typer.Typer(help="Turn another tool's case into a model.", no_args_is_help=True, rich_markup_mode=None)
app.add_typer(importers, name="import")


@importers.command()
def el1xr(
    case: Annotated[Path, Argument(metavar="CASE", help="The folder with the oM_*.csv tables.")],
    out: ImportFolder,
) -> None:
    """Import the heat sector of an el1xr_opt case."""
    from heatspec.cli.start import write_import
    from heatspec.importers.el1xr import import_el1xr

    write_import(import_el1xr(case), out)


@importers.command()
def esdl(
    file: Annotated[Path, Argument(metavar="FILE", help="The ESDL file.")],
    out: ImportFolder,
    profiles: Annotated[Path | None, Option(metavar="CSV", help="DateTime, then each demand's load in W.")] = None,
) -> None:
    """Import a heat network from ESDL."""
    from heatspec.cli.start import write_import
    from heatspec.importers.esdl import import_esdl

    write_import(import_esdl(file, profiles), out)
