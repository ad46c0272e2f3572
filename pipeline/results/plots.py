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
    """One of the report's pictures. A notebook shows it.

    Attributes:
        caption: The text below the picture in the report.

    Example:
        ```python
        for number, plot in enumerate(result.plots):
            plot.save(f"picture-{number}.png")
        ```
    """

    caption: str
    _png: Callable[[], bytes] = field(repr=False)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the picture to a PNG file. Raises InputError if the name has another ending."""
        if Path(path).suffix.lower() != ".png":
            raise InputError("a plot is saved as a PNG file, so the name must end in .png", source=str(path))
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
    return tuple(plot for _, plot in sorted(collector.plot_by_index.items()))


class _ImageCollector(HTMLParser):
    """The report holds each picture as `<img alt="CAPTION" src="data:image/png;base64,CONTENTS">`.

    Its attribute `data-plot` is its index among the plots, or "none" if it is no plot. A page that has no such
    attribute holds the plots in their order.
    """

    def __init__(self) -> None:
        super().__init__()
        self.plot_by_index: dict[int, Plot] = {}

    def handle_starttag(self, tag: str, attrs: list[tuple[str, Any]]) -> None:
        attributes = dict(attrs)
        index = attributes.get("data-plot", len(self.plot_by_index))
        if tag != "img" or index == "none":
            return

        def png() -> bytes:
            _, _, contents = attributes["src"].partition(",")
            return base64.b64decode(contents)

        self.plot_by_index[int(index)] = Plot(attributes["alt"], png)
