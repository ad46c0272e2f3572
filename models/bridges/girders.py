"""The longitudinal girders of a whole bridge, as beams."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, pairwise
from typing import Annotated, Any, Self

import numpy as np
import shapely
from pydantic import Field, model_validator

from ...core import InputError
from ...core.arrays import Floats, Point
from ...core.errors import within
from ...core.public_table import PublicTable
from ...core.table import Name, OneOrMany
from ...core.units import Interval, Length
from ...geometry import Diaphragm, Material
from ...geometry.girders.zones import Zone
from ...geometry.profiles import Profile
from ...geometry.roadway import STEEPEST_ROADWAY
from ...geometry.sections.section import Section
from ...geometry.structure import COMPONENTS, Component, Prismatic
from ..cross_box import CrossBox
from .profiles import ALONG_X, BeamShape, SectionPlane, beam_profile

# mm. A joint is an element of this length. Two stations, or two girders, that are nearer than this are a slip.
JOINT_LENGTH = 100.0
# mm. A shorter stretch was probably meant in metres.
_SHORTEST_STRETCH = 500
# mm. A fibre may lie so far off the section's steel.
_FARTHEST_FIBRE = 50
# mm. The decks of two girders may overlap by so much.
_DECK_OVERLAP = 1


class GirderStretch(BeamShape):
    """An entry of a girder's `stretch`: a length in which the keys that are given replace the girder's own.

    A stretch with its own `section` takes neither the `properties` nor the `fibres` of the girder.
    """

    between: Interval
    """The two values of x between which the stretch lies. It must be at least 500 mm long. A stretch with its own
    `section` takes neither the `properties` nor the `fibres` of the girder.
    """


class Joint(PublicTable):
    """An entry of a girder's `joint`: a hinge or an expansion joint, which releases some section forces."""

    at: Annotated[tuple[Length, ...], OneOrMany, Field(min_length=1)]
    """The x of each joint. A joint is modelled as an element 100 mm long."""
    free: Annotated[tuple[Component, ...], OneOrMany, Field(min_length=1)]
    """The section forces that the joint does not carry, such as `["N", "My"]`."""

    @property
    def released(self) -> list[bool]:
        """For N, Vy, Vz, Mx, My and Mz: whether the joint does not carry it."""
        return [name in self.free for name in COMPONENTS]


