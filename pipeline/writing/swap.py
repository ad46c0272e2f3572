"""Replacing a set of files so that either all are new or all are as they were.

The work is done from a scratch folder inside the user's folder. It holds:

- `new/`, with the files to put in place;
- `earlier/`, with the files that they replace, to go back to;
- `journal.json`, with the checksum of each new file. It is there only while files are being replaced.
"""

import json
import os
import shutil
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from types import FrameType

from ...core import AnalysisError
from ...core.reads import checksum, has_checksum

NEW_FOLDER_NAME = "new"
JOURNAL_NAME = "journal.json"
_EARLIER_FOLDER_NAME = "earlier"


def swap(scratch: Path, folder: Path, new_names: Sequence[str], stale_names: Sequence[str]) -> None:
    """Remove the stale files from the user's folder, and move the new ones there. If a step fails, undo all.

    Args:
        scratch: The scratch folder, with the new files in its subfolder `new`.
        folder: The user's folder.
        new_names: The files to move, in the order in which they are put in place.
        stale_names: The earlier files that no new file replaces.
    """
    new_folder = scratch / NEW_FOLDER_NAME
    earlier_folder = scratch / _EARLIER_FOLDER_NAME
    journal_file = scratch / JOURNAL_NAME

    earlier_folder.mkdir()
    for name in (*stale_names, *new_names):
        with naming_a_locked_file(folder / name):
            _back_up(folder / name, earlier_folder / name)
    journal = {name: checksum(new_folder / name) for name in new_names}

    with _uninterrupted():
        try:
            journal_file.write_text(json.dumps(journal), encoding="utf-8")
            for name in stale_names:
                with naming_a_locked_file(folder / name):
                    (folder / name).unlink()
            for name in new_names:
                with naming_a_locked_file(folder / name):
                    (new_folder / name).replace(folder / name)
        except BaseException:
            undo_swap(scratch, folder, is_input=lambda file: False)
            raise
        journal_file.unlink()


def undo_swap(scratch: Path, folder: Path, is_input: Callable[[Path], bool]) -> None:
    """Go back to the earlier files, after a swap that failed or was killed. A file that has changed since stays.

    Args:
        scratch: The scratch folder of that swap.
        folder: The user's folder.
        is_input: It tells whether the running command reads a file. Such a file stays too.
    """
    new_folder = scratch / NEW_FOLDER_NAME
    earlier_folder = scratch / _EARLIER_FOLDER_NAME
    journal_file = scratch / JOURNAL_NAME
    try:
        journal = json.loads(journal_file.read_bytes())
    except FileNotFoundError:  # The swap had not begun, or it was finished.
        return
    except ValueError:  # The journal was cut short, so nothing had been replaced yet.
        journal = {}

    # Take back the new files that were put in place.
    for file in list(folder.iterdir()):
        was_moved = file.name in journal and not (new_folder / file.name).exists()
        if was_moved and has_checksum(file, journal[file.name]) and not is_input(file):
            backup = earlier_folder / file.name
            if backup.exists():
                backup.replace(file)
            else:
                file.unlink()
    # Bring back the stale files that were removed.
    for backup in list(earlier_folder.iterdir()):
        if not os.path.lexists(folder / backup.name):
            backup.replace(folder / backup.name)
    journal_file.unlink()


@contextmanager
def naming_a_locked_file(file: Path) -> Iterator[None]:
    """Turn an error of the file system inside a `with` block into an AnalysisError that names this file."""
    try:
        yield
    except OSError as error:
        raise locked_file_error(file, error) from error


def locked_file_error(file: Path, cause: OSError) -> AnalysisError:
    """The error for a file that cannot be replaced. Most often another program has it open."""
    message = f"{file}: cannot be replaced ({cause.strerror or cause}), so the earlier results are left as they were"
    if not isinstance(cause, FileNotFoundError):
        message += ". If it is open in another program, such as Excel, close it and run again"
    return AnalysisError(message)


def _back_up(file: Path, backup: Path) -> None:
    """Link or copy a file, if it exists. The file itself stays in its place, for whoever has it open."""
    if not file.exists() or backup.exists():
        return
    try:
        backup.hardlink_to(file)
    except OSError:  # Some file systems have no hard links.
        shutil.copy2(file, backup)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and SIGTERM until the block ends, so that a folder never mixes two runs."""
    # Only the main thread gets signals, and only it may set their handlers.
    if threading.current_thread() is not threading.main_thread():
        yield
        return

    held_back: list[int] = []

    def hold_back(signal_number: int, frame: FrameType | None) -> None:
        held_back.append(signal_number)

    earlier_handlers = {}
    for signal_number in (signal.SIGINT, signal.SIGTERM):
        earlier_handlers[signal_number] = signal.signal(signal_number, hold_back)
    try:
        yield
    finally:
        for signal_number, handler in earlier_handlers.items():
            signal.signal(signal_number, handler)
        if held_back:
            signal.raise_signal(held_back[0])
