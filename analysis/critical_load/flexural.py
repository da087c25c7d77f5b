"""The critical load factor and its mode, from a sparse eigenproblem.

Each member's curvature and shear strain are series of Legendre polynomials, so one element a member is enough.
"""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import legendre

from ...model.numerics import Floats, gauss
from ..geometry.mesh import Mesh
from ..geometry.polynomials import NODES, basis
from ..geometry.structure import TIED
from ..linear.stiffness import Rigidity
from .eigenproblem import is_stable, lowest_modes

_BUBBLES, _FEW_BUBBLES = 8, 4
"""The polynomials for the bow of each member beyond its two basic ones; a very large structure takes the fewer."""
_OUTER = 4
"""A member's first freedoms in each plane: the shift of its start, its chord's rotation, and its two basic ones."""
_MOST_MODES = 20
"""The modes that are looked at for the imperfections and for the worst pattern."""
_GUIDED = 30.0
"""The search for a mode starts from so much of the last one found, beside a random shape."""
_DRIVING = 0.2
"""A member drives a mode if N·θ² in it reaches this share of the greatest."""
MODE_POINTS = np.linspace(0.0, 1.0, 9)


class Mode(NamedTuple):
    """A buckled shape, scaled so that its largest translation is 1."""

    alpha: float
    nodes: Floats
    members: Floats
    """ux, uy and uz at `MODE_POINTS` of each member: [member, point, 3]."""
    buckling: tuple[str, ...]
    """The members whose compression drives it, the chief first."""
    turning: Floats
    """The square of its slope, to any scale: [cell, 6]."""


def is_compressed(n: Floats, v: Floats | float = 0.0) -> bool:
    """Whether any compression is more than round-off beside the axial and the shear forces."""
    return bool(n.min() < -1e-9 * max(np.abs(n).max(), np.abs(v).max()) - 1e-8)


