"""Hashes of data, and of the code that acts on it."""

import ast
import dataclasses
import hashlib
import sys
from collections.abc import Iterator, Mapping
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel
from scipy import sparse

from ...core.reads import OUR_PACKAGE, checksum

_OUR_FOLDERS = ("core", "geometry", "solvers", "postproc", "models", "pipeline")
# Another release of one of these may give another mesh, or other last digits.
_LIBRARIES = ("numpy", "scipy", "shapely", "gmsh", "meshio", "pint", "cvxopt", "pypardiso", "mkl", "openseespy")
_FOLDERS_OF_INSTALLED_PACKAGES = {"site-packages", "dist-packages"}


def fingerprint(*values: Any) -> str:
    """The SHA-256, in hexadecimal, of any numbers, texts, arrays, tables and dataclasses.

    A path counts by its file's contents. A plug-in's class counts by its code.
    """
    digest = hashlib.sha256()
    for piece in _pieces_to_hash(values):
        piece_bytes = piece.encode("utf-8", "surrogatepass") if isinstance(piece, str) else piece
        # The length goes in too, so that "ab", "c" and "a", "bc" have different hashes.
        digest.update(len(piece_bytes).to_bytes(8, "little"))
        digest.update(piece_bytes)
    return digest.hexdigest()


@cache
def code_version() -> str:
    """A hash that changes with any edit of our source or data files, and with the release of a numerical library."""
    root = Path(__file__).parents[2]
    folder_hashes = [_folder_hash(root / name) for name in _OUR_FOLDERS]
    releases = [_release_of(library) for library in _LIBRARIES]
    return fingerprint(folder_hashes, releases)


def with_imported_files(file: Path) -> list[Path]:
    """A Python file, and the user's own modules that it imports, directly or through each other.

    Modules that are installed or are part of Python are left out. The list is empty if the file is not a .py file.
    """
    files: list[Path] = []
    _add_with_imports(file, files)
    return files


def _pieces_to_hash(value: Any) -> Iterator[Any]:
    """Texts and runs of bytes that together identify a value."""
    if isinstance(value, np.generic):
        yield repr(value.item())
    elif value is None or isinstance(value, str | bytes | bool | int | float):
        yield repr(value)
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype.str}{value.shape}"
        flat = np.ascontiguousarray(value).reshape(-1)
        yield flat.view(np.uint8).data
    elif sparse.issparse(value):
        matrix = value.tocsr()
        # scipy picks the size of the indices, and that choice must not change the hash.
        row_starts = matrix.indptr.astype(np.int64)
        columns = matrix.indices.astype(np.int64)
        yield from _pieces_to_hash((matrix.shape, row_starts, columns, matrix.data))
    elif isinstance(value, Path):
        yield checksum(value) if value.is_file() else str(value)
    elif isinstance(value, type):
        yield value.__qualname__
        yield _plugin_hash(value.__module__)
    elif isinstance(value, BaseModel):
        yield from _pieces_to_hash((type(value), dict(value)))
    elif dataclasses.is_dataclass(value):
        field_values = [getattr(value, field.name) for field in dataclasses.fields(value)]
        yield from _pieces_to_hash((type(value), field_values))
    elif isinstance(value, Mapping):
        yield from _pieces_to_hash(("mapping", list(value.items())))
    elif isinstance(value, list | tuple):
        yield f"[{len(value)}"
        for entry in value:
            yield from _pieces_to_hash(entry)
    elif isinstance(value, set | frozenset):
        yield from sorted(fingerprint(member) for member in value)
    else:
        # This may be a date. An object that shows its address is never found in the cache again, which is safe.
        yield repr(value)


def _plugin_hash(module_name: str) -> str:
    """The hash of the file or the whole package that a plug-in's class comes from."""
    package_name = _top_level_name(module_name)
    if package_name == OUR_PACKAGE:
        return ""  # `code_version` covers our own code.
    package = sys.modules.get(package_name)
    folders = getattr(package, "__path__", None)
    if folders:
        return fingerprint([_folder_hash(Path(folder)) for folder in folders])
    file = getattr(package, "__file__", None)
    if file:
        return fingerprint(package_name, with_imported_files(Path(file)))
    # The code was typed in, and has no file. It is known only by its module's address in this process.
    return str(id(package))


def _add_with_imports(file: Path, files: list[Path]) -> None:
    if file in files or file.suffix != ".py":
        return
    files.append(file)
    for package_name in _imported_packages(file):
        for imported_file in _users_files_of(package_name):
            _add_with_imports(imported_file, files)


def _imported_packages(file: Path) -> list[str]:
    """The top-level names that a file's absolute imports ask for, each once. The file is not run."""
    try:
        nodes = list(ast.walk(ast.parse(file.read_bytes())))
    except (OSError, SyntaxError, ValueError):  # Importing the file says what is wrong, if it is imported at all.
        return []
    plain_imports = []
    from_imports = []
    for node in nodes:
        if isinstance(node, ast.Import):
            plain_imports += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.level == 0:
            from_imports.append(node.module or "")
    package_names = [_top_level_name(module_name) for module_name in plain_imports + from_imports]
    return list(dict.fromkeys(package_names))


def _users_files_of(package_name: str) -> list[Path]:
    """The files of the user's own module or package. There are none if it is installed, ours or Python's."""
    if package_name in sys.stdlib_module_names or package_name in ("__main__", OUR_PACKAGE):
        return []
    try:
        spec = find_spec(package_name)
    except ValueError:  # The module was made in memory.
        return []
    if spec is None or not spec.origin:
        return []
    main_file = Path(spec.origin)
    if _FOLDERS_OF_INSTALLED_PACKAGES & set(main_file.parts):
        return []
    if spec.submodule_search_locations:
        return sorted(main_file.parent.rglob("*.py"))
    return [main_file]


def _top_level_name(module_name: str) -> str:
    package_name, _, _ = module_name.partition(".")
    return package_name


@cache
def _folder_hash(folder: Path) -> str:
    """The hash of the names and the contents of all Python and TOML files in a folder."""
    files = sorted([*folder.rglob("*.py"), *folder.rglob("*.toml")])
    return fingerprint([(file.relative_to(folder).as_posix(), file) for file in files])


def _release_of(library: str) -> str:
    try:
        return version(library)
    except PackageNotFoundError:
        return ""
