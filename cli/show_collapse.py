"""The result of `collapse` on the terminal."""

from collections.abc import Mapping, Sequence
from typing import Any

from .terminal import figure, notes, say, table

Data = Mapping[str, Any]
_MOST_HINGES = 20
_WORDS = {
    True: "yes", False: "no", None: "-", "strain_limit": "a strain limit", "instability": "instability",
    "mechanism": "a mechanism", "no_convergence": "no convergence",
}  # fmt: skip
_LIMITS = {
    "concrete": "the concrete crushes",
    "steel": "the bars reach their strain",
    "resistance": "the section reaches its resistance",
}


def weakest(data: Data) -> str | None:
    """The combination with the least multiplier."""
    found = {name: own["multiplier"] for name, own in data["combinations"].items() if own["multiplier"] is not None}
    return min(found, key=found.__getitem__, default=None)


def unconverged(data: Data) -> list[str]:
    """The combinations whose collapse load is not known."""
    return [name for name, own in data["combinations"].items() if own.get("stopped_by") == "no_convergence"]


def collapse(data: Data, everything: bool) -> None:
    """Each multiplier, and the hinges of the least."""
    say(data["title"] or "Collapse", "bold")
    combinations, name, is_plastic = data["combinations"], weakest(data), data["method"] == "plastic"
    if lost := unconverged(data):
        say(f"The analysis did not converge in {', '.join(lost)}: no collapse load is known there.", "bold red")
    if name:
        _least(data, name)
    elif not lost:
        say("No combination makes a mechanism." if is_plastic else "No combination brings the structure down.")
    say()
    rows = [
        [key, figure(own["multiplier"], 3), str(len(own["hinges"])), _WORDS[word], figure(use, 2)]
        for key, own in combinations.items()
        for word, use in [
            (own["ductile" if is_plastic else "stopped_by"], own["shear"] and own["shear"]["utilisation"])
        ]
    ]
    table(("<Combination", "Multiplier", "Hinges", "<Ductile" if is_plastic else "<Ends by", "Shear util."), rows)
    for key in (key for key, own in combinations.items() if everything or key == name):
        (_plastic if is_plastic else _nonlinear)(key, combinations[key], everything)
    say()
    notes(data["assumptions"], data["warnings"], everything)


def _least(data: Data, name: str) -> None:
    combinations, least = data["combinations"], data["combinations"][name]
    kind = (
        data["method"].replace("nonl", "non-l") + " multiplier" + " with mean strengths" * (data["strengths"] == "mean")
    )
    say(f"The least {kind} is {least['multiplier']:.3f}, in {name}: {least['loads']}.", "bold")
    if end := least.get("stopped_by"):
        own = least["critical"]
        where = (
            f": {_LIMITS[own['limit']]} in {own['member']} at {own['x']:.2f} m" if own and end != "instability" else ""
        )
        say(f"The {('first', 'second')[least['order'] - 1]}-order analysis ends by {_WORDS[end]}{where}.")
    sheared = [(own["shear"], key) for key, own in combinations.items() if own["shear"] and own["shear"]["governs"]]
    if sheared:
        own, key = min(sheared, key=lambda pair: pair[0]["multiplier"])
        what = own["check"].capitalize()
        say(f"{what} fails before bending in {key}, at about {own['multiplier']:.2f}, in {own['member']}.", "bold red")
    else:
        say("Shear does not fail at a lower load.")
    if least.get("ductile") is False:
        say("Not every hinge is shown to be ductile, so this load may not be reached.", "bold red")


def _plastic(name: str, result: Data, _: bool) -> None:
    keys = "x", "my", "n", "rotation", "x_over_d"
    hinges = result["hinges"] + [own | {"rotation": None} for own in result["yielding"] if not own["ductile"]]
    rows = [[own["member"], *_figures(own, keys), own["reason"] or "ductile"] for own in hinges]
    if rows:
        say()
        say(f"Hinges of {name}", "bold")
        table(("<Member", "x, m", "M, kNm", "N, kN", "Rotation", "x/d", "<"), rows)


def _nonlinear(name: str, result: Data, everything: bool) -> None:
    if hinges := result["hinges"]:
        say()
        say(f"Order of yielding in {name}, with the forces at collapse", "bold")
        names = {"x": "x, m", "multiplier": "Yields at", "n": "N, kN", "my": "My, kNm", "mz": "Mz, kNm"}
        keys = [key for key in names if key in hinges[0]]
        shown = hinges[: None if everything else _MOST_HINGES]
        table(("<Member", *map(names.__getitem__, keys)), ([own["member"], *_figures(own, keys)] for own in shown))
        if len(shown) < len(hinges):
            say(f"… and {len(hinges) - len(shown)} more.", "dim")
    if curve := result["curve"]:
        say()
        say(f"Load against {curve['direction']} of {curve['member']} at {curve['x']:.2f} m", "bold")
        points = [(figure(a, 3), figure(b)) for a, b in zip(curve["multiplier"], curve["displacement"], strict=True)]
        table(("Multiplier", "mm"), points[:: -1 if everything else -max(len(points) // 8, 1)][::-1])


def _figures(own: Data, keys: Sequence[str]) -> list[str]:
    return [figure(own[key], {"my": 1, "mz": 1, "n": 1, "multiplier": 3}.get(key, 2)) for key in keys]
