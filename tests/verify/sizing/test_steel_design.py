"""The choice of steel profiles."""

import json

import pytest
from builders import beam
from steel_models import steel
from typer.testing import CliRunner

from campata.cli.commands import app
from campata.model import load
from campata.model.steel.catalogue import family_of, profile_named
from campata.verify import check, design


@pytest.mark.parametrize("start", ["IPE", "IPE 80", "IPE 600", "HEA 100", "SHS 100x5"])
def test_design_finds_the_lightest_of_a_family(start):
    def model(name):
        return beam([5], g=4, q=6, section=steel(name))

    family = sorted(family_of(start[:3], False), key=lambda each: each.area)
    lightest = next(each for each in family if each.w_pl[0] > 1.5e5 and check(model(each.name)).status == "pass")
    result = design(model(start))
    assert (result.status, profile_named(result.sections["s"]["profile"], False)[0].area) == ("pass", lightest.area)


def test_the_design_command_rewrites_the_profiles_and_keeps_the_comments(tmp_path):
    given, made = tmp_path / "in.toml", tmp_path / "out.toml"
    CliRunner().invoke(app, ["example", "steel_portal", "-o", str(given)])
    options = ["-o", str(made), "--json", str(tmp_path / "r.json"), "--report", str(tmp_path / "r.html")]
    assert CliRunner().invoke(app, ["design", str(given), *options]).exit_code == 0
    chosen = json.loads((tmp_path / "r.json").read_text())["sections"]
    assert {name: {"profile": own.profile} for name, own in load(made).sections.items()} == chosen
    assert (check(load(made)).status, "stays hold" in made.read_text(encoding="utf-8")) == ("pass", True)


def test_design_keeps_what_it_is_told_to_and_refuses_what_no_size_can_do():
    assert design(beam([5], g=4, q=6, section=steel("IPE 600"), design={"keep": "s"})).sections == {}
    result = design(beam([25], g=40, q=60, section=steel()))
    assert (result.status, result.refusals[0]["member"]) == ("fail", "S1")
