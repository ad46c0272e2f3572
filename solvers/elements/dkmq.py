"""The four-node flat shell, integrated at 2 × 2 Gauss points."""

from typing import ClassVar

import numpy as np

from ...core.arrays import Floats
from ...geometry.meshing.cells import QUADRILATERAL
from .flat_shell import FlatShell
from .shape_functions import ShapeFunctions


def _tabulate() -> ShapeFunctions:
    """The bilinear functions on the square from -1 to 1. Integration point i is the one nearest to corner i."""
    corner_xi = np.array([-1.0, 1, 1, -1])
    corner_eta = np.array([-1.0, -1, 1, 1])
    xi = corner_xi / np.sqrt(3)
    eta = corner_eta / np.sqrt(3)
    zero = np.zeros(4)

    along_xi = 1 + np.outer(xi, corner_xi)
    along_eta = 1 + np.outer(eta, corner_eta)
    bubbles = [(1 - xi**2) * (1 - eta), (1 + xi) * (1 - eta**2), (1 - xi**2) * (1 + eta), (1 - xi) * (1 - eta**2)]
    # The next three tables have a row for ξ and one for η. Each entry holds the values at all four points.
    bubble_derivatives = [
        [-xi * (1 - eta), (1 - eta**2) / 2, -xi * (1 + eta), -(1 - eta**2) / 2],
        [-(1 - xi**2) / 2, -eta * (1 + xi), (1 - xi**2) / 2, -eta * (1 - xi)],
    ]
    edge_vectors = [
        [1 - eta, zero, -1 - eta, zero],
        [zero, 1 + xi, zero, xi - 1],
    ]
    # The incompatible modes are 1 - ξ² and 1 - η².
    incompatible_derivatives = [
        [-2 * xi, zero],
        [zero, -2 * eta],
    ]
    return ShapeFunctions(
        weights=np.ones(4),
        values=along_xi * along_eta / 4,
        derivatives=np.stack([corner_xi * along_eta, corner_eta * along_xi], axis=1) / 4,
        edge_bubbles=np.column_stack(bubbles) / 2,
        edge_bubble_derivatives=np.moveaxis(np.array(bubble_derivatives), 2, 0),
        edge_vectors=np.moveaxis(np.array(edge_vectors), 2, 0) / 4,
        incompatible_derivatives=np.moveaxis(np.array(incompatible_derivatives), 2, 0),
    )


class DKMQ(FlatShell):
    """The four-node shell: Katili's DKMQ in bending, and a membrane with incompatible modes."""

    shape: ClassVar[str] = QUADRILATERAL.name
    _shape_functions = _tabulate()
    extrapolation: ClassVar[Floats] = np.linalg.inv(_shape_functions.values)
