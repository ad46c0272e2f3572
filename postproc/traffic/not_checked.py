"""What the fatigue traffic leaves out, both for details and for the scan."""

from collections.abc import Iterator

from ...core import NotChecked
from .fleet import Fleet

OTHER_POSITIONS = NotChecked(
    "other wheel positions",
    "The lorries follow one line in each lane, which may not be the worst. Give several `offsets`.",
)
# Under another code than the Eurocode.
NO_FACTOR_NEAR_JOINTS = NotChecked(
    "impact near an expansion joint", "The lorries have the loads of their load model, with no factor for a joint."
)


def left_out_of_trains(fleet: Fleet) -> Iterator[NotChecked]:
    """The tracks and the meetings of trains that a study with trains does not count."""
    says_how_many_tracks = bool({"tracks", "track_count", "preset"} & fleet.table.model_fields_set)
    if not says_how_many_tracks:
        yield NotChecked("other tracks", "The trains use one track. Say how many there are by traffic.track_count.")
    if len(fleet.tracks) > 2:
        yield NotChecked("trains that meet on further tracks", "Only the trains of the first two tracks meet.")
    if len(fleet.tracks) > 1 and not fleet.meetings:
        reason = "The study says that trains never meet."
        if fleet.is_eurocode:
            reason += " The code's own share is 12 %."
        yield NotChecked("trains that meet", reason)
