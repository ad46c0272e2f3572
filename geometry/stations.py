"""A whole bridge's members by name, and stations along them."""

from ..core import InputError
from .plates.outline import TOLERANCE
from .skeleton import Mark, Skeleton
from .structure import Structure

# mm. A station on a girder that is smaller than this, and is not zero, was probably meant in metres.
_SMALLEST_GIRDER_STATION = 100.0


def skeleton_of(structure: Structure, key: str) -> Skeleton:
    """The skeleton of a whole bridge. For any other model, InputError is raised at `key`."""
    if not structure.skeleton:
        raise InputError("needs a whole bridge: a continuous_girder, suspension_bridge or cable_stayed_bridge", key)
    return structure.skeleton


def one_member(skeleton: Skeleton, name: str) -> int:
    """The index of the one line with that name. If there is none or several, InputError is raised at "member"."""
    lines = skeleton.lines_named([name], "member")
    if len(lines) > 1:
        raise InputError(f"must name one member, not {len(lines)}", "member")
    return lines[0]


def station_on(skeleton: Skeleton, line: int, station: float | None, key: str) -> Mark:
    """Check a station that a study gives on a member, and return the line's index with the station.

    Args:
        skeleton: The whole bridge.
        line: The index of the member's line.
        station: In mm. It may be None on a hanger or a stay, whose middle is then taken.
        key: The study's key of the station, at which any InputError is raised.
    """
    member = skeleton.lines[line]
    first, last = skeleton.extent(line)
    extent_text = f"'{member.name}' runs from {'xyz'[member.axis]} = {first:.9g} to {last:.9g} mm"
    if station is None:
        is_hanger_or_stay = member.role == "cable" and member.axis == 2
        if not is_hanger_or_stay:
            raise InputError(f"is required: {extent_text}", key)
        station = (first + last) / 2
    if not first - TOLERANCE <= station <= last + TOLERANCE:
        raise InputError(f"{station:.9g} mm lies outside the member: {extent_text}", key)
    if member.role == "girder" and TOLERANCE < abs(station) < _SMALLEST_GIRDER_STATION:
        raise InputError(
            f"is only {station:g} mm, because a number with no unit is in mm; write 0, or give its unit, as in "
            f'"{station:g} m"',
            key,
        )
    if not skeleton.is_present(line, station):
        reason = (
            "is removed by model.without"
            if member.role == "cable"
            else "is made of shells there; read the result on the shells, and not on the member"
        )
        raise InputError(f"'{member.name}' {reason}", key)
    return line, station