class GirderLine(BeamShape):
    """`[[model.girder]]` of a whole bridge: a straight and level girder along x, made of beams."""

    name: Name
    """The name of the girder, by which loads, probes and cuts select it as a member."""
    y: Length = 0.0
    """The global y of the origin of the section's coordinates, or of the centroid if there is no `section`."""
    z: Length | None = None
    """The global z of the origin of the section's coordinates, or of the centroid if there is no `section`. Without it,
    the section's highest point lies on the top of the cross girders' `box`, or at z = 0 if there is no box. With no
    section, the default is 0.
    """
    twin: Name | None = None
    """The name of a second girder, which is the mirror image of this one about y = 0. Without it, there is no second
    girder.
    """
    deck: Interval | None = None
    """The least and the greatest y on which traffic and other loads from above can stand, measured from the girder's
    `y`. Without it, the section's uppermost level plates are the deck, and a girder with no section has no deck.
    """
    stretch: Annotated[tuple[GirderStretch, ...], OneOrMany] = ()
    """The lengths of the girder that have another section, other properties, another weight or another material."""
    joint: Annotated[tuple[Joint, ...], OneOrMany] = ()
    """The hinges and expansion joints in the girder."""
    diaphragm: Annotated[tuple[Diaphragm, ...], OneOrMany] = ()
    """The types of diaphragm. They are used only where the girder is made of shells, and are numbered from the first
    diaphragm of the shells.
    """
    zones: Annotated[tuple[Zone, ...], OneOrMany] = ()
    """The zones in which some plates have another thickness. They are used only where the girder is made of shells, and
    are measured from the first diaphragm of the shells.
    """

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if not (self.section or self.properties):
            raise InputError("is required, unless the girder has `properties`", "section")
        for (_, end), (next_start, _) in pairwise(sorted(stretch.between for stretch in self.stretch)):
            if end > next_start:
                raise InputError("two stretches overlap; change their `between`", "stretch")
        for index, stretch in enumerate(self.stretch):
            start, end = stretch.between
            if end - start < _SHORTEST_STRETCH:
                raise InputError(
                    f"must be at least {_SHORTEST_STRETCH} mm long; a number with no unit is in mm",
                    f"stretch.{index}.between",
                )
        for shape_index, shape in enumerate([self, *self.stretch]):
            if shape.section and shape.section.changes():
                raise InputError(
                    "cannot have stiffeners with `between`; give that length of the girder as a `stretch` with its "
                    "own section",
                    _key_in_shape(shape_index, "section"),
                )
        return self

    def shapes(self) -> list[BeamShape]:
        """The girder's own shape, and then each stretch's, filled in with whatever the stretch leaves open."""
        shapes: list[BeamShape] = [self]
        for stretch in self.stretch:
            changes: dict[str, Any] = {}
            if stretch.section:
                # The girder's properties and fibres belong to the girder's section.
                changes = {"properties": None, "fibres": {}}
            given_keys = stretch.model_fields_set - {"between"}
            changes |= {key: value for key, value in stretch if key in given_keys}
            shapes.append(self.model_copy(update=changes))
        return shapes

    def shape_index(self, x: float) -> int:
        """Which of `shapes()` holds at an x in mm. It is 0 outside all stretches."""
        for shape_index, stretch in enumerate(self.stretch, 1):
            start, end = stretch.between
            if start <= x <= end:
                return shape_index
        return 0

    def origin_level(self, cross_box: CrossBox | None) -> float:
        """The z of the section's origin in mm.

        Unless `z` is given, the section's highest point lies on the cross girders' top, or at z = 0 if they are no
        boxes.
        """
        if self.z is not None or not self.section:
            return self.z or 0.0
        with within("section"):
            top_y, top_z = self.section.highest_point()
        deck_level = cross_box.levels(self.y + top_y).top if cross_box else 0.0
        return deck_level - top_z

    def profiles(self, name: str, y_sign: float, z: float, material: Material) -> list[Profile]:
        """One profile for each of `shapes()`, with its points as global (0, y, z).

        Args:
            name: Of the girder or of its twin.
            y_sign: 1 for the girder, and -1 for its twin.
            z: Of the section's origin, in mm.
            material: It is used where the girder has none of its own.
        """
        origin = np.array([0, y_sign * self.y, z])
        plane = SectionPlane(ALONG_X, origin, np.array([[0, y_sign, 0], [0, 0, 1]]))
        profiles = []
        for shape_index, shape in enumerate(self.shapes()):
            steel = shape.material or material
            with within(_key_in_shape(shape_index, "section")):
                section = shape.section.build(steel) if shape.section else None
                deck = self._deck(section, origin, y_sign)
                profiles.append(
                    beam_profile(name, shape=shape, section=section, material=steel, plane=plane, deck=deck)
                )
            if section:
                is_in_stretch = shape_index > 0 and "fibres" in self.stretch[shape_index - 1].model_fields_set
                with within(_key_in_shape(shape_index, "fibres") if is_in_stretch else "fibres"):
                    _refuse_stray_fibres(shape.fibres, section)
        return profiles

    def _deck(self, section: Section | None, origin: Floats, y_sign: float) -> Point | None:
        """The least and the greatest global y that wheels run on, and their z. None if the girder has no deck."""
        edges = self.deck
        height = 0.0
        if section:
            edges = edges or _deck_edges(section)
            height = max(z for wall in section.skin for _, z in (wall.start, wall.end))
        if not edges:
            return None
        _, origin_y, origin_z = origin
        least_y, greatest_y = np.sort(origin_y + y_sign * np.array(edges))
        return least_y, greatest_y, origin_z + height


def _key_in_shape(shape_index: int, key: str) -> str:
    """Shape 0 is the girder's own, and the others are those of its stretches."""
    return f"stretch.{shape_index - 1}.{key}" if shape_index else key


def _refuse_stray_fibres(fibres: Mapping[str, tuple[float, float]], section: Section) -> None:
    for name, point in fibres.items():
        gap = min(wall.solid.distance(shapely.Point(point)) for wall in section.walls)
        if gap > _FARTHEST_FIBRE:
            raise InputError(
                f"lies {gap:.0f} mm off the section's steel; give the point in the section's coordinates", name
            )


