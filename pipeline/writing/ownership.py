"""How each command tells its own earlier files from the user's."""

import json
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from ...core.reads import checksum
from .seals import Standing, seal, standing_by_seal, start_of
from .unsealed import begins_as_ours, is_as_listed, is_our_export

# The keys that results.json and sweep.json both have, with their types. Another program's file would lack some.
_TYPE_BY_INDEX_KEY = {"format": int, "version": str, "title": str, "study": dict, "files": list}
_CHECKSUM_OF_VALIDATION_TABLE = re.compile(rb"validation\.csv: SHA-256 (\w+)")
_START_OF_SCHEMA = re.compile(rb'\{\s+"\$schema": "[^"]+",\s+"title": "A boxgirder study"')
_START_OF_REFERENCE_PAGE = re.compile(
    rb"# [^\n]*\s+(Written by|This page lists every key[^\n]*\s+The command) `boxgirder schema"
)


@dataclass(frozen=True)
class EarlierFiles:
    """What a command knows of the files that it has written in a folder before.

    Attributes:
        standing_of: It tells whether a plain file in the folder is "ours", "changed" or "foreign".
        removable_names: The earlier files that are removed if they are not written again.
        index_name: The file that vouches for the others, and so is put in place last. It is empty if there is none.
    """

    standing_of: Callable[[Path], Standing]
    removable_names: Collection[str] = ()
    index_name: str = ""


# It looks at a folder. It is asked again just before files are replaced, since another command may have written there.
Survey: TypeAlias = Callable[[Path], EarlierFiles]


@dataclass(frozen=True)
class _Index:
    """What a results.json or a sweep.json says of the files beside it.

    Attributes:
        path: The index itself.
        names: The files that were written with it.
        checksums: Their SHA-256 by name. It is None if the index comes from a release that kept none.
    """

    path: Path
    names: list[str]
    checksums: Mapping[str, Any] | None

    def standing_of(self, file: Path) -> Standing:
        if file.name == self.path.name:
            return "ours"
        # Where the file system ignores case, a probe that is renamed from A to a meets its own earlier file.
        listed_names = [name for name in self.names if name.casefold() == file.name.casefold()]
        if not listed_names:
            return "foreign"
        if self.checksums is None:
            is_intact = is_as_listed(file, self.path)
        else:
            listed_checksums = [self.checksums.get(name) for name in listed_names]
            is_intact = checksum(file) in listed_checksums
        return "ours" if is_intact else "changed"


def index_of(folder: Path) -> dict[str, Any]:
    """The keys "files" and "checksums" of results.json or sweep.json, for all files that are in a folder."""
    files = sorted(folder.iterdir(), key=lambda file: file.name)
    return {
        "files": [file.name for file in files],
        "checksums": {file.name: checksum(file) for file in files},
    }


def earlier_results(folder: Path) -> EarlierFiles:
    """The files of an earlier run, as its results.json lists them."""
    return _earlier_by_index(folder / "results.json", telling_key="checks")


def earlier_sweep(folder: Path) -> EarlierFiles:
    """The files of an earlier sweep, as its sweep.json lists them."""
    return _earlier_by_index(folder / "sweep.json", telling_key="runs")


def _earlier_by_index(path: Path, telling_key: str) -> EarlierFiles:
    index = _read_index(path, telling_key)
    if index is None:
        return EarlierFiles(_always_foreign, index_name=path.name)
    return EarlierFiles(index.standing_of, removable_names=index.names, index_name=path.name)


def _always_foreign(file: Path) -> Standing:
    return "foreign"


def _read_index(path: Path, telling_key: str) -> _Index | None:
    """The index at a path. It is None if there is none, or if it is another program's file of that name.

    `telling_key` is the key of a list that this kind of index has.
    """
    if not path.is_file():
        return None
    try:
        contents = json.loads(path.read_bytes())
    except (ValueError, RecursionError):
        return None
    if not isinstance(contents, dict):
        return None

    type_by_key = _TYPE_BY_INDEX_KEY | {telling_key: list}
    for key, expected_type in type_by_key.items():
        if not isinstance(contents.get(key), expected_type):
            return None
    if not all(isinstance(name, str) for name in contents["files"]):
        return None
    if "checksums" in contents and not isinstance(contents["checksums"], dict):
        return None
    return _Index(path, contents["files"], contents.get("checksums"))


def earlier_export(folder: Path, left_out: Collection[str] = ()) -> EarlierFiles:
    """The files of an earlier export. Each holds its own checksum.

    Args:
        folder: The folder to look at.
        left_out: The files that cannot be written for this model. An earlier model's file of such a name is removed.
    """
    removable_names = []
    for name in left_out:
        file = folder / name
        if file.is_file() and standing_by_seal(file) == "ours":
            removable_names.append(name)
    return EarlierFiles(_standing_of_export, removable_names)


def _standing_of_export(file: Path) -> Standing:
    standing = standing_by_seal(file)
    # A file without a seal may come from a release that wrote none.
    if standing == "foreign" and is_our_export(file):
        return "ours"
    return standing


def seal_validation(folder: Path) -> None:
    """Seal validation.md. A CSV file has no comments, so that page holds the checksum of validation.csv too."""
    page = folder / "validation.md"
    with page.open("a", encoding="utf-8") as file:
        file.write(f"\n<!-- validation.csv: SHA-256 {checksum(folder / 'validation.csv')} -->\n")
    seal(page)


def earlier_validation(folder: Path) -> EarlierFiles:
    """The files of an earlier `verify`: validation.md, and the validation.csv that it vouches for."""
    page = folder / "validation.md"

    def standing_of(file: Path) -> Standing:
        if not begins_as_ours(file):
            return "foreign"
        if file == page:
            return "changed" if standing_by_seal(page) == "changed" else "ours"
        return _standing_of_validation_table(file, page)

    return EarlierFiles(standing_of, index_name=page.name)


def _standing_of_validation_table(table: Path, page: Path) -> Standing:
    if not page.is_file():
        return "foreign"
    match = _CHECKSUM_OF_VALIDATION_TABLE.search(page.read_bytes())
    if match:
        listed_checksum = match[1].decode()
        is_intact = checksum(table) == listed_checksum
    else:
        is_intact = is_as_listed(table, page)
    return "ours" if is_intact else "changed"


def earlier_screenshot(folder: Path) -> EarlierFiles:
    """The pictures of an earlier `view`. Each holds its own checksum."""
    return EarlierFiles(standing_by_seal)


def earlier_schema(folder: Path) -> EarlierFiles:
    """An earlier schema or its page. They say what they are in their first lines, and hold nothing of a user's."""
    return EarlierFiles(_standing_of_schema)


def _standing_of_schema(file: Path) -> Standing:
    start = start_of(file)
    if _START_OF_SCHEMA.match(start) or _START_OF_REFERENCE_PAGE.match(start):
        return "ours"
    return "foreign"
