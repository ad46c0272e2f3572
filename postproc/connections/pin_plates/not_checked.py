"""What the Eurocodes ask of a pin plate, and this stage leaves out."""

from ....core import NotChecked

OF_PIN_PLATES = (
    NotChecked(
        "the pin",
        "Only the plate is checked. The shear and the bending of the pin are not checked (EN 1993-1-8, Table 3.10).",
    ),
    NotChecked(
        "a replaceable pin",
        "The bearing and the contact stress of a replaceable pin at the serviceability limit state are not checked "
        "(EN 1993-1-8, 3.13.2).",
    ),
)
