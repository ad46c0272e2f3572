"""The influence lines of a cut."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ....core.arrays import Floats
from ....geometry.structure import COMPONENTS
from ...drawing.colours import GREY


def draw_influence_lines(figure: Any, lines: Mapping[str, tuple[Floats, Floats]], focus: float | None = None) -> None:
    """`lines` has x and six section forces by label. On a long bridge, x is drawn finer near the `focus`."""
    figure.set_size_inches(10, 5)
    panels = figure.subplots(2, 3, sharex=True)
    is_long = focus is not None and max(np.ptp(xs) for xs, _ in lines.values()) > 1e6
    origin = (focus or 0.0) * is_long
    if is_long:
        panels[0, 0].set_xscale("symlog", linthresh=30)
        panels[0, 0].set_xticks([-1000, -100, -30, 0, 30, 100, 1000], ["-1000", "-100", "", "0", "", "100", "1000"])
    for row, (panel_row, unit, scale) in enumerate(zip(panels, ("kN per kN", "kNm per kN"), (1, 1e-3), strict=True)):
        # A force that is zero throughout is drawn on its neighbours' scale, not blown up to its rounding.
        least = 1e-3 * scale * max(abs(values[3 * row : 3 * row + 3]).max() for _, values in lines.values())
        for index, axes in enumerate(panel_row, 3 * row):
            axes.axhline(0, color=GREY, linewidth=0.6)
            for label, (xs, values) in lines.items():
                axes.plot((xs - origin) / 1000, scale * values[index], linewidth=1.2, label=label)
            axes.set_ylim(min(axes.get_ylim()[0], -least), max(axes.get_ylim()[1], least))
            axes.set_title(f"{COMPONENTS[index]}, {unit}", loc="left")
    figure.supxlabel(
        "x of the load from the cut, m; logarithmic beyond 30" if is_long else "x of the load, m", fontsize=9
    )
    panels[0, 0].legend(frameon=False)
