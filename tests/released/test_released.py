"""Programs written against a release keep working: what `surface.py` recorded may grow, and may lose nothing."""

import json
from pathlib import Path

import pytest
from released import surface

from campata.model import load

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.json"))


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def released(request, monkeypatch):
    monkeypatch.chdir(request.param)
    return json.loads(Path("surface.json").read_text(encoding="utf-8"))


def lost(then, now):
    return [name for name in then if name not in now] + [
        f"{name}: {item}" for name in then.keys() & now.keys() for item in then[name] if item not in now[name]
    ]


def broken_calls(then, now):
    """Arguments that were lost or changed, and new ones that an old call would have to give."""
    return lost(then, now) + [
        f"{name}: now needs {item}"
        for name in then.keys() & now.keys()
        for item in now[name]
        if item not in then[name] and " = " not in item and "variadic" not in item
    ]


def test_the_first_release_is_pinned():
    assert "0.1.0" in [folder.name for folder in RELEASES]


def test_names_and_their_arguments(released):
    assert broken_calls(released["signatures"], surface.signatures()) == []


def test_commands_and_flags(released):
    assert broken_calls(released["commands"], surface.commands()) == []


def test_attributes_of_results(released):
    assert lost(released["attributes"], surface.attributes()) == []


def test_keys_of_the_model_file(released):
    assert lost(released["file_keys"], surface.file_keys()) == []


def test_json_keys(released):
    assert lost(released["json_keys"], surface.json_keys(released["runs"])) == []


def test_headings_of_the_exported_tables(released):
    assert not lost(released["table_headings"], surface.table_headings())


def test_examples_open_whole(released):
    for name, tables in json.loads(Path("opened.json").read_text(encoding="utf-8")).items():
        assert load(name).to_dict() == tables, name


@pytest.mark.parametrize(
    ("later", "breaks"),
    [
        (lambda a, b=1, d=0, *, c=2, e=0: 0, False),
        (lambda a, *, c=2: 0, True),
        (lambda z, b=1, *, c=2: 0, True),
        (lambda a, d=0, b=1, *, c=2: 0, True),
        (lambda a, *, b=1, c=2: 0, True),
        (lambda a, b=1, *, c=3: 0, True),
        (lambda a, b=1, *, c=2, e: 0, True),
    ],
    ids=["added", "removed", "renamed", "moved", "kind", "default", "needed"],
)
def test_only_an_optional_addition_is_let_through(later, breaks):
    then, now = ({"f": surface.arguments(each)} for each in (lambda a, b=1, *, c=2: 0, later))
    assert bool(broken_calls(then, now)) == breaks
