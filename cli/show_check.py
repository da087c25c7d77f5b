"""The verdict of `check` on the terminal."""

from collections.abc import Mapping, Sequence
from typing import Any

from .running import Failure
from .show_results import floor_loads
from .terminal import STATUS_STYLES, Cell, figure, notes, plain, say, table

Data = Mapping[str, Any]
_ONE_SCREEN = 20
_SHORTER = {"_characteristic": ", char.", "_quasi_permanent": ", q.p.", "_frequent": ", freq.", "_": " "}
_RANK = {"fail": 0, "not_checked": 1, "pass": 2, "info": 3}


def label(check: str) -> str:
    """A check's name as a person reads it."""
    for long, short in _SHORTER.items():
        check = check.replace(long, short)
    return check


def verdict(data: Data, everything: bool) -> None:
    """The verdict; then failures, gaps, and the most used member of each other check."""
    rows = sorted(data["checks"], key=_severity)
    failures, gaps = ([row for row in rows if row["status"] == status] for status in ("fail", "not_checked"))
    if data["title"]:
        say(data["title"], "bold")
    say(_headline(data, rows, len(failures), len(gaps)), STATUS_STYLES[data["status"]])

    made = [row for row in rows if row["status"] != "not_checked"]
    if not everything:
        worst: dict[str, Data] = {}
        for row in made:
            worst.setdefault(row["check"], row)
        kept = {
            id(row) for row in (*failures[:_ONE_SCREEN], *worst.values()) if row["status"] == "fail" or _is_main(row)
        }
        made = [row for row in made if id(row) in kept]
    if made:
        say()
        table(("<Check", "<Member", "x, m", "<Comb.", "Demand", "Limit", "<", "Util.", "<"), map(_cells, made))
    if more := len(failures) - sum(row["status"] == "fail" for row in made):
        say(f"… and {more} more that fail.", "red")
    say()
    if not everything and (
        met := {row["check"] for row in rows if _is_detail(row)} - {row["check"] for row in (*failures, *gaps)}
    ):
        say(f"{len(met)} detailing rules are met everywhere.")
    floor_loads(data)
    show_gaps(gaps, everything)
    for row in made:
        if row["reason"] and (row["status"] == "fail" or row["check"] == "second_order"):
            say(f"{row['member']}, {label(row['check'])}: {row['reason']}." if row["member"] else row["reason"])
    if sag := next((row for row in rows if "zeta_long_term" in row["values"]), None):
        values = sag["values"]
        say(
            f"{sag['member']} deflects {values['gross_short_term']:z.1f} mm elastically, "
            f"{values['uncracked_long_term']:z.1f} mm with creep and shrinkage, "
            f"and {values['zeta_long_term']:z.1f} mm with cracking as well."
        )
    if not everything:
        for assumption in data["assumptions"]:
            if assumption.startswith("Not covered"):
                say(assumption, "dim")
    elif data["bar_lengths"]:
        say()
        lengths = [(kind, bond) for kind in ("anchorage", "lap") for bond in ("good", "poor")]
        table(
            ("<Section", "ø", *(f"{kind.capitalize()}, mm\n{bond} bond" for kind, bond in lengths)),
            (
                (
                    each["section"],
                    f"{each['diameter']:g}",
                    *(figure(each[f"{kind}_{bond}"], 0) for kind, bond in lengths),
                )
                for each in data["bar_lengths"]
            ),
        )
        say()
    notes(data["assumptions"], data["warnings"], everything)
    if "compare" in data:
        _editions(data["compare"])


def _is_detail(row: Data) -> bool:
    """A rule of detailing hangs on no combination, and is often met with nothing to spare."""
    return row["combination"] is None and row["status"] == "pass"


def _is_main(row: Data) -> bool:
    return row["status"] == "pass" and not _is_detail(row)


