"""What can be read from the shape of a mode."""

import numpy as np

from ...core.arrays import Floats
from ...geometry import Mesh
from ...geometry.meshing.cells import counted_corners
from ...geometry.skeleton import Skeleton
from ...solvers.analyses.stations import beams_of

# With less than this share of the kinetic energy in the deck, a mode is one of the cables or the towers.
_LEAST_DECK_SHARE = 0.05
# mm. In that comparison, a rotation of the deck counts as its movement at this distance.
_ROTATION_ARM = 1000.0


def main_motion(skeleton: Skeleton, shape: Floats) -> str:
    """What a whole bridge's deck mostly does in a mode (nodes, 6), judged by its kinetic energy."""
    movements = shape[skeleton.elements.nodes].mean(axis=1)  # of each element
    translations = movements[:, :3]
    rotations = movements[:, 3:]
    weights = skeleton.weights
    is_deck = skeleton.in_role("girder", "cross girder")
    deck_squares = translations[is_deck] ** 2 + _ROTATION_ARM**2 * rotations[is_deck] ** 2
    deck_energy = weights[is_deck] @ np.sum(deck_squares, axis=1)
    if deck_energy < _LEAST_DECK_SHARE * weights @ np.sum(translations**2, axis=1):
        return "cables or towers"

    is_girder = skeleton.in_role("girder")
    ys = skeleton.points[skeleton.elements.nodes[:, 0], 1]
    arms = ys - np.average(ys[is_girder], weights=weights[is_girder])
    area, iy, iz = beams_of(skeleton).sections.T[:3]
    ux, uy, uz = translations.T
    twist = rotations[:, 0]
    squares_by_motion = {
        "longitudinal": ux**2,
        "lateral": uy**2,
        "vertical": (uz - arms * twist) ** 2,
        "torsional": twist**2 * ((iy + iz) / area + arms**2),
    }
    girder_weights = np.where(is_girder, weights, 0.0)
    return max(squares_by_motion, key=lambda motion: squares_by_motion[motion] @ girder_weights)


def elements_in_half_wave(mesh: Mesh, shape: Floats) -> float:
    """How finely the shells resolve a mode (nodes, 6).

    In a sine wave with n elements in each half wave, the root mean square of the change of rotation along an element's
    side is 2 sin(π / 2n) times that of the rotation itself. This is solved for n.
    """
    rotations = shape[counted_corners(mesh.corners), 3:]
    change_by_side = np.sum((rotations - np.roll(rotations, 1, axis=1)) ** 2, axis=2)
    # Opposite sides lie half the outline apart.
    change_by_direction = change_by_side.reshape(-1, 2, change_by_side.shape[1] // 2).mean(axis=1)
    squared_change = mesh.areas @ change_by_direction.max(axis=1)
    squared_rotation = mesh.areas @ np.sum(rotations**2, axis=2).mean(axis=1)
    sine = np.sqrt(squared_change / max(squared_rotation, 1e-300)) / 2
    return float(np.pi / 2 / np.arcsin(np.clip(sine, 1e-9, 1)))
