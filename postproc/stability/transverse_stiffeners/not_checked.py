"""What the Eurocodes ask of a transverse stiffener, and this stage leaves out."""

from ....core import NotChecked

OF_TRANSVERSE_STIFFENERS = (
    NotChecked(
        "cut-outs and welds of a transverse stiffener",
        "Its web is not checked in shear at the cut-outs (EN 1993-1-5, 9.2.4), nor are its welds and its ends.",
    ),
)
