"""The stress ranges along a whole bridge."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ....core.arrays import Floats


def draw_screening(figure: Any, xs: Floats, places: Sequence[str], ranges: Mapping[str, Floats]) -> None:
    """The largest stress range at each station, with a panel for each kind of place.

    Args:
        figure: An empty matplotlib figure.
        xs: The x of each point that was read, in mm.
        places: For each point, "middle" or "end" of a span, or any other word.
        ranges: At each point, in MPa, by load model.
    """
    points_by_title = {
        f"At the spans' {place}s": np.array(places) == place for place in ("middle", "end") if place in places
    }
    is_elsewhere = ~np.isin(places, ("middle", "end"))
    scattered_title = "Where the section changes"
    if is_elsewhere.any():
        points_by_title[scattered_title if points_by_title else ""] = is_elsewhere
    figure.set_size_inches(10, 2.8 * len(points_by_title) + 0.6)
    panels = figure.subplots(len(points_by_title), 1, sharex=True, sharey=True, squeeze=False)[:, 0]
    for axes, (title, chosen) in zip(panels, points_by_title.items(), strict=True):
        stations, station_of_point = np.unique(xs[chosen].round(), return_inverse=True)
        if title == scattered_title:
            line_style = "."
        elif len(stations) < 40:
            line_style = ".-"
        else:
            line_style = "-"
        for load_model, at_points in ranges.items():
            largest = np.zeros(len(stations))
            np.maximum.at(largest, station_of_point, at_points[chosen])
            axes.plot(stations / 1000, largest, line_style, linewidth=0.9, label=load_model)
        axes.set_title(title, loc="left")
        axes.set_ylabel("Range, MPa")
    panels[-1].set(xlabel="x, m", ylim=(0, None))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=10, frameon=False)
