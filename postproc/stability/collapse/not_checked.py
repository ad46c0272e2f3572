"""What the Eurocodes ask of a collapse analysis, and this stage leaves out."""

from ....core import NotChecked

OF_COLLAPSE = (
    NotChecked(
        "the imperfections of the code",
        "The collapse analysis has only those that the study gives. EN 1993-1-5, C.5 asks for each in turn to lead, "
        "in its worse direction.",
    ),
    NotChecked(
        "uncertainty of the collapse model",
        "The required factor has no part for it (α1 of EN 1993-1-5, C.9), unless `required` gives one.",
    ),
)
