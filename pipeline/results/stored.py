"""The outputs of an earlier run, read back from the folder that it wrote."""

import json
from collections.abc import Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from ...core import InputError
from .arrays import MODEL_FILE, NoArrays, RunArrays, StoredArrays
from .columns import Columns, read_columns
from .plots import Plot, read_plots
from .reading import RESULTS_FORMAT, Outputs
from .run_files import RunFiles


class StoredJson(NamedTuple):
    """A results.json or a sweep.json that has been read."""

    path: Path
    contents: dict[str, Any]


def open_results(folder: str | PathLike[str]) -> Outputs:
    """Open the folder that an earlier `run`, `converge` or `mesh` has written.

    Nothing is solved, no code from the folder is run, and no plug-in is needed. Tables and arrays are read when you ask
    for them, so leave the folder in place while you use the outputs.

    Args:
        folder: The folder of results, or its results.json.

    Returns:
        The outputs. They read the same as the `Result` that wrote them.

    Raises:
        InputError: If the folder has no results.json, or if that file is damaged or has an unknown format.

    Example:
        ```python
        earlier = open_results("girder-results")
        print(earlier.mesh.nodes.shape, earlier.probes["bottom plate"].stress)
        ```
    """
    path, results = read_stored_json(folder, "results.json", command="run", required_key="checks")
    file_by_name = {file.name: file for file in path.parent.iterdir() if file.name in results["files"]}
    return _Stored(json.dumps(results), file_by_name, _arrays_in(path.parent, results))


def _arrays_in(folder: Path, results: Mapping[str, Any]) -> RunArrays:
    files = RunFiles(folder, results)
    return StoredArrays(files, results) if files.lists(MODEL_FILE) else NoArrays()


def read_stored_json(folder: str | PathLike[str], file_name: str, *, command: str, required_key: str) -> StoredJson:
    """Read the JSON file that a command wrote. Raises InputError if it is missing, damaged or of another format.

    Args:
        folder: The command's folder of outputs, or the JSON file itself.
        file_name: The name of the file in that folder.
        command: The command's name, for messages.
        required_key: A key that only this command's file has.
    """
    path = Path(folder, file_name) if Path(folder).is_dir() else Path(folder)
    try:
        contents = json.loads(path.read_text(encoding="utf-8"))
    except OSError as error:
        is_sweep = path.with_name("sweep.json").is_file()
        advice = "open a sweep's folder with open_sweep" if is_sweep else f"`boxgirder {command}` makes such a folder"
        raise InputError(f"cannot be read ({error.strerror}); {advice}", source=str(path)) from None
    except ValueError:
        contents = None
    if not isinstance(contents, dict) or not all(key in contents for key in ("format", required_key, "files")):
        raise InputError(f"is not the {file_name} of a {command}, or is damaged; run the study again", source=str(path))
    if contents["format"] != RESULTS_FORMAT:
        raise InputError(f"this release reads format {RESULTS_FORMAT}, not {contents['format']!r}", "format", str(path))
    return StoredJson(path, contents)


class _Stored(Outputs):
    """It holds the text of results.json. The run's other files are read when they are asked for."""

    def __init__(self, results_json: str, file_by_name: Mapping[str, Path], arrays: RunArrays) -> None:
        self._stored_arrays = arrays
        self._results_json = results_json
        self._file_by_name = file_by_name

    @property
    def _arrays(self) -> RunArrays:
        return self._stored_arrays

    @property
    def data(self) -> dict[str, Any]:
        return json.loads(self._results_json)

    @property
    def tables(self) -> Mapping[str, Columns]:
        csv_files = [file for name, file in sorted(self._file_by_name.items()) if name.endswith(".csv")]
        return _StoredTables({file.stem: file for file in csv_files})

    @property
    def plots(self) -> tuple[Plot, ...]:
        page = self._file_by_name.get("report.html")
        return () if page is None else read_plots(page)


class _StoredTables(Mapping[str, Columns]):
    """Each CSV file is read when its table is asked for."""

    def __init__(self, file_by_table: Mapping[str, Path]) -> None:
        self._file_by_table = file_by_table

    def __getitem__(self, name: str) -> Columns:
        return read_columns(self._file_by_table[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self._file_by_table)

    def __len__(self) -> int:
        return len(self._file_by_table)
