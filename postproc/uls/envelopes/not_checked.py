"""What the Eurocodes ask of an envelope, and this stage leaves out."""

from ....core import NotChecked

OF_ENVELOPES = (
    NotChecked(
        "other places of the traffic",
        "Traffic stands only where it is worst for the effects that the study names. Other sections, plates and "
        "reactions, and uplift, may be worse under other positions.",
    ),
)
