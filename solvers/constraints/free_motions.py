"""The rigid motions that the supports of a body leave free."""

import numpy as np

from ...core.arrays import Bools, Floats, point_as_text, unit_vectors
from ...geometry.plates.outline import TOLERANCE
from ...geometry.structure import FREEDOMS

# A global axis is among the free axes of rotation if the cosine of its angle to them is larger than this.
_PARALLEL = 0.9999


def free_motions(points: Floats, held: Bools) -> list[str]:
    """The free motions as words for a message, such as "move freely along x (ux)". The list is empty if none is free.

    Args:
        points: The nodes of one rigid body, (nodes, 3) in mm.
        held: Whether each degree of freedom is fixed or has a spring, (nodes, 6).
    """
    motions = []
    sliding_axes = [axis for axis in range(3) if not held[:, axis].any()]
    if sliding_axes:
        names = [f"{'xyz'[axis]} ({FREEDOMS[axis]})" for axis in sliding_axes]
        motions.append("move freely along " + ", ".join(names))
    names = _names_of_rotation_axes(_free_rotation_axes(points, held))
    if names:
        motions.append("rotate freely about " + ", ".join(names))
    return motions


def _free_rotation_axes(points: Floats, held: Bools) -> Floats:
    """Unit vectors (k, 3), at right angles to each other, about which the body can rotate without moving a support."""
    # Each row says how far a unit rotation about x, y and z moves one held degree of freedom, in mm.
    # The rows of zeros see to it that the decomposition gives three axes.
    rows = [np.zeros((3, 3))]
    body_size = float(np.linalg.norm(np.ptp(points, axis=0)))
    is_rotation_held = held[:, 3:].any(axis=0)
    rows.append(body_size * np.eye(3)[is_rotation_held])
    for axis in range(3):
        if held[:, axis].any():
            lever_arms = np.cross(points[held[:, axis]], np.eye(3)[axis])
            # A translation of the whole body can undo the mean of these movements.
            rows.append(lever_arms - lever_arms.mean(axis=0))
    movements = np.concatenate(rows)
    _, _, principal_axes = np.linalg.svd(movements, full_matrices=False)
    largest_movements = abs(movements @ principal_axes.T).max(axis=0)
    return principal_axes[largest_movements < 3 * TOLERANCE]


def _names_of_rotation_axes(free_axes: Floats) -> list[str]:
    """The global axes that are free. If a skew axis is free as well, its direction follows."""
    global_axes = [axis for axis in range(3) if np.linalg.norm(free_axes[:, axis]) > _PARALLEL]
    names = [f"{'xyz'[axis]} ({FREEDOMS[3 + axis]})" for axis in global_axes]
    if len(free_axes) > len(global_axes):
        skew_parts = free_axes.copy()
        skew_parts[:, global_axes] = 0.0
        longest = skew_parts[np.linalg.norm(skew_parts, axis=1).argmax()]
        names.append(point_as_text(unit_vectors(longest)))
    return names
