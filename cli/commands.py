"""The commands and their arguments. The program's own modules are imported once a command needs them."""

import json
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from . import show_check, show_collapse, show_design, show_results
from .running import (
    FAILED,
    INTERNAL_FAULT,
    NO_EQUILIBRIUM,
    Failure,
    attempt,
    deliver,
    refuse,
    require,
    save,
    write,
)
from .targets import Targets
from .terminal import say, table

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)

ModelFile = Annotated[Path, typer.Argument(metavar="MODEL", help="A model file, TOML or JSON.", readable=False)]
Json = Annotated[
    str | None, typer.Option("--json", metavar="FILE", help='Also write the results as JSON; "-" prints only that.')
]
Everything = Annotated[bool, typer.Option("--all", help="Show every row, and the assumptions.")]
Vtu = Annotated[str | None, typer.Option(metavar="FILE", help="Write the results for ParaView, .vtu.")]
Report = Annotated[str | None, typer.Option(metavar="FILE", help="Write the calculation report, .html or .docx.")]
Dxf = Annotated[
    str | None, typer.Option(metavar="FILE", help="Write the beams' elevations and the bar schedule, .dxf.")
]
Lang = Annotated[str, typer.Option(metavar="en|it", help="The language of the report, the tables and the drawings.")]
OrderOption = Annotated[str | None, typer.Option(metavar="auto|1|2", help="Replaces the model's order.")]
StiffnessOption = Annotated[
    str | None, typer.Option(metavar="auto|gross|reduced|nominal|zeta", help="Replaces the model's stiffness.")
]


def _version(asked: bool) -> None:
    if asked:
        from ..model.result import VERSION

        say(f"campata {VERSION}")
        raise typer.Exit


