"""Results as a VTU file for ParaView."""

import re
import tempfile
from pathlib import Path
from typing import Any

import meshio
import numpy as np

from ..analysis.envelopes.envelope import influence_sets_of
from ..analysis.frame_analysis import FrameAnalysis
from ..analysis.linear.response import Response
from ..analysis.results.forces import FIELDS
from ..model.numerics import Floats
from ..verify.verdict import Workings
from .figures.structure import worst_rows


def vtu_of(analysis: FrameAnalysis, work: Workings | None) -> bytes:
    """Lines in m. Each cell of the mesh has its own points, so that forces can jump."""
    mesh, structure = analysis.fe_model.mesh, analysis.fe_model.structure
    start, axis = (mesh.spread(values.T) for values in (structure.xyz[structure.ends[:, 0]], structure.axis))
    fields = {key: field for key, field in FIELDS.items() if structure.planes == 2 or key in ("n", "vz", "my")}
    data: dict[str, Floats] = {}

    def add(name: str, values: Floats) -> None:
        # meshio writes names into its XML unescaped.
        name = re.sub(r"[^A-Za-z0-9 _.+-]", "_", name)
        while name in data:
            name += "_"
        data[name] = values if values.shape[-1] == 3 else values.ravel()

    for envelope in analysis.envelopes:
        name, full = envelope.combination.name, envelope.full
        add(f"{name} displacement", _moved(full))
        for key, field in fields.items():
            add(f"{name} {key}", getattr(full, field)[0])
    for state in dict.fromkeys(envelope.combination.state for envelope in analysis.envelopes):
        for key, field in fields.items():
            bounds = np.concatenate(
                [influence_set.bounds(field) for influence_set in influence_sets_of(analysis.envelopes, state)]
            )
            add(f"{state} {key}_max", bounds.max(axis=0))
            add(f"{state} {key}_min", bounds.min(axis=0))
    cells: dict[str, list[Any]] = {"member": [np.repeat(mesh.member + 1.0, 5)]}
    if work:
        worst = worst_rows(work.verdict)
        rows = [worst.get(member.name) for member in structure.frame.members]
        uses = [row.utilisation if row and row.status != "not_checked" else np.nan for row in rows]
        cells["utilisation"] = [np.repeat(np.array(uses, dtype=float)[mesh.member], 5)]
    if span_deflections := work and work.span_deflections:
        final = span_deflections.sag(True, "zeta")
        add(
            "zeta",
            np.max(
                [
                    span_deflections.zeta(final, load_state, mesh.nodes)
                    for load_state in range(len(span_deflections.load_states))
                ],
                axis=0,
            ),
        )
        add("zeta displacement", _moved(final.response))
    first = np.arange(6 * len(mesh)).reshape(-1, 6)[:, :5].ravel()
    grid = meshio.Mesh(
        (start + axis * mesh.x).reshape(3, -1).T,
        [("line", np.column_stack([first, first + 1]))],
        dict(data),
        dict(cells),
    )
    with tempfile.TemporaryDirectory() as folder:
        grid.write(file := Path(folder) / "results.vtu")
        return file.read_bytes()


def _moved(response: Response) -> Floats:
    x, y, z = (field[0].ravel() for field in (response.ux, response.uy, response.uz))
    return np.column_stack([x, y if y.size else 0 * x, z])
