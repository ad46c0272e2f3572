"""What the Eurocodes ask of a transverse stiffener, and this stage leaves out."""

from ....core import NotChecked

OF_TRANSVERSE_STIFFENERS = (
    NotChecked(
        "cut-outs and welds of a transverse stiffener",
        "The web of the transverse stiffener is not checked for shear at the cut-outs (EN 1993-1-5, 9.2.4). Its welds "
        "and its end connections are not checked either.",
    ),
)
