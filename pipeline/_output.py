"""Output files, written so that a failure leaves the earlier ones whole."""

import csv
import json
import os
import re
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
from ..geometry import Mesh


def refuse_unwritable(out: Path) -> None:
    """Before the work is done, not after."""
    nearest = next(folder for folder in (out, *out.absolute().parents) if os.path.lexists(folder))
    if not nearest.is_dir():
        raise InputError(f"cannot hold the results: {nearest} is not a folder", source=str(out))
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"cannot hold the results: no permission to write in {nearest}", source=str(out))


@contextmanager
def staged(out: Path) -> Iterator[Path]:
    """A scratch folder whose files, once all are written, replace the earlier run's. Other files in `out` stay."""
    try:
        out.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".partial-", dir=out) as name:
            yield Path(name)
            fresh = sorted(Path(name).iterdir(), key=lambda file: file.name == "results.json")
            if blocked := [file.name for file in fresh if (out / file.name).is_dir()]:
                raise InputError(
                    "is a folder, so the result of that name cannot be written", source=str(out / blocked[0])
                )
            stale = _earlier_files(out) - {file.name for file in fresh}
            with _uninterrupted():
                for file in fresh:
                    file.replace(out / file.name)
                for file in out.iterdir():
                    if file.name in stale and file.is_file():
                        file.unlink()
    except OSError as error:
        raise AnalysisError(f"{out}: the results cannot be written: {error.strerror or error}") from error


def _earlier_files(out: Path) -> set[str]:
    try:
        return set(json.loads((out / "results.json").read_text(encoding="utf-8"))["files"])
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


def safe_names(names: Sequence[str]) -> list[str]:
    """Names fit for a file or an XML attribute, distinct even where case is ignored."""
    taken: list[str] = []
    for name in names:
        stem = found = re.sub(r"[^\w.+-]+", "_", name, flags=re.ASCII).strip(".")[:100] or "_"
        count = 1
        while found.lower() in map(str.lower, taken):
            count += 1
            found = f"{stem}-{count}"
        taken.append(found)
    return taken


def write_csv(path: Path, columns: Mapping[str, Any]) -> None:
    # The byte-order mark makes spreadsheets read the names as UTF-8; it is left out where it changes nothing.
    arrays = [np.asarray(values) for values in columns.values()]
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
        return f"{cell:.9g}"
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def write_vtu(path: Path, mesh: Mesh, point_fields: Sequence[tuple[str, Floats]]) -> None:
    import meshio

    blocks = list(mesh._blocks())
    cells: Any = [("quad" if nodes.shape[1] == 4 else "triangle", nodes) for _, nodes in blocks]
    by_cell: Any = {
        name: [values[elements] for elements, _ in blocks]
        for name, values in (("plate", mesh.part), ("thickness", mesh._thickness))
    }
    # meshio writes names into the XML as they are.
    names = safe_names([name for name, _ in point_fields])
    by_point: Any = {name: np.ascontiguousarray(values) for name, (_, values) in zip(names, point_fields, strict=True)}
    meshio.write(path, meshio.Mesh(mesh.nodes, cells, by_point, by_cell), file_format="vtu")
