"""The chapters on the basis of the calculation, the materials and the sections."""

import json
from collections.abc import Iterable
from pathlib import Path

from ...model.codes import Code
from ...model.materials import Concrete, Elastic
from ...model.phrases import Phrase, listed
from ...model.result import VERSION
from ...model.sections.section import ConcreteSection, CrossSection
from ...model.steel.grades import Steel
from ...model.steel.section import SteelSection
from ...model.timber.classes import Timber
from ...verify.concrete.detailing import bar_lengths
from ...verify.facts import SUPPORT
from ...verify.unconfirmed import unconfirmed_facts
from ..document import Bullets, Cell, Chapter, Number, Paragraph, Table
from ..labels import WORDS
from .checksums import checksums
from .scope import Scope


def basis(scope: Scope, source: Path | None) -> Chapter:
    """The program, the input, the code, and every assumption and default."""
    model, code = scope.work.model, scope.frame.code
    facts: list[list[Cell]] = [
        [Phrase("Program"), f"Campata {VERSION}, OpenSeesPy"],
        [Phrase("Code"), scope.edition],
        *([Phrase("SHA-256 of {}", name), digest] for name, digest in checksums(model, source)),
        [
            Phrase("Validation"),
            Phrase(
                "The methods and the field of use are in the program's manual. `campata validate` solves its published "
                "test cases on this machine, and writes out their input files (NTC §10.2)."
            ),
        ],
        [Phrase("Signs"), Phrase("Z is up. N is positive in tension, and M when it stretches the bottom.")],
    ]
    axes = Phrase(
        "x runs along the member and z towards the section's top, which faces up, or −X on a column, before any "
        "rotation. My stretches the −z face and Mz the −y face."
    )
    if scope.frame.is_space:
        facts.append([Phrase("Axes of a member"), axes])
    factors = {
        "γG1": code.gamma_g1,
        "γG1,inf": code.gamma_g1_favourable,
        "γG2": code.gamma_g2,
        "γG2,inf": code.gamma_g2_favourable,
        "γQ": code.gamma_q,
    }
    materials = {type(member.section.material) for member in scope.frame.members}
    factors |= {"γc": code.gamma_c, "γs": code.gamma_s, "αcc": code.alpha_cc} if Concrete in materials else {}
    factors |= {"γM0": code.gamma_m0, "γM1": code.gamma_m1} if Steel in materials else {}
    tables = ["analysis", "stability", "deflection", "vibration", "drift"]
    tables += ["ultimate", "service", "detailing"] * (Concrete in materials) + ["steel"] * (Steel in materials)
    settings: list[list[Cell]] = [
        [
            f"{table}.{key}",
            Phrase("{:g}", value) if isinstance(value, float) else json.dumps(value, ensure_ascii=False).strip('"'),
            WORDS[key not in entry.given()],
        ]
        for table in tables
        for entry in [getattr(model, table)]
        for key, value in entry.model_dump(mode="json", exclude_none=True).items()
        if value not in ({}, [])
    ]
    return Chapter(
        Phrase("Basis of the calculation"),
        [
            Table("basis", Phrase("Program and input"), (Phrase("Item"), Phrase("Value")), facts),
            Table(
                "factors", Phrase("Partial factors"), list(factors), [[Number(value, 2) for value in factors.values()]]
            ),
            Chapter(Phrase("Assumptions"), [Bullets(list(dict.fromkeys(scope.verdict.assumptions)))]),
            _unconfirmed(scope),
            Chapter(
                Phrase("Settings"),
                [
                    Table(
                        "settings", Phrase("Settings"), (Phrase("Key"), Phrase("Value"), Phrase("By default")), settings
                    )
                ],
            ),
        ],
    )


def _unconfirmed(scope: Scope) -> Chapter:
    title = Phrase("Facts not confirmed against a text")
    if not (facts := unconfirmed_facts(scope.frame, scope.verdict.checks, scope.verdict.assumptions)):
        return Chapter(
            title,
            [Paragraph(Phrase("This calculation leans on none of the facts that the manual lists as not confirmed."))],
        )
    note = Phrase(
        "This calculation leans on the facts below, which were not read in the text of their code. A secondary "
        "source is an open program, a lecture, or another code or edition. Compare them with your copy of the "
        "code."
    )
    headings = Phrase("Source"), Phrase("What the program takes"), Phrase("Support")
    rows = [[fact.source, fact.statement, SUPPORT[fact.support]] for fact in facts]
    return Chapter(title, [Paragraph(note), Table("unconfirmed_facts", title, headings, rows)])


def _material(code: Code, own: Concrete | Elastic) -> list[Cell]:
    if isinstance(own, Concrete):
        strengths = Number(own.fck), Number(code.fcd(own, "uls"), 2), Number(own.fctm, 2)
        return [own.name, *strengths, Number(own.ecm, 0), Number(own.weight)]
    fyk = own.yields[0] if isinstance(own, Steel) else None
    fk = own.fmk if isinstance(own, Timber) else fyk
    return [
        own.name,
        Number(fk),
        Number(fyk and fyk / code.gamma_m0, 2),
        Number(None),
        Number(own.e, 0),
        Number(own.weight),
    ]


