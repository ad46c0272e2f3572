"""A cross girder: a closed box across the bridge, of variable depth. Several models are built with one.

It runs along the global y, so its stations are values of y. The y of its own section runs towards the global -x.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import pairwise
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
import shapely
from pydantic import Field, model_validator

from ..core import InputError
from ..core.errors import within
from ..core.public_table import PublicTable
from ..core.table import OneOrMany
from ..core.units import Flag, Length, Pair, Size, Slope
from ..geometry import CrossSection, Material, Plate
from ..geometry.girders.built import BuiltGirder, girder_end, with_changes
from ..geometry.girders.diaphragm import DiaphragmType, diaphragm_key
from ..geometry.girders.frame import Frame
from ..geometry.girders.loft import loft
from ..geometry.girders.zones import NARROWEST, Zone
from ..geometry.plates.plate import plates_of
from ..geometry.sections.plate_tables import Stiffened
from ..geometry.sections.section import BEYOND_SECTION, Section

# The names of the webs at -x and at +x.
WEBS = ("back web", "front web")
# mm. Two entries of `depth` must be at least so far apart.
_SHORTEST_TAPER = 10 * NARROWEST


class CrossGirderDiaphragm(DiaphragmType):
    """A cross girder's `diaphragm`: a type of diaphragm, and its positions along the cross girder."""

    at: Annotated[tuple[Length, ...], OneOrMany, Field(min_length=1)]
    """The y of each diaphragm of this type. All diaphragms are numbered from the least y."""


class _PlacedDiaphragm(NamedTuple):
    y: float
    type_index: int


class Levels(NamedTuple):
    """The z of the mid-planes of a cross girder's flanges, in mm."""

    top: float
    bottom: float

    @property
    def depth(self) -> float:
        """Between the two."""
        return self.top - self.bottom


def frame_across(x: float, prefix: str = "") -> Frame:
    """The axes of a cross girder that is centred on `x`, in mm. The names of its plates start with `prefix`."""
    return Frame(origin=(x, 0.0, 0.0), along=(0.0, 1.0, 0.0), across=(-1.0, 0.0, 0.0), prefix=prefix)