@app.callback()
def campata(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Analyses continuous beams and frames, and checks concrete, steel and timber to NTC and the Eurocodes.

    Exit status: 0 done and passed; 1 a check fails or was not made; 2 bad input; 3 no equilibrium.
    """


def _check_documents(targets: Targets, report: str | None, dxf: str | None, lang: str) -> None:
    from ..viz.language import LANGUAGES
    from ..viz.outputs import REPORT_SUFFIXES

    if lang not in LANGUAGES:
        refuse(f'--lang must be "en" or "it", not "{lang}".')
    targets.file(report, REPORT_SUFFIXES)
    targets.file(dxf, (".dxf",))


@app.command()
def check(
    models: Annotated[
        list[Path], typer.Argument(metavar="MODEL...", help="Model files, TOML or JSON.", readable=False)
    ],
    compare: Annotated[bool, typer.Option("--compare", help="Also set the three editions side by side.")] = False,
    jobs: Annotated[
        int | None,
        typer.Option("--jobs", "-j", min=1, help="How many processes check several models; up to 4 unless given."),
    ] = None,
    report: Report = None,
    lang: Lang = "en",
    xlsx: Annotated[str | None, typer.Option(metavar="FILE", help="Write every table to a workbook.")] = None,
    csv: Annotated[str | None, typer.Option(metavar="FOLDER", help="Write every table as a CSV file.")] = None,
    vtu: Vtu = None,
    dxf: Dxf = None,
    json_file: Json = None,
    everything: Everything = False,
) -> None:
    """Analyse, test stability, and make every ultimate and service check."""
    from .. import verify, viz
    from ..verify.editions import compared_editions

    if len(models) > 1 and (compare or report or xlsx or csv or vtu or dxf):
        refuse("--compare, --report, --xlsx, --csv, --vtu and --dxf take one model.")
    _check_documents(targets := Targets(*models), report, dxf, lang)
    for target, suffixes in ((json_file, ()), (xlsx, (".xlsx",)), (vtu, (".vtu",))):
        targets.file(target, suffixes)
    targets.tables(csv)

    def work(model: Any) -> dict[str, Any]:
        verdict = verify.check(model)
        save(report, lambda path: viz.report(verdict, path, lang=lang, everything=everything))
        for target in (xlsx, csv):
            save(target, lambda path: viz.write_tables(verdict, path, lang=lang))
        save(vtu, lambda path: viz.write_vtu(verdict, path))
        save(dxf, lambda path: viz.write_dxf(verdict, path, lang=lang))
        return compared_editions(model, verdict) if compare else verdict.to_dict()

    if len(models) == 1:
        results = {str(models[0]): attempt(models[0], work)}
        data = require(results[str(models[0])])
        deliver(json_file, data, lambda: show_check.verdict(data, everything))
    else:
        from .batch import check_all

        results = check_all(models, jobs)
        summary = show_check.summary_of(results)
        deliver(json_file, summary, lambda: show_check.summary(summary))
    statuses = [
        each.status if isinstance(each, Failure) else FAILED * (each["status"] != "pass") for each in results.values()
    ]
    raise typer.Exit(max(statuses))


@app.command()
def design(
    model: ModelFile,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="FILE", help="Write the model with its bars.")
    ] = None,
    report: Report = None,
    dxf: Dxf = None,
    lang: Lang = "en",
    json_file: Json = None,
    everything: Everything = False,
) -> None:
    """Choose the bars that the model does not give, and the sizes of steel and timber, so that it passes check."""
    from .. import verify, viz
    from .designing import Watcher, write_design

    _check_documents(targets := Targets(model), report, dxf, lang)
    targets.file(json_file)
    targets.file(output, may_be_model=True)
    watcher = Watcher(model, output)

    def work(loaded: Any) -> dict[str, Any]:
        with watcher.watching(loaded):
            result = verify.design(loaded, watch=watcher.see)
        if not result.refusals:
            if output:
                write_design(model, loaded, result, output)
            source = output if output and Path(output).is_file() else None
            save(report, lambda path: viz.report(result, path, lang=lang, everything=everything, source=source))
            save(dxf, lambda path: viz.write_dxf(result.verdict, path, lang=lang))
        return result.to_dict()

    data = require(attempt(model, work, watcher if watcher.is_shown else None))
    is_quiet = output == "-" and data["status"] != "fail"
    deliver(json_file, data, lambda: None if is_quiet else show_design.design(data, output, everything))
    raise typer.Exit(FAILED * (data["status"] != "pass"))


@app.command()
def analyse(
    model: ModelFile,
    order: OrderOption = None,
    stiffness: StiffnessOption = None,
    vtu: Vtu = None,
    json_file: Json = None,
    everything: Everything = False,
) -> None:
    """Forces, reactions, displacements and their envelopes."""
    from .. import analysis, viz

    (targets := Targets(model)).file(json_file)
    targets.file(vtu, (".vtu",))
    options: dict[str, Any] = {"order": order, "stiffness": stiffness}

    def work(loaded: Any) -> dict[str, Any]:
        result = analysis.analyse(loaded, **options)
        save(vtu, lambda path: viz.write_vtu(result, path))
        keys = "title", "assumptions", "warnings", "floor_loads", "envelopes", "reaction_envelopes"
        return result.to_dict() if json_file else {key: getattr(result, key) for key in keys}

    data = require(attempt(model, work))
    deliver(json_file, data, lambda: show_results.analysis(data, everything))


@app.command()
def deflect(
    model: ModelFile,
    fibre: Annotated[bool, typer.Option("--fibre", help="Add a fibre analysis with tension stiffening.")] = False,
    json_file: Json = None,
    everything: Everything = False,
) -> None:
    """Gross, uncracked, zeta and fully cracked deflections side by side."""
    from .. import verify

    Targets(model).file(json_file)
    data = require(attempt(model, lambda loaded: verify.deflect(loaded, fibre=fibre).to_dict()))
    deliver(json_file, data, lambda: show_results.deflections(data, everything))


@app.command()
def stability(
    model: ModelFile, stiffness: StiffnessOption = None, json_file: Json = None, everything: Everything = False
) -> None:
    """Critical load factors, and whether second-order effects may be ignored."""
    from .. import analysis

    Targets(model).file(json_file)
    options: dict[str, Any] = {"stiffness": stiffness}
    data = require(attempt(model, lambda loaded: analysis.stability(loaded, **options).to_dict()))
    deliver(json_file, data, lambda: show_results.stability(data, everything))


@app.command()
def modes(
    model: ModelFile,
    count: Annotated[int, typer.Option(help="How many, from the lowest.")] = 6,
    stiffness: StiffnessOption = None,
    axial: Annotated[bool, typer.Option("--axial", help="Count the axial load, which is otherwise left out.")] = False,
    json_file: Json = None,
) -> None:
    """Natural frequencies and modes, with masses from the loads."""
    from .. import analysis

    Targets(model).file(json_file)
    options: dict[str, Any] = {"stiffness": stiffness, "axial": axial}
    data = require(attempt(model, lambda loaded: analysis.modes(loaded, count, **options).to_dict()))
    deliver(json_file, data, lambda: show_results.modes(data))


@app.command()
def collapse(
    model: ModelFile,
    method: Annotated[
        str, typer.Option(metavar="plastic|nonlinear", help="Rigid-plastic, or on fibre elements.")
    ] = "plastic",
    strengths: Annotated[str, typer.Option(metavar="design|mean", help="The strengths of the materials.")] = "design",
    order: OrderOption = None,
    combination: Annotated[str | None, typer.Option(metavar="NAME", help="Analyse this combination alone.")] = None,
    figure: Annotated[
        str | None, typer.Option(metavar="FILE", help="Draw the weakest mechanism or its curve, .png or .svg.")
    ] = None,
    json_file: Json = None,
    everything: Everything = False,
) -> None:
    """The multiplier of the loads at which the structure collapses."""
    from .. import verify

    (targets := Targets(model)).file(json_file)
    targets.file(figure, (".png", ".svg"))
    options: dict[str, Any] = {"method": method, "strengths": strengths, "order": order, "combination": combination}

    def work(loaded: Any) -> dict[str, Any]:
        data = (result := verify.collapse(loaded, **options)).to_dict()
        if figure and (name := show_collapse.weakest(data)):
            from ..viz.figures import plot_load_displacement, plot_mechanism
            from ..viz.figures.style import rendered

            plot = plot_mechanism if method == "plastic" else plot_load_displacement
            write(rendered(lambda ax, _: plot(ax, result, name), 4.0, "en", figure[-3:].lower()), figure)
        return data

    data = require(attempt(model, work))
    deliver(json_file, data, lambda: show_collapse.collapse(data, everything))
    raise typer.Exit(NO_EQUILIBRIUM * bool(show_collapse.unconverged(data)))


@app.command()
def section(
    model: ModelFile,
    name: Annotated[str, typer.Argument(metavar="NAME", help="A key of [sections].")],
    n: Annotated[float, typer.Option(help="Axial force in kN, positive in tension.")] = 0.0,
    my: Annotated[float, typer.Option(help="Moment in kNm, positive when it stretches the bottom.")] = 0.0,
    mz: Annotated[float | None, typer.Option(help="Moment in kNm, positive when it stretches the -y side.")] = None,
    vz: Annotated[float, typer.Option(help="Vertical shear in kN.")] = 0.0,
    vy: Annotated[float, typer.Option(help="Sideways shear in kN.")] = 0.0,
    t: Annotated[float, typer.Option(help="Torque in kNm.")] = 0.0,
    curve: Annotated[bool, typer.Option("--curve", help="Also give the moment-curvature curve.")] = False,
    json_file: Json = None,
) -> None:
    """The resistances and the service stresses of one section."""
    from .. import verify

    Targets(model).file(json_file)
    if curve and mz:
        refuse("--curve holds the neutral axis horizontal. Leave out --mz.")

    def work(loaded: Any) -> dict[str, Any]:
        result = verify.check_section(loaded, name, n=n, my=my, mz=mz, vz=vz, vy=vy, t=t)
        return result.to_dict() | ({"moment_curvature": result.moment_curvature} if curve else {})

    data = require(attempt(model, work))
    deliver(json_file, data, lambda: show_results.section(data))


@app.command()
def example(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="Leave it out to list the examples.")] = None,
    output: Annotated[str, typer.Option("--output", "-o", metavar="FILE", help="Save it to a new file.")] = "-",
) -> None:
    """List the bundled models, or print one."""
    from ..examples import bundled
    from ..model.errors import suggestion

    examples = bundled()
    if name is None:
        table(("<Name", "<Title"), [(key, each.title) for key, each in examples.items()])
        return
    name = name.removesuffix(".toml")
    if name not in examples:
        refuse(f'There is no example "{name}". {suggestion(name, examples)}')
    if output != "-":
        Targets().file(output, may_be_model=True)
        if Path(output).exists():
            refuse(f"{output}: already exists. Name a new file.")
    write(examples[name].text.encode("utf-8"), output)


def _holds(path: Path, content: bytes) -> bool:
    with suppress(OSError):
        return path.is_file() and path.read_bytes() == content
    return False


@app.command()
def validate(
    save_to: Annotated[
        str | None, typer.Option("--save", metavar="FOLDER", help="Also write the cases' model files to a folder.")
    ] = None,
    markdown: Annotated[bool, typer.Option("--markdown", help="Print the results as a Markdown page.")] = False,
    json_file: Json = None,
) -> None:
    """Solve the published test cases on this machine, and compare with their sources."""
    from ..analysis.opensees.runtime import SolverError
    from ..examples import validation
    from . import show_validation

    files = {name: text.encode("utf-8") for name, text in validation.model_files().items()} if save_to else {}
    new = {name: content for name, content in files.items() if not _holds(Path(str(save_to), name), content)}
    (targets := Targets()).file(json_file)
    targets.folder(save_to, list(new), "the model files")
    save(save_to, lambda folder: folder.mkdir(exist_ok=True))
    for name, content in new.items():
        write(content, str(Path(str(save_to), name)))
    try:
        data = validation.validate()
    except SolverError as error:
        say(str(error), "red", error=True)
        raise typer.Exit(INTERNAL_FAULT) from None
    page = partial(write, show_validation.page(data).encode("utf-8"), "-")
    deliver(json_file, data, page if markdown else lambda: show_validation.validation(data))
    raise typer.Exit(FAILED * (data["status"] != "pass"))


@app.command()
def schema() -> None:
    """Print the JSON Schema of the model file."""
    from .. import model

    write(json.dumps(model.schema(), indent=2).encode("ascii") + b"\n", "-")
