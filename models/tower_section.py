r"""The cross-section of a tower leg: a doubly symmetric box of seven cells, from a schedule of its plates.

             A          z
       B  +-----+  B    |      A, B, C, D: the skin
        / |E    | \     +-- y  E, F, G, H: inner plates
     C /  |F    |  \
      +---+-----+---+          The other half is the mirror image.
    D | H    G    H | D

Each plate is drawn once, at +y and +z, and is then mirrored. Its name starts with its letter.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator

from ..core import InputError
from ..core.arrays import Floats, unit_vectors
from ..core.public_table import PublicTable
from ..core.table import OneOrMany
from ..core.units import Size, SizeOrZero, Two
from ..geometry import CrossSection
from ..geometry.plates.outline import upward


class Mirror(NamedTuple):
    """The signs that take a point from the quadrant at +y and +z to another."""

    y_sign: int
    z_sign: int

    def image(self, point: ArrayLike) -> Floats:
        """The mirror image (2,) of a point or a direction (y, z)."""
        return np.multiply((self.y_sign, self.z_sign), point)


# The four corner cells, by what the names of their plates have in them.
QUADRANTS = {"+y+z": Mirror(1, 1), "+y-z": Mirror(1, -1), "-y+z": Mirror(-1, 1), "-y-z": Mirror(-1, -1)}


class LegOutline(PublicTable):
    """`[model.outline]`: the main dimensions of a tower leg's cross-section."""

    width: Size
    """The overall size of the section along y, between the outer faces of the two plates D."""
    depth: Size
    """The overall size of the section along z, between the outer faces of the two plates A."""
    end_width: Size
    """The width of plate A along y, between the mid-planes of the inner plates E."""
    core_depth: Size
    """The width of plate D along z, between the mid-planes of the inner plates H."""
    shoulder: Size
    """How far plate B continues in line with A, and plate C in line with D, before the slope begins. It is measured on
    the outer face.
    """

    @model_validator(mode="after")
    def _has_a_slope(self) -> Self:
        if self.width < self.end_width + 4 * self.shoulder:
            raise InputError(
                "leaves no room for the corner cells; it must be at least end_width + 4 × shoulder", "width"
            )
        if self.depth < self.core_depth + 4 * self.shoulder:
            raise InputError(
                "leaves no room for the corner cells; it must be at least core_depth + 4 × shoulder", "depth"
            )
        return self


class LegPlate(PublicTable):
    """An entry of `[model.plates]`: one plate of a tower leg, with its flat stiffeners."""

    thickness: Size
    """The thickness of the plate."""
    flat: Annotated[tuple[Size, Size], Two]
    """The sizes [depth, thickness] of each flat stiffener. The depth is measured from the surface of the plate."""
    at: Annotated[tuple[SizeOrZero, ...], OneOrMany]
    """The position of each flat in the quadrant at +y and +z; the other quadrants are mirror images. It is a value of y
    on plates A, G and H, and a value of z on plates D, E and F. On plates B and C it is the distance along the slope,
    from its end near plate A.
    """

    @property
    def on_both_sides(self) -> list[float]:
        """The flats' places on a plate that runs across an axis of symmetry."""
        return [*self.at, *(-place for place in self.at)]


class Schedule(PublicTable):
    """`[model.plates]`: the plates of a tower leg by their letters. A to D are the skin, and E to H lie inside."""

    A: LegPlate
    """The skin plate at the greatest and at the least z."""
    B: LegPlate
    """The part of each sloping skin plate that is next to plate A. It changes to plate C midway between their flats."""
    C: LegPlate
    """The part of each sloping skin plate that is next to plate D."""
    D: LegPlate
    """The skin plate at the greatest and at the least y."""
    E: LegPlate
    """The part of each inner plate along z that is next to plate A. It changes to plate F midway
    between their flats.
    """
    F: LegPlate
    """The part of each inner plate along z that is next to plates G and H."""
    G: LegPlate
    """The inner plate along y between the central cell and each end cell."""
    H: LegPlate
    """The inner plate along y that continues plate G to plate D, and closes each corner cell."""

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        plate_by_letter = dict(self)
        for first, second in (("B", "C"), ("F", "E")):
            first_flats = plate_by_letter[first].at
            second_flats = plate_by_letter[second].at
            if not (first_flats and second_flats and max(first_flats) < min(second_flats)):
                raise InputError(
                    f"the flats must lie beyond those of {first}, and each of the two plates needs at least one "
                    "flat, because the thickness changes midway between their flats",
                    f"{second}.at",
                )
        return self


