"""The table of shape functions that defines a flat shell element."""

from dataclasses import dataclass

from ...core.arrays import Floats


@dataclass(frozen=True, eq=False)
class ShapeFunctions:
    """Values at the p integration points of a cell with k corners. Edge i runs from corner i to the next.

    An axis of length 2 runs over the natural coordinates ξ and η.
    """

    weights: Floats  # (p,), of the integration rule
    values: Floats  # (p, k), of the functions that are 1 at one corner
    derivatives: Floats  # (p, 2, k)
    edge_bubbles: Floats  # (p, k), the quadratics that are 1 at the middle of one edge
    edge_bubble_derivatives: Floats  # (p, 2, k)
    edge_vectors: Floats  # (p, 2, k), covariant fields whose integral is 1 along one edge and 0 along the others
    incompatible_derivatives: Floats  # (p, 2, modes), of the membrane's incompatible modes
