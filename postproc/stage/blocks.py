"""The parts that a stage builds its chapter of the report from. All text in them is plain text."""

import io
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from ...core import Check

# A name with dollar signs in it is not a formula.
_STYLE = {"text.parse_math": False, "text.usetex": False, "font.size": 9, "axes.titlesize": 10}


@dataclass(frozen=True)
class Text:
    text: str


@dataclass(frozen=True)
class Grid:
    """A table. One without rows is left out."""

    headings: Sequence[str]
    rows: Sequence[Sequence[Any]]


@dataclass(frozen=True)
class Picture:
    caption: str
    draw: Callable[[Any], None]  # on an empty matplotlib figure; called only if a report is written
    file: str = ""  # the name of a PNG file to save it in as well

    def png(self) -> bytes:
        import matplotlib
        from matplotlib.figure import Figure

        with matplotlib.rc_context(_STYLE):  # pyright: ignore[reportArgumentType]
            figure, buffer = Figure(layout="constrained", dpi=130), io.BytesIO()
            self.draw(figure)
            figure.savefig(buffer, format="png")
        return buffer.getvalue()


@dataclass(frozen=True)
class Working:
    """A check's steps, here and not at the report's end."""

    check: Check


@dataclass(frozen=True, eq=False)
class Chart:
    """Lines on logarithmic axes, for a workbook."""

    title: str
    x_label: str
    y_label: str
    series: Mapping[str, tuple[Sequence[float], Sequence[float]]]


Block: TypeAlias = Text | Grid | Picture | Working | Chart


@dataclass(frozen=True)
class Chapter:
    title: str
    blocks: Sequence[Block]
    first: bool = False  # ahead of the model


def shown(value: Any) -> str:
    """A cell as a reader wants it: four significant figures, or every digit before the point."""
    if isinstance(value, str):
        return value
    if abs(value) >= 1e7 or 0 < abs(value) < 1e-3:
        return f"{value:.3e}"
    return f"{value:,.0f}".replace(",", "\u202f") if abs(value) >= 1e4 else f"{value + 0:.4g}"
