"""Scratch folders, and locks that the system gives up when their process ends, however that happens."""

import errno
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, Literal

# A scratch folder holds this file, with the folder's name in it. It is locked while the folder is in use.
_MARKER = ".boxgirder-scratch"
_FOLDER_LOCK = ".boxgirder-lock"
_TEMPORARY_PREFIX = "boxgirder-"
_RETRY_AFTER = 0.05  # seconds


@contextmanager
def temporary_folder() -> Iterator[Path]:
    """A scratch folder among the system's temporary files."""
    clear_temporary_folders()
    with scratch_folder(Path(tempfile.gettempdir()), _TEMPORARY_PREFIX) as folder:
        yield folder


def clear_temporary_folders() -> None:
    """Remove those that killed runs have left."""
    for folder in abandoned_folders(Path(tempfile.gettempdir()), _TEMPORARY_PREFIX):
        remove_scratch(folder)


@contextmanager
def scratch_folder(parent: Path, prefix: str, keep_while: str = "") -> Iterator[Path]:
    """It is removed on the way out, unless it then holds a file called `keep_while`."""
    folder = Path(tempfile.mkdtemp(prefix=prefix, dir=parent))
    try:
        with (folder / _MARKER).open("wb", buffering=0) as marker:
            while _lock(marker) == "busy":
                time.sleep(_RETRY_AFTER)
            marker.write(folder.name.encode())
            yield folder
    finally:
        if not (keep_while and (folder / keep_while).exists()):
            remove_scratch(folder)


def abandoned_folders(parent: Path, prefix: str) -> list[Path]:
    """The scratch folders whose process has ended. A folder without our marker is somebody else's."""
    abandoned = []
    for folder in parent.glob(f"{prefix}*"):
        if folder.is_symlink():
            continue
        with suppress(OSError), (folder / _MARKER).open("r+b") as marker:
            if _lock(marker) == "taken" and marker.read(256) == folder.name.encode():
                abandoned.append(folder)
    return abandoned


def remove_scratch(folder: Path) -> None:
    """The marker goes last, so that a later run tries again where a file cannot be removed now."""
    with suppress(OSError):
        for path in list(folder.iterdir()):
            if path.is_dir() and not path.is_symlink():
                shutil.rmtree(path)
            elif path.name != _MARKER:
                path.unlink()
        (folder / _MARKER).unlink(missing_ok=True)
        folder.rmdir()


@contextmanager
def alone_in(folder: Path) -> Iterator[None]:
    """Wait until no other command looks at this folder's files or replaces them."""
    path = folder / _FOLDER_LOCK
    while True:
        file = path.open("ab")
        # The one who held the lock may have removed its file since we opened it.
        if _lock(file) != "busy" and _is_at(file, path):
            break
        file.close()
        time.sleep(_RETRY_AFTER)
    try:
        yield
    finally:
        if sys.platform == "win32":  # it removes no file that is open, here or in a command that waits
            file.close()
        with suppress(OSError):
            if not path.is_symlink() and path.stat().st_size == 0:  # ours is always empty
                path.unlink()
        file.close()


def _is_at(file: BinaryIO, path: Path) -> bool:
    try:
        return os.path.samestat(os.fstat(file.fileno()), path.stat())
    except FileNotFoundError:
        return False


def _lock(file: BinaryIO) -> Literal["taken", "busy", "unsupported"]:
    """It lasts until the file is closed. Some network file systems have no locks."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return "busy" if error.errno in (errno.EAGAIN, errno.EACCES) else "unsupported"
    return "taken"
