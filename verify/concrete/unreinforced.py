"""The checks of members that are marked as plain concrete."""

import math
from functools import partial

import numpy as np

from ...analysis.geometry.mesh import Points
from ...analysis.sway.slenderness import Struts, slenderness_limit
from ...model.codes import SERVICE, ULTIMATE
from ...model.numerics import Floats
from ...model.phrases import Phrase
from ...model.sections.section import plain
from ..engine.rows import Figures, Row
from ..engine.search import Search
from . import checks
from .columns import ColumnRules
from .members import ConcreteMembers
from .rules import plain as rules
from .rules.bending import minimum_eccentricity

_MOST_SLENDERNESS = 86
"""EN 1992-1-1 §12.6.5.1: the greatest λ of plain concrete cast in place."""
_SLACK = 0.1
"""Chosen: how far the search looks below its bound, for rules that may not be convex. More would cost time."""


def plain_rows(members: ConcreteMembers, struts: Struts) -> list[Row]:
    """By stresses under NTC 2008, and at the ultimate limit states otherwise."""
    if not members.is_plain.any():
        return []
    code, check = (
        members.frame.code,
        partial(members.check, is_plain=True, obstacle=lambda section: None, search=Search(slack=_SLACK)),
    )
    column_rules = ColumnRules(members, struts, "uls")

    def bending(state: str, lengths: Floats, points: Points, n: Floats, v: Floats, m: Floats) -> Figures:
        section, l0 = members.section(points), lengths[:, members.mesh.member[points.cell]]
        e0 = [minimum_eccentricity(code, h, 1e3 * own) for h, own in zip(rules.sides(section), l0, strict=True)]
        return rules.bending(section, code, state, n, m, np.array(e0) * (l0 > 0))

    def shear(state: str, points: Points, n: Floats, v: Floats, m: Floats) -> Figures:
        section = members.section(points)
        return (
            rules.working_shear(section, n, v, m)
            if state == "characteristic"
            else rules.shear(section, code, state, n, v, m)
        )

    def stress(points: Points, n: Floats, v: Floats, m: Floats) -> Figures:
        return rules.working_stress(members.section(points), n, m)

    rows = _slender(members, struts, column_rules) + _in_space(members)
    for state in ["characteristic"] if code.name == "ntc2008" else members.ultimate_states():
        rows += check(
            checks.PLAIN_SHEAR, state, partial(shear, state), search=Search(trades=("nv", "mv", "nm"), slack=_SLACK)
        )
        if state == "characteristic":
            rows += check(checks.PLAIN_STRESS.in_state(state), state, stress)
        else:
            own = column_rules if state == "uls" else ColumnRules(members, struts, state)
            rows += check(checks.PLAIN_BENDING, state, partial(bending, state, _lengths(members, struts, own)))
    return rows


def _lengths(members: ConcreteMembers, struts: Struts, column_rules: ColumnRules) -> Floats:
    """l0 where the least eccentricity applies, and else 0: [plane, member]."""
    l0 = column_rules.l0 * (column_rules.is_column | [run.is_upright for run in struts.runs])
    l0[1] *= [each.restraints != "full" for each in members.frame.members]
    if members.frame.is_space:
        l0[1] *= ~members.mesh.structure.held
    return l0


def _in_space(members: ConcreteMembers) -> list[Row]:
    every = [states for state in (*ULTIMATE, *SERVICE) if (states := members.states(state))]
    if not members.frame.is_space:
        return []
    is_twisted = np.max([states.largest(letter) for states in every for letter in "twz"], axis=0) > 1e-3
    reason = Phrase("plain concrete is not checked under torsion or bending about both axes")
    return [
        checks.PLAIN_BIAXIAL_BENDING.not_made(each.name, reason, members.frame.code)
        for each, flag in zip(members.frame.members, is_twisted, strict=True)
        if flag and plain(each.section)
    ]


def _slender(members: ConcreteMembers, struts: Struts, column_rules: ColumnRules) -> list[Row]:
    code, states = members.frame.code, members.states("uls")
    limits = slenderness_limit(code, struts.nu(states.largest("n", -1)) if states else np.ones(len(struts.runs)))
    rows = []
    lengths = np.maximum([run.effective for run in struts.runs], (column_rules.l0 * column_rules.is_column).T)
    for member, l0, limit in zip(members.frame.members, lengths, limits, strict=True):
        if section := plain(member.section):
            sides = rules.sides(section)
            slenderness = 1e3 * math.sqrt(12) * max(l0[0] / sides[0], l0[1] / sides[1])
            if slenderness > min(limit, _MOST_SLENDERNESS) and limit < math.inf:
                reason = Phrase(
                    "plain concrete with λ = {:.0f} is slender, and no method for that is offered", slenderness
                )
                rows.append(checks.PLAIN_BUCKLING.not_made(member.name, reason, code))
    return rows
