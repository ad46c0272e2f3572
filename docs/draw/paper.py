"""A drawing's page and its texts. Page coordinates are in pixels from the lower left corner."""

import re
from collections.abc import Sequence
from itertools import combinations
from pathlib import Path
from typing import Any, TypeAlias

import matplotlib
import numpy as np
import shapely
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image

# A point or a list of points, as tuples, lists or arrays in any mixture.
Coordinates: TypeAlias = Any

WIDTH = 800
INK = "#1d2430"
GREY = "#667085"
STEEL = "#c8ced8"
PALE = "#eef1f5"
BLUE = "#0b4fa8"
RED = "#c62817"
GREEN = "#176b3a"
AMBER = "#f0c674"
LINE_HEIGHT = 17

_DOTS_PER_INCH = 100
_SANS = "sans-serif"
_MONOSPACE = "monospace"


class Paper:
    """One drawing. In its texts, a line in `backticks` is a study key, and a line in *stars* is a name in the model.

    Args:
        name: The file's name, without its suffix.
        height: In pixels.
        tables: The study's top-level tables that the keys on the drawing belong to.
        width: In pixels.
    """

    def __init__(self, name: str, height: float, tables: Sequence[str] = ("model",), width: float = WIDTH) -> None:
        self.name = name
        self.tables = tables
        self.figure = Figure(figsize=(width / _DOTS_PER_INCH, height / _DOTS_PER_INCH), dpi=_DOTS_PER_INCH)
        self.canvas = FigureCanvasAgg(self.figure)
        self.axes = self.figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(0, height))
        self.axes.set_axis_off()
        self._texts: list[Text] = []

    def text(
        self, at: Coordinates, text: str, towards: Coordinates = (0, 0), angle: float = 0, colour: str = INK
    ) -> None:
        """Write a text beside the point `at`, on the side that the direction `towards` points to."""
        x, y = np.asarray(at, dtype=float)
        direction = np.asarray(towards, dtype=float)
        is_clear = abs(direction) > 0.38 * np.linalg.norm(direction)
        sideways, upwards = (np.sign(direction) * is_clear).astype(int)
        lines = text.split("\n")
        half_height = LINE_HEIGHT * len(lines) / 2
        first_y = y + half_height * (upwards + 1) - LINE_HEIGHT / 2
        for index, line in enumerate(lines):
            style = _style_of(line, colour)
            style["gid"] += f"-{len(self._texts)}"
            written = self.axes.text(
                x + 3 * sideways,
                first_y - index * LINE_HEIGHT,
                line.strip("`*"),
                ha=("right", "center", "left")[sideways + 1],
                va="center",
                rotation=angle,
                rotation_mode="anchor",
                zorder=10,
                bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.6, "alpha": 0.85},
                **style,
            )
            self._texts.append(written)

    def faults(self) -> list[str]:
        """A sentence for each text that lies on another text, or runs off the page."""
        self.canvas.draw()
        outlines = {text: _outline_of(text) for text in self._texts}
        page = shapely.box(*self.figure.bbox.extents)
        faults = [f"'{text.get_text()}' runs off the page" for text in outlines if not page.contains(outlines[text])]
        for first, second in combinations(outlines, 2):
            if outlines[first].intersects(outlines[second]):
                faults.append(f"'{first.get_text()}' lies on '{second.get_text()}'")
        return faults

    def save_svg(self, folder: Path) -> None:
        """Write NAME.svg. Its texts stay text, and the same drawing always gives the same file."""
        file = folder / f"{self.name}.svg"
        metadata = {"Date": None, "Creator": "python docs/draw", "Keywords": list(self.tables)}
        settings: Any = {
            "svg.fonttype": "none",
            "svg.hashsalt": self.name,
            "font.sans-serif": ["DejaVu Sans", "Arial"],
            "font.monospace": ["DejaVu Sans Mono", "Menlo"],
        }
        with matplotlib.rc_context(settings):
            self.figure.savefig(file, metadata=metadata)
        # Two decimals of a point are enough, and they hide the rounding noise of one machine from another.
        text = re.sub(r"(\d\.\d\d)\d+", r"\1", file.read_text(encoding="utf-8"))
        text = re.sub(r" *\n(?=[LMQCz])", " ", text)
        file.write_text(re.sub(r" +\n", "\n", text), encoding="utf-8")

    def save_png(self, folder: Path, magnification: float = 1.5) -> None:
        """Write NAME.png, with a palette of colours so that it is small."""
        self.figure.set_dpi(_DOTS_PER_INCH * magnification)
        self.canvas.draw()
        picture = Image.fromarray(np.asarray(self.canvas.buffer_rgba())).convert("RGB")
        self.figure.set_dpi(_DOTS_PER_INCH)
        picture.quantize(method=Image.Quantize.MAXCOVERAGE).save(folder / f"{self.name}.png", optimize=True)


def _style_of(line: str, colour: str) -> dict[str, Any]:
    if line.startswith("`"):
        return {"gid": "key", "family": _MONOSPACE, "color": BLUE, "fontsize": 10}
    if line.startswith("*"):
        return {"gid": "name", "family": _SANS, "color": GREEN, "fontsize": 9.5, "fontweight": "bold"}
    return {"gid": "words", "family": _SANS, "color": colour, "fontsize": 9.5}


def _outline_of(text: Text) -> Any:
    """The rectangle that a text covers, as a shapely polygon. It is shrunk, so that two lines may touch."""
    patch = text.get_bbox_patch()
    assert patch
    corners = patch.get_transform().transform(np.asarray(patch.get_path().vertices)[:4])
    return shapely.Polygon(corners).buffer(-1.5)
