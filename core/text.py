"""Text files as people save them, and their names for things made fit for other programs."""

import codecs
import io
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO, TextIO

from .errors import InputError

END_OF_FILE = "\x1a"  # as DOS programs write it
_PIECE = 2**20  # bytes
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_text(path: Path) -> tuple[str, list[str]]:
    """The text with plain line ends, and a warning if its encoding had to be guessed."""
    with open_text(path) as (stream, warnings):
        return stream.read().removesuffix(END_OF_FILE), warnings


@contextmanager
def open_text(path: Path) -> Iterator[tuple[TextIO, list[str]]]:
    """As `read_text`, for a file that is too long to hold at once."""
    try:
        with path.open("rb") as file:
            raw = file if file.seekable() else io.BytesIO(file.read())
            encoding, warnings = _encoding(raw, path)
            raw.seek(0)
            with io.TextIOWrapper(raw, encoding, errors="replace") as stream:
                yield stream, warnings
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", source=str(path)) from error


def _encoding(raw: BinaryIO, path: Path) -> tuple[str, list[str]]:
    piece = raw.read(_PIECE)
    encoding = next((name for mark, name in _MARKS if piece.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in piece[:2]:
        encoding = "utf-16-be" if piece[0] == 0 else "utf-16-le"
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    try:
        while piece:
            line += decoder.decode(piece).count("\n")
            piece = raw.read(_PIECE)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        line += error.object[: error.start].count(b"\n")
        if encoding != "utf-8" or b"\0" in piece:
            raise InputError(f"line {line} is not readable text; save the file as UTF-8", source=str(path)) from error
        return "cp1252", [f"{path.name} is not UTF-8 (line {line}) and was read as Windows-1252: check accented names"]
    return encoding, []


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


def matcher(pattern: str) -> Callable[[str], Any]:
    """Whether a name fits a pattern, in which `*` stands for any text."""
    return re.compile(".*".join(map(re.escape, pattern.split("*")))).fullmatch
