"""The results of `analyse`, `deflect`, `stability`, `modes` and `section` on the terminal."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from .terminal import figure, notes, plain, say, table

Data = Mapping[str, Any]
_MOST_ROWS = 30
_STATES = ("gross", "uncracked", "zeta", "cracked")
_BANDS = {
    "negligible": "negligible",
    "amplify": "amplify",
    "non_linear": "non-linear analysis",
    "not_allowed": "not allowed",
}


def _heading(text: str) -> None:
    say()
    say(text, "bold")


def _some(items: Data, size: Callable[[Any], float], everything: bool, what: str) -> Data:
    """All the items, or the largest of them in their own order."""
    if everything or len(items) <= _MOST_ROWS:
        return items
    kept = set(sorted(items, key=lambda name: -size(items[name]))[:_MOST_ROWS])
    say(f"The {_MOST_ROWS} {what}, of {len(items)}:", "dim")
    return {name: item for name, item in items.items() if name in kept}


def _extremes(what: str, items: Data, keys: Sequence[str]) -> None:
    """The greatest and the least of each force, and the greatest size of each displacement."""
    headings, columns = [f"<{what}"], []
    for key in keys:
        highs, lows = ([pick(each[f"{key}_{pick.__name__}"]) for each in items.values()] for pick in (max, min))
        if key.startswith("u"):
            headings.append(f"|{key}|\nmm")
            columns.append([figure(max(high, -low), 2) for high, low in zip(highs, lows, strict=True)])
        else:
            unit = {"m": "kNm", "t": "kNm", "s": "kPa"}.get(key[0], "kN")
            headings += [f"{key.capitalize().replace('_', ' ')} {end}\n{unit}" for end in ("max", "min")]
            columns += [[*map(figure, highs)], [*map(figure, lows)]]
    table(headings, zip(items, *columns, strict=True))
    say()


def floor_loads(data: Data) -> None:
    """What each case puts on the panels."""
    if totals := [
        f"{name} {each['total']:.0f} kN on {each['area']:.0f} m²" for name, each in data["floor_loads"].items()
    ]:
        say(f"Floor loads: {'; '.join(totals)}.")


def modes(data: Data) -> None:
    """Each mode with the share of the mass that it moves."""
    say(data["title"] or "Modes", "bold")
    _heading(f"Modes, with a mass of {data['mass']:.1f} t")
    table(
        ("Mode", "Frequency\nHz", "Period\ns", *(f"Mass along {axis}\n%" for axis in "XYZ")),
        (
            (
                str(number),
                figure(mode["frequency"], 3),
                figure(mode["period"], 4),
                *(figure(100 * share) for share in mode["mass"].values()),
            )
            for number, mode in enumerate(data["modes"], start=1)
        ),
    )
    say()
    notes(data["assumptions"], data["warnings"], everything=True)


def analysis(data: Data, everything: bool) -> None:
    """The envelopes of forces and reactions."""
    say(data["title"] or "Analysis", "bold")
    shown = list(data["envelopes"])
    if not everything and len(shown) > 2:
        shown = [state for state in shown if state in ("uls", "characteristic")] or shown
    for state in shown:
        _heading(f"Envelope: {state.replace('_', '-')}")
        members = _some(
            data["envelopes"][state], lambda m: max(*m["my_max"], -min(m["my_min"])), everything, "members most bent"
        )
        first = next(iter(members.values()))
        for keys in (
            (("my", "vz", "n", "uz"), ("mz", "vy", "t", "ux", "uy"))
            if "mz_max" in first
            else (("my", "vz", "n", "ux", "uz"),)
        ):
            _extremes("Member", members, keys)
        if bedded := {
            name: each for name, each in data["envelopes"][state].items() if any(each.get("soil_pressure_max", ()))
        }:
            _extremes("On soil", bedded, ("soil_pressure",))
        supports = _some(data["reaction_envelopes"][state], lambda r: r["fz_max"], everything, "supports most loaded")
        for keys in (("fx", "fy", "fz"), ("mx", "my", "mz")) if "mz_max" in first else (("fx", "fz", "my"),):
            _extremes(
                "Support",
                {name: {key: [value] for key, value in each.items()} for name, each in supports.items()},
                keys,
            )
    floor_loads(data)
    for assumption in data["assumptions"]:
        if not everything and "-order " in assumption:
            say(assumption)
    notes(data["assumptions"], data["warnings"], everything)


def deflections(data: Data, everything: bool) -> None:
    """Each span's deflections and support moments, in every state."""
    say(data["title"] or "Deflections", "bold")
    _heading("Deflections under the quasi-permanent load, mm, positive downwards")
    spans = _some(
        data["spans"], lambda span: abs(span["long_term"]["zeta"]) / span["limit"], everything, "spans most used"
    )
    rows = []
    for name, span in spans.items():
        use = abs(span["long_term"]["zeta"]) / span["limit"]
        short, long = (
            [figure(value, 2) for value in (*(span[term][state] for state in _STATES), span["single_section"][term])]
            for term in ("short_term", "long_term")
        )
        rows.append((name, figure(span["length"], 2), "short", *short, "", ""))
        rows.append(("", "", "long", *long, figure(span["limit"]), plain(figure(use, 2), "bold red" * (use > 1))))
    table(
        ("<Span", "L, m", "<Term", "Gross", "Uncracked", "ζ", "Cracked", "ζ at one\nsection", "Limit", "ζ/limit"), rows
    )
    _fibre(spans)
    _stages(spans)

    rows = []
    for name, span in spans.items():
        moments = span["support_moments"]
        for index, end in enumerate(("start", "end")):
            values = [moments["short_term"]["gross"][index], moments["short_term"]["zeta"][index]]
            values += [(pair := moments["long_term"][state]) and pair[index] for state in _STATES[1:]]
            if any(abs(value or 0) > 0.005 for value in values):
                change = f"{100 * (values[3] / values[0] - 1):+z.1f} %" if abs(values[0]) > 0.05 else "-"
                rows.append((name, end, *map(figure, values), change))
    if rows:
        _heading("Support moments under each span's worst pattern, kNm")
        table(
            ("<Span", "<End", "Gross", "ζ\nshort", "Uncracked\nlong", "ζ\nlong", "Cracked\nlong", "ζ long\non gross"),
            rows,
        )
    say()
    notes(data["assumptions"], data["warnings"], everything)


