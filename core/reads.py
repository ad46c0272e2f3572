"""The record of the files that a run reads. It serves the input's hash, the cache and the guard on writing."""

import hashlib
import os
import sys
import sysconfig
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache, lru_cache
from pathlib import Path
from types import FrameType
from typing import Any, TypeAlias

# The SHA-256 of each file, in the order of first reading. A file that a plug-in opened by a relative path is listed
# under that path as well, because in another working folder the path means another file.
Reads: TypeAlias = Mapping[Path, str]

# Seconds. A file system's clock is coarse, so a file that is younger can change and keep its time stamp.
_SETTLED = 3.0
_OUR_PACKAGE = __name__.partition(".")[0]
_SYSTEM_FOLDERS = ("/proc", "/sys", "/dev", "/etc", sysconfig.get_path("stdlib"))
_LIBRARY_FOLDERS = {"site-packages", "dist-packages", "__pycache__"}

_open_records: ContextVar[tuple[dict[Path, str], ...]] = ContextVar("open_records", default=())
_plugin_paths: set[str] = set()


@contextmanager
def recording() -> Iterator[Reads]:
    """The files that are noted inside the block. A record that is open around it gets them too."""
    record: dict[Path, str] = {}
    token = _open_records.set((*_open_records.get(), record))
    try:
        yield record
    finally:
        _open_records.reset(token)


def note_read(path: Path) -> None:
    """Call it before reading. A file that cannot be read is left to its reader to refuse."""
    if _open_records.get():
        with suppress(OSError, ValueError):
            if path.is_file():
                note_reads({path.absolute(): checksum(path)})


def note_reads(reads: Reads) -> None:
    """For files that were read earlier or elsewhere: for an entry of the cache, or by another process."""
    for record in _open_records.get():
        for path, digest in reads.items():
            record.setdefault(path, digest)


def lasting(reads: Reads) -> dict[Path, str]:
    """Without the files that are gone again, such as a plug-in's scratch files."""
    return {path: digest for path, digest in reads.items() if not path.is_absolute() or path.exists()}


def changed_files(reads: Reads) -> list[Path]:
    """Those that no longer hold what was read."""
    return [path for path, digest in reads.items() if not holds(path, digest)]


def holds(path: Path, digest: str) -> bool:
    try:
        return path.is_file() and checksum(path) == digest
    except OSError:
        return False


def checksum(path: Path) -> str:
    """The SHA-256 of a file, which is never held in memory whole."""
    status = path.stat()
    # On Windows no time stamp is sure to change with the contents.
    if os.name == "nt" or time.time() - status.st_ctime < _SETTLED:
        return _checksum(path)
    state = (status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    return _remembered_checksum(path, state)


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@lru_cache(maxsize=1024)
def _remembered_checksum(path: Path, state: tuple[int, ...]) -> str:
    """Every run of a sweep names the same files."""
    return _checksum(path)


def watch_plugin(code: Path) -> None:
    """From now on, note each file that the code in this file or folder opens for reading."""
    _plugin_paths.add(os.path.join(code, "") if code.is_dir() else str(code))  # noqa: PTH118
    _listen_for_opened_files()


@cache
def _listen_for_opened_files() -> None:
    sys.addaudithook(_on_event)


def _on_event(event: str, arguments: tuple[Any, ...]) -> None:
    if event != "open" or not _open_records.get():
        return
    name, _, flags = arguments
    if isinstance(name, int) or flags & (os.O_WRONLY | os.O_TRUNC) or not _is_for_a_plugin(sys._getframe(1)):
        return
    path = Path(os.fsdecode(name))
    if _is_part_of_the_system(path.absolute()):
        return
    with suppress(OSError, ValueError):
        if path.is_file():
            note_reads(dict.fromkeys((path.absolute(), path), checksum(path)))


def _is_for_a_plugin(frame: FrameType | None) -> bool:
    """Whether a plug-in asks for the file, itself or through a library, and not our own code or an import."""
    plugin_paths = tuple(_plugin_paths)
    while frame is not None:
        source = frame.f_code.co_filename
        if source.startswith(plugin_paths):
            return True
        if source.startswith("<frozen importlib"):
            return False
        if str(frame.f_globals.get("__name__")).startswith(f"{_OUR_PACKAGE}."):
            return False
        frame = frame.f_back
    return False


def _is_part_of_the_system(path: Path) -> bool:
    if str(path).startswith(tuple(_plugin_paths)):
        return False
    return bool(_LIBRARY_FOLDERS & set(path.parts)) or any(map(path.is_relative_to, _SYSTEM_FOLDERS))
