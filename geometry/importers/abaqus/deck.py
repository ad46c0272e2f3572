"""An Abaqus deck as a list of keywords with their data lines, and the files that it includes."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from ....core import InputError
from ....core.text import read_text

# The INPUT parameter of these keywords names a file. It is read in their place, or as their data lines.
_KEYWORDS_WITH_INPUT = ("INCLUDE", "NODE", "ELEMENT")
# Parameters without a value, by which the next line of a continued keyword line can be told from a data line.
_PARAMETERS_WITHOUT_VALUE = ("GENERATE", "INTERNAL", "COMPOSITE")
# Limits on the number of included files, and on the length of a chain of files that include each other.
_MOST_INCLUDES = 10_000
_DEEPEST_INCLUDE = 50
# The text up to the next comma that is not between quotes.
_ENTRY = re.compile(r'(?:"[^"]*"|[^,])+')
_WHOLE_NUMBER = re.compile(r"\+?[0-9]{1,18}")


def label(name: str) -> str:
    """A name as Abaqus compares it: in capitals, and without quotes or blanks."""
    return "".join(name.split()).strip('"').upper()


def is_whole_number(entry: str) -> bool:
    """Whether an entry can be the number of a node or of an element."""
    return _WHOLE_NUMBER.fullmatch(entry) is not None


@dataclass(frozen=True, slots=True)
class Line:
    """One line of a deck. `file` is the file's name as the deck gives it, and `number` counts from 1."""

    text: str
    file: str
    number: int

    @property
    def is_keyword(self) -> bool:
        return self.text.startswith("*")

    def entries(self) -> list[str]:
        """The entries that are not empty. A comma between quotes does not end an entry."""
        return [entry.strip() for entry in _ENTRY.findall(self.text) if entry.strip()]

    def entries_with_blanks(self) -> list[str]:
        """The entries of a line of numbers. An empty entry keeps its place, unless it is at the end."""
        return [entry.strip() for entry in self.text.rstrip(", \t").split(",")]


@dataclass(frozen=True, eq=False)
class Keyword:
    """A keyword line, and the data lines that follow it.

    Attributes:
        line: The keyword line.
        name: In capitals and without blanks, which Abaqus ignores: "SHELLSECTION".
        parameters: Their names are in capitals too. Their values are as written, and "" where there is none.
        data_lines: The lines up to the next keyword.
    """

    line: Line
    name: str
    parameters: dict[str, str]
    data_lines: list[Line] = field(default_factory=list)

    @property
    def title(self) -> str:
        """The keyword as the deck spells it."""
        return self.line.text.partition(",")[0].strip()

    def label(self, parameter: str) -> str:
        """A parameter's value as Abaqus compares it, or "" if it is absent."""
        return label(self.parameters.get(parameter, ""))

    def numbers(self) -> list[float]:
        """All entries of the data lines. An empty entry is zero."""
        numbers = []
        for line in self.data_lines:
            try:
                numbers += [float(entry or 0) for entry in line.entries_with_blanks()]
            except ValueError:
                raise self.refusal("has an entry that is not a number", line) from None
        return numbers

    def refusal(self, reason: str, line: Line | None = None) -> InputError:
        """An error that names this keyword, and its line or one of its data lines."""
        line = line or self.line
        return InputError(f"{line.file}, line {line.number}: {self.title} {reason}", "file")


def read_keywords(deck: Path) -> list[Keyword]:
    """The deck's keywords in order, without comments, and with each included file read in its place."""
    reader = _DeckReader(deck)
    reader.read(deck.resolve(), deck.name, including_files=())
    return reader.keywords


def included_files(deck: Path) -> list[Path]:
    """The whole path of each file that the deck includes, directly or through another file. Each comes once.

    A file that is missing or unreadable raises no error here. It is refused when the deck is read.
    """
    files = [deck.resolve()]
    # The list grows inside the loop, so that each included file is searched in its turn.
    for file in files:
        with suppress(InputError):
            for included in _directly_included_files(file, deck):
                if included not in files:
                    files.append(included)
    return files[1:]


