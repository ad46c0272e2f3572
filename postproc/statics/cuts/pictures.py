"""The influence lines of a cut."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ....core.arrays import Floats
from ....geometry.structure import COMPONENTS
from ...drawing.colours import GREY

# mm. On lines that are longer than this, x is drawn finer near the cut.
_LONG_LINE = 1e6


def draw_influence_lines(figure: Any, lines: Mapping[str, tuple[Floats, Floats]], focus: float | None = None) -> None:
    """One panel for each section force.

    Args:
        figure: An empty matplotlib figure.
        lines: By label, x in mm and the ordinates (6, points) in N and N mm for a load of 1 N.
        focus: The cut's x. On a long bridge, x is counted from there on a logarithmic scale.
    """
    figure.set_size_inches(10, 5)
    panels = figure.subplots(2, 3, sharex=True)
    length = max(np.ptp(xs) for xs, _ in lines.values())
    if focus is not None and length > _LONG_LINE:
        origin = focus
        x_label = "x of the load from the cut, m; logarithmic beyond 30"
        panels[0, 0].set_xscale("symlog", linthresh=30)
        panels[0, 0].set_xticks([-1000, -100, -30, 0, 30, 100, 1000], ["-1000", "-100", "", "0", "", "100", "1000"])
    else:
        origin = 0.0
        x_label = "x of the load, m"
    in_metres = {label: ((xs - origin) / 1000, ordinates) for label, (xs, ordinates) in lines.items()}
    _draw_row(panels[0], in_metres, components=[0, 1, 2], unit="kN per kN", scale=1.0)
    _draw_row(panels[1], in_metres, components=[3, 4, 5], unit="kNm per kN", scale=1e-3)
    figure.supxlabel(x_label, fontsize=8)
    panels[0, 0].legend(frameon=False)


def _draw_row(
    panels: Any, lines: Mapping[str, tuple[Floats, Floats]], components: list[int], unit: str, scale: float
) -> None:
    # A force that is zero throughout is drawn on its neighbours' scale, not blown up to its rounding.
    least_limit = 1e-3 * scale * max(abs(ordinates[components]).max() for _, ordinates in lines.values())
    for component, axes in zip(components, panels, strict=True):
        axes.axhline(0, color=GREY, linewidth=0.6)
        for label, (xs, ordinates) in lines.items():
            axes.plot(xs, scale * ordinates[component], linewidth=1.2, label=label)
        low, high = axes.get_ylim()
        axes.set_ylim(min(low, -least_limit), max(high, least_limit))
        axes.set_title(f"{COMPONENTS[component]}, {unit}", loc="left")
