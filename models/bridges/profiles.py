"""The cross-section of a whole bridge's member as a beam, from its plates or from given properties."""

from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, Field

from ...core import InputError
from ...core.arrays import Floats, Point, as_point
from ...core.public_table import PublicTable
from ...core.table import Name
from ...core.units import LineForce, Pair
from ...geometry import CrossSection, Material
from ...geometry.beams import BeamSection
from ...geometry.profiles import Profile
from ...geometry.sections.properties import Properties, section_properties
from ...geometry.sections.section import Section

# The axis that a member runs along, as an index into (x, y, z).
ALONG_X = 0
ALONG_Y = 1
ALONG_Z = 2
# mm² or mm⁴. No member of a bridge has a smaller property, so such a number was meant in metres.
_SMALLEST_PROPERTY = 1000


def _in_millimetres(section: BeamSection) -> BeamSection:
    area, iy, iz, j, _, _ = section.values()
    for key, value in {"area": area, "iy": iy, "iz": iz, "j": j}.items():
        if value < _SMALLEST_PROPERTY:
            unit = "mm2" if key == "area" else "mm4"
            raise InputError(f'is only {value:g} {unit}; give its unit, as in "0.5 m4"', key)
    return section


BeamProperties = Annotated[BeamSection, AfterValidator(_in_millimetres)]
Weight = Annotated[LineForce, Field(ge=0)]


class BeamShape(PublicTable):
    """What a member is like over some length of it."""

    section: CrossSection | None = None
    """The cross-section by its plates. It gives the properties, the weight, the deck, and a fibre at each named point.
    A girder needs `section`, `properties` or both.
    """
    properties: BeamProperties | None = None
    """The section properties of the beam. If there is also a `section`, these replace the properties that it gives."""
    fibres: dict[Name, Pair] = {}
    """Named points [y, z] at which stresses can be read. They are in the section's coordinates, or are measured from
    the centroid if there is no `section`.
    """
    extra_weight: Weight = 0.0
    """The weight per length in addition to the weight of the cross-section, such as diaphragms and surfacing. It also
    counts as mass.
    """
    material: Material | None = None
    """The material of the girder. Without it, a girder has the model's material, and a stretch has its girder's
    material.
    """


@dataclass(frozen=True, eq=False)
class SectionPlane:
    """Where a member's section lies in space."""

    axis: int  # that the member runs along
    origin: Floats  # (3,), in mm
    axes: Floats  # (2, 3): the global directions of the section's own y and z

    def point(self, point: Any) -> Point:
        """The global coordinates of the section's point (y, z)."""
        return as_point(self.origin + np.array(point) @ self.axes)

    def direction(self, direction: Any) -> Point:
        """The global components of the section's direction (y, z)."""
        return as_point(np.array(direction) @ self.axes)


def beam_profile(
    name: str,
    *,
    shape: BeamShape,
    section: Section | None,
    material: Material,
    plane: SectionPlane,
    deck: Point | None = None,
) -> Profile:
    """A member's stiffness, weight and fibres.

    Args:
        name: Of the member.
        shape: It gives the extra weight, more fibres, and any properties that go before the section's own.
        section: The member's plates. They give the centroid, the principal axes, and a fibre at each named point.
            Without them, the centroid is the plane's origin.
        material: Of the whole member.
        plane: Where the section lies in space.
        deck: The least and the greatest y that wheels run on, and their z, in mm.
    """
    beam_section = shape.properties
    centroid = (0.0, 0.0)
    principal_angle = 0.0
    fibres: dict[str, Any] = dict(shape.fibres)
    if section:
        properties = section_properties(section.walls)
        if not properties:
            raise InputError(
                "must be one connected piece with one Young's modulus, so that it can be modelled as a beam"
            )
        beam_section = beam_section or _about_principal_axes(properties)
        centroid = properties.centroid
        principal_angle = np.radians(properties.angle)
        fibres = {**section.points, **shape.fibres}
    assert beam_section
    return Profile.of(
        name,
        plane.axis,
        beam_section,
        material,
        extra=shape.extra_weight,
        offset=plane.point(centroid),
        up=plane.direction((-np.sin(principal_angle), np.cos(principal_angle))),
        fibres={fibre_name: plane.point(point) for fibre_name, point in fibres.items()},
        deck=deck,
    )


def _about_principal_axes(properties: Properties) -> BeamSection:
    """The beam's y is the principal axis that lies nearer to the section's y."""
    is_y_major = properties.iy > properties.iz
    return BeamSection.model_construct(
        area=properties.area,
        iy=properties.i1 if is_y_major else properties.i2,
        iz=properties.i2 if is_y_major else properties.i1,
        j=properties.j,
        shear_area_y=properties.shear_area_y,
        shear_area_z=properties.shear_area_z,
    )


def measured_from(profile: Profile, point: Floats) -> Profile:
    """A profile whose points are global, with its points counted from a line through `point` (3,) instead."""
    _, line_y, line_z = point
    fibres = {name: as_point(fibre - point) for name, fibre in profile.fibres.items()}
    deck = None
    if profile.deck:
        least_y, greatest_y, deck_z = profile.deck
        deck = as_point((least_y - line_y, greatest_y - line_y, deck_z - line_z))
    return profile.model_copy(update={"offset": as_point(profile.offset - point), "fibres": fibres, "deck": deck})
