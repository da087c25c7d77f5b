"""Prints the lower bound of each dependency as a constraint for pip."""

import re
import sys
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
for requirement in project["dependencies"]:
    if not (bound := re.match(r"([\w-]+)[>=]=([\d.]+)", requirement)):
        sys.exit(f"{requirement}: has no lower bound.")
    if ">=" in bound[0]:
        # Several of the lowest versions have no wheel for a later Python.
        print(f"{bound[1]}=={bound[2]}; python_version < '3.13'")
