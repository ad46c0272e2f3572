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

from ...core.reads import checksum

_FOLDERS = ("core", "geometry", "solvers", "postproc", "models", "pipeline")
# Another release of one of these may give another mesh, or other last digits.
_LIBRARIES = ("numpy", "scipy", "shapely", "gmsh", "meshio", "pint", "cvxopt", "pypardiso", "mkl", "openseespy")


def fingerprint(*things: Any) -> str:
    """Of numbers, text, arrays, tables and dataclasses. A path counts by its file's contents, a class by its code."""
    digest = hashlib.sha256()
    for piece in _pieces(things):
        data = piece.encode("utf-8", "surrogatepass") if isinstance(piece, str) else piece
        digest.update(len(data).to_bytes(8, "little"))
        digest.update(data)
    return digest.hexdigest()


@cache
def code_version() -> str:
    """Changes with any edit of our source or data files, and with the release of a numerical library."""
    root = Path(__file__).parents[2]
    return fingerprint([_folder_hash(root / name) for name in _FOLDERS], [_release(name) for name in _LIBRARIES])


def _pieces(thing: Any) -> Iterator[Any]:
    if thing is None or isinstance(thing, str | bytes | bool | int | float | np.generic):
        yield repr(thing.item() if isinstance(thing, np.generic) else thing)
    elif isinstance(thing, np.ndarray):
        yield f"{thing.dtype.str}{thing.shape}"
        yield np.ascontiguousarray(thing).reshape(-1).view(np.uint8).data
    elif sparse.issparse(thing):
        rows = thing.tocsr()
        yield from _pieces((rows.shape, rows.indptr.astype(np.int64), rows.indices.astype(np.int64), rows.data))
    elif isinstance(thing, Path):
        yield checksum(thing) if thing.is_file() else str(thing)
    elif isinstance(thing, type):
        yield thing.__qualname__
        yield _plugin_hash(thing.__module__)
    elif isinstance(thing, BaseModel):
        yield from _pieces((type(thing), dict(thing)))
    elif dataclasses.is_dataclass(thing):
        yield from _pieces((type(thing), [getattr(thing, field.name) for field in dataclasses.fields(thing)]))
    elif isinstance(thing, Mapping):
        yield from _pieces(("mapping", list(thing.items())))
    elif isinstance(thing, list | tuple):
        yield f"[{len(thing)}"
        for item in thing:
            yield from _pieces(item)
    elif isinstance(thing, set | frozenset):
        yield from sorted(map(fingerprint, thing))
    else:
        # A date, say. An object that shows its address is never found again, which is safe.
        yield repr(thing)


def _plugin_hash(module: str) -> str:
    """Of the file or the whole package that a plug-in's class comes from."""
    top = module.partition(".")[0]
    if top == __name__.partition(".")[0]:
        return ""
    found = sys.modules.get(top)
    if folders := getattr(found, "__path__", None):
        return fingerprint([_folder_hash(Path(folder)) for folder in folders])
    file = getattr(found, "__file__", None)
    return fingerprint(top, with_helpers(Path(file))) if file else f"{id(found)}"


def with_helpers(file: Path) -> list[Path]:
    """A file, and those that it imports which are neither installed nor Python's own."""
    return _with_helpers(file, [])


def _with_helpers(file: Path, found: list[Path]) -> list[Path]:
    if file in found or file.suffix != ".py":
        return found
    found.append(file)
    try:
        nodes = list(ast.walk(ast.parse(file.read_bytes())))
    except (OSError, SyntaxError, ValueError):  # importing it says what is wrong, if it is imported at all
        return found
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += [node.module or "" for node in nodes if isinstance(node, ast.ImportFrom) and not node.level]
    for top in dict.fromkeys(name.partition(".")[0] for name in names):
        if top in (*sys.stdlib_module_names, "__main__", __name__.partition(".")[0]):
            continue
        try:
            spec = find_spec(top)
        except ValueError:  # a module that was made in memory
            continue
        if spec and spec.origin and not {"site-packages", "dist-packages"} & set((origin := Path(spec.origin)).parts):
            for helper in sorted(origin.parent.rglob("*.py")) if spec.submodule_search_locations else [origin]:
                _with_helpers(helper, found)
    return found


@cache
def _folder_hash(folder: Path) -> str:
    files = sorted(file for pattern in ("*.py", "*.toml") for file in folder.rglob(pattern))
    return fingerprint([(file.relative_to(folder).as_posix(), file) for file in files])


def _release(library: str) -> str:
    try:
        return version(library)
    except PackageNotFoundError:
        return ""
