"""What the Eurocodes ask of an envelope, and this stage leaves out."""

from ....core import NotChecked

OF_ENVELOPES = (
    NotChecked(
        "other places of the traffic",
        "The traffic is placed only where it is worst for the effects that the study names. Other positions may be "
        "worse for other sections, plates and reactions, for uplift, and for a shear force together with a torque.",
    ),
)
