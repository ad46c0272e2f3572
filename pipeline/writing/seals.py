"""A seal is a file's checksum, kept in a comment inside it. It shows that the file is ours and is unchanged.

It serves the files that no index, such as results.json, lists.
"""

import hashlib
import re
import struct
import zlib
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

# What is known of a file that is in the way. "ours": we wrote it as it is. "changed": we wrote it, and it has been
# changed since. "foreign": we did not write it.
Standing: TypeAlias = Literal["ours", "changed", "foreign"]


class _TextFormat(NamedTuple):
    comment: str  # a line of comment, with {} for its text
    lines_before_seal: int


_FORMAT_BY_SUFFIX = {
    ".py": _TextFormat("# {}\n", lines_before_seal=0),
    ".inp": _TextFormat("** {}\n", lines_before_seal=2),  # after the deck's heading and title
    ".step": _TextFormat("/* {} */\n", lines_before_seal=1),  # after the name of the format
    ".md": _TextFormat("<!-- {} -->\n", lines_before_seal=1),  # after the page's title
}
# A PNG file must begin with its signature and its header chunk. The seal follows them.
_PNG_HEADER_BYTES = 33

_SEAL_WORDS = "Written by boxgirder, SHA-256 "
_SEAL = re.compile(f"{_SEAL_WORDS}([0-9a-f]{{64}})".encode())
# A seal, or anything else that shows a file to be ours, is within this many bytes of its start.
_START_BYTES = 4096


def seal(file: Path) -> None:
    """Put the file's checksum near its start, as a comment. The file may be .py, .inp, .step, .md or .png."""
    contents = file.read_bytes()
    if file.suffix == ".png":
        position = _PNG_HEADER_BYTES
    else:
        position = _position_after_lines(contents, _FORMAT_BY_SUFFIX[file.suffix].lines_before_seal)
    digest = hashlib.sha256(contents).hexdigest()
    file.write_bytes(contents[:position] + _seal_comment(file.suffix, digest) + contents[position:])


def standing_by_seal(file: Path) -> Standing:
    """A file is "ours" if its seal fits its contents, "changed" if it does not, and "foreign" if it has no seal."""
    match = _SEAL.search(start_of(file))
    if match is None:
        return "foreign"
    sealed_digest = match[1].decode()
    contents_without_seal = file.read_bytes().replace(_seal_comment(file.suffix, sealed_digest), b"", 1)
    if hashlib.sha256(contents_without_seal).hexdigest() == sealed_digest:
        return "ours"
    return "changed"


def start_of(file: Path) -> bytes:
    """The first few thousand bytes of a file. They are enough to tell who wrote it."""
    with file.open("rb") as stream:
        return stream.read(_START_BYTES)


def _position_after_lines(contents: bytes, line_count: int) -> int:
    position = 0
    for _ in range(line_count):
        position = contents.index(b"\n", position) + 1
    return position


def _seal_comment(suffix: str, digest: str) -> bytes:
    text = _SEAL_WORDS + digest
    if suffix == ".png":
        return _png_comment(text)
    return _FORMAT_BY_SUFFIX[suffix].comment.format(text).encode()


def _png_comment(text: str) -> bytes:
    """A PNG text chunk: the length of its contents, its type, its contents, and a CRC of the last two."""
    contents = b"Comment\0" + text.encode()
    type_and_contents = b"tEXt" + contents
    length = struct.pack(">I", len(contents))
    crc = struct.pack(">I", zlib.crc32(type_and_contents))
    return length + type_and_contents + crc
