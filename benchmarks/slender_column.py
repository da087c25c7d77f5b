"""The greatest sideways load on one cantilever column, by three methods, for docs/methods/collapse.md."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from campata.analysis import EquilibriumError
from campata.model import Model
from campata.model.resolve import resolve
from campata.model.sections.ultimate import Domain
from campata.verify import check
from campata.verify.concrete.rules.buckling import nominal_curvature

HEIGHT, CREEP = 5.0, 1.0


def column(p: float, push: float, **analysis: object) -> Model:
    """400 × 400 mm, with 4ø20 on each of two faces."""
    bars = {"cover": 35, "top": "4ø20", "bottom": "4ø20", "stirrups": "ø8/150"}
    return Model(
        self_weight=False,
        materials={"c": {"class": "C30/37", "creep": CREEP}},
        sections={"s": {"b": 400, "h": 400, "material": "c", **bars}},
        nodes={"A": [0, 0], "B": [0, HEIGHT]},
        members={"C": {"from": "A", "to": "B", "section": "s"}},
        supports={"A": "fixed"},
        cases={"g": {"kind": "G1"}},
        loads=[{"case": "g", "nodes": "B", "p": p, "fx": push}],
        combinations={"U": {"factors": {"g": 1}}},
        analysis=analysis,
    )


def use(name: str, p: float, **analysis: object) -> Callable[[float], float]:
    """That of one check, less 1, against the sideways load."""

    def excess(push: float) -> float:
        try:
            return (
                next(row.utilisation or 0 for row in check(column(p, push, **analysis)).checks if row.check == name) - 1
            )
        except EquilibriumError:
            return 1.0

    return excess


def by_curvature(p: float) -> float:
    """M_Rd = H·L + N·(ei + e2), with the program's own sway for ei."""
    frame = resolve(column(p, 0))
    section, n = frame.members[0].section, np.array([-p])
    domain = Domain(section, frame.code)
    e2 = nominal_curvature(section, domain, frame.code, n, np.array([2 * HEIGHT]), np.array([CREEP]))["e2"]
    return float((domain.at(0, 1e3 * n)[0, 0] / 1e6 - p * (HEIGHT * 2 / HEIGHT**0.5 / 200 + e2[0] / 1e3)) / HEIGHT)


if __name__ == "__main__":
    print("| N, kN | First order | Nominal stiffness | Nominal curvature | General method |\n|---|---|---|---|---|")
    for p in (200, 500, 800, 1100):
        limits = use("bending", p, order=1), use("bending", p, order=2), use("nonlinear", p, method="nonlinear")
        first, stiffness, general = (brentq(own, 0.01, 80, xtol=0.02) if own(0.01) < 0 else 0 for own in limits)
        print(f"| {p} | {first:.1f} | {stiffness:.1f} | {by_curvature(p):.1f} | {general:.1f} |")
