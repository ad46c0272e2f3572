"""The importer of VTU files."""

import re
from collections.abc import Collection
from pathlib import Path

from ...core import InputError
from .base import MeshFile
from .meshio_files import mesh_file_of, read_quietly, refuse_leave_out

_CELL_COUNT_OF_A_PIECE = re.compile(rb"<Piece\s[^>]*?NumberOfCells\s*=\s*[\"']\s*(\d+)")


class VtuImporter:
    """A VTK unstructured grid of one piece, with the values of a cell array as its groups."""

    def read(self, path: Path, array: str | None, leave_out: Collection[str]) -> MeshFile:
        """Read the file through meshio. `array` names the cell array whose values are the groups."""
        import meshio

        refuse_leave_out(leave_out)
        mesh = read_quietly(meshio.vtu.read, path)
        _refuse_lost_cells(path, cells_read=sum(len(block) for block in mesh.cells))
        return mesh_file_of(mesh, array)

    def included_files(self, path: Path) -> list[Path]:
        """A VTU file includes no others."""
        return []


def _refuse_lost_cells(path: Path, cells_read: int) -> None:
    """meshio keeps only the last piece of a file, and skips the types of cell that it does not know."""
    cell_counts = _CELL_COUNT_OF_A_PIECE.findall(path.read_bytes())
    if not cell_counts:
        return
    if len(cell_counts) > 1:
        raise InputError(f"{path.name} has {len(cell_counts)} pieces, but only one is read; merge them first", "file")
    lost_count = int(cell_counts[0]) - cells_read
    if lost_count:
        raise InputError(
            f"{lost_count} cells of {path.name} are of a type that is not read, such as a triangle strip; only three- "
            "and four-node shells can be used",
            "file",
        )
