"""The plates on which the stress at a point is read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...core import InputError
from ...core.arrays import Floats, Ints, Point, as_point, point_as_text, unit_vectors
from ...geometry.plates.outline import TOLERANCE
from ...geometry.plates.surfaces import Surface, plates_near
from ...geometry.regions import plates_named
from ...geometry.structure import Face

# Degrees by which a direction may leave the plate's plane. It is projected back.
_LARGEST_TILT = 10.0
# Degrees. Plates whose normals differ by less than this have the same top face.
_LARGEST_FOLD = 45.0
# mm by which a point may lie beyond a plate's edge without a warning.
_LARGEST_OVERHANG = 0.5


@dataclass(frozen=True)
class PointOnPlates:
    """A point, moved onto the plates that are read there.

    Attributes:
        point_by_plate: By the index of each such plate, the nearest point of its mid-surface, in mm.
        warnings: Each continues a sentence that begins "probe 'NAME' ".
    """

    point_by_plate: Mapping[int, Point]
    warnings: Sequence[str]


def plates_around(plates: Sequence[Surface], among: Sequence[int], point: Floats) -> Ints:
    """Of the plates with the indices `among`, those whose bounding boxes come within a thickness of the point."""
    thicknesses = [plate.thickness for plate in plates]
    return np.intersect1d(among, plates_near(plates, point, point, thicknesses))


def gaps_to_plates(plates: Sequence[Surface], point: Floats, name: str | None, key: str) -> dict[int, float]:
    """By the index of each plate whose steel holds the point, the distance in mm to its mid-surface.

    Args:
        plates: All plates of the model.
        point: In mm, (3,).
        name: Only plates of this name count. None stands for all.
        key: Where an InputError is raised if the point lies on no plate.
    """
    allowed = plates_named(plates, [name] if name else None, "plate")
    gap_by_plate = {}
    for index in plates_around(plates, allowed, point).tolist():
        gap = float(plates[index].distance(point))
        if gap <= plates[index].thickness / 2 + TOLERANCE:
            gap_by_plate[index] = gap
    if not gap_by_plate:
        nearest = min((plates[index] for index in allowed), key=lambda plate: float(plate.distance(point)))
        raise InputError(
            f"{point_as_text(point)} lies on no plate; the nearest is '{nearest.name}', "
            f"{nearest.distance(point):.4g} mm away",
            key,
        )
    return gap_by_plate


def choose_plates(
    plates: Sequence[Surface],
    gap_by_plate: Mapping[int, float],
    *,
    point: Floats,
    direction: Point,
    face: Face | None,
    has_side: bool,
) -> PointOnPlates:
    """Choose which of the plates that hold a point are read there.

    Args:
        plates: All plates of the model.
        gap_by_plate: By the index of each plate that holds the point, the distance in mm to its mid-surface.
        point: In mm, (3,).
        direction: The line along which the stress acts. It must lie in a plate that is read.
        face: The face that is read. None stands for the mid-surface, where the user has not chosen.
        has_side: The user has chosen a side of the point, so no warning is needed where plates meet.
    """
    candidates = _nearest_along(plates, gap_by_plate, point, direction)
    # Where one plate runs through the point and another ends on it, the first is meant.
    running_through = [index for index in candidates if not plates[index].is_on_edge(point)]
    chosen = running_through or candidates
    quoted_names = list(dict.fromkeys(f"'{plates[index].name}'" for index in chosen))

    if face in ("top", "bottom") and not _have_one_top_face([plates[index].normal(point) for index in chosen]):
        names = ", ".join(sorted(quoted_names))
        raise InputError(f"is required, because {names} meet there and each has its own {face} face", "plate")

    warnings = []
    candidate_names = {plates[index].name for index in candidates}
    if len(candidate_names) > 1 and not has_side:
        names = " and ".join(quoted_names)
        warnings.append(f"lies where plates meet, and is read on {names}. To choose another plate, give `plate`")
    point_by_plate = {index: as_point(plates[index].nearest(point)) for index in chosen}
    first = chosen[0]
    warnings += _warnings_of_move(point, point_by_plate[first], plates[first].normal(point), face)
    return PointOnPlates(point_by_plate, warnings)


def _nearest_along(
    plates: Sequence[Surface], gap_by_plate: Mapping[int, float], point: Floats, direction: Point
) -> list[int]:
    """Of the plates that the direction lies in, those that are nearest to the point."""
    largest_sine = np.sin(np.radians(_LARGEST_TILT))
    in_plane = [
        index for index in gap_by_plate if abs(plates[index].normal(point) @ unit_vectors(direction)) <= largest_sine
    ]
    if not in_plane:
        nearest = plates[min(gap_by_plate, key=lambda index: gap_by_plate[index])]
        normal = point_as_text(nearest.normal(point))
        raise InputError(f"must lie in plate '{nearest.name}', whose normal is {normal}", "direction")
    least_gap = min(gap_by_plate[index] for index in in_plane)
    return [index for index in in_plane if gap_by_plate[index] <= least_gap + TOLERANCE]


def _have_one_top_face(normals: Sequence[Floats]) -> bool:
    least_cosine = np.cos(np.radians(_LARGEST_FOLD))
    return all(normal @ normals[0] > least_cosine for normal in normals)


def _warnings_of_move(given_point: Floats, read_point: Point, normal: Floats, face: Face | None) -> list[str]:
    """Warn if the point that is read is not the one that the user may expect."""
    move = given_point - read_point
    height = abs(float(move @ normal))
    squared_overhang = move @ move - height**2
    warnings = []
    if face is None and height > 10 * TOLERANCE:
        warnings.append(
            f"lies {height:.3g} mm off the mid-surface, but is read on the mid-surface. To read a surface stress, "
            "give `face`"
        )
    if squared_overhang > _LARGEST_OVERHANG**2:
        warnings.append(f"lies beyond the plate's edge, and is read at {point_as_text(read_point)}")
    return warnings
