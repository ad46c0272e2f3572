"""The two-node Timoshenko beam with a rigid offset, for many elements at once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from ...core.arrays import Bools, Floats, Ints, Sparse
from ...geometry import Mesh
from ...geometry.beams import Members
from ..system import node_dofs


@dataclass(frozen=True, eq=False)
class Beams:
    """k elements, each as six independent ways to deform. Those match N, Vy, Vz, Mx, My and Mz at its middle."""

    lengths: Floats  # (k,)
    axes: Floats  # (k, 3, 3), rows
    offsets: Floats  # (k, 3)
    sections: Floats  # (k, 6): area, iy, iz, j, shear areas along y and z
    moduli: Floats  # (k, 2): E and G
    released: Bools  # (k, 6)

    @classmethod
    def of(cls, mesh: Mesh, members: Members) -> "Beams":
        beams = members.beams
        moduli = [
            (b.material.youngs_modulus, b.material.youngs_modulus / (2 + 2 * b.material.poisson_ratio)) for b in beams
        ]
        spans = np.diff(mesh.nodes[members.nodes], axis=1)[:, 0]
        lengths = np.linalg.norm(spans, axis=1)
        # From the nodes themselves, so that a rigid motion strains nothing however they were rounded.
        along = spans / lengths[:, None]
        across = np.cross(members.by_element([beam.axes[2] for beam in beams], 3), along)
        across /= np.linalg.norm(across, axis=1, keepdims=True)
        return cls(
            lengths,
            np.stack([along, across, np.cross(along, across)], axis=1),
            members.by_element([beam.offset for beam in beams], 3),
            members.by_element([beam.section.values() for beam in beams], 6),
            members.by_element(moduli, 2),
            np.broadcast_to(members.released, (len(lengths), 6)),
        )

    @cached_property
    def deformations(self) -> Floats:
        """(k, 6, 12): how far the middle, carried rigidly by the second node, moves against the first."""
        half = self.lengths[:, None] * self.axes[:, 0] / 2
        turn = np.zeros((len(half), 6, 6))
        turn[:, :3, :3] = turn[:, 3:, 3:] = self.axes
        return turn @ np.concatenate([-rigid_motion(self.offsets + half), rigid_motion(self.offsets - half)], axis=2)

    @cached_property
    def stiffnesses(self) -> Floats:
        """(k, 6): the section force for a unit of each deformation."""
        area, iy, iz, j, shear_y, shear_z = self.sections.T
        (e, g), length = self.moduli.T, self.lengths
        sway = [
            1 / (length**2 / (12 * e * inertia) + 1 / (g * shear)) for inertia, shear in ((iz, shear_y), (iy, shear_z))
        ]
        return np.column_stack([e * area, *sway, g * j, e * iy, e * iz]) / length[:, None] * ~self.released

    def stiffness(self) -> Floats:
        """(k, 12, 12) in global axes."""
        return self.deformations.mT @ (self.stiffnesses[..., None] * self.deformations)

    @staticmethod
    def functionals(nodes: Ints, rows: Floats, size: int) -> Sparse:
        """(k * r, size), from r rows (k, r, 12) on the two `nodes` (k, 2) of each of some elements."""
        count = rows.shape[0] * rows.shape[1]
        entries = rows.ravel(), node_dofs(nodes).repeat(rows.shape[1], axis=0).ravel(), 12 * np.arange(count + 1)
        return sparse.csr_array(entries, (count, size))

    def section_forces(self, moved: Floats, strains: Floats | float) -> Floats:
        """(k, 6) at each middle, from the ends' displacements (k, 2, 6) and the free thermal strains."""
        deformed = np.einsum("kcd,kd->kc", self.deformations, moved.reshape(-1, 12))
        deformed[:, 0] -= self.lengths * strains
        return self.stiffnesses * deformed

    def geometric_stiffness(self, tensions: Floats) -> Floats:
        """(k, 12, 12) under axial forces (k,), with cubic deflections. Moments add nothing to it.

        A cable or a joint stays straight.
        """
        ends = np.zeros((len(tensions), 2, 6, 12))
        ends[:, 0, :, :6] = ends[:, 1, :, 6:] = np.kron(np.eye(2), self.axes) @ rigid_motion(self.offsets)
        change, length = ends[:, 1] - ends[:, 0], self.lengths[:, None]
        area, iy, iz = self.sections.T[:3]
        # The mean square of a cubic's slope is the sum of the squares of these three.
        slopes = [change[:, 3] / length * np.sqrt((iy + iz) / area)[:, None]]
        for along, about, sign in ((1, 5, 1), (2, 4, -1)):
            chord = change[:, along] / length
            slopes += [chord, change[:, about] / 12**0.5, (chord - sign * ends[:, :, about].mean(axis=1)) / 5**0.5]
        rows = np.stack(slopes, axis=1)
        rows[np.flatnonzero(self.released.any(axis=1))[:, None], [0, 2, 3, 5, 6]] = 0.0
        return (tensions * self.lengths)[:, None, None] * rows.mT @ rows

    def mass(self, densities: Floats) -> Floats:
        """(k, 12, 12): half at each end of the beam's own axis, with its inertia in twist."""
        area, iy, iz = self.sections.T[:3]
        own = np.zeros((len(area), 6, 6))
        own[:, :3, :3] = area[:, None, None] * np.eye(3)
        own[:, 3:, 3:] = (iy + iz)[:, None, None] * self.axes[:, 0, :, None] * self.axes[:, 0, None]
        arm = rigid_motion(self.offsets)
        return np.kron(np.eye(2), arm.mT @ own @ arm) * (densities * self.lengths / 2)[:, None, None]


def rigid_motion(arms: Floats) -> Floats:
    """(k, 6, 6): the displacement and rotation at the end of each rigid arm (k, 3), for those at its root."""
    motion = np.tile(np.eye(6), (len(arms), 1, 1))
    motion[:, :3, 3:] = np.cross(np.eye(3), arms[:, None]).mT
    return motion
