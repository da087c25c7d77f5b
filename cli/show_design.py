"""The result of `design` on the terminal."""

from collections.abc import Mapping
from typing import Any

from .show_check import label, show_gaps
from .terminal import STATUS_STYLES, figure, notes, say, table

Data = Mapping[str, Any]
_ONE_SCREEN = 24


def design(data: Data, output: str | None, everything: bool) -> None:
    """The bars, or why there are none."""
    if data["title"]:
        say(data["title"], "bold")
    if data["refusals"]:
        _refusals(data, everything)
        return
    steel, style = data["schedule"], STATUS_STYLES[data["status"]]
    weight = f"{steel['weight']:.0f} kg, {steel['kg_per_m3']:.0f} kg/m³; " if steel else ""
    ending = "every check passes" if data["status"] == "pass" else "some checks could not be made"
    say(f"{data['status'].upper()} ({data['code']}): {weight}{ending}", style)
    if sizes := data["sections"]:
        say()
        table(("<Section", "<Size"), ((name, " × ".join(map(str, own.values()))) for name, own in sizes.items()))
    if steel:
        _bars(data, everything)
    show_gaps([row for row in data["checks"] if row["status"] == "not_checked"], everything)
    say(f"Written to {output}." if output else "Add -o FILE to write the model as designed.")
    notes(data["assumptions"], data["warnings"], everything)


def _bars(data: Data, everything: bool) -> None:
    most = None if everything else _ONE_SCREEN
    if data["required"]:
        say()
        headings = "<Member", "Top\nmm²", "<for", "Bottom\nmm²", "<for", "Stirrups\nmm²/m", "<for"
        table(headings, [[name, *_peaks(own)] for name, own in data["required"].items()][:most])
    say()
    if entries := data["reinforcement"]:
        table(("<Members", "From", "To", "<Top", "<Bottom", "<Other bars", "<Stirrups"), [*map(_entry, entries)][:most])
        say()
    else:
        say("The model gives all its bars, so none were chosen.")
    if most and max(len(entries), len(data["required"])) > most:
        say(f"The first {most} lines of each table are shown.", "dim")
    say("Steel: " + ", ".join(f"ø{size} {kg:.0f} kg" for size, kg in data["schedule"]["by_diameter"].items()) + ".")


def _peaks(own: Data) -> list[str]:
    places = {key: own[key].index(max(own[key])) for key in ("top", "bottom", "stirrups")}
    return [text for key, at in places.items() for text in (figure(own[key][at], 0), label(own[f"{key}_check"][at]))]


def _entry(entry: Data) -> list[str]:
    names = entry["members"]
    top, bottom = (own if isinstance(own := entry.get(key, ""), str) else " / ".join(own) for key in ("top", "bottom"))
    others = [f"{key} {entry[key]}" for key in ("sides", "ring") if key in entry]
    others += [f"{len(entry['bars'])}ø{entry['bars'][0]['diameter']:g}"] if "bars" in entry else []
    ends = [figure(entry[key], 2) if key in entry else "" for key in ("from", "to")]
    members = ", ".join(names) if len(names) < 4 else f"{names[0]} and {len(names) - 1} more"
    return [members, *ends, top, bottom, ", ".join(others), entry.get("stirrups", "")]


def _refusals(data: Data, everything: bool) -> None:
    refusals, shown = data["refusals"], data["refusals"][: None if everything else _ONE_SCREEN]
    say(f"FAIL ({data['code']}): nothing was found that passes, so no model was written", STATUS_STYLES["fail"])
    for each in shown:
        where = f"{each['member']} (section {each['section']}), " if each["member"] else ""
        say(f"{where}{label(each['check'])} at {figure(each['utilisation'], 2)}: {each['reason'].rstrip('.')}.")
    if refusals[len(shown) :]:
        say(f"… and {len(refusals) - len(shown)} more members.")
    which = "A" if data["trials_ran_out"] else "The smallest"
    for name, sizes in data["larger_sections"].items():
        words = " and ".join(f"{key} = {size:g}" for key, size in sizes.items())
        say(f'{which} section that would do: "{name}" with {words} mm.', "bold")
    if data["trials_ran_out"]:
        ending = "smaller ones may do as well" if data["larger_sections"] else "none of those would do"
        say(f"Only a few larger sections are tried in a model of this size, and {ending}.")
    elif not data["larger_sections"] and any("bars" in each["reason"] and each["member"] for each in refusals):
        say("No larger section within reach would do. Change the spans, the shape, the materials or the limits.")
