"""Properties of a thin-walled section with any number of cells, from its walls' mid-lines."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from ...core.arrays import Floats
from ..plates.points import pieces_of
from .section import Wall, wall_graph


@dataclass(frozen=True)
class Properties:
    """mm. Second moments are about the centroid: iy of z squared, iz of y squared, iyz of y z."""

    area: float
    centroid: tuple[float, float]
    iy: float
    iz: float
    iyz: float
    i1: float  # the larger principal moment
    i2: float
    angle: float  # degrees from y towards z, to the principal axis nearer y
    j: float
    shear_area_y: float
    shear_area_z: float
    shear_centre: tuple[float, float]
    width: float
    depth: float


def section_properties(walls: Sequence[Wall]) -> Properties | None:
    """Walls count as in the shell model, over their whole mid-lines. None if they are not one piece of one modulus."""
    found = with_shear_stresses(walls)
    return found and found[0]


def with_shear_stresses(walls: Sequence[Wall]) -> tuple[Properties, Floats] | None:
    """The stresses (3, pieces, 9) run evenly along each piece of `wall_graph`, on its mid-line.

    They are for a unit Vy and Vz through the shear centre, and a unit torque.
    """
    nodes, pieces, owners = wall_graph(walls)
    materials = {(wall.material.youngs_modulus, wall.material.poisson_ratio) for wall in walls}
    if pieces_of(len(nodes), *pieces.T).any() or len(materials) > 1:
        return None
    thickness = np.array([wall.thickness for wall in walls])[owners]
    along = nodes[pieces[:, 1]] - nodes[pieces[:, 0]]
    length = np.linalg.norm(along, axis=1)
    along, areas = along / length[:, None], thickness * length
    across = along[:, ::-1] * [-1, 1]
    centroid = areas @ nodes[pieces].mean(axis=1) / areas.sum()
    middle = nodes[pieces].mean(axis=1) - centroid

    def moments(vectors: Floats, weights: Floats) -> Floats:
        return (vectors.T * weights) @ vectors

    own = moments(across, areas * thickness**2 / 12)
    inertia = moments(middle, areas) + moments(along, areas * length**2 / 12) + own
    (iz, iyz), (_, iy) = inertia

    # Warping varies linearly along a wall, and shear flow balances at each junction: a network of conductances t / L.
    slope = sparse.csr_array((np.outer(1 / length, [-1, 1]).ravel(), pieces.ravel(), 2 * np.arange(len(pieces) + 1)))
    network = (slope.T @ sparse.diags_array(areas) @ slope).tocsc()

    def mean_stresses(sources: Floats) -> Floats:
        return slope @ np.r_[0.0, spsolve(network[1:, 1:], sources[1:])]

    arm = middle[:, 0] * along[:, 1] - middle[:, 1] * along[:, 0]
    twisting = arm + mean_stresses(-slope.T @ (areas * arm))
    j = areas @ twisting**2 + areas @ thickness**2 / 3

    shear_areas, torques, stresses, s = [], [], [], np.linspace(0, 1, 9)[:, None]
    for gradient in np.linalg.inv(inertia):
        # Under a unit shear force the normal stress changes along the girder at this rate, at each end of a piece.
        start, end = ((nodes[pieces] - centroid) @ gradient).T
        sources = areas[:, None] * np.column_stack([2 * start + end, start + 2 * end]) / 6
        mean = mean_stresses(np.bincount(pieces.ravel(), sources.ravel()))
        stresses.append((mean + length * ((2 * start + end) / 6 - start * s - (end - start) * s**2 / 2)).T)
        varying = length**2 * ((start + end) ** 2 / 48 + (end - start) ** 2 / 720)
        # Each wall also carries a little across its thickness, by its own bending.
        through = thickness**2 / 12 * (across @ gradient)
        shear_areas.append(float(1 / (areas @ (mean**2 + varying + 1.2 * through**2))))
        torques.append(float(areas @ (mean * arm + through * np.sum(middle * along, axis=1))))

    i2, i1 = np.linalg.eigvalsh(inertia)
    iyz = 0.0 if abs(iyz) < 1e-12 * i1 else iyz
    angle = math.degrees(math.atan(2 * iyz / (iz - iy)) / 2) if abs(iz - iy) > 1e-12 * i1 else 45.0 * np.sign(iyz)
    centre = centroid + np.array([torques[1], -torques[0]])
    width, depth = np.ptp(nodes, axis=0)
    properties = Properties(
        area=float(areas.sum()),
        centroid=_pair(centroid),
        iy=float(iy),
        iz=float(iz),
        iyz=float(iyz),
        i1=float(i1),
        i2=float(i2),
        angle=float(angle) + 0.0,
        j=float(j),
        shear_area_y=shear_areas[0],
        shear_area_z=shear_areas[1],
        shear_centre=_pair(centre),
        width=float(width),
        depth=float(depth),
    )
    return properties, np.array([*stresses, np.tile(twisting / j, (len(s), 1)).T])


def _pair(point: Floats) -> tuple[float, float]:
    y, z = point.round(6) + 0.0
    return float(y), float(z)
