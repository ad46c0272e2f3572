"""The girders and cross girders of a whole bridge, as beams."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import Annotated, Any, Self

import numpy as np
import shapely
from pydantic import AfterValidator, Field, model_validator

from ...core import InputError, Table
from ...core.arrays import Floats, as_point
from ...core.errors import within
from ...core.table import Name, OneOrMany
from ...core.units import Interval, Length, LineForce, Pair, Size
from ...geometry import Material
from ...geometry.beams import BeamSection
from ...geometry.girders.loft import Zone
from ...geometry.roadway import STEEPEST
from ...geometry.sections.properties import section_properties
from ...geometry.sections.section import Section
from ...geometry.sections.tables import SectionTable
from ...geometry.skeleton import Profile
from ...geometry.structure import COMPONENTS, Component
from ..box_girder import NumberedDiaphragm
from ..cross_girder import CrossBox


def _in_millimetres(section: BeamSection) -> BeamSection:
    for key, value in zip(("area", "iy", "iz", "j"), section.values(), strict=False):
        if value < 1000:
            raise InputError(f'is only {value:g} mm{2 if key == "area" else 4}; give its unit, as in "0.5 m4"', key)
    return section


BeamProperties = Annotated[BeamSection, AfterValidator(_in_millimetres)]
Weight = Annotated[LineForce, Field(ge=0)]
# The ratio of the depths at the ends of a cross girder's element.
_TAPER = 1.1


class _Shape(Table):
    section: SectionTable | None = None
    properties: BeamProperties | None = None  # these go before the section's own
    fibres: dict[Name, Pair] = {}
    extra_weight: Weight = 0.0
    material: Material | None = None


class _Stretch(_Shape):
    between: Interval


class Joint(Table):
    at: Annotated[tuple[Length, ...], OneOrMany, Field(min_length=1)]
    free: Annotated[tuple[Component, ...], OneOrMany, Field(min_length=1)]

    @property
    def released(self) -> list[bool]:
        return [name in self.free for name in COMPONENTS]


class GirderLine(_Shape):
    name: Name
    y: Length = 0.0  # of the section's origin
    z: Length | None = None
    twin: Name | None = None
    deck: Interval | None = None
    stretch: Annotated[tuple[_Stretch, ...], OneOrMany] = ()
    joint: Annotated[tuple[Joint, ...], OneOrMany] = ()
    # Of the shells alone.
    diaphragm: Annotated[tuple[NumberedDiaphragm, ...], OneOrMany] = ()
    zones: Annotated[tuple[Zone, ...], OneOrMany] = ()

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if not (self.section or self.properties):
            raise InputError("is required, or properties", "section")
        if any(first[1] > second[0] for first, second in pairwise(sorted(own.between for own in self.stretch))):
            raise InputError("two of them overlap", "stretch")
        for index, own in enumerate(self.stretch):
            if own.between[1] - own.between[0] < 500:
                raise InputError("must be at least 500 mm long; a bare number is in mm", f"stretch.{index}.between")
        for key, shape in {
            "section": self,
            **{f"stretch.{i}.section": own for i, own in enumerate(self.stretch)},
        }.items():
            if shape.section and shape.section.changes():
                raise InputError(
                    "cannot have stiffeners with `between`; give the girder a stretch of its own there", key
                )
        return self

    def shapes(self) -> list[_Shape]:
        """Its own, and then each stretch's, with whatever that leaves open."""
        found: list[_Shape] = [self]
        for own in self.stretch:
            given = {key: getattr(own, key) for key in own.model_fields_set - {"between"}}
            found.append(self.model_copy(update=({"properties": None, "fibres": {}} if own.section else {}) | given))
        return found

    def which(self, x: float) -> int:
        return next((index for index, own in enumerate(self.stretch, 1) if own.between[0] <= x <= own.between[1]), 0)

    def level(self, box: CrossBox | None) -> float:
        """z of the section's origin. If not given, its highest point lies on the cross girders' top, or at 0."""
        if self.z is not None or not self.section:
            return self.z or 0.0
        with within("section"):
            y, top = max(np.concatenate(self.section.paths()[0]), key=lambda point: point[1])
        return (box.levels(self.y + y)[0] if box else 0.0) - top

    def profiles(self, name: str, side: float, origin: Floats, material: Material) -> list[Profile]:
        """For each shape, with its points as global (0, y, z). A `side` of -1 is the twin."""
        found = []
        for index, shape in enumerate(self.shapes()):
            steel = shape.material or material
            with within(f"stretch.{index - 1}.section" if index else "section"):
                section = shape.section.build(steel) if shape.section else None
                deck = self.deck or (section and _top_of(section))
                level = (
                    max((point[1] for wall in section.skin for point in (wall.start, wall.end)), default=0)
                    if section
                    else 0
                )
                edges = (*np.sort(origin[1] + side * np.array(deck)), origin[2] + level) if deck else None
                axes = np.array([[0, side, 0], [0, 0, 1]])
                found.append(_profile(name, 0, shape, section, steel, origin, axes, deck=edges))
            for key, point in shape.fibres.items() if section else ():
                assert section
                if (gap := min(wall.solid.distance(shapely.Point(point)) for wall in section.walls)) > 50:
                    own = index and "fibres" in self.stretch[index - 1].model_fields_set
                    raise InputError(
                        f"lies {gap:.0f} mm off the section's steel", f"stretch.{index - 1}." * own + f"fibres.{key}"
                    )
        return found


