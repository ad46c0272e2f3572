"""What every whole bridge has: the keys of its deck, and the steps from those keys to a structure."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ...core import InputError
from ...core.public_table import PublicTable
from ...core.table import NamedOnce, Names, OneOrMany
from ...core.units import Length, SizeOrZero
from ...geometry import Material, Structure
from ...geometry.materials import STEEL
from ...geometry.sections.section import Section
from ...geometry.skeleton import Skeleton
from ...geometry.sketch import Sketch
from ...geometry.structure import Prismatic
from .bearings import Bearing, bearing_warnings, bearings_by_girder
from .cross_girders import CrossLine
from .deck import Deck, DeckLayout, refuse_untied_cables, sketch_cross_girders, sketch_girder
from .girders import JOINT_LENGTH, GirderLine, PlacedGirder, place_girders
from .profiles import ALONG_Z
from .shells import ShellStretch
from .stations import cross_girder_stations

Span = Annotated[Length, Field(ge=1000, le=1e7)]

# By default the median span has so many elements. It has fewer if a girder has more than `_MANY_SPANS` spans.
_ELEMENTS_PER_SPAN = 48
_ELEMENTS_PER_SPAN_OF_MANY = 16
_MANY_SPANS = 20
_MOST_ELEMENTS = 200_000


class BridgeTable(PublicTable):
    """The keys that all whole bridges share. A bridge's `build` sketches the deck, adds to it, and finishes it."""

    girder: Annotated[tuple[GirderLine, ...], OneOrMany, Field(min_length=1), NamedOnce]
    """The longitudinal girders, which are straight and level along x."""
    cross_girder: CrossLine | None = None
    """The cross girders, which tie the girders together and carry them to the cables. Without it, there are none."""
    bearing: Annotated[tuple[Bearing, ...], OneOrMany] = ()
    """Bearings that replace the default bearings, or are added to them. By default, uy, uz and rx are fixed at each end
    of the deck, at each pier and at each tower of a suspension bridge. The first bearing also fixes ux, unless a
    bearing in this list holds ux.
    """
    shells: ShellStretch | None = None
    """A length of the deck that is modelled by shells. Without it, the whole bridge is made of beams."""
    without: Names = ()
    """The names of hangers or stays that are removed, as for their replacement. The other cables keep their lengths, so
    the case `dead` has the redistributed forces.
    """
    element_length: Annotated[Length, Field(ge=JOINT_LENGTH)] | None = None
    """The length of the girders' beam elements. Without it, the length is 1/48 of the median span between bearings,
    cross girders or cables, or 1/16 of it if a girder has more than 20 such spans.
    """
    diaphragm_spacing: Annotated[Length, Field(ge=500)] | None = None
    """The distance between the girders' diaphragms. It is used by the section check, and it is required
    with `shells`.
    """
    surfacing: SizeOrZero = 0.0
    """The length by which a wheel's contact patch grows on every side, for the spread of load through the surfacing."""
    material: Material = STEEL
    """The material of the girders and cross girders that have none of their own. Without it, the material is structural
    steel.
    """

    def sketch_deck(
        self, supports: Sequence[float], cable_stations: Sequence[float] = (), plane_ys: Sequence[float] = ()
    ) -> Deck:
        """Sketch the girders, their bearings and the cross girders.

        Args:
            supports: The x of the deck's ends and piers, in mm and rising. Each has the usual bearing by default.
            cable_stations: The x at which hangers or stays carry the deck, in mm and rising.
            plane_ys: The y of the planes of cables, in mm.
        """
        layout = self._layout(supports, cable_stations, plane_ys)
        sketch = Sketch()
        cable_weights = np.zeros((len(cable_stations), len(plane_ys)))
        for girder in layout.girders:
            cable_weights += sketch_girder(sketch, girder, layout)
        if self.cross_girder:
            cable_weights += sketch_cross_girders(sketch, self.cross_girder, layout, self.material)
        return Deck(layout, sketch, self._element_length(layout), cable_weights)

    def _layout(
        self, supports: Sequence[float], cable_stations: Sequence[float], plane_ys: Sequence[float]
    ) -> DeckLayout:
        cross_box = self.cross_girder.box if self.cross_girder else None
        girders = place_girders(self.girder, cross_box, self.material)
        plane_ys = [_moved_onto_girder(y, girders) for y in plane_ys]
        crossings = []
        if self.cross_girder:
            crossings = cross_girder_stations(self.cross_girder, supports, cable_stations)
        else:
            refuse_untied_cables(girders, plane_ys)
        girder_names = [girder.name for girder in girders]
        return DeckLayout(
            girders=girders,
            bearings=bearings_by_girder(self.bearing, girder_names, supports, are_girders_tied=bool(crossings)),
            supports=supports,
            cross_girder_stations=crossings,
            cable_stations=cable_stations,
            plane_ys=plane_ys,
        )

    def _element_length(self, layout: DeckLayout) -> float:
        spans = [span for girder in layout.girders for span in np.diff(layout.span_ends(girder)).tolist()]
        has_many_spans = len(spans) > _MANY_SPANS * len(layout.girders)
        elements_per_span = _ELEMENTS_PER_SPAN_OF_MANY if has_many_spans else _ELEMENTS_PER_SPAN
        usual_length = max(float(np.median(spans)) / elements_per_span, JOINT_LENGTH)
        length = self.element_length or usual_length
        if sum(spans) / length > _MOST_ELEMENTS:
            raise InputError(
                f"would give more than {_MOST_ELEMENTS:,} elements; give a greater length", "element_length"
            )
        return length

    def finish(self, deck: Deck, piers: Sequence[float], results: Mapping[str, Any] | None = None) -> Structure:
        """The structure of a bridge that has been sketched whole, with any cables taken out and any shells put in.

        Args:
            deck: Its sketch holds the cables and towers too.
            piers: The x in mm at which the deck is expected to stand. A bearing there that carries no weight draws a
                warning.
            results: Entries for `bridge` in results.json.
        """
        girders = deck.layout.girders
        skeleton = self._with_cables_taken_out(deck.sketch.skeleton(deck.element_length, results))
        structure = Structure(
            plates=(),
            surfacing=self.surfacing,
            skeleton=skeleton,
            sections=self._sections(),
            girders=self._girders_for_section_check(girders),
            warnings=tuple(bearing_warnings(self.bearing, piers)),
        )
        if not self.shells:
            return structure
        if not self.diaphragm_spacing:
            raise InputError("is required with [model.shells], where it is the length of a bay", "diaphragm_spacing")
        shells = self.shells.build(
            skeleton,
            layout=deck.layout,
            cross_box=self.cross_girder.box if self.cross_girder else None,
            diaphragm_spacing=self.diaphragm_spacing,
            material=self.material,
        )
        return replace(structure, plates=shells.plates, skeleton=shells.skeleton, shell_couplings=shells.couplings)

    def _with_cables_taken_out(self, skeleton: Skeleton) -> Skeleton:
        line_indices = skeleton.lines_named(self.without, "without") if self.without else []
        for index in line_indices:
            line = skeleton.lines[index]
            if line.role != "cable" or line.axis != ALONG_Z:
                raise InputError(
                    f"'{line.name}' is neither a hanger nor a stay; only hangers and stays can be removed", "without"
                )
        return skeleton.without(np.isin(skeleton.elements.line, line_indices))

    def _sections(self) -> dict[str, Section]:
        return {
            table.name: table.section.build(table.material or self.material) for table in self.girder if table.section
        }

    def _girders_for_section_check(self, girders: Sequence[PlacedGirder]) -> dict[str, Prismatic]:
        girder_by_name = {}
        for girder in girders:
            prismatic = girder.for_section_check(self.material, self.diaphragm_spacing or 0.0)
            if prismatic:
                girder_by_name[girder.name] = prismatic
        return girder_by_name


def _moved_onto_girder(plane_y: float, girders: Sequence[PlacedGirder]) -> float:
    """A plane of cables that is very near to a girder's centroid is meant to lie on it."""
    for girder in girders:
        if abs(girder.y - plane_y) < JOINT_LENGTH:
            return girder.y
    return plane_y
