"""The two-node Timoshenko beam with a rigid offset, for many elements at once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..core._arrays import Floats
from ..geometry import Mesh
from ..geometry._beams import Members


@dataclass(frozen=True, eq=False)
class Beams:
    """k elements, each as six independent ways to deform. Those match N, Vy, Vz, Mx, My and Mz at its middle."""

    lengths: Floats  # (k,)
    axes: Floats  # (k, 3, 3), rows
    offsets: Floats  # (k, 3)
    sections: Floats  # (k, 6): area, iy, iz, j, shear areas along y and z
    moduli: Floats  # (k, 2): E and G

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
        across = np.cross(members.by_element([beam._axes[2] for beam in beams], 3), along)
        across /= np.linalg.norm(across, axis=1, keepdims=True)
        return cls(
            lengths,
            np.stack([along, across, np.cross(along, across)], axis=1),
            members.by_element([beam.offset for beam in beams], 3),
            members.by_element([beam.section._values() for beam in beams], 6),
            members.by_element(moduli, 2),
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
        return np.column_stack([e * area, *sway, g * j, e * iy, e * iz]) / length[:, None]

    def stiffness(self) -> Floats:
        """(k, 12, 12) in global axes."""
        return self.deformations.mT @ (self.stiffnesses[..., None] * self.deformations)


def rigid_motion(arms: Floats) -> Floats:
    """(k, 6, 6): the displacement and rotation at the end of each rigid arm (k, 3), for those at its root."""
    motion = np.tile(np.eye(6), (len(arms), 1, 1))
    motion[:, :3, 3:] = np.cross(np.eye(3), arms[:, None]).mT
    return motion
