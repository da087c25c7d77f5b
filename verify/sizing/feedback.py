"""What a row that does not pass asks of the next choice of bars."""

from collections import Counter
from dataclasses import replace

import numpy as np

from ...model.frame import Frame
from ...model.numerics import Floats
from ..concrete.curtailment import TOP_TIE
from ..engine.rows import Row
from .bays import Bay
from .catalogue import Catalogue
from .column_bars import Cage, Demand
from .stiffening import stiffen, stiffen_supports
from .stirrups import StirrupLayout

BEYOND_BARS = (
    "cover", "concrete_class", "deep_beam", "flange_width", "lateral_torsional_buckling", "uplift", "precamber",
    "lap_length", "maximum_diameter", "bar_diameter", "drift", "total_drift", "drift_seismic",
)  # fmt: skip
"""The checks that no more steel can mend."""
_SPACINGS = ("stirrup_spacing", "tie_spacing", "torsion_stirrup_spacing", "stirrups_against_cracks")
_PLAINLY_SHORT = 1.5
"""A use of the first guess's ties beyond which no other bars would do without more."""
_STIFFNESS = ("deflection", "deflection_after_partitions", "vibration")
_ULTIMATE = ("bending", "buckling", "buckling_in_plane", "axial", "biaxial_bending")
_FIRST_OVERSHOOT, _OVERSHOOT_GROWTH = 1.002, 0.015
"""Chosen: the factor on what a failure seems to need, and its growth with the cube of the tries. Larger ones would
end sooner, with more steel."""
_LARGEST_STEP = 2.0
"""Chosen: a higher utilisation is taken as this, so that one round cannot ask for far too much."""
_SIDEWAYS = 0.15
"""Chosen: with a sideways moment of this share of the upright one, both faces get more steel."""
_WORTH_KEEPING = 0.6
"""Chosen: service forces that use a cage less than this are not tried on other cages. That saves time."""


def is_breached(row: Row) -> bool:
    """Whether it fails, or is not checked because a limit is passed."""
    return row.member is not None and (
        row.status == "fail" or (row.status == "not_checked" and (row.utilisation or 0) > 1)
    )


