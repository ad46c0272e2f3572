"""The report's pictures as objects: fresh, or read back from the report's page."""

import base64
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from html.parser import HTMLParser
from os import PathLike
from pathlib import Path
from typing import Any

from ...core import InputError
from ...postproc.stage.blocks import Chapter, Picture


@dataclass(frozen=True)
class Plot:
    """One of the report's pictures. A notebook shows it."""

    caption: str
    _png: Callable[[], bytes] = field(repr=False)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the picture to a PNG file. Raises InputError if the name has another ending."""
        if Path(path).suffix.lower() != ".png":
            raise InputError("must end in .png", source=str(path))
        Path(path).write_bytes(self._png())

    def _repr_png_(self) -> bytes:
        return self._png()


def pictures_in(chapters: Sequence[Chapter]) -> list[Picture]:
    """The pictures of some chapters, in the report's order."""
    return [block for chapter in chapters for block in chapter.blocks if isinstance(block, Picture)]


def plots_of(chapters: Sequence[Chapter]) -> tuple[Plot, ...]:
    """A plot for each picture of some chapters. It is drawn only when it is shown or saved."""
    return tuple(Plot(picture.caption, picture.png) for picture in pictures_in(chapters))


def read_plots(page: Path) -> tuple[Plot, ...]:
    """A plot for each picture in a report's HTML file."""
    collector = _ImageCollector()
    collector.feed(page.read_text(encoding="utf-8"))
    return tuple(collector.plots)


class _ImageCollector(HTMLParser):
    """The report holds each picture as `<img alt="CAPTION" src="data:image/png;base64,CONTENTS">`."""

    def __init__(self) -> None:
        super().__init__()
        self.plots: list[Plot] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, Any]]) -> None:
        if tag != "img":
            return
        attributes = dict(attrs)

        def png() -> bytes:
            _, _, contents = attributes["src"].partition(",")
            return base64.b64decode(contents)

        self.plots.append(Plot(attributes["alt"], png))
