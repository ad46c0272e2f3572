"""A study's input as it was read, in base units, and what identifies it."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from platform import python_version
from typing import Any

from pydantic import BaseModel

from ...core.arrays import plain
from ...core.reads import Reads
from ...core.table import Table
from ..study.input_files import input_files, known_files
from ..study.schema import quantity_of, type_of
from ..study.study import Study

_LIBRARIES = ("boxgirder", "gmsh", "numpy", "scipy", "shapely", "pypardiso", "cvxopt", "openseespy")
_UNLISTED = ("title", "assumptions", "solver")


def input_rows(study: Study) -> list[tuple[str, list[tuple[str, str, str, bool]]]]:
    """For each table: its keys with their values and units, and whether each is a default."""
    found = [
        row
        for key in study.given
        if key in study.tables and key not in _UNLISTED
        for row in _rows(study.tables[key], study.given[key], key, "", False)
    ]
    tables: dict[str, list[tuple[str, str, str, bool]]] = {}
    for holder, *row in found:
        tables.setdefault(holder, []).append(tuple(row))  # pyright: ignore[reportArgumentType]
    return list(tables.items())


def provenance(study: Study, reads: Reads | None = None) -> dict[str, Any]:
    """The hash is of the tables and of the files that were read, or else of those that are known before a run.

    The study file's comments and encoding do not change it, nor does the folder in which the files lie.
    """
    files = input_files(known_files(study)) if reads is None else reads
    digest = hashlib.sha256(json.dumps(study.given, sort_keys=True, default=plain).encode())
    digest.update("".join(files.values()).encode())
    listed = [{"name": _name_from(study.origin.folder, path), "sha256": files[path]} for path in files]
    versions = {"Python": python_version()}
    for name in _LIBRARIES:
        try:
            versions[name] = version(name)
        except PackageNotFoundError:
            continue
    return {"input_hash": digest.hexdigest(), "input_files": listed, "versions": versions}


def _name_from(folder: Path, file: Path) -> str:
    """As the study would name it, if it lies in the study's folder."""
    for base in (folder, folder.resolve()):
        if file.is_relative_to(base):
            return file.relative_to(base).as_posix()
    return str(file)


def _rows(value: Any, given: Any, key: str, unit: str, default: bool) -> Iterator[tuple[str, str, str, str, bool]]:
    if isinstance(value, BaseModel):
        given = given if isinstance(given, Mapping) else {"kind": given} if isinstance(given, str) else {}
        if "kind" in given and "kind" not in type(value).model_fields:
            yield key, "kind", str(given["kind"]), "", False
        idle = value.idle_keys() if isinstance(value, Table) else ()
        for name, field in type(value).model_fields.items():
            own, label, quantity = getattr(value, name), field.alias or name, quantity_of(type_of(field))
            unset = default or name not in value.model_fields_set
            # Of the defaults, only numbers are shown: they enter the results.
            counts = (quantity and own and name not in idle) or isinstance(own, BaseModel)
            if name != "name" and own is not None and (counts or not unset):
                yield from _rows(
                    own,
                    given.get(label),
                    f"{key}\0{label}" if _is_flat(own) else f"{key}.{label}",
                    quantity.unit if quantity else "",
                    unset,
                )
    elif not _is_flat(value):
        entries = given if isinstance(given, list | tuple) else [given] * len(value)
        for index, (own, entry) in enumerate(zip(value, entries, strict=False)):
            yield from _rows(own, entry, f"{key}.{getattr(own, 'name', None) or index}", "", default)
    else:
        holder, _, name = key.rpartition("\0")
        # Where a value has no one unit, it stands as it was typed.
        text = _text(value) if unit or given is None else _text(given)
        unit *= not isinstance(value, str)
        yield holder, name, text, unit.replace("*", " ").replace("^", ""), default


def _is_flat(value: Any) -> bool:
    return not isinstance(value, BaseModel) and not (
        isinstance(value, tuple) and any(isinstance(own, BaseModel) for own in value)
    )


def _text(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {_text(own)}" for key, own in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_text, value))}]"
    return f"{value:.10g}" if isinstance(value, float) else json.dumps(value) if isinstance(value, bool) else str(value)
