"""The methods behind the checks of reinforced concrete, in words."""

from ...model.frame import Frame
from ...model.phrases import Phrase, listed
from ...model.sections.section import reinforced

_LAWS = {
    "parabola": Phrase("parabola-rectangle"),
    "triangle": Phrase("triangle-rectangle"),
    "block": Phrase("stress-block"),
    "flat": Phrase("flat-topped"),
    "hardening": Phrase("hardening"),
}


def assumptions(frame: Frame) -> list[str]:
    """None, if no member has bars."""
    sections = [section for member in frame.members for zone in member.zones if (section := reinforced(zone.section))]
    if not sections:
        return []
    ratios = sorted({round(frame.modular_ratio(section), 1) for section in sections})
    moduli = sorted({section.rebar.es for section in sections})
    notes: list[str] = [
        Phrase(
            "Bending: {} concrete and {} steel, with no concrete deducted for the bars. Forces act at the "
            "centroid of the gross concrete.",
            _LAWS[frame.code.concrete_law],
            _LAWS[frame.code.steel_law],
        ),
        Phrase(
            "Shear takes the best cot θ from {:g} to {:g}. Checks run to the centre of each support that has "
            "no `width`.",
            frame.code.cot_theta_min,
            frame.code.cot_theta_max,
        ),
        Phrase(
            "Bars end where their stretch ends, straight, and gain their strength evenly over the anchorage length. "
            "Where some bars stop and others start, the lighter set is taken as lapped with the heavier."
        ),
        Phrase(
            "Service stresses use the cracked section, with n = {} and Es = {} MPa. Exposure class {}. A "
            "crack width is zero only where the characteristic combinations form no crack.",
            listed(ratios, "; ", "{:g}"),
            listed(moduli, "; ", "{:g}"),
            frame.service.exposure,
        ),
        Phrase(
            "Creep and shrinkage not given are for {:g} % humidity and loading at {:g} days.",
            frame.service.humidity,
            frame.service.loading_age,
        ),
    ]
    if frame.ultimate.loads_near_supports:
        notes.append(
            Phrase(
                "Point loads within 2d of a support act on the top face, and the bars under them are "
                "anchored beyond it."
            )
        )
    if frame.code.is_dm1996:
        notes.append(
            Phrase(
                "The service rules are those of DM 1996 and ENV 1992-1-1; the combinations stay those of the edition."
            )
        )
    if frame.is_space:
        notes.append(
            Phrase(
                "Bending about both axes is by strain compatibility, and the least eccentricity acts alone, about one "
                "axis at a time. Stirrups are closed, and have two legs across the section. Torsion takes the "
                "thin-walled tube, of the web alone in a flanged section."
            )
        )
    else:
        notes.append(Phrase("A plane model has no torsion."))
    return notes