def _profiles(sections: list[CrossSection]) -> Table:
    rows: list[list[Cell]] = [
        [
            own.name, p.name, Number(own.fyk, 0), Number(p.inertia[1] / 1e4),
            *(Number(w / 1e3) for w in (*p.w_el, *p.w_pl)),
            Number(p.torsion[0] / 1e4, 2), Number(p.warping[0] / 1e6, 0), ", ".join(own.curves),
        ]
        for own in sections
        if isinstance(own, SteelSection) and (p := own.profile)
    ]  # fmt: skip
    headings = (
        "fyk (MPa)",
        "Iz (cm⁴)",
        *(f"W{each} (cm³)" for each in ("el,y", "el,z", "pl,y", "pl,z")),
        "It (cm⁴)",
        "Iw (cm⁶)",
    )
    return Table(
        "profiles", Phrase("Steel profiles"), (Phrase("Section"), Phrase("Shape"), *headings, Phrase("Curves")), rows
    )


def _timbers(code: Code, materials: Iterable[Concrete | Elastic]) -> Table:
    rows: list[list[Cell]] = [
        [
            own.name, own.grade, *map(Number, (own.fmk, own.ft0k, own.fc0k, own.fc90k, own.fvk)),
            Number(own.e05, 0), Number(own.g, 0), Number(own.gamma(code), 2), Number(own.kdef, 2),
        ]
        for own in materials
        if isinstance(own, Timber)
    ]  # fmt: skip
    headings = "fm,k", "ft,0,k", "fc,0,k", "fc,90,k", "fv,k", "E0,05", "G", "γM", "kdef"
    return Table("timber", Phrase("Timber (MPa)"), (Phrase("Material"), Phrase("Class"), *headings), rows)


def _shape(section: CrossSection) -> str:
    if isinstance(section, SteelSection):
        return section.profile.name
    if not section.outline:
        return WORDS["general"]
    shape, strips = section.outline.shape, section.outline.strips
    sizes = (("bw", strips.width[-1]), ("hf", strips.thickness[0])) if shape in ("tee", "L") else ()
    return listed([WORDS[shape], *(Phrase("{} = {:g}", *size) for size in sizes)], "; ")


def materials(scope: Scope) -> Chapter:
    """Materials, sections and the lengths that their bars need."""
    frame = scope.frame
    sections = list({member.section.name: frame.sections[member.section.name] for member in frame.members}.values())
    bodies = {section.material.name: section.material for section in sections}.values()
    steels = {s.rebar.name: s.rebar for s in sections if isinstance(s, ConcreteSection)}.values()
    rows = [_material(frame.code, each) for each in bodies]
    rows += [
        [s.name, Number(s.fyk), Number(s.fyk / frame.code.gamma_s, 2), Number(None), Number(s.es, 0), Number(None)]
        for s in steels
    ]
    shapes: list[list[Cell]] = [
        [
            s.name,
            _shape(s),
            s.material.name,
            Phrase("{:.0f} × {:.0f}", *s.extent[::-1]) if s.extent and s.extent[1] else "–",
            Number(s.area / 100, 0),
            Number(s.iy / 1e4, 0),
            *(Number(value and value / 1e4, 0) for value in ((s.iz, s.torsion_constant) if frame.is_space else ())),
            Number(s.cover if isinstance(s, ConcreteSection) else None, 0),
            Number(s.creep, 2),
            Number(1e3 * s.shrinkage, 3),
        ]
        for s in sections
    ]
    lengths = [
        [each["section"], *(Number(value, 0) for value in list(each.values())[1:])] for each in bar_lengths(frame)
    ]
    return Chapter(
        Phrase("Materials and sections"),
        [
            Table(
                "materials",
                Phrase("Materials"),
                (Phrase("Material"), "fk (MPa)", "fd (MPa)", "fctm (MPa)", "E (MPa)", "γ (kN/m³)"),
                rows,
            ),
            Table(
                "sections",
                Phrase("Sections"),
                (
                    Phrase("Section"),
                    Phrase("Shape"),
                    Phrase("Material"),
                    "b × h (mm)",
                    "A (cm²)",
                    *(("Iy (cm⁴)", "Iz (cm⁴)", "J (cm⁴)") if frame.is_space else ("I (cm⁴)",)),
                    Phrase("Cover (mm)"),
                    "φ(∞, t0)",
                    "εcs (‰)",
                ),
                shapes,
            ),
            _profiles(sections),
            _timbers(frame.code, bodies),
            Table(
                "bar_lengths",
                Phrase("Anchorage and lap lengths (mm)"),
                (
                    Phrase("Section"),
                    "ø",
                    Phrase("Anchorage, good bond"),
                    Phrase("Anchorage, poor bond"),
                    Phrase("Lap, good bond"),
                    Phrase("Lap, poor bond"),
                ),
                lengths,
            ),
        ],
    )
