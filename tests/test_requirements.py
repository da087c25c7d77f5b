"""Each platform asks for the one build of OpenSeesPy that it can load, or for none."""

import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]


@pytest.mark.parametrize(
    ("system", "machine", "python", "builds"),
    [
        # The Windows wheel 3.7.0.1 links python311.dll, and 3.7.0.3, 3.7.1.2 and 3.8.0.0 link python312.dll.
        ("Windows", "AMD64", "3.11", ["3.7.0.1"]),
        ("Windows", "AMD64", "3.12", ["3.8.0.0"]),
        ("Windows", "AMD64", "3.13", []),
        ("Windows", "ARM64", "3.12", []),
        ("Linux", "x86_64", "3.11", ["3.7.1.2"]),
        ("Linux", "x86_64", "3.13", ["3.8.0.0"]),
        ("Linux", "aarch64", "3.12", []),
        ("Darwin", "arm64", "3.11", ["3.8.0.0"]),
        ("Darwin", "x86_64", "3.11", []),
    ],
)
def test_the_solver_that_each_platform_gets(system, machine, python, builds):
    platform = {"platform_system": system, "platform_machine": machine, "python_version": python}
    asked = [
        each
        for each in map(Requirement, PROJECT["dependencies"])
        if each.name.startswith("openseespy") and each.marker.evaluate(platform)
    ]
    versions = ["3.4.0.2", "3.7.0.1", "3.7.0.3", "3.7.1.2", "3.8.0.0"] if asked else []
    assert [version for version in versions if all(version in each.specifier for each in asked)] == builds
    # The package `openseespy` only sets a lower bound on the one that holds the code.
    assert system != "Windows" or not builds or "openseespywin" in {each.name for each in asked}
