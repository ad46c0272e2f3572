"""What a shell element is given, and what it must compute."""

from dataclasses import dataclass
from typing import ClassVar, Protocol

from ...core.arrays import Floats
from ...core.threads import cached_property
from ...geometry.plates.outline import plane_axes


@dataclass(frozen=True, eq=False)
class CellProperties:
    """The geometry and the material of m cells of one shape, with k nodes each."""

    coordinates: Floats  # (m, k, 3), of the nodes, in mm; the corners run anticlockwise about the normal
    normals: Floats  # (m, 3), unit vectors out of the top face
    thickness: Floats  # (m,), mm
    youngs_modulus: Floats  # (m,), MPa
    poisson_ratio: Floats  # (m,)

    @cached_property
    def axes(self) -> Floats:
        """Each cell's x axis, y axis and normal, as the rows of (m, 3, 3). Stresses are given in these axes."""
        return plane_axes(self.normals)


class Element(Protocol):
    """An element plug-in: a class that computes many cells of one shape at once.

    There are m cells. Each has k nodes, c corners and p integration points. Its 6k degrees of freedom run node by
    node, as ux, uy, uz, rx, ry and rz in global axes. A stress has the components xx, yy and xy, in the cell's `axes`.
    Units are mm, N, MPa and radians.

    Cells that differ only in their position may be computed once. Several instances may be at work in threads.
    """

    # The name that meshio has for the cell: "quad" or "triangle".
    shape: ClassVar[str]
    # The matrix (c, p) that takes values from the integration points to the corners. Its width sets p.
    extrapolation: ClassVar[Floats]

    def __init__(self, cells: CellProperties) -> None: ...

    def stiffness(self) -> Floats:
        """The stiffness matrices, (m, 6k, 6k). Only rigid motions may be free of strain energy."""
        ...

    def points(self) -> Floats:
        """The coordinates of the integration points, (m, p, 3)."""
        ...

    def point_areas(self) -> Floats:
        """The area that each integration point stands for, (m, p)."""
        ...

    def nodal_areas(self) -> Floats:
        """The integral of each node's shape function, (m, k). Pressure and mass are shared out by it."""
        ...

    def membrane_stresses(self) -> Floats:
        """The stress on the mid-surface for a unit of each degree of freedom, (m, p, 3, 6k)."""
        ...

    def bending_stresses(self) -> Floats:
        """The stress that bending adds on the top face for a unit of each degree of freedom, (m, p, 3, 6k)."""
        ...

    def displacement_gradients(self) -> Floats:
        """The displacement's derivatives for a unit of each degree of freedom, (m, p, 3, 2, 6k).

        The displacement along each of the cell's three axes is differentiated by the cell's x and y. The geometric
        stiffness for buckling is made from these.
        """
        ...

    def thermal_forces(self, strains: Floats) -> Floats:
        """The nodal forces (m, 6k) that stand for free thermal strains (m, c) at the corners."""
        ...

    def thermal_stresses(self, strains: Floats) -> Floats:
        """The mid-surface stresses (m, p, 3) that free thermal strains (m, c) give while all nodes are held."""
        ...


def stress_tensors(stresses: Floats) -> Floats:
    """Symmetric tensors (..., 2, 2) from the components xx, yy and xy (..., 3)."""
    return stresses[..., [[0, 2], [2, 1]]]
