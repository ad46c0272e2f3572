"""What the Eurocodes ask of these connections, and this stage leaves out."""

from ....core import NotChecked

OF_BOLTED_SPLICES = (
    NotChecked("block tearing", "A splice is not checked for block tearing (EN 1993-1-8, 3.10.2)."),
    NotChecked("bending of a splice", "A splice carries only the force and the shear that are given."),
)
OF_THICKNESS_STEPS = (
    NotChecked("the weld at a thickness step", 'Only the plates are checked. For fatigue, see type "8.3/17".'),
)
