"""A pass is earned: each force in a member, and each way in which it could fail, has a row or is marked as not checked.

The demands are found from the forces alone, in the same way for every material. A material only declares which of its
checks answer each demand, so that one which it does not mention can never pass.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...model.codes import ULTIMATE
from ...model.numerics import Bools, Floats, ratio
from ...model.phrases import Phrase
from ...model.sections.section import CrossSection
from . import checks
from .members import Members
from .rows import Row
from .stations import States

NEGLIGIBLE = 0.01
"""A force under this share of the section's rough resistance needs no check."""
_BENT = 0.1
"""A member that is bent by less than this share deflects too little to need a limit of its own."""

DEMANDS = {
    "tension": (checks.AXIAL, Phrase("its tension")),
    "compression": (checks.AXIAL, Phrase("its compression")),
    "my": (checks.BENDING, Phrase("its moment my")),
    "mz": (checks.BENDING, Phrase("its moment mz")),
    "vz": (checks.SHEAR, Phrase("its shear vz")),
    "vy": (checks.SHEAR, Phrase("its shear vy")),
    "torque": (checks.TORSION, Phrase("its torque")),
    "buckling": (checks.BUCKLING, Phrase("its buckling")),
    "lateral_buckling": (checks.LATERAL_TORSIONAL_BUCKLING, Phrase("its lateral buckling")),
    "cracking": (checks.CRACK_WIDTH, Phrase("its cracking")),
    "deflection": (checks.DEFLECTION, Phrase("its deflection")),
}
"""For each, the check that a gap is reported under, and the demand in words."""
_STRONGER = 1.01
"""An axis is the strong one if its inertia is this many times the other, so that a square section has none."""


class Cover(NamedTuple):
    """How a material answers a demand: by a row of one of the `checks`, on the member or on the whole structure."""

    checks: tuple[str, ...] = ()
    value: str | None = None
    """A key that the row's values must hold, where a check has rows that leave this demand out."""
    excused: Callable[[Members], Bools | bool] = lambda members: False
    """The members in which it cannot arise."""


CANNOT_ARISE = Cover(excused=lambda members: True)


class Coverage(NamedTuple):
    """What a material declares. `answers` has a `Cover` for each of the `DEMANDS` that it deals with."""

    covers: Callable[[CrossSection], bool]
    answers: Mapping[str, Cover]


def is_held_all_along(members: Members) -> Bools:
    """Whether each member is held against moving sideways and twisting, as the model declares."""
    return np.array([each.restraints == "full" for each in members.frame.members])


def coverage_rows(members: Members, rows: Iterable[Row], materials: Sequence[Coverage]) -> Iterator[Row]:
    """A `not_checked` row for each demand on each member that none of the `rows` answers."""
    elements, made = members.frame.members, _Made(members, rows)
    sections = dict.fromkeys(each.section for each in elements)
    owners = {each: next((k for k, own in enumerate(materials) if own.covers(each)), -1) for each in sections}
    owner = np.array([owners[each.section] for each in elements])
    # A member whose bending could not be checked at all is a gap already.
    is_open = np.array([not made.is_gap("bending", each.name) for each in elements])
    for index in np.flatnonzero(is_open & (owner < 0)):
        reason = Phrase('material "{}" has no checks', elements[index].section.material.name)
        yield checks.BENDING.not_made(elements[index].name, reason)
    for state in ULTIMATE:
        for demand, is_due in _demands(members, states).items() if (states := members.states(state)) else ():
            check, words = DEMANDS[demand]
            for number, material in enumerate(materials):
                if not (wanted := is_due & is_open & (owner == number)).any():
                    continue
                cover, reason = material.answers.get(demand, Cover()), Phrase("no check covers {}", words)
                for index in np.flatnonzero(wanted & ~np.asarray(cover.excused(members))):
                    if not made.answers(cover, name := elements[index].name, state):
                        yield check.not_made(name, reason)


def _demands(members: Members, states: States) -> dict[str, Bools]:
    """Which members each demand falls on, in one limit state.

    `shares` is the greatest of each force over its rough resistance: [tension compression my mz vz vy torque, member].
    """
    mesh, is_space, resistances = members.mesh, members.frame.is_space, members.rough_resistances

    def largest(letter: str, *signs: int) -> Floats:
        if letter in "zwt" and not is_space:
            return np.zeros(len(resistances))
        return mesh.largest(
            np.column_stack([states.by_cell(letter, sign) * mesh.flexible for sign in signs or (1, -1)])
        )

    shares = ratio(np.array([largest("n", 1), largest("n", -1), *map(largest, "mzvwt")]), resistances.T)
    tension, compression, my, mz, vz, vy, torque = shares > NEGLIGIBLE
    iy, iz = np.array([(each.section.iy, each.section.iz or each.section.iy) for each in members.frame.members]).T
    is_spanning = members.analysis.fe_model.load_path.is_spanning & (mesh.largest(mesh.soil[:, None]) == 0)
    return {
        "tension": tension, "compression": compression, "my": my, "mz": mz, "vz": vz, "vy": vy, "torque": torque,
        "buckling": compression, "lateral_buckling": my & (iy > _STRONGER * iz) | mz & (iz > _STRONGER * iy),
        "cracking": tension | my | mz, "deflection": is_spanning & (shares[2:4].max(axis=0) > _BENT),
    }  # fmt: skip


class _Made:
    """The rows, by check and member. A check's name may end in that of a service combination."""

    def __init__(self, members: Members, rows: Iterable[Row]) -> None:
        self._states = {each.name: each.state for each in members.analysis.fe_model.in_states(*ULTIMATE)}
        self._rows: dict[tuple[str, str | None], list[Row]] = {}
        for row in rows:
            kind = row.check.removesuffix("_characteristic").removesuffix("_frequent").removesuffix("_quasi_permanent")
            if row.status != "info":
                self._rows.setdefault((kind, row.member), []).append(row)

    def is_gap(self, check: str, member: str) -> bool:
        return any(row.status == "not_checked" for row in self._rows.get((check, member), ()))

    def answers(self, cover: Cover, member: str, state: str) -> bool:
        """A member's row in one ultimate state says nothing of another."""
        return any((check, None) in self._rows for check in cover.checks) or any(
            row.status == "not_checked"
            or (
                self._states.get(row.combination or "", state) == state
                and (not cover.value or cover.value in row.values)
            )
            for check in cover.checks
            for row in self._rows.get((check, member), ())
        )
