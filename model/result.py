"""What every result has in common."""

from collections.abc import Sequence
from importlib import import_module
from typing import Any

from .frame import Frame

VERSION = "0.1.0"
RESULT_FORMAT = 1


def heading(frame: Frame, assumptions: Sequence[str], warnings: Sequence[str]) -> dict[str, Any]:
    """The keys that every JSON result starts with."""
    return {
        "format": RESULT_FORMAT,
        "version": VERSION,
        "code": frame.code.name,
        "title": frame.title,
        "assumptions": list(dict.fromkeys(assumptions)),
        "warnings": list(dict.fromkeys(warnings)),
    }


class Displayed:
    """A model or a result that a notebook shows with figures and tables."""

    def _repr_html_(self) -> str:
        # The one call upwards to `viz`, made by name so that matplotlib is loaded only when a notebook asks.
        return import_module("campata.viz.notebook_html").html_of(self)
