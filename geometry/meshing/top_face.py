"""Which side of a plate is its top face. It follows from the shape alone, never from how anything is numbered.

A sheet is as much of a plate as runs on without a sharp fold. Its top face is one continuous side.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...core import InputError
from ...core.arrays import Bools, Floats, Ints, spell, unit
from ..plates.outline import TOLERANCE, upward
from ..plates.plate import Plate, plates_touching
from ..plates.points import pieces_of
from .mesh import Mesh

# A sheet runs on through a kink of less than 65 degrees. Past that lies another sheet, as a web does beside a flange.
_RUNS_ON = np.cos(np.radians(65))
# Radians between the normals of two facets that are in one plane.
_IN_PLANE = 1e-4
# A sheet is a tube if its mean normal is shorter than this. A round one then covers more than 285 degrees.
_TUBE = 0.25
# A curved sheet faces up if z is more than this share of its mean normal; else +y, if y is.
_FACES_UP, _FACES_ACROSS = 0.5, 0.1


@dataclass(frozen=True, eq=False)
class _Facets:
    """Elements, or flat plates."""

    normals: Floats  # (m, 3), of the top face that each would have alone
    areas: Floats  # (m,)
    centres: Floats  # (m, 3)
    names: Sequence[str]
    plate: Ints  # (m,), index into `names`


def reversed_elements(mesh: Mesh) -> Bools:
    """The elements whose corners run clockwise seen from the top face."""
    facets = _Facets(upward(mesh.normals), mesh.areas, mesh.centres, [part.name for part in mesh.parts], mesh.part)
    return np.sum(_top_normals(facets, _continuations(mesh)) * mesh.normals, axis=1) < 0


def with_top_faces(plates: Sequence[Plate]) -> tuple[Plate, ...]:
    """The plates, turned over where flat strips of one name make a curved plate."""
    by_name: dict[str, list[int]] = {}
    for index, plate in enumerate(plates):
        by_name.setdefault(plate.name, []).append(index)
    turned = list(plates)
    for name, indices in by_name.items():
        strips = [plates[index] for index in indices]
        if len(strips) == 1 and not strips[0].turned_over:
            continue
        normals = tops = upward(np.array([strip.axes[2] for strip in strips]))
        if _opposed(normals).any():
            areas = np.array([strip.shape.area for strip in strips])
            centres = np.array([strip.lift(strip.shape.centroid.coords[0]) for strip in strips])
            facets = _Facets(normals, areas, centres, [name], np.zeros(len(strips), int))
            pairs = [(first, second) for first in range(len(strips)) for second in plates_touching(strips, first)]
            joined = [(a, b) for a, b in pairs if a < b and _joint(strips[a], strips[b]) is not None]
            tops = _top_normals(facets, np.array(joined, dtype=int).reshape(-1, 2))
        for index, top in zip(indices, tops, strict=True):
            if top @ plates[index].axes[2] < 0:
                turned[index] = replace(plates[index], turned_over=not plates[index].turned_over)
    return tuple(turned)


def side_change_among_plates(plates: Sequence[Plate]) -> tuple[str, Floats] | None:
    """Where one of the plates runs on into another whose top face is on the other side: their names, and a point."""
    normals = np.array([plate.axes[2] for plate in plates]).reshape(-1, 3)
    for index in np.flatnonzero(_opposed(normals)).tolist():
        for other in plates_touching(plates, index):
            first, second = plates[index], plates[other]
            if normals[index] @ normals[other] < -_RUNS_ON and (point := _joint(first, second)) is not None:
                return f"plates '{first.name}', '{second.name}'", point
    return None


def side_change_among_elements(mesh: Mesh, elements: Ints) -> tuple[str, Floats] | None:
    """The same for some elements of a mesh. Within one plate, a sharp fold counts too."""
    owners = mesh.edges.elements[:, elements].tocsr()
    edge = np.flatnonzero(np.diff(owners.indptr) == 2)
    first, second = (elements[owners.indices[owners.indptr[edge] + place]] for place in (0, 1))
    inward, onward = _inward(mesh, edge, first), _inward(mesh, edge, second)
    changes = np.sum(np.cross(inward, mesh.normals[first]) * np.cross(onward, mesh.normals[second]), axis=1) > 0
    changes &= (mesh.part[first] == mesh.part[second]) | (np.sum(inward * onward, axis=1) < -_RUNS_ON)
    if not changes.any():
        return None
    index = changes.argmax()
    return mesh.names(np.array([first[index], second[index]])), mesh.nodes[mesh.edges.nodes[edge[index]]].mean(axis=0)


def _opposed(normals: Floats) -> Bools:
    """The normals that have another one nearly opposite."""
    distinct, index = np.unique(normals.round(6) + 0.0, axis=0, return_inverse=True)
    return (distinct @ distinct.T < -_RUNS_ON).any(axis=1)[index.ravel()]


def _joint(first: Plate, second: Plate) -> Floats | None:
    """A point of the edge across which one plate runs on as the other, if there is one."""
    for start, end in first.welds(second):
        middle, inward = (start + end) / 2, []
        for plate in (first, second):
            across = unit(np.cross(plate.axes[2], end - start))
            behind, ahead = plate.distance(middle + 0.5 * np.array([-across, across]))
            inward.append(across * np.sign(round(behind - ahead, 1)))
        if inward[0] @ inward[1] < -_RUNS_ON:
            return middle
    return None


def _inward(mesh: Mesh, edges: Ints, elements: Ints) -> Floats:
    """Unit vectors square to each edge, into its element."""
    start, end = np.moveaxis(mesh.nodes[mesh.edges.nodes[edges]], 1, 0)
    across = unit(np.cross(mesh.normals[elements], end - start))
    return across * np.sign(np.sum(across * (mesh.centres[elements] - start), axis=1, keepdims=True))


def _continuations(mesh: Mesh) -> Ints:
    """Pairs (k, 2) of elements that run on as each other across an edge.

    Where more than two meet, as at a stiffener, an element goes on in its own plate if it can, and straightest.
    """
    owners = mesh.edges.elements
    edge, element = np.repeat(np.arange(owners.shape[0]), mesh.edges.count), owners.indices
    inward = _inward(mesh, edge, element)
    merits = np.zeros((len(edge), max(mesh.edges.count.max(), 2)))
    others = owners.indptr[edge, None] + np.arange(merits.shape[1])
    are_real = others < owners.indptr[edge + 1, None]
    others = np.where(are_real, others, 0)
    for column, other in enumerate(others.T):
        straightness = -np.sum(inward * inward[other], axis=1)
        same_plate = mesh.part[element] == mesh.part[element[other]]
        merits[:, column] = np.where(are_real[:, column] & (straightness > _RUNS_ON), straightness + same_plate, 0.0)
    sides = np.arange(len(edge))
    best, ranked = others[sides, merits.argmax(axis=1)], np.sort(merits, axis=1)
    is_clear = ranked[:, -1] > ranked[:, -2] + 1e-3
    mutual = is_clear & is_clear[best] & (best[best] == sides) & (sides < best)
    return np.column_stack([element[mutual], element[best[mutual]]])


def _top_normals(facets: _Facets, pairs: Ints) -> Floats:
    """(m, 3), given the pairs (k, 2) of facets that run on as each other."""
    within = pairs[facets.plate[pairs[:, 0]] == facets.plate[pairs[:, 1]]]
    sheet, normals, one_sided = _sheets(facets, within)
    if one_sided.any():
        raise _refusal(facets, one_sided, "is a band with only one side")
    anchor = _flat_parts(facets, within, sheet, normals)
    # Curved sheets of several plates, such as a bowed web of two thicknesses, share one top face where they can.
    is_curved = np.linalg.norm(anchor[sheet], axis=1) == 0
    between = pairs[is_curved[pairs].all(axis=1)]
    between = between[~_sheets(facets, np.concatenate([within, between]))[2][between[:, 0]]]
    sheet, normals, _ = _sheets(facets, np.concatenate([within, between]))
    anchor = _flat_parts(facets, within, sheet, normals)

    areas = np.bincount(sheet, facets.areas)
    mean = _sums(sheet, normals * facets.areas[:, None]) / areas[:, None]
    length = np.linalg.norm(mean, axis=1)
    agreement = np.bincount(sheet, np.sum(normals * facets.normals, axis=1)) / np.bincount(sheet)
    arms = facets.centres - (_sums(sheet, facets.centres * facets.areas[:, None]) / areas[:, None])[sheet]
    outwardness = np.bincount(sheet, facets.areas * np.sum(arms * normals, axis=1))
    has_outside = abs(outwardness) > 0.05 * np.bincount(sheet, facets.areas * np.linalg.norm(arms, axis=1))
    has_anchor = np.linalg.norm(anchor, axis=1) > 0
    # The first rule that applies gives the sign.
    rules = [
        (has_anchor, np.sum(upward(np.where(has_anchor[:, None], anchor, 1.0)) * anchor, axis=1)),
        (abs(agreement) > 1 - 1e-12, agreement),
        ((length < _TUBE) & has_outside, outwardness),
        (length < 1e-6, 0.0),
        (abs(mean[:, 2]) > _FACES_UP * length, mean[:, 2]),
        (abs(mean[:, 1]) > _FACES_ACROSS * length, mean[:, 1]),
    ]
    signs = np.sign(np.select([applies for applies, _ in rules], [value for _, value in rules], mean[:, 0]))[sheet]
    if not signs.all():
        raise _refusal(facets, signs == 0, "has no outside and faces no one way")
    return normals * signs[:, None]


def _sheets(facets: _Facets, pairs: Ints) -> tuple[Ints, Floats, Bools]:
    """Each facet's sheet, its normal on one side of that sheet, and whether that sheet has only one side."""
    count, (first, second) = len(facets.areas), pairs.T
    # Facet i has the faces i and count + i. Those that are joined make up a side.
    shift = count * (np.sum(facets.normals[first] * facets.normals[second], axis=1) < 0)
    side = pieces_of(2 * count, np.r_[first, first + count], np.r_[second + shift, second + count - shift])
    front, back = side[:count], side[count:]
    sheet = np.unique(np.minimum(front, back), return_inverse=True)[1]
    return sheet, facets.normals * np.where(front <= back, 1, -1)[:, None], front == back


