"""The process that draws one saved state of a study: first its plates, and then its mesh."""

import signal
from collections.abc import Iterator
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path

from ...core.errors import one_line
from ..report.scene import Cells, Shown, scene_of
from ..runner.prepare import prepare
from ..runner.runner import mesh, working_on
from ..study.input_files import known_files
from ..study.study import Study
from .request import Request, Update
from .sketch import sketch_of


def serve(connection: Connection) -> None:
    """Wait for one `Request`, and answer it with each `Update`. The libraries are loaded while it waits."""
    # Ctrl+C is for the watcher, which then ends this process.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(ImportError, OSError):  # Meshing says what is missing.
        import gmsh  # noqa: F401
    with suppress(EOFError, BrokenPipeError):  # The watcher has gone.
        for update in updates(connection.recv()):
            connection.send(update)


def updates(request: Request) -> Iterator[Update]:
    """The steps of the drawing. An error is the last of them."""
    try:
        yield from _steps(request)
    except Exception as error:
        yield Update(status=one_line(error), is_error=True)


def _steps(request: Request) -> Iterator[Update]:
    study = Study.load(request.study_file, request.changes, plugins=request.plugins)
    files = list(known_files(study))
    with working_on(study):
        study.refuse_without_model()
        prepared = prepare(study)
    sketch = sketch_of(prepared.placed.shown, study.conditions.beams)
    yield Update(
        status=f"The model is drawn, with {len(sketch.plate_names):,} plates. It is being meshed.",
        scene=scene_of(sketch, Shown()),
        warnings=prepared.warnings,
        files=files,
    )

    result = mesh(study, cache=request.cache)
    cells = Cells.of(result.system)
    meshed = f"The mesh has {len(cells.shells) + len(cells.beams):,} elements."
    yield Update(status=meshed, scene=scene_of(cells, Shown()), warnings=result.warnings)

    folder = request.out or Path(f"{study.name}-mesh")
    result.write(folder)
    yield Update(status=f"{meshed} Its drawings are in {folder / 'report.html'}.", warnings=result.warnings)
