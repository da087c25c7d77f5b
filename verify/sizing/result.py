"""The result of `design`."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from ...model.document import Model
from ...model.errors import ModelError, Problem
from ...model.frame import Frame
from ...model.phrases import Phrase
from ...model.resolve import resolve
from ...model.result import Displayed, heading
from ...model.sections.section import CrossSection
from ..concrete.schedule import Schedule
from ..engine.rows import Row
from ..verdict import workings
from .catalogue import is_designed, taken
from .draft import Draft, Drafts
from .required import Table, required_steel
from .resize import larger_sections
from .search import BarSearch
from .sizes import Sizer, is_sized, with_sizes


class Design(Displayed):
    """`model` has the chosen bars, `reinforcement` the entries that were added for them, and `verdict` is its check.
    `sections` holds the sizes chosen for steel and timber.

    If `status` is "fail", no bars were found that pass: `refusals` says where, and `larger_sections` what would do.
    """

    def __init__(self, model: Model, watch: Callable[[Draft], None] | None = None) -> None:
        if model.analysis.method == "nonlinear":
            advice = 'is "nonlinear", which needs the bars. Design with "linear", and then check with either.'
            raise ModelError([Problem("analysis.method", advice)])
        frame, self.sections, self._search = resolve(model), {}, None
        drafts = Drafts(len(frame.members), watch)
        has_sizes = any(is_sized(each.section) for each in frame.members)
        has_bars = any(map(is_designed, frame.members))
        self.model, self.reinforcement, self.larger_sections, rows = model, [], {}, []
        self.trials_ran_out = False
        """Whether the search for `larger_sections` was cut short, so that they may be missing or not the least."""
        # Bars change the frame's stiffness, and let checks be made that may call for other sizes.
        for _ in range(2):
            if has_sizes:
                sizer = Sizer(self.model, drafts)
                self.model, self.verdict, self.sections, rows = sizer.model, sizer.verdict, sizer.sizes, sizer.breaches
            if rows or (has_sizes and not has_bars):
                break
            self._search = search = BarSearch(bare := with_sizes(model, self.sections), drafts)
            self.model, self.verdict, self.reinforcement, rows = (
                search.model,
                search.verdict,
                search.entries,
                search.breaches,
            )
            self.larger_sections, self.trials_ran_out = larger_sections(bare, search) if rows else ({}, False)
            if not any(
                row.status == "fail" and _section_of(frame, row).has_own_checks
                for row in self.verdict.checks
                if row.member
            ):
                break
        firsts: dict[str | None, Row] = {}
        for row in (*rows, *(row for row in self.verdict.checks if row.status == "fail")):
            firsts.setdefault(row.member or row.check, row)
        ordered = sorted(firsts.values(), key=lambda row: row.member is not None)
        self.refusals = [_refusal(self._search.catalogue.frame if self._search else frame, row) for row in ordered]
        self.status = "fail" if self.refusals else self.verdict.status

    @cached_property
    def required(self) -> Table:
        """By member: `x` (m), `top` and `bottom` (mm²), `stirrups` (mm²/m), and the `top_check` and so on of each."""
        search = self._search
        return required_steel(search.catalogue, search.bays, search.cages) if search else {}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_search": None, "required": self.required}

    def to_dict(self) -> dict[str, Any]:
        """What `campata design --json` writes."""
        fe_model, verdict = workings(self.verdict).analysis.fe_model, self.verdict
        has_bars = any(map(is_designed, fe_model.frame.members))
        return heading(fe_model.frame, verdict.assumptions, verdict.warnings) | {
            "status": self.status,
            "max_utilisation": verdict.max_utilisation,
            "refusals": self.refusals,
            "larger_sections": self.larger_sections,
            "trials_ran_out": self.trials_ran_out,
            "sections": {} if self.refusals else self.sections,
            "reinforcement": [] if self.refusals else self.reinforcement,
            "required": self.required,
            "schedule": None if self.refusals or not has_bars else Schedule(fe_model).to_dict(),
            "checks": [row.to_dict() for row in verdict.checks],
        }


def _section_of(frame: Frame, row: Row) -> CrossSection:
    return next(each.section for each in frame.members if each.name == row.member)


def _refusal(frame: Frame, row: Row) -> dict[str, Any]:
    member = next((each for each in frame.members if each.name == row.member), None)
    given = [taken(zone.given) for zone in member.zones] if member else []
    if member is None:
        reason = row.reason or Phrase("it does not hang on the bars")
    elif member.section.has_own_checks:
        reason = Phrase("no size that `design` may choose meets it")
    elif row.check == "cover":
        reason = Phrase("it needs a cover of {:g} mm", row.demand)
    elif row.check in ("bar_diameter", "tie_diameter"):
        reason = Phrase("it needs a diameter of {:g} mm", row.demand)
    elif any(
        keys & {"stirrups"}
        if row.check.startswith(("shear", "stirrup", "tie", "minimum_stirrups"))
        else keys - {"stirrups"}
        for keys in given
    ):
        reason = Phrase("the bars that the model gives are kept")
    else:
        reason = Phrase("no bars that fit can meet it")
    section = member and member.section.name
    return {
        "member": row.member,
        "section": section,
        "check": row.check,
        "utilisation": row.utilisation,
        "reason": reason,
    }


def design(model: Model, *, watch: Callable[[Draft], None] | None = None) -> Design:
    """Chooses the bars that the model does not give, so that it passes `check`. `watch` is given each better draft.

    Raises `ModelError` for a model that cannot be analysed, and `EquilibriumError` if it cannot carry its loads.
    """
    return Design(model, watch)
