"""What the fatigue traffic leaves out, both for details and for the scan."""

from collections.abc import Iterator

from ...core import NotChecked
from ...core.words import some_names
from .fleet import Fleet

OTHER_POSITIONS = NotChecked(
    "other wheel positions",
    "The lorries follow one line in each lane, and that line may not be the worst. Give several `offsets`.",
)
# Under another code than the Eurocode.
NO_FACTOR_NEAR_JOINTS = NotChecked(
    "impact near an expansion joint",
    "The lorries have the loads of their load model, with no impact factor for an expansion joint.",
)


def left_out_of_damage_sum(fleet: Fleet) -> Iterator[NotChecked]:
    """The damage is summed with one load model only, so a vehicle that is listed beside it adds nothing."""
    if fleet.damage_model and fleet.not_in_the_damage_sum:
        yield NotChecked(
            "damage by other load models",
            f"The damage is summed with '{fleet.damage_model.name}' only. It does not include the passages of "
            f"{some_names(fleet.not_in_the_damage_sum)}.",
        )


def left_out_of_trains(fleet: Fleet) -> Iterator[NotChecked]:
    """The tracks and the meetings of trains that a study with trains does not count."""
    says_how_many_tracks = bool({"tracks", "track_count", "preset"} & fleet.table.model_fields_set)
    if not says_how_many_tracks:
        yield NotChecked(
            "other tracks", "All trains are assumed to use one track. Give the number of tracks as traffic.track_count."
        )
    if len(fleet.tracks) > 2:
        yield NotChecked("trains that meet on further tracks", "Trains are assumed to meet only on tracks 1 and 2.")
    if len(fleet.tracks) > 1 and not fleet.meetings:
        reason = "The study assumes that trains never meet."
        if fleet.is_eurocode:
            reason += " The Eurocode assumes that 12 % of the trains meet."
        yield NotChecked("trains that meet", reason)
