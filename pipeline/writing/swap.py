"""Replacing a set of files so that either all are new or all are as they were."""

import json
import os
import shutil
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from ...core import AnalysisError
from ...core.reads import checksum, holds

# In a scratch folder: the new files; the earlier ones, to go back to; and, while files are being replaced, the
# checksum of each new one.
NEW, _EARLIER, JOURNAL = "new", "earlier", "journal.json"


def swap(scratch: Path, out: Path, names: Sequence[str], stale: Sequence[str]) -> None:
    """Remove the `stale` files from `out`, and move the new files of these `names` there, in that order."""
    (scratch / _EARLIER).mkdir()
    for name in (*stale, *names):
        with naming_a_locked_file(out / name):
            _keep(out / name, scratch / _EARLIER / name)
    journal = json.dumps({name: checksum(scratch / NEW / name) for name in names})
    with _uninterrupted():
        try:
            (scratch / JOURNAL).write_text(journal, encoding="utf-8")
            for name in stale:
                with naming_a_locked_file(out / name):
                    (out / name).unlink()
            for name in names:
                with naming_a_locked_file(out / name):
                    (scratch / NEW / name).replace(out / name)
        except BaseException:
            undo(scratch, out)
            raise
        (scratch / JOURNAL).unlink()


def undo(scratch: Path, out: Path, is_input: Callable[[Path], bool] = lambda file: False) -> None:
    """Go back to the earlier files, after a swap that failed or was killed. A file that has changed since stays."""
    try:
        journal = json.loads((scratch / JOURNAL).read_bytes())
    except FileNotFoundError:
        return
    except ValueError:  # it was cut short, so nothing had been replaced yet
        journal = {}
    for file in list(out.iterdir()):
        was_moved = file.name in journal and not (scratch / NEW / file.name).exists()
        if was_moved and holds(file, journal[file.name]) and not is_input(file):
            kept = scratch / _EARLIER / file.name
            if kept.exists():
                kept.replace(file)
            else:
                file.unlink()
    for kept in list((scratch / _EARLIER).iterdir()):
        if not os.path.lexists(out / kept.name):
            kept.replace(out / kept.name)
    (scratch / JOURNAL).unlink()


@contextmanager
def naming_a_locked_file(file: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        advice = ". If it is open in another program, such as Excel, close it and run again"
        raise AnalysisError(
            f"{file}: cannot be replaced ({error.strerror or error}), so the earlier results are left as they were"
            + ("" if isinstance(error, FileNotFoundError) else advice)
        ) from error


def _keep(file: Path, copy: Path) -> None:
    """The file itself stays in its place, for whoever has it open."""
    if not file.exists() or copy.exists():
        return
    with suppress(OSError):
        copy.hardlink_to(file)
        return
    shutil.copy2(file, copy)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and a polite kill, so that a folder never mixes two runs."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    before = {
        number: signal.signal(number, lambda got, _: caught.append(got)) for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        if caught:
            signal.raise_signal(caught[0])
