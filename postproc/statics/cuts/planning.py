"""Finds each cut on the structure, before it is meshed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import shapely

from ....core import InputError
from ....core.errors import within
from ....geometry.deck_edges import sideways_warning
from ....geometry.regions import FAR, region_across
from ....geometry.roadway import plan_of, roadway_plates
from ....geometry.slips import metres_warnings
from ....geometry.stations import one_member, skeleton_of, station_on
from ...stage.interface import Setup
from .records import PlannedCut, PlannedCuts
from .tables import CutTable

# mm. Stations that are nearer to each other than this are the same.
_SAME_STATION = 0.01
# mm. A cut that is nearer than this to the end of a span lies on it.
_AT_SPAN_END = 1
# mm. A member must go on for this length after a cut, to be cut on that side as well.
_LEAST_REST = 100


def plan_cuts(tables: Sequence[CutTable], setup: Setup) -> PlannedCuts:
    """One entry for each cut of a row, and for each side of a place where a member's forces jump."""
    cuts_by_name: dict[str, PlannedCut] = {}
    for table in tables:
        with within(table.name):
            for single in table.single_cuts():
                for cut in _on_each_side(_plan_cut(single, setup), setup):
                    if cut.table.name in cuts_by_name:
                        raise InputError(f"the name '{cut.table.name}' is used twice", "name")
                    cuts_by_name[cut.table.name] = cut
    return PlannedCuts(cuts_by_name.values())


def input_warnings(tables: Sequence[CutTable], setup: Setup) -> Iterator[str]:
    """Of stations that look like metres, and of influence lines that run off the side of the deck."""
    structure = setup.structure
    for table in tables:
        for key, stations in (("x", table.x), ("between", table.between)):
            yield from (f"cut '{table.name}' {text}" for text in metres_warnings(key, stations or 0, structure))
    for table in tables:
        if table.lines:
            warning = sideways_warning(structure, roadway_plates(structure, names=None), table.lines)
            if warning:
                yield f"cut '{table.name}': {warning}"


def _plan_cut(table: CutTable, setup: Setup) -> PlannedCut:
    roadway = roadway_plates(setup.structure, names=None) if table.lines else []
    for y in table.lines:
        line = shapely.LineString([(-FAR, y), (FAR, y)])
        if not plan_of(setup.structure, roadway).intersects(line):
            raise InputError(f"the line y = {y:g} mm misses the level plates that the load moves on", "lines")
    if table.member:
        return _plan_on_member(table, table.member, roadway, setup)
    return _plan_through_shells(table, roadway, setup)


def _plan_on_member(table: CutTable, member: str, roadway: Sequence[int], setup: Setup) -> PlannedCut:
    skeleton = skeleton_of(setup.structure, "member")
    line = one_member(skeleton, member)
    axis = skeleton.lines[line].axis
    station_key = "xyz"[axis]
    coordinates = {"x": table.x, "y": table.y, "z": table.z}
    for key, coordinate in coordinates.items():
        if coordinate is not None and key != station_key:
            raise InputError(
                f"does not apply to '{member}', which runs along {station_key}. Give the station as `{station_key}`",
                key,
            )
    mark = station_on(skeleton, line, coordinates[station_key], "between" if table.between else station_key)
    _, station = mark
    return PlannedCut(table, axis, station, roadway, mark=mark)


def _plan_through_shells(table: CutTable, roadway: Sequence[int], setup: Setup) -> PlannedCut:
    surfaces = setup.structure.surfaces
    if not surfaces:
        raise InputError("is required, because this model has only members and no plates", "member")
    if table.y is None:
        axis = 0
        position = table.x or 0.0
    else:
        axis = 1
        position = table.y
    region = region_across(surfaces, axis, position, box=table.box, names=table.plates, beams=setup.beams)
    return PlannedCut(table, axis, position, roadway, region=region)


def _on_each_side(cut: PlannedCut, setup: Setup) -> list[PlannedCut]:
    """A girder's forces jump at a bearing, a cross girder or a cable, so there it is cut just after that as well."""
    skeleton = setup.structure.skeleton
    if not (skeleton and cut.mark):
        return [cut]
    if cut.table.between:
        row_start, _ = cut.table.between
        if cut.position < row_start + _SAME_STATION:
            return [replace(cut, after=True)]
    line, station = cut.mark
    inner_span_ends = skeleton.lines[line].borders[1:-1]
    is_at_span_end = any(abs(station - span_end) < _AT_SPAN_END for span_end in inner_span_ends)
    if not (is_at_span_end and skeleton.is_present(line, station + _LEAST_REST)):
        return [cut]
    table_after = cut.table.model_copy(update={"name": f"{cut.table.name} after"})
    return [cut, replace(cut, table=table_after, after=True)]
