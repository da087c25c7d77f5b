"""The physical groups of the entities in a Gmsh file of format 4.

Gmsh writes a group's tag with a minus sign where the group lists a curve reversed, and meshio then drops the curve.
"""

import io
from typing import Any

import numpy as np


def physical_tags(content: bytes) -> dict[tuple[int, int], list[int]]:
    """For the dimension and the tag of each point and curve, the tags of its groups. Empty for an older format."""
    version, is_binary, size = content.partition(b"$MeshFormat")[2].split(maxsplit=3)[:3]
    if not version.startswith(b"4") or b"$Entities" not in content:
        return {}
    body = content.partition(b"$Entities")[2].partition(b"\n")[2].partition(b"$EndEntities")[0]
    stream, words, count = io.BytesIO(body), iter(body.split()), f"u{int(size)}"

    def take(kind: str, number: int = 1) -> list[Any]:
        if int(is_binary):
            return np.frombuffer(stream.read(number * np.dtype(kind).itemsize), kind).tolist()
        return [float(next(words)) for _ in range(number)]

    found = {}
    for dimension, entities in enumerate(take(count, 4)[:2]):
        for _ in range(int(entities)):
            tag = int(take("i4")[0])
            take("f8", 3 if dimension == 0 and version == b"4.1" else 6)
            found[dimension, tag] = [abs(int(each)) for each in take("i4", int(take(count)[0]))]
            if dimension:
                take("i4", int(take(count)[0]))
    return found
