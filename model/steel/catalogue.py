"""Profiles by name. NOTICE.txt credits the table of their sizes."""

import csv
import re
from functools import cache
from importlib import resources

from ..errors import suggestion
from .profiles import Kind, Profile

_KINDS: dict[str, Kind] = {
    "IPE": "rolled", "HEA": "rolled", "HEB": "rolled", "HEM": "rolled", "UPN": "channel",
    "RHS": "box", "SHS": "box", "CHS": "tube",
}  # fmt: skip
_SIZES = {"RHS": (3,), "SHS": (2, 3), "CHS": (2,)}


def _hollow(family: str, h: float, b: float, t: float, is_cold: bool) -> Profile:
    sizes = "x".join(f"{size:g}" for size in ((h, t) if family == "CHS" else (h, b, t)))
    return Profile(f"{family} {sizes}", family, _KINDS[family], h, b, t, t, is_cold=is_cold)


@cache
def family_of(family: str, is_cold: bool) -> list[Profile]:
    """The standard sizes, in the order of the table."""
    key, found = family + "CF" * (is_cold and family in ("RHS", "SHS")), []
    for row in csv.DictReader(
        (resources.files(__name__.rpartition(".")[0]) / "profiles.csv").read_text("ascii").splitlines()
    ):
        if row["family"] == key:
            h, b, tw, tf, r = (float(row[size] or 0) for size in ("h", "b", "tw", "tf", "r"))
            rolled = Profile(f"{family} {row['size']}", family, _KINDS[family], h, b, tw, tf, r)
            found.append(rolled if row["size"] else _hollow(family, h, b, tw, is_cold))
    return found


@cache
def profile_named(text: str, is_cold: bool) -> tuple[Profile, bool]:
    """A profile, and whether only its family was named, so that this is a middling one. Raises ValueError."""
    plain = re.sub(r"[\s\-_Ø]", "", text.upper()).replace(",", ".").replace("×", "X").replace("UNP", "UPN")
    plain = re.sub(r"^HE(\d+)([ABM])$", r"HE\2\1", plain, flags=re.ASCII)
    family, size = plain[:3], plain[3:]
    if re.search(r"\d[\s\-_Øø]+\d", text):
        raise ValueError(f'"{text}" has a break within a number. Write it like "IPE 300" or "CHS 168.3x5".')
    if family not in _KINDS:
        raise ValueError(f'"{text}" is of no known family. Write it like "IPE 300". {suggestion(family, _KINDS)}')
    standard = family_of(family, is_cold)
    if not size:
        return standard[len(standard) // 2], True
    if family not in _SIZES:
        if found := next((each for each in standard if each.name == f"{family} {size}"), None):
            return found, False
        raise ValueError(f'there is no "{text}". The sizes are {", ".join(each.name[4:] for each in standard)}.')
    parts = size.split("X")
    if len(parts) not in _SIZES[family] or not all(
        re.fullmatch(r"\d{1,4}(\.\d{1,2})?", each, re.ASCII) for each in parts
    ):
        raise ValueError(f'cannot read "{text}". Write it like "{standard[len(standard) // 2].name}", in mm.')
    h, b, t = float(parts[0]), float(parts[-2]), float(parts[-1])
    profile = _hollow(family, h, b, t, is_cold)
    room = (2.5 if family == "CHS" else 2 * profile.corner_radii[0] / (t or 1) + 1.01) * t
    if t < 1 or min(h, b) < max(room, 10) or h < b or (family == "SHS" and h != b):
        raise ValueError(f'"{text}" cannot be made. Give the longer side first and the wall last, in mm.')
    return profile, False