class CrossBox(PublicTable):
    """A cross girder's `box`, or the `cross_girder` of a hanger anchorage: a closed box that runs along y.

    The y axis of its own cross-section points towards the global -x.
    """

    width: Size
    """The width of the box along x, between the mid-planes of its two webs."""
    depth: Annotated[tuple[Pair, ...], Field(min_length=2)]
    """Pairs [y, depth] in order of increasing y. Each depth lies between the mid-planes of the top and bottom plates,
    and the depth varies linearly between the pairs. The pairs also set the ends of the cross girder.
    """
    symmetric: Flag = True
    """Whether the cross girder is symmetric about y = 0. If it is, `depth` starts at y = 0, and every y in `depth`,
    `at`, `between` and `zones` also stands for -y.
    """
    crossfall: Slope = 0.0
    """The slope by which the top plate falls each way from z = 0 at y = 0, such as 0.02 or "2 %"."""
    top: Stiffened
    """The top plate. The positions of its stiffeners are measured from the back web, which is the web at -x."""
    web: Stiffened
    """Each of the two webs. The positions of its stiffeners are measured from the top."""
    bottom: Stiffened
    """The bottom plate. The positions of its stiffeners are measured from the back web, which is the web at -x."""
    diaphragm: Annotated[tuple[CrossGirderDiaphragm, ...], OneOrMany] = ()
    """The types of diaphragm, each with its positions along y. Without it, the cross girder has no diaphragms."""
    zones: Annotated[tuple[Zone, ...], OneOrMany] = ()
    """The zones in which some plates have another thickness or grade. Their `start` and `end` are values of y, and the
    plate name "web" stands for both webs.
    """

    @model_validator(mode="after")
    def _has_a_profile(self) -> Self:
        ys = [y for y, _ in self.depth]
        for index, (before, y) in enumerate(pairwise(ys), 1):
            if y < before + _SHORTEST_TAPER:
                raise InputError(
                    f"y must increase by at least {_SHORTEST_TAPER:g} mm from one entry to the next, but {y:g} "
                    f"follows {before:g}",
                    f"depth.{index}",
                )
        for index, (_, depth) in enumerate(self.depth):
            if depth <= 2 * (self.top.thickness + self.bottom.thickness):
                raise InputError(
                    f"a depth of {depth:g} mm leaves no web; it must be more than twice the sum of the top and "
                    "bottom thicknesses",
                    f"depth.{index}",
                )
        if self.symmetric and ys[0] != 0:
            raise InputError("must start at y = 0, unless symmetric = false", "depth.0")
        return self

    def with_mirror_images(self, ys: Iterable[float]) -> list[float]:
        """Values of y in rising order. In a symmetric girder, -y is added for each."""
        distinct_ys = set(ys)
        if self.symmetric:
            distinct_ys |= {-y for y in distinct_ys}
        return sorted(distinct_ys)

    @property
    def stations(self) -> list[float]:
        """The y in mm of the two ends, of each kink in a flange, and of each end of a row of stiffeners."""
        kinks = self.with_mirror_images(y for y, _ in self.depth)
        crown = [0.0] if self.crossfall else []
        row_ends = self.with_mirror_images([*self.top.changes(), *self.web.changes(), *self.bottom.changes()])
        return with_changes(kinks, crown + row_ends)

    @property
    def deepest_y(self) -> float:
        """The first y at which the girder has its greatest depth, in mm."""
        depths = [depth for _, depth in self.depth]
        y, _ = self.depth[depths.index(max(depths))]
        return y

    def levels(self, y: float) -> Levels:
        """The z of the top plate and of the bottom plate at a y, in mm."""
        ys, depths = np.transpose(self.depth)
        depth = float(np.interp(abs(y) if self.symmetric else y, ys, depths))
        top = -self.crossfall * abs(y)
        return Levels(top, top - depth)

    @property
    def elevation(self) -> Any:
        """The outline of a web, as a shapely polygon in the global (y, z)."""
        top_edge = [(y, self.levels(y).top) for y in self.stations]
        bottom_edge = [(y, self.levels(y).bottom) for y in self.stations]
        return shapely.Polygon(top_edge + bottom_edge[::-1])

    def section_at(self, y: float, stiffeners_at: float, material: Material) -> Section:
        """The cross-section at a y in mm, with the rows of stiffeners that are present at y = `stiffeners_at`."""
        top, bottom = self.levels(y)
        half_width = self.width / 2
        points = {
            "top front": (-half_width, top),
            "top back": (half_width, top),
            "bottom front": (-half_width, bottom),
            "bottom back": (half_width, bottom),
        }
        plates = (
            self.top.in_section("top", "top back", "top front"),
            self.bottom.in_section("bottom", "bottom back", "bottom front"),
            self.web.in_section("back web", "top back", "bottom back"),
            self.web.in_section("front web", "top front", "bottom front"),
        )
        table = CrossSection.model_construct(points=points, plate=plates)
        try:
            return table.build(material, abs(stiffeners_at) if self.symmetric else stiffeners_at)
        except InputError as error:
            # The section's key "plate.back web.stiffeners" is this table's "web.stiffeners".
            key = error.key.removeprefix("plate.").removeprefix("back ").removeprefix("front ")
            raise InputError(f"at y = {y:g} mm, {error.message}", key) from None

    def zones_by_key(self) -> dict[str, Zone]:
        """The zones by their keys in the study. A name that starts with "web" is written out for both webs."""
        zones = {}
        for index, zone in enumerate(self.zones):
            if zone.origin != "start":
                raise InputError(
                    "a cross girder's zones are given by y alone; remove `origin`, and give `start` and `end` as "
                    "values of y",
                    f"zones.{index}.origin",
                )
            names = []
            for name in zone.plates:
                names += [f"back {name}", f"front {name}"] if name.startswith("web") else [name]
            zones[f"zones.{index}"] = zone.model_copy(update={"plates": tuple(names)})
        return zones

    def build_in_frame(self, frame: Frame, material: Material, girder_cells: Any = None) -> BuiltGirder:
        """The cross girder's plates and diaphragms, and its ends `left` and `right`.

        Args:
            frame: Where it lies in space.
            material: The steel of all that has no grade of its own.
            girder_cells: The cells of any girders that pass through it, as a shapely shape in the global (y, z).
                Its diaphragms leave those out.
        """
        stations = self.stations

        @cache
        def section_in_segment(y: float, segment_middle: float) -> Section:
            return self.section_at(y, segment_middle, material)

        def section_at(y: float) -> Section:
            """A station between two segments belongs to the earlier one."""
            next_index = int(np.clip(np.searchsorted(stations, y), 1, len(stations) - 1))
            return section_in_segment(y, (stations[next_index - 1] + stations[next_index]) / 2)

        plates = loft(
            stations=stations,
            section_at=section_in_segment,
            frame=frame,
            zones=self.zones_by_key(),
            diaphragm_stations=[],
            is_symmetric=self.symmetric,
        )
        plates = _with_whole_webs(plates, frame)
        plates += self._diaphragm_plates(frame, material, section_at, girder_cells)
        left = stations[0]
        right = stations[-1]
        ends = {
            f"{frame.prefix}left": girder_end(section_at(left), frame, left, outward=-1),
            f"{frame.prefix}right": girder_end(section_at(right), frame, right, outward=1),
        }
        return BuiltGirder(tuple(plates), ends, section_at)

    def _diaphragm_plates(
        self, frame: Frame, material: Material, section_at: Callable[[float], Section], girder_cells: Any
    ) -> list[Plate]:
        """The diaphragms of all types, numbered from the least y."""
        all_placed = sorted(
            _PlacedDiaphragm(y, type_index)
            for type_index, diaphragm in enumerate(self.diaphragm)
            for y in self.with_mirror_images(diaphragm.at)
        )
        plates = []
        previous = None
        for number, placed in enumerate(all_placed, 1):
            with within(diaphragm_key(placed.type_index, len(self.diaphragm))):
                self._refuse_misplaced(placed, previous)
                section = section_at(placed.y)
                region = section.cells.difference(_filled_by_girders(girder_cells, placed.y))
                try:
                    layout = self.diaphragm[placed.type_index].lay_out(section, region, material)
                except InputError as error:
                    raise InputError(f"at y = {placed.y:g} mm, {error.message}", error.key) from None
            plates += layout.plates(f"diaphragm {number}", frame, placed.y)
            previous = placed
        return plates

    def _refuse_misplaced(self, placed: _PlacedDiaphragm, previous: _PlacedDiaphragm | None) -> None:
        left, *_, right = self.stations
        if not left <= placed.y <= right:
            raise InputError(f"{placed.y:g} mm lies outside the girder, which runs from {left:g} to {right:g} mm", "at")
        if previous is None:
            return
        needed_distance = self.diaphragm[placed.type_index].reach() + self.diaphragm[previous.type_index].reach()
        if placed.y - previous.y <= needed_distance:
            raise InputError(f"the diaphragm at {placed.y:g} mm collides with the one at {previous.y:g} mm", "at")


