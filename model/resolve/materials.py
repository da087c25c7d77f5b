"""Resolves `[materials]` and the names of classes."""

from dataclasses import replace
from typing import Any

from ..file.sections import Material, Section
from ..materials import (
    FCK_PER_RCK,
    FCK_RANGE,
    LIGHTWEIGHT_CLASSES,
    Concrete,
    Elastic,
    Rebar,
    concrete_class,
    concrete_of,
    rebar_grade,
)
from ..phrases import Phrase
from ..steel.grades import Steel, steel_grade
from ..timber.classes import Timber, timber_class
from .class_advice import class_advice, kind_of_section, name_advice
from .context import Context, Skip

AnyMaterial = Concrete | Rebar | Elastic
_CONCRETE_OVERRIDES = ("ecm", "fctm", "creep", "shrinkage", "alpha_cc", "weight", "thermal_expansion")


def standard_material(name: str) -> AnyMaterial | None:
    """That of a class or a grade, in any letter case."""
    finders = concrete_class, rebar_grade, steel_grade, timber_class
    return next(filter(None, (find(name) for find in finders)), None)


class Materials:
    """The model's own materials, and behind them the standard classes."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._defined: dict[str, AnyMaterial] = {}
        builders = {
            "concrete": self._concrete, "rebar": self._rebar, "elastic": self._elastic, "steel": self._steel,
            "timber": self._timber,
        }  # fmt: skip
        for name, entry in context.tables.materials.items():
            with context.entry("materials", name):
                self._defined[name] = builders[entry.type](f"materials.{name}", name, entry)

    def body(self, key: str, section: Section) -> Concrete | Elastic:
        """The material that a section is made of."""
        name = section.material
        material = self._find(key, name, kind_of_section(section))
        if isinstance(material, Rebar):
            raise self._context.refuse(key, f'"{name}" is reinforcing steel. Name it under `rebar`.')
        return material

    def rebar(self, key: str, name: str) -> Rebar:
        """The steel of a section's bars."""
        material = self._find(key, name, "rebar")
        if not isinstance(material, Rebar):
            raise self._context.refuse(key, f'"{name}" is not reinforcing steel. Name a grade such as "B450C".')
        if self._context.code.steel_law == "hardening" and not (material.k and material.eps_uk):
            raise self._context.refuse(key, f'"{name}" has no `k` and `eps_uk` to harden by. Give them in [materials].')
        return material

    def known(self, name: str) -> AnyMaterial | None:
        """The model's own of that name, or else the standard one."""
        return self._defined.get(name) or standard_material(name)

    def _find(self, key: str, name: str, kind: str | None) -> AnyMaterial:
        if name not in self._defined and self._context.is_broken("materials", name):
            raise Skip
        material = self.known(name)
        if material is None and kind != "rebar" and name.upper() in LIGHTWEIGHT_CLASSES:
            raise self._context.refuse(key, f'"{name}" needs its `density`. Define it under [materials].')
        if material is None:
            advice = name_advice(name, kind, {own: each.kind for own, each in self._defined.items()})
            raise self._context.refuse(key, f'"{name}" is neither a known class nor a key of [materials]. {advice}')
        return material

    def _concrete(self, key: str, name: str, entry: Material) -> Concrete:
        context = self._context
        context.allow_only(key, entry, ("type", "class", "fck", "rck", "density", *_CONCRETE_OVERRIDES), "concrete")
        self._require_one(key, entry, ("class", "fck", "rck"))
        fck, rck = entry.fck or FCK_PER_RCK * (entry.rck or 0.0), entry.rck
        if (entry.class_ or "").upper() in LIGHTWEIGHT_CLASSES:
            fck = float((entry.class_ or "")[2:4])
            if entry.density is None:
                raise context.refuse(f"{key}.density", "is missing. Give the oven-dry density in kg/m³.")
        elif entry.class_:
            standard = concrete_class(entry.class_)
            if standard is None:
                advice = class_advice(entry.class_, "concrete")
                raise context.refuse(f"{key}.class", f'"{entry.class_}" is not a concrete class. {advice}')
            fck, rck = standard.fck, standard.rck
        if not FCK_RANGE[0] <= fck <= FCK_RANGE[1]:
            raise context.refuse(
                f"{key}.{'fck' if entry.fck else 'rck'}",
                f"fck = {fck:g} MPa is outside the code's range, {FCK_RANGE[0]:g} to {FCK_RANGE[1]:g}. Give it in MPa.",
            )
        concrete = replace(concrete_of(name, fck), rck=rck)
        if entry.density:
            if fck > 55:
                raise context.refuse(f"{key}.density", "marks lightweight concrete, whose highest class is LC55/60.")
            concrete = concrete.lightened(entry.density)
        return replace(concrete, is_fctm_given=bool(entry.fctm), **_overrides(entry, _CONCRETE_OVERRIDES))

    def _rebar(self, key: str, name: str, entry: Material) -> Rebar:
        self._context.allow_only(key, entry, ("type", "class", "fyk", "es", "k", "eps_uk"), "reinforcing steel")
        self._require_one(key, entry, ("class", "fyk"))
        steel = Rebar(name, entry.fyk) if entry.fyk else rebar_grade(entry.class_ or "")
        if steel is None:
            advice = class_advice(entry.class_ or "", "rebar")
            raise self._context.refuse(f"{key}.class", f'"{entry.class_}" is not a steel grade. {advice}')
        return replace(steel, name=name, **_overrides(entry, ("es", "k", "eps_uk")))

    def _elastic(self, key: str, name: str, entry: Material) -> Elastic:
        context = self._context
        context.allow_only(key, entry, ("type", "e", "poisson", "weight", "thermal_expansion"), "an elastic material")
        if entry.e is None:
            raise context.refuse(f"{key}.e", "is missing. Give the modulus in MPa.")
        if entry.weight is None and context.tables.self_weight:
            context.warnings.append(Phrase('Material "{}" has no `weight`, so its members carry no self-weight.', name))
        return Elastic(name, entry.e, entry.weight or 0.0, **_overrides(entry, ("thermal_expansion", "poisson")))

    def _steel(self, key: str, name: str, entry: Material) -> Steel:
        overrides = "e", "weight", "thermal_expansion"
        self._context.allow_only(key, entry, ("type", "class", "fyk", *overrides), "structural steel")
        self._require_one(key, entry, ("class", "fyk"))
        steel = Steel(name=name, yields=(entry.fyk, entry.fyk)) if entry.fyk else steel_grade(entry.class_ or "")
        if steel is None:
            advice = class_advice(entry.class_ or "", "steel")
            raise self._context.refuse(f"{key}.class", f'"{entry.class_}" is not a structural steel. {advice}')
        if steel.yields[0] > 460 or not 180_000 <= (entry.e or steel.e) <= 220_000:
            raise self._context.refuse(key, "is beyond the code, which has fyk up to 460 MPa and E near 210000 MPa.")
        return replace(steel, name=name, **_overrides(entry, overrides))

    def _timber(self, key: str, name: str, entry: Material) -> Timber:
        context, overrides = self._context, ("service_class", "weight", "thermal_expansion")
        context.allow_only(key, entry, ("type", "class", "controlled", *overrides), "timber")
        if (timber := timber_class(entry.class_ or "")) is None:
            advice = class_advice(entry.class_ or "", "timber")
            raise context.refuse(f"{key}.class", f"must be a class of timber. {advice}")
        if entry.controlled and context.code.name != "ntc2018":
            context.warnings.append(Phrase('Material "{}": `controlled` has an effect only under NTC 2018.', name))
        return replace(timber, name=name, is_controlled=bool(entry.controlled), **_overrides(entry, overrides))

    def _require_one(self, key: str, entry: Material, keys: tuple[str, ...]) -> None:
        if len(set(entry.given()) & set(keys)) != 1:
            raise self._context.refuse(key, f"give exactly one of {', '.join(keys)}.")


def _overrides(entry: Material, keys: tuple[str, ...]) -> dict[str, Any]:
    return {key: getattr(entry, key) for key in keys if getattr(entry, key) is not None}
