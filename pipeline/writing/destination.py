"""The one way in which a command writes files for a user."""

import os
from collections.abc import Collection, Hashable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from ...core import AnalysisError, InputError
from ...core.locks import alone_in
from ...core.scratch import abandoned_folders, remove_scratch, scratch_folder
from .ownership import EarlierFiles, Survey
from .swap import JOURNAL_NAME, NEW_FOLDER_NAME, locked_file_error, naming_a_locked_file, swap, undo_swap
from .unsealed import clear_unmarked_scratch

_SCRATCH_PREFIX = ".partial-"
# By the standing of a file that is in the way, why it is not replaced. A message names the first reason that applies.
_REASON_BY_STANDING = {
    "input": "is an input of this command, and a result of that name would overwrite it",
    "folder": "is a folder, so the result of that name cannot be written",
    "link": "is a link or a device, which a result of that name would replace",
    "changed": "seems to have been changed since boxgirder wrote it, and a result of that name would overwrite it",
    "foreign": "is not known as an earlier result of this command, and a result of that name would overwrite it",
}


@dataclass(frozen=True)
class Destination:
    """A folder to write in. Only files that the same command wrote there, and that are unchanged, are replaced.

    Attributes:
        folder: The user's folder. It is made if it is missing.
        survey: It looks at the folder, and tells which files this command has written there before.
        inputs: The files that the command reads. They are never replaced or removed.
    """

    folder: Path
    survey: Survey
    inputs: Collection[Path] = ()

    def refuse_conflicts(self, names: Collection[str]) -> None:
        """Raise an InputError if the folder cannot be written, or a file of one of these names is in the way.

        Call this before the work is done, with the names that are known by then. `staged` looks again, at all files.
        """
        self._refuse_unwritable()
        if self.folder.is_dir():
            with self._naming_failures(), alone_in(self.folder):
                self._clear_leftovers()
                self._refuse_to_overwrite(names, self._earlier_files())

    @contextmanager
    def staged(self) -> Iterator[Path]:
        """Give a scratch folder to write in. After the block, its files replace the earlier ones, all or none."""
        with self._naming_failures():
            self.folder.mkdir(parents=True, exist_ok=True)
            # While the journal is there, the scratch folder holds what is needed to undo a half-done swap.
            with scratch_folder(self.folder, _SCRATCH_PREFIX, keep_while=JOURNAL_NAME) as scratch:
                new_folder = scratch / NEW_FOLDER_NAME
                new_folder.mkdir()
                yield new_folder
                with alone_in(self.folder):
                    self._put_in_place(scratch)

    def _put_in_place(self, scratch: Path) -> None:
        self._clear_leftovers()
        earlier = self._earlier_files()
        names = sorted(file.name for file in (scratch / NEW_FOLDER_NAME).iterdir())
        # The index vouches for the other files, so it is put in place last.
        if earlier.index_name in names:
            names.remove(earlier.index_name)
            names.append(earlier.index_name)
        self._refuse_to_overwrite(names, earlier)
        swap(scratch, self.folder, names, self._stale_names(names, earlier))

    def _refuse_unwritable(self) -> None:
        candidates = [self.folder, *self.folder.absolute().parents]
        nearest_existing = next(path for path in candidates if os.path.lexists(path))
        if not nearest_existing.is_dir():
            raise InputError(f"cannot hold the results: {nearest_existing} is not a folder", source=str(self.folder))
        if not os.access(nearest_existing, os.W_OK | os.X_OK):
            raise InputError(
                f"cannot hold the results: no permission to write in {nearest_existing}", source=str(self.folder)
            )

    def _earlier_files(self) -> EarlierFiles:
        try:
            return self.survey(self.folder)
        except OSError as error:
            raise locked_file_error(Path(error.filename or self.folder), error) from error

    def _refuse_to_overwrite(self, names: Collection[str], earlier: EarlierFiles) -> None:
        standing_by_name = {name: self._standing(self.folder / name, earlier) for name in names}
        names_in_the_way = []
        for standing in _REASON_BY_STANDING:
            names_in_the_way += [name for name in names if standing_by_name[name] == standing]
        if not names_in_the_way:
            return

        first_name, *other_names = names_in_the_way
        reason = _REASON_BY_STANDING[standing_by_name[first_name]]
        message = f"{reason}. Nothing was written."
        if other_names:
            message += f" Also in the way: {', '.join(other_names)}."
        message += " Move what is in the way, or write the results to another folder"
        raise InputError(message, source=str(self.folder / first_name))

    def _stale_names(self, new_names: Collection[str], earlier: EarlierFiles) -> list[str]:
        """The earlier files that no new file replaces. One that the user has changed, or that is an input, stays."""
        stale_names = []
        for file in self.folder.iterdir():
            is_left_over = file.name in earlier.removable_names and file.name not in new_names
            if is_left_over and self._standing(file, earlier) == "ours":
                stale_names.append(file.name)
        return sorted(stale_names)

    def _standing(self, file: Path, earlier: EarlierFiles) -> str:
        """What is at a path: "absent", "ours", or one of the keys of _REASON_BY_STANDING."""
        if not os.path.lexists(file):
            return "absent"
        if self._is_input(file):
            return "input"
        if file.is_dir():
            return "folder"
        if file.is_symlink() or not file.is_file():
            return "link"
        with naming_a_locked_file(file):
            return earlier.standing_of(file)

    def _is_input(self, file: Path) -> bool:
        identity = _identity_of(file)
        return any(_identity_of(input_file) == identity for input_file in self.inputs)

    def _clear_leftovers(self) -> None:
        """Undo what killed commands have left half done in the folder, and remove their scratch folders."""
        for scratch in abandoned_folders(self.folder, _SCRATCH_PREFIX):
            with suppress(OSError):
                undo_swap(scratch, self.folder, self._is_input)
                remove_scratch(scratch)
        clear_unmarked_scratch(self.folder)

    @contextmanager
    def _naming_failures(self) -> Iterator[None]:
        """Turn any error of the file system into an AnalysisError that names the folder."""
        try:
            yield
        except OSError as error:
            raise AnalysisError(f"{self.folder}: the results cannot be written: {error.strerror or error}") from error


def _identity_of(path: Path) -> Hashable:
    """A value that is the same for all names of one file: through hard or symbolic links, and in any letter case."""
    with suppress(OSError):
        status = path.stat()
        if status.st_ino:  # Some network drives number no files.
            return status.st_dev, status.st_ino
    return os.path.normcase(os.path.realpath(path))