class CrossLine(Table):
    at: Annotated[tuple[Length, ...], OneOrMany] = ()
    spacing: Annotated[Size, Field(ge=1000)] | None = None
    box: CrossBox | None = None
    properties: BeamProperties | None = None
    z: Length | None = None  # of the centroid that `properties` are about
    fibres: dict[Name, Pair] = {}  # [x, z] from there
    extra_weight: Weight = 0.0
    material: Material | None = None

    @model_validator(mode="after")
    def _is_one_or_the_other(self) -> Self:
        if (self.box is None) == (self.properties is None):
            raise InputError("give either a box or properties", "box")
        if self.box and (stray := sorted(self.model_fields_set & {"z", "fibres"})):
            raise InputError("goes with properties; a box has its own", stray[0])
        return self

    def stations(self, needed: Sequence[float]) -> Floats:
        """The y of its nodes: those `needed`, and enough between them."""
        low, high = (self.box.stations[0], self.box.stations[-1]) if self.box else (min(needed), max(needed))
        for y in (y for y in needed if not low - 1 <= y <= high + 1):
            raise InputError(f"runs from y = {low:g} to {high:g} mm, and does not reach what lies at {y:g} mm", "box")
        if high - low < 100:
            raise InputError("has nothing to join: the girders and the cables lie in one plane")
        kinks = (
            [
                *self.box.stations,
                *self.box.both([y for own in self.box.zones for y in (own.start, own.end) if y is not None]),
            ]
            if self.box
            else []
        )
        found = list(dict.fromkeys(needed))
        for y in (low, high, *kinks):
            found += [y] if low <= y <= high and min(abs(y - own) for own in found) > 100 else []
        stations = [np.array([min(found)])]
        for start, end in pairwise(sorted(found)):
            depths = [np.subtract(*self.box.levels(y)) for y in (start, end)] if self.box else [1, 1]
            count = max(abs(np.log(depths[0] / depths[1])) / np.log(_TAPER), 10 * (end - start) / (high - low))
            stations.append(np.linspace(start, end, int(np.ceil(count)) + 1)[1:])
        return np.concatenate(stations)

    def profiles(self, level: float, material: Material) -> Callable[[float], Profile]:
        """By y, with its points as offsets from a line at z = `level`."""
        steel, box = self.material or material, self.box
        shape = _Shape.model_construct(properties=self.properties, fibres=self.fibres, extra_weight=self.extra_weight)
        if not box:
            origin = np.array([0, 0, 0 if self.z is None else self.z - level])
            only = _profile("cross girder", 1, shape, None, steel, origin, np.eye(3)[[0, 2]])
            return lambda y: only

        @cache
        def at(y: float) -> Profile:
            with within("box"):
                section = box.section_at(y, y, steel)
                zones = [
                    own
                    for own in box.all_zones().values()
                    if not (own.across or own.near) and _covers(own, y, box.symmetric)
                ]
                section = replace(
                    section, skin=tuple(replace(wall, thickness=_thickness(wall, zones)) for wall in section.skin)
                )
            top, bottom = box.levels(y)
            fibres: Any = {"top": (0.0, top), "bottom": (0.0, bottom)}
            axes, origin = np.array([[-1, 0, 0], [0, 0, 1]]), np.array([0, 0, -level])
            return _profile(
                "cross girder", 1, shape.model_copy(update={"fibres": fibres}), section, steel, origin, axes
            )

        return lambda y: at(round(abs(y) if box.symmetric else y, 3))


