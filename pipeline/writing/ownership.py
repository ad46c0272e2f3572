"""How each command knows its own earlier files from the user's."""

import json
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from ...core.reads import checksum
from .seals import Standing, seal, standing_by_seal, start_of
from .unsealed import begins_as_ours, is_as_listed, is_our_export


@dataclass(frozen=True)
class Earlier:
    """What a command knows of the files that it wrote in a folder before."""

    standing: Callable[[Path], Standing]  # of a plain file there
    superseded: Collection[str] = ()  # those that go when they are not written again
    index: str = ""  # the file that vouches for the others, and so is put in place last


# Looks at a folder. It is asked again just before files are replaced, since another command may have written there.
Survey: TypeAlias = Callable[[Path], Earlier]


def index_of(folder: Path) -> dict[str, Any]:
    """The keys of results.json and sweep.json that list the other files."""
    files = sorted(folder.iterdir(), key=lambda file: file.name)
    return {"files": [file.name for file in files], "checksums": {file.name: checksum(file) for file in files}}


def earlier_results(folder: Path) -> Earlier:
    return _by_index(folder / "results.json", "checks")


def earlier_sweep(folder: Path) -> Earlier:
    return _by_index(folder / "sweep.json", "runs")


def _by_index(index: Path, own_key: str) -> Earlier:
    data = _read_index(index, own_key)
    if data is None:
        return Earlier(lambda file: "foreign", index=index.name)

    def standing(file: Path) -> Standing:
        if file.name == index.name:
            return "ours"
        # Where the file system ignores case, a probe that is renamed from A to a meets its own earlier file.
        names = [name for name in data["files"] if name.casefold() == file.name.casefold()]
        if not names:
            return "foreign"
        if "checksums" in data:
            is_intact = checksum(file) in [data["checksums"].get(name) for name in names]
        else:
            is_intact = is_as_listed(file, index)
        return "ours" if is_intact else "changed"

    return Earlier(standing, data["files"], index.name)


def _read_index(index: Path, own_key: str) -> dict[str, Any] | None:
    """None if there is none, or if it is another program's file of that name."""
    if not index.is_file():
        return None
    try:
        data = json.loads(index.read_bytes())
    except (ValueError, RecursionError):
        return None
    types = {"format": int, "version": str, "title": str, "study": dict, "files": list, own_key: list}
    if not isinstance(data, dict) or not all(isinstance(data.get(key), kind) for key, kind in types.items()):
        return None
    is_sound = all(isinstance(name, str) for name in data["files"]) and isinstance(data.get("checksums", {}), dict)
    return data if is_sound else None


def earlier_export(folder: Path, left_out: Collection[str] = ()) -> Earlier:
    """`left_out` are the files that cannot be written for this model. Those of an earlier model go."""

    def standing(file: Path) -> Standing:
        by_seal = standing_by_seal(file)
        return "ours" if by_seal == "foreign" and is_our_export(file) else by_seal

    sealed = [name for name in left_out if (folder / name).is_file() and standing_by_seal(folder / name) == "ours"]
    return Earlier(standing, sealed)


def seal_validation(folder: Path) -> None:
    """A CSV file has no comments, so validation.md holds the checksum of validation.csv too."""
    page = folder / "validation.md"
    with page.open("a", encoding="utf-8") as file:
        file.write(f"\n<!-- validation.csv: SHA-256 {checksum(folder / 'validation.csv')} -->\n")
    seal(page)


def earlier_validation(folder: Path) -> Earlier:
    page = folder / "validation.md"

    def standing(file: Path) -> Standing:
        if not begins_as_ours(file):
            return "foreign"
        if file == page:
            return "changed" if standing_by_seal(page) == "changed" else "ours"
        if not page.is_file():
            return "foreign"
        if listed := re.search(rb"validation\.csv: SHA-256 (\w+)", page.read_bytes()):
            return "ours" if checksum(file) == listed[1].decode() else "changed"
        return "ours" if is_as_listed(file, page) else "changed"

    return Earlier(standing, index=page.name)


def earlier_screenshot(folder: Path) -> Earlier:
    return Earlier(standing_by_seal)


def earlier_schema(folder: Path) -> Earlier:
    """The schema and its page say what they are in their first lines, and hold nothing of a user's."""

    def standing(file: Path) -> Standing:
        as_json = rb'\{\s+"\$schema": "[^"]+",\s+"title": "A boxgirder study"'
        as_page = rb"# [^\n]*\s+Written by `boxgirder schema"
        return "ours" if re.match(as_json + b"|" + as_page, start_of(file)) else "foreign"

    return Earlier(standing)
