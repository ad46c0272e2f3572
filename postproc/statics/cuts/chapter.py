"""The report's chapter on section forces."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from ...stage.blocks import Block, Chapter, Grid, Picture, Text
from ...stage.forces import FORCE_HEADINGS, in_kilonewtons
from ...stage.long_tables import envelope_grid, is_long
from ...stage.numbers import POINT_HEADINGS, point_cells
from .pictures import draw_influence_lines
from .records import InfluenceLine, SolvedCuts

_INTRODUCTION = (
    "The forces act on the face that looks along the cut's axis, so N is positive in tension. "
    "The moments are taken about these points."
)


def force_grid(cuts: SolvedCuts, cases: Sequence[str]) -> Grid:
    """A row for each cut in each case."""
    rows = [(name, case, *in_kilonewtons(cut.forces[case])) for name, cut in cuts.items() for case in cases]
    return Grid(("Cut", "Case", *FORCE_HEADINGS), rows)


def chapter(
    cuts: SolvedCuts, lines_by_cut: Mapping[str, Mapping[float, InfluenceLine]], cases: Sequence[str]
) -> Chapter:
    """The forces in each case, or their envelope, and a picture for each cut that has influence lines."""
    points = Grid(("Cut", *POINT_HEADINGS), [(name, *point_cells(cut.about)) for name, cut in cuts.items()])
    blocks: list[Block] = [Text(_INTRODUCTION), points, *_force_blocks(cuts, cases)]
    for name, lines in lines_by_cut.items():
        if lines:
            labelled = {f"y = {y:g} mm": line for y, line in lines.items()}
            draw = partial(draw_influence_lines, lines=labelled, focus=cuts[name].about[0])
            blocks.append(Picture(f"Influence lines of cut {name}, for a load that acts downwards.", draw))
    return Chapter("Section forces", blocks)


def _force_blocks(cuts: SolvedCuts, cases: Sequence[str]) -> list[Block]:
    if len(cases) <= 2 or not is_long(len(cuts) * len(cases)):
        return [force_grid(cuts, cases)]
    text = (
        f"The envelope of all {len(cases)} cases, both factored and unfactored. The values in one row do not act "
        "together. The file section-forces.csv has each case."
    )
    forces_by_cut = {name: np.array([in_kilonewtons(cut.forces[case]) for case in cases]) for name, cut in cuts.items()}
    return [Text(text), envelope_grid("Cut", FORCE_HEADINGS, forces_by_cut)]