def _fibre(spans: Data) -> None:
    rows = [
        (name, term.split("_")[0], figure(own["zeta"], 2), figure(own["fibre"], 2))
        for name, span in spans.items()
        for term in ("short_term", "long_term")
        if "fibre" in (own := span[term])
    ]
    if rows:
        _heading("A second opinion from fibre elements with tension stiffening, mm")
        table(("<Span", "<Term", "ζ", "Fibre"), rows)


def _stages(spans: Data) -> None:
    first = next(iter(spans.values()))
    if cambered := [f"{name} {span['precamber']:g} mm" for name, span in spans.items() if span["precamber"]]:
        say(f"The table leaves out the precamber, which `check` deducts: {', '.join(cambered)}.")
    if first["after_partitions"]:
        _heading("After the partitions, mm")
        table(
            ("<Span", "ζ", "Limit"),
            (
                (name, *(figure(value, 2) for value in span["after_partitions"].values()))
                for name, span in spans.items()
            ),
        )
    if ages := first["in_time"]["age"]:
        _heading("ζ deflection by age in days, mm")
        table(
            ("<Span", *(f"{age:g}" for age in ages), "final"),
            (
                (name, *(figure(value, 2) for value in (*span["in_time"]["zeta"], span["long_term"]["zeta"])))
                for name, span in spans.items()
            ),
        )


def stability(data: Data, everything: bool) -> None:
    """Every test side by side, and the verdict last."""
    say(data["title"] or "Stability", "bold")
    _heading(f"Second-order limits, with {data['stiffness']} stiffness")
    combinations = _some(
        data["combinations"], lambda each: each["amplification"], everything, "combinations most amplified"
    )
    table(
        (
            "<Comb.",
            "P_Ed\nkN",
            "Global\nlimit, kN",
            "<",
            "αcr\n≥ 10",
            "Drift\n≤ 1.10",
            "Moment\n≤ 1.10",
            "<in",
            "θ\nmax",
        ),
        (
            (
                name,
                figure(each["criterion"]["p_ed"], 0),
                figure(each["criterion"]["limit"], 0),
                "met" if each["criterion"]["negligible"] else "not met",
                _flagged(each["alpha_cr"], 2, (each["alpha_cr"] or 10) < 10),
                *(_flagged(each[key], 3, (each[key] or 1) > 1.1) for key in ("drift_ratio", "moment_ratio")),
                each["moment_member"] or "-",
                figure(max((storey["theta"] for storey in each["storeys"]), default=None), 3),
            )
            for name, each in combinations.items()
        ),
    )
    criterion = next(iter(combinations.values()))["criterion"]
    if criterion["storeys"]:
        bracing = criterion["bracing"] if everything else criterion["bracing"][:8]
        more = len(criterion["bracing"]) - len(bracing)
        say(
            f"The global limit is for {criterion['storeys']} storey(s), {criterion['height']:.2f} m high, braced by "
            f"{', '.join(bracing)}{f' and {more} more' * bool(more)}. "
            "It is shown for information, and decides nothing."
        )
        _storeys(combinations, everything)
    if data["columns"]:
        _heading("Columns")
        columns = _some(data["columns"], lambda each: each["slenderness"] / each["limit"], everything, "most slender")
        table(
            ("<Member", "<About", "<", "l0, m", "N_Ed, kN", "<Comb.", "λ", "λlim"),
            (
                (
                    name,
                    each["axis"],
                    "braced" if each["braced"] else "unbraced",
                    figure(each["l0"], 2),
                    figure(each["n_ed"], 0),
                    each["combination"],
                    _flagged(each["slenderness"], 1, each["slenderness"] > each["limit"]),
                    figure(each["limit"]),
                )
                for name, each in columns.items()
            ),
        )
    say()
    notes(data["assumptions"], data["warnings"], everything)
    say(data["verdict"], "green" if data["negligible"] else "bold yellow")


