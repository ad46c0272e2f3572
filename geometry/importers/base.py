"""The interface of an importer, and the record that it returns."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol, runtime_checkable

from numpy.typing import ArrayLike


@dataclass(frozen=True, eq=False)
class CellBlock:
    """Many cells of one shape.

    Attributes:
        shape: meshio's name for the shape. "triangle" and "quad" are solved as shells. Lines are left out with a
            warning, and "vertex" without one. A mesh with any other shape is refused.
        nodes: (cells, nodes of a cell). Each row runs round one cell. A node is a row of `MeshFile.points`, from 0.
    """

    shape: str
    nodes: ArrayLike


@dataclass(frozen=True, eq=False)
class MeshFile:
    """What a mesh file holds, in the file's units. Cells are numbered from 0, through all blocks in their order.

    Attributes:
        points: (nodes, 3), the coordinates. With (nodes, 2), z is zero.
        blocks: The cells.
        groups: The numbers of the cells in each named group. Groups may overlap.
        thicknesses: (cells,), with NaN where the file gives none. The study's thickness is the one that is used, and
            the run warns if the two differ.
        moduli: (cells,), the Young's moduli, which are treated as the thicknesses are.
        warnings: Sentences for the console and for the head of the report.
    """

    points: ArrayLike
    blocks: Sequence[CellBlock]
    groups: Mapping[str, ArrayLike] = field(default_factory=dict)
    thicknesses: ArrayLike | None = None
    moduli: ArrayLike | None = None
    warnings: Sequence[str] = ()


@runtime_checkable
class Importer(Protocol):
    """A plug-in of the group `boxgirder.importers`: a class that is made without arguments.

    Its name is the file ending that it reads, in small letters and without the dot.
    """

    def read(self, path: Path, array: str | None, leave_out: Collection[str]) -> MeshFile:
        """Read the mesh of a file.

        Args:
            path: The study's `model.file`.
            array: The study's `model.array`, which names a cell array whose values are to be the groups.
            leave_out: The study's `model.leave_out`, which names keywords that the user knows are not read.

        Raises:
            InputError: With the key "file", "array" or "leave_out", for whatever it cannot read or obey.
        """
        ...

    def included_files(self, path: Path) -> Sequence[Path]:
        """The whole paths of the other files that `read` would open, so that they count among the study's inputs.

        A missing or damaged file raises no error here. It is left for `read` to refuse.
        """
        ...
