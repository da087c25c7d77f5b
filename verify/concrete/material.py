"""Applies the rules of concrete to the members."""

from ...analysis.sway.slenderness import Struts
from ...model.sections.section import CrossSection
from ..engine.declaration import declared_in
from ..engine.material import Material, MemberResults
from ..engine.members import Members
from . import checks
from .assumptions import assumptions
from .coverage import PLAIN, REINFORCED
from .detailing import bar_lengths, detailing_rows, detailing_warnings
from .members import ConcreteMembers
from .proportions import proportion_rows
from .section import section_obstacle, section_results
from .serviceability import service_rows
from .ultimate import ultimate_rows
from .unreinforced import plain_rows


def covers(section: CrossSection) -> bool:
    """Also the sections that no material has checks for, so that each rule says why it was not worked on them."""
    return not section.has_own_checks


def check_members(members: Members) -> MemberResults:
    """At the ultimate and the service states, and then the proportions and the detailing."""
    own, struts = ConcreteMembers(members), Struts(members.analysis.fe_model)
    return MemberResults(
        rows=[*ultimate_rows(own, struts), *plain_rows(own, struts), *service_rows(own)],
        detailing=[*proportion_rows(own), *detailing_rows(own)],
        warnings=detailing_warnings(members.frame),
    )


CONCRETE = Material(
    "Concrete",
    declared_in(checks),
    covers,
    [REINFORCED, PLAIN],
    check_members,
    assumptions,
    section_obstacle,
    section_results,
    is_monolithic=True,
    schedules=lambda frame: {"bar_lengths": bar_lengths(frame)},
)
