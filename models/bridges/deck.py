"""The deck of a whole bridge as lines of beams: girders on their bearings, tied by cross girders."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...core import InputError
from ...core.arrays import Floats
from ...core.errors import within
from ...geometry import Material
from ...geometry.skeleton import Line
from ...geometry.sketch import Sketch
from ...geometry.structure import FREEDOMS
from .bearings import BearingByX, carrying_stations
from .cross_girders import CrossLine
from .girders import PlacedGirder
from .lever_rule import shares_of_planes, weights_at_cables
from .profiles import ALONG_X, ALONG_Y, measured_from
from .stations import distinct_stations, girder_nodes


@dataclass(frozen=True, eq=False)
class DeckLayout:
    """Where the parts of a deck lie, in mm."""

    girders: Sequence[PlacedGirder]
    bearings: Mapping[str, BearingByX]  # by the girder's name
    supports: Sequence[float]  # the x of the deck's ends and piers, rising
    cross_girder_stations: Sequence[float]
    cable_stations: Sequence[float]  # the x of the hangers or stays, rising
    plane_ys: Sequence[float]  # of the planes of cables

    @property
    def level(self) -> float:
        """The z of the first girder's centroid. All the deck's lines lie there, and their profiles have offsets."""
        _, _, centroid_z = self.girders[0].profiles[0].offset
        return centroid_z

    @property
    def bearing_stations(self) -> list[float]:
        """The x of the bearings that carry weight, under any girder."""
        return [x for bearings in self.bearings.values() for x in carrying_stations(bearings)]

    def span_ends(self, girder: PlacedGirder) -> list[float]:
        """The x of the girder's ends, and of each cross girder, cable or bearing that carries it."""
        ends = (self.supports[0], self.supports[-1])
        bearing_stations = carrying_stations(self.bearings[girder.name])
        return distinct_stations([*ends, *self.cross_girder_stations, *self.cable_stations, *bearing_stations])

    @property
    def first_span_number(self) -> int:
        """Span n follows cross girder n or hanger n, as long as no bearing comes between.

        So the first span is span 0 if it lies before the first of those, and span 1 otherwise.
        """
        start = self.supports[0]
        first_numbered = min([*self.cross_girder_stations, *self.cable_stations], default=start)
        return 1 if first_numbered == start else 0


@dataclass(frozen=True, eq=False)
class Deck:
    """A deck that has been sketched. A bridge adds its cables and towers to the same sketch."""

    layout: DeckLayout
    sketch: Sketch
    element_length: float  # of the girders, in mm
    cable_weights: Floats  # (cable stations, planes): the deck's weight in N that falls to each, by the lever rule


def refuse_untied_cables(girders: Sequence[PlacedGirder], plane_ys: Sequence[float]) -> None:
    """Raise an InputError if a deck with no cross girders has cables that do not come down on its one girder."""
    stray_ys = list(set(plane_ys) - {girder.y for girder in girders})
    if stray_ys:
        raise InputError(
            f"is required: no girder's centroid lies under the cables at y = {stray_ys[0]:g} mm", "cross_girder"
        )
    if plane_ys and len(girders) > 1:
        raise InputError("is required, to tie the girders together", "cross_girder")


def sketch_girder(sketch: Sketch, girder: PlacedGirder, layout: DeckLayout) -> Floats:
    """Add one girder and its bearings to a sketch.

    Returns:
        (cable stations, planes): the girder's weight in N that falls to each cable.
    """
    table = girder.table
    bearings = layout.bearings[girder.name]
    span_ends = layout.span_ends(girder)
    with within(f"girder.{table.name}"):
        nodes = girder_nodes(table, distinct_stations([*span_ends, *bearings]))

    point_on_line = np.array([0, girder.y, layout.level])
    profiles = [measured_from(profile, point_on_line) for profile in girder.profiles]
    line = Line(
        name=girder.name,
        role="girder",
        axis=ALONG_X,
        profile=lambda x: profiles[table.shape_index(x)],
        borders=span_ends,
        first_span=layout.first_span_number,
    )
    sketch.add(line, [(x, girder.y, layout.level) for x in nodes.xs], released=nodes.released)
    for x, bearing in bearings.items():
        spring_by_freedom = dict(bearing.springs)
        springs = [spring_by_freedom[freedom] or 0.0 for freedom in FREEDOMS]
        sketch.hold((x, girder.y, layout.level), np.isin(FREEDOMS, bearing.fix), springs)

    middles = (nodes.xs[1:] + nodes.xs[:-1]) / 2
    element_weights = np.diff(nodes.xs) * [line.profile(x).weight for x in middles]
    station_weights = weights_at_cables(middles, element_weights, layout.cable_stations, carrying_stations(bearings))
    return np.outer(station_weights, shares_of_planes(girder.y, layout.plane_ys))


def sketch_cross_girders(sketch: Sketch, table: CrossLine, layout: DeckLayout, material: Material) -> Floats:
    """Add all the cross girders to a sketch. They are of `material`, unless they have their own.

    Returns:
        (cable stations, planes): their weight in N that falls to each cable.
    """
    stations = layout.cross_girder_stations
    with within("cross_girder"):
        ys = table.node_ys([*(girder.y for girder in layout.girders), *layout.plane_ys])
        profile_at = table.profile_by_y(layout.level, material)
        for number, x in enumerate(stations, 1):
            line = Line(f"cross girder {number}", "cross girder", ALONG_Y, profile_at)
            sketch.add(line, [(x, y, layout.level) for y in ys])

    middles = (ys[1:] + ys[:-1]) / 2
    element_weights = np.diff(ys) * [profile_at(y).weight for y in middles]
    weight = element_weights.sum()
    centre_of_gravity = element_weights @ middles / weight
    weights = np.full(len(stations), weight)
    station_weights = weights_at_cables(np.array(stations), weights, layout.cable_stations, layout.bearing_stations)
    return np.outer(station_weights, shares_of_planes(centre_of_gravity, layout.plane_ys))
