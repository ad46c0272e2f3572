"""The report's chapter on mesh convergence."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from ..stage.blocks import Chapter, Grid, Picture, Text
from .pictures import Approach, draw_convergence
from .records import Convergence
from .summary import table_of_limits


def convergence_chapter(convergence: Convergence, results: Mapping[str, Any]) -> Chapter:
    """The limits, a plot of each quantity, and the meshes. `results` are the run's entries for results.json."""
    mesh_rows = [(level.title, readout.element_count) for level, readout in convergence.readouts.items()]
    blocks = [
        _introduction(convergence),
        table_of_limits(results),
        _picture(convergence),
        Grid(("Mesh", "Elements"), mesh_rows),
    ]
    return Chapter("Mesh convergence", blocks, first=True)


def _introduction(convergence: Convergence) -> Text:
    sentences = [
        f"The tolerance is {convergence.tolerance:.2%} and the budget {convergence.budget:,} elements.",
        "Each limit is extrapolated from the three finest meshes, and its error is the mesh's alone: not that of the "
        "loads, the dimensions or shell theory.",
    ]
    if convergence.finest.reach:
        sentences.append("It includes what halving the rest of the mesh was found to add.")
    finest_mesh = convergence.finest.title.lower()
    sentences.append(f"The rest of this report, and every check, is of the finest mesh: {finest_mesh}.")
    return Text(" ".join(sentences))


def _picture(convergence: Convergence) -> Picture:
    """A quantity that is zero on every mesh gets no plot."""
    charts = {
        quantity.title: Approach(trend.values, trend.limit, trend.error, f"{trend.status}, {trend.behaviour}")
        for quantity, trend in convergence.trends.items()
        if any(trend.values)
    }
    caption = "Each value on each mesh, with the extrapolated limit and its error."
    return Picture(caption, partial(draw_convergence, charts=charts), file="convergence")
