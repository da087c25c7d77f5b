"""Lists what the installed Campata promises to programs: names, arguments, attributes, flags and keys.

To pin a release, install it and run `python tests/released/surface.py`. That writes a folder named after its version,
with the list and with copies of its examples, and `test_released.py` holds all later code to every such folder.
"""

import csv
import importlib
import inspect
import json
import shutil
import tempfile
from contextlib import chdir
from importlib import resources
from pathlib import Path

from pydantic import BaseModel
from typer.main import get_command
from typer.testing import CliRunner

from campata import analysis, model, verify, viz
from campata.cli.commands import app
from campata.model.result import VERSION

PACKAGES = "model", "analysis", "verify", "viz", "viz.figures", "cli"
RUNS = (
    "check ../models/propped.toml --compare",
    "check ../models/bay.toml",
    "check ../models/post.toml",
    "check ../models/bare.toml missing.toml",
    *(f"check examples/{name}.toml" for name in ("beam", "joist", "glulam_roof", "steel_portal", "slender_frame")),
    *(f"design ../models/{name}.toml" for name in ("bare", "shallow", "unsized")),
    *(f"{verb} ../models/{name}.toml" for verb in ("analyse", "stability", "modes") for name in ("propped", "bay")),
    "deflect ../models/propped.toml --fibre",
    "collapse ../models/propped.toml",
    "collapse examples/beam.toml",
    "collapse ../models/propped.toml --method nonlinear",
    "collapse ../models/post.toml --method nonlinear --order 1",
    "section ../models/propped.toml B --my 80 --vz 50 --curve",
    "section ../models/post.toml C --n -200 --my 40 --mz 20 --vy 10 --t 5",
    "section examples/steel_portal.toml column --my 10",
    "section examples/glulam_roof.toml beam --my 10",
    "validate",
)
"""Commands that between them write every kind of JSON. They run in the release's folder."""
_BY_NAME = {
    "combinations", "nodes", "reactions", "members", "factors", "floor_loads", "static_equilibrium", "spans", "columns",
    "mechanism", "required", "sections", "larger_sections", "by_diameter", "models",
}  # fmt: skip
"""The JSON tables whose keys are names from the model."""


def public_names():
    """By its full name, each thing in a package's `__all__`, and each public method that Campata gives a class."""
    found = {}
    for package in PACKAGES:
        module = importlib.import_module(f"campata.{package}")
        for name in module.__all__:
            found[f"{package}.{name}"] = thing = getattr(module, name)
            for key, method in inspect.getmembers_static(thing, inspect.isfunction) if inspect.isclass(thing) else ():
                if not key.startswith("_") and method.__module__.startswith("campata"):
                    found[f"{package}.{name}.{key}"] = method
    return found


def arguments(thing):
    """Each as "kind name" or "kind name = default". One that can be given by position begins with its number."""
    if inspect.isclass(thing) and issubclass(thing, BaseModel):
        return [
            f"keyword {name}" + ("" if field.is_required() else f" = {_default(field)}")
            for own, field in thing.model_fields.items()
            for name in dict.fromkeys((own, field.alias or own))
        ]
    if not callable(thing) or (inspect.isclass(thing) and not inspect.isfunction(thing.__init__)):
        return []
    return [
        f"{number} " * (each.kind <= each.POSITIONAL_OR_KEYWORD)
        + f"{each.kind.description} {each.name}"
        + ("" if each.default is each.empty else f" = {each.default!r}")
        for number, each in enumerate(inspect.signature(thing).parameters.values(), start=1)
    ]


def _default(field):
    value = field.get_default(call_default_factory=True)
    return "a table" if isinstance(value, BaseModel) else repr(value)


def signatures():
    """The arguments of every public name."""
    return {name: arguments(thing) for name, thing in public_names().items()}


def commands():
    """The arguments and the flags of each command, written as `arguments` does."""

    def words(command):
        for number, each in enumerate(command.params, start=1):
            default = "" if each.required else f" = {each.default!r}"
            if each.param_type_name == "argument":
                yield f"{number} {'one' if each.nargs == 1 else 'several'}{default}"
            else:
                yield from (f"{'switch' if each.is_flag else 'option'} {flag}{default}" for flag in each.opts)

    group = get_command(app)
    return {name: list(words(each)) for name, each in {"campata": group, **group.commands}.items()}


