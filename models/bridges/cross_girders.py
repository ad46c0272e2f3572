"""The cross girders of a whole bridge, as beams along y."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from ...core import InputError
from ...core.arrays import Floats
from ...core.errors import within
from ...core.public_table import PublicTable
from ...core.table import Name, OneOrMany
from ...core.units import Length, Pair, Size
from ...geometry import Material
from ...geometry.girders.zones import Zone
from ...geometry.profiles import Profile
from ...geometry.sections.section import Section, Wall
from ..cross_box import CrossBox
from .profiles import ALONG_Y, BeamProperties, BeamShape, SectionPlane, Weight, beam_profile

# The depths at the two ends of an element differ by this ratio at most.
_LARGEST_TAPER = 1.1
# A cross girder has at least so many elements.
_FEWEST_ELEMENTS = 10
# mm. An end or a kink gets no node of its own if it lies as near as this to another node.
_SHORTEST_ELEMENT = 100
# mm. A girder or a plane of cables may lie so far beyond the end of a cross girder's box.
_OVERREACH = 1


class CrossLine(PublicTable):
    """`[model.cross_girder]` of a whole bridge: the cross girders as beams, which are all alike."""

    at: Annotated[tuple[Length, ...], OneOrMany] = ()
    """The x of each cross girder, in addition to those that `spacing` gives and those at every hanger or stay."""
    spacing: Annotated[Size, Field(ge=1000)] | None = None
    """The spacing of the cross girders. One stands at every x on the deck that is a multiple of this length."""
    box: CrossBox | None = None
    """The plates of a cross girder, which give its properties and its weight. Give either `box` or `properties`."""
    properties: BeamProperties | None = None
    """The section properties of a cross girder, which are the same along its length. Give either `box`
    or `properties`.
    """
    z: Length | None = None
    """The global z of the centroid of a cross girder that is given by `properties`. Without it, the centroid is level
    with the first girder's centroid.
    """
    fibres: dict[Name, Pair] = {}
    """Named points [x, z] at which stresses can be read, measured from the centroid. They go with `properties`; a `box`
    has the fibres "top" and "bottom".
    """
    extra_weight: Weight = 0.0
    """The weight per length of a cross girder in addition to the weight of its cross-section. It also
    counts as mass.
    """
    material: Material | None = None
    """The material of the cross girders. Without it, they have the model's material."""

    @model_validator(mode="after")
    def _is_one_or_the_other(self) -> Self:
        if (self.box is None) == (self.properties is None):
            raise InputError("give either a box or properties", "box")
        for key in ("fibres", "z"):
            if self.box and key in self.model_fields_set:
                raise InputError(
                    "can be given only with `properties`; a `box` has its own level and its own fibres", key
                )
        return self

    def node_ys(self, joined_ys: Sequence[float]) -> Floats:
        """The y of one cross girder's nodes, in mm and rising.

        Args:
            joined_ys: Of the girders and the planes of cables. Each gets a node.
        """
        stations = self.box.stations if self.box else joined_ys
        left = min(stations)
        right = max(stations)
        for y in joined_ys:
            if not left - _OVERREACH <= y <= right + _OVERREACH:
                raise InputError(
                    f"runs from y = {left:g} to {right:g} mm, and does not reach the girder or the cables at y = "
                    f"{y:g} mm",
                    "box",
                )
        if right - left < _SHORTEST_ELEMENT:
            raise InputError(
                "has nothing to join: the girders and the cables lie in one plane; remove the cross girders"
            )

        fixed_ys = list(dict.fromkeys(joined_ys))
        for y in (left, right, *self._changes()):
            if left <= y <= right and all(abs(y - other) > _SHORTEST_ELEMENT for other in fixed_ys):
                fixed_ys.append(y)
        node_ys = [np.array([min(fixed_ys)])]
        for start, end in pairwise(sorted(fixed_ys)):
            count_for_length = _FEWEST_ELEMENTS * (end - start) / (right - left)
            element_count = int(np.ceil(max(self._count_for_taper(start, end), count_for_length)))
            node_ys.append(np.linspace(start, end, element_count + 1)[1:])
        return np.concatenate(node_ys)

    def _changes(self) -> list[float]:
        """The y at which the box has a kink, or at which a row of stiffeners or a zone starts or stops."""
        if not self.box:
            return []
        zone_ends = [y for zone in self.box.zones for y in (zone.start, zone.end) if y is not None]
        return [*self.box.stations, *self.box.with_mirror_images(zone_ends)]

    def _count_for_taper(self, start: float, end: float) -> float:
        """How many elements the change of depth between two y asks for."""
        if not self.box:
            return 0.0
        depth_ratio = self.box.levels(start).depth / self.box.levels(end).depth
        return abs(np.log(depth_ratio)) / np.log(_LARGEST_TAPER)

    def profile_by_y(self, deck_level: float, material: Material) -> Callable[[float], Profile]:
        """A function that gives the profile at a y in mm.

        Args:
            deck_level: The z of the line that the beams lie on, in mm. A profile's points are offsets from that line.
            material: It is used unless the cross girders have their own.
        """
        steel = self.material or material
        box = self.box
        if not box:
            uniform_profile = self._profile_from_properties(deck_level, steel)
            return lambda y: uniform_profile

        @cache
        def profile_at(y: float) -> Profile:
            return self._profile_of_box(box, y, deck_level, steel)

        return lambda y: profile_at(round(abs(y) if box.symmetric else y, 3))

    def _profile_from_properties(self, deck_level: float, material: Material) -> Profile:
        height = 0 if self.z is None else self.z - deck_level
        plane = SectionPlane(ALONG_Y, np.array([0, 0, height]), np.array([[1.0, 0.0, 0.0], [0.0, 0.0, 1.0]]))
        shape = BeamShape.model_construct(
            properties=self.properties, fibres=self.fibres, extra_weight=self.extra_weight
        )
        return beam_profile("cross girder", shape=shape, section=None, material=material, plane=plane)

    def _profile_of_box(self, box: CrossBox, y: float, deck_level: float, material: Material) -> Profile:
        with within("box"):
            section = _section_with_zones(box, y, material)
        top, bottom = box.levels(y)
        fibres = {"top": (0.0, top), "bottom": (0.0, bottom)}
        # The y of the box's own section runs towards the global -x.
        plane = SectionPlane(ALONG_Y, np.array([0, 0, -deck_level]), np.array([[-1, 0, 0], [0, 0, 1]]))
        shape = BeamShape.model_construct(fibres=fibres, extra_weight=self.extra_weight)
        return beam_profile("cross girder", shape=shape, section=section, material=material, plane=plane)


def _section_with_zones(box: CrossBox, y: float, material: Material) -> Section:
    """The section at y, with the thicknesses of the zones that cover a plate's whole width there."""
    section = box.section_at(y, y, material)
    zones = []
    for zone in box.zones_by_key().values():
        start, end = zone.from_origin
        is_present = start <= y <= end or (box.symmetric and start <= -y <= end)
        if is_present and not (zone.across or zone.near):
            zones.append(zone)
    return replace(section, skin=tuple(_in_first_zone(wall, zones) for wall in section.skin))


def _in_first_zone(wall: Wall, zones: Sequence[Zone]) -> Wall:
    for zone in zones:
        if zone.applies_to(wall):
            return replace(wall, thickness=zone.changed_thickness(wall.thickness))
    return wall