class Feedback:
    """A check that fails again at the same place asks for more each time, so that a hopeless one ends soon.

    `joints` are the nodes at which bars are anchored.
    """

    def __init__(self, catalogue: Catalogue, bays: list[Bay], cages: list[Cage], joints: set[int]) -> None:
        self._joints = joints
        self._catalogue, frame = catalogue, catalogue.frame
        self._numbers = {member.name: index for index, member in enumerate(frame.members)}
        self._bays = {member: bay for bay in bays for member in bay.places}
        self._cages = {member: cage for cage in cages for member in cage.members}
        self._tries: Counter[tuple] = Counter()
        self.failures: Counter[tuple[str | None, str]] = Counter()
        """How often each member has failed each check."""

    def forget(self) -> None:
        """Goes back to small steps."""
        self._tries.clear()

    def take(self, rows: list[Row], states: dict[str, str], is_seed: bool = False) -> None:
        """`states` gives the limit state of each combination. The first guess only shows the forces on the cages."""
        seen = set()
        for row in sorted(rows, key=lambda row: -(row.utilisation or 0)):
            row = replace(row, check="torsion") if row.check.endswith("_with_torsion") else row
            member = self._numbers.get(row.member or "", -1)
            bay, cage = self._bays.get(member), self._cages.get(member)
            is_known = cage is not None and _record_demand(self._catalogue.frame, cage, row, states)
            if is_seed and cage and row.check == "shear" and (row.utilisation or 0) > _PLAINLY_SHORT:
                _add_stirrups(cage.hoops, None, 0.0, row, min(row.utilisation or 1.0, _LARGEST_STEP))
            if is_seed or not is_breached(row):
                continue
            self.failures[row.member, row.check] += 1
            s = bay.along(member, row.x or 0.0) if bay else 0.0
            key = bay or cage, row.check, _face(row), int(2.999 * s / bay.length) if bay else 0
            if row.check in BEYOND_BARS or key in seen:
                continue
            seen.add(key)
            overshoot = _FIRST_OVERSHOOT + _OVERSHOOT_GROWTH * self._tries[key] ** 3
            self._tries[key] += 1
            use = min(row.utilisation or 1.0, _LARGEST_STEP)
            if (own := bay or cage) and _add_stirrups(own.hoops, bay, s, row, use * overshoot):
                continue
            if bay:
                self._add_bars(bay, s, row, use, overshoot, self._tries[key])
            elif cage and row.check == "end_tie" and self._tries[key] <= 3 and _add_chord_bars(cage, row, overshoot):
                continue
            elif cage and cage.option:
                cage.refused.append(cage.option.keys)
                if row.check not in ("bar_spacing", "bar_distance", "maximum_steel") and (
                    self._tries[key] > 2 or not is_known
                ):
                    cage.floor, cage.reason = max(cage.floor, cage.option.area * min(use, 1.3) * overshoot), row.check

    def _add_bars(self, bay: Bay, s: float, row: Row, use: float, overshoot: float, tries: int) -> None:
        """Raises the least steel of a bay, on the face and over the length that would mend a row at `s`.

        The factors are chosen estimates, which the next round corrects. They bear on the weight and the time, and never
        on the verdict.
        """
        check, face, values = row.check, _face(row), row.values
        near = np.array([max(s - 1e-4, 1e-6), min(s + 1e-4, bay.length - 1e-6)])
        areas = [float(bay.provided(each, near).min()) for each in (0, 1)]

        def lift(face: int, area: float) -> None:
            shape = _peak_shape(bay, bay.wanted(face).min(axis=0), s, areas[face])
            bay.floor.lift(face, area * shape, check)

        is_sideways = abs(values.get("mz_ed", 0)) > _SIDEWAYS * abs(values.get("my_ed", values.get("m_ed", 0)))
        bay.is_rough |= tries > 2 or check == "torsion"
        if check in _STIFFNESS:
            rises = values.get("zeta_long_term", values.get("final", 0) - values.get("before", 0)) < 0
            self._stiffen(bay, check, rises, use ** (1 + (check == "vibration")) * overshoot, tries)
        elif (
            check == "anchorage"
            and values.get("tip_leg")
            and (tries > 1 or areas[face] >= bay.provided(face, bay.s).max())
        ):
            bay.floor.lift(face, np.full(len(bay.s), areas[face] * use * overshoot), check)
        elif check in ("shift_rule", "anchorage"):
            self._run_on(bay, s, row, areas[face] * (overshoot if tries > 2 else 1.0), tries)
        elif check == "torsion_bar_distance":
            clear = self._catalogue.base(bay.section).outline.h - 2 * self._catalogue.cover(bay.section)
            rows = int(clear // (row.capacity or clear))
            bay.hoops.legs += 2 * (rows <= bay.fewest_sides)
            bay.fewest_sides = rows
        elif check == "skin_steel" or values.get("face") in ("-y", "+y"):
            bay.sides_floor = max(
                bay.sides_floor, 2 * (row.demand or 0), bay.sides.area * 2 * overshoot if bay.sides else 0
            )
        elif check in ("neutral_axis_depth", "redistribution"):
            face = int(values.get("face", "top") == "top")
            excess = (
                use
                if check != "redistribution"
                else values["x_over_d"] / max(((row.capacity or 1) - 0.44) / 1.25, 0.05)
            )
            lift(1 - face, max(areas[face] - (areas[face] - areas[1 - face]) / excess, areas[1 - face]) * overshoot)
        elif check == "compression_bars" and (tries > 1 or use > 1.03):
            bay.hoops.widest = 15 * min(each.bundle.diameter for bars in bay.bars for each in bars)
        elif check == "end_tie":
            face = int(row.reason == TOP_TIE)
            lift(face, areas[face] * use * overshoot)
        elif check == "minimum_steel" or check == "crack_control_steel":
            felt = bay.provided(face, bay.s) <= areas[face] + 1e-6
            bay.floor.lift(face, felt * areas[face] * use * overshoot, check)
        elif check == "shear":
            face = int(bay.moments[1, 1, np.abs(bay.s - s).argmin()] > 0)
            bay.floor.lift(
                face, (np.abs(bay.s - s) < 0.15 * tries * bay.length) * areas[face] * use**3 * overshoot, check
            )
        elif check.startswith("concrete_stress"):
            lift(face, areas[face] * use * overshoot)
            lift(1 - face, areas[1 - face] + areas[face] * (use * overshoot - 1) * 2)
        elif check == "bending" or check.startswith(("crack_width", "steel_stress", "compression_bars")):
            lift(face, areas[face] * use * overshoot)
            if tries > 2 or is_sideways:
                lift(1 - face, areas[1 - face] * use * overshoot)
        elif check in ("bar_spacing", "maximum_steel"):
            for each in (0, 1):
                bay.floor.lift(each, np.full(len(bay.s), bay.bars[each][0].bundle.area * overshoot), check)
        else:
            for each in (0, 1):
                lift(each, areas[each] * use * overshoot)

    def _run_on(self, bay: Bay, s: float, row: Row, provided: float, tries: int) -> None:
        """Makes the bars longer; and if that cannot help, asks the steel of this place for all within its reach."""
        values, face = row.values, _face(row)
        reach = (values.get("a_l", 500) + values.get("l_bd", 500)) / 1e3
        bay.margin += 0.1 * (tries < 3)
        area = provided * min(1.02 * abs(values.get("m_ed", 1.0)) / values.get("m_rd_whole", 1.0), 1.0 + (tries > 2))
        if tries > 1:
            bay.floor.lift(face, area * (np.abs(bay.s - s) <= reach), row.check)
        for side, left in enumerate((reach - s, reach - bay.length + s)):
            nodes = {chain.nodes[-side] for chain in bay.chains} if left > 0 else set()
            for other, end in ((other, end) for other in self._beside(bay) for end in (0, 1) if other is not bay):
                if any(chain.nodes[-end] in nodes and chain.nodes[-end] not in self._joints for chain in other.chains):
                    other.floor.lift(face, area * (np.abs(other.s - end * other.length) <= left), row.check)

    def _stiffen(self, bay: Bay, check: str, rises: bool, factor: float, tries: int) -> None:
        """A span that rises is lifted by the sag of its neighbours; one that sinks also turns over its supports."""
        others = [each for each in self._beside(bay) if each is not bay]
        for each in (bay, *others):
            each.is_rough = True
        if rises:
            for other in (each for each in others if each.root is None):
                stiffen(self._catalogue, other, other.span_face, check, factor**0.7)
        else:
            stiffen(self._catalogue, bay, bay.span_face if bay.root is None else 1, check, factor)
        for each in (bay, *others) if tries > 3 or (bay.root is not None and not rises) else ():
            stiffen_supports(each, check, factor if tries > 3 and not rises else 1.0)

    def _beside(self, bay: Bay) -> list[Bay]:
        nodes = {chain.nodes[end] for chain in bay.chains for end in (0, -1)}
        others = dict.fromkeys(self._bays.values())
        return [each for each in others if any(nodes & {chain.nodes[0], chain.nodes[-1]} for chain in each.chains)]


def _face(row: Row) -> int:
    values = row.values
    if "face" in values:
        return int(values["face"] == "top")
    return int(values.get("m_ed", values.get("my_ed", 0.0)) < 0)


def _peak_shape(bay: Bay, wanted: Floats, s: float, provided: float) -> Floats:
    """1 at a place, and falling away from it as the steel that is wanted does."""
    at = int(np.abs(bay.s - s).argmin())
    is_near = np.abs(bay.s - s) <= 1.01 * np.diff(bay.s).max()
    if wanted[at] < 0.5 * provided:
        return 1.0 * (np.abs(bay.s - s) <= 0.1 * bay.length)
    return np.maximum(np.minimum(wanted / wanted[at], 1) * (np.abs(bay.s - s) < 0.45 * bay.length), is_near)


def _add_stirrups(hoops: StirrupLayout, bay: Bay | None, s: float, row: Row, factor: float) -> bool:
    """Whether the stirrups are the whole answer to a row."""
    check, values, own = row.check, row.values, hoops.at(s)
    if check in _SPACINGS:
        hoops.widest = min(hoops.widest, row.capacity or 0.0)
    elif check == "stirrup_leg_spacing":
        hoops.legs += 2
    elif check in ("shear", "biaxial_shear", "torsion", "minimum_stirrups", "horizontal_steel"):
        if not own and check == "shear" and factor < 1.25:
            return False
        if check == "torsion" and max(values["use_stirrups"], values["use_struts"]) <= 1:
            return False
        is_sideways = check in ("torsion", "biaxial_shear", "horizontal_steel") or (
            check == "shear" and row.reason is not None
        )
        hoops.two_legs_count |= is_sideways
        now = hoops.strength(own.legs, own.diameter) / own.spacing if own else hoops.least
        area = (
            now
            * factor
            * (
                _peak_shape(bay, hoops.wanted(), s, now)
                if bay and check != "minimum_stirrups"
                else np.ones(len(hoops.floor))
            )
        )
        hoops.check[area > np.maximum(hoops.floor, hoops.need)] = check
        hoops.floor = np.maximum(hoops.floor, area)
        return check != "torsion" or values["use_bars"] <= 1
    else:
        return check == "tie_diameter"
    return True


def _add_chord_bars(cage: Cage, row: Row, overshoot: float) -> bool:
    """Bars on the sides are of no use to the tie at a support."""
    return cage.ask_for_a_chord(row.values["as_bottom"], (row.utilisation or 1.0) * overshoot)


def _record_demand(frame: Frame, cage: Cage, row: Row, states: dict[str, str]) -> bool:
    """Adds a row's forces to what a cage must carry, if they can be tried on other cages."""
    values = row.values
    if "n_ed" not in values or row.combination is None or row.check == "slenderness":
        return False
    n, my, mz = values["n_ed"], values.get("my_ed", values.get("m_ed", 0.0)), values.get("mz_ed", 0.0)
    if row.check in _ULTIMATE:
        forces = (n, 0.0, my) if row.check == "buckling" and not frame.is_space else (n, my, mz)
        exponent = values["alpha"] if row.check == "biaxial_bending" else 0.0
        cage.demands[Demand(row.check, states[row.combination], forces, exponent=exponent)] = None
        cage.compression = max(cage.compression, -n)
        return True
    if row.check.startswith(("concrete_stress", "steel_stress", "crack_width")) and row.status != "info":
        if (row.utilisation or 0) > _WORTH_KEEPING:
            cage.demands[Demand(row.check, "", (n, my, mz), row.capacity or 0.0)] = None
        return True
    return False
