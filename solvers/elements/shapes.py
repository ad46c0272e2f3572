"""Shape functions of the quadrilateral and the triangle, tabulated at their integration points."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats


@dataclass(frozen=True, eq=False)
class Shape:
    """For p points and k corners; edge i runs from corner i to the next. Slopes are by natural coordinates."""

    weights: Floats  # (p,)
    values: Floats  # (p, k)
    slopes: Floats  # (p, 2, k)
    edge_bubbles: Floats  # (p, k), the quadratics that are 1 at one edge's middle
    edge_bubble_slopes: Floats  # (p, 2, k)
    edge_vectors: Floats  # (p, 2, k), covariant fields whose integral is 1 along one edge and 0 along the others
    incompatible_slopes: Floats  # (p, 2, modes)


def _quadrilateral() -> Shape:
    corner_xi, corner_eta = np.array([-1.0, 1, 1, -1]), np.array([-1.0, -1, 1, 1])
    xi, eta = corner_xi / np.sqrt(3), corner_eta / np.sqrt(3)
    along_xi, along_eta = 1 + np.outer(xi, corner_xi), 1 + np.outer(eta, corner_eta)
    zero = np.zeros(4)
    bubbles = [
        [-xi * (1 - eta), (1 - eta**2) / 2, -xi * (1 + eta), -(1 - eta**2) / 2],
        [-(1 - xi**2) / 2, -eta * (1 + xi), (1 - xi**2) / 2, -eta * (1 - xi)],
    ]
    edges = [[1 - eta, zero, -1 - eta, zero], [zero, 1 + xi, zero, xi - 1]]
    return Shape(
        weights=np.ones(4),
        values=along_xi * along_eta / 4,
        slopes=np.stack([corner_xi * along_eta, corner_eta * along_xi], axis=1) / 4,
        edge_bubbles=np.column_stack(
            [(1 - xi**2) * (1 - eta), (1 + xi) * (1 - eta**2), (1 - xi**2) * (1 + eta), (1 - xi) * (1 - eta**2)]
        )
        / 2,
        edge_bubble_slopes=np.moveaxis(np.array(bubbles), 2, 0),
        edge_vectors=np.moveaxis(np.array(edges), 2, 0) / 4,
        incompatible_slopes=np.moveaxis(np.array([[-2 * xi, zero], [zero, -2 * eta]]), 2, 0),
    )


def _triangle() -> Shape:
    values = np.full((3, 3), 1 / 6) + np.eye(3) / 2
    slopes = np.broadcast_to(np.array([[-1.0, 1, 0], [-1, 0, 1]]), (3, 2, 3))
    forward = values[:, None] * np.roll(slopes, -1, axis=2)
    backward = np.roll(values, -1, axis=1)[:, None] * slopes
    bubbles = 4 * values * np.roll(values, -1, axis=1)
    return Shape(
        np.full(3, 1 / 6), values, slopes, bubbles, 4 * (forward + backward), forward - backward, np.empty((3, 2, 0))
    )


# By the number of nodes.
SHAPES = {4: _quadrilateral(), 3: _triangle()}