class _Shapes:
    """The curvature, the shear strain and the slope for each freedom, at Gauss points: [cell, point, freedom]."""

    def __init__(self, mesh: Mesh, has_shear: bool) -> None:
        self._mesh, structure = mesh, mesh.structure
        self._degree = 1 + (_FEW_BUBBLES if mesh.is_large else _BUBBLES)
        self._has_shear = has_shear
        # Beside a rigid end one cell may be all that bends, and must then tell every polynomial from the others.
        position, weight = gauss(self._degree - 1 + 2 * (self._degree < _BUBBLES or not mesh.flexible.all()))
        self.sample, self.weight = basis(position).T, mesh.size[:, None] * weight
        curvature, shear, slope, turned = self._raw(mesh.x @ self.sample)
        self._mean = (
            np.add.reduceat(np.einsum("cp,cpf->cf", self.weight, slope), mesh.first[:-1]) / structure.length[:, None]
        )
        # The first two shapes are mixed to give unit basic rotations, and taken out of the rest, which then give none.
        basic, count = np.stack([self._mean, turned - self._mean], axis=1), slope.shape[-1]
        inverse = np.linalg.inv(basic[..., :2])
        self._mix = np.tile(np.eye(count), (len(basic), 1, 1))
        self._mix[:, :2] = np.concatenate([inverse, -inverse @ basic[..., 2:]], axis=-1)
        self.curvature, self.shear = (self._mixed(raw, 0.0) for raw in (curvature, shear))
        self.slope = self._mixed(slope - self._mean[mesh.member, None], 1.0)

    def _raw(self, x: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """Polynomials on the flexible part of each member, and the rotation that each leaves at its end."""
        mesh, degree = self._mesh, self._degree
        rigid = np.array([member.rigid_ends for member in mesh.structure.frame.members])
        span = mesh.structure.length - rigid.sum(axis=1)
        place = 2 * np.clip((x - rigid[mesh.member, :1]) / span[mesh.member, None], 0, 1) - 1
        powers = legendre.legvander(place, degree + 1)
        own, integrals = (
            powers[..., :-1] * mesh.flexible[:, None, None],
            legendre.legint(np.eye(degree + 1), lbnd=-1) / 2,
        )
        slid = own[..., : degree * self._has_shear]
        curvature = np.concatenate([own / span[mesh.member, None, None], 0 * slid], axis=-1)
        turned = np.tile(np.arange(curvature.shape[-1]) == 0, (len(span), 1))
        return (
            curvature,
            np.concatenate([0 * own, slid], axis=-1),
            np.concatenate([powers @ integrals, slid], axis=-1),
            turned,
        )

    def _mixed(self, raw: Floats, chord: float) -> Floats:
        first = np.broadcast_to((0.0, chord), (*raw.shape[:2], 2))
        return np.concatenate([first, raw @ self._mix[self._mesh.member]], axis=-1)

    @cached_property
    def nodal_slopes(self) -> Floats:
        """The slopes as fields: [freedom, cell, 6]."""
        mesh = self._mesh
        slope = self._raw(mesh.x + 1e-9 * (0.5 - NODES))[2] - self._mean[mesh.member, None]
        return np.moveaxis(self._mixed(slope, 1.0), -1, 0)

    def energy(self, shapes: Floats, density: Floats) -> Floats:
        """∫ density · shapes ⊗ shapes over each member."""
        cells = (shapes * (self.weight * density)[..., None]).transpose(0, 2, 1) @ shapes
        return np.add.reduceat(cells, self._mesh.first[:-1])


class Buckling:
    """The eigenproblem of one structure with one stiffness."""

    def __init__(self, mesh: Mesh, rigidity: Rigidity) -> None:
        from scipy import sparse
        from scipy.sparse.linalg import LinearOperator, splu

        self._mesh, structure = mesh, mesh.structure
        self._shapes = shapes = _Shapes(mesh, bool(rigidity.shear.any()))
        self._nodal, axial, self._planes = self._freedoms()
        one, ei = np.ones(6), np.linalg.inv(rigidity.bending.T).T
        stiffness = self._nodal.T @ block_diagonal(structure.spring_stiffness) @ self._nodal
        for rows, stiff in zip(axial, (rigidity.ea, rigidity.gj), strict=False):
            stiffness += rows.T @ sparse.diags_array(1 / mesh.total(one / stiff[:, None])) @ rows
        for plane, rows in enumerate(self._planes):
            blocks = shapes.energy(shapes.curvature, ei[plane, plane, :, None])
            if rigidity.shear.any():
                blocks += shapes.energy(shapes.shear, 1 / rigidity.shear[plane, :, None])
            if mesh.soil.any() and not plane:
                sunk = mesh.integral(shapes.nodal_slopes) + (np.arange(len(blocks[0])) == 0)[:, None, None]
                blocks += shapes.energy(np.moveaxis(sunk @ shapes.sample, 0, -1), mesh.soil[:, None])
            stiffness += rows.T @ block_diagonal(blocks) @ rows
        if ei[1:, 0].any():
            coupling = (
                self._planes[0].T @ block_diagonal(shapes.energy(shapes.curvature, ei[0, 1, :, None])) @ self._planes[1]
            )
            stiffness += coupling + coupling.T
        scale = sparse.diags_array(stiffness.diagonal() ** -0.5)
        self._nodal, self._planes = self._nodal @ scale, [(rows @ scale).tocsr() for rows in self._planes]
        self._stiffness = (scale @ stiffness @ scale).tocsc()
        factor = splu(
            self._stiffness, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True}
        )
        self._start: Floats | float = 0.0
        operator: Any = LinearOperator
        self._inverse = operator(self._stiffness.shape, matvec=factor.solve, dtype=float)

    def mode(self, n: Floats, is_by_chords: bool = False) -> Mode | None:
        """The lowest mode under these axial forces, or None if no multiple of them buckles the structure.

        If it `is_by_chords`, the forces act only as the joints move, and not on the bows between them.
        """
        from scipy.sparse.linalg import ArpackNoConvergence, eigsh

        geometric = self._geometric(n, is_by_chords)
        size = self._stiffness.shape[0]
        if not geometric.count_nonzero():
            return None
        solver: Any = eigsh
        try:
            (value,), vector = solver(
                geometric, k=1, M=self._stiffness, Minv=self._inverse, which="LA", tol=1e-6, maxiter=200,
                ncv=min(size, 24), v0=self._start + np.random.default_rng(0).random(size),
            )  # fmt: skip
        except ArpackNoConvergence:
            # Slight compression is drowned by great tension elsewhere. Leaving the tension out errs on the safe side.
            if n.max() <= 0:
                raise
            return self.mode(np.minimum(n, 0.0), is_by_chords)
        self._start = _GUIDED * vector[:, 0] / np.abs(vector).max()
        return self._shape(1 / float(value), vector[:, 0], n) if value > 1e-14 else None

    def bears(self, n: Floats) -> bool:
        """Whether αcr is above 1, which is far cheaper to tell than αcr itself."""
        return is_stable(self._stiffness, self._geometric(n))

    def slopes(self, n: Floats) -> tuple[Floats, Floats]:
        """The lowest several factors, and the slopes of the members in each of those modes: [mode, plane, cell, 6]."""
        modes = lowest_modes(self._stiffness, self._geometric(n), _MOST_MODES)
        return modes.alphas, self._slopes(modes.vectors)

    def _slopes(self, vectors: Floats) -> Floats:
        count, shapes = len(self._mesh.structure.length), self._shapes.nodal_slopes
        sizes = np.array([(rows @ vectors).reshape(count, len(shapes), -1) for rows in self._planes])
        return np.einsum("pcfm,fck->mpck", sizes[:, self._mesh.member], shapes)

    def _geometric(self, n: Floats, is_by_chords: bool = False) -> Any:
        slope = self._shapes.slope
        slope = slope * (np.arange(slope.shape[-1]) < 2) if is_by_chords else slope
        blocks = block_diagonal(self._shapes.energy(slope, -n @ self._shapes.sample))
        return sum(rows.T @ blocks @ rows for rows in self._planes)

    def _freedoms(self) -> tuple[Any, list[Any], list[Any]]:
        """From the unknowns to the nodes' displacements, to elongations and twists, and to each plane's freedoms."""
        from scipy import sparse

        structure, width = self._mesh.structure, self._shapes.slope.shape[-1]
        count, slaves = len(structure.length), structure.slaves
        axes, free = np.tile(np.eye(6), (len(structure.xyz), 1, 1)), ~structure.fixed
        rollers = structure.inclined.any(axis=1)
        axes[rollers, :3, 0], free[rollers, 2] = structure.inclined[rollers, 2::-1] * (1, 0, -1), False
        free[slaves[:, None], TIED] = False
        nodal = block_diagonal(axes)[:, np.flatnonzero(free)]
        masters, (x, y, _) = (
            6 * structure.master[slaves],
            (structure.xyz[slaves] - structure.xyz[structure.master[slaves]]).T,
        )
        ties = np.concatenate([*[np.ones(len(x))] * 3, -y, x])
        places = [
            np.concatenate([nodes + k for k in (*TIED, *last)])
            for nodes, last in ((6 * slaves, (0, 1)), (masters, (5, 5)))
        ]
        nodal = (nodal + sparse.csr_array((ties, places), shape=(nodal.shape[0],) * 2) @ nodal).tocsr()

        is_own = np.ones((structure.planes, count, width), dtype=bool)
        is_own[..., :2], is_own[..., 2:_OUTER] = False, structure.hinges[: structure.planes]
        own = np.flatnonzero(is_own)
        inner: Any = sparse.csr_array((np.ones(len(own)), (own, np.arange(len(own)))), shape=(is_own.size, len(own)))
        nodal = sparse.hstack([nodal, sparse.csr_array((6 * len(structure.xyz), len(own)))], format="csr")
        inner = sparse.csr_array(sparse.hstack([sparse.csr_array((is_own.size, int(free.sum()))), inner]))
        ends = sparse.csr_array(nodal)[(6 * structure.ends[..., None] + np.arange(6)).ravel()]
        basic, size, planes = structure.compatibility * ~structure.released[..., None], count * width, []
        for plane, across in enumerate(structure.across):
            rows = np.zeros((count, width, 12))
            rows[:, 0, :3], rows[:, 2:_OUTER] = across, basic[:, 1 + 2 * plane : 3 + 2 * plane]
            rows[:, 1, :3], rows[:, 1, 6:9] = (sign * across / structure.length[:, None] for sign in (-1, 1))
            planes.append(block_diagonal(rows) @ ends + inner[plane * size : (plane + 1) * size])
        return nodal, [block_diagonal(basic[:, [k]]) @ ends for k in (0, 5)[: structure.planes]], planes

    def _shape(self, alpha: float, vector: Floats, n: Floats) -> Mode:
        mesh, structure = self._mesh, self._mesh.structure
        nodes, slopes = (self._nodal @ vector).reshape(-1, 6), self._shapes.nodal_slopes[2:]
        start, end = (nodes[structure.ends[:, k], None, :3] for k in (0, 1))
        members = start + (end - start) * MODE_POINTS[:, None]
        for rows, across in zip(self._planes, structure.across, strict=True):
            sizes = (rows @ vector).reshape(len(across), -1)[mesh.member, 2:]
            bow = mesh.from_chord(mesh.integral(np.einsum("cf,fck->ck", sizes, slopes)))
            members += mesh.at_shares(MODE_POINTS).of(bow).reshape(len(across), -1, 1) * across[:, None]
        peak = members.flat[np.abs(members).argmax()] or 1.0
        turning = (self._slopes(vector[:, None])[0] ** 2).sum(axis=0)
        work = mesh.largest(-n * turning)
        chief = np.argsort(-np.round(work / work.max(), 6), kind="stable")[: (work > _DRIVING * work.max()).sum()]
        return Mode(alpha, nodes / peak, members / peak, tuple(structure.frame.members[k].name for k in chief), turning)


def block_diagonal(blocks: Floats) -> Any:
    """The sparse matrix with these blocks, [block, row, column], along its diagonal."""
    from scipy import sparse

    count, rows, columns = blocks.shape
    index = np.arange(count + 1)
    matrix = sparse.bsr_array((blocks, index[:-1], index), shape=(count * rows, count * columns)).tocsr()
    matrix.eliminate_zeros()
    return matrix