def attributes():
    """The public attributes of one of each result."""
    beam, steel = model.load("../models/propped.toml"), model.load("examples/steel_portal.toml")
    verdict = verify.check(beam)
    try:
        model.Model(code="none")
    except model.ModelError as error:
        refusal = error
    results = {
        "Analysis": analysis.analyse(beam),
        "Stability": analysis.stability(beam),
        "Modes": analysis.modes(beam),
        "Verdict": verdict,
        "Row": verdict.checks[0],
        "Deflections": verify.deflect(beam),
        "Collapse": verify.collapse(beam),
        "Design": verify.design(model.load("../models/unsized.toml")),
        "SectionResult": verify.check_section(beam, "B"),
        "SectionResult of steel": verify.check_section(steel, next(iter(steel.sections))),
        "ModelError": refusal,
        "ModelError.problems": refusal.problems[0],
    }
    return {name: [key for key in dir(each) if not key.startswith("_")] for name, each in results.items()}


def file_keys():
    """By table, each key of the model file's schema and each word that it lists for one."""
    schema = model.schema()

    def walk(node, path):
        if "$ref" in node:
            yield from walk(schema["$defs"][node["$ref"].rpartition("/")[2]], path)
        yield from (f"{path} = {word!r}" for word in node.get("enum", ()))
        for key, inner in node.get("properties", {}).items():
            yield from (f"{path}.{key}", *walk(inner, f"{path}.{key}"))
        for inner in (*node.get("anyOf", ()), *node.get("allOf", ())):
            yield from walk(inner, path)
        for word, mark in (("items", "[]"), ("additionalProperties", ".*")):
            if isinstance(node.get(word), dict):
                yield from walk(node[word], path + mark)

    return {table: sorted(set(walk(node, table))) for table, node in schema["properties"].items()}


def json_keys(runs):
    """By command, the path of every key that the runs write. A row of `checks` is told by the name of its check."""

    def walk(value, path):
        parent, _, last = path.rpartition(".")
        if isinstance(value, dict):
            is_by_name = (last in _BY_NAME and not parent.endswith("balance")) or parent.endswith("envelopes")
            for key, inner in value.items():
                own = f"{path}.{'*' if is_by_name else key}"
                yield own
                if key == "values" and path == ".checks[]":
                    own = f".checks[{value['check']}].values"
                    yield own
                yield from walk(inner, own)
        elif isinstance(value, list):
            for inner in value:
                yield from walk(inner, f"{path}[]")

    found = {}
    for words in map(str.split, runs):
        result = CliRunner().invoke(app, [*words, "--json", "-"])
        assert result.stdout.startswith("{"), (words, result.output, result.exception)
        found.setdefault(words[0], set()).update(walk(json.loads(result.stdout), ""))
    return {command: sorted(keys) for command, keys in found.items()}


def table_headings():
    """The English headings of each table that the export of the joist and of the beam writes."""
    found = {}
    for name in ("joist", "beam"):
        with tempfile.TemporaryDirectory() as folder:
            viz.write_tables(model.load(f"examples/{name}.toml"), folder)
            for path in Path(folder).iterdir():
                found[f"{name}/{path.name}"] = next(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()))
    return dict(sorted(found.items()))


def opened():
    """What each example holds once it is read."""
    return {path.as_posix(): model.load(path).to_dict() for path in sorted(Path("examples").rglob("*.toml"))}


def record(folder):
    """Writes the folder of a release."""
    shutil.copytree(
        str(resources.files("campata.examples")), folder / "examples", ignore=shutil.ignore_patterns("*.py", "__*")
    )
    with chdir(folder):
        surface = {
            "signatures": signatures(),
            "commands": commands(),
            "attributes": attributes(),
            "file_keys": file_keys(),
            "table_headings": table_headings(),
            "runs": RUNS,
            "json_keys": json_keys(RUNS),
        }
        Path("surface.json").write_text(json.dumps(surface, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")
        lines = (f"{json.dumps(name)}: {json.dumps(tables, ensure_ascii=False)}" for name, tables in opened().items())
        Path("opened.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    record(Path(__file__).resolve().parent / VERSION)
