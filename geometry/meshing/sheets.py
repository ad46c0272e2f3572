"""Flat facets joined into sheets, and the rules that choose the top face of each sheet.

A facet is an element or a flat plate. A sheet is as much of a plate as continues without a sharp fold. Its top face is
one continuous side. `pairs` (k, 2) are the indices of facets that continue each other across an edge.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core import InputError
from ...core.arrays import Bools, Floats, Ints, point_as_text
from ..plates.outline import TOLERANCE, upward
from ..plates.points import connected_pieces

# Radians. Two neighbouring facets are in one plane if the angle between their normals is less than this.
_IN_PLANE = 1e-4
# Radians. In a flat part of a sheet, no facet's normal is further than this from their mean.
_LARGEST_TILT = 0.01
# A flat part decides the top face of its sheet if it has more than this share of the sheet's area.
_MORE_THAN_HALF = 0.501
# A sheet is a tube if its mean normal is shorter than this. A round one then covers more than 285 degrees.
_TUBE = 0.25
# A sheet has an outside if the mean cosine between its normals and the directions from its centre is more than this.
_LEAST_OUTWARDNESS = 0.05
# A sheet faces no one way if its mean normal is shorter than this.
_NO_DIRECTION = 1e-6
# A curved sheet faces up if z is more than this share of its mean normal.
_FACES_UP = 0.5
# Otherwise it faces +y if y is more than this share.
_FACES_ACROSS = 0.1


@dataclass(frozen=True, eq=False)
class Facets:
    """Elements, or flat plates."""

    normals: Floats  # (m, 3), of the top face that each would have alone
    areas: Floats  # (m,), mm²
    centres: Floats  # (m, 3), mm
    plate: Ints  # (m,), index into `plate_names`
    plate_names: Sequence[str]


class _Sheets(NamedTuple):
    """What each facet has from the sheet that it belongs to."""

    sheet: Ints  # (m,), the sheet's number
    normals: Floats  # (m, 3), the facet's normal, on the same side of the sheet for all its facets
    is_one_sided: Bools  # (m,), whether the sheet is a band with only one side


def top_normals(facets: Facets, pairs: Ints) -> Floats:
    """The unit normal (m, 3) of each facet's top face, given the pairs (k, 2) of facets that continue each other.

    Raises:
        InputError: If a sheet has only one side, or no rule can choose between its two sides.
    """
    is_in_one_plate = facets.plate[pairs[:, 0]] == facets.plate[pairs[:, 1]]
    pairs_in_plates = pairs[is_in_one_plate]
    plate_sheets = _join_into_sheets(facets, pairs_in_plates)
    if plate_sheets.is_one_sided.any():
        raise _no_top_face(facets, plate_sheets.is_one_sided, "is a twisted band with only one side")

    # Curved sheets of several plates, such as a bowed web of two thicknesses, share one top face where they can.
    flat_normals = _normals_of_flat_parts(facets, pairs_in_plates, plate_sheets)
    is_curved = np.linalg.norm(flat_normals[plate_sheets.sheet], axis=1) == 0
    curved_pairs = pairs[is_curved[pairs].all(axis=1)]
    trial_sheets = _join_into_sheets(facets, np.concatenate([pairs_in_plates, curved_pairs]))
    two_sided_pairs = curved_pairs[~trial_sheets.is_one_sided[curved_pairs[:, 0]]]
    sheets = _join_into_sheets(facets, np.concatenate([pairs_in_plates, two_sided_pairs]))

    flat_normals = _normals_of_flat_parts(facets, pairs_in_plates, sheets)
    signs = _top_signs(facets, sheets, flat_normals)[sheets.sheet]
    if not signs.all():
        raise _no_top_face(facets, signs == 0, "has no outside and does not face mainly in one direction")
    return sheets.normals * signs[:, None]


def _join_into_sheets(facets: Facets, pairs: Ints) -> _Sheets:
    # Facet i has two faces: its front has the number i, and its back has the number facet_count + i.
    # Faces that are joined make up one side of a sheet. Where two normals are opposed, a front joins a back.
    facet_count = len(facets.areas)
    first, second = pairs.T
    is_opposed = np.sum(facets.normals[first] * facets.normals[second], axis=1) < 0
    joined_to_front = np.where(is_opposed, second + facet_count, second)
    joined_to_back = np.where(is_opposed, second, second + facet_count)
    side_of_face = connected_pieces(
        2 * facet_count, np.r_[first, first + facet_count], np.r_[joined_to_front, joined_to_back]
    )
    front_side = side_of_face[:facet_count]
    back_side = side_of_face[facet_count:]

    # Of a sheet's two sides, the one with the lower number stands for it.
    _, sheet = np.unique(np.minimum(front_side, back_side), return_inverse=True)
    signs = np.where(front_side <= back_side, 1, -1)
    return _Sheets(sheet, normals=facets.normals * signs[:, None], is_one_sided=front_side == back_side)


def _normals_of_flat_parts(facets: Facets, pairs: Ints, sheets: _Sheets) -> Floats:
    """For each sheet (sheets, 3), the normal of a flat part that is more than half of it, or zero if it has none."""
    sheet = sheets.sheet
    normals = sheets.normals
    is_in_plane = np.linalg.norm(normals[pairs[:, 0]] - normals[pairs[:, 1]], axis=1) < _IN_PLANE
    first, second = pairs[is_in_plane].T
    plane_of_facet = connected_pieces(len(sheet), first, second)
    sheet_areas = np.bincount(sheet, facets.areas)[sheet]

    flat_normals = np.zeros((sheet.max() + 1, 3))
    # The sheet as a whole is tried too, because rounded coordinates tilt the small elements of a flat sheet.
    for group in (plane_of_facet, sheet):
        group_areas = np.bincount(group, facets.areas)[group]
        group_normals = _means_by_area(normals, group, facets.areas)[group]
        group_centres = _means_by_area(facets.centres, group, facets.areas)[group]
        is_off_plane = abs(np.sum((facets.centres - group_centres) * group_normals, axis=1)) > TOLERANCE
        is_tilted = np.linalg.norm(normals - group_normals, axis=1) > _LARGEST_TILT
        is_group_flat = np.bincount(group, is_off_plane | is_tilted) == 0
        is_deciding = is_group_flat[group] & (group_areas > _MORE_THAN_HALF * sheet_areas)
        flat_normals[sheet[is_deciding]] = group_normals[is_deciding]
    return flat_normals


def _top_signs(facets: Facets, sheets: _Sheets, flat_normals: Floats) -> Floats:
    """For each sheet: 1 if its normals are those of its top face, -1 if they are opposite, and 0 if no rule decides."""
    sheet = sheets.sheet
    has_flat_part = np.linalg.norm(flat_normals, axis=1) > 0
    # A sheet with no flat part gets a stand-in, because a normal of no length has no top face.
    flat_tops = upward(np.where(has_flat_part[:, None], flat_normals, 1.0))
    flat_agreement = np.sum(flat_tops * flat_normals, axis=1)

    # This is 1 or -1 if all facets would have their top face on the same side of the sheet anyway.
    facet_agreement = np.bincount(sheet, np.sum(sheets.normals * facets.normals, axis=1)) / np.bincount(sheet)
    all_facets_agree = abs(facet_agreement) > 1 - 1e-12

    from_centre = facets.centres - _means_by_area(facets.centres, sheet, facets.areas)[sheet]
    outwardness = np.bincount(sheet, facets.areas * np.sum(from_centre * sheets.normals, axis=1))
    largest_outwardness = np.bincount(sheet, facets.areas * np.linalg.norm(from_centre, axis=1))
    has_outside = abs(outwardness) > _LEAST_OUTWARDNESS * largest_outwardness

    mean_normals = _means_by_area(sheets.normals, sheet, facets.areas)
    mean_length = np.linalg.norm(mean_normals, axis=1)
    x, y, z = mean_normals.T
    # The first rule whose condition holds gives the sign. If none does, the sheet faces +x.
    rules = [
        (has_flat_part, flat_agreement),
        (all_facets_agree, facet_agreement),
        ((mean_length < _TUBE) & has_outside, outwardness),
        (mean_length < _NO_DIRECTION, 0.0),
        (abs(z) > _FACES_UP * mean_length, z),
        (abs(y) > _FACES_ACROSS * mean_length, y),
    ]
    conditions = [condition for condition, _ in rules]
    signed_values = [signed_value for _, signed_value in rules]
    return np.sign(np.select(conditions, signed_values, default=x))


def _means_by_area(vectors: Floats, group: Ints, areas: Floats) -> Floats:
    """For each group (groups, 3), the mean of its facets' vectors (m, 3), weighted by their areas (m,)."""
    weighted = vectors * areas[:, None]
    sums = np.column_stack([np.bincount(group, component) for component in weighted.T])
    return sums / np.bincount(group, areas)[:, None]


def _no_top_face(facets: Facets, is_faulty: Bools, reason: str) -> InputError:
    facet = is_faulty.argmax()
    return InputError(
        f"plate '{facets.plate_names[facets.plate[facet]]}' {reason}, so it has no top face (near "
        f"{point_as_text(facets.centres[facet])}); divide it into plates of different names"
    )
