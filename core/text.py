"""Text files in the encodings that people save them in, and names for files and patterns."""

import codecs
import io
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO, TextIO

from .errors import InputError

# DOS programs end a file with this character.
END_OF_FILE = "\x1a"

# A file is searched for bad bytes in pieces of this size, so that it is never held whole.
_PIECE_BYTES = 2**20
# UTF-32 must come first, because its little-endian mark begins with that of UTF-16.
_ENCODING_BY_BYTE_ORDER_MARK = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_UNSAFE_CHARACTERS = re.compile(r"[^\w.+-]+", re.ASCII)
_MOST_NAME_CHARACTERS = 100


def read_text(path: Path) -> tuple[str, list[str]]:
    """The text of a file, with plain line ends, and a list that holds a warning if its encoding had to be guessed."""
    with open_text(path) as (stream, warnings):
        text = stream.read().removesuffix(END_OF_FILE)
        return text, warnings


@contextmanager
def open_text(path: Path) -> Iterator[tuple[TextIO, list[str]]]:
    """Open a text file that is too long to hold at once. This gives its stream, and the warnings of `read_text`."""
    try:
        with path.open("rb") as file:
            # The bytes are read twice, and a pipe cannot go back to its start.
            byte_stream = file if file.seekable() else io.BytesIO(file.read())
            encoding, warnings = _checked_encoding(byte_stream, path)
            byte_stream.seek(0)
            with io.TextIOWrapper(byte_stream, encoding, errors="replace") as stream:
                yield stream, warnings
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", source=str(path)) from error


def _checked_encoding(byte_stream: BinaryIO, path: Path) -> tuple[str, list[str]]:
    """The encoding that the whole file can be read in, and any warning. What is not UTF-8 is taken as Windows-1252."""
    piece = byte_stream.read(_PIECE_BYTES)
    encoding = _encoding_by_first_bytes(piece)
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    try:
        while piece:
            line += decoder.decode(piece).count("\n")
            piece = byte_stream.read(_PIECE_BYTES)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        good_bytes = error.object[: error.start]
        line += good_bytes.count(b"\n")
        may_be_windows_text = encoding == "utf-8" and b"\0" not in piece
        if not may_be_windows_text:
            raise InputError(f"line {line} is not readable text; save the file as UTF-8", source=str(path)) from error
        return "cp1252", [f"{path.name} is not UTF-8 (line {line}) and was read as Windows-1252: check accented names"]
    return encoding, []


def _encoding_by_first_bytes(start: bytes) -> str:
    for mark, encoding in _ENCODING_BY_BYTE_ORDER_MARK.items():
        if start.startswith(mark):
            return encoding
    # In UTF-16 without a mark, one of the two bytes of a Latin letter is zero.
    if start[:1] == b"\0":
        return "utf-16-be"
    if start[1:2] == b"\0":
        return "utf-16-le"
    return "utf-8"


def safe_names(names: Sequence[str]) -> list[str]:
    """For each name, one that is fit for a file or an XML attribute.

    They differ from each other even where letter case is ignored: "Web 1" and "web/1" become "Web_1" and "web_1-2".
    """
    safe = []
    taken_in_lower_case = set()
    for name in names:
        stem = _UNSAFE_CHARACTERS.sub("_", name).strip(".")
        stem = stem[:_MOST_NAME_CHARACTERS] or "_"
        candidate = stem
        number = 1
        while candidate.lower() in taken_in_lower_case:
            number += 1
            candidate = f"{stem}-{number}"
        safe.append(candidate)
        taken_in_lower_case.add(candidate.lower())
    return safe


def matcher(pattern: str) -> Callable[[str], Any]:
    """A function that tells whether a whole name fits the pattern. In the pattern, `*` stands for any text."""
    literal_parts = [re.escape(part) for part in pattern.split("*")]
    return re.compile(".*".join(literal_parts)).fullmatch
