"""What the Eurocodes ask of a live load, and this stage leaves out."""

from ....core import NotChecked

OF_ROAD_LOADS = (
    NotChecked(
        "other road loads", "Centrifugal forces, skew braking, footway loads and special vehicles are not applied."
    ),
)
OF_RAIL_LOADS = (
    NotChecked(
        "other railway loads",
        "Centrifugal forces, the eccentricity of vertical loads, footway loads and derailment actions are not applied.",
    ),
    NotChecked(
        "resonance under trains",
        "The dynamic factor Φ does not cover resonance. A dynamic analysis may be required (EN 1991-2, 6.4.4).",
    ),
)
NO_HORIZONTAL_LOADS = NotChecked(
    "braking, traction and nosing", "These forces are not applied, because a live load has horizontal = false."
)