@dataclass(frozen=True, eq=False)
class _DrawnPlate:
    """A plate of the schedule, as it lies at +y and +z. Points and directions are (y, z)."""

    sizes: LegPlate
    start: ArrayLike
    end: ArrayLike
    flat_points: Sequence[ArrayLike] = ()  # only the distance of each along the plate counts
    flat_direction: ArrayLike = (0, 0)


@dataclass(frozen=True, eq=False)
class _Slope:
    """The mid-plane of plates B and C."""

    origin: Floats  # (y, z) of the point that their flats' distances count from
    down: Floats  # the unit vector from there towards plate D
    inward: Floats  # the unit normal towards the corner cell

    def at_distance(self, distance: float) -> Floats:
        return self.origin + self.down * distance

    def at_y(self, y: float) -> Floats:
        return self.origin + self.down * (y - self.origin[0]) / self.down[0]

    def at_z(self, z: float) -> Floats:
        return self.origin + self.down * (z - self.origin[1]) / self.down[1]


def leg_section(outline: LegOutline, schedule: Schedule, *, has_thinned_flats: bool) -> CrossSection:
    """The whole section, with the flats on all its plates.

    Args:
        outline: Its main dimensions.
        schedule: Its plates.
        has_thinned_flats: A flat of the shell model reaches its plate's mid-plane, so it is deeper than the real one.
            If this is true, each flat is thinned to keep its area.
    """
    drawn = _drawn_plates(outline, schedule)
    copies = [
        ("A +z", drawn["A"], Mirror(1, 1)),
        ("G +z", drawn["G"], Mirror(1, 1)),
        ("D +y", drawn["D"], Mirror(1, 1)),
        ("A -z", drawn["A"], Mirror(1, -1)),
        ("G -z", drawn["G"], Mirror(1, -1)),
        ("D -y", drawn["D"], Mirror(-1, 1)),
    ]
    for quadrant, mirror in QUADRANTS.items():
        copies += [
            (f"B {quadrant} shoulder", drawn["B shoulder"], mirror),
            (f"B {quadrant}", drawn["B"], mirror),
            (f"C {quadrant}", drawn["C"], mirror),
            (f"C {quadrant} shoulder", drawn["C shoulder"], mirror),
            (f"E {quadrant}", drawn["E"], mirror),
            (f"F {quadrant}", drawn["F"], mirror),
            (f"H {quadrant}", drawn["H"], mirror),
        ]
    plates = [_plate_keys(name, plate, mirror, has_thinned_flats) for name, plate, mirror in copies]
    return CrossSection.model_validate({"plate": plates})


