"""Scratch folders. One that a killed run leaves behind is removed by a later run."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .locks import try_to_lock, wait_for_lock

# A scratch folder holds this file, with the folder's name in it. It is locked while the folder is in use.
_MARKER_NAME = ".boxgirder-scratch"
# No folder's name is longer, so no more of a marker is read.
_MOST_MARKER_BYTES = 256
_TEMPORARY_PREFIX = "boxgirder-"


@contextmanager
def temporary_folder() -> Iterator[Path]:
    """Make a scratch folder among the system's temporary files, and remove it after the block."""
    clear_temporary_folders()
    with scratch_folder(Path(tempfile.gettempdir()), _TEMPORARY_PREFIX) as folder:
        yield folder


def clear_temporary_folders() -> None:
    """Remove the scratch folders that killed runs have left among the system's temporary files."""
    for folder in abandoned_folders(Path(tempfile.gettempdir()), _TEMPORARY_PREFIX):
        remove_scratch(folder)


@contextmanager
def scratch_folder(parent: Path, prefix: str, keep_while: str = "") -> Iterator[Path]:
    """Make a scratch folder, and remove it after the block.

    Args:
        parent: The folder to make it in.
        prefix: The start of its name. The rest is random.
        keep_while: The name of a file. If the scratch folder holds that file after the block, the folder stays.
    """
    folder = Path(tempfile.mkdtemp(prefix=prefix, dir=parent))
    try:
        with (folder / _MARKER_NAME).open("wb", buffering=0) as marker:
            wait_for_lock(marker)
            marker.write(folder.name.encode())
            yield folder
    finally:
        must_stay = keep_while and (folder / keep_while).exists()
        if not must_stay:
            remove_scratch(folder)


def abandoned_folders(parent: Path, prefix: str) -> list[Path]:
    """The scratch folders in `parent` whose names start with `prefix` and whose process has ended."""
    return [folder for folder in parent.glob(f"{prefix}*") if _is_abandoned(folder)]


def remove_scratch(folder: Path) -> None:
    """Remove a scratch folder with all that it holds.

    The marker goes last. So if a file cannot be removed, a later run still knows the folder and tries again.
    """
    with suppress(OSError):
        for path in list(folder.iterdir()):
            if path.is_dir() and not path.is_symlink():
                shutil.rmtree(path)
            elif path.name != _MARKER_NAME:
                path.unlink()
        (folder / _MARKER_NAME).unlink(missing_ok=True)
        folder.rmdir()


def _is_abandoned(folder: Path) -> bool:
    """Whether the folder has our marker and no process has it locked. A folder without it is somebody else's."""
    if folder.is_symlink():
        return False
    try:
        with (folder / _MARKER_NAME).open("r+b") as marker:
            return try_to_lock(marker) == "locked" and marker.read(_MOST_MARKER_BYTES) == folder.name.encode()
    except OSError:
        return False
