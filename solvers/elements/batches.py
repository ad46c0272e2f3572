"""A mesh's shell elements, in batches of one shape. Everything that needs an element gets it from here."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Ints
from ...geometry import Mesh
from ...geometry.meshing.cells import CellBlock
from .base import CellProperties, Element
from .formulations import formulation_for

# Elements that are computed at once: few enough that their intermediate arrays stay in the processor's cache.
BATCH_SIZE = 512
# Two cells are alike if the offsets between their nodes agree to so many decimals of a millimetre.
_DECIMALS_OF_ALIKE_CELLS = 7


class DistinctCells(NamedTuple):
    """One of each kind of cell in a batch."""

    formulation: Element
    like: Ints  # (m,), for each cell of the batch, the index of the one among these that it is like


@dataclass(frozen=True, eq=False)
class ElementBatch(CellBlock):
    """A block of m cells, with the element that computes them. It keeps none of the element's large arrays."""

    mesh: Mesh
    element_type: type[Element]

    @property
    def point_count(self) -> int:
        """The number of integration points in each cell."""
        return self.element_type.extrapolation.shape[1]

    def formulation(self) -> Element:
        """The element for all these cells. Each call makes a new one, which computes everything anew."""
        return self.element_type(_properties_of(self.mesh, self.elements, self.nodes))

    def distinct(self) -> DistinctCells:
        """The element for one of each set of cells that differ only in their position. A regular mesh has few."""
        cells = _properties_of(self.mesh, self.elements, self.nodes)
        offsets = cells.coordinates[:, 1:] - cells.coordinates[:, :1]
        # Adding zero turns -0.0 into 0.0, whose bytes differ.
        rounded = offsets.reshape(len(offsets), -1).round(_DECIMALS_OF_ALIKE_CELLS) + 0.0
        keys = np.column_stack([rounded, cells.thickness, cells.youngs_modulus, cells.poisson_ratio])
        # Rows are sorted much faster as strings of bytes than as numbers.
        keys_as_bytes = keys.view(f"V{keys.itemsize * keys.shape[1]}").ravel()
        _, first, index = np.unique(keys_as_bytes, return_index=True, return_inverse=True)
        distinct_cells = _properties_of(self.mesh, self.elements[first], self.nodes[first])
        return DistinctCells(self.element_type(distinct_cells), index)

    def at_corners(self, values: Floats | float) -> Floats:
        """These cells' values (m, corners), from one for each entry of `mesh.corners` or from one for them all."""
        on_whole_mesh = np.broadcast_to(values, self.mesh.corners.shape)
        return on_whole_mesh[self.elements, : self.shape.corner_count]


def element_batches(mesh: Mesh, elements: Ints | None = None, limit: int | None = BATCH_SIZE) -> Iterator[ElementBatch]:
    """The shell elements of a mesh, one shape at a time.

    Args:
        mesh: It says which element computes each shape.
        elements: The numbers of those that are wanted, in any order. One may come twice. All, if not given.
        limit: The most cells that one batch may have. With None, there is one batch for each shape.
    """
    for block in mesh.blocks(elements, limit):
        yield ElementBatch(
            shape=block.shape,
            elements=block.elements,
            nodes=block.nodes,
            positions=block.positions,
            mesh=mesh,
            element_type=formulation_for(mesh, block.shape),
        )


def most_points(mesh: Mesh) -> int:
    """The most integration points that an element of the mesh has. Arrays by element and point are this wide."""
    element_types = [formulation_for(mesh, block.shape) for block in mesh.cell_blocks]
    return max((element_type.extrapolation.shape[1] for element_type in element_types), default=1)


def _properties_of(mesh: Mesh, elements: Ints, nodes: Ints) -> CellProperties:
    used_parts, part_index = np.unique(mesh.part[elements], return_inverse=True)
    materials = [mesh.parts[part].material for part in used_parts]
    return CellProperties(
        coordinates=mesh.nodes[nodes],
        normals=mesh.normals[elements],
        thickness=mesh.thickness[elements],
        youngs_modulus=np.array([material.youngs_modulus for material in materials])[part_index],
        poisson_ratio=np.array([material.poisson_ratio for material in materials])[part_index],
    )