def _filled_by_girders(girder_cells: Any, y: float) -> Any:
    """The level bands of a cross girder's section at y that lie inside the girders, as a shapely shape."""
    bands = [shapely.Polygon()]
    if girder_cells is not None:
        upright_line = shapely.LineString([(y, -BEYOND_SECTION), (y, BEYOND_SECTION)])
        for part in shapely.get_parts(girder_cells.intersection(upright_line)):
            if part.length > 0:
                _, bottom, _, top = part.bounds
                bands.append(shapely.box(-BEYOND_SECTION, bottom, BEYOND_SECTION, top))
    return shapely.union_all(bands)


class _WebSteel(NamedTuple):
    """What the pieces of a web must share to be one plate."""

    x: float
    name: str
    thickness: float
    material: Material


def _with_whole_webs(plates: Sequence[Plate], frame: Frame) -> list[Plate]:
    """A web is flat from end to end, so it needs a seam only where its thickness or its steel changes."""
    joined_plates = []
    shapes_by_steel: dict[_WebSteel, list[Any]] = defaultdict(list)
    for plate in plates:
        if plate.name.removeprefix(frame.prefix) in WEBS:
            corners = np.array(plate.outline.corners)
            steel = _WebSteel(corners[0, 0].round(6), plate.name, plate.thickness, plate.material)
            shapes_by_steel[steel].append(shapely.Polygon(corners[:, 1:]))
        else:
            joined_plates.append(plate)
    for steel, shapes in shapes_by_steel.items():
        joined_plates += _web_plates(shapely.union_all(shapes), steel)
    return joined_plates


def _web_plates(shape: Any, steel: _WebSteel) -> list[Plate]:
    return plates_of(
        shape, lambda point: (steel.x, *point), name=steel.name, thickness=steel.thickness, material=steel.material
    )
