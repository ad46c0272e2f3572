"""Mesh files, each read by the importer plug-in that is named after its ending."""

from collections.abc import Collection
from pathlib import Path

from ...core import InputError
from ...core.errors import within
from ...core.plugins import plugins_in_force
from .base import Importer
from .shell_cells import ShellCells, shell_cells

# A message lists these endings first, and in this order.
_COMMONEST_ENDINGS = ("msh", "vtu", "inp")


def read_cells(path: Path, array: str | None, leave_out: Collection[str] = ()) -> ShellCells:
    """The checked shell elements of a mesh file.

    Args:
        path: The file. Its ending chooses the importer.
        array: The cell array whose values are the groups. With None, the groups are those that the file names.
        leave_out: Keywords of the file that the user knows are not read.

    Raises:
        InputError: At the key "file", "array" or "leave_out".
    """
    with within("file"):
        importer = _importer_for(path)
    try:
        return shell_cells(importer.read(path, array, leave_out), path.name)
    except InputError as error:
        if error.key or error.source:
            raise
        raise InputError(error.message, "file") from error
    except (Exception, SystemExit) as error:  # meshio may try to end the process when a file is damaged
        raise InputError(f"{path.name} cannot be read as a mesh ({type(error).__name__}: {error})", "file") from error


def included_files(path: Path) -> list[Path]:
    """The whole paths of the other files that a mesh file includes. Any other kind of file includes none.

    A file that is missing, or whose importer does not load, raises no error here. It is refused when it is read.
    """
    if not path.is_file():
        return []
    try:
        importer = _importer_for(path)
    except InputError:
        return []
    return [Path(file).absolute() for file in importer.included_files(path)]


def _importer_for(path: Path) -> Importer:
    plugins = plugins_in_force()
    known_endings = plugins.names("importers")
    ending = path.suffix.lower().removeprefix(".")
    if ending not in known_endings:
        raise InputError(f"must end in one of {_listed(known_endings)}")
    importer = plugins.get(ending, "importers")()
    if not isinstance(importer, Importer):
        raise InputError(f"the importer '{ending}' needs the methods read and included_files")
    return importer


def _listed(endings: Collection[str]) -> str:
    commonest = [ending for ending in _COMMONEST_ENDINGS if ending in endings]
    others = [ending for ending in endings if ending not in _COMMONEST_ENDINGS]
    return ", ".join(f".{ending}" for ending in [*commonest, *others])
