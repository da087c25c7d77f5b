"""Times Campata beside PyNite and structuralcodes, once their answers agree. Prints a table of docs/methods/speed.md.

Every measurement has a process of its own, with one BLAS thread. Imports are not timed, except in the rows that time a
whole process. Campata's time is the best of three, and so is a peer's where a run takes under ten seconds.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import compileall
import json
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from importlib import resources
from pathlib import Path
from typing import Any, NamedTuple

import frames
import numpy as np

BATCH, PEER_BATCH = 10_000, 20
SECTION = {
    "b": 400,
    "h": 600,
    "material": "C30/37",
    "top": "4ø20",
    "bottom": "4ø20",
    "sides": "2ø16",
    "stirrups": "ø8/150",
}
FORCES, ANGLES = np.linspace(600, -2500, BATCH), np.linspace(5, 85, BATCH)
# A child's peak memory starts at its parent's, so the parent must be a small process.
LAUNCHER = """
import json, subprocess, sys, time
start = time.perf_counter()
status = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL)
seconds, peak = time.perf_counter() - start, float("nan")
if sys.platform == "linux":
    import resource
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
print(json.dumps([seconds, peak, status]))
"""


class Timing(NamedTuple):
    """`megabytes` is the peak of the process, where the system tells it."""

    seconds: float
    megabytes: float
    answer: Any = None


def ours(order: int) -> Any:
    from campata.analysis import analyse
    from campata.model import Model

    fields = analyse(Model(**frames.given(order))).sample(frames.STATIONS)
    return {key: fields[key] for key in ("n", "vz", "my", "ux", "uz")}


def member_names() -> list[str]:
    from campata.model import Model
    from campata.model.resolve import resolve

    return [member.name for member in resolve(Model(**frames.given(1))).members]


def our_sections(angles: Any) -> Any:
    from campata.model import Model
    from campata.verify import bending_resistance

    return bending_resistance(Model(sections={"s": SECTION}), "s", FORCES, angles)


def their_sections(is_biaxial: bool) -> Any:
    """With the default mesh of the fibre integrator. It takes one neutral axis for each value."""
    from structuralcodes.geometry import RectangularGeometry, add_reinforcement
    from structuralcodes.materials.basic import GenericMaterial
    from structuralcodes.materials.constitutive_laws import ElasticPlastic, ParabolaRectangle
    from structuralcodes.sections import BeamSection

    geometry = RectangularGeometry(400, 600, GenericMaterial(2400, ParabolaRectangle(17.0)), concrete=True)
    steel = GenericMaterial(7850, ElasticPlastic(200_000, 450 / 1.15, eps_su=1.0))
    bars = [(y, z, 20) for y in np.linspace(-152, 152, 4) for z in (-252, 252)]
    for y, z, diameter in bars + [(y, z, 16) for y in (-154, 154) for z in (-84, 84)]:
        geometry = add_reinforcement(geometry, (y, z), diameter, steel)
    calculator, step = BeamSection(geometry, integrator="fiber").section_calculator, BATCH // PEER_BATCH
    found = [
        calculator.calculate_bending_strength(theta=np.radians(angle) * is_biaxial, n=1e3 * n)
        for n, angle in zip(FORCES[::step], ANGLES[::step], strict=True)
    ]
    return np.abs([complex(each.m_y, each.m_z) for each in found]) / 1e6, [
        np.degrees(np.arctan2(abs(each.m_z), abs(each.m_y))) for each in found
    ]


def process(*arguments: str, repeats: int = 3) -> Timing:
    """The best of some runs of Python with these arguments."""
    command = [sys.executable, "-S", "-c", LAUNCHER, sys.executable, *arguments]
    runs = [json.loads(subprocess.check_output(command)) for _ in range(repeats)]
    if any(status not in (0, 1, 3) for *_, status in runs):
        raise RuntimeError(f"{arguments} ended with status {runs[0][-1]}")
    return Timing(*min(runs)[:2])


def apart(work: Callable[..., Any], *arguments: Any) -> Timing:
    """Times a function in a new process."""
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder) / "job").write_bytes(pickle.dumps((work, arguments)))
        peak = process(__file__, str(file), repeats=1).megabytes
        return Timing(*pickle.loads(file.read_bytes()))._replace(megabytes=peak)


def serve(file: Path) -> None:
    """The other end of `apart`. The first run also does the imports, so a quick job is repeated."""
    (work, arguments), times = pickle.loads(file.read_bytes()), []
    file.unlink()
    if work is frames.by_pynite:
        __import__("Pynite")
    while len(times) < 4 and (sum(times) < 10 or (len(times) < 2 and work is not frames.by_pynite)):
        start, answer = time.perf_counter(), work(*arguments)
        times.append(time.perf_counter() - start)
        file.write_bytes(pickle.dumps((min(times), 0.0, answer)))


def line(work: str, mine: Timing, other: Timing, ratio: str, target: str, per: tuple[int, int] = (1, 1)) -> None:
    cells = (
        f"{each.seconds:.3g} s, {each.megabytes:.0f} MB"
        if count == 1
        else f"{1e6 * each.seconds / count:.3g} µs a value"
        for each, count in zip((mine, other), per, strict=True)
    )
    print("|", " | ".join([work, *cells, ratio, target]), "|", flush=True)


def frames_beside_pynite() -> None:
    names = member_names()
    is_column = np.array([name[0] == "C" for name in names])[:, None]
    for order, work, tolerance, target in ((1, "First order", 1e-6, 100), (2, "Second order", 5e-3, 40)):
        mine, peer = apart(ours, order), apart(frames.by_pynite, order, names)
        mine.answer["w"] = np.where(is_column, mine.answer["ux"], mine.answer["uz"])
        # In second order, PyNite's shear is across the member's first line, and ours across its bent axis.
        for key in ("n", "my", "w", "vz")[: 5 - order]:
            np.testing.assert_allclose(
                np.abs(mine.answer[key]), peer.answer[key], atol=tolerance * peer.answer[key].max()
            )
        line(
            f"{work}, 20 combinations; PyNite", mine, peer, f"{peer.seconds / mine.seconds:.0f}× as fast", f"{target}×"
        )


def compile_all() -> None:
    """pip compiles what it installs, PyNite included, but not a checkout."""
    for package in ("model", "analysis", "verify", "viz", "cli"):
        compileall.compile_dir(str(resources.files(f"campata.{package}")), quiet=1)


def start_up() -> None:
    compile_all()
    mine = process("-m", "campata.cli", "check", str(resources.files("campata.examples") / "beam.toml"), repeats=7)
    peer = process("-c", "import Pynite", repeats=7)
    line("`check` of a beam; `import Pynite`", mine, peer, f"{mine.seconds / peer.seconds:.2f} of the time", "1")


def sections_beside_structuralcodes() -> None:
    from campata.model import Model
    from campata.verify import bending_resistance

    for work, angles, target in (("M_Rd(N)", None, 500), ("Biaxial resistance", ANGLES, 100)):
        mine, peer = apart(our_sections, angles), apart(their_sections, angles is not None)
        moments, directions = peer.answer
        same = bending_resistance(
            Model(sections={"s": SECTION}), "s", FORCES[:: BATCH // PEER_BATCH], None if angles is None else directions
        )
        np.testing.assert_allclose(same, moments, rtol=0.03)
        ratio = f"{peer.seconds / PEER_BATCH / (mine.seconds / BATCH):.0f}× as fast"
        line(f"{work}; structuralcodes", mine, peer, ratio, f"{target}×", (BATCH, PEER_BATCH))


if __name__ == "__main__":
    if sys.argv[1:]:
        serve(Path(sys.argv[1]))
    else:
        print("| Work; against | Campata | The other | Ratio | Target |\n|---|---|---|---|---|")
        frames_beside_pynite()
        start_up()
        sections_beside_structuralcodes()
