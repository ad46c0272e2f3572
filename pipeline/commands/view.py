"""A result in pyvista's window."""

import os
import subprocess
import sys
from os import PathLike
from pathlib import Path
from typing import Any

from ...core import AnalysisError, InputError
from ...core.errors import suggest
from ..writing.destination import Destination
from ..writing.ownership import earlier_screenshot
from ..writing.seals import seal

_REMEDY = "it needs OpenGL, on Debian from the package libegl-mesa0"


def view(
    results: str | PathLike[str], field: str | None = None, *, screenshot: str | PathLike[str] | None = None
) -> None:
    """Show a folder of results, coloured by one of model.vtu's fields; or save that picture as a PNG file."""
    names = field_names(results)
    field = field or next((name for name in reversed(names) if name.endswith(".mid.von_mises")), "thickness")
    if field not in names:
        raise InputError(f"has no field '{field}'; {suggest(field, names)}", source=str(results))
    if screenshot is not None and not (
        Path(screenshot).suffix == ".png" and Path(screenshot).absolute().parent.is_dir()
    ):
        raise InputError("must be a .png file in a folder that exists", source=str(screenshot))
    if screenshot is None and sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ):
        raise AnalysisError("there is no screen to open a window on; --screenshot FILE.png saves a picture")
    model = _model_file(results)
    if screenshot is None:
        _draw(model, field, None)
        return
    picture = Path(screenshot)
    destination = Destination(picture.parent, earlier_screenshot, [model])
    destination.refuse_conflicts([picture.name])
    with destination.staged() as folder:
        _draw(model, field, folder / picture.name)
        seal(folder / picture.name)


def _draw(model: Path, field: str, screenshot: Path | None) -> None:
    """Where OpenGL is missing VTK aborts its process, so it gets one of its own."""
    words = [
        sys.executable,
        "-P",
        "-c",
        f"import sys, {__name__} as v; v._show(*sys.argv[1:])",
        str(model),
        field,
        str(screenshot or ""),
    ]
    done = subprocess.run(words, capture_output=True, text=True, errors="replace", check=False)
    if done.returncode:
        said = " ".join(done.stderr.split())[-200:]
        raise AnalysisError(f"pyvista could not draw ({said}); {_REMEDY}")


def field_names(results: str | PathLike[str]) -> list[str]:
    try:
        import pyvista
    except (ImportError, OSError) as error:
        raise AnalysisError(f"pyvista does not load ({error}); {_REMEDY}") from error

    path = _model_file(results)
    reader: Any = pyvista.get_reader(path)
    if not (names := [*reader.point_array_names, *reader.cell_array_names]):
        raise InputError("is damaged, or holds no fields", source=str(path))
    return names


def _model_file(results: str | PathLike[str]) -> Path:
    path = Path(results, "model.vtu") if Path(results).is_dir() else Path(results)
    if path.suffix != ".vtu" or not path.is_file():
        raise InputError(
            "is not a folder of results; `boxgirder run` and `boxgirder mesh` make one", source=str(results)
        )
    return path


def _show(path: str, field: str, screenshot: str) -> None:
    import numpy as np
    import pyvista

    grid: Any = pyvista.read(path)
    values = grid[field] if grid[field].ndim == 1 else np.linalg.norm(grid[field], axis=1)
    signed = np.nanmin(values) < 0 < np.nanmax(values) and field != "plate"
    limit = np.nanquantile(abs(values), 0.995 if field.startswith(("stress.", "influence.")) else 1)
    plotter: Any = pyvista.Plotter(off_screen=bool(screenshot), window_size=[1400, 900], title="boxgirder")
    plotter.add_mesh(
        grid,
        scalars=field,
        cmap="RdBu_r" if signed else "turbo",
        clim=(-limit, limit) if signed or np.nanmax(values) <= 0 else (np.nanmin(values), limit),
        show_edges=True,
        edge_opacity=0.25,
        ambient=0.35,
        nan_color="lightgrey",
    )
    plotter.add_axes()
    plotter.view_vector((-0.55, -0.7, 0.45), (0, 0, 1))
    plotter.show(screenshot=screenshot or False)
