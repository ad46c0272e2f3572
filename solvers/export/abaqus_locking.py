"""CalculiX's four- and three-node shells lock: where they are much wider than thick, a false shear makes them stiff."""

import numpy as np

from ...core.arrays import Floats
from ...geometry import Mesh
from ...geometry.meshing.cells import CellBlock

# The transverse shear modulus is multiplied by t² / (t² + 0.2 h²), where h is an element's longest side. That is the
# usual stabilisation of Mindlin plate elements, and its own error goes as h², like the element's.
_STABILISATION = 0.2
# The factors in the false stiffness that is left in each element. They are fitted to CalculiX 2.20.
_S4_STIFFENING = 0.08
_S3_STIFFENING = 0.3


def shear_factors(mesh: Mesh) -> Floats:
    """The factor (elements,) on each element's transverse shear modulus.

    It is rounded to a power of √2, so that few materials are needed.
    """
    thickness_ratios = mesh.thickness / _apparent_thickness(mesh)
    # The factor is the square of that ratio, and so it is √2 to this power.
    exponents = 4 * np.log2(thickness_ratios)
    return 2 ** (np.round(exponents) / 2)


def locked_shares(mesh: Mesh) -> Floats:
    """About what share (elements,) of its bending each element still misses, even with its shear factor.

    It is zero for a parallelogram, and larger for a tapered element or a triangle.
    """
    apparent_thickness = _apparent_thickness(mesh)
    # This is the false stiffness over the true one.
    stiffening = np.zeros(mesh.element_count)
    for block in mesh.blocks():
        stiffening_of = _STIFFENING_BY_SHAPE[block.shape.name]
        stiffening[block.elements] = stiffening_of(mesh, block, apparent_thickness[block.elements])
    return stiffening / (1 + stiffening)


def _stiffening_of_s4(mesh: Mesh, block: CellBlock, apparent_thickness: Floats) -> Floats:
    points = mesh.nodes[block.nodes]
    # This is the difference between two opposite sides, as vectors.
    taper = np.linalg.norm(points[:, 0] - points[:, 1] + points[:, 2] - points[:, 3], axis=1)
    return _S4_STIFFENING * (taper / apparent_thickness) ** 2


def _stiffening_of_s3(mesh: Mesh, block: CellBlock, apparent_thickness: Floats) -> Floats:
    size = np.sqrt(2 * mesh.areas[block.elements])
    return _S3_STIFFENING * size / apparent_thickness


_STIFFENING_BY_SHAPE = {"quad": _stiffening_of_s4, "triangle": _stiffening_of_s3}


def _apparent_thickness(mesh: Mesh) -> Floats:
    """√(t² + 0.2 h²) in mm, for each element's thickness t and longest side h."""
    points = mesh.nodes[mesh.corners]
    sides = points - np.roll(points, 1, axis=1)
    longest_side = np.linalg.norm(sides, axis=2).max(axis=1)
    return np.sqrt(mesh.thickness**2 + _STABILISATION * longest_side**2)
