"""The report's chapters on beams and on the members of a whole bridge."""

from collections.abc import Mapping
from functools import partial

from ....core.arrays import Floats
from ....geometry.skeleton import Skeleton
from ...stage.blocks import Block, Chapter, Grid, Picture, Text
from ...stage.forces import FORCE_HEADINGS, in_kilonewtons
from ...stage.long_tables import envelope_grid, is_long
from .forces import MemberForces
from .pictures import draw_diagrams

_MOST_PICTURES = 4


def beam_chapter(beams: MemberForces) -> Chapter:
    """A row for each beam in each case. Of many cases, it shows the envelope."""
    if len(beams.forces) > 2 and is_long(len(beams.forces) * len(beams.names)):
        forces_by_beam = {name: in_kilonewtons(forces) for name, forces in beams.extremes.items()}
        text = (
            "The largest and the least value of each force, along each beam and in all cases. The values in one row do "
            "not act together. The file beams.csv has each case."
        )
        return Chapter("Beams: the largest forces", [Text(text), envelope_grid("Beam", FORCE_HEADINGS, forces_by_beam)])
    rows = [(name, case, *in_kilonewtons(beams.largest[name][case])) for case in beams.forces for name in beams.names]
    text = "In each case, each force is taken where it is largest in size along the beam. It keeps its sign."
    return Chapter("Beams: the largest forces", [Text(text), Grid(("Beam", "Case", *FORCE_HEADINGS), rows)])


def bridge_chapter(members: MemberForces, skeleton: Skeleton, displacements: Mapping[str, Floats]) -> Chapter:
    """Diagrams for the first cases."""
    blocks: list[Block] = [Text("The file members.csv has the six forces at both ends of every element.")]
    for case in list(members.forces)[:_MOST_PICTURES]:
        draw = partial(draw_diagrams, skeleton=skeleton, displacements=displacements[case], forces=members.forces[case])
        blocks.append(Picture(f"The girders in case {case}.", draw))
    return Chapter("Members", blocks)
