"""The report's chapter on section forces."""

from collections.abc import Mapping, Sequence
from functools import partial

from ....core.arrays import point_as_text
from ...stage.blocks import Block, Chapter, Grid, Picture, Text
from ...stage.forces import FORCE_HEADINGS, in_kilonewtons
from .pictures import draw_influence_lines
from .records import InfluenceLine, SolvedCuts

_MOST_ROWS = 600


def chapter(
    cuts: SolvedCuts, lines_by_cut: Mapping[str, Mapping[float, InfluenceLine]], cases: Sequence[str]
) -> Chapter:
    """A table of the forces in as many of the cases as fit, and a picture for each cut that has influence lines."""
    text = "Forces act on the face that looks along the cut's axis, so that N is positive in tension."
    if len(cuts) * len(cases) > _MOST_ROWS:
        cases = cases[: max(_MOST_ROWS // len(cuts), 1)]
        text += " The other cases are in results.json."
    rows = [
        (name, point_as_text(cut.about.round(1)), case, *in_kilonewtons(cut.forces[case]))
        for name, cut in cuts.items()
        for case in cases
    ]
    blocks: list[Block] = [Text(text), Grid(("Cut", "About, mm", "Case", *FORCE_HEADINGS), rows)]
    for name, lines in lines_by_cut.items():
        if lines:
            labelled = {f"y = {y:g} mm": line for y, line in lines.items()}
            draw = partial(draw_influence_lines, lines=labelled, focus=cuts[name].about[0])
            blocks.append(Picture(f"Influence lines of cut {name}, for a load downwards.", draw))
    return Chapter("Section forces", blocks)
