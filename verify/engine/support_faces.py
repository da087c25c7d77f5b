"""How wide each support is in the direction of each beam that it carries."""

import numpy as np

from ...analysis.load_path.load_path import LoadPath


def size_along(path: LoadPath, column: int, beam: int) -> float:
    """The size of a column (m) along the line of a beam through its centre; 0 if it is not known."""
    structure = path.structure
    section = structure.frame.members[column].section
    if not section.extent or not all(section.extent):
        return 0.0
    if section.outline and section.outline.shape == "circle":
        return section.extent[0] / 1e3
    top = structure.top[column]
    facing = np.abs(np.array([top, np.cross(top, structure.axis[column])]) @ structure.axis[beam])
    return float(np.min(section.extent / np.maximum(facing / (np.linalg.norm(facing) or 1.0), 1e-9))) / 1e3


def width_along(path: LoadPath, node: int, beam: int) -> float:
    """The `width` given at a node (m), but no more than the column under it has in the beam's direction.

    What is given beyond the column's longer side is a capital, which widens it in every direction.
    """
    frame = path.structure.frame
    width, widest = frame.widths.get(node, 0.0), 0.0
    for column in path.columns_under(node) if width and node not in path.seated else ():
        if size := size_along(path, column, beam):
            widest = max(widest, size + max(width - max(frame.members[column].section.extent or ()) / 1e3, 0.0))
    return min(width, widest or width)
