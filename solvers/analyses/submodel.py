"""A fine model of one region, driven by a coarse model's displacements.

To all later stages the two are one mesh. It has the coarse model's nodes and its elements outside the region, and then
the fine model's nodes and elements.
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

# Displacements are imposed through springs this many times stiffer than the elements, so that any solver can do it.
HOLDING_FACTOR = 1e7


class SubModelTable(Table):
    """`[submodel]`: a fine model of one region, whose border follows the displacements of the coarse model."""

    box: Box
    """Two opposite corners [x, y, z] of the region that is meshed finely. The box must not contain a beam, a link or a
    girder's end.
    """
    size: Size
    """The element size in the fine model."""
    changes: dict[str, Any] = {}
    """The keys of `[model]` that have other values in the fine model, such as `{ diaphragm.cutout = "free" }`. The fine
    model does not act back on the coarse model, so the changes must hardly alter its stiffness.
    """


def holding_springs(mesh: Mesh) -> Floats:
    """Springs (6,), in N/mm and N mm/rad, so stiff that a node of this mesh goes where they pull it."""
    membrane_stiffness = (mesh.material("youngs_modulus") * mesh.thickness).max()
    against_translation = HOLDING_FACTOR * membrane_stiffness
    against_rotation = against_translation * mesh.areas.mean()
    return np.repeat([against_translation, against_rotation], 3)


@dataclass(frozen=True, eq=False)
class SubModel:
    """A coarse model of the whole structure, and a fine model of one region of it."""

    coarse: System
    outer_part_count: int  # how many of the coarse mesh's parts lie outside the region; those come first
    fine: System  # on its own supports only
    is_on_border: Bools  # (fine nodes,), true on the region's border

    @cached_property
    def system(self) -> System:
        """Both models as one, for reading results. It cannot be solved, because the two share no nodes."""
        return replace(
            self.coarse,
            mesh=self.coarse.mesh.with_parts_replaced(self.outer_part_count, self.fine.mesh),
            fixed=np.concatenate([self.coarse.fixed, self.fine.fixed]),
            springs=np.concatenate([self.coarse.springs, self.fine.springs]),
        )

    @property
    def replaced_nodes(self) -> Ints:
        """The coarse nodes inside the region. In `system` no element has them."""
        is_used_by_coarse_model = self.coarse.mesh.is_used
        is_still_used = self.system.mesh.is_used[: len(is_used_by_coarse_model)]
        return np.flatnonzero(is_used_by_coarse_model & ~is_still_used)

    @cached_property
    def interpolation(self) -> Sparse:
        """The matrix (6 * fine nodes, 6 * coarse nodes) from the coarse displacements to those at the fine nodes."""
        coarse_mesh = self.coarse.mesh
        points = self.fine.mesh.nodes
        elements_in_region = np.flatnonzero(coarse_mesh.part >= self.outer_part_count)
        located = locate(coarse_mesh, elements_in_region, points)
        corners = coarse_mesh.corners[located.elements]
        corner_count = corners.shape[1]

        # There is a 6 × 6 block for each fine node and each corner of its coarse element. A fine node that lies off
        # that element is carried on a rigid arm from the nearest point of it.
        arms = points - located.nearest
        blocks = rigid_motion(arms.repeat(corner_count, axis=0)).reshape(-1, corner_count, 6, 6)
        # The element bends out of its plane as its corners' rotations say. Half of the deflection that each rotation
        # would give on a rigid lever makes a parabola between the corners.
        normals = coarse_mesh.normals[located.elements, None]
        from_corners = located.nearest[:, None] - coarse_mesh.nodes[corners]
        levers = np.cross(from_corners, normals)
        blocks[..., :3, 3:] += normals[..., None] * levers[..., None, :] / 2
        blocks *= corner_weights(coarse_mesh, located)[..., None, None]

        row_starts = corner_count * np.arange(len(points) + 1)
        shape = (6 * len(points), 6 * len(coarse_mesh.nodes))
        matrix = sparse.bsr_array((blocks.reshape(-1, 6, 6), corners.ravel(), row_starts), shape=shape).tocsr()
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        return matrix

    @contextmanager
    def factorise(self, solver: Solver, progress: Progress) -> Iterator[Factorised]:
        """Make both models ready to be solved. What this gives takes loads on the nodes of `system`."""
        is_pulled = self.is_on_border[:, None] & ~self.fine.fixed
        border_springs = np.where(is_pulled, holding_springs(self.fine.mesh), 0.0)
        held_fine_system = replace(self.fine, springs=self.fine.springs + border_springs)
        with solver.factorise(self.coarse, progress) as coarse, solver.factorise(held_fine_system, progress) as fine:
            yield _FactorisedPair(self, coarse, fine, border_springs.ravel())


@dataclass(frozen=True, eq=False)
class _FactorisedPair:
    """The coarse and the fine model, acting as one factorised system. The coarse degrees of freedom come first."""

    model: SubModel
    coarse: Factorised
    fine: Factorised
    border_springs: Floats  # (6 * fine nodes,), which pull the fine model's border to the coarse displacements

    @property
    def description(self) -> str:
        return self.coarse.description

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.coarse.warnings

    @property
    def timings(self) -> Mapping[str, float]:
        coarse = self.coarse.timings
        fine = self.fine.timings
        return {stage: coarse.get(stage, 0) + fine.get(stage, 0) for stage in {*coarse, *fine}}

    def static(self, loads: Floats) -> Response:
        """Solve the coarse model under all loads (k, nodes, 6), and then the fine one with its border moved to suit."""
        interpolation = self.model.interpolation
        case_count = len(loads)
        coarse_node_count = len(self.model.coarse.mesh.nodes)
        coarse_loads = loads[:, :coarse_node_count].reshape(case_count, -1)
        fine_loads = loads[:, coarse_node_count:].reshape(case_count, -1)

        all_loads = coarse_loads + fine_loads @ interpolation
        coarse_response = self.coarse.static(all_loads.reshape(case_count, -1, 6))

        interpolated = coarse_response.displacements.reshape(case_count, -1) @ interpolation.T
        driving_loads = fine_loads + self.border_springs * interpolated
        fine_displacements = self.fine.static(driving_loads.reshape(case_count, -1, 6)).displacements
        # The coarse model carries all loads, so it also has all reactions.
        return Response(
            displacements=np.concatenate([coarse_response.displacements, fine_displacements], axis=1),
            reactions=np.concatenate([coarse_response.reactions, np.zeros_like(fine_displacements)], axis=1),
        )

    def influence(self, functionals: Sparse, dofs: Ints) -> Floats:
        """The value of each functional (r, 6 * nodes) under a unit load on each of `dofs`, as (r, len(dofs)).

        This is the transpose of `static`, so it goes the other way. The functionals load the fine model with its border
        held, and the forces in the border's springs then load the coarse model.
        """
        interpolation = self.model.interpolation
        coarse_dof_count = self.model.coarse.fixed.size
        is_fine = dofs >= coarse_dof_count
        border_dofs = node_dofs(np.flatnonzero(self.model.is_on_border))

        fine_dofs = np.r_[border_dofs, dofs[is_fine] - coarse_dof_count]
        fine_ordinates = self.fine.influence(functionals[:, coarse_dof_count:], fine_dofs)
        at_border = fine_ordinates[:, : len(border_dofs)]
        at_loaded_dofs = fine_ordinates[:, len(border_dofs) :]
        border_forces = sparse.csr_array(at_border * self.border_springs[border_dofs])
        coarse_functionals = functionals[:, :coarse_dof_count] + border_forces @ interpolation[border_dofs]

        # Each row of these gives the loads on the coarse model that stand for one unit load on either model.
        to_coarse_loads: Sparse = sparse.vstack([sparse.eye_array(coarse_dof_count), interpolation], format="csr")
        coarse_loads = to_coarse_loads[dofs]
        coarse_dofs = np.unique(coarse_loads.indices)
        ordinates = self.coarse.influence(coarse_functionals, coarse_dofs) @ coarse_loads[:, coarse_dofs].T
        ordinates[:, is_fine] += at_loaded_dofs
        return ordinates
