"""The check of what holds a member out of its plane."""

from ..engine.declaration import Check

LATERAL_RESTRAINT = Check("lateral_restraint", "Lateral restraint", "Ritegno laterale")
