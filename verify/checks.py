"""Every declared check, gathered from the folders."""

from ..model.phrases import STATE_NAMES
from .deflection import checks as deflection
from .engine import checks as common
from .engine.declaration import Check, declared_in
from .materials import MATERIALS
from .member_stability import checks as member_stability
from .whole_structure import checks as whole_structure

GROUPS: dict[str, list[Check]] = {
    **{material.title: material.checks for material in MATERIALS},
    "Deflections": declared_in(deflection),
    "The whole structure": declared_in(whole_structure),
    "Any material": declared_in(common) + declared_in(member_stability),
}
CHECKS = [check for group in GROUPS.values() for check in group]
SYMBOLS = {key: symbol for check in CHECKS for key, symbol in check.symbols.items()}
"""A key of a row's values has one symbol, whichever check it comes from."""


def split_check(name: str) -> tuple[str, str | None]:
    """The declared name within a row's, and the combination that ends it if one does."""
    state = next((state for state in STATE_NAMES if name.endswith(f"_{state}")), None)
    return name.removesuffix(f"_{state}"), state


def declarations_of(name: str) -> list[Check]:
    """Those that a row of this name may come from. They share their labels."""
    declared = split_check(name)[0]
    return [check for check in CHECKS if check.name == declared]
