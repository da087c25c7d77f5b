"""What to tell of a material's name that is not known. A class is only ever suggested for its own kind of material."""

import re
from collections.abc import Mapping

from ..errors import nearest, suggestion
from ..file.sections import Bars, Section
from ..materials import CONCRETE_CLASSES, LIGHTWEIGHT_CLASSES, REBAR_GRADES
from ..steel.grades import FORMER_GRADES, GRADES
from ..timber.classes import timber_class, timber_classes

_SPELLINGS = {
    "concrete": r"LC\d|C?\d+[/\\_-]\d|R'?[CB]K|CLS|CALCESTRUZZO|CONCRETE",
    "rebar": r"B\d{3}|FEB",
    "steel": r"S\d{3}|FEE?\d",
    "timber": r"GL\d|D\d\d$|LEGNO|LAMELLARE|TIMBER",
}
"""How the names of each kind begin. "C25" could be meant as a concrete or as a timber."""
_NOUNS = {"concrete": "concrete", "rebar": "reinforcing steel", "steel": "structural steel", "timber": "timber"}


def kind_of_section(section: Section) -> str | None:
    """The kind of material that a section's other keys call for, if they tell."""
    if section.profile or section.shape == "I":
        return "steel"
    return "concrete" if {"cover", "rebar", "plain", *Bars.model_fields} & set(section.given()) else None


def name_advice(name: str, wanted: str | None, defined: Mapping[str, str]) -> str:
    """For a section's `material` or `rebar`. `defined` has the kind of each of the model's own materials."""
    spelt = _spelt_as(name)
    if spelt == "rebar" and wanted != "rebar":
        return "It is spelt like reinforcing steel, which is named under `rebar`."
    if spelt and wanted and spelt != wanted:
        return f"It is spelt like {_NOUNS[spelt]}, but the section needs {_NOUNS[wanted]} here."
    if kind := wanted or spelt:
        return _nearest_class(name, kind, [own for own, its in defined.items() if its == kind])
    if close := nearest(name, [own for own, its in defined.items() if its != "rebar" and not re.match(r"C\d", own)]):
        return f'Did you mean "{close}"?'
    return 'A concrete is written like "C25/30", a steel like "S275", and a timber like "GL24h".'


def class_advice(name: str, kind: str) -> str:
    """For the `class` of a material whose `type` is `kind`."""
    spelt = "timber" if timber_class(name) else _spelt_as(name)
    if spelt and spelt != kind:
        is_halved = kind == "concrete" and name.upper().startswith("C")
        return f'If it is {_NOUNS[spelt]}, write type = "{spelt}".' + " A concrete names both strengths." * is_halved
    return _nearest_class(name, kind, [])


def _spelt_as(name: str) -> str | None:
    plain = "".join(name.upper().split())
    return next((kind for kind, start in _SPELLINGS.items() if re.match(start, plain)), None)


def _nearest_class(name: str, kind: str, own: list[str]) -> str:
    if kind == "concrete" and re.match(r"\s*R'?[CB]K", name, re.IGNORECASE) and not nearest(name, own):
        return 'Give the cube strength with its unit, like "Rck 30 MPa" or "Rck 300 kg/cm2".'
    classes = {
        "concrete": LIGHTWEIGHT_CLASSES if name.upper().startswith("L") else CONCRETE_CLASSES,
        "rebar": [grade.name for grade in REBAR_GRADES],
        "steel": FORMER_GRADES if name.upper().startswith("F") else GRADES,
        "timber": timber_classes(),
    }
    # A class of the same strength is nearer than one that merely shares more characters.
    alike = [each for each in classes[kind] if re.findall(r"\d+", each)[:1] == re.findall(r"\d+", name)[:1]]
    return suggestion(name, [*own, *(alike if nearest(name, alike) else classes[kind])])
