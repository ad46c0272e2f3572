"""Where each support and load lies on the model's plates or members."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ...core import InputError
from ...core.arrays import Floats
from ...core.errors import suggest
from ...geometry import Mesh, Plate, Structure, Support
from ...geometry.beams import ON_LINE
from ...geometry.meshing.top_face import side_change_among_elements, side_change_among_plates
from ...geometry.regions import Region, region_among, region_in
from ...geometry.roadway import plan_of, roadway_plates
from ...geometry.skeleton import DEAD
from ...geometry.stations import skeleton_of
from ..loads.pin import Pin
from ..loads.tables import Load
from .bridge import OnMembers
from .conditions import Conditions


@dataclass(frozen=True)
class Held:
    support: Support
    region: Region | None  # on the whole model; None at a link
    fine: Region | None  # on the sub-model


@dataclass(frozen=True)
class PlacedLoad:
    load: Load
    region: Region | None = None
    roadway: Sequence[int] = ()  # for a patch or a line
    members: OnMembers | None = None
    pin: Pin | None = None


def place_on_a_bridge(conditions: Conditions, load: Load, structure: Structure) -> list[PlacedLoad]:
    if load.case == DEAD or load.self_weight:
        raise InputError(
            f"the bridge's own weight is the case '{DEAD}', which shapes its cables; add to it by a member's "
            "extra_weight",
            "case" if load.case == DEAD else "self_weight",
        )
    everywhere = not (
        load.members or load.pin or load.link or load.patch or load.line or load.box or load.plates or load.stress
    )
    if not (structure.plates or everywhere or load.members or load.patch or load.line):
        raise InputError("is required, or a patch or a line: this model has no plates", "members")
    found = (
        [PlacedLoad(load, members=OnMembers.of(load, skeleton_of(structure, "members")))]
        if load.members or everywhere
        else []
    )
    return found + (
        [] if load.members or (everywhere and not structure.plates) else [place_load(conditions, load, structure)]
    )


def _refuse_unknown_link(conditions: Conditions, name: str) -> None:
    known = [item.name for item in (*conditions.links, *conditions.ends)]
    if name not in known:
        raise InputError(f"no [[link]] or [[end]] is named '{name}'; {suggest(name, known)}", "link")


def held_by(conditions: Conditions, support: Support, whole: Structure, fine: Sequence[Plate]) -> Held:
    if support.link is not None:
        _refuse_unknown_link(conditions, support.link)
        return Held(support, None, None)
    region = region_in(whole.surfaces, support.box, support.plates, conditions.beams)
    if not fine:
        return Held(support, region, None)
    names = {whole.plates[index].name for index in region.plates}
    chosen = [index for index, plate in enumerate(fine) if not support.plates or plate.name in names]
    return Held(support, region, region_among(fine, support.box, chosen))


def place_load(conditions: Conditions, load: Load, structure: Structure) -> PlacedLoad:
    if load.members:
        skeleton_of(structure, "members")
    if load.pin is not None:
        if conditions.submodel:
            raise InputError("needs the whole model in one mesh; take the [submodel] out", "pin")
        return PlacedLoad(load, pin=Pin.of(load, structure))
    if load.link is not None:
        _refuse_unknown_link(conditions, load.link)
        return PlacedLoad(load)
    if outline := load.patch or load.line:
        roadway = roadway_plates(structure, load.plates)
        shape = shapely.envelope(shapely.LineString(outline)) if load.patch else shapely.LineString(outline)
        on = plan_of(structure, roadway).intersection(shape)
        share = on.area / shape.area if load.patch else on.length / shape.length
        # A pressure may be cut off at the edge, but a total would be squeezed onto what is left.
        if share < (0.999 if load.force else 1e-3):
            raise InputError(f"only {share:.0%} of it lies on the level plates", "patch" if load.patch else "line")
        return PlacedLoad(load, roadway=roadway)
    region = region_in(structure.surfaces, load.box, load.plates, conditions.beams)
    lengths = any(
        np.ptp(line, axis=0).any() for line in (*(() if region.lines is None else region.lines), *region.spans.values())
    )
    if not region.faces and (
        load.pressure is not None
        or load.stress
        or ((load.self_weight or load.temperature) and not (region.spans and lengths))
    ):
        raise InputError(
            "selects only edges or points (a strip no wider than the plates are thick counts as a line), but this load "
            "needs a face",
            "box",
        )
    if load.per_length and (region.faces or not (lengths or region.lines is None)):
        raise InputError("must select edges or beams, and no face, for a load per length", "box")
    return PlacedLoad(load, region)


def side_change(region: Region | None, structure: Structure) -> tuple[str, Floats] | None:
    """Where the top face changes side among a region's faces: the plates as words, and a point."""
    if region is None:
        return None
    if structure.mesh:
        return side_change_among_elements(structure.mesh, region.select(structure.mesh).elements)
    return side_change_among_plates([structure.plates[index] for index in region.faces])


def falls_short(region: Region | None, mesh: Mesh) -> bool:
    """Whether a box on an imported mesh runs through elements, along an axis on which it has a length."""
    assert region
    corners = mesh.nodes[mesh.corners[np.isin(mesh.part, region.plates)]]
    least, most = corners.min(axis=1), corners.max(axis=1)
    shared = np.minimum(most, region.high) - np.maximum(least, region.low)
    margin = max(part.thickness for part in mesh.parts)
    return bool(
        ((shared > -ON_LINE).all(axis=1) & ((shared > margin) & (shared < most - least - ON_LINE)).any(axis=1)).any()
    )
