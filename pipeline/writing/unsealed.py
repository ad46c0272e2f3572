"""How to know the files of the releases that kept no checksums: by how they begin, and by when they were written."""

import re
import time
from contextlib import suppress
from fnmatch import fnmatchcase
from pathlib import Path

from .seals import start_of

# What those releases wrote at the start of a file, by the file's name. The first name that fits counts.
_BEGINNINGS = {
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
_BYTE_ORDER_MARK = b"\xef\xbb\xbf"
# Seconds. An index was written last, but copying a folder can make its other files a little younger.
_COPYING = 5.0
# Seconds. No command took longer to write its files.
_WRITING = 3600.0
_SCRATCH_NAME = re.compile(r"\.partial-[a-z0-9_]{8}")
_TABLE_NAME = re.compile(
    r"(beams|cables|collapse|convergence"
    r"|(edge|envelope|fillet-weld|forces|history|influence|plate|screening|section-check|weld)-.*)\.csv"
)


def begins_as_ours(file: Path) -> bool:
    beginning = _beginning(file.name)
    start = start_of(file).removeprefix(_BYTE_ORDER_MARK)
    return beginning is not None and re.match(beginning, start, re.DOTALL) is not None


def is_as_listed(file: Path, index: Path) -> bool:
    """Whether a file that an index without checksums lists is still the one that was written with it."""
    later_by = file.stat().st_mtime - index.stat().st_mtime
    if later_by > _COPYING:
        return False
    return begins_as_ours(file) if _beginning(file.name) else later_by > -_WRITING


def is_our_export(file: Path) -> bool:
    """Other programs begin a STEP file as we do, so ours is known by the company that it keeps."""
    if not begins_as_ours(file):
        return False
    if file.suffix != ".step":
        return True
    companions = [file.with_name(name) for name in ("model.py", "model.inp")]
    companions = [path for path in companions if path.is_file() and begins_as_ours(path)]
    if companions:
        return any(abs(file.stat().st_mtime - path.stat().st_mtime) < _WRITING for path in companions)
    return file.absolute().parent.name.endswith("-export")


def clear_unmarked_scratch(out: Path) -> None:
    """Their scratch folders have no marker and no lock. One goes if it is old and holds only outputs of ours."""
    for folder in out.glob(".partial-*"):
        if not _SCRATCH_NAME.fullmatch(folder.name) or folder.is_symlink():
            continue
        with suppress(OSError):
            files = list(folder.iterdir())
            is_old = all(time.time() - path.lstat().st_mtime > _WRITING for path in (folder, *files))
            if is_old and all(map(_is_an_output, files)):
                for file in files:
                    file.unlink()
                folder.rmdir()


def _is_an_output(file: Path) -> bool:
    if file.is_symlink() or not file.is_file():
        return False
    return file.stat().st_size == 0 or begins_as_ours(file) or bool(_TABLE_NAME.fullmatch(file.name))


def _beginning(name: str) -> bytes | None:
    return next((beginning for pattern, beginning in _BEGINNINGS.items() if fnmatchcase(name, pattern)), None)
