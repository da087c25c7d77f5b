"""One model under every edition."""

from typing import Any

from ..analysis.errors import EquilibriumError
from ..model.codes import CODES
from ..model.document import Model
from ..model.errors import ModelError
from ..model.resolve import resolve
from ..model.sections.section import ConcreteSection
from .verdict import Verdict, check


def compared_editions(model: Model, verdict: Verdict) -> dict[str, Any]:
    """The model's own result, with that of each edition under `compare`. The bars keep their steel throughout."""
    own, sections = verdict.to_dict(), model.to_dict().get("sections", {})
    for name, section in resolve(model).sections.items():
        if isinstance(section, ConcreteSection):
            sections[name].setdefault("rebar", section.rebar.name)
    editions = {}
    for code in CODES:
        try:
            result = (
                own
                if code == model.code
                else check(model.model_copy(update={"sections": sections, "code": code})).to_dict()
            )
            editions[code] = {key: result[key] for key in ("status", "max_utilisation", "checks")}
        except (ModelError, EquilibriumError) as error:
            editions[code] = {"status": "error", "errors": str(error).splitlines(), "checks": []}
    return own | {"compare": editions}
