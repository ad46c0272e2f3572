"""The files that a study stands on."""

import dataclasses
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from ...core.reads import Reads, lasting, note_read, note_reads, recording
from ...geometry.importers.abaqus_deck import included_files
from .study import Study


@contextmanager
def reading(study: Study) -> Iterator[Reads]:
    """A record that starts with the files known from the study, and grows by those that are read inside the block."""
    with recording() as reads:
        for file in named_files(study):
            note_read(file)
        note_reads(study.origin.registry.reads)
        yield reads


def known_files(study: Study) -> Reads:
    """Those that are known before a run."""
    with reading(study) as reads:
        return reads


def named_files(study: Study) -> list[Path]:
    """The files that its tables name, each followed by those that it includes."""
    files = []
    for file in _paths_in(study.tables):
        files.append(file.absolute())
        if file.suffix.lower() == ".inp" and file.is_file():
            files += included_files(file)
    return files


def input_files(reads: Reads) -> dict[Path, str]:
    """Of a finished record: each file that is still there, once, by its whole path."""
    return {path: digest for path, digest in lasting(reads).items() if path.is_absolute()}


def protected_files(study: Study, reads: Reads) -> list[Path]:
    """All that must not be overwritten. The study file is not among the reads: its tables count, not its comments."""
    return [study.origin.folder / Path(study.origin.source).name, *reads]


def _paths_in(value: Any) -> Iterator[Path]:
    if isinstance(value, Path):
        yield value
    elif isinstance(value, BaseModel):
        yield from _paths_in(dict(value))
    elif dataclasses.is_dataclass(value) and not isinstance(value, type):
        yield from _paths_in([getattr(value, field.name) for field in dataclasses.fields(value)])
    elif isinstance(value, Mapping):
        yield from _paths_in(list(value.values()))
    elif isinstance(value, set | frozenset):
        yield from sorted(_paths_in(list(value)))
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _paths_in(item)
