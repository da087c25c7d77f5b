"""The strength classes of EN 338:2016 and EN 14080:2013, in MPa, and how long loads last on them."""

import csv
from dataclasses import dataclass
from functools import cache
from importlib import resources

from ..codes import Code
from ..materials import Elastic

DURATIONS = ("permanent", "long", "medium", "short", "instantaneous")
_KMOD = {1: (0.6, 0.7, 0.8, 0.9, 1.1), 2: (0.6, 0.7, 0.8, 0.9, 1.1), 3: (0.5, 0.55, 0.65, 0.7, 0.9)}
"""kmod by service class, for each of `DURATIONS` (EN 1995-1-1 Table 3.1)."""
_KDEF = {1: 0.6, 2: 0.8, 3: 2.0}
"""kdef by service class (EN 1995-1-1 Table 3.2)."""


@dataclass(frozen=True, kw_only=True)
class Timber(Elastic):
    """A strength class of timber, in a service class.

    `e` and `g` are means, and `e05` is the fifth percentile. `is_controlled` takes column B of NTC 2018's γM.
    """

    grade: str
    fmk: float
    ft0k: float
    fc0k: float
    fc90k: float
    fvk: float
    e05: float
    g: float
    rho_k: float
    service_class: int = 1
    is_controlled: bool = False
    thermal_expansion: float = 5e-6
    kind = "timber"
    eurocode = "EN 1995-1-1:2004"
    is_checked = True

    @property
    def is_glulam(self) -> bool:
        """Whether it is glued laminated timber, and not solid."""
        return self.grade.startswith("GL")

    @property
    def shear_share(self) -> float:
        """G/E."""
        return self.g / self.e

    @property
    def kdef(self) -> float:
        """The creep coefficient."""
        return _KDEF[self.service_class]

    def gamma(self, code: Code, state: str = "uls") -> float:
        """γM. One that the model sets holds for controlled timber too."""
        if state == "accidental":
            return 1.0
        is_given = ("gamma_glulam" if self.is_glulam else "gamma_timber") in code.given
        if self.is_controlled and code.name == "ntc2018" and not is_given:
            return 1.35 if self.is_glulam else 1.45
        return code.gamma_glulam if self.is_glulam else code.gamma_timber

    def kmod(self, code: Code, duration: int) -> float:
        """The factor on the strength under a load of one of `DURATIONS`."""
        return min(_KMOD[self.service_class][duration], 1.0 if code.name == "ntc2008" else 1.1)

    def kh(self, size: float) -> float:
        """The size factor, for a depth in bending or a width in tension, in mm (EN 1995-1-1 §3.2 and §3.3)."""
        reference, power, most = (600, 0.1, 1.1) if self.is_glulam else (150, 0.2, 1.3 if self.rho_k <= 700 else 1.0)
        return min(max(reference / size, 1.0) ** power, most)


@cache
def timber_classes() -> dict[str, Timber]:
    """The strength classes, by name."""
    found = {}
    for row in csv.DictReader(
        (resources.files(__name__.rpartition(".")[0]) / "classes.csv").read_text("ascii").splitlines()
    ):
        name, density = row.pop("name"), float(row.pop("rho_mean"))
        values: dict = {key: float(value) for key, value in row.items()}
        found[name] = Timber(name=name, grade=name, weight=density * 0.00981, **values)
    return found


def timber_class(text: str) -> Timber | None:
    """The timber of a class such as "C24" or "GL24h", if there is one."""
    name = "".join(text.upper().split())
    return next((own for key, own in timber_classes().items() if key.upper() == name), None)


def usual_duration(code: Code, kind: str, category: str) -> int:
    """The load-duration class of a case that gives none. An action known only by its ψ is taken as long."""
    if kind != "Q":
        return 0 if kind in ("G1", "G2") else 4
    return {"": 1, "E": 1, "E1": 1, "E2": 1, "snow": 3, "wind": 4 if code.is_ntc else 3}.get(category, 2)
