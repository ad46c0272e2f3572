"""What the Eurocodes ask of a live load, and this stage leaves out."""

from ....core import NotChecked

OF_ROAD_LOADS = (
    NotChecked("other road loads", "No centrifugal force, skew braking, footway load or special vehicle is placed."),
)
OF_RAIL_LOADS = (
    NotChecked(
        "other railway loads",
        "No centrifugal force, eccentricity of a train's weight, footway load or derailment is placed.",
    ),
    NotChecked("resonance under trains", "The factor Φ does not cover it (EN 1991-2, 6.4.4)."),
)
NO_HORIZONTAL_LOADS = NotChecked("braking, traction and nosing", "A live load has horizontal = false.")
