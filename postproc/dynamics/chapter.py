"""The report's chapter on modes, both of vibration and of buckling."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from ...solvers.analyses.eigen import Modes
from ..stage.blocks import Block, Grid, Picture
from ..stage.interface import Analysis
from ..stage.numbers import point_cells
from .pictures import draw_bridge_modes, draw_modes
from .shapes import main_motion

_MOST_PICTURES = 4


def mode_blocks(modes_by_case: Mapping[str, Modes], heading: str, analysis: Analysis) -> list[Block]:
    """A table of all modes, and pictures for the first cases.

    Modes of vibration belong to no case, and go by the name "". `heading` stands over the modes' values.
    """
    pictures = [_picture(case, modes, heading, analysis) for case, modes in modes_by_case.items() if len(modes.values)]
    return [_table(modes_by_case, heading, analysis), *pictures[:_MOST_PICTURES]]


def _table(modes_by_case: Mapping[str, Modes], heading: str, analysis: Analysis) -> Grid:
    headings = ["Mode", heading, "Peak at x, mm", "y, mm", "z, mm"]
    if "" not in modes_by_case:
        headings.insert(0, "Case")
    if analysis.skeleton:
        headings.append("Main motion")
    rows = []
    for case, modes in modes_by_case.items():
        for number, (value, shape) in enumerate(zip(modes.values, modes.shapes, strict=True), 1):
            peak_node = np.linalg.norm(shape[:, :3], axis=1).argmax()
            row: list[str | float] = [number, value, *point_cells(analysis.mesh.nodes[peak_node])]
            if case:
                row.insert(0, case)
            if analysis.skeleton:
                row.append(main_motion(analysis.skeleton, shape))
            rows.append(row)
    return Grid(headings, rows)


def _picture(case: str, modes: Modes, heading: str, analysis: Analysis) -> Picture:
    subject = f"The first modes of case {case}" if case else "The first modes"
    if analysis.skeleton:
        draw = partial(draw_bridge_modes, skeleton=analysis.skeleton, modes=modes, heading=heading)
        return Picture(f"{subject}.", draw)
    draw = partial(draw_modes, system=analysis.system, modes=modes, heading=heading)
    return Picture(f"{subject}, coloured by how far they move.", draw)
