"""The parts that a stage builds its chapter of the report from.

All text in them is plain text. It is shown as it is given, and is not read as HTML or as a formula.
"""

import io
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from ...core import Check

# Formulas are switched off, so that a name with dollar signs in it is drawn as it is.
_MATPLOTLIB_STYLE = {"text.parse_math": False, "text.usetex": False, "font.size": 8, "axes.titlesize": 8.5}
DOTS_PER_INCH = 180
# In inches: the room for a picture on an A4 page, within the margins and above its caption.
_WIDEST = 7.1
_HIGHEST = 8.8


@dataclass(frozen=True)
class Text:
    """A paragraph.

    Attributes:
        text: Plain text, with no markup.
    """

    text: str


@dataclass(frozen=True)
class Grid:
    """A table. One that has no rows is left out.

    Attributes:
        headings: One for each column. A heading carries its column's unit, as in "Range, MPa".
        rows: Each has a cell for each column. A cell is a text or a number, and "" leaves it empty. Give the numbers
            unrounded: they are shown to four significant figures, or with every digit before the point.
        stays: A table of more than 24 rows is moved to an appendix. True keeps it in its chapter.

    Example:
        >>> grid = Grid(("Plate", "Stress, MPa"), [("deck", 84.217), ("web", 131.9)])
    """

    headings: Sequence[str]
    rows: Sequence[Sequence[Any]]
    stays: bool = False


@dataclass(frozen=True)
class Picture:
    """A matplotlib figure with a caption.

    Attributes:
        caption: Shown below the picture.
        draw: Takes an empty `matplotlib.figure.Figure`, and draws on it. It is called only if a report is written.
            If it raises an error, the report has a warning and no picture. A figure that is too large for an A4 page
            is made smaller, but its text keeps its size.
        file: A name without ".png", if the picture is also to be saved as a file beside the report.

    Example:
        >>> def draw_deflection(figure):
        ...     axes = figure.subplots()
        ...     axes.plot([0, 20, 40], [0, -35, 0])
        ...     axes.set(xlabel="x, m", ylabel="uz, mm")
        >>> picture = Picture("The deflection of the girder.", draw_deflection)
    """

    caption: str
    draw: Callable[[Any], None]
    file: str = ""

    def png(self) -> bytes:
        """Draw the picture, and return the contents of a PNG file."""
        import matplotlib
        from matplotlib.figure import Figure

        buffer = io.BytesIO()
        with matplotlib.rc_context(_MATPLOTLIB_STYLE):  # pyright: ignore[reportArgumentType]
            figure = Figure(layout="constrained", dpi=DOTS_PER_INCH)
            self.draw(figure)
            width, height = figure.get_size_inches()
            reduction = min(1.0, _WIDEST / width, _HIGHEST / height)
            figure.set_size_inches(reduction * width, reduction * height)
            # Axes that are drawn to scale move their labels in the first layout, so saving makes a second one.
            if layout := figure.get_layout_engine():
                layout.execute(figure)
            figure.savefig(buffer, format="png")
        return buffer.getvalue()


@dataclass(frozen=True)
class Working:
    """The steps of a check. The report shows them at this place in the chapter.

    The working of a governing check follows the first page instead, and this place has a link to it.

    Attributes:
        check: The same object as in `Findings.checks`, and not a copy. A check counts in the verdict only if it is
            there too.
    """

    check: Check


@dataclass(frozen=True, eq=False)
class Chart:
    """Lines on two logarithmic axes, such as S-N curves. A workbook shows it, and the report does not.

    Attributes:
        title: Shown above the chart.
        x_label: The title of the horizontal axis, which starts at 1000.
        y_label: The title of the vertical axis.
        series: By the name of each line, its x values and its y values. A line of one point is drawn as a circle.
    """

    title: str
    x_label: str
    y_label: str
    series: Mapping[str, tuple[Sequence[float], Sequence[float]]]


Block: TypeAlias = Text | Grid | Picture | Working | Chart


@dataclass(frozen=True)
class Chapter:
    """A stage's part of the report. A stage gives its chapters back in `Findings.chapters`.

    Attributes:
        title: Its heading, which is also in the table of contents.
        blocks: Any number of `Text`, `Grid`, `Picture` and `Working`, in the order in which they are shown.
        first: True puts it ahead of the other chapters. Those that have a `Working` come next, and then all others.

    Example:
        >>> weights = Grid(("Plate", "Mass, t"), [("deck", 41.2), ("web", 12.7)])
        >>> chapter = Chapter("Steel weight", [Text("The welds are not included."), weights])
    """

    title: str
    blocks: Sequence[Block]
    first: bool = False
