"""What the Eurocodes ask of a collapse analysis, and this stage leaves out."""

from ....core import NotChecked

OF_COLLAPSE = (
    NotChecked(
        "the imperfections of the code",
        "The collapse analysis includes only the imperfections that the study gives. EN 1993-1-5, C.5 requires each "
        "imperfection in turn to be the leading one, in its worse direction.",
    ),
    NotChecked(
        "uncertainty of the collapse model",
        "The required load factor does not include the factor α1 for model uncertainty (EN 1993-1-5, C.9), unless you "
        "include it in `required`.",
    ),
)
