"""CalculiX's four- and three-node shells lock: where they are much wider than thick, a false shear makes them stiff."""

import numpy as np

from ...core.arrays import Floats
from ...geometry import Mesh
from ...geometry.meshing.cells import CellBlock

# The transverse shear modulus is multiplied by t² / (t² + 0.2 h²), where h is an element's longest side. That is the
# usual stabilisation of Mindlin plate elements, and its own error goes as h², like the element's.
STABILISATION = 0.2


def shear_factors(mesh: Mesh) -> Floats:
    """The factor on each element's transverse shear modulus. It goes in steps of √2, so few materials are needed."""
    return 2 ** (np.round(4 * np.log2(mesh.thickness / _apparent_thickness(mesh))) / 2)


def locked_shares(mesh: Mesh) -> Floats:
    """About what share of its bending a triangle or a tapered element still misses. Fitted to CalculiX 2.20."""
    thickness = _apparent_thickness(mesh)
    stiffening = np.zeros(mesh.element_count)
    for block in mesh.blocks():
        stiffening_of = _STIFFENING_BY_SHAPE[block.shape.name]
        stiffening[block.elements] = stiffening_of(mesh, block, thickness[block.elements])
    return stiffening / (1 + stiffening)


def _stiffening_of_s4(mesh: Mesh, block: CellBlock, thickness: Floats) -> Floats:
    points = mesh.nodes[block.nodes]
    taper = np.linalg.norm(points[:, 0] - points[:, 1] + points[:, 2] - points[:, 3], axis=1) / thickness
    return 0.08 * taper**2


def _stiffening_of_s3(mesh: Mesh, block: CellBlock, thickness: Floats) -> Floats:
    return 0.3 * np.sqrt(2 * mesh.areas[block.elements]) / thickness


_STIFFENING_BY_SHAPE = {"quad": _stiffening_of_s4, "triangle": _stiffening_of_s3}


def _apparent_thickness(mesh: Mesh) -> Floats:
    points = mesh.nodes[mesh.corners]
    longest = np.linalg.norm(points - np.roll(points, 1, axis=1), axis=2).max(axis=1)
    return np.sqrt(mesh.thickness**2 + STABILISATION * longest**2)
