"""What the Eurocodes ask of a fillet weld, and this stage leaves out."""

from ....core import NotChecked

OF_FILLET_WELDS = (
    NotChecked(
        "length of a fillet weld",
        "The minimum length of a fillet weld is not checked, and long lap joints get no reduction (EN 1993-1-8, 4.5.1 "
        "and 4.11).",
    ),
    NotChecked(
        "fatigue of a fillet weld",
        "A [[fillet_weld]] is checked for static strength only. Check its root for fatigue in a [[detail]] of type "
        '"8.5/3".',
    ),
)
