"""The files that a study's results depend on."""

import dataclasses
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from ...core.plugins import using_plugins
from ...core.reads import Reads, note_read, note_reads, recording, without_removed_files
from ...geometry.importers.mesh_files import included_files
from .study import Study


@contextmanager
def reading(study: Study) -> Iterator[Reads]:
    """Open a record of files with their checksums.

    It starts with the files that the study names and those of its plug-ins, and gains those that are read inside the
    `with` block.
    """
    with recording() as reads:
        for file in named_files(study):
            note_read(file)
        note_reads(study.origin.registry.reads)
        yield reads


def known_files(study: Study) -> Reads:
    """The checksums of the files that are known before a run: those that the study names, and its plug-ins'."""
    with reading(study) as reads:
        return reads


def named_files(study: Study) -> list[Path]:
    """The files that the study's tables name. An Abaqus deck is followed by the files that it includes."""
    files = []
    for file in _paths_in(study.tables):
        files.append(file.absolute())
        with using_plugins(study.origin.registry):
            files += included_files(file)
    return files


def input_files(reads: Reads) -> dict[Path, str]:
    """From a finished record, the checksum of each file that is still there. Each is listed once, by its whole path."""
    remaining = without_removed_files(reads)
    return {path: digest for path, digest in remaining.items() if path.is_absolute()}


def protected_files(study: Study, reads: Reads) -> list[Path]:
    """All the files that no result may overwrite: the study file, and those that were read.

    The study file is not among the reads, because only its tables count as input, and not its comments.
    """
    study_file = study.origin.folder / Path(study.origin.source).name
    return [study_file, *reads]


def _paths_in(value: Any) -> Iterator[Path]:
    """Every path in a validated value, at any depth, and always in the same order."""
    if isinstance(value, Path):
        yield value
    elif isinstance(value, BaseModel):
        yield from _paths_in(dict(value))
    elif dataclasses.is_dataclass(value) and not isinstance(value, type):
        for field in dataclasses.fields(value):
            yield from _paths_in(getattr(value, field.name))
    elif isinstance(value, Mapping):
        for entry in value.values():
            yield from _paths_in(entry)
    elif isinstance(value, set | frozenset):
        yield from sorted(_paths_in(list(value)))
    elif isinstance(value, list | tuple):
        for entry in value:
            yield from _paths_in(entry)
