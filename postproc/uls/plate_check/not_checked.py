"""What the Eurocodes ask of a plate, and this stage leaves out."""

from ....core import NotChecked

OF_PLATES = (
    NotChecked(
        "transverse stiffeners",
        "The plate check takes each panel's supports as rigid. It does not check their stiffness, nor the force "
        "that holds a panel straight (EN 1993-1-5, section 9).",
    ),
    NotChecked("member buckling", "The plate check covers panels, not the buckling of a whole girder. See [buckling]."),
    NotChecked("flange-induced buckling", "The plate check does not apply EN 1993-1-5, section 8 to the webs."),
    NotChecked("buckling with plate bending", "The plate check finds buckling from the stresses in the plane alone."),
    NotChecked("welds and splices", "The plate check covers plates only. See [[fillet_weld]] and [[bolted_splice]]."),
)