def _drawn_plates(outline: LegOutline, schedule: Schedule) -> dict[str, _DrawnPlate]:
    """Each plate once. B changes to C, and E to F, midway between their flats."""
    # The mid-planes of the upright plates, and then of the level ones.
    inner_y = outline.end_width / 2
    skin_y = outline.width / 2 - schedule.D.thickness / 2
    inner_z = outline.core_depth / 2
    skin_z = outline.depth / 2 - schedule.A.thickness / 2

    slope = _slope(outline, schedule)
    slope_top = slope.at_z(skin_z)
    slope_foot = slope.at_y(skin_y)
    b_to_c = slope.at_distance((max(schedule.B.at) + min(schedule.C.at)) / 2)
    e_to_f = (inner_y, (max(schedule.F.at) + min(schedule.E.at)) / 2)

    def level(sizes: LegPlate, start: ArrayLike, end: ArrayLike, *, ys: Sequence[float], sign: int) -> _DrawnPlate:
        return _DrawnPlate(sizes, start, end, flat_points=[(y, 0) for y in ys], flat_direction=(0, sign))

    def upright(sizes: LegPlate, start: ArrayLike, end: ArrayLike, *, zs: Sequence[float], sign: int) -> _DrawnPlate:
        return _DrawnPlate(sizes, start, end, flat_points=[(0, z) for z in zs], flat_direction=(sign, 0))

    def sloping(sizes: LegPlate, start: ArrayLike, end: ArrayLike) -> _DrawnPlate:
        flat_points = [slope.at_distance(distance) for distance in sizes.at]
        return _DrawnPlate(sizes, start, end, flat_points=flat_points, flat_direction=slope.inward)

    # `sign` is that of the direction in which the flats point, along z on a level plate and along y on an upright one.
    return {
        "A": level(schedule.A, (-inner_y, skin_z), (inner_y, skin_z), ys=schedule.A.on_both_sides, sign=-1),
        "B shoulder": _DrawnPlate(schedule.B, (inner_y, skin_z), slope_top),
        "B": sloping(schedule.B, slope_top, b_to_c),
        "C": sloping(schedule.C, b_to_c, slope_foot),
        "C shoulder": _DrawnPlate(schedule.C, slope_foot, (skin_y, inner_z)),
        "D": upright(schedule.D, (skin_y, -inner_z), (skin_y, inner_z), zs=schedule.D.on_both_sides, sign=-1),
        "E": upright(schedule.E, (inner_y, skin_z), e_to_f, zs=schedule.E.at, sign=-1),
        "F": upright(schedule.F, e_to_f, (inner_y, inner_z), zs=schedule.F.at, sign=1),
        "G": level(schedule.G, (-inner_y, inner_z), (inner_y, inner_z), ys=schedule.G.on_both_sides, sign=1),
        "H": level(schedule.H, (inner_y, inner_z), (skin_y, inner_z), ys=schedule.H.at, sign=1),
    }


def _slope(outline: LegOutline, schedule: Schedule) -> _Slope:
    """The outline gives the slope's outer face. Its mid-plane lies within that by half the mean thickness."""
    outer_top = np.array([outline.end_width / 2 + outline.shoulder, outline.depth / 2])
    outer_foot = np.array([outline.width / 2, outline.core_depth / 2 + outline.shoulder])
    down = unit_vectors(outer_foot - outer_top)
    inward = np.array([down[1], -down[0]])
    mean_thickness = (schedule.B.thickness + schedule.C.thickness) / 2
    return _Slope(outer_top + inward * mean_thickness / 2, down, inward)


def _plate_keys(name: str, plate: _DrawnPlate, mirror: Mirror, has_thinned_flats: bool) -> dict[str, Any]:
    """A mirror image of a plate, as the keys of a cross-section's `plate` in a study."""
    start = mirror.image(plate.start)
    end = mirror.image(plate.end)
    along = unit_vectors(end - start)
    distances = sorted({round(float((mirror.image(point) - start) @ along), 6) for point in plate.flat_points})
    rows = []
    if distances:
        if distances[0] <= 0:
            raise InputError("has a flat that lies off the plate; check the positions in `at`", f"plate.{name}")
        top_normal = upward(np.array([0, -along[1], along[0]]))[1:]
        side = "top" if top_normal @ mirror.image(plate.flat_direction) > 0 else "bottom"
        depth, thickness = plate.sizes.flat
        if has_thinned_flats:
            shell_depth = depth + plate.sizes.thickness / 2
            thickness = round(thickness * depth / shell_depth, 1)
        rows.append({"kind": "flat", "at": distances, "depth": depth, "thickness": thickness, "side": side})
    return {
        "name": name,
        "start": start.tolist(),
        "end": end.tolist(),
        "thickness": plate.sizes.thickness,
        "stiffeners": rows,
    }
