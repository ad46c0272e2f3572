"""The three-node flat shell, integrated at three inner points."""

from typing import ClassVar

import numpy as np

from ...core.arrays import Floats
from ...geometry.meshing.cells import TRIANGLE
from .flat_shell import FlatShell
from .shape_functions import ShapeFunctions


def _tabulate() -> ShapeFunctions:
    """The linear functions 1 - ξ - η, ξ and η. At integration point i, that of corner i is 2/3 and the others 1/6."""
    values = np.full((3, 3), 1 / 6) + np.eye(3) / 2
    derivatives = np.broadcast_to(np.array([[-1.0, 1, 0], [-1, 0, 1]]), (3, 2, 3))
    next_values = np.roll(values, -1, axis=1)
    next_derivatives = np.roll(derivatives, -1, axis=2)
    # For the edge from corner i to corner j, these are Ni ∂Nj and Nj ∂Ni.
    forward = values[:, None] * next_derivatives
    backward = next_values[:, None] * derivatives
    return ShapeFunctions(
        weights=np.full(3, 1 / 6),
        values=values,
        derivatives=derivatives,
        edge_bubbles=4 * values * next_values,
        edge_bubble_derivatives=4 * (forward + backward),
        edge_vectors=forward - backward,
        incompatible_derivatives=np.empty((3, 2, 0)),
    )


class DKMT(FlatShell):
    """The three-node shell: Katili's DKMT in bending, and a membrane of constant strain."""

    shape: ClassVar[str] = TRIANGLE.name
    _shape_functions = _tabulate()
    extrapolation: ClassVar[Floats] = np.linalg.inv(_shape_functions.values)
