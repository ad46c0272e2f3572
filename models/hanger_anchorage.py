"""`kind = "hanger_anchorage"`: the end of a cross girder, with a pinned anchor plate in the plane of each web.

The cross girder runs along y and is centred on x = 0. "Inner" is towards -y, and "outer" towards +y.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Self

from pydantic import model_validator

from ..core import InputError
from ..core.arrays import as_point
from ..core.errors import within
from ..core.public_table import PublicTable
from ..core.units import Length, Size, SizeOrZero
from ..geometry import Material, Outline, Place, Plate, Structure
from ..geometry.materials import STEEL
from .cross_box import WEBS, CrossBox, frame_across

# mm. The least width of plate that is left between two edges or welds.
_LEAST_WIDTH = 20.0
# mm. Two values of y that differ by no more than this are the same.
_SAME_Y = 1e-6


class AnchorPlate(PublicTable):
    """`[model.anchor]`: the plate that a hanger's pin bears on. It replaces the web over the girder's depth."""

    y: Length
    """The y of the centre of the pin."""
    height: Size
    """The height of the centre of the pin above the mid-plane of the cross girder's top plate."""
    hole: Size
    """The diameter of the pin hole."""
    width: Size
    """The width of the anchor plate along y. The plate is centred on the pin."""
    top: Size
    """The distance from the centre of the pin up to the top edge of the anchor plate."""
    thickness: Size
    """The thickness of the anchor plate, without its cheek plates."""
    radius: SizeOrZero = 0.0
    """The radius of the two upper corners of the anchor plate. With 0, the corners are sharp."""


class CheekPlates(PublicTable):
    """`[model.cheeks]`: the cheek plates round the pin hole, one welded to each face of the anchor plate."""

    thickness: Size
    """The thickness of one cheek plate. The two cheek plates and the anchor plate act as one thick plate."""
    width: Size
    """The width of a cheek plate along y. The plate is centred on the pin."""
    above: Size
    """How far a cheek plate reaches above the centre of the pin."""
    below: Size
    """How far a cheek plate reaches below the centre of the pin."""


class SideBrackets(PublicTable):
    """`[model.sides]`: the brackets at both edges of each anchor plate. Each stands over a diaphragm."""

    thickness: Size
    """The thickness of each bracket, and of the diaphragm under it."""
    height: Size
    """The height of a bracket above the mid-plane of the cross girder's top plate, taken at the y of the pin."""
    width: Size
    """The width of a bracket at its foot, along x from the mid-plane of the anchor plate."""
    nose: Size = 30.0
    """The width of a bracket at its top, and also its height at its toe. The sloping edge runs between the two."""


class _Web(NamedTuple):
    """The plane of one web, with its anchor plate."""

    name: str  # "back" or "front"
    sign: int  # of x
    x: float


class _Edge(NamedTuple):
    """One of the two upright edges of an anchor plate."""

    name: str  # "inner" or "outer"
    sign: int  # of the direction along y from the pin
    y: float