def _deck_edges(section: Section) -> tuple[float, float] | None:
    """The least and the greatest y of the level plates that have no plate above their middles."""
    ends = np.array([[wall.start, wall.end] for wall in section.skin])
    widths, rises = abs(ends[:, 1] - ends[:, 0]).T
    is_level = rises <= widths * np.tan(np.radians(STEEPEST_ROADWAY))
    least_ys = ends[..., 0].min(axis=1)
    greatest_ys = ends[..., 0].max(axis=1)
    middle_ys, middle_zs = ends.mean(axis=1).T

    # In these, row i and column j say whether wall i covers the middle of wall j.
    spans_middle = (least_ys[:, None] <= middle_ys) & (middle_ys <= greatest_ys[:, None])
    is_higher = middle_zs[:, None] > middle_zs
    is_not_upright = widths[:, None] > 1
    is_covered = (spans_middle & is_higher & is_not_upright).any(axis=0)

    is_deck = is_level & ~is_covered
    if not is_deck.any():
        return None
    return float(least_ys[is_deck].min()), float(greatest_ys[is_deck].max())


@dataclass(frozen=True, eq=False)
class PlacedGirder:
    """A girder, or its twin, in its place across the bridge."""

    name: str
    table: GirderLine
    is_twin: bool  # a twin is the mirror image about y = 0
    z: float  # of its section's origin
    profiles: Sequence[Profile]  # one for each of the table's shapes, with its points as global (0, y, z)

    @property
    def y(self) -> float:
        """Of its centroid outside all stretches, in mm. Its beams lie there."""
        _, centroid_y, _ = self.profiles[0].offset
        return round(centroid_y, 3) + 0.0  # adding 0 turns -0.0 into 0.0

    @property
    def edges(self) -> tuple[float, float]:
        """The least and the greatest y of its deck, in mm. A girder with no deck counts as a narrow strip."""
        deck = self.profiles[0].deck
        if not deck:
            return self.y - JOINT_LENGTH, self.y + JOINT_LENGTH
        least_y, greatest_y, _ = deck
        return least_y, greatest_y

    def for_section_check(self, material: Material, diaphragm_spacing: float) -> Prismatic | None:
        """What a section check needs of the girder. It is None if the girder has no section.

        Args:
            material: It is used where the girder has none of its own.
            diaphragm_spacing: In mm, or 0 if the study gives none.
        """
        table = self.table
        if not table.section:
            return None
        steel = table.material or material
        girder = Prismatic(table.section, steel, diaphragm_spacing, mirrored=self.is_twin)
        other_stretches = []
        for stretch, shape in zip(table.stretch, table.shapes()[1:], strict=True):
            if not (stretch.section or stretch.properties or stretch.material):
                continue
            # Where properties are given, the plates do not say what the girder is like.
            other_girder = None
            if shape.section and not shape.properties:
                other_girder = replace(girder, section=shape.section, material=shape.material or steel)
            start, end = stretch.between
            other_stretches.append((start, end, other_girder))
        return replace(girder, others=tuple(other_stretches))


def place_girders(tables: Sequence[GirderLine], cross_box: CrossBox | None, material: Material) -> list[PlacedGirder]:
    """Each girder and then its twin. Girders that overlap are refused.

    Args:
        tables: The study's girders.
        cross_box: The cross girders' box if they have one. A girder with no `z` lies flush with its top.
        material: It is used where a girder has none of its own.
    """
    girders = []
    for table in tables:
        with within(f"girder.{table.name}"):
            z = table.origin_level(cross_box)
            profiles = table.profiles(table.name, 1.0, z, material)
            girders.append(PlacedGirder(table.name, table, is_twin=False, z=z, profiles=profiles))
            if table.twin:
                profiles = table.profiles(table.twin, -1.0, z, material)
                girders.append(PlacedGirder(table.twin, table, is_twin=True, z=z, profiles=profiles))
    for first, second in combinations(girders, 2):
        first_left, first_right = first.edges
        second_left, second_right = second.edges
        overlap = min(first_right, second_right) - max(first_left, second_left)
        if overlap > _DECK_OVERLAP or abs(first.y - second.y) < JOINT_LENGTH:
            raise InputError(f"girder '{second.name}' overlaps girder '{first.name}'", f"girder.{second.table.name}.y")
    return girders