def _directly_included_files(file: Path, deck: Path) -> Iterator[Path]:
    for line in _lines(file, file.name):
        if line.is_keyword:
            included = _find_file(_input_name(_parse_keyword(line)), deck, file)
            if included is not None:
                yield included


class _DeckReader:
    """Gathers the keywords of a deck and of the files that it includes."""

    def __init__(self, deck: Path) -> None:
        self.keywords: list[Keyword] = []
        self._deck = deck
        self._include_count = 0

    def read(self, file: Path, name_in_deck: str, including_files: tuple[Path, ...]) -> None:
        """Add the keywords of one file. `including_files` is the chain of files that leads to it."""
        for line in _lines(file, name_in_deck):
            if line.is_keyword:
                self._add_keyword(_parse_keyword(line), file, including_files)
            elif self.keywords:
                self.keywords[-1].data_lines.append(line)

    def _add_keyword(self, keyword: Keyword, file: Path, including_files: tuple[Path, ...]) -> None:
        if keyword.name != "INCLUDE":
            self.keywords.append(keyword)
        if keyword.name == "INCLUDE" or _input_name(keyword):
            self._read_input_of(keyword, file, including_files)

    def _read_input_of(self, keyword: Keyword, file: Path, including_files: tuple[Path, ...]) -> None:
        name = _input_name(keyword)
        included = _find_file(name, self._deck, file)
        if included is None:
            raise keyword.refusal(f"names the file '{name}', which is not found from the folder of {self._deck.name}")
        open_files = (*including_files, file)
        if included in open_files:
            raise keyword.refusal(f"names the file '{name}', which then includes itself")
        self._include_count += 1
        if self._include_count > _MOST_INCLUDES or len(including_files) >= _DEEPEST_INCLUDE:
            raise keyword.refusal(
                f"goes beyond the limit for included files: at most {_MOST_INCLUDES} files, nested at most "
                f"{_DEEPEST_INCLUDE} deep"
            )
        self.read(included, name, open_files)


def _lines(file: Path, name_in_deck: str) -> Iterator[Line]:
    """The lines that are neither blank nor comments. A keyword line that is continued comes as one line."""
    # A keyword line that ends with a comma waits here, until the next line shows whether it is continued.
    waiting_line = None
    for number, raw_text in enumerate(read_text(file)[0].split("\n"), start=1):
        text = raw_text.strip()
        if not text or text.startswith("**"):
            continue
        line = Line(text, name_in_deck, number)
        if waiting_line is not None:
            if _holds_parameters(line):
                line = Line(waiting_line.text + text, name_in_deck, waiting_line.number)
            else:
                yield waiting_line
            waiting_line = None
        if line.text.endswith(",") and line.is_keyword:
            waiting_line = line
        else:
            yield line
    if waiting_line is not None:
        yield waiting_line


def _holds_parameters(line: Line) -> bool:
    """Whether a line continues a keyword line. Some programs end a keyword line with a comma although data follows."""
    if not line.text[0].isalpha():
        return False
    return "=" in line.text or label(line.entries()[0]) in _PARAMETERS_WITHOUT_VALUE


def _parse_keyword(line: Line) -> Keyword:
    title, *entries = line.entries()
    parameters = {}
    for entry in entries:
        name, _, value = entry.partition("=")
        parameters[label(name)] = value.strip()
    return Keyword(line, label(title.removeprefix("*")), parameters)


def _input_name(keyword: Keyword) -> str:
    """The name of the file that a keyword includes, or "" if there is none."""
    if keyword.name not in _KEYWORDS_WITH_INPUT:
        return ""
    return keyword.parameters.get("INPUT", "").strip('"')


def _find_file(name: str, deck: Path, including_file: Path) -> Path | None:
    """A name counts from the deck's folder, as in Abaqus, or else from the folder of the file that gives it."""
    for folder in (deck.parent, including_file.parent):
        candidate = folder / name.replace("\\", "/")
        with suppress(OSError, ValueError):
            if candidate.is_file():
                return candidate.resolve()
    return None