def _editions(editions: Data) -> None:
    """The highest utilisation of each check under each edition."""
    cells: dict[str, dict[str, Cell]] = {}
    for code, result in editions.items():
        for row in sorted(result["checks"], key=_severity):
            text = "not checked" if row["status"] == "not_checked" else f"{_use(row)} {row['status']}"
            cells.setdefault(label(row["check"]), {}).setdefault(code, plain(text, STATUS_STYLES[row["status"]]))
    rows: list[list[Cell]] = [[name, *(row.get(code, "-") for code in editions)] for name, row in sorted(cells.items())]
    say()
    table(
        ("<Highest utilisation", *editions),
        [*rows, ["Verdict", *(each["status"].upper() for each in editions.values())]],
    )
    for code, result in editions.items():
        for message in result.get("errors", ()):
            say(f"{code}: {message}", "red")


def _severity(row: Data) -> tuple[int, float]:
    return _RANK[row["status"]], -round(row["utilisation"] or 0, 9)


def _headline(data: Data, rows: Sequence[Data], failures: int, gaps: int) -> str:
    parts = [f"{failures} failing"] * bool(failures) + [f"{gaps} not checked"] * bool(gaps)
    if worst := next((row for row in rows if row["status"] == "fail" or _is_main(row)), None):
        where = f" in {worst['member']}" if worst["member"] else ""
        parts.append(f"highest utilisation {_use(worst)}, {label(worst['check'])}{where}")
    return f"{data['status'].upper()} ({data['code']}): {'; '.join(parts)}"


def _use(row: Data) -> str:
    """A failure never shows as 1.00."""
    value = row["utilisation"]
    return figure(max(value, 1.01) if value is not None and row["status"] == "fail" else value, 2)


def _cells(row: Data) -> list[Cell]:
    size = max(row["demand"] or 0, row["capacity"] or 0)
    decimals = 3 if size < 1 else 2 if size < 20 else 1 if size < 10_000 else 0
    return [
        label(row["check"]),
        row["member"] or "-",
        figure(row["x"], 2),
        row["combination"] or "-",
        figure(row["demand"], decimals),
        figure(row["capacity"], decimals),
        row["unit"],
        _use(row),
        plain(row["status"], STATUS_STYLES[row["status"]]),
    ]


def show_gaps(rows: Sequence[Data], everything: bool) -> None:
    by_reason: dict[str, list[Data]] = {}
    for row in rows:
        by_reason.setdefault(row["reason"], []).append(row)
    for reason, group in by_reason.items():
        checks = "; ".join(dict.fromkeys(label(row["check"]) for row in group))
        members = list(dict.fromkeys(row["member"] for row in group if row["member"]))
        shown = members if everything else members[:6]
        where = f" in {', '.join(shown)}" * bool(shown) + f" and {len(members) - len(shown)} more" * (shown != members)
        say(f"Not checked{where}, because {reason}: {checks}.", "yellow")


def summary_of(results: Mapping[str, Data | Failure]) -> dict[str, Any]:
    """The results of several models as one."""
    from ..model.result import RESULT_FORMAT, VERSION

    models = {
        path: {"status": "error", "exit_status": each.status, "errors": each.messages}
        if isinstance(each, Failure)
        else each
        for path, each in results.items()
    }
    statuses = {each["status"] for each in models.values()}
    status = "fail" if "fail" in statuses else "pass" if statuses == {"pass"} else "incomplete"
    return {"format": RESULT_FORMAT, "version": VERSION, "status": status, "models": models}


def summary(data: Data) -> None:
    """One line for each model."""
    rows = []
    for path, model in data["models"].items():
        made = [row for row in model.get("checks", ()) if row["status"] == "fail" or _is_main(row)]
        worst = min(made, key=_severity, default=None)
        cells = (_use(worst), label(worst["check"]), worst["member"] or "-") if worst else ("-", "-", "-")
        rows.append((path, plain(model["status"], STATUS_STYLES.get(model["status"], "bold red")), *cells))
    table(("<Model", "<Status", "Util.", "<Check", "<Member"), rows)
    for path, model in data["models"].items():
        for warning in model.get("warnings", ()):
            say(f"Warning: {path}: {warning}", "yellow")
