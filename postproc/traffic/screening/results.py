"""What a `[[screening]]` writes to results.json and to its CSV file."""

from typing import Any

from .ranges import ScreenedSpots, SpotRange


def screening_entry(screened: ScreenedSpots) -> dict[str, Any]:
    """The entry of one screening in results.json."""
    return {
        "points": len(screened.spots),
        "worst": {model: _spot_entry(worst) for model, worst in screened.worst_by_model.items()},
        "ranked": [_spot_entry(worst) for worst in screened.ranked],
    }


def _spot_entry(worst: SpotRange) -> dict[str, Any]:
    entry = {
        "member": worst.member,
        "span": worst.spot.section.span,
        "place": worst.spot.section.place,
        "fibre": worst.spot.fibre,
        "at": worst.point,
        "vehicle": worst.route.vehicle.name,
        "offset": worst.route.offset,
        "direction": worst.route.direction,
        "range": worst.stress_range,
    }
    if worst.cable_area:
        entry["force_range"] = float(worst.stress_range * worst.cable_area)
    return entry


def screening_columns(screened: ScreenedSpots) -> dict[str, Any]:
    """The columns of one screening's CSV file, which has a row for each spot."""
    x, y, z = screened.points.T
    columns = {
        "member": screened.members,
        "span": [spot.section.span for spot in screened.spots],
        "place": [spot.section.place for spot in screened.spots],
        "fibre": [spot.fibre for spot in screened.spots],
        "x [mm]": x,
        "y [mm]": y,
        "z [mm]": z,
    }
    if any(screened.cable_areas):
        columns["cable area [mm2]"] = screened.cable_areas
    for model, ranges in screened.ranges_by_model.items():
        columns[f"{model} range [MPa]"] = ranges
    return columns
