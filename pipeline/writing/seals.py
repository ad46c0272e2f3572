"""A checksum inside a file, by which a file that no index lists is known to be ours and unchanged."""

import hashlib
import re
import struct
import zlib
from pathlib import Path
from typing import Literal, TypeAlias

# Of a file that is in the way: we wrote it as it is; we wrote it, and it has changed since; or we did not write it.
Standing: TypeAlias = Literal["ours", "changed", "foreign"]

_WORDS = "Written by boxgirder, SHA-256 "
_SEAL = re.compile(f"{_WORDS}([0-9a-f]{{64}})".encode())
_WITHIN = 4096  # bytes from a file's start
_COMMENTS = {".py": "# {}\n", ".inp": "** {}\n", ".step": "/* {} */\n", ".md": "<!-- {} -->\n"}
# The lines that stand before the seal: a deck's heading and title, a STEP file's name for its format, a page's title.
_LINES_BEFORE = {".py": 0, ".inp": 2, ".step": 1, ".md": 1}
_PNG_HEADER = 33  # bytes


def seal(file: Path) -> None:
    """Put the file's checksum near its start, as a comment."""
    contents = file.read_bytes()
    place = _PNG_HEADER if file.suffix == ".png" else _after_lines(contents, _LINES_BEFORE[file.suffix])
    comment = _comment(file.suffix, hashlib.sha256(contents).hexdigest())
    file.write_bytes(contents[:place] + comment + contents[place:])


def standing_by_seal(file: Path) -> Standing:
    match = _SEAL.search(start_of(file))
    if match is None:
        return "foreign"
    digest = match[1].decode()
    contents = file.read_bytes().replace(_comment(file.suffix, digest), b"", 1)
    return "ours" if hashlib.sha256(contents).hexdigest() == digest else "changed"


def start_of(file: Path) -> bytes:
    with file.open("rb") as opened:
        return opened.read(_WITHIN)


def _after_lines(contents: bytes, count: int) -> int:
    place = 0
    for _ in range(count):
        place = contents.index(b"\n", place) + 1
    return place


def _comment(suffix: str, digest: str) -> bytes:
    text = _WORDS + digest
    if suffix != ".png":
        return _COMMENTS[suffix].format(text).encode()
    entry = b"Comment\0" + text.encode()
    chunk = b"tEXt" + entry
    return struct.pack(">I", len(entry)) + chunk + struct.pack(">I", zlib.crc32(chunk))
