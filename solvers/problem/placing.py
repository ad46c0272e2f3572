"""Where one support or one load lies on the model's plates or members."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ...core import InputError
from ...core.errors import suggest
from ...geometry import Plate, Structure, Support
from ...geometry.regions import Region, region_among, region_in
from ...geometry.roadway import plan_of, roadway_plates
from ...geometry.skeleton import DEAD
from ...geometry.stations import skeleton_of
from ..loads.pin import Pin
from ..loads.tables import Load
from .conditions import Conditions
from .member_loads import OnMembers

# The least share of a patch or a line that must lie on the roadway. A pressure may be cut off at the roadway's edge,
# but a total force would be squeezed onto what is left.
_LEAST_SHARE_OF_A_FORCE = 0.999
_LEAST_SHARE_OF_A_PRESSURE = 1e-3


@dataclass(frozen=True)
class PlacedSupport:
    """A support, and where it lies.

    Attributes:
        support: The study's or the model's table.
        region: What it holds of the whole model. It is None for a support at a link.
        fine_region: What it holds of the sub-model. It is None if there is no sub-model, and at a link.
    """

    support: Support
    region: Region | None = None
    fine_region: Region | None = None


@dataclass(frozen=True)
class PlacedLoad:
    """A load, and where it acts. One of the four kinds of place is set, or none for a load on a link.

    Attributes:
        load: The study's table.
        region: What its box, or its names of plates, pick.
        roadway: The indices of the plates that its patch or its line stands on.
        members: Its place on the members of a whole bridge.
        pin: The pin that it acts through.
    """

    load: Load
    region: Region | None = None
    roadway: Sequence[int] = ()
    members: OnMembers | None = None
    pin: Pin | None = None


def place_support(
    conditions: Conditions, support: Support, whole: Structure, fine_plates: Sequence[Plate]
) -> PlacedSupport:
    """Find a support on the whole model, and on the `fine_plates` of any sub-model. Refuse one that holds nothing."""
    if support.link is not None:
        _refuse_unknown_link(conditions, support.link)
        return PlacedSupport(support)
    region = region_in(whole.surfaces, support.box, support.plates, conditions.beams)
    if not fine_plates:
        return PlacedSupport(support, region)
    plate_names = {whole.plates[index].name for index in region.plates}
    fine_indices = [index for index, plate in enumerate(fine_plates) if not support.plates or plate.name in plate_names]
    return PlacedSupport(support, region, region_among(fine_plates, support.box, fine_indices))


def place_load(conditions: Conditions, load: Load, structure: Structure) -> PlacedLoad:
    """Find a load on the plates, the beams or the links. Refuse one that misses them, or that cannot act there."""
    if load.members:
        skeleton_of(structure, "members")  # refuses a model that has no members
    if load.pin is not None:
        if conditions.submodel:
            raise InputError("needs the whole model in one mesh; remove the [submodel]", "pin")
        return PlacedLoad(load, pin=Pin.of(load, structure))
    if load.link is not None:
        _refuse_unknown_link(conditions, load.link)
        return PlacedLoad(load)
    if load.patch or load.line:
        roadway = roadway_plates(structure, load.plates)
        _refuse_load_off_the_roadway(load, plan_of(structure, roadway))
        return PlacedLoad(load, roadway=roadway)
    region = region_in(structure.surfaces, load.box, load.plates, conditions.beams)
    _refuse_unfit_region(load, region)
    return PlacedLoad(load, region)


def place_load_on_a_bridge(conditions: Conditions, load: Load, structure: Structure) -> list[PlacedLoad]:
    """Find a load on a whole bridge. A load that names no place gets two: on all members, and on any shells."""
    if load.case == DEAD or load.self_weight:
        raise InputError(
            f"the bridge's own weight is the case '{DEAD}', which is made automatically and shapes its cables; to "
            "add weight, give a member an extra_weight",
            "case" if load.case == DEAD else "self_weight",
        )
    if load.members:
        return [_place_on_members(load, structure)]
    if load.patch or load.line:
        return [place_load(conditions, load, structure)]
    needs_plates = load.pin or load.link or load.box or load.plates or load.stress
    if needs_plates:
        if not structure.plates:
            raise InputError(
                "is required, unless the load has a `patch` or a `line`: this model has no plates", "members"
            )
        return [place_load(conditions, load, structure)]
    placed_loads = [_place_on_members(load, structure)]
    if structure.plates:
        placed_loads.append(place_load(conditions, load, structure))
    return placed_loads


def _place_on_members(load: Load, structure: Structure) -> PlacedLoad:
    return PlacedLoad(load, members=OnMembers.of(load, skeleton_of(structure, "members")))


def _refuse_unknown_link(conditions: Conditions, name: str) -> None:
    known_names = [table.name for table in (*conditions.links, *conditions.ends)]
    if name not in known_names:
        raise InputError(f"no [[link]] or [[end]] is named '{name}'; {suggest(name, known_names)}", "link")


def _refuse_load_off_the_roadway(load: Load, roadway_in_plan: shapely.Geometry) -> None:
    if load.patch:
        rectangle = shapely.envelope(shapely.LineString(load.patch))
        share = shapely.intersection(roadway_in_plan, rectangle).area / rectangle.area
    else:
        line = shapely.LineString(load.line)
        share = shapely.intersection(roadway_in_plan, line).length / line.length
    least_share = _LEAST_SHARE_OF_A_FORCE if load.force else _LEAST_SHARE_OF_A_PRESSURE
    if share < least_share:
        raise InputError(
            f"only {share:.0%} of it lies on the level plates; check its coordinates [x, y]",
            "patch" if load.patch else "line",
        )


def _refuse_unfit_region(load: Load, region: Region) -> None:
    """Refuse a load that needs a face where the region has none, and a load per length where it has no line."""
    has_length = _has_length(region)
    has_beams = bool(region.spans) and has_length
    needs_a_face = load.pressure is not None or load.stress
    needs_a_face_or_beams = load.self_weight or load.temperature
    if not region.faces and (needs_a_face or (needs_a_face_or_beams and not has_beams)):
        raise InputError(
            "selects only edges or points (a strip no wider than the plates are thick counts as a line), but this load "
            "needs a face",
            "box",
        )
    # The lines of a region on an imported mesh are not known here.
    may_have_edges = has_length or region.lines is None
    if load.per_length and (region.faces or not may_have_edges):
        raise InputError("must select edges or beams, and no face, for a load per length", "box")


def _has_length(region: Region) -> bool:
    """Whether one of the region's lines, or of its stretches of beam, is more than a point."""
    segments = list(region.spans.values())
    if region.lines is not None:
        segments += list(region.lines)
    return any(np.ptp(ends, axis=0).any() for ends in segments)
