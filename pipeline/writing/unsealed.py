"""How to know the files of the releases that kept no checksums: by how they begin, and by when they were written."""

import codecs
import re
import time
from contextlib import suppress
from fnmatch import fnmatchcase
from pathlib import Path

from .seals import start_of

# The pattern of what those releases wrote at the start of a file, by the file's name. The first name that fits counts.
_BEGINNING_BY_FILE_NAME = {
    "details.csv": rb"rank,detail,",
    "spectra.csv": rb"detail,term,",
    "plates.csv": rb"plate,name,",
    "sweep.csv": rb"[^\n]*\bstatus,",
    "validation.csv": rb"kind,case,quantity,source,reference,ours,",
    "validation.md": rb"# Validation of boxgirder ",
    "model.py": rb'"""A linear model in OpenSeesPy, from arrays\.',
    "model.inp": rb"\*HEADING\r?\nboxgirder: ",
    "model.step": rb"ISO-10303-21;\s+HEADER;.*FILE_NAME\('Open CASCADE Shape Model'",
    "*.html": rb"<!DOCTYPE html>.*content=\"default-src 'none'; img-src data:;",
    "*.vtu": rb"<\?xml.*created by meshio",
    "*.png": rb"\x89PNG.*Matplotlib",
    "*.xlsx": rb"PK.*docProps/app\.xml",
}
# The names of their other CSV files, which have no fixed beginning.
_OTHER_TABLE_NAME = re.compile(
    r"(beams|cables|collapse|convergence"
    r"|(edge|envelope|fillet-weld|forces|history|influence|plate|screening|section-check|weld)-.*)\.csv"
)
_SCRATCH_FOLDER_NAME = re.compile(r"\.partial-[a-z0-9_]{8}")
# An index was written last, but copying a folder can make its other files younger by this much.
_COPYING_SECONDS = 5.0
# No command took longer than this to write its files.
_WRITING_SECONDS = 3600.0


def begins_as_ours(file: Path) -> bool:
    """Whether a file begins as those releases began a file of that name. It is false if they had no fixed beginning."""
    beginning = _expected_beginning(file.name)
    start = start_of(file).removeprefix(codecs.BOM_UTF8)
    return beginning is not None and re.match(beginning, start, re.DOTALL) is not None


def is_as_listed(file: Path, index: Path) -> bool:
    """Whether a file is still the one that was written with an index that lists it, but has no checksums."""
    seconds_after_index = file.stat().st_mtime - index.stat().st_mtime
    if seconds_after_index > _COPYING_SECONDS:
        return False
    if _expected_beginning(file.name) is not None:
        return begins_as_ours(file)
    return seconds_after_index > -_WRITING_SECONDS


def is_our_export(file: Path) -> bool:
    """Whether a file without a seal was written by `export`.

    Other programs begin a STEP file as we do. So ours is known by the other exported files of the same age beside it,
    or, if there are none, by the name of its folder.
    """
    if not begins_as_ours(file):
        return False
    if file.suffix != ".step":
        return True
    neighbours = [file.with_name("model.py"), file.with_name("model.inp")]
    our_neighbours = [path for path in neighbours if path.is_file() and begins_as_ours(path)]
    if our_neighbours:
        return any(_are_written_together(file, neighbour) for neighbour in our_neighbours)
    return file.absolute().parent.name.endswith("-export")


def clear_unmarked_scratch(folder: Path) -> None:
    """Remove the scratch folders that those releases have left in a user's folder.

    They have no marker and no lock. So one is removed only if it is old and holds nothing but outputs of ours.
    """
    for scratch in folder.glob(".partial-*"):
        if not _SCRATCH_FOLDER_NAME.fullmatch(scratch.name) or scratch.is_symlink():
            continue
        with suppress(OSError):
            files = list(scratch.iterdir())
            is_old = all(_age_in_seconds(path) > _WRITING_SECONDS for path in (scratch, *files))
            if is_old and all(_is_an_output(file) for file in files):
                for file in files:
                    file.unlink()
                scratch.rmdir()


def _are_written_together(first: Path, second: Path) -> bool:
    return abs(first.stat().st_mtime - second.stat().st_mtime) < _WRITING_SECONDS


def _age_in_seconds(path: Path) -> float:
    return time.time() - path.lstat().st_mtime


def _is_an_output(file: Path) -> bool:
    if file.is_symlink() or not file.is_file():
        return False
    is_empty = file.stat().st_size == 0
    return is_empty or begins_as_ours(file) or bool(_OTHER_TABLE_NAME.fullmatch(file.name))


def _expected_beginning(file_name: str) -> bytes | None:
    for name_pattern, beginning in _BEGINNING_BY_FILE_NAME.items():
        if fnmatchcase(file_name, name_pattern):
            return beginning
    return None
