"""Watches a study's files, and has the model drawn again after each save."""

import multiprocessing
import sys
import time
import webbrowser
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ...core import InputError
from ...core.scratch import temporary_folder
from ..batch.processes import kill_with_descendants
from ..report.like_warnings import grouped
from .drawing import serve
from .live_page import LivePage
from .request import Request, Update

# Seconds between two looks at the files.
_INTERVAL = 0.15


def watch_study(request: Request) -> None:
    """Run until Ctrl+C is pressed. On a terminal, the page is opened in the default browser."""
    if not request.study_file.is_file():
        raise InputError(
            "--watch needs a study file, and this one does not exist; `boxgirder init` copies a bundled study to one",
            source=str(request.study_file),
        )
    with temporary_folder() as folder, suppress(KeyboardInterrupt):
        page = LivePage(folder, title=request.study_file.name)
        page.show(Update(status="The study is being read."))
        print(f"Watching {request.study_file}. Press Ctrl+C to stop.")
        print(f"The model is shown at {page.path.as_uri()}", flush=True)
        if sys.stdout.isatty():
            webbrowser.open(page.path.as_uri())
        _follow_saves(request, page)


class _Drawer:
    """A process that draws the study once. A later save ends it, however long its mesh would take."""

    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._connection, its_end = context.Pipe()
        self._process = context.Process(target=serve, args=(its_end,))
        self._process.start()
        its_end.close()
        self._has_ended = False

    def start(self, request: Request) -> None:
        self._connection.send(request)

    def next_update(self) -> Update | None:
        """What it has to show within one interval, if anything."""
        if self._has_ended:
            time.sleep(_INTERVAL)
            return None
        try:
            return self._connection.recv() if self._connection.poll(_INTERVAL) else None
        except (EOFError, OSError):
            self._has_ended = True
            self._process.join()
            if self._process.exitcode:
                return Update(status=f"the meshing process ended with status {self._process.exitcode}", is_error=True)
            return None

    def end(self) -> None:
        if self._process.pid and self._process.is_alive():
            kill_with_descendants(self._process.pid)
        self._process.join()
        self._connection.close()


def _follow_saves(request: Request, page: LivePage) -> None:
    stamps = _stamps([request.study_file, *request.plugins])
    drawer = _Drawer()
    # Loading the libraries takes longer than drawing, so the process for the next save is started ahead of it.
    spare = None
    try:
        drawer.start(request)
        while True:
            update = drawer.next_update()
            if update:
                page.show(update)
                _print(update)
                stamps = _stamps(update.files) | stamps
                spare = spare or _Drawer()
            if _stamps(stamps) != stamps:
                # An editor may save a file in several steps.
                time.sleep(_INTERVAL)
                stamps = _stamps(stamps)
                drawer.end()
                drawer = spare or _Drawer()
                spare = None
                drawer.start(request)
    finally:
        drawer.end()
        if spare:
            spare.end()


def _stamps(files: Iterable[Path]) -> dict[Path, tuple[int, int] | None]:
    """The time and the size of each file. A file that is missing has None."""
    stamps: dict[Path, tuple[int, int] | None] = {}
    for file in files:
        try:
            status = file.stat()
            stamps[file] = (status.st_mtime_ns, status.st_size)
        except OSError:
            stamps[file] = None
    return stamps


def _print(update: Update) -> None:
    """The warnings are printed once for each save, with the mesh."""
    print(f"{time.strftime('%H:%M:%S')} {'error: ' if update.is_error else ''}{update.status}", flush=True)
    is_mesh = update.scene is not None and update.scene["hasEdges"]
    for group in grouped(update.warnings) if is_mesh else ():
        print(f"warning: {group}", file=sys.stderr, flush=True)