class HangerAnchorage(PublicTable):
    """`kind = "hanger_anchorage"`: the end of a cross girder, with a pinned anchor plate in each web."""

    cross_girder: CrossBox
    """The end of the cross girder, which is cut off at its least y. It must have `symmetric = false`."""
    anchor: AnchorPlate
    """The anchor plate, of which each web has one."""
    cheeks: CheekPlates | None = None
    """The cheek plates round each pin hole. Without it, the pin bears on the anchor plate alone."""
    sides: SideBrackets
    """The brackets that stiffen the edges of each anchor plate."""
    material: Material = STEEL
    """The material of every plate that has none of its own. Without it, the material is structural steel."""

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if self.cross_girder.symmetric:
            raise InputError(
                "must be false, because the model is only one end of the cross girder", "cross_girder.symmetric"
            )
        self._refuse_misplaced_anchor()
        self._refuse_diaphragms_at_edges()
        self._refuse_narrow_margins()
        self._refuse_misfit_sides()
        return self

    def _refuse_misplaced_anchor(self) -> None:
        """The anchor plate must lie within one segment of the girder. Its edges may be the segment's ends."""
        stations = self.cross_girder.stations
        inner, outer = self._edges
        ends_with_girder = abs(outer.y - stations[-1]) <= _SAME_Y
        is_clear_of_end = outer.y <= stations[-1] - _LEAST_WIDTH
        if inner.y < stations[0] + _LEAST_WIDTH or not (is_clear_of_end or ends_with_girder):
            raise InputError(
                f"puts the anchor plate between y = {inner.y:g} and {outer.y:g} mm; the plate must lie within the "
                f"cross girder, which runs from {stations[0]:g} to {stations[-1]:g} mm, and may end at the girder's "
                "outer end",
                "anchor.y",
            )
        for y in stations:
            is_at_plate = inner.y - _LEAST_WIDTH < y < outer.y + _LEAST_WIDTH
            if is_at_plate and self._distance_to_edge(y) > _SAME_Y:
                raise InputError(
                    f"the girder changes at y = {y:g} mm, which is at the anchor plate; move the anchor, or move "
                    "that kink or that end of a row of stiffeners",
                    "anchor.y",
                )

    def _refuse_diaphragms_at_edges(self) -> None:
        for index, diaphragm in enumerate(self.cross_girder.diaphragm):
            for y in diaphragm.at:
                if self._distance_to_edge(y) < self.sides.thickness + diaphragm.reach():
                    raise InputError(
                        f"a side plate has its own diaphragm near y = {y:g} mm; move or remove this diaphragm",
                        f"cross_girder.diaphragm.{index}.at",
                    )

    def _refuse_narrow_margins(self) -> None:
        """Sideways, above and below the pin, the cheeks must reach beyond the hole, and the anchor beyond both."""
        anchor = self.anchor
        cheeks = self.cheeks
        hole_radius = anchor.hole / 2
        inner_reaches = [hole_radius, hole_radius, hole_radius]
        if cheeks:
            inner_reaches = [cheeks.width / 2, cheeks.above, cheeks.below]
            for key, reach in zip(("cheeks.width", "cheeks.above", "cheeks.below"), inner_reaches, strict=True):
                if reach < hole_radius + _LEAST_WIDTH:
                    raise InputError(f"leaves less than {_LEAST_WIDTH:g} mm round the hole", key)
        reach_by_key = {"anchor.width": anchor.width / 2, "anchor.top": anchor.top, "anchor.height": anchor.height}
        for (key, reach), inner_reach in zip(reach_by_key.items(), inner_reaches, strict=True):
            if reach < inner_reach + _LEAST_WIDTH:
                raise InputError(f"leaves less than {_LEAST_WIDTH:g} mm round the {self._inner_part}", key)

    def _refuse_misfit_sides(self) -> None:
        anchor = self.anchor
        sides = self.sides
        half_girder_width = self.cross_girder.width / 2
        if anchor.radius > min(anchor.width / 2, anchor.height + anchor.top - sides.height):
            raise InputError(
                "must be at most half the anchor plate's width, and the rounded corners must lie above the side plates",
                "anchor.radius",
            )
        if sides.width > half_girder_width - _LEAST_WIDTH:
            raise InputError(f"must be less than half the girder's width, {half_girder_width:g} mm", "sides.width")
        if sides.nose > min(sides.width, sides.height) - _LEAST_WIDTH:
            raise InputError(
                f"must be at least {_LEAST_WIDTH:g} mm less than both the width and the height of the side plates",
                "sides.nose",
            )

    @property
    def _inner_part(self) -> str:
        """What lies in the middle of the anchor plate, for errors."""
        return "cheeks" if self.cheeks else "hole"

    @property
    def _edges(self) -> tuple[_Edge, _Edge]:
        half_width = self.anchor.width / 2
        return _Edge("inner", -1, self.anchor.y - half_width), _Edge("outer", 1, self.anchor.y + half_width)

    def _distance_to_edge(self, y: float) -> float:
        return min(abs(y - edge.y) for edge in self._edges)

    @property
    def _pin_z(self) -> float:
        return self.cross_girder.levels(self.anchor.y).top + self.anchor.height

    def build(self) -> Structure:
        """The cross girder with both anchorages. Its only end is `left`, where it is cut off."""
        box = self.cross_girder
        with within("cross_girder"):
            built = box.build_in_frame(frame_across(0.0), self.material)
        plates = [plate for plate in built.plates if plate.name not in WEBS]
        places = {}
        for web in (_Web("back", -1, -box.width / 2), _Web("front", 1, box.width / 2)):
            plates += self._web_beside_anchor(web, built.plates)
            plates += self._anchor_plates(web)
            plates += [self._side_plate(web, edge) for edge in self._edges]
            places |= self._places(web)
        plates += [self._side_diaphragm(edge) for edge in self._edges]
        return Structure(tuple(plates), places=places, ends={"left": built.ends["left"]})

    def _web_beside_anchor(self, web: _Web, girder_plates: Sequence[Plate]) -> list[Plate]:
        """What is left of a web when the anchor plate takes its place over the whole depth."""
        inner, outer = self._edges
        well_beyond = self.cross_girder.levels(self.anchor.y).depth + self.cross_girder.width
        corners = _rectangle(inner.y, outer.y, -well_beyond - self.anchor.height, well_beyond)
        gap = Outline.polygon([(web.x, y, self._pin_z + above_pin) for y, above_pin in corners])
        remainders = [plate.less([gap]) for plate in girder_plates if plate.name == f"{web.name} web"]
        return [plate for plate in remainders if plate]

    def _anchor_plates(self, web: _Web) -> list[Plate]:
        """Where the cheeks lie on the anchor plate, the three are one thick plate. That comes first."""
        anchor = self.anchor
        cheeks = self.cheeks
        inner, outer = self._edges
        top = self._pin_z + anchor.top
        corners = [
            (web.x, inner.y, self.cross_girder.levels(inner.y).bottom),
            (web.x, outer.y, self.cross_girder.levels(outer.y).bottom),
            (web.x, outer.y, top),
            (web.x, inner.y, top),
        ]
        outline = Outline.polygon(corners, [0, 0, anchor.radius, anchor.radius])
        pin_hole = Outline.circle((web.x, anchor.y, self._pin_z), anchor.hole / 2, (1, 0, 0))

        plates = []
        opening = pin_hole
        if cheeks:
            from_pin = _rectangle(-cheeks.width / 2, cheeks.width / 2, -cheeks.below, cheeks.above)
            opening = Outline.polygon([(web.x, anchor.y + y, self._pin_z + z) for y, z in from_pin])
            thickness = anchor.thickness + 2 * cheeks.thickness
            plates.append(Plate(f"{web.name} cheeks", opening, thickness, holes=(pin_hole,), material=self.material))
        whole_plate = Plate(f"{web.name} anchor", outline, anchor.thickness, material=self.material)
        if not whole_plate.shape.contains(whole_plate.polygon(opening).buffer(_LEAST_WIDTH / 2)):
            raise InputError(
                f"the rounded corner cuts into the {self._inner_part}; make the radius smaller", "anchor.radius"
            )
        return [*plates, replace(whole_plate, holes=(opening,))]

    def _side_plate(self, web: _Web, edge: _Edge) -> Plate:
        """A bracket on the top plate. It points from an edge of the anchor plate towards the other web."""
        sides = self.sides
        foot = self.cross_girder.levels(edge.y).top + 0.0  # adding 0 turns -0.0 into 0.0
        # The inner and the outer bracket reach the same level, whatever the crossfall.
        top = self._pin_z - self.anchor.height + sides.height
        # Each corner's distance from the anchor plate, and its z.
        shape = [(0, foot), (sides.width, foot), (sides.width, foot + sides.nose), (sides.nose, top), (0, top)]
        outline = Outline.polygon([(web.x - web.sign * distance, edge.y, z) for distance, z in shape])
        return Plate(f"{web.name} {edge.name} side", outline, sides.thickness, material=self.material)

    def _side_diaphragm(self, edge: _Edge) -> Plate:
        half_width = self.cross_girder.width / 2
        top, bottom = self.cross_girder.levels(edge.y)
        outline = Outline.polygon([(x, edge.y, z) for x, z in _rectangle(-half_width, half_width, bottom, top)])
        return Plate(f"{edge.name} side diaphragm", outline, self.sides.thickness, material=self.material)

    def _places(self, web: _Web) -> dict[str, Place]:
        """The four points of PS0080 section 12, on the mid-surface. Those at welds are on both sides of the pin."""
        anchor = self.anchor
        cheeks = self.cheeks
        anchor_plate = f"{web.name} anchor"
        pierced_plate = f"{web.name} cheeks" if cheeks else anchor_plate
        half_thickness = anchor.thickness / 2
        places = {"pin hole": _upright_place((web.x, anchor.y, self._pin_z), pierced_plate, kind="edge")}
        for edge in self._edges:
            if cheeks:
                # The shell's stress jumps at the weld. So these lie in the anchor plate, half its thickness away.
                beside_y = anchor.y + edge.sign * (cheeks.width / 2 + half_thickness)
                beside_z = self._pin_z - cheeks.below / 4
                below_y = anchor.y + edge.sign * cheeks.width * 3 / 8
                below_z = self._pin_z - cheeks.below - half_thickness
                places[f"{edge.name} cheek side"] = _upright_place(
                    (web.x, beside_y, beside_z), anchor_plate, shear=True
                )
                places[f"{edge.name} cheek foot"] = _upright_place((web.x, below_y, below_z), anchor_plate)
            # At the bracket's heel, one thickness clear of both welds.
            heel_x = web.x - web.sign * (half_thickness + self.sides.thickness)
            heel_z = self.cross_girder.levels(edge.y).top + self.sides.thickness
            places[f"{edge.name} side plate"] = _upright_place((heel_x, edge.y, heel_z), f"{web.name} {edge.name} side")
        return {f"{web.name} {name}": place for name, place in places.items()}


def _upright_place(point: tuple[float, float, float], plate: str, **probe_keys: Any) -> Place:
    """A place on a plate's mid-surface, whose direction is z."""
    return Place(as_point(point), distance=0.0, plate=plate, direction=(0.0, 0.0, 1.0), face="mid", keys=probe_keys)


def _rectangle(left: float, right: float, bottom: float, top: float) -> list[tuple[float, float]]:
    return [(left, bottom), (right, bottom), (right, top), (left, top)]
