"""The two-node Timoshenko beam with a rigid offset, for many elements at once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from ...core.arrays import Bools, Floats, Ints, Sparse
from ...geometry import Mesh
from ...geometry.beams import Members
from ..dofs import node_dofs


@dataclass(frozen=True, eq=False)
class Beams:
    """k beam elements, in mm, N and MPa. The 12 degrees of freedom of each are global, and run node by node.

    An element has six independent ways to deform. They match the section forces N, Vy, Vz, Mx, My and Mz at its middle.
    """

    lengths: Floats  # (k,)
    axes: Floats  # (k, 3, 3), as rows: along the element, and the section's y and z
    offsets: Floats  # (k, 3), from the nodes to the beam's own axis
    sections: Floats  # (k, 6): the area, Iy, Iz, the torsion constant, and the shear areas along y and z
    moduli: Floats  # (k, 2): E and G
    released: Bools  # (k, 6): the section forces that an element does not carry

    @classmethod
    def of(cls, mesh: Mesh, members: Members) -> "Beams":
        """The elements of some members, whose nodes are those of the mesh."""
        beams = members.beams
        spans = np.diff(mesh.nodes[members.nodes], axis=1)[:, 0]
        lengths = np.linalg.norm(spans, axis=1)
        # The axes come from the nodes themselves, so that a rigid motion strains nothing however they were rounded.
        x_axes = spans / lengths[:, None]
        y_axes = np.cross(members.by_element([beam.axes[2] for beam in beams], 3), x_axes)
        y_axes /= np.linalg.norm(y_axes, axis=1, keepdims=True)
        z_axes = np.cross(x_axes, y_axes)

        youngs_modulus = members.by_element([beam.material.youngs_modulus for beam in beams])
        poisson_ratio = members.by_element([beam.material.poisson_ratio for beam in beams])
        shear_modulus = youngs_modulus / (2 + 2 * poisson_ratio)
        return cls(
            lengths=lengths,
            axes=np.stack([x_axes, y_axes, z_axes], axis=1),
            offsets=members.by_element([beam.offset for beam in beams], 3),
            sections=members.by_element([beam.section.values() for beam in beams], 6),
            moduli=np.column_stack([youngs_modulus, shear_modulus]),
            released=np.broadcast_to(members.released, (len(lengths), 6)),
        )

    @cached_property
    def deformations(self) -> Floats:
        """The six deformations for a unit of each degree of freedom, (k, 6, 12).

        Each node carries the element's middle on a rigid arm. A deformation is how far the end of the second arm moves
        or turns against the end of the first, in the element's axes.
        """
        half_spans = self.lengths[:, None] * self.axes[:, 0] / 2
        by_first_node = rigid_motion(self.offsets + half_spans)
        by_second_node = rigid_motion(self.offsets - half_spans)
        return self._transformations() @ np.concatenate([-by_first_node, by_second_node], axis=2)

    @cached_property
    def stiffnesses(self) -> Floats:
        """The section force for a unit of each deformation, (k, 6). It is zero where that force is released."""
        area, iy, iz, torsion_constant, shear_area_y, shear_area_z = self.sections.T
        youngs_modulus, shear_modulus = self.moduli.T

        def against_sway(inertia: Floats, shear_area: Floats) -> Floats:
            bending_flexibility = self.lengths**2 / (12 * youngs_modulus * inertia)
            shear_flexibility = 1 / (shear_modulus * shear_area)
            return 1 / (bending_flexibility + shear_flexibility)

        rigidities = [
            youngs_modulus * area,
            against_sway(iz, shear_area_y),
            against_sway(iy, shear_area_z),
            shear_modulus * torsion_constant,
            youngs_modulus * iy,
            youngs_modulus * iz,
        ]
        return np.where(self.released, 0.0, np.column_stack(rigidities) / self.lengths[:, None])

    def stiffness(self) -> Floats:
        """The elastic stiffness matrices, (k, 12, 12)."""
        return self.deformations.mT @ (self.stiffnesses[..., None] * self.deformations)

    def tangent_stiffness(self, tensions: Floats) -> Floats:
        """The stiffness matrices (k, 12, 12) of elements that have axial forces (k,) before any load acts."""
        if not np.any(tensions):
            return self.stiffness()
        return self.stiffness() + self.geometric_stiffness(tensions)

    @staticmethod
    def functionals(nodes: Ints, rows: Floats, size: int) -> Sparse:
        """Rows of weights on single elements, as rows (k * r, size) on all degrees of freedom.

        Args:
            nodes: The two nodes of each element, (k, 2).
            rows: For each element, r rows on its own degrees of freedom, (k, r, 12).
            size: The number of degrees of freedom of the whole model.
        """
        element_count, rows_per_element, dof_count = rows.shape
        row_count = element_count * rows_per_element
        columns = node_dofs(nodes).repeat(rows_per_element, axis=0)
        row_starts = dof_count * np.arange(row_count + 1)
        return sparse.csr_array((rows.ravel(), columns.ravel(), row_starts), (row_count, size))

    def section_forces(self, moved: Floats, strains: Floats | float) -> Floats:
        """N, Vy, Vz, Mx, My and Mz at the middle of each element, (k, 6).

        Args:
            moved: The displacements of each element's two nodes, (k, 2, 6).
            strains: The free thermal strain of each element (k,), or one for all.
        """
        deformations = np.einsum("kcd,kd->kc", self.deformations, moved.reshape(-1, 12))
        deformations[:, 0] -= self.lengths * strains
        return self.stiffnesses * deformations

    def geometric_stiffness(self, tensions: Floats) -> Floats:
        """The geometric stiffness matrices (k, 12, 12) under axial forces (k,). Moments add nothing to them.

        The deflections are cubic. An element with a release, which is a cable or a joint, stays straight.
        """
        # The displacements of the two ends of the beam's own axis, in the element's axes.
        at_one_end = self._transformations() @ rigid_motion(self.offsets)
        at_ends = np.zeros((len(tensions), 2, 6, 12))
        at_ends[:, 0, :, :6] = at_one_end
        at_ends[:, 1, :, 6:] = at_one_end
        change = at_ends[:, 1] - at_ends[:, 0]
        lengths = self.lengths[:, None]
        is_straight = self.released.any(axis=1, keepdims=True)

        # The mean square of the fibres' slopes is the sum of the squares of these terms: one for the twist, and three
        # for the cubic in each plane.
        area, iy, iz = self.sections.T[:3]
        polar_radius = np.sqrt((iy + iz) / area)[:, None]
        twist = change[:, 3] / lengths * polar_radius
        terms = [np.where(is_straight, 0.0, twist)]
        # The slope of uy is rz, and the slope of uz is -ry.
        for deflection, rotation, sign in ((1, 5, 1), (2, 4, -1)):
            chord_slope = change[:, deflection] / lengths
            single_curvature = change[:, rotation] / 12**0.5
            double_curvature = (chord_slope - sign * at_ends[:, :, rotation].mean(axis=1)) / 5**0.5
            terms.append(chord_slope)
            terms.append(np.where(is_straight, 0.0, single_curvature))
            terms.append(np.where(is_straight, 0.0, double_curvature))
        rows = np.stack(terms, axis=1)
        return (tensions * self.lengths)[:, None, None] * rows.mT @ rows

    def mass(self, densities: Floats) -> Floats:
        """The mass matrices (k, 12, 12) in tonnes, for densities (k,) in t/mm³.

        Half of an element's mass lies at each end of the beam's own axis, with half of its inertia in twist.
        """
        area, iy, iz = self.sections.T[:3]
        x_axes = self.axes[:, 0]
        of_section = np.zeros((len(area), 6, 6))
        of_section[:, :3, :3] = area[:, None, None] * np.eye(3)
        of_section[:, 3:, 3:] = (iy + iz)[:, None, None] * x_axes[:, :, None] * x_axes[:, None]
        to_own_axis = rigid_motion(self.offsets)
        at_one_node = to_own_axis.mT @ of_section @ to_own_axis
        return np.kron(np.eye(2), at_one_node) * (densities * self.lengths / 2)[:, None, None]

    def _transformations(self) -> Floats:
        """The matrices (k, 6, 6) that turn a translation and a rotation from global axes to the element's."""
        transformations = np.zeros((len(self.axes), 6, 6))
        transformations[:, :3, :3] = self.axes
        transformations[:, 3:, 3:] = self.axes
        return transformations


def rigid_motion(arms: Floats) -> Floats:
    """The matrices (k, 6, 6) from the translation and rotation at the root of rigid arms (k, 3) to those at the end."""
    motion = np.tile(np.eye(6), (len(arms), 1, 1))
    motion[:, :3, 3:] = np.cross(np.eye(3), arms[:, None]).mT
    return motion