def _covers(zone: Zone, y: float, mirrored: bool) -> bool:
    low, high = -np.inf if zone.start is None else zone.start, np.inf if zone.end is None else zone.end
    return low <= y <= high or (mirrored and low <= -y <= high)


def _thickness(wall: Any, zones: Sequence[Zone]) -> float:
    return next(
        (own.thickness or wall.thickness + (own.extra or 0) for own in zones if own.takes(wall)), wall.thickness
    )


def _top_of(section: Section) -> tuple[float, float] | None:
    """From the first to the last y of the level plates that have none above them."""
    ends = np.array([[wall.start, wall.end] for wall in section.skin])
    width, rise = abs(np.diff(ends, axis=1)[:, 0]).T
    level = rise <= width * np.tan(np.radians(STEEPEST))
    low, high, (y, z) = ends[..., 0].min(axis=1), ends[..., 0].max(axis=1), ends.mean(axis=1).T
    on_top = level & ~((low[:, None] <= y) & (y <= high[:, None]) & (z[:, None] > z) & (width[:, None] > 1)).any(axis=0)
    return (float(low[on_top].min()), float(high[on_top].max())) if on_top.any() else None


def _profile(
    name: str,
    axis: int,
    shape: _Shape,
    section: Section | None,
    material: Material,
    origin: Floats,
    axes: Floats,
    **more: Any,
) -> Profile:
    """`axes` (2, 3) are those of the section's own y and z."""
    values, centroid, angle = shape.properties, (0.0, 0.0), 0.0
    fibres: Mapping[str, Any] = dict(section.points if section else {}) | shape.fibres
    if section:
        if not (found := section_properties(section.walls)):
            raise InputError("must be one piece of one modulus, to be a beam")
        centroid, angle = found.centroid, np.radians(found.angle)
        iy, iz = (found.i1, found.i2) if found.iy > found.iz else (found.i2, found.i1)
        own = {key: getattr(found, key) for key in ("area", "j", "shear_area_y", "shear_area_z")}
        values = values or BeamSection.model_construct(iy=iy, iz=iz, **own)
    assert values
    return Profile.of(
        name,
        axis,
        values,
        material,
        shape.extra_weight,
        offset=as_point(origin + centroid @ axes),
        up=as_point(np.array([-np.sin(angle), np.cos(angle)]) @ axes),
        fibres={key: as_point(origin + np.array(point) @ axes) for key, point in fibres.items()},
        **more,
    )


def from_line(profile: Profile, line: Floats) -> Profile:
    """With its points counted from a line through another point."""
    fibres = {key: as_point(point - line) for key, point in profile.fibres.items()}
    deck = profile.deck and as_point(profile.deck - line[[1, 1, 2]])
    return profile.model_copy(update={"offset": as_point(profile.offset - line), "fibres": fibres, "deck": deck})
