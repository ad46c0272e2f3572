"""What the Eurocodes ask of a pin plate, and this stage leaves out."""

from boxgirder.core import NotChecked

OF_PIN_PLATES = (
    NotChecked("the pin", "Its shear and bending are not checked (EN 1993-1-8, Table 3.10)."),
    NotChecked("a replaceable pin", "Its bearing and contact stress in service are not checked (EN 1993-1-8, 3.13.2)."),
)
