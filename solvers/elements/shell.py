"""The flat shell element with six degrees of freedom a node, for many elements of one shape at once.

Bending and transverse shear: Katili's discrete Kirchhoff-Mindlin elements, DKMQ and DKMT.
Membrane: Wilson and Taylor's incompatible modes on the quadrilateral, constant strain on the triangle,
with Hughes and Brezzi's drilling rotation. A warped quadrilateral is tied to its mean plane by rigid offsets.
"""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, Ints, unit
from ...core.threads import cached_property
from ...geometry import Mesh
from ...geometry.meshing.mesh import vector_areas
from ...geometry.plates.outline import plane_axes
from .shapes import SHAPES, Shape

SHEAR_FACTOR = 5 / 6
# The drilling rotation is tied to the membrane's mean rotation with the full shear modulus. Its variation within the
# element is tied with this share only. With more, coarse curved shells lock; with less, a moment put into one node's
# rotation sends a zigzag of rotations far along the plate.
DRILLING_VARIATION = 0.1


@dataclass(frozen=True, eq=False)
class Shells:
    """m elements of k nodes, with p integration points each. Degrees of freedom run ux, uy, uz, rx, ry, rz by node."""

    corners: Floats  # (m, k, 3)
    thickness: Floats  # (m,)
    youngs_modulus: Floats  # (m,)
    poisson_ratio: Floats  # (m,)

    @classmethod
    def of(cls, mesh: Mesh, elements: Ints, nodes: Ints) -> "Shells":
        modulus, ratio = mesh.material("youngs_modulus")[elements], mesh.material("poisson_ratio")[elements]
        return cls(mesh.nodes[nodes], mesh.thickness[elements], modulus, ratio)

    def distinct(self) -> tuple["Shells", Ints]:
        """One of each shape, and the index of each element's own among them. A regular mesh has few."""
        shapes = (self.corners[:, 1:] - self.corners[:, :1]).reshape(len(self.corners), -1).round(7) + 0.0
        keys = np.column_stack([shapes, self.thickness, self.youngs_modulus, self.poisson_ratio])
        _, first, index = np.unique(keys.view(f"V{8 * keys.shape[1]}").ravel(), return_index=True, return_inverse=True)
        return Shells(
            self.corners[first], self.thickness[first], self.youngs_modulus[first], self.poisson_ratio[first]
        ), index

    def stiffness(self) -> Floats:
        """(m, 6k, 6k) in global axes."""
        membrane, plate = self._to_local
        return _congruent(membrane, self._membrane[0]) + _congruent(plate, self._plate[0])

    def stresses(self) -> tuple[Floats, Floats]:
        """Stresses xx, yy, xy in `axes` for unit global displacements, each (m, p, 3, 6k).

        The first is the mid-surface stress, the second what bending adds on the top face.
        """
        membrane, plate = self._to_local
        elasticity = self._elasticity[:, None]
        curvatures = self._plate[1] * (self.thickness / 2)[:, None, None, None]
        return elasticity @ self._membrane[1] @ membrane[:, None], elasticity @ curvatures @ plate[:, None]

    def gradients(self) -> Floats:
        """(m, p, 3, 2, 6k): the slopes along the element's x and y, of its displacement along each of `axes`.

        That of the deflection is the shear strain less the rotation, which is far nearer the truth than the slope of a
        flat element, and lets a single element between two stiffeners buckle.
        """
        (membrane, plate), k = self._to_local, self.corners.shape[1]
        in_plane = [self._slopes @ membrane[:, None, part * k : (part + 1) * k] for part in (0, 1)]
        shears, bubbles = self._plate[2:]
        rotations = np.einsum("pe,mced->mpcd", self._shape.edge_bubbles, bubbles.reshape(-1, 2, k, 3 * k))
        rotations[:, :, 0, k : 2 * k] += self._shape.values
        rotations[:, :, 1, 2 * k :] += self._shape.values
        return np.stack([*in_plane, (shears - rotations) @ plate[:, None]], axis=2)

    def geometric_stiffness(self, stresses: Floats) -> Floats:
        """(m, 6k, 6k) under mid-surface stresses (m, p, 3). Tension stiffens."""
        gradients = self.gradients()
        weighted = stress_tensors(stresses * self.volumes[..., None])[:, :, None] @ gradients
        m, width = len(gradients), gradients.shape[-1]
        return gradients.reshape(m, -1, width).mT @ weighted.reshape(m, -1, width)

    def thermal_forces(self, strains: Floats) -> Floats:
        """The nodal forces (m, 6k) that stand for free strains (m, 4) at the corners."""
        work = np.einsum("mpc,mpcd->md", self._pressures(strains) * self.volumes[..., None], self._membrane[1])
        return np.einsum("md,mdg->mg", work, self._to_local[0])

    def thermal_stresses(self, strains: Floats) -> Floats:
        """The mid-surface stresses (m, p, 3) that those strains give while the nodes are held."""
        pressures, (modes, stiffness) = self._pressures(strains), self._membrane[2:]
        work = np.einsum("mpc,mpcd->md", pressures * self.volumes[..., None], modes)
        relaxed = self._elasticity[:, None] @ modes @ np.linalg.solve(stiffness, work[..., None])[:, None]
        return relaxed[..., 0] - pressures

    def _pressures(self, strains: Floats) -> Floats:
        values = self._shape.values
        return (strains[:, : values.shape[1]] @ values.T)[..., None] * self._elasticity[:, None, :, :2].sum(axis=3)

    @cached_property
    def volumes(self) -> Floats:
        return self.point_areas * self.thickness[:, None]

    @cached_property
    def axes(self) -> Floats:
        """(m, 3, 3), rows: the element's x, y and normal."""
        return plane_axes(unit(vector_areas(self.corners[:, [0, 1, 2, -1]])))

    @cached_property
    def points(self) -> Floats:
        """The integration points (m, p, 3)."""
        return self._shape.values @ self.corners

    @cached_property
    def point_areas(self) -> Floats:
        """The area (m, p) that each integration point stands for."""
        return self._determinants * self._shape.weights

    @cached_property
    def nodal_areas(self) -> Floats:
        """The integral (m, k) of each node's shape function."""
        return self.point_areas @ self._shape.values

    @property
    def _shape(self) -> Shape:
        return SHAPES[self.corners.shape[1]]

    @cached_property
    def _local(self) -> Floats:
        return (self.corners - self.corners.mean(axis=1, keepdims=True)) @ self.axes.mT

    @cached_property
    def _jacobians(self) -> Floats:
        return self._shape.slopes @ self._local[:, None, :, :2]

    @cached_property
    def _determinants(self) -> Floats:
        j = self._jacobians
        return j[..., 0, 0] * j[..., 1, 1] - j[..., 0, 1] * j[..., 1, 0]

    @cached_property
    def _inverses(self) -> Floats:
        return _adjugate(self._jacobians) / self._determinants[..., None, None]

    @cached_property
    def _slopes(self) -> Floats:
        return self._inverses @ self._shape.slopes

    @cached_property
    def _shear_modulus(self) -> Floats:
        return self.youngs_modulus / (2 * (1 + self.poisson_ratio))

    @cached_property
    def _elasticity(self) -> Floats:
        matrix = np.zeros((len(self.corners), 3, 3))
        matrix[:, 0, 0] = matrix[:, 1, 1] = self.youngs_modulus / (1 - self.poisson_ratio**2)
        matrix[:, 0, 1] = matrix[:, 1, 0] = self.poisson_ratio * matrix[:, 0, 0]
        matrix[:, 2, 2] = self._shear_modulus
        return matrix

    @cached_property
    def _to_local(self) -> tuple[Floats, Floats]:
        """From global displacements to (u, v, drilling) and to (w, beta_x, beta_y), each (m, 3k, 6k).

        Local degrees of freedom run by kind, then by node. A fibre at height z moves by z * beta in the plane.
        """
        m, k, _ = self.corners.shape
        x, y, normal = np.moveaxis(self.axes, 1, 0)
        membrane, plate = np.zeros((2, m, 3, k, k, 6))
        for node in range(k):
            warp = self._local[:, node, 2:]
            membrane[:, 0, node, node] = np.hstack([x, -warp * y])
            membrane[:, 1, node, node] = np.hstack([y, warp * x])
            membrane[:, 2, node, node, 3:] = plate[:, 0, node, node, :3] = normal
            plate[:, 1, node, node, 3:] = y
            plate[:, 2, node, node, 3:] = -x
        return membrane.reshape(m, 3 * k, 6 * k), plate.reshape(m, 3 * k, 6 * k)

    @cached_property
    def _membrane(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Stiffness (m, 3k, 3k) and strains (m, p, 3, 3k) with the incompatible modes condensed; then the modes'."""
        m, p, _, k = self._slopes.shape
        # Taylor's correction: with the centre's Jacobian the modes do no work under constant stress.
        modes = _adjugate(self._jacobians.mean(axis=1, keepdims=True)) @ self._shape.incompatible_slopes
        modes = modes / self._determinants[..., None, None]
        strains = np.concatenate([_strains(self._slopes), np.zeros((m, p, 3, k)), _strains(modes)], axis=3)
        drilling = np.broadcast_to(-self._shape.values, (m, p, k))
        slip = np.concatenate([_spin(self._slopes), drilling, _spin(modes)], axis=2)

        volumes = self.volumes
        mean = (volumes[:, None] @ slip) / volumes.sum(axis=1)[:, None, None]
        slip = mean + np.sqrt(DRILLING_VARIATION) * (slip - mean)
        stiffness = _integrate(strains, self._elasticity, volumes)
        stiffness += _integrate(slip[:, :, None], self._shear_modulus[:, None, None], volumes)

        n = 3 * k
        condensed = -np.linalg.solve(stiffness[:, n:, n:], stiffness[:, n:, :n])
        return (
            stiffness[:, :n, :n] + stiffness[:, :n, n:] @ condensed,
            strains[..., :n] + strains[..., n:] @ condensed[:, None],
            strains[..., n:],
            stiffness[:, n:, n:],
        )

    @cached_property
    def _plate(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Stiffness (m, 3k, 3k), curvatures (m, p, 3, 3k), shears (m, p, 2, 3k) and the edges' own rotations."""
        m, p, _, k = self._slopes.shape
        sides = np.roll(self._local[..., :2], -1, axis=1) - self._local[..., :2]
        lengths = np.linalg.norm(sides, axis=2, keepdims=True)
        cosines, sines = sides[..., :1] / lengths, sides[..., 1:] / lengths
        start, end = np.eye(k), np.roll(np.eye(k), 1, axis=1)
        # Each edge acts as a Timoshenko beam. What its nodes leave of dw/ds + beta_s is shared between a quadratic
        # rotation and a constant shear strain, in the ratio 1 : phi.
        mean = (start + end) / 2
        misfit = np.concatenate([(end - start) / lengths, cosines * mean, sines * mean], axis=2)
        phi = (2 * self.thickness**2 / (SHEAR_FACTOR * (1 - self.poisson_ratio)))[:, None, None] / lengths**2
        bubbles = -1.5 * misfit / (1 + phi)
        bubble_rotations = np.concatenate([cosines * bubbles, sines * bubbles], axis=1)

        curvatures = _strains(self._inverses @ self._shape.edge_bubble_slopes) @ bubble_rotations[:, None]
        curvatures += np.concatenate([np.zeros((m, p, 3, k)), _strains(self._slopes)], axis=3)
        shears = self._inverses @ self._shape.edge_vectors @ (lengths * misfit * phi / (1 + phi))[:, None]

        volumes = self.volumes
        stiffness = _integrate(curvatures, self._elasticity, volumes * self.thickness[:, None] ** 2 / 12)
        stiffness += _integrate(shears, SHEAR_FACTOR * self._shear_modulus[:, None, None] * np.eye(2), volumes)
        return stiffness, curvatures, shears, bubble_rotations


def stress_tensors(stresses: Floats) -> Floats:
    """(..., 2, 2) from xx, yy, xy."""
    return stresses[..., [[0, 2], [2, 1]]]


def _adjugate(matrices: Floats) -> Floats:
    return matrices[..., ::-1, ::-1].mT * np.array([[1, -1], [-1, 1]])


def _strains(slopes: Floats) -> Floats:
    """xx, yy, xy (..., 3, 2k) of a plane vector field whose functions have `slopes` (..., 2, k)."""
    k = slopes.shape[-1]
    strains = np.zeros((*slopes.shape[:-2], 3, 2 * k))
    strains[..., 0, :k] = strains[..., 2, k:] = slopes[..., 0, :]
    strains[..., 1, k:] = strains[..., 2, :k] = slopes[..., 1, :]
    return strains


def _spin(slopes: Floats) -> Floats:
    """(dv/dx - du/dy) / 2 as (..., 2k)."""
    return np.concatenate([-slopes[..., 1, :], slopes[..., 0, :]], axis=-1) / 2


def _integrate(operator: Floats, modulus: Floats, weights: Floats) -> Floats:
    """The sum over points of B' D B w, for B (m, p, c, n), D (m, c, c) and w (m, p)."""
    m, _, _, n = operator.shape
    weighted = modulus[:, None] @ operator * weights[..., None, None]
    return operator.reshape(m, -1, n).mT @ weighted.reshape(m, -1, n)


def _congruent(transform: Floats, matrix: Floats) -> Floats:
    return transform.mT @ matrix @ transform
