"""Text files as people save them, and their names for things made fit for other programs."""

import codecs
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from ._errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_text(path: Path) -> tuple[str, list[str]]:
    """The text with plain line ends, and a warning if its encoding had to be guessed."""
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", source=str(path)) from error
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in raw[:2]:
        encoding = "utf-16-be" if raw[0] == 0 else "utf-16-le"
    warnings = []
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw[: error.start].count(b"\n") + 1
        if encoding != "utf-8" or b"\0" in raw:
            raise InputError(f"line {line} is not readable text; save the file as UTF-8", source=str(path)) from error
        text = raw.decode("cp1252", errors="replace")
        warnings.append(f"{path.name} is not UTF-8 (line {line}) and was read as Windows-1252: check accented names")
    return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a"), warnings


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
