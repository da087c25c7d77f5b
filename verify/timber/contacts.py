"""Finds where a timber beam is pressed across its grain, and by what."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...analysis.load_path.load_path import LoadPath
from ...model.numerics import Bools
from ..engine.members import Members

_SLIGHT = 0.2
"""A post with under this share of the force beneath it does not make a column run on through a beam."""
_PLUMB = 0.95
"""A member whose slope has at least this sine, about 72°, is a post. It is a chosen bound."""


class Contact(NamedTuple):
    """Where a beam is pressed across its grain: by a post, or by the support if that is None."""

    node: int
    post: int | None
    beam: int
    is_own: bool = False
    """Whether the beam only rests there, with its own reaction. Otherwise the whole force passes through it."""
    beside: tuple[int, ...] = ()
    """The members of a beam that runs on across a column which also does. Together they bring the force."""


def _slight_posts(members: Members, node: int, posts: list[int]) -> list[int]:
    """Those above a node that carry little beside the column or the support under it."""
    fe_model = members.analysis.fe_model
    above = [m for m in posts if fe_model.topology.away(m, node)[2] > 0]
    if not above:
        return []
    parts, ends = fe_model.parts("gross"), {m: fe_model.topology.ends[m].index(node) for m in posts}
    forces = {m: np.abs(parts.n[:, fe_model.mesh.first[m + end] - end, -end]).sum() for m, end in ends.items()}
    below = np.abs(parts.reactions[:, node, 2]).sum() + sum(forces[m] for m in posts if m not in above)
    return [m for m in above if forces[m] < _SLIGHT * below]


def contacts_at(members: Members, node: int, is_idle: Bools) -> Iterator[Contact]:
    """A column that runs through the node bears on nothing, nor do the lengths of one that beams are hinged to."""
    path = members.analysis.fe_model.load_path
    topology, structure = path.topology, path.structure
    here = [m for m in topology.at[node] if not is_idle[m]]
    sine = {m: abs(structure.axis[m, 2]) for m in here}
    posts = [m for m in here if sine[m] >= _PLUMB or path.is_standing[m]]
    slight = _slight_posts(members, node, [m for m in posts if sine[m] >= _PLUMB or topology.away(m, node)[2] < 0])
    if len(posts) == len(here):
        # A rafter that is steep enough to stand still rests on its seat.
        posts = [m for m in here if sine[m] >= _PLUMB]
    beams = [m for m in here if m not in posts]
    # The rafters and diagonals of a truss stand on its flattest chord.
    beams = [m for m in beams if not path.is_triangulated[m] or sine[m] < min(map(sine.__getitem__, beams)) + 0.1]
    above = [m for m in posts if topology.away(m, node)[2] > 0]
    has_post = any(m not in slight for m in above)
    if node in path.seated or (node in structure.frame.widths and (not posts or _rests(path, node, posts, beams))):
        yield from _seated(path, node, None, beams, has_post)
    for post in posts:
        onward = [other for other in posts if other not in (post, *slight) and topology.in_line(node, post, other)]
        is_whole = onward and not any(topology.is_hinged(m, node) for m in (post, *onward))
        is_beside = (onward or node in path.seated) and all(topology.is_hinged(m, node) for m in beams)
        own = [m for m in beams if not topology.in_line(node, post, m)]
        if not (is_whole or is_beside):
            yield from (
                (Contact(node, post, m) for m in own) if post in above else _seated(path, node, post, own, has_post)
            )
        elif is_whole and post not in above:
            pairs = ((m, other) for m in own if (other := path.supports.partner.get((node, m))) is not None)
            yield from (Contact(node, post, m, beside=(m, k)) for m, k in pairs if not is_butted(path, node, m))


def _rests(path: LoadPath, node: int, posts: list[int], beams: list[int]) -> bool:
    """Whether a beam is carried at a node that has no post under it."""
    return all(path.topology.away(m, node)[2] > 0 for m in posts) and any(path.carries(node, m) for m in beams)


def _seated(path: LoadPath, node: int, post: int | None, beams: list[int], has_post: bool) -> Iterator[Contact]:
    """Beams that end on a seat bear their own reactions. The whole force passes through those that are not hinged.

    If all are, it passes through a post that stands there, or else through the widest of them.
    """
    topology, members = path.topology, path.structure.frame.members
    through = [m for m in beams if not topology.is_hinged(m, node)]
    if not through and (not has_post or path.is_triangulated[beams].any()):
        widths = {m: min(members[m].section.extent or (0,)) for m in beams}
        through = [m for m in beams if path.is_triangulated[m] or widths[m] == max(widths.values())]
    yield from (Contact(node, post, m) for m in through)
    yield from (Contact(node, post, m, True) for m in beams if m not in through or is_butted(path, node, m))


def is_butted(path: LoadPath, node: int, beam: int) -> bool:
    """Whether the beam ends against the next one of its line."""
    other = path.supports.partner.get((node, beam))
    return other is not None and any(path.topology.is_hinged(m, node) for m in (beam, other))
