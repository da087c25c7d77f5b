"""Internal forces in, checks out."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .concrete.section import bending_resistance
from .deflection.deflections import Deflections, deflect
from .engine.rows import Row
from .verdict import Verdict, check

if TYPE_CHECKING:
    from .limit_load.result import Collapse, collapse
    from .section import SectionResult, check_section
    from .sizing.result import Design, design

__all__ = [
    "Collapse",
    "Deflections",
    "Design",
    "Row",
    "SectionResult",
    "Verdict",
    "bending_resistance",
    "check",
    "check_section",
    "collapse",
    "deflect",
    "design",
]


def __getattr__(name: str) -> Any:
    """What `check` does not need is imported when it is first used."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = {"collapse": ".limit_load.result", "design": ".sizing.result"}.get(name.lower(), ".section")
    return getattr(import_module(module, __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
