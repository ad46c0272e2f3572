"""`view`: a result in pyvista's window, or as a picture of that window."""

import os
import subprocess
import sys
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from ...core import AnalysisError, InputError
from ...core.errors import suggest
from ..writing.destination import Destination
from ..writing.ownership import earlier_screenshot
from ..writing.seals import seal

_REMEDY = "it needs OpenGL, on Debian from the package libegl-mesa0"
# If drawing fails, so many characters from the end of its output are given as the reason.
_QUOTED_CHARACTERS = 200


def view(
    results: str | PathLike[str], field: str | None = None, *, screenshot: str | PathLike[str] | None = None
) -> None:
    """Show the model of an earlier run in a window, coloured by one of its fields.

    Args:
        results: A folder of results, or its model.vtu.
        field: The name of a field of model.vtu. The default is the von Mises stress on the mid-surface in the last
            case, or the thickness if there is none.
        screenshot: A PNG file to save the picture in. Then no window opens.

    Example:
        ```python
        view("girder-results", "stress.ULS.mid.xx", screenshot="girder.png")
        ```
    """
    names = field_names(results)
    field = field or _default_field(names)
    if field not in names:
        raise InputError(f"has no field '{field}'; {suggest(field, names)}", source=str(results))
    model = _model_file(results)
    if screenshot is None:
        _open_window(model, field)
    else:
        _save_screenshot(model, field, screenshot)


def field_names(results: str | PathLike[str]) -> list[str]:
    """The fields over the nodes and then those over the elements, in a folder of results or in its model.vtu."""
    try:
        import pyvista
    except (ImportError, OSError) as error:
        raise AnalysisError(f"pyvista does not load ({error}); {_REMEDY}") from error

    model = _model_file(results)
    reader: Any = pyvista.get_reader(model)
    names = [*reader.point_array_names, *reader.cell_array_names]
    if not names:
        raise InputError("is damaged, or holds no fields", source=str(model))
    return names


def _default_field(names: Sequence[str]) -> str:
    stress_names = [name for name in names if name.endswith(".mid.von_mises")]
    return stress_names[-1] if stress_names else "thickness"


def _model_file(results: str | PathLike[str]) -> Path:
    path = Path(results, "model.vtu") if Path(results).is_dir() else Path(results)
    if path.suffix != ".vtu" or not path.is_file():
        raise InputError(
            "is not a folder of results; `boxgirder run` and `boxgirder mesh` make one", source=str(results)
        )
    return path


def _open_window(model: Path, field: str) -> None:
    has_display = "DISPLAY" in os.environ or "WAYLAND_DISPLAY" in os.environ
    if sys.platform == "linux" and not has_display:
        raise AnalysisError("there is no screen to open a window on; --screenshot FILE.png saves a picture")
    _draw(model, field, screenshot=None)


def _save_screenshot(model: Path, field: str, screenshot: str | PathLike[str]) -> None:
    picture = Path(screenshot)
    if picture.suffix != ".png" or not picture.absolute().parent.is_dir():
        raise InputError("must be a .png file in a folder that exists", source=str(screenshot))
    destination = Destination(picture.parent, earlier_screenshot, [model])
    destination.refuse_conflicts([picture.name])
    with destination.staged() as folder:
        _draw(model, field, folder / picture.name)
        seal(folder / picture.name)


def _draw(model: Path, field: str, screenshot: Path | None) -> None:
    """Run view_window.py as a process of its own, because VTK aborts its process where OpenGL is missing."""
    command = [sys.executable, "-P", "-m", f"{__package__}.view_window", str(model), field, str(screenshot or "")]
    process = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    if process.returncode:
        output_in_one_line = " ".join(process.stderr.split())
        raise AnalysisError(f"pyvista could not draw ({output_in_one_line[-_QUOTED_CHARACTERS:]}); {_REMEDY}")
