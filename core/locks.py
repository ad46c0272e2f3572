"""Locks on files. The system gives a lock up when its process ends, however that happens."""

import errno
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, Literal

# A command locks this empty file while it looks at a folder's files or replaces them.
_FOLDER_LOCK_NAME = ".boxgirder-lock"
_SECONDS_BETWEEN_TRIES = 0.05


def try_to_lock(file: BinaryIO) -> Literal["locked", "busy", "unsupported"]:
    """Lock an open file until it is closed. This does not wait.

    Returns:
        "locked" if the lock is ours, "busy" if somebody else has it, and "unsupported" if the file system has no
        locks, as on some networks.
    """
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in (errno.EAGAIN, errno.EACCES):
            return "busy"
        return "unsupported"
    return "locked"


def wait_for_lock(file: BinaryIO) -> None:
    """Lock an open file as soon as nobody else has it locked."""
    while try_to_lock(file) == "busy":
        time.sleep(_SECONDS_BETWEEN_TRIES)


@contextmanager
def alone_in(folder: Path) -> Iterator[None]:
    """Wait until no other command looks at this folder's files or replaces them, and keep them out during the block."""
    path = folder / _FOLDER_LOCK_NAME
    file = _open_and_lock(path)
    try:
        yield
    finally:
        # Windows removes no file that is open, here or in a command that waits.
        if sys.platform == "win32":
            file.close()
        with suppress(OSError):
            is_ours = not path.is_symlink() and path.stat().st_size == 0  # Ours is always empty.
            if is_ours:
                path.unlink()
        file.close()


def _open_and_lock(path: Path) -> BinaryIO:
    while True:
        file = path.open("ab")
        # The command that held the lock may have removed the file since we opened it.
        if try_to_lock(file) != "busy" and _is_still_at(file, path):
            return file
        file.close()
        time.sleep(_SECONDS_BETWEEN_TRIES)


def _is_still_at(file: BinaryIO, path: Path) -> bool:
    try:
        return os.path.samestat(os.fstat(file.fileno()), path.stat())
    except FileNotFoundError:
        return False