def _storeys(combinations: Data, everything: bool) -> None:
    """For the most sensitive combination of each limit state, or for all."""
    ranked = sorted(combinations, key=lambda name: max(storey["theta"] for storey in combinations[name]["storeys"]))
    for name in combinations if everything else {combinations[name]["state"]: name for name in ranked}.values():
        _heading(f"Storeys in {name}: θ = P·d/(V·h)")
        table(
            ("<Along", "Floor at, m", "h, m", "P, kN", "V, kN", "d, mm", "θ", "<"),
            (
                (
                    storey["direction"],
                    *(
                        figure(storey[key], decimals)
                        for key, decimals in (
                            ("level", 2),
                            ("height", 2),
                            ("p", 0),
                            ("v", 1),
                            ("drift", 2),
                            ("theta", 3),
                        )
                    ),
                    ", ".join(filter(None, (_BANDS.get(storey["band"]), "V is 1 % of P" * storey["notional"]))),
                )
                for storey in sorted(
                    combinations[name]["storeys"], key=lambda each: (each["direction"], -each["level"])
                )
            ),
        )


def _flagged(value: float | None, decimals: int, is_beyond: bool) -> Any:
    return plain(figure(value, decimals) + (" !" if is_beyond else "  "), "yellow" * is_beyond)


def _curve(curve: Data | None) -> None:
    _heading("Moment and curvature, with design strengths and no concrete in tension")
    if not curve:
        say("The axial force is beyond the section's resistance.")
        return
    points = list(zip(curve["curvature"], curve["my"], strict=True))[::5]
    table(("Curvature\n1/km", "Moment\nkNm"), [(figure(1e3 * k, 2), figure(m)) for k, m in points])
    if first := curve["first_yield"]:
        say(f"The bars yield at {first['my']:.1f} kNm, and the curvature then grows {curve['ductility']:.1f} times.")
    else:
        say("The bars do not come to yield in bending.")


def section(data: Data) -> None:
    """The resistances, then the service state."""
    forces, uls, service = data["forces"], data["uls"], data["service"]
    say(f"Section {data['section']} ({data['code']})", "bold")
    _heading("Ultimate limit state")
    lines = [
        ("bending", "my", "my_rd", "kNm"),
        ("axial", "n", "n_rd", "kN"),
        ("shear", "vz", "v_rd", "kN"),
        ("torsion", "t", "t_rd", "kNm"),
    ]
    sideways = {"bending": ("mz", "mz_rd"), "shear": ("vy", "vy_rd")}
    rows = []
    for name, force, limit, unit in lines:
        use = uls[f"{name}_utilisation"]
        rows.append(
            (
                name,
                force,
                figure(forces[force]),
                figure(uls[limit]),
                unit,
                plain(figure(use, 2), "bold red" * (use > 1)),
            )
        )
        if name in sideways and forces[sideways[name][0]]:
            rows.append(
                ("", sideways[name][0], figure(forces[sideways[name][0]]), figure(uls[sideways[name][1]]), unit, "")
            )
    table(("<", "<", "Demand", "Resistance\nalone", "<", "Util. with\nthe rest"), rows)
    if "area" in service:
        _heading("Properties, in mm and MPa")
        table(("<", ""), ((key, f"{value:.5g}") for key, value in service.items() if key != "i_uncracked"))
        notes(data["assumptions"], data["warnings"], everything=True)
        return
    if both := uls["biaxial"]:
        say(f"The code's formula, with α = {both['alpha']:.2f}, gives {both['exponent_formula']:.2f} for bending.")
    if twisted := uls["torsion"]:
        uses = ", ".join(f"{part} {twisted[f'use_{part}']:.2f}" for part in ("struts", "stirrups", "bars"))
        say(f"Torsion takes cot θ = {twisted['cot_theta']:.2f}, with these utilisations: {uses}.")
    _heading(f"The same forces as quasi-permanent, with n = {service['modular_ratio']:.3g}")
    rows = [
        ("neutral axis depth", figure(service["x"]), "mm"),
        ("I uncracked", f"{service['i_uncracked']:.4g}", "mm⁴"),
        ("I cracked", f"{service['i_cracked']:.4g}", "mm⁴"),
        ("cracking moment", figure(service["m_cr"]), "kNm"),
        ("concrete stress", figure(service["sigma_c"], 2), "MPa"),
        ("steel stress", figure(service["sigma_s"]), "MPa"),
        ("crack width", figure(service["wk"], 3), f"mm, against {service['wk_limit']}"),
    ]
    table(("<", "Value", "<"), rows)
    if "moment_curvature" in data:
        _curve(data["moment_curvature"])
    say()
    notes(data["assumptions"], data["warnings"], everything=True)
