"""An Abaqus deck as a list of keywords with their data lines, and the files that it includes."""

import contextlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ...core import InputError
from ...core.text import read_text

# The keywords whose INPUT parameter names a file that is read in their place, or as their data lines.
_READ_A_FILE = ("INCLUDE", "NODE", "ELEMENT")
_MOST_INCLUDES = 10_000
_DEEPEST_INCLUDE = 50
_FIELD = re.compile(r'(?:"[^"]*"|[^,])+')


@dataclass(frozen=True, slots=True)
class Line:
    """One line of a deck. `file` is the file's name as the deck gives it."""

    text: str
    file: str
    number: int


@dataclass(frozen=True, eq=False)
class Keyword:
    """A keyword line and the data lines that follow it."""

    line: Line
    name: str  # in capitals and without blanks, which Abaqus ignores: "SHELLSECTION"
    parameters: dict[str, str]  # named likewise; the values are as written, and "" where there is none
    data: list[Line] = field(default_factory=list)

    @property
    def title(self) -> str:
        """The keyword as the deck spells it."""
        return self.line.text.partition(",")[0].strip()

    def label(self, parameter: str) -> str:
        """A parameter's value as Abaqus compares it; "" if it is absent."""
        return label(self.parameters.get(parameter, ""))

    def refusal(self, reason: str, line: Line | None = None) -> InputError:
        """An error that names this keyword, and its line or one of its data lines."""
        line = line or self.line
        return InputError(f"{line.file}, line {line.number}: {self.title} {reason}", "file")


def label(text: str) -> str:
    """A name without its quotes, its blanks or its case."""
    return "".join(text.split()).strip('"').upper()


def fields(line: Line) -> list[str]:
    """The entries of a line that are not empty. A comma between quotes does not end one."""
    return [entry.strip() for entry in _FIELD.findall(line.text) if entry.strip()]


def included_files(path: Path) -> list[Path]:
    """Every file that the deck includes, directly or through another: each once, resolved, and without the deck.

    A file that is missing or unreadable raises no error here; reading the deck refuses it.
    """
    files = [path.resolve()]
    for file in files:
        with contextlib.suppress(InputError):
            for line in _lines(file, file.name):
                if not line.text.startswith("*"):
                    continue
                included = _find(_input_name(_keyword(line)), path, file)
                if included is not None and included not in files:
                    files.append(included)
    return files[1:]


def read_keywords(path: Path) -> list[Keyword]:
    """The deck's keywords in order, without comments, and with each included file read in its place."""
    keywords: list[Keyword] = []
    include_count = 0

    def read(file: Path, shown_as: str, including: tuple[Path, ...]) -> None:
        nonlocal include_count
        for line in _lines(file, shown_as):
            if not line.text.startswith("*"):
                if keywords:
                    keywords[-1].data.append(line)
                continue
            keyword = _keyword(line)
            if keyword.name != "INCLUDE":
                keywords.append(keyword)
            name = _input_name(keyword)
            if not name and keyword.name != "INCLUDE":
                continue
            included = _find(name, path, file)
            include_count += 1
            if included is None:
                raise keyword.refusal(f"names the file '{name}', which is not found from the folder of {path.name}")
            if included in (*including, file):
                raise keyword.refusal(f"names the file '{name}', which then includes itself")
            if include_count > _MOST_INCLUDES or len(including) >= _DEEPEST_INCLUDE:
                raise keyword.refusal(f"is past the limit of {_MOST_INCLUDES} files, {_DEEPEST_INCLUDE} deep")
            read(included, name, (*including, file))

    read(path.resolve(), path.name, ())
    return keywords


def _lines(file: Path, shown_as: str) -> Iterator[Line]:
    """The lines that are neither blank nor comments. A keyword line that is continued comes as one."""
    unfinished = None
    for number, raw in enumerate(read_text(file)[0].split("\n"), start=1):
        text = raw.strip()
        if not text or text.startswith("**"):
            continue
        line = Line(text, shown_as, number)
        if unfinished is not None:
            # Some programs end a keyword line with a comma although data follows.
            if text[0].isalpha() and ("=" in text or label(fields(line)[0]) in ("GENERATE", "INTERNAL", "COMPOSITE")):
                line = Line(unfinished.text + text, shown_as, unfinished.number)
            else:
                yield unfinished
            unfinished = None
        if line.text.startswith("*") and line.text.endswith(","):
            unfinished = line
        else:
            yield line
    if unfinished is not None:
        yield unfinished


def _keyword(line: Line) -> Keyword:
    name, *entries = fields(line)
    pairs = (entry.partition("=") for entry in entries)
    return Keyword(line, label(name[1:]), {label(key): value.strip() for key, _, value in pairs})


def _input_name(keyword: Keyword) -> str:
    return keyword.parameters.get("INPUT", "").strip('"') if keyword.name in _READ_A_FILE else ""


def _find(name: str, deck: Path, including: Path) -> Path | None:
    """A name counts from the deck's folder, as in Abaqus; failing that, from the folder of the file that gives it."""
    for folder in (deck.parent, including.parent):
        candidate = folder / name.replace("\\", "/")
        with contextlib.suppress(OSError, ValueError):
            if candidate.is_file():
                return candidate.resolve()
    return None
