"""What the Eurocodes ask of a fillet weld, and this stage leaves out."""

from ....core import NotChecked

OF_FILLET_WELDS = (
    NotChecked(
        "length of a fillet weld",
        "Neither its least length, nor the reduction for a long lap joint, is applied (EN 1993-1-8, 4.5.1 and 4.11).",
    ),
    NotChecked("fatigue of a fillet weld", 'Only its static strength is checked. Its root is of type "8.5/3".'),
)
