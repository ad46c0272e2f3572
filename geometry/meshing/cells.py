"""The shapes of a mesh's cells, and arithmetic on their outlines.

An array of outlines has a row for each element and a column for each corner. It may have any width: an outline with
fewer corners repeats its last one. Values at the corners, such as their coordinates, are laid out in the same way.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, Ints


@dataclass(frozen=True)
class CellShape:
    """A kind of cell. Its nodes are in meshio's order, in which the corners come first."""

    name: str  # as meshio has it
    corner_count: int
    node_count: int


QUADRILATERAL = CellShape("quad", corner_count=4, node_count=4)
TRIANGLE = CellShape("triangle", corner_count=3, node_count=3)
# All that a mesh can hold, in the order of its blocks.
CELL_SHAPES = (QUADRILATERAL, TRIANGLE)


@dataclass(frozen=True, eq=False)
class CellBlock:
    """Some cells of one shape."""

    shape: CellShape
    elements: Ints  # (m,), their numbers in the mesh
    nodes: Ints  # (m, shape.node_count)
    positions: Ints  # (m,), where each stands in the array of elements that the block was picked from

    @property
    def corners(self) -> Ints:
        """The nodes of the cells' outlines, (m, shape.corner_count)."""
        return self.nodes[:, : self.shape.corner_count]


def padded(rows: Floats, width: int) -> Floats:
    """An array (m, k, ...) made (m, width, ...) by repeating the last entry of each row."""
    columns = np.minimum(np.arange(width), rows.shape[1] - 1)
    return rows[:, columns]


def stacked_outlines(outlines: Sequence[Ints]) -> Ints:
    """Several arrays of outlines, one below the other, each padded to the width of the widest."""
    width = max(rows.shape[1] for rows in outlines)
    return np.concatenate([padded(rows, width) for rows in outlines])


def counted_corners(at_corners: Floats) -> Floats:
    """Of values at the corners (m, width, ...), those that count in a sum or a mean over each element.

    Every element gives the same even number of them, however far its outline is padded. A triangle counts as a
    quadrilateral with one side of no length, so it gives its last corner twice.
    """
    return padded(at_corners, QUADRILATERAL.corner_count)


def mean_over_corners(at_corners: Floats) -> Floats:
    """Each element's mean (m, ...) of values at its corners (m, width, ...). A triangle's last corner counts twice."""
    return counted_corners(at_corners).mean(axis=1)


def vector_areas(points: Floats) -> Floats:
    """Each outline's area times its normal, (m, 3) in mm², from the coordinates of its corners (m, width, 3) in mm."""
    first_diagonal = points[:, 2] - points[:, 0]
    second_diagonal = points[:, -1] - points[:, 1]
    return np.cross(first_diagonal, second_diagonal) / 2


def interior_angles(points: Floats, normals: Floats) -> Floats:
    """The angles (m, k) in degrees at the corners of polygons. They are over 180 where a corner points inwards.

    Args:
        points: The coordinates of the corners, (m, k, 3), with none repeated.
        normals: Unit vectors (m, 3), about which the corners run anticlockwise.
    """
    to_next = np.roll(points, -1, axis=1) - points
    to_previous = np.roll(points, 1, axis=1) - points
    sines = np.einsum("mki,mi->mk", np.cross(to_next, to_previous), normals)
    cosines = np.sum(to_next * to_previous, axis=2)
    return np.degrees(np.arctan2(sines, cosines)) % 360
