"""What a run gave, as typed objects: fresh, or from a folder that it wrote."""

import base64
import csv
import html
import json
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from html.parser import HTMLParser
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ...core import Check, InputError, NotChecked, Step
from ...core.check import verdict_in_words
from ...core.errors import suggest
from ...core.keys import look_up
from ...core.text import safe_names
from ...postproc.stage.blocks import Chapter, Picture, shown

RESULTS_FORMAT = 1
SHOWN_ROWS = 20  # in a notebook
NOT_LISTED = NotChecked("unknown", "the release that stored these results did not list what it left out; run again")


class Columns(Mapping[str, np.ndarray]):
    """A table: an array for each heading. `pandas.DataFrame(dict(table))` makes a frame of it."""

    def __init__(self, columns: Mapping[str, Any]) -> None:
        self._columns = {heading: np.array(column) for heading, column in columns.items()}

    def __getitem__(self, heading: str) -> np.ndarray:
        if heading not in self._columns:
            raise KeyError(f"there is no column '{heading}'; {suggest(heading, self._columns)}")
        return self._columns[heading]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __repr__(self) -> str:
        return f"<Columns {', '.join(self)}; {max(map(len, self.values()), default=0)} rows>"

    def _repr_html_(self) -> str:
        rows = list(zip(*(column[:SHOWN_ROWS].tolist() for column in self.values()), strict=True))
        return html_table(list(self), rows) + f"<p>{max(map(len, self.values()), default=0):,} rows</p>"


@dataclass(frozen=True)
class Plot:
    """One of the report's pictures. A notebook shows it."""

    caption: str
    _png: Callable[[], bytes] = field(repr=False)

    def save(self, path: str | PathLike[str]) -> None:
        """As a PNG file."""
        if Path(path).suffix.lower() != ".png":
            raise InputError("must end in .png", source=str(path))
        Path(path).write_bytes(self._png())

    def _repr_png_(self) -> bytes:
        return self._png()


@dataclass(frozen=True)
class ProbeResult:
    """In MPa: `stress` by case, and `range` by load model. Those of a `singular` probe are no result."""

    at: tuple[float, float, float]
    singular: bool
    stress: Mapping[str, float]
    range: Mapping[str, float]


@dataclass(frozen=True)
class ScfResult:
    """The factor by case and by load model; None where it has no value."""

    kind: str
    static: Mapping[str, float | None]
    range: Mapping[str, float | None]


class Outputs(ABC):
    """`outputs["probes.flange.range.FLM3"]` reads a key of results.json."""

    @property
    @abstractmethod
    def data(self) -> dict[str, Any]:
        """A copy of what results.json holds."""

    @property
    @abstractmethod
    def tables(self) -> Mapping[str, Columns]:
        """By the name of each CSV file, without its ending."""

    @property
    @abstractmethod
    def plots(self) -> tuple[Plot, ...]:
        """The report's pictures."""

    @property
    def checks(self) -> tuple[Check, ...]:
        return tuple(
            Check(
                own["name"],
                own["clause"],
                own["utilisation"],
                tuple(Step(**step) for step in own["steps"]),
                tuple(own["notes"]),
            )
            for own in self.data["checks"]
        )

    @property
    def not_checked(self) -> tuple[NotChecked, ...]:
        """What the design codes ask for and this run did not do."""
        data = self.data
        if "not_checked" not in data:
            return (NOT_LISTED,) if data["checks"] else ()
        return tuple(NotChecked(item["name"], item["reason"]) for item in data["not_checked"])

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self.data["warnings"])

    @property
    def passed(self) -> bool:
        """Whether every check that was made is met. `not_checked` lists those that were not made."""
        return all(check.passed for check in self.checks)

    @property
    def probes(self) -> dict[str, ProbeResult]:
        found = self.data.get("probes", {})
        return {
            name: ProbeResult(tuple(own["at"]), own["singular"], own["stress"], own["range"])
            for name, own in found.items()
        }

    @property
    def scfs(self) -> dict[str, ScfResult]:
        return {
            name: ScfResult(own["kind"], own["static"], own["range"]) for name, own in self.data.get("scf", {}).items()
        }

    def __getitem__(self, key: str) -> Any:
        try:
            return look_up(self.data, key)
        except InputError as error:
            raise KeyError(str(error)) from None

    def __repr__(self) -> str:
        counts = f"{len(self.checks)} checks, {len(self.warnings)} warnings"
        return f"<{type(self).__name__.strip('_')} of {self['title']!r}: {counts}>"

    def _repr_html_(self) -> str:
        ranked = sorted(self.checks, key=lambda check: -check.utilisation)
        checks = [(own.name, own.utilisation, "met" if own.passed else "NOT MET") for own in ranked[:SHOWN_ROWS]]
        stresses = [
            (name, f"{load}, {word}", "singular" if own.singular else value)
            for name, own in self.probes.items()
            for word, values in (("stress", own.stress), ("range", own.range))
            for load, value in values.items()
        ]
        tables = html_table(("Check", "Utilisation", ""), checks) + html_table(
            ("Probe", "Under", "MPa"), stresses[:SHOWN_ROWS]
        )
        verdict = verdict_in_words(self.checks, self.not_checked)
        left_out = html_table(("Not checked", "Why"), [(item.name, item.reason) for item in self.not_checked])
        warnings = html_table(("Warning",), [(warning,) for warning in self.warnings])
        return f"<b>{html.escape(self['title'])}</b><p>{verdict}</p>{left_out}{tables}{warnings}"


