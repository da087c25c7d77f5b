"""The frame in OpenSeesPy: combinations, patterns, first and second order, cracked stiffness and buckling."""

from .errors import EquilibriumError
from .results.forces import Analysis, analyse
from .results.modes import Modes, modes
from .results.stability import Stability, stability

__all__ = ["Analysis", "EquilibriumError", "Modes", "Stability", "analyse", "modes", "stability"]
