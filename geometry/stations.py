"""A whole bridge's members by name, and stations along them."""

from ..core import InputError
from . import Structure
from .skeleton import Mark, Skeleton


def skeleton_of(structure: Structure, key: str) -> Skeleton:
    if not structure.skeleton:
        raise InputError("needs a whole bridge: a continuous_girder, suspension_bridge or cable_stayed_bridge", key)
    return structure.skeleton


def one_member(skeleton: Skeleton, name: str) -> int:
    if len(found := skeleton.named([name], "member")) > 1:
        raise InputError(f"must name one member, not {len(found)}", "member")
    return found[0]


def station_on(skeleton: Skeleton, line: int, station: float | None, key: str) -> Mark:
    """A hanger or a stay needs none."""
    own, (low, high) = skeleton.lines[line], skeleton.extent(line)
    reach = f"'{own.name}' runs from {'xyz'[own.axis]} = {low:.9g} to {high:.9g} mm"
    if station is None and (own.role != "cable" or own.axis != 2):
        raise InputError(f"is required: {reach}", key)
    station = (low + high) / 2 if station is None else station
    if not low - 0.01 <= station <= high + 0.01:
        raise InputError(f"{station:.9g} mm lies off the member: {reach}", key)
    if own.role == "girder" and 0.01 < abs(station) < 100:
        raise InputError(f'is only {station:g} mm; write 0, or give its unit, as in "{station:g} m"', key)
    if not skeleton.is_present(line, station):
        why = "is taken out by model.without" if own.role == "cable" else "is made of shells there; read those"
        raise InputError(f"'{own.name}' {why}", key)
    return line, station
