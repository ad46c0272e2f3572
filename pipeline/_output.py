"""Output files, written so that a failure leaves the earlier ones whole."""

import csv
import json
import os
import signal
import tempfile
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ..core import AnalysisError, InputError
from ..core._arrays import Floats
from ..core._text import safe_names
from ..solvers import System


def refuse_unwritable(out: Path) -> None:
    """Before the work is done, not after."""
    nearest = next(folder for folder in (out, *out.absolute().parents) if os.path.lexists(folder))
    if not nearest.is_dir():
        raise InputError(f"cannot hold the results: {nearest} is not a folder", source=str(out))
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"cannot hold the results: no permission to write in {nearest}", source=str(out))


@contextmanager
def staged(out: Path, index: str = "results.json") -> Iterator[Path]:
    """A scratch folder whose files, once all are written, replace the earlier run's. Other files in `out` stay.

    The JSON file called `index` lists a run's other files.
    """
    try:
        out.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".partial-", dir=out) as name:
            yield Path(name)
            fresh = sorted(Path(name).iterdir(), key=lambda file: file.name == index)
            if blocked := [file.name for file in fresh if (out / file.name).is_dir()]:
                raise InputError(
                    "is a folder, so the result of that name cannot be written", source=str(out / blocked[0])
                )
            names = {file.name for file in fresh}
            stale = _earlier_files(out / index) - names if index in names else set()
            with _uninterrupted():
                for file in fresh:
                    file.replace(out / file.name)
                for file in out.iterdir():
                    if file.name in stale and file.is_file():
                        file.unlink()
    except OSError as error:
        raise AnalysisError(f"{out}: the results cannot be written: {error.strerror or error}") from error


def _earlier_files(index: Path) -> set[str]:
    try:
        return set(json.loads(index.read_text(encoding="utf-8"))["files"])
    except (OSError, ValueError, KeyError, TypeError):
        return set()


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
        for number in caught[:1]:
            signal.raise_signal(number)


def write_csv(path: Path, columns: Mapping[str, Any]) -> None:
    # The byte-order mark makes spreadsheets read the names as UTF-8; it is left out where it changes nothing.
    arrays = [
        np.fromiter(values, object) if isinstance(values, list) else np.asarray(values) for values in columns.values()
    ]
    texts = [*columns, *(str(cell) for array in arrays if array.dtype.kind not in "fiub" for cell in array)]
    with path.open("w", encoding="utf-8" if "".join(texts).isascii() else "utf-8-sig", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(_inert, columns))
        if all(array.dtype.kind in "fiu" for array in arrays):
            np.savetxt(file, np.column_stack(arrays) + 0.0, fmt="%.9g", delimiter=",")
        else:
            writer.writerows(zip(*(map(_inert, array.tolist()) for array in arrays), strict=True))


def _inert(cell: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    if isinstance(cell, float):
        return f"{cell + 0.0:.9g}"
    if isinstance(cell, bool | list | tuple | dict):
        return json.dumps(cell, default=str, ensure_ascii=False)
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def write_vtu(
    path: Path, system: System, by_point: Sequence[tuple[str, Floats]], by_cell: Sequence[tuple[str, Floats]]
) -> None:
    """`by_cell` are over the shells. Beams are lines after them, with plate -1 and every other value NaN."""
    import meshio

    mesh, lines = system.mesh, system._members.nodes
    blocks = list(mesh._blocks())
    cells: Any = [("quad" if nodes.shape[1] == 4 else "triangle", nodes) for _, nodes in blocks]
    cells += [("line", lines)] * bool(len(lines))
    by_cell = [("plate", mesh.part), ("thickness", mesh._thickness), *by_cell]
    # meshio writes names into the XML as they are.
    cell_data: Any = {
        name: [values[elements] for elements, _ in blocks]
        + [np.full(len(lines), np.nan if values.dtype.kind == "f" else -1, values.dtype)] * bool(len(lines))
        for name, (_, values) in zip(safe_names([name for name, _ in by_cell]), by_cell, strict=True)
    }
    names = safe_names([name for name, _ in by_point])
    point_data: Any = {name: np.ascontiguousarray(values) for name, (_, values) in zip(names, by_point, strict=True)}
    meshio.write(path, meshio.Mesh(mesh.nodes, cells, point_data, cell_data), file_format="vtu")