def open_results(folder: str | PathLike[str]) -> Outputs:
    """The outputs of an earlier `run`, `converge` or `mesh`. No code is run, and no plug-in is needed."""
    path, data = stored_json(folder, "results.json", "run", "checks")
    return _Stored(json.dumps(data), {file.name: file for file in path.parent.iterdir() if file.name in data["files"]})


def stored_json(folder: str | PathLike[str], name: str, maker: str, key: str) -> tuple[Path, dict[str, Any]]:
    """The file called `name` in a folder that the command `maker` wrote, and its contents, which have that `key`."""
    path = Path(folder, name) if Path(folder).is_dir() else Path(folder)
    try:
        data = json.loads(path.read_text(encoding="utf-8"))
        version, _ = data["format"], (data[key], data["files"])
    except OSError as error:
        is_sweep = path.with_name("sweep.json").is_file()
        advice = "open a sweep's folder with open_sweep" if is_sweep else f"`boxgirder {maker}` makes such a folder"
        raise InputError(f"cannot be read ({error.strerror}); {advice}", source=str(path)) from None
    except (ValueError, KeyError, TypeError):
        raise InputError(f"is not the {name} of a {maker}, or is damaged", source=str(path)) from None
    if version != RESULTS_FORMAT:
        raise InputError(f"this release reads format {RESULTS_FORMAT}, not {version!r}", "format", str(path))
    return path, data


def plots_of(chapters: Sequence[Chapter]) -> tuple[Plot, ...]:
    blocks = (block for chapter in chapters for block in chapter.blocks)
    return tuple(Plot(block.caption, block.png) for block in blocks if isinstance(block, Picture))


def by_file_name(tables: Sequence[tuple[str, Any]]) -> dict[str, Any]:
    return dict(zip(safe_names([name for name, _ in tables]), (own for _, own in tables), strict=True))


class _Stored(Outputs):
    def __init__(self, text: str, files: Mapping[str, Path]) -> None:
        self._text, self._files = text, files

    @property
    def data(self) -> dict[str, Any]:
        return json.loads(self._text)

    @property
    def tables(self) -> Mapping[str, Columns]:
        return _Lazy({file.stem: file for name, file in sorted(self._files.items()) if name.endswith(".csv")})

    @property
    def plots(self) -> tuple[Plot, ...]:
        pictures = _Pictures()
        pictures.feed(file.read_text(encoding="utf-8") if (file := self._files.get("report.html")) else "")
        return tuple(pictures.found)


class _Lazy(Mapping[str, Columns]):
    def __init__(self, files: Mapping[str, Path]) -> None:
        self._files = files

    def __getitem__(self, name: str) -> Columns:
        with self._files[name].open(encoding="utf-8-sig", newline="") as file:
            return Columns(
                {_as_typed(column[0]): _numbers_or_text(column[1:]) for column in zip(*csv.reader(file), strict=True)}
            )

    def __iter__(self) -> Iterator[str]:
        return iter(self._files)

    def __len__(self) -> int:
        return len(self._files)


class _Pictures(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.found: list[Plot] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, Any]]) -> None:
        if tag == "img":
            own = dict(attrs)
            self.found.append(Plot(own["alt"], lambda: base64.b64decode(own["src"].partition(",")[2])))


def _as_typed(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running it."""
    return cell[1:] if cell[:1] == "'" and cell[1:].lstrip().startswith(("=", "+", "-", "@")) else cell


def _numbers_or_text(cells: Sequence[str]) -> Any:
    try:
        return np.array([cell or "nan" for cell in cells], float) if any(cells) else cells
    except ValueError:
        return list(map(_as_typed, cells))


def html_table(headings: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    def line(tag: str, cells: Sequence[Any]) -> str:
        texts = (shown(cell if isinstance(cell, float | int) else str(cell)) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts) + "</tr>"

    return f"<table>{line('th', headings)}{''.join(line('td', row) for row in rows)}</table>" * bool(rows)
