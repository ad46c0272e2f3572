"""The files in a folder of results, each checked against results.json before it is read."""

import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

from ...core import BoxgirderError
from ...core.reads import checksum
from .by_name import MissingResultError


class RunFiles:
    """The files that one results.json lists.

    Arrays are read long after results.json, and another run may have written to the folder in between. So a file is
    read only if it is the one that was written with that results.json.

    Args:
        folder: The folder of results.
        results: What its results.json holds.
    """

    def __init__(self, folder: Path, results: Mapping[str, Any]) -> None:
        self._folder = folder.absolute()
        self._names = results["files"]
        self._checksums = results.get("checksums")
        # The state in which each file is known to be right. Without checksums, it is the state at opening.
        self._trusted_states = {}
        if self._checksums is None:
            self._trusted_states = {file.name: _state(file) for file in folder.iterdir() if file.name in self._names}

    def lists(self, name: str) -> bool:
        """Whether the run wrote a file of this name."""
        return name in self._names

    @contextmanager
    def reading(self, name: str) -> Iterator[Path]:
        """Give the path of a file. Raises MissingResultError if it is gone, has changed, or fails to be read."""
        path = self._folder / name
        try:
            self._refuse_other_file(path)
            yield path
        except BoxgirderError:
            raise
        except (OSError, ValueError, KeyError, EOFError, BadZipFile, zlib.error) as error:
            raise MissingResultError(f"{path} cannot be read ({error}); run the study again") from error

    def _refuse_other_file(self, path: Path) -> None:
        if not self.lists(path.name) or not path.is_file():
            raise MissingResultError(f"{path} is missing; put that file back, or run the study again")
        state = _state(path)
        if self._trusted_states.get(path.name) == state:
            return
        if self._checksums is None or checksum(path) != self._checksums.get(path.name):
            raise MissingResultError(
                f"{path} is not the file that was written with these results. If another run has written to the "
                "folder, open the folder again. Otherwise run the study again"
            )
        self._trusted_states[path.name] = state


def _state(path: Path) -> tuple[int, ...] | None:
    """A value that changes when the file is written or replaced."""
    if not path.is_file():
        return None
    status = path.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
