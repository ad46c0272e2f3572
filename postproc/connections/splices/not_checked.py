"""What the Eurocodes ask of these connections, and this stage leaves out."""

from ....core import NotChecked

OF_BOLTED_SPLICES = (
    NotChecked("block tearing", "A splice is not checked for block tearing (EN 1993-1-8, 3.10.2)."),
    NotChecked(
        "bending of a splice",
        "A splice is checked for the given axial force and shear force only, with no applied bending moment.",
    ),
)
OF_THICKNESS_STEPS = (
    NotChecked(
        "the weld at a thickness step",
        "Only the plates at a thickness step are checked, and not the weld. Check its fatigue in a [[detail]] of type "
        '"8.3/17".',
    ),
)