def _flat_parts(facets: _Facets, pairs: Ints, sheet: Ints, normals: Floats) -> Floats:
    """For each sheet, the normal of a flat part that is more than half of it; zero if there is none."""
    in_plane = np.linalg.norm(normals[pairs[:, 0]] - normals[pairs[:, 1]], axis=1) < _IN_PLANE
    anchor = np.zeros((sheet.max() + 1, 3))
    sheet_areas = np.bincount(sheet, facets.areas)[sheet]
    # The sheet as a whole is tried too, as rounded coordinates tilt the small elements of a flat one.
    for part in (pieces_of(len(sheet), *pairs[in_plane].T), sheet):
        areas = np.bincount(part, facets.areas)
        mean = (_sums(part, normals * facets.areas[:, None]) / areas[:, None])[part]
        middle = (_sums(part, facets.centres * facets.areas[:, None]) / areas[:, None])[part]
        is_off = abs(np.sum((facets.centres - middle) * mean, axis=1)) > TOLERANCE
        is_off |= np.linalg.norm(normals - mean, axis=1) > 0.01
        leads = (np.bincount(part, is_off) == 0)[part] & (areas[part] > 0.501 * sheet_areas)
        anchor[sheet[leads]] = mean[leads]
    return anchor


def _sums(index: Ints, vectors: Floats) -> Floats:
    return np.column_stack([np.bincount(index, column) for column in vectors.T])


def _refusal(facets: _Facets, faulty: Bools, reason: str) -> InputError:
    facet = faulty.argmax()
    return InputError(
        f"plate '{facets.names[facets.plate[facet]]}' {reason}, so it has no top face (near "
        f"{spell(facets.centres[facet])}); divide it into plates of different names"
    )
