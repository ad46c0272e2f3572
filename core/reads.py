"""The record of the files that a run reads.

The hash of the input is made from it, the cache uses it to see that a file has changed, and no file in it is
overwritten by a result.
"""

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

OUR_PACKAGE = __name__.partition(".")[0]

# A file system's clock is coarse, so a file that is younger than this can change and keep its time stamp.
_SETTLING_SECONDS = 3.0
# The files in these folders belong to the system or to a library. They are not inputs of a study.
_SYSTEM_FOLDERS = ("/proc", "/sys", "/dev", "/etc", sysconfig.get_path("stdlib"))
_LIBRARY_FOLDER_NAMES = {"site-packages", "dist-packages", "__pycache__"}

# One record for each `recording` block that is open, the outermost first.
_open_records: ContextVar[tuple[dict[Path, str], ...]] = ContextVar("open_records", default=())
# The files and folders of the plug-ins that are watched. A folder's path ends in a separator.
_plugin_paths: set[str] = set()


@contextmanager
def recording() -> Iterator[Reads]:
    """Open a record that gains each file that is noted inside the block. Records that are already open gain it too."""
    record: dict[Path, str] = {}
    token = _open_records.set((*_open_records.get(), record))
    try:
        yield record
    finally:
        _open_records.reset(token)


def note_read(path: Path) -> None:
    """Add a file to the open records. Call this before reading the file.

    A file that cannot be read is skipped here, and its reader refuses it.
    """
    if not _open_records.get():
        return
    with suppress(OSError, ValueError):
        if path.is_file():
            note_reads({path.absolute(): checksum(path)})


def note_reads(reads: Reads) -> None:
    """Add files with known checksums to the open records, such as those read for a cache entry or by a worker."""
    for record in _open_records.get():
        for path, digest in reads.items():
            record.setdefault(path, digest)


def without_removed_files(reads: Reads) -> dict[Path, str]:
    """The record without the files that are gone again, such as a plug-in's scratch files. Relative paths stay."""
    return {path: digest for path, digest in reads.items() if not path.is_absolute() or path.exists()}


def changed_files(reads: Reads) -> list[Path]:
    """The files that have been changed or removed since they were read."""
    return [path for path, digest in reads.items() if not has_checksum(path, digest)]


def has_checksum(path: Path, digest: str) -> bool:
    """Whether a file is there, can be read, and has this SHA-256."""
    try:
        return path.is_file() and checksum(path) == digest
    except OSError:
        return False


def checksum(path: Path) -> str:
    """The SHA-256 of a file, in hexadecimal. The file is never held in memory whole."""
    status = path.stat()
    # On Windows no time stamp is sure to change with the contents.
    is_windows = os.name == "nt"
    is_recent = time.time() - status.st_ctime < _SETTLING_SECONDS
    if is_windows or is_recent:
        return _computed_checksum(path)
    file_state = (status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    return _remembered_checksum(path, file_state)


def _computed_checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@lru_cache(maxsize=1024)
def _remembered_checksum(path: Path, file_state: tuple[int, ...]) -> str:
    """The checksum is computed once for each state of a file, because every run of a sweep names the same files."""
    return _computed_checksum(path)


def watch_plugin(code: Path) -> None:
    """Note each file that a plug-in opens for reading, until the process ends. `code` is its file or its folder."""
    if code.is_dir():
        # The separator at the end keeps the folder "plug" from matching the folder "plugs".
        _plugin_paths.add(os.path.join(code, ""))  # noqa: PTH118
    else:
        _plugin_paths.add(str(code))
    _listen_for_opened_files()


@cache
def _listen_for_opened_files() -> None:
    """Python cannot remove an audit hook, so the cache sees to it that ours is added only once."""
    sys.addaudithook(_note_if_a_plugin_reads)


def _note_if_a_plugin_reads(event: str, arguments: tuple[Any, ...]) -> None:
    """Python calls this for every audit event, such as the opening of a file."""
    if event != "open" or not _open_records.get():
        return
    name, _mode, flags = arguments
    if isinstance(name, int):  # It is the descriptor of a file that is already open.
        return
    is_for_writing = flags & (os.O_WRONLY | os.O_TRUNC)
    if is_for_writing or not _is_called_by_a_plugin(sys._getframe(1)):
        return
    path = Path(os.fsdecode(name))
    if _is_part_of_the_system(path.absolute()):
        return
    with suppress(OSError, ValueError):
        if path.is_file():
            digest = checksum(path)
            note_reads({path.absolute(): digest, path: digest})


def _is_called_by_a_plugin(frame: FrameType | None) -> bool:
    """Whether a plug-in asks for the file, itself or through a library, and not our own code or an import.

    It goes up the call stack from `frame`, and the first caller that is one of those three decides.
    """
    plugin_paths = tuple(_plugin_paths)
    while frame is not None:
        source_file = frame.f_code.co_filename
        if source_file.startswith(plugin_paths):
            return True
        if source_file.startswith("<frozen importlib"):
            return False
        module_name = str(frame.f_globals.get("__name__"))
        if module_name.startswith(f"{OUR_PACKAGE}."):
            return False
        frame = frame.f_back
    return False


def _is_part_of_the_system(path: Path) -> bool:
    # An installed plug-in lies among the libraries, but its own files are inputs.
    if str(path).startswith(tuple(_plugin_paths)):
        return False
    if _LIBRARY_FOLDER_NAMES & set(path.parts):
        return True
    return any(path.is_relative_to(folder) for folder in _SYSTEM_FOLDERS)
