"""What a notebook shows of a model and of each result: a sentence, figures, and tables of the governing rows.

Nothing here analyses or checks again, so a result shows at once, and also after it has been pickled.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import singledispatch
from typing import Any

import numpy as np

from ..analysis.frame_analysis import FrameAnalysis
from ..analysis.geometry.structure import Structure
from ..analysis.results.forces import Analysis
from ..analysis.results.modes import Modes
from ..analysis.results.stability import Stability
from ..model.document import Model
from ..model.frame import Frame
from ..model.phrases import STATE_NAMES
from ..model.resolve import resolve
from ..model.resolve.loads import SELF_WEIGHT
from ..model.sections.section import reinforced
from ..verify.concrete.schedule import Schedule
from ..verify.deflection.deflections import Deflections
from ..verify.engine.rows import Row, status_of
from ..verify.limit_load.result import Collapse
from ..verify.section import SectionResult
from ..verify.sizing.result import Design
from ..verify.verdict import Verdict
from .document import Cell, Mark, Number, Paragraph, Picture, Table
from .elevation import first_marks
from .figures import plot_load_displacement, plot_mechanism, plot_utilisation
from .figures.bars import draw_elevation, laid_out
from .figures.deflections import draw_deflections
from .figures.forces import draw_forces, member_extremes
from .figures.sections import draw_forces_in_domain, draw_sections
from .figures.stability import draw_shape, draw_vibration
from .figures.structure import draw_model
from .figures.style import WIDTH
from .figures.view import View
from .labels import EDITIONS, STATUSES, WORDS, check_name

Blocks = Iterator[Paragraph | Picture | Table]
MOST_ROWS, _MOST_WARNINGS, _MOST_FIGURES, _MOST_SECTIONS = 30, 8, 3, 6
_LARGE = 200
"""A frame of more members gets one figure."""
_RANKS = {"fail": 0, "not_checked": 1, "pass": 2, "info": 3}
_FORCES = {
    "my": ("My", "kNm"), "vz": ("Vz", "kN"), "n": ("N", "kN"), "mz": ("Mz", "kNm"), "vy": ("Vy", "kN"),
    "t": ("T", "kNm"),
}  # fmt: skip
_ENDS = {
    "strain_limit": "a strain limit", "instability": "instability", "mechanism": "a mechanism",
    "no_convergence": "no convergence",
}  # fmt: skip
_SECTION_FIGURES = {
    "modular_ratio": ("Modular ratio", "", 1), "x": ("Depth of the neutral axis", "mm", 0),
    "m_cr": ("Cracking moment", "kNm", 1), "sigma_c": ("Concrete stress", "MPa", 1),
    "sigma_s": ("Steel stress", "MPa", 0), "wk": ("Crack width", "mm", 3), "wk_limit": ("Crack width allowed", "mm", 3),
    "section_class": ("Class", "", 0), "fyk": ("Yield strength", "MPa", 0), "kmod": ("kmod", "", 2),
    "area": ("Area", "mm²", 0), "iy": ("Iy", "mm⁴", None), "iz": ("Iz", "mm⁴", None),
    "wel_y": ("Wel,y", "mm³", None), "wpl_y": ("Wpl,y", "mm³", None),
}  # fmt: skip


def _title(frame: Frame, kind: str) -> Paragraph:
    return Paragraph(f"{frame.title}: {kind}" if frame.title else kind[0].upper() + kind[1:])


def _on_frame(caption: str, structure: Structure, draw: Callable[[Any, str], object], room: float = 2.5) -> Picture:
    """As high as the frame needs, with so many drawing units of `room` around it."""
    view = View(structure)
    width, rise = view.size + room * view.unit
    return Picture(caption, draw, min(WIDTH * rise / width + 0.5, 4.2))


def _table(title: str, headings: Sequence[str], rows: Sequence[Sequence[Cell]], kept: str = "first") -> Blocks:
    """The first rows, which `kept` describes, and how many are left out."""
    yield Table("", title, headings, rows[:MOST_ROWS])
    if len(rows) > MOST_ROWS:
        yield Paragraph(f"The {MOST_ROWS} {kept} are shown, and {len(rows) - MOST_ROWS} are left out.", "note")


def _largest(items: Mapping[str, Any], size: Callable[[Any], float]) -> list[tuple[str, Any]]:
    """In their own order if all will be shown, and otherwise from the largest."""
    return sorted(items.items(), key=lambda item: -size(item[1]) if len(items) > MOST_ROWS else 0)


def _warnings(warnings: Sequence[str]) -> Blocks:
    warnings = list(dict.fromkeys(warnings))
    yield from (Paragraph(f"Warning: {each}", "warning") for each in warnings[:_MOST_WARNINGS])
    if len(warnings) > _MOST_WARNINGS:
        yield Paragraph(f"{len(warnings) - _MOST_WARNINGS} more warnings are left out.", "warning")


def _count(number: int, thing: str) -> str:
    return f"{number} {thing}{'s' * (number != 1)}"


def _use(utilisation: float | None) -> Number:
    """With enough decimals that a failure never reads as 1.00."""
    return Number(utilisation, 4 if utilisation and 1 < utilisation < 1.005 else 2)


@singledispatch
def blocks_of(shown: object) -> Blocks:
    """The title, and then what stands under it."""
    raise TypeError(f"a notebook cannot show a {type(shown).__name__}")


@blocks_of.register
def _model(model: Model) -> Blocks:
    frame = resolve(model)
    yield _title(frame, "model")
    counts = (frame.nodes, "node"), (frame.members, "member"), (frame.sections, "section"), (model.cases, "load case")
    yield Paragraph(f"{', '.join(_count(len(each), name) for each, name in counts)}; {EDITIONS[frame.code.name]}.")
    if frame.members:
        try:
            structure = Structure(frame)
        except ValueError as error:
            yield Paragraph(f"The structure could not be drawn: {error}", "warning")
        else:
            yield _on_frame("The structure", structure, lambda ax, lang: draw_model(ax, structure, None, lang))
            cases = [case for case in frame.cases if case.loads and case.name != SELF_WEIGHT]
            drawn = cases[: _MOST_FIGURES * (len(frame.members) <= _LARGE)]
            for case in drawn:
                caption = f"Loads of {case.name}, in kN/m unless marked"
                yield _on_frame(caption, structure, lambda ax, lang, own=case: draw_model(ax, structure, own, lang))
            if rest := [case.name for case in cases[len(drawn) :]]:
                yield Paragraph(f"Not drawn: the loads of {', '.join(rest)}.", "note")
    if outlined := [each for each in frame.sections.values() if each.outline][:_MOST_SECTIONS]:
        yield Picture("Sections", lambda ax, _: draw_sections(ax, outlined), 1.9)
    rows: list[list[Cell]] = [
        [
            name,
            own.profile or (" × ".join(f"{size:.0f}" for size in extent[::-1]) if extent else "–"),
            own.material,
            *(" / ".join(layers or "–") for layers in (own.top, own.bottom)),
            Number(len(concrete.bars) if (concrete := reinforced(frame.sections[name])) else None, 0),
            own.stirrups or "–",
        ]
        for name, own in model.sections.items()
        for extent in [frame.sections[name].extent]
    ]
    headings = "Section", "Size (mm)", "Material", "Top", "Bottom", "Bars in all", "Stirrups"
    yield from _table("Sections", headings, rows)
    yield from _warnings([*frame.warnings, *(f"the model does not confirm that {each.text}" for each in frame.doubts)])


def _utilisation(verdict: Verdict) -> Picture:
    caption = "The highest utilisation of each member, apart from detailing that is met"
    return _on_frame(caption, Structure(verdict._frame), lambda ax, lang: plot_utilisation(ax, verdict, lang=lang))


def _diagram(analysis: FrameAnalysis, force: str, state: str) -> Picture:
    caption = "{} ({}), {} envelope".format(*_FORCES[force], STATE_NAMES[state])
    structure = analysis.fe_model.structure
    return _on_frame(caption, structure, lambda ax, lang: draw_forces(ax, analysis, force, state, None, lang), 4.5)


def _checks(verdict: Verdict) -> Blocks:
    """The worst row of each check, and then as many other failures as there is room for."""

    def severity(row: Row) -> tuple[int, bool, float]:
        return _RANKS[row.status], row.combination is None, -round(row.utilisation or 0, 9)

    def cells(row: Row) -> list[Cell]:
        size = max(row.demand or 0, row.capacity or 0)
        decimals = 3 if size < 1 else 2 if size < 20 else 1 if size < 1e4 else 0
        return [
            check_name(row.check), row.member or "–", Number(row.x, 2), row.combination or "–",
            Number(row.demand, decimals), Number(row.capacity, decimals), row.unit, _use(row.utilisation),
            Mark(STATUSES[row.status], row.status),
        ]  # fmt: skip

    rows = sorted((row for row in verdict.checks if row.status != "info"), key=severity)
    worst: dict[tuple[str, str], Row] = {}
    others = [row for row in rows if worst.setdefault((row.check, row.status), row) is not row]
    unmet = [row for row in worst.values() if row.status != "pass"]
    more = [row for row in others if row.status == "fail"][: max(MOST_ROWS - len(worst), 0)]
    shown = sorted([*[*worst.values()][: max(MOST_ROWS, len(unmet))], *more], key=severity)
    headings = "Check", "Member", "x (m)", "Combination", "Demand", "Limit", "Unit", "Utilisation", "Result"
    yield Table("", "Governing checks", headings, [cells(row) for row in shown])
    if left := len(verdict.checks) - len(shown):
        statuses = Counter(row.status for row in verdict.checks) - Counter(row.status for row in shown)
        kinds = ", ".join(f"{statuses[key]} {STATUSES[key]}" for key in _RANKS if statuses[key])
        yield Paragraph(f"{left} of the {len(verdict.checks)} rows are left out ({kinds}); “checks” has all.", "note")
    for reason, names in _reasons(unmet).items():
        yield Paragraph(f"{'; '.join(names)}: {reason.rstrip('.')}.", "warning")


def _reasons(rows: Sequence[Row]) -> dict[str, list[str]]:
    reasons: dict[str, list[str]] = {}
    for row in rows:
        if row.reason:
            reasons.setdefault(row.reason, []).append(check_name(row.check))
    return reasons


def _headline(verdict: Verdict) -> Paragraph:
    count, edition = Counter(row.status for row in verdict.checks), EDITIONS[verdict._frame.code.name]
    text = {
        "pass": f"PASS: every check made to {edition} is met.",
        "fail": f"FAIL: {_count(count['fail'], 'check')} to {edition} not met, and {count['not_checked']} not made.",
        "incomplete": f"INCOMPLETE: {_count(count['not_checked'], 'check')} to {edition} could not be made.",
    }
    return Paragraph(text[verdict.status], verdict.status)


@blocks_of.register
def _verdict(verdict: Verdict) -> Blocks:
    yield from (_title(verdict._frame, "checks"), _headline(verdict), _utilisation(verdict))
    analysis = getattr(verdict, "_analysis", None)
    if analysis and len(verdict._frame.members) <= _LARGE and analysis.fe_model.in_states("uls"):
        yield _diagram(analysis, "my", "uls")
    yield from _checks(verdict)
    yield from _warnings(verdict.warnings)


@blocks_of.register
def _analysis(result: Analysis) -> Blocks:
    frame, states = result._frame, list(result.reaction_envelopes)
    state = "uls" if "uls" in states else states[0]
    name, keys = STATE_NAMES[state], ["my", "vz", "n", *["mz", "vy", "t"] * frame.is_space]
    yield _title(frame, "forces")
    peaks = {key: member_extremes(result._analysis, key, state) for key in keys}
    acting = [key for key in keys if np.abs(peaks[key]).max() > 0.05] or keys[:1]
    for key in acting[: _MOST_FIGURES if len(frame.members) <= _LARGE else 1]:
        yield _diagram(result._analysis, key, state)
    # A member that has the greatest of any one force comes first, whatever its others.
    shares = np.hstack([np.abs(peaks[key]) / (np.abs(peaks[key]).max() or 1.0) for key in acting]).max(axis=1)
    rows = [
        [member, *(Number(value) for key in acting for value in peaks[key][index].tolist())]
        for member, index in _largest({each.name: index for index, each in enumerate(frame.members)}, shares.item)
    ]
    headings = [f"{_FORCES[key][0]} {end} ({_FORCES[key][1]})" for key in acting for end in ("max", "min")]
    yield from _table(f"Forces, {name} envelope", ["Member", *headings], rows, "most loaded members")
    supports = result.reaction_envelopes[state]
    keys = list(next(iter(supports.values()), ()))
    rows = [[node, *map(Number, own.values())] for node, own in _largest(supports, lambda own: own["fz_max"])]
    headings = [f"{key.capitalize().replace('_', ' ')} ({'kN' if key[0] == 'f' else 'kNm'})" for key in keys]
    yield from _table(f"Reactions, {name} envelope", ["Support", *headings], rows, "most loaded supports")
    if others := [STATE_NAMES[each] for each in states if each != state]:
        yield Paragraph(f"“envelopes” also has these states: {', '.join(others)}.", "note")
    yield from _warnings(result.warnings)


@blocks_of.register
def _stability(result: Stability) -> Blocks:
    structure, findings = result._fe_model.structure, result._assessment.findings
    yield _title(structure.frame, "stability")
    yield Paragraph(result.verdict, "pass" if result.negligible else "incomplete")
    lowest = min(findings, key=lambda each: each.alpha_cr or np.inf)
    if mode := lowest.mode:
        caption, label = f"The lowest buckling mode, in {lowest.name}", f"αcr = {mode.alpha:.2f}"
        yield _on_frame(caption, structure, lambda ax, _: draw_shape(ax, structure, mode.members, label))
    else:
        caption = "Nothing is compressed, so there is no buckling mode"
        yield _on_frame(caption, structure, lambda ax, lang: draw_model(ax, structure, None, lang))
    rows = [
        [name, Number(own.alpha_cr, 2), *(Number(each, 3) for each in (own.drift_ratio, own.moment_ratio, own.theta))]
        for name, own in _largest({each.name: each for each in findings}, lambda own: own.amplification)
    ]
    headings = "Combination", "αcr", "Drift, second/first order", "Moment, second/first order", "θ"
    yield from _table("Second-order effects", headings, rows, "most amplified combinations")
    rows = [
        [
            name, own["combination"], own["axis"], WORDS[own["braced"]], Number(own["l0"], 2), Number(own["n_ed"], 0),
            Number(own["slenderness"]), Number(own["limit"]),
        ]
        for name, own in _largest(result.columns, lambda own: own["slenderness"] / own["limit"])
    ]  # fmt: skip
    headings = "Member", "Combination", "Axis", "Braced", "l0 (m)", "N (kN)", "λ", "λlim"
    yield from _table("Columns", headings, rows, "columns nearest to their limit")
    yield from _warnings(result.warnings)


@blocks_of.register
def _modes(result: Modes) -> Blocks:
    structure = result._fe_model.structure
    yield from (_title(structure.frame, "natural modes"), Paragraph(result.method))
    for number, mode in enumerate(result.modes[: _MOST_FIGURES if len(structure.length) <= _LARGE else 1], start=1):
        yield _on_frame(
            f"Mode {number}", structure, lambda ax, lang, own=mode: draw_vibration(ax, structure, own, lang)
        )
    rows = [
        [
            Number(number, 0), Number(mode["frequency"], 2), Number(mode["period"], 3),
            *(Number(100 * share) for share in mode["mass"].values()),
        ]
        for number, mode in enumerate(result.modes, start=1)
    ]  # fmt: skip
    headings = "Mode", "Frequency (Hz)", "Period (s)", *(f"Mass along {axis} (%)" for axis in "XYZ")
    yield from _table(f"Modes, of a total mass of {result.mass:.1f} t", headings, rows, "lowest modes")
    yield from _warnings(result.warnings)


@blocks_of.register
def _deflections(result: Deflections) -> Blocks:
    def share(span: Mapping[str, Any]) -> float:
        return abs(span["long_term"]["zeta"]) / span["limit"]

    yield _title(result._fe_model.frame, "deflections")
    member = max(result.spans.values(), key=share)["members"][0]
    caption = f"Long-term deflections along {member} (uncracked / ζ / cracked), each span under its worst pattern"
    yield Picture(caption, lambda ax, lang: draw_deflections(ax, result._span_deflections, member, lang), 3.0)
    names = {
        "gross": "Gross",
        "uncracked": "Uncracked",
        "zeta": "ζ method",
        "cracked": "Fully cracked",
        "fibre": "Fibre",
    }
    spans = _largest(result.spans, share)
    states = list(spans[0][1]["long_term"])
    rows = [
        [
            name, Number(span["length"], 2), Number(span["short_term"]["zeta"], 2),
            *(Number(span["long_term"][state], 2) for state in states), Number(span["limit"]), _use(share(span)),
        ]
        for name, span in spans
    ]  # fmt: skip
    headings = "Span", "Length (m)", "ζ, short term", *map(names.__getitem__, states), "Limit", "ζ/limit"
    title = "Deflections (mm), positive downwards, long-term unless marked"
    yield from _table(title, headings, rows, "spans nearest to their limit")
    if any(span["precamber"] for _, span in spans):
        yield Paragraph("The table leaves out the precamber, which “check” deducts.", "note")
    yield from _warnings(result.warnings)


@blocks_of.register
def _collapse(result: Collapse) -> Blocks:
    structure, is_plastic, found = result._fe_model.structure, result.method == "plastic", result.combinations
    method = "plastic" if is_plastic else "non-linear"
    yield _title(structure.frame, f"{method} collapse, with {result.strengths} strengths")
    if lost := [name for name, own in found.items() if own.get("stopped_by") == "no_convergence"]:
        yield Paragraph(f"The analysis did not converge in {', '.join(lost)}: no collapse load is known there.", "fail")
    name = min(found, key=lambda name: found[name]["multiplier"] or np.inf)
    least = found[name]
    if least["multiplier"] is not None:
        yield Paragraph(f"The least multiplier of the loads is {least['multiplier']:.3f}, in {name}: {least['loads']}.")
    elif not lost:
        yield Paragraph("No combination brings the structure down.")
    if sheared := [own["shear"] for own in found.values() if own["shear"] and own["shear"]["governs"]]:
        first = min(sheared, key=lambda own: own["multiplier"])
        text = f"fails before bending, at a multiplier of about {first['multiplier']:.2f}, in {first['member']}."
        yield Paragraph(f"{first['check'].capitalize()} {text}", "fail")
    if least.get("ductile") is False:
        yield Paragraph("Not every hinge is shown to be ductile, so this load may not be reached.", "fail")
    if least.get("mechanism"):
        caption = f"The mechanism of {name}, with its moments in kNm"
        yield _on_frame(caption, structure, lambda ax, _: plot_mechanism(ax, result, name))
    elif least.get("curve"):
        yield Picture(f"Load and displacement in {name}", lambda ax, _: plot_load_displacement(ax, result, name), 3.2)
    rows = [
        [
            key, Number(own["multiplier"], 3), Number(len(own["hinges"]), 0),
            WORDS.get(own["ductile"], "–") if is_plastic else _ENDS.get(own["stopped_by"], "–"),
            _use(own["shear"] and own["shear"]["utilisation"]),
        ]
        for key, own in _largest(found, lambda own: -(own["multiplier"] or np.inf))
    ]  # fmt: skip
    headings = "Combination", "Multiplier", "Hinges", "Ductile" if is_plastic else "Ends by", "Utilisation in shear"
    yield from _table("Collapse", headings, rows, "weakest combinations")
    rows = [
        [
            own["member"], Number(own["x"], 2), Number(own["my"]), Number(own["n"]),
            own["reason"] or "ductile" if is_plastic else Number(own["multiplier"], 3),
        ]
        for own in least["hinges"]
    ]  # fmt: skip
    headings = "Member", "x (m)", "My (kNm)", "N (kN)", "Ductility" if is_plastic else "Yields at"
    yield from _table(f"Hinges of {name}", headings, rows, "first hinges")
    yield from _warnings(result.warnings)


@blocks_of.register
def _design(result: Design) -> Blocks:
    verdict = result.verdict
    yield _title(verdict._frame, "design")
    if result.refusals:
        yield from _refusals(result)
    else:
        yield from (_headline(verdict), _utilisation(verdict))
        if (analysis := getattr(verdict, "_analysis", None)) and 0 < len(result.reinforcement) <= 5 * _LARGE:
            for cut, first in first_marks(Schedule(analysis.fe_model))[:1]:
                elevation, height = laid_out(cut, first)
                caption = f"The bars of {', '.join(cut.names)}"
                yield Picture(caption, lambda ax, lang, own=elevation: draw_elevation(ax, own, lang), height)
        sizes = [[name, _sizes(own)] for name, own in result.sections.items()]
        yield from _table("Sizes chosen", ("Section", "Size"), sizes)
        headings = "Members", "From (m)", "To (m)", "Top", "Bottom", "Other bars", "Stirrups"
        yield from _table("Bars chosen", headings, [_bars(each) for each in result.reinforcement], "first entries")
        if not sizes and not result.reinforcement:
            yield Paragraph("The model gives all its bars and sizes, so none were chosen.")
        yield from _checks(verdict)
    yield from _warnings(verdict.warnings)


def _refusals(result: Design) -> Blocks:
    yield Paragraph("FAIL: no bars or sizes were found that pass.", "fail")
    which = "A" if result.trials_ran_out else "The smallest"
    for name, sizes in result.larger_sections.items():
        yield Paragraph(f"{which} section that would do: {name} with {_sizes(sizes)}.")
    yield _utilisation(result.verdict)._replace(caption="The highest utilisation of each member in the last trial")
    rows = [
        [own["member"] or "–", own["section"] or "–", check_name(own["check"]), _use(own["utilisation"]), own["reason"]]
        for own in result.refusals
    ]
    yield from _table("What could not be met", ("Member", "Section", "Check", "Utilisation", "Reason"), rows)


def _sizes(sizes: Mapping[str, Any]) -> str:
    return ", ".join(size if isinstance(size, str) else f"{key} = {size:g} mm" for key, size in sizes.items())


def _bars(entry: Mapping[str, Any]) -> list[Cell]:
    names = entry["members"]
    top, bottom = (own if isinstance(own := entry.get(key, ""), str) else " / ".join(own) for key in ("top", "bottom"))
    others = [f"{key} {entry[key]}" for key in ("sides", "ring") if key in entry]
    others += [f"{count}ø{size:g}" for size, count in Counter(bar["diameter"] for bar in entry.get("bars", ())).items()]
    members = ", ".join(names) if len(names) < 4 else f"{names[0]} and {len(names) - 1} more"
    ends = Number(entry.get("from"), 2), Number(entry.get("to"), 2)
    return [members, *ends, top, bottom, ", ".join(others), entry.get("stirrups", "")]


@blocks_of.register
def _section(result: SectionResult) -> Blocks:
    frame, section, forces, uls = result._frame, result._section, result._forces, result.uls
    yield _title(frame, f"section {section.name}")
    yield Picture("The section", lambda ax, _: draw_sections(ax, [section]), 1.9)
    if concrete := reinforced(section):
        yield Picture(
            "The forces given, and the resistance",
            lambda ax, lang: draw_forces_in_domain(ax, concrete, frame.code, forces, uls["biaxial"], lang),
            3.0,
        )
    limits = {"my": "my_rd", "mz": "mz_rd", "n": "n_rd", "vz": "v_rd", "vy": "vy_rd", "t": "t_rd"}
    rows: list[list[Cell]] = [
        [_FORCES[key][0], Number(forces[key]), Number(uls[limit]), _FORCES[key][1]]
        for key, limit in limits.items()
        if forces[key] or key not in ("mz", "vy")
    ]
    yield Table("", "Ultimate limit state", ("Force", "Demand", "Resistance", "Unit"), rows)
    uses = {key.removesuffix("_utilisation"): use for key, use in uls.items() if key.endswith("_utilisation")}
    rows = [[check_name(key), _use(use), Mark(STATUSES[status_of(use)], status_of(use))] for key, use in uses.items()]
    yield Table("", "With all the forces together", ("Check", "Utilisation", "Result"), rows)
    rows = [
        [name, Number(result.service[key], decimals), unit]
        for key, (name, unit, decimals) in _SECTION_FIGURES.items()
        if key in result.service
    ]
    yield Table("", "The same forces as quasi-permanent" if concrete else "Properties", ("", "Value", "Unit"), rows)
    if concrete and (result.service["wk"] or 0) > (result.service["wk_limit"] or np.inf):
        yield Paragraph("If these forces are quasi-permanent, the cracks are too wide.", "warning")
    yield from (Paragraph(each, "note") for each in result.assumptions)
    yield from _warnings(result.warnings)
