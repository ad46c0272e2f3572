"""The one way in which a command writes files for a user."""

import os
from collections.abc import Collection, Hashable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from ...core import AnalysisError, InputError
from ...core.scratch import abandoned_folders, alone_in, remove_scratch, scratch_folder
from .ownership import Earlier, Survey
from .swap import JOURNAL, NEW, naming_a_locked_file, swap, undo
from .unsealed import clear_unmarked_scratch

_SCRATCH_PREFIX = ".partial-"
_REASONS = {
    "input": "is an input of this command, and a result of that name would overwrite it",
    "folder": "is a folder, so the result of that name cannot be written",
    "link": "is a link or a device, which a result of that name would replace",
    "changed": "seems to have been changed since boxgirder wrote it, and a result of that name would overwrite it",
    "foreign": "is not known as an earlier result of this command, and a result of that name would overwrite it",
}


@dataclass(frozen=True)
class Destination:
    """A folder to write in. Only files that the same command wrote there, and that are unchanged, are replaced."""

    folder: Path
    survey: Survey
    inputs: Collection[Path] = ()  # the files that the command reads

    def refuse_conflicts(self, names: Collection[str]) -> None:
        """For the names that are known before the work is done. `staged` looks again, at all."""
        self._refuse_unwritable()
        if self.folder.is_dir():
            with self._naming_failures(), alone_in(self.folder):
                self._clear_leftovers()
                self._refuse_to_overwrite(names, self._earlier())

    @contextmanager
    def staged(self) -> Iterator[Path]:
        """A scratch folder to write in. Once all its files are whole, they replace the earlier ones together."""
        with self._naming_failures():
            self.folder.mkdir(parents=True, exist_ok=True)
            with scratch_folder(self.folder, _SCRATCH_PREFIX, keep_while=JOURNAL) as scratch:
                (scratch / NEW).mkdir()
                yield scratch / NEW
                with alone_in(self.folder):
                    self._clear_leftovers()
                    earlier = self._earlier()
                    names = [file.name for file in (scratch / NEW).iterdir()]
                    names.sort(key=lambda name: (name == earlier.index, name))
                    self._refuse_to_overwrite(names, earlier)
                    swap(scratch, self.folder, names, self._stale(names, earlier))

    def _refuse_unwritable(self) -> None:
        out = self.folder
        nearest = next(folder for folder in (out, *out.absolute().parents) if os.path.lexists(folder))
        if not nearest.is_dir():
            raise InputError(f"cannot hold the results: {nearest} is not a folder", source=str(out))
        if not os.access(nearest, os.W_OK | os.X_OK):
            raise InputError(f"cannot hold the results: no permission to write in {nearest}", source=str(out))

    def _earlier(self) -> Earlier:
        try:
            return self.survey(self.folder)
        except OSError as error:
            with naming_a_locked_file(Path(error.filename or self.folder)):
                raise

    def _refuse_to_overwrite(self, names: Collection[str], earlier: Earlier) -> None:
        standings = {name: self._standing(self.folder / name, earlier) for name in names}
        in_the_way = [name for reason in _REASONS for name in names if standings[name] == reason]
        if not in_the_way:
            return
        first, *others = in_the_way
        also = f" Also in the way: {', '.join(others)}." if others else ""
        raise InputError(
            f"{_REASONS[standings[first]]}. Nothing was written.{also} Move what is in the way, or write elsewhere",
            source=str(self.folder / first),
        )

    def _stale(self, names: Collection[str], earlier: Earlier) -> list[str]:
        """The earlier files that have no successor. One that the user has changed, or that is read now, stays."""
        files = [file for file in self.folder.iterdir() if file.name in earlier.superseded and file.name not in names]
        return sorted(file.name for file in files if self._standing(file, earlier) == "ours")

    def _standing(self, file: Path, earlier: Earlier) -> str:
        if not os.path.lexists(file):
            return "absent"
        if self._is_input(file):
            return "input"
        if file.is_dir():
            return "folder"
        if file.is_symlink() or not file.is_file():
            return "link"
        with naming_a_locked_file(file):
            return earlier.standing(file)

    def _is_input(self, file: Path) -> bool:
        identity = _identity(file)
        return any(_identity(path) == identity for path in self.inputs)

    def _clear_leftovers(self) -> None:
        for scratch in abandoned_folders(self.folder, _SCRATCH_PREFIX):
            with suppress(OSError):
                undo(scratch, self.folder, self._is_input)
                remove_scratch(scratch)
        clear_unmarked_scratch(self.folder)

    @contextmanager
    def _naming_failures(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise AnalysisError(f"{self.folder}: the results cannot be written: {error.strerror or error}") from error


def _identity(path: Path) -> Hashable:
    """The same for all names of one file: through links of either kind, and in any case where case is ignored."""
    with suppress(OSError):
        status = path.stat()
        if status.st_ino:  # some network drives number no files
            return status.st_dev, status.st_ino
    return os.path.normcase(os.path.realpath(path))
