"""A fine model of one region, driven by a coarse model's displacements.

To everything downstream the two are one mesh: the coarse model's nodes and its elements outside the region, then the
fine model's nodes and elements.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ...core import Table
from ...core.arrays import Bools, Floats, Ints, Sparse
from ...core.progress import Progress
from ...core.units import Size
from ...geometry import Mesh
from ...geometry.meshing.locate import corner_weights, locate
from ...geometry.regions import Box
from ..dofs import node_dofs
from ..elements.beam import rigid_motion
from ..system import Factorised, Response, Solver, System

# Displacements are imposed through springs this much stiffer than the plates, so that any solver can do it.
STIFFER = 1e7


class SubModelTable(Table):
    box: Box
    size: Size
    changes: dict[str, Any] = {}  # to the fine model, by keys that count from `model`


def holding_springs(mesh: Mesh) -> Floats:
    """(6,): springs so stiff that a node of this mesh goes where they pull it."""
    stiffness = STIFFER * (mesh.material("youngs_modulus") * mesh.thickness).max()
    return np.repeat([stiffness, stiffness * mesh.areas.mean()], 3)


@dataclass(frozen=True, eq=False)
class SubModel:
    coarse: System
    shared: int  # the coarse mesh's first so many parts lie outside the region
    fine: System  # on its own supports only
    driven: Bools  # (fine nodes,), those on the region's border

    @cached_property
    def system(self) -> System:
        """Both as one, to look at: it cannot be solved, as they share no nodes."""
        mesh = self.coarse.mesh.with_parts_replaced(self.shared, self.fine.mesh)
        fixed, springs = (
            np.concatenate([getattr(part, name) for part in (self.coarse, self.fine)]) for name in ("fixed", "springs")
        )
        return replace(self.coarse, mesh=mesh, fixed=fixed, springs=springs)

    @cached_property
    def interpolation(self) -> Sparse:
        """(6 * fine nodes, 6 * coarse nodes). Across its plane an element bends as its corners' rotations say."""
        coarse, points = self.coarse.mesh, self.fine.mesh.nodes
        found = locate(coarse, np.flatnonzero(coarse.part >= self.shared), points)
        corners, normals = coarse.corners[found.elements], coarse.normals[found.elements, None]
        width = corners.shape[1]
        blocks = rigid_motion((points - found.nearest).repeat(width, axis=0)).reshape(-1, width, 6, 6)
        levers = np.cross(found.nearest[:, None] - coarse.nodes[corners], normals)
        blocks[..., :3, 3:] += normals[..., None] * levers[..., None, :] / 2
        blocks *= corner_weights(coarse, found)[..., None, None]
        entries = (blocks.reshape(-1, 6, 6), corners.ravel(), width * np.arange(len(points) + 1))
        matrix = sparse.bsr_array(entries, shape=(6 * len(points), 6 * len(coarse.nodes))).tocsr()
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        return matrix

    @contextmanager
    def factorise(self, solver: Solver, progress: Progress) -> Iterator[Factorised]:
        holding = np.outer(self.driven, holding_springs(self.fine.mesh)) * ~self.fine.fixed
        held = replace(self.fine, springs=self.fine.springs + holding)
        with solver.factorise(self.coarse, progress) as coarse, solver.factorise(held, progress) as fine:
            yield _Driven(self, coarse, fine, holding.ravel())


@dataclass(frozen=True, eq=False)
class _Driven:
    model: SubModel
    coarse: Factorised
    fine: Factorised
    holding: Floats  # (6 * fine nodes,)

    @property
    def description(self) -> str:
        return self.coarse.description

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.coarse.warnings

    @property
    def timings(self) -> Mapping[str, float]:
        coarse, fine = self.coarse.timings, self.fine.timings
        return {stage: coarse.get(stage, 0) + fine.get(stage, 0) for stage in {*coarse, *fine}}

    def static(self, loads: Floats) -> Response:
        spread, count = self.model.interpolation, len(self.model.coarse.mesh.nodes)
        outer, inner = (part.reshape(len(loads), -1) for part in (loads[:, :count], loads[:, count:]))
        coarse = self.coarse.static((outer + inner @ spread).reshape(len(loads), -1, 6))
        pulled = inner + self.holding * (coarse.displacements.reshape(len(loads), -1) @ spread.T)
        fine = self.fine.static(pulled.reshape(len(loads), -1, 6)).displacements
        return Response(
            np.concatenate([coarse.displacements, fine], axis=1), np.concatenate([coarse.reactions, 0 * fine], axis=1)
        )

    def influence(self, functionals: Sparse, dofs: Ints) -> Floats:
        """The transpose of `static`: the fine model with its border held, whose reactions then load the coarse one."""
        spread, size = self.model.interpolation, self.model.coarse.fixed.size
        inner, border = dofs >= size, node_dofs(np.flatnonzero(self.model.driven))
        fine = self.fine.influence(functionals[:, size:], np.r_[border, dofs[inner] - size])
        reactions = sparse.csr_array(fine[:, : len(border)] * self.holding[border]) @ spread[border]
        both: Sparse = sparse.vstack([sparse.eye_array(size), spread], format="csr")
        wanted = both[dofs]
        needed = np.unique(wanted.indices)
        ordinates = self.coarse.influence(functionals[:, :size] + reactions, needed) @ wanted[:, needed].T
        ordinates[:, inner] += fine[:, len(border) :]
        return ordinates
