"""Mesh files, each read by the importer for its ending."""

from collections.abc import Collection
from pathlib import Path

from ...core import InputError
from .abaqus import AbaqusImporter
from .base import Importer
from .gmsh_files import GmshImporter
from .shell_cells import ShellCells, shell_cells
from .vtu import VtuImporter

_IMPORTERS: dict[str, type[Importer]] = {"msh": GmshImporter, "vtu": VtuImporter, "inp": AbaqusImporter}


def read_cells(path: Path, array: str | None, leave_out: Collection[str] = ()) -> ShellCells:
    """The checked shell elements of a mesh file.

    Args:
        path: The file. Its ending chooses the importer.
        array: The cell array whose values are the groups. With None, the groups are those that the file names.
        leave_out: Keywords of the file that the user knows are not read.

    Raises:
        InputError: At the key "file", "array" or "leave_out".
    """
    importer = _importer_for(path)
    try:
        return shell_cells(importer.read(path, array, leave_out), path.name)
    except InputError:
        raise
    except (Exception, SystemExit) as error:  # meshio may try to end the process when a file is damaged
        raise InputError(f"{path.name} cannot be read as a mesh ({type(error).__name__}: {error})", "file") from error


def _importer_for(path: Path) -> Importer:
    ending = path.suffix.lower().removeprefix(".")
    if ending not in _IMPORTERS:
        listed = ", ".join(f".{known}" for known in _IMPORTERS)
        raise InputError(f"must end in one of {listed}", "file")
    return _IMPORTERS[ending]()
