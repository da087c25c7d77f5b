"""What `check` says of a model, in a form that can be compared."""

import json
import math
from functools import cache
from typing import NamedTuple

import tomlkit
from changes import IDLE, NEIGHBOUR, PIECE

from campata.analysis import EquilibriumError
from campata.model import Model
from campata.verify import check

TOLERANCE, LEAST_USE = 0.03, 0.5
"""A utilisation may move by 3 % of itself, or of 0.5 if it is less."""
_OF_A_SECTION = ("bending", "shear", "axial")
"""These are compared member by member. Any other row may belong to a span, and so to any of its members."""
_OF_NO_LOAD = ("slenderness", "vibration", "point_deflection", "impulse_velocity", "neutral_axis_depth")
_SUMS = ("buckling", "lateral_torsional_buckling", "biaxial", "warping", "torsion", "bending_with_torsion")
_OF_SERVICE = ("deflection", "vibration", "point_deflection", "impulse_velocity", "concrete_stress")


class Summary(NamedTuple):
    """`uses` has the greatest utilisation of each check, and `gaps` the checks that were not made."""

    status: str
    uses: dict[str, float]
    gaps: frozenset[str]
    governing: float
    """The greatest utilisation that hangs on the loads."""
    ultimate: float

    @property
    def is_strong_enough(self):
        """Whether every ultimate check is made and passes, whatever the service checks say."""
        return self.ultimate <= 1 and all(gap.startswith(_OF_SERVICE) for gap in self.gaps)


def summary(tables):
    return _summary(json.dumps(tables))


@cache
def _summary(text):
    try:
        verdict = check(Model(**json.loads(text)))
    except EquilibriumError:
        return Summary("refused", {}, frozenset(), math.inf, math.inf)
    json.dumps(verdict.to_dict(), allow_nan=False)
    rows, uses = [row for row in verdict.checks if not (row.member or "").startswith((IDLE, NEIGHBOUR))], {}
    made = [row for row in rows if row.status in ("pass", "fail")]
    for row in made:
        key = f"{row.check} in {row.member.removesuffix(PIECE)}" if row.check in _OF_A_SECTION else row.check
        uses[key] = max(uses.get(key, 0.0), row.utilisation or 0.0)
    gaps = frozenset(row.check for row in rows if row.status == "not_checked")
    loaded = [row for row in made if row.combination and row.check not in _OF_NO_LOAD]
    return Summary(
        "fail" if any(row.status == "fail" for row in rows) else "incomplete" if gaps else "pass",
        uses,
        gaps,
        max((row.utilisation or 0.0 for row in loaded), default=0.0),
        max((row.utilisation or 0.0 for row in loaded if row.combination.startswith("ULS")), default=0.0),
    )


def near_its_limit(sketch, tries=3):
    """The structure under loads that bring its ultimate checks just under 1, as nearly as so many tries get."""
    low, high, factor = 0.0, math.inf, 1.0
    for _ in range(tries):
        use = summary(sketch.scaled(factor).tables).ultimate
        low, high = (factor, high) if use <= 1 else (low, factor)
        if 0.85 <= use <= 1:
            break
        factor *= min(max(0.95 / max(use, 1e-9), 0.2), 10)
        factor = factor if low < factor < high else (low + high) / 2
    return sketch.scaled(factor if tries < 2 else low or factor)


def _is_close(old, new):
    return abs(new - old) <= TOLERANCE * max(old, new, LEAST_USE)


def _only_repeats(name, use, other):
    """A trace of compression or of torque adds a row for a sum, which only repeats what the `other` summary has."""
    terms = [each for key, each in other.uses.items() if key.startswith(("bending", "shear", *_SUMS))]
    is_known = any(_is_close(use, each) or (use < each and name not in other.uses) for each in terms)
    return name.startswith(_SUMS) and is_known


def differences(before, after):
    """In words. Far beyond its limit a utilisation means little, so both need only be there."""
    if "refused" in (before.status, after.status):
        return [f"{before.status} became {after.status}"] * (min(before.governing, after.governing) <= 1)
    found = [f"{name} is not checked in only one of them" for name in sorted(before.gaps ^ after.gaps)]
    for name in sorted({*before.uses, *after.uses} - (before.gaps ^ after.gaps)):
        old, new = before.uses.get(name, 0.0), after.uses.get(name, 0.0)
        is_repeated = _only_repeats(name, max(old, new), before if old < new else after)
        if not (_is_close(old, new) or is_repeated or min(old, new) > 2):
            found.append(f"{name} went from {old:.3f} to {new:.3f}")
    return found


def as_toml(tables):
    """A model file, with one line for each entry."""

    def inline(value):
        if isinstance(value, dict):
            return "{ " + ", ".join(f"{key} = {inline(each)}" for key, each in value.items()) + " }"
        return f"[{', '.join(map(inline, value))}]" if isinstance(value, list) else tomlkit.item(value).as_string()

    lines = []
    for key, value in sorted(tables.items(), key=lambda pair: isinstance(pair[1], dict)):
        if isinstance(value, dict):
            lines += [f"[{key}]", *(f"{name} = {inline(entry)}" for name, entry in value.items())]
        elif isinstance(value, list):
            lines += [f"{key} = [", *(f"  {inline(entry)}," for entry in value), "]"]
        else:
            lines.append(f"{key} = {inline(value)}")
    return "\n".join(lines) + "\n"
