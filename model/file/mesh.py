"""Reads nodes and lines from any mesh file that meshio knows."""

import io
import re
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..limits import LARGEST_FILE
from .gmsh import physical_tags
from .inputs import read_with

_CELLS_OF_A_LINE = 5
"""A line may stand once for each of its groups, and its ends as cells too."""
_FLAT = 1e-3
"""A mesh lies in a plane if it leaves it by less than this (m), as the round-off of a drawing may."""


class Line(NamedTuple):
    """Two nodes, and the named sets that the line is in."""

    start: str
    end: str
    groups: list[str]


def read_lines(path: Path, scale: float, is_space: bool, most: int) -> tuple[dict[str, tuple[float, ...]], list[Line]]:
    """Points are N1, N2, … in the file's order, unless one alone has a name. Raises ValueError with the reason."""
    mesh, entities = read_with(_read, path)
    if others := sorted({block.type for block in mesh.cells} - {"line", "vertex"}):
        raise ValueError(f"holds cells of type {', '.join(others)}. Keep only straight two-node lines.")
    points = scale * np.asarray(mesh.points, dtype=float)
    if not np.isfinite(points).all():
        raise ValueError("holds a coordinate that is not a finite number.")
    _require_sound_cells(mesh, most)
    names = [f"N{index + 1}" for index in range(len(points))]
    cells = [
        (block.type, row.tolist(), groups)
        for index, block in enumerate(mesh.cells)
        for row, groups in zip(block.data, _groups(mesh, index, entities), strict=True)
    ]
    vertices: dict[str, list[int]] = {}
    for _, row, groups in (cell for cell in cells if cell[0] == "vertex"):
        for group in groups:
            vertices.setdefault(group, []).append(row[0])
    for group, named in vertices.items():
        for count, point in enumerate(named, start=1):
            names[point] = group if len(named) == 1 else f"{group}{count}"
    # Gmsh 2 lists a line again for each further group that it is in.
    lines: dict[frozenset[int], Line] = {}
    for _, row, groups in (cell for cell in cells if cell[0] == "line"):
        lines.setdefault(frozenset(row), Line(names[row[0]], names[row[1]], [])).groups.extend(groups)
    if not 0 < len(lines) <= most or len(set(names)) < len(names):
        raise ValueError(f"needs from 1 to {most} lines, and points whose names differ.")
    used = sorted({point for ends in lines for point in ends})
    plane = np.pad(points[used], ((0, 0), (0, 3 - points.shape[1]))) if is_space else _in_the_plane(points[used])
    if len(np.unique(np.round(plane, 6), axis=0)) < len(plane):
        raise ValueError("has two points at one place, so its lines would not be joined there. Merge them.")
    return {names[point]: tuple(place) for point, place in zip(used, plane.tolist(), strict=True)}, list(lines.values())


def _require_sound_cells(mesh: Any, most: int) -> None:
    """meshio takes any number for a cell's point, and gives −1 for a Gmsh tag that no node has."""
    if mesh.points.ndim != 2 or mesh.points.shape[1] not in (2, 3):
        raise ValueError("needs points with two or three coordinates.")
    for block in mesh.cells:
        data = np.asarray(block.data)
        if data.size and (data.dtype.kind not in "iu" or data.min() < 0 or data.max() >= len(mesh.points)):
            raise ValueError(
                f"has a {block.type} on a point that is not among its {len(mesh.points)}. Export it again."
            )
        if data.size and data.shape[1:] != (1 + (block.type == "line"),):
            raise ValueError(f"has a {block.type} with the wrong number of points. Export it again.")
    if max(len(mesh.points), sum(len(block.data) for block in mesh.cells)) > _CELLS_OF_A_LINE * most:
        raise ValueError(f"needs from 1 to {most} lines, and at most {_CELLS_OF_A_LINE * most} points and cells.")


def _require_small_tags(path: Path) -> None:
    """meshio makes an array as long as the greatest tag of a Gmsh node."""
    if path.suffix.lower() == ".msh":
        nodes = path.read_bytes().partition(b"$Nodes")[2].partition(b"$EndNodes")[0]
        if re.search(rb"\n[ \t]*[1-9]\d{7,}(?:[ \t\r]*\n|(?:[ \t]+\S+){3}[ \t\r]*\n)", nodes):
            raise ValueError("numbers a point above ten million. Renumber the mesh, and export it again.")


def _read(path: Path) -> tuple[Any, dict[tuple[int, int], list[int]]]:
    """The mesh, and its `physical_tags` if it is of Gmsh."""
    import meshio

    if not path.is_file():
        raise ValueError(f'there is no file "{path}". Give its path from the model\'s folder.')
    if path.stat().st_size > LARGEST_FILE:
        raise ValueError(f"is larger than {LARGEST_FILE // 10**6} MB, the most that a mesh may be.")
    _require_small_tags(path)
    try:
        # meshio prints its complaints, and ends the process if no reader takes the file.
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            if path.suffix.lower() != ".msh":
                return meshio.read(path), {}
            return meshio.read(path, "gmsh"), physical_tags(path.read_bytes())
    except (Exception, SystemExit) as error:
        raise ValueError(f'"{path.name}" cannot be read as a mesh ({type(error).__name__}). Export it again.') from None


def _groups(mesh: Any, index: int, entities: dict[tuple[int, int], list[int]]) -> list[list[str]]:
    """The Gmsh physical names, or other cell sets, of each cell of a block."""
    block = mesh.cells[index]
    groups: list[dict[str, None]] = [{} for _ in block.data]
    for name, sets in mesh.cell_sets.items():
        for cell in () if name.startswith("gmsh:") or sets[index] is None else sets[index]:
            if not 0 <= cell < len(groups):
                raise ValueError(f'has a cell in the group "{name}" that is not among its cells. Export it again.')
            groups[int(cell)][name] = None
    if "gmsh:physical" in mesh.cell_data:
        tags = {(int(value[0]), int(value[1])): name for name, value in mesh.field_data.items()}
        dimension, physical = int(block.type == "line"), mesh.cell_data["gmsh:physical"][index].tolist()
        entity = mesh.cell_data["gmsh:geometrical"][index].tolist() if entities else physical
        for own, first, number in zip(groups, physical, entity, strict=True):
            found = entities.get((dimension, number), [abs(first)])
            own |= dict.fromkeys(filter(None, (tags.get((tag, dimension)) for tag in found)))
    return [list(own) for own in groups]


def _in_the_plane(points: np.ndarray) -> np.ndarray:
    """X and Z of a mesh in an XZ plane, X and Y of one in an XY plane, and all three of any other."""
    for flat in (1, 2):
        if points.shape[1] == 2 or np.ptp(points[:, flat]) < _FLAT:
            return points if points.shape[1] == 2 else np.delete(points, flat, axis=1)
    return points
